import { begin, type Phase } from "@/lib/ledger/timeline";
import { isWhollyReturned, type Totals, totalsOf } from "../books/money";
import type { Writes } from "../books/record";
import type { Payment, PlanPurchase, Subscription } from "../books/types";
import { arrange, choiceOf, fallbackPhase, replacePlan, withChoice, withMove } from "../timeline/phases";
import { centsPer, priceAfter } from "../timeline/prices";
import { problemAlert } from "./actions";
import { type Facts, phaseOf } from "./facts";

/**
 * Takes back the plan that a wholly returned payment, or a voided invoice, had bought for the present period. A subscription's payment ends
 * the plan, and an upgrade's puts the account back on the plan before.
 */
export function takePlanBack(facts: Facts, payment: Payment, totals: Totals): Writes | null {
  const { account, subscription } = facts;
  const { timeline } = account.standing;
  if (subscription?.stripeId !== payment.subscriptionId || !subscription || !timeline.present.price) return null;
  if (!payment.periodEnd || payment.periodEnd < subscription.paidThrough) return null;
  const ended = { timeline: replacePlan(timeline, fallbackPhase(account.catalog, account.now, "refund")) };
  const writes = payment.kind === "upgrade" ? undoUpgrade(facts, subscription, payment.purchase) : ended;
  if (!writes) return null;
  const cause = totals.dispute === "lost" ? "was lost in a dispute" : "was refunded";
  const { status, description } = payment;
  const message =
    status === "open" ? `The invoice for "${description}" was voided.` : `The payment for "${description}" ${cause}.`;
  return { ...writes, commands: [problemAlert("Your plan has changed", message)] };
}

function undoUpgrade(facts: Facts, before: Subscription, purchase: PlanPurchase | null): Writes | null {
  const { account } = facts;
  const { timeline } = account.standing;
  const { present } = timeline;
  if (purchase?.to.plan !== present.plan.base.id) return null;
  const first = earliestRefundedUpgrade(facts, before, purchase);
  const earlier = phaseOf(facts, first.from);
  if (!earlier?.price) return null;
  // Terms that an admin has set since the upgrade stand, and so does a change that the customer has asked for.
  const { overrides } = present;
  const price = priceAfter(account.catalog, earlier, { plan: earlier.plan, overrides }, present.price?.interval);
  const phase: Phase = { ...earlier, overrides, price, from: account.now, source: "refund" };
  const choice = choiceOf(timeline);
  const stands = choice && choice.source !== "interval" && choice.plan.base.id !== earlier.plan.base.id;
  // An admin may have changed the price mid-period, so it is used only for payments of 0.1.0, which stored no more.
  const paidCents = BigInt(first.paidBeforeCents ?? centsPer(before.paidInterval, earlier.price));
  const subscription = { ...before, paidCents };
  const undone = withChoice(withMove(begin(timeline, phase), null), stands ? choice : null);
  return { subscription, timeline: arrange(undone, subscription, account) };
}

/** Goes back past earlier upgrades of the period that were refunded too, to the last plan that is still paid. */
function earliestRefundedUpgrade(
  { payments }: Facts,
  { paidThrough }: Subscription,
  purchase: PlanPurchase,
): PlanPurchase {
  let first = purchase;
  for (const earlier of payments.toReversed()) {
    const { kind, periodEnd } = earlier;
    if (kind !== "upgrade" || periodEnd?.getTime() !== paidThrough.getTime()) continue;
    if (earlier.purchase?.to.plan === first.from.plan && isWhollyReturned(totalsOf(earlier))) first = earlier.purchase;
  }
  return first;
}
