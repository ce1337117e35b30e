import type { ReactNode } from "react";
import { REST_COLOR, Swatch, seriesColor } from "@/components/charts";
import { Card, type Column, formatCredits, formatMoney, formatNumber, Table } from "@/components/ui";
import { Link } from "@/components/ui/link";
import { worthCents } from "@/lib/catalog/describing/calculate-month";
import type { Report } from "@/lib/usage/read-report";
import { EARLIER_USAGE, type Group, withEarlierUsage } from "@/lib/usage/read-series";
import { type Filters, NONE, type UsageFilter } from "./read-filters";
import { COUNTS, type Count, rankGroups } from "./usage-chart";
import { withParams } from "./viewer";
import { percentOf } from "./words";

interface BreakdownProps {
  filters: Filters;
  filter: UsageFilter;
  report: Report;
  /** What the chart above shows. Money has no colours by operation or key. */
  metric: Count | "money";
}

type Row = Group & { color: string };

/** The period by operation or by key, in the chart's order and colours. */
export function Breakdown({ filters, filter, report, metric }: BreakdownProps): ReactNode {
  const { viewer, view, labels, params } = filters;
  const { by, pool, range } = filter;
  const count = metric === "money" ? "credits" : metric;
  const { of } = COUNTS[count];
  const rows = withEarlierUsage(rankGroups(report, by, count), report.earlierUsage).map((group, place) => ({
    ...group,
    color: metric !== "money" && of(group) > 0n && group.id !== EARLIER_USAGE ? seriesColor(place) : REST_COLOR,
  }));
  const requests = { from: params.from, to: params.to, operation: params.operation, key: params.key, range };
  const number = (header: string, name: "calls" | "failed" | "duplicates", wideOnly: boolean): Column<Row> => ({
    header,
    wideOnly,
    align: "right",
    className: "sm:w-28",
    cell: (row) => <span className={row[name] > 0 ? undefined : "text-muted"}>{formatNumber(row[name])}</span>,
  });
  const worth = (units: bigint): bigint | null => worthCents(view.standing.terms, pool, units);
  const hasWorth = metric === "money" && worth(0n) !== null;
  const columns: Column<Row>[] = [
    {
      header: by === "key" ? "Key" : "Operation",
      cell: ({ id, color }) => (
        <Link
          href={
            id === EARLIER_USAGE
              ? `${viewer.base}/credits`
              : withParams(`${viewer.base}/requests`, { ...requests, pool: pool.id, [by]: id || NONE })
          }
          className="row-link wrap-anywhere flex items-center gap-2.5 font-medium"
        >
          <Swatch color={color} />
          {labels[by](id)}
        </Link>
      ),
    },
    {
      header: "Share",
      wideOnly: true,
      className: "w-52",
      cell: (row) => <Share part={of(row)} whole={of(report.totals)} color={row.color} />,
    },
    number("Calls", "calls", hasWorth || metric === "errors"),
    number("Failed", "failed", metric !== "errors"),
    hasWorth
      ? {
          header: "Worth",
          align: "right",
          className: "sm:w-28",
          cell: ({ units }) => formatMoney(worth(units) ?? 0n, view.catalog.currency),
        }
      : number("Duplicates", "duplicates", true),
    {
      header: "Credits",
      align: "right",
      className: "font-medium sm:w-28",
      cell: ({ units }) => formatCredits(units, pool.decimals),
    },
  ];
  const note = hasWorth
    ? "Worth is what these credits would cost at your plan's price for extra credits. It is not a bill."
    : "Failed and duplicate calls cost nothing.";
  return (
    <Card flush title={`By ${by}`} footer={note}>
      <Table label={`Usage by ${by}`} narrow="scroll" rows={rows} rowKey={({ id }) => id} columns={columns} />
    </Card>
  );
}

function Share({ part, whole, color }: { part: bigint; whole: bigint; color: string }): ReactNode {
  const percent = percentOf(part, whole);
  return (
    <div className="grid grid-cols-[1fr_2.5rem] items-center gap-2 text-right text-muted">
      <div className="h-1.5 rounded-full bg-subtle">
        {part > 0n && (
          <div className="h-full min-w-1.5 rounded-full" style={{ width: `${percent}%`, background: color }} />
        )}
      </div>
      {part > 0n && percent === 0 ? "<1" : percent}%
    </div>
  );
}
