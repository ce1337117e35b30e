import type { Overrides } from "@/lib/catalog/types";
import { requireOpen } from "@/lib/ledger/core/checks";
import { pinPlan } from "@/lib/ledger/core/plans";
import { begin, type Interval, type Phase } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import type { Books } from "../books/types";
import {
  arrange,
  choiceOf,
  moveOf,
  nextRenewalAt,
  renews,
  withChoice,
  withMove,
  withTrialEnd,
} from "../timeline/phases";
import { listPrice, priceAfter, priceAfterMove, withoutPrices } from "../timeline/prices";
import type { Change } from "./change";

/** What an admin asks for. Whatever is left out stays as it is. */
export interface TermsOrder {
  /** The account takes this plan's live terms, even if it is on that plan already. */
  plan?: string;
  /** Overrides that are already checked. They replace all of the account's. */
  overrides?: Overrides;
  /** How often a subscriber pays, from the next renewal. */
  interval?: Interval;
  /** As for `priceAfterMove`. */
  keepPrice?: boolean;
  /** Ends the subscription now, and leaves the account on its plan with nothing billed. */
  endSubscription?: boolean;
  /** Whether a change that the customer has asked for stands. By default a new plan replaces all but a cancellation. */
  pendingChange?: "keep" | "drop";
  /** Lets a trial run on. Otherwise naming a `plan` ends it, and the account keeps that plan. */
  keepTrial?: boolean;
}

/** An admin's change applies at once, costs nothing now, and is billed from the next renewal. */
export function setTerms({ account, subscription }: Books, order: TermsOrder): Change {
  const { catalog, standing, now } = account;
  requireOpen(standing);
  const { present } = standing.timeline;
  const plan = order.plan === undefined ? present.plan : pinPlan(catalog, order.plan);
  const terms = { plan, overrides: order.overrides ?? present.overrides };
  const newPlan = plan.base.id !== present.plan.base.id;
  const choice = choiceOf(standing.timeline);
  const cancelled = choice?.source === "cancellation" || !renews(subscription);
  // A cancelled subscriber who is put on a plan with no price would otherwise lose that plan with the subscription.
  const nothingToBill = cancelled && newPlan && !order.pendingChange && !listPrice(catalog, terms, "month");
  const cannotResume = !renews(subscription) && order.pendingChange === "drop";
  const ends = order.endSubscription || nothingToBill || cannotResume;
  const renewal = order.interval
    ? priceAfter(catalog, present, terms, order.interval)
    : priceAfterMove(catalog, present, terms, order.keepPrice);
  const price = ends ? null : renewal;
  const stands = order.pendingChange ? order.pendingChange === "keep" : cancelled || !newPlan;
  const phase: Phase = { ...terms, from: now, price, source: "admin" };
  // An upgrade whose renewal is being collected ends here if the admin gives its plan, but its price stays agreed.
  if (stands && choice?.price && choice.from <= now && choice.plan.base.id === plan.base.id) {
    phase.renewalDue = { at: choice.from, cents: Number(choice.price.cents), interval: choice.price.interval };
  }

  // The sign-up plan and any other free plan have nothing to try.
  const staysOnTrial = order.plan === undefined || (order.keepTrial && plan.base.priceCents !== 0n);
  const chosen = withChoice(
    begin(staysOnTrial ? standing.timeline : withTrialEnd(standing.timeline, null), phase),
    choice && stands ? choiceUnder(account, choice, phase) : null,
  );
  // A move stands unless the admin names a plan. Its price is worked out again, and is none if the subscription ends.
  const move = order.plan === undefined ? moveOf(chosen) : null;
  const timeline = arrange(withMove(chosen, move && { ...move, price }), subscription, account);
  return { kind: "terms", phase, timeline, dueNowCents: 0n, blocked: null };
}

/** The customer's scheduled change under the admin's new terms, or null if it would now change nothing. */
function choiceUnder({ catalog }: AccountView, choice: Phase, present: Phase): Phase | null {
  const interval = choice.price?.interval;
  if (!interval) return choice;
  const onItsPlan = choice.plan.base.id === present.plan.base.id;
  if (choice.source !== "interval" && !onItsPlan) {
    return choice.source === "upgrade" ? { ...choice, overrides: withoutPrices(present.overrides) } : choice;
  }
  const terms = { plan: onItsPlan ? choice.plan : present.plan, overrides: present.overrides };
  const price = listPrice(catalog, terms, interval);
  const stillChanges = price?.interval === interval && interval !== present.price?.interval;
  return stillChanges ? { ...choice, ...terms, price, source: "interval" } : null;
}

/**
 * Puts the account on a plan's live terms at its next cycle, or with null calls such a move off. A subscriber who is
 * moved to another plan keeps the present one for as long as it is paid for.
 */
export function orderMove({ account, subscription }: Books, planId: string | null, keepPrice?: boolean): Change {
  const { catalog, standing, cycle, now } = account;
  const { present } = standing.timeline;
  const paidUntil = present.price && subscription && nextRenewalAt(subscription, now);
  const from = paidUntil && planId !== present.plan.base.id ? paidUntil : cycle.end;
  const { keepsPrice: _, ...carried } = present;
  const kept = keepPrice === undefined ? carried : { ...carried, keepsPrice: keepPrice };
  const move = planId === null ? null : { ...kept, from, plan: pinPlan(catalog, planId), source: "move" as const };
  const timeline = arrange(withMove(standing.timeline, move), subscription, account);
  return { kind: "terms", phase: moveOf(timeline) ?? present, timeline, dueNowCents: 0n, blocked: null };
}
