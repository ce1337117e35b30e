import type { Role } from "@/lib/access/types";
import { autoTopUpState } from "@/lib/billing/spending";
import { toUnits, type Units, unitsToText } from "@/lib/kit/amounts";
import { FareboxError, notFound } from "@/lib/kit/errors";
import { isId } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { DAY_MS } from "@/lib/kit/time";
import { spendable } from "@/lib/ledger/core/balance";
import { budgetUnits, lineTotals } from "@/lib/ledger/core/key-meters";
import { trialEndOf } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import { type Alert, findAlerts, listAlerts } from "./list-alerts";

const LOOKED_AT = 100;
const PROBLEM_DAYS = 14;
/** Calls that are still being refused alert again each day, so an alert of this age is about calls that have stopped. */
const REFUSAL_DAYS = 7;
const SPIKE_DAYS = 3;
/** The pauses that a failed payment causes. A later pause for another cause must not bring its alert back. */
const PAYMENT_PAUSES: readonly string[] = ["declined", "authentication_required", "no_card", "debt"];

/** What billing knows that decides whether an alert about money still holds. */
interface BillingFacts {
  /** Of the payments that the alerts name, those that still await the customer. */
  unpaid: ReadonlySet<string>;
  card: string | null;
}

/** The newest alert on each matter, unless it was dismissed or no longer holds. */
export async function listOpenAlerts(kit: Kit, view: AccountView): Promise<Alert[]> {
  const { items } = await listAlerts(kit, view.id, { limit: LOOKED_AT });
  const billing = await readBillingFacts(kit, view.id, items);
  // Usage that falls from 100% to 90% is still past the threshold below.
  return items
    .filter((alert) => alert.kind !== "threshold" || stillHolds(alert, view, billing))
    .filter((alert, index, rest) => rest.findIndex((other) => matterOf(other) === matterOf(alert)) === index)
    .filter((alert) => alert.dismissedAt === null && stillHolds(alert, view, billing))
    .map((alert) => withLatestNeed(alert, view));
}

async function readBillingFacts({ prisma }: Kit, accountId: string, alerts: readonly Alert[]): Promise<BillingFacts> {
  const named = alerts.flatMap((alert) => (alert.kind === "billing_problem" && alert.data.payment) || []);
  const open = named.length > 0 ? await prisma.payment.findMany({ where: { id: { in: named }, status: "open" } }) : [];
  const asksForCard = alerts.some(({ kind }) => kind === "top_up_failed");
  const customer = asksForCard ? await prisma.billingAccount.findUnique({ where: { accountId } }) : null;
  return { unpaid: new Set(open.map(({ id }) => id)), card: customer?.cardId ?? null };
}

function matterOf(alert: Alert): string {
  if (alert.kind === "billing_problem") return alert.data.payment ?? alert.data.title;
  if (alert.kind === "key_budget_reached") return `${alert.data.line} ${alert.pool}`;
  // A top-up that went through settles one that failed.
  return `${alert.kind === "top_up_bought" ? "top_up_failed" : alert.kind} ${alert.pool}`;
}

function stillHolds(alert: Alert, view: AccountView, billing: BillingFacts): boolean {
  const { balances, standing, now, window } = view;
  const balance = alert.pool ? balances.get(alert.pool) : undefined;
  const { autoTopUp } = standing.controls;
  const [days, inWindow] = [(now - alert.createdAt) / DAY_MS, alert.createdAt >= window.from];
  switch (alert.kind) {
    case "threshold": {
      const reached = !!balance?.allowance && balance.drawn * 100n >= balance.allowance * BigInt(alert.percent);
      return reached && (inWindow || balance.cycle !== "monthly");
    }
    case "credits_low": {
      if (!balance || balance.remaining === null || view.refusing.has(alert.pool)) return false;
      const isLow = balance.remaining + balance.held <= (toUnits(alert.data.remaining, balance.pool.decimals) ?? 0n);
      return isLow && autoTopUpState(view, alert.pool).status !== "on";
    }
    case "calls_refused": {
      const [room, needed] = [balance ? spendable(balance) : null, view.refusing.get(alert.pool)];
      return days < REFUSAL_DAYS && view.catalog.enforce && room !== null && needed !== undefined && room < needed;
    }
    case "key_budget_reached": {
      const { line, neededUnits } = alert.data;
      const key = [...view.keyTerms.values()].find((each) => each.line === line && (each.expiresAt ?? Infinity) > now);
      if (!key?.budget || !balance || !inWindow) return false;
      const { spent } = lineTotals(view.keys, view.keyTerms, line, alert.pool);
      return budgetUnits(key.budget, balance.pool) - spent < neededUnits;
    }
    case "spike":
      return days < SPIKE_DAYS;
    case "top_up_bought":
      return alert.data.automatic && balance?.remaining !== 0n && days < 1;
    case "spending_cap_reached":
      return inWindow && autoTopUp !== null && autoTopUp.capCents <= alert.data.capCents;
    case "auto_top_up_paused":
      return Boolean(autoTopUp?.paused);
    case "top_up_failed": {
      // Release 0.1.0 did not note the card.
      const { card = billing.card } = alert.data;
      return PAYMENT_PAUSES.includes(autoTopUp?.paused ?? "") && card === billing.card;
    }
    case "trial_ending":
      return trialEndOf(standing.timeline)?.from === alert.data.endsAt;
    case "trial_ended":
      return standing.timeline.present.source === "trial_end" && days < PROBLEM_DAYS;
    case "billing_problem":
      return alert.data.payment ? billing.unpaid.has(alert.data.payment) : days < PROBLEM_DAYS;
  }
}

/** Refusals alert once a day, so the call that is being refused now may not be the one that raised the alert. */
function withLatestNeed(alert: Alert, { balances, refusing }: AccountView): Alert {
  const balance = balances.get(alert.pool ?? "");
  if (alert.kind !== "calls_refused" || !balance) return alert;
  const text = (units: Units | null | undefined): string => unitsToText(units ?? 0n, balance.pool.decimals);
  return {
    ...alert,
    data: { ...alert.data, required: text(refusing.get(alert.pool)), remaining: text(balance.remaining) },
  };
}

/** An alert about money waits for an owner, since only an owner can act on it. */
export function mayDismiss({ kind }: Alert, role: Role | undefined): boolean {
  return (
    role === "owner" ||
    (role === "member" && ["threshold", "credits_low", "calls_refused", "key_budget_reached"].includes(kind))
  );
}

/** Hides it from the overview for all the account's members. It stays in the list of alerts. */
export async function dismissAlert({ prisma, clock }: Kit, accountId: string, id: string, role: Role): Promise<void> {
  const [alert] = isId("alr", id) ? await findAlerts(prisma, accountId, [id]) : [];
  if (!alert) throw notFound("alert");
  if (!mayDismiss(alert, role))
    throw new FareboxError("forbidden", "Only an owner can dismiss an alert about payments.");
  await prisma.alert.updateMany({ where: { accountId, id }, data: { dismissedAt: clock.date() } });
}
