import Stripe from "stripe";
import { z } from "zod";
import type { Tx } from "@/lib/kit/database";
import { invalidRequest, notFound } from "@/lib/kit/errors";
import type { StripeEvent } from "@/lib/kit/generated/client";
import { jobKind } from "@/lib/kit/outbox";
import type { Runtime } from "@/lib/runtime";
import { stripeSettings } from "../stripe/client";
import { installationId, TAG } from "../stripe-tags";

/** The events to enable on the webhook. An event only says which account to compare with Stripe. */
export const EVENT_TYPES = [
  "checkout.session.completed",
  "checkout.session.expired",
  "checkout.session.async_payment_succeeded",
  "checkout.session.async_payment_failed",
  "customer.updated",
  "customer.deleted",
  "customer.subscription.created",
  "customer.subscription.updated",
  "customer.subscription.deleted",
  "invoice.sent",
  "invoice.paid",
  "invoice.payment_failed",
  "invoice.payment_action_required",
  "invoice.voided",
  "invoice.deleted",
  "invoice.marked_uncollectible",
  "payment_method.detached",
  "credit_note.created",
  "credit_note.voided",
  "refund.created",
  "refund.updated",
  "refund.failed",
  "charge.dispute.created",
  "charge.dispute.updated",
  "charge.dispute.closed",
] as const satisfies readonly Stripe.Event.Type[];

export const STRIPE_EVENT = jobKind<{ eventId: string }>("stripe_event");

const id = z.string().regex(/^[\w.-]{1,255}$/);
const optionalId = id.nullish().catch(null);

// Only these few fields are read, so an endpoint on another API version works too.
const envelope = z.object({
  id,
  type: id,
  data: z.object({
    object: z.object({
      id: optionalId,
      object: optionalId,
      customer: optionalId,
      payment_intent: optionalId,
      invoice: optionalId,
      metadata: z
        .object({ [TAG.installation]: optionalId, [TAG.account]: optionalId })
        .nullish()
        .catch(null),
    }),
    previous_attributes: z.object({ customer: optionalId }).nullish(),
  }),
});

/** Checks a delivery's signature and age, and stores its event. The work is left to a job. */
export async function receiveStripeEvent(runtime: Runtime, body: Uint8Array, signature = ""): Promise<void> {
  const { webhookSecret } = stripeSettings(runtime);
  let event: unknown;
  try {
    event = Stripe.webhooks.constructEvent(body, signature, webhookSecret);
  } catch {
    const message = "The signature is wrong or over five minutes old, or this is not a snapshot event.";
    throw invalidRequest("Stripe-Signature", `${message} Check STRIPE_WEBHOOK_SECRET.`);
  }
  await storeEvent(runtime, event);
}

/** Stores an event and queues its job, once, since Stripe and the poll may both deliver the same event. */
export async function storeEvent(runtime: Runtime, event: unknown): Promise<void> {
  const parsed = envelope.safeParse(event);
  if (!parsed.success) throw invalidRequest("body", "This is not a Stripe event.");
  const { id, type, data } = parsed.data;
  const madeBy = data.object.metadata?.[TAG.installation];
  const ours = madeBy === (await installationId(runtime));
  const customerId =
    data.object.object === "customer" ? data.object.id : (data.object.customer ?? data.previous_attributes?.customer);
  // Another installation's object matters only where its customer has been adopted here.
  const foreign =
    madeBy && !ours && !(customerId && (await runtime.prisma.billingAccount.count({ where: { customerId } })));
  const wanted = !foreign && EVENT_TYPES.some((each) => each === type);
  const row = {
    id,
    type,
    // A credit note is stored under its invoice's id, since its payment is found by that id.
    objectId: data.object.object === "credit_note" ? data.object.invoice : data.object.id,
    accountId: ours ? data.object.metadata?.[TAG.account] : null,
    customerId,
    paymentIntentId: data.object.payment_intent,
    status: wanted ? "pending" : "ignored",
    receivedAt: runtime.clock.date(),
  };
  await runtime.prisma.$transaction(async (tx) => {
    const { count } = await tx.stripeEvent.createMany({ data: row, skipDuplicates: true });
    if (count > 0 && wanted) await runtime.outbox.enqueue(tx, STRIPE_EVENT, { eventId: id });
  });
}

/** Failed events come first, so that events for unknown customers cannot push a failure off the list. */
export async function listProblemEvents(
  { prisma }: Runtime,
  limit = 50,
): Promise<{ events: StripeEvent[]; total: number }> {
  const where = { status: { in: ["unknown", "failed"] } };
  const orderBy = [{ status: "asc" }, { receivedAt: "desc" }, { id: "asc" }] as const;
  const events = await prisma.stripeEvent.findMany({ where, orderBy: [...orderBy], take: Math.min(limit, 100) });
  return { events, total: await prisma.stripeEvent.count({ where }) };
}

export async function retryStripeEvent(runtime: Runtime, tx: Tx, eventId: string): Promise<void> {
  const { count } = await tx.stripeEvent.updateMany({
    where: { id: eventId },
    data: { status: "pending", error: null },
  });
  if (count === 0) throw notFound("Stripe event");
  await runtime.outbox.enqueue(tx, STRIPE_EVENT, { eventId });
}
