import { tzOffset } from "@date-fns/tz";
import { invalidRequest } from "@/lib/kit/errors";
import { DAY_MS, HOUR_MS, type Instant, isoTime, MINUTE_MS } from "@/lib/kit/time";

// Days and hours in a viewer's time zone. A date is text such as "2027-04-01".

export type Step = "hour" | "day";

/** From `from` up to, but without, `to`. */
export interface Span {
  from: Instant;
  to: Instant;
}

export function checkSpan({ from, to }: Span): void {
  if (to > from) return;
  throw invalidRequest(
    "to",
    `to must be after the start, ${isoTime(from)}. The start is included, and the end is not.`,
  );
}

/** What the zone's clocks are ahead of UTC. */
function offsetMs(time: Instant, timeZone: string): number {
  // tzOffset keeps a formatter for each name for ever, and a caller can write one zone in thousands of letter cases.
  return tzOffset(timeZone.toLowerCase(), new Date(time)) * MINUTE_MS;
}

/** Such as "2027-04-01 14:05:09". */
export function localTime(time: Instant, timeZone: string): string {
  return new Date(time + offsetMs(time, timeZone)).toISOString().slice(0, 19).replace("T", " ");
}

/** Such as "-05:00" for a time that the zone's clocks show twice, when they are set back. Otherwise empty. */
export function offsetIfRepeated(time: Instant, timeZone: string): string {
  const own = offsetMs(time, timeZone);
  const isRepeated = [-DAY_MS, DAY_MS]
    .map((shift) => offsetMs(time + shift, timeZone))
    .some((other) => other !== own && offsetMs(time + own - other, timeZone) === other);
  return isRepeated ? (own < 0 ? "-" : "+") + new Date(Math.abs(own)).toISOString().slice(11, 16) : "";
}

export function localDate(time: Instant, timeZone: string): string {
  return localTime(time, timeZone).slice(0, 10);
}

/** Whether the text is a day that exists, in the years 2000 to 2999. */
export function isDate(text: string): boolean {
  return /^2\d{3}-\d\d-\d\d$/.test(text) && !Number.isNaN(Date.parse(text)) && addDays(text, 0) === text;
}

export function addDays(date: string, days: number): string {
  return new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10);
}

/** The day's first moment, also where clocks skip midnight or pass it twice. */
export function startOfDate(date: string, timeZone: string): Instant {
  return instantOf(`${date}T00:00`, timeZone);
}

/** The moment at which the zone's clocks show a time such as "2027-04-01T14:05". Of two such moments, the first. */
export function instantOf(local: string, timeZone: string): Instant {
  const wall = Date.parse(`${local}Z`);
  const candidates = [-DAY_MS, DAY_MS].map((shift) => wall - offsetMs(wall + shift, timeZone));
  const within = candidates.filter((time) => time + offsetMs(time, timeZone) >= wall);
  return within.length > 0 ? Math.min(...within) : Math.max(...candidates);
}

/** Both dates are included. */
export function spanOfDates(first: string, last: string, timeZone: string): Span {
  return { from: startOfDate(first, timeZone), to: startOfDate(addDays(last, 1), timeZone) };
}

/** Cuts a span where the zone's hours or days begin. The first and last pieces may be short. */
export function cutSpan({ from, to }: Span, step: Step, timeZone: string): Span[] {
  const pieces: Span[] = [];
  for (let start = from; start < to; ) {
    const end = Math.min(to, step === "hour" ? nextHour(start, timeZone) : nextDay(start, timeZone));
    pieces.push({ from: start, to: end });
    start = end;
  }
  return pieces;
}

function nextHour(time: Instant, timeZone: string): Instant {
  return time + HOUR_MS - ((time + offsetMs(time, timeZone)) % HOUR_MS);
}

function nextDay(time: Instant, timeZone: string): Instant {
  const next = startOfDate(addDays(localDate(time, timeZone), 1), timeZone);
  // Clocks that were set back across midnight show the old date again after the new day has begun.
  return next > time ? next : startOfDate(addDays(localDate(time, timeZone), 2), timeZone);
}
