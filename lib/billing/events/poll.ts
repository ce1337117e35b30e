import { jobKind } from "@/lib/kit/outbox";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { stripeApi } from "../stripe/client";
import { checkStripeIdentity } from "../stripe/identity";
import { toStripeTime } from "../stripe/values";
import { saveStripeNote } from "../stripe-tags";
import { EVENT_TYPES, storeEvent } from "./inbox";

export const CHECK_BILLING = jobKind<{ accountId: string }>("check_billing");

const CHECKS_AT_ONCE = 100;
const CURSOR = "events_read_until";
/** Each poll overlaps the one before, since Stripe's list can show an event a little after later ones. */
const OVERLAP_SECONDS = (10 * MINUTE_MS) / 1000;
/** Events are kept for longer than the 30 days that Stripe lists them, so that none is stored twice. */
const KEEP_MS = 35 * DAY_MS;

/** Stripe's list takes 20 types at most. Open checkouts, renewals and unpaid invoices are checked without these. */
const UNPOLLED = /^(checkout\.session\.(expired|async_)|invoice\.(sent|deleted))/;
const POLLED_TYPES = EVENT_TYPES.filter((type) => !UNPOLLED.test(type));

export async function queueDueChecks(runtime: Runtime): Promise<void> {
  if (!runtime.settings.stripe) return;
  const now = runtime.clock.now();
  await runtime.prisma.$transaction(async (tx) => {
    const due = await tx.$queryRaw<{ accountId: string }[]>`
      UPDATE billing_accounts SET check_at = ${new Date(now + HOUR_MS)}
      WHERE account_id IN (
        SELECT account_id FROM billing_accounts WHERE check_at <= ${new Date(now)}
        ORDER BY check_at LIMIT ${CHECKS_AT_ONCE} FOR UPDATE SKIP LOCKED)
      RETURNING account_id AS "accountId"`;
    for (const payload of due) await runtime.outbox.enqueue(tx, CHECK_BILLING, payload);
  });
}

/** Reads Stripe's own list of events, which has those that the webhook never got. */
export async function fetchMissedEvents(runtime: Runtime): Promise<void> {
  const { prisma } = runtime;
  if (!runtime.settings.stripe) return;
  await checkStripeIdentity(runtime);
  const cursor = await prisma.stripeNote.findUnique({ where: { name: CURSOR } });
  const first = cursor ? null : (await prisma.billingAccount.aggregate({ _min: { createdAt: true } }))._min.createdAt;
  const from = cursor ? Number(cursor.value) : first && toStripeTime(first);
  if (from === null) return;
  let until = from;
  const created = { gte: Math.max(from - OVERLAP_SECONDS, 0) };
  for await (const event of stripeApi(runtime).events.list({ types: POLLED_TYPES, created, limit: 100 })) {
    if (!(await prisma.stripeEvent.count({ where: { id: event.id } }))) await storeEvent(runtime, event);
    until = Math.max(until, event.created);
  }
  await saveStripeNote(runtime, CURSOR, String(Math.min(until, toStripeTime(runtime.clock.date()))));
}

export async function pruneBilling({ prisma, clock }: Runtime): Promise<void> {
  const old = { lt: new Date(clock.now() - KEEP_MS) };
  await prisma.stripeEvent.deleteMany({ where: { status: { in: ["done", "ignored", "unknown"] }, receivedAt: old } });
  await prisma.checkout.deleteMany({ where: { open: false, createdAt: old } });
}
