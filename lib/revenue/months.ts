import type { RevenueMonth } from "@/lib/kit/generated/client";
import { addMonths, type Instant, isoTime } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { localDate, startOfDate } from "@/lib/usage/calendar";
import type { MonthSpan } from "./arithmetic/sale";

export interface Month extends MonthSpan {
  /** Such as "2027-03". Names sort as their months do. */
  name: string;
  timeZone: string;
  currency: string;
  /** A closed month is read as it was stored. The open one is worked out each time. */
  isClosed: boolean;
  /** For a month that has not begun: the open month, whose balances it carries. */
  carries?: Month;
}

export const MONTH_FORM = "must be a year and a month, such as 2027-03";

export function isMonth(text: string): boolean {
  return /^\d{4}-(0[1-9]|1[0-2])$/.test(text) && text >= "1970" && text < "9999";
}

export function monthsAfter(name: string, count: number): string {
  return isoTime(addMonths(Date.parse(`${name}-01`), count)).slice(0, 7);
}

export function monthAt(time: Instant, timeZone: string): string {
  return localDate(time, timeZone).slice(0, 7);
}

/** A month that is not stored. It begins where the one before it ended, even if that was in another time zone. */
export function unstoredMonth(
  { settings, catalogs, clock }: Runtime,
  name: string,
  { start, timeZone = settings.booksTimeZone }: { start?: Instant; timeZone?: string } = {},
): Month {
  const startOf = (month: string): Instant => startOfDate(`${month}-01`, timeZone);
  const span = { start: start ?? startOf(name), end: startOf(monthsAfter(name, 1)), now: clock.now() };
  return { name, ...span, timeZone, currency: catalogs.current.currency, isClosed: false };
}

export function storedMonth({ name, startsAt, endsAt, timeZone, currency }: RevenueMonth): Month {
  const end = endsAt.getTime();
  return { name, start: startsAt.getTime(), end, now: end, timeZone, currency, isClosed: true };
}

/** The last moment that counts in the month's figures. */
export function lastMomentOf({ end, now }: MonthSpan): Date {
  return new Date(Math.min(end - 1, now));
}
