import { cookies } from "next/headers";
import { notFound } from "next/navigation";
import { ensureUser, SAMPLE_USERS } from "@/lib/access/users";
import { signInUser } from "@/lib/accounts";
import { newSecret } from "@/lib/kit/ids";
import type { Runtime } from "@/lib/runtime";
import { authCookies } from "./cookies";

/** One click, no mail: in the demo and nowhere else. */
export async function signInAsSample(runtime: Runtime, who: keyof typeof SAMPLE_USERS): Promise<void> {
  if (!runtime.settings.demo) notFound();
  const user = await ensureUser(runtime.prisma, SAMPLE_USERS[who]);
  const token = newSecret("session");
  const expires = await signInUser(runtime, user, token);
  const { name, options } = authCookies(runtime.settings).sessionToken;
  (await cookies()).set(name, token, { ...options, expires });
}
