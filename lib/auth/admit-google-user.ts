import { z } from "zod";
import { checkedAddress } from "@/lib/access/address";
import { sendSignInLink } from "@/lib/access/sign-in-links";
import { isFareboxError } from "@/lib/kit/errors";
import type { Runtime } from "@/lib/runtime";

const CLAIMS = z.object({ sub: z.string(), email: z.string(), hd: z.string().optional() });

/**
 * Google runs the mailbox only of an address at Gmail or in a Workspace (`hd`). It verified any other once, perhaps for
 * a former holder, so a mailed link must confirm it. Gives true, or the page that says what to do.
 */
export async function admitGoogleUser(
  runtime: Runtime,
  profile: unknown,
  { browser, next, source }: { browser: string | null; next: string | null; source?: string | null },
): Promise<true | string> {
  const { sub: googleSubject, email, hd } = CLAIMS.parse(profile);
  if (hd || /@(gmail|googlemail)\.com$/i.test(email)) return true;
  const page = (path: string, query: Record<string, string>): string =>
    `${runtime.settings.url}${path}?${new URLSearchParams({ ...query, ...(next && { next }) })}`;
  try {
    if (await runtime.prisma.user.count({ where: { email: checkedAddress(email), googleSubject } })) return true;
    await sendSignInLink(runtime, email, next, source, { googleSubject, browser });
    return page("/sign-in/sent", { for: "google" });
  } catch (error) {
    if (!isFareboxError(error)) throw error;
    return page("/sign-in", { error: "EmailSignin" });
  }
}
