import type { Units } from "@/lib/kit/amounts";
import type { Kit } from "@/lib/kit/kit";
import { DAY_MS, floorTo, type Instant, isoTime, ROLLUP_MS } from "@/lib/kit/time";
import { ROLLING_MS } from "@/lib/ledger/core/cycles";
import type { AccountView, Balance } from "@/lib/ledger/types";
import { type Pace, runOutTime } from "./forecast";
import { listLiveGrants } from "./list-grants";

const PACE_DAYS = 7;

/** Whether a pool's credits will last. */
export interface Outlook {
  balance: Balance;
  pace: Pace;
  /** Null where the credits last until the reset, or on a rolling plan for 30 days. */
  runsOutAt: Instant | null;
  /** On a rolling plan, what comes back in each quarter hour, soonest first. */
  returns: { at: Instant; units: Units }[];
}

export async function readOutlook(kit: Kit, view: AccountView, balance: Balance): Promise<Outlook> {
  const { pool, allowance, drawn, held, cycle } = balance;
  const [pace, grants, returns] = await Promise.all([
    readPace(kit, view, pool.id),
    balance.grants > 0n ? listLiveGrants(kit, view) : [],
    cycle === "rolling-30d" && allowance !== null && drawn > 0n ? readReturns(kit, view, pool.id) : [],
  ]);
  if (allowance === null) return { balance, pace, runsOutAt: null, returns };
  const runsOutAt = runOutTime({
    now: view.now,
    until: cycle === "monthly" ? view.cycle.end : view.now + ROLLING_MS,
    pace,
    allowanceLeft: allowance - drawn,
    held,
    grants: grants.filter((grant) => grant.pool === pool.id && grant.frozenAt === null),
    returns,
  });
  return { balance, pace, runsOutAt, returns };
}

/** The last seven days, or as many as the account has been calling for. A first burst counts as a whole day's. */
export async function readPace({ prisma }: Kit, { id, now }: AccountView, pool: string): Promise<Pace> {
  const from = floorTo(now - PACE_DAYS * DAY_MS, ROLLUP_MS);
  // A rollup with no calls is usage that was brought along, which says nothing of the pace.
  const called = { accountId: id, calls: { gt: 0 } };
  const at = { gte: new Date(from), lte: new Date(now) };
  const { _sum } = await prisma.rollup.aggregate({ where: { ...called, pool, at }, _sum: { credits: true } });
  const first = await prisma.rollup.findFirst({ where: called, orderBy: { at: "asc" } });
  const since = Math.max(from, first?.at.getTime() ?? now);
  return { units: _sum.credits ?? 0n, ms: Math.max(DAY_MS, now - since) };
}

async function readReturns({ prisma }: Kit, { id, window }: AccountView, pool: string): Promise<Outlook["returns"]> {
  const rows = await prisma.$queryRaw<{ at: Date; units: string }[]>`
    SELECT max(at) AS at, sum(allowance)::text AS units FROM draws
    WHERE account_id = ${id} AND era = ${window.era} AND at >= ${isoTime(window.from)} AND pool = ${pool} AND allowance > 0
    GROUP BY date_bin('15 minutes', at, 'epoch') ORDER BY max(at)`;
  return rows.map(({ at, units }) => ({ at: at.getTime() + ROLLING_MS, units: BigInt(units) }));
}
