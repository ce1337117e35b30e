// The catalog's `packs`: how they are read and judged, and which plans may buy them.

import { parseExpiry } from "./expiry";
import { type Field, namedEntries } from "./field";
import { packStays } from "./leaving";
import { whyUnpayable } from "./payable";
import { isUnlimited, parsePerPool } from "./terms/per-pool";
import type { Catalog, Pack, PlanTerms } from "./types";
import { quoted } from "./words";

const MAX_PACKS = 50;

export function parsePacks(
  field: Field,
  context: Pick<Catalog, "pools" | "currency">,
  planIds: readonly string[],
): Map<string, Pack> {
  const example = `{ ${[...context.pools.keys()][0]}: 50000 }`;
  const entries = namedEntries(field, "a pack", `{ starter: { credits: ${example}, price: "50.00" } }`);
  if (entries.length > MAX_PACKS) field.forbid(`There are more than ${MAX_PACKS} packs. Keep those that are on sale.`);
  const packs = new Map<string, Pack>();
  for (const [id, entry] of entries) {
    const credits = entry.allow(["name", "credits", "price", "expire", "plans"]).need("credits", example);
    if (credits.value instanceof Map && credits.value.size !== 1) {
      credits.refuse(`A pack has the credits of one pool, such as ${example}. Make a pack for each pool.`);
    }
    const [amount] = parsePerPool(credits, context, "50000", (each, pool) => {
      const units = each.credits(pool, 1n);
      return units === undefined ? undefined : { pool, units };
    }).values();
    const cents = entry.need("price", '"50.00"').cents(context.currency);
    const [name, expire] = [entry.get("name").text(100) ?? id, parseExpiry(entry.get("expire"))];
    const plans = parseBuyers(entry.get("plans"), planIds);
    if (amount && cents !== undefined) packs.set(id, { id, name, ...amount, cents, expire, plans });
  }
  return packs;
}

function parseBuyers(field: Field, planIds: readonly string[]): string[] | null {
  if (!field.given) return null;
  if (field.items().length === 0)
    field.forbid("The list is empty, so nobody could buy this pack. Name a plan, or remove plans.");
  return field.items().flatMap((item) => item.choice(planIds, "plan") ?? []);
}

export function checkPacks({ packs, plans, currency }: Catalog, written: Field): void {
  const named = new Map<string, Pack>();
  for (const pack of packs.values()) {
    const field = written.get(pack.id);
    const unpayable = whyUnpayable("This price", pack.cents, currency);
    if (unpayable) field.get("price").forbid(unpayable);
    const twin = named.get(pack.name.trim().toLowerCase());
    if (twin) {
      const cause = `The pack ${quoted(twin.id)} is called ${quoted(twin.name)} too`;
      field.get("name").forbid(`${cause}, so customers could not tell them apart. Choose another name.`);
    }
    named.set(pack.name.trim().toLowerCase(), pack);
    for (const item of field.get("plans").items()) {
      const plan = plans.get(item.written ?? "");
      if (!plan || !isUnlimited(plan, pack.pool.id)) continue;
      const cause = `The pool ${quoted(pack.pool.id)} is unlimited on the plan ${quoted(plan.id)}`;
      item.forbid(`${cause}, so nobody on it needs this pack. Remove that plan from the list.`);
    }
  }
}

export function mayBuy(plan: PlanTerms, { plans, pool }: Pack): boolean {
  return plans?.includes(plan.id) !== false && !isUnlimited(plan, pool.id);
}

/** The packs that an account on these terms may buy, in all pools or in one. */
export function packsFor(catalog: Catalog, plan: PlanTerms, poolId?: string): Pack[] {
  const onSale = [...catalog.packs.values()].filter((pack) => packStays(catalog, pack));
  return onSale.filter((pack) => pack.pool.id === (poolId ?? pack.pool.id) && mayBuy(plan, pack));
}

/** Whether an account on these terms can buy a pool's credits, in blocks or in packs. */
export function sellsCredits(catalog: Catalog, plan: PlanTerms, poolId: string): boolean {
  return plan.topUpRate.has(poolId) || packsFor(catalog, plan, poolId).length > 0;
}
