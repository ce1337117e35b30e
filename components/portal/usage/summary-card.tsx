import clsx from "clsx";
import type { ReactNode } from "react";

interface SummaryCardProps {
  title: string;
  /** A few quiet words opposite the title. */
  aside?: ReactNode;
  footer?: ReactNode;
  className?: string;
  children: ReactNode;
}

/**
 * A card around one large figure. It is tighter than `Card`, so that a phone's first screen has room for a chart.
 * It takes two rows of a grid, so that the footers of cards side by side line up.
 */
export function SummaryCard({ title, aside, footer, className, children }: SummaryCardProps): ReactNode {
  return (
    <section
      className={clsx(
        "row-span-2 grid min-w-0 grid-cols-1 grid-rows-subgrid gap-0 rounded-xl border bg-surface shadow-card",
        className,
      )}
    >
      <div className="px-4 py-3 sm:px-5 sm:py-4">
        <div className="mb-1 flex flex-wrap items-baseline justify-between gap-x-3 sm:mb-2">
          <h2 className="wrap-anywhere font-medium">{title}</h2>
          {aside && <p className="text-muted text-xs">{aside}</p>}
        </div>
        {children}
      </div>
      {footer && (
        <div className="space-y-1.5 rounded-b-xl border-t bg-canvas/60 px-4 py-2.5 text-[13px] sm:px-5">{footer}</div>
      )}
    </section>
  );
}
