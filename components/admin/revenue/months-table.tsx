import clsx from "clsx";
import type { ReactNode } from "react";
import { Badge, Card, formatMoney, Link } from "@/components/ui";
import { FIGURE_WORDS, type Figure, type Figures, type Month } from "@/lib/revenue";
import { figurePath, monthLabel } from "./revenue-paths";

export interface MonthTotals {
  month: Month;
  figures: Figures;
}

interface Props {
  title: string;
  description: string;
  rows: readonly Figure[];
  /** Newest first, so that a phone shows the latest months without scrolling. */
  months: readonly MonthTotals[];
}

const SUMS: readonly Figure[] = ["earned", "deferredClosing", "cash", "recurringClosing"];
const PARTS: readonly Figure[] = ["subscriptions", "creditsUsed", "creditsExpired", "overage"];
const NAME_CELL = "sticky left-0 bg-surface pr-3 pl-4 text-left sm:pl-5";
const AMOUNT_CELL = "whitespace-nowrap px-3 text-right last:pr-4 sm:last:pr-5";

/** A row for each figure and a column for each month. Every amount opens the accounts behind it. */
export function MonthsTable({ title, description, rows, months }: Props): ReactNode {
  const label = `${title} by month`;
  return (
    <Card flush title={title} description={description}>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard */}
      <section aria-label={label} tabIndex={0} className="relative overflow-auto rounded-b-xl -outline-offset-2">
        <table aria-label={label} className="w-full text-[13px]">
          <thead>
            <tr className="border-b text-muted text-xs">
              <th scope="col" className={clsx(NAME_CELL, "py-2 font-medium lg:w-[34%]")}>
                Figure
              </th>
              {months.map(({ month }) => (
                <th key={month.name} scope="col" className={clsx(AMOUNT_CELL, "py-2 font-medium lg:w-[11%]")}>
                  {monthLabel(month.name, "short")}
                  {!month.isClosed && <span className="block font-normal">so far</span>}
                </th>
              ))}
            </tr>
          </thead>
          <tbody className="divide-y">
            {rows.map((figure) => (
              <FigureRow key={figure} {...{ figure, months }} />
            ))}
          </tbody>
        </table>
      </section>
    </Card>
  );
}

function FigureRow({ figure, months }: { figure: Figure } & Pick<Props, "months">): ReactNode {
  const { label, meaning } = FIGURE_WORDS[figure];
  const weight = SUMS.includes(figure) ? "font-semibold" : "font-normal";
  return (
    <tr>
      <th scope="row" className={clsx(NAME_CELL, "py-2", weight)}>
        <div className={clsx(PARTS.includes(figure) && "pl-3 sm:pl-4")}>
          <span className="whitespace-nowrap">{label}</span>
          <p className="font-normal text-muted text-xs max-lg:hidden">{meaning}</p>
        </div>
      </th>
      {months.map(({ month, figures }) => (
        <td key={month.name} className={clsx(AMOUNT_CELL, "py-2 tabular-nums", weight)}>
          <Link
            href={figurePath(month.name, figure)}
            title={`${label} in ${monthLabel(month.name)}, by account`}
            className={clsx("inline-block py-1 hover:underline", figures[figure] === 0n ? "text-muted" : "text-accent")}
          >
            {formatMoney(figures[figure], month.currency)}
          </Link>
        </td>
      ))}
    </tr>
  );
}

export function MonthState({ isClosed }: Month): ReactNode {
  return isClosed ? <Badge tone="ok">Closed</Badge> : <Badge tone="info">Open</Badge>;
}
