import { type Actor, recordAudit } from "@/lib/audit";
import { FareboxError, notFound } from "@/lib/kit/errors";
import type { WebhookDelivery } from "@/lib/kit/generated/client";
import { isId } from "@/lib/kit/ids";
import type { Kit } from "@/lib/kit/kit";
import { DAY_MS } from "@/lib/kit/time";
import { type Attempt, DELIVER_WEBHOOK, type DeliveryStatus } from "./types";

export const KEPT_DAYS = 30;
const ROWS_AT_ONCE = 5000;
const WITH_URL = { endpoint: { select: { url: true, enabled: true } } };

export interface Delivery extends Omit<WebhookDelivery, "status" | "attempts"> {
  status: DeliveryStatus;
  /** Newest first. */
  attempts: Attempt[];
  endpoint: { url: string; enabled: boolean };
}

/** Newest first. `before` is a position. */
export async function listDeliveries(
  { prisma }: Kit,
  { status, before, limit }: { status?: DeliveryStatus; before?: bigint; limit: number },
): Promise<Delivery[]> {
  const where = { status, position: { lt: before } };
  const rows = await prisma.webhookDelivery.findMany({
    where,
    include: WITH_URL,
    orderBy: { position: "desc" },
    take: limit,
  });
  return rows as Delivery[];
}

export async function findDelivery({ prisma }: Kit, id: string): Promise<Delivery | null> {
  if (!isId("whd", id)) return null;
  return (await prisma.webhookDelivery.findUnique({ where: { id }, include: WITH_URL })) as Delivery | null;
}

/** Sends it now under the same id, and starts its retries afresh. */
export async function resendDelivery(kit: Kit, actor: Actor, id: string): Promise<void> {
  const delivery = await findDelivery(kit, id);
  if (!delivery) throw notFound("delivery");
  if (!delivery.endpoint.enabled) throw new FareboxError("conflict", "Its endpoint is off. Switch that on first.");
  await kit.prisma.$transaction(async (tx) => {
    await tx.webhookEndpoint.updateMany({ where: { id: delivery.endpointId }, data: { pausedUntil: null } });
    const { turn, type, eventId } = await tx.webhookDelivery.update({
      where: { id },
      data: { status: "pending", turn: { increment: 1 }, failures: 0, nextAttemptAt: null },
    });
    await kit.outbox.enqueue(tx, DELIVER_WEBHOOK, { id, turn, lane: delivery.endpointId });
    const summary = `Resent the ${type} event ${eventId}`;
    await recordAudit(tx, actor, kit.clock.now(), { action: "webhook.resent", summary, data: { id } });
  });
}

export async function pruneDeliveries({ prisma, clock }: Kit, signal?: AbortSignal): Promise<void> {
  const old = new Date(clock.now() - KEPT_DAYS * DAY_MS);
  for (let deleted = ROWS_AT_ONCE; deleted === ROWS_AT_ONCE; signal?.throwIfAborted()) {
    deleted = await prisma.$executeRaw`DELETE FROM webhook_deliveries WHERE id = ANY (ARRAY(
      SELECT id FROM webhook_deliveries WHERE created_at < ${old} AND status <> 'pending' LIMIT ${ROWS_AT_ONCE}))`;
  }
}
