"use server";

import { cookies, headers } from "next/headers";
import { redirect } from "next/navigation";
import { z } from "zod";
import { sendSignInLink } from "@/lib/access";
import { publicAction } from "@/lib/auth";
import { authCookies } from "@/lib/auth/cookies";
import { SOURCE_HEADER } from "@/lib/auth/request-source";
import { returnPath } from "@/lib/auth/return-path";
import { signInAsSample } from "@/lib/auth/sign-in-as-sample";

export const requestLinkAction = publicAction(
  z.object({ email: z.string(), next: z.string().optional() }),
  async ({ email, next }, { runtime }) => {
    await sendSignInLink(runtime, email, returnPath(next), (await headers()).get(SOURCE_HEADER));
    // The next page offers another link, which must lead to the same place.
    const { name, options } = authCookies(runtime.settings).callbackUrl;
    (await cookies()).set(name, runtime.settings.url + (returnPath(next) ?? "/"), options);
    redirect("/sign-in/sent");
  },
);

export const sampleSignInAction = publicAction(
  z.object({ who: z.enum(["customer", "admin"]) }),
  async ({ who }, { runtime }) => {
    await signInAsSample(runtime, who);
    redirect(who === "admin" ? "/admin" : "/dashboard");
  },
);
