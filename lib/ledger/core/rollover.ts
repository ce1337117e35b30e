import { maxOf, minOf, type Units } from "@/lib/kit/amounts";
import { allowanceOf } from "./balance";
import { addGrant } from "./grants";
import type { Draft } from "./working-state";

interface Carry {
  poolId: string;
  max: Units;
  unused: Units;
}

/** Asked as a cycle ends, before its totals are cleared. */
export function unusedCredits(draft: Draft): Carry[] {
  return [...draft.standing.terms.rollover].flatMap(([poolId, max]) => {
    const allowance = allowanceOf(draft.standing, poolId);
    if (allowance === null || !draft.context.catalog.pools.has(poolId)) return [];
    return { poolId, max, unused: maxOf(0n, allowance - draft.totals(poolId).drawn) };
  });
}

/**
 * What was carried into the ended cycle and what it left unused become one grant that lasts the new cycle. So carried
 * credits are spent before bought ones, and end by themselves on a plan without rollover.
 */
export function carryOver(draft: Draft, { poolId, max, unused }: Carry): void {
  const earlier = draft.grants.filter(
    (grant) => grant.kind === "rollover" && grant.pool === poolId && (grant.expiresAt ?? 0) >= draft.now,
  );
  const credits = minOf(
    max,
    earlier.reduce((sum, grant) => sum + grant.unspent, unused),
  );
  if (credits === 0n) return;
  for (const grant of earlier) draft.putGrant({ ...grant, unspent: 0n });
  const reason = "Carried over from the last cycle";
  const replaced = earlier.map((grant) => ({ id: grant.id, units: Number(-grant.unspent) }));
  addGrant(
    draft,
    { kind: "rollover", pool: poolId, units: credits, reason, expiresAt: draft.meter.cycleEnd },
    replaced,
  );
}
