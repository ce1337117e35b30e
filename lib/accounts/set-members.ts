import { checkedAddress, listMembers, type Role } from "@/lib/access";
import { lockMembers } from "@/lib/access/locks";
import { addMembers, dropMember, writeRole } from "@/lib/access/members";
import { type Actor, auditAccount } from "@/lib/audit";
import { invalidRequest } from "@/lib/kit/errors";
import { requireOpen } from "@/lib/ledger/core/checks";
import type { LockedAccount } from "@/lib/ledger/locked-account";

export interface WantedMember {
  email: string;
  /** By default, the role that the member has, or else `member`. Where nobody would be an owner, the first is. */
  role?: Role;
}

/** Makes these the account's members, at once and with no mail. Everyone else is removed. */
export function setMembers(account: LockedAccount, actor: Actor, members: readonly WantedMember[]): Promise<void> {
  return changeMembers(account, actor, () => members);
}

/** Adds one member or changes their role, or with null removes them. */
export function setMember(account: LockedAccount, actor: Actor, address: string, role: Role | null): Promise<void> {
  const email = checkedAddress(address);
  return changeMembers(account, actor, (present) => {
    const others = present.filter((member) => member.email !== email);
    return role ? [...others, { email, role: present.length === 0 ? "owner" : role }] : others;
  });
}

/** For an owner's address that was mistyped or left out: `address` becomes an owner, and `old` is no longer a member. */
export function replaceOwner(account: LockedAccount, actor: Actor, old: string | null, address: string): Promise<void> {
  return changeMembers(account, actor, (present) => [
    ...present.filter(({ email }) => email !== old),
    { email: address, role: "owner" },
  ]);
}

async function changeMembers(
  account: LockedAccount,
  actor: Actor,
  choose: (present: readonly Required<WantedMember>[]) => readonly WantedMember[],
): Promise<void> {
  const { tx, id } = account;
  requireOpen((await account.view()).standing);
  await lockMembers(tx, id);
  const present = await listMembers(tx, id);
  const roles = new Map(present.map(({ email, role }) => [email, role]));
  const wanted = new Map<string, Role | undefined>();
  for (const member of choose(present)) {
    const email = checkedAddress(member.email, "members");
    wanted.set(email, member.role ?? wanted.get(email) ?? roles.get(email));
  }
  if (wanted.size > 0 && ![...wanted.values()].includes("owner")) {
    const [first] = [...wanted].find(([, role]) => role === undefined) ?? [];
    if (!first) throw invalidRequest("members", "An account keeps one owner. Make someone else an owner first.");
    wanted.set(first, "owner");
  }
  const removed = present.filter(({ email }) => !wanted.has(email));
  const changed = present.filter(({ email, role }) => (wanted.get(email) ?? role) !== role);
  const added = [...wanted].filter(([email]) => !roles.has(email)).map(([email, role]) => ({ email, role }));
  if (removed.length + changed.length + added.length === 0) return;

  // Someone who never signed in, as at a mistyped address, is not told that the account exists.
  for (const { userId, signedInAt } of removed) await dropMember(tx, id, userId, signedInAt && new Date(account.now));
  for (const { userId, email, role } of changed) await writeRole(tx, id, userId, wanted.get(email) ?? role);
  await addMembers(tx, id, added);
  const counts = Object.entries({ added, removed, "given another role": changed }).flatMap(([what, { length }]) =>
    length > 0 ? `${length} ${what}` : [],
  );
  await auditAccount(account, actor, {
    action: "account.members_changed",
    summary: `Changed the members: ${counts.join(", ")}`,
  });
}
