import type { ReactNode } from "react";
import { LimitLineChart, type LinePoint } from "@/components/charts";
import type { Forecast } from "@/lib/billing/spending";
import { type Units, unitsToText } from "@/lib/kit/amounts";
import { spentAtPace } from "@/lib/usage/forecast";
import type { Outlook } from "@/lib/usage/read-outlook";
import type { Report } from "@/lib/usage/read-report";
import type { Filters, UsageFilter } from "./read-filters";
import { axisName, bucketNamer } from "./usage-chart";

interface RunningTotalProps {
  filters: Filters;
  filter: Pick<UsageFilter, "pool" | "step">;
  report: Report;
  beforeName: string;
  /** Given where the report is of the whole present cycle, which adds its credits and where the total is heading. */
  outlook?: Outlook;
  forecast?: Forecast;
  height?: number;
}

export function RunningTotalChart({
  filters,
  filter,
  report,
  outlook,
  forecast,
  ...chart
}: RunningTotalProps): ReactNode {
  const { now } = filters.view;
  const { timeZone } = filters.viewer;
  const text = (units: Units): string => unitsToText(units, filter.pool.decimals);
  // The forecast ends where calls would stop.
  const until = forecast?.stop?.at ?? Number.POSITIVE_INFINITY;
  const pace = outlook?.balance.cycle === "monthly" && outlook.pace.units > 0n && until > now ? outlook.pace : null;
  const limit = outlook?.prospects ? outlook.balance.limit : null;
  const names = bucketNamer(report.buckets, filter.step, timeZone);
  const hasBefore = report.before.some(({ units }) => units > 0n);
  let [total, totalBefore] = [report.earlierUsage, 0n];
  const points = report.buckets.map((bucket, place): LinePoint => {
    total += bucket.units;
    totalBefore += report.before[place]?.units ?? 0n;
    const begun = bucket.from <= now;
    const foreseen = pace && bucket.to > now && bucket.from < until;
    return {
      ...names(bucket),
      value: begun ? text(total) : null,
      projected: foreseen ? text(total + (begun ? 0n : spentAtPace(pace, Math.min(until, bucket.to) - now))) : null,
      before: hasBefore ? text(totalBefore) : null,
    };
  });
  return (
    <LimitLineChart
      label={`Running total of ${filter.pool.name}`}
      xLabel={axisName(filter.step, timeZone)}
      name="Used"
      points={points}
      limit={limit ? text(limit) : null}
      limitName="All your credits"
      {...chart}
    />
  );
}
