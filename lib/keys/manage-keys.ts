import { type Actor, auditAccount } from "@/lib/audit";
import { toUnits, unitsToText } from "@/lib/kit/amounts";
import { FareboxError, invalidRequest, notFound } from "@/lib/kit/errors";
import { formatDate, formatNumber } from "@/lib/kit/format";
import { newId, newSecret, sha256 } from "@/lib/kit/ids";
import { checkedText } from "@/lib/kit/text";
import { DAY_MS, type Instant, SECOND_MS } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { findKey, type KeyRecord, toKeyRecord } from "./list-keys";

// A key changes only under its account's lock. That raises the account's version, so every process learns of the change.

const MAX_KEYS = 100;
const MAX_OVERLAP_SECONDS = (30 * DAY_MS) / SECOND_MS;
const IMPORTED_KEY = /^[\x21-\x7e]{8,256}$/;
const VERBS = { created: "Added", changed: "Changed", rolled: "Replaced", revoked: "Revoked" };

export interface KeyFields {
  name: string;
  /** Credits per cycle, in each pool. */
  budget?: string | number | null;
  expiresAt?: Instant | null;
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
}

/** Bringing along a key that this account already has changes nothing and gives that key, so an import can run twice. */
export async function createKey(account: LockedAccount, actor: Actor, fields: NewKey): Promise<MadeKey> {
  const { secret, ...credentials } = credentialsOf(fields);
  const known = await account.tx.apiKey.findUnique({ where: { hash: credentials.hash } });
  if (known?.accountId === account.id) return { key: toKeyRecord(known, account.now), secret };
  const name = checkedText("name", fields.name);
  const key = await insertKey(account, { ...credentials, name, ...checkedLimits(account, actor, fields) });
  await auditKey(account, actor, "created", key);
  return { key, secret };
}

/** Fields that are left out stay as they are, and null removes a budget or an expiry. Rolled keys share a budget. */
export async function updateKey(
  account: LockedAccount,
  actor: Actor,
  id: string,
  fields: Partial<KeyFields>,
): Promise<KeyRecord> {
  const before = await activeKey(account, id);
  const name = fields.name === undefined ? undefined : checkedText("name", fields.name);
  const limits = checkedLimits(account, actor, fields);
  if (actor.kind === "member") checkWithinSellerLimits(before, limits);
  const { expiresAt, budget, sellerBudget } = limits;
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
  if (before.line && budget !== undefined) {
    const line = { accountId: account.id, line: before.line, revokedAt: null };
    await account.tx.apiKey.updateMany({ where: line, data: { budget, sellerBudget } });
  }
  const key = toKeyRecord(await account.tx.apiKey.update({ where: { id }, data: { name, ...limits } }), account.now);
  await auditKey(account, actor, "changed", key);
  return key;
}

/** Makes a new key with the old one's name, budget and expiry, and what it has spent. The old one works for `overlapSeconds` more. */
export async function rollKey(account: LockedAccount, actor: Actor, id: string, overlapSeconds = 0): Promise<MadeKey> {
  if (!Number.isInteger(overlapSeconds) || overlapSeconds < 0 || overlapSeconds > MAX_OVERLAP_SECONDS) {
    throw invalidRequest("overlap_seconds", "The old key can stay for up to 30 days, in whole seconds.");
  }
  const old = await activeKey(account, id);
  if (old.replacedBy)
    throw new FareboxError("conflict", "This key has been rolled already. Roll the key that replaced it.");
  const { name, budget, expiresAt, sellerBudget, sellerExpiresAt } = old;
  const [line, replacedBy] = [old.line ?? id, newId("key")];
  const end = Math.min(account.now + overlapSeconds * SECOND_MS, expiresAt?.getTime() ?? Infinity);
  const data = overlapSeconds === 0 ? { revokedAt: new Date(end) } : checkedLimits(account, actor, { expiresAt: end });
  await account.tx.apiKey.update({ where: { id }, data: { ...data, line, replacedBy } });
  const { secret, ...credentials } = credentialsOf({ name });
  const limits = { budget, expiresAt, sellerBudget, sellerExpiresAt };
  const key = await insertKey(account, { id: replacedBy, ...credentials, name, line, ...limits });
  await auditKey(account, actor, "rolled", old);
  return { key, secret };
}

/** Revoking a key again changes nothing. */
export async function revokeKey(account: LockedAccount, actor: Actor, id: string): Promise<void> {
  const key = await ownKey(account, id);
  if (key.revokedAt) return;
  await account.tx.apiKey.update({ where: { id }, data: { revokedAt: new Date(account.now) } });
  await auditKey(account, actor, "revoked", key);
}

function auditKey(account: LockedAccount, actor: Actor, what: keyof typeof VERBS, key: KeyRecord): Promise<void> {
  const summary = `${VERBS[what]} the key "${key.name}"`;
  return auditAccount(account, actor, { action: `key.${what}`, summary, data: { key_id: key.id } });
}

async function insertKey(
  account: LockedAccount,
  fields: Limits & Record<"name" | "hash" | "hint", string> & { id?: string; line?: string },
): Promise<KeyRecord> {
  const { tx, id: accountId, now } = account;
  if ((await account.view()).standing.closedAt !== null) throw new FareboxError("conflict", "This account is closed.");
  await checkRoom(account);
  const data = { id: newId("key"), accountId, createdAt: new Date(now), ...fields };
  const [key] = await tx.apiKey.createManyAndReturn({ data, skipDuplicates: true });
  if (!key) throw new FareboxError("conflict", "Another account has this key.", { parameter: "key" });
  return toKeyRecord(key, now);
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
  await tx.apiKey.updateMany({ where: { ...live, expiresAt: { lte: date } }, data: { revokedAt: date } });
  if ((await tx.apiKey.count({ where: live })) < MAX_KEYS) return;
  throw new FareboxError("limit_reached", `An account can have ${MAX_KEYS} keys. Revoke one first.`, {
    limit: MAX_KEYS,
  });
}

function credentialsOf({ key, sha256: given }: NewKey): { secret: string | null; hash: string; hint: string } {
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
  const secret = newSecret("fbx");
  return { secret, hash: sha256(secret), hint: `fbx_…${secret.slice(-4)}` };
}

type Limits = Partial<Pick<KeyRecord, "budget" | "expiresAt" | "sellerBudget" | "sellerExpiresAt">>;

/** A limit that the seller sets is also stored as the seller's, since a member may tighten it but never loosen it. */
function checkedLimits(account: LockedAccount, actor: Actor, fields: Partial<KeyFields>): Limits {
  const [budget, expiresAt] = [checkedBudget(account, fields.budget), checkedExpiry(account, fields.expiresAt)];
  return { budget, expiresAt, ...(actor.kind !== "member" && { sellerBudget: budget, sellerExpiresAt: expiresAt }) };
}

function checkWithinSellerLimits({ sellerBudget, sellerExpiresAt }: KeyRecord, { budget, expiresAt }: Limits): void {
  if (sellerBudget !== null && budget !== undefined && (budget === null || Number(budget) > Number(sellerBudget))) {
    const message = `This key was given a budget of ${formatNumber(sellerBudget)}. You can lower it; to raise it, get in touch with us.`;
    throw new FareboxError("forbidden", message, { parameter: "budget" });
  }
  if (sellerExpiresAt !== null && expiresAt !== undefined && (expiresAt === null || expiresAt > sellerExpiresAt)) {
    const message = `This key was set to expire on ${formatDate(sellerExpiresAt, "UTC")} (UTC). You can end it sooner; to keep it longer, get in touch with us.`;
    throw new FareboxError("forbidden", message, { parameter: "expires" });
  }
}

function checkedBudget({ catalog }: LockedAccount, budget: KeyFields["budget"]): string | null | undefined {
  if (budget === undefined || budget === null) return budget;
  const decimals = Math.max(...[...catalog.pools.values()].map((pool) => pool.decimals));
  const units = toUnits(budget, decimals);
  if (units !== null) return unitsToText(units, decimals);
  const form = decimals === 0 ? "a whole number of credits" : `a number of credits with up to ${decimals} decimals`;
  throw invalidRequest("budget", `budget must be ${form}, 0 or more.`);
}

function checkedExpiry({ now }: LockedAccount, expiresAt: KeyFields["expiresAt"]): Date | null | undefined {
  if (expiresAt === undefined || expiresAt === null) return expiresAt;
  if (!(expiresAt > now)) throw invalidRequest("expires_at", "expires_at must be in the future.");
  return new Date(expiresAt);
}
