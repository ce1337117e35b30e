import type { Tx } from "@/lib/kit/database";
import { notFound } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import { lockMembers } from "../locks";
import type { User } from "../types";
import { addMembers } from "./add-members";
import { findInvitations } from "./find-invitations";
import { chooseAccount } from "./users";

/** An invitation is for one address: to anyone else it does not exist. */
export async function acceptInvitation(kit: Kit, user: Pick<User, "id" | "email">, id: string): Promise<void> {
  await kit.prisma.$transaction(async (tx) => {
    const [invitation] = await findInvitations(tx, kit.clock.date(), { id });
    if (!invitation) throw notFound("invitation");
    await lockMembers(tx, invitation.accountId);
    await end(tx, { id, email: user.email });
    await addMembers(tx, invitation.accountId, [invitation]);
    await chooseAccount(tx, user.id, invitation.accountId);
  });
}

export function declineInvitation(kit: Kit, user: Pick<User, "email">, id: string): Promise<void> {
  return end(kit.prisma, { id, email: user.email });
}

export function withdrawInvitation(kit: Kit, accountId: string, id: string): Promise<void> {
  return end(kit.prisma, { id, accountId });
}

async function end(tx: Tx, where: { id: string; email?: string; accountId?: string }): Promise<void> {
  const { count } = await tx.invitation.updateMany({ where: { ...where, ended: false }, data: { ended: true } });
  if (count === 0) throw notFound("invitation");
}
