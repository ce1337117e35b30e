import { FareboxError } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import { sealToken, unsealToken } from "@/lib/kit/seal";
import { type Instant, isoTime } from "@/lib/kit/time";

// A usage token carries its own proof. A seller may ask for one on every page view, and none of them is stored.

const PREFIX = "usage_token_";

export function makeUsageToken(kit: Kit, accountId: string, expiresAt: Instant): string {
  return sealToken(kit, "usage-token", PREFIX, `${accountId} ${expiresAt}`);
}

export function isUsageToken(text: string): boolean {
  return text.startsWith(PREFIX);
}

/** The account whose usage a token opens, or `invalid_api_key`. */
export function accountOfUsageToken(kit: Kit, token: string): string {
  const text = unsealToken(kit, "usage-token", PREFIX, token);
  if (!text) throw new FareboxError("invalid_api_key", "This usage token is not known. Check that it is complete.");
  const [accountId = "", end] = text.split(" ");
  if (kit.clock.now() < Number(end)) return accountId;
  throw new FareboxError("invalid_api_key", `This usage token expired at ${isoTime(Number(end))}. Ask for a new one.`);
}
