"use server";

import { redirect } from "next/navigation";
import { z } from "zod";
import { changeRole, inviteMember, ROLES, removeMember, withdrawInvitation } from "@/lib/access";
import { withAccount } from "@/lib/access/account-links";
import { memberAction } from "@/lib/auth";

const ID = z.object({ id: z.string() });
const ROLE = z.enum(ROLES);

export const inviteAction = memberAction(
  "owner",
  z.object({ email: z.string(), role: ROLE }),
  async (input, { runtime, accountId, actor }) => {
    await inviteMember(runtime, actor, { ...input, accountId });
  },
);

export const withdrawInvitationAction = memberAction("owner", ID, ({ id }, { runtime, accountId, actor }) =>
  withdrawInvitation(runtime, actor, accountId, id),
);

export const changeRoleAction = memberAction("owner", ID.extend({ role: ROLE }), ({ id, role }, context) =>
  changeRole(context.runtime, context.actor, context.accountId, id, role),
);

export const removeMemberAction = memberAction("owner", ID, ({ id }, { runtime, accountId, actor }) =>
  removeMember(runtime, actor, accountId, id),
);

export const leaveAccountAction = memberAction(
  "member",
  z.object({}),
  async (_, { runtime, accountId, actor, user, memberships }) => {
    await removeMember(runtime, actor, accountId, user.id, { left: true });
    const other = memberships.find((membership) => membership.accountId !== accountId);
    redirect(other ? withAccount("/dashboard", other.accountId) : "/welcome");
  },
);
