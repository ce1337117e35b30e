import type { Pool } from "@/lib/catalog/types";
import { minOf } from "@/lib/kit/amounts";
import { FareboxError } from "@/lib/kit/errors";
import type { InputOf } from "../commands";
import type { Entry, PoolMeter } from "../types";
import { debtsToPay, owes } from "./backlog";
import { balanceOf, netCredits, overageRoom } from "./balance";
import { draw } from "./draw";
import type { WorkingState } from "./working-state";

export function hasDebts({ meter }: WorkingState): boolean {
  return meter.pools.some(owes);
}

/** Pays debts, oldest first, from whatever would pay for a call. A payment counts against the key that ran up the debt. */
export function payDebts(state: WorkingState): void {
  for (const totals of state.meter.pools) {
    const pool = owes(totals) && state.context.catalog.pools.get(totals.id);
    if (pool) payInPool(state, pool, totals);
  }
}

function payInPool(state: WorkingState, pool: Pool, totals: PoolMeter): void {
  const balance = balanceOf(state, pool);
  const overage = state.context.catalog.enforce ? overageRoom(balance) : 0n;
  let room = balance.owed + (netCredits(balance) ?? 0n) + overage;
  if (room <= 0n) return;
  for (const debt of debtsToPay(state, totals)) {
    const { chargeId, keyId, operation } = debt;
    const units = minOf(room, BigInt(debt.units));
    const { grants, overageRate, ...sources } = draw(state, pool, keyId, units, null);
    const rest = debt.units - Number(units);
    totals.debts = rest > 0 ? totals.debts.with(0, { ...debt, units: rest }) : totals.debts.slice(1);
    room -= units;
    state.append({
      kind: "debt_payment",
      pool: pool.id,
      credits: units,
      ...sources,
      remaining: balanceOf(state, pool).remaining,
      operation,
      keyId,
      detail: { grants, overageRate, debt: -Number(units), pays: chargeId },
    });
    if (room === 0n) return;
  }
}

export function forgive(state: WorkingState, { pool: poolId, reason }: InputOf<"forgive">): Entry {
  const pool = state.pool(poolId);
  const { owed } = balanceOf(state, pool);
  if (owed === 0n)
    throw new FareboxError("conflict", `This account owes no ${pool.name}. Its credits may have paid the debt.`);
  Object.assign(state.totals(poolId), { debts: [], backlog: undefined });
  const { remaining } = balanceOf(state, pool);
  return state.append({
    kind: "debt_forgiven",
    pool: poolId,
    credits: 0n,
    remaining,
    detail: { reason, debt: -Number(owed) },
  });
}
