import { checkTermsStay, leavingOf } from "@/lib/catalog/leaving";
import { compareTerms } from "@/lib/catalog/terms/compare-terms";
import type { PlanTerms } from "@/lib/catalog/types";
import { invalidRequest } from "@/lib/kit/errors";
import { pinPlan, termsOf } from "@/lib/ledger/core/plans";
import type { Interval, Phase, RenewalPrice, Timeline } from "@/lib/ledger/timeline";
import { trialEndOf } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import { invoicingOf } from "../books/invoicing";
import type { Books, Subscription } from "../books/types";
import { phaseAt } from "../timeline/expiry";
import { arrange, choiceOf, fallbackPhase, nextRenewalAt, renews, replacePlan, withChoice } from "../timeline/phases";
import { hasNegotiatedPrice, listPrice, upgradeCents, withoutPrices, yearlyCents } from "../timeline/prices";
import type { Change, ChangeKind } from "./change";

const NEGOTIATED = "Your terms were agreed with us. Contact us to change them.";
const BY_INVOICE = "Your account is billed by invoice. Contact us to change your plan.";
const HAD_FREE_ALLOWANCE = "Your address has had its free allowance. Contact us if you need this plan.";
const STILL_PAID = "You can change to this plan once the period that you paid for is over.";
const RENEWAL_UNPAID = "Your renewal is not paid yet. You can change to this plan once it is.";
const UPGRADE_UNDER_WAY = "The payment for an upgrade is still on its way. You can upgrade again once it has arrived.";
const NO_BETTER = "This plan gives you nothing that your agreed terms do not already give.";
const BEING_COLLECTED =
  "The renewal for your new plan is being collected. If it fails, you can keep your present plan.";

export interface PlanChoice {
  plan: string;
  interval: Interval;
  /** When an upgrade starts. No other kind of change gives a choice of time. */
  when?: "now" | "next_period";
}

/** The subscription that pays for the present phase and that Stripe will renew, if any. */
export function activeSubscription({ account, subscription }: Books): Subscription | null {
  return account.standing.timeline.present.price && renews(subscription) ? subscription : null;
}

/** What a plan is offered to this account at, or null where it is not offered by that interval. */
export function offeredPrice({ catalog, standing }: AccountView, plan: PlanTerms, interval: Interval): bigint | null {
  if (leavingOf(catalog, plan)) return null;
  const own = plan.id === standing.terms.id;
  if (plan.hidden && !own) return null;
  const overrides = own ? standing.timeline.present.overrides : {};
  const price = listPrice(catalog, { plan: { version: catalog.version, base: plan }, overrides }, interval);
  if (price?.interval !== interval) return null;
  return price.cents > 0n || interval === "month" ? price.cents : null;
}

/** What choosing a plan would do. The present plan undoes a scheduled change, and the sign-up plan cancels. */
export function choosePlan(books: Books, { plan: id, interval, when }: PlanChoice): Change {
  const { account } = books;
  const { timeline } = account.standing;
  const { present } = timeline;
  const subscription = activeSubscription(books);
  const own = id === present.plan.base.id;
  if (subscription && own && interval === present.price?.interval) return keepPlan(books) ?? unchanged(timeline);
  const plan = account.catalog.plans.get(id);
  if (plan) checkTermsStay(account.catalog, plan);
  const cents = plan ? offeredPrice(account, plan, interval) : null;
  if (cents === null) throw invalidRequest("plan", `There is no plan "${id}" that is sold by the ${interval}.`);
  if (cents === 0n && !(own && subscription)) {
    return own ? unchanged(timeline) : chooseFreePlan(books, id);
  }

  const phase = {
    plan: pinPlan(account.catalog, id),
    overrides: own ? present.overrides : withoutPrices(present.overrides),
    price: { cents, interval },
  };
  const change = subscription ? changeSubscription(books, subscription, phase, when) : subscribe(account, phase);
  if (invoicingOf(books.customer)) return { ...change, blocked: BY_INVOICE };
  // A plan with no price counts as negotiated, unless a move has retired it or its agreed terms have ended.
  const unpriced =
    present.plan.base.priceCents === null && !["move", "expiry"].includes(present.source) && !trialEndOf(timeline);
  const agreed =
    hasNegotiatedPrice(present.overrides) || (unpriced && present.plan.base.id !== account.catalog.signupPlan);
  return agreed && !own ? { ...change, blocked: NEGOTIATED } : change;
}

/** A subscriber reaches a plan that costs nothing by cancelling, and an account that pays nothing moves there at once. */
function chooseFreePlan(books: Books, id: string): Change {
  const { standing, catalog, now } = books.account;
  const { present } = standing.timeline;
  const isSignup = id === catalog.signupPlan;
  const blocked = !isSignup && standing.controls.noFreeAllowance ? HAD_FREE_ALLOWANCE : null;
  const subscription = activeSubscription(books);
  const plan = pinPlan(catalog, id);
  if (subscription && !isSignup) {
    const from = subscription.paidThrough.getTime();
    const change = scheduled(books, "cancel", { ...fallbackPhase(catalog, Math.max(now, from), "cancellation"), plan });
    return { ...change, blocked: blocked ?? (from <= now ? RENEWAL_UNPAID : null) };
  }
  const onTrial = trialEndOf(standing.timeline) !== null;
  const isFree = onTrial || present.plan.base.priceCents === 0n || present.plan.base.id === catalog.signupPlan;
  if (isSignup && (present.price || !isFree)) return cancelPlan(books) ?? cannotCancel(books);
  const phase: Phase = { from: now, plan, overrides: {}, price: null, source: "cancellation" };
  const agreed = !isFree || Object.keys(present.overrides).length > 0;
  const unmovable = present.price ? STILL_PAID : agreed ? NEGOTIATED : null;
  return {
    kind: "free",
    phase,
    timeline: replacePlan(standing.timeline, phase),
    dueNowCents: 0n,
    blocked: blocked ?? unmovable,
  };
}

/** Ends the subscription when its paid period does, or now if that is over. Null where there is nothing to cancel. */
export function cancelPlan(books: Books): Change | null {
  const { standing, catalog, now } = books.account;
  const subscription = activeSubscription(books);
  if (!subscription || choiceOf(standing.timeline)?.source === "cancellation") return null;
  const phase = fallbackPhase(catalog, Math.max(now, subscription.paidThrough.getTime()), "cancellation");
  return scheduled(books, "cancel", phase);
}

/** Undoes the customer's scheduled change. Null where there is none. */
export function keepPlan(books: Books): Change | null {
  const { account, payments } = books;
  const { timeline } = account.standing;
  const [choice, subscription] = [choiceOf(timeline), activeSubscription(books)];
  if (!choice || !subscription) return null;
  const after = arrange(withChoice(timeline, null), subscription, account);
  const kept = { ...unchanged(after), kind: "keep" as const };
  if (choice.from > account.now) return kept;
  // A change that is past its date is an upgrade whose renewal is unpaid. Undoing it bills the present price instead.
  const failed = payments.some(
    ({ kind, status, processing, dueAt }) => kind === "subscription" && status === "open" && !processing && !dueAt,
  );
  return failed ? { ...kept, dueNowCents: after.present.price?.cents ?? 0n } : { ...kept, blocked: BEING_COLLECTED };
}

type Terms = Pick<Phase, "plan" | "overrides"> & { price: RenewalPrice };

function subscribe({ standing, now }: AccountView, terms: Terms): Change {
  const phase: Phase = { ...terms, from: now, source: "subscription" };
  const timeline = replacePlan(standing.timeline, phase);
  return { kind: "subscribe", phase, timeline, dueNowCents: terms.price.cents, blocked: null };
}

function changeSubscription(books: Books, subscription: Subscription, terms: Terms, when: PlanChoice["when"]): Change {
  const { account } = books;
  const { timeline } = account.standing;
  const { present } = timeline;
  const price = present.price ?? terms.price;
  const sameInterval = terms.price.interval === price.interval;
  const overdue = account.now >= subscription.paidThrough.getTime();
  const from = nextRenewalAt(subscription, account.now);
  if (terms.plan.base.id === present.plan.base.id) {
    const change = scheduled(books, "interval", { ...terms, from, source: "interval" });
    return { ...change, blocked: overdue ? RENEWAL_UNPAID : null };
  }
  if (!isDearer(terms, present, price)) {
    const change = scheduled(books, "downgrade", { ...terms, overrides: {}, from, source: "downgrade" });
    const renewalIsForAnother = (choiceOf(timeline)?.from ?? Infinity) <= account.now;
    return { ...change, blocked: overdue && (!sameInterval || renewalIsForAnother) ? RENEWAL_UNPAID : null };
  }

  const blocked = overdue ? RENEWAL_UNPAID : improvesNothing(account, terms) ? NO_BETTER : null;
  if (when === "next_period" || !sameInterval) {
    return { ...scheduled(books, "upgrade_later", { ...terms, from, source: "upgrade" }), blocked };
  }
  const phase: Phase = { ...terms, from: account.now, source: "upgrade" };
  const underWay = books.payments.some(({ kind, status }) => kind === "upgrade" && status === "pending");
  return {
    kind: "upgrade",
    phase,
    timeline: arrange(replacePlan(timeline, phase), subscription, account),
    dueNowCents: upgradeCents(subscription, price, terms.price, account),
    blocked: blocked ?? (underWay ? UPGRADE_UNDER_WAY : null),
  };
}

/** A year's price has a discount in it, so plans of different intervals are ranked by their monthly prices. */
function isDearer(terms: Terms, present: Phase, price: RenewalPrice): boolean {
  const [monthly, presentMonthly] = [terms.plan.base.priceCents, present.plan.base.priceCents];
  if (terms.price.interval !== price.interval && monthly !== null && presentMonthly !== null) {
    return monthly > presentMonthly;
  }
  return yearlyCents(terms.price) > yearlyCents(price);
}

/** Only an account with negotiated terms is checked, since plans may differ in ways unknown here, like support. */
function improvesNothing({ catalog, standing }: AccountView, { plan, overrides }: Terms): boolean {
  if (Object.keys(overrides).length === 0) return false;
  const after = termsOf(catalog, plan, overrides, standing.controls);
  return !compareTerms(catalog, standing.terms, after).some(({ better }) => better);
}

function scheduled({ account, subscription }: Books, kind: ChangeKind, phase: Phase): Change {
  const timeline = arrange(withChoice(account.standing.timeline, phase), subscription, account);
  return { kind, phase: phaseAt(account.catalog, phase), timeline, dueNowCents: 0n, blocked: null };
}

function unchanged(timeline: Timeline): Change {
  return { kind: "current", phase: timeline.present, timeline, dueNowCents: 0n, blocked: null };
}

function cannotCancel({ account: { standing, catalog, now } }: Books): Change {
  const blocked = standing.timeline.present.price
    ? "Your plan is cancelled already."
    : "You have no subscription to cancel.";
  const phase = fallbackPhase(catalog, now, "cancellation");
  return { ...unchanged(standing.timeline), kind: "cancel", phase, blocked };
}
