import { overageCents } from "@/lib/billing/spending/overage";
import type { Catalog } from "@/lib/catalog/types";
import type { Ask } from "@/lib/kit/database/snapshot";
import { DAY_MS } from "@/lib/kit/time";
import { OVERAGE_DUE } from "@/lib/ledger/events";
import type { Month } from "../months";
import type { BookedAccount } from "./read-accounts";

// Overage is drawn, then handed over by a job that stores its payment, and then invoiced. At a month's end, what is
// unbilled is the payments that wait for their invoice, and the entries that no payment covered yet.

/** Overage is handed over at the end of each cycle, and no cycle is longer than this. */
const LONGEST_CYCLE_MS = 32 * DAY_MS;

const HAND_OVERS = `SELECT a.id AS "accountId", p.cents, p.after_seq AS "afterSeq", p.period_start AS "cycleStart",
    p.period_end >= $2 AS "isLater"
  FROM unnest($1::text[]) a (id),
    LATERAL (SELECT * FROM payments WHERE account_id = a.id AND period_end IS NOT NULL AND kind = 'overage' OFFSET 0) p,
    LATERAL (SELECT min(recorded_at) AS at FROM money_entries WHERE payment_id = p.id) billed
  WHERE coalesce(billed.at >= $2, p.period_end >= $2 OR p.status IN ('pending', 'open'))
  UNION ALL SELECT payload->>'accountId', 0, (payload->>'afterSeq')::bigint, to_timestamp((payload->>'from')::bigint / 1000), true
  FROM jobs WHERE kind = '${OVERAGE_DUE.name}' AND payload->>'accountId' = ANY ($1) AND NOT EXISTS (
    SELECT FROM payments WHERE account_id = payload->>'accountId' AND cause = 'overage:' || (payload->>'id'))`;

// A reversal has no rate of its own, so it takes its charge's.
const DRAWN = `SELECT a.id AS "accountId", e.pool, sum(e.from_overage) AS units,
    CASE WHEN e.reverses_seq IS NULL THEN e.detail::json->>'overageRate' ELSE (SELECT detail::json->>'overageRate'
      FROM entries c WHERE c.account_id = a.id AND c.at = e.reverses_at AND c.seq = e.reverses_seq) END AS rate
  FROM json_to_recordset($1) a (id text, since timestamptz, "afterSeq" bigint),
    LATERAL (SELECT * FROM entries WHERE account_id = a.id AND at >= a.since AND at < $2 AND from_overage IS NOT NULL
      AND coalesce(reverses_seq, seq) > a."afterSeq" OFFSET 0) e
  GROUP BY 1, 2, 4`;

interface HandOver {
  accountId: string;
  cents: string;
  afterSeq: string | null;
  cycleStart: Date | null;
  /** It was made after the month, or its payment is not stored yet. */
  isLater: boolean;
}

/** By account: what its unbilled overage comes to at the month's end, rounded as its invoices will be. */
export async function readUnbilled(
  ask: Ask,
  catalog: Catalog,
  month: Month,
  all: readonly BookedAccount[],
): Promise<Map<string, bigint>> {
  const unbilled = new Map<string, bigint>();
  const add = (id: string, cents: bigint): unknown => unbilled.set(id, (unbilled.get(id) ?? 0n) + cents);
  const accounts = all.filter(({ hasLooseOverage, billedSeq }) => hasLooseOverage || billedSeq !== "0");
  if (accounts.length === 0) return unbilled;
  const [ids, end] = [accounts.map(({ id }) => id), new Date(month.end)];
  const handOvers = await ask<HandOver>(HAND_OVERS, ids, end);
  for (const { accountId, cents, isLater } of handOvers) if (!isLater) add(accountId, BigInt(cents));

  const uncovered = accounts.flatMap(({ id, hasLooseOverage, billedSeq, cycleStart }) => {
    const later = handOvers.filter(({ accountId, isLater }) => isLater && accountId === id);
    if (!hasLooseOverage && later.length === 0) return [];
    const starts = [cycleStart, ...later.flatMap((each) => each.cycleStart ?? [])].map(Number);
    const afterSeq = Math.min(...[billedSeq, ...later.flatMap((each) => each.afterSeq ?? [])].map(Number));
    return { id, afterSeq, since: new Date(Math.min(...starts, month.start - LONGEST_CYCLE_MS)) };
  });
  const drawn = await ask<Record<"accountId" | "pool" | "units" | "rate", string>>(
    DRAWN,
    JSON.stringify(uncovered),
    end,
  );
  for (const { accountId, pool, rate, units } of drawn) {
    if (BigInt(units) > 0n) add(accountId, overageCents(catalog, [{ pool, rate, units: BigInt(units) }]));
  }
  return unbilled;
}
