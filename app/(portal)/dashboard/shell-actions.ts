"use server";

import { redirect } from "next/navigation";
import { z } from "zod";
import { chooseAccount, updateProfile } from "@/lib/access";
import { withAccount } from "@/lib/access/account-links";
import { memberAction, userAction } from "@/lib/auth";

/** The account to switch to is the one that the form names, so membership has been checked. */
export const switchAccountAction = memberAction("member", z.object({}), async (_, { runtime, user, accountId }) => {
  await chooseAccount(runtime.prisma, user.id, accountId);
  redirect(withAccount("/dashboard", accountId));
});

export const adoptTimeZoneAction = userAction(z.object({ time_zone: z.string() }), async (input, { runtime, user }) => {
  if (!user.hasTimeZone) await updateProfile(runtime, user.id, { timeZone: input.time_zone });
});
