import type { LedgerCheck } from "@/lib/kit/generated/client";
import { jobKind } from "@/lib/kit/outbox";
import type { LedgerProblem } from "@/lib/ledger/verify";
import type { Runtime } from "@/lib/runtime";

export const CHECK_LEDGER = jobKind<object>("check_ledger");

export type PastCheck = Omit<LedgerCheck, "problems"> & { problems: LedgerProblem[] };

/** Newest first, the scheduled ones and those that an admin asked for. */
export async function listLedgerChecks({ prisma }: Runtime, limit: number): Promise<PastCheck[]> {
  return (await prisma.ledgerCheck.findMany({ orderBy: { id: "desc" }, take: limit })) as unknown as PastCheck[];
}

export async function isCheckUnderWay({ prisma }: Runtime): Promise<boolean> {
  return (await prisma.job.count({ where: { kind: CHECK_LEDGER.name, failedAt: null } })) > 0;
}

/** It reads every entry, so it runs as a job. */
export async function orderLedgerCheck(runtime: Runtime): Promise<void> {
  if (!(await isCheckUnderWay(runtime))) await runtime.outbox.enqueue(runtime.prisma, CHECK_LEDGER, {});
}
