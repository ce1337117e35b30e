import type { Actor } from "@/lib/audit";
import { isUniqueViolation } from "@/lib/kit/database/errors";
import { FareboxError, invalidRequest, notFound } from "@/lib/kit/errors";
import { newId, randomSecret, sha256 } from "@/lib/kit/ids";
import { checkedText } from "@/lib/kit/text";
import { DAY_MS, SECOND_MS } from "@/lib/kit/time";
import { requireOpen } from "@/lib/ledger/core/checks";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { recordKeyChange } from "./key-changes";
import { checkedLimits, type LimitFields, type Limits, limitColumns } from "./key-limits";
import { announceEndedKeys, announceNewKey } from "./key-news";
import { findKey, type KeyRecord, toKeyRecord } from "./list-keys";

// A key changes only under its account's lock. That raises the account's version, so every process learns of the change.

const MAX_KEYS = 100;
const MAX_OVERLAP_SECONDS = (30 * DAY_MS) / SECOND_MS;
const IMPORTED_KEY = /^[\x21-\x7e]{8,256}$/;

export interface KeyFields extends LimitFields {
  name: string;
}

export interface NewKey extends KeyFields {
  /** A key that the customer already has, or its SHA-256 in hex. */
  key?: string;
  sha256?: string;
}

export interface MadeKey {
  key: KeyRecord;
  /** The secret is never stored, so it is known only now. Null for a key that was brought along. */
  secret: string | null;
  /** The key was brought along, and the account had it already. */
  existed?: true;
}

/** Bringing along a key that this account already has changes nothing and gives that key, so an import can run twice. */
export async function createKey(account: LockedAccount, actor: Actor, fields: NewKey): Promise<MadeKey> {
  const { secret, ...credentials } = credentialsOf(account, fields);
  const known = await account.tx.apiKey.findUnique({ where: { hash: credentials.hash } });
  if (known?.accountId === account.id) return { key: toKeyRecord(known, account.now), secret, existed: true };
  const name = checkedText("name", fields.name);
  const key = await insertKey(account, { ...credentials, name, ...checkedLimits(account, actor, fields) });
  await recordKeyChange(account, actor, "created", key, null);
  return { key, secret };
}

/** Fields that are left out stay as they are, and null removes a limit. Rolled keys share a budget and their operations. */
export async function updateKey(
  account: LockedAccount,
  actor: Actor,
  id: string,
  fields: Partial<KeyFields>,
): Promise<KeyRecord> {
  const before = await activeKey(account, id);
  const name = fields.name === undefined ? undefined : checkedText("name", fields.name);
  const limits = limitColumns(checkedLimits(account, actor, fields, before));
  const { expiresAt, sellerExpiresAt: _, ...shared } = limits;
  if (
    before.replacedBy &&
    expiresAt !== undefined &&
    !(expiresAt && before.expiresAt && expiresAt <= before.expiresAt)
  ) {
    throw new FareboxError(
      "conflict",
      "This key has been rolled, so it can only end sooner. Use the key that replaced it.",
    );
  }
  if (before.line && (shared.budget !== undefined || shared.operations !== undefined)) {
    const line = { accountId: account.id, line: before.line, revokedAt: null };
    await account.tx.apiKey.updateMany({ where: line, data: shared });
  }
  const key = toKeyRecord(await account.tx.apiKey.update({ where: { id }, data: { name, ...limits } }), account.now);
  await recordKeyChange(account, actor, "changed", key, before);
  return key;
}

/** Makes a new key with the old one's name and limits, and what it has spent. The old one works for `overlapSeconds` more. */
export async function rollKey(account: LockedAccount, actor: Actor, id: string, overlapSeconds = 0): Promise<MadeKey> {
  if (!Number.isInteger(overlapSeconds) || overlapSeconds < 0 || overlapSeconds > MAX_OVERLAP_SECONDS) {
    throw invalidRequest("overlap_seconds", "The old key can stay for up to 30 days, in whole seconds.");
  }
  const old = await activeKey(account, id);
  if (old.replacedBy)
    throw new FareboxError("conflict", "This key has been rolled already. Roll the key that replaced it.");
  const { name, budget, expiresAt, operations, sellerBudget, sellerExpiresAt, sellerOperations } = old;
  const [line, replacedBy] = [old.line ?? id, newId("key")];
  const end = Math.min(account.now + overlapSeconds * SECOND_MS, expiresAt?.getTime() ?? Infinity);
  const data =
    overlapSeconds === 0
      ? { revokedAt: new Date(end) }
      : limitColumns(checkedLimits(account, actor, { expiresAt: end }));
  const ending = await account.tx.apiKey.update({ where: { id }, data: { ...data, line, replacedBy } });
  const { secret, ...credentials } = credentialsOf(account, { name });
  const limits = { budget, expiresAt, operations, sellerBudget, sellerExpiresAt, sellerOperations };
  const key = await insertKey(account, { id: replacedBy, ...credentials, name, line, ...limits });
  await recordKeyChange(account, actor, "rolled", toKeyRecord(ending, account.now), old);
  await announceEndedKeys(account);
  return { key, secret };
}

/** Revoking a key again changes nothing. */
export async function revokeKey(account: LockedAccount, actor: Actor, id: string): Promise<void> {
  const key = await ownKey(account, id);
  if (key.revokedAt) return;
  await account.tx.apiKey.update({ where: { id }, data: { revokedAt: new Date(account.now) } });
  await recordKeyChange(account, actor, "revoked", key, key);
  await announceEndedKeys(account);
}

async function insertKey(
  account: LockedAccount,
  fields: Limits & Record<"name" | "hash" | "hint", string> & { id?: string; line?: string },
): Promise<KeyRecord> {
  const { tx, id: accountId, now } = account;
  requireOpen((await account.view()).standing);
  await checkRoom(account);
  const data = { id: newId("key"), accountId, createdAt: new Date(now), ...fields, ...limitColumns(fields) };
  const key = await tx.apiKey.create({ data }).catch((error: unknown) => {
    if (!isUniqueViolation(error)) throw error;
    throw new FareboxError("conflict", "Another account has this key.", { parameter: "key" });
  });
  const made = toKeyRecord(key, now);
  await announceNewKey(account, made);
  return made;
}

async function ownKey(account: LockedAccount, id: string): Promise<KeyRecord> {
  const key = await findKey(account.tx, id, account.now);
  if (key?.accountId !== account.id) throw notFound("key");
  return key;
}

async function activeKey(account: LockedAccount, id: string): Promise<KeyRecord> {
  const key = await ownKey(account, id);
  if (key.status !== "active") throw new FareboxError("conflict", `This key is ${key.status}. Make a new one.`);
  return key;
}

/** Expired keys are retired here, since the ledger loads every key that is not revoked. */
async function checkRoom({ tx, id: accountId, now }: LockedAccount): Promise<void> {
  const live = { accountId, revokedAt: null };
  const date = new Date(now);
  const keys = await tx.apiKey.findMany({ where: live, select: { expiresAt: true } });
  const expired = keys.filter(({ expiresAt }) => expiresAt !== null && expiresAt <= date).length;
  if (expired > 0)
    await tx.apiKey.updateMany({ where: { ...live, expiresAt: { lte: date } }, data: { revokedAt: date } });
  if (keys.length - expired < MAX_KEYS) return;
  throw new FareboxError("limit_reached", `An account can have ${MAX_KEYS} keys. Revoke one first.`, {
    limit: MAX_KEYS,
  });
}

function credentialsOf(
  { catalog }: LockedAccount,
  { key, sha256: given }: NewKey,
): { secret: string | null; hash: string; hint: string } {
  if (key !== undefined && given !== undefined) throw invalidRequest("sha256", "Give key or sha256, not both.");
  if (given !== undefined) {
    if (!/^[0-9a-f]{64}$/i.test(given)) throw invalidRequest("sha256", "sha256 must be 64 hex digits.");
    return { secret: null, hash: given.toLowerCase(), hint: "imported" };
  }
  if (key !== undefined) {
    if (!IMPORTED_KEY.test(key)) throw invalidRequest("key", "key must be 8 to 256 ASCII characters with no spaces.");
    // A short key would be given away by its hint.
    return { secret: null, hash: sha256(key), hint: key.length >= 20 ? `…${key.slice(-4)}` : "imported" };
  }
  const secret = catalog.keyPrefix + randomSecret();
  return { secret, hash: sha256(secret), hint: `${catalog.keyPrefix}…${secret.slice(-4)}` };
}
