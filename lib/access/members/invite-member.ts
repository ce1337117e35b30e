import { FareboxError, invalidRequest, notFound } from "@/lib/kit/errors";
import { newId } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { queueMail } from "@/lib/kit/mail";
import { DAY_MS } from "@/lib/kit/time";
import { checkedAddress } from "../address";
import { INVITATION_DAYS, INVITATIONS_PER_DAY } from "../limits";
import { lockMembers } from "../locks";
import type { Role } from "../types";
import { checkMemberCount } from "./add-members";
import { findInvitations } from "./find-invitations";
import { listMembers } from "./list-members";

const ROLE_WORDS: Record<Role, string> = {
  owner: "As an owner you can see usage, and manage keys, billing and members.",
  member: "As a member you can see usage and manage API keys.",
};

/** Gives the invitation's id. Inviting an address again replaces its invitation. `by` is the inviter's address. */
export async function inviteMember(
  kit: Kit,
  { accountId, role, by, ...input }: { accountId: string; email: string; role: Role; by: string },
): Promise<string> {
  const email = checkedAddress(input.email);
  const [id, now] = [newId("inv"), kit.clock.now()];
  const { url, brand } = kit.settings;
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
    await tx.invitation.createMany({ data: { id, accountId, email, role, ...times } });
    await queueMail(kit, tx, {
      to: [email],
      subject: `You are invited to an account at ${brand.name}`,
      paragraphs: [
        `${by} has invited you to join "${account.name}". ${ROLE_WORDS[role]}`,
        `The invitation is for ${email} only, and lasts ${INVITATION_DAYS} days.`,
      ],
      expiresAt: times.expiresAt.getTime(),
      action: { label: "See the invitation", url: `${url}/invitations/${id}` },
    });
  });
  return id;
}
