import clsx from "clsx";
import { ReceiptText } from "lucide-react";
import { notFound } from "next/navigation";
import { type ReactNode, Suspense } from "react";
import { ButtonLink, Card, EmptyState, LoadingState, Notice, Tabs } from "@/components/ui";
import { findAlerts, listAlerts, listOpenAlerts } from "@/lib/alerts";
import type { FormAction } from "@/lib/auth";
import { isId } from "@/lib/kit/ids";
import { listRequests } from "@/lib/usage/list-requests";
import { readOutlook } from "@/lib/usage/read-outlook";
import { FilterProblems } from "../filter-controls";
import { Filters, shownBalances } from "../read-filters";
import { RequestTable } from "../requests/request-table";
import { orNotFound, type ViewProps, withParams } from "../viewer";
import { AlertList, OpenAlerts } from "./alerts";
import { AutoRefresh } from "./auto-refresh";
import { FirstCall } from "./first-call";
import { OverviewCharts } from "./overview-charts";
import { PoolCard } from "./pool-card";
import { sampleCall } from "./sample-call";

const RECENT = 5;

export interface OverviewActions {
  dismissAlert: FormAction<undefined>;
  createKey: FormAction<{ key: string }>;
}

/** Answers "how much is left, and will it last?". Without `actions` it is read-only. */
export async function OverviewView({
  viewer,
  query,
  actions,
}: ViewProps & { actions?: OverviewActions }): Promise<ReactNode> {
  const { runtime, base } = viewer;
  const filters = await orNotFound(() => Filters.read(viewer, query));
  const { view } = filters;
  const pool = filters.pool();
  const cursor = filters.cursor("alerts", (text) => isId("alr", text));
  if (cursor && (await findAlerts(runtime.prisma, view.id, [cursor])).length === 0) notFound();
  const [outlooks, open, alerts, requests] = await Promise.all([
    Promise.all(shownBalances(view).map((balance) => readOutlook(runtime, view, balance))),
    listOpenAlerts(runtime, view),
    listAlerts(runtime, view.id, { limit: RECENT, cursor }),
    listRequests(runtime, view.id, { limit: RECENT }),
  ]);
  const charted = outlooks.find(({ balance }) => balance.pool.id === pool?.id) ?? outlooks[0];
  const latest = requests.items[0];
  const sample = actions && !view.standing.suspended && sampleCall(runtime.settings, view);
  return (
    <>
      <AutoRefresh />
      <FilterProblems filters={filters} />
      <StandingNotice filters={filters} />
      <OpenAlerts filters={filters} alerts={open} dismiss={actions?.dismissAlert} />
      {sample && (
        <FirstCall
          {...sample}
          createKey={actions.createKey}
          hasKey={filters.labels.keys.size > 0}
          receiptHref={latest ? `${base}/requests/${latest.id}` : null}
        />
      )}
      <div className={clsx("grid gap-5", outlooks.length > 1 && "lg:grid-cols-2")}>
        {outlooks.map((outlook) => (
          <PoolCard key={outlook.balance.pool.id} filters={filters} outlook={outlook} />
        ))}
      </div>
      {outlooks.length > 1 && (
        <Tabs
          label="Pool of the charts"
          variant="segmented"
          tabs={outlooks.map(({ balance }) => ({
            href: withParams(base, { pool: balance.pool.id }),
            label: balance.pool.name,
            current: balance === charted?.balance,
          }))}
        />
      )}
      <Suspense fallback={<LoadingState part />}>
        {charted && <OverviewCharts filters={filters} outlook={charted} />}
      </Suspense>
      <div className="grid gap-5 lg:grid-cols-[2fr_1fr]">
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
        <AlertList filters={filters} page={alerts} isFirstPage={!cursor} />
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
