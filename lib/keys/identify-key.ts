import { LRUCache } from "lru-cache";
import { FareboxError } from "@/lib/kit/errors";
import { sha256 } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { SharedLookup } from "@/lib/kit/shared-lookup";
import { listParameter, queryJson, SEPARATOR, type Statement, sqlOn } from "@/lib/kit/sql";

const CACHED_KEYS = 50_000;
const FIND_KEYS: Statement = {
  name: "find-keys",
  text: `SELECT json_object_agg(hash, json_build_object('keyId', id, 'accountId', account_id))::text
    FROM api_keys WHERE hash = ANY (${listParameter(1)})`,
};

export interface KeyIdentity {
  keyId: string;
  accountId: string;
}

interface KeyCache {
  known: LRUCache<string, KeyIdentity>;
  lookup: SharedLookup<KeyIdentity>;
}

/** Keys are looked up on the ledger's connections, so that a key's first call does not wait for slow pages. */
function newCache({ db }: Kit): KeyCache {
  const lookup = new SharedLookup(async (hashes) => {
    const found = await queryJson<Record<string, KeyIdentity>>(sqlOn(db.ledgerPool), FIND_KEYS, [
      hashes.join(SEPARATOR),
    ]);
    return new Map(Object.entries(found ?? {}));
  });
  return { known: new LRUCache({ max: CACHED_KEYS }), lookup };
}

/**
 * Whose key this is, at once if it has been seen before; or `invalid_api_key`. That never changes, so it is safe to
 * keep. Whether the key still works is for the ledger to say, in the commit of each call.
 */
export function identifyKey(kit: Kit, secret: string): KeyIdentity | Promise<KeyIdentity> {
  const cache = kit.shared("api-keys", () => newCache(kit));
  const hash = sha256(secret);
  return cache.known.get(hash) ?? lookUp(cache, hash);
}

async function lookUp({ known, lookup }: KeyCache, hash: string): Promise<KeyIdentity> {
  const identity = await lookup.find(hash);
  if (!identity) throw new FareboxError("invalid_api_key", "This API key is not known. Check that it is complete.");
  known.set(hash, identity);
  return identity;
}
