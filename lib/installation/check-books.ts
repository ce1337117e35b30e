import { dropMoneyCheckpoints, verifyMoney } from "@/lib/billing";
import {
  dropCheckpoints,
  type LedgerReport,
  MAX_PROBLEMS,
  type VerifyOptions,
  verifyLedger,
} from "@/lib/ledger/verify";
import { dropMonthChecks, verifyRevenue } from "@/lib/revenue";
import type { Runtime } from "@/lib/runtime";

const KEPT_CHECKS = 100n;

/** Checks the credits, the money and the closed months. */
export async function checkBooks(runtime: Runtime, options: VerifyOptions = {}): Promise<LedgerReport> {
  const { accounts, problems: inCredits } = await verifyLedger(runtime, options);
  const [inMoney, inRevenue] = [await verifyMoney(runtime, options), await verifyRevenue(runtime, options)];
  const problems = [...inCredits, ...inMoney, ...inRevenue].slice(0, MAX_PROBLEMS);
  return { ok: problems.length === 0, accounts, problems };
}

/** Runs the check and keeps its result for the admins. */
export async function recordCheck(runtime: Runtime, options: VerifyOptions = {}): Promise<LedgerReport> {
  const { prisma, log, clock } = runtime;
  const report = await checkBooks(runtime, options);
  await dropCheckpoints(runtime, report.problems);
  await dropMoneyCheckpoints(
    runtime,
    report.problems.map(({ account }) => account),
  );
  await dropMonthChecks(runtime, report.problems);
  const problems = report.problems.map((problem) => ({ ...problem }));
  if (!report.ok) log.error({ problems: problems.slice(0, 10) }, "the ledger check found problems");
  const { id } = await prisma.ledgerCheck.create({ data: { at: clock.date(), accounts: report.accounts, problems } });
  await prisma.ledgerCheck.deleteMany({ where: { id: { lte: id - KEPT_CHECKS } } });
  return report;
}
