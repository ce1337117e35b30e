import type { Instant } from "@/lib/kit/time";
import { pinPlan } from "@/lib/ledger/core/plans";
import type { Phase } from "@/lib/ledger/timeline";
import type { Writes } from "../books/record";
import type { Books, Subscription } from "../books/types";
import { arrange, fallbackPhase, replacePlan, withChoice } from "../timeline/phases";
import type { SubscriptionAtStripe } from "./facts";

type Seen = Pick<Subscription, "status" | "priceId" | "priceCents" | "interval" | "cancels" | "periodEnd">;

/** The columns that say what Stripe last showed. */
export function lastSeenColumns({ status, price, cancelAt, periodEnd }: SubscriptionAtStripe): Seen {
  return {
    status,
    cancels: cancelAt !== null,
    periodEnd: new Date(periodEnd),
    priceId: price.id,
    priceCents: price.cents,
    interval: price.interval,
  };
}

/** The row for a subscription of which no period is known to be paid yet. */
export function subscriptionRow(accountId: string, atStripe: SubscriptionAtStripe, since: Instant): Subscription {
  const { cents, interval } = atStripe.price;
  return {
    accountId,
    stripeId: atStripe.id,
    since: new Date(since),
    ...lastSeenColumns(atStripe),
    paidThrough: new Date(since),
    paidCents: cents,
    paidInterval: interval,
    lapsesAt: null,
    // `cancels` starts false, so that a cancellation which Stripe already shows is taken into the timeline.
    cancels: false,
  };
}

/** Takes over a subscription that Farebox did not sell, at its own price and renewal day. Nothing is asked of Stripe. */
export function adopt(
  { account, subscription: before }: Books,
  atStripe: SubscriptionAtStripe,
  planId: string,
  paid: boolean,
): Writes {
  const { catalog, standing, now } = account;
  const { present } = standing.timeline;
  const { price, periodStart, periodEnd, cancelAt } = atStripe;
  const paidThrough = new Date(paid ? periodEnd : periodStart);
  const subscription = {
    ...subscriptionRow(account.id, atStripe, periodStart),
    ...lastSeenColumns(atStripe),
    paidThrough,
    ...(before?.stripeId === atStripe.id && paidAlready(before, atStripe)),
  };
  const phase: Phase = {
    from: now,
    overrides: present.overrides,
    source: "subscription",
    plan: planId === present.plan.base.id ? present.plan : pinPlan(catalog, planId),
    price: { cents: price.cents, interval: price.interval, stripePrice: price.id },
  };
  const ending = cancelAt === null ? null : fallbackPhase(catalog, cancelAt, "cancellation");
  const timeline = arrange(withChoice(replacePlan(standing.timeline, phase), ending), subscription, account);
  // The next check reads the invoices of the present period, however long ago that began.
  return { timeline, subscription, customer: { invoicesReadTo: subscription.since } };
}

/** A subscription that is adopted again, at another price, keeps what its invoices have shown to be paid. */
function paidAlready(before: Subscription, { price }: SubscriptionAtStripe): Partial<Subscription> {
  const { since, paidThrough, paidInterval, lapsesAt } = before;
  // The seller has settled the change at Stripe, so a later upgrade must not charge for any of it again.
  const paidCents = price.interval === paidInterval && price.cents > before.paidCents ? price.cents : before.paidCents;
  return { since, paidThrough, paidInterval, paidCents, lapsesAt };
}
