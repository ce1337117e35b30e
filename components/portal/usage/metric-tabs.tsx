import clsx from "clsx";
import type { ReactNode } from "react";
import { Link } from "@/components/ui/link";
import { LinkProgress } from "@/components/ui/link-progress";

export interface MetricTab {
  href: string;
  label: string;
  value: string;
  hint: string;
  current: boolean;
}

/** A period's totals. Each is also the switch that puts it in the chart below. */
export function MetricTabs({ tabs }: { tabs: readonly MetricTab[] }): ReactNode {
  return (
    <nav
      aria-label="What to chart"
      className="grid grid-cols-2 gap-px overflow-hidden rounded-t-xl border-b bg-line md:auto-cols-fr md:grid-flow-col md:grid-cols-none"
    >
      {tabs.map(({ href, label, value, hint, current }) => (
        <Link
          key={href}
          href={href}
          scroll={false}
          aria-current={current ? "page" : undefined}
          className={clsx(
            "min-w-0 px-4 py-3 -outline-offset-2 max-md:odd:last:col-span-2 sm:px-5 sm:py-4",
            current ? "bg-surface shadow-[inset_0_-2px_var(--accent)]" : "bg-canvas hover:bg-surface",
          )}
        >
          <span className={clsx("block font-medium text-[13px]", !current && "text-muted")}>{label}</span>{" "}
          <span className="wrap-anywhere mt-0.5 block font-semibold text-xl tabular-nums tracking-tight sm:text-2xl">
            {value}
          </span>{" "}
          <span className="mt-0.5 block text-muted text-xs">{hint}</span>
          <LinkProgress />
        </Link>
      ))}
    </nav>
  );
}
