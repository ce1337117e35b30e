import type { Units } from "@/lib/kit/amounts";
import type { Tx } from "@/lib/kit/database";
import { DAY_MS, type Instant } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";

const TOP_ACCOUNTS = 8;

export interface Range {
  from: Date;
  to: Date;
}

export interface PoolTotal {
  pool: string;
  units: Units;
  calls: bigint;
}

export interface PoolUsage extends PoolTotal {
  /** Bought, and neither spent, expired nor frozen: service that is paid for and still owed. */
  unspent: Units;
  /** Only the UTC days with a charge. */
  days: { day: Instant; units: Units }[];
  top: { id: string; name: string; plan: string; units: Units; calls: bigint }[];
}

export interface RefusalCount {
  code: string;
  waived: boolean;
  calls: bigint;
  accounts: number;
}

/** Over all accounts, for each pool of the live catalog. Sums come as text, since they may pass 64 bits. */
export async function sumPoolUsage({ prisma, catalogs, clock }: Runtime, { from, to }: Range): Promise<PoolUsage[]> {
  const days = await prisma.$queryRaw<{ pool: string; day: number; units: string; calls: bigint }[]>`
    SELECT pool, floor(extract(epoch FROM at) / 86400)::int AS day, sum(credits)::text AS units, sum(calls) AS calls
    FROM rollups WHERE at BETWEEN ${from} AND ${to} GROUP BY 1, 2 ORDER BY 2`;
  const top = await prisma.$queryRaw<(Omit<PoolUsage["top"][number], "units"> & { pool: string; units: string })[]>`
    SELECT pool, id, name, plan, units::text, calls FROM (
      SELECT pool, account_id, sum(credits) AS units, sum(calls) AS calls,
        row_number() OVER (PARTITION BY pool ORDER BY sum(credits) DESC, account_id) AS place
      FROM rollups WHERE at BETWEEN ${from} AND ${to} GROUP BY 1, 2 HAVING sum(credits) > 0) ranked
    JOIN accounts ON id = account_id WHERE place <= ${TOP_ACCOUNTS} ORDER BY place`;
  const unspent = await prisma.$queryRaw<{ pool: string; units: string }[]>`
    SELECT pool, sum(unspent)::text AS units FROM grants JOIN accounts a ON a.id = account_id
    WHERE kind = 'top_up' AND unspent > 0 AND frozen_at IS NULL AND (expires_at IS NULL OR expires_at > ${clock.date()})
      AND closed_at IS NULL GROUP BY 1`;
  return [...catalogs.current.pools.keys()].map((pool) => {
    const own = <Row extends { pool: string; units: string }>(rows: Row[]): (Omit<Row, "units"> & { units: Units })[] =>
      rows.flatMap((row) => (row.pool === pool ? { ...row, units: BigInt(row.units) } : []));
    return {
      pool,
      units: own(days).reduce((sum, { units }) => sum + units, 0n),
      calls: own(days).reduce((sum, { calls }) => sum + calls, 0n),
      unspent: own(unspent)[0]?.units ?? 0n,
      days: own(days).map(({ day, units }) => ({ day: day * DAY_MS, units })),
      top: own(top),
    };
  });
}

export async function sumPools(db: Tx, { from, to }: Range): Promise<PoolTotal[]> {
  const rows = await db.$queryRaw<{ pool: string; units: string; calls: bigint }[]>`
    SELECT pool, sum(credits)::text AS units, sum(calls) AS calls FROM rollups WHERE at BETWEEN ${from} AND ${to} GROUP BY 1`;
  return rows.map((row) => ({ ...row, units: BigInt(row.units) }));
}

/** The commonest first. */
export function countRefusals(db: Tx, { from, to }: Range): Promise<RefusalCount[]> {
  return db.$queryRaw<RefusalCount[]>`
    SELECT code, waived, sum(calls) AS calls, count(DISTINCT account_id)::int AS accounts
    FROM refusals WHERE at BETWEEN ${from} AND ${to} GROUP BY 1, 2 ORDER BY 3 DESC, 1`;
}
