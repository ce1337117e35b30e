import { compareDecimals } from "@/lib/kit/amounts";
import type { Catalog, PlanTerms, RateLimits } from "../types";

/** One term that differs between two plans, named as in the catalog. `of` is its pool, input or operation. */
export interface TermDifference {
  term: string;
  of?: string;
  better: boolean;
}

/** Null and undefined are "no limit". */
type Limit = number | bigint | null | undefined;

const WINDOWS = ["second", "minute", "day"] as const;

/** What a customer gains and loses by going from `before` to `after`. Prices of the plans themselves are left out. */
export function compareTerms(catalog: Catalog, before: PlanTerms, after: PlanTerms): TermDifference[] {
  const differences: TermDifference[] = [];
  const compare = (term: string, of: string | undefined, read: (terms: PlanTerms) => Limit): void => {
    const [from, to] = [read(before) ?? Infinity, read(after) ?? Infinity];
    if (to > from || to < from) differences.push({ term, of, better: to > from });
  };
  const compareWindows = (
    term: string,
    of: string | undefined,
    read: (terms: PlanTerms) => RateLimits<Limit>,
  ): void => {
    for (const window of WINDOWS) compare(`${term}.${window}`, of, (terms) => read(terms)[window]);
  };
  const compareRates = (term: string, of: string, read: (terms: PlanTerms) => string | undefined): void => {
    const [from, to] = [read(before), read(after)];
    const order = from && to ? compareDecimals(from, to) : Number(!from) - Number(!to);
    if (order !== 0) differences.push({ term, of, better: order > 0 });
  };

  compare("api_access", undefined, (terms) => Number(terms.apiAccess));
  for (const pool of catalog.pools.keys()) {
    compare("allowance", pool, ({ allowance }) => (allowance.has(pool) ? allowance.get(pool) : 0));
    // An unlimited pool sells nothing more, which is no loss.
    if (after.allowance.get(pool) !== null) {
      compareRates("top_up_rate", pool, (terms) => terms.topUpRate.get(pool));
      compareRates("overage.rate", pool, (terms) => terms.overage.get(pool)?.rate);
      compare("overage.max", pool, (terms) => terms.overage.get(pool)?.max ?? 0);
      compare("rollover", pool, (terms) => terms.rollover.get(pool) ?? 0);
    }
    compareWindows("credit_rate_limits", pool, (terms) => terms.creditRateLimits.get(pool) ?? {});
  }
  // The limits of a plan with no API access say nothing.
  if (!before.apiAccess || !after.apiAccess) return differences;
  compareWindows("rate_limits", undefined, (terms) => terms.rateLimits);
  compare("concurrency", undefined, (terms) => terms.concurrency);
  for (const input of new Set([...before.inputCaps.keys(), ...after.inputCaps.keys()])) {
    compare("input_caps", input, (terms) => terms.inputCaps.get(input));
  }
  for (const { id, plans } of catalog.operations.values()) {
    if (plans) compare("operations", id, (terms) => Number(plans.includes(terms.id)));
  }
  return differences;
}
