// Billing that must reckon with what lies at Stripe from before: a seller's gift, lost rows, and years of top-ups.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { refreshBilling } from "@/lib/billing";
import { converge } from "@/lib/billing/apply/converge";
import { withLease } from "@/lib/billing/lease";
import { invoiceOverage } from "@/lib/billing/pay-what-is-due";
import { paymentTags, TAG } from "@/lib/billing/stripe-tags";
import { expected } from "../support/http";
import { createDatabase, querySql } from "../support/postgres";
import { type Buyer, Shop, START } from "../support/shop";

const shop = new Shop();

test("a trial that the seller gives at Stripe lasts as long as the seller said", async () => {
  const buyer = await shop.subscriber("standard");
  await shop.goTo("2027-03-10T10:00:00Z");
  const end = new Date("2027-06-01T10:00:00Z");
  const [subscription] = await buyer.subscriptions();
  const gift = { trial_end: end.getTime() / 1000, proration_behavior: "none" as const };
  await shop.stripe.client().subscriptions.update(String(subscription?.id), gift);
  await shop.settle();
  expect((await buyer.billing()).subscription).toMatchObject({
    paid: { cents: 10_000n, interval: "month", through: end },
    nextBill: { at: end.getTime(), priceCents: 10_000n },
  });
  await shop.goTo("2027-06-01T11:00:00Z");
  expect([await buyer.plan(), await buyer.charged()]).toEqual(["standard", [10_000, 10_000]]);
});

test("a renewal for a quantity of 2, which the seller set at Stripe, is not refunded in part", async () => {
  const buyer = await shop.subscriber("standard");
  await shop.goTo("2027-04-01T10:10:00Z");
  const draft = Object.values(shop.stripe.records.invoices).findLast(({ status }) => status === "draft");
  for (const line of draft?.lines ?? []) line.amount *= 2;
  await shop.goTo("2027-04-01T11:00:00Z");
  expect(shop.stripe.netAmount(await buyer.stripeId())).toBe(30_000);
});

/** As a database that has since been lost would have invoiced it. */
async function invoiceLostOverage(buyer: Buyer, amount: number, afterSeq: bigint, throughSeq: bigint) {
  const [stripe, customer] = [shop.stripe.client(), await buyer.stripeId()];
  const metadata = { [TAG.account]: buyer.id, ...paymentTags("pay_lost", { kind: "overage", afterSeq, throughSeq }) };
  const { id } = await stripe.invoices.create({
    ...{ customer, currency: "usd", auto_advance: false, metadata },
    ...{ collection_method: "charge_automatically", pending_invoice_items_behavior: "exclude" },
  });
  const line = { currency: "usd", amount, description: "Overage", tax_behavior: "exclusive" as const };
  await stripe.invoiceItems.create({ customer, invoice: id, ...line });
  await stripe.invoices.finalizeInvoice(id, { auto_advance: false });
  await stripe.invoices.pay(id, { payment_method: String((await buyer.subscriptions())[0]?.card) });
  await shop.settle();
}

test("overage that a restored backup lacks is not invoiced again, also when other invoices come between", async () => {
  const buyer = await shop.subscriber("metered", "year");
  const { id: charge } = await buyer.use(1350);
  await invoiceLostOverage(buyer, 1000, 0n, 1000n);
  await shop.goTo("2027-03-10T10:00:00Z");
  await buyer.edit({ overrides: { top_up_rate: { api: "0.10" } } });
  await buyer.buy(100);
  await refreshBilling(shop.runtime, buyer.id);
  await shop.goTo("2027-04-01T11:00:00Z");
  expect(await buyer.charged()).toEqual([20_000, 1000, 1000]);

  // The money for a reversed charge comes from the invoice that was paid.
  expected(200, await shop.farebox.seller("POST", `/charges/${charge}/reverse`));
  await shop.settle();
  expect(shop.stripe.netAmount(await buyer.stripeId())).toBe(21_000);
});

test("an overage invoice of 0.1.0 whose entries are not known takes nothing off the next", async () => {
  const buyer = await shop.subscriber("metered", "year");
  const from = Date.parse(START);
  const lines = [{ pool: "api", units: 1250, rate: "0.008" }];
  const due = { accountId: buyer.id, from, to: from, afterSeq: 5, lines };
  await invoiceOverage(shop.runtime, { ...due, id: "ovg_migrated", throughSeq: 5 });
  await invoiceOverage(shop.runtime, { ...due, id: "ovg_next", throughSeq: 9 });
  expect(await buyer.charged()).toEqual([20_000, 1000, 1000]);
});

test("the first reading of a customer's invoices does not load every top-up that is settled", async () => {
  const buyer = await shop.subscriber("standard");
  await buyer.autoTopUp(100, 10_000n);
  for (const credits of [1100, 100, 100]) await buyer.use(credits);
  await shop.settle();
  await shop.runtime.prisma.billingAccount.update({ where: { accountId: buyer.id }, data: { invoicesReadTo: null } });
  const { payments } = await withLease(shop.runtime, buyer.id, converge);
  expect(payments.map(({ kind }) => kind)).toEqual(["subscription", "auto_top_up"]);
});

test("a database of 0.1.0 with a live invoice is live, though all of its checkouts were a sandbox's", async () => {
  const url = await createDatabase(String(process.env.TEST_POSTGRES_URL));
  await querySql(url, readFileSync("e2e/stored-data/in-flight/0.1.0.sql", "utf8"));
  const address = "https://invoice.stripe.com/i/acct_1/live_YWNjdF8x";
  await querySql(url, "UPDATE payments SET invoice_url = $1 WHERE kind = 'subscription'", [address]);
  await querySql(url, readFileSync("prisma/migrations/0006_money/migration.sql", "utf8"));
  expect(await querySql(url, "SELECT value FROM stripe_notes WHERE name = 'mode'")).toEqual([{ value: "live" }]);
});
