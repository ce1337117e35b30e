import { DAY_MS, floorTo, HOUR_MS, ROLLUP_MS } from "@/lib/kit/time";
import { cycleAt, ROLLING_MS } from "@/lib/ledger/core/cycles";
import type { AccountView } from "@/lib/ledger/types";
import { addDays, cutSpan, localDate, type Span, spanOfDates } from "./calendar";
import type { Period, UsageSpan } from "./periods";

export const RANGES = ["cycle", "last-cycle", "24h", "7d", "30d", "90d"] as const;
export type Range = (typeof RANGES)[number];

interface AccountPeriods {
  view: AccountView;
  periods: readonly [Period, ...Period[]];
}

export function rangeName(range: Range, { standing }: AccountView): string {
  const monthly = standing.terms.cycle === "monthly";
  return {
    cycle: monthly ? "This cycle" : "Rolling 30 days",
    "last-cycle": monthly ? "Last cycle" : "The 30 days before",
    "24h": "Last 24 hours",
    "7d": "Last 7 days",
    "30d": "Last 30 days",
    "90d": "Last 90 days",
  }[range];
}

/** The range `cycle` holds exactly the calls that the balance counts as used. */
export function spanOfRange(range: Range, { view, periods }: AccountPeriods, timeZone: string): UsageSpan {
  const { now, cycle, window, standing } = view;
  const [present, previous] = periods;
  const monthly = standing.terms.cycle === "monthly";
  const soon = floorTo(now, ROLLUP_MS) + ROLLUP_MS;
  const from = Math.max(window.from, Math.min(now, present.floor));
  if (range === "cycle") return { era: window.era, from, to: monthly ? cycle.end : soon };
  if (range === "last-cycle") {
    if (!monthly) return { from: from - ROLLING_MS, to: from };
    return previous?.usage ?? { from: cycleAt(standing.anchor, cycle.start - 1).start, to: from };
  }
  if (range === "24h") {
    const to = cutSpan({ from: now, to: now + HOUR_MS }, "hour", timeZone)[0]?.to ?? soon;
    return { from: to - DAY_MS, to };
  }
  const today = localDate(now, timeZone);
  return spanOfDates(addDays(today, 1 - Number.parseInt(range, 10)), today, timeZone);
}

/** What a span is compared with: the cycle before a cycle, or else as many days or hours just before it. */
export function spanBefore(
  { from, to, range }: Span & { range?: Range },
  { view, periods }: AccountPeriods,
): UsageSpan {
  const byCycles = view.standing.terms.cycle === "monthly" && (range === "cycle" || range === "last-cycle");
  if (byCycles) return periods[range === "cycle" ? 1 : 2]?.usage ?? { from, to: from };
  return range === "cycle" ? { from: from - ROLLING_MS, to: from } : { from: 2 * from - to, to: from };
}
