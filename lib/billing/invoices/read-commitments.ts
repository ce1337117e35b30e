import type { Pool } from "@/lib/catalog/types";
import { maxOf, type Units } from "@/lib/kit/amounts";
import type { Kit } from "@/lib/kit/kit";
import { DAY_MS, type Instant } from "@/lib/kit/time";
import type { AccountView } from "@/lib/ledger/types";

const MOST_SHOWN = 20;
/** A pace that is measured over less time than this says little. */
const PACE_AFTER_MS = 7 * DAY_MS;

/** Prepaid credits at a negotiated price, with an end date. */
export interface Commitment {
  paymentId: string;
  pool: Pool;
  cents: bigint;
  currency: string;
  /** Less any that were taken back. */
  credits: Units;
  used: Units;
  left: Units;
  from: Instant;
  until: Instant;
  /** Whole percentages, rounded down. */
  usedPercent: number;
  timePercent: number;
  /** Where the pace so far leads. Null in the first week, and once nothing is left. */
  outlook: { leftAtEnd: Units } | { runsOutAt: Instant } | null;
}

/** The account's commitments that are running, the soonest to end first. */
export async function readCommitments(
  { prisma }: Kit,
  { id: accountId, catalog, now }: AccountView,
): Promise<Commitment[]> {
  const payments = await prisma.payment.findMany({
    where: { accountId, creditsExpireAt: { gt: new Date(now) }, grantId: { not: null }, status: { not: "failed" } },
    orderBy: [{ creditsExpireAt: "asc" }, { position: "asc" }],
    take: MOST_SHOWN,
  });
  if (payments.length === 0) return [];
  const grants = await prisma.grant.findMany({
    where: { accountId, id: { in: payments.flatMap(({ grantId }) => grantId ?? []) } },
  });
  return payments.flatMap(({ id: paymentId, grantId, cents, currency }): Commitment[] => {
    const grant = grants.find(({ id }) => id === grantId);
    const pool = grant && catalog.pools.get(grant.pool);
    if (!grant?.expiresAt || !pool || grant.credits === grant.takenBack + grant.withdrawn + grant.owed) return [];
    const credits = grant.credits - grant.takenBack - grant.withdrawn;
    const [left, used] = [grant.unspent, credits - grant.unspent];
    const [from, until] = [grant.createdAt.getTime(), grant.expiresAt.getTime()];
    const [gone, whole] = [maxOf(0n, BigInt(now - from)), BigInt(until - from)];
    const percents = { usedPercent: Number((100n * used) / credits), timePercent: Number((100n * gone) / whole) };
    const outlook = gone < PACE_AFTER_MS || left === 0n ? null : outlookOf({ credits, used, from }, gone, whole);
    return [{ paymentId, pool, cents, currency, credits, used, left, from, until, ...percents, outlook }];
  });
}

function outlookOf(
  { credits, used, from }: Pick<Commitment, "credits" | "used" | "from">,
  goneMs: bigint,
  wholeMs: bigint,
): Commitment["outlook"] {
  const leftAtEnd = credits - (used * wholeMs) / goneMs;
  return leftAtEnd >= 0n ? { leftAtEnd } : { runsOutAt: from + Number((goneMs * credits) / used) };
}
