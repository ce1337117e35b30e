import type { Units } from "@/lib/kit/amounts";
import { OVERAGE_DUE, type OverageLine } from "../events";
import type { Meter } from "../types";
import type { Draft } from "./working-state";

/** A negative amount takes off what has not been handed over yet. */
export function addUnbilled(draft: Draft, poolId: string, rate: string, units: Units): void {
  const totals = draft.totals(poolId);
  const sum = BigInt(totals.unbilled.find((line) => line.rate === rate)?.units ?? 0) + units;
  const others = totals.unbilled.filter((line) => line.rate !== rate);
  totals.unbilled = sum > 0n ? [...others, { rate, units: Number(sum) }] : others;
}

export function unbilledLines({ pools }: Meter): OverageLine[] {
  return pools.flatMap((pool) => pool.unbilled.map((line) => ({ pool: pool.id, ...line })));
}

/** Passes the overage drawn so far to billing, once, as one invoice for all pools. */
export function handOverOverage(draft: Draft): void {
  const { meter } = draft;
  const lines = unbilledLines(meter);
  if (lines.length === 0) return;
  for (const pool of meter.pools) pool.unbilled = [];
  const covered = { afterSeq: meter.billedSeq, throughSeq: meter.seq };
  meter.billedSeq = meter.seq;
  const id = draft.context.newId("ovg");
  draft.enqueue(OVERAGE_DUE, {
    accountId: draft.state.id,
    id,
    from: meter.cycleStart,
    to: draft.now,
    ...covered,
    lines,
  });
}
