import { type Actor, recordAudit } from "@/lib/audit";
import { applyMove, moveOf } from "@/lib/billing";
import { checkTermsStay } from "@/lib/catalog/leaving";
import { checkSellable } from "@/lib/catalog/overrides";
import type { Catalog, Overrides, PlanTerms } from "@/lib/catalog/types";
import type { Tx } from "@/lib/kit/database";
import { FareboxError, isFareboxError, notFound } from "@/lib/kit/errors";
import { Failures } from "@/lib/kit/failures";
import { jobKind } from "@/lib/kit/outbox";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Runtime } from "@/lib/runtime";
import { type PendingMove, termsIn } from "./plan-counts";

const ACCOUNTS_AT_ONCE = 200;

export interface Move {
  plan: string;
  /** The plan to move the accounts to. If it is left out, they take their own plan's live terms. */
  to?: string;
  /** The version whose terms the admin was shown. */
  version: number;
  /** Subscribers get the new terms and go on paying what they pay now. */
  keepPrice?: boolean;
}

export const MOVE_ACCOUNTS = jobKind<Move>("move_accounts");
export const CALL_OFF_MOVE = jobKind<PendingMove>("call_off_move");

export async function orderMove(runtime: Runtime, actor: Actor, move: Move): Promise<void> {
  const live = await runtime.catalogs.fresh();
  const target = live.plans.get(move.to ?? move.plan);
  if (!live.plans.has(move.plan) || !target) throw notFound("plan");
  checkTermsStay(live, target);
  if (agreedTerms(await runtime.catalogs.at(move.version), move) !== agreedTerms(live, move)) {
    throw new FareboxError("conflict", "This plan has changed since you opened the page. Reload, and look again.");
  }
  await runtime.prisma.$transaction((tx) => queueMove(runtime, tx, actor, move));
}

/** There may be any number of accounts, so a job visits them. */
export async function queueMove(runtime: Runtime, tx: Tx, actor: Actor, move: Move): Promise<void> {
  const { plan, to, version, keepPrice = false } = move;
  await requireNoJob(tx, CALL_OFF_MOVE.name, plan);
  await runtime.outbox.enqueue(tx, MOVE_ACCOUNTS, move);
  await recordAudit(tx, actor, runtime.clock.now(), {
    action: "catalog.accounts_moved",
    summary: `Moved the accounts on ${plan} to ${to ? `${to}, on ` : ""}the terms of version ${version} at their next cycle${keepPrice ? ", keeping their prices" : ""}`,
    data: { plan, to: to ?? plan, version, keep_price: keepPrice },
  });
}

export async function callOffMove(runtime: Runtime, actor: Actor, move: PendingMove): Promise<void> {
  await runtime.prisma.$transaction(async (tx) => {
    await requireNoJob(tx, MOVE_ACCOUNTS.name, move.plan);
    await queueCallOff(runtime, tx, actor, move);
  });
}

export async function queueCallOff(runtime: Runtime, tx: Tx, actor: Actor, move: PendingMove): Promise<void> {
  const { plan, to, version } = move;
  await runtime.outbox.enqueue(tx, CALL_OFF_MOVE, { plan, to, version });
  await recordAudit(tx, actor, runtime.clock.now(), {
    action: "catalog.move_called_off",
    summary: `Called off the move of the accounts on ${plan} to ${to} of version ${version}`,
    data: { plan, to, version },
  });
}

/** A move and its calling off must not run at once, since each account would end up with whichever came last. */
async function requireNoJob(db: Tx, kind: string, plan: string): Promise<void> {
  if ((await db.job.count({ where: { kind, failedAt: null, payload: { path: ["plan"], equals: plan } } })) === 0)
    return;
  throw new FareboxError("conflict", "An earlier order for this plan's accounts is still running. Try again shortly.");
}

export async function isMoveUnderWay({ prisma }: Runtime): Promise<boolean> {
  const kind = { in: [MOVE_ACCOUNTS.name, CALL_OFF_MOVE.name] };
  return (await prisma.job.count({ where: { kind, failedAt: null } })) > 0;
}

export async function moveAccounts(runtime: Runtime, move: Move, signal: AbortSignal): Promise<void> {
  const { plan, to = plan, version } = move;
  const agreed = agreedTerms(await runtime.catalogs.at(version), move);
  await visitAccounts(runtime, plan, signal, async (account) => {
    const { standing, catalog } = await account.view();
    const target = catalog.plans.get(to);
    // Terms that were published after the order are not those that the admin agreed to.
    if (!target || agreedTerms(catalog, move) !== agreed) return;
    const { present } = standing.timeline;
    const headedFor = (moveOf(standing.timeline) ?? present).plan.base;
    if (isMovable(catalog, { plan, headedFor, overrides: present.overrides }, target))
      await applyMove(account, to, move.keepPrice);
  });
}

export function callOffAccounts(runtime: Runtime, move: PendingMove, signal: AbortSignal): Promise<void> {
  return visitAccounts(runtime, move.plan, signal, async (account) => {
    const pending = moveOf((await account.view()).standing.timeline)?.plan;
    if (pending?.base.id === move.to && pending.version === move.version) await applyMove(account, null);
  });
}

/** An account on `plan`. `headedFor` has the terms of its pending move, or else those that it is on. */
interface Candidate {
  plan: string;
  headedFor: PlanTerms;
  overrides: Overrides;
}

/** A move to a plan's own live terms does not undo a move to another plan. */
export function needsMove(catalog: Catalog, { plan, headedFor }: Candidate, target: PlanTerms): boolean {
  if (headedFor.id !== target.id) return target.id !== plan;
  const print = (terms: PlanTerms): unknown => termsIn({ ...catalog, plans: new Map([[terms.id, terms]]) }, terms.id);
  return print(headedFor) !== print(target);
}

/** Nobody is moved to where a negotiated price would buy no calls. */
export function isMovable(catalog: Catalog, candidate: Candidate, target: PlanTerms): boolean {
  try {
    checkSellable(target, candidate.overrides, catalog);
  } catch (error) {
    if (isFareboxError(error, "invalid_request")) return false;
    throw error;
  }
  return needsMove(catalog, candidate, target);
}

function agreedTerms(catalog: Catalog, { plan, to = plan }: Move): string {
  return `${termsIn(catalog, plan)} ${termsIn(catalog, to)}`;
}

async function visitAccounts(
  { prisma, ledger }: Runtime,
  plan: string,
  signal: AbortSignal,
  visit: (account: LockedAccount) => Promise<void>,
): Promise<void> {
  const failures = new Failures();
  for (let after = 0n; ; ) {
    const accounts = await prisma.account.findMany({
      where: { plan, closedAt: null, position: { gt: after } },
      select: { id: true, position: true },
      orderBy: { position: "asc" },
      take: ACCOUNTS_AT_ONCE,
    });
    for (const { id, position } of accounts) {
      signal.throwIfAborted();
      await failures.attempt(id, () =>
        ledger.transact(id, async (account) => {
          const { standing } = await account.view();
          if (standing.terms.id === plan && standing.closedAt === null) await visit(account);
        }),
      );
      after = position;
    }
    if (accounts.length < ACCOUNTS_AT_ONCE) return failures.throwFirst();
  }
}
