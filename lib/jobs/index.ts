// The worker, and the list of every job and periodic task that the worker runs.
// It writes only `jobs` and `task_runs`. The work itself is in the folder that each handler comes from.

import { pruneAccess } from "@/lib/access/sessions";
import { RUN_REVERSAL } from "@/lib/accounts/reversals/order-reversal";
import { runReversals } from "@/lib/accounts/reversals/run-reversal";
import { REMIND_OF_TRIAL, remindOfTrial } from "@/lib/accounts/trials";
import { RUN_BACKTEST, runBacktest } from "@/lib/admin/backtest/run-backtest";
import { CALL_OFF_MOVE, callOffAccounts, MOVE_ACCOUNTS, moveAccounts } from "@/lib/admin/catalog/move-accounts";
import { ANNOUNCE_PRICES } from "@/lib/admin/catalog/schedule-catalog";
import { CHECK_LEDGER } from "@/lib/admin/health/ledger-checks";
import { announceMove } from "@/lib/admin/notices/announce-move";
import { announcePrices, pruneNotices } from "@/lib/admin/notices/announce-prices";
import { refreshOverview } from "@/lib/admin/reports/overview";
import { checkSpike } from "@/lib/alerts/check-spike";
import { pruneAlerts } from "@/lib/alerts/list-alerts";
import { mailAlerts } from "@/lib/alerts/mail-alerts";
import { STRIPE_EVENT } from "@/lib/billing/events/inbox";
import { CHECK_BILLING, fetchMissedEvents, pruneBilling, queueDueChecks } from "@/lib/billing/events/poll";
import { processEvent } from "@/lib/billing/events/process-event";
import { giveOverageBack, invoiceOverage, payTopUp } from "@/lib/billing/pay-what-is-due";
import { PRICE_PRESENT_TERMS, pricePresentTerms } from "@/lib/billing/price-present-terms";
import { checkBilling } from "@/lib/billing/refresh-billing";
import { PROBE_TASK, probePermissions } from "@/lib/billing/stripe/permissions";
import { recordCheck } from "@/lib/installation/check-books";
import { announceExpiredKeys } from "@/lib/keys";
import { SEND_MAIL } from "@/lib/kit/mail";
import { MAIL_CONNECTIONS, pruneRefusedMail, sendMail } from "@/lib/kit/mail/send";
import {
  ALERT_MAIL,
  MOVE_ORDERED,
  OVERAGE_DUE,
  OVERAGE_REVERSED,
  SELLER_EVENT,
  SPIKE_CHECK,
  TERMS_CHANGED,
  TOP_UP_REQUESTED,
} from "@/lib/ledger/events";
import { pruneDraws, pruneLedger, wakeAccounts } from "@/lib/ledger/upkeep";
import { closeEndedMonths } from "@/lib/revenue";
import { DELIVER_WEBHOOK, deliverWebhook, pruneDeliveries, queueDeliveries } from "@/lib/webhooks";
import { handle, type Jobs } from "./job";

const ONE_AT_A_TIME = { concurrency: 1, maxAttempts: 3 };

export const BILLING_JOBS: Jobs = {
  handlers: [
    // Calls are waiting for top-ups, so one slow card must not hold up another account's.
    handle(TOP_UP_REQUESTED, payTopUp, { concurrency: 16 }),
    handle(OVERAGE_DUE, invoiceOverage),
    handle(OVERAGE_REVERSED, giveOverageBack),
    handle(PRICE_PRESENT_TERMS, pricePresentTerms),
    handle(STRIPE_EVENT, (runtime, { eventId }) => processEvent(runtime, eventId)),
    handle(TERMS_CHANGED, (runtime, { accountId }) => checkBilling(runtime, accountId)),
    // A failed check schedules the next one and notes its cause on the account, so it need not end as a failed job.
    handle(
      CHECK_BILLING,
      (runtime, { accountId }, { last }) =>
        checkBilling(runtime, accountId).catch((error: unknown) => (last ? undefined : Promise.reject(error))),
      { concurrency: 2, maxAttempts: 5 },
    ),
  ],
  tasks: [
    { name: "check_billing", everySeconds: 30, run: queueDueChecks },
    // Stripe limits reads, and the next two tasks make about 1,050 a month.
    { name: "fetch_missed_stripe_events", everySeconds: 3600, run: fetchMissedEvents },
    { name: PROBE_TASK, everySeconds: 86_400, run: probePermissions },
    { name: "prune_billing", everySeconds: 3600, run: pruneBilling },
  ],
};

/** Everything that the worker runs. */
export const ALL_JOBS: Jobs = {
  handlers: [
    ...BILLING_JOBS.handlers,
    handle(ALERT_MAIL, mailAlerts),
    handle(REMIND_OF_TRIAL, remindOfTrial),
    handle(SPIKE_CHECK, checkSpike),
    handle(SEND_MAIL, sendMail, { concurrency: MAIL_CONNECTIONS }),
    handle(SELLER_EVENT, queueDeliveries),
    // Each endpoint is a lane, so one that hangs takes no room from the others.
    handle(DELIVER_WEBHOOK, (runtime, job, { signal }) => deliverWebhook(runtime, job, signal), { concurrency: 8 }),
    handle(RUN_BACKTEST, runBacktest, ONE_AT_A_TIME),
    handle(
      CHECK_LEDGER,
      async (runtime, _, { signal }) => void (await recordCheck(runtime, { signal })),
      ONE_AT_A_TIME,
    ),
    handle(ANNOUNCE_PRICES, (runtime, job, { signal }) => announcePrices(runtime, job, signal), { concurrency: 1 }),
    handle(MOVE_ORDERED, announceMove),
    handle(RUN_REVERSAL, (runtime, job, { signal }) => runReversals(runtime, job, signal), { concurrency: 1 }),
    handle(MOVE_ACCOUNTS, (runtime, move, { signal }) => moveAccounts(runtime, move, signal), { concurrency: 1 }),
    handle(CALL_OFF_MOVE, (runtime, move, { signal }) => callOffAccounts(runtime, move, signal), { concurrency: 1 }),
  ],
  tasks: [
    { name: "wake_accounts", everySeconds: 30, run: wakeAccounts },
    { name: "announce_expired_keys", everySeconds: 30, run: announceExpiredKeys },
    { name: "prune_ledger", everySeconds: 3600, run: pruneLedger },
    { name: "prune_alerts", everySeconds: 3600, run: pruneAlerts },
    { name: "prune_notices", everySeconds: 86_400, run: pruneNotices },
    { name: "prune_draws", everySeconds: 86_400, run: pruneDraws },
    {
      name: "check_ledger",
      everySeconds: 6 * 3600,
      run: (runtime, signal) => recordCheck(runtime, { signal, fromCheckpoints: true }),
    },
    { name: "prune-access", everySeconds: 3600, run: pruneAccess },
    { name: "prune_refused_mail", everySeconds: 3600, run: pruneRefusedMail },
    ...BILLING_JOBS.tasks,
    { name: "close_months", everySeconds: 300, run: closeEndedMonths },
    { name: "refresh_overview", everySeconds: 900, run: refreshOverview },
    { name: "prune_webhook_deliveries", everySeconds: 3600, run: pruneDeliveries },
  ],
};
