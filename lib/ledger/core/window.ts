import type { Instant } from "@/lib/kit/time";
import { cycleAt, earliest, rollingStart } from "./cycles";
import type { Draw, DrawSum } from "./decision";
import type { Draft } from "./working-state";

// The meter's totals are the sum of the stored draws in the window. These functions keep that true.

export function recordDraw(draft: Draft, draw: Draw): void {
  draft.draws.push(draw);
  const { meter } = draft;
  meter.lastDrawAt = Math.max(meter.lastDrawAt ?? draw.at, draw.at);
  if (draw.at < meter.from || draw.at >= (meter.to ?? Number.POSITIVE_INFINITY)) return;
  addToTotals(draft, draw, 1n);
  noteFirstDraw(draft, draw);
  // A reversal may have emptied the pool's first minute. This makes a rolling window look for the next one.
  if (draw.allowance < 0n && draw.at === draft.totals(draw.pool).firstDrawnAt) meter.firstDrawAt = meter.from - 1;
}

function noteFirstDraw(draft: Draft, { at, pool, allowance }: Draw): void {
  draft.meter.firstDrawAt = earliest(draft.meter.firstDrawAt, at);
  const totals = draft.totals(pool);
  if (allowance > 0n) totals.firstDrawnAt = earliest(totals.firstDrawnAt, at);
}

function addToTotals(draft: Draft, sum: DrawSum, sign: bigint): void {
  const totals = draft.totals(sum.pool);
  totals.drawn += sign * sum.allowance;
  totals.granted += sign * sum.granted;
  totals.overage += sign * sum.overage;
  if (sum.keyId === null || !draft.state.keys.has(sum.keyId)) return;
  const key = draft.key(sum.keyId, sum.pool);
  draft.putKey({ ...key, spent: key.spent + sign * (sum.allowance + sum.granted + sum.overage) });
}

export function setCycle(draft: Draft, time: Instant): void {
  const { start, end } = cycleAt(draft.standing.anchor, time);
  draft.meter.cycleStart = start;
  draft.meter.cycleEnd = end;
  draft.changed = true;
}

/** Where the plan's window would start for an account that had always been on it. */
export function naturalStart(draft: Draft): Instant {
  return draft.standing.terms.cycle === "monthly" ? draft.meter.cycleStart : rollingStart(draft.now);
}

/** Starts the window at `from` and works its totals out afresh. */
export function startWindow(draft: Draft, from: Instant): void {
  const { meter } = draft;
  meter.from = from;
  meter.to = draft.standing.terms.cycle === "monthly" ? meter.cycleEnd : null;
  meter.firstDrawAt = null;
  meter.keys = meter.keys.map((key) => ({ ...key, spent: 0n }));
  for (const pool of meter.pools) Object.assign(pool, { drawn: 0n, granted: 0n, overage: 0n, firstDrawnAt: null });
  draft.changed = true;
  if (meter.lastDrawAt !== null && meter.lastDrawAt >= from) applyDraws(draft, from, meter.to, 1n);
}

/** Lets the draws of a rolling window that are 30 days old come back. */
export function rollWindow(draft: Draft): void {
  const { meter } = draft;
  const from = meter.from;
  meter.from = Math.max(from, rollingStart(draft.now));
  if (meter.firstDrawAt !== null && meter.firstDrawAt < meter.from) applyDraws(draft, from, meter.from, -1n);
}

function applyDraws(draft: Draft, from: Instant, to: Instant | null, sign: bigint): void {
  const { meter } = draft;
  const pools = meter.pools.map(({ id }) => id);
  const found = draft.history.draws({ era: meter.era, from, to, firstFrom: meter.from, pools });
  for (const sum of found.sums) addToTotals(draft, sum, sign);
  meter.firstDrawAt = found.firstDrawAt;
  for (const { pool, at } of found.firstDrawnAt) draft.totals(pool).firstDrawnAt = at;
  // A debt or a stream's record may have been paid earlier in this same decision, and those draws are not stored yet.
  for (const draw of draft.draws) {
    if (draw.era !== meter.era) continue;
    if (draw.at >= from && draw.at < (to ?? Number.POSITIVE_INFINITY)) addToTotals(draft, draw, sign);
    if (draw.at >= meter.from) noteFirstDraw(draft, draw);
  }
  draft.changed = true;
}
