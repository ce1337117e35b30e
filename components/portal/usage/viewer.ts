import { notFound } from "next/navigation";
import type { Role } from "@/lib/access/types";
import type { MemberContext } from "@/lib/auth";
import { isFareboxError } from "@/lib/kit/errors";
import type { Runtime } from "@/lib/runtime";

/** Who is looking at an account's usage, and where. The caller has checked that they may. */
export interface Viewer {
  runtime: Runtime;
  accountId: string;
  timeZone: string;
  /** The overview's path. The other pages lie under it. */
  base: string;
  /** The admin console gives no role, and its pages then have no links to the account's keys or billing. */
  role?: Role;
}

export type Query = Readonly<Record<string, string | string[] | undefined>>;

export interface ViewProps {
  viewer: Viewer;
  query: Query;
}

export function portalViewer({ runtime, accountId, user, role }: MemberContext): Viewer {
  return { runtime, accountId, timeZone: user.timeZone, base: "/dashboard", role };
}

/** Parameters that are empty are left out. */
export function withParams(path: string, params: Readonly<Record<string, string | null | undefined>>): string {
  const search = new URLSearchParams(Object.entries(params).flatMap(([name, value]) => (value ? [[name, value]] : [])));
  return search.size > 0 ? `${path}?${search}` : path;
}

/** Turns an id that is not this account's into the 404 page. */
export async function orNotFound<Result>(read: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    if (isFareboxError(error, "not_found")) notFound();
    throw error;
  }
}

/** Money is for owners and admins, as the Billing page is. */
export function seesMoney({ role }: Viewer): boolean {
  return role !== "member";
}
