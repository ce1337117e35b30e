import { DAY_MS, elapsedMs, floorTo, type Instant } from "@/lib/kit/time";
import { readTakings, type Takings } from "@/lib/revenue";
import type { Runtime } from "@/lib/runtime";
import { findNearLimit, type NearLimit } from "./near-limit";
import {
  countRefusals,
  type PoolTotal,
  type PoolUsage,
  type Range,
  type RefusalCount,
  sumPools,
  sumPoolUsage,
} from "./usage-totals";

export const OVERVIEW_DAYS = 30;
const NAME = "overview";
/** While there are so few accounts and calls, the overview is worked out on every visit. */
const SMALL = { accounts: 1000, calls: 100_000 };

/** Whole UTC days, from the start of the first. The last is today at the latest. */
export interface Days {
  from: Instant;
  days: number;
}

export interface Overview extends Days {
  takenAt: Instant;
  tookMs: number;
  accounts: { open: number; recent: number };
  revenue: Omit<Takings, "days"> & { days: (Omit<Takings["days"][number], "day"> & { day: Instant })[] };
  pools: PoolUsage[];
  refusals: RefusalCount[];
  nearLimit: NearLimit[];
  /** As many days just before. While today is not over, their last day is cut at the same time. */
  before: { newAccounts: number; receivedCents: bigint; topUpCents: bigint; pools: PoolTotal[] };
}

export function lastDays(now: Instant, days: number): Days {
  return { from: floorTo(now, DAY_MS) - (days - 1) * DAY_MS, days };
}

export function receivedCents({ planCents, topUpCents, overageCents }: Omit<Takings, "days">): bigint {
  return planCents + topUpCents + overageCents;
}

/** The last 30 days are read from one row, however many accounts there are. Any other days are worked out now. */
export async function readOverview(runtime: Runtime, days?: Days): Promise<Overview> {
  const { prisma } = runtime;
  if (days) return workOut(runtime, days);
  const stored = await prisma.snapshot.findUnique({ where: { name: NAME } });
  if (!stored) return refreshOverview(runtime);
  const overview: Overview = JSON.parse(stored.data, (_, value) => (value?.bigint ? BigInt(value.bigint) : value));
  // A snapshot that release 0.1.0 took has no earlier days to compare with.
  if (!overview.before) return refreshOverview(runtime);
  const newest = await prisma.account.findFirst({ select: { position: true }, orderBy: { position: "desc" } });
  const calls = overview.pools.reduce((sum, pool) => sum + pool.calls, 0n);
  const small = (newest?.position ?? 0) <= SMALL.accounts && calls <= SMALL.calls;
  return small ? refreshOverview(runtime) : overview;
}

export async function refreshOverview(runtime: Runtime): Promise<Overview> {
  const overview = await workOut(runtime, lastDays(runtime.clock.now(), OVERVIEW_DAYS));
  const data = JSON.stringify(overview, (_, value) => (typeof value === "bigint" ? { bigint: `${value}` } : value));
  const row = { takenAt: new Date(overview.takenAt), data };
  await runtime.prisma.snapshot.upsert({ where: { name: NAME }, create: { name: NAME, ...row }, update: row });
  return overview;
}

async function workOut(runtime: Runtime, { from, days }: Days): Promise<Overview> {
  const { prisma, clock } = runtime;
  const [takenAt, began, spanMs] = [clock.now(), elapsedMs(), days * DAY_MS];
  const to = Math.min(takenAt, from + spanMs - 1);
  const range = { from: new Date(from), to: new Date(to) };
  const earlier = { from: new Date(from - spanMs), to: new Date(to - spanMs) };
  const made = ({ from, to }: Range): Promise<number> =>
    prisma.account.count({ where: { createdAt: { gte: from, lte: to } } });
  const [revenue, revenueBefore] = [await readTakings(runtime, range), await readTakings(runtime, earlier)];
  return {
    takenAt,
    from,
    days,
    accounts: { open: await prisma.account.count({ where: { closedAt: null } }), recent: await made(range) },
    revenue: { ...revenue, days: revenue.days.map((each) => ({ ...each, day: each.day.getTime() })) },
    pools: await sumPoolUsage(runtime, range),
    refusals: await countRefusals(prisma, range),
    nearLimit: await findNearLimit(runtime),
    before: {
      newAccounts: await made(earlier),
      receivedCents: receivedCents(revenueBefore),
      topUpCents: revenueBefore.topUpCents,
      pools: await sumPools(prisma, earlier),
    },
    tookMs: Math.round(elapsedMs() - began),
  };
}
