import { Prisma } from "@/lib/kit/generated/client";
import { isoTime } from "@/lib/kit/time";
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
  { prisma }: Runtime,
  flag: keyof typeof FLAGS,
  { before = "", limit }: { before?: string; limit: number },
): Promise<Entry[]> {
  const last = parseEntryId(before);
  const at = last ? isoTime(last.at) : "infinity";
  const rows = await prisma.$queryRaw<EntryRow[]>`
    SELECT ${ENTRY_COLUMNS} FROM entries e
    WHERE e.flagged AND ${Prisma.raw(FLAGS[flag])} AND ${NOT_REVERSED}
      AND e.at <= ${at} AND (e.at, e.account_id, e.seq) < (${at}, ${last?.accountId ?? ""}, ${last?.seq ?? 0})
    ORDER BY e.at DESC, e.account_id DESC, e.seq DESC LIMIT ${limit}`;
  return rows.map(entryFromRow);
}
