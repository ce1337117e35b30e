import type { BillingAccount } from "@/lib/kit/generated/client";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Runtime } from "@/lib/runtime";
import { CHECK_BILLING } from "../events/poll";

/** An admin's order needs neither Stripe nor the lease: the commit that stores it queues the job that carries it out. */
export async function queueCheck(
  { outbox }: Runtime,
  { tx, id: accountId, now }: LockedAccount,
  change: Partial<BillingAccount> = {},
): Promise<void> {
  await tx.billingAccount.createMany({ data: { accountId, createdAt: new Date(now) }, skipDuplicates: true });
  await tx.billingAccount.updateMany({ where: { accountId }, data: { ...change, checkAt: new Date(now) } });
  await outbox.enqueue(tx, CHECK_BILLING, { accountId });
}
