import type { ErrorCode } from "@/lib/kit/errors";
import { formatDateTime } from "@/lib/kit/format";
import type { Viewer } from "../viewer";

interface RefusalWords {
  reason: string;
  /** What to do about it, and the page on which that is done. */
  step: string;
  page?: "keys" | "billing";
}

const WORDS: Partial<Record<ErrorCode, RefusalWords>> = {
  insufficient_credits: { reason: "Not enough credits", step: "Get more credits", page: "billing" },
  key_budget_exceeded: { reason: "Over the key's budget", step: "Raise the key's budget", page: "keys" },
  over_max_credits: { reason: "Over your own maximum", step: "Raise X-Credits-Max in your code, or ask for less" },
  rate_limited: { reason: "Over a rate limit", step: "Spread your calls out, within your limits", page: "keys" },
  too_many_in_flight: {
    reason: "Too many calls at once",
    step: "Make fewer calls at once, within your limits",
    page: "keys",
  },
  input_cap_exceeded: {
    reason: "Over your plan's cap",
    step: "Ask for less, or move to a larger plan",
    page: "billing",
  },
  plan_has_no_api_access: { reason: "No API access", step: "Choose a plan with API access", page: "billing" },
  operation_not_in_plan: { reason: "Not in your plan", step: "Choose a plan that has it", page: "billing" },
  key_not_allowed: {
    reason: "Not allowed for this key",
    step: "Use another key, or let this one call it",
    page: "keys",
  },
  invalid_api_key: {
    reason: "The key has ended",
    step: "Give the program that made this call an active key",
    page: "keys",
  },
  account_suspended: { reason: "Account suspended", step: "Get in touch with us" },
  unknown_route: { reason: "Unknown route", step: "Check the method and path in your code" },
  too_large: { reason: "Request too large", step: "Send less in one call" },
};

const MALFORMED: RefusalWords = { reason: "Malformed request", step: "Correct the request in your code" };

/** Why calls were refused and what to do, with a link where this viewer can do it. */
export function describeRefusal(
  code: ErrorCode,
  { base, role }: Viewer,
): { reason: string; step: string; href?: string } {
  const { reason, step, page } = WORDS[code] ?? MALFORMED;
  if (page === "billing" && role === "member") return { reason, step: `${step}, which an owner can do` };
  return { reason, step, href: page && role && `${base}/${page}` };
}

/** A refusal's message is written for programs. This gives its times as the page writes all others. */
export function withLocalTimes(message: string, timeZone: string): string {
  return message.replace(/\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z/g, (text) => {
    const time = Date.parse(text);
    return Number.isNaN(time) ? text : formatDateTime(time, timeZone);
  });
}
