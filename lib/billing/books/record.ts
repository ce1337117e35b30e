import type { BillingAccount, Prisma } from "@/lib/kit/generated/client";
import type { Instant } from "@/lib/kit/time";
import type { Command, InputOf, LockedCommands } from "@/lib/ledger/commands";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Timeline } from "@/lib/ledger/timeline";
import type { NewMoney } from "./money";
import { announceFailure, announceInvoice, announceMoney, hasFailed } from "./payment-news";
import type { PaymentColumns, Subscription } from "./types";

export type NewPayment = Pick<PaymentColumns, "id" | "kind" | "cause" | "description" | "cents"> &
  Partial<PaymentColumns>;

/** What one step of billing stores. All of it is committed together with the ledger's changes, or none is. */
export interface Writes {
  timeline?: Timeline;
  /** Starts the account's cycles afresh from this time. */
  anchor?: Instant;
  customer?: Partial<BillingAccount>;
  subscription?: Subscription;
  closeCheckout?: { sessionId: string; completed: boolean };
  /** Withdraws the upgrades that are still unpaid, since a newer choice replaces them. */
  withdrawUpgrades?: boolean;
  /** Makes the account's unpaid invoices due another try, as for a new card. */
  retryInvoices?: boolean;
  newPayment?: NewPayment;
  payment?: Pick<PaymentColumns, "id"> & Partial<PaymentColumns>;
  /** The credits that `payment` bought. */
  grant?: InputOf<"grant">;
  /** How many of those credits are taken back in all, whether this step or an earlier one granted them. */
  takenBack?: { units: bigint; reason: string };
  /** Money entries to append to `payment`. */
  money?: readonly NewMoney[];
  /** That money moved before the subscription was adopted, so the seller's webhooks are not told of it. */
  beforeAdoption?: boolean;
  commands?: readonly Command<keyof LockedCommands>[];
}

/** The one place that stores what billing decides. */
export async function record(account: LockedAccount, writes: Writes): Promise<void> {
  const { tx, id: accountId } = account;
  const { timeline, anchor, customer, subscription, closeCheckout, newPayment } = writes;
  if (timeline) await account.apply({ type: "set_timeline", timeline, anchor, byBilling: true });
  if (customer) await tx.billingAccount.updateMany({ where: { accountId }, data: customer });
  if (subscription) await tx.subscription.upsert({ where: { accountId }, create: subscription, update: subscription });
  if (closeCheckout) {
    const { sessionId, completed } = closeCheckout;
    await tx.checkout.updateMany({ where: { sessionId }, data: { open: false, completed } });
  }
  if (writes.withdrawUpgrades) {
    const where = { accountId, kind: "upgrade", status: { in: ["pending", "open"] } };
    await tx.payment.updateMany({ where, data: { withdrawn: true } });
  }
  if (writes.retryInvoices) {
    const where = { accountId, status: "open", kind: { in: ["subscription", "rebill", "overage"] } };
    await tx.payment.updateMany({ where, data: { attemptedAt: null } });
  }
  if (newPayment) {
    const defaults = { status: "pending", currency: account.catalog.currency, createdAt: new Date(account.now) };
    const data = { ...defaults, ...newPayment, accountId } as unknown as Prisma.PaymentUncheckedCreateInput;
    await tx.payment.create({ data, select: { id: true } });
  }
  await recordPayment(account, writes);
  for (const command of writes.commands ?? []) await account.apply(command);
}

async function recordPayment(account: LockedAccount, writes: Writes): Promise<void> {
  const { payment, grant, takenBack, money = [] } = writes;
  if (!payment) return;
  const { tx, id: accountId } = account;
  const granted = grant && { grantId: (await account.apply({ type: "grant", ...grant })).grant.id };
  const data = { ...payment, ...granted } as unknown as Prisma.PaymentUncheckedUpdateInput;
  const paymentId = payment.id;
  const where = { id: paymentId };
  const mayBeNews = payment.status === "open" || payment.status === "failed" || payment.lateness;
  const before = mayBeNews ? await tx.payment.findUniqueOrThrow({ where }) : null;
  const after = await tx.payment.update({ where, data });
  if (before && !hasFailed(before) && hasFailed(after)) await announceFailure(account, after);
  if (before) await announceInvoice(account, before, after);
  if (takenBack && after.grantId) {
    const { units, reason } = takenBack;
    await account.apply({ type: "adjust_grant", grantId: after.grantId, takenBack: units, frozen: false, reason });
  }
  if (money.length === 0) return;
  if (!writes.beforeAdoption) await announceMoney(account, after, money);
  const { periodStart, periodEnd, grantId } = after;
  const bought = { accountId, paymentId, periodStart, periodEnd, grantId, recordedAt: new Date(account.now) };
  await tx.moneyEntry.createMany({ data: money.map((entry) => ({ ...entry, ...bought })) });
}
