import { describe, expect, it } from "vitest";
import { listOverdueInvoices, readCommitments, refund } from "@/lib/billing";
import { expected } from "../support/http";
import { type Buyer, Shop } from "../support/shop";

const shop = new Shop();
const ADMIN = { kind: "admin", name: "admin@example.com" } as const;
const COMMITMENT = { credits: 1000, amount: "500.00", days_until_due: 30, grant_on: "issue" };

const client = (plan = "free") => shop.buyer(plan, { overrides: undefined, email: "ap@example.com" });
const order = (buyer: Buyer, more = {}, headers = {}) =>
  shop.farebox.seller("POST", `/accounts/${buyer.id}/invoices`, { ...COMMITMENT, ...more }, headers);
const invoice = async (buyer: Buyer, more = {}) => expected(201, await order(buyer, more));
const settle = (id: string, as: string) => shop.farebox.seller("POST", `/payments/${id}/settle`, { as });

async function byInvoice(buyer: Buyer, more = {}) {
  const terms = { days_until_due: 10, grace_days: 5, purchase_order: "PO-7", ...more };
  return expected(200, await shop.farebox.seller("PUT", `/accounts/${buyer.id}/invoicing`, terms));
}

async function atStripe(buyer: Buyer) {
  const id = await buyer.stripeId();
  return Object.values(shop.stripe.records.invoices).filter(({ customer }) => customer === id);
}

async function money({ id: accountId }: Buyer) {
  const rows = await shop.runtime.prisma.moneyEntry.findMany({ where: { accountId }, orderBy: { id: "asc" } });
  return rows.map(({ kind, cents, cashCents }) => `${kind} ${cents} ${cashCents}`);
}

async function told({ id: accountId }: Buyer) {
  const alerts = await shop.runtime.prisma.alert.findMany({ where: { accountId, kind: "billing_problem" } });
  return alerts.map(({ data }) => data.title.replace(/SIM-\d+/, "N")).sort();
}

describe("prepaid credits by invoice", () => {
  it("issues one invoice for a request that is sent twice, and follows it until it is paid", async () => {
    const buyer = await client();
    const send = () =>
      order(buyer, { expires_at: "2027-06-09T10:00:00Z", purchase_order: "PO-1" }, { "idempotency-key": "a" });
    const [first, second] = (await Promise.all([send(), send()])).map((answer) => expected(201, answer));
    expect(second).toEqual(first);
    expect(first).toMatchObject({ kind: "prepaid", status: "open", amount: "500.00", due_at: "2027-03-31T10:00:00Z" });
    const customFields = [{ name: "Purchase order", value: "PO-1" }];
    expect(await atStripe(buyer)).toMatchObject([{ due: 50_000, timesSent: 1, attempts: 0, customFields }]);
    await buyer.use(300);

    await shop.goTo("2027-03-31T09:59:00Z");
    expect([await told(buyer), (await listOverdueInvoices(shop.runtime, 9)).total]).toEqual([[], 0]);
    await shop.goTo("2027-03-31T10:00:00Z");
    expect(await told(buyer)).toEqual(["Invoice N for $500.00 is overdue"]);
    expect((await listOverdueInvoices(shop.runtime, 9)).invoices).toMatchObject([{ id: first.id, owedCents: 50_000n }]);
    expect(await readCommitments(shop.runtime, (await buyer.billing()).account)).toMatchObject([
      { used: 200n, usedPercent: 20, timePercent: 30, outlook: { leftAtEnd: 334n } },
    ]);

    expect(expected(200, await settle(first.id, "paid"))).toMatchObject({ status: "paid", paid: "500.00" });
    expect((await settle(first.id, "void")).status).toBe(409);
    expect([await buyer.left(), await buyer.charged()]).toEqual([800, []]);
    expect(await money(buyer)).toEqual(["invoice 50000 0", "payment 50000 50000"]);
  });

  it("gives credits on payment, less a credit note's share, also to an account with no address", async () => {
    const buyer = await shop.buyer();
    const { invoice_url, due_at } = await invoice(buyer, { grant_on: "payment" });
    shop.stripe.creditNote((await atStripe(buyer))[0].id, { amount: 10_000 });
    await shop.settle();
    expect([due_at, await buyer.left()]).toEqual(["2027-03-31T10:00:00Z", 100]);
    shop.stripe.pay(invoice_url);
    await shop.settle();
    expect(await buyer.left()).toBe(900);
    expect(await money(buyer)).toEqual(["invoice 50000 0", "credit_note 10000 0", "payment 50000 40000"]);
  });

  it("takes credits back for a credit note, a write-off and a void, and returns them for a late payment", async () => {
    const buyer = await client();
    const { id, invoice_url } = await invoice(buyer);
    shop.stripe.creditNote((await atStripe(buyer))[0].id, { amount: 5000 });
    await shop.settle();
    expect(await buyer.left()).toBe(1000);
    expect(expected(200, await settle(id, "written_off"))).toMatchObject({ status: "open", written_off: true });
    expect(await buyer.left()).toBe(100);
    shop.stripe.pay(invoice_url);
    await shop.settle();
    expect(await buyer.left()).toBe(1000);
    expected(200, await settle((await invoice(buyer, { amount: "20" })).id, "void"));
    expect(await buyer.left()).toBe(1000);
    expect(await money(buyer)).toEqual([
      ...["invoice 50000 0", "credit_note 5000 0", "write_off 45000 0", "payment 50000 45000", "write_off -45000 0"],
      ...["invoice 2000 0", "write_off 2000 0"],
    ]);
  });

  it.each([
    [{ amount: 500 }, "amount"],
    [{ amount: "5.001" }, "amount"],
    [{ amount: "0.10" }, "amount"],
    [{ amount: "-5" }, "amount"],
    [{ credits: 0 }, "credits"],
    [{ pool: "other" }, "pool"],
    [{ days_until_due: 366 }, "days_until_due"],
    [{ expires_at: "2027-03-01" }, "expires_at"],
    [{ purchase_order: "x".repeat(141) }, "purchase_order"],
    [{ grant_on: "never" }, "grant_on"],
  ])("refuses %j", async (fields, parameter) => {
    const buyer = await client();
    expect(expected(400, await order(buyer, fields)).parameter).toBe(parameter);
    expect(await buyer.payments()).toEqual([]);
  });
});

describe("a plan by invoice", () => {
  it("lapses when the grace ends, and comes back when the invoice is paid", async () => {
    const buyer = await client("standard");
    expect((await byInvoice(buyer, { interval: "year" })).invoicing.grace_days).toBe(5);
    await shop.goTo("2027-03-01T12:00:00Z", "2027-03-16T09:59:00Z");
    expect([await buyer.plan(), await buyer.payments()]).toEqual(["standard", ["subscription open 100000"]]);
    await shop.goTo("2027-03-16T10:00:00Z");
    expect([await buyer.plan(), (await buyer.subscriptions())[0].status]).toEqual(["free", "canceled"]);
    expect(await told(buyer)).toEqual(["Invoice N for $1,000.00 is overdue", "Your plan has ended"]);

    shop.stripe.payOutOfBand((await atStripe(buyer))[0].id);
    await shop.settle();
    expect(await buyer.plan()).toBe("standard");
    // Saving the terms again resumes the renewals, and bills nothing before the paid year is over.
    const { subscription } = await byInvoice(buyer);
    expect(subscription).toMatchObject({
      cancelled: false,
      next_bill: { at: "2028-03-01T10:00:00Z", price: "1000.00" },
    });
    await shop.goTo("2027-03-17T10:00:00Z");
    expect(await buyer.payments()).toEqual(["subscription paid 100000"]);
  });

  it("keeps the admin's grace when Stripe's own deadline cancels first", async () => {
    const buyer = await client("standard");
    await byInvoice(buyer, { interval: "year", grace_days: 90 });
    await shop.goTo("2027-03-01T12:00:00Z", "2027-05-11T10:00:00Z");
    expect([await buyer.plan(), (await buyer.subscriptions())[0].status]).toEqual(["standard", "canceled"]);
    await shop.goTo("2027-06-09T10:00:00Z");
    expect([await buyer.plan(), await buyer.payments()]).toEqual(["free", ["subscription open 100000"]]);
  });

  it("moves a subscriber and their overage to invoices, and back to the card", async () => {
    const buyer = await client();
    shop.stripe.pay(await buyer.checkoutFor("metered"));
    await shop.settle();
    await byInvoice(buyer, { days_until_due: 60 });
    expect((await buyer.offer("pro")).quote.blocked).toContain("billed by invoice");
    await buyer.use(1100);
    await shop.goTo("2027-04-01T10:00:00Z", "2027-04-01T12:00:00Z");
    expect(await buyer.payments()).toEqual(["subscription paid 2000", "overage open 800", "subscription open 2000"]);
    const sent = { timesSent: 1, attempts: 0, customFields: [{ value: "PO-7" }] };
    expect((await atStripe(buyer)).slice(1)).toMatchObject([sent, sent]);
    expect((await buyer.billing()).account.standing.controls.overageBlocked).toBe(false);

    expected(204, await shop.farebox.seller("DELETE", `/accounts/${buyer.id}/invoicing`));
    await shop.goTo("2027-05-01T12:00:00Z");
    expect(await buyer.charged()).toEqual([2000, 2000]);
    expect((await buyer.billing()).unpaid).toHaveLength(2);
  });
});

it("records money paid elsewhere with its grant, and its refund, and asks Stripe nothing", async () => {
  const buyer = await client();
  const paid = { amount: "500.00", reference: "TRF-9" };
  const grant = (body) =>
    shop.farebox.seller("POST", `/accounts/${buyer.id}/grants`, { credits: 1000, reason: "Order", ...body });
  for (const wrong of [{ amount: "0" }, { amount: 500 }, { amount: "1.234" }, { reference: " " }])
    expect((await grant({ paid: { ...paid, ...wrong } })).status).toBe(400);
  expect((await grant({ paid, expires_at: "2027-01-01" })).status).toBe(400);
  const { id } = expected(201, await grant({ paid }));
  const [payment] = expected(200, await shop.farebox.seller("GET", `/accounts/${buyer.id}/payments`)).data;
  expect(payment).toMatchObject({ kind: "elsewhere", status: "paid", paid: "500.00", reference: "TRF-9", grant: id });
  const form = { accountId: buyer.id, paymentId: payment.id, cents: 12_500n, reason: "Unused", requestId: "once" };
  for (let sent = 0; sent < 2; sent++) await refund(shop.runtime, ADMIN, form);
  expect([await buyer.left(), await buyer.stripeId()]).toEqual([850, "none"]);
  expect(await money(buyer)).toEqual(["payment 50000 50000", "refund 12500 12500"]);
});

it("gives credits bought by bank debit when it clears, none when it fails, and sells more meanwhile", async () => {
  const buyer = await client("standard");
  for (const block of [100, 500]) {
    shop.stripe.pay(await buyer.order(block), "bank_debit");
    await shop.settle();
  }
  expect([await buyer.left(), await buyer.payments()]).toEqual([1000, ["top_up pending 1000", "top_up pending 5000"]]);
  const [first, second] = Object.values(shop.stripe.records.intents).filter(({ status }) => status === "processing");
  shop.stripe.settleDebit(first.id, "succeeded");
  shop.stripe.settleDebit(second.id, "failed");
  await shop.settle();
  expect([await buyer.left(), await buyer.payments()]).toEqual([1100, ["top_up paid 1000", "top_up failed 5000"]]);
  expect(await told(buyer)).toEqual(["Your payment of $50.00 for 500 API credits failed"]);
  expect((await buyer.billing()).card).toBeNull();
});
