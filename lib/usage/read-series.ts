import type { Units } from "@/lib/kit/amounts";
import type { Tx } from "@/lib/kit/database";
import { Prisma } from "@/lib/kit/generated/client";
import { floorTo, isoTime, ROLLUP_MS } from "@/lib/kit/time";
import { readOpenings, reversesOpening, sumCredits } from "@/lib/ledger/openings";
import { cutSpan, type Span, type Step } from "./calendar";
import type { UsageSpan } from "./periods";

export interface Totals {
  /** Net of reversals. */
  units: Units;
  /** Failed and duplicate calls are among these. */
  calls: number;
  failed: number;
  duplicates: number;
}

export type Grouping = "operation" | "key";

export interface Bucket extends Span, Totals {
  /** By operation or key. Charges that have none are under "". */
  groups: Map<string, Totals>;
}

export interface Group extends Totals {
  id: string;
}

export interface UsageQuery extends UsageSpan {
  pool: string;
  /** With "both", a group's name is its operation and its key with a space between. */
  by?: Grouping | "both";
  operation?: string;
  keyId?: string;
}

export interface SeriesQuery extends UsageQuery {
  step: Step;
  timeZone: string;
}

type Sums = Record<keyof Totals, string>;
type Reader = { prisma: Tx };

const GROUP_COLUMNS = { operation: "operation", key: "key_id", both: "operation || ' ' || key_id" };

/** One bucket for every hour or day of the span, empty ones too, oldest first. */
export function readSeries(reader: Reader, accountId: string, query: SeriesQuery): Promise<Bucket[]> {
  return fillBuckets(reader, accountId, query, cutSpan(query, query.step, query.timeZone));
}

/** The whole span as one bucket. */
export async function readUsage(reader: Reader, accountId: string, query: UsageQuery): Promise<Bucket> {
  const [bucket] = await fillBuckets(reader, accountId, query, [{ from: query.from, to: query.to }]);
  return bucket as Bucket;
}

/** Stands for the opening balance where it is listed among operations or keys. No id has a space. */
export const EARLIER_USAGE = "earlier usage";

/** The opening balance that counts in the span. It is in no bucket, and belongs to no operation or key. */
export async function readEarlierUsage({ prisma }: Reader, accountId: string, query: UsageQuery): Promise<Units> {
  if (query.operation !== undefined || query.keyId !== undefined) return 0n;
  const openings = await readOpenings(prisma, accountId, query);
  // A carried balance repeats charges of the era before. A span over all eras has those charges, so it leaves that out.
  return sumCredits(openings.filter(({ detail }) => query.era !== undefined || !detail.carried));
}

/** `groups`, and after them a row for the opening balance if there is one. */
export function withEarlierUsage(groups: Group[], units: Units): Group[] {
  return units === 0n ? groups : [...groups, { ...sumTotals([]), id: EARLIER_USAGE, units }];
}

async function fillBuckets({ prisma }: Reader, accountId: string, query: UsageQuery, spans: Span[]): Promise<Bucket[]> {
  const buckets = spans.map((span): Bucket => ({ ...span, ...sumTotals([]), groups: new Map() }));
  if (buckets.length === 0) return buckets;
  const { pool, by, operation = null, keyId = null } = query;
  const rows = await prisma.$queryRaw<(Sums & { place: number; name: string })[]>`
    SELECT width_bucket(at, ${buckets.map(({ from }) => isoTime(from))}::timestamptz[]) AS place,
      ${Prisma.raw(by ? GROUP_COLUMNS[by] : "''::text")} AS name, sum(credits)::text AS units,
      sum(calls)::text AS calls, sum(failed)::text AS failed, sum(duplicates)::text AS duplicates
    FROM (${usageRows(accountId, query)}) usage
    WHERE pool = ${pool}
      AND (${operation}::text IS NULL OR operation = ${operation}) AND (${keyId}::text IS NULL OR key_id = ${keyId})
    GROUP BY 1, 2 HAVING sum(credits) <> 0 OR sum(calls) > 0`;
  for (const { place, name, units, calls, failed, duplicates } of rows) {
    const totals = { units: BigInt(units), calls: +calls, failed: +failed, duplicates: +duplicates };
    buckets[place - 1]?.groups.set(name, totals);
  }
  return buckets.map((bucket) => ({ ...bucket, ...sumTotals(bucket.groups.values()) }));
}

/**
 * Rollups give the span's whole quarter hours. A rollup cannot be split by time or by era, so a quarter hour at either
 * end is read from its entries, where a reversal counts at the time of its charge.
 */
function usageRows(accountId: string, { from, to, era }: UsageSpan): Prisma.Sql {
  const inwards = era === undefined ? 0 : 1;
  const start = Math.min(to, floorTo(from - 1 + inwards, ROLLUP_MS) + ROLLUP_MS);
  const end = Math.max(start, floorTo(to - inwards, ROLLUP_MS));
  const entries = (time: string, kinds: Prisma.Sql, edge: Span): Prisma.Sql => Prisma.sql`
    UNION ALL SELECT ${Prisma.raw(time)}, pool, coalesce(operation, ''), coalesce(key_id, ''), credits, (kind = 'charge')::int,
      (outcome IS NOT DISTINCT FROM 'failed')::int, (outcome IS NOT DISTINCT FROM 'duplicate')::int
    FROM entries WHERE account_id = ${accountId} AND ${kinds} AND (${era ?? null}::int IS NULL OR era = ${era ?? null})
      AND ${Prisma.raw(time)} >= ${isoTime(edge.from)} AND ${Prisma.raw(time)} < ${isoTime(edge.to)}`;
  const edges = [
    { from, to: start },
    { from: end, to },
  ].filter((edge) => edge.from < edge.to);
  const rollups = Prisma.sql`SELECT at, pool, operation, key_id, credits, calls, failed, duplicates FROM rollups
    WHERE account_id = ${accountId} AND at >= ${isoTime(start)} AND at < ${isoTime(end)}`;
  const ofEdges = edges.flatMap((edge) => [
    entries("at", Prisma.sql`kind IN ('charge', 'debt_payment')`, edge),
    entries(
      "reverses_at",
      Prisma.sql`kind = 'reversal' AND at >= ${isoTime(edge.from)} AND NOT ${Prisma.raw(reversesOpening("entries"))}`,
      edge,
    ),
  ]);
  return Prisma.join([rollups, ...ofEdges], " ");
}

/** The two halves of a group's name under "both". */
export function splitName(name: string): Record<Grouping, string> {
  const cut = name.lastIndexOf(" ");
  return { operation: name.slice(0, cut), key: name.slice(cut + 1) };
}

export function sumTotals(parts: Iterable<Totals>): Totals {
  const sum = { units: 0n, calls: 0, failed: 0, duplicates: 0 };
  for (const part of parts) {
    sum.units += part.units;
    sum.calls += part.calls;
    sum.failed += part.failed;
    sum.duplicates += part.duplicates;
  }
  return sum;
}

/** Each operation or key over all the buckets, which are grouped by "both". The most credits come first. */
export function splitGroups(buckets: readonly Bucket[], by: Grouping): Group[] {
  const sums = new Map<string, Totals>();
  for (const [name, totals] of buckets.flatMap(({ groups }) => [...groups])) {
    const id = splitName(name)[by];
    sums.set(id, sumTotals([totals, sums.get(id) ?? sumTotals([])]));
  }
  return [...sums]
    .map(([id, totals]) => ({ id, ...totals }))
    .sort((a, b) => Number(b.units - a.units) || b.calls - a.calls || a.id.localeCompare(b.id));
}

/** How many calls were refused in each of `spans`, which follow each other. Refusals are counted by the quarter hour. */
export async function countRefused({ prisma }: Reader, accountId: string, spans: readonly Span[]): Promise<number[]> {
  const [first, last] = [spans[0], spans.at(-1)];
  if (!first || !last) return [];
  const starts = spans.map(({ from }) => isoTime(floorTo(from, ROLLUP_MS)));
  const rows = await prisma.$queryRaw<{ place: number; calls: string }[]>`
    SELECT width_bucket(at, ${starts}::timestamptz[]) AS place, sum(calls)::text AS calls FROM refusals
    WHERE account_id = ${accountId} AND NOT waived AND at >= ${starts[0]} AND at < ${isoTime(last.to)} GROUP BY 1`;
  return spans.map((_, index) => Number(rows.find(({ place }) => place === index + 1)?.calls ?? 0));
}
