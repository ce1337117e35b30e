import type { Tx } from "@/lib/kit/database";
import { FareboxError } from "@/lib/kit/errors";
import { sha256 } from "@/lib/kit/ids";
import type { Instant } from "@/lib/kit/time";

/** An Idempotency-Key with a hash of the request that it came with. */
export interface Idempotency {
  /** 32 hex digits. */
  key: string;
  fingerprint: bigint;
  /** The request byte for byte, where `fingerprint` ignores its spacing. Release 0.1.0 stored the hash of this. */
  asSent?(): string;
  /** Unless given, the key is kept for a day. */
  keepUntil?: Instant;
}

/** `request` is whatever makes two requests the same: the path and the body. */
export function idempotencyOf(key: string, request: string): Idempotency {
  return { key: sha256(key).slice(0, 32), fingerprint: fingerprintOf(request) };
}

function fingerprintOf(request: string): bigint {
  return BigInt.asIntN(64, BigInt(`0x${sha256(request).slice(0, 16)}`));
}

export function isSameRequest({ fingerprint, asSent }: Idempotency, stored: bigint): boolean {
  return stored === fingerprint || (asSent !== undefined && stored === fingerprintOf(asSent()));
}

/** The ledger throws this for any key that is stored already, so callers try `recallAnswer` before giving up. */
export function idempotencyConflict(): FareboxError {
  const message = "This Idempotency-Key was used with another path or body. Use a new key for a new request.";
  return new FareboxError("idempotency_conflict", message);
}

/** The answer that was stored for the key, if any. Throws if the key was used for another request. */
export async function recallAnswer(db: Tx, idempotency: Idempotency): Promise<string | null> {
  // Prisma merges concurrent findUnique calls and pairs rows with them by text, but a stored uuid comes back with dashes.
  const stored = await db.idempotencyKey.findFirst({ where: { key: idempotency.key } });
  if (stored && !isSameRequest(idempotency, stored.fingerprint)) throw idempotencyConflict();
  return stored?.answer ?? null;
}

/**
 * What is stored for each of the keys. A key that was stored for a day and now has a `keepUntil` is kept that long, or
 * a log that is sent again next week would charge a call that was charged live.
 */
export async function recallAnswers(
  db: Tx,
  wanted: readonly Idempotency[],
): Promise<Map<string, { fingerprint: bigint; answer: string }>> {
  const lasting = wanted.filter(({ keepUntil }) => keepUntil !== undefined);
  if (lasting.length > 0) {
    await db.idempotencyKey.updateMany({
      where: { key: { in: lasting.map(({ key }) => key) }, keepUntil: null },
      data: { keepUntil: new Date(Math.max(...lasting.map(({ keepUntil = 0 }) => keepUntil))) },
    });
  }
  const stored = await db.idempotencyKey.findMany({
    where: { key: { in: wanted.map(({ key }) => key) } },
    select: { key: true, fingerprint: true, answer: true },
  });
  return new Map(stored.map((row) => [row.key.replaceAll("-", ""), row]));
}

/** Stores an answer in the transaction that does the work, so that a key which is taken undoes that work. */
export async function rememberAnswer(tx: Tx, idempotency: Idempotency, now: Instant, answer: string): Promise<void> {
  const data = { key: idempotency.key, fingerprint: idempotency.fingerprint, createdAt: new Date(now), answer };
  const { count } = await tx.idempotencyKey.createMany({ data, skipDuplicates: true });
  if (count === 0) throw idempotencyConflict();
}

/** The stored answer to a request that made or rolled a key is that key, with its name. `name` needs no escaping. */
export async function renameKeysInAnswers(tx: Tx, accountId: string, name: string): Promise<void> {
  const nameInJson = String.raw`"name":"([^"\\]|\\.)*"`;
  await tx.$executeRaw`
    UPDATE idempotency_keys SET answer = regexp_replace(answer, ${nameInJson}, ${`"name":"${name}"`})
    WHERE answer ^@ '{"id":"key_'
      AND substr(answer, 8, 20) = ANY (ARRAY(SELECT id FROM api_keys WHERE account_id = ${accountId}))`;
}
