"use client";

import { useRouter } from "next/navigation";
import type { ReactElement, ReactNode, SyntheticEvent } from "react";
import {
  Bar,
  BarChart,
  CartesianGrid,
  Rectangle,
  type RectangleProps,
  ReferenceDot,
  Tooltip,
  XAxis,
  YAxis,
} from "recharts";
import { Link, useAccountHref } from "@/components/ui/link";
import type { Column } from "@/components/ui/table";
import { formatCompact, formatNumber, formatRate } from "@/lib/kit/format";
import { CHART_BOX, ChartFrame, type ChartProps, GRID, TooltipBox, X_AXIS, Y_AXIS } from "./chart-frame";
import { BEFORE_COLOR, seriesColor } from "./series-color";
import { sumExact } from "./sum-exact";
import { valueAxis } from "./value-axis";

export interface BarPoint {
  /** Short, for the axis. */
  label: string;
  /** In full, for the tooltip and the table. */
  title?: string;
  /** Where a click on the bar leads. */
  href?: string;
  /** Exact decimal text by series id. Floats are used only to draw. */
  values: Readonly<Record<string, string>>;
  /** The same place in the period before, which is drawn behind the bar. */
  before?: string;
  /** The bar that stands out. */
  marked?: boolean;
}

interface StackedBarChartProps extends ChartProps {
  /** Past `SERIES_COLORS`, fold the rest into one. */
  series: readonly { id: string; name: string; color?: string }[];
  beforeName?: string;
  /** Set where the values are money. */
  currency?: string;
  points: readonly BarPoint[];
}

export function StackedBarChart({
  series,
  points,
  beforeName = "Before",
  currency,
  height = 260,
  ...frame
}: StackedBarChartProps): ReactNode {
  const router = useRouter();
  const accountHref = useAccountHref();
  const keys = series.map((one, index) => ({ color: seriesColor(index), ...one }));
  const beforeKeys = points.some((point) => point.before) ? [{ name: beforeName, color: BEFORE_COLOR }] : [];
  const format = (value: string): string => (currency ? formatRate(value, currency) : formatNumber(value));
  const figure = (point: BarPoint, id: string): string => (Object.hasOwn(point.values, id) && point.values[id]) || "0";
  const sum = (point: BarPoint): string => sumExact(series.map(({ id }) => figure(point, id)));
  const total = (point: BarPoint): string => format(sum(point));
  const rows = points.map((point, index) => ({
    index,
    before: Number(point.before ?? 0),
    heights: series.map(({ id }) => Number(figure(point, id))),
  }));
  const ends = rows.flatMap(({ heights }) =>
    [Math.min, Math.max].map((side) => heights.reduce((sum, one) => sum + side(0, one), 0)),
  );

  const columns: Column<BarPoint>[] = [
    { header: frame.xLabel, className: "whitespace-nowrap", cell: (point) => <PointName point={point} /> },
    // The total comes first, since a phone shows only two columns.
    ...(series.length === 1
      ? []
      : [{ header: "Total", align: "right", className: "font-medium", cell: total } as const]),
    ...series.map(
      ({ id, name }): Column<BarPoint> => ({ header: name, align: "right", cell: (p) => format(figure(p, id)) }),
    ),
    ...beforeKeys.map(
      ({ name }): Column<BarPoint> => ({ header: name, align: "right", cell: (p) => format(p.before ?? "0") }),
    ),
  ];

  function tooltip(point: BarPoint | undefined): ReactNode {
    if (!point) return null;
    const lines = keys
      .filter(({ id }) => figure(point, id) !== "0")
      .map((key) => ({ ...key, value: format(figure(point, key.id)) }));
    const [before] = beforeKeys.map((key) => ({ ...key, value: format(point.before ?? "0") }));
    return <TooltipBox title={point.title ?? point.label} lines={lines} total={total(point)} before={before} />;
  }

  function open(index: number): void {
    const href = points[index]?.href;
    if (href) router.push(accountHref(href));
  }

  return (
    <ChartFrame {...frame} height={height} legend={[...keys, ...beforeKeys]} points={points} columns={columns}>
      <BarChart
        {...CHART_BOX}
        data={rows}
        title={frame.label}
        barCategoryGap="18%"
        stackOffset="sign"
        style={points.some((point) => point.href) ? { cursor: "pointer" } : undefined}
        // A bar can be a hair wide, so its whole column takes a click. A finger needs the column for the tooltip.
        onClick={({ activeLabel }, event) => isMouse(event) && open(Number(activeLabel))}
      >
        <CartesianGrid {...GRID} />
        <XAxis {...X_AXIS} dataKey="index" tickFormatter={(index: number) => points[index]?.label ?? ""} />
        {/* An axis of its own puts the earlier period's bars behind the others, and not beside them. */}
        <XAxis xAxisId="before" dataKey="index" hide />
        <YAxis
          {...Y_AXIS}
          {...valueAxis([...ends, ...rows.map((row) => row.before)])}
          {...(currency && { tickFormatter: (value: number) => formatCompact(value, currency) })}
        />
        <Tooltip
          isAnimationActive={false}
          cursor={{ fill: "var(--ink)", fillOpacity: 0.05 }}
          content={({ active, label }) => active && tooltip(points[Number(label)])}
        />
        {beforeKeys.length > 0 && (
          <Bar
            xAxisId="before"
            dataKey="before"
            fill={BEFORE_COLOR}
            radius={[2, 2, 0, 0]}
            maxBarSize={40}
            zIndex={150}
            isAnimationActive={false}
          />
        )}
        {keys.map((key, position) => (
          <Bar
            key={key.id}
            name={key.name}
            dataKey={(row: (typeof rows)[number]) => row.heights[position]}
            stackId="all"
            fill={key.color}
            maxBarSize={40}
            shape={beforeKeys.length > 0 ? narrowBar : undefined}
            isAnimationActive={false}
            onClick={(bar, _index, event) => {
              event.stopPropagation();
              open(bar.payload.index);
            }}
          />
        ))}
        {points.map(
          (point, index) =>
            point.marked && <ReferenceDot key={point.label} x={index} y={Number(sum(point))} shape={mark} />,
        )}
      </BarChart>
    </ChartFrame>
  );
}

/** Leaves the earlier period's bar showing on both sides. */
function narrowBar({ x = 0, y, width = 0, height, fill }: RectangleProps): ReactElement {
  return <Rectangle x={x + width * 0.16} width={width * 0.68} {...{ y, height, fill }} />;
}

function mark({ cx = 0, cy = 0 }: { cx?: number; cy?: number }): ReactElement<SVGElement> {
  return <path d={`M${cx} ${cy - 3}l-4 -6h8z`} fill="var(--warn-fill)" />;
}

function isMouse({ nativeEvent }: SyntheticEvent): boolean {
  return nativeEvent instanceof PointerEvent && nativeEvent.pointerType === "mouse";
}

function PointName({ point }: { point: BarPoint }): ReactNode {
  const name = point.title ?? point.label;
  if (!point.href) return name;
  return (
    <Link href={point.href} className="link">
      {name}
    </Link>
  );
}
