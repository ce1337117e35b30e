import { findByExternalId } from "@/lib/accounts";
import { FareboxError } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";

const EXTERNAL = "external:";

/** The account that a request names, by its id or as `external:YOUR_ID`. Only an external id costs a query. */
export function accountIdOf(kit: Kit, given: string): string | Promise<string> {
  return given.startsWith(EXTERNAL) ? lookUp(kit, given.slice(EXTERNAL.length)) : given;
}

async function lookUp(kit: Kit, externalId: string): Promise<string> {
  // An external id is stored without the spaces around it.
  const id = await findByExternalId(kit, externalId.trim());
  if (id) return id;
  throw new FareboxError("not_found", "No account has this external id. Check it, or make the account first.");
}
