import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { AccountLink, AllClear } from "@/components/admin/cells";
import { DeliveryStatus, isBeingSent, ResendButton } from "@/components/admin/webhooks/delivery-table";
import { AutoRefresh } from "@/components/portal/usage/overview/auto-refresh";
import { Card, Code, CodeBlock, Details, formatDateTime, formatNumber, Page, Table } from "@/components/ui";
import { findAccount } from "@/lib/accounts";
import { requireStaff } from "@/lib/auth";
import { findDelivery } from "@/lib/webhooks";
import { resendAction } from "../actions";

export const metadata = { title: "Webhook delivery" };

export default async function DeliveryPage({ params }: { params: Promise<{ id: string }> }): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("manage_system");
  const delivery = (await findDelivery(runtime, (await params).id)) ?? notFound();
  const { type, eventId, endpoint, nextAttemptAt, attempts, body } = delivery;
  const account = await findAccount(runtime.prisma, delivery.accountId ?? "");
  const time = (at: Date | number): string => formatDateTime(at, user.timeZone, { seconds: true });
  return (
    <Page
      title={type}
      back={{ href: "/admin/webhooks", label: "Webhooks" }}
      actions={<ResendButton {...delivery} resend={resendAction} />}
    >
      {isBeingSent(delivery, runtime.clock.now()) && <AutoRefresh everyMs={1500} />}
      <div className="grid items-start gap-5 lg:grid-cols-2">
        <Card title="Delivery">
          <Details
            items={[
              { label: "Status", value: <DeliveryStatus {...delivery} /> },
              { label: "To", value: <span className="wrap-anywhere">{endpoint.url}</span> },
              { label: "Event id", value: <Code>{eventId}</Code> },
              account && { label: "Account", value: <AccountLink {...account} /> },
              nextAttemptAt && { label: "Next attempt", value: time(nextAttemptAt) },
            ]}
          />
        </Card>
        <Card title="Body">
          <CodeBlock code={JSON.stringify(JSON.parse(body), null, 2)} label="the body" />
        </Card>
      </div>
      <Card flush title="Attempts">
        <Table
          label="Attempts, the latest first"
          rows={attempts}
          empty={<AllClear>None yet.</AllClear>}
          columns={[
            { header: "When", className: "whitespace-nowrap", cell: ({ at }) => time(at) },
            { header: "Result", cell: ({ status, problem }) => problem ?? `Answered ${status}.` },
            { header: "Took", align: "right", cell: ({ durationMs }) => `${formatNumber(durationMs)} ms` },
          ]}
        />
      </Card>
    </Page>
  );
}
