"use server";

import { redirect } from "next/navigation";
import { z } from "zod";
import { chooseAccount } from "@/lib/access";
import { withAccount } from "@/lib/access/account-links";
import { memberAction } from "@/lib/auth";

/** The account to switch to is the one that the form names, so membership has been checked. */
export const switchAccountAction = memberAction("member", z.object({}), async (_, { runtime, user, accountId }) => {
  await chooseAccount(runtime.prisma, user.id, accountId);
  redirect(withAccount("/dashboard", accountId));
});
