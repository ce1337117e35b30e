import { endOf } from "@/lib/catalog/terms-end";
import type { Overrides, PlanTerms } from "@/lib/catalog/types";
import type { Instant } from "@/lib/kit/time";

/** What an account is on and what it pays, now and later. The ledger and Stripe both follow the timeline. */
export interface Timeline {
  /** The phase before is kept so that a renewal which turns out to have been paid can undo a lapse. */
  previous: Phase | null;
  present: Phase;
  /** Soonest first. */
  coming: readonly Phase[];
}

export interface Phase {
  from: Instant;
  plan: PinnedPlan;
  overrides: Overrides;
  /** What a renewal during this phase bills. Null where no subscription pays for the plan. */
  price: RenewalPrice | null;
  source: PhaseSource;
  /** Set if the phase began while a renewal was unpaid, so that the price agreed for that renewal is not lost. */
  renewalDue?: { at: Instant; cents: number; interval: Interval };
  /** On a move, what the admin said of a subscriber's price; see `priceAfterMove` in billing. */
  keepsPrice?: boolean;
  /** On a `trial_end`, when the trial began. */
  trialFrom?: Instant;
}

/** A plan as one catalog version has it. */
export interface PinnedPlan {
  version: number;
  base: PlanTerms;
}

export type Interval = "month" | "year";

export interface RenewalPrice {
  cents: bigint;
  interval: Interval;
  /** The seller's own price at Stripe, which may treat tax differently from one that Farebox would make. */
  stripePrice?: string;
}

/**
 * Why a phase begins. A `move` is an admin's order for a later date, an `expiry` is the end of
 * negotiated terms, and a `lapse` is what happens if nothing is paid.
 */
export type PhaseSource =
  | "opening"
  | "subscription"
  | "upgrade"
  | "downgrade"
  | "interval"
  | "cancellation"
  | "admin"
  | "move"
  | "expiry"
  | "lapse"
  | "refund"
  | "trial"
  | "trial_end"
  | "closure";

/** The next phase that the clock alone begins. Only a payment begins an upgrade, or gives an unbilled account a price. */
export function nextByClock({ present, coming }: Timeline): Phase | undefined {
  return coming.find(({ source, price }) => {
    // A lapse ends negotiated terms too, and their expiry must not then bring the plan back.
    if (source === "expiry" && !("until" in present.overrides)) return false;
    return source !== "upgrade" && (price === null || present.price !== null);
  });
}

/** The phase in which `phase`'s plan goes on without its negotiated terms. The list is empty where they have no end. */
export function expiryOf({ from, plan, overrides }: Phase, price: RenewalPrice | null = null): Phase[] {
  const end = endOf(overrides);
  return end === Infinity ? [] : [{ from: Math.max(from, end), plan, overrides: {}, price, source: "expiry" }];
}

export function begin({ present, coming }: Timeline, phase: Phase): Timeline {
  // Whatever else was to come during a trial was meant for the plan that was being tried.
  if (phase.source === "trial_end") return { previous: present, present: phase, coming: expiryOf(phase) };
  // Terms that end on a free plan end the subscription too, which leaves nothing to cancel.
  const endsBilling = phase.source === "expiry" && phase.price === null;
  const rest = coming.filter((other) => other !== phase && !(endsBilling && other.source === "cancellation"));
  return { previous: present, present: phase, coming: rest };
}

/** The phase that ends the present trial. An account is on trial for exactly as long as it has one to come. */
export function trialEndOf({ coming }: Timeline): Phase | null {
  return coming.find(({ source }) => source === "trial_end") ?? null;
}

/** The span of the present trial. Null where the account is not on one. */
export function trialOf(timeline: Timeline): { start: Instant; end: Instant } | null {
  const ending = trialEndOf(timeline);
  return ending && { start: ending.trialFrom ?? timeline.present.from, end: ending.from };
}

/** The timeline once the clock has begun every phase that is due by `now`. */
export function timelineAt(timeline: Timeline, now: Instant): Timeline {
  const next = nextByClock(timeline);
  return next && next.from <= now ? timelineAt(begin(timeline, next), now) : timeline;
}

/** A phase as plain JSON. */
export interface StoredPhase extends Omit<Phase, "plan" | "price"> {
  plan: string;
  version: number;
  price: (Omit<RenewalPrice, "cents"> & { cents: number }) | null;
}

export function storedPhase({ plan, price, ...rest }: Phase): StoredPhase {
  const storedPrice = price && { ...price, cents: Number(price.cents) };
  return { ...rest, plan: plan.base.id, version: plan.version, price: storedPrice };
}

export function loadedPhase(stored: StoredPhase, plan: PinnedPlan): Phase {
  const { from, overrides, price, source, renewalDue, keepsPrice, trialFrom } = stored;
  const loadedPrice = price && { ...price, cents: BigInt(price.cents) };
  return {
    from,
    plan,
    overrides,
    price: loadedPrice,
    source,
    ...(renewalDue && { renewalDue }),
    ...(keepsPrice !== undefined && { keepsPrice }),
    ...(trialFrom !== undefined && { trialFrom }),
  };
}
