import type { ReactNode } from "react";
import { StackedBarChart, seriesColor } from "@/components/charts";
import { type Cost, sumCosts } from "@/lib/billing";
import { unitsToText } from "@/lib/kit/amounts";
import { currencyDecimals } from "@/lib/kit/money";
import type { Span, Step } from "@/lib/usage/calendar";
import type { Filters } from "./read-filters";
import { axisName, bucketNamer } from "./usage-chart";
import { COST_KINDS } from "./words";

interface MoneyChartProps {
  filters: Filters;
  step: Step;
  spans: readonly Span[];
  costs: readonly Pick<Cost, "kind" | "at" | "cents">[];
  height: number;
}

export function MoneyChart({ filters: { view, viewer }, step, spans, costs, height }: MoneyChartProps): ReactNode {
  const { currency } = view.catalog;
  const names = bucketNamer(spans, step, viewer.timeZone);
  const series = COST_KINDS.map((kind, place) => ({ ...kind, color: seriesColor(place) })).filter(({ id }) =>
    costs.some(({ kind }) => kind === id),
  );
  const points = spans.map((span, place) => {
    // A cycle's first payment can be made a moment before its first bucket.
    const own = costs.filter(({ at }) => (place === 0 || at >= span.from) && at < span.to);
    const cents = (id: string): bigint => sumCosts(own.filter(({ kind }) => kind === id));
    const values = Object.fromEntries(series.map(({ id }) => [id, unitsToText(cents(id), currencyDecimals(currency))]));
    return { ...names(span), values };
  });
  return (
    <StackedBarChart
      label={`Cost by ${step}`}
      xLabel={axisName(step, viewer.timeZone)}
      {...{ series, points, currency, height }}
    />
  );
}
