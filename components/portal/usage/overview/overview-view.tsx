import clsx from "clsx";
import { ReceiptText } from "lucide-react";
import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { ButtonLink, Card, EmptyState, Notice } from "@/components/ui";
import { findAlerts, listAlerts, listOpenAlerts } from "@/lib/alerts";
import type { FormAction } from "@/lib/auth";
import { readOverview } from "@/lib/billing";
import { hasAllowance } from "@/lib/catalog/terms/per-pool";
import { isId } from "@/lib/kit/ids";
import { listRequests } from "@/lib/usage/list-requests";
import { FilterProblems } from "../filter-controls";
import { LimitsCard } from "../limits-card";
import { PriceNotices } from "../price-notices";
import { Filters, shownBalances } from "../read-filters";
import { RequestTable } from "../requests/request-table";
import { orNotFound, seesMoney, type ViewProps } from "../viewer";
import { AlertList, OpenAlerts } from "./alerts";
import { AutoRefresh } from "./auto-refresh";
import { CostCard } from "./cost-card";
import { FirstCall } from "./first-call";
import { AheadCard, DailyCard } from "./overview-charts";
import { PlansCard } from "./plans-card";
import { PoolCard } from "./pool-card";
import { sampleCall } from "./sample-call";
import { TrialNotice } from "./trial-notice";

const RECENT = 5;
const COLUMN = "flex min-w-0 flex-col gap-3 empty:hidden sm:gap-5";

export interface OverviewActions {
  dismissAlert: FormAction<undefined>;
  createKey: FormAction<{ key: string }>;
}

/** The account's cost, credits and usage at a glance. Without `actions` it is read-only. */
export async function OverviewView({
  viewer,
  query,
  actions,
}: ViewProps & { actions?: OverviewActions }): Promise<ReactNode> {
  const { runtime, base, timeZone } = viewer;
  const filters = await orNotFound(() => Filters.read(viewer, query));
  const { view } = filters;
  const pool = filters.pool();
  const cursor = filters.cursor("alerts", (text) => isId("alr", text));
  if (cursor && (await findAlerts(runtime.prisma, view.id, [cursor])).length === 0) notFound();
  const charted = shownBalances(view).find((balance) => balance.pool.id === pool?.id) ?? shownBalances(view)[0];
  const [overview, open, alerts, requests] = await Promise.all([
    readOverview(runtime, filters, { balances: shownBalances(view), charted, timeZone, withMoney: seesMoney(viewer) }),
    listOpenAlerts(runtime, view),
    listAlerts(runtime, view.id, { limit: RECENT, cursor }),
    listRequests(runtime, view.id, { limit: RECENT }),
  ]);
  const { pools, chart, money } = overview;
  const hasAlerts = cursor || alerts.items.some(({ createdAt }) => createdAt >= view.window.from);
  const cards = pools.length + (money ? 1 : 0);
  const latest = requests.items[0];
  const sample = actions && !view.standing.suspended && sampleCall(runtime.settings, view);
  return (
    <>
      <AutoRefresh />
      <FilterProblems filters={filters} />
      <StandingNotice filters={filters} />
      {sample && (
        <FirstCall
          {...sample}
          createKey={actions.createKey}
          hasKey={filters.labels.keys.size > 0}
          receiptHref={latest ? `${base}/requests/${latest.id}` : null}
        />
      )}
      <div className={clsx("grid gap-3 sm:gap-5", cards > 1 && "md:grid-cols-2", cards % 3 === 0 && "xl:grid-cols-3")}>
        <OpenAlerts filters={filters} alerts={open} dismiss={actions?.dismissAlert} />
        {/* News of what is to come can wait until after a phone's first screen. */}
        <div className="col-span-full space-y-3 empty:hidden max-sm:order-1 sm:space-y-5">
          {!open.some(({ kind }) => kind === "trial_ending") && <TrialNotice filters={filters} />}
          <PriceNotices {...{ runtime, view, timeZone }} isOwner={seesMoney(viewer)} />
        </div>
        {money && <CostCard filters={filters} {...money} />}
        {pools.map((each, place) => (
          // On a phone, the chart comes before every pool but the first.
          <PoolCard
            key={each.outlook.balance.pool.id}
            filters={filters}
            {...each}
            className={clsx(
              place > 0 && "max-md:order-last",
              cards % 2 === 1 &&
                place === pools.length - 1 &&
                (cards % 3 === 0 ? "max-xl:col-span-full" : "col-span-full"),
            )}
          />
        ))}
        <DailyCard filters={filters} {...chart} className="col-span-full" />
      </div>
      <div className="flex gap-3 max-lg:flex-col sm:gap-5 lg:items-start">
        <div className={clsx(COLUMN, "lg:flex-[2]")}>
          <AheadCard filters={filters} {...chart} />
          <Card
            flush
            title="Latest requests"
            actions={
              <ButtonLink size="sm" href={`${base}/requests`} className="-my-0.5">
                See all
              </ButtonLink>
            }
          >
            <RequestTable
              brief
              filters={filters}
              requests={requests.items}
              empty={
                <EmptyState icon={ReceiptText} title="No requests yet">
                  Every call shows here with its receipt.
                </EmptyState>
              }
            />
          </Card>
        </div>
        <div className={clsx(COLUMN, "lg:w-[calc((100%-2.5rem)/3)] lg:min-w-72")}>
          {money && <PlansCard filters={filters} comparison={money.comparison} />}
          {view.standing.closedAt === null && <LimitsCard view={view} timeZone={timeZone} />}
          {hasAlerts && <AlertList filters={filters} page={alerts} isFirstPage={!cursor} />}
        </div>
      </div>
    </>
  );
}

function StandingNotice({ filters: { view, viewer } }: { filters: Filters }): ReactNode {
  const { suspended, closedAt, terms, controls } = view.standing;
  if (closedAt !== null) return <Notice title="This account is closed">Its history is kept.</Notice>;
  if (suspended) {
    return (
      <Notice tone="danger" title="This account is suspended">
        Its calls are refused. Ask {viewer.runtime.settings.brand.name} to lift the suspension.
      </Notice>
    );
  }
  const withheld =
    controls.noFreeAllowance &&
    terms.id === view.catalog.signupPlan &&
    hasAllowance(view.standing.timeline.present.plan.base) &&
    !view.standing.timeline.present.overrides.allowance;
  if (terms.apiAccess && !withheld) return null;
  const plans = viewer.role && (
    <ButtonLink size="sm" href={viewer.role === "owner" ? `${viewer.base}/billing` : "/pricing"}>
      See the plans
    </ButtonLink>
  );
  if (terms.apiAccess) {
    return (
      <Notice title="This account has no free allowance" action={plans}>
        Each address gets one, and the address that made this account has had it. Every other plan gives its allowance
        in full.
      </Notice>
    );
  }
  return (
    <Notice title={`The ${terms.name} plan has no API access`} action={plans}>
      Calls with a key are refused until the account is on a plan that includes it.
    </Notice>
  );
}
