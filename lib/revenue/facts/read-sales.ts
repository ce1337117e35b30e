import type { MoneyKind, PaymentKind } from "@/lib/billing/books/types";
import { overageCents } from "@/lib/billing/spending/overage";
import type { Catalog } from "@/lib/catalog/types";
import type { Ask } from "@/lib/kit/database/snapshot";
import type { MoneyFact, SaleFacts } from "../arithmetic/sale";
import { type Month, monthsAfter } from "../months";
import { saleFromText } from "../stored";
import { BOOKMARKS, type BookedAccount, bookmarksOf, IS_BOOKED_NOW } from "./read-accounts";

// An entry from an earlier month that lies past that month's bookmark was committed after the month was closed.
const MONEY = `SELECT m.payment_id AS "paymentId", m.kind, m.recorded_at AS at, m.cents, m.tax_cents AS "taxCents",
    m.cash_cents AS "cashCents", m.period_start AS "periodStart", m.period_end AS "periodEnd"
  FROM ${BOOKMARKS}, LATERAL (SELECT * FROM money_entries WHERE account_id = a.id AND id <= a."toMoney"
    AND recorded_at < $3 AND (id > a."fromMoney" OR recorded_at >= $2) OFFSET 0) m
  ORDER BY m.id`;

// A take-back's `unpaid` is the credits that were spent before their price was refunded, and so earn nothing.
const MOVES = `SELECT p.id AS "paymentId", used, gone
  FROM (SELECT move->>'id' AS grant_id, sum(-(move->>'units')::bigint) AS gone,
      sum(CASE kind WHEN 'take_back' THEN -coalesce(unpaid, 0) ELSE -(move->>'units')::bigint END) AS used
    FROM ${BOOKMARKS}, LATERAL (SELECT kind, unpaid, detail FROM entries e
        WHERE ${IS_BOOKED_NOW} AND (from_grants IS NOT NULL OR kind = 'take_back')
          AND (SELECT true FROM payments WHERE account_id = a.id AND grant_id IS NOT NULL LIMIT 1) OFFSET 0) e,
      json_array_elements(e.detail::json->'grants') move
    GROUP BY 1) moves, LATERAL (SELECT id FROM payments WHERE grant_id = moves.grant_id LIMIT 1) p`;

// With payments off, overage is handed to the seller to bill, and no money entry follows. It counts as billed then.
const HANDED_TO_SELLER = `SELECT p.id AS "paymentId", p.cents, p.period_end AS at
  FROM ${BOOKMARKS}, LATERAL (SELECT * FROM payments WHERE account_id = a.id AND status = 'external' OFFSET 0) p
  WHERE p.period_end < $3
    AND coalesce((SELECT min(month) FROM revenue_lines WHERE payment_id = p.id), CASE WHEN NOT a."wasClosed" THEN $2 END) = $2`;

const REVERSED_FOR_SELLER = `SELECT p.id AS "paymentId", e.at, e.pool, -e.from_overage AS units,
    (SELECT detail::json->>'overageRate' FROM entries c
      WHERE c.account_id = a.id AND c.at = e.reverses_at AND c.seq = e.reverses_seq) AS rate
  FROM ${BOOKMARKS},
    LATERAL (SELECT * FROM entries e WHERE ${IS_BOOKED_NOW} AND kind = 'reversal' AND from_overage IS NOT NULL OFFSET 0) e,
    LATERAL (SELECT id FROM payments WHERE account_id = a.id AND status = 'external'
      AND e.reverses_seq > after_seq AND e.reverses_seq <= through_seq AND e.seq > through_seq LIMIT 1) p`;

const SALES = `SELECT p.id AS "paymentId", p.account_id AS "accountId", p.kind,
    p.give_backs @> '[{"key": "unused"}]' AS "orderedBack", g.credits AS units, g.expires_at AS "expiresAt",
    (SELECT sale::text FROM revenue_lines WHERE payment_id = p.id AND month <= $3 ORDER BY month DESC LIMIT 1) AS before
  FROM (SELECT unnest($2::text[]) AS id UNION SELECT l.payment_id FROM unnest($1::text[]) a (id),
      LATERAL (SELECT payment_id FROM revenue_lines WHERE month = $3 AND account_id = a.id
        AND figures ?| '{deferredClosing,receivableClosing}' OFFSET 0) l) wanted,
    LATERAL (SELECT * FROM payments WHERE id = wanted.id OFFSET 0) p
    LEFT JOIN LATERAL (SELECT credits, expires_at FROM grants
      WHERE account_id = p.account_id AND id = p.grant_id AND created_at < $4 OFFSET 0) g ON true
  ORDER BY p.position`;

interface MoneyRow {
  paymentId: string;
  kind: MoneyKind;
  at: Date;
  cents: string | bigint;
  taxCents?: string;
  cashCents?: string;
  periodStart?: Date | null;
  periodEnd?: Date | null;
}

interface SaleRow {
  paymentId: string;
  accountId: string;
  kind: PaymentKind;
  orderedBack: boolean;
  units: string | null;
  expiresAt: Date | null;
  before: string | null;
}

/** By account: the sales that began the month with something deferred or receivable, and those that changed in it. */
export async function readSales(
  ask: Ask,
  catalog: Catalog,
  month: Month,
  accounts: readonly BookedAccount[],
): Promise<Map<string, SaleFacts[]>> {
  const [bookmarks, end] = [bookmarksOf(accounts), new Date(month.end)];
  const money = new Map<string, MoneyFact[]>();
  const withOverage = accounts.filter(({ billedSeq }) => billedSeq !== "0");
  const rows = [
    ...(await ask<MoneyRow>(MONEY, bookmarks, new Date(month.start), end)),
    ...(withOverage.length > 0 ? await readBilledBySeller(ask, catalog, month, bookmarksOf(withOverage)) : []),
  ];
  for (const row of rows) addTo(money, row.paymentId, moneyFact(row));
  const moved = await ask<Record<"paymentId" | "used" | "gone", string>>(MOVES, bookmarks);
  const moves = new Map(moved.map((row) => [row.paymentId, row]));

  const [ids, changed] = [accounts.map(({ id }) => id), [...money.keys(), ...moves.keys()]];
  const sales = new Map<string, SaleFacts[]>();
  for (const row of await ask<SaleRow>(SALES, ids, changed, monthsAfter(month.name, -1), end)) {
    const { paymentId, orderedBack } = row;
    addTo(sales, row.accountId, {
      ...{ paymentId, orderedBack, sold: soldBy(row.kind) },
      grant: row.units === null ? null : { units: BigInt(row.units), expiresAt: row.expiresAt?.getTime() ?? null },
      before: row.before === null ? null : saleFromText(row.before),
      money: money.get(paymentId) ?? [],
      usedUnits: BigInt(moves.get(paymentId)?.used ?? 0),
      goneUnits: BigInt(moves.get(paymentId)?.gone ?? 0),
    });
  }
  return sales;
}

export function soldBy(kind: string): SaleFacts["sold"] {
  if (kind === "subscription" || kind === "rebill" || kind === "upgrade") return "plan";
  return kind === "overage" ? "overage" : "credits";
}

async function readBilledBySeller(ask: Ask, catalog: Catalog, month: Month, bookmarks: string): Promise<MoneyRow[]> {
  type Reversal = Pick<MoneyRow, "paymentId" | "at"> & Record<"pool" | "units" | "rate", string>;
  const handed = await ask<Omit<MoneyRow, "kind">>(HANDED_TO_SELLER, bookmarks, month.name, new Date(month.end));
  const reversed = await ask<Reversal>(REVERSED_FOR_SELLER, bookmarks);
  return [
    ...handed.map((row): MoneyRow => ({ ...row, kind: "payment" })),
    ...reversed.map(({ paymentId, at, pool, units, rate }): MoneyRow => {
      return {
        paymentId,
        at,
        kind: "credit_note",
        cents: overageCents(catalog, [{ pool, rate, units: BigInt(units) }]),
      };
    }),
  ];
}

function moneyFact({ kind, at, cents, taxCents, cashCents, periodStart, periodEnd }: MoneyRow): MoneyFact {
  return {
    ...{ kind, at: at.getTime(), cents: BigInt(cents), taxCents: BigInt(taxCents ?? 0) },
    cashCents: BigInt(cashCents ?? 0),
    period: periodStart && periodEnd ? { start: periodStart.getTime(), end: periodEnd.getTime() } : null,
  };
}

function addTo<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
