import { invalidRequest } from "@/lib/kit/errors";
import type { Runtime } from "@/lib/runtime";
import type { ListPage } from "@/lib/usage";
import { carriedForward, type Figures, hasFigures, NO_FIGURES, sumFigures } from "./arithmetic/figures";
import { closeMonths } from "./close-months";
import { isMonth, MONTH_FORM, type Month, storedMonth, unstoredMonth } from "./months";
import { figuresFromJson } from "./stored";
import { ACCOUNTS_AT_ONCE, workOut } from "./work-out";

export interface AccountRevenue {
  id: string;
  name: string;
  externalId: string | null;
  figures: Figures;
}

/** Closes every month that has ended, and gives the one that has not. */
export function findOpenMonth(runtime: Runtime): Promise<Month> {
  return closeMonths(runtime, () => true);
}

/** The month of that name, which is closed first if it has ended. */
export async function findMonth(runtime: Runtime, name: string): Promise<Month> {
  if (!isMonth(name)) throw invalidRequest("month", `month ${MONTH_FORM}.`);
  const next = await closeMonths(runtime, (month, isFirst) => isFirst || month.name <= name);
  if (name === next.name) return next;
  if (name > next.name) return { ...unstoredMonth(runtime, name), carries: next };
  const row = await runtime.prisma.revenueMonth.findFirstOrThrow({
    where: { name: { gte: name } },
    orderBy: { name: "asc" },
  });
  if (row.name === name) return storedMonth(row);
  // A month from before the books began is empty, in the time zone and the currency that they began in.
  const empty = unstoredMonth(runtime, name, { timeZone: row.timeZone });
  return { ...empty, currency: row.currency, isClosed: true };
}

export async function readTotals(runtime: Runtime, month: Month): Promise<Figures> {
  if (month.isClosed) {
    return figuresFromJson((await runtime.prisma.revenueMonth.findUnique({ where: { name: month.name } }))?.figures);
  }
  let totals = NO_FIGURES;
  for await (const page of accountPages(runtime, month)) {
    totals = sumFigures([totals, ...page.map(({ figures }) => figures)]);
  }
  return totals;
}

/** The accounts that have a figure in the month, in the order of their ids. A page is read only when it is asked for. */
export async function* accountPages(
  runtime: Runtime,
  month: Month,
  { after = "", limit = ACCOUNTS_AT_ONCE } = {},
): AsyncGenerator<AccountRevenue[]> {
  for (;;) {
    const page = await readPage(runtime, month, after, limit);
    yield page.filter(({ figures }) => hasFigures(figures));
    if (page.length < limit) return;
    after = page.at(-1)?.id ?? after;
  }
}

export async function listAccountRevenue(
  runtime: Runtime,
  month: Month,
  { cursor, limit }: { cursor?: string; limit: number },
): Promise<ListPage<AccountRevenue>> {
  const found: AccountRevenue[] = [];
  for await (const page of accountPages(runtime, month, { after: cursor, limit: Math.max(limit + 1, 100) })) {
    if (found.push(...page) > limit) break;
  }
  return { items: found.slice(0, limit), nextCursor: found.length > limit ? (found[limit - 1]?.id ?? null) : null };
}

async function readPage(runtime: Runtime, month: Month, after: string, limit: number): Promise<AccountRevenue[]> {
  if (month.isClosed) return readStored(runtime, month, after, limit);
  const page = await workOut(runtime, month.carries ?? month, { after, limit });
  return month.carries ? page.map((account) => ({ ...account, figures: carriedForward(account.figures) })) : page;
}

async function readStored({ prisma }: Runtime, month: Month, after: string, limit: number): Promise<AccountRevenue[]> {
  const rows = await prisma.$queryRaw<(Omit<AccountRevenue, "figures"> & { figures: unknown })[]>`
    SELECT r.account_id AS id, a.name, a.external_id AS "externalId", r.figures
    FROM revenue_accounts r, LATERAL (SELECT name, external_id FROM accounts WHERE id = r.account_id OFFSET 0) a
    WHERE r.month = ${month.name} AND r.account_id > ${after} ORDER BY r.account_id LIMIT ${limit}`;
  return rows.map((row) => ({ ...row, figures: figuresFromJson(row.figures) }));
}
