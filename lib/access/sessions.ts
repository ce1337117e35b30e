import { keyedHash } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { DAY_MS, HOUR_MS, wallTime } from "@/lib/kit/time";
import { SESSION_DAYS } from "./limits";
import { endPortalSession, findPortalSession, isPortalCookie, REMEMBER_ENDED_MS } from "./portal-sessions";
import { findStaffRole } from "./staff";
import { roleOf, type Visitor } from "./types";

/** Gives the time at which the session ends. Sessions run on the machine's clock, so that a jump of the test clock signs nobody out. */
export async function startSession(kit: Kit, userId: string, token: string): Promise<Date> {
  const expiresAt = new Date(wallTime() + SESSION_DAYS * DAY_MS);
  await kit.prisma.session.createMany({
    data: { hash: keyedHash(kit.settings.secret, "session", token), userId, expiresAt },
  });
  return expiresAt;
}

export async function endSession(kit: Kit, token: string): Promise<void> {
  if (isPortalCookie(token)) return endPortalSession(kit, token);
  await kit.prisma.session.deleteMany({ where: { hash: keyedHash(kit.settings.secret, "session", token) } });
}

/** The session is read anew for every request, so that a removal or a change of role counts at once. */
export async function findSession(kit: Kit, token: string): Promise<(Visitor & { expiresAt: Date }) | null> {
  if (isPortalCookie(token)) return findPortalSession(kit, token);
  const session = await kit.prisma.session.findFirst({
    where: { hash: keyedHash(kit.settings.secret, "session", token), expiresAt: { gt: new Date(wallTime()) } },
    include: { user: { include: { members: { orderBy: { position: "asc" } } } } },
  });
  if (!session) return null;
  const { id, email, name, timeZone, currentAccountId, members } = session.user;
  const accounts = await kit.prisma.account.findMany({
    where: { id: { in: members.map(({ accountId }) => accountId) }, closedAt: null },
    select: { id: true, name: true },
  });
  const names = new Map(accounts.map((account) => [account.id, account.name]));
  const memberships = members
    .flatMap(({ accountId, role }) => {
      const accountName = names.get(accountId);
      return accountName === undefined ? [] : { accountId, accountName, role: roleOf(role) };
    })
    .sort((a, b) => Number(b.accountId === currentAccountId) - Number(a.accountId === currentAccountId));
  const staffRole = await findStaffRole(kit, kit.prisma, email);
  const user = { id, email, name, timeZone: timeZone ?? "UTC", hasTimeZone: timeZone !== null, staffRole };
  return { user, memberships, expiresAt: session.expiresAt };
}

/** Deletes sessions, links and invitations that can no longer be used and no longer count against a limit. */
export async function pruneAccess({ prisma, clock }: Kit): Promise<void> {
  await prisma.session.deleteMany({ where: { expiresAt: { lte: new Date(wallTime()) } } });
  await prisma.portalSession.deleteMany({ where: { expiresAt: { lte: new Date(clock.now() - REMEMBER_ENDED_MS) } } });
  await prisma.signInLink.deleteMany({ where: { createdAt: { lte: new Date(clock.now() - HOUR_MS) } } });
  await prisma.invitation.deleteMany({ where: { expiresAt: { lte: clock.date() } } });
}
