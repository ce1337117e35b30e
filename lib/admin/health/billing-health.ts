import { type Actor, recordAudit } from "@/lib/audit";
import { refreshBilling } from "@/lib/billing";
import { explained, stripeSettings } from "@/lib/billing/stripe/client";
import { findPlan } from "@/lib/catalog/by-id";
import { resolveTerms } from "@/lib/catalog/overrides";
import type { Overrides, PlanTerms } from "@/lib/catalog/types";
import { notFound } from "@/lib/kit/errors";
import type { LedgerProblem } from "@/lib/ledger/verify";
import type { Runtime } from "@/lib/runtime";
import { listLedgerChecks, orderLedgerCheck } from "./ledger-checks";

export function isMoneyProblem({ check }: LedgerProblem): boolean {
  return check === "payments" || check === "subscriptions";
}

/** Reads the account from Stripe again, with the returns of each payment that the last check named, and checks anew. */
export async function compareWithStripe(runtime: Runtime, actor: Actor, accountId: string): Promise<void> {
  const { prisma, clock } = runtime;
  stripeSettings(runtime);
  if (!(await prisma.billingAccount.count({ where: { accountId } }))) throw notFound("account");
  const [check] = await listLedgerChecks(runtime, 1);
  const differences = (check?.problems ?? []).filter((each) => each.account === accountId && isMoneyProblem(each));
  const messages = differences.map(({ message }) => message).join(" ");
  await prisma.$transaction(async (tx) => {
    await tx.$executeRaw`
      UPDATE payments SET recheck = true WHERE account_id = ${accountId} AND status = 'paid' AND strpos(${messages}, id) > 0`;
    const summary = "Asked for a comparison with Stripe";
    await recordAudit(tx, actor, clock.now(), { action: "payment.compared", summary, accountId });
  });
  await refreshBilling(runtime, accountId).catch((error: unknown) => Promise.reject(explained(error)));
  if (differences.length > 0) await orderLedgerCheck(runtime);
}

export interface FailingAccount {
  accountId: string;
  problem: string | null;
  failingSince: Date | null;
}

/** The accounts whose last comparison with Stripe did not finish, the longest failing first. */
export async function listFailingAccounts(
  { prisma }: Runtime,
  limit: number,
): Promise<{ accounts: FailingAccount[]; total: number }> {
  const where = { problem: { not: null } };
  const accounts = await prisma.billingAccount.findMany({
    where,
    select: { accountId: true, problem: true, failingSince: true },
    orderBy: [{ failingSince: "asc" }, { accountId: "asc" }],
    take: limit,
  });
  return { accounts, total: await prisma.billingAccount.count({ where }) };
}

export interface UnbilledAccount {
  id: string;
  position: bigint;
  name: string;
  terms: PlanTerms;
  since: Date;
}

/** Open accounts whose terms have a price above 0 that no subscription bills, oldest first. Trials are left out. */
export async function listUnbilledAccounts(
  { prisma, catalogs }: Runtime,
  { after = 0n, limit }: { after?: bigint; limit: number },
): Promise<UnbilledAccount[]> {
  const plans = new Map<string, PlanTerms>();
  for (const each of await prisma.account.groupBy({ by: ["plan", "planVersion"], where: { closedAt: null } })) {
    const pinned = await findPlan((version) => catalogs.plansAt(version), each.plan, each.planVersion);
    if (pinned) plans.set(`${each.planVersion} ${each.plan}`, pinned.base);
  }
  const priced = [...plans].flatMap(([pin, { priceCents }]) => (priceCents ? pin : []));
  type Row = Pick<UnbilledAccount, "id" | "position" | "name"> & { pin: string; overrides: Overrides; since: bigint };
  const rows = await prisma.$queryRaw<Row[]>`
    SELECT id, position, name, overrides, plan_version || ' ' || plan AS pin, (timeline->>'from')::bigint AS since
    FROM accounts
    WHERE closed_at IS NULL AND position > ${after} AND timeline->>'price' IS NULL
      AND NOT timeline->'coming' @> '[{"source": "trial_end"}]'
      AND CASE WHEN overrides->'price' IS NULL THEN plan_version || ' ' || plan = ANY(${priced}::text[])
        ELSE overrides->>'price' ~ '[1-9]' END
    ORDER BY position LIMIT ${limit}`;
  return rows.flatMap(({ pin, overrides, since, ...account }) => {
    const plan = plans.get(pin);
    if (!plan) return [];
    return { ...account, terms: resolveTerms(plan, overrides, catalogs.current.pools), since: new Date(Number(since)) };
  });
}
