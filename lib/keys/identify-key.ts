import { LRUCache } from "lru-cache";
import { FareboxError, overloaded, unavailable } from "@/lib/kit/errors";
import { sha256 } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";

const CACHED_KEYS = 50_000;
const MAX_LOOKUPS = 1000;

export interface KeyIdentity {
  keyId: string;
  accountId: string;
}

interface KeyCache {
  known: LRUCache<string, KeyIdentity>;
  lookups: Map<string, Promise<KeyIdentity>>;
}

const newCache = (): KeyCache => ({ known: new LRUCache({ max: CACHED_KEYS }), lookups: new Map() });

/**
 * Whose key this is, at once if it has been seen before; or `invalid_api_key`. That never changes, so it is safe to
 * keep. Whether the key still works is for the ledger to say, in the commit of each call.
 */
export function identifyKey(kit: Kit, secret: string): KeyIdentity | Promise<KeyIdentity> {
  const cache = kit.shared("api-keys", newCache);
  const hash = sha256(secret);
  return cache.known.get(hash) ?? cache.lookups.get(hash) ?? startLookup(kit, cache, hash);
}

function startLookup(kit: Kit, { known, lookups }: KeyCache, hash: string): Promise<KeyIdentity> {
  if (lookups.size >= MAX_LOOKUPS) return Promise.reject(overloaded());
  const lookup = kit.prisma.apiKey
    .findUnique({ where: { hash }, select: { id: true, accountId: true } })
    .catch((error: unknown) => Promise.reject(unavailable(error)))
    .then((key) => {
      if (!key) throw new FareboxError("invalid_api_key", "This API key is not known. Check that it is complete.");
      const identity = { keyId: key.id, accountId: key.accountId };
      known.set(hash, identity);
      return identity;
    })
    .finally(() => lookups.delete(hash));
  lookups.set(hash, lookup);
  return lookup;
}
