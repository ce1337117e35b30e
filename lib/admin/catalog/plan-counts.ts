import { fieldsOf, fingerprintOf } from "@/lib/catalog/terms/term-fields";
import type { Catalog } from "@/lib/catalog/types";
import type { Runtime } from "@/lib/runtime";

/** A plan's open accounts. */
export interface PlanCount {
  accounts: number;
  /** Those on other terms than the live ones, with no move to come. */
  onOtherTerms: number;
  /** Those with a move to come, whatever it leads to. */
  moving: number;
}

/** The accounts on `plan` that are to take the terms which `to` has in `version`. */
export interface PendingMove {
  plan: string;
  to: string;
  version: number;
}

export interface CountedMove extends PendingMove {
  accounts: number;
  firstAt: Date;
  /** False once the live catalog gives `to` other terms. */
  live: boolean;
}

/** A fingerprint of the plan, which is equal in two versions that give it the same terms. */
export function termsIn(catalog: Catalog, plan: string): string | undefined {
  const terms = catalog.plans.get(plan);
  // Stripe prices are only for adopting subscribers, and a trial only for newcomers, so they are no account's terms.
  return terms && fingerprintOf({ ...fieldsOf({ ...terms, trial: null }, catalog), stripe_prices: "" });
}

export async function isLiveIn({ catalogs }: Runtime, plan: string, version: number): Promise<boolean> {
  const { plans } = await catalogs.plansAt(version);
  return termsIn({ ...catalogs.current, plans }, plan) === termsIn(catalogs.current, plan);
}

export async function countAccountsByPlan(runtime: Runtime): Promise<Map<string, PlanCount>> {
  const rows = await runtime.prisma.$queryRaw<
    { plan: string; version: number; moves: boolean; trial: boolean; accounts: number }[]
  >`
    SELECT plan, plan_version AS version, timeline->'coming' @> '[{"source": "move"}]' AS moves,
      timeline->'coming' @> '[{"source": "trial_end"}]' AS trial, count(*)::int AS accounts
    FROM accounts WHERE closed_at IS NULL GROUP BY 1, 2, 3, 4`;
  const counts = new Map<string, PlanCount>();
  for (const { plan, version, moves, trial, accounts } of rows) {
    const count = counts.get(plan) ?? { accounts: 0, onOtherTerms: 0, moving: 0 };
    count.accounts += accounts;
    if (moves) count.moving += accounts;
    // A trial ends before a move could begin, so there is nothing to offer for it.
    else if (!trial && !(await isLiveIn(runtime, plan, version))) count.onOtherTerms += accounts;
    counts.set(plan, count);
  }
  return counts;
}

export async function listPendingMoves(runtime: Runtime): Promise<CountedMove[]> {
  const rows = await runtime.prisma.$queryRaw<(PendingMove & { accounts: number; first: bigint })[]>`
    SELECT plan, phase->>'plan' AS "to", (phase->>'version')::int AS version, count(*)::int AS accounts,
      min((phase->>'from')::bigint) AS first
    FROM accounts, jsonb_array_elements(timeline->'coming') phase
    WHERE closed_at IS NULL AND phase->>'source' = 'move' GROUP BY 1, 2, 3 ORDER BY 1, 2, 3`;
  const moves: CountedMove[] = [];
  for (const { first, ...move } of rows) {
    moves.push({ ...move, firstAt: new Date(Number(first)), live: await isLiveIn(runtime, move.to, move.version) });
  }
  return moves;
}

/** The moves that were ordered after `version`, to another plan or to terms that a roll-back to it would undo. */
export async function movesUndoneBy<Each extends PendingMove>(
  { catalogs }: Runtime,
  version: number,
  moves: readonly Each[],
): Promise<Each[]> {
  const undone: Each[] = [];
  for (const move of moves.filter((each) => each.version > version)) {
    const [then, ordered] = [await catalogs.at(version), await catalogs.at(move.version)];
    if (move.to !== move.plan || termsIn(then, move.to) !== termsIn(ordered, move.to)) undone.push(move);
  }
  return undone;
}
