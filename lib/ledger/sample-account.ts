import { pow10 } from "@/lib/kit/amounts";
import type { Command, CommandType, ResultOf } from "./commands";
import { decide } from "./core/decide";
import type { Context, History } from "./core/decision";
import { applyDecision, openState } from "./core/state";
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

/** An account that exists only in memory: on the sign-up plan, with these credits of the first pool allowed and used. */
export function sampleAccount(context: Context, { allowance, used }: { allowance: number; used: number }): AccountView {
  const { defaultPool: pool, signupPlan: plan } = context.catalog;
  const overrides = { allowance: { [pool.id]: allowance } };
  const state = openState({ id: "acc_sample", externalId: null, plan, overrides, createdAt: context.now }, context);
  function run<Type extends CommandType>(command: Command<Type>): ResultOf<Type> {
    const decision = decide(state, command, context, NO_HISTORY);
    if (!decision.outcome.ok) throw decision.outcome.error;
    applyDecision(state, decision);
    return decision.outcome.result;
  }
  run<"open_usage">({ type: "open_usage", pool: pool.id, units: BigInt(used) * pow10(pool.decimals) });
  return run<"read">({ type: "read" });
}
