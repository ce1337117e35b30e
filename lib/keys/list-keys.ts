import type { Tx } from "@/lib/kit/database";
import type { ApiKey } from "@/lib/kit/generated/client";
import { isId } from "@/lib/kit/ids";
import type { Instant } from "@/lib/kit/time";

/** A key without its hash. What it spent, and when it was last used, are in the account's view. */
export interface KeyRecord extends Omit<ApiKey, "hash" | "operations" | "sellerOperations"> {
  operations: string[] | null;
  sellerOperations: string[] | null;
  status: "active" | "expired" | "revoked";
}

export function toKeyRecord({ hash: _hash, ...key }: ApiKey, now: Instant): KeyRecord {
  const expired = key.expiresAt !== null && key.expiresAt.getTime() <= (key.revokedAt?.getTime() ?? now);
  return { ...key, status: expired ? "expired" : key.revokedAt ? "revoked" : "active" } as KeyRecord;
}

/** The key may be any account's: check its `accountId`. */
export async function findKey(db: Tx, id: string, now: Instant): Promise<KeyRecord | null> {
  const key = isId("key", id) ? await db.apiKey.findUnique({ where: { id } }) : null;
  return key && toKeyRecord(key, now);
}

/** Newest first. Ended keys stay for their receipts, so without `activeOnly` there may be any number. */
export async function listKeys(
  db: Tx,
  accountId: string,
  now: Instant,
  { activeOnly, before, limit }: { activeOnly?: boolean; before?: bigint; limit?: number } = {},
): Promise<KeyRecord[]> {
  const active = { revokedAt: null, OR: [{ expiresAt: null }, { expiresAt: { gt: new Date(now) } }] };
  const keys = await db.apiKey.findMany({
    where: { accountId, position: before === undefined ? undefined : { lt: before }, ...(activeOnly && active) },
    orderBy: { position: "desc" },
    take: limit,
  });
  return keys.map((key) => toKeyRecord(key, now));
}
