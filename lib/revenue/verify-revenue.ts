import { formatMoney } from "@/lib/kit/format";
import type { RevenueMonth } from "@/lib/kit/generated/client";
import { DAY_MS } from "@/lib/kit/time";
import { CHECKPOINT_DAYS, type LedgerProblem, MAX_PROBLEMS, type VerifyOptions } from "@/lib/ledger/verify";
import type { Runtime } from "@/lib/runtime";
import { FIGURES, type Figures, imbalanceOf, NO_FIGURES, sumFigures } from "./arithmetic/figures";
import { type Month, storedMonth } from "./months";
import { figuresFromJson } from "./stored";
import { FIGURE_WORDS } from "./words";
import { ACCOUNTS_AT_ONCE, type WorkedOut, workOut } from "./work-out";

const MEND = "The database was edited after the month was closed. Restore the edited rows from a backup.";

/**
 * Checks each closed month: every account keeps the revenue equation, begins where it ended the month before, and has
 * the figures that its entries give now; and the accounts add up to the month's totals.
 */
export async function verifyRevenue(runtime: Runtime, options: VerifyOptions = {}): Promise<LedgerProblem[]> {
  const { prisma, clock } = runtime;
  const oldest = new Date(clock.now() - CHECKPOINT_DAYS * DAY_MS);
  const due = options.fromCheckpoints ? { OR: [{ checkedAt: null }, { checkedAt: { lt: oldest } }] } : {};
  const rows = await prisma.revenueMonth.findMany({
    where: { closedAt: { not: null }, ...due },
    orderBy: { name: "asc" },
  });
  const problems: LedgerProblem[] = [];
  for (const row of rows) {
    const found = await checkMonth(runtime, row, options.signal);
    problems.push(...found);
    if (problems.length >= MAX_PROBLEMS) break;
    if (options.fromCheckpoints && found.length === 0) {
      await prisma.revenueMonth.updateMany({ where: { name: row.name }, data: { checkedAt: clock.date() } });
    }
  }
  return problems.slice(0, MAX_PROBLEMS);
}

/** Makes the next scheduled check go through every month, if a full check has found one wrong. */
export async function dropMonthChecks({ prisma }: Runtime, problems: readonly LedgerProblem[]): Promise<void> {
  if (problems.some(({ check }) => check === "revenue"))
    await prisma.revenueMonth.updateMany({ data: { checkedAt: null } });
}

async function checkMonth(runtime: Runtime, row: RevenueMonth, signal?: AbortSignal): Promise<LedgerProblem[]> {
  const month = storedMonth(row);
  const problems: LedgerProblem[] = [];
  const report = (account: string, findings: string[]): void => {
    const message = `${month.name}: ${findings.join("; ")}.`;
    if (findings.length > 0) problems.push({ account, check: "revenue", message, mend: MEND });
  };
  let totals = NO_FIGURES;
  for (let after: string | undefined = ""; after !== undefined; ) {
    signal?.throwIfAborted();
    if (problems.length >= MAX_PROBLEMS) return problems;
    const page: WorkedOut[] = await workOut(runtime, month, { after, limit: ACCOUNTS_AT_ONCE });
    for (const account of page) report(account.id, checkAccount(account, month));
    totals = sumFigures([totals, ...page.flatMap(({ stored }) => stored ?? [])]);
    after = page.length < ACCOUNTS_AT_ONCE ? undefined : page.at(-1)?.id;
  }
  report("", differences(figuresFromJson(row.figures), totals, "its accounts add up to", month));
  return problems;
}

function checkAccount({ stored, figures, before }: WorkedOut, month: Month): string[] {
  // An account with no row had no entries when the month was closed. Any that came later are in a later month.
  const booked = stored ?? NO_FIGURES;
  const money = (cents: bigint): string => formatMoney(cents, month.currency);
  const findings = stored ? differences(stored, figures, "its entries give", month) : [];
  if (imbalanceOf(booked) !== 0n) findings.unshift(`the revenue equation is out by ${money(imbalanceOf(booked))}`);
  if (booked.deferredOpening !== before.deferredClosing) {
    const [opening, closing] = [booked.deferredOpening, before.deferredClosing].map(money);
    findings.push(`it begins with ${opening} deferred, but the month before ended with ${closing}`);
  }
  return findings;
}

function differences(stored: Figures, right: Figures, source: string, { currency }: Month): string[] {
  return FIGURES.filter((figure) => stored[figure] !== right[figure]).map((figure) => {
    const [was, is] = [stored, right].map((figures) => formatMoney(figures[figure], currency));
    return `"${FIGURE_WORDS[figure].label}" is stored as ${was}, but ${source} ${is}`;
  });
}
