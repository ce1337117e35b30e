import type { Catalog, PlanTerms } from "./types";

/** A plan's terms in `version` or, if the plan had been removed by then, in the last version that had it. */
export async function findPlan(
  catalogAt: (version: number) => Promise<Catalog>,
  id: string,
  version: number,
): Promise<{ version: number; base: PlanTerms } | null> {
  for (let earlier = version; earlier > 0; earlier--) {
    const base = (await catalogAt(earlier)).plans.get(id);
    if (base) return { version: earlier, base };
  }
  return null;
}
