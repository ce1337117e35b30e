import { eraseMembers } from "@/lib/access/members";
import { eraseAlertAddresses } from "@/lib/alerts";
import { type Actor, auditAccount } from "@/lib/audit";
import { announceEndedKeys, eraseKeyChangeAddresses } from "@/lib/keys";
import { checkedText } from "@/lib/kit/text";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { eraseKeyNames } from "./erase-key-names";

/** Ends the account's keys and subscription and erases its members' details and its keys' names. The ledger stays. */
export async function closeAccount(account: LockedAccount, actor: Actor): Promise<void> {
  // This comes first, so that closing again erases the names that release 0.1.0 kept.
  await eraseKeyNames(account);
  if ((await account.view()).standing.closedAt !== null) return;
  const { tx, id } = account;
  await account.apply({ type: "close" });
  await tx.apiKey.updateMany({ where: { accountId: id, revokedAt: null }, data: { revokedAt: new Date(account.now) } });
  await announceEndedKeys(account);
  await tx.account.updateMany({ where: { id }, data: { email: null } });
  await eraseMembers(tx, id);
  await eraseAlertAddresses(tx, id);
  await eraseKeyChangeAddresses(tx, id);
  await auditAccount(account, actor, { action: "account.closed", summary: "Closed the account" });
}

/** A suspended account's calls are refused. Its subscription, credits and members stay as they are. */
export async function setSuspended(
  account: LockedAccount,
  actor: Actor,
  suspended: boolean,
  givenReason?: string,
): Promise<void> {
  const reason = givenReason === undefined ? undefined : checkedText("reason", givenReason);
  if ((await account.view()).standing.suspended === suspended) return;
  await account.apply({ type: "suspend", suspended });
  await auditAccount(account, actor, {
    action: suspended ? "account.suspended" : "account.reinstated",
    summary: (suspended ? "Suspended the account" : "Lifted the suspension") + (reason ? `: ${reason}` : ""),
  });
}
