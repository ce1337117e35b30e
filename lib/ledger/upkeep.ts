import type { Kit } from "@/lib/kit/kit";
import { DAY_MS } from "@/lib/kit/time";
import type { Ledger } from "./ledger";

const ACCOUNTS_AT_ONCE = 500;
const ROWS_AT_ONCE = 10_000;
/** An idempotency key's answer is promised for 24 hours. The extra hour allows for servers whose clocks differ. */
const KEEP_ANSWERS_MS = DAY_MS + DAY_MS / 24;

/** Touches the accounts for which something has fallen due, so that billing and webhooks hear of it without a call. */
export async function wakeAccounts({ prisma, clock, ledger }: Kit & { ledger: Ledger }): Promise<void> {
  const failures: unknown[] = [];
  for (let after = ""; ; ) {
    const due = await prisma.accountState.findMany({
      where: { wakeAt: { lte: clock.date() }, accountId: { gt: after } },
      select: { accountId: true },
      orderBy: { accountId: "asc" },
      take: ACCOUNTS_AT_ONCE,
    });
    // An account that stays locked must not keep those after it asleep.
    await Promise.all(due.map(({ accountId }) => ledger.read(accountId).catch((error) => failures.push(error))));
    if (due.length < ACCOUNTS_AT_ONCE) break;
    after = due.at(-1)?.accountId ?? after;
  }
  if (failures.length > 0) throw failures[0];
}

/** Deletes ended holds, duplicates and idempotency keys that nobody can ask for any more. */
export async function pruneLedger({ db, clock }: Kit, signal?: AbortSignal): Promise<void> {
  const old = new Date(clock.now() - KEEP_ANSWERS_MS);
  for (const [table, column] of [
    ["holds", "ended_at"],
    ["duplicates", "until"],
    ["idempotency_keys", "created_at"],
  ]) {
    const stale = `${column} < $1`;
    const statement = `DELETE FROM ${table} WHERE ${stale}
      AND ctid = ANY (ARRAY(SELECT ctid FROM ${table} WHERE ${stale} LIMIT ${ROWS_AT_ONCE}))`;
    while ((await db.pool.query(statement, [old])).rowCount === ROWS_AT_ONCE) signal?.throwIfAborted();
  }
}
