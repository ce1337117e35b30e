import { maxOf, minOf, type Units } from "@/lib/kit/amounts";
import { allowanceOf } from "./balance";
import { addGrant } from "./grants";
import type { WorkingState } from "./working-state";

interface Carry {
  poolId: string;
  max: Units;
  unused: Units;
}

/** What each pool with rollover left unused. This must run before the ended cycle's totals are cleared. */
export function unusedCredits(state: WorkingState): Carry[] {
  return [...state.standing.terms.rollover].flatMap(([poolId, max]) => {
    const allowance = allowanceOf(state.standing, poolId);
    if (allowance === null || !state.context.catalog.pools.has(poolId)) return [];
    return { poolId, max, unused: maxOf(0n, allowance - state.totals(poolId).drawn) };
  });
}

/**
 * Joins the last rollover and the unused allowance into one grant that expires with the new cycle. The expiry makes
 * carried credits get spent before bought ones, and end by themselves on a plan without rollover.
 */
export function carryOver(state: WorkingState, { poolId, max, unused }: Carry): void {
  const earlier = state.grants.filter(
    (grant) => grant.kind === "rollover" && grant.pool === poolId && (grant.expiresAt ?? 0) >= state.now,
  );
  const left = earlier.reduce((sum, grant) => sum + grant.unspent, unused);
  const credits = minOf(max, left);
  if (credits === 0n) return;
  for (const grant of earlier) state.putGrant({ ...grant, unspent: 0n });
  const reason = "Carried over from the last cycle";
  const replaced = earlier.map((grant) => ({ id: grant.id, units: Number(-grant.unspent) }));
  const expiresAt = state.meter.cycleEnd;
  addGrant(state, { kind: "rollover", pool: poolId, units: credits, reason, expiresAt }, replaced);
}
