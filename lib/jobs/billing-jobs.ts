import { STRIPE_EVENT } from "@/lib/billing/events/inbox";
import { CHECK_BILLING, fetchMissedEvents, pruneBilling, queueDueChecks } from "@/lib/billing/events/poll";
import { processEvent } from "@/lib/billing/events/process-event";
import { giveOverageBack, invoiceOverage, payTopUp } from "@/lib/billing/pay-what-is-due";
import { PRICE_PRESENT_TERMS, pricePresentTerms } from "@/lib/billing/price-present-terms";
import { checkBilling } from "@/lib/billing/refresh-billing";
import { PROBE_TASK, probePermissions } from "@/lib/billing/stripe/permissions";
import { OVERAGE_DUE, OVERAGE_REVERSED, TERMS_CHANGED, TOP_UP_REQUESTED } from "@/lib/ledger/events";
import { handle, type Jobs } from "./job";

export const billingJobs: Jobs = {
  handlers: [
    // Calls are waiting for these, so one slow card must not hold up another account's.
    handle(TOP_UP_REQUESTED, payTopUp, { concurrency: 16 }),
    handle(OVERAGE_DUE, invoiceOverage),
    handle(OVERAGE_REVERSED, giveOverageBack),
    handle(PRICE_PRESENT_TERMS, pricePresentTerms),
    handle(STRIPE_EVENT, (runtime, { eventId }) => processEvent(runtime, eventId)),
    handle(TERMS_CHANGED, (runtime, { accountId }) => checkBilling(runtime, accountId)),
    // A check that fails books the next one and notes its cause on the account, so it ends as no failed job.
    handle(
      CHECK_BILLING,
      (runtime, { accountId }, { last }) =>
        checkBilling(runtime, accountId).catch((error: unknown) => (last ? undefined : Promise.reject(error))),
      { concurrency: 2, maxAttempts: 5 },
    ),
  ],
  tasks: [
    { name: "check_billing", everySeconds: 30, run: queueDueChecks },
    // Stripe limits reads, and these two make about 1,050 a month.
    { name: "fetch_missed_stripe_events", everySeconds: 3600, run: fetchMissedEvents },
    { name: PROBE_TASK, everySeconds: 86_400, run: probePermissions },
    { name: "prune_billing", everySeconds: 3600, run: pruneBilling },
  ],
};
