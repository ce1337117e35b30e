/** Where the customer API is on the main port, and by default beside the seller's own routes too. */
export const USAGE_PATH = "/v2/usage";

/** What follows `path` in a URL that is at it or under it. Null for any other URL. */
export function pathBelow(path: string, url: string): string | null {
  return url.startsWith(path) && "/?".includes(url.charAt(path.length)) ? url.slice(path.length) : null;
}
