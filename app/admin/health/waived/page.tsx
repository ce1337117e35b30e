import type { ReactNode } from "react";
import { AccountLink, AllClear, planName, refusalName, When } from "@/components/admin/cells";
import { HealthFrame } from "@/components/admin/health/health-frame";
import { PAGE_SIZE, UrlFilters } from "@/components/admin/url-filters";
import { Card, Code, formatCount, formatNumber, Notice, Stat, StatGroup, Table, Tabs } from "@/components/ui";
import { readWaived } from "@/lib/admin/reports/waived-refusals";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { DAY_MS, floorTo, ROLLUP_MS } from "@/lib/kit/time";

export const metadata = { title: "Would be refused" };

const DAYS = ["1", "7", "30"];

export default async function WaivedPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("see_reports");
  const catalog = runtime.catalogs.current;
  const filters = new UrlFilters("/admin/health/waived", await searchParams);
  const days = filters.choice("days", DAYS) ?? "7";
  const offset = Number(filters.numberCursor() ?? 0);
  const from = new Date(floorTo(runtime.clock.now() - Number(days) * DAY_MS, ROLLUP_MS));
  const { totals, rows: found } = await readWaived(runtime.prisma, { from, offset, limit: PAGE_SIZE + 1 });
  const [rows, pagination] = filters.page(found, () => offset + PAGE_SIZE);
  const periods = DAYS.map((each) => [each, formatCount(each, "day")] as const);
  return (
    <HealthFrame tab="/waived">
      {filters.notice()}
      {catalog.enforce ? (
        <Notice>
          The catalog is enforced. While it says <Code>enforce: false</Code>, calls are priced and recorded, and those
          that would be refused are let in and listed here.
        </Notice>
      ) : (
        <Notice tone="warn">
          No call is refused for credits, caps or rate. Once this list holds no surprises, remove{" "}
          <Code>enforce: false</Code> from the catalog and publish.
        </Notice>
      )}
      {totals.length > 0 && (
        <StatGroup>
          {totals.map(({ code, calls, accounts }) => (
            <Stat
              key={code}
              label={refusalName(code)}
              value={formatCount(calls, "call")}
              hint={`from ${formatCount(accounts, "account")}`}
            />
          ))}
        </StatGroup>
      )}
      <Card
        flush
        title="Calls that would have been refused"
        actions={<Tabs label="Period" variant="segmented" tabs={filters.tabs("days", periods, days)} />}
      >
        <Table
          label="By account and cause"
          rows={rows}
          empty={<AllClear>None in this period.</AllClear>}
          columns={[
            { header: "Account", cell: ({ accountId, name }) => <AccountLink id={accountId} name={name} /> },
            { header: "Plan", cell: ({ plan }) => planName(catalog, plan) },
            { header: "Cause", cell: ({ code }) => refusalName(code) },
            { header: "Calls", align: "right", cell: ({ calls }) => formatNumber(calls) },
            {
              header: "Latest, about",
              align: "right",
              cell: ({ lastAt }) => <When at={lastAt} timeZone={user.timeZone} />,
            },
          ]}
        />
        {pagination}
      </Card>
    </HealthFrame>
  );
}
