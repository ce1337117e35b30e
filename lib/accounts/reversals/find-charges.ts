import type { Units } from "@/lib/kit/amounts";
import type { Tx } from "@/lib/kit/database";
import { Prisma, type Reversal } from "@/lib/kit/generated/client";
import { type EntryAddress, entryId } from "@/lib/ledger/entry-id";
import { NOT_REVERSED } from "@/lib/ledger/rows";

/** Which charges an order is about. */
export type Selection = Pick<Reversal, "startsAt" | "endsAt" | "createdAt" | "accountId" | "keyId" | "operation">;

export interface Found {
  accounts: number;
  charges: number;
  /** What those charges took or still owe, by pool. */
  units: Map<string, Units>;
}

const ACCOUNTS_AT_ONCE = 200;
const CHARGES_AT_ONCE = 200;

/** A call that cost nothing has nothing to reverse. Charges that come after the order are not meant by it. */
function isSelected({ startsAt, endsAt, createdAt, keyId, operation }: Selection): Prisma.Sql {
  return Prisma.sql`e.at >= ${startsAt} AND e.at < ${endsAt} AND e.at <= ${createdAt}
    AND e.kind = 'charge' AND (e.credits > 0 OR e.unpaid > 0)
    ${keyId === null ? Prisma.empty : Prisma.sql`AND e.key_id = ${keyId}`}
    ${operation === null ? Prisma.empty : Prisma.sql`AND e.operation = ${operation}`}
    AND ${NOT_REVERSED}`;
}

/** Entries are indexed by account, so every walk over a span of time goes through the accounts. */
export async function* pagesOfAccounts(db: Tx, { accountId }: Selection, after = ""): AsyncGenerator<string[]> {
  for (let last: string | undefined = after; last !== undefined; ) {
    const rows: { id: string }[] = await db.account.findMany({
      where: { id: { gt: last, equals: accountId ?? undefined } },
      select: { id: true },
      orderBy: { id: "asc" },
      take: ACCOUNTS_AT_ONCE,
    });
    if (rows.length > 0) yield rows.map(({ id }) => id);
    last = rows[ACCOUNTS_AT_ONCE - 1]?.id;
  }
}

export function sumCharges(
  db: Tx,
  selection: Selection,
  accountIds: readonly string[],
): Promise<{ accountId: string; pool: string; charges: number; units: string }[]> {
  return db.$queryRaw`
    SELECT a.id AS "accountId", sums.* FROM unnest(${accountIds}::text[]) a (id), LATERAL (
      SELECT e.pool, count(*)::int AS charges,
        sum(e.credits + coalesce(CASE WHEN e.unpaid > 0 THEN (e.detail::json->>'debt')::bigint END, 0))::text AS units
      FROM entries e WHERE e.account_id = a.id AND ${isSelected(selection)} GROUP BY e.pool) sums`;
}

export async function countCharges(db: Tx, selection: Selection): Promise<Found> {
  const found: Found = { accounts: 0, charges: 0, units: new Map() };
  for await (const page of pagesOfAccounts(db, selection)) {
    const sums = await sumCharges(db, selection, page);
    found.accounts += new Set(sums.map(({ accountId }) => accountId)).size;
    for (const { pool, charges, units } of sums) {
      found.charges += charges;
      found.units.set(pool, (found.units.get(pool) ?? 0n) + BigInt(units));
    }
  }
  return found;
}

/** The ids of one account's charges, oldest first. */
export async function* pagesOfCharges(db: Tx, selection: Selection, accountId: string): AsyncGenerator<string[]> {
  for (let after: EntryAddress | undefined = { accountId, at: 0, seq: 0 }; after; ) {
    const rows: { at: Date; seq: bigint }[] = await db.$queryRaw`
      SELECT e.at, e.seq FROM entries e
      WHERE e.account_id = ${accountId} AND (e.at, e.seq) > (${new Date(after.at)}, ${after.seq}) AND ${isSelected(selection)}
      ORDER BY e.at, e.seq LIMIT ${CHARGES_AT_ONCE}`;
    const addresses = rows.map(({ at, seq }) => ({ accountId, at: at.getTime(), seq: Number(seq) }));
    yield addresses.map(entryId);
    after = addresses[CHARGES_AT_ONCE - 1];
  }
}
