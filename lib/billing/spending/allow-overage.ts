import { type Actor, auditAccount } from "@/lib/audit";
import type { Tx } from "@/lib/kit/database";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { isDebtThatStopsOverage } from "../books/invoicing";
import { readPayments } from "../books/read-books";

/** With payments on, overage needs a saved card, unless an admin trusts the customer to pay its invoices. */
export async function setOverageWithoutCard(account: LockedAccount, actor: Actor, allowed: boolean): Promise<void> {
  if (((await account.view()).standing.controls.overageWithoutCard ?? false) === allowed) return;
  await account.apply({ type: "configure", overageWithoutCard: allowed });
  await auditAccount(account, actor, {
    action: "account.overage_without_card",
    summary: allowed ? "Allowed overage without a saved card" : "Made overage need a saved card",
    data: { allowed },
  });
}

/** The overage invoices whose disputes keep the account's overage stopped. */
export async function listStoppingDisputes(db: Tx, accountId: string): Promise<string[]> {
  const payments = await db.payment.findMany({ where: { accountId, stopsOverage: true }, select: { id: true } });
  return payments.map(({ id }) => id);
}

/** Lets overage go on though an overage invoice was disputed. An invoice that is unpaid still stops overage. */
export async function resumeOverage(account: LockedAccount, actor: Actor): Promise<void> {
  const { tx, id: accountId } = account;
  const payments = await listStoppingDisputes(tx, accountId);
  if (payments.length === 0) return;
  await tx.payment.updateMany({ where: { accountId, stopsOverage: true }, data: { stopsOverage: false } });
  const unpaid = await readPayments(tx, { where: { accountId, status: "open" } });
  await account.apply({ type: "configure", overageBlocked: unpaid.some(isDebtThatStopsOverage) });
  await auditAccount(account, actor, {
    action: "account.dispute_overlooked",
    summary: "Let overage go on after a disputed invoice",
    data: { payments },
  });
}
