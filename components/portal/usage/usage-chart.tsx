import { TrendingUp } from "lucide-react";
import type { ReactNode } from "react";
import { type BarPoint, REST_COLOR, SERIES_COLORS, StackedBarChart } from "@/components/charts";
import { formatCredits, formatDate, formatDateTime, formatDay, formatLongDay, formatTime } from "@/components/ui";
import { Link } from "@/components/ui/link";
import type { Pool } from "@/lib/catalog/types";
import { unitsToText } from "@/lib/kit/amounts";
import type { Span, Step } from "@/lib/usage/calendar";
import type { Report } from "@/lib/usage/read-report";
import { type Group, type Grouping, splitGroups, type Totals } from "@/lib/usage/read-series";
import { type Filters, NONE, spanParams, type UsageFilter } from "./read-filters";
import { withParams } from "./viewer";

const LONGEST_DAY_HOURS = 25;
const [OTHER, REFUSED] = ["(other)", "(refused)"];

/** What can be counted by operation and by key. */
export const COUNTS = {
  credits: { name: "Credits", of: ({ units }: Totals): bigint => units },
  calls: { name: "Calls", of: ({ calls }: Totals): bigint => BigInt(calls) },
  errors: { name: "Errors", of: ({ failed }: Totals): bigint => BigInt(failed) },
};
export type Count = keyof typeof COUNTS;

/** Largest first. A group's place gives it its colour, in the chart and in the table. */
export function rankGroups({ buckets }: Report, by: Grouping, count: Count): Group[] {
  const { of } = COUNTS[count];
  return splitGroups(buckets, by).sort((a, b) => Number(of(b) - of(a)));
}

/** Names a chart's buckets. The axis of one day's hours leaves the date out. */
export function bucketNamer(
  all: readonly Span[],
  step: Step,
  timeZone: string,
): (span: Span) => { label: string; title: string } {
  if (step === "day") return ({ from }) => ({ label: formatDay(from, timeZone), title: formatDate(from, timeZone) });
  return ({ from }) => ({
    label: (all.length > LONGEST_DAY_HOURS ? `${formatDay(from, timeZone)}, ` : "") + formatTime(from, timeZone),
    title: formatDateTime(from, timeZone),
  });
}

export function axisName(step: Step, timeZone: string): string {
  return `${step === "day" ? "Day" : "Hour"} (${timeZone})`;
}

interface UsageChartProps {
  filters: Filters;
  filter: Pick<UsageFilter, "pool" | "step" | "by">;
  report: Report;
  count?: Count;
  /** The refused calls of each bucket, which are drawn on top of the failed ones. */
  refused?: readonly number[];
  /** Names the period that is drawn behind. */
  beforeName: string;
  height?: number;
}

/** Stacked bars, each of which leads to its requests. */
export function UsageChart({
  filters,
  filter,
  report,
  count = "credits",
  refused,
  ...chart
}: UsageChartProps): ReactNode {
  const { viewer, labels, params } = filters;
  const { pool, step, by } = filter;
  const { of, name } = COUNTS[count];
  const text = (amount: bigint): string => unitsToText(amount, count === "credits" ? pool.decimals : 0);
  const groups = rankGroups(report, by, count).filter((group) => of(group) > 0n);
  const named = groups.slice(0, SERIES_COLORS);
  const [firstOther, ...others] = groups.slice(SERIES_COLORS);
  const names = bucketNamer(report.buckets, step, viewer.timeZone);
  const hasBefore = count !== "errors" && report.before.some((bucket) => of(bucket) > 0n);
  const points = report.buckets.map((bucket, place): BarPoint => {
    const parts = splitGroups([bucket], by).filter(({ id }) => named.some((group) => group.id === id));
    const rest = parts.reduce((left, part) => left - of(part), of(bucket));
    const amounts = [...parts.map((part) => [part.id, text(of(part))]), [OTHER, text(rest)]];
    const before = report.before[place];
    const selection = { pool: pool.id, operation: params.operation, key: params.key };
    const hasRequests = bucket.calls > 0 || Boolean(refused?.[place]);
    return {
      ...names(bucket),
      href: hasRequests
        ? withParams(`${viewer.base}/requests`, { ...spanParams(bucket, viewer.timeZone), ...selection })
        : undefined,
      values: Object.fromEntries([...amounts, [REFUSED, String(refused?.[place] ?? 0)]]),
      before: hasBefore && before ? text(of(before)) : undefined,
      marked: count === "credits" && bucket === report.standOut?.day,
    };
  });
  const series = [
    ...named.map(({ id }) => ({ id, name: labels[by](id) })),
    ...(firstOther
      ? [
          {
            id: OTHER,
            name: others.length > 0 ? `${others.length + 1} others` : labels[by](firstOther.id),
            color: REST_COLOR,
          },
        ]
      : []),
    ...(refused?.some(Boolean) ? [{ id: REFUSED, name: "Refused", color: "var(--danger-fill)" }] : []),
  ];
  return (
    <StackedBarChart
      label={`${count === "credits" ? pool.name : name} by ${step} and ${by}`}
      xLabel={axisName(step, viewer.timeZone)}
      {...{ series, points }}
      {...chart}
    />
  );
}

interface NoteProps {
  filters: Filters;
  pool: Pool;
  report: Report;
}

/** What the bars of credits need said below them, or null. */
export function chartNotes(props: NoteProps): ReactNode {
  const { standOut, earlierUsage } = props.report;
  if (!standOut && earlierUsage === 0n) return null;
  return (
    <div className="space-y-2">
      <StandOutNote {...props} />
      {earlierUsage > 0n && (
        <p>
          The total includes an opening balance of {formatCredits(earlierUsage, props.pool.decimals)}, which was used
          before this record of calls began. It belongs to no day, so it has no bar.
        </p>
      )}
    </div>
  );
}

/** Says which key and operation are behind the day that stands out. */
function StandOutNote({ filters, pool, report }: NoteProps): ReactNode {
  if (!report.standOut) return null;
  const { day, usual, operation, keyId, units } = report.standOut;
  const { viewer, labels } = filters;
  const credits = (amount: bigint): string => formatCredits(amount, pool.decimals);
  const selection = {
    ...spanParams(day, viewer.timeZone),
    pool: pool.id,
    operation: operation || NONE,
    key: keyId || NONE,
  };
  return (
    <p className="flex gap-2.5">
      <TrendingUp aria-hidden className="mt-0.5 size-4 shrink-0 text-warn" />
      <span className="wrap-anywhere">
        <span className="font-medium text-ink">
          {formatLongDay(day.from, viewer.timeZone)} used {credits(day.units)}, against {credits(usual)} on a usual day.
        </span>{" "}
        {credits(units)} of that was <span className="text-ink">{labels.operation(operation)}</span>
        {keyId && (
          <>
            {" "}
            with the key <span className="text-ink">{labels.key(keyId)}</span>
          </>
        )}
        .{" "}
        <Link className="link whitespace-nowrap" href={withParams(`${viewer.base}/requests`, selection)}>
          See those calls
        </Link>
      </span>
    </p>
  );
}
