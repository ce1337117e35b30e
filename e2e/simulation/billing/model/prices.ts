import type { Deal, Interval, Sheet } from "../price-list";
import type { Price } from "../subject";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** A day that the month lacks becomes its last. */
export function monthsAfter(time: number, months: number): number {
  const date = new Date(time);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + months];
  const lastDay = new Date(Date.UTC(year, month + 1, 0)).getUTCDate();
  return Date.UTC(year, month, Math.min(date.getUTCDate(), lastDay)) + (time % DAY);
}

export const isNegotiated = (deal: Deal) => deal.month !== undefined || deal.year !== undefined;

export const perYear = ({ cents, interval }: Price) => (interval === "year" ? cents : cents * 12);

/** Terms with no yearly price are billed monthly. Null if they have no price at all. */
export function priceOf(sheet: Sheet, deal: Deal, interval: Interval): Price | null {
  const year = deal.year ?? (deal.month === undefined ? sheet.year : deal.month * 12);
  if (interval === "year" && year !== null) return { cents: year, interval };
  const month = deal.month ?? sheet.month;
  return month === null ? null : { cents: month, interval: "month" };
}

/** The months of a yearly period that are left, the present one included. */
export function monthsLeft(periodEnd: number, now: number): number {
  let months = 1;
  while (months < 12 && monthsAfter(periodEnd, -months) > now) months++;
  return months;
}

export const twelfths = (cents: number, months: number) => Math.round((cents * months) / 12);
