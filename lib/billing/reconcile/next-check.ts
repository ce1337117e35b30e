import type { BillingAccount } from "@/lib/kit/generated/client";
import { DAY_MS, HOUR_MS, type Instant, MINUTE_MS } from "@/lib/kit/time";
import { graceEnd, isAwaitingSent } from "../books/invoicing";
import { isUnsettled } from "../books/types";
import { renews } from "../timeline/phases";
import { CUSTOMER } from "./actions";
import type { Facts } from "./facts";

const SUBSCRIPTION_EVERY_MS = 7 * DAY_MS;
/** Stripe charges a renewal about an hour after it falls due. */
const RENEWAL_LAG_MS = HOUR_MS;

type NextCheck = Pick<BillingAccount, "checkAt" | "invoicesReadTo" | "failingSince" | "problem">;

/**
 * When to check the account next, and from where to read its invoices. Events bring most news and Stripe limits reads,
 * so the longer something has been waiting, the less often it is checked.
 */
export function planNextCheck(facts: Facts, problem: string | null): NextCheck {
  const { account, customer, subscription, checkouts, payments } = facts;
  const { now } = account;
  const failingSince = problem === null ? null : (customer?.failingSince ?? new Date(now));
  const after = (since: Date | Instant, mostMs: number, leastMs = MINUTE_MS): Instant =>
    now + Math.min(Math.max((now - Number(since)) / 4, leastMs), mostMs);
  const times = [
    ...(failingSince ? [after(failingSince, HOUR_MS)] : []),
    ...(customer?.startOrder && !failingSince ? [now + MINUTE_MS] : []),
    ...checkouts.flatMap(({ open, createdAt }) => (open ? after(createdAt, 6 * HOUR_MS, 10 * MINUTE_MS) : [])),
    ...payments.flatMap((payment) => {
      if (!isUnsettled(payment) || payment.sessionId) return [];
      if (isAwaitingSent(payment) && !payment.processing) {
        const days = [payment.dueAt.getTime(), graceEnd(facts, payment.dueAt), payment.creditsExpireAt?.getTime() ?? 0];
        return [now + SUBSCRIPTION_EVERY_MS, ...days.filter((time) => time > now)];
      }
      const waiting = payment.status === "open" || payment.processing;
      return after(payment.createdAt, DAY_MS, waiting ? HOUR_MS : MINUTE_MS);
    }),
  ];
  if (subscription && renews(subscription)) {
    const due = subscription.paidThrough.getTime();
    times.push(now + SUBSCRIPTION_EVERY_MS, due > now ? due + RENEWAL_LAG_MS : after(due, DAY_MS, RENEWAL_LAG_MS));
  }
  const checkAt = times.length > 0 ? new Date(Math.min(...times)) : null;
  return { checkAt, failingSince, problem, invoicesReadTo: invoicesReadTo(facts) ?? customer?.invoicesReadTo ?? null };
}

/** The time, on Stripe's clock, before which every invoice of the account has its row or will never need one. */
function invoicesReadTo({ atStripe: { listed, invoices, setAside } }: Facts): Date | null {
  if (!listed || setAside.has(CUSTOMER)) return null;
  const read = listed.invoiceIds.flatMap((id) => invoices.get(id) ?? []);
  const draft = read.find(
    ({ status, subscriptionId }) =>
      status === "draft" && renews(listed.subscriptions.find(({ id }) => id === subscriptionId)),
  );
  const last = draft ?? read.at(-1);
  return last ? new Date(last.createdAt) : null;
}
