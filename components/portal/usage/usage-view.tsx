import { ChartColumn } from "lucide-react";
import { type ReactNode, Suspense } from "react";
import {
  Card,
  type Column,
  EmptyState,
  formatCredits,
  formatNumber,
  LoadingState,
  Meter,
  Stat,
  StatGroup,
  Table,
  Tabs,
} from "@/components/ui";
import { Link } from "@/components/ui/link";
import { readPace } from "@/lib/usage/read-outlook";
import { type Bucket, countRefusals, readSeries, sumGroups, sumTotals, type Totals } from "@/lib/usage/read-series";
import { CreditsChart } from "./credits-chart";
import { FilterControls } from "./filter-controls";
import { allowsHours, Filters, NONE, shownBalances, type UsageFilter, usageFilter } from "./read-filters";
import { RunningTotalChart } from "./running-total-chart";
import { orNotFound, type ViewProps, withParams } from "./viewer";
import { percentOf, spanText } from "./words";

interface Selection {
  filters: Filters;
  filter: UsageFilter;
}

export async function UsageView({ viewer, query }: ViewProps): Promise<ReactNode> {
  const filters = await orNotFound(() => Filters.read(viewer, query));
  const filter = await orNotFound(() => usageFilter(filters));
  const pools = [...new Set([shownBalances(filters.view)[0].pool.id, ...filters.view.catalog.pools.keys()])].map(
    filters.labels.pool,
  );
  const options = pools.map(({ id, name }) => ({ value: id, label: name }));
  return (
    <>
      <FilterControls
        filters={filters}
        page="usage"
        span={filter}
        choices={options.length > 1 ? [{ name: "pool", label: "Pool", options }] : []}
      />
      <Suspense fallback={<LoadingState part />}>
        <UsageReport filters={filters} filter={filter} />
      </Suspense>
    </>
  );
}

async function UsageReport({ filters, filter }: Selection): Promise<ReactNode> {
  const { viewer, view } = filters;
  const { runtime, timeZone } = viewer;
  const whole = filter.keyId === undefined && filter.operation === undefined;
  const balance = whole && filter.range === "cycle" ? view.balances.get(filter.pool.id) : undefined;
  const [buckets, refusals, pace] = await Promise.all([
    readSeries(runtime, view.id, { ...filter, pool: filter.pool.id, timeZone }),
    whole ? countRefusals(runtime, view.id, filter) : null,
    balance && readPace(runtime, view, filter.pool.id),
  ]);
  const cycle = balance && pace && { balance, pace };
  const totals = sumTotals(buckets);
  const credits = (units: bigint): string => formatCredits(units, filter.pool.decimals);
  const limit = balance && (balance.limit === null ? "No limit" : `of ${credits(balance.limit)}`);
  const refused = [...(refusals?.values() ?? [])].reduce((sum, calls) => sum + calls, 0);
  const period = spanText(filter, timeZone);
  // Hours that have not come would leave too little room for those that have.
  const bars = filter.step === "hour" && filter.range === "cycle" ? buckets.filter((b) => b.from <= view.now) : buckets;
  return (
    <>
      <StatGroup>
        <Stat label="Credits used" value={credits(totals.units)} hint={limit} />
        <Stat label="Requests" value={formatNumber(totals.calls)} />
        <Stat label="Failed" value={formatNumber(totals.failed)} hint="Not charged" />
        <Stat label="Duplicates" value={formatNumber(totals.duplicates)} hint="Not charged" />
        {refusals && <Stat label="Refused" value={formatNumber(refused)} hint={refusalHint(refusals)} />}
      </StatGroup>
      <Card title={filter.pool.name} description={period} actions={<ChartTabs filters={filters} filter={filter} />}>
        {totals.units > 0n ? (
          <CreditsChart filters={filters} filter={filter} buckets={bars} height={280} />
        ) : (
          <EmptyState icon={ChartColumn} title="No credits used in this period">
            {whole ? "Charged calls show here as soon as they are made." : "Try all operations and all keys."}
          </EmptyState>
        )}
      </Card>
      {buckets.some(({ groups }) => groups.size > 0) && <Breakdown {...{ filters, filter, buckets }} />}
      {totals.units > 0n && (
        <Card title="Running total" description={period}>
          <RunningTotalChart {...{ filters, filter, buckets, cycle }} />
        </Card>
      )}
    </>
  );
}

function refusalHint(refusals: Map<string, number>): string {
  const [code] = [...refusals].sort((a, b) => b[1] - a[1])[0] ?? [];
  if (!code) return "Not charged";
  return `${refusals.size > 1 ? "Mostly" : "All"}: ${code.replaceAll("_", " ")}`;
}

function ChartTabs({ filters: { viewer, params }, filter }: Selection): ReactNode {
  const tab = (name: "by" | "step", value: string, label: string) => ({
    href: withParams(`${viewer.base}/usage`, { ...params, [name]: value }),
    label,
    current: filter[name] === value,
  });
  const groupings = [tab("by", "operation", "By operation"), tab("by", "key", "By key")];
  const steps = [tab("step", "hour", "Hourly"), tab("step", "day", "Daily")];
  return (
    <>
      <Tabs label="Stack by" variant="segmented" tabs={groupings} />
      {allowsHours(filter) && <Tabs label="Step" variant="segmented" tabs={steps} />}
    </>
  );
}

function Breakdown({ filters, filter, buckets }: Selection & { buckets: readonly Bucket[] }): ReactNode {
  const { viewer, labels, params } = filters;
  const { by, pool, range } = filter;
  const all = sumTotals(buckets).units;
  const requests = { from: params.from, to: params.to, operation: params.operation, key: params.key, range };
  const count = (header: string, name: "calls" | "failed" | "duplicates"): Column<Totals> => ({
    header,
    align: "right",
    cell: (row) => formatNumber(row[name]),
  });
  return (
    <Card flush title={`By ${by}`}>
      <Table
        label={`Usage by ${by}`}
        rows={sumGroups(buckets)}
        rowKey={({ id }) => id}
        columns={[
          {
            header: by === "key" ? "Key" : "Operation",
            cell: ({ id }) => (
              <Link
                href={withParams(`${viewer.base}/requests`, { ...requests, pool: pool.id, [by]: id || NONE })}
                className="wrap-anywhere font-medium hover:underline"
              >
                {labels[by](id)}
              </Link>
            ),
          },
          {
            header: "Share",
            cell: ({ id, units }) => (
              <div className="grid w-40 grid-cols-[1fr_2.5rem] items-center gap-2 text-right text-muted">
                <Meter compact neutral label={`Share of ${labels[by](id)}`} percent={percentOf(units, all)} />
                {units > 0n && percentOf(units, all) === 0 ? "<1" : percentOf(units, all)}%
              </div>
            ),
          },
          count("Requests", "calls"),
          count("Failed", "failed"),
          count("Duplicates", "duplicates"),
          {
            header: "Credits",
            align: "right",
            className: "font-medium",
            cell: ({ units }) => formatCredits(units, pool.decimals),
          },
        ]}
      />
    </Card>
  );
}
