// While a scheduled catalog waits, nobody may newly take up a plan, a pool or a pack that it removes. A plan or a pool
// that is in use cannot be removed, so the catalog could otherwise not go live at its time.

import { invalidRequest } from "@/lib/kit/errors";
import { formatDateTime } from "@/lib/kit/format";
import { termParts } from "./terms";
import type { Catalog, Pack, PlanTerms, Pool } from "./types";

/** The pools that `next` removes. A pool whose decimals change counts as removed. */
export function poolsLeaving(live: Catalog, next: Catalog): Pool[] {
  return [...live.pools.values()].filter(({ id, decimals }) => next.pools.get(id)?.decimals !== decimals);
}

/** Whether any term of the plan has a value for the pool. */
export function countsIn(live: Catalog, plan: PlanTerms, pool: Pool): boolean {
  return termParts(live, [plan]).some(({ section, text }) => section === pool && text(plan));
}

/** The name of what the scheduled catalog removes of these terms: their plan, or a pool that they count in. */
export function leavingOf(live: Catalog, terms: PlanTerms): string | undefined {
  const next = live.next?.catalog;
  if (!next) return undefined;
  if (!next.plans.has(terms.id)) return terms.name;
  return poolsLeaving(live, next).find((pool) => countsIn(live, terms, pool))?.name;
}

export function checkTermsStay(live: Catalog, terms: PlanTerms): void {
  refuseLeaving(live, "plan", leavingOf(live, terms));
}

export function poolStays({ pools, next }: Catalog, id: string): boolean {
  return !next || next.catalog.pools.get(id)?.decimals === pools.get(id)?.decimals;
}

export function checkPoolStays(live: Catalog, { id, name }: Pool): void {
  if (!poolStays(live, id)) refuseLeaving(live, "pool", name);
}

export function packStays(live: Catalog, { id, pool }: Pack): boolean {
  return live.next?.catalog.packs.has(id) !== false && poolStays(live, pool.id);
}

export function checkPackStays(live: Catalog, pack: Pack): void {
  if (!packStays(live, pack)) refuseLeaving(live, "pack", pack.name);
}

function refuseLeaving({ next }: Catalog, parameter: "plan" | "pool" | "pack", name: string | undefined): void {
  if (!next || name === undefined) return;
  const when = formatDateTime(next.at, "UTC");
  throw invalidRequest(parameter, `${name} is withdrawn on ${when}, so it cannot be newly taken up. Choose another.`);
}
