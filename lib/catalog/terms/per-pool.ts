// What the terms that have a value for each pool share.
import { compareDecimals, decimal, type Units, unitsToText } from "@/lib/kit/amounts";
import { formatCredits, formatRate } from "@/lib/kit/format";
import type { Field } from "../field";
import type { Catalog, PlanTerms, Pool } from "../types";
import { poolNoun, quoted } from "../words";
import type { ParseContext } from "./term";

export function parsePerPool<Value>(
  field: Field,
  { pools }: Pick<ParseContext, "pools">,
  example: string,
  read: (entry: Field, pool: Pool) => Value | undefined,
): Map<string, Value> {
  const values = new Map<string, Value>();
  for (const [id, entry] of field.entriesOf("pool", pools.keys(), `{ ${[...pools.keys()][0]}: ${example} }`)) {
    const pool = pools.get(id);
    const value = pool && read(entry, pool);
    if (value !== undefined) values.set(id, value);
  }
  return values;
}

export function parseRate(field: Field): string | undefined {
  const rate = field.decimal("0.10");
  if (rate === undefined || decimal(rate).digits > 0n) return rate;
  return field.expected("a rate above 0, or leave the pool out");
}

export function isUnlimited(plan: PlanTerms, pool: string): boolean {
  return plan.allowance.get(pool) === null;
}

export function hasAllowance({ allowance }: PlanTerms): boolean {
  return [...allowance.values()].some((units) => units !== 0n);
}

export function inLimitedPools<Value>(plan: PlanTerms, values: ReadonlyMap<string, Value>): Map<string, Value> {
  return new Map([...values].filter(([pool]) => !isUnlimited(plan, pool)));
}

export function unlimitedMistake(pool: string, consequence: string): string {
  return `The pool ${quoted(pool)} is unlimited on this plan, so ${consequence}. Remove this, or give the pool an allowance.`;
}

export function rollingMistake(deed: string): string {
  return `A rolling-30d plan has no cycle end at which to ${deed}. Remove this, or use cycle: monthly.`;
}

export function creditsField(units: Units | null | undefined, { decimals }: Pool): string | undefined {
  return units === undefined ? undefined : units === null ? "unlimited" : unitsToText(units, decimals);
}

/** "1,000 API credits", "1 report credit". */
export function describeAmount(units: Units, pool: Pool): string {
  const amount = formatCredits(units, pool.decimals);
  return `${amount} ${poolNoun(pool, amount)}`;
}

/** Ends a line of a pricing card. The default pool goes without saying. */
export function poolSuffix({ defaultPool }: Catalog, { id, name }: Pool): string {
  return id === defaultPool.id ? "" : ` (${name})`;
}

/** A lower rate is a gain, and any rate is better than none. */
export function gainInRate(before?: string, after?: string): number {
  return before && after ? compareDecimals(before, after) : Number(!before) - Number(!after);
}

export function describeRise(before: string | undefined, after: string, currency: string): string {
  return `${formatRate(after, currency)} a credit, up from ${formatRate(before ?? "0", currency)}`;
}
