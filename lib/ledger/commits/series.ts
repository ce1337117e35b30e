import { FareboxError } from "@/lib/kit/errors";
import type { Decision } from "../core/decision";
import { isRefusal, isStaleCatalog } from "../refusal";

// The ledger sends some commands back: to be priced again, or to wait for a top-up. In a series, which is one account's
// commands that must be decided in order, those behind such a command are sent back too, undecided.

export interface Series {
  /** The index of the command that was sent back, or Infinity. */
  stoppedAt: number;
}

export interface Place {
  series: Series;
  index: number;
}

export const OUT_OF_TURN = new FareboxError("unavailable", "An earlier charge of this account must be decided first.");

export function isOutOfTurn({ series, index }: Place): boolean {
  return index > series.stoppedAt;
}

/** A command is decided again if its commit did not apply, so its latest outcome replaces any earlier stop. */
export function noteOutcome({ series, index }: Place, outcome: Decision["outcome"]): void {
  const sentBack =
    !outcome.ok && (isStaleCatalog(outcome.error) || (isRefusal(outcome.error) && outcome.error.hints.topUpId));
  series.stoppedAt = sentBack ? index : Number.POSITIVE_INFINITY;
}
