import { type Units, unitsToText } from "@/lib/kit/amounts";
import type { Catalog, PlanTerms } from "./types";

// Looks up pools, plans and operations by the ids in stored rows, which the live catalog may have dropped since.

/** A pool that has entries keeps its decimals in every later catalog. */
export function decimalsOf({ pools }: Catalog, poolId: string): number {
  return pools.get(poolId)?.decimals ?? 0;
}

/** Plain decimal text, such as "1250.5". */
export function creditsText(catalog: Catalog, poolId: string, units: Units): string {
  return unitsToText(units, decimalsOf(catalog, poolId));
}

export function poolName({ pools }: Catalog, poolId: string): string {
  return pools.get(poolId)?.name ?? poolId;
}

export function operationName({ operations }: Catalog, operationId: string): string {
  return operations.get(operationId)?.name ?? operationId;
}

/** A plan's terms in `version` or, if the plan had been removed by then, in the last version that had it. */
export async function findPlan(
  catalogAt: (version: number) => Promise<Pick<Catalog, "plans">>,
  id: string,
  version: number,
): Promise<{ version: number; base: PlanTerms } | null> {
  for (let earlier = version; earlier > 0; earlier--) {
    const base = (await catalogAt(earlier)).plans.get(id);
    if (base) return { version: earlier, base };
  }
  return null;
}
