"use server";

import { redirect } from "next/navigation";
import { z } from "zod";
import { openOwnAccount } from "@/lib/accounts";
import { userAction } from "@/lib/auth";

export const openAccountAction = userAction(z.object({ name: z.string() }), async ({ name }, { runtime, user }) => {
  if (runtime.settings.signInUrl) redirect(runtime.settings.signInUrl);
  await openOwnAccount(runtime, user, name);
  redirect("/dashboard");
});
