import type { Units } from "@/lib/kit/amounts";
import { type Bucket, splitName } from "./read-series";

const TIMES_USUAL = 3n;
const FEWEST_OTHER_DAYS = 3;

/** A day that cost far more than usual, and the calls that make most of the difference. */
export interface StandOut {
  day: Bucket;
  /** The median of the other days that had usage. */
  usual: Units;
  operation: string;
  keyId: string;
  /** What that operation and key cost on the day. */
  units: Units;
}

/** The dearest of `days`, if it cost three times a usual day. Buckets are grouped by "both". */
export function findStandOut(days: readonly Bucket[], daysBefore: readonly Bucket[]): StandOut | null {
  const [day] = days.toSorted((a, b) => Number(b.units - a.units));
  const others = [...days, ...daysBefore].filter((other) => other !== day && other.units > 0n);
  const usual = others.map(({ units }) => units).sort((a, b) => Number(a - b))[others.length >> 1] ?? 0n;
  if (!day || others.length < FEWEST_OTHER_DAYS || day.units < TIMES_USUAL * usual) return null;
  const rises = [...day.groups].map(([name, { units }]) => {
    const elsewhere = others.reduce((sum, { groups }) => sum + (groups.get(name)?.units ?? 0n), 0n);
    return { name, units, rise: units - elsewhere / BigInt(others.length) };
  });
  const [top] = rises.sort((a, b) => Number(b.rise - a.rise));
  if (!top) return null;
  const { operation, key } = splitName(top.name);
  return { day, usual, operation, keyId: key, units: top.units };
}
