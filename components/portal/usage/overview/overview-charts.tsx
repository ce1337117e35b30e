import { ChartColumn } from "lucide-react";
import type { ReactNode } from "react";
import { StackedBarChart } from "@/components/charts";
import { ButtonLink, Card, EmptyState, formatCredits, Tabs } from "@/components/ui";
import type { Forecast } from "@/lib/billing/spending";
import { unitsToText } from "@/lib/kit/amounts";
import { DAY_MS } from "@/lib/kit/time";
import { ROLLING_MS } from "@/lib/ledger/core/cycles";
import { cutSpan, localDate, spanOfDates } from "@/lib/usage/calendar";
import { spentAtPace } from "@/lib/usage/forecast";
import type { Outlook } from "@/lib/usage/read-outlook";
import type { Report } from "@/lib/usage/read-report";
import { type Filters, shownBalances } from "../read-filters";
import { RunningTotalChart } from "../running-total-chart";
import { axisName, bucketNamer, chartNotes, UsageChart } from "../usage-chart";
import { withParams } from "../viewer";
import { changeText, nameBefore } from "../words";

interface ChartsProps {
  filters: Filters;
  outlook: Outlook;
  /** Of the present cycle, by day. */
  report: Report;
}

/** Answers "why did it rise?". */
export function DailyCard({ filters, outlook, report, className }: ChartsProps & { className: string }): ReactNode {
  const { viewer, view } = filters;
  const { pool, cycle } = outlook.balance;
  const beforeName = nameBefore("cycle", view);
  const pools = shownBalances(view).map(({ pool: { id, name } }) => ({
    href: withParams(viewer.base, { pool: id }),
    label: name,
    current: id === pool.id,
  }));
  const actions = (
    <div className="flex gap-2 max-sm:hidden">
      {pools.length > 1 && <Tabs label="Pool of the charts" variant="segmented" tabs={pools} />}
      <ButtonLink size="sm" href={withParams(`${viewer.base}/usage`, { pool: pool.id })}>
        Details
      </ButtonLink>
    </div>
  );
  return (
    <Card
      title={cycle === "monthly" ? "Usage this cycle" : "Usage in 30 days"}
      description={
        <span className="max-sm:hidden">
          {changeText(report.totals.units, report.totalsBefore.units, beforeName) || `${pool.name} by operation`}
        </span>
      }
      footer={chartNotes({ filters, pool, report })}
      {...{ actions, className }}
    >
      {[...report.buckets, ...report.before].some(({ units }) => units > 0n) ? (
        <UsageChart {...{ filters, report, beforeName }} filter={{ pool, step: "day", by: "operation" }} height={230} />
      ) : (
        <EmptyState icon={ChartColumn} title={report.earlierUsage > 0n ? "No calls here yet" : "No credits used"}>
          Charged calls show here as soon as they are made.
        </EmptyState>
      )}
    </Card>
  );
}

/** What lies ahead: where a cycle's total is heading, or when a rolling plan's credits come back. */
export function AheadCard({
  filters,
  outlook,
  report,
  forecast,
}: ChartsProps & { forecast: Forecast | undefined }): ReactNode {
  const { balance, pace, returns } = outlook;
  const { pool } = balance;
  if (returns.length > 0) {
    return (
      <Card title="When credits come back" description="Each returns 30 days after it was spent">
        <ReturnsChart filters={filters} outlook={outlook} />
      </Card>
    );
  }
  if (balance.cycle !== "monthly" || balance.used === 0n) return null;
  const daily = spentAtPace(pace, DAY_MS);
  const description =
    daily > 0n ? `${pool.name}, at your recent pace of ${formatCredits(daily, pool.decimals)} a day` : pool.name;
  return (
    <Card title="Where this cycle is heading" description={description}>
      <RunningTotalChart
        {...{ filters, report, outlook, forecast }}
        filter={{ pool, step: "day" }}
        beforeName={nameBefore("cycle", filters.view)}
        height={200}
      />
    </Card>
  );
}

function ReturnsChart({
  filters: { viewer, view },
  outlook: { balance, returns },
}: Omit<ChartsProps, "report">): ReactNode {
  const { timeZone } = viewer;
  const today = localDate(view.now, timeZone);
  const days = cutSpan(spanOfDates(today, localDate(view.now + ROLLING_MS, timeZone), timeZone), "day", timeZone);
  const names = bucketNamer(days, "day", timeZone);
  const points = days.map((day) => {
    const units = returns.reduce((sum, { at, units }) => (at >= day.from && at < day.to ? sum + units : sum), 0n);
    return { ...names(day), values: { back: unitsToText(units, balance.pool.decimals) } };
  });
  return (
    <StackedBarChart
      label={`${balance.pool.name} coming back`}
      xLabel={axisName("day", timeZone)}
      series={[{ id: "back", name: "Coming back" }]}
      points={points}
      height={200}
    />
  );
}
