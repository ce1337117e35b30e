import { eraseMembers } from "@/lib/access/members/erase-members";
import { eraseAlertAddresses } from "@/lib/alerts";
import { type Actor, auditAccount } from "@/lib/audit";
import type { LockedAccount } from "@/lib/ledger/locked-account";

/**
 * Ends the account's keys and subscription and erases its members' details. The ledger stays.
 * `actor` is null where an owner closes their own account, which is not an admin's change.
 */
export async function closeAccount(account: LockedAccount, actor: Actor | null): Promise<void> {
  if ((await account.view()).standing.closedAt !== null) return;
  const { tx, id } = account;
  await account.apply({ type: "close" });
  await tx.apiKey.updateMany({ where: { accountId: id, revokedAt: null }, data: { revokedAt: new Date(account.now) } });
  await tx.account.updateMany({ where: { id }, data: { email: null } });
  await eraseMembers(tx, id);
  await eraseAlertAddresses(tx, id);
  if (actor) await auditAccount(account, actor, { action: "account.closed", summary: "Closed the account" });
}
