import type { Pool } from "@/lib/catalog/types";
import { decimal, maxOf, pow10, type Units } from "@/lib/kit/amounts";
import { MINUTE_MS } from "@/lib/kit/time";
import type { AccountState, Balance, KeyMeter, KeyTerms } from "../types";
import type { WorkingState } from "./working-state";

// Keys that were rolled from one another are a line, and a budget counts what the whole line has spent. Each live key has
// a meter of its own. A line's revoked keys share one, so that the state does not grow with every roll.

type Keys = Pick<AccountState, "keys" | "endedKeys">;

function meterIdOf({ keys, endedKeys }: Keys, keyId: string): string | undefined {
  if (keys.has(keyId)) return keyId;
  const line = endedKeys.get(keyId);
  return line && endedMeterId(line);
}

function endedMeterId(line: string): string {
  return `ended:${line}`;
}

/** The meter in which a key's spending counts, or null where no budget can depend on it any more. */
export function meterOfKey(state: WorkingState, keyId: string, pool: string): KeyMeter | null {
  const id = meterIdOf(state.before, keyId);
  return id === undefined ? null : state.key(id, pool);
}

/** Brings stored meters up to date with the keys that have been revoked since they were written. */
export function foldEndedKeys(meters: readonly KeyMeter[], account: Keys): KeyMeter[] {
  const shared = new Set([...account.endedKeys.values()].map(endedMeterId));
  const folded = new Map<string, KeyMeter>();
  for (const meter of meters) {
    const id = shared.has(meter.id) ? meter.id : meterIdOf(account, meter.id);
    if (id === undefined) continue;
    const { spent = 0n, held = 0n } = folded.get(`${id} ${meter.pool}`) ?? {};
    folded.set(`${id} ${meter.pool}`, { ...meter, id, spent: spent + meter.spent, held: held + meter.held });
  }
  return [...folded.values()];
}

export function lineTotals(
  meters: readonly KeyMeter[],
  keys: AccountState["keys"],
  line: string,
  pool: string,
): { spent: Units; held: Units } {
  const ended = endedMeterId(line);
  const totals = { spent: 0n, held: 0n };
  for (const meter of meters) {
    if (meter.pool !== pool || (meter.id !== ended && keys.get(meter.id)?.line !== line)) continue;
    totals.spent += meter.spent;
    totals.held += meter.held;
  }
  return totals;
}

/** The live key whose budget binds a call. A call may outlast the key that it was made with, if that key is rolled. */
export function budgetKeyOf(
  { keys, endedKeys }: Keys,
  keyId: string | null | undefined,
): [string, KeyTerms] | undefined {
  if (!keyId) return undefined;
  const own = keys.get(keyId);
  return own ? [keyId, own] : [...keys].find(([, { line }]) => line === endedKeys.get(keyId));
}

export function budgetUnits(budget: string, { decimals }: Pool): Units {
  const { digits, scale } = decimal(budget);
  return (digits * pow10(decimals)) / pow10(scale);
}

/** What is left of the key's budget, or null where it has none. */
export function budgetLeft(state: WorkingState, keyId: string | null | undefined, { pool }: Balance): Units | null {
  const key = budgetKeyOf(state.before, keyId)?.[1];
  if (!key?.budget) return null;
  const { spent, held } = lineTotals(state.meter.keys, state.before.keys, key.line, pool.id);
  return maxOf(0n, budgetUnits(key.budget, pool) - spent - held);
}

/** Notes a use of a key that is otherwise not stored, such as a refused call. That costs one write a minute at most. */
export function touchKey(state: WorkingState, keyId: string, pool: string): void {
  if (state.meter.keys.some(({ id, usedAt }) => id === keyId && state.now - usedAt < MINUTE_MS)) return;
  state.putKey({ ...state.key(keyId, pool), usedAt: state.now });
  state.changed = true;
}
