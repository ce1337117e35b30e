import type { Kit } from "@/lib/kit/kit";
import { SharedLookup } from "@/lib/kit/shared-lookup";
import { listParameter, queryJson, SEPARATOR, type Statement, sqlOn } from "@/lib/kit/sql";

const FIND_ACCOUNTS: Statement = {
  name: "find-external-ids",
  text: `SELECT json_agg(json_build_array(external_id, id))::text
    FROM accounts WHERE external_id = ANY (${listParameter(1)})`,
};
/** What no stored id can be. It also keeps the list's separator out of the query. */
const NEVER_STORED = /^$|[\p{Cc}\p{Cs}]|.{257}/u;

/**
 * The id of the account that has this id of the seller's. Nothing is cached, since the seller can give an id to another
 * account. Charges wait for this, so it runs on the ledger's connections, and callers share queries.
 */
export async function findByExternalId(kit: Kit, externalId: string): Promise<string | undefined> {
  if (NEVER_STORED.test(externalId)) return undefined;
  return kit.shared("external-ids", () => newLookup(kit)).find(externalId);
}

function newLookup({ db }: Kit): SharedLookup<string> {
  return new SharedLookup(
    async (ids) =>
      new Map(await queryJson<[string, string][]>(sqlOn(db.ledgerPool), FIND_ACCOUNTS, [ids.join(SEPARATOR)])),
  );
}
