// Thresholds are shares of an allowance, so an account that lives on packs or sign-up credits needs a warning of its own.

import type { Pool } from "@/lib/catalog/types";
import { unitsToText } from "@/lib/kit/amounts";
import { raiseAlert } from "./alerts";
import { balanceOf } from "./balance";
import { topUpRuleOf } from "./top-up-rules";
import type { WorkingState } from "./working-state";

const LOW_PERCENT = 20n;

/** New credits set the next warning at a share of all that the account's grants now have. */
export function watchCredits(state: WorkingState, pool: Pool): void {
  const { packs, signupCredits } = state.context.catalog;
  if (!signupCredits?.credits.has(pool.id) && ![...packs.values()].some((pack) => pack.pool.id === pool.id)) return;
  state.totals(pool.id).lowUnits = Number((balanceOf(state, pool).grants * LOW_PERCENT) / 100n);
}

/** Called after a draw on grants. It alerts once, and waits for as long as auto top-up would buy more. */
export function alertLowCredits(state: WorkingState, pool: Pool): void {
  const totals = state.totals(pool.id);
  if (totals.lowUnits === undefined || state.standing.closedAt !== null) return;
  const { grants } = balanceOf(state, pool);
  if (grants > totals.lowUnits || topsUp(state, pool)) return;
  totals.lowUnits = undefined;
  raiseAlert(state, { kind: "credits_low", pool: pool.id, data: { remaining: unitsToText(grants, pool.decimals) } });
}

function topsUp({ standing: { controls, terms }, context }: WorkingState, pool: Pool): boolean {
  const agreed = controls.autoTopUp?.pools.find((each) => each.pool === pool.id);
  return agreed !== undefined && !controls.autoTopUp?.paused && topUpRuleOf(context.catalog, terms, agreed) !== null;
}
