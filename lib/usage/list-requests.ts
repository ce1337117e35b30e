import { Prisma } from "@/lib/kit/generated/client";
import type { Kit } from "@/lib/kit/kit";
import { floorTo, type Instant, isoTime, ROLLUP_MS } from "@/lib/kit/time";
import { ENTRY_COLUMNS, type EntryRow, entryFromRow, NOT_REVERSED } from "@/lib/ledger/rows";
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

/** The charges that a page is taken from: one account's, from `from` on and before `before`. */
interface PageBounds {
  accountId: string;
  from: Instant;
  before: { at: string; seq: number };
  size: number;
}

/** An account's calls, failed and duplicate ones too, newest first. */
export async function listRequests(
  { prisma }: Kit,
  accountId: string,
  query: RequestFilter & PageQuery,
): Promise<ListPage<RequestEntry>> {
  const { from = 0, to, limit } = query;
  const cursor = readCursor(accountId, query.cursor);
  const end = to === undefined || (cursor && cursor.at < to) ? cursor : { at: to, seq: 0 };
  const before = { at: end ? isoTime(end.at) : "infinity", seq: end?.seq ?? 0 };
  const bounds = { accountId, from, before, size: limit + 1 };
  const filtered = [query.outcome, query.pool, query.operation, query.keyId].some((value) => typeof value === "string");
  const rows = await prisma.$queryRaw<(EntryRow & { reversed: boolean })[]>`
    WITH ${filtered ? filteredPage(bounds, query) : unfilteredPage(bounds)}
    SELECT ${ENTRY_COLUMNS}, NOT (${NOT_REVERSED}) AS reversed FROM page e ORDER BY e.at DESC, e.seq DESC`;
  const requests = rows.map((row) => ({ ...entryFromRow(row), reversed: row.reversed }));
  return pageOf(requests, limit);
}

function unfilteredPage({ accountId, from, before, size }: PageBounds): Prisma.Sql {
  return Prisma.sql`page AS (SELECT * FROM entries
    WHERE account_id = ${accountId} AND (at, seq) < (${before.at}, ${before.seq}) AND at >= ${isoTime(from)}
      AND kind = 'charge' ORDER BY at DESC, seq DESC LIMIT ${size})`;
}

/**
 * Entries have no index by key, operation or outcome, since each would slow every charge. So the rollups say which
 * quarter hours hold matches, and only as many of those as fill the page are read. The first quarter hour's matches
 * are not counted towards the page, since the page before may have shown them all.
 */
function filteredPage({ accountId, from, before, size }: PageBounds, filter: RequestFilter): Prisma.Sql {
  const { count, test } = OUTCOMES[filter.outcome ?? "any"];
  const { pool = null, operation = null, keyId = null } = filter;
  const matches = Prisma.sql`(${pool}::text IS NULL OR pool = ${pool})
    AND (${operation}::text IS NULL OR coalesce(operation, '') = ${operation})
    AND (${keyId}::text IS NULL OR coalesce(key_id, '') = ${keyId})`;
  return Prisma.sql`slots AS (
      SELECT at, sum(${Prisma.raw(count)}) AS calls FROM rollups
      WHERE account_id = ${accountId} AND at >= ${isoTime(floorTo(from, ROLLUP_MS))} AND at <= ${before.at}
        AND ${Prisma.raw(count)} > 0 AND ${matches}
      GROUP BY at ORDER BY at DESC LIMIT ${size + 1}),
    counted AS (
      SELECT at, sum(calls) FILTER (WHERE at + interval '15 minutes' <= ${before.at})
        OVER (ORDER BY at DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS newer
      FROM slots),
    page AS (
      SELECT found.* FROM counted, LATERAL (
        SELECT * FROM entries
        WHERE account_id = ${accountId} AND at >= greatest(counted.at, ${isoTime(from)})
          AND at <= least(counted.at + interval '15 minutes' - interval '1 millisecond', ${before.at})
          AND (at < ${before.at} OR seq < ${before.seq}) AND kind = 'charge' AND ${Prisma.raw(test)} AND ${matches}
        ORDER BY at DESC, seq DESC LIMIT ${size}) found
      WHERE coalesce(newer, 0) < ${size}::int
      ORDER BY found.at DESC, found.seq DESC LIMIT ${size})`;
}
