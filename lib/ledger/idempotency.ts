import type { Tx } from "@/lib/kit/database";
import { FareboxError } from "@/lib/kit/errors";
import { sha256 } from "@/lib/kit/ids";
import type { Instant } from "@/lib/kit/time";

/** An Idempotency-Key with a hash of the request that it came with. */
export interface Idempotency {
  /** 32 hex digits. */
  key: string;
  fingerprint: bigint;
}

/** `request` is whatever makes two requests the same: the path and the body. */
export function idempotencyOf(key: string, request: string): Idempotency {
  return {
    key: sha256(key).slice(0, 32),
    fingerprint: BigInt.asIntN(64, BigInt(`0x${sha256(request).slice(0, 16)}`)),
  };
}

/** The ledger throws this for any key that is stored already, so callers try `recallAnswer` before giving up. */
export function idempotencyConflict(): FareboxError {
  const message = "This Idempotency-Key was used with another path or body. Use a new key for a new request.";
  return new FareboxError("idempotency_conflict", message);
}

/** The answer that was stored for the key, if any. Throws if the key was used for another request. */
export async function recallAnswer(db: Tx, { key, fingerprint }: Idempotency): Promise<string | null> {
  // Prisma merges concurrent findUnique calls and pairs rows with them by text, but a stored uuid comes back with dashes.
  const stored = await db.idempotencyKey.findFirst({ where: { key } });
  if (stored && stored.fingerprint !== fingerprint) throw idempotencyConflict();
  return stored?.answer ?? null;
}

/** Stores an answer in the transaction that does the work, so that a key which is taken undoes that work. */
export async function rememberAnswer(tx: Tx, idempotency: Idempotency, now: Instant, answer: string): Promise<void> {
  const data = { ...idempotency, createdAt: new Date(now), answer };
  const { count } = await tx.idempotencyKey.createMany({ data, skipDuplicates: true });
  if (count === 0) throw idempotencyConflict();
}
