import { UTCDateMini } from "@date-fns/utc/date/mini";
import { addMonths as addCalendarMonths } from "date-fns/addMonths";

export const SECOND_MS = 1000;
export const MINUTE_MS = 60 * SECOND_MS;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;
/** Every time zone's offset is a multiple of this, so a rollup never lies in two local days. */
export const ROLLUP_MS = 15 * MINUTE_MS;

/** Milliseconds since 1970, UTC. */
export type Instant = number;

export function floorTo(time: Instant, stepMs: number): Instant {
  return Math.floor(time / stepMs) * stepMs;
}

/** ISO 8601 in UTC, with a fraction only where it is not 0. */
export function isoTime(time: Instant | Date): string {
  return new Date(time).toISOString().replace(".000Z", "Z");
}

/** The same day and time in UTC, `months` later. A day that the month lacks becomes its last day. */
export function addMonths(time: Instant, months: number): Instant {
  return addCalendarMonths(new UTCDateMini(time), months).getTime();
}

/** For timeouts and durations. It never stands still or jumps, whatever the test clock does. */
export function elapsedMs(): number {
  return performance.now();
}

/** The machine's time, for what others check against their own clock, such as a signature. */
export function wallTime(): Instant {
  return Date.now();
}

/** Only named zones: an offset such as +05:20 would cut through a 15-minute rollup. */
export function isTimeZone(name: string): boolean {
  try {
    return /^[A-Za-z]/.test(new Intl.DateTimeFormat("en-US", { timeZone: name }).resolvedOptions().timeZone);
  } catch {
    return false;
  }
}
