import { invalidRequest } from "@/lib/kit/errors";
import type { Role } from "./types";

/** The pages that a portal link can open, by the names that the seller's app uses. */
export const PORTAL_PAGES = {
  overview: "/dashboard",
  usage: "/dashboard/usage",
  requests: "/dashboard/requests",
  credits: "/dashboard/credits",
  statements: "/dashboard/statements",
  keys: "/dashboard/keys",
  billing: "/dashboard/billing",
  settings: "/dashboard/settings",
} as const;

const PAGES = Object.entries(PORTAL_PAGES);

/** The path of a page that is given by its name or by its path. */
export function checkedPortalPage(given: string, role: Role): string {
  const path = PAGES.find((page) => page.includes(given))?.[1];
  if (!path) throw invalidRequest("page", `page must be one of ${Object.keys(PORTAL_PAGES).join(", ")}.`);
  if (path === PORTAL_PAGES.billing && role !== "owner")
    throw invalidRequest("page", "Only an owner can open billing.");
  return path;
}

/** The seller's own sign-in. It is told which page of the portal was wanted, so that a mail's link still leads there. */
export function sellerSignInUrl(signInUrl: string, wanted: string | null): string {
  const url = new URL(signInUrl);
  const { pathname, searchParams } = new URL(wanted ?? "/", url);
  const named = pathname.startsWith("/accounts/") ? searchParams.get("page") : null;
  const page = PAGES.findLast(([name, path]) => name === named || pathname.startsWith(path))?.[0];
  if (page && page !== "overview") url.searchParams.set("page", page);
  return url.href;
}
