// Negotiated terms with an `until` end in a phase of their own. Its price is the plan's, and like any phase's price it
// is first billed at the renewal that follows.

import { endOf } from "@/lib/catalog/terms-end";
import type { Catalog } from "@/lib/catalog/types";
import type { Instant } from "@/lib/kit/time";
import { expiryOf, type Phase } from "@/lib/ledger/timeline";
import { priceAfter } from "./prices";

/** `phase` as it is at `at`: on its plan's own terms and price, if its negotiated terms have ended by then. */
export function phaseAt(catalog: Catalog, phase: Phase, at: Instant = phase.from): Phase {
  if (at < endOf(phase.overrides)) return phase;
  const terms = { plan: phase.plan, overrides: {} };
  return { ...phase, ...terms, price: priceAfter(catalog, phase, terms) };
}

/** The end of the negotiated terms, on whatever plan the clock will have begun by then. None if they end sooner. */
export function arrangeExpiry(catalog: Catalog, present: Phase, coming: readonly Phase[]): Phase[] {
  const end = endOf(present.overrides);
  if (end === Infinity || present.source === "closure") return [];
  const sooner = coming.filter(({ source, from }) => source !== "upgrade" && from < end);
  const last = sooner.sort((a, b) => a.from - b.from).at(-1) ?? present;
  // The end of a trial works out what follows it when it begins.
  return last.source === "trial_end" ? [] : expiryOf(last, phaseAt(catalog, last, end).price);
}
