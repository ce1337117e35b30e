import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { adminActor } from "@/lib/audit";
import { refundPayment } from "@/lib/billing";
import { announceExpiredKeys } from "@/lib/keys";
import { addEndpoint, WEBHOOK_EVENTS } from "@/lib/webhooks";
import { Farebox } from "@/sdk/src/index";
import { eventually } from "../support/eventually";
import { Shop } from "../support/shop";
import { SERVICE_KEY } from "../support/site";
import { webhookReceiver } from "../support/webhook-receiver";

const shop = new Shop();
const return_url = "https://app.example.com/billing?tab=plan";
let client: Farebox;
let receiver: Awaited<ReturnType<typeof webhookReceiver>>;

beforeAll(async () => {
  client = new Farebox({ url: shop.farebox.url, serviceKey: SERVICE_KEY });
  receiver = await webhookReceiver();
  await receiver.start();
  const endpoint = { url: receiver.url, events: Object.keys(WEBHOOK_EVENTS), enabled: true };
  await addEndpoint(shop.runtime, adminActor({ email: "admin@example.com" }), endpoint);
  return () => receiver.stop();
});

const refusal = (promise) =>
  promise.then(
    () => "accepted",
    ({ status, details }) => `${status} ${details.parameter ?? ""}`.trim(),
  );
const sessionAt = (url) => shop.stripe.records.sessions[url.split("/").at(-1)];

/** Gives the events of an account whose type starts with `prefix`, and that have come since the last call. */
function newsOf(accountId: string, prefix: string) {
  const seen = new Set<object>();
  return async () => {
    await shop.settle();
    const where = { kind: { in: ["seller_event", "deliver_webhook"] } };
    await eventually(async () => (await shop.runtime.prisma.job.count({ where })) === 0);
    const fresh = receiver.received
      .filter((each) => !seen.has(each) && seen.add(each))
      .map(({ body }) => JSON.parse(body));
    return fresh
      .filter(({ type, data }) => type.startsWith(prefix) && data.account.id === accountId)
      .map(({ type, timestamp, data }) => ({ type, timestamp, ...data }))
      .sort((a, b) => a.type.localeCompare(b.type));
  };
}

test("a checkout sells a first plan and whole blocks of credits, and leads back to the seller's page", async () => {
  const buyer = await shop.buyer();
  const checkOut = (fields, options?) => client.createCheckout(buyer.id, { return_url, ...fields }, options);
  const fromPortal = await buyer.checkoutFor("standard", "year");
  const { url } = await checkOut({ plan: "standard", interval: "year" });
  expect(url).not.toBe(fromPortal);
  expect(await checkOut({ plan: "standard", interval: "year" })).toEqual({ url });
  expect(sessionAt(url)).toMatchObject({ successUrl: return_url, cancelUrl: return_url });
  const wrong = [{}, { plan: "pro", credits: 100 }, { plan: "enterprise" }, { plan: "free" }, { credits: 100 }];
  for (const [at, fields] of wrong.entries())
    expect(await refusal(checkOut(fields))).toBe(["400 plan", "400 plan", "400 plan", "409 plan", "400 pool"][at]);

  shop.stripe.events.delivery = "held";
  shop.stripe.pay(url);
  expect(await client.getBilling(buyer.id, { refresh: "true" })).toMatchObject({
    subscription: { plan: "standard", interval: "year", price: "1000.00", next_bill: { at: "2028-03-01T10:00:00Z" } },
    card: { last4: "4242" },
    top_ups: [
      { credits: 100, price: "10.00" },
      { credits: 333, price: "33.30" },
      { credits: 500, price: "50.00" },
    ],
    auto_top_up: null,
  });
  // Neither of these may reach the saved card or the subscription.
  for (const plan of ["pro", "free"]) expect(await refusal(checkOut({ plan, interval: "year" }))).toBe("409 plan");
  for (const credits of [0, 150, 0.5, 1e12]) expect(await refusal(checkOut({ credits }))).toBe("400 credits");

  const once = { idempotencyKey: "order-1" };
  const credits = await checkOut({ credits: 666 }, once);
  shop.stripe.pay(credits.url);
  expect(await checkOut({ credits: 666 }, once)).toEqual(credits);
  await client.getBilling(buyer.id, { refresh: "true" });
  expect([await buyer.left(), await buyer.charged()]).toEqual([1666, [100_000, 6660]]);
  const first = await client.listPayments(buyer.id, { limit: 1 });
  expect(first.data).toMatchObject([{ kind: "top_up", status: "paid", amount: "66.60", refunded: "0.00" }]);
  expect((await client.listPayments(buyer.id, { cursor: first.next_cursor })).data).toMatchObject([
    { paid: "1000.00" },
  ]);
  await buyer.autoTopUp(100, 5000n, "20");
  expect((await client.getBilling(buyer.id)).auto_top_up).toMatchObject({
    ...{ status: "on", cap: "50.00", spent: "0.00" },
    pools: [{ pool: "api", block: 100, threshold: 20 }],
  });
});

test("a subscription changes as its quote says, and the seller hears of each change once", async () => {
  const buyer = await shop.subscriber("standard");
  const news = newsOf(buyer.id, "subscription.");
  const change = (body) => client.updateSubscription(buyer.id, body);
  expect(await news()).toMatchObject([{ status: "active", plan: "standard", price: "100.00", pending_change: null }]);

  const quote = await client.previewSubscription(buyer.id, { plan: "pro" });
  expect(quote).toMatchObject({ kind: "upgrade", due_now: "200.00", price: "300.00", blocked: null });
  expect((await client.getBilling(buyer.id)).offers).toContainEqual(quote);
  expect(await refusal(change({ plan: "pro", when: "next_period", quote: quote.quote }))).toBe("409 quote");
  expect([await buyer.charged(), await news()]).toEqual([[10_000], []]);
  expect(await change({ plan: "pro", quote: quote.quote })).toMatchObject({
    outcome: "changed",
    subscription: { plan: "pro" },
  });
  expect([await buyer.charged(), await news()]).toMatchObject([[10_000, 20_000], [{ plan: "pro", price: "300.00" }]]);

  const at = "2027-04-01T10:00:00Z";
  expect(await change({ plan: "starter" })).toMatchObject({ outcome: "scheduled", starts_at: at });
  // There is no cancellation to undo, and the downgrade is not one.
  expect((await change({ cancel: false })).subscription?.pending_change).toMatchObject({ plan: "starter" });
  expect(await news()).toMatchObject([{ plan: "pro", pending_change: { kind: "downgrade", plan: "starter", at } }]);
  for (const body of [{}, { cancel: true, plan: "pro" }, { cancel: true, when: "now" }])
    expect(await refusal(change(body))).toMatch(/^400/);

  const cancelling = await client.previewSubscription(buyer.id, { cancel: true });
  await change({ cancel: true, quote: cancelling.quote });
  expect((await change({ cancel: true })).subscription).toMatchObject({ cancelled: true, ends_at: at });
  expect(await news()).toMatchObject([{ pending_change: { kind: "cancellation" }, ends_at: at }]);
  expect((await change({ cancel: false })).subscription).toMatchObject({ cancelled: false, pending_change: null });
  expect(await news()).toMatchObject([{ pending_change: null }]);
  await change({ cancel: true });
  await news();
  await shop.goTo(at);
  expect(await news()).toMatchObject([{ status: "ended", plan: "free", price: null }]);

  const where = { accountId: buyer.id, action: { startsWith: "payment." } };
  const records = await shop.runtime.prisma.auditRecord.findMany({ where, orderBy: { id: "asc" } });
  expect(records.map(({ summary }) => summary)).toEqual([
    "Chose the plan pro by the month, with $200.00 due now",
    "Chose the plan starter by the month, from 2027-04-01",
    "Cancelled the subscription, from 2027-04-01",
    "Chose to stay on the plan pro",
    "Cancelled the subscription, from 2027-04-01",
  ]);
});

test("the seller hears once of each payment, failure and refund, however often Stripe tells", async () => {
  const buyer = await shop.subscriber("standard");
  const news = newsOf(buyer.id, "payment.");
  expect(await news()).toMatchObject([{ type: "payment.succeeded", kind: "subscription", amount: "100.00" }]);
  const { id: paymentId } = await buyer.buy(500);
  await refundPayment(shop.runtime, { accountId: buyer.id, paymentId, cents: 2000n, requestId: "part" });
  expect(await news()).toMatchObject([
    { type: "payment.refunded", payment_id: paymentId, amount: "20.00", currency: "usd" },
    { type: "payment.succeeded", payment_id: paymentId, amount: "50.00" },
  ]);

  await buyer.cardWill("declines");
  expect(await refusal(client.updateSubscription(buyer.id, { plan: "pro" }))).toBe("402");
  expect(await news()).toMatchObject([{ type: "payment.failed", kind: "upgrade", status: "failed" }]);
  await shop.goTo("2027-04-01T10:00:00Z", "2027-04-01T12:00:00Z", "2027-04-05T12:00:00Z");
  const [failed, ...more] = await news();
  expect([failed, more]).toMatchObject([{ type: "payment.failed", status: "open", amount: "100.00" }, []]);
  expect((await client.getBilling(buyer.id)).unpaid).toMatchObject([{ id: failed.payment_id }]);
  shop.stripe.pay(failed.invoice_url);
  expect(await news()).toMatchObject([{ type: "payment.succeeded", payment_id: failed.payment_id }]);
});

test("an adopted subscription's earlier payment is listed and is no news, but its renewal is", async () => {
  shop.stripe.seedPrice({ id: "price_old_standard", amount: 8000 });
  const since = new Date("2027-02-15T08:00:00Z");
  const { subscription } = shop.stripe.seedSubscriber({ price: "price_old_standard", since });
  const { id } = await shop.buyer("standard", { stripe_subscription: subscription });
  const news = newsOf(id, "payment.");
  expect([await news(), (await client.listPayments(id)).data]).toMatchObject([[], [{ paid: "80.00" }]]);
  await shop.goTo("2027-03-15T08:00:00Z", "2027-03-15T10:00:00Z");
  expect(await news()).toMatchObject([{ type: "payment.succeeded", amount: "80.00" }]);
});

test("the seller hears once of a key's end, whether it is rolled, revoked or expires", async () => {
  const { id, keyId } = await shop.buyer();
  const news = newsOf(id, "key.");
  await news();
  const second = await client.rollKey(keyId);
  expect(await news()).toMatchObject([
    { type: "key.created", key_id: second.id },
    { type: "key.ended", key_id: keyId, reason: "revoked", replaced_by: second.id },
  ]);
  const third = await client.rollKey(second.id, { overlap_seconds: 3600 });
  expect(await news()).toMatchObject([{ type: "key.created", key_id: third.id }]);
  await shop.goTo("2027-03-01T12:00:00Z");
  await Promise.all([announceExpiredKeys(shop.runtime), announceExpiredKeys(shop.runtime)]);
  expect(await news()).toMatchObject([{ key_id: second.id, reason: "expired", timestamp: "2027-03-01T11:00:00Z" }]);
  for (const each of [second.id, third.id, third.id]) await client.revokeKey(each);
  expect(await news()).toMatchObject([{ type: "key.ended", key_id: third.id, reason: "revoked" }]);
  expect(JSON.stringify(receiver.received)).not.toContain(third.key);
});

test.each([
  ["sdk/src/webhooks.ts", (type) => `"${type}":`],
  ["docs/webhooks.md", (type) => `\`${type}\``],
])("%s has every type of event", (file, written) => {
  const text = readFileSync(file, "utf8");
  expect(Object.keys(WEBHOOK_EVENTS).filter((type) => !text.includes(written(type)))).toEqual([]);
});

test("webhooks follow a sent invoice, once for each step", async () => {
  const { id } = await shop.buyer();
  const news = newsOf(id, "invoice.");
  const order = {
    credits: 100,
    amount: "40.00",
    days_until_due: 1,
    purchase_order: "PO-3",
    grant_on: "payment" as const,
  };
  const invoice = await client.createInvoice(id, order);
  const terms = { payment_id: invoice.id, amount: "40.00", purchase_order: "PO-3", due_at: "2027-03-02T10:00:00Z" };
  expect(await news()).toMatchObject([{ type: "invoice.issued", ...terms }]);
  await shop.goTo("2027-03-02T10:00:00Z", "2027-03-20T10:00:00Z");
  await client.settleInvoice(invoice.id, { as: "void" });
  expect(await news()).toMatchObject([{ type: "invoice.overdue" }, { type: "invoice.voided", invoice_url: null }]);
});
