import { ceilDiv, type Decimal, MAX_UNITS, pow10, unitsToText } from "@/lib/kit/amounts";
import type { Input, InputSet, InputValue, Multiplier, Operation } from "../types";

/** Enough that scaling an unscaled number again gives the same whole number. */
const DECIMALS = 12;

/** `given` × `scale`, exactly, and then rounded up. Null where that is too large to count. */
export function toScaled(given: Decimal, scale: Multiplier | null): number | null {
  const value = ceilDiv(given.digits * (scale?.digits ?? 1n), pow10(given.scale) * (scale?.divisor ?? 1n));
  return value <= MAX_UNITS ? Number(value) : null;
}

/** An input's value in the units that a request gives it in. */
export function unscaled<Value extends InputValue | null>({ scale }: Input, value: Value): Value | number {
  if (!scale?.digits || typeof value !== "number") return value;
  return Number(unitsToText((BigInt(value) * scale.divisor * pow10(DECIMALS)) / scale.digits, DECIMALS));
}

/** Priced inputs as the seller API takes them. */
export function unscaledInputs({ inputs }: Operation, set: InputSet): InputSet {
  const given = { ...set };
  for (const input of inputs) {
    const value = set[input.name];
    if (value !== undefined) given[input.name] = unscaled(input, value);
  }
  return given;
}
