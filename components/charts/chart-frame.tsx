import { ChevronRight } from "lucide-react";
import { type ReactNode, useState } from "react";
import { type Column, Table } from "@/components/ui/table";
import { formatCompact } from "@/lib/kit/format";
import { Swatch } from "./swatch";

const TICK = { fill: "var(--muted)", fontSize: 11 };

export const CHART_BOX = {
  responsive: true,
  width: "100%",
  height: "100%",
  margin: { top: 10, right: 4, bottom: 0, left: 0 },
} as const;
export const GRID = { vertical: false, stroke: "var(--line)" };
export const X_AXIS = {
  tick: TICK,
  tickLine: false,
  axisLine: { stroke: "var(--line-strong)" },
  minTickGap: 36,
  tickMargin: 6,
  height: 26,
};
export const Y_AXIS = {
  tick: TICK,
  tickLine: false,
  axisLine: false,
  width: "auto" as const,
  tickFormatter: (value: number) => formatCompact(value),
};

export interface ChartProps {
  /** Names the chart and its table for screen readers; unique on its page. */
  label: string;
  xLabel: string;
  /** Left out where the chart's heading says what it counts. */
  yLabel?: string;
  height?: number;
}

export interface Key {
  name: string;
  color: string;
  dashed?: boolean;
}

interface ChartFrameProps<Point> extends ChartProps {
  legend: readonly Key[];
  points: readonly Point[];
  columns: readonly Column<Point>[];
  children: ReactNode;
}

/** What every chart has: the names of its axes, a legend, and its figures as a table. */
export function ChartFrame<Point>(props: ChartFrameProps<Point>): ReactNode {
  const { label, xLabel, yLabel, height, legend, points, columns, children } = props;
  const [showTable, setShowTable] = useState(false);
  return (
    <figure aria-label={label} className="min-w-0">
      {yLabel && <p className="mb-1 text-muted text-xs">{yLabel}</p>}
      <div style={{ height }} className="max-sm:max-h-40">
        {children}
      </div>
      {legend.length > 1 && (
        <ul className="mt-2 flex flex-wrap gap-x-4 gap-y-1.5 text-xs">
          {legend.map((key) => (
            <li key={`${key.name} ${key.color}`} className="flex min-w-0 items-center gap-1.5">
              <Swatch {...key} />
              <span className="truncate">{key.name}</span>
            </li>
          ))}
        </ul>
      )}
      <details className="group mt-2 -mb-1" onToggle={(event) => setShowTable(event.currentTarget.open)}>
        <summary className="flex list-none items-center gap-1 rounded py-1 text-muted text-xs hover:text-ink">
          <ChevronRight aria-hidden className="-ml-0.5 size-3.5 group-open:rotate-90" />
          <span className="mr-auto">Show as a table</span> <span>{xLabel}</span>
        </summary>
        {showTable && (
          <div className="mt-2 rounded-lg border">
            <Table
              label={`${label}, as a table`}
              narrow="scroll"
              className="max-h-80"
              columns={columns}
              rows={points}
              rowKey={(_, index) => String(index)}
            />
          </div>
        )}
      </details>
    </figure>
  );
}

interface TooltipBoxProps {
  title: string;
  lines: readonly (Key & { value: string })[];
  total?: string;
  /** The same place in the period before. */
  before?: Key & { value: string };
}

export function TooltipBox({ title, lines, total, before }: TooltipBoxProps): ReactNode {
  return (
    <div
      role="status"
      className="min-w-40 max-w-60 space-y-1 rounded-lg border bg-surface px-3 py-2 text-xs shadow-pop"
    >
      <p className="font-medium">{title}</p>
      {lines.map(lineOf)}
      {total && (
        <p className="flex justify-between border-t pt-1 font-medium tabular-nums">
          <span>Total</span> {total}
        </p>
      )}
      {before && lineOf(before)}
    </div>
  );
}

function lineOf(line: Key & { value: string }): ReactNode {
  return (
    <p key={`${line.name} ${line.color}`} className="flex items-center gap-1.5">
      <Swatch {...line} />
      <span className="mr-auto truncate pr-3 text-muted">{line.name}</span>
      <span className="tabular-nums">{line.value}</span>
    </p>
  );
}
