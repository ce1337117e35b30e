import type { Units } from "@/lib/kit/amounts";
import type { Tx } from "@/lib/kit/database";
import { type Instant, isoTime } from "@/lib/kit/time";
import { type EntryRow, entryFromRow } from "./rows";
import type { Entry } from "./types";

// An opening balance is what an account had used before it moved here. It counts against the allowance like a charge,
// but it was not spent at the time of its entry, so it has no rollup and is read from the entries.

/** SQL that is true where the row of `entries` called `name` reverses an opening balance. */
export function reversesOpening(name: string): string {
  return `(${name}.kind = 'reversal' AND EXISTS (SELECT FROM entries o WHERE o.account_id = ${name}.account_id
    AND o.at = ${name}.reverses_at AND o.seq = ${name}.reverses_seq AND o.kind = 'opening'))`;
}

interface OpeningQuery {
  from: Instant;
  /** Not included. */
  to?: Instant;
  era?: number;
  pool?: string;
}

/** The opening balances that were not reversed, oldest first. */
export async function readOpenings(db: Tx, accountId: string, query: OpeningQuery): Promise<Entry[]> {
  // The first test of `kind` lets PostgreSQL use the index of the entries that are not charges.
  const rows = await db.$queryRaw<EntryRow[]>`
    SELECT account_id AS "accountId", at, seq, era, kind, pool, credits, from_allowance AS "fromAllowance", remaining, detail
    FROM entries e WHERE account_id = ${accountId} AND kind <> 'charge' AND kind = 'opening' AND at >= ${isoTime(query.from)}
      AND NOT EXISTS (SELECT FROM entries WHERE account_id = e.account_id AND reverses_seq = e.seq)
    ORDER BY at, seq`;
  const { to = Number.POSITIVE_INFINITY } = query;
  return rows
    .map((row) => entryFromRow({ ...row, reversesAt: null, reversesSeq: null }))
    .filter(({ at, era, pool }) => at < to && era === (query.era ?? era) && pool === (query.pool ?? pool));
}

export function sumCredits(entries: readonly Entry[]): Units {
  return entries.reduce((sum, { credits }) => sum + credits, 0n);
}
