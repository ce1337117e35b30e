/** The query parameter by which a portal page's address names its account. */
export const ACCOUNT_PARAMETER = "account";

const PORTAL_PAGE = /^\/dashboard($|[/?#])/;
const BASE = "http://farebox.invalid";

export function isPortalPage(href: string): boolean {
  return PORTAL_PAGE.test(href);
}

/** The account that a portal page's address names, if any. */
export function accountIn(href: string): string | undefined {
  return (isPortalPage(href) && new URL(href, BASE).searchParams.get(ACCOUNT_PARAMETER)) || undefined;
}

/** Names the account in a portal page's address, unless that names one already. Other addresses stay as they are. */
export function withAccount(href: string, accountId: string | null): string {
  if (accountId === null || !isPortalPage(href) || accountIn(href)) return href;
  const url = new URL(href, BASE);
  url.searchParams.set(ACCOUNT_PARAMETER, accountId);
  return url.pathname + url.search + url.hash;
}
