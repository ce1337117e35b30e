import { minOf } from "@/lib/kit/amounts";
import { payableCents } from "@/lib/kit/money";
import { addMonths, DAY_MS, type Instant } from "@/lib/kit/time";
import { pinPlan } from "@/lib/ledger/core/plans";
import { begin, type Interval, type Phase, type Timeline } from "@/lib/ledger/timeline";
import type { Payment, Subscription } from "../books/types";
import {
  arrange,
  beforeLapse,
  choiceOf,
  priceAgreedFor,
  renews,
  replacePlan,
  withChoice,
  withMove,
} from "../timeline/phases";
import { hasNegotiatedPrice, samePrice } from "../timeline/prices";
import { canGivePlan } from "../timeline/purchases";
import type { Given } from "./actions";
import {
  type Facts,
  type InvoiceAtStripe,
  listedSubscription,
  type PeriodLine,
  type PriceAtStripe,
  phaseOf,
  type SubscriptionAtStripe,
} from "./facts";
import { subscriptionRow } from "./subscription-row";

/** A period longer than this is a year, and any other is a month. */
const LONGEST_MONTH_MS = 45 * DAY_MS;

type Period = Pick<PeriodLine, "start" | "end" | "cents"> & { interval: Interval; priceId?: string | null };

/** The line that pays for the plan. The seller may have added other items to the subscription. */
export function planLineOf(facts: Facts, { subscriptionId, periods }: InvoiceAtStripe): PeriodLine | undefined {
  const itemId = listedSubscription(facts, subscriptionId)?.itemId;
  return periods.find((line) => line.itemId === itemId) ?? periods[0];
}

/** What a subscription's paid invoice buys: the plan for its period. Null if the payment must be given back. */
export function givePeriod(facts: Facts, payment: Payment, invoice: InvoiceAtStripe): Given | null {
  const { subscription } = facts;
  const period = periodOf(facts, payment, invoice);
  // A proration or an extra item is the seller's own sale.
  if (!period) return { writes: {} };
  if (subscription?.stripeId === payment.subscriptionId) return renew(facts, subscription, payment, period);
  const atCheckout = listedSubscription(facts, payment.subscriptionId);
  return atCheckout && invoice.first ? start(facts, atCheckout, period) : null;
}

function periodOf(facts: Facts, payment: Payment, invoice: InvoiceAtStripe): Period | null {
  const { periodStart, periodEnd, cents } = payment;
  const own = periodStart && periodEnd && { start: periodStart.getTime(), end: periodEnd.getTime(), cents };
  const line = payment.kind === "rebill" ? own : planLineOf(facts, invoice);
  return line ? { ...line, interval: line.end - line.start > LONGEST_MONTH_MS ? "year" : "month" } : null;
}

function start(facts: Facts, atStripe: SubscriptionAtStripe, period: Period): Given | null {
  const { account } = facts;
  const bought = renews(facts.subscription) || account.standing.closedAt !== null ? null : boughtPhase(facts, atStripe);
  if (!bought) return null;
  const subscription = { ...subscriptionRow(account.id, atStripe, period.start), ...paidColumns(period) };
  const phase = { ...bought, from: period.start };
  const timeline = arrange(replacePlan(account.standing.timeline, phase), subscription, account);
  // A subscription that is over by the time Farebox hears of it must not start a fresh window on the sign-up plan.
  const newCycle = account.catalog.cycleAnchor === "subscription" && (renews(subscription) || period.end > account.now);
  return { writes: { timeline, subscription, anchor: newCycle ? Math.min(period.start, account.now) : undefined } };
}

/** The terms that the checkout showed. If a restored backup has lost the checkout, the price says which plan it was. */
function boughtPhase(facts: Facts, { quoteId, price }: SubscriptionAtStripe): Phase | null {
  const { catalog, standing, now } = facts.account;
  const checkouts = facts.checkouts.filter((checkout) => checkout.purchase && checkout.offer === quoteId);
  const shown = checkouts.at(-1)?.purchase;
  if (shown) return canGivePlan(facts.account, shown) ? phaseOf(facts, shown.to) : null;
  const { plan, overrides } = standing.timeline.present;
  const planId = price.madeForPlan ?? "";
  const negotiated =
    hasNegotiatedPrice(overrides) || (plan.base.priceCents === null && plan.base.id !== catalog.signupPlan);
  if (!catalog.plans.has(planId) || (negotiated && planId !== plan.base.id)) return null;
  const { cents, interval } = price;
  return { from: now, plan: pinPlan(catalog, planId), overrides, price: { cents, interval }, source: "subscription" };
}

function renew(facts: Facts, before: Subscription, payment: Payment, billed: Period): Given | null {
  const { account, payments } = facts;
  const paidOtherwise = payments.some(
    ({ id, status, periodStart, kind, subscriptionId }) =>
      id !== payment.id &&
      status === "paid" &&
      subscriptionId === payment.subscriptionId &&
      (kind === "rebill" || (kind === "subscription" && payment.kind === "rebill")) &&
      periodStart?.getTime() === billed.start,
  );
  if (paidOtherwise) return null;
  // The period is paid for already: it is an adopted subscription's present one, or a later one was paid first.
  if (billed.end <= before.paidThrough.getTime()) return { writes: {} };
  const paidFrom = beforeLapse(account.standing.timeline);
  // The subscription was ended before Farebox heard of this payment. Only a period that was over by then was served.
  if (!paidFrom.present.price) return billed.end <= paidFrom.present.from ? { writes: {} } : null;

  const tracked = listedSubscription(facts, before.stripeId);
  // A trial past the paid period is the seller's gift. It extends the plan, and leaves price and interval alone.
  if (billed.cents === 0n && tracked?.status === "trialing" && tracked.periodEnd === billed.end) {
    const extended = { ...before, paidThrough: new Date(billed.end) };
    const timeline = arrange(postponeChoice(paidFrom, billed.end), extended, account);
    return { writes: { timeline, subscription: extended } };
  }

  const choice = choiceOf(paidFrom);
  const covered = choice?.price?.interval === billed.interval && choice.price.cents <= billed.cents;
  const upgrades = choice?.source === "upgrade" && choice.from <= billed.start && covered;
  const timeline = upgrades ? withMove(begin(paidFrom, choice), null) : paidFrom;
  const period = asAgreed(timeline, billed, tracked?.price, account.catalog.currency);
  const subscription = { ...before, ...paidColumns(period) };
  return {
    writes: {
      timeline: arrange(postponeChoice(timeline, period.end), subscription, account),
      subscription,
      payment: { id: payment.id, periodEnd: new Date(period.end) },
    },
    unusedCents: billed.cents - period.cents,
  };
}

/** Stripe bills the old price if it could not be told of a change in time. The customer then pays no more than agreed. */
function asAgreed(timeline: Timeline, billed: Period, atStripe: PriceAtStripe | undefined, currency: string): Period {
  const agreed = priceAgreedFor(timeline, billed.start);
  // At the agreed price, any more that was billed is the seller's own doing, such as a quantity of 2.
  if (!agreed || (atStripe && atStripe.id === billed.priceId && samePrice(atStripe, agreed))) return billed;
  // A month that was billed for an agreed year is worth a twelfth of that year.
  const shorter = agreed.interval === "year" && billed.interval === "month";
  const cents = minOf(billed.cents, shorter ? payableCents(agreed.cents, 12n, currency) : agreed.cents);
  const longer = agreed.interval === "month" && billed.interval === "year";
  return longer ? { ...billed, cents, interval: "month", end: addMonths(billed.start, 1) } : { ...billed, cents };
}

/** A change that has not begun waits for the end of what is now paid for. */
function postponeChoice(timeline: Timeline, paidThrough: Instant): Timeline {
  const choice = choiceOf(timeline);
  return choice && choice.from < paidThrough ? withChoice(timeline, { ...choice, from: paidThrough }) : timeline;
}

function paidColumns({
  end,
  cents,
  interval,
}: Period): Pick<Subscription, "paidThrough" | "paidCents" | "paidInterval"> {
  return { paidThrough: new Date(end), paidCents: cents, paidInterval: interval };
}
