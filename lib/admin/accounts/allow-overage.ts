import { type Actor, auditAccount } from "@/lib/audit";
import type { LockedAccount } from "@/lib/ledger/locked-account";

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
