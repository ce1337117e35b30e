import type { QueryResult } from "pg";
import { LONG_QUERY_MS } from "@/lib/kit/database/deadlines";
import { Failures } from "@/lib/kit/failures";
import type { Kit } from "@/lib/kit/kit";
import { withDeadline } from "@/lib/kit/sql";
import { DAY_MS, floorTo } from "@/lib/kit/time";
import type { Ledger } from "./ledger";
import { KEEP_REFUSALS_MS } from "./refusal-log";
import { timestampOf } from "./store/fragments";

const ACCOUNTS_AT_ONCE = 500;
const ROWS_AT_ONCE = 10_000;
/** An idempotency key's answer is promised for 24 hours. The extra hour allows for servers whose clocks differ. */
const KEEP_ANSWERS_MS = DAY_MS + DAY_MS / 24;
const KEEP_COUNTS_MS = 400 * DAY_MS;

const KEEP_DRAWS_DAYS = 400;

/** Touches the accounts for which something has fallen due, so that billing and webhooks hear of it without a call. */
export async function wakeAccounts({ prisma, clock, ledger }: Kit & { ledger: Ledger }): Promise<void> {
  const failures = new Failures();
  for (let after = ""; ; ) {
    const due = await prisma.accountState.findMany({
      where: { wakeAt: { lte: clock.date() }, accountId: { gt: after } },
      select: { accountId: true },
      orderBy: { accountId: "asc" },
      take: ACCOUNTS_AT_ONCE,
    });
    await Promise.all(due.map(({ accountId }) => failures.attempt(accountId, () => ledger.read(accountId))));
    if (due.length < ACCOUNTS_AT_ONCE) break;
    after = due.at(-1)?.accountId ?? after;
  }
  failures.throwFirst();
}

/** Deletes ended holds, duplicates, idempotency keys and refusals that nobody can ask for any more. */
export async function pruneLedger({ db, clock }: Kit, signal?: AbortSignal): Promise<void> {
  for (const [table, column, keepMs] of [
    ["holds", "ended_at", KEEP_ANSWERS_MS],
    ["duplicates", "until", KEEP_ANSWERS_MS],
    ["idempotency_keys", "coalesce(keep_until - interval '24 hours', created_at)", KEEP_ANSWERS_MS],
    ["recent_refusals", "last_at", KEEP_REFUSALS_MS],
    ["refusals", "at", KEEP_COUNTS_MS],
  ] as const) {
    const old = new Date(clock.now() - keepMs);
    const stale = `${column} < $1`;
    const statement = `DELETE FROM ${table} WHERE ${stale}
      AND ctid = ANY (ARRAY(SELECT ctid FROM ${table} WHERE ${stale} LIMIT ${ROWS_AT_ONCE}))`;
    while ((await db.pool.query(statement, [old])).rowCount === ROWS_AT_ONCE) signal?.throwIfAborted();
  }
}

// An account that has been idle for long still has old draws in its window, and needs them to move that window on.
const PRUNE_DRAWS = `WITH page AS (
    SELECT account_id, (meter::json->>'era')::int AS era, ${timestampOf("(meter::json->>'from')")} AS starts
    FROM account_states WHERE account_id > $1 ORDER BY account_id LIMIT ${ACCOUNTS_AT_ONCE}),
  pruned AS (DELETE FROM draws d USING page WHERE d.account_id = page.account_id
    AND d.account_id > $1 AND d.account_id <= (SELECT max(account_id) FROM page)
    AND d.at < $2 AND (d.era <> page.era OR d.at < page.starts))
  SELECT max(account_id) AS last FROM page`;

/** Deletes the old draws that count in no window any more. Their entries and the charts' totals stay. */
export async function pruneDraws({ db, clock }: Kit, signal?: AbortSignal): Promise<void> {
  const before = new Date(floorTo(clock.now() - KEEP_DRAWS_DAYS * DAY_MS, DAY_MS));
  await db.pool.query("UPDATE installation SET draws_pruned_before = greatest(draws_pruned_before, $1)", [before]);
  for (let after: string | null = ""; after !== null; signal?.throwIfAborted()) {
    const page: QueryResult<{ last: string | null }> = await db.pool.query(
      withDeadline(LONG_QUERY_MS, PRUNE_DRAWS, [after, before]),
    );
    after = page.rows[0]?.last ?? null;
  }
}
