import { isDeepStrictEqual } from "node:util";
import { type StoredPhase, storedPhase } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import type { PlanPurchase } from "../books/types";

/** False once the account is closed or has left the terms that the purchase was priced from, or its plan is gone. */
export function canGivePlan({ standing, catalog }: AccountView, { from, to }: PlanPurchase): boolean {
  const agreed = ({ plan, overrides, price }: StoredPhase): unknown => [plan, overrides, price?.cents, price?.interval];
  const unchanged = isDeepStrictEqual(agreed(from), agreed(storedPhase(standing.timeline.present)));
  return standing.closedAt === null && catalog.plans.has(to.plan) && unchanged;
}

/** False where no call could spend the credits: the account is closed, or has no API access and no use for the pool. */
export function canGiveCredits({ standing, catalog }: AccountView, pool: string): boolean {
  const { closedAt, terms } = standing;
  return closedAt === null && catalog.pools.has(pool) && (terms.apiAccess || terms.topUpRate.has(pool));
}
