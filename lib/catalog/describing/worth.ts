import { decimal, pow10, type Units, unitsToText } from "@/lib/kit/amounts";
import { currencyDecimals } from "@/lib/kit/money";
import { packsFor } from "../packs";
import type { Catalog, PlanTerms, Pool } from "../types";

/** A credit is often worth less than a cent, so its worth keeps more decimals than a payment has. */
const EXTRA_DECIMALS = 4;

/**
 * What `units` are worth on a plan, as a decimal in major units: at the rate for more credits or, where the plan sells
 * none, as their share of its cheapest pack or else of its price. Only the first pool has a share of the price. Null where nothing gives them a price.
 */
export function worthOf(catalog: Catalog, plan: PlanTerms, pool: Pool, units: Units): string | null {
  const decimals = currencyDecimals(plan.currency) + EXTRA_DECIMALS;
  const rounded = (dividend: bigint, divisor: bigint): string =>
    unitsToText((2n * dividend * pow10(decimals) + divisor) / (2n * divisor), decimals);
  const rate = plan.topUpRate.get(pool.id) ?? plan.overage.get(pool.id)?.rate;
  if (rate !== undefined) {
    const { digits, scale } = decimal(rate);
    return rounded(units * digits, pow10(scale + pool.decimals));
  }
  const [pack] = packsFor(catalog, plan, pool.id).sort((a, b) => Number(a.cents - b.cents));
  if (pack) return rounded(units * pack.cents, pack.units * pow10(currencyDecimals(plan.currency)));
  const allowance = plan.allowance.get(pool.id);
  if (!plan.priceCents || !allowance || pool.id !== catalog.defaultPool.id) return null;
  return rounded(units * plan.priceCents, allowance * pow10(currencyDecimals(plan.currency)));
}
