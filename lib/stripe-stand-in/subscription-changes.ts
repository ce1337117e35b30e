import type { CustomField, Metadata, PriceRecord, SubscriptionRecord } from "./records";
import { renderSubscription } from "./render";
import { collect, nextBillingDate, openPeriod } from "./subscriptions";
import { DAY, find, Refusal, type World } from "./world";

const LONGEST_TRIAL = 730 * DAY;

export interface Change {
  price?: string;
  trialEnd?: number;
  cancelAtPeriodEnd?: boolean;
  /** The time at which to cancel. Null calls off a cancellation of either kind. */
  cancelAt?: number | null;
  card?: string;
  /** Null charges the card again. Invoices that exist, drafts included, stay as they are. */
  daysUntilDue?: number | null;
  customFields?: CustomField[];
  metadata?: Metadata;
}

/** Changes a subscription without proration. */
export function updateSubscription(world: World, subscription: SubscriptionRecord, change: Change): void {
  const before = find(world.records.prices, subscription.price);
  const after = find(world.records.prices, change.price ?? subscription.price);
  refuseBadChange(world, subscription, change);
  if (after !== before && after.archived) throw new Refusal(400, "The price is archived, so it cannot be used.");
  if (after.currency !== before.currency) throw new Refusal(400, "The price must be in the subscription's currency.");
  if (change.card) subscription.card = find(world.records.cards, change.card).id;
  if (change.daysUntilDue !== undefined) subscription.daysUntilDue = change.daysUntilDue ?? undefined;
  subscription.customFields = change.customFields ?? subscription.customFields;
  subscription.price = after.id;
  subscription.metadata = { ...subscription.metadata, ...change.metadata };
  if (change.trialEnd !== undefined) startTrial(world, subscription, change.trialEnd);
  else if (subscription.status !== "trialing") followPrice(world, subscription, before, after);
  setEnd(subscription, change);
  world.emit("customer.subscription.updated", renderSubscription(world, subscription));
}

function refuseBadChange(world: World, subscription: SubscriptionRecord, change: Change): void {
  const { trialEnd, cancelAt } = change;
  const now = world.now();
  if (subscription.status === "canceled") throw new Refusal(400, "A canceled subscription cannot be updated.");
  if (trialEnd !== undefined && (trialEnd <= now || trialEnd > now + LONGEST_TRIAL)) {
    throw new Refusal(400, "trial_end must be in the future, by two years at most.", { param: "trial_end" });
  }
  if (cancelAt !== undefined && change.cancelAtPeriodEnd !== undefined) {
    throw new Refusal(400, "Give cancel_at or cancel_at_period_end, not both.");
  }
  if (typeof cancelAt !== "number") return;
  if (cancelAt <= now) throw new Refusal(400, "cancel_at must be in the future.", { param: "cancel_at" });
  if (cancelAt > (trialEnd ?? subscription.periodEnd)) {
    throw new Refusal(400, "A cancel_at in a later period is always prorated, which is not simulated.");
  }
}

function startTrial(world: World, subscription: SubscriptionRecord, end: number): void {
  // A classic subscription goes on showing the start of its first trial.
  const first = subscription.billingMode === "classic" ? subscription.trial?.start : undefined;
  Object.assign(subscription, { status: "trialing", anchor: end, trial: { start: first ?? world.now(), end } });
  collect(world, openPeriod(world, subscription, "subscription_update"), false);
}

/**
 * A classic subscription starts again, and is billed at once, on a new interval or on leaving a price of 0.
 * A flexible one never moves its anchor: a new interval runs, unbilled, to its next date counted from that anchor.
 */
function followPrice(world: World, subscription: SubscriptionRecord, before: PriceRecord, after: PriceRecord): void {
  const newInterval = before.interval !== after.interval;
  if (subscription.billingMode === "flexible") {
    if (!newInterval) return;
    subscription.periodStart = world.now();
    subscription.periodEnd = nextBillingDate(subscription.anchor, after.interval, world.now());
  } else if (newInterval || (before.amount === 0 && after.amount > 0)) {
    subscription.anchor = world.now();
    collect(world, openPeriod(world, subscription, "subscription_update"), false);
  }
}

function setEnd(subscription: SubscriptionRecord, { cancelAt, cancelAtPeriodEnd }: Change): void {
  if (cancelAtPeriodEnd !== undefined) subscription.cancelAtPeriodEnd = cancelAtPeriodEnd;
  if (cancelAtPeriodEnd) delete subscription.cancelAt;
  if (cancelAt === undefined) return;
  subscription.cancelAtPeriodEnd = false;
  subscription.cancelAt = cancelAt ?? undefined;
  if (cancelAt === null || cancelAt >= subscription.periodEnd || subscription.billingMode === "flexible") return;
  // An early end cuts a classic subscription's period and trial short, and calling the end off does not restore them.
  Object.assign(subscription, { anchor: cancelAt, periodEnd: cancelAt });
  if (subscription.status === "trialing" && subscription.trial) subscription.trial.end = cancelAt;
}
