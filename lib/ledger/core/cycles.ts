import type { Catalog } from "@/lib/catalog/types";
import { addMonths, DAY_MS, floorTo, type Instant, MINUTE_MS } from "@/lib/kit/time";
import { trialOf } from "../timeline";
import type { Standing } from "../types";

export const ROLLING_MS = 30 * DAY_MS;

/** The anchor of an account that starts at `time`: 00:00 on that day, or on the first of its month in a calendar catalog. */
export function firstAnchor({ cycleAnchor }: Catalog, time: Instant): Instant {
  const day = floorTo(time, DAY_MS);
  return cycleAnchor === "calendar" ? day - (new Date(day).getUTCDate() - 1) * DAY_MS : day;
}

/** The month that holds `time`, counted from the anchor so that a short month does not shift later ones. */
export function cycleAt(anchor: Instant, time: Instant): { start: Instant; end: Instant } {
  const [from, to] = [new Date(anchor), new Date(time)];
  let months = (to.getUTCFullYear() - from.getUTCFullYear()) * 12 + to.getUTCMonth() - from.getUTCMonth();
  if (addMonths(anchor, months) > time) months -= 1;
  return { start: addMonths(anchor, months), end: addMonths(anchor, months + 1) };
}

/** The account's cycle at `time`. A trial is one cycle, however long it is. */
export function cycleOf({ timeline, anchor }: Standing, time: Instant): { start: Instant; end: Instant } {
  return trialOf(timeline) ?? cycleAt(anchor, time);
}

/** The start of a rolling window: the first minute whose draws are not yet 30 days old. */
export function rollingStart(time: Instant): Instant {
  return floorTo(time, MINUTE_MS) - ROLLING_MS + MINUTE_MS;
}

export function comesBackAt(drawAt: Instant): Instant {
  return floorTo(drawAt, MINUTE_MS) + ROLLING_MS;
}

/** The time under which a draw is summed: its minute, or the cycle's start if that falls inside the minute. */
export function drawSlot(time: Instant, cycleStart: Instant): Instant {
  return Math.max(floorTo(time, MINUTE_MS), cycleStart);
}

export function earliest(a: Instant | null, b: Instant): Instant {
  return a === null ? b : Math.min(a, b);
}
