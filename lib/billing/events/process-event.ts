import { messageOf } from "@/lib/kit/errors";
import type { StripeEvent } from "@/lib/kit/generated/client";
import type { Runtime } from "@/lib/runtime";
import { converge, throwTemporaryFailure } from "../apply/converge";
import { withLease } from "../lease";
import { hasCode, stripeApi } from "../stripe/client";
import { idOf } from "../stripe/values";

const UNFINISHED = { in: ["pending", "failed"] };

/** Compares an event's account with Stripe as it is now, since the event's own content may be out of date. */
export async function processEvent(runtime: Runtime, eventId: string): Promise<void> {
  const { stripeEvent } = runtime.prisma;
  const where = { id: eventId, status: UNFINISHED };
  const event = await stripeEvent.findFirst({ where });
  if (!event) return;
  let { accountId } = event;
  try {
    const found = await accountOf(runtime, event);
    if (found && !(await isAlreadyRecorded(runtime, event))) await catchUp(runtime, found, event);
    // An event that names an account but matches none may be a payment for nothing, so an admin must see it.
    const error =
      !found && accountId ? `${accountId} is not this customer's account here. Refund at Stripe what was paid.` : null;
    accountId = found ?? accountId;
    await stripeEvent.updateMany({
      where,
      data: { status: found ? "done" : error ? "failed" : "unknown", accountId, error },
    });
  } catch (error) {
    const cause = error instanceof Error && error.cause ? ` (${messageOf(error.cause)})` : "";
    const data = { status: "failed", accountId, error: (messageOf(error) + cause).slice(0, 500) };
    await stripeEvent.updateMany({ where, data });
    throw error;
  }
}

async function accountOf(runtime: Runtime, event: StripeEvent): Promise<string | null> {
  const { prisma } = runtime;
  let { customerId, paymentIntentId, objectId } = event;
  // The payment comes first, since its customer may have been deleted at Stripe and forgotten here.
  const where = paymentIntentId ? { paymentIntentId } : objectId ? { invoiceId: objectId } : null;
  const payment = where && (await prisma.payment.findUnique({ where }));
  if (payment) return payment.accountId;
  if (!customerId && paymentIntentId) {
    try {
      customerId = idOf((await stripeApi(runtime).paymentIntents.retrieve(paymentIntentId)).customer);
    } catch (error) {
      if (!hasCode(error, "resource_missing")) throw error;
    }
  }
  if (!customerId) return null;
  const known = await prisma.billingAccount.findUnique({ where: { customerId } });
  return known?.accountId ?? regainCustomer(runtime, event.accountId, customerId);
}

/** A restored backup may be older than an account's customer at Stripe, whose objects still name the account. */
async function regainCustomer(runtime: Runtime, accountId: string | null, customerId: string): Promise<string | null> {
  const { prisma } = runtime;
  if (!accountId || !(await prisma.account.count({ where: { id: accountId } }))) return null;
  // Late events may come for a customer who was deleted. The account is checked, but does not get that customer back.
  if ((await stripeApi(runtime).customers.retrieve(customerId)).deleted) return accountId;
  return withLease(runtime, accountId, async (lease) => {
    const stored = await prisma.billingAccount.findUniqueOrThrow({ where: { accountId } });
    if (stored.customerId === null) await lease.updateCustomer({ customerId, invoicesReadTo: null });
    return stored.customerId === null || stored.customerId === customerId ? accountId : null;
  });
}

/** Most events about a top-up repeat what paying for it has already shown, so they need no read from Stripe. */
async function isAlreadyRecorded({ prisma }: Runtime, { type, objectId }: StripeEvent): Promise<boolean> {
  if (!type.startsWith("invoice.") || !objectId) return false;
  const status = type === "invoice.paid" ? ["paid"] : ["paid", "failed", "abandoned"];
  return (
    (await prisma.payment.count({ where: { invoiceId: objectId, kind: "auto_top_up", status: { in: status } } })) > 0
  );
}

async function catchUp(runtime: Runtime, accountId: string, event: StripeEvent): Promise<void> {
  const { prisma } = runtime;
  await withLease(runtime, accountId, async (lease) => {
    // One reading of Stripe answers every event that was stored before it began.
    const { customerId } = await prisma.billingAccount.findUniqueOrThrow({ where: { accountId } });
    const waiting = await prisma.stripeEvent.findMany({
      where: { status: UNFINISHED, OR: [{ id: event.id }, ...(customerId ? [{ customerId }] : [])] },
    });
    if (!waiting.some(({ id }) => id === event.id)) return;
    await converge(lease);
    // The payment that a refund is for may have been unknown until just now.
    if (await markReturned(runtime, accountId, waiting)) await converge(lease);
    throwTemporaryFailure(lease);
    const answered = { id: { in: waiting.map(({ id }) => id) } };
    await prisma.stripeEvent.updateMany({ where: answered, data: { status: "done", accountId, error: null } });
  });
}

/** Marks the payments that the events' refunds, disputes and credit notes are for, and gives whether there were any. */
async function markReturned({ prisma }: Runtime, accountId: string, events: StripeEvent[]): Promise<boolean> {
  const returns = events.filter(({ type }) => /^(refund|charge\.dispute|credit_note)\./.test(type));
  if (returns.length === 0) return false;
  const OR = [
    { paymentIntentId: { in: returns.flatMap(({ paymentIntentId }) => paymentIntentId ?? []) } },
    { invoiceId: { in: returns.flatMap(({ objectId }) => objectId ?? []) } },
  ];
  return (await prisma.payment.updateMany({ where: { accountId, OR }, data: { recheck: true } })).count > 0;
}
