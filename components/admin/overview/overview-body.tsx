import type { ReactNode } from "react";
import {
  Badge,
  Card,
  formatCount,
  formatCredits,
  formatDay,
  formatMoney,
  formatNumber,
  Meter,
  Stat,
  StatGroup,
  Table,
} from "@/components/ui";
import { OVERVIEW_DAYS, type Overview } from "@/lib/admin/reports/overview";
import type { PoolUsage } from "@/lib/admin/reports/usage-totals";
import type { Catalog, Pool } from "@/lib/catalog/types";
import { AccountLink, AllClear, creditsIn, Note, planName, refusalName } from "../cells";
import { RevenueChart, UsageChart } from "./overview-charts";

interface Props {
  overview: Overview;
  catalog: Catalog;
  pool: Pool;
  timeZone: string;
}

export function OverviewBody(props: Props): ReactNode {
  const { overview, catalog, pool } = props;
  const { revenue, accounts } = overview;
  const usage = overview.pools.find((each) => each.pool === pool.id) ?? noUsage(pool);
  const money = (cents: bigint): string => formatMoney(cents, catalog.currency);
  const behind = revenue.pastDue > 0 ? `, ${formatNumber(revenue.pastDue)} past due` : "";
  const overage = revenue.overageCents > 0n ? `and ${money(revenue.overageCents)} of overage` : undefined;
  return (
    <>
      <StatGroup>
        <Stat
          label="Monthly recurring"
          value={money(revenue.monthlyRecurringCents)}
          hint={formatCount(revenue.subscribers, "subscriber") + behind}
        />
        <Stat label="Top-up revenue" value={money(revenue.topUpCents)} hint={overage ?? `in ${OVERVIEW_DAYS} days`} />
        <Stat
          label="Credits used"
          value={formatCredits(usage.units, pool.decimals)}
          hint={`by ${formatCount(usage.calls, "call")}`}
        />
        <Stat label="Bought, not yet spent" value={formatCredits(usage.unspent, pool.decimals)} hint={pool.name} />
        <Stat label="Open accounts" value={formatNumber(accounts.open)} hint={`${formatNumber(accounts.recent)} new`} />
      </StatGroup>
      <div className="grid gap-5 lg:grid-cols-2">
        <RevenueChart overview={overview} currency={catalog.currency} />
        <UsageChart from={overview.from} pool={pool} usage={usage} />
        <TopAccounts {...props} usage={usage} />
        <NearLimit {...props} />
      </div>
      <Refusals {...props} />
    </>
  );
}

/** For a pool that was added after the figures were worked out. */
function noUsage({ id }: Pool): PoolUsage {
  return { pool: id, units: 0n, calls: 0n, unspent: 0n, days: [], top: [] };
}

function TopAccounts({ usage, catalog, pool }: Props & { usage: PoolUsage }): ReactNode {
  return (
    <Card flush title="Top accounts" description={`By ${pool.name} used.`}>
      <Table
        label="Accounts that used the most"
        rows={usage.top}
        empty={<AllClear>No account has used any yet.</AllClear>}
        columns={[
          { header: "Account", cell: (row) => <AccountLink {...row} /> },
          { header: "Plan", cell: ({ plan }) => planName(catalog, plan) },
          { header: "Calls", align: "right", cell: ({ calls }) => formatNumber(calls) },
          { header: "Credits", align: "right", cell: ({ units }) => formatCredits(units, pool.decimals) },
        ]}
      />
    </Card>
  );
}

function NearLimit({ overview, catalog, timeZone }: Props): ReactNode {
  return (
    <Card flush title="Near their limit" description="Past 80% of an allowance in this cycle.">
      <Table
        label="Accounts near their limit"
        rows={overview.nearLimit}
        rowKey={({ id, pool }) => id + pool}
        empty={<AllClear>Every account has room.</AllClear>}
        columns={[
          {
            header: "Account",
            cell: (row) => (
              <>
                <AccountLink {...row} />
                <Note>
                  {planName(catalog, row.plan)}
                  {catalog.pools.size > 1 && `, ${catalog.pools.get(row.pool)?.name ?? row.pool}`}
                </Note>
              </>
            ),
          },
          {
            header: "Used",
            cell: ({ name, percent }) => (
              <div className="flex items-center gap-2">
                <Meter compact label={`Allowance used by ${name}`} percent={percent} />
                {formatNumber(percent)}%
              </div>
            ),
          },
          { header: "Left", align: "right", cell: ({ pool, remaining }) => creditsIn(catalog, pool, remaining) },
          { header: "Resets", align: "right", cell: ({ resetsAt }) => resetsAt && formatDay(resetsAt, timeZone) },
        ]}
      />
    </Card>
  );
}

function Refusals({ overview }: Props): ReactNode {
  return (
    <Card flush title="Refused calls" description="They reached no upstream and cost nothing, unless marked as let in.">
      <Table
        label="Refused calls by cause"
        rows={overview.refusals}
        rowKey={({ code, waived }) => code + waived}
        empty={<AllClear>No call was refused.</AllClear>}
        columns={[
          {
            header: "Cause",
            cell: ({ code, waived }) => (
              <>
                {refusalName(code)} {waived && <Badge tone="info">Let in: not enforced</Badge>}
              </>
            ),
          },
          { header: "Code", className: "font-mono text-muted text-xs", cell: ({ code }) => code },
          { header: "Accounts", align: "right", cell: ({ accounts }) => formatNumber(accounts) },
          { header: "Calls", align: "right", cell: ({ calls }) => formatNumber(calls) },
        ]}
      />
    </Card>
  );
}
