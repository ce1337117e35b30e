import type { Units } from "@/lib/kit/amounts";
import type { Kit } from "@/lib/kit/kit";
import type { UsageSpan } from "./periods";
import { type Bucket, readEarlierUsage, readSeries, type SeriesQuery, sumTotals, type Totals } from "./read-series";
import { findStandOut, type StandOut } from "./stand-out";

/** A period's usage beside that of the period before. The overview and the Usage page both draw this. */
export interface Report {
  /** Grouped by operation and key together. */
  buckets: Bucket[];
  /** The opening balance. It is in `totals`, and in no bucket. */
  earlierUsage: Units;
  totals: Totals;
  before: Bucket[];
  /** What the period before had come to after as many buckets as have begun in this one. */
  totalsBefore: Totals;
  standOut: StandOut | null;
}

export async function readReport(
  kit: Kit,
  { id, now }: { id: string; now: number },
  query: Omit<SeriesQuery, "by">,
  earlier: UsageSpan,
): Promise<Report> {
  const queryBefore = { ...query, era: undefined, ...earlier };
  const [buckets, before, earlierUsage, earlierBefore] = await Promise.all([
    readSeries(kit, id, { ...query, by: "both" }),
    readSeries(kit, id, { ...queryBefore, by: "both" }),
    readEarlierUsage(kit, id, query),
    readEarlierUsage(kit, id, queryBefore),
  ]);
  const begun = buckets.filter(({ from }) => from <= now).length;
  const [totals, totalsBefore] = [
    sumTotals(buckets),
    sumTotals(begun < buckets.length ? before.slice(0, begun) : before),
  ];
  totals.units += earlierUsage;
  return {
    buckets,
    before,
    earlierUsage,
    totals,
    // An opening balance has no days, so a period that has one cannot be compared day by day.
    totalsBefore: earlierBefore > 0n ? sumTotals([]) : totalsBefore,
    standOut: query.step === "day" ? findStandOut(buckets, before) : null,
  };
}
