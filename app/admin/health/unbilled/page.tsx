import type { ReactNode } from "react";
import { AccountLink, AllClear } from "@/components/admin/cells";
import { HealthFrame } from "@/components/admin/health/health-frame";
import { PAGE_SIZE, UrlFilters } from "@/components/admin/url-filters";
import { Card, formatDate, formatMoney, Table } from "@/components/ui";
import { listUnbilledAccounts } from "@/lib/admin/health/billing-health";
import { requireStaff, type SearchParams } from "@/lib/auth";

export const metadata = { title: "Unbilled plans" };

export default async function UnbilledPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("see_reports");
  const filters = new UrlFilters("/admin/health/unbilled", await searchParams);
  const after = filters.numberCursor();
  const paymentsOn = runtime.settings.stripe !== null;
  const found = paymentsOn ? await listUnbilledAccounts(runtime, { after, limit: PAGE_SIZE + 1 }) : [];
  const [accounts, pagination] = filters.page(found, ({ position }) => position);
  const empty = paymentsOn
    ? "A subscription bills every account whose plan has a price."
    : "Payments are off, so Farebox bills no plan.";
  return (
    <HealthFrame tab="/unbilled">
      {filters.notice()}
      <Card
        flush
        title="Plans that nobody is billed for"
        description="These accounts have terms with a price, and no subscription. Invoice them yourself, ask them to subscribe, or change their plan."
      >
        <Table
          label="Accounts with a price and no subscription"
          rows={accounts}
          empty={<AllClear>{empty}</AllClear>}
          columns={[
            { header: "Account", cell: ({ id, name }) => <AccountLink id={id} name={name} /> },
            { header: "Plan", cell: ({ terms }) => terms.name },
            {
              header: "Monthly price",
              align: "right",
              cell: ({ terms }) => formatMoney(terms.priceCents ?? 0n, terms.currency),
            },
            { header: "On these terms since", align: "right", cell: ({ since }) => formatDate(since, user.timeZone) },
          ]}
        />
        {pagination}
      </Card>
    </HealthFrame>
  );
}
