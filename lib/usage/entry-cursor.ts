import { badCursor, notFound } from "@/lib/kit/errors";
import { type EntryAddress, parseEntryId } from "@/lib/ledger/entry-id";

export interface PageQuery {
  limit: number;
  cursor?: string | null;
}

export interface ListPage<Item> {
  items: Item[];
  nextCursor: string | null;
}

/** A cursor is the id of a page's last entry. */
export function readCursor(accountId: string, cursor: PageQuery["cursor"]): EntryAddress | null {
  if (!cursor) return null;
  const address = parseEntryId(cursor);
  if (!address) throw badCursor();
  if (address.accountId !== accountId) throw notFound("page");
  return address;
}

/** `found` was asked for with one more than `limit`, which tells whether a page follows. */
export function pageOf<Item extends { id: string }>(found: Item[], limit: number): ListPage<Item> {
  const items = found.slice(0, limit);
  return { items, nextCursor: found.length > limit ? (items.at(-1)?.id ?? null) : null };
}
