import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { ExportButton } from "@/components/admin/revenue/month-card";
import { MonthState } from "@/components/admin/revenue/months-table";
import { FIGURE_PATH, figurePath, monthLabel, REVENUE_PATH } from "@/components/admin/revenue/revenue-paths";
import { AccountShares, PaymentShares } from "@/components/admin/revenue/shares";
import { UrlFilters } from "@/components/admin/url-filters";
import { Page } from "@/components/ui";
import { accountNames } from "@/lib/admin/accounts/search-accounts";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { isId } from "@/lib/kit/ids";
import { FIGURE_WORDS, FIGURES, findMonth, findOpenMonth, isMonth, monthsAfter } from "@/lib/revenue";

export const metadata = { title: "Behind a revenue figure" };

export default async function FigurePage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime } = await requireStaff("see_reports");
  const filters = new UrlFilters(FIGURE_PATH, await searchParams);
  const open = await findOpenMonth(runtime);
  const name = filters.text("month", (text) => isMonth(text) && text <= open.name) ?? monthsAfter(open.name, -1);
  const month = await findMonth(runtime, name);
  const figure = filters.choice("figure", FIGURES) ?? "earned";
  const accountId = filters.text("account", (text) => isId("acc", text));
  const props = { runtime, filters, month, figure, offset: Number(filters.numberCursor() ?? 0) };
  const names = await accountNames(runtime.prisma, accountId ? [{ accountId }] : []);
  const account = accountId && { id: accountId, name: names.get(accountId) ?? notFound() };
  const { label, meaning } = FIGURE_WORDS[figure];
  return (
    <Page
      title={
        <>
          {label}, {monthLabel(name)} <MonthState {...month} />
        </>
      }
      description={meaning}
      back={
        account
          ? { href: figurePath(name, figure), label: "All accounts" }
          : { href: `${REVENUE_PATH}?month=${name}`, label: "Revenue" }
      }
      actions={!account && <ExportButton month={name} />}
    >
      {filters.notice()}
      {account ? <PaymentShares {...props} account={account} /> : <AccountShares {...props} />}
    </Page>
  );
}
