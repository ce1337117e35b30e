import { floorTo, type Instant, MINUTE_MS } from "@/lib/kit/time";
import { nextByClock, trialEndOf } from "../timeline";
import type { Hold } from "../types";
import { checkThresholds } from "./alerts";
import { expireHold } from "./captures";
import { hasDebts, payDebts } from "./debts";
import { lapsedHolds } from "./holds";
import { handOverOverage } from "./overage";
import { beginDuePhases } from "./plans";
import { carryOver, unusedCredits } from "./rollover";
import { followPackPrices } from "./top-ups";
import { rollWindow, setCycle, startWindow, usualWindowStart } from "./window";
import type { WorkingState } from "./working-state";

/**
 * Brings the account up to the present. Everything that happens by the clock happens here, in order, when the account
 * is next touched, so no job can miss it.
 */
export function advance(state: WorkingState): void {
  const { meter, context } = state;
  if (meter.clockEpoch !== context.clockEpoch) followTestClock(state);
  const now = Math.max(meter.at, context.now);
  const lapsed = lapsedHolds(state, now);
  do {
    passTime(state, Math.max(meter.at, nextStop(state, lapsed, now)));
    beginDuePhases(state);
    for (let next = lapsed.at(-1); next && next.expiresAt <= meter.at; next = lapsed.at(-1)) {
      expireHold(state, next);
      lapsed.pop();
    }
    payDebts(state);
  } while (meter.at < now);
  followPackPrices(state);
  if (state.changed) checkThresholds(state);
}

/** The next moment at which catching up must stop, since a phase, a debt or a stream's record depends on it. */
function nextStop(state: WorkingState, lapsed: readonly Hold[], now: Instant): Instant {
  const owes = hasDebts(state);
  const hold = owes ? lapsed.at(-1) : lapsed.findLast(({ record }) => record);
  const phase = nextByClock(state.standing.timeline);
  return Math.min(now, phase?.from ?? now, hold?.expiresAt ?? now, owes ? state.meter.cycleEnd : now);
}

/** The test clock alone may take an account back in time. */
function followTestClock(state: WorkingState): void {
  const { meter, context } = state;
  meter.clockEpoch = context.clockEpoch;
  if (context.now >= meter.at) return;
  const sameWindow =
    state.standing.terms.cycle === "monthly"
      ? context.now >= meter.from
      : floorTo(context.now, MINUTE_MS) === floorTo(meter.at, MINUTE_MS);
  meter.at = context.now;
  for (const pool of meter.pools) pool.spikeWatch = undefined;
  setCycle(state, meter.at);
  if (!sameWindow) startWindow(state, usualWindowStart(state));
}

function passTime(state: WorkingState, to: Instant): void {
  const { meter } = state;
  if (state.standing.terms.cycle === "monthly") {
    // A trial has no reset: its cycle is ended by the phase that follows it.
    while (meter.cycleEnd <= to && !trialEndOf(state.standing.timeline)) endCycle(state);
    meter.at = to;
    return;
  }
  meter.at = to;
  if (meter.cycleEnd <= to) setCycle(state, to);
  rollWindow(state);
}

function endCycle(state: WorkingState): void {
  const { meter } = state;
  meter.at = meter.cycleEnd;
  handOverOverage(state);
  const carried = meter.at > meter.settledUntil && state.standing.closedAt === null ? unusedCredits(state) : [];
  meter.settledUntil = Math.max(meter.settledUntil, meter.at);
  setCycle(state, meter.at);
  startWindow(state, meter.cycleStart);
  for (const carry of carried) carryOver(state, carry);
  for (const pool of meter.pools) {
    pool.fired = [];
    pool.refusedUnits = undefined;
  }
}
