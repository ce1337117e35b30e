import type { Tx } from "@/lib/kit/database";
import { FareboxError } from "@/lib/kit/errors";
import { checkedAddress } from "../address";
import { MEMBERS_PER_ACCOUNT } from "../limits";
import { lockMembers } from "../locks";
import type { Role } from "../types";
import { ensureUser } from "./users";

/**
 * Makes addresses members at once, with no mail: each finds the account at its next sign-in. Whoever is a member
 * already keeps their role, unless made an owner. If the account would have no owner, the first becomes it.
 */
export async function addMembers(
  tx: Tx,
  accountId: string,
  members: readonly { email: string; role?: Role }[],
): Promise<void> {
  if (members.length === 0) return;
  const emails = members.map((member) => checkedAddress(member.email, "members"));
  const owners = new Set(emails.filter((_, index) => members[index]?.role === "owner"));
  await lockMembers(tx, accountId);
  const present = await tx.member.findMany({ where: { accountId }, include: { user: true } });
  checkMemberCount(new Set([...emails, ...present.map(({ user }) => user.email)]).size);
  const needsOwner = owners.size === 0 && !present.some(({ role }) => role === "owner");

  // In sorted order, so that two transactions that make the same users cannot wait for each other.
  for (const email of [...new Set(emails)].sort()) {
    const { id: userId } = await ensureUser(tx, email);
    const isOwner = owners.has(email) || (needsOwner && email === emails[0]);
    await tx.member.upsert({
      where: { accountId_userId: { accountId, userId } },
      create: { accountId, userId, role: isOwner ? "owner" : "member" },
      update: isOwner ? { role: "owner" } : {},
    });
  }
}

export function checkMemberCount(count: number): void {
  if (count <= MEMBERS_PER_ACCOUNT) return;
  const message = `An account can have ${MEMBERS_PER_ACCOUNT} members, open invitations included. Remove one first.`;
  throw new FareboxError("limit_reached", message, { limit: MEMBERS_PER_ACCOUNT });
}
