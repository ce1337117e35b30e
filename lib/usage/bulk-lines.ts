// A bulk reversal writes an entry for each charge. An account's credit history shows them as one line, their sum.

import type { Tx } from "@/lib/kit/database";
import { Prisma } from "@/lib/kit/generated/client";
import { NOTHING } from "@/lib/ledger/core/reverse";
import type { Entry, Returned } from "@/lib/ledger/types";

/** The sums of entries, in units. It is stored as JSON. */
export type EntryTotals = Record<(typeof AMOUNTS)[number] | "debt", number> & {
  returned: Record<keyof Returned, number>;
};

/** An entry, or with `charges` the line that stands for that many reversed charges. */
export type HistoryLine = Entry & { charges?: number };

const AMOUNTS = ["credits", "fromAllowance", "fromGrants", "fromOverage", "unpaid"] as const;

export function addToTotals(before: EntryTotals | undefined, entries: readonly Entry[]): EntryTotals {
  const totals = structuredClone(
    before ?? { credits: 0, fromAllowance: 0, fromGrants: 0, fromOverage: 0, unpaid: 0, debt: 0, returned: NOTHING },
  );
  for (const entry of entries) {
    const { debt = 0, returned = NOTHING } = entry.detail;
    for (const name of AMOUNTS) totals[name] += Number(entry[name]);
    for (const name of Object.keys(NOTHING) as (keyof Returned)[]) totals.returned[name] += returned[name];
    totals.debt += debt;
  }
  return totals;
}

/** SQL that keeps, of each bulk reversal's entries `e`, only the latest. Quotes in a reason are escaped, so none matches. */
export function oneEntryForEachBulk(accountId: string): Prisma.Sql {
  return Prisma.sql`(e.kind <> 'reversal' OR strpos(e.detail, '"bulk":') = 0
    OR e.seq = ANY (ARRAY(SELECT last_seq FROM reversal_parts WHERE account_id = ${accountId})))`;
}

/** Gives each of those entries the sums of all that it stands for. */
export async function withBulkTotals(db: Tx, accountId: string, entries: Entry[]): Promise<HistoryLine[]> {
  const ids = entries.flatMap(({ detail }) => detail.bulk ?? []);
  if (ids.length === 0) return entries;
  const parts = await db.reversalPart.findMany({ where: { accountId, reversalId: { in: ids } } });
  return entries.map((entry) => {
    const { bulk, reason } = entry.detail;
    const part = parts.find(({ reversalId, pool }) => reversalId === bulk && pool === entry.pool);
    if (!part) return entry;
    const { debt, returned, ...amounts } = part.totals as EntryTotals;
    return {
      ...entry,
      ...Object.fromEntries(AMOUNTS.map((name) => [name, BigInt(amounts[name])])),
      operation: null,
      keyId: null,
      reverses: null,
      charges: part.charges,
      detail: { reason, bulk, debt, returned },
    };
  });
}
