import type { Pool } from "@/lib/catalog/types";
import { minOf, type Units } from "@/lib/kit/amounts";
import { FareboxError } from "@/lib/kit/errors";
import type { InputOf } from "../commands";
import type { Entry, PoolMeter } from "../types";
import { balanceOf, netCredits, overageRoom } from "./balance";
import { draw } from "./draw";
import type { Draft } from "./working-state";

export function hasDebts({ meter }: Draft): boolean {
  return meter.pools.some(({ debts }) => debts.length > 0);
}

/** Pays debts, oldest first, from whatever would pay for a call. A payment counts against the key that ran up the debt. */
export function payDebts(draft: Draft): void {
  for (const totals of draft.meter.pools) {
    const pool = totals.debts.length > 0 && draft.context.catalog.pools.get(totals.id);
    if (pool) payInPool(draft, pool, totals);
  }
}

function payInPool(draft: Draft, pool: Pool, totals: PoolMeter): void {
  const balance = balanceOf(draft, pool);
  const overage = draft.context.catalog.enforce ? overageRoom(balance) : 0n;
  let room = balance.owed + (netCredits(balance) ?? 0n) + overage;
  for (const debt of totals.debts) {
    if (room <= 0n) return;
    const { chargeId, keyId, operation } = debt;
    const units = minOf(room, BigInt(debt.units));
    const { grants, overageRate, ...sources } = draw(draft, pool, keyId, units, null);
    const rest = debt.units - Number(units);
    totals.debts = rest > 0 ? totals.debts.with(0, { ...debt, units: rest }) : totals.debts.slice(1);
    room -= units;
    draft.append({
      kind: "debt_payment",
      pool: pool.id,
      credits: units,
      ...sources,
      remaining: balanceOf(draft, pool).remaining,
      operation,
      keyId,
      detail: { grants, overageRate, debt: -Number(units), pays: chargeId },
    });
  }
}

/** Gives what the charge still owed. */
export function dropDebt(draft: Draft, { id, pool }: Entry): Units {
  const totals = draft.totals(pool);
  const debt = totals.debts.find(({ chargeId }) => chargeId === id);
  totals.debts = totals.debts.filter((each) => each !== debt);
  return BigInt(debt?.units ?? 0);
}

export function forgive(draft: Draft, { pool: poolId, reason }: InputOf<"forgive">): Entry {
  const pool = draft.pool(poolId);
  const { owed } = balanceOf(draft, pool);
  if (owed === 0n)
    throw new FareboxError("conflict", `This account owes no ${pool.name}. Its credits may have paid the debt.`);
  draft.totals(poolId).debts = [];
  const { remaining } = balanceOf(draft, pool);
  return draft.append({
    kind: "debt_forgiven",
    pool: poolId,
    credits: 0n,
    remaining,
    detail: { reason, debt: -Number(owed) },
  });
}
