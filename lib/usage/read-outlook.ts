import type { Units } from "@/lib/kit/amounts";
import type { Kit } from "@/lib/kit/kit";
import { DAY_MS, floorTo, type Instant, isoTime, MINUTE_MS, ROLLUP_MS } from "@/lib/kit/time";
import { ROLLING_MS } from "@/lib/ledger/core/cycles";
import type { AccountView, Balance } from "@/lib/ledger/types";
import type { Pace, Prospects } from "./forecast";

const PACE_DAYS = 7;

/** What a forecast of one pool starts from. */
export interface Outlook {
  balance: Balance;
  pace: Pace;
  /** Up to the reset, or on a rolling plan for 30 days. Null where the allowance is unlimited or the account is closed. */
  prospects: Prospects | null;
  /** On a rolling plan, what comes back in each quarter hour, soonest first. */
  returns: { at: Instant; units: Units }[];
  /** What comes back at the balance's `resetsAt`. */
  nextBack: Units;
}

export async function readOutlook(kit: Kit, view: AccountView, balance: Balance): Promise<Outlook> {
  const { pool, allowance, drawn, held, owed, cycle, resetsAt } = balance;
  const isLimited = allowance !== null && view.standing.closedAt === null;
  const comesBack = isLimited && cycle === "rolling-30d" && resetsAt !== null;
  const [pace, returns, nextBack] = await Promise.all([
    readPace(kit, view, pool.id),
    comesBack ? readReturns(kit, view, pool.id) : [],
    comesBack ? readDrawn(kit, view, pool.id, resetsAt - ROLLING_MS) : 0n,
  ]);
  const prospects = isLimited && {
    now: view.now,
    pace,
    returns,
    allowanceLeft: allowance - drawn,
    held: held + owed,
    until: cycle === "monthly" ? view.cycle.end : view.now + ROLLING_MS,
    grants: view.grants.filter((grant) => grant.pool === pool.id),
  };
  return { balance, pace, prospects: prospects || null, returns, nextBack };
}

async function readDrawn({ prisma }: Kit, { id, window }: AccountView, pool: string, minute: Instant): Promise<Units> {
  const at = { gte: new Date(minute), lt: new Date(minute + MINUTE_MS) };
  const { _sum } = await prisma.draw.aggregate({
    where: { accountId: id, era: window.era, pool, at },
    _sum: { allowance: true },
  });
  return _sum.allowance ?? 0n;
}

/** The last seven days, or as many as the account has been calling for. A first burst counts as a whole day's. */
async function readPace({ prisma }: Kit, { id, now }: AccountView, pool: string): Promise<Pace> {
  const from = floorTo(now - PACE_DAYS * DAY_MS, ROLLUP_MS);
  // A rollup with no calls is the payment of an old debt, which says nothing of the pace.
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
