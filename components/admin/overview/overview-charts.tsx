import type { ReactNode } from "react";
import { type BarPoint, StackedBarChart } from "@/components/charts";
import { Card, formatDate, formatDay, formatMoney } from "@/components/ui";
import type { Days, Overview } from "@/lib/admin/reports/overview";
import type { PoolUsage } from "@/lib/admin/reports/usage-totals";
import type { Pool } from "@/lib/catalog/types";
import { unitsToText } from "@/lib/kit/amounts";
import { currencyDecimals } from "@/lib/kit/money";
import { DAY_MS, type Instant } from "@/lib/kit/time";
import { AllClear } from "../cells";

const TAKINGS = [
  { id: "planCents", name: "Plans" },
  { id: "topUpCents", name: "Top-ups" },
  { id: "overageCents", name: "Overage" },
] as const;

/** Past this many days the bars would be too thin, and each is a month. */
const MAX_DAILY_BARS = 120;
const MONTH = new Intl.DateTimeFormat("en-US", { month: "short", year: "numeric", timeZone: "UTC" });

function stepOf({ days }: Days): string {
  return days > MAX_DAILY_BARS ? "Month" : "Day";
}

function barsOf<Id extends string>(
  range: Days,
  days: readonly ({ day: Instant } & Record<Id, bigint>)[],
  ids: readonly Id[],
  decimals: number,
): BarPoint[] {
  const monthly = stepOf(range) === "Month";
  const byDay = new Map(days.map((each) => [each.day, each]));
  const bars = new Map<string, { label: string; days: (typeof days)[number][] }>();
  for (let index = 0; index < range.days; index++) {
    const at = range.from + index * DAY_MS;
    const title = monthly ? MONTH.format(at) : formatDate(at, "UTC");
    const bar = bars.get(title) ?? { label: monthly ? title : formatDay(at, "UTC"), days: [] };
    const found = byDay.get(at);
    if (found) bar.days.push(found);
    bars.set(title, bar);
  }
  return [...bars].map(([title, bar]) => {
    const sumOf = (id: Id): string =>
      unitsToText(
        bar.days.reduce((sum, day) => sum + day[id], 0n),
        decimals,
      );
    const values = bar.days.length > 0 ? ids.map((id) => [id, sumOf(id)]) : [];
    return { label: bar.label, title, values: Object.fromEntries(values) };
  });
}

export function RevenueChart({ overview, currency }: { overview: Overview; currency: string }): ReactNode {
  const { revenue } = overview;
  const series = TAKINGS.filter(({ id }) => id !== "overageCents" || revenue.overageCents > 0n);
  const points = barsOf(
    overview,
    revenue.days,
    series.map(({ id }) => id),
    currencyDecimals(currency),
  );
  const refunds = revenue.refundedCents > 0n ? `${formatMoney(revenue.refundedCents, currency)} of refunds` : "refunds";
  return (
    <Card title="Money received" description={`With tax, and less ${refunds}.`}>
      {revenue.days.length === 0 ? (
        <AllClear>No payments on these days.</AllClear>
      ) : (
        <StackedBarChart
          label={`Money received by ${stepOf(overview).toLowerCase()}`}
          xLabel={`${stepOf(overview)} (UTC)`}
          yLabel={currency.toUpperCase()}
          height={200}
          {...{ series, points }}
        />
      )}
    </Card>
  );
}

export function UsageChart({ range, pool, usage }: { range: Days; pool: Pool; usage: PoolUsage }): ReactNode {
  const points = barsOf(range, usage.days, ["units"], pool.decimals);
  const series = [{ id: "units", name: pool.name }];
  return (
    <Card title="Credits used" description="Over all accounts, after reversals.">
      {usage.days.length === 0 ? (
        <AllClear>No calls on these days.</AllClear>
      ) : (
        <StackedBarChart
          label={`Credits used by ${stepOf(range).toLowerCase()}`}
          xLabel={`${stepOf(range)} (UTC)`}
          yLabel={pool.name}
          height={200}
          {...{ series, points }}
        />
      )}
    </Card>
  );
}
