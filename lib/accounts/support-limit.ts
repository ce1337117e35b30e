// The limit on what support may give away. It is one total for each person and pool, over all accounts and the last 24
// hours, so that many small grants cannot do what one large one may not.
import { lockAddress } from "@/lib/access/locks";
import { type Actor, recordAudit } from "@/lib/audit";
import type { Pool } from "@/lib/catalog/types";
import { describeNumber, isTooLarge, maxOf, toUnits, type Units, unitsToText } from "@/lib/kit/amounts";
import type { Tx } from "@/lib/kit/database";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import { formatCredits } from "@/lib/kit/format";
import { DAY_MS, type Instant } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { poolOf } from "@/lib/metering/price-order";
import type { Runtime } from "@/lib/runtime";

/** The limit is 0 until an admin sets it. */
export async function readSupportLimit(db: Tx, pool: Pool): Promise<Units> {
  const row = await db.supportLimit.findUnique({ where: { pool: pool.id } });
  return toUnits(row?.credits ?? 0, pool.decimals) ?? 0n;
}

export async function setSupportLimit(runtime: Runtime, actor: Actor, poolId: string, amount: string): Promise<void> {
  const pool = poolOf(runtime.catalogs.current, poolId);
  const units = toUnits(amount, pool.decimals);
  if (units === null) {
    const kind = describeNumber(pool.decimals);
    throw invalidRequest(
      "credits",
      isTooLarge(amount, pool.decimals) ? "Give a smaller number." : `Give ${kind}, 0 or more.`,
    );
  }
  const credits = unitsToText(units, pool.decimals);
  await runtime.prisma.$transaction(async (tx) => {
    await tx.supportLimit.upsert({ where: { pool: pool.id }, create: { pool: pool.id, credits }, update: { credits } });
    await recordAudit(tx, actor, runtime.clock.now(), {
      action: "staff.limit_set",
      summary: `Let each person in support grant ${formatCredits(units, pool.decimals)} ${pool.id} credits in 24 hours`,
      data: { pool: pool.id, credits },
    });
  });
}

/** What this person may still grant of the pool. */
export async function readGrantRoom(db: Tx, email: string, pool: Pool, now: Instant): Promise<Units> {
  const limit = await readSupportLimit(db, pool);
  const given = await db.supportGrant.findMany({ where: { email, pool: pool.id, at: { gt: new Date(now - DAY_MS) } } });
  return maxOf(
    0n,
    given.reduce((room, { credits }) => room - (toUnits(credits, pool.decimals) ?? limit), limit),
  );
}

/** Every gift passes through here, in its own transaction, so a refusal undoes the gift. */
export async function countGift({ tx, now }: LockedAccount, actor: Actor, pool: Pool, units: Units): Promise<void> {
  if (actor.kind !== "admin" || !actor.grantsLimited || units === 0n) return;
  const email = actor.name;
  // One person's gifts to different accounts must take turns too.
  await lockAddress(tx, email);
  const room = await readGrantRoom(tx, email, pool, now);
  if (units > room) {
    const limit = await readSupportLimit(tx, pool);
    const amount = (of: Units): string => formatCredits(of, pool.decimals);
    const message =
      limit === 0n
        ? `Support may not grant ${pool.name} until an admin sets a limit, on the Staff page.`
        : `You may grant ${amount(limit)} ${pool.name} in 24 hours, and have ${amount(room)} left. Ask an admin to grant more.`;
    throw new FareboxError("forbidden", message);
  }
  await tx.supportGrant.deleteMany({ where: { email, at: { lte: new Date(now - DAY_MS) } } });
  await tx.supportGrant.createMany({
    data: { email, pool: pool.id, credits: unitsToText(units, pool.decimals), at: new Date(now) },
  });
}
