import clsx from "clsx";
import type { ReactNode } from "react";

const WARNING_PERCENT = 80;

interface MeterProps {
  label: string;
  /** 0 to 100; more is drawn as 100. */
  percent: number;
  /** What a screen reader says, such as "800 of 1,000 credits". */
  valueText?: string;
  /** A thin bar without marks, for a table's cell. */
  compact?: boolean;
  /** One colour throughout, for progress, where full is no warning. */
  neutral?: boolean;
  /** The colour that the same thing has in a chart. */
  color?: string;
}

export function Meter({ label, percent, valueText, compact, neutral, color }: MeterProps): ReactNode {
  const shown = Math.min(100, Math.max(0, percent));
  const fill = neutral || shown < WARNING_PERCENT ? "bg-accent" : shown < 100 ? "bg-warn-fill" : "bg-(--danger-fill)";
  const marked = !compact && !neutral;
  return (
    <div className="min-w-16">
      {/* biome-ignore lint/a11y/useSemanticElements: a <meter> cannot be marked or coloured alike in all browsers */}
      <div
        role="meter"
        aria-label={label}
        aria-valuemin={0}
        aria-valuemax={100}
        aria-valuenow={shown}
        aria-valuetext={valueText}
        className={clsx("relative rounded-full bg-line", compact ? "h-1.5" : "h-2.5")}
      >
        <div
          className={clsx("h-full rounded-full", fill, shown > 0 && "min-w-1.5")}
          style={{ width: `${shown}%`, background: color }}
        />
        {marked && <span className="absolute -inset-y-1 left-[80%] w-px bg-muted" />}
        {marked && <span className="absolute -inset-y-1 right-0 w-px bg-muted" />}
      </div>
      {marked && (
        <div aria-hidden className="relative mt-1.5 h-4 text-[11px] text-muted tabular-nums">
          <span className="absolute left-[80%] -translate-x-1/2">80%</span>
          <span className="absolute right-0">100%</span>
        </div>
      )}
    </div>
  );
}
