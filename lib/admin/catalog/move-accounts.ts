import { applyMove, moveOf } from "@/lib/billing";
import type { Catalog } from "@/lib/catalog/types";
import { FareboxError, notFound } from "@/lib/kit/errors";
import { jobKind } from "@/lib/kit/outbox";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Runtime } from "@/lib/runtime";
import { type Actor, recordAudit } from "../audit";
import { fieldsOf, fingerprintOf } from "./term-fields";

const ACCOUNTS_AT_ONCE = 200;

export interface Move {
  plan: string;
  /** The version whose terms the admin was shown. */
  version: number;
}

export const MOVE_ACCOUNTS = jobKind<Move>("move_accounts");

/** A plan's open accounts. */
export interface PlanCount {
  accounts: number;
  /** Those that will stay on other terms than the live ones unless they are moved. */
  onOtherTerms: number;
  /** Those that move to the live terms at their next cycle. */
  moving: number;
}

function termsIn(catalog: Catalog, plan: string): string | undefined {
  const terms = catalog.plans.get(plan);
  // Which of Stripe's prices mean the plan is nothing to its accounts.
  return terms && fingerprintOf({ ...fieldsOf(terms, catalog), stripe_prices: "" });
}

export async function countAccountsByPlan({ prisma, catalogs }: Runtime): Promise<Map<string, PlanCount>> {
  const rows = await prisma.$queryRaw<{ plan: string; kept: number; next: number | null; accounts: number }[]>`
    SELECT plan, plan_version AS kept, count(*)::int AS accounts,
      (SELECT (phase->>'version')::int FROM jsonb_array_elements(timeline->'coming') phase
        WHERE phase->>'source' = 'move' AND phase->>'plan' = plan) AS next
    FROM accounts WHERE closed_at IS NULL GROUP BY 1, 2, 4`;
  const counts = new Map<string, PlanCount>();
  for (const { plan, kept, next, accounts } of rows) {
    const isLive = async (version: number): Promise<boolean> =>
      termsIn(await catalogs.at(version), plan) === termsIn(catalogs.current, plan);
    const count = counts.get(plan) ?? { accounts: 0, onOtherTerms: 0, moving: 0 };
    count.accounts += accounts;
    if (!(await isLive(next ?? kept))) count.onOtherTerms += accounts;
    else if (!(await isLive(kept))) count.moving += accounts;
    counts.set(plan, count);
  }
  return counts;
}

/** There may be any number of accounts, so a job visits them. */
export async function orderMove(runtime: Runtime, actor: Actor, { plan, version }: Move): Promise<void> {
  const live = await runtime.catalogs.fresh();
  if (!live.plans.has(plan)) throw notFound("plan");
  if (termsIn(await runtime.catalogs.at(version), plan) !== termsIn(live, plan)) {
    throw new FareboxError("conflict", "This plan has changed since you opened the page. Reload, and look again.");
  }
  await runtime.prisma.$transaction(async (tx) => {
    await runtime.outbox.enqueue(tx, MOVE_ACCOUNTS, { plan, version });
    await recordAudit(tx, actor, runtime.clock.now(), {
      action: "catalog.accounts_moved",
      summary: `Moved the accounts on ${plan} to the terms of version ${version} at their next cycle`,
      data: { plan, version },
    });
  });
}

export async function isMoveUnderWay({ prisma }: Runtime): Promise<boolean> {
  return (await prisma.job.count({ where: { kind: MOVE_ACCOUNTS.name, failedAt: null } })) > 0;
}

export async function moveAccounts(runtime: Runtime, { plan, version }: Move, signal: AbortSignal): Promise<void> {
  const { prisma, ledger, catalogs } = runtime;
  const wanted = termsIn(await catalogs.at(version), plan);
  for (let after = 0n; ; ) {
    const accounts = await prisma.account.findMany({
      where: { plan, closedAt: null, position: { gt: after } },
      select: { id: true, position: true },
      orderBy: { position: "asc" },
      take: ACCOUNTS_AT_ONCE,
    });
    for (const { id, position } of accounts) {
      signal.throwIfAborted();
      await ledger.transact(id, async (account) => {
        // Terms that were published after the order are not those that the admin agreed to.
        if (termsIn(account.catalog, plan) === wanted) await scheduleMove(account, plan);
      });
      after = position;
    }
    if (accounts.length < ACCOUNTS_AT_ONCE) return;
  }
}

async function scheduleMove(account: LockedAccount, plan: string): Promise<void> {
  const { standing, catalog } = await account.view();
  if (standing.terms.id !== plan || standing.closedAt !== null) return;
  const { base } = (moveOf(standing.timeline) ?? standing.timeline.present).plan;
  if (base.id === plan && termsIn({ ...catalog, plans: new Map([[plan, base]]) }, plan) === termsIn(catalog, plan))
    return;
  await applyMove(account, plan);
}
