import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { ButtonLink, Card, formatMoney, Link, Stat, StatGroup } from "@/components/ui";
import { FIGURE_WORDS, type Figure } from "@/lib/revenue";
import { MonthState, type MonthTotals } from "./months-table";
import { exportPath, figurePath, monthLabel } from "./revenue-paths";

const HEADLINES: readonly Figure[] = ["earned", "billed", "cash", "deferredClosing", "recurringClosing"];

export function ExportButton({ month }: { month: string }): ReactNode {
  return (
    <ButtonLink plain size="sm" href={exportPath(month)}>
      <Download aria-hidden /> Export CSV by account
    </ButtonLink>
  );
}

/** The month that finance is closing, at a glance. */
export function MonthCard({ month, figures }: MonthTotals): ReactNode {
  return (
    <Card
      title={
        <>
          {monthLabel(month.name)} <MonthState {...month} />
        </>
      }
      description={
        month.isClosed
          ? "This month has ended, so its figures never change. What is learnt late is booked in a later month."
          : "These are the figures so far. The month closes by itself when it ends."
      }
      actions={<ExportButton month={month.name} />}
    >
      <StatGroup bare>
        {HEADLINES.map((figure) => (
          <Stat
            key={figure}
            label={FIGURE_WORDS[figure].label}
            value={
              <Link href={figurePath(month.name, figure)} className="hover:underline">
                {formatMoney(figures[figure], month.currency)}
              </Link>
            }
          />
        ))}
      </StatGroup>
    </Card>
  );
}
