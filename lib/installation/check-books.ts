import { verifyMoney } from "@/lib/billing";
import type { CatalogStore } from "@/lib/catalog/store";
import type { Kit } from "@/lib/kit/kit";
import { type LedgerReport, verifyLedger } from "@/lib/ledger/verify";

const KEPT_CHECKS = 100n;
const MAX_PROBLEMS = 100;

type Reader = Kit & { catalogs: CatalogStore };

/** Checks the credits and the money. It only reads. */
export async function checkBooks(reader: Reader, signal?: AbortSignal): Promise<LedgerReport> {
  const { accounts, problems: inCredits } = await verifyLedger(reader, signal);
  const problems = [...inCredits, ...(await verifyMoney(reader, signal))].slice(0, MAX_PROBLEMS);
  return { ok: problems.length === 0, accounts, problems };
}

/** Runs the check and keeps its result for the admins. */
export async function recordCheck(reader: Reader, signal?: AbortSignal): Promise<LedgerReport> {
  const { prisma, log, clock } = reader;
  const report = await checkBooks(reader, signal);
  const problems = report.problems.map((problem) => ({ ...problem }));
  if (!report.ok) log.error({ problems: problems.slice(0, 10) }, "the ledger check found problems");
  const { id } = await prisma.ledgerCheck.create({ data: { at: clock.date(), accounts: report.accounts, problems } });
  await prisma.ledgerCheck.deleteMany({ where: { id: { lte: id - KEPT_CHECKS } } });
  return report;
}
