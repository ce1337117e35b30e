import clsx from "clsx";
import type { ReactNode } from "react";
import { Link } from "./link";
import { LinkProgress } from "./link-progress";

const LOOKS = {
  line: {
    list: "flex flex-wrap gap-x-5 border-b",
    tab: "-mb-px border-b-2 py-2",
    current: "border-accent text-ink",
    other: "border-transparent text-muted hover:text-ink",
  },
  segmented: {
    list: "inline-flex max-w-full flex-wrap gap-0.5 rounded-lg bg-subtle p-0.5",
    tab: "rounded-md px-2.5 py-1 text-[13px]",
    current: "bg-surface text-ink shadow-card ring-1 ring-line",
    other: "text-muted hover:text-ink",
  },
};

interface TabsProps {
  label: string;
  tabs: readonly { href: string; label: ReactNode; current: boolean }[];
  /** `line` moves between a page's parts; `segmented` sets a filter. */
  variant?: keyof typeof LOOKS;
}

/** Tabs are links, so that the choice lives in the URL. */
export function Tabs({ label, tabs, variant = "line" }: TabsProps): ReactNode {
  const look = LOOKS[variant];
  return (
    <nav aria-label={label} className={look.list}>
      {tabs.map((tab) => (
        <Link
          key={tab.href}
          href={tab.href}
          scroll={false}
          aria-current={tab.current ? "page" : undefined}
          className={clsx("font-medium", look.tab, tab.current ? look.current : look.other)}
        >
          {tab.label}
          <LinkProgress />
        </Link>
      ))}
    </nav>
  );
}
