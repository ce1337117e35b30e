import { parseEntryId } from "@/lib/ledger/entry-id";
import { ENTRY_COLUMNS, type EntryRow, entryFromRow, NOT_REVERSED } from "@/lib/ledger/rows";
import type { Entry } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";

const FLAGS = {
  unpaid: "e.unpaid > 0",
  withheld: "e.detail::json->'withheld' IS NOT NULL",
  missing: "coalesce(e.detail::json->'missing', e.detail::json->'fault') IS NOT NULL",
};

/** Newest first, without charges that were reversed since. `before` is an entry's id. */
export async function listFlagged(
  { db }: Runtime,
  flag: keyof typeof FLAGS,
  { before = "", limit }: { before?: string; limit: number },
): Promise<Entry[]> {
  const last = parseEntryId(before);
  const { rows } = await db.pool.query<EntryRow>(
    `SELECT ${ENTRY_COLUMNS} FROM entries e
     WHERE e.flagged AND ${FLAGS[flag]} AND e.at <= $1 AND (e.at, e.account_id, e.seq) < ($1, $2, $3)
       AND ${NOT_REVERSED}
     ORDER BY e.at DESC, e.account_id DESC, e.seq DESC LIMIT $4`,
    [last ? new Date(last.at) : "infinity", last?.accountId ?? "", last?.seq ?? 0, limit],
  );
  return rows.map(entryFromRow);
}
