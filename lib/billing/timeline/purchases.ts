import { isDeepStrictEqual } from "node:util";
import { poolStays } from "@/lib/catalog/leaving";
import { sellsCredits } from "@/lib/catalog/packs";
import { type StoredPhase, storedPhase } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import type { Payment, PlanPurchase } from "../books/types";

/** A paid plan is given only if it still exists, and the account is open and on the terms it was priced from. */
export function canGivePlan({ standing, catalog }: AccountView, { from, to }: PlanPurchase): boolean {
  const agreed = ({ plan, overrides, price }: StoredPhase): unknown => [plan, overrides, price?.cents, price?.interval];
  const { previous, present } = standing.timeline;
  // A subscription or negotiated terms that run out while a checkout is open are no reason to refund that checkout.
  // Nor is a trial that begins or ends meanwhile.
  const ranOut =
    previous && ["lapse", "cancellation", "expiry", "trial", "trial_end"].includes(present.source) ? [previous] : [];
  const unchanged = [present, ...ranOut].some((phase) => isDeepStrictEqual(agreed(from), agreed(storedPhase(phase))));
  return standing.closedAt === null && catalog.plans.has(to.plan) && unchanged;
}

/** Paid credits are given only if a call could spend them: the account is open, and has a use for the pool. */
export function canGiveCredits({ standing, catalog }: AccountView, pool: string): boolean {
  const { closedAt, terms } = standing;
  const stays = catalog.pools.has(pool) && poolStays(catalog, pool);
  return closedAt === null && stays && (terms.apiAccess || sellsCredits(catalog, terms, pool));
}

/** An admin may sell credits before giving the plan that spends them, so only closing and their end date stop them. */
export function canGivePrepaid({ standing, catalog, now }: AccountView, { pool, creditsExpireAt }: Payment): boolean {
  return standing.closedAt === null && catalog.pools.has(pool ?? "") && now < (creditsExpireAt?.getTime() ?? Infinity);
}
