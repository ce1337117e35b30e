import type { AccountView, Balance } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import type { Period } from "@/lib/usage/periods";
import { spanBefore, spanOfRange } from "@/lib/usage/ranges";
import { type Outlook, readOutlook } from "@/lib/usage/read-outlook";
import { type Report, readReport } from "@/lib/usage/read-report";
import { comparePlans, type PlanComparison } from "./compare-plans";
import { readBilling } from "./read-billing";
import { type CycleCost, readCycleCost } from "./read-cycle-cost";
import { type Forecast, forecastSpending } from "./spending";

interface PoolOverview {
  outlook: Outlook;
  /** None where the pool has no limit. */
  forecast: Forecast | undefined;
}

/** Every figure of the portal's overview. */
export interface Overview {
  pools: PoolOverview[];
  /** The charted pool, with its present cycle by day. */
  chart: PoolOverview & { report: Report };
  money: { cost: CycleCost; comparison: PlanComparison; taxAdded: boolean } | null;
}

interface OverviewQuery {
  balances: readonly Balance[];
  /** One of `balances`. */
  charted: Balance;
  timeZone: string;
  withMoney: boolean;
}

export async function readOverview(
  runtime: Runtime,
  account: { view: AccountView; periods: readonly [Period, ...Period[]] },
  { balances, charted, timeZone, withMoney }: OverviewQuery,
): Promise<Overview> {
  const { view } = account;
  const cycle = spanOfRange("cycle", account, timeZone);
  const before = spanBefore({ ...cycle, range: "cycle" }, account);
  const [outlooks, report, billing] = await Promise.all([
    Promise.all(balances.map((balance) => readOutlook(runtime, view, balance))),
    readReport(runtime, view, { ...cycle, pool: charted.pool.id, step: "day", timeZone }, before),
    withMoney ? readBilling(runtime, view.id) : null,
  ]);
  const forecasts = forecastSpending(view, outlooks);
  const pools = outlooks.map((outlook) => ({ outlook, forecast: forecasts.get(outlook.balance.pool.id) }));
  const chart = { ...(pools[balances.indexOf(charted)] as PoolOverview), report };
  if (!billing) return { pools, chart, money: null };
  const [cost, comparison] = await Promise.all([
    readCycleCost(runtime, billing, outlooks),
    comparePlans(runtime, billing),
  ]);
  return { pools, chart, money: { cost, comparison, taxAdded: billing.taxAdded } };
}
