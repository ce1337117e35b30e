import type { Pool } from "@/lib/catalog/types";
import { badCursor } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import type { AccountView } from "@/lib/ledger/types";
import type { ListPage, PageQuery } from "@/lib/usage/entry-cursor";
import { type Period, readPeriods } from "@/lib/usage/periods";
import { readStatements, type Statement } from "@/lib/usage/read-statements";
import { type Cost, readCosts } from "./read-costs";

export interface PaidStatement extends Statement {
  id: string;
  /** Each payment is on one statement. Those that are for no single pool, such as the plan's, are on the first pool's. */
  costs: Cost[];
}

/** The periods that have a statement, newest first. A closed account's end with the one in which it closed. */
export function statedPeriods({ standing: { closedAt } }: AccountView, periods: readonly Period[]): Period[] {
  return periods.filter(({ from }) => closedAt === null || from <= closedAt);
}

/** Newest first, and within a period in the order of the catalog's pools. */
export async function listStatements(
  kit: Kit,
  view: AccountView,
  { limit, cursor, pool }: PageQuery & { pool?: Pool },
): Promise<ListPage<PaidStatement>> {
  const periods = await readPeriods(kit, view);
  const pools = pool ? [pool] : [...view.catalog.pools.values()];
  const all = statedPeriods(view, periods).flatMap((period) =>
    pools.map((each) => ({ period, id: idOf(period, each) })),
  );
  const start = cursor ? all.findIndex(({ id }) => id === cursor) + 1 : 0;
  if (cursor && start === 0) throw badCursor();
  const page = all.slice(start, start + limit);
  const read = await readPaidStatements(kit, view, periods, [...new Set(page.map(({ period }) => period))], pools);
  const items = page.flatMap(({ id }) => read.filter((statement) => statement.id === id));
  return { items, nextCursor: start + limit < all.length ? (items.at(-1)?.id ?? null) : null };
}

/** The statements of `wanted`, which are some of the account's `periods`, newest first. */
export async function readPaidStatements(
  kit: Kit,
  view: AccountView,
  periods: readonly Period[],
  wanted: readonly Period[],
  pools: readonly Pool[],
): Promise<PaidStatement[]> {
  const [newest, oldest] = [wanted[0], wanted.at(-1)];
  if (!newest || !oldest) return [];
  const costs = await readCosts(kit, view.id, { from: oldest.money.from, to: newest.money.to });
  const last = view.standing.closedAt === null ? null : statedPeriods(view, periods)[0];
  const statements: Statement[] = [];
  for (const pool of pools)
    statements.push(...(await readStatements(kit, view, pool, periods.slice(0, periods.indexOf(oldest) + 1))));
  return statements
    .filter(({ period }) => wanted.includes(period))
    .map((statement) => {
      const { period, pool } = statement;
      const own = costs.filter(({ at }) => at >= period.money.from && at < period.money.to);
      const ofPool = own.filter((cost) => (cost.pool ?? view.catalog.defaultPool.id) === pool.id);
      // Whatever an account had when it closed ended with it.
      const ended = period === last ? statement.closing : 0n;
      return {
        ...statement,
        expired: statement.expired + ended,
        closing: statement.closing - ended,
        id: idOf(period, pool),
        costs: ofPool,
      };
    });
}

function idOf(period: Period, pool: Pool): string {
  return `${period.id}-${pool.id}`;
}
