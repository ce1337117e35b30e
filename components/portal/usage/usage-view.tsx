import { ChartColumn } from "lucide-react";
import { type ReactNode, Suspense } from "react";
import {
  Card,
  EmptyState,
  formatCredits,
  formatMoney,
  formatNumber,
  Link,
  LoadingState,
  optionsOf,
  Tabs,
} from "@/components/ui";
import { readBilling, readSpanCosts, sumCosts } from "@/lib/billing";
import { forecastSpending } from "@/lib/billing/spending";
import { spanBefore } from "@/lib/usage/ranges";
import { readOutlook } from "@/lib/usage/read-outlook";
import { type Report, readReport } from "@/lib/usage/read-report";
import { countRefused } from "@/lib/usage/read-series";
import { Breakdown } from "./breakdown";
import { FilterControls } from "./filter-controls";
import { type MetricTab, MetricTabs } from "./metric-tabs";
import { MoneyChart } from "./money-chart";
import { allowsHours, Filters, shownBalances, spanParams, type UsageFilter, usageFilter } from "./read-filters";
import { RunningTotalChart } from "./running-total-chart";
import { type Count, chartNotes, UsageChart } from "./usage-chart";
import { orNotFound, seesMoney, type ViewProps, withParams } from "./viewer";
import { changeText, nameBefore, spanText } from "./words";

type Metric = Count | "money";

interface Selection {
  filters: Filters;
  filter: UsageFilter;
  metric: Metric;
}

const HEIGHT = 280;
const EMPTY: Record<Metric, string> = {
  credits: "No credits used in this period",
  calls: "No calls in this period",
  errors: "No errors in this period",
  money: "Nothing to pay for this period",
};

export async function UsageView({ viewer, query }: ViewProps): Promise<ReactNode> {
  const filters = await orNotFound(() => Filters.read(viewer, query));
  const filter = await orNotFound(() => usageFilter(filters));
  const metrics: Metric[] = seesMoney(viewer)
    ? ["credits", "calls", "errors", "money"]
    : ["credits", "calls", "errors"];
  const metric = filters.oneOf("metric", metrics) ?? "credits";
  const pools = [...new Set([shownBalances(filters.view)[0].pool.id, ...filters.view.catalog.pools.keys()])].map(
    filters.labels.pool,
  );
  const options = optionsOf(pools);
  return (
    <>
      <FilterControls
        filters={filters}
        page="usage"
        span={filter}
        choices={options.length > 1 ? [{ name: "pool", label: "Pool", options }] : []}
      />
      <Suspense fallback={<LoadingState part />}>
        <UsageReport {...{ filters, filter, metric }} />
      </Suspense>
    </>
  );
}

async function UsageReport({ filters, filter, metric }: Selection): Promise<ReactNode> {
  const { viewer, view, params } = filters;
  const { runtime, timeZone } = viewer;
  const { pool, step, range } = filter;
  const whole = filter.keyId === undefined && filter.operation === undefined;
  const balance = whole && range === "cycle" ? view.balances.get(pool.id) : undefined;
  const [read, costs, outlook] = await Promise.all([
    readReport(runtime, view, { ...filter, pool: pool.id, timeZone }, spanBefore(filter, filters)),
    seesMoney(viewer)
      ? readBilling(runtime, view.id).then((billing) => readSpanCosts(runtime, billing, filter, filters.periods))
      : null,
    balance && readOutlook(runtime, view, balance),
  ]);
  // Hours that have not come would leave too little room for those that have.
  const report =
    step === "hour" && range === "cycle"
      ? { ...read, buckets: read.buckets.filter(({ from }) => from <= view.now) }
      : read;
  await runtime.ledger.refusals.flush();
  const refused = whole ? await countRefused(runtime, view.id, report.buckets) : [];
  const refusedInAll = refused.reduce((sum, calls) => sum + calls, 0);
  const { totals, totalsBefore } = report;
  const beforeName = nameBefore(range, view);
  const credits = (units: bigint): string => formatCredits(units, pool.decimals);
  const limit =
    outlook &&
    view.standing.closedAt === null &&
    (outlook.balance.limit === null ? "No limit" : `of ${credits(outlook.balance.limit)}`);
  const tab = (name: Metric, label: string, value: string, hint: string): MetricTab => {
    return {
      href: withParams(`${viewer.base}/usage`, { ...params, metric: name }),
      label,
      value,
      hint,
      current: name === metric,
    };
  };
  const errors = `${formatNumber(totals.failed)} failed${whole ? `, ${formatNumber(refusedInAll)} refused` : ""}`;
  const tabs = [
    tab(
      "credits",
      "Credits used",
      credits(totals.units),
      limit || changeText(totals.units, totalsBefore.units, beforeName),
    ),
    tab(
      "calls",
      "Calls",
      formatNumber(totals.calls),
      changeText(BigInt(totals.calls), BigInt(totalsBefore.calls), beforeName),
    ),
    tab("errors", "Errors", formatNumber(totals.failed + refusedInAll), errors),
    ...(costs
      ? [tab("money", "Cost", formatMoney(sumCosts(costs), view.catalog.currency), "For the whole account")]
      : []),
  ];
  const hasBars = {
    credits: totals.units > report.earlierUsage,
    calls: totals.calls > 0,
    errors: totals.failed + refusedInAll > 0,
    money: sumCosts(costs ?? []) > 0n,
  };
  const period = spanText(filter, timeZone);
  const refusals = { ...spanParams(filter, timeZone), outcome: "refused" };
  const footer =
    metric === "errors"
      ? refusedInAll > 0 && (
          <Link className="link" href={withParams(`${viewer.base}/requests`, refusals)}>
            See why calls were refused
          </Link>
        )
      : metric === "credits" && chartNotes({ filters, pool, report });
  return (
    <>
      <Card flush footer={footer}>
        <MetricTabs tabs={tabs} />
        <div className="space-y-4 p-4 sm:px-5">
          <div className="flex flex-wrap items-center justify-between gap-x-4 gap-y-2">
            <h2 className="text-[13px] text-muted">
              <span className="mr-1 font-semibold text-[15px] text-ink tracking-tight">
                {metric === "money" ? "Cost" : pool.name}
              </span>{" "}
              {period}
            </h2>
            <ChartTabs {...{ filters, filter, metric }} />
          </div>
          {!hasBars[metric] ? (
            <EmptyState
              icon={ChartColumn}
              title={metric === "credits" && report.earlierUsage > 0n ? "No calls here yet" : EMPTY[metric]}
            >
              {whole || metric === "money"
                ? "Choose another period, or come back once calls have been made."
                : "Try all operations and all keys."}
            </EmptyState>
          ) : metric === "money" ? (
            <MoneyChart {...{ filters, step }} spans={report.buckets} costs={costs ?? []} height={HEIGHT} />
          ) : (
            <UsageChart
              {...{ filters, filter, report, beforeName }}
              count={metric}
              refused={metric === "errors" ? refused : undefined}
              height={HEIGHT}
            />
          )}
        </div>
      </Card>
      {hasGroups(report) && <Breakdown {...{ filters, filter, report, metric }} />}
      {metric === "credits" && totals.units > 0n && (
        <Card title="Running total" description={period}>
          <RunningTotalChart
            {...{ filters, filter, beforeName, outlook }}
            report={read}
            forecast={outlook && forecastSpending(view, [outlook]).get(pool.id)}
          />
        </Card>
      )}
    </>
  );
}

function hasGroups({ buckets }: Report): boolean {
  return buckets.some(({ groups }) => groups.size > 0);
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
    <div className="flex flex-wrap gap-2">
      <Tabs label="Stack by" variant="segmented" tabs={groupings} />
      {allowsHours(filter) && <Tabs label="Step" variant="segmented" tabs={steps} />}
    </div>
  );
}
