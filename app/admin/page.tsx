import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { EndingTermsCard } from "@/components/admin/overview/ending-terms";
import { FirstRunChecklist } from "@/components/admin/overview/first-run-checklist";
import { OverviewBody } from "@/components/admin/overview/overview-body";
import { describeDays, RangePicker, readDays } from "@/components/admin/overview/overview-range";
import { Warnings } from "@/components/admin/overview/warnings";
import { Permitted } from "@/components/admin/permitted";
import { UrlFilters } from "@/components/admin/url-filters";
import { ActionButton, formatRelative, Page, Tabs } from "@/components/ui";
import { may } from "@/lib/access/permissions";
import { readFirstRun } from "@/lib/admin/reports/first-run";
import { readOverview } from "@/lib/admin/reports/overview";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { DAY_MS } from "@/lib/kit/time";
import { refreshOverviewAction } from "./actions";

export const metadata = { title: "Admin overview" };

export default async function AdminOverviewPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("see_accounts");
  // Every way into the console leads here, so a role without reports is sent on.
  if (!may(user, "see_reports")) redirect("/admin/accounts");
  const catalog = runtime.catalogs.current;
  const filters = new UrlFilters("/admin", await searchParams);
  const pool = catalog.pools.get(filters.choice("pool", catalog.pools.keys()) ?? "") ?? catalog.defaultPool;
  const now = runtime.clock.now();
  const [overview, firstRun] = await Promise.all([
    readOverview(runtime, readDays(filters, now)),
    readFirstRun(runtime),
  ]);
  const before = { from: overview.from - overview.days * DAY_MS, days: overview.days };
  const tabs = [...catalog.pools.values()].map(({ id, name }) => ({
    href: filters.href({ pool: id }),
    label: name,
    current: id === pool.id,
  }));
  return (
    <Page
      title="Overview"
      description={`${describeDays(overview)} in UTC, against ${describeDays(before)}. Worked out ${formatRelative(overview.takenAt, runtime.clock.now())}.`}
      actions={
        <>
          {tabs.length > 1 && <Tabs label="Pool" variant="segmented" tabs={tabs} />}
          <ActionButton size="sm" action={refreshOverviewAction}>
            Refresh
          </ActionButton>
        </>
      }
    >
      {filters.notice()}
      <Warnings runtime={runtime} />
      {!firstRun.charged && (
        <Permitted to="manage_system">
          <FirstRunChecklist runtime={runtime} run={firstRun} />
        </Permitted>
      )}
      <EndingTermsCard runtime={runtime} timeZone={user.timeZone} />
      <RangePicker {...{ filters, now }} shown={overview} pool={pool.id} />
      <OverviewBody {...{ overview, catalog, pool }} timeZone={user.timeZone} />
    </Page>
  );
}
