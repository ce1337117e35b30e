import type { Kit } from "@/lib/kit/kit";
import { isoTime } from "@/lib/kit/time";
import { ENTRY_COLUMNS, type EntryRow, entryFromRow } from "@/lib/ledger/rows";
import type { Entry } from "@/lib/ledger/types";
import { type ListPage, type PageQuery, pageOf, readCursor } from "./entry-cursor";

/** The ledger, newest first. Without charges it is the history of grants, reversals and the like. */
export async function listEntries(
  { db }: Kit,
  accountId: string,
  { limit, cursor, withoutCharges }: PageQuery & { withoutCharges?: boolean },
): Promise<ListPage<Entry>> {
  const before = readCursor(accountId, cursor);
  const { rows } = await db.pool.query<EntryRow>(
    `SELECT ${ENTRY_COLUMNS} FROM entries e
      WHERE account_id = $1 AND (at, seq) < ($2, $3) ${withoutCharges ? "AND kind <> 'charge'" : ""}
      ORDER BY at DESC, seq DESC LIMIT $4`,
    [accountId, before ? isoTime(before.at) : "infinity", before?.seq ?? 0, limit + 1],
  );
  return pageOf(rows.map(entryFromRow), limit);
}
