import { pow10 } from "@/lib/kit/amounts";
import type { Command, CommandType, ResultOf } from "./commands";
import { decide } from "./core/decide";
import type { Context, History } from "./core/decision";
import { applyDecision, type MutableState, openState } from "./core/state";
import type { AccountView } from "./types";

const NO_HISTORY: History = {
  draws: () => ({ sums: [], firstDrawAt: null, firstDrawnAt: [] }),
  duplicates: () => [],
  debtPayments: () => [],
  debtEntries: () => [],
  ending: () => null,
  entry: () => null,
  grant: () => null,
};

export type Run = <Type extends CommandType>(command: Command<Type> & { type: Type }) => ResultOf<Type>;

/** Runs commands by the ledger's own rules on an account that is never stored. A refusal is thrown. */
export function runInMemory(state: MutableState, context: Context): Run {
  return <Type extends CommandType>(command: Command<Type> & { type: Type }): ResultOf<Type> => {
    const decision = decide<Type>(state, command, context, NO_HISTORY);
    applyDecision(state, decision);
    if (!decision.outcome.ok) throw decision.outcome.error;
    return decision.outcome.result;
  };
}

/** An account that exists only in memory: on the sign-up plan, with these credits of the first pool allowed and used. */
export function sampleAccount(context: Context, { allowance, used }: { allowance: number; used: number }): AccountView {
  const { defaultPool: pool, signupPlan: plan } = context.catalog;
  const overrides = { allowance: { [pool.id]: allowance } };
  const state = openState({ id: "acc_sample", externalId: null, plan, overrides, createdAt: context.now }, context);
  const run = runInMemory(state, context);
  run({ type: "open_usage", pool: pool.id, units: BigInt(used) * pow10(pool.decimals) });
  return run({ type: "read" });
}
