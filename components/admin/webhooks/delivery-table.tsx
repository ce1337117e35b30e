import type { ReactNode } from "react";
import { ActionButton, Badge, formatRelative, Table } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import type { Delivery } from "@/lib/webhooks";
import { Muted, Note, TextLink, When } from "../cells";

export function DeliveryStatus({ status, failures }: Delivery): ReactNode {
  if (status === "delivered") return <Badge tone="ok">Delivered</Badge>;
  if (status === "failed") return <Badge tone="danger">Failed</Badge>;
  return failures > 0 ? <Badge tone="warn">Retrying</Badge> : <Badge tone="info">Sending</Badge>;
}

export function isBeingSent({ status, nextAttemptAt }: Delivery, now: number): boolean {
  return status === "pending" && (nextAttemptAt?.getTime() ?? now) <= now;
}

export function ResendButton({ id, eventId, endpoint, resend }: Delivery & Actions<"resend">): ReactNode {
  if (!endpoint.enabled) return <Muted>Endpoint is off</Muted>;
  return (
    <ActionButton size="sm" action={resend} hidden={{ id }} aria-label={`Resend ${eventId}`}>
      Resend
    </ActionButton>
  );
}

interface Props {
  deliveries: readonly Delivery[];
  now: number;
  timeZone: string;
  empty: ReactNode;
}

export function DeliveryTable({ deliveries, now, timeZone, empty, resend }: Props & Actions<"resend">): ReactNode {
  return (
    <Table
      label="Events sent"
      rows={deliveries}
      empty={empty}
      columns={[
        {
          header: "Event",
          cell: ({ id, type, endpoint }) => (
            <>
              <TextLink href={`/admin/webhooks/${id}`}>{type}</TextLink>
              <Note>{endpoint.url}</Note>
            </>
          ),
        },
        {
          header: "Status",
          cell: (delivery) => (
            <>
              <DeliveryStatus {...delivery} />{" "}
              {delivery.nextAttemptAt && !isBeingSent(delivery, now) && formatRelative(delivery.nextAttemptAt, now)}
              <Note>{delivery.attempts[0]?.problem}</Note>
            </>
          ),
        },
        { header: "Attempts", align: "right", cell: ({ attempts }) => attempts.length },
        { header: "Made", align: "right", cell: ({ createdAt }) => <When at={createdAt} timeZone={timeZone} /> },
      ]}
      actions={(delivery) => <ResendButton {...delivery} resend={resend} />}
    />
  );
}
