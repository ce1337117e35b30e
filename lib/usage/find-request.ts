import { notFound } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import { DAY_MS, MINUTE_MS } from "@/lib/kit/time";
import { entryId, parseEntryId, parseHoldId } from "@/lib/ledger/entry-id";

/** A hold's id carries the time of the process that made it, which may differ a little from the account's time. */
const SKEW_MS = MINUTE_MS;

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
