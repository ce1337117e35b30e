"use client";

import clsx from "clsx";
import { Menu, X } from "lucide-react";
import { usePathname } from "next/navigation";
import { Fragment, type ReactNode, useState } from "react";
import { Button } from "./button";
import { Link } from "./link";
import { LinkProgress } from "./link-progress";

export interface NavItem {
  href: string;
  label: string;
  icon: ReactNode;
  /** A line is drawn between neighbours of different groups. */
  group?: string;
}

/** Marks the item whose address is the longest start of the page's own. */
export function NavLinks({ label, items }: { label: string; items: readonly NavItem[] }): ReactNode {
  const path = `${usePathname()}/`;
  const [current] = items
    .filter(({ href }) => path.startsWith(`${href}/`))
    .sort((a, b) => b.href.length - a.href.length);
  return (
    <nav aria-label={label} className="space-y-0.5">
      {items.map((item, place) => (
        <Fragment key={item.href}>
          {place > 0 && item.group !== items[place - 1]?.group && <hr className="mx-2.5 my-2" />}
          <Link
            href={item.href}
            aria-current={item === current ? "page" : undefined}
            className={clsx(
              "flex items-center gap-2.5 rounded-md px-2.5 py-2 font-medium lg:py-1.5 [&_svg]:size-4 [&_svg]:shrink-0",
              item === current ? "bg-accent-soft text-accent" : "text-muted hover:bg-subtle hover:text-ink",
            )}
          >
            {item.icon}
            {item.label}
            <LinkProgress />
          </Link>
        </Fragment>
      ))}
    </nav>
  );
}

/** A column on a wide screen; on a narrow one, a bar whose menu opens below it. */
export function SidePanel({ mark, children }: { mark: ReactNode; children: ReactNode }): ReactNode {
  const path = usePathname();
  // Following a link closes the menu, since it is open only on the page where it was opened.
  const [openAt, setOpenAt] = useState<string | null>(null);
  if (openAt !== null && openAt !== path) setOpenAt(null);
  const open = openAt === path;
  return (
    <header className="border-b bg-surface lg:w-60 lg:shrink-0 lg:border-r lg:border-b-0 print:hidden">
      <div className="flex flex-col lg:sticky lg:top-0 lg:h-dvh">
        <div className="flex min-h-14 shrink-0 items-center justify-between gap-3 px-4 py-2 lg:min-h-16 lg:px-5">
          {mark}
          <Button
            variant="ghost"
            aria-label="Menu"
            aria-expanded={open}
            aria-controls="side-panel"
            className="px-2.5! lg:hidden"
            onClick={() => setOpenAt(open ? null : path)}
          >
            {open ? <X aria-hidden /> : <Menu aria-hidden />}
          </Button>
        </div>
        <div
          id="side-panel"
          className={clsx("flex-1 flex-col gap-3 overflow-y-auto px-3 pt-1 pb-3 lg:flex", open ? "flex" : "hidden")}
        >
          {children}
        </div>
      </div>
    </header>
  );
}
