import type { Kit } from "@/lib/kit/kit";
import { floorTo, type Instant, isoTime, ROLLUP_MS } from "@/lib/kit/time";
import { ENTRY_COLUMNS, type EntryRow, entryFromRow } from "@/lib/ledger/rows";
import type { Entry } from "@/lib/ledger/types";
import { type ListPage, type PageQuery, pageOf, readCursor } from "./entry-cursor";

/** A charge. `credits` is what it was charged at the time, even if it was reversed since. */
export interface RequestEntry extends Entry {
  reversed: boolean;
}

/** Per outcome: how many of a rollup's calls have it, and which entries do. */
const OUTCOMES = {
  any: { count: "calls", test: "true" },
  served: { count: "calls - failed - duplicates", test: "outcome IS NULL" },
  failed: { count: "failed", test: "outcome = 'failed'" },
  duplicate: { count: "duplicates", test: "outcome = 'duplicate'" },
} as const;

export const REQUEST_OUTCOMES = ["served", "failed", "duplicate"] as const;
export type RequestOutcome = (typeof REQUEST_OUTCOMES)[number];

export interface RequestFilter {
  from?: Instant;
  /** Not included. */
  to?: Instant;
  pool?: string;
  /** For this and the key, "" means the charges that have none. */
  operation?: string;
  keyId?: string;
  outcome?: RequestOutcome;
}

const MATCHES = `($7::text IS NULL OR pool = $7) AND ($8::text IS NULL OR coalesce(operation, '') = $8)
  AND ($9::text IS NULL OR coalesce(key_id, '') = $9)`;

/**
 * Entries have no index by key, operation or outcome, since each would slow every charge. So the rollups say which
 * quarter hours hold matches, and only as many of those as fill the page are read. The quarter hour that the page
 * starts in may have been used up by the page before, and so counts for nothing.
 */
function filteredPage({ count, test }: (typeof OUTCOMES)[keyof typeof OUTCOMES]): string {
  return `slots AS (
      SELECT at, sum(${count}) AS calls FROM rollups
      WHERE account_id = $1 AND at >= $6 AND at <= $2 AND ${count} > 0 AND ${MATCHES}
      GROUP BY at ORDER BY at DESC LIMIT $5::int + 1),
    counted AS (
      SELECT at, sum(calls) FILTER (WHERE at + interval '15 minutes' <= $2)
        OVER (ORDER BY at DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS newer
      FROM slots),
    page AS (
      SELECT found.* FROM counted, LATERAL (
        SELECT * FROM entries
        WHERE account_id = $1 AND at >= greatest(counted.at, $4)
          AND at <= least(counted.at + interval '15 minutes' - interval '1 millisecond', $2)
          AND (at < $2 OR seq < $3) AND kind = 'charge' AND ${test} AND ${MATCHES}
        ORDER BY at DESC, seq DESC LIMIT $5::int) found
      WHERE coalesce(newer, 0) < $5::int
      ORDER BY found.at DESC, found.seq DESC LIMIT $5::int)`;
}

const UNFILTERED_PAGE = `page AS (SELECT * FROM entries
  WHERE account_id = $1 AND (at, seq) < ($2, $3) AND at >= $4 AND kind = 'charge' ORDER BY at DESC, seq DESC LIMIT $5)`;

/** An account's calls, failed and duplicate ones too, newest first. */
export async function listRequests(
  { db }: Kit,
  accountId: string,
  query: RequestFilter & PageQuery,
): Promise<ListPage<RequestEntry>> {
  const { from = 0, to, limit } = query;
  const cursor = readCursor(accountId, query.cursor);
  const before = to === undefined || (cursor && cursor.at < to) ? cursor : { at: to, seq: 0 };
  const bounds = [accountId, before ? isoTime(before.at) : "infinity", before?.seq ?? 0, isoTime(from), limit + 1];
  const matches = [query.pool ?? null, query.operation ?? null, query.keyId ?? null];
  const filtered = query.outcome !== undefined || matches.some((value) => value !== null);
  const { rows } = await db.pool.query<EntryRow & { reversed: true | null }>(
    `WITH ${filtered ? filteredPage(OUTCOMES[query.outcome ?? "any"]) : UNFILTERED_PAGE}
      SELECT ${ENTRY_COLUMNS},
        (SELECT true FROM entries r WHERE r.account_id = $1 AND r.reverses_seq = e.seq) AS reversed
      FROM page e ORDER BY e.at DESC, e.seq DESC`,
    filtered ? [...bounds, isoTime(floorTo(from, ROLLUP_MS)), ...matches] : bounds,
  );
  return pageOf(
    rows.map((row) => ({ ...entryFromRow(row), reversed: row.reversed === true })),
    limit,
  );
}
