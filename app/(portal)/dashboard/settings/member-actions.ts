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
  async (input, { runtime, accountId, user }) => {
    await inviteMember(runtime, { ...input, accountId, by: user.email });
  },
);

export const withdrawInvitationAction = memberAction("owner", ID, ({ id }, { runtime, accountId }) =>
  withdrawInvitation(runtime, accountId, id),
);

export const changeRoleAction = memberAction("owner", ID.extend({ role: ROLE }), ({ id, role }, context) =>
  changeRole(context.runtime, context.accountId, id, role),
);

export const removeMemberAction = memberAction("owner", ID, ({ id }, { runtime, accountId }) =>
  removeMember(runtime, accountId, id),
);

export const leaveAccountAction = memberAction(
  "member",
  z.object({}),
  async (_, { runtime, accountId, user, memberships }) => {
    await removeMember(runtime, accountId, user.id, { left: true });
    const other = memberships.find((membership) => membership.accountId !== accountId);
    redirect(other ? withAccount("/dashboard", other.accountId) : "/welcome");
  },
);
