import type { Instant } from "@/lib/kit/time";
import { cycleOf, earliest, rollingStart } from "./cycles";
import type { Draw, DrawSum } from "./decision";
import { meterOfKey } from "./key-meters";
import type { WorkingState } from "./working-state";

// The window is the time whose draws count against the allowance: the cycle so far, or the last 30 days. These
// functions keep the meter's totals equal to the sum of the stored draws in the window.

export function recordDraw(state: WorkingState, draw: Draw): void {
  state.draws.push(draw);
  const { meter } = state;
  meter.lastDrawAt = Math.max(meter.lastDrawAt ?? draw.at, draw.at);
  if (draw.at < meter.from || draw.at >= (meter.to ?? Number.POSITIVE_INFINITY)) return;
  addToTotals(state, draw, 1n);
  noteFirstDraw(state, draw);
  // A reversal may have emptied the pool's first minute, so `rollWindow` is made to look for the next first draw.
  if (draw.allowance < 0n && draw.at === state.totals(draw.pool).firstDrawnAt) meter.firstDrawAt = meter.from - 1;
}

function noteFirstDraw(state: WorkingState, { at, pool, allowance }: Draw): void {
  state.meter.firstDrawAt = earliest(state.meter.firstDrawAt, at);
  const totals = state.totals(pool);
  if (allowance > 0n) totals.firstDrawnAt = earliest(totals.firstDrawnAt, at);
}

function addToTotals(state: WorkingState, sum: DrawSum, sign: bigint): void {
  const totals = state.totals(sum.pool);
  totals.drawn += sign * sum.allowance;
  totals.granted += sign * sum.granted;
  totals.overage += sign * sum.overage;
  const key = sum.keyId !== null && meterOfKey(state, sum.keyId, sum.pool);
  if (key) state.putKey({ ...key, spent: key.spent + sign * (sum.allowance + sum.granted + sum.overage) });
}

export function setCycle(state: WorkingState, time: Instant): void {
  const { start, end } = cycleOf(state.standing, time);
  state.meter.cycleStart = start;
  state.meter.cycleEnd = end;
  state.changed = true;
}

/** Where the plan's window would start for an account that had always been on it. */
export function usualWindowStart(state: WorkingState): Instant {
  return state.standing.terms.cycle === "monthly" ? state.meter.cycleStart : rollingStart(state.now);
}

/** Starts the window at `from` and works its totals out afresh. */
export function startWindow(state: WorkingState, from: Instant): void {
  const { meter } = state;
  meter.from = from;
  meter.to = state.standing.terms.cycle === "monthly" ? meter.cycleEnd : null;
  meter.firstDrawAt = null;
  meter.keys = meter.keys.map((key) => ({ ...key, spent: 0n }));
  for (const pool of meter.pools) Object.assign(pool, { drawn: 0n, granted: 0n, overage: 0n, firstDrawnAt: null });
  state.changed = true;
  if (meter.lastDrawAt !== null && meter.lastDrawAt >= from) applyDraws(state, from, meter.to, 1n);
}

/** Moves a rolling window up to now, which gives back the credits that were drawn over 30 days ago. */
export function rollWindow(state: WorkingState): void {
  const { meter } = state;
  const from = meter.from;
  meter.from = Math.max(from, rollingStart(state.now));
  if (meter.firstDrawAt !== null && meter.firstDrawAt < meter.from) applyDraws(state, from, meter.from, -1n);
}

function applyDraws(state: WorkingState, from: Instant, to: Instant | null, sign: bigint): void {
  const { meter } = state;
  const pools = meter.pools.map(({ id }) => id);
  const found = state.history.draws({ era: meter.era, from, to, firstFrom: meter.from, pools });
  for (const sum of found.sums) addToTotals(state, sum, sign);
  meter.firstDrawAt = found.firstDrawAt;
  for (const { pool, at } of found.firstDrawnAt) state.totals(pool).firstDrawnAt = at;
  // A debt or a stream's record may have been paid earlier in this same decision, and those draws are not stored yet.
  for (const draw of state.draws) {
    if (draw.era !== meter.era) continue;
    if (draw.at >= from && draw.at < (to ?? Number.POSITIVE_INFINITY)) addToTotals(state, draw, sign);
    if (draw.at >= meter.from) noteFirstDraw(state, draw);
  }
  state.changed = true;
}
