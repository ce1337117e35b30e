import { Prisma } from "@/lib/kit/generated/client";
import { searchable } from "@/lib/kit/text";

/** In this many of the newest entries, a search finds any part of a word. Further back, it finds whole words. */
const SCANNED_ENTRIES = 10_000;
/** ASCII's spaces and punctuation, exactly as the index `entries_shown_words` has them. */
const BETWEEN_WORDS = "[ -/:-@\\[-`{-~]+";
const INDEXED_WORDS = Prisma.raw(
  `(regexp_split_to_array(shown_text, '${BETWEEN_WORDS}') || account_id::text) COLLATE "C"`,
);

/** The condition that an entry's shown parameters contain every part of `search` that spaces divide. */
export function containsText(search: string): Prisma.Sql {
  const parts = searchable(search).split(" ");
  return Prisma.join(
    parts.map((part) => Prisma.sql`strpos(shown_text, ${part}) > 0`),
    " AND ",
  );
}

/**
 * The clauses that give a page of a search, whose time does not grow with the account's history. A common word fills the
 * page from the newest entries. A rare one is looked up in the index, where it has few rows.
 */
export function searchedPage(
  { accountId, size }: { accountId: string; size: number },
  search: string,
  inBounds: Prisma.Sql,
  matches: Prisma.Sql,
): Prisma.Sql {
  const words = searchable(search).split(new RegExp(BETWEEN_WORDS)).filter(Boolean);
  return Prisma.sql`recent AS MATERIALIZED (
      SELECT * FROM (SELECT * FROM entries WHERE ${inBounds} ORDER BY at DESC, seq DESC LIMIT ${SCANNED_ENTRIES}) newest
      WHERE ${matches} ORDER BY at DESC, seq DESC LIMIT ${size}),
    indexed AS MATERIALIZED (
      SELECT * FROM entries WHERE shown_text IS NOT NULL AND ${INDEXED_WORDS} @> ${[accountId, ...words]}::text[]),
    page AS (
      SELECT * FROM recent UNION (
        SELECT * FROM indexed
        WHERE ${words.length > 0}::boolean AND (SELECT count(*) FROM recent) < ${size}::int AND ${inBounds} AND ${matches}
        ORDER BY at DESC, seq DESC LIMIT ${size})
      ORDER BY at DESC, seq DESC LIMIT ${size})`;
}
