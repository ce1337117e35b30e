import type { Kit } from "@/lib/kit/kit";
import type { UsageSpan } from "./periods";
import { type Bucket, readSeries, type SeriesQuery, sumTotals, type Totals } from "./read-series";
import { findStandOut, type StandOut } from "./stand-out";

/** A period's usage beside that of the period before. The overview and the Usage page both draw this. */
export interface Report {
  /** Grouped by operation and key together. */
  buckets: Bucket[];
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
  const [buckets, before] = await Promise.all([
    readSeries(kit, id, { ...query, by: "both" }),
    readSeries(kit, id, { ...query, era: undefined, ...earlier, by: "both" }),
  ]);
  const begun = buckets.filter(({ from }) => from <= now).length;
  return {
    ...{ buckets, before, totals: sumTotals(buckets) },
    totalsBefore: sumTotals(begun < buckets.length ? before.slice(0, begun) : before),
    standOut: query.step === "day" ? findStandOut(buckets, before) : null,
  };
}
