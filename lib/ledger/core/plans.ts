import assert from "node:assert";
import { resolveTerms } from "@/lib/catalog/overrides";
import { duringTrial, withTrialAllowance } from "@/lib/catalog/terms/trial";
import type { Catalog, Overrides, PlanTerms } from "@/lib/catalog/types";
import { invalidRequest } from "@/lib/kit/errors";
import type { Instant } from "@/lib/kit/time";
import type { InputOf } from "../commands";
import { MOVE_ORDERED, TERMS_CHANGED } from "../events";
import { begin, type PinnedPlan, type Timeline, timelineAt, trialEndOf, trialOf } from "../timeline";
import type { Controls } from "../types";
import { requireOpen } from "./checks";
import { keepOverageForHolds } from "./holds";
import { handOverOverage } from "./overage";
import { keepingPastTerms } from "./past-terms";
import { pauseIfRateRose } from "./top-ups";
import { announceTrial } from "./trials";
import { setCycle, startWindow, usualWindowStart } from "./window";
import type { WorkingState } from "./working-state";

export function pinPlan(catalog: Catalog, planId: string): PinnedPlan {
  const base = catalog.plans.get(planId);
  if (!base)
    throw invalidRequest("plan", `There is no such plan. The plans are: ${[...catalog.plans.keys()].join(", ")}.`);
  return { version: catalog.version, base };
}

export function termsOf(catalog: Catalog, { base }: PinnedPlan, overrides: Overrides, controls: Controls): PlanTerms {
  const withheld = controls.noFreeAllowance && base.id === catalog.signupPlan;
  // The currency can change while an account's terms have no amount of money in them.
  const own = base.currency === catalog.currency ? base : { ...base, currency: catalog.currency };
  return resolveTerms(withheld ? { ...own, allowance: new Map() } : own, overrides, catalog.pools);
}

/** The terms of the timeline's present phase, which during a trial are the trial's. */
export function presentTerms(catalog: Catalog, timeline: Timeline, controls: Controls): PlanTerms {
  const { plan, overrides } = timeline.present;
  if (!trialEndOf(timeline)) return termsOf(catalog, plan, overrides, controls);
  return duringTrial(termsOf(catalog, { ...plan, base: withTrialAllowance(plan.base) }, overrides, controls));
}

export function setTimeline(state: WorkingState, { timeline, anchor, byBilling }: InputOf<"set_timeline">): null {
  requireOpen(state.standing);
  const inOrder = timeline.coming.every(({ from }, index) => from >= (timeline.coming[index - 1]?.from ?? from));
  assert(inOrder, "A timeline's coming phases are out of order");
  if (!byBilling && hasNewMove(state.standing.timeline, timeline))
    state.enqueue(MOVE_ORDERED, { accountId: state.before.id });
  keepingPastTerms(state, () => putOnTimeline(state, timelineAt(timeline, state.now), anchor));
  if (!byBilling) state.enqueue(TERMS_CHANGED, { accountId: state.before.id });
  return null;
}

function hasNewMove(before: Timeline, after: Timeline): boolean {
  const [old, move] = [before, after].map(({ coming }) => {
    const phase = coming.find(({ source }) => source === "move");
    return phase && `${phase.plan.base.id} ${phase.plan.version} ${phase.keepsPrice}`;
  });
  return move !== undefined && move !== old;
}

export function beginDuePhases(state: WorkingState): void {
  const timeline = timelineAt(state.standing.timeline, state.now);
  if (timeline === state.standing.timeline) return;
  keepingPastTerms(state, () => putOnTimeline(state, timeline));
  state.enqueue(TERMS_CHANGED, { accountId: state.before.id });
}

/** Starts a window in which nothing is used, with its cycles counted from `anchor`. */
function startEra(state: WorkingState, anchor: Instant): void {
  const { meter } = state;
  handOverOverage(state);
  state.setStanding({ anchor });
  meter.era += 1;
  meter.lastDrawAt = null;
  for (const pool of meter.pools) pool.fired = [];
  setCycle(state, state.now);
  startWindow(state, usualWindowStart(state));
}

/** Puts the account on the timeline's terms. If the kind of cycle changes, draws in both windows still count. */
function putOnTimeline(state: WorkingState, timeline: Timeline, anchor?: Instant): void {
  const before = state.standing;
  const [trialBefore, trial] = [trialOf(before.timeline), trialOf(timeline)];
  // A trial has a window of its own, so nothing that was used before it or in it counts on the other side.
  if (anchor !== undefined || trial?.start !== trialBefore?.start) startEra(state, anchor ?? before.anchor);
  const terms = presentTerms(state.context.catalog, timeline, before.controls);
  state.setStanding({ timeline, terms });
  if (trial?.end !== trialBefore?.end) {
    setCycle(state, state.now);
    startWindow(state, usualWindowStart(state));
    announceTrial(state, before);
  } else if (terms.cycle !== before.terms.cycle) {
    startWindow(state, Math.max(state.meter.from, usualWindowStart(state)));
  }
  if (terms.overage.size === 0) handOverOverage(state);
  pauseIfRateRose(state);
  if (terms.id !== before.terms.id) state.tellSeller("account.plan_changed", { from: before.terms.id, to: terms.id });
}

export function close(state: WorkingState): null {
  if (state.standing.closedAt !== null) return null;
  // Calls in flight may still draw overage, which is invoiced when the cycle ends.
  keepOverageForHolds(state);
  handOverOverage(state);
  const trialEnd = trialEndOf(state.standing.timeline);
  if (trialEnd) {
    const ended = begin(state.standing.timeline, { ...trialEnd, from: state.now, source: "closure" });
    keepingPastTerms(state, () => putOnTimeline(state, { ...ended, coming: [] }));
  }
  const previous = state.standing.timeline.present;
  const present = { ...previous, from: state.now, price: null, source: "closure" as const };
  keepingPastTerms(state, () =>
    state.setStanding({ closedAt: state.now, timeline: { previous, present, coming: [] } }),
  );
  state.setControls({ autoTopUp: null });
  state.enqueue(TERMS_CHANGED, { accountId: state.before.id });
  state.tellSeller("account.closed", {});
  return null;
}
