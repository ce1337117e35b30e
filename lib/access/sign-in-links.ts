import { FareboxError } from "@/lib/kit/errors";
import { keyedHash, newSecret, sha256 } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { canDeliverMail, type Mail, queueMail } from "@/lib/kit/mail";
import { storedAddress } from "@/lib/kit/mail-address";
import { sealToken, unsealToken } from "@/lib/kit/seal";
import type { Settings } from "@/lib/kit/settings";
import { MINUTE_MS, wallTime } from "@/lib/kit/time";
import { checkedAddress, mailboxOf } from "./address";
import { SIGN_IN_LINK_MINUTES } from "./limits";
import { withinSignInLimits } from "./sign-in-limits";
import { isOnStaff } from "./staff";
import { ensureUser } from "./users";

const ADMIN_TOKEN = "admin_";

export const MAIL_NOT_SET_UP =
  "Mail is not set up here, so no sign-in link can be sent. An admin can get one with the command `farebox sign-in-link`.";

/** A Google account that says it has an address, and a hash that tells the browser in which it said so. */
export interface GoogleClaim {
  googleSubject: string;
  browser: string | null;
}

/** With FAREBOX_SIGN_IN_URL, customers sign in to the seller's own app, and only staff here. */
export async function maySignInHere(kit: Kit, email: string): Promise<boolean> {
  return !kit.settings.signInUrl || isOnStaff(kit, storedAddress(email));
}

/**
 * Known and unknown addresses get the same reply, and so does one that may not sign in here and gets no mail. `next` is
 * a path, and `source` is the network address that asked.
 */
export async function sendSignInLink(
  kit: Kit,
  address: string,
  next: string | null,
  source?: string | null,
  google?: GoogleClaim,
): Promise<void> {
  if (!canDeliverMail(kit.settings)) throw new FareboxError("conflict", MAIL_NOT_SET_UP);
  const email = checkedAddress(address);
  const token = newSecret("link");
  const asker = { mailbox: mailboxOf(email), source: source ? keyedHash(kit.settings.secret, "source", source) : null };
  const isMailed = await maySignInHere(kit, email);
  await withinSignInLimits(kit, asker, async (tx) => {
    const data = { hash: linkHash(kit, token), email, createdAt: kit.clock.date(), ...asker, ...google };
    await tx.signInLink.createMany({ data });
    if (!isMailed) return;
    const query = new URLSearchParams({ token, ...(next && { next }) });
    await queueMail(kit, tx, signInMail(kit, email, `${kit.settings.url}/sign-in/confirm?${query}`));
  });
}

export function signInMail({ settings, clock }: Kit, email: string, url: string): Mail {
  return {
    kind: "sign_in",
    to: [email],
    urgent: true,
    subject: `Sign in to ${settings.brand.name}`,
    paragraphs: [
      `This link signs you in as ${email}. It works once, for ${SIGN_IN_LINK_MINUTES} minutes.`,
      "If you did not ask for it, you can ignore this mail.",
    ],
    expiresAt: clock.now() + SIGN_IN_LINK_MINUTES * MINUTE_MS,
    action: { label: "Sign in", url },
  };
}

/** The link carries its own proof, since a command cannot open an embedded database that is being served. */
export function makeAdminLink(settings: Settings, email: string): string {
  const token = sealToken({ settings }, "admin-link", ADMIN_TOKEN, JSON.stringify({ email, at: wallTime() }));
  return `${settings.url}/sign-in/confirm?token=${token}`;
}

/** Stores an admin's link when it is first opened. From then on it is a link like any other, and works once. */
async function storeAdminLink(kit: Kit, token: string): Promise<void> {
  const text = unsealToken(kit, "admin-link", ADMIN_TOKEN, token);
  if (text === null) return;
  const { email, at } = JSON.parse(text) as { email: string; at: number };
  const ageMs = wallTime() - at;
  if (Math.abs(ageMs) >= SIGN_IN_LINK_MINUTES * MINUTE_MS || !kit.settings.adminEmails.includes(email)) return;
  const data = { hash: linkHash(kit, token), email, createdAt: new Date(kit.clock.now() - ageMs) };
  await kit.prisma.signInLink.createMany({ data, skipDuplicates: true });
}

/** The address of a link that still works. Looking does not use it up, so a mail scanner does no harm. */
export async function findSignInLink(kit: Kit, token: string): Promise<string | null> {
  await storeAdminLink(kit, token);
  const link = await kit.prisma.signInLink.findFirst({ where: usable(kit, linkHash(kit, token)) });
  return link?.email ?? null;
}

/** Uses a link up, and gives its address. Of two at once, one gets null. next-auth has hashed the token already. */
export async function spendSignInLink(kit: Kit, hash: string, browser?: string | null): Promise<string | null> {
  const [link] = await kit.prisma.signInLink.updateManyAndReturn({ where: usable(kit, hash), data: { used: true } });
  // In another browser, the address's holder may be opening a link that a former holder's Google account asked for.
  if (link?.googleSubject && browser && link.browser === browser) {
    const { id } = await ensureUser(kit.prisma, link.email);
    await kit.prisma.user.updateMany({ where: { id }, data: { googleSubject: link.googleSubject } });
  }
  return link?.email ?? null;
}

/** The way next-auth hashes a token before it asks for it. */
function linkHash(kit: Kit, token: string): string {
  return sha256(token + kit.settings.secret);
}

function usable(kit: Kit, hash: string): { hash: string; used: false; createdAt: { gt: Date } } {
  return { hash, used: false, createdAt: { gt: new Date(kit.clock.now() - SIGN_IN_LINK_MINUTES * MINUTE_MS) } };
}
