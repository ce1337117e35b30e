import type { Tx } from "@/lib/kit/database";
import { Prisma } from "@/lib/kit/generated/client";
import type { Kit } from "@/lib/kit/kit";
import { floorTo, type Instant, isoTime, ROLLUP_MS } from "@/lib/kit/time";
import { ENTRY_COLUMNS, type EntryRow, entryFromRow, NOT_REVERSED } from "@/lib/ledger/rows";
import type { Entry } from "@/lib/ledger/types";
import { type ListPage, type PageQuery, pageOf, readCursor } from "./entry-cursor";
import { containsText, searchedPage } from "./search-requests";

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
  /** Text to find in the calls' shown parameters. */
  search?: string;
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
  return readPage(prisma, newestPage(bounds, query), Prisma.sql`e.at DESC, e.seq DESC`, limit);
}

/** The same calls, costliest first. No index has them in that order, so every call of the period is read. */
export function listCostliestRequests(
  { prisma }: Kit,
  accountId: string,
  query: RequestFilter & PageQuery,
): Promise<ListPage<RequestEntry>> {
  const { from = 0, to, limit } = query;
  const last = readCursor(accountId, query.cursor);
  const before = { at: to === undefined ? "infinity" : isoTime(to), seq: 0 };
  // A reversed charge costs nothing.
  const page = Prisma.sql`costs AS NOT MATERIALIZED (
      SELECT *, CASE WHEN seq IN (SELECT reverses_seq FROM entries WHERE account_id = ${accountId} AND reverses_seq IS NOT NULL)
        THEN 0 ELSE credits END AS cost
      FROM entries WHERE account_id = ${accountId}),
    page AS (
      SELECT * FROM costs WHERE ${inBounds({ accountId, from, before })} AND ${entryMatches(query)}
        ${last ? Prisma.sql`AND (cost, seq) < (SELECT cost, seq FROM costs WHERE at = ${new Date(last.at)} AND seq = ${last.seq})` : Prisma.empty}
      ORDER BY cost DESC, seq DESC LIMIT ${limit + 1})`;
  return readPage(prisma, page, Prisma.sql`e.cost DESC, e.seq DESC`, limit);
}

async function readPage(db: Tx, page: Prisma.Sql, order: Prisma.Sql, limit: number): Promise<ListPage<RequestEntry>> {
  const rows = await db.$queryRaw<(EntryRow & { reversed: boolean })[]>`
    WITH ${page} SELECT ${ENTRY_COLUMNS}, NOT (${NOT_REVERSED}) AS reversed FROM page e ORDER BY ${order}`;
  const requests = rows.map((row) => ({ ...entryFromRow(row), reversed: row.reversed }));
  return pageOf(requests, limit);
}

function newestPage(bounds: PageBounds, filter: RequestFilter): Prisma.Sql {
  if (filter.search) return searchedPage(bounds, filter.search, inBounds(bounds), entryMatches(filter));
  const { outcome, pool, operation, keyId } = filter;
  if ([outcome, pool, operation, keyId].some((value) => typeof value === "string")) return filteredPage(bounds, filter);
  return Prisma.sql`page AS (SELECT * FROM entries
    WHERE ${inBounds(bounds)} AND kind = 'charge' ORDER BY at DESC, seq DESC LIMIT ${bounds.size})`;
}

function inBounds({ accountId, from, before }: Omit<PageBounds, "size">): Prisma.Sql {
  return Prisma.sql`account_id = ${accountId} AND (at, seq) < (${before.at}, ${before.seq}) AND at >= ${isoTime(from)}`;
}

/** The part of a filter that rollups can be tested for, as well as entries. */
function groupMatches({ pool, operation, keyId }: RequestFilter): Prisma.Sql {
  return Prisma.sql`(${pool ?? null}::text IS NULL OR pool = ${pool ?? null})
    AND (${operation ?? null}::text IS NULL OR coalesce(operation, '') = ${operation ?? null})
    AND (${keyId ?? null}::text IS NULL OR coalesce(key_id, '') = ${keyId ?? null})`;
}

function entryMatches(filter: RequestFilter): Prisma.Sql {
  return Prisma.sql`kind = 'charge' AND ${Prisma.raw(OUTCOMES[filter.outcome ?? "any"].test)} AND ${groupMatches(filter)}
    AND ${filter.search ? containsText(filter.search) : Prisma.raw("true")}`;
}

/**
 * Entries have no index by key, operation or outcome, since each would slow every charge. So the rollups say which
 * quarter hours hold matches, and only as many of those as fill the page are read. The first quarter hour's matches
 * are not counted towards the page, since the page before may have shown them all.
 */
function filteredPage({ accountId, from, before, size }: PageBounds, filter: RequestFilter): Prisma.Sql {
  const { count } = OUTCOMES[filter.outcome ?? "any"];
  return Prisma.sql`slots AS (
      SELECT at, sum(${Prisma.raw(count)}) AS calls FROM rollups
      WHERE account_id = ${accountId} AND at >= ${isoTime(floorTo(from, ROLLUP_MS))} AND at <= ${before.at}
        AND ${Prisma.raw(count)} > 0 AND ${groupMatches(filter)}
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
          AND (at < ${before.at} OR seq < ${before.seq}) AND ${entryMatches(filter)}
        ORDER BY at DESC, seq DESC LIMIT ${size}) found
      WHERE coalesce(newer, 0) < ${size}::int
      ORDER BY found.at DESC, found.seq DESC LIMIT ${size})`;
}
