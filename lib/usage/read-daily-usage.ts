import type { Units } from "@/lib/kit/amounts";
import { invalidRequest } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import { isTimeZone } from "@/lib/kit/time";
import { addDays, isDate, localDate, spanOfDates } from "./calendar";
import { type Bucket, type Grouping, readEarlierUsage, readSeries } from "./read-series";

export const MAX_DAYS = 400;
const USUAL_DAYS = 30;

export interface DailyQuery {
  pool: string;
  /** Dates in `timeZone`, both included. Without them, the last 30 days. */
  from?: string;
  to?: string;
  timeZone?: string;
  by?: Grouping;
}

/** Checks a query as it came from outside. Oldest first, with empty days too. */
export async function readDailyUsage(
  kit: Kit,
  accountId: string,
  query: DailyQuery,
): Promise<{ days: (Bucket & { date: string })[]; earlierUsage: Units }> {
  const { pool, by, timeZone = "UTC" } = query;
  if (!isTimeZone(timeZone)) throw invalidRequest("time_zone", "time_zone must be a name such as Europe/Berlin.");
  for (const name of ["from", "to"] as const) {
    const date = query[name];
    if (date !== undefined && !isDate(date)) throw invalidRequest(name, `${name} must be a date such as 2027-04-01.`);
  }
  const last = query.to ?? localDate(kit.clock.now(), timeZone);
  const first = query.from ?? addDays(last, 1 - USUAL_DAYS);
  if (first > last) throw invalidRequest("from", `from must not be after ${last}.`);
  if (addDays(first, MAX_DAYS) <= last) throw invalidRequest("from", `Ask for at most ${MAX_DAYS} days at a time.`);
  const span = spanOfDates(first, last, timeZone);
  const days = await readSeries(kit, accountId, { ...span, pool, step: "day", timeZone, by });
  return {
    days: days.map((day) => ({ ...day, date: localDate(day.from, timeZone) })),
    earlierUsage: await readEarlierUsage(kit, accountId, { ...span, pool }),
  };
}
