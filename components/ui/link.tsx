"use client";

import NextLink from "next/link";
import { type ComponentProps, type ReactNode, use } from "react";
import { ACCOUNT_PARAMETER, withAccount } from "@/lib/access/account-links";
import { AccountContext } from "./form-context";

// In the portal, every way to another page names the account on the screen, so a switch in another tab changes nothing here.

/** Gives the function that names the account in an address, for `router.push`. */
export function useAccountHref(): (href: string) => string {
  const accountId = use(AccountContext);
  return (href) => withAccount(href, accountId);
}

interface LinkProps extends Omit<ComponentProps<typeof NextLink>, "href" | "prefetch"> {
  href: string;
}

export function Link({ href, ...props }: LinkProps): ReactNode {
  // Every page is rendered on request, so a prefetch would cost the server a render and save the visitor nothing.
  return <NextLink prefetch={false} href={useAccountHref()(href)} {...props} />;
}

/** For a download or another site, which the router must not render. */
export function PlainLink({ href, ...props }: ComponentProps<"a"> & { href: string }): ReactNode {
  return <a href={useAccountHref()(href)} {...props} />;
}

/** Names the account in a form that is sent by GET. */
export function AccountField(): ReactNode {
  const accountId = use(AccountContext);
  return accountId && <input type="hidden" name={ACCOUNT_PARAMETER} value={accountId} />;
}
