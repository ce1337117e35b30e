import type { Units } from "@/lib/kit/amounts";
import { formatCredits } from "@/lib/kit/format";
import { DAY_MS, MINUTE_MS, SECOND_MS } from "@/lib/kit/time";
import type { PlanTerms, Pool, RateWindow } from "./types";

/** Shortest first. */
export const RATE_WINDOWS: readonly RateWindow[] = ["second", "minute", "day"];
export const RATE_WINDOW_MS: Record<RateWindow, number> = { second: SECOND_MS, minute: MINUTE_MS, day: DAY_MS };

/** The limit, such as "300 credits a second", that one hold of `units` exceeds by itself, so that waiting cannot help. */
export function limitBelow(plan: PlanTerms, pool: Pool, units: Units): string | null {
  const limits = plan.creditRateLimits.get(pool.id);
  if (!limits) return null;
  for (const window of RATE_WINDOWS) {
    const limit = limits[window];
    if (limit !== undefined && units > limit) return `${formatCredits(limit, pool.decimals)} credits a ${window}`;
  }
  return null;
}
