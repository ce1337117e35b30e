import type { Units } from "@/lib/kit/amounts";
import { OVERAGE_DUE, type OverageLine } from "../events";
import type { Meter } from "../types";
import type { WorkingState } from "./working-state";

/** Adds to the overage that is still to be invoiced. A reversal passes a negative amount. */
export function addUnbilled(state: WorkingState, poolId: string, rate: string, units: Units): void {
  const totals = state.totals(poolId);
  const sum = BigInt(totals.unbilled.find((line) => line.rate === rate)?.units ?? 0) + units;
  const others = totals.unbilled.filter((line) => line.rate !== rate);
  totals.unbilled = sum > 0n ? [...others, { rate, units: Number(sum) }] : others;
}

export function unbilledLines({ pools }: Meter): OverageLine[] {
  return pools.flatMap((pool) => pool.unbilled.map((line) => ({ pool: pool.id, ...line })));
}

/** Passes the overage drawn so far to billing, once, as one invoice for all pools. */
export function handOverOverage(state: WorkingState): void {
  const { meter } = state;
  const lines = unbilledLines(meter);
  if (lines.length === 0) return;
  for (const pool of meter.pools) pool.unbilled = [];
  const covered = { afterSeq: meter.billedSeq, throughSeq: meter.seq };
  meter.billedSeq = meter.seq;
  const id = state.context.newId("ovg");
  state.enqueue(OVERAGE_DUE, {
    accountId: state.before.id,
    id,
    from: meter.cycleStart,
    to: state.now,
    ...covered,
    lines,
  });
}
