import { FareboxError } from "@/lib/kit/errors";

/** How long a command or a transaction may wait for its turn, before its caller gets 503. */
export const MAX_WAIT_MS = 8000;
/** The pause between tries at an account whose lock stays taken. No connection is held meanwhile. */
export const LOCK_RETRY_MS = 100;

export function accountBusy(): FareboxError {
  return new FareboxError(
    "unavailable",
    "This account is busy, and nothing was changed or charged. Try again shortly.",
  );
}
