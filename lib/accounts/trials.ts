// Starting and extending a trial, and the reminder of its end. The end itself is a phase, which the clock begins.

import { type Actor, auditAccount } from "@/lib/audit";
import { offeredPrice } from "@/lib/billing/quotes/customer-changes";
import { arrange, fallbackPhase, renews, replacePlan, withTrialEnd } from "@/lib/billing/timeline/phases";
import { hasNegotiatedPrice } from "@/lib/billing/timeline/prices";
import { requireActive } from "@/lib/billing/top-up-terms";
import { checkTermsStay } from "@/lib/catalog/leaving";
import { checkedPlan } from "@/lib/catalog/overrides";
import { MAX_TRIAL_DAYS } from "@/lib/catalog/terms/trial";
import type { Tx } from "@/lib/kit/database";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import { formatCount } from "@/lib/kit/format";
import type { Kit } from "@/lib/kit/kit";
import { jobKind } from "@/lib/kit/outbox";
import { DAY_MS, type Instant, isoTime } from "@/lib/kit/time";
import { pinPlan } from "@/lib/ledger/core/plans";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { type Phase, trialEndOf } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { addressesOf, claimFor, hasClaimed } from "./mailbox-claims";

const REMINDER_MS = 3 * DAY_MS;

export const REMIND_OF_TRIAL = jobKind<{ accountId: string; endsAt: Instant }>("remind_of_trial");

/** Puts the account on a plan's trial. It needs no card, and Stripe hears nothing of it. */
export async function startTrial(kit: Kit, account: LockedAccount, actor: Actor, planId: string): Promise<void> {
  const view = await account.view();
  const { catalog, standing, now } = view;
  const plan = checkedPlan(catalog, planId);
  const { name, trial } = plan;
  checkTermsStay(catalog, plan);
  if (!trial) throw invalidRequest("plan", `The plan ${name} has no trial.`);
  const obstacle = await whyNoTrial(account.tx, view);
  if (obstacle) throw new FareboxError("conflict", obstacle);
  requireActive(view);
  if (!(await claimFor(kit, account.tx, "trial", await addressesOf(account.tx, account.id)))) {
    throw new FareboxError("conflict", "An owner's email address has had its trial already, on another account.");
  }

  const { overrides } = standing.timeline.present;
  const endsAt = now + trial.days * DAY_MS;
  const phase: Phase = { from: now, plan: pinPlan(catalog, planId), overrides, price: null, source: "trial" };
  // Terms that were negotiated before the trial outlast it. Those that an admin sets during the trial end with it.
  const ending = { ...fallbackPhase(catalog, endsAt, "trial_end"), overrides, trialFrom: now };
  const timeline = arrange({ ...replacePlan(standing.timeline, phase), coming: [ending] }, null, view);
  await account.apply({ type: "set_timeline", timeline });
  await scheduleReminder(kit, account, endsAt);
  await auditAccount(account, actor, {
    action: "account.trial_started",
    summary: `Started a trial of ${planId} for ${formatCount(trial.days, "day")}`,
    data: { plan: planId, ends_at: isoTime(endsAt) },
  });
}

/** An owner's own start, which is only for a plan that is on sale to them. */
export function startOwnTrial(runtime: Runtime, actor: Actor, accountId: string, planId: string): Promise<void> {
  return runtime.ledger.transact(accountId, async (account) => {
    if (!trialsOnSale(await account.view()).includes(planId))
      throw invalidRequest("plan", "This plan has no trial on offer.");
    await startTrial(runtime, account, actor, planId);
  });
}

function trialsOnSale(view: AccountView): string[] {
  return [...view.catalog.plans.values()].flatMap((plan) =>
    plan.trial && offeredPrice(view, plan, "month") ? plan.id : [],
  );
}

/** The plans whose trial an owner of this account can start now. */
export async function listOfferedTrials(kit: Kit, view: AccountView): Promise<string[]> {
  const { prisma } = kit;
  const plans = trialsOnSale(view);
  if (plans.length === 0 || view.standing.suspended || (await whyNoTrial(prisma, view))) return [];
  return (await hasClaimed(kit, prisma, "trial", await addressesOf(prisma, view.id))) ? [] : plans;
}

/** A trial ends on the sign-up plan, so it is only for an account that has nothing paid or agreed to lose. */
async function whyNoTrial(db: Tx, { id, standing, catalog }: AccountView): Promise<string | null> {
  const { plan, price, overrides } = standing.timeline.present;
  if (standing.closedAt !== null) return "This account is closed.";
  if (standing.controls.hadTrial) return "This account has had its trial.";
  // A subscription that has lapsed comes back if its renewal is paid after all.
  if (price || renews(await db.subscription.findUnique({ where: { accountId: id } }))) {
    return "This account has a subscription, so it cannot start a trial.";
  }
  const isFree = plan.base.priceCents === 0n || plan.base.id === catalog.signupPlan;
  if (isFree && !hasNegotiatedPrice(overrides)) return null;
  return `This account is on ${plan.base.name} at a price. Only an account that pays nothing can start a trial.`;
}

/** Moves the end of a running trial by whole days. Its window grows, and its allowance stays as it is. */
export async function extendTrial(kit: Kit, account: LockedAccount, actor: Actor, days: number): Promise<void> {
  if (!Number.isInteger(days) || days < 1 || days > MAX_TRIAL_DAYS) {
    throw invalidRequest("days", `Give a whole number of days from 1 to ${MAX_TRIAL_DAYS}.`);
  }
  const view = await account.view();
  const { timeline } = view.standing;
  const ending = trialEndOf(timeline);
  if (!ending) throw new FareboxError("conflict", "This account is not on a trial, so there is none to extend.");
  const endsAt = ending.from + days * DAY_MS;
  await account.apply({ type: "set_timeline", timeline: arrange(withTrialEnd(timeline, endsAt), null, view) });
  await scheduleReminder(kit, account, endsAt);
  await auditAccount(account, actor, {
    action: "account.trial_extended",
    summary: `Extended the trial by ${formatCount(days, "day")}`,
    data: { from: isoTime(ending.from), to: isoTime(endsAt) },
  });
}

async function scheduleReminder({ outbox }: Kit, { tx, id, now }: LockedAccount, endsAt: Instant): Promise<void> {
  const at = endsAt - REMINDER_MS;
  if (at >= now) await outbox.enqueue(tx, REMIND_OF_TRIAL, { accountId: id, endsAt }, at);
}

/** Runs a REMIND_OF_TRIAL job. A trial that has ended or been extended since gets no reminder from it. */
export function remindOfTrial(
  { ledger }: Runtime,
  { accountId, endsAt }: { accountId: string; endsAt: Instant },
): Promise<void> {
  return ledger.transact(accountId, async (account) => {
    const { timeline, terms } = (await account.view()).standing;
    const ending = trialEndOf(timeline);
    if (ending?.from !== endsAt) return;
    const sent = { accountId, kind: "trial_ending", data: { path: ["endsAt"], equals: endsAt } };
    if (await account.tx.alert.count({ where: sent })) return;
    const data = { planName: terms.name, nextPlanName: ending.plan.base.name, endsAt };
    await account.apply({ type: "alert", alert: { kind: "trial_ending", data } });
  });
}
