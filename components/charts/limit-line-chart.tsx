"use client";

import type { ReactNode } from "react";
import { Area, CartesianGrid, ComposedChart, Line, ReferenceLine, Tooltip, XAxis, YAxis } from "recharts";
import type { Column } from "@/components/ui/table";
import { formatNumber } from "@/lib/kit/format";
import { CHART_BOX, ChartFrame, type ChartProps, GRID, TooltipBox, X_AXIS, Y_AXIS } from "./chart-frame";
import { valueAxis } from "./value-axis";

export interface LinePoint {
  /** Short, for the axis. */
  label: string;
  /** In full, for the tooltip and the table. */
  title?: string;
  /** Exact decimal text; null where the time has not come. */
  value: string | null;
  /** Drawn dashed. Give the last real point one too, so that the lines meet. */
  projected?: string | null;
  /** The same place in the period before. */
  before?: string | null;
}

interface LimitLineChartProps extends ChartProps {
  /** What the line is, such as "Credits used". */
  name: string;
  points: readonly LinePoint[];
  limit?: string | null;
  limitName?: string;
  beforeName?: string;
  /** Draws steps in place of slopes. */
  step?: boolean;
}

const COLOR = "var(--chart-1)";
const BEFORE_LINE = "var(--line-strong)";
const LIMIT_LINE = "var(--warn-fill)";

export function LimitLineChart(props: LimitLineChartProps): ReactNode {
  const { name, points, limit, limitName = "Limit", beforeName = "Before", step, height = 240, ...frame } = props;
  const drawn = (text: string | null | undefined): number | null => (text ? Number(text) : null);
  // Today and the last day are only parts of days, so a line through every point would bend where the pace does not.
  const foreseen = points.flatMap((point, index) => (point.projected ? index : []));
  const rows = points.map((point, index) => ({
    index,
    value: drawn(point.value),
    before: drawn(point.before),
    projected: index === foreseen[0] || index === foreseen.at(-1) ? drawn(point.projected) : null,
  }));
  const heights = [drawn(limit), ...rows.flatMap((row) => [row.value, row.projected, row.before])].map(
    (one) => one ?? 0,
  );
  const lines = [
    { name, color: COLOR, read: (point: LinePoint) => point.value },
    ...(points.some((point) => point.projected)
      ? [{ name: "At this pace", color: COLOR, dashed: true, read: (point: LinePoint) => point.projected }]
      : []),
    ...(points.some((point) => point.before)
      ? [{ name: beforeName, color: BEFORE_LINE, read: (point: LinePoint) => point.before }]
      : []),
  ];
  const limitKey = limit ? [{ name: `${limitName}: ${formatNumber(limit)}`, color: LIMIT_LINE, dashed: true }] : [];
  const shown = (text: string | null | undefined): string => (text ? formatNumber(text) : "–");

  const columns: Column<LinePoint>[] = [
    { header: frame.xLabel, cell: (point) => point.title ?? point.label },
    ...lines.map(
      (line): Column<LinePoint> => ({ header: line.name, align: "right", cell: (p) => shown(line.read(p)) }),
    ),
  ];

  function tooltip(point: LinePoint | undefined): ReactNode {
    if (!point) return null;
    const values = lines
      .filter((line) => line.read(point))
      .map((line) => ({ ...line, value: shown(line.read(point)) }));
    return <TooltipBox title={point.title ?? point.label} lines={values} />;
  }

  const curve = { type: step ? "stepAfter" : "linear", stroke: COLOR, isAnimationActive: false } as const;
  // A line needs two points, so a single one is drawn as a dot.
  const dot = rows.filter((row) => row.value !== null).length === 1 && { r: 3, fill: COLOR, fillOpacity: 1 };
  return (
    <ChartFrame {...frame} height={height} legend={[...lines, ...limitKey]} points={points} columns={columns}>
      <ComposedChart {...CHART_BOX} data={rows} title={frame.label}>
        <CartesianGrid {...GRID} />
        <XAxis {...X_AXIS} dataKey="index" tickFormatter={(index: number) => points[index]?.label ?? ""} />
        <YAxis {...Y_AXIS} {...valueAxis(heights)} />
        <Tooltip
          isAnimationActive={false}
          cursor={{ stroke: "var(--line-strong)" }}
          content={({ active, label }) => active && tooltip(points[Number(label)])}
        />
        {limit && <ReferenceLine y={Number(limit)} stroke={LIMIT_LINE} strokeDasharray="4 4" />}
        <Line
          {...curve}
          dataKey="before"
          stroke={BEFORE_LINE}
          strokeWidth={1.5}
          dot={false}
          activeDot={false}
          zIndex={50}
        />
        <Area {...curve} dataKey="value" strokeWidth={2} fill={COLOR} fillOpacity={0.08} dot={dot} />
        <Line {...curve} dataKey="projected" strokeWidth={1.5} strokeDasharray="4 4" dot={false} connectNulls />
      </ComposedChart>
    </ChartFrame>
  );
}
