import type { Units } from "@/lib/kit/amounts";
import type { Debt, Entry, PoolMeter } from "../types";
import type { WorkingState } from "./working-state";

// Work that is recorded after the fact can run up any number of debts, and the state must not grow with them. So the
// state lists only the oldest. The rest, the backlog, are a total there, and are read from their charges when paid.

const MAX_LISTED_DEBTS = 20;
/** One commit pays at most this many debts of a backlog, so that its statement stays short. */
export const BACKLOG_PAGE = 2000;

export function owedIn({ debts, backlog }: PoolMeter): Units {
  let owed = backlog ? BigInt(backlog.units) : 0n;
  for (const { units } of debts) owed += BigInt(units);
  return owed;
}

export function owes({ debts, backlog }: PoolMeter): boolean {
  return debts.length > 0 || backlog !== undefined;
}

/** `seq` is that of the debt's charge. */
export function addDebt(totals: PoolMeter, debt: Debt, seq: number): void {
  if (!totals.backlog && totals.debts.length < MAX_LISTED_DEBTS) totals.debts = [...totals.debts, debt];
  else changeBacklog(totals, debt.units, totals.backlog?.fromSeq ?? seq);
}

/** Cancels a charge's debt, and returns what the charge still owed. */
export function dropDebt(state: WorkingState, { id, seq, pool, detail }: Entry): Units {
  const totals = state.totals(pool);
  if (totals.backlog && seq >= totals.backlog.fromSeq) {
    changeBacklog(totals, -(detail.debt ?? 0), totals.backlog.fromSeq);
    return BigInt(detail.debt ?? 0);
  }
  const debt = totals.debts.find(({ chargeId }) => chargeId === id);
  totals.debts = totals.debts.filter((each) => each !== debt);
  return BigInt(debt?.units ?? 0);
}

/** Gives each debt while it is first in the list. The caller asks for the next only after paying one in full. */
export function* debtsToPay(state: WorkingState, totals: PoolMeter): Generator<Debt> {
  yield* totals.debts;
  if (!totals.backlog) return;
  for (const { id, seq, keyId, operation, detail } of chargesInBacklog(state, totals.id, totals.backlog.fromSeq)) {
    const debt = { chargeId: id, keyId, operation, units: detail.debt ?? 0 };
    changeBacklog(totals, -debt.units, seq + 1);
    totals.debts = [debt];
    yield debt;
  }
  if (!totals.backlog || totals.backlog.payable) return;
  totals.backlog = { ...totals.backlog, payable: true };
  state.changed = true;
}

function chargesInBacklog(state: WorkingState, poolId: string, fromSeq: number): Entry[] {
  // This same decision may have run up a debt or reversed one, and those entries are not in the history yet.
  const entries = [...state.history.debtEntries(poolId, fromSeq), ...state.entries];
  const reversed = new Set(entries.map(({ reverses }) => reverses?.seq));
  // After a full page of stored charges there may be a gap, so nothing beyond the page is taken.
  return entries
    .filter(({ kind, pool, detail }) => kind === "charge" && pool === poolId && detail.debt)
    .slice(0, BACKLOG_PAGE)
    .filter(({ seq }) => seq >= fromSeq && !reversed.has(seq));
}

function changeBacklog(totals: PoolMeter, by: number, fromSeq: number): void {
  const units = BigInt(totals.backlog?.units ?? 0) + BigInt(by);
  totals.backlog = units > 0n ? { fromSeq, units: `${units}` } : undefined;
}
