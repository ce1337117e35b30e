import { describeAlert, findAlerts, keyOfAlert } from "@/lib/alerts";
import type { Tx } from "@/lib/kit/database";
import { newId } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { type Instant, isoTime } from "@/lib/kit/time";
import type { SellerEvent } from "@/lib/ledger/events";
import type { Runtime } from "@/lib/runtime";
import { DELIVER_WEBHOOK } from "./types";

export interface Message {
  id: string;
  type: string;
  at: Instant;
  accountId: string | null;
  data: Record<string, unknown>;
}

/** Makes one delivery for each endpoint that wants the event. Run again, it makes none. */
export async function queueDeliveries(runtime: Runtime, event: SellerEvent): Promise<void> {
  const { prisma } = runtime;
  const endpoints = await prisma.webhookEndpoint.findMany({ where: { enabled: true } });
  const wanting = endpoints.filter(({ events }) => events.includes(event.type));
  if (wanting.length === 0) return;
  const { id, name, externalId } = await prisma.account.findUniqueOrThrow({ where: { id: event.accountId } });
  const data = { account: { id, external_id: externalId, name }, ...event.data, ...(await alertOf(runtime, event)) };
  await prisma.$transaction(async (tx) => {
    for (const endpoint of wanting) await queueDelivery(runtime, tx, endpoint.id, { ...event, data });
  });
}

/** The body is fixed here, so that every attempt sends the same bytes. */
export async function queueDelivery(kit: Kit, tx: Tx, endpointId: string, message: Message): Promise<void> {
  const { id: eventId, type, at, accountId, data } = message;
  const id = newId("whd");
  const body = JSON.stringify({ id: eventId, type, timestamp: isoTime(at), data });
  const unsent = { status: "pending", turn: 1, failures: 0, attempts: [], createdAt: kit.clock.date() };
  const { count } = await tx.webhookDelivery.createMany({
    data: { id, endpointId, eventId, type, accountId, body, ...unsent },
    skipDuplicates: true,
  });
  if (count > 0) await kit.outbox.enqueue(tx, DELIVER_WEBHOOK, { id, turn: 1, lane: endpointId });
}

async function alertOf({ prisma, ledger }: Runtime, event: SellerEvent): Promise<Record<string, unknown>> {
  if (event.type !== "alert.raised") return {};
  const [alert] = await findAlerts(prisma, event.accountId, [String(event.data.alert_id)]);
  if (!alert) return {};
  const { title, message, halt } = describeAlert(alert, await ledger.read(event.accountId));
  const percent = alert.kind === "threshold" ? alert.percent : null;
  return {
    kind: alert.kind,
    pool: alert.pool ?? null,
    percent,
    ...keyOfAlert(alert),
    title,
    message: halt ? `${message} ${halt}` : message,
  };
}
