import { overageCeiling } from "@/lib/catalog/terms/overage";
import type { PlanTerms } from "@/lib/catalog/types";
import { maxOf, minOf, type Units } from "@/lib/kit/amounts";

/** One pool's units as they were charged, at the live prices, and at the draft's. */
export interface Amounts {
  recorded: Units;
  live: Units;
  repriced: Units;
}

/** One cycle, or on a rolling plan the whole 30 days. */
export interface WindowUse extends Amounts {
  /** The granted credits spent in this window, plus, for the present window, those that are left. */
  grants: Units;
}

export interface Weighing {
  passes: "at_once" | "if_moved" | null;
  excess: Units;
  liveOverage: Units;
  overage: Units;
}

/** Whether the draft takes an account past its limit, or further past it. `windows` are oldest first. */
export function weighLimit(pool: string, windows: readonly WindowUse[], kept: PlanTerms, moved: PlanTerms): Weighing {
  const under = (terms: PlanTerms, prices: keyof Amounts): { excess: Units; overage: Units } => {
    const allowance = terms.allowance.get(pool);
    let [excess, overage] = [0n, 0n];
    if (allowance === null) return { excess, overage };
    for (const [index, window] of windows.entries()) {
      // The recorded grants include what did roll over, so only the difference is added.
      const previous = windows[index - 1];
      const carried = previous ? carry(pool, terms, previous[prices]) - carry(pool, kept, previous.recorded) : 0n;
      const beyond = maxOf(0n, window[prices] - (allowance ?? 0n) - maxOf(0n, window.grants + carried));
      const billed = minOf(beyond, overageCeiling(terms, pool));
      overage += billed;
      excess += beyond - billed;
    }
    return { excess, overage };
  };
  const [now, atOnce, ifMoved] = [under(kept, "live"), under(kept, "repriced"), under(moved, "repriced")];
  const passes = atOnce.excess > now.excess ? "at_once" : ifMoved.excess > now.excess ? "if_moved" : null;
  const excess = passes === null ? 0n : (passes === "at_once" ? atOnce : ifMoved).excess;
  return { passes, excess, liveOverage: now.overage, overage: ifMoved.overage };
}

function carry(pool: string, terms: PlanTerms, used: Units): Units {
  return minOf(terms.rollover.get(pool) ?? 0n, maxOf(0n, (terms.allowance.get(pool) ?? 0n) - used));
}
