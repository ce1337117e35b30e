import type { ReactNode } from "react";
import { ActionButton, Badge, ButtonLink, Card, formatRelative, Notice, Table } from "@/components/ui";
import { accountNames } from "@/lib/admin/accounts/search-accounts";
import { listTroubledJobs } from "@/lib/admin/health/troubled-jobs";
import type { UserContext } from "@/lib/auth";
import type { Actions } from "@/lib/auth/form-state";
import { listProblemEvents } from "@/lib/billing";
import { listed } from "@/lib/catalog/words";
import { findCatalogFileGap } from "@/lib/installation/catalog-file";
import { findOldTransaction } from "@/lib/kit/database/old-transaction";
import { canDeliverMail } from "@/lib/kit/mail";
import { listDeliveries } from "@/lib/webhooks";
import { AccountLink, AllClear, moreThanShown, Note, When } from "../cells";
import { Permitted } from "../permitted";
import { DeliveryTable } from "../webhooks/delivery-table";

const ROWS = 20;
const DELIVERIES = 5;

export async function JobsCard({ runtime, retryJobs }: UserContext & Actions<"retryJobs">): Promise<ReactNode> {
  const { jobs, total } = await listTroubledJobs(runtime, ROWS);
  const names = await accountNames(runtime.prisma, jobs);
  const now = runtime.clock.now();
  const retryAll = total > 1 && (
    <Permitted to="manage_system">
      <ActionButton size="sm" action={retryJobs}>
        Retry all
      </ActionButton>
    </Permitted>
  );
  return (
    <Card
      flush
      id="jobs"
      title="Failed jobs"
      description="Mail, payments and other work in the background. A job is safe to run again."
      actions={retryAll}
      footer={moreThanShown(ROWS, total)}
    >
      <Table
        label="Jobs that failed"
        rows={jobs}
        empty={<AllClear>No job is failing.</AllClear>}
        columns={[
          {
            header: "Job",
            cell: ({ kind, lastError }) => (
              <>
                <span className="font-medium font-mono text-xs">{kind}</span>
                <Note>{lastError}</Note>
              </>
            ),
          },
          {
            header: "Account",
            cell: ({ accountId }) => accountId && <AccountLink id={accountId} name={names.get(accountId)} />,
          },
          { header: "Attempts", align: "right", cell: ({ attempts }) => attempts },
          {
            header: "Next attempt",
            className: "whitespace-nowrap",
            cell: ({ failedAt, runAt }) =>
              failedAt ? (
                <Badge tone="danger">Gave up</Badge>
              ) : runAt.getTime() > now ? (
                formatRelative(runAt, now)
              ) : (
                "Now"
              ),
          },
        ]}
        actions={({ id }) => (
          <Permitted to="manage_system">
            <ActionButton size="sm" action={retryJobs} hidden={{ id: `${id}` }} aria-label={`Retry job ${id}`}>
              Retry
            </ActionButton>
          </Permitted>
        )}
      />
    </Card>
  );
}

export async function StripeEventsCard({
  runtime,
  user,
  retryEvent,
}: UserContext & Actions<"retryEvent">): Promise<ReactNode> {
  const { events, total } = await listProblemEvents(runtime, ROWS);
  return (
    <Card
      flush
      title="Stripe events"
      description="Those that failed, and those about a customer that Farebox does not know."
      footer={moreThanShown(ROWS, total)}
    >
      <Table
        label="Stripe events that need a look"
        rows={events}
        empty={<AllClear>{runtime.settings.stripe ? "Every event was dealt with." : "Payments are off."}</AllClear>}
        columns={[
          {
            header: "Event",
            cell: ({ type, id, error }) => (
              <>
                <span className="font-medium font-mono text-xs">{type}</span>
                <Note>{id}</Note>
                <Note>{error}</Note>
              </>
            ),
          },
          { header: "Customer", className: "font-mono text-xs", cell: ({ customerId }) => customerId },
          {
            header: "Status",
            cell: ({ status }) =>
              status === "failed" ? <Badge tone="danger">Failed</Badge> : <Badge tone="warn">Unknown customer</Badge>,
          },
          { header: "Received", cell: ({ receivedAt }) => <When at={receivedAt} timeZone={user.timeZone} /> },
        ]}
        actions={({ id }) => (
          <Permitted to="manage_system">
            <ActionButton size="sm" action={retryEvent} hidden={{ id }} aria-label={`Retry event ${id}`}>
              Retry
            </ActionButton>
          </Permitted>
        )}
      />
    </Card>
  );
}

export async function FailedDeliveriesCard({
  runtime,
  user,
  resend,
}: UserContext & Actions<"resend">): Promise<ReactNode> {
  const deliveries = await listDeliveries(runtime, { status: "failed", limit: DELIVERIES });
  const all = (
    <ButtonLink size="sm" href="/admin/webhooks">
      All deliveries
    </ButtonLink>
  );
  return (
    <Card flush title="Webhook deliveries" description="The latest that ran out of attempts." actions={all}>
      <DeliveryTable
        deliveries={deliveries}
        now={runtime.clock.now()}
        timeZone={user.timeZone}
        empty={<AllClear>No delivery has failed.</AllClear>}
        resend={resend}
      />
    </Card>
  );
}

export async function DatabaseNotice({ runtime }: UserContext): Promise<ReactNode> {
  const message = runtime.db.writes.problem ?? (await findOldTransaction(runtime.db.pool))?.message;
  return message && <Notice tone="warn">{message}</Notice>;
}

/** Settings that do not have the effect that their author would expect. */
export async function SettingsNotices({ runtime }: UserContext): Promise<ReactNode> {
  const gap = await findCatalogFileGap(runtime, runtime.prisma);
  const { gateway, otherUpstreams } = runtime.settings;
  const unreachable = [...runtime.catalogs.current.operations.values()].filter(
    ({ upstream }) => gateway && upstream && !otherUpstreams.has(upstream),
  );
  return (
    <>
      {gap && <Notice tone="warn">{gap.message}</Notice>}
      {[...new Set(unreachable.map(({ upstream }) => upstream))].map((setting) => (
        <Notice key={setting} tone="warn">
          Calls to{" "}
          {listed(
            unreachable.flatMap(({ name, upstream }) => (upstream === setting ? name : [])),
            "and",
          )}{" "}
          get 502, as {setting} is not set. Set it to the address of that API, and restart.
        </Notice>
      ))}
      {!canDeliverMail(runtime.settings) && (
        <Notice tone="warn">
          Mail is not set up, so nobody gets a sign-in link, an invitation or an alert. Set SMTP_URL and restart. Mail
          that is waiting is listed under Failed jobs.
        </Notice>
      )}
    </>
  );
}
