import { type Actor, auditAccount } from "@/lib/audit";
import { overlookDisputes } from "@/lib/billing";
import type { Tx } from "@/lib/kit/database";
import type { LockedAccount } from "@/lib/ledger/locked-account";

/** The overage invoices whose disputes keep the account's overage stopped. */
export async function listStoppingDisputes(db: Tx, accountId: string): Promise<string[]> {
  const payments = await db.payment.findMany({ where: { accountId, stopsOverage: true }, select: { id: true } });
  return payments.map(({ id }) => id);
}

export async function resumeOverage(account: LockedAccount, actor: Actor): Promise<void> {
  const payments = await listStoppingDisputes(account.tx, account.id);
  if (payments.length === 0) return;
  await overlookDisputes(account);
  await auditAccount(account, actor, {
    action: "account.dispute_overlooked",
    summary: "Let overage go on after a disputed invoice",
    data: { payments },
  });
}
