import { type Actor, recordAudit } from "@/lib/audit";
import type { Tx } from "@/lib/kit/database";
import { FareboxError, invalidRequest, notFound } from "@/lib/kit/errors";
import { newId } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { type Mail, queueMail } from "@/lib/kit/mail";
import { DAY_MS } from "@/lib/kit/time";
import { checkedAddress } from "./address";
import { INVITATION_DAYS, INVITATIONS_PER_DAY } from "./limits";
import { lockMembers } from "./locks";
import { addMembers, checkMemberCount, listMembers } from "./members";
import { type Invitation, type Role, roleOf, type User } from "./types";
import { chooseAccount } from "./users";

const ROLE_WORDS: Record<Role, string> = {
  owner: "As an owner you can see usage, and manage keys, billing and members.",
  member: "As a member you can see usage and manage API keys.",
};

/** The invitations that can still be accepted, oldest first. */
export async function findInvitations(
  tx: Tx,
  now: Date,
  filter: { id: string } | { accountId: string } | { email: string },
): Promise<Invitation[]> {
  const rows = await tx.invitation.findMany({
    where: { ...filter, ended: false, expiresAt: { gt: now } },
    orderBy: [{ createdAt: "asc" }, { email: "asc" }],
  });
  const accounts = await tx.account.findMany({
    where: { id: { in: rows.map(({ accountId }) => accountId) }, closedAt: null },
    select: { id: true, name: true },
  });
  return rows.flatMap(({ id, accountId, email, role, expiresAt }) => {
    const account = accounts.find((one) => one.id === accountId);
    return account ? { id, accountId, accountName: account.name, email, role: roleOf(role), expiresAt } : [];
  });
}

/** Gives the invitation's id. Inviting an address again replaces its invitation. */
export async function inviteMember(
  kit: Kit,
  actor: Actor,
  { accountId, role, ...input }: { accountId: string; email: string; role: Role },
): Promise<string> {
  if (kit.settings.signInUrl) {
    throw new FareboxError("conflict", `People are added in ${kit.settings.brand.name} itself, where they sign in.`);
  }
  const email = checkedAddress(input.email);
  const [id, now] = [newId("inv"), kit.clock.now()];
  await kit.prisma.$transaction(async (tx) => {
    await lockMembers(tx, accountId);
    const account = await tx.account.findFirst({ where: { id: accountId, closedAt: null }, select: { name: true } });
    if (!account) throw notFound("account");
    const members = await listMembers(tx, accountId);
    if (members.some((member) => member.email === email))
      throw invalidRequest("email", `${email} is already a member.`);
    const sent = await tx.invitation.count({ where: { accountId, createdAt: { gt: new Date(now - DAY_MS) } } });
    if (sent >= INVITATIONS_PER_DAY) {
      const message = `An account can send ${INVITATIONS_PER_DAY} invitations a day. Try again tomorrow.`;
      throw new FareboxError("rate_limited", message, { limit: INVITATIONS_PER_DAY });
    }
    await tx.invitation.updateMany({ where: { accountId, email }, data: { ended: true } });
    checkMemberCount(members.length + (await findInvitations(tx, new Date(now), { accountId })).length + 1);

    const times = { createdAt: new Date(now), expiresAt: new Date(now + INVITATION_DAYS * DAY_MS) };
    await tx.invitation.createMany({ data: { id, accountId, email, role, invitedBy: actor.name, ...times } });
    const summary = `Invited someone, with the role ${role}`;
    await recordAudit(tx, actor, now, {
      action: "account.member_invited",
      summary,
      accountId,
      data: { invitation_id: id, role },
    });
    await queueMail(kit, tx, invitationMail(kit, { id, email, role, by: actor.name, accountName: account.name }));
  });
  return id;
}

export function invitationMail(
  { settings, clock }: Kit,
  { id, email, role, by, accountName }: Pick<Invitation, "id" | "email" | "role" | "accountName"> & { by: string },
): Mail {
  return {
    kind: "invitation",
    to: [email],
    urgent: true,
    subject: `You are invited to an account at ${settings.brand.name}`,
    paragraphs: [
      `${by} has invited you to join "${accountName}". ${ROLE_WORDS[role]}`,
      `The invitation is for ${email} only, and lasts ${INVITATION_DAYS} days.`,
    ],
    expiresAt: clock.now() + INVITATION_DAYS * DAY_MS,
    action: { label: "See the invitation", url: `${settings.url}/invitations/${id}` },
  };
}

/** An invitation is for one address: anyone else is told that there is no such invitation. */
export async function acceptInvitation(kit: Kit, user: Pick<User, "id" | "email">, id: string): Promise<void> {
  await kit.prisma.$transaction(async (tx) => {
    const [invitation] = await findInvitations(tx, kit.clock.date(), { id });
    if (!invitation) throw notFound("invitation");
    await lockMembers(tx, invitation.accountId);
    await endInvitation(tx, { id, email: user.email });
    await addMembers(tx, invitation.accountId, [invitation]);
    await chooseAccount(tx, user.id, invitation.accountId);
  });
}

export function declineInvitation(kit: Kit, user: Pick<User, "email">, id: string): Promise<void> {
  return endInvitation(kit.prisma, { id, email: user.email });
}

export function withdrawInvitation(kit: Kit, actor: Actor, accountId: string, id: string): Promise<void> {
  return kit.prisma.$transaction(async (tx) => {
    await endInvitation(tx, { id, accountId });
    const withdrawn = { summary: "Withdrew an invitation", accountId, data: { invitation_id: id } };
    await recordAudit(tx, actor, kit.clock.now(), { action: "account.invitation_withdrawn", ...withdrawn });
  });
}

async function endInvitation(tx: Tx, where: { id: string; email?: string; accountId?: string }): Promise<void> {
  const { count } = await tx.invitation.updateMany({ where: { ...where, ended: false }, data: { ended: true } });
  if (count === 0) throw notFound("invitation");
}
