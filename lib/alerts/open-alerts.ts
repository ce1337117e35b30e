import type { Role } from "@/lib/access/types";
import { toUnits } from "@/lib/kit/amounts";
import { FareboxError, notFound } from "@/lib/kit/errors";
import { isId } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { DAY_MS } from "@/lib/kit/time";
import { spendable } from "@/lib/ledger/core/balance";
import type { AccountView } from "@/lib/ledger/types";
import { type Alert, findAlerts, listAlerts } from "./list-alerts";

const LOOKED_AT = 100;
const PROBLEM_DAYS = 14;

/** The newest alert on each matter, unless it was dismissed or no longer holds. */
export async function listOpenAlerts(kit: Kit, view: AccountView): Promise<Alert[]> {
  const { items } = await listAlerts(kit, view.id, { limit: LOOKED_AT });
  const unpaid = await unpaidAmong(kit, items);
  // Usage that falls from 100% to 90% is still past the threshold below.
  return items
    .filter((alert) => alert.kind !== "threshold" || stillHolds(alert, view, unpaid))
    .filter((alert, index, rest) => rest.findIndex((other) => matterOf(other) === matterOf(alert)) === index)
    .filter((alert) => alert.dismissedAt === null && stillHolds(alert, view, unpaid));
}

/** Of the payments that the alerts name, those that still await the customer. */
async function unpaidAmong({ prisma }: Kit, alerts: readonly Alert[]): Promise<Set<string>> {
  const named = alerts.flatMap((alert) => (alert.kind === "billing_problem" && alert.data.payment) || []);
  if (named.length === 0) return new Set();
  const open = await prisma.payment.findMany({ where: { id: { in: named }, status: "open" }, select: { id: true } });
  return new Set(open.map(({ id }) => id));
}

function matterOf(alert: Alert): string {
  if (alert.kind === "billing_problem") return alert.data.payment ?? alert.data.title;
  // A top-up that went through settles one that failed.
  return `${alert.kind === "top_up_bought" ? "top_up_failed" : alert.kind} ${alert.pool}`;
}

function stillHolds(
  alert: Alert,
  { balances, standing, now, window }: AccountView,
  unpaid: ReadonlySet<string>,
): boolean {
  const balance = alert.pool ? balances.get(alert.pool) : undefined;
  const { autoTopUp } = standing.controls;
  switch (alert.kind) {
    case "threshold":
      return !!balance?.allowance && balance.drawn * 100n >= balance.allowance * BigInt(alert.percent);
    case "calls_refused": {
      const room = balance ? spendable(balance) : null;
      const required = toUnits(alert.data.required, balance?.pool.decimals ?? 0) ?? 0n;
      return alert.createdAt >= window.from && room !== null && room < required;
    }
    case "top_up_bought":
      return alert.data.automatic && balance?.remaining !== 0n && now - alert.createdAt < DAY_MS;
    case "spending_cap_reached":
      return alert.createdAt >= window.from && autoTopUp !== null && autoTopUp.capCents <= alert.data.capCents;
    case "auto_top_up_paused":
    case "top_up_failed":
      return Boolean(autoTopUp?.paused);
    case "billing_problem":
      return alert.data.payment ? unpaid.has(alert.data.payment) : now - alert.createdAt < PROBLEM_DAYS * DAY_MS;
  }
}

/** An alert about money waits for an owner, since only an owner can act on it. */
export function mayDismiss({ kind }: Alert, role: Role | undefined): boolean {
  return role === "owner" || (role === "member" && (kind === "threshold" || kind === "calls_refused"));
}

/** Hides it from the overview for all the account's members. It stays in the list of alerts. */
export async function dismissAlert({ prisma, clock }: Kit, accountId: string, id: string, role: Role): Promise<void> {
  const [alert] = isId("alr", id) ? await findAlerts(prisma, accountId, [id]) : [];
  if (!alert) throw notFound("alert");
  if (!mayDismiss(alert, role))
    throw new FareboxError("forbidden", "Only an owner can dismiss an alert about payments.");
  await prisma.alert.updateMany({ where: { accountId, id }, data: { dismissedAt: clock.date() } });
}
