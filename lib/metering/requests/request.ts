import type { FareboxError } from "@/lib/kit/errors";

/** Names are in lower case, as node:http and undici give them. */
export type HeaderRecord = Record<string, string | string[] | undefined>;

/** A call to the seller's API, as the gateway or a middleware received it. */
export interface MeteredRequest {
  method: string;
  /** The path and the query. */
  url: string;
  headers: Readonly<HeaderRecord>;
  /** A small body costs nothing to read. Whoever passes on a large one unread must put it through `bodyCheck`. */
  bodySize: "none" | "small" | "large";
  /** The body's size is not declared, and its front cannot count it as it passes. */
  uncounted?: boolean;
  /** Why the request cannot be served, whatever its route. It is raised in its turn among the refusals. */
  problem?: FareboxError | undefined;
  /** Called once at most, and only if the body is needed. Throws `too_large` past the limit. */
  readBody(): Promise<Uint8Array | undefined> | Uint8Array | undefined;
}

/** A repeated header's values are joined with commas. */
export function headerOf(headers: Readonly<HeaderRecord>, name: string): string | undefined {
  const value = headers[name];
  return typeof value === "string" ? value : Array.isArray(value) ? value.join(", ") : undefined;
}

/** A request may name its target in full, as `http://host/path`. The host has no say in where it goes. */
export function originForm(target: string): string {
  if (target.startsWith("/")) return target;
  return target.replace(/^https?:\/\/[\w.:[\]-]+(?:\/|(?=\?|$))/i, "/");
}

/** The query has no "?". */
export function splitUrl(url: string): { path: string; query: string } {
  const at = url.indexOf("?");
  return at < 0 ? { path: url, query: "" } : { path: url.slice(0, at), query: url.slice(at + 1) };
}

/** The name and the value of one `name=value` of a query. */
export function decodePair(pair: string): [name: string, value: string] {
  if (/[%+]/.test(pair)) return [...new URLSearchParams(`&${pair}`)][0] ?? ["", ""];
  const at = pair.indexOf("=");
  return at < 0 ? [pair, ""] : [pair.slice(0, at), pair.slice(at + 1)];
}
