import { RATE_WINDOWS } from "@/lib/catalog/rate-windows";
import type { RateLimits, RateWindow } from "@/lib/catalog/types";
import { DAY_MS, floorTo, type Instant } from "@/lib/kit/time";
import type { Call } from "../commands";
import type { Peak } from "../types";
import { CALLS, creditCounter, operationCounter } from "./rate-limits";
import type { WorkingState } from "./working-state";

// The highest that each limited count has been. A peak is kept for this week and the one before, so that an old peak
// can be forgotten without losing the recent ones.

const WEEK_MS = 7 * DAY_MS;

export const IN_FLIGHT = "in-flight";
export const peakName = (counter: string, window: RateWindow): string => `${counter} ${window}`;

export function peaksSince(now: Instant): Instant {
  return floorTo(now, WEEK_MS) - WEEK_MS;
}

/** Notes the counts that include a call which was just let in. */
export function notePeaks(state: WorkingState, { operation, pool, units }: Call): void {
  const { rateLimits, creditRateLimits, concurrency } = state.standing.terms;
  const creditLimits = creditRateLimits.get(pool.id);
  noteRatePeaks(state, CALLS, rateLimits);
  if (operation) noteRatePeaks(state, operationCounter(operation.id), operation.rateLimits);
  if (creditLimits) noteRatePeaks(state, creditCounter(pool.id), creditLimits);
  if (concurrency !== null && units > 0n) notePeak(state, IN_FLIGHT, state.meter.inFlight + 1);
}

function notePeak({ meter, now }: WorkingState, name: string, count: number): void {
  const week = floorTo(now, WEEK_MS);
  const { peaks = [] } = meter;
  const known = peaks.find((peak) => peak.name === name && peak.week === week);
  if (known && known.count >= count) return;
  meter.peaks = [...peaks.filter((peak) => peak !== known && peak.week >= peaksSince(now)), { name, week, count }];
}

function noteRatePeaks(state: WorkingState, name: string, limits: RateLimits<number | bigint>): void {
  for (const window of RATE_WINDOWS) {
    const counter = limits[window] !== undefined && state.meter.counters.find((each) => each.name === name);
    if (counter) notePeak(state, peakName(name, window), Number(counter[window]));
  }
}

export function recentPeak(peaks: readonly Peak[], name: string, now: Instant): number {
  return Math.max(
    0,
    ...peaks.flatMap((peak) => (peak.name === name && peak.week >= peaksSince(now) ? peak.count : [])),
  );
}
