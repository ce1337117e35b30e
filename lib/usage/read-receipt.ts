import { operationName } from "@/lib/catalog/by-id";
import type { Pool } from "@/lib/catalog/types";
import { notFound } from "@/lib/kit/errors";
import { parseEntryId } from "@/lib/ledger/entry-id";
import { grantFromRow } from "@/lib/ledger/rows";
import type { Entry, Grant } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";

export interface Receipt {
  entry: Entry;
  reversal: Entry | null;
  /** These three are as the catalog had them when the call was priced. */
  pool: Pool;
  operationName: string | null;
  currency: string;
  /** The labels of the operation's inputs and outputs, by their names. */
  labels: ReadonlyMap<string, string>;
  key: { id: string; name: string; hint: string } | null;
  /** The grants that the entry drew on or changed. */
  grants: Grant[];
}

/** Another account's entry is not found. */
export async function readReceipt(runtime: Runtime, accountId: string, id: string): Promise<Receipt> {
  const found = parseEntryId(id)?.accountId === accountId ? await runtime.ledger.findEntry(id) : null;
  if (!found) throw notFound("request");
  const { entry } = found;
  const { prisma, catalogs } = runtime;
  const grantIds = entry.detail.grants?.map((move) => move.id) ?? [];
  const [catalog, key, grants] = await Promise.all([
    catalogs.at(entry.catalogVersion),
    entry.keyId
      ? prisma.apiKey.findUnique({ where: { id: entry.keyId }, select: { id: true, name: true, hint: true } })
      : null,
    grantIds.length > 0 ? prisma.grant.findMany({ where: { accountId, id: { in: grantIds } } }) : [],
  ]);
  const { inputs = [], outputs = [] } = catalog.operations.get(entry.operation ?? "") ?? {};
  return {
    ...found,
    pool: catalog.pools.get(entry.pool) ?? { id: entry.pool, name: entry.pool, decimals: 0 },
    operationName: entry.operation && operationName(catalog, entry.operation),
    currency: catalog.currency,
    labels: new Map([...inputs, ...outputs].map(({ name, label }) => [name, label])),
    key,
    grants: grants.map(grantFromRow),
  };
}
