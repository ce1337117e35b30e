import { exactNumber, type JsonNumber } from "./json";

/** Whole units of a pool: credits × 10^decimals. */
export type Units = bigint;

export const MAX_UNITS: Units = BigInt(Number.MAX_SAFE_INTEGER);

/** The value `digits` ÷ 10^`scale`. */
export interface Decimal {
  digits: bigint;
  scale: number;
}

const DECIMAL = /^(\d{1,30})(?:\.(\d{1,30}))?(?:e([+-]?\d{1,2}))?$/i;

/** Reads a decimal of 0 or more, or gives null. A number is read as the shortest text that JSON would print. */
export function parseDecimal(value: string | number): Decimal | null {
  const match = DECIMAL.exec(String(value));
  if (!match) return null;
  const fraction = match[2] ?? "";
  const digits = BigInt(match[1] + fraction);
  const scale = fraction.length - Number(match[3] ?? 0);
  return scale >= 0 ? { digits, scale } : { digits: digits * pow10(-scale), scale: 0 };
}

/** Like `parseDecimal`, for text that was checked when it was stored. */
export function decimal(value: string): Decimal {
  const parsed = parseDecimal(value);
  if (!parsed) throw new Error(`"${value}" is not a decimal`);
  return parsed;
}

export function pow10(exponent: number): bigint {
  return 10n ** BigInt(exponent);
}

/** The exact units in `value`; null if it is negative, too large, or finer than `decimals`. */
export function toUnits(value: string | number, decimals: number): Units | null {
  const parsed = parseDecimal(value);
  if (!parsed) return null;
  const scaled = parsed.digits * pow10(decimals);
  const divisor = pow10(parsed.scale);
  return scaled % divisor === 0n && scaled / divisor <= MAX_UNITS ? scaled / divisor : null;
}

/** Whether `toUnits` refuses the amount for its size, so that a message need not quote a bound that nobody is near. */
export function isTooLarge(amount: string | number, decimals: number): boolean {
  return Number(amount) * 10 ** decimals > Number(MAX_UNITS);
}

/** What `toUnits` accepts, for a refusal: "a whole number", or "a number with at most 2 decimals". */
export function describeNumber(decimals: number): string {
  return decimals === 0 ? "a whole number" : `a number with at most ${decimals} decimals`;
}

/** Plain decimal text with no trailing zeros, such as "0.25" or "-40". */
export function unitsToText(units: Units, decimals: number): string {
  if (decimals === 0) return units.toString();
  if (units < 0n) return `-${unitsToText(-units, decimals)}`;
  const text = units.toString().padStart(decimals + 1, "0");
  const fraction = text.slice(-decimals).replace(/0+$/, "");
  return fraction ? `${text.slice(0, -decimals)}.${fraction}` : text.slice(0, -decimals);
}

/** Credits for an answer that is written by `stringifyJson`. */
export function toCredits(units: Units, decimals: number): JsonNumber {
  return exactNumber(unitsToText(units, decimals));
}

export function ceilDiv(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  return dividend % divisor !== 0n && dividend > 0n === divisor > 0n ? quotient + 1n : quotient;
}

export function minOf(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

export function maxOf(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}

export function compareDecimals(a: string, b: string): number {
  const [left, right] = [decimal(a), decimal(b)];
  const difference = left.digits * pow10(right.scale) - right.digits * pow10(left.scale);
  return difference === 0n ? 0 : difference > 0n ? 1 : -1;
}

/** Why text such as "1.200" is refused: a point divides thousands in much of the world. Null for any other text. */
export function whyAmbiguous(text: string): string | null {
  if (!/^[1-9]\d{0,2}\.\d\d0$/.test(text)) return null;
  return `${text} is ambiguous. Write ${text.replace(".", "")} or ${text.replace(/\.?0+$/, "")}.`;
}
