import { type Units, unitsToText } from "./amounts";
import { currencyDecimals } from "./money";

// One locale, so that the server and the browser write the same text. Intl reads decimal text exactly.
const LOCALE = "en-US";
const EXACT = new Intl.NumberFormat(LOCALE, { maximumFractionDigits: 20 });
const RELATIVE = new Intl.RelativeTimeFormat(LOCALE);

type Time = Date | number | string;

/** "1234.5" as "1,234.5". */
export function formatNumber(value: string | number | bigint): string {
  return EXACT.format(value as Intl.StringNumericLiteral);
}

/** 12500 as "12.5K" or "$12.5K", for axes. */
export function formatCompact(value: number, currency?: string): string {
  const money = currency && { style: "currency" as const, currency, minimumFractionDigits: 0 };
  return new Intl.NumberFormat(LOCALE, { notation: "compact", maximumFractionDigits: 2, ...money }).format(value);
}

export function formatCredits(units: Units, decimals: number): string {
  return formatNumber(unitsToText(units, decimals));
}

/** "1 key", "2,000 keys". */
export function formatCount(count: string | number | bigint, one: string, many = `${one}s`): string {
  return `${formatNumber(count)} ${String(count) === "1" ? one : many}`;
}

/** 5000n as "$50.00", or with `trim` as "$50". */
export function formatMoney(cents: bigint, currency: string, { trim = false } = {}): string {
  const text = unitsToText(cents, currencyDecimals(currency));
  return currencyText(text, currency, trim && !text.includes(".") ? 0 : currencyDecimals(currency));
}

/** A recurring price: "$50 a month". */
export function formatRecurring(cents: bigint, currency: string, interval: string): string {
  return `${formatMoney(cents, currency, { trim: true })} a ${interval}`;
}

/** The price of one credit with all its decimals: "0.008" as "$0.008". */
export function formatRate(rate: string, currency: string): string {
  return currencyText(rate, currency, currencyDecimals(currency));
}

function currencyText(amount: string, currency: string, minimumFractionDigits: number): string {
  const options = { style: "currency", currency, minimumFractionDigits, maximumFractionDigits: 20 } as const;
  return new Intl.NumberFormat(LOCALE, options).format(amount as Intl.StringNumericLiteral);
}

const DAY = { month: "short", day: "numeric" } as const;
const CLOCK = { hour: "2-digit", minute: "2-digit", hourCycle: "h23" } as const;

/** "Apr 1". */
export function formatDay(time: Time, timeZone: string): string {
  return timeText(time, { ...DAY, timeZone });
}

/** "April 1", for sentences. */
export function formatLongDay(time: Time, timeZone: string): string {
  return timeText(time, { ...DAY, month: "long", timeZone });
}

/** "Apr 1, 14:05 UTC", for a time that is near. */
export function formatMoment(time: Time, timeZone: string): string {
  return `${formatDay(time, timeZone)}, ${timeText(time, { ...CLOCK, timeZoneName: "short", timeZone })}`;
}

/** "Apr 1, 2027". */
export function formatDate(time: Time, timeZone: string): string {
  return timeText(time, { ...DAY, year: "numeric", timeZone });
}

/** "14:05", for an axis that names its zone. */
export function formatTime(time: Time, timeZone: string): string {
  return timeText(time, { ...CLOCK, timeZone });
}

/** "Apr 1, 2027, 14:05 UTC", with the seconds if asked. A time always names its zone. */
export function formatDateTime(time: Time, timeZone: string, { seconds = false } = {}): string {
  const clock = timeText(time, {
    ...CLOCK,
    second: seconds ? "2-digit" : undefined,
    timeZoneName: "short",
    timeZone,
  });
  return `${formatDate(time, timeZone)}, ${clock}`;
}

// Making a format costs far more than using one, and a table uses the same one on every row.
const timeFormats = new Map<string, Intl.DateTimeFormat>();
const MAX_TIME_FORMATS = 500;

function timeText(time: Time, options: Intl.DateTimeFormatOptions): string {
  const key = JSON.stringify(options);
  const format = timeFormats.get(key) ?? new Intl.DateTimeFormat(LOCALE, options);
  if (timeFormats.size >= MAX_TIME_FORMATS) timeFormats.clear();
  timeFormats.set(key, format);
  return format.format(new Date(time));
}

const SPANS = [
  ["year", 365 * 86_400],
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
] as const;

/** "3 hours ago", "in 12 days". `now` comes from the runtime's clock. */
export function formatRelative(time: Time, now: Time): string {
  const seconds = (new Date(time).getTime() - new Date(now).getTime()) / 1000;
  const span = SPANS.find(([, length]) => Math.abs(seconds) >= length);
  if (!span) return seconds > 0 ? "in under a minute" : "just now";
  return RELATIVE.format(Math.trunc(seconds / span[1]), span[0]);
}
