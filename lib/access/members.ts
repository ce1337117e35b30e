import { type Actor, type Change, recordAudit } from "@/lib/audit";
import type { Tx } from "@/lib/kit/database";
import { FareboxError, notFound } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import { checkedAddress } from "./address";
import { MEMBERS_PER_ACCOUNT } from "./limits";
import { lockMembers } from "./locks";
import { type Member, type Role, roleOf } from "./types";
import { ensureUser, findUser } from "./users";

/** Members are listed in the order in which they joined. */
export async function listMembers(tx: Tx, accountId: string): Promise<Member[]> {
  const rows = await tx.member.findMany({
    where: { accountId },
    include: { user: true },
    orderBy: { position: "asc" },
  });
  return rows.map(({ role, user }) => ({
    userId: user.id,
    email: user.email,
    name: user.name,
    role: roleOf(role),
    signedInAt: user.signedInAt,
  }));
}

export async function listOwnerEmails(tx: Tx, accountId: string): Promise<string[]> {
  return (await listMembers(tx, accountId)).filter(({ role }) => role === "owner").map(({ email }) => email);
}

/**
 * Makes addresses members at once, with no mail: each finds the account at its next sign-in. Whoever is a member
 * already keeps their role, unless made an owner. If the account would have no owner, the first address becomes its owner.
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
    await tx.removal.deleteMany({ where: { accountId, userId } });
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

export async function changeRole(kit: Kit, actor: Actor, accountId: string, userId: string, role: Role): Promise<void> {
  const summary = `Gave a member the role ${role}`;
  const audit = { action: "account.role_changed", summary, accountId, data: { user_id: userId, role } } as const;
  await changeKeepingOneOwner(kit, actor, audit, (tx) => writeRole(tx, accountId, userId, role));
}

/** One who has not `left` of their own accord is told on their next visit. */
export async function removeMember(
  kit: Kit,
  actor: Actor,
  accountId: string,
  userId: string,
  { left = false } = {},
): Promise<void> {
  const audit = {
    action: "account.member_removed",
    summary: "Removed a member",
    accountId,
    data: { user_id: userId },
  } as const;
  await changeKeepingOneOwner(kit, actor, audit, (tx) =>
    dropMember(tx, accountId, userId, left ? null : kit.clock.date()),
  );
}

/** The caller holds the lock on the members, and sees to it that an owner remains. */
export async function writeRole(tx: Tx, accountId: string, userId: string, role: Role): Promise<{ count: number }> {
  if (role !== "owner") await endInvitationsBy(tx, accountId, userId);
  return tx.member.updateMany({ where: { accountId, userId }, data: { role } });
}

/** Ends a membership with its alerts and invitations, under the same lock. With `at`, the user is told of it later. */
export async function dropMember(
  tx: Tx,
  accountId: string,
  userId: string,
  at: Date | null,
): Promise<{ count: number }> {
  const member = await tx.member.findFirst({ where: { accountId, userId }, include: { user: true } });
  if (!member) throw notFound("member");
  await tx.alertAddress.deleteMany({ where: { accountId, email: member.user.email } });
  await tx.invitation.updateMany({ where: { accountId, email: member.user.email }, data: { ended: true } });
  await endInvitationsBy(tx, accountId, userId);
  await tx.removal.deleteMany({ where: { accountId, userId } });
  const { name: accountName } = await tx.account.findUniqueOrThrow({
    where: { id: accountId },
    select: { name: true },
  });
  if (at) await tx.removal.createMany({ data: { accountId, userId, accountName, at } });
  return tx.member.deleteMany({ where: { accountId, userId } });
}

/** An open invitation would let someone who is no longer an owner back in, under another address. */
async function endInvitationsBy(tx: Tx, accountId: string, userId: string): Promise<void> {
  const user = await findUser(tx, { id: userId });
  if (user) await tx.invitation.updateMany({ where: { accountId, invitedBy: user.email }, data: { ended: true } });
}

/** The accounts that a user was removed from and has not rejoined. */
export function listRemovals(tx: Tx, userId: string): Promise<{ accountId: string; accountName: string; at: Date }[]> {
  return tx.removal.findMany({ where: { userId }, orderBy: { at: "desc" } });
}

async function changeKeepingOneOwner(
  kit: Kit,
  actor: Actor,
  audit: Change & { accountId: string },
  change: (tx: Tx) => Promise<{ count: number }>,
): Promise<void> {
  const { accountId } = audit;
  await kit.prisma.$transaction(async (tx) => {
    await lockMembers(tx, accountId);
    if ((await change(tx)).count === 0) throw notFound("member");
    if ((await tx.member.count({ where: { accountId, role: "owner" } })) === 0) {
      throw new FareboxError("conflict", "An account keeps one owner. Make someone else an owner first.");
    }
    await recordAudit(tx, actor, kit.clock.now(), audit);
  });
}

/** Removes the members of an account that is closing. A user who belongs to no other account is erased whole, sessions and all. */
export async function eraseMembers(tx: Tx, accountId: string): Promise<void> {
  await lockMembers(tx, accountId);
  const leaving = await tx.user.findMany({ where: { members: { some: { accountId }, every: { accountId } } } });
  // An account that was made at sign-in is named after its address.
  await tx.$executeRaw`UPDATE accounts SET name = 'Closed account' WHERE id = ${accountId} AND name ~ '^[^ ]+@[^ ]+$'`;
  await tx.invitation.deleteMany({ where: { accountId } });
  await tx.removal.deleteMany({ where: { accountId } });
  await tx.portalSession.deleteMany({ where: { accountId } });
  await tx.member.deleteMany({ where: { accountId } });
  await tx.user.deleteMany({ where: { id: { in: leaving.map(({ id }) => id) }, members: { none: {} } } });
  await tx.signInLink.deleteMany({ where: { email: { in: leaving.map(({ email }) => email) } } });
}
