import { setTimeout as sleep } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import { type Actor, recordAudit } from "@/lib/audit";
import type { Tx } from "@/lib/kit/database";
import { FareboxError, invalidRequest, notFound } from "@/lib/kit/errors";
import type { ServiceKey } from "@/lib/kit/generated/client";
import { isId, newId, newSecret, sha256 } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { SharedLookup } from "@/lib/kit/shared-lookup";
import { checkedText } from "@/lib/kit/text";
import { MINUTE_MS, SECOND_MS } from "@/lib/kit/time";
import { SCOPES, type Scope } from "./permissions";

const PREFIX = "fbs";
const SHAPE = new RegExp(`^${PREFIX}_[0-9a-f]{64}$`);
const MAX_LIVE_KEYS = 100;
/** A charge must not wait for a second query, so a process trusts what it has looked up for this long. */
const TRUSTED_MS = SECOND_MS;
/** Two processes' timers do not tick together. */
const MARGIN_MS = 50;
const SETTING_KEY: ScopedKey = { kind: "service_key", name: "FAREBOX_SERVICE_KEY", id: null, scopes: SCOPES };

/** A key's scopes never change, so they are looked up with it, and checking one costs no query. */
export type ScopedKey = Actor & { scopes: readonly Scope[] };

interface KnownKeys {
  settingHash: string | null;
  byHash: LRUCache<string, Promise<ScopedKey | null>>;
  stored: SharedLookup<ServiceKey>;
}

function knownKeys(kit: Kit): KnownKeys {
  return kit.shared("service-keys", () => ({
    settingHash: kit.settings.serviceKey && sha256(kit.settings.serviceKey),
    byHash: new LRUCache({ max: 10 * MAX_LIVE_KEYS, ttl: TRUSTED_MS }),
    stored: new SharedLookup(async (hashes) => {
      const keys = await kit.prisma.serviceKey.findMany({ where: { hash: { in: hashes } } });
      return new Map(keys.map((key) => [key.hash, key]));
    }),
  }));
}

/** Whose key this is, or null. It may be the one in the settings or one made in the console. */
export async function identifyServiceKey(kit: Kit, key: string): Promise<ScopedKey | null> {
  const { settingHash, byHash } = knownKeys(kit);
  // Hashes are compared, so the time that this takes says nothing of the key.
  const hash = sha256(key);
  if (hash === settingHash) return SETTING_KEY;
  if (!SHAPE.test(key)) return null;
  const known = byHash.get(hash);
  if (known) return known;
  const lookup = lookUp(kit, hash);
  byHash.set(hash, lookup);
  lookup.catch(() => byHash.delete(hash));
  return lookup;
}

async function lookUp(kit: Kit, hash: string): Promise<ScopedKey | null> {
  const { prisma, clock } = kit;
  const found = await knownKeys(kit).stored.find(hash);
  if (!found || found.revokedAt) return null;
  if (Math.abs(clock.now() - (found.usedAt?.getTime() ?? 0)) >= MINUTE_MS) {
    await prisma.serviceKey.updateMany({ where: { hash }, data: { usedAt: clock.date() } });
  }
  return { kind: "service_key", name: found.name, id: found.id, scopes: knownScopes(found.scopes) };
}

function knownScopes(names: readonly string[]): Scope[] {
  return SCOPES.filter((scope) => names.includes(scope));
}

/** Only a hash is stored, so this is the one time that the key is known. `alsoStore` runs in the same transaction. */
export async function createServiceKey(
  kit: Kit,
  actor: Actor,
  wanted: { name: string; scopes: readonly Scope[] },
  alsoStore?: (tx: Tx, id: string) => Promise<unknown>,
): Promise<{ id: string; key: string }> {
  const name = checkedText("name", wanted.name);
  const scopes = knownScopes(wanted.scopes);
  if (scopes.length === 0) throw invalidRequest("scopes", "Give the key at least one scope.");
  const [id, key] = [newId("svc"), newSecret(PREFIX)];
  await kit.prisma.$transaction(async (tx) => {
    if ((await tx.serviceKey.count({ where: { revokedAt: null } })) >= MAX_LIVE_KEYS) {
      throw new FareboxError("limit_reached", `There are ${MAX_LIVE_KEYS} service keys already. Revoke one first.`);
    }
    const hint = `${PREFIX}_…${key.slice(-4)}`;
    const data = { id, name, scopes, hash: sha256(key), hint, createdAt: kit.clock.date(), createdBy: actor.name };
    await tx.serviceKey.createMany({ data });
    const summary = `Made the service key "${name}", for ${scopes.join(", ")}`;
    await recordAudit(tx, actor, kit.clock.now(), { action: "service_key.created", summary, data: { id, scopes } });
    await alsoStore?.(tx, id);
  });
  return { id, key };
}

/** Resolves once no process takes the key any more. */
export async function revokeServiceKey(kit: Kit, actor: Actor, id: string): Promise<void> {
  const hash = await kit.prisma.$transaction(async (tx) => {
    const key = isId("svc", id) ? await tx.serviceKey.findUnique({ where: { id } }) : null;
    if (!key) throw notFound("service key");
    const data = { revokedAt: kit.clock.date() };
    if ((await tx.serviceKey.updateMany({ where: { id, revokedAt: null }, data })).count > 0) {
      const summary = `Revoked the service key "${key.name}"`;
      await recordAudit(tx, actor, kit.clock.now(), { action: "service_key.revoked", summary, data: { id } });
    }
    return key.hash;
  });
  knownKeys(kit).byHash.delete(hash);
  await sleep(TRUSTED_MS + MARGIN_MS);
}

/** The keys that work, newest first. */
export function listServiceKeys({ prisma }: Kit): Promise<Omit<ServiceKey, "hash">[]> {
  return prisma.serviceKey.findMany({
    where: { revokedAt: null },
    omit: { hash: true },
    orderBy: { position: "desc" },
  });
}
