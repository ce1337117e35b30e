import type { PriceRule, Table } from "./types";

export function tablesOf({ multiplier, rates }: PriceRule): Table<unknown>[] {
  return [multiplier, rates?.rows].flatMap((part) => (part && "by" in part ? [part] : []));
}

/** The inputs and outputs that a price reads, in its formulas, its rate card and its tables. */
export function namesIn(price: PriceRule): string[] {
  return [
    ...[price.base, price.variable, price.atMost].flatMap((formula) => formula?.names ?? []),
    ...(price.rates?.columns ?? []),
    ...tablesOf(price).map(({ by }) => by),
  ];
}

/** Whether `base` or `variable` reads it. Only such an output can lower a price, as a rate is never below 0. */
export function isInSum({ base, variable }: PriceRule, name: string): boolean {
  return base.names.includes(name) || variable.names.includes(name);
}
