import { type Actor, auditAccount } from "@/lib/audit";
import { checkedText } from "@/lib/kit/text";
import type { LockedAccount } from "@/lib/ledger/locked-account";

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
