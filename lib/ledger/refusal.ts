import { type ErrorCode, FareboxError, isFareboxError } from "@/lib/kit/errors";
import type { Balance, Quota } from "./types";

/** A call that the ledger turned down, with the balance that it saw. */
export class Refusal extends FareboxError {
  constructor(
    code: ErrorCode,
    message: string,
    details: Readonly<Record<string, unknown>>,
    readonly balance: Balance,
    readonly hints: {
      retryAfterSeconds?: number;
      /** The rate limits of a call that was made with a key. */
      quotas?: readonly Quota[];
      /** The call is not refused yet: it may wait for this top-up and then ask again. */
      topUpId?: string;
    } = {},
  ) {
    super(code, message, details);
  }
}

export function isRefusal(error: unknown): error is Refusal {
  return isFareboxError(error) && "balance" in error;
}

/** Tells the caller to price the call again: another catalog has gone live, or the account is really on `plan`. */
export function staleCatalog(plan?: string): FareboxError {
  const message = `The ${plan === undefined ? "catalog" : "plan"} changed during the call. Try again.`;
  return new FareboxError("unavailable", message, { reason: "stale_catalog", ...(plan !== undefined && { plan }) });
}

export function isStaleCatalog(error: unknown): boolean {
  return isFareboxError(error) && error.details.reason === "stale_catalog";
}
