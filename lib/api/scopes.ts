import type { Scope } from "@/lib/access/permissions";
import { FareboxError } from "@/lib/kit/errors";

/** For a route whose scopes depend on what is asked of it. */
export interface ScopeRule<Body> {
  /** Every scope that a request to the route can need. */
  among: readonly Scope[];
  /** For the reference. It finishes the sentence "This route needs…". */
  words: string;
  /** The key must have all of these. */
  of(body: Body): readonly Scope[];
}

export type RouteScope<Body = unknown> = Scope | ScopeRule<Body>;

/** Refuses unless a key's `scopes` include `scope`. `what` begins the message. */
export function requireScope(scopes: readonly Scope[], scope: Scope, what = "This request"): void {
  if (scopes.includes(scope)) return;
  const message = `${what} needs a service key with the scope "${scope}". This key has: ${scopes.join(", ")}.`;
  throw new FareboxError("scope_missing", message, { scope });
}

/** Refuses a key that no body could help. Gives false if the body must still be shown to `admitBody`. */
export function admitKey(scopes: readonly Scope[], needed: RouteScope): boolean {
  if (typeof needed === "string") {
    requireScope(scopes, needed);
    return true;
  }
  const held = needed.among.filter((scope) => scopes.includes(scope));
  if (held.length > 0) return held.length === needed.among.length;
  const message = `This route needs ${needed.words.replaceAll("`", '"')}. This key has: ${scopes.join(", ")}.`;
  throw new FareboxError("scope_missing", message, { scope: needed.among[0] });
}

export function admitBody(scopes: readonly Scope[], needed: RouteScope, body: unknown): void {
  for (const scope of typeof needed === "string" ? [needed] : needed.of(body)) requireScope(scopes, scope);
}

/**
 * For a route that takes both an account's details and its terms. Only the listed fields count as details, so a field
 * that is added later needs `billing` until someone decides otherwise.
 */
export function detailsOrTerms(details: readonly string[]): ScopeRule<object> {
  return {
    among: ["accounts", "billing"],
    words: `the scope \`accounts\` for ${details.map((name) => `\`${name}\``).join(", ")}, and \`billing\` for any other field`,
    of(body) {
      const given = Object.entries(body).filter(([, value]) => value !== undefined);
      return given.length === 0
        ? ["accounts"]
        : given.map(([field]) => (details.includes(field) ? "accounts" : "billing"));
    },
  };
}
