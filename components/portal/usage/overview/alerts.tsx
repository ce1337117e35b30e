import clsx from "clsx";
import { BellOff, X } from "lucide-react";
import type { ReactNode } from "react";
import {
  ActionButton,
  ButtonLink,
  Card,
  EmptyState,
  formatCount,
  formatDateTime,
  formatRelative,
  Notice,
  Pagination,
} from "@/components/ui";
import { type Alert, type AlertWords, describeAlert, mayDismiss } from "@/lib/alerts";
import type { FormAction } from "@/lib/auth";
import { autoTopUpState, haltTitle } from "@/lib/billing/spending";
import type { ListPage } from "@/lib/usage/entry-cursor";
import type { Filters } from "../read-filters";
import { withParams } from "../viewer";
import { stepsOf } from "./alert-steps";

const DOTS: Record<AlertWords["tone"], string> = { ok: "bg-ok", warn: "bg-warn-fill", danger: "bg-danger" };

function wordsOf(alert: Alert, { view, viewer }: Filters): AlertWords {
  return describeAlert(alert, view, viewer.timeZone);
}

interface OpenAlertProps {
  filters: Filters;
  dismiss?: FormAction<undefined>;
}

/**
 * Cells of the overview's grid. On a phone the alerts come after the chart, and one line at the top leads to them.
 * A pause of auto top-up shows for as long as it lasts, even once its alert has been dismissed.
 */
export function OpenAlerts({ alerts, ...props }: OpenAlertProps & { alerts: readonly Alert[] }): ReactNode {
  const { view, viewer } = props.filters;
  const state = autoTopUpState(view);
  const shown = alerts.filter(({ kind }) => kind !== "auto_top_up_paused");
  const paused = state.status === "paused" ? [{ title: haltTitle(state.status), tone: "warn" as const }] : [];
  const headlines = [...paused, ...shown.map((alert) => wordsOf(alert, props.filters))];
  const first = headlines.find(({ tone }) => tone === "danger") ?? headlines[0];
  if (!first) return null;
  const resume = viewer.role === "owner" && (
    <ButtonLink size="sm" href={`${viewer.base}/billing#auto-top-up`}>
      Resume auto top-up
    </ButtonLink>
  );
  return (
    <>
      <a href="#open-alerts" className="-my-1 flex min-w-0 items-center gap-2 py-1 font-medium text-[13px] sm:hidden">
        <span className={clsx("size-2 shrink-0 rounded-full", DOTS[first.tone])} />
        <span className="truncate">{first.title}</span>
        <span className="ml-auto shrink-0 text-muted underline">See {formatCount(headlines.length, "alert")}</span>
      </a>
      <div id="open-alerts" className="col-span-full scroll-mt-16 space-y-3 max-sm:order-1 sm:space-y-5">
        {state.status === "paused" && (
          <Notice tone="warn" title={haltTitle(state.status)} action={resume}>
            {state.why} {state.cure}
          </Notice>
        )}
        {shown.map((alert) => (
          <OpenAlert key={alert.id} alert={alert} {...props} />
        ))}
      </div>
    </>
  );
}

function OpenAlert({ filters, alert, dismiss }: OpenAlertProps & { alert: Alert }): ReactNode {
  const { title, message, tone } = wordsOf(alert, filters);
  const { role } = filters.viewer;
  // Below 100%, the message only points to the forecast, which is on this page.
  const pointsHere = alert.kind === "threshold" && alert.percent < 100;
  const action = (
    <div className="flex flex-wrap items-center gap-1.5">
      {stepsOf(alert, filters).map(({ label, href }) => (
        <ButtonLink key={label} size="sm" href={href}>
          {label}
        </ButtonLink>
      ))}
      {dismiss && mayDismiss(alert, role) && (
        <ActionButton
          action={dismiss}
          hidden={{ id: alert.id }}
          variant="ghost"
          size="sm"
          className="px-1.5!"
          aria-label={`Dismiss: ${title}`}
        >
          <X aria-hidden />
        </ActionButton>
      )}
    </div>
  );
  return (
    <Notice tone={tone} title={title} action={action}>
      {!pointsHere && `${message} `}
      <span className="whitespace-nowrap text-muted">Raised {formatRelative(alert.createdAt, filters.view.now)}.</span>
    </Notice>
  );
}

interface AlertListProps {
  filters: Filters;
  page: ListPage<Alert>;
  isFirstPage: boolean;
}

/** The alerts of this cycle, or of the last 30 days on a rolling plan, dismissed or not. */
export function AlertList({ filters, page, isFirstPage }: AlertListProps): ReactNode {
  const { viewer, view, params } = filters;
  const alerts = page.items.filter(({ createdAt }) => createdAt >= view.window.from);
  const next = alerts.length === page.items.length ? page.nextCursor : null;
  return (
    <Card flush id="alerts" title="Alerts">
      {alerts.length === 0 ? (
        <EmptyState icon={BellOff} title="No alerts">
          Owners get a mail at 80% and 100% of an allowance, when calls are refused, and when spending rises suddenly.
        </EmptyState>
      ) : (
        <ul aria-label="Alerts" className="divide-y text-[13px]">
          {alerts.map((alert) => {
            const { title, tone } = wordsOf(alert, filters);
            return (
              <li key={alert.id} className="flex gap-2.5 px-4 py-2.5 sm:px-5">
                <span className={clsx("mt-1.5 size-2 shrink-0 rounded-full", DOTS[tone])} />
                <div className="min-w-0">
                  <p className="font-medium">{title}</p>
                  <p className="text-muted text-xs">{formatDateTime(alert.createdAt, viewer.timeZone)}</p>
                </div>
              </li>
            );
          })}
        </ul>
      )}
      <Pagination
        label="Pages of alerts"
        firstHref={isFirstPage ? null : `${withParams(viewer.base, params)}#alerts`}
        nextHref={next && `${withParams(viewer.base, { ...params, alerts: next })}#alerts`}
      />
    </Card>
  );
}
