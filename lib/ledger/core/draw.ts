import type { Pool } from "@/lib/catalog/types";
import { maxOf, minOf, type Units } from "@/lib/kit/amounts";
import { invalidRequest } from "@/lib/kit/errors";
import type { Instant } from "@/lib/kit/time";
import type { Entry, EntryDetail, Grant } from "../types";
import { balanceOf, isLive, overageRoom } from "./balance";
import { drawSlot } from "./cycles";
import { alertLowCredits } from "./low-credits";
import { addUnbilled } from "./overage";
import { recordDraw } from "./window";
import type { WorkingState } from "./working-state";

/** Totals are stored as 64-bit integers. */
const MAX_WINDOW_UNITS = 2n ** 62n;

export type Drawn = Pick<Entry, "fromAllowance" | "fromGrants" | "fromOverage"> &
  Pick<EntryDetail, "grants" | "overageRate">;

/** The part of a charge that was held, which may still draw on grants that have ended since. */
export interface HeldPart {
  units: Units;
  since: Instant;
  overageUpTo: Units;
}

/**
 * Takes `units` from the allowance, then from grants, then from overage. Any rest overdraws the allowance, which
 * happens when a hold outlives its plan or the catalog is not enforced.
 */
export function draw(
  state: WorkingState,
  pool: Pool,
  keyId: string | null,
  units: Units,
  held: HeldPart | null,
): Drawn {
  if (units === 0n) return { fromAllowance: 0n, fromGrants: 0n, fromOverage: 0n };
  const balance = balanceOf(state, pool);
  if (balance.used + units > MAX_WINDOW_UNITS)
    throw invalidRequest("credits", "This cycle's total cannot grow further.");
  let rest = balance.allowance === null ? 0n : maxOf(0n, units - maxOf(0n, balance.allowance - balance.drawn));

  let grants: { id: string; units: number }[] | undefined;
  let fromGrants = 0n;
  let collectable = held?.units ?? 0n;
  for (const grant of state.grants) {
    if (rest === 0n) break;
    const live = isLive(grant, state.now);
    if (grant.pool !== pool.id || !(live || (held && wasLive(grant, held.since)))) continue;
    const taken = minOf(live ? rest : minOf(rest, collectable), grant.unspent);
    if (taken === 0n) continue;
    state.putGrant({ ...grant, unspent: grant.unspent - taken });
    grants = [...(grants ?? []), { id: grant.id, units: Number(-taken) }];
    if (!live) collectable -= taken;
    fromGrants += taken;
    rest -= taken;
  }

  const promised = held && balance.overage ? minOf(held.units, held.overageUpTo - balance.overage.used) : 0n;
  const fromOverage = state.context.catalog.enforce ? minOf(rest, maxOf(overageRoom(balance), promised)) : 0n;
  const overageRate = fromOverage > 0n ? balance.overage?.rate : undefined;
  if (overageRate) addUnbilled(state, pool.id, overageRate, fromOverage);

  const fromAllowance = units - fromGrants - fromOverage;
  const { era, cycleStart } = state.meter;
  const at = drawSlot(state.now, cycleStart);
  recordDraw(state, {
    era,
    at,
    pool: pool.id,
    keyId,
    allowance: fromAllowance,
    granted: fromGrants,
    overage: fromOverage,
  });
  if (fromGrants > 0n) alertLowCredits(state, pool);
  return { fromAllowance, fromGrants, fromOverage, grants, overageRate };
}

function wasLive({ expiresAt, frozenAt }: Grant, time: Instant): boolean {
  return (expiresAt === null || time < expiresAt) && (frozenAt === null || time <= frozenAt);
}
