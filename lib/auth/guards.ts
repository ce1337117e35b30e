import { cookies, headers } from "next/headers";
import { notFound, redirect } from "next/navigation";
import { cache } from "react";
import { accountIn, isPortalPage, withAccount } from "@/lib/access/account-links";
import { listRemovals } from "@/lib/access/members";
import { may, type Permission } from "@/lib/access/permissions";
import { isPortalCookie } from "@/lib/access/portal-sessions";
import { findSession } from "@/lib/access/sessions";
import type { Membership, Role, Visitor } from "@/lib/access/types";
import { type Actor, memberActor, portalActor } from "@/lib/audit";
import { pageRuntime, type Runtime } from "@/lib/runtime";
import { withBrowserZone } from "./browser-zone";
import { authCookies } from "./cookies";
import { PATH_HEADER, returnPath } from "./return-path";

export interface UserContext extends Visitor {
  runtime: Runtime;
  /** Who workflows are told is acting: an admin in the console, and a member everywhere else. */
  actor: Actor;
}

export type MemberContext = UserContext & Membership;

export async function sessionCookie(): Promise<string | undefined> {
  const jar = await cookies();
  return jar.get(authCookies(pageRuntime().settings).sessionToken.name)?.value;
}

/** For public pages. React shares one lookup between a page and its layouts. */
export const currentVisitor = cache(async (): Promise<{ runtime: Runtime; visitor: Visitor | null }> => {
  const token = await sessionCookie();
  const runtime = pageRuntime();
  // Another process may have published a catalog or set the test clock.
  await runtime.catalogs.fresh();
  const visitor = token ? await findSession(runtime, token) : null;
  return { runtime, visitor: visitor && (await withBrowserZone(runtime, visitor)) };
});

/** "localhost" and 127.0.0.1 are different origins, and forms work from only one. People type either. */
export async function leaveLocalhost(): Promise<void> {
  const sent = await headers();
  const own = new URL(pageRuntime().settings.url);
  if (own.hostname !== "127.0.0.1" || sent.get("host") !== `localhost:${own.port}`) return;
  redirect(own.origin + (sent.get(PATH_HEADER) ?? "/"));
}

/** Sends a stranger to sign in, and back here afterwards. A portal session is no user: to it, the page does not exist. */
export async function requireUser(): Promise<UserContext> {
  const { runtime, visitor } = await currentVisitor();
  if (visitor?.portalSession) notFound();
  if (visitor)
    return { runtime, user: visitor.user, memberships: visitor.memberships, actor: memberActor(visitor.user) };
  const next = returnPath((await headers()).get(PATH_HEADER));
  redirect(next ? `/sign-in?${new URLSearchParams({ next })}` : "/sign-in");
}

async function requireUserOrPortalSession(): Promise<UserContext> {
  if (!isPortalCookie((await sessionCookie()) ?? "")) return requireUser();
  const { runtime, visitor } = await currentVisitor();
  if (!visitor) redirect("/portal/ended");
  return { ...visitor, runtime, actor: portalActor(visitor.user) };
}

/**
 * Every portal page and export calls this itself, since Next can render a page without its layout.
 * The account is `accountId`, or the one in the page's address, or else the one last chosen. Another's is a 404.
 */
export async function requireMember(role: Role = "member", accountId?: string): Promise<MemberContext> {
  const context = await requireUserOrPortalSession();
  const sent = await headers();
  const address = sent.get(PATH_HEADER) ?? "";
  const named = accountId ?? accountIn(address);
  const membership = context.memberships.find((one) => named === undefined || one.accountId === named);
  if (!membership && named === undefined) redirect("/welcome");
  if (!membership) {
    // Both ways end on a page that says why the account has gone. They leave the portal's layout first, since Next's
    // router keeps a layout that redirected to one of its own pages, and shows nothing in its place.
    const removals = await listRemovals(context.runtime.prisma, context.user.id);
    const [other] = context.memberships;
    const wasRemoved = removals.some((removal) => removal.accountId === named);
    if (wasRemoved) redirect(other ? `/accounts/${other.accountId}` : "/welcome");
  }
  if (!membership || (role === "owner" && membership.role !== "owner")) notFound();
  // Without the account in its address, a reload would follow a switch in another tab. Only a whole page is
  // redirected, since the router would keep this layout too.
  const isWholePage = sent.get("accept")?.includes("text/html");
  if (named === undefined && context.memberships.length > 1 && isPortalPage(address) && isWholePage) {
    redirect(withAccount(returnPath(address) ?? "/dashboard", membership.accountId));
  }
  return { ...context, ...membership };
}

/** Every page and export of the console calls this itself. To a user without the permission, the page does not exist. */
export async function requireStaff(permission: Permission): Promise<UserContext> {
  const context = await requireUser();
  if (!may(context.user, permission)) notFound();
  const grantsLimited = !may(context.user, "grant_without_limit");
  return { ...context, actor: { kind: "admin", name: context.user.email, grantsLimited } };
}
