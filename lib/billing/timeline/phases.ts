import type { Catalog } from "@/lib/catalog/types";
import { addMonths, DAY_MS, type Instant } from "@/lib/kit/time";
import { pinPlan } from "@/lib/ledger/core/plans";
import {
  begin,
  type Phase,
  type PhaseSource,
  type RenewalPrice,
  type Timeline,
  timelineAt,
  trialEndOf,
} from "@/lib/ledger/timeline";
import type { Subscription } from "../books/types";
import { arrangeExpiry, phaseAt } from "./expiry";
import { priceAfterMove } from "./prices";

/** How long a plan outlasts its paid period while a renewal is unpaid. */
export const GRACE_MS = 14 * DAY_MS;

const CHOICES: readonly PhaseSource[] = ["upgrade", "downgrade", "interval", "cancellation"];

/** Whether Stripe may still renew a subscription. An `unpaid` one is a subscription that Stripe has given up on. */
export function renews(subscription: { status: string } | null | undefined): boolean {
  return !!subscription && !["canceled", "incomplete_expired", "unpaid"].includes(subscription.status);
}

/** The customer's "choice": a change that was asked for and has not begun. A timeline has one at most. */
export function choiceOf({ coming }: Timeline): Phase | null {
  return coming.find(({ source }) => CHOICES.includes(source)) ?? null;
}

export function withChoice(timeline: Timeline, choice: Phase | null): Timeline {
  const others = timeline.coming.filter(({ source }) => !CHOICES.includes(source));
  return { ...timeline, coming: choice ? [...others, choice] : others };
}

/** The "move": an admin's order to take a plan's live terms at a later date. A timeline has one at most. */
export function moveOf({ coming }: Timeline): Phase | null {
  return coming.find(({ source }) => source === "move") ?? null;
}

export function withMove(timeline: Timeline, move: Phase | null): Timeline {
  const others = timeline.coming.filter(({ source }) => source !== "move");
  return { ...timeline, coming: move ? [...others, move] : others };
}

/** Begins a phase on another plan. What was ordered or chosen for the old plan is dropped. */
export function replacePlan(timeline: Timeline, phase: Phase): Timeline {
  return { ...begin(timeline, phase), coming: [] };
}

/** The sign-up plan, to which an account falls when its subscription ends. Negotiated terms end with it. */
export function fallbackPhase(catalog: Catalog, from: Instant, source: PhaseSource): Phase {
  return { from, plan: pinPlan(catalog, catalog.signupPlan), overrides: {}, price: null, source };
}

/** The timeline with its trial ending at `at`. With null the trial is over, and the account stays on its plan. */
export function withTrialEnd(timeline: Timeline, at: Instant | null): Timeline {
  const coming = timeline.coming.flatMap((phase) =>
    phase.source !== "trial_end" ? phase : at === null ? [] : { ...phase, from: at },
  );
  return { ...timeline, coming };
}

/** The timeline as it would be had the present lapse not begun, for a renewal that turns out to have been paid. */
export function beforeLapse(timeline: Timeline): Timeline {
  const { previous, present, coming } = timeline;
  if (present.source !== "lapse" || !previous?.price) return timeline;
  const meantForSubscriber = ({ source, price }: Phase): boolean => source !== "move" || price !== null;
  return { previous: null, present: previous, coming: coming.filter(meantForSubscriber) };
}

/**
 * Puts the coming phases in order, and works out those that follow from the others: a move's price, the expiry
 * and the lapse.
 * Every change to a timeline passes through here.
 */
export function arrange(
  timeline: Timeline,
  subscription: Subscription | null,
  { catalog, now }: { catalog: Catalog; now: Instant },
): Timeline {
  const { present } = timeline;
  const billed = present.price !== null && subscription !== null;
  // A late payment can undo a lapse, so the subscriber's choice is kept for as long as Stripe may collect.
  if (present.source === "lapse" && renews(subscription)) {
    return timelineAt({ ...timeline, coming: timeline.coming.toSorted((a, b) => a.from - b.from) }, now);
  }
  const chosen = billed && renews(subscription) ? choiceOf(timeline) : null;
  // A choice is for the next renewal, which comes sooner if a year that was billed turns out to buy only a month.
  const dated = chosen && subscription && { ...chosen, from: Math.min(chosen.from, nextRenewalAt(subscription, now)) };
  const choice = dated && phaseAt(catalog, dated);
  const move = arrangeMove(timeline, choice, catalog);
  // A trial ends before any move could begin, and is over once the plan has a price.
  const trialEnd = present.price ? null : trialEndOf(timeline);
  const coming = [trialEnd ?? move, choice].filter((phase) => phase !== null);
  // Of phases that begin at the same time, the expiry comes first.
  const unpaidFrom = billed ? subscription.paidThrough.getTime() : Infinity;
  const expiry = arrangeExpiry(catalog, present, coming);
  coming.unshift(...expiry.map((phase) => withPriceAgreed(phase, { ...timeline, coming }, unpaidFrom)));
  if (billed) {
    const unrenewedAt = subscription.paidThrough.getTime() + (renews(subscription) ? GRACE_MS : 0);
    const lapseAt = Math.min(unrenewedAt, subscription.lapsesAt?.getTime() ?? Infinity);
    const known = timeline.coming.find(({ source, from }) => source === "lapse" && from === lapseAt);
    const endsSooner = coming.some(({ from, price }) => price === null && from <= lapseAt);
    if (!endsSooner) coming.push(known ?? fallbackPhase(catalog, lapseAt, "lapse"));
  }
  const noted = billed ? withRenewalDue(timeline, subscription.paidThrough.getTime()) : present;
  const arranged = { ...timeline, present: noted, coming: coming.sort((a, b) => a.from - b.from) };
  const advanced = timelineAt(arranged, now);
  return advanced === arranged ? arranged : arrange(advanced, subscription, { catalog, now });
}

/** The price that was agreed for the renewal at `at`, whatever phases have begun since. Null if it is not known. */
export function priceAgreedFor({ previous, present }: Timeline, at: Instant): RenewalPrice | null {
  for (const phase of previous ? [present, previous] : [present]) {
    if (phase.from <= at) return phase.price;
    if (phase.renewalDue?.at === at)
      return { cents: BigInt(phase.renewalDue.cents), interval: phase.renewalDue.interval };
  }
  return null;
}

/** Copies an unpaid renewal's agreed price onto the present phase, since a timeline keeps only one earlier phase. */
function withRenewalDue(timeline: Timeline, at: Instant): Phase {
  const { present } = timeline;
  const price = present.from > at ? priceAgreedFor(timeline, at) : null;
  return price ? { ...present, renewalDue: { at, cents: Number(price.cents), interval: price.interval } } : present;
}

/** An expiry and then a lapse may both begin by the clock, so an expiry carries the price of the renewal before it. */
function withPriceAgreed(expiry: Phase, timeline: Timeline, at: Instant): Phase {
  if (expiry.from <= at) return expiry;
  const coming = timeline.coming.toSorted((a, b) => a.from - b.from);
  const price = priceAgreedFor(timelineAt({ ...timeline, coming }, at), at);
  return price ? { ...expiry, renewalDue: { at, cents: Number(price.cents), interval: price.interval } } : expiry;
}

/** Prices a move, or drops it if the customer's own choice of another plan begins first. */
function arrangeMove(timeline: Timeline, choice: Phase | null, catalog: Catalog): Phase | null {
  const { present } = timeline;
  const move = moveOf(timeline);
  if (!move || (move.price !== null && present.price === null)) return null;
  const before = phaseAt(catalog, present, move.from);
  const { overrides } = before;
  const price = priceAfterMove(catalog, before, { plan: move.plan, overrides }, move.keepsPrice);
  const overtaken = choice && (choice.from < move.from || (choice.from === move.from && price === null));
  return overtaken ? null : { ...move, overrides, price };
}

/** The first renewal that Stripe has not begun to invoice. */
export function nextRenewalAt({ paidThrough, periodEnd, interval }: Subscription, now: Instant): Instant {
  if (now < paidThrough.getTime()) return paidThrough.getTime();
  const months = interval === "year" ? 12 : 1;
  return now < periodEnd.getTime() ? periodEnd.getTime() : addMonths(periodEnd.getTime(), months);
}

export interface Renewal {
  at: Instant;
  phase: Phase;
  price: RenewalPrice;
}

/** What Stripe is to bill next, if anything. The pages show this, and reconciliation tells it to Stripe. */
export function nextRenewal(timeline: Timeline, subscription: Subscription | null, now: Instant): Renewal | null {
  if (!subscription || !renews(subscription) || !timeline.present.price) return null;
  const at = nextRenewalAt(subscription, now);
  const due = timeline.coming.filter(({ source, from }) => source !== "lapse" && from <= at);
  // An upgrade that awaits its renewal wins over a later expiry, since that expiry was worked out for the old plan.
  const phase = due.find(({ source }) => source === "upgrade") ?? due.at(-1) ?? timeline.present;
  return phase.price && { at, phase, price: phase.price };
}

/** Whether Stripe is to cancel the subscription when a period ends. */
export function isCancelling(timeline: Timeline, subscription: Subscription, now: Instant): boolean {
  return choiceOf(timeline)?.source === "cancellation" || nextRenewal(timeline, subscription, now) === null;
}
