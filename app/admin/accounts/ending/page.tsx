import type { ReactNode } from "react";
import { ENDING_TITLE, EndingTermsTable } from "@/components/admin/overview/ending-terms";
import { PAGE_SIZE, UrlFilters } from "@/components/admin/url-filters";
import { Card, Page } from "@/components/ui";
import { listEndingTerms } from "@/lib/admin/reports/ending-terms";
import { requireStaff, type SearchParams } from "@/lib/auth";

export const metadata = { title: "Terms that end soon" };

export default async function EndingTermsPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("see_accounts");
  const filters = new UrlFilters("/admin/accounts/ending", await searchParams);
  const offset = Number(filters.numberCursor() ?? 0);
  const found = await listEndingTerms(runtime, { offset, limit: PAGE_SIZE + 1 });
  const [rows, pagination] = filters.page(found, () => offset + PAGE_SIZE);
  return (
    <Page
      title={ENDING_TITLE}
      description="Each account then has its plan's own terms. To agree new ones, open the account."
      back={{ href: "/admin/accounts", label: "Accounts" }}
    >
      {filters.notice()}
      <Card flush>
        <EndingTermsTable rows={rows} catalog={runtime.catalogs.current} timeZone={user.timeZone} />
        {pagination}
      </Card>
    </Page>
  );
}
