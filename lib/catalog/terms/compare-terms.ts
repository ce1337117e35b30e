import type { Catalog, PlanTerms } from "../types";
import { termParts } from ".";

/** One thing that differs between two plans. */
export interface TermDifference {
  /** The term's name in the catalog, or `operations`. */
  term: string;
  better: boolean;
  /** For a change for the worse, what the customer is told. */
  warning: string | null;
}

/** What a customer gains and loses by going from `before` to `after`. Prices of the plans themselves are left out. */
export function compareTerms(catalog: Catalog, before: PlanTerms, after: PlanTerms): TermDifference[] {
  const differences: TermDifference[] = [];
  for (const part of termParts(catalog, [before, after])) {
    const gain = part.gain?.(before, after) ?? 0;
    const warning = gain < 0 && part.loss ? part.loss(before, after) : null;
    if (gain !== 0) differences.push({ term: part.term.key, better: gain > 0, warning });
  }
  if (!before.apiAccess || !after.apiAccess) return differences;
  for (const { name, plans, hidden } of catalog.operations.values()) {
    if (hidden) continue;
    if (!plans || plans.includes(before.id) === plans.includes(after.id)) continue;
    const better = plans.includes(after.id);
    differences.push({ term: "operations", better, warning: better ? null : `${name} can no longer be called.` });
  }
  return differences;
}
