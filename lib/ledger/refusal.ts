import { type ErrorCode, FareboxError, isFareboxError } from "@/lib/kit/errors";
import type { Balance } from "./types";

/** A call that the ledger turned down, with the balance that it saw. */
export class Refusal extends FareboxError {
  constructor(
    code: ErrorCode,
    message: string,
    details: Readonly<Record<string, unknown>>,
    readonly balance: Balance,
    readonly hints: {
      retryAfterSeconds?: number;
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

/** The call was priced by a catalog that is no longer live. Price it again. */
export function staleCatalog(): FareboxError {
  return new FareboxError("unavailable", "The catalog changed during the call. Try again.", {
    reason: "stale_catalog",
  });
}

/** The call was priced for another plan than `plan`, the account's. Price it again. */
export function stalePlan(plan: string): FareboxError {
  return new FareboxError("unavailable", "The plan changed during the call. Try again.", {
    reason: "stale_catalog",
    plan,
  });
}

export function isStaleCatalog(error: unknown): boolean {
  return isFareboxError(error) && error.details.reason === "stale_catalog";
}
