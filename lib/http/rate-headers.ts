import type { Quota } from "@/lib/ledger/types";
import { type HeaderRecord, headerOf } from "@/lib/metering/requests/request";

// The two fields are those of draft-ietf-httpapi-ratelimit-headers, in its form of named policies. Its registry of
// units has none for credits, so a parameter of Farebox's own marks those.

const UNIT_PARAMETERS: Record<Quota["unit"], string> = {
  calls: "",
  credits: ';farebox-unit="credits"',
  "calls in flight": ';qu="concurrent-requests"',
};
/** The largest integer of a structured field. */
const MAX_INTEGER = 999_999_999_999_999;

/**
 * Adds `RateLimit-Policy` and `RateLimit` to `headers`, with the limit that has the least left first in the second.
 * The limits that the seller's own API announces in `upstream` follow, unless they have an older draft's form.
 */
export function addRateHeaders(
  headers: Record<string, string>,
  quotas: readonly Quota[],
  upstream?: Readonly<HeaderRecord>,
): Record<string, string> {
  if (quotas.length === 0) return headers;
  let [policies, uses, least] = ["", "", Infinity];
  for (const { name, unit, limit, left, windowSeconds, resetSeconds } of quotas) {
    const window = windowSeconds > 0 ? `;w=${windowSeconds}` : "";
    policies = joined(policies, `"${name}";q=${Math.min(limit, MAX_INTEGER)}${window}${UNIT_PARAMETERS[unit]}`);
    const use = `"${name}";r=${Math.min(left, MAX_INTEGER)}${window && `;t=${resetSeconds}`}`;
    uses = left < least ? joined(use, uses) : joined(uses, use);
    least = Math.min(least, left);
  }
  headers["ratelimit-policy"] = joined(policies, namedItems(upstream, "ratelimit-policy"));
  headers.ratelimit = joined(uses, namedItems(upstream, "ratelimit"));
  return headers;
}

function namedItems(headers: Readonly<HeaderRecord> | undefined, name: string): string {
  const value = headers && headerOf(headers, name);
  return value?.startsWith('"') ? value : "";
}

function joined(first: string, second: string): string {
  return first && second ? `${first}, ${second}` : first || second;
}
