import type { Catalog, Pool } from "@/lib/catalog/types";
import type { Kit } from "@/lib/kit/kit";
import { EARLIER_USAGE } from "./read-series";

/** The names that an account's reports show for ids. An id of "" or null is a charge that has none. */
export interface Labels {
  /** Newest first, ended ones too. */
  keys: ReadonlyMap<string, string>;
  key(id: string | null): string;
  operation(id: string | null): string;
  pool(id: string): Pool;
}

export async function readLabels({ prisma }: Kit, accountId: string, catalog: Catalog): Promise<Labels> {
  const rows = await prisma.apiKey.findMany({
    where: { accountId },
    select: { id: true, name: true, hint: true },
    orderBy: { position: "desc" },
  });
  const uses = new Map<string, number>();
  for (const { name } of rows) uses.set(name, (uses.get(name) ?? 0) + 1);
  // A rolled key keeps its name, so only its hint tells it from the one before.
  const keys = new Map(rows.map(({ id, name, hint }) => [id, uses.get(name) === 1 ? name : `${name} (${hint})`]));
  const nameOf = (id: string): string => (id === EARLIER_USAGE ? "Opening balance" : id);
  return {
    keys,
    key: (id) => (id ? (keys.get(id) ?? nameOf(id)) : "No key"),
    operation: (id) => (id ? (catalog.operations.get(id)?.name ?? nameOf(id)) : "Other usage"),
    pool: (id) => catalog.pools.get(id) ?? { id, name: id, decimals: 0 },
  };
}
