import { isDeepStrictEqual } from "node:util";
import { pinPlan } from "@/lib/ledger/core/plans";
import type { Phase, Timeline } from "@/lib/ledger/timeline";
import { isUnsettled, type Subscription } from "../books/types";
import { arrange, choiceOf, fallbackPhase, isCancelling, nextRenewal, renews, withChoice } from "../timeline/phases";
import { samePrice, withoutPrices, yearlyCents } from "../timeline/prices";
import { recording, type Step } from "./actions";
import { type Facts, listedSubscription, type SubscriptionAtStripe } from "./facts";
import { planLineOf } from "./give-period";
import { adopt, lastSeenColumns } from "./subscription-row";

function isCancelled({ status }: SubscriptionAtStripe): boolean {
  return status === "canceled" || status === "incomplete_expired";
}

/**
 * Takes into the timeline what the seller did to the subscription at Stripe. The row says what Stripe showed last, and
 * has null for whatever Farebox itself was changing, so any difference from the row is the seller's doing.
 */
export function takeSellerChanges(facts: Facts): Step | null {
  const { account, subscription: before } = facts;
  const atStripe = listedSubscription(facts, before?.stripeId);
  if (!before || !atStripe) return null;
  const subscription = { ...before, ...lastSeenColumns(atStripe) };
  if (isDeepStrictEqual(subscription, before)) return null;
  const { timeline } = account.standing;
  const choice = choiceOf(timeline);
  let chosen = choice;
  if (before.cancels === false && atStripe.cancelAt !== null) {
    // The plan stays for as long as it is paid for, even if the seller chose an earlier end.
    chosen = fallbackPhase(account.catalog, Math.max(atStripe.cancelAt, before.paidThrough.getTime()), "cancellation");
  } else if (choice?.source === "cancellation") {
    if (before.cancels && atStripe.cancelAt === null) chosen = null;
  } else if (before.priceId !== null && before.priceId !== atStripe.price.id) chosen = phaseForPrice(facts, atStripe);
  if (!timeline.present.price && timeline.present.source !== "lapse") return recording({ subscription });
  return recording({
    subscription,
    timeline: arrange(withChoice(timeline, chosen), subscription, account),
    withdrawUpgrades: chosen !== choice || !renews(subscription),
  });
}

/** A price that the seller put on the subscription applies like a customer's choice, from the renewal that bills it. */
function phaseForPrice(facts: Facts, { id, price, periodEnd }: SubscriptionAtStripe): Phase | null {
  const { catalog, standing } = facts.account;
  const { present, previous } = standing.timeline;
  const paying = present.price ? present : previous;
  if (!paying?.price) return null;
  const planId = [price.listedPlan, price.madeForPlan].find((each) => each && catalog.plans.has(each));
  const samePlan = !planId || planId === paying.plan.base.id;
  if (samePlan && samePrice(price, paying.price)) return null;
  const paidThrough = facts.subscription?.paidThrough.getTime() ?? 0;
  const billedFrom = [...facts.atStripe.invoices.values()].flatMap((invoice) => {
    const line = invoice?.subscriptionId === id ? planLineOf(facts, invoice) : undefined;
    return line?.priceId === price.id && line.end > paidThrough ? line.start : [];
  });
  const source = samePlan ? "interval" : yearlyCents(price) > yearlyCents(paying.price) ? "upgrade" : "downgrade";
  return {
    source,
    from: Math.min(periodEnd, ...billedFrom),
    plan: samePlan ? paying.plan : pinPlan(catalog, planId),
    overrides: samePlan ? paying.overrides : source === "upgrade" ? withoutPrices(paying.overrides) : {},
    price: { cents: price.cents, interval: price.interval, stripePrice: price.id },
  };
}

/** Makes Stripe's next renewal match the timeline, or ends the subscription. Nothing is charged now. */
export function updateRenewal(facts: Facts): Step | null {
  const { account, subscription, payments, atStripe } = facts;
  const tracked = listedSubscription(facts, subscription?.stripeId);
  if (!subscription || !tracked || isCancelled(tracked)) return null;
  const { timeline } = account.standing;
  if (!timeline.present.price || !renews(tracked)) {
    // A renewal that could not be read may have been paid, which would undo the lapse.
    const unread = payments.some(
      (each) => each.kind === "subscription" && isUnsettled(each) && atStripe.setAside.has(each.id),
    );
    return unread && timeline.present.source === "lapse" ? null : { do: "cancel", subscriptionId: tracked.id };
  }
  const cancelling = isCancelling(timeline, subscription, account.now);
  const cancel = cancelling === (tracked.cancelAt !== null) ? undefined : cancelling;
  const price = cancelling ? null : newPrice(timeline, subscription, tracked, account.now);
  return cancel === undefined && !price ? null : { do: "set_renewal", subscription: tracked, cancel, ...price };
}

function newPrice(
  timeline: Timeline,
  subscription: Subscription,
  { price, periodStart, periodEnd }: SubscriptionAtStripe,
  now: number,
): { phase: Phase; trialEnd?: number } | null {
  const renewal = nextRenewal(timeline, subscription, now);
  if (!renewal) return null;
  const { phase } = renewal;
  const trialEnd = subscription.paidThrough.getTime();
  // A year that was billed for an agreed month buys only that month, so Stripe must bill again before its period ends.
  if (trialEnd > now && trialEnd > periodStart && trialEnd !== periodEnd) return { phase, trialEnd };
  const plan = price.listedPlan ?? price.madeForPlan ?? phase.plan.base.id;
  if (samePrice(price, renewal.price) && (plan === phase.plan.base.id || price.id === renewal.price.stripePrice))
    return null;
  // Stripe bills a new interval, or a price after one of 0, at once, unless a trial covers the time that is paid for.
  if (price.interval === renewal.price.interval && (price.cents > 0n || renewal.price.cents === 0n)) return { phase };
  // An unpaid period leaves no paid time for such a trial, so the change waits for that payment.
  return trialEnd > now ? { phase, trialEnd } : null;
}

/** An adopted customer's subscription is taken over if the catalog lists its price and no Farebox has claimed it. */
export function adoptListed(facts: Facts): Step | null {
  const { account, subscription, customer, atStripe } = facts;
  if (account.standing.closedAt !== null || account.standing.timeline.present.price || renews(subscription))
    return null;
  for (const found of atStripe.listed?.subscriptions ?? []) {
    const { id, accountId, unsupported, status, price, createdAt } = found;
    const running = status === "active" || status === "trialing";
    if (id === subscription?.stripeId || accountId || unsupported || !running || !price.listedPlan) continue;
    // A fresh window would forget the usage that was brought along, so only a subscription made since starts one.
    const isNew = customer !== null && createdAt >= customer.createdAt.getTime();
    const newCycle = isNew && account.catalog.cycleAnchor === "subscription";
    const anchor = newCycle ? Math.min(found.anchor, account.now) : undefined;
    return recording({ ...adopt(facts, found, price.listedPlan, false), anchor });
  }
  return null;
}

/** Cancels a subscription that bought nothing, such as a second one, once its refund has been ordered. */
export function cancelSurplus({ account, subscription, payments }: Facts, other: SubscriptionAtStripe): Step | null {
  if (other.accountId !== account.id || other.id === subscription?.stripeId || isCancelled(other)) return null;
  const settled = payments.some((payment) => payment.subscriptionId === other.id && payment.status === "paid");
  return settled ? { do: "cancel", subscriptionId: other.id } : null;
}
