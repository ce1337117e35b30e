import type { Tx } from "@/lib/kit/database";
import { DAY_MS, floorTo, HOUR_MS, type Instant, isoTime, MINUTE_MS, ROLLUP_MS } from "@/lib/kit/time";
import type { RecentSpending } from "@/lib/ledger/commands";
import { readOpenings, sumCredits } from "@/lib/ledger/openings";
import type { Runtime } from "@/lib/runtime";

const COMPARED_MS = 14 * DAY_MS;

interface SpikeCheck {
  accountId: string;
  pool: string;
  at: Instant;
}

/** Runs a SPIKE_CHECK job. The history is read before the account is locked, so that its calls do not wait for that. */
export async function checkSpike({ prisma, ledger }: Runtime, check: SpikeCheck): Promise<void> {
  const { accountId, pool, at } = check;
  const spending = await readSpending(prisma, check, (await ledger.read(accountId)).window.era);
  await ledger.transact(accountId, (account) => account.apply({ type: "judge_spike", pool, at, spending }));
}

/** The last hour is read by the minute. The hours before it are each four quarter hours in a row. */
async function readSpending(db: Tx, { accountId, pool, at }: SpikeCheck, era: number): Promise<RecentSpending> {
  const hourStart = floorTo(at, MINUTE_MS) + MINUTE_MS - HOUR_MS;
  const quarterStart = floorTo(hourStart, ROLLUP_MS);
  const drawnByKey = async (from: Instant, to: Instant): Promise<{ keyId: string; units: bigint }[]> => {
    // An opening balance is drawn with no key, and is no hour's spending.
    const opened = sumCredits(await readOpenings(db, accountId, { from, to, pool }));
    return db.$queryRaw`
      SELECT key_id AS "keyId", greatest(0, sum(allowance + granted + overage) - (key_id = '')::int * ${opened}::bigint)::bigint AS units
      FROM draws
      WHERE account_id = ${accountId} AND era IN (${era}, ${era - 1}) AND at >= ${isoTime(from)} AND at < ${isoTime(to)}
        AND pool = ${pool}
      GROUP BY 1 ORDER BY 2 DESC, 1`;
  };
  const total = (rows: { units: bigint }[]): bigint => rows.reduce((sum, { units }) => sum + units, 0n);
  const lastHour = await drawnByKey(hourStart, hourStart + HOUR_MS);
  const justBefore = total(await drawnByKey(quarterStart, hourStart));
  const [busiest] = await db.$queryRaw<{ units: bigint }[]>`
    SELECT max(hour)::bigint AS units FROM (
      SELECT sum(credits) OVER (ORDER BY at RANGE interval '45 minutes' PRECEDING) AS hour FROM (
        SELECT at, sum(credits) AS credits FROM rollups
        WHERE account_id = ${accountId} AND at >= ${isoTime(quarterStart - COMPARED_MS)} AND at < ${isoTime(quarterStart)}
          AND pool = ${pool} AND calls > 0
        GROUP BY at
        UNION ALL SELECT ${isoTime(quarterStart)}::timestamptz, ${justBefore}::numeric) quarters) hours`;
  const first = await db.rollup.findFirst({ where: { accountId, calls: { gt: 0 } }, orderBy: { at: "asc" } });
  const [top] = lastHour;
  return {
    firstCallAt: first?.at.getTime() ?? null,
    lastHour: total(lastHour),
    busiestHour: busiest?.units ?? 0n,
    key: await db.apiKey.findUnique({ where: { id: top?.keyId ?? "" }, select: { id: true, name: true } }),
    keyUnits: top?.units ?? 0n,
  };
}
