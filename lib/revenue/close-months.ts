import type { Tx } from "@/lib/kit/database";
import { inSnapshot } from "@/lib/kit/database/snapshot";
import type { RevenueMonth } from "@/lib/kit/generated/client";
import type { Instant } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { hasFigures, sumFigures } from "./arithmetic/figures";
import { type Month, monthAt, monthsAfter, storedMonth, unstoredMonth } from "./months";
import { figuresFromJson, figuresToJson, withDigits } from "./stored";
import { ACCOUNTS_AT_ONCE, workOut } from "./work-out";

/** So that a test clock set centuries ahead does not keep the worker busy. */
const MONTHS_IN_A_RUN = 12;

const FIRST_FACT = `SELECT least((SELECT min(recorded_at) FROM money_entries),
  (SELECT min((SELECT min(at) FROM entries WHERE account_id = a.id)) FROM accounts a)) AS at`;

// The month has not ended after all if the test clock has been set back since this process looked.
const BEGIN_MONTH = `INSERT INTO revenue_months (name, starts_at, ends_at, time_zone, currency)
  SELECT $1, $2, $3, $4, $5 FROM installation WHERE clock_epoch = $6 FOR SHARE ON CONFLICT DO NOTHING`;

// Of two processes that work out the same page, only the first to move the month on stores its rows.
const STORE_PAGE = `WITH moved AS (UPDATE revenue_months SET last_account_id = $3, figures = $4, closed_at = $5
    WHERE name = $1 AND last_account_id = $2 AND closed_at IS NULL RETURNING name),
  accounts AS (INSERT INTO revenue_accounts (month, account_id, figures, entry_at, entry_seq, money_id, account_closed)
    SELECT name, a.* FROM moved, json_to_recordset($6)
      a (id text, figures jsonb, "entryAt" timestamptz, "entrySeq" bigint, "moneyId" bigint, "isClosed" boolean))
  INSERT INTO revenue_lines (month, account_id, payment_id, figures, sale)
    SELECT name, l.* FROM moved, json_to_recordset($7) l (id text, "paymentId" text, figures jsonb, sale jsonb)`;

/** The periodic task. A report closes the months that it needs itself, so this only spares it the wait. */
export async function closeEndedMonths(runtime: Runtime, signal?: AbortSignal): Promise<void> {
  let left = MONTHS_IN_A_RUN;
  await closeMonths(runtime, () => left-- > 0, signal);
}

/**
 * Closes the months that have ended, in order, for as long as `isWanted`. Gives the first month that is not closed.
 * Any number of processes may do this at once, and one that is stopped halfway loses only its page.
 */
export async function closeMonths(
  runtime: Runtime,
  isWanted: (next: Month, isFirst: boolean) => boolean,
  signal?: AbortSignal,
): Promise<Month> {
  const { prisma, catalogs, clock, db } = runtime;
  for (;;) {
    signal?.throwIfAborted();
    await catalogs.fresh();
    clock.check();
    const epoch = clock.storedEpoch;
    const last = await prisma.revenueMonth.findFirst({ orderBy: { name: "desc" } });
    if (last && !last.closedAt) {
      await closePage(runtime, last);
      continue;
    }
    const next = last
      ? unstoredMonth(runtime, monthsAfter(last.name, 1), { start: last.endsAt.getTime() })
      : unstoredMonth(runtime, await firstMonth(runtime));
    if (next.now < next.end || !isWanted(next, !last)) return next;
    const { name, start, end, timeZone, currency } = next;
    await db.pool.query(BEGIN_MONTH, [name, new Date(start), new Date(end), timeZone, currency, epoch]);
  }
}

/** The books begin last month at the latest, so that even a first payment which is learnt late changes no month. */
async function firstMonth(runtime: Runtime): Promise<string> {
  const { clock, settings } = runtime;
  const [first] = await inSnapshot(runtime, "revenue", (ask) => ask<{ at: Date | null }>(FIRST_FACT));
  const present = unstoredMonth(runtime, monthAt(clock.now(), settings.booksTimeZone));
  return monthAt(Math.min(present.start - 1, first?.at?.getTime() ?? Infinity), settings.booksTimeZone);
}

async function closePage(runtime: Runtime, row: RevenueMonth): Promise<void> {
  const after = row.lastAccountId;
  const page = await workOut(runtime, storedMonth(row), { after, limit: ACCOUNTS_AT_ONCE });
  const totals = sumFigures([figuresFromJson(row.figures), ...page.map(({ figures }) => figures)]);
  // An account with no entries by the month's end has no bookmark to keep.
  const begun = page.filter(({ to, figures, lines }) => {
    return to.entrySeq !== "0" || to.moneyId !== "0" || hasFigures(figures) || lines.length > 0;
  });
  const accounts = begun.map(({ id, figures, to, isClosed }) => ({
    id,
    figures: figuresToJson(figures),
    ...to,
    isClosed,
  }));
  const lines = begun.flatMap(({ id, lines }) =>
    lines.map((line) => ({ id, ...line, figures: figuresToJson(line.figures) })),
  );
  const closedAt = page.length < ACCOUNTS_AT_ONCE ? runtime.clock.date() : null;
  await runtime.db.pool.query(STORE_PAGE, [
    ...[row.name, after, page.at(-1)?.id ?? after, figuresToJson(totals), closedAt],
    ...[JSON.stringify(accounts), withDigits(lines)],
  ]);
}

/** Forgets the months that end after `time`. Only the test clock can go back into a month that has ended. */
export async function reopenMonths(tx: Tx, time: Instant): Promise<void> {
  const first = await tx.revenueMonth.findFirst({
    where: { endsAt: { gt: new Date(time) } },
    orderBy: { name: "asc" },
  });
  if (!first) return;
  const later = { gte: first.name };
  await tx.revenueMonth.deleteMany({ where: { name: later } });
  await tx.revenueAccount.deleteMany({ where: { month: later } });
  await tx.revenueLine.deleteMany({ where: { month: later } });
}
