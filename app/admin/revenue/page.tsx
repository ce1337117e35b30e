import { ChevronLeft, ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { MonthCard } from "@/components/admin/revenue/month-card";
import { MonthsTable, type MonthTotals } from "@/components/admin/revenue/months-table";
import { monthLabel, REVENUE_PATH } from "@/components/admin/revenue/revenue-paths";
import { UrlFilters } from "@/components/admin/url-filters";
import { ButtonLink, Page } from "@/components/ui";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { findMonth, findOpenMonth, isMonth, monthsAfter, readTotals } from "@/lib/revenue";

export const metadata = { title: "Revenue" };

/** The chosen month is shown between the one after it and the four before. */
const NEIGHBOURS = [1, 0, -1, -2, -3, -4];

export default async function RevenuePage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime } = await requireStaff("see_reports");
  const filters = new UrlFilters(REVENUE_PATH, await searchParams);
  const open = await findOpenMonth(runtime);
  const exists = (name: string): boolean => isMonth(name) && name <= open.name;
  const chosen = filters.text("month", exists) ?? monthsAfter(open.name, -1);
  const months: MonthTotals[] = [];
  for (const name of NEIGHBOURS.map((step) => monthsAfter(chosen, step)).filter(exists)) {
    const month = await findMonth(runtime, name);
    months.push({ month, figures: await readTotals(runtime, month) });
  }
  const shown = months.find(({ month }) => month.name === chosen);
  const [earlier, later] = [monthsAfter(chosen, -1), monthsAfter(chosen, 1)];
  return (
    <Page
      title="Revenue"
      description={`By month in ${open.timeZone}, before tax. Choose an amount to see the accounts and payments behind it.`}
      actions={
        <>
          {exists(earlier) && (
            <ButtonLink size="sm" href={filters.href({ month: earlier })}>
              <ChevronLeft aria-hidden /> {monthLabel(earlier)}
            </ButtonLink>
          )}
          {exists(later) && (
            <ButtonLink size="sm" href={filters.href({ month: later })}>
              {monthLabel(later)} <ChevronRight aria-hidden />
            </ButtonLink>
          )}
        </>
      }
    >
      {filters.notice()}
      {shown && <MonthCard {...shown} />}
      <MonthsTable
        title="Billed and earned"
        description="What customers were billed, and how much of it you have earned. The rest is deferred to later months."
        rows={[
          ...(["deferredOpening", "unbilledOpening", "billed", "refunded"] as const),
          ...(["earned", "subscriptions", "creditsUsed", "creditsExpired", "overage"] as const),
          ...(["deferredClosing", "unbilledClosing"] as const),
        ]}
        months={months}
      />
      <MonthsTable
        title="Cash and invoices"
        description="The money that moved, and the money that is still to come."
        rows={["cash", "tax", "receivableClosing"]}
        months={months}
      />
      <MonthsTable
        title="Monthly recurring revenue"
        description="Each account's subscription at the month's end, against the month's start."
        rows={[
          ...(["recurringOpening", "recurringNew", "recurringExpansion"] as const),
          ...(["recurringContraction", "recurringChurn", "recurringClosing"] as const),
        ]}
        months={months}
      />
    </Page>
  );
}
