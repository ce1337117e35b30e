import type { AccountRecord } from "@/lib/accounts";
import type { Tx } from "@/lib/kit/database";
import { Prisma } from "@/lib/kit/generated/client";
import { isId, isRowNumber, sha256 } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { storedAddress } from "@/lib/kit/mail-address";
import { parseEntryId } from "@/lib/ledger/entry-id";

const MAX_WORDS = 6;
/** Of several words the rarest leads the search. Counting stops here, so that a common one costs no more. */
const COUNTED_MATCHES = 5000;

/** Sorts after every other character. */
const LAST = "\u{10ffff}";

export const ACCOUNT_STATES = ["open", "suspended", "closed"] as const;

export interface AccountSearch {
  /** The starts of words in a name, an address or an external id; or whole, a member's address, a key, its hint, an invoice's number or an id. */
  text?: string;
  plan?: string;
  state?: (typeof ACCOUNT_STATES)[number];
  /** From the page before. One that is mangled, or from another search, gives the first page. */
  cursor?: string;
  limit: number;
}

export interface FoundAccounts {
  accounts: AccountRecord[];
  nextCursor: string | null;
}

type Row = AccountRecord & { cursor: string };

const COLUMNS = Prisma.sql`a.id, a.position, a.name, a.email, a.external_id AS "externalId",
  a.created_at AS "createdAt", a.plan, a.suspended, a.closed_at AS "closedAt"`;
const STATES = {
  open: Prisma.sql`AND a.closed_at IS NULL AND NOT a.suspended`,
  suspended: Prisma.sql`AND a.suspended AND a.closed_at IS NULL`,
  closed: Prisma.sql`AND a.closed_at IS NOT NULL`,
};

/** Without text, newest first; with it, whole words before longer ones. Either way it reads a page and stops. */
export async function searchAccounts({ prisma: db }: Kit, search: AccountSearch): Promise<FoundAccounts> {
  const { plan, state, cursor = "", limit } = search;
  const text = search.text?.trim().slice(0, 256) ?? "";
  const filter = Prisma.sql`${plan ? Prisma.sql`AND a.plan = ${plan}` : Prisma.empty} ${state ? STATES[state] : Prisma.empty}`;
  const id = await accountIdIn(db, text);
  const owners = await accountsOwning(db, text);
  const rows = await db.$transaction(async (tx) => {
    // Where the planner expects few rows to pass the filters, it would sooner fetch every match and sort them.
    await tx.$queryRaw`SELECT set_config('enable_sort', 'off', true), set_config('jit', 'off', true)`;
    if (id) return newest(tx, Prisma.sql`AND a.position = (SELECT position FROM accounts WHERE id = ${id})`, "", 1);
    if (owners.length > 0) {
      const ids = [...owners, ...(await byWords(tx, text, filter, "", COUNTED_MATCHES)).map(({ id }) => id)];
      const listed = Prisma.sql`AND a.position = ANY (ARRAY(SELECT position FROM accounts WHERE id = ANY (${ids})))`;
      return newest(tx, Prisma.sql`${filter} ${listed}`, cursor, limit + 1);
    }
    return text === "" ? newest(tx, filter, cursor, limit + 1) : byWords(tx, text, filter, cursor, limit + 1);
  });
  return { accounts: rows.slice(0, limit), nextCursor: rows.length > limit ? (rows[limit - 1]?.cursor ?? null) : null };
}

async function accountIdIn(db: Tx, text: string): Promise<string | undefined> {
  if (isId("acc", text)) return text;
  if (!/^cus_\w+$/.test(text)) return parseEntryId(text)?.accountId;
  return (await db.billingAccount.findUnique({ where: { customerId: text } }))?.accountId;
}

/** The accounts that have a member, a key or a payment which the whole text names. */
async function accountsOwning(db: Tx, text: string): Promise<string[]> {
  if (text === "" || /[\s\p{Cc}\p{Cs}]/u.test(text)) return [];
  const end = /^(?:[\w-]*(?:…|\.{3}))?(.{4})$/.exec(text)?.[1];
  const hintEnds = end ? [`…${end}`] : [];
  const number = text.replace(/^#/, "");
  const rows = await db.$queryRaw<{ id: string }[]>`
    SELECT account_id AS id FROM members JOIN users ON users.id = user_id WHERE email = ${storedAddress(text)}
    UNION SELECT account_id FROM api_keys WHERE hash = ${sha256(text)} OR id = ${text} OR right(hint, 5) = ANY (${hintEnds}::text[])
    UNION SELECT account_id FROM payments
      WHERE invoice_number IN (${number}, ${number.toUpperCase()}) OR invoice_id = ${text} OR payment_intent_id = ${text}
    LIMIT ${COUNTED_MATCHES}`;
  return rows.map(({ id }) => id);
}

function newest(db: Tx, filter: Prisma.Sql, cursor: string, limit: number): Promise<Row[]> {
  const before = isRowNumber(cursor) ? Prisma.sql`AND a.position < ${BigInt(cursor)}` : Prisma.empty;
  return db.$queryRaw<Row[]>`SELECT ${COLUMNS}, a.position::text AS cursor FROM accounts a
    WHERE true ${filter} ${before} ORDER BY a.position DESC LIMIT ${limit}`;
}

async function byWords(db: Tx, text: string, filter: Prisma.Sql, cursor: string, limit: number): Promise<Row[]> {
  const [lead, ...others] = await db.$queryRaw<{ prefix: string }[]>`
    SELECT prefix FROM search_words(${text}) words, unnest(words[1:${MAX_WORDS}::int]) prefix
    ORDER BY (SELECT count(*) FROM (SELECT FROM account_words WHERE word >= prefix AND word < prefix || ${LAST}
      AND cardinality(words) > 1 ORDER BY word LIMIT ${COUNTED_MATCHES}) matches), length(prefix) DESC, prefix`;
  if (!lead) return [];
  const [word = "", accountId = ""] = cursor.split(" ");
  const after = word.startsWith(lead.prefix) ? [word, accountId] : [lead.prefix, ""];
  const alsoHas = others.map(({ prefix }) => Prisma.sql`AND ${firstWord(prefix)} IS NOT NULL`);
  // An account with several matching words is listed at the first. OFFSET 0 keeps each inner query a lookup by key.
  return db.$queryRaw<Row[]>`
    SELECT ${COLUMNS}, w.word || ' ' || w.account_id AS cursor
    FROM account_words w, LATERAL (SELECT * FROM accounts WHERE id = w.account_id OFFSET 0) a
    WHERE (w.word, w.account_id) > (${after[0]}, ${after[1]}) AND w.word < ${lead.prefix + LAST}
      AND w.word = ${firstWord(lead.prefix)} ${Prisma.join([filter, ...alsoHas], " ")}
    ORDER BY w.word, w.account_id LIMIT ${limit}`;
}

function firstWord(prefix: string): Prisma.Sql {
  return Prisma.sql`(SELECT min(word) FROM (SELECT word FROM account_words WHERE account_id = w.account_id OFFSET 0) own
    WHERE starts_with(word, ${prefix}))`;
}

/** For lists that show whose a row is. */
export async function accountNames(
  db: Tx,
  named: readonly { accountId?: string | null }[],
): Promise<Map<string, string>> {
  const wanted = [...new Set(named.flatMap(({ accountId }) => accountId ?? []))];
  const rows = await db.account.findMany({ where: { id: { in: wanted } }, select: { id: true, name: true } });
  return new Map(rows.map(({ id, name }) => [id, name]));
}
