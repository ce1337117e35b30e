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
import { type Overview, receivedCents } from "@/lib/admin/reports/overview";
import type { PoolUsage } from "@/lib/admin/reports/usage-totals";
import { poolName } from "@/lib/catalog/by-id";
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
  const credits = (units: bigint): string => formatCredits(units, pool.decimals);
  const { before } = overview;
  const usageBefore = before.pools.find((each) => each.pool === pool.id) ?? noUsage(pool);
  return (
    <>
      <StatGroup>
        <Compared label="Money received" now={receivedCents(revenue)} before={before.receivedCents} format={money} />
        <Compared label="Received for top-ups" now={revenue.topUpCents} before={before.topUpCents} format={money} />
        <Compared label="Credits used" now={usage.units} before={usageBefore.units} format={credits} />
        <Compared label="Calls" now={usage.calls} before={usageBefore.calls} format={formatNumber} />
        <Compared
          label="New accounts"
          now={BigInt(accounts.recent)}
          before={BigInt(before.newAccounts)}
          format={formatNumber}
        />
      </StatGroup>
      <StatGroup>
        <Stat
          label="Monthly recurring"
          value={money(revenue.monthlyRecurringCents)}
          hint={`Today, from ${formatCount(revenue.subscribers, "subscriber")}${behind}`}
        />
        <Stat label="Bought, not yet spent" value={credits(usage.unspent)} hint={`Today, in ${pool.name}`} />
        <Stat label="Open accounts" value={formatNumber(accounts.open)} hint="Today" />
      </StatGroup>
      <div className="grid gap-5 lg:grid-cols-2">
        <RevenueChart overview={overview} currency={catalog.currency} />
        <UsageChart range={overview} pool={pool} usage={usage} />
        <TopAccounts {...props} usage={usage} />
        <NearLimit {...props} />
      </div>
      <Refusals {...props} />
    </>
  );
}

function Compared(props: { label: string; now: bigint; before: bigint; format(value: bigint): string }): ReactNode {
  const { label, now, before, format } = props;
  const percent = before > 0n ? Math.round(Math.abs((Number(now - before) * 100) / Number(before))) : 0;
  const change = `${now > before ? "Up" : "Down"}${percent > 0 ? ` ${formatNumber(percent)}%` : ""} from ${format(before)}`;
  return <Stat label={label} value={format(now)} hint={now === before ? "The same as before" : change} />;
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
                  {catalog.pools.size > 1 && `, ${poolName(catalog, row.pool)}`}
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
