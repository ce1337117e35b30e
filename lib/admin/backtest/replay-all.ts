import type { Catalog } from "@/lib/catalog/types";
import { DAY_MS, floorTo, type Instant, ROLLUP_MS } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import type { Run } from "./replay-account";
import { Replayer } from "./replay-call";

export const BACKTEST_DAYS = 30;
export const ACCOUNTS_AT_ONCE = 200;

/** The period starts where a rollup does, so that the totals can be compared with the charts. */
export function backtestStart(now: Instant): Instant {
  return floorTo(now - BACKTEST_DAYS * DAY_MS, ROLLUP_MS);
}

/** A replay of the last 30 days that stores nothing. */
export function runUpToNow(runtime: Runtime, live: Catalog, draft: Catalog, signal?: AbortSignal): Run {
  const to = runtime.clock.now();
  const progress = async (): Promise<void> => signal?.throwIfAborted();
  return { runtime, live, draft, from: backtestStart(to), to, replayer: new Replayer(), progress };
}

/** A page of accounts by id. An active one has an entry in the run's period. */
export function accountsAfter({ runtime, from, to }: Run, after: string): Promise<{ id: string; active: boolean }[]> {
  return runtime.prisma.$queryRaw`
    SELECT id, (SELECT 1 FROM entries WHERE account_id = a.id AND at BETWEEN ${new Date(from)} AND ${new Date(to)}
      ORDER BY at LIMIT 1) IS NOT NULL AS active
    FROM accounts a WHERE id > ${after} ORDER BY id LIMIT ${ACCOUNTS_AT_ONCE}`;
}

export async function* activeAccounts(run: Run): AsyncGenerator<string> {
  for (let after: string | undefined = ""; after !== undefined; ) {
    const accounts = await accountsAfter(run, after);
    for (const { id, active } of accounts) if (active) yield id;
    after = accounts[ACCOUNTS_AT_ONCE - 1]?.id;
  }
}
