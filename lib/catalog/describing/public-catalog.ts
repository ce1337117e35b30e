import type { Catalog, Operation } from "../types";

const made = new WeakMap<Catalog, Catalog>();

/** A catalog as visitors may see it: without hidden plans and operations, or what only hidden plans have. */
export function publicCatalog(whole: Catalog): Catalog {
  const known = made.get(whole);
  if (known) return known;
  const plans = new Map([...whole.plans].filter(([, { hidden }]) => !hidden));
  const shown = (ids: Operation["plans"]): string[] | null => ids?.filter((id) => plans.has(id)) ?? null;
  const operations = [...whole.operations].flatMap(([id, operation]): [string, Operation][] => {
    const [allowed, byPlan] = [shown(operation.plans), shown(operation.byPlan)];
    if (operation.hidden || (allowed?.length === 0 && operation.plans?.length !== 0)) return [];
    const same = allowed?.length === operation.plans?.length && byPlan?.length === operation.byPlan?.length;
    return [[id, same ? operation : { ...operation, plans: allowed, byPlan }]];
  });
  const scenarios = whole.scenarios.filter(({ plan }) => !whole.plans.get(plan ?? "")?.hidden);
  const catalog = { ...whole, plans, operations: new Map(operations), scenarios };
  made.set(whole, catalog);
  return catalog;
}
