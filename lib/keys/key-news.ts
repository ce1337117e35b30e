import { Failures } from "@/lib/kit/failures";
import type { Prisma } from "@/lib/kit/generated/client";
import { isoTime } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Runtime } from "@/lib/runtime";
import { type KeyRecord, toKeyRecord } from "./list-keys";

const KEYS_AT_ONCE = 200;

export function announceNewKey(account: LockedAccount, { id, name, hint, expiresAt }: KeyRecord): Promise<void> {
  return account.tellSeller("key.created", { key_id: id, name, hint, expires_at: expiresAt && isoTime(expiresAt) });
}

/** Tells the seller of each key of the account that has ended since the last call. Call it after revoking any. */
export async function announceEndedKeys(account: LockedAccount): Promise<void> {
  const { tx, id: accountId, now } = account;
  const where = {
    accountId,
    endAnnounced: false,
    OR: [{ revokedAt: { not: null } }, { expiresAt: { lte: new Date(now) } }],
  };
  const ended = await tx.apiKey.findMany({ where, orderBy: { position: "asc" } });
  if (ended.length === 0) return;
  await tx.apiKey.updateMany({ where, data: { endAnnounced: true } });
  for (const key of ended) {
    const { id, name, hint, status, expiresAt, replacedBy } = toKeyRecord(key, now);
    const data = { key_id: id, name, hint, reason: status, replaced_by: replacedBy };
    await account.tellSeller("key.ended", data, status === "expired" ? expiresAt?.getTime() : now);
  }
}

/** A key expires by the clock, with no commit of its own, so a periodic task looks for such keys. */
export async function announceExpiredKeys({ prisma, ledger, clock }: Runtime, signal?: AbortSignal): Promise<void> {
  const failures = new Failures();
  for (let after: string | undefined = ""; after !== undefined; signal?.throwIfAborted()) {
    const where: Prisma.ApiKeyWhereInput = {
      endAnnounced: false,
      expiresAt: { lte: clock.date() },
      accountId: { gt: after },
    };
    const due = await prisma.apiKey.findMany({
      where,
      select: { accountId: true },
      orderBy: { accountId: "asc" },
      take: KEYS_AT_ONCE,
    });
    for (const id of new Set(due.map(({ accountId }) => accountId))) {
      await failures.attempt(id, () => ledger.transact(id, announceEndedKeys));
    }
    after = due[KEYS_AT_ONCE - 1]?.accountId;
  }
  failures.throwFirst();
}
