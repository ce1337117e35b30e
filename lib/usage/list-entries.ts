import { Prisma } from "@/lib/kit/generated/client";
import type { Kit } from "@/lib/kit/kit";
import { isoTime } from "@/lib/kit/time";
import { ENTRY_COLUMNS, type EntryRow, entryFromRow } from "@/lib/ledger/rows";
import type { Entry } from "@/lib/ledger/types";
import { type ListPage, type PageQuery, pageOf, readCursor } from "./entry-cursor";

/** The ledger, newest first. Without charges it is the history of grants, reversals and the like. */
export async function listEntries(
  { prisma }: Kit,
  accountId: string,
  { limit, cursor, withoutCharges }: PageQuery & { withoutCharges?: boolean },
): Promise<ListPage<Entry>> {
  const before = readCursor(accountId, cursor);
  const rows = await prisma.$queryRaw<EntryRow[]>`
    SELECT ${ENTRY_COLUMNS} FROM entries e
    WHERE account_id = ${accountId} AND (at, seq) < (${before ? isoTime(before.at) : "infinity"}, ${before?.seq ?? 0})
      ${withoutCharges ? Prisma.sql`AND kind <> 'charge'` : Prisma.empty}
    ORDER BY at DESC, seq DESC LIMIT ${limit + 1}`;
  return pageOf(rows.map(entryFromRow), limit);
}
