import type { Ask } from "@/lib/kit/database/snapshot";
import type { Figures } from "../arithmetic/figures";
import { hasPassed } from "../arithmetic/sale";
import { lastMomentOf, type Month, monthsAfter } from "../months";
import { figuresFromJson } from "../stored";
import { recurringCentsSql } from "./recurring";

/** The accounts after an id, in the order of their ids, or one alone. */
export interface Selection {
  after: string;
  limit: number;
  only?: string;
}

/** The last entry and the last money entry that a month has booked. */
interface Bookmark {
  entryAt: Date;
  entrySeq: string;
  moneyId: string;
}

export interface BookedAccount {
  id: string;
  name: string;
  externalId: string | null;
  /** The month takes what lies after the first bookmark, up to and with the second. */
  from: Bookmark;
  to: Bookmark;
  isClosed: boolean;
  before: Figures;
  /** The month's figures, if it has been closed for this account. */
  stored: Figures | null;
  recurringCents: bigint;
  /** The ledger has overage that is not handed over for invoicing, or had some that was reversed after the month. */
  hasLooseOverage: boolean;
  billedSeq: string;
  cycleStart: Date;
}

interface Row extends Pick<BookedAccount, "id" | "name" | "externalId" | "hasLooseOverage" | "billedSeq"> {
  closedAt: Date | null;
  storedClosed: boolean | null;
  before: unknown;
  stored: unknown;
  recurringCents: string;
  cycleStart: string;
  fromAt: Date;
  fromSeq: string;
  fromMoney: string;
  toAt: Date;
  toSeq: string;
  toMoney: string;
}

// Most accounts never pay, and reading their entries would be most of the work. The subqueries are scalar so that
// PostgreSQL asks the index for each account, and does not read a whole table for each page.
const ACCOUNTS = `SELECT a.id, a.name, a.external_id AS "externalId", a.closed_at AS "closedAt",
    b.figures AS before, n.figures AS stored, n.account_closed AS "storedClosed",
    coalesce(b.entry_at, 'epoch') AS "fromAt", coalesce(b.entry_seq, 0) AS "fromSeq", coalesce(b.money_id, 0) AS "fromMoney",
    coalesce(n.entry_at, e.at, 'epoch') AS "toAt", coalesce(n.entry_seq, e.seq, 0) AS "toSeq",
    coalesce(n.money_id, greatest(b.money_id, (SELECT id FROM money_entries m
      WHERE m.account_id = a.id COLLATE "default" AND m.recorded_at < $6 ORDER BY m.account_id DESC, m.id DESC LIMIT 1)), 0) AS "toMoney",
    a.loose AS "hasLooseOverage", a.meter->>'billedSeq' AS "billedSeq", a.meter->>'cycleStart' AS "cycleStart",
    ${recurringCentsSql("$7::timestamptz")} AS "recurringCents"
  FROM (SELECT a.id, a.name, a.external_id, a.closed_at, s.meter, s.loose FROM accounts a,
      LATERAL (SELECT meter, meter @? '$.pools[*].unbilled[*]' OR (SELECT true FROM entries e WHERE e.account_id = a.id
          AND kind <> 'charge' AND at >= $6 AND from_overage IS NOT NULL LIMIT 1) IS NOT NULL AS loose
        FROM (SELECT meter::jsonb FROM account_states WHERE account_id = a.id OFFSET 0) s OFFSET 0) s
    WHERE a.id > $1 AND ($3::text IS NULL OR a.id = $3) AND (s.loose OR s.meter->>'billedSeq' <> '0' OR coalesce(
      (SELECT true FROM payments WHERE account_id = a.id COLLATE "default" LIMIT 1),
      (SELECT true FROM subscriptions WHERE account_id = a.id COLLATE "default"),
      (SELECT true FROM revenue_accounts WHERE month IN ($4, $5) AND account_id = a.id LIMIT 1)))
    ORDER BY a.id LIMIT $2) a
  LEFT JOIN LATERAL (SELECT * FROM revenue_accounts WHERE month = $4 AND account_id = a.id OFFSET 0) b ON true
  LEFT JOIN LATERAL (SELECT * FROM revenue_accounts WHERE month = $5 AND account_id = a.id OFFSET 0) n ON true
  LEFT JOIN LATERAL (SELECT at, seq FROM entries WHERE account_id = a.id AND at < $6 ORDER BY at DESC, seq DESC LIMIT 1) e ON true
  ORDER BY a.id`;

/** The selected accounts that have ever had a payment, a subscription or overage. */
export async function readAccounts(
  ask: Ask,
  month: Month,
  { after, limit, only }: Selection,
): Promise<BookedAccount[]> {
  const months = [monthsAfter(month.name, -1), month.name];
  const rows = await ask<Row>(ACCOUNTS, after, limit, only, ...months, new Date(month.end), lastMomentOf(month));
  return rows.map(({ id, name, externalId, hasLooseOverage, billedSeq, ...row }) => ({
    ...{ id, name, externalId, hasLooseOverage, billedSeq },
    from: { entryAt: row.fromAt, entrySeq: row.fromSeq, moneyId: row.fromMoney },
    to: { entryAt: row.toAt, entrySeq: row.toSeq, moneyId: row.toMoney },
    isClosed: row.storedClosed ?? hasPassed(row.closedAt?.getTime() ?? null, month),
    before: figuresFromJson(row.before),
    stored: row.stored === null ? null : figuresFromJson(row.stored),
    recurringCents: BigInt(row.recurringCents),
    cycleStart: new Date(Number(row.cycleStart)),
  }));
}

/** SQL for a table `a` of the accounts and their bookmarks. Its first parameter is `bookmarksOf` those accounts. */
export const BOOKMARKS = `json_to_recordset($1) a (id text, "fromAt" timestamptz, "fromSeq" bigint, "fromMoney" bigint,
  "toAt" timestamptz, "toSeq" bigint, "toMoney" bigint, "wasClosed" boolean)`;

/** SQL that is true for those entries `e` of the account `a` that the month books. */
export const IS_BOOKED_NOW = `e.account_id = a.id AND (e.at, e.seq) > (a."fromAt", a."fromSeq")
  AND (e.at, e.seq) <= (a."toAt", a."toSeq")`;

export function bookmarksOf(accounts: readonly BookedAccount[]): string {
  return JSON.stringify(
    accounts.map(({ id, from, to, stored }) => ({
      ...{ id, fromAt: from.entryAt, fromSeq: from.entrySeq, fromMoney: from.moneyId },
      ...{ toAt: to.entryAt, toSeq: to.entrySeq, toMoney: to.moneyId, wasClosed: stored !== null },
    })),
  );
}
