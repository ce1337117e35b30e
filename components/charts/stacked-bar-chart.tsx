"use client";

import { useRouter } from "next/navigation";
import type { ReactNode, SyntheticEvent } from "react";
import { Bar, BarChart, CartesianGrid, Tooltip, XAxis, YAxis } from "recharts";
import { Link, useAccountHref } from "@/components/ui/link";
import type { Column } from "@/components/ui/table";
import { formatNumber } from "@/lib/kit/format";
import { CHART_BOX, ChartFrame, type ChartProps, GRID, seriesColor, TooltipBox, X_AXIS, Y_AXIS } from "./chart-frame";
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
}

interface StackedBarChartProps extends ChartProps {
  /** There are eight colours, so fold the rest into "Other". */
  series: readonly { id: string; name: string }[];
  points: readonly BarPoint[];
}

export function StackedBarChart({ series, points, height = 260, ...frame }: StackedBarChartProps): ReactNode {
  const router = useRouter();
  const accountHref = useAccountHref();
  const keys = series.map((one, index) => ({ ...one, color: seriesColor(index) }));
  const figure = (point: BarPoint, id: string): string => (Object.hasOwn(point.values, id) && point.values[id]) || "0";
  const total = (point: BarPoint): string => formatNumber(sumExact(series.map(({ id }) => figure(point, id))));
  const rows = points.map((point, index) => ({ index, heights: series.map(({ id }) => Number(figure(point, id))) }));
  const ends = rows.flatMap(({ heights }) =>
    [Math.min, Math.max].map((side) => heights.reduce((sum, one) => sum + side(0, one), 0)),
  );

  const columns: Column<BarPoint>[] = [
    { header: frame.xLabel, className: "whitespace-nowrap", cell: (point) => <PointName point={point} /> },
    ...series.map(
      ({ id, name }): Column<BarPoint> => ({ header: name, align: "right", cell: (p) => formatNumber(figure(p, id)) }),
    ),
    ...(series.length === 1 ? [] : [{ header: "Total", align: "right", cell: total } as const]),
  ];

  function tooltip(point: BarPoint | undefined): ReactNode {
    if (!point) return null;
    const lines = keys
      .filter(({ id }) => figure(point, id) !== "0")
      .map((key) => ({ ...key, value: formatNumber(figure(point, key.id)) }));
    return <TooltipBox title={point.title ?? point.label} lines={lines} total={total(point)} />;
  }

  function open(index: number): void {
    const href = points[index]?.href;
    if (href) router.push(accountHref(href));
  }

  return (
    <ChartFrame {...frame} height={height} legend={keys} points={points} columns={columns}>
      <BarChart
        {...CHART_BOX}
        height={height}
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
        <YAxis {...Y_AXIS} {...valueAxis(ends)} />
        <Tooltip
          isAnimationActive={false}
          cursor={{ fill: "var(--subtle)" }}
          content={({ active, label }) => active && tooltip(points[Number(label)])}
        />
        {keys.map((key, position) => (
          <Bar
            key={key.id}
            name={key.name}
            dataKey={(row: (typeof rows)[number]) => row.heights[position]}
            stackId="all"
            fill={key.color}
            maxBarSize={40}
            isAnimationActive={false}
            onClick={(bar, _index, event) => {
              event.stopPropagation();
              open(bar.payload.index);
            }}
          />
        ))}
      </BarChart>
    </ChartFrame>
  );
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
