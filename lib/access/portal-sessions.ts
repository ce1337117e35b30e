import { type Actor, auditAccount } from "@/lib/audit";
import { formatCount } from "@/lib/kit/format";
import { keyedHash, newSecret } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/kit/time";
import { requireOpen } from "@/lib/ledger/core/checks";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { withAccount } from "./account-links";
import { checkedAddress } from "./address";
import { PORTAL_LINK_MINUTES, PORTAL_SESSION_HOURS } from "./limits";
import { checkedPortalPage } from "./portal-pages";
import { type Role, roleOf, type Visitor } from "./types";

// A portal session belongs to an account, and never to a user. The seller has not proved its address to Farebox, so
// nothing is looked up by that address: no other account, no invitation, no profile and no place on the staff.

const COOKIE_PREFIX = "portal";
/** An ended session is remembered this long, so that its browser can be told, and shown the way back. */
export const REMEMBER_ENDED_MS = 7 * DAY_MS;

export interface PortalOrder {
  role: Role;
  email?: string;
  page?: string;
  returnUrl?: string;
}

/** Under the account's lock, so that an account which is closing cannot be left with a link. */
export async function createPortalLink(
  kit: Kit,
  account: LockedAccount,
  actor: Actor,
  { role, returnUrl, ...order }: PortalOrder,
): Promise<{ url: string; expiresAt: Date }> {
  const email = order.email === undefined ? null : checkedAddress(order.email);
  const page = checkedPortalPage(order.page ?? "overview", role);
  requireOpen((await account.view()).standing);
  const token = newSecret("link");
  const expiresAt = new Date(account.now + PORTAL_LINK_MINUTES * MINUTE_MS);
  await account.tx.portalSession.createMany({
    data: { linkHash: hashOf(kit, token), accountId: account.id, role, email, page, returnUrl, expiresAt },
  });
  const summary = `Made a link to the portal, with the role ${role}`;
  await auditAccount(account, actor, { action: "account.portal_link_made", summary, data: { role } });
  return { url: `${kit.settings.url}/portal/${token}`, expiresAt };
}

/** Turns a link into a session, and gives its cookie and first page. Of two tries at once, one gets null. */
export async function spendPortalLink(kit: Kit, token: string): Promise<{ cookie: string; path: string } | null> {
  const cookie = newSecret(COOKIE_PREFIX);
  const [session] = await kit.prisma.portalSession.updateManyAndReturn({
    where: { linkHash: hashOf(kit, token), sessionHash: null, expiresAt: { gt: kit.clock.date() } },
    data: { sessionHash: hashOf(kit, cookie), expiresAt: new Date(kit.clock.now() + PORTAL_SESSION_HOURS * HOUR_MS) },
  });
  // With the account in its address, this tab cannot come to show the account of a later session.
  return session ? { cookie, path: withAccount(session.page, session.accountId) } : null;
}

export function isPortalCookie(cookie: string): boolean {
  return cookie.startsWith(`${COOKIE_PREFIX}_`);
}

export async function findPortalSession(kit: Kit, cookie: string): Promise<(Visitor & { expiresAt: Date }) | null> {
  const { prisma, clock } = kit;
  const where = { sessionHash: hashOf(kit, cookie), expiresAt: { gt: clock.date() } };
  const session = await prisma.portalSession.findFirst({ where });
  if (!session) return null;
  const { accountId, role, email, returnUrl, expiresAt } = session;
  const account = await prisma.account.findFirst({ where: { id: accountId, closedAt: null }, select: { name: true } });
  if (!account) return null;
  return {
    user: { id: "", email: email ?? "", name: null, timeZone: "UTC", hasTimeZone: false, staffRole: null },
    memberships: [{ accountId, accountName: account.name, role: roleOf(role) }],
    portalSession: { returnUrl },
    expiresAt,
  };
}

/** The `return_url` of a session, ended or not. */
export async function findWayBack(kit: Kit, cookie: string): Promise<string | null> {
  const session = await kit.prisma.portalSession.findFirst({ where: { sessionHash: hashOf(kit, cookie) } });
  return session?.returnUrl ?? null;
}

export async function endPortalSession(kit: Kit, cookie: string): Promise<void> {
  await kit.prisma.portalSession.deleteMany({ where: { sessionHash: hashOf(kit, cookie) } });
}

/** Ends an account's sessions and unused links, or only those that were made for `address`. Gives their number. */
export async function endPortalSessions(account: LockedAccount, actor: Actor, address?: string): Promise<number> {
  const email = address === undefined ? undefined : checkedAddress(address);
  // The rows stay, so that each browser is still shown its way back. They end a minute ago, which also stops a link
  // that is being opened just now, or in a process whose clock is a little behind.
  const { count } = await account.tx.portalSession.updateMany({
    where: { accountId: account.id, email, expiresAt: { gt: new Date(account.now) } },
    data: { expiresAt: new Date(account.now - MINUTE_MS) },
  });
  if (count === 0) return 0;
  const summary = `Ended ${formatCount(count, "portal session")}`;
  await auditAccount(account, actor, { action: "account.portal_sessions_ended", summary, data: { count } });
  return count;
}

function hashOf({ settings }: Kit, token: string): string {
  return keyedHash(settings.secret, "session", token);
}
