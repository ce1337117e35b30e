import { mayBuy } from "@/lib/catalog/packs";
import type { Catalog, PlanTerms } from "@/lib/catalog/types";
import { compareDecimals } from "@/lib/kit/amounts";
import type { AgreedTopUp } from "../types";
import type { TopUpRule } from "./top-up-blocks";

/** An owner's agreement at the price that these terms would be charged now. Null where they are not sold what it names. */
export function topUpRuleOf(catalog: Catalog, terms: PlanTerms, agreed: AgreedTopUp): TopUpRule | null {
  const pool = catalog.pools.get(agreed.pool);
  const threshold = agreed.thresholdUnits === null ? null : BigInt(agreed.thresholdUnits);
  if (agreed.pack) {
    const pack = catalog.packs.get(agreed.pack.id);
    const isSold = pool && pack?.pool.id === pool.id && mayBuy(terms, pack);
    return isSold ? { pool, rate: null, pack, block: pack.units, threshold } : null;
  }
  const rate = terms.topUpRate.get(agreed.pool);
  return pool && rate ? { pool, rate, block: BigInt(agreed.blockUnits), threshold } : null;
}

/** Whether the rule costs more than was agreed. A pack does if its price has risen, in all or for each credit. */
export function costsMore({ rate, pack }: TopUpRule, agreed: AgreedTopUp): boolean {
  if (!pack || !agreed.pack) return rate !== null && agreed.rate !== null && compareDecimals(rate, agreed.rate) > 0;
  const cents = BigInt(agreed.pack.cents);
  return pack.cents > cents || pack.cents * BigInt(agreed.blockUnits) > cents * pack.units;
}
