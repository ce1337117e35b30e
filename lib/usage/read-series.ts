import type { Units } from "@/lib/kit/amounts";
import { Prisma } from "@/lib/kit/generated/client";
import type { Kit } from "@/lib/kit/kit";
import { floorTo, isoTime, ROLLUP_MS } from "@/lib/kit/time";
import { cutSpan, type Span, type Step } from "./calendar";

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

export interface SeriesQuery extends Span {
  pool: string;
  step: Step;
  timeZone: string;
  /** With "both", a group's name is its operation and its key with a space between. */
  by?: Grouping | "both";
  operation?: string;
  keyId?: string;
}

type Sums = Record<keyof Totals, string>;

const GROUP_COLUMNS = { operation: "operation", key: "key_id", both: "operation || ' ' || key_id" };

/** Rollups cannot be split, so both ends are rounded down to a quarter hour. Adjacent spans stay adjacent. */
export function rollupSpan({ from, to }: Span): Span {
  return { from: floorTo(from, ROLLUP_MS), to: floorTo(to, ROLLUP_MS) };
}

/** One bucket for every hour or day of the span, empty ones too, oldest first. It reads only rollups. */
export async function readSeries({ prisma }: Kit, accountId: string, query: SeriesQuery): Promise<Bucket[]> {
  const span = rollupSpan(query);
  const buckets = cutSpan(span, query.step, query.timeZone).map(
    (piece): Bucket => ({ ...piece, ...sumTotals([]), groups: new Map() }),
  );
  if (buckets.length === 0) return buckets;
  const { pool, by, operation = null, keyId = null } = query;
  const rows = await prisma.$queryRaw<(Sums & { place: number; name: string })[]>`
    SELECT width_bucket(at, ${buckets.map(({ from }) => isoTime(from))}::timestamptz[]) AS place,
      ${Prisma.raw(by ? GROUP_COLUMNS[by] : "''::text")} AS name, sum(credits)::text AS units,
      sum(calls)::text AS calls, sum(failed)::text AS failed, sum(duplicates)::text AS duplicates
    FROM rollups
    WHERE account_id = ${accountId} AND at >= ${isoTime(span.from)} AND at < ${isoTime(span.to)} AND pool = ${pool}
      AND (${operation}::text IS NULL OR operation = ${operation}) AND (${keyId}::text IS NULL OR key_id = ${keyId})
    GROUP BY 1, 2`;
  for (const { place, name, units, calls, failed, duplicates } of rows) {
    const totals = { units: BigInt(units), calls: +calls, failed: +failed, duplicates: +duplicates };
    buckets[place - 1]?.groups.set(name, totals);
  }
  return buckets.map((bucket) => ({ ...bucket, ...sumTotals(bucket.groups.values()) }));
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

/** Each group over all the buckets, the most credits first. */
export function sumGroups(buckets: readonly Bucket[]): (Totals & { id: string })[] {
  const sums = new Map<string, Totals>();
  for (const { groups } of buckets) {
    for (const [id, totals] of groups) sums.set(id, sumTotals([totals, sums.get(id) ?? sumTotals([])]));
  }
  return [...sums]
    .map(([id, totals]) => ({ id, ...totals }))
    .sort((a, b) => Number(b.units - a.units) || b.calls - a.calls || a.id.localeCompare(b.id));
}

/** Refused calls by their error code, in all pools. */
export async function countRefusals({ prisma }: Kit, accountId: string, span: Span): Promise<Map<string, number>> {
  const { from, to } = rollupSpan(span);
  const rows = await prisma.refusal.groupBy({
    by: ["code"],
    where: { accountId, waived: false, at: { gte: new Date(from), lt: new Date(to) } },
    _sum: { calls: true },
  });
  return new Map(rows.map(({ code, _sum }) => [code, _sum.calls ?? 0]));
}
