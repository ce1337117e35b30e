import { cookies, headers } from "next/headers";
import type { Visitor } from "@/lib/access/types";
import { presentZoneName, updateProfile } from "@/lib/access/users";
import type { Kit } from "@/lib/kit/kit";
import { isTimeZone } from "@/lib/kit/time";

const COOKIE = "farebox.zone";

/** Every page runs this, so the server knows the browser's time zone by the time that its user has signed in. */
export const ZONE_SCRIPT = `document.cookie="${COOKIE}="+Intl.DateTimeFormat().resolvedOptions().timeZone+";path=/;samesite=lax"`;

/** What the content security policy of this request asks of an inline script. */
export async function pageNonce(): Promise<string | undefined> {
  return /'nonce-([^']+)'/.exec((await headers()).get("content-security-policy") ?? "")?.[1];
}

/** Gives a user who has no time zone that of their browser, before any time is drawn for them. */
export async function withBrowserZone(kit: Kit, visitor: Visitor): Promise<Visitor> {
  const zone = (await cookies()).get(COOKIE)?.value;
  if (visitor.user.hasTimeZone || !zone || zone === "UTC" || !isTimeZone(zone)) return visitor;
  if (!visitor.portalSession) await updateProfile(kit, visitor.user.id, { timeZone: zone });
  return { ...visitor, user: { ...visitor.user, timeZone: presentZoneName(zone), hasTimeZone: true } };
}
