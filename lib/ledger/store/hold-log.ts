import { listParameter, queryJson, SEPARATOR, type Sql, type Statement } from "@/lib/kit/sql";
import type { Hold } from "../types";
import type { Row } from "./commit-parts";

// When two processes share an account, each reloads it after the other's commits. An account with many open holds
// therefore logs which of them changed, so that a reload costs what is new. Other accounts write no log.

const MANY_HOLDS = 200;
/** The log is a ring of this many rows for each account, so it needs no pruning. */
const SLOTS = 1000;

/** An account's open holds as a process last knew them. */
export interface KnownHolds {
  state: { id: string; holds: Map<string, Hold> };
  /** How often a hold of the account had changed by then. */
  holdChanges: number;
  /** The holds that were changed in memory, by a commit which did not apply. */
  unstoredHolds?: readonly string[];
}

export function hasManyHolds({ state }: KnownHolds): boolean {
  return state.holds.size >= MANY_HOLDS;
}

export function holdLogRows(change: { snapshot: KnownHolds; holds(): Iterable<{ hold: Hold }> }): Row<"holdLog">[] {
  if (!hasManyHolds(change.snapshot)) return [];
  const rows = [...change.holds()].map(({ hold }, index) => {
    const number = change.snapshot.holdChanges + index + 1;
    return { slot: number % SLOTS, number, holdId: hold.id };
  });
  return rows.slice(-SLOTS);
}

/** SQL for the JSON of an account's open holds, which `parseHolds` reads. */
export function openHoldsOf(accountId: string): string {
  return `(SELECT json_agg(detail) FROM holds WHERE account_id = ${accountId} AND ended_at IS NULL)`;
}

export function parseHolds(details: readonly string[] | null): Map<string, Hold> {
  return new Map(details?.map((detail) => JSON.parse(detail) as Hold).map((hold) => [hold.id, hold]));
}

const ALL: Statement = { name: "load-holds", text: `SELECT ${openHoldsOf("$1")}::text` };
// The id is null for a change that the log lacks, and the detail is null for a hold that has ended.
const CHANGED: Statement = {
  name: "load-changed-holds",
  text: `SELECT json_agg(json_build_array(changed.id,
      (SELECT detail FROM holds WHERE account_id = $1 AND id = changed.id AND ended_at IS NULL)))::text
    FROM (SELECT (SELECT hold_id FROM hold_log WHERE account_id = $1 AND slot = (n % ${SLOTS})::int AND number = n)
        FROM generate_series($2::text::bigint + 1, $3::text::bigint) n
      UNION ALL SELECT unnest(${listParameter(4)})) changed (id)`,
};

/** The account's open holds after `holdChanges` changes. `known` is brought up to date in place if the log reaches. */
export async function catchUpHolds(sql: Sql, known: KnownHolds, holdChanges: number): Promise<Map<string, Hold>> {
  const { state, unstoredHolds = [] } = known;
  const missed = holdChanges - known.holdChanges;
  if (missed === 0 && unstoredHolds.length === 0) return state.holds;
  const values = [state.id, known.holdChanges, holdChanges, unstoredHolds.join(SEPARATOR)].map(String);
  const changed =
    missed >= 0 && missed <= SLOTS && (await queryJson<[string | null, string | null][]>(sql, CHANGED, values));
  if (!changed || changed.some(([id]) => id === null)) return parseHolds(await queryJson(sql, ALL, [state.id]));
  for (const [id, detail] of changed as [string, string | null][]) {
    if (detail === null) state.holds.delete(id);
    else state.holds.set(id, JSON.parse(detail) as Hold);
  }
  return state.holds;
}
