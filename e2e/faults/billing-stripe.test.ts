// What sellers, banks and Stripe itself do to Farebox's objects.

import { describe, expect, onTestFinished, test } from "vitest";
import {
  cancelSubscription,
  changePlan,
  listMissingPermissions,
  listPayments,
  listProblemEvents,
  probePermissions,
  refreshBilling,
  refundPayment,
  resumeOverage,
  verifyMoney,
} from "@/lib/billing";
import { BILLING_JOBS } from "@/lib/jobs";
import { MEMBER } from "../support/actors";
import { expected } from "../support/http";
import { type Buyer, Shop, START } from "../support/shop";
import { SHOP_CATALOG } from "../support/shop-catalog";
import { startFarebox } from "../support/start-farebox";

const CATALOG = SHOP_CATALOG.replace("  enterprise:", '  pro.v2: { name: Pro 2, price: "400" }\n  enterprise:');
const shop = new Shop({ catalog: CATALOG });

const [APRIL, MAY] = ["2027-04-01T11:00:00Z", "2027-05-01T11:00:00Z"];
const last = (table: object) => String(Object.keys(table).at(-1));
const lastInvoice = () => last(shop.stripe.records.invoices);
const lastIntent = () => last(shop.stripe.records.intents);
const kept = async (buyer: Buyer) => shop.stripe.netAmount(await buyer.stripeId());
const latest = async ({ id: accountId }: Buyer) => (await listPayments(shop.runtime, { accountId })).payments[0];
const moneyOf = async ({ id: accountId }: Buyer) =>
  (await shop.runtime.prisma.moneyEntry.findMany({ where: { accountId }, orderBy: { id: "asc" } })).map(
    ({ kind, cents }) => `${kind} ${cents}`,
  );

async function payByDebit(buyer: Buyer) {
  shop.stripe.replaceCard(await buyer.stripeId(), "bank_debit");
  await shop.settle();
}

describe("invoices", () => {
  test("a draft that the seller deletes counts as void, and holds nothing up", async () => {
    const buyer = await shop.subscriber("metered");
    await buyer.use(1350);
    shop.intercept((call) => (call.endsWith("finalize") ? "refused" : undefined));
    await shop.goTo(APRIL);
    const draft = Object.values(shop.stripe.records.invoices).findLast(({ status }) => status === "draft");
    shop.stripe.deleteInvoice(String(draft?.id));
    shop.intercept(null);
    await shop.goTo(MAY);
    await cancelSubscription(shop.runtime, MEMBER, buyer.id);
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["metered", [2000, 2000, 2000]]);
    await buyer.use(101);
  });

  test("a refusal that Stripe has saved under its key does not outlast its cause", async () => {
    const buyer = await shop.subscriber("metered", "year");
    await buyer.use(1350);
    shop.intercept((call) => (call === "POST /v1/invoices" ? "refused" : undefined));
    await shop.goTo(APRIL);
    expect((await buyer.billing()).problem?.message).toContain("Stripe refused");
    shop.intercept(null);
    await shop.goTo("2027-04-01T11:02:00Z");
    expect([await buyer.charged(), (await buyer.billing()).problem]).toEqual([[20_000, 1000], null]);
  });

  test("a renewal whose own line comes after twelve pending items still pays for the plan", async () => {
    const buyer = await shop.subscriber("standard");
    for (let item = 0; item < 12; item++) shop.stripe.addPendingItem(await buyer.stripeId(), { amount: 100 });
    await shop.goTo(APRIL, "2027-04-20T00:00:00Z");
    expect([await buyer.plan(), await kept(buyer)]).toEqual(["standard", 21_200]);
  });

  test("a written-off renewal is unpaid, even where Stripe calls the subscription active", async () => {
    shop.stripe.settings.writeOffActivates = true;
    onTestFinished(() => {
      shop.stripe.settings.writeOffActivates = false;
    });
    const buyer = await shop.subscriber("standard", "month", "declines_later");
    await shop.goTo(APRIL);
    shop.stripe.writeOffInvoice(lastInvoice());
    await shop.settle();
    expect((await buyer.billing()).unpaid).toMatchObject([{ failure: "Your card was declined." }]);
    await shop.goTo("2027-04-15T10:00:00Z");
    expect([await buyer.plan(), (await buyer.subscriptions())[0]?.status]).toEqual(["free", "canceled"]);
    expect(await moneyOf(buyer)).toEqual(["payment 10000", "invoice 10000", "write_off 10000"]);
  });

  test("a cancellation or a price that the seller sets at Stripe is followed", async () => {
    const [leaving, repriced] = [await shop.subscriber("standard"), await shop.subscriber("pro")];
    shop.stripe.cancelAtPeriodEnd(String((await leaving.subscriptions())[0]?.id));
    shop.stripe.seedPrice({ id: "price_old_standard", amount: 8000 });
    shop.stripe.changePrice(String((await repriced.subscriptions())[0]?.id), "price_old_standard");
    await shop.settle();
    await shop.goTo(APRIL);
    expect([await leaving.plan(), await leaving.charged()]).toEqual(["free", [10_000]]);
    expect([await repriced.plan(), await repriced.charged()]).toEqual(["standard", [30_000, 8000]]);
  });

  test("a plan whose id has a dot can be sold", async () => {
    expect(await (await shop.subscriber("pro.v2")).plan()).toBe("pro.v2");
  });
});

describe("a bank debit", () => {
  test("for an upgrade that clears after the renewal is refunded", async () => {
    const buyer = await shop.subscriber("standard", "year");
    await payByDebit(buyer);
    await shop.goTo("2028-02-28T00:00:00Z");
    expect(await buyer.choose("pro", { interval: "year" })).toEqual({ outcome: "pending" });
    await shop.goTo("2028-03-01T11:00:00Z", "2028-03-06T00:00:00Z");
    expect([await buyer.plan(), await kept(buyer)]).toEqual(["standard", 200_000]);
  });

  test("for a yearly upgrade that clears in the next month costs the months that it gets", async () => {
    const buyer = await shop.subscriber("standard", "year");
    await payByDebit(buyer);
    await shop.goTo("2027-08-30T00:00:00Z");
    await buyer.choose("pro", { interval: "year" });
    await shop.goTo("2027-09-04T00:00:00Z");
    expect([await buyer.plan(), await buyer.charged(), await kept(buyer)]).toEqual([
      "pro",
      [100_000, 116_667],
      200_000,
    ]);
  });

  test("keeps no call waiting, lets the customer cancel, and is asked about less and less often", async () => {
    const buyer = await shop.subscriber("standard");
    await payByDebit(buyer);
    await buyer.autoTopUp(100, 5000n);
    await buyer.use(1000);
    expect((await buyer.charge(1)).json.reason).toBe("top_up_pending");
    expect((await buyer.billing()).account.standing.controls.topUps).toMatchObject([{ pending: true, slow: true }]);
    await cancelSubscription(shop.runtime, MEMBER, buyer.id);
    await shop.goTo("2027-03-03T10:00:00Z");
    const { checkAt } = await shop.runtime.prisma.billingAccount.findUniqueOrThrow({ where: { accountId: buyer.id } });
    expect(checkAt).toEqual(new Date("2027-03-03T22:00:00Z"));
    shop.stripe.settleDebit(lastIntent(), "succeeded");
    await shop.settle();
    expect(await buyer.left()).toBe(100);
  });
});

describe("money that goes back", () => {
  test("an inquiry freezes nothing and allows a refund; a lost dispute over $5 of $50 takes 50 of 500", async () => {
    const buyer = await shop.subscriber("standard");
    const asked = await buyer.buy(500);
    shop.stripe.openDispute(lastIntent(), { inquiry: true });
    await shop.settle();
    expect(await buyer.left()).toBe(1500);
    await refundPayment(shop.runtime, { accountId: buyer.id, paymentId: asked.id, requestId: "form" });
    await buyer.buy(500);
    const dispute = shop.stripe.openDispute(lastIntent(), { amount: 500 });
    await shop.settle();
    shop.stripe.closeDispute(dispute, "lost");
    await shop.settle();
    expect(await buyer.left()).toBe(1450);
    expect((await moneyOf(buyer)).slice(-3)).toEqual(["dispute 500", "dispute -500", "chargeback 500"]);
    await expect(shop.runtime.prisma.moneyEntry.deleteMany()).rejects.toThrow("append-only");
  });

  test("a credit note takes credits back in proportion, and its refund is not counted twice", async () => {
    const buyer = await shop.subscriber("standard");
    await buyer.buy(500);
    shop.stripe.creditNote(lastInvoice(), { amount: 1000 });
    shop.stripe.creditNote(lastInvoice(), { amount: 500, refund: true });
    await shop.settle();
    expect(await buyer.left()).toBe(1350);
  });

  test("a charged-back overage invoice stops overage, until an admin overlooks it", async () => {
    const buyer = await shop.subscriber("metered", "year");
    await buyer.use(1350);
    await shop.goTo(APRIL);
    shop.stripe.closeDispute(shop.stripe.openDispute(lastIntent()), "lost");
    await shop.settle();
    expect((await buyer.charge(101)).status).toBe(402);
    await shop.runtime.ledger.transact(buyer.id, (account) =>
      resumeOverage(account, { kind: "admin", name: "admin@example.com" }),
    );
    await refreshBilling(shop.runtime, buyer.id);
    await buyer.use(101);
  });

  test("overage that an admin let go on during a dispute goes on when the dispute is lost", async () => {
    const buyer = await shop.subscriber("metered", "year");
    await buyer.use(1350);
    await shop.goTo(APRIL);
    const dispute = shop.stripe.openDispute(lastIntent());
    await shop.settle();
    expect((await buyer.charge(101)).status).toBe(402);
    await shop.runtime.ledger.transact(buyer.id, (account) => resumeOverage(account, { kind: "admin", name: "admin" }));
    shop.stripe.closeDispute(dispute, "lost");
    await shop.settle();
    await buyer.use(101);
  });

  test("an upgrade that was paid from the customer's balance is recorded, and goes back to that balance", async () => {
    const buyer = await shop.subscriber("standard");
    const customer = await buyer.stripeId();
    shop.stripe.setBalance(customer, -15_000);
    await shop.settle();
    expect((await buyer.offer("pro")).quote.chargedNowCents).toBe(5000n);
    await buyer.choose("pro");
    const payment = await latest(buyer);
    expect(payment).toMatchObject({ paidCents: 5000n, fromBalanceCents: 15_000n, refundableCents: 20_000n });
    await refundPayment(shop.runtime, { accountId: buyer.id, paymentId: String(payment?.id), requestId: "form" });
    expect([await buyer.plan(), await kept(buyer)]).toEqual(["standard", 10_000]);
    expect(shop.stripe.records.customers[customer]?.balance).toBe(-15_000);
  });

  test("reversing a charge whose overage was invoiced refunds its money, once", async () => {
    const buyer = await shop.subscriber("metered", "year");
    await buyer.use(950);
    const charge = await buyer.use(400);
    await shop.goTo(APRIL);
    for (const _ of [1, 2]) expected(200, await shop.farebox.seller("POST", `/charges/${charge.id}/reverse`));
    await shop.settle();
    expect([await buyer.charged(), await kept(buyer)]).toEqual([[20_000, 1000], 20_680]);
  });

  test("a key that cannot read disputes shows on Health, and a refund still takes its credits back", async () => {
    const buyer = await shop.subscriber("standard");
    await buyer.buy(500);
    shop.stripe.denyPermission("disputes", "read");
    await probePermissions(shop.runtime);
    expect(await listMissingPermissions(shop.runtime)).toEqual([expect.stringContaining("dispute")]);
    shop.stripe.refund(lastIntent(), 1000);
    await shop.settle();
    expect(await buyer.left()).toBe(1400);
    shop.stripe.allowPermission("disputes");
    await probePermissions(shop.runtime);
    expect(await listMissingPermissions(shop.runtime)).toEqual([]);
  });
});

test("an idle installation with a subscriber reads under 2,000 times a month", async () => {
  const buyer = await shop.subscriber("standard");
  const readsOf = async (work: () => Promise<unknown>) => {
    const before = shop.stripe.reads();
    await work();
    return shop.stripe.reads() - before;
  };
  shop.stripe.records.events = {};
  let month = 0;
  for (const { everySeconds, run } of BILLING_JOBS.tasks.filter(({ name }) => name !== "check_billing")) {
    month += ((await readsOf(() => run(shop.runtime, new AbortController().signal))) * 31 * 86_400) / everySeconds;
  }
  const perCheck = await readsOf(() => refreshBilling(shop.runtime, buyer.id));
  const { checkAt } = await shop.runtime.prisma.billingAccount.findUniqueOrThrow({ where: { accountId: buyer.id } });
  month += (perCheck * 31 * 86_400_000) / (Number(checkAt) - Date.parse(START));
  expect(month).toBeGreaterThan(700);
  expect(month).toBeLessThan(2000);
});

test("another installation on the same Stripe account keeps to its own products and subscriptions", async () => {
  const buyer = await shop.subscriber("standard");
  const catalog = CATALOG.replace("name: Standard", "name: Staging").replace('price: "100"', 'price: "900"');
  const staging = await startFarebox({ catalog, env: shop.stripe.env });
  onTestFinished(staging.stop);
  await staging.setClock(START);
  const twin = await staging.customer("free", { stripe_customer: await buyer.stripeId() });
  await changePlan(staging.runtime, MEMBER, { accountId: twin.id, plan: "standard" });
  expect((await twin.usage()).plan).toBe("free");
  await staging.seller("POST", `/accounts/${twin.id}/close`);
  await staging.worker.drain();
  await shop.settle();
  expect(await buyer.subscriptions()).toMatchObject([{ status: "active" }]);
  const names = Object.values(shop.stripe.records.products).map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(["Standard", "Staging"]));
});

test("a failed event is listed before any number of events for strangers", async () => {
  const { stripeEvent } = shop.runtime.prisma;
  const row = (id: string, status: string, at: number) => ({
    id,
    type: "invoice.paid",
    status,
    receivedAt: new Date(at),
  });
  const strangers = Array.from({ length: 60 }, (_, n) => row(`evt_stranger_${n}`, "unknown", Date.parse(MAY)));
  await stripeEvent.createMany({ data: [row("evt_failed", "failed", Date.parse(START)), ...strangers] });
  expect((await listProblemEvents(shop.runtime)).events[0]?.id).toBe("evt_failed");
  await stripeEvent.deleteMany({ where: { status: { in: ["failed", "unknown"] } } });
});

test("the check of the money finds a payment or a subscription that differs, and says how to mend it", async () => {
  const buyer = await shop.subscriber("standard");
  const { id, grantId } = await buyer.buy(500);
  const { payment, subscription } = shop.runtime.prisma;
  const where = { accountId: buyer.id };
  await payment.update({ where: { id }, data: { grantId: null } });
  await subscription.update({ where, data: { priceCents: 9000n } });
  expect(await verifyMoney(shop.runtime)).toMatchObject([
    { account: buyer.id, message: expect.stringContaining("$100.00 a month here, but Stripe will bill $90.00") },
    {
      message: expect.stringContaining("bought nothing and was not given back"),
      mend: expect.stringContaining("Refund"),
    },
  ]);
  expect((await shop.farebox.seller("GET", "/verify")).json.ok).toBe(false);
  await payment.update({ where: { id }, data: { grantId } });
  await refreshBilling(shop.runtime, buyer.id);
  expect(await verifyMoney(shop.runtime)).toEqual([]);
});
