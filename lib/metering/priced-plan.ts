import { LRUCache } from "lru-cache";
import type { Operation } from "@/lib/catalog/types";
import type { Runtime } from "@/lib/runtime";

// A call is priced before the ledger is asked, so its plan is a guess. The ledger sends a wrong guess back.

function lastPlans(runtime: Runtime): LRUCache<string, string> {
  return runtime.shared("last-plans", () => new LRUCache<string, string>({ max: 100_000 }));
}

/** Undefined where the price does not read the plan. */
export function planToPrice(runtime: Runtime, accountId: string, operation?: Operation | null): string | undefined {
  return operation?.byPlan ? (lastPlans(runtime).get(accountId) ?? operation.byPlan[0]) : undefined;
}

export function learnPlan(runtime: Runtime, accountId: string, plan: string): void {
  lastPlans(runtime).set(accountId, plan);
}
