// Packs and sign-up credits in customers' words.
import { formatMoney } from "@/lib/kit/format";
import { describeLasting } from "../expiry";
import { mayBuy } from "../packs";
import { describeAmount } from "../terms/per-pool";
import type { Catalog, Pack, PlanTerms } from "../types";
import { listed } from "../words";

/** "2,500 API credits". Null where the catalog has no sign-up credits. */
export function describeSignupAmount({ signupCredits, pools }: Catalog): string | null {
  const amounts = [...pools.values()].flatMap((pool) => {
    const units = signupCredits?.credits.get(pool.id);
    return units ? describeAmount(units, pool) : [];
  });
  return amounts.length > 0 ? listed(amounts, "and") : null;
}

export function describeSignupCredits(catalog: Catalog): string | null {
  const plan = catalog.plans.get(catalog.signupPlan);
  if (!catalog.signupCredits || !plan) return null;
  const lasting = describeLasting(catalog.signupCredits.expire, [plan]);
  return `A new account gets ${describeSignupAmount(catalog)} for free, once for each email address. They ${lasting}.`;
}

/** "50,000 API credits for $50". */
export function describePackPrice({ units, pool, cents }: Pack, currency: string): string {
  return `${describeAmount(units, pool)} for ${formatMoney(cents, currency, { trim: true })}`;
}

/** How long a pack's credits last and, unless any plan may buy it, which plans may. */
export function describePackTerms(catalog: Catalog, pack: Pack): string[] {
  const buyers = buyersOf(catalog, pack);
  const names = buyers.map(({ name }) => name);
  return [
    `Credits ${describeLasting(pack.expire, buyers)}`,
    ...(pack.plans ? [`Only on ${listed(names, "and")}`] : []),
  ];
}

/** All that there is to say of a pack, in sentences. */
export function describePack(catalog: Catalog, pack: Pack): string {
  return `${[describePackPrice(pack, catalog.currency), ...describePackTerms(catalog, pack)].join(". ")}.`;
}

/** The packs that someone new could come to buy. */
export function publicPacks(catalog: Catalog): Pack[] {
  return [...catalog.packs.values()].filter((pack) => buyersOf(catalog, pack).length > 0);
}

function buyersOf({ plans }: Catalog, pack: Pack): PlanTerms[] {
  return [...plans.values()].filter((plan) => mayBuy(plan, pack));
}
