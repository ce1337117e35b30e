import type { PriceRule } from "./types";

const known = new WeakMap<PriceRule, readonly string[]>();

/** The inputs and outputs that a price reads, in its formulas, its rate card and its tables. */
export function namesIn(price: PriceRule): readonly string[] {
  let names = known.get(price);
  if (!names) {
    const { base, variable, atMost, rates, multiplier } = price;
    names = [
      ...[base, variable, atMost].flatMap((formula) => formula?.names ?? []),
      ...(rates?.columns ?? []),
      ...[multiplier, rates?.rows].flatMap((part) => (part && "by" in part ? part.by : [])),
    ];
    known.set(price, names);
  }
  return names;
}

/** Whether `base` or `variable` reads it. Only such an output can lower a price, as a rate is never below 0. */
export function isInSum({ base, variable }: PriceRule, name: string): boolean {
  return base.names.includes(name) || variable.names.includes(name);
}
