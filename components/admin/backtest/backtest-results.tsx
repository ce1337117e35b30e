import clsx from "clsx";
import type { ReactNode } from "react";
import type { Query } from "@/components/portal/usage/viewer";
import {
  Badge,
  Card,
  type Column,
  formatCount,
  formatCredits,
  formatNumber,
  Notice,
  Stat,
  StatGroup,
  Table,
  Tabs,
} from "@/components/ui";
import {
  type AccountResult,
  type BacktestReport,
  listAccountResults,
  summariseAccounts,
} from "@/lib/admin/backtest/read-backtest";
import { noTotals, type Totals } from "@/lib/admin/backtest/tally";
import { loadCatalog } from "@/lib/catalog/format/parse-catalog";
import type { Runtime } from "@/lib/runtime";
import { AccountLink, AllClear, Note, planName } from "../cells";
import { PAGE_SIZE, UrlFilters } from "../url-filters";
import { GapsCard } from "./gaps-card";

interface Props {
  runtime: Runtime;
  backtest: BacktestReport;
  query: Query;
}

export async function BacktestResults({ runtime, backtest, query }: Props): Promise<ReactNode> {
  const [draft, live] = [loadCatalog(backtest.source), await runtime.catalogs.at(backtest.liveVersion)];
  const filters = new UrlFilters("/admin/catalog/backtest", query);
  const pools = [...draft.pools.values()].filter(({ id }) => backtest.operations.some((row) => row.pool === id));
  const chosen = filters.choice("pool", draft.pools.keys());
  const pool = pools.find(({ id }) => id === chosen) ?? pools[0] ?? draft.defaultPool;
  const passing = filters.choice("show", ["passing"]) !== undefined;
  const offset = Number(filters.numberCursor() ?? 0);
  const operations = backtest.operations.filter((row) => row.pool === pool.id);
  const totals = noTotals();
  for (const row of operations)
    for (const name of ["calls", "recorded", "live", "repriced"] as const) totals[name] += row[name];
  const summary = await summariseAccounts(runtime.prisma, backtest.id, pool.id);
  const search = { backtestId: backtest.id, pool: pool.id, passing, offset, limit: PAGE_SIZE + 1 };
  const [accounts, pagination] = filters.page(
    await listAccountResults(runtime.prisma, search),
    () => offset + PAGE_SIZE,
  );
  const drifted = operations.some((row) => row.live !== row.recorded);
  const credits = (units: bigint): string => formatCredits(units, pool.decimals);
  const amounts = totalsColumns(pool.decimals, drifted);
  const nameOf = (id: string): string =>
    (draft.operations.get(id) ?? live.operations.get(id))?.name ?? (id || "Plain amounts");
  const views = { "": "All", passing: `Would pass their limit (${formatNumber(summary.passing)})` };
  const show = filters.tabs("show", Object.entries(views), passing ? "passing" : "");
  const poolNames = pools.map(({ id, name }) => [id, name] as const);
  return (
    <>
      {filters.notice()}
      {pools.length > 1 && <Tabs label="Pool" variant="segmented" tabs={filters.tabs("pool", poolNames, pool.id)} />}
      <StatGroup>
        <Stat
          label="Charged"
          value={credits(totals.recorded)}
          hint={`${pool.name}, ${formatCount(totals.calls, "call")}`}
        />
        {drifted && <Stat label="At live prices" value={credits(totals.live)} />}
        <Stat
          label="Under the draft"
          value={credits(totals.repriced)}
          hint={<Change totals={totals} decimals={pool.decimals} />}
        />
        <Stat
          label="Accounts affected"
          value={formatNumber(summary.changed)}
          hint={`of ${formatNumber(summary.accounts)} with calls`}
        />
        <Stat label="Would pass their limit" value={formatNumber(summary.passing)} />
        {summary.overage + summary.liveOverage > 0n && (
          <Stat
            label="Overage, once moved"
            value={credits(summary.overage)}
            hint={`${credits(summary.liveOverage)} as things stand`}
          />
        )}
      </StatGroup>
      {drifted && (
        <Notice>
          Prices changed during these days, so each change is measured from what the calls would cost at the live
          prices.
        </Notice>
      )}
      <Card flush title="By operation">
        <Table
          label="Credits by operation"
          rows={operations}
          empty={<AllClear>No calls were made in these days.</AllClear>}
          columns={[
            { header: "Operation", cell: ({ operation }) => <span className="font-medium">{nameOf(operation)}</span> },
            ...amounts,
          ]}
        />
      </Card>
      <Card
        flush
        title="By account"
        description="A limit counts whole cycles, also the part before these days."
        actions={<Tabs label="Accounts to show" variant="segmented" tabs={show} />}
      >
        <Table<AccountResult>
          label="Credits by account"
          rows={accounts}
          empty={
            <AllClear>{passing ? "The draft takes no account past its limit." : "No account made a call."}</AllClear>
          }
          columns={[
            {
              header: "Account",
              cell: ({ accountId, name, plan, passes, excess }) => (
                <>
                  <AccountLink id={accountId} name={name} />{" "}
                  {passes && (
                    <Badge tone={passes === "at_once" ? "danger" : "warn"}>
                      {credits(excess)} over its limit{passes === "if_moved" && " if moved"}
                    </Badge>
                  )}
                  <Note>{planName(draft, plan)}</Note>
                </>
              ),
            },
            ...amounts,
          ]}
        />
        {pagination}
      </Card>
      <GapsCard gaps={backtest.gaps} nameOf={nameOf} />
    </>
  );
}

/** The draft against the live prices, such as "+120 (+4.5%)". */
function Change({ totals: { live, repriced }, decimals }: { totals: Totals; decimals: number }): ReactNode {
  if (live === repriced) return <span className="text-muted">No change</span>;
  const [sign, size] = repriced > live ? ["+", repriced - live] : ["−", live - repriced];
  const tenths = live > 0n ? (size * 2000n + live) / (2n * live) : null;
  return (
    <span className={clsx("font-medium", sign === "+" ? "text-warn" : "text-info")}>
      {sign + formatCredits(size, decimals)}
      {tenths !== null && <span className="ml-1.5 font-normal text-xs">({sign + formatCredits(tenths, 1)}%)</span>}
    </span>
  );
}

/** `drifted` adds the live prices, where those are not what the calls were charged at. */
function totalsColumns(decimals: number, drifted: boolean): Column<Totals>[] {
  const amount = (header: string, prices: "recorded" | "live" | "repriced"): Column<Totals> => {
    return { header, align: "right", cell: (row) => formatCredits(row[prices], decimals) };
  };
  return [
    { header: "Calls", align: "right", cell: ({ calls }) => formatNumber(calls) },
    amount("Charged", "recorded"),
    ...(drifted ? [amount("At live prices", "live")] : []),
    amount("Under the draft", "repriced"),
    { header: "Change", align: "right", cell: (totals) => <Change {...{ totals, decimals }} /> },
  ];
}
