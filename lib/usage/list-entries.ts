import { notFound } from "@/lib/kit/errors";
import { Prisma } from "@/lib/kit/generated/client";
import type { Kit } from "@/lib/kit/kit";
import { DAY_MS, isoTime, MINUTE_MS } from "@/lib/kit/time";
import { entryId, parseEntryId, parseHoldId } from "@/lib/ledger/entry-id";
import { ENTRY_COLUMNS, type EntryRow, entryFromRow } from "@/lib/ledger/rows";
import { type HistoryLine, oneEntryForEachBulk, withBulkTotals } from "./bulk-lines";
import { checkSpan, type Span } from "./calendar";
import { type ListPage, type PageQuery, pageOf, readCursor } from "./entry-cursor";

/** A hold's id carries the time of the process that made it, which may differ a little from the account's time. */
const SKEW_MS = MINUTE_MS;

/** The ledger, newest first. Without charges it is the credit history: grants, reversals and the like. */
export async function listEntries(
  { prisma }: Kit,
  accountId: string,
  { limit, cursor, withoutCharges, from, to }: PageQuery & Partial<Span> & { withoutCharges?: boolean },
): Promise<ListPage<HistoryLine>> {
  if (from !== undefined && to !== undefined) checkSpan({ from, to });
  const before = readCursor(accountId, cursor);
  const rows = await prisma.$queryRaw<EntryRow[]>`
    SELECT ${ENTRY_COLUMNS} FROM entries e
    WHERE account_id = ${accountId} AND (at, seq) < (${before ? isoTime(before.at) : "infinity"}, ${before?.seq ?? 0})
      AND at >= ${isoTime(from ?? 0)} AND at < ${to === undefined ? "infinity" : isoTime(to)}
      ${withoutCharges ? Prisma.sql`AND kind <> 'charge' AND ${oneEntryForEachBulk(accountId)}` : Prisma.empty}
    ORDER BY at DESC, seq DESC LIMIT ${limit + 1}`;
  const entries = rows.map(entryFromRow);
  return pageOf(withoutCharges ? await withBulkTotals(prisma, accountId, entries) : entries, limit);
}

/** The entry that a request id stands for: the id itself, or a hold's capture. Another account's id is not found. */
export async function findRequestId({ prisma }: Kit, accountId: string, id: string): Promise<string | null> {
  const [entry, hold] = [parseEntryId(id), parseHoldId(id)];
  if ((entry ?? hold ?? { accountId }).accountId !== accountId) throw notFound("request");
  if (!hold) return entry && id;
  const at = { gte: new Date(hold.at - SKEW_MS), lte: new Date(hold.at + DAY_MS + SKEW_MS) };
  const found = await prisma.entry.findFirst({
    where: { accountId, at, detail: { contains: `"hold":"${id}"` } },
    orderBy: [{ at: "asc" }, { seq: "asc" }],
  });
  return found && entryId({ accountId, at: found.at.getTime(), seq: Number(found.seq) });
}
