import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createStandIn, startStandIn } from ".";

const seconds = (time: string) => Date.parse(time) / 1000;
const APRIL = seconds("2027-04-01T10:00:00Z");
const RENEWED = "2027-04-01T12:00:00Z";

/** A customer who has paid $100 for March, seen on the 10th through the real SDK. */
function open(settings = {}, billingMode: "classic" | "flexible" = "flexible") {
  const standIn = createStandIn(settings);
  const api = standIn.client();
  standIn.setClock("2027-03-01T10:00:00Z");
  standIn.seedPrice({ id: "monthly", amount: 10_000 });
  standIn.seedPrice({ id: "yearly", amount: 100_000, interval: "year" });
  standIn.seedPrice({ id: "nothing", amount: 0 });
  const { customer, subscription } = standIn.seedSubscriber({ price: "monthly", billingMode });
  standIn.setClock("2027-03-10T10:00:00Z");
  const invoices = async () => (await api.invoices.list({ customer, expand: ["data.payments"] })).data;
  const latest = async () => {
    const [invoice] = await invoices();
    if (!invoice) throw new Error("There is no invoice.");
    return { ...invoice, intent: String(invoice.payments?.data[0]?.payment.payment_intent) };
  };
  const draft = async (amount: number, currency = "usd") => {
    const { id } = await api.invoices.create({
      ...{ customer, currency, auto_advance: false },
      ...{ collection_method: "charge_automatically", pending_invoice_items_behavior: "exclude" },
    });
    const item = { customer, invoice: id, currency, amount, description: "Credits" };
    await api.invoiceItems.create({ ...item, tax_behavior: "exclusive" });
    return id;
  };
  return {
    ...{ standIn, api, customer, subscription, latest, draft },
    bill: async (amount: number) => api.invoices.finalizeInvoice(await draft(amount), { auto_advance: false }),
    totals: async () => (await invoices()).map(({ total }) => total).reverse(),
    live: () => api.subscriptions.retrieve(subscription),
    events: () => standIn.events.takeHeld().map(({ type }) => type),
    swap: (price: string, more = {}) =>
      api.subscriptions.update(subscription, {
        items: [{ id: subscription.replace("sub_", "si_"), price }],
        ...{ proration_behavior: "none", ...more },
      }),
  };
}

describe("invoices", () => {
  test("a sent invoice charges no card, and its subscription is past due at its due date and ends at the deadline", async () => {
    const { standIn, api, customer, subscription, latest, live } = open({ deadlineDays: 10 });
    const send = () => api.subscriptions.update(subscription, { collection_method: "send_invoice", days_until_due: 5 });
    await expect(send()).rejects.toThrow("email address");
    await api.customers.update(customer, { email: "ap@example.com" });
    await send();
    const statuses = [];
    for (const day of ["02", "06", "16"]) {
      standIn.setClock(`2027-04-${day}T10:00:00Z`);
      statuses.push((await live()).status);
    }
    expect(statuses).toEqual(["active", "past_due", "canceled"]);
    const invoice = await latest();
    expect(invoice).toMatchObject({ status: "open", attempt_count: 0, due_date: seconds("2027-04-06T10:00:00Z") });
    expect((await api.invoices.pay(invoice.id, { paid_out_of_band: true })).status).toBe("paid");
    expect(standIn.netAmount(customer)).toBe(10_000);
  });

  test("the largest item depends on the currency", async () => {
    const { api, draft } = open();
    await expect(draft(100_000_000)).rejects.toMatchObject({ code: "amount_too_large" });
    expect((await api.invoices.retrieve(await draft(109_000_000, "huf"))).total).toBe(109_000_000);
  });

  test("a deleted draft is gone, and a subscription's draft cannot be deleted", async () => {
    const { standIn, api, draft, events, latest } = open();
    const id = await draft(500);
    await api.invoices.del(id);
    await expect(api.invoices.retrieve(id)).rejects.toMatchObject({ statusCode: 404, code: "resource_missing" });
    expect(events()).toEqual(["invoice.deleted"]);
    standIn.setClock(APRIL * 1000);
    await expect(api.invoices.del((await latest()).id)).rejects.toThrow("only voided");
  });

  test("pending items come first and push the plan's line onto a second page", async () => {
    const { standIn, api, customer, latest, live } = open();
    for (let amount = 1; amount <= 10; amount++) standIn.addPendingItem(customer, { amount });
    standIn.setClock(RENEWED);
    const { id, lines, total, billing_reason } = await latest();
    expect([total, billing_reason, lines.has_more]).toEqual([10_055, "subscription_cycle", true]);
    expect(lines.data.map(({ amount }) => amount)).toEqual([10, 9, 8, 7, 6, 5, 4, 3, 2, 1]);
    expect(lines.data[0]?.parent?.type).toBe("invoice_item_details");
    const all = await api.invoices.listLineItems(id).autoPagingToArray({ limit: 100 });
    expect(all).toHaveLength(11);
    expect(all[10]?.parent?.subscription_item_details?.subscription_item).toBe((await live()).items.data[0]?.id);
  });

  test("credit pays wholly or in part, and voiding gives it back", async () => {
    const { api, customer, bill, events } = open();
    await api.customers.createBalanceTransaction(customer, { amount: -3000, currency: "usd", metadata: { a: "b" } });
    expect(events()).toEqual(["customer.updated"]);
    expect(await bill(1000)).toMatchObject({ status: "paid", amount_paid: 0, ending_balance: -2000 });
    const part = await bill(5000);
    expect(part).toMatchObject({ status: "open", amount_due: 3000, starting_balance: -2000, ending_balance: 0 });
    await api.invoices.voidInvoice(part.id);
    expect(await api.customers.retrieve(customer)).toMatchObject({ balance: -2000 });
    const { data } = await api.customers.listBalanceTransactions(customer);
    expect(data.map(({ amount }) => amount)).toEqual([-2000, 2000, 1000, -3000]);
    expect(data.at(-1)?.metadata).toEqual({ a: "b" });
  });

  test("a bank debit is processing for days, and holds its invoice meanwhile", async () => {
    const { standIn, api, customer, bill, latest } = open();
    standIn.setCardBehaviour(customer, "bank_debit");
    const payment_method = Object.keys(standIn.records.cards)[0];
    const { id } = await bill(5000);
    expect((await api.invoices.pay(id, { payment_method })).status).toBe("open");
    const { intent } = await latest();
    expect((await api.paymentIntents.retrieve(intent)).status).toBe("processing");
    await expect(api.invoices.voidInvoice(id)).rejects.toThrow("pending");
    await expect(api.invoices.pay(id, { payment_method })).rejects.toThrow("pending");
    standIn.settleDebit(intent, "failed");
    expect((await api.paymentIntents.retrieve(intent)).last_payment_error?.message).toContain("too little money");
    await api.invoices.pay(id, { payment_method });
    standIn.setClock("2027-03-20T00:00:00Z");
    expect((await latest()).status_transitions.paid_at).toBe(seconds("2027-03-14T10:00:00Z"));
  });
});

describe("money that goes back", () => {
  test("a credit note refunds or credits the balance, and no more than the invoice's total", async () => {
    const { standIn, api, customer, latest } = open();
    const { id: invoice, intent } = await latest();
    standIn.refund(intent, 1000);
    standIn.creditNote(invoice, { amount: 2000, refund: true });
    const note = standIn.creditNote(invoice);
    expect((await api.creditNotes.list({ invoice })).data).toMatchObject([
      { total: 7000, post_payment_amount: 7000, refunds: [], status: "issued" },
      { total: 2000, refunds: [{ amount_refunded: 2000 }], created: seconds("2027-03-10T10:00:00Z") },
    ]);
    expect(await api.customers.retrieve(customer)).toMatchObject({ balance: -7000 });
    expect(standIn.keptAmount(intent)).toBe(7000);
    expect(() => standIn.voidCreditNote(note)).toThrow("not open");
  });

  test("a credit note lowers an open invoice until it is voided", async () => {
    const { standIn, bill, latest, events } = open();
    const { id } = await bill(5000);
    const note = standIn.creditNote(id, { amount: 2000 });
    expect(await latest()).toMatchObject({ amount_due: 3000, pre_payment_credit_notes_amount: 2000 });
    standIn.voidCreditNote(note);
    expect([(await latest()).amount_due, events()]).toEqual([5000, ["credit_note.created", "credit_note.voided"]]);
    standIn.creditNote(id);
    expect(await latest()).toMatchObject({ status: "paid", amount_paid: 0 });
  });

  test("an inquiry allows a refund until it becomes a dispute, which may be over a part", async () => {
    const { standIn, api, latest } = open();
    const { intent: payment_intent } = await latest();
    standIn.closeDispute(standIn.openDispute(payment_intent, { inquiry: true }), "won");
    const second = standIn.openDispute(payment_intent, { amount: 500, inquiry: true });
    await api.refunds.create({ payment_intent, amount: 1000 });
    standIn.escalateInquiry(second);
    await expect(api.refunds.create({ payment_intent, amount: 1000 })).rejects.toThrow("disputed");
    standIn.closeDispute(second, "lost");
    const { data } = await api.disputes.list({ payment_intent });
    expect(data.map(({ status }) => status)).toEqual(["lost", "warning_closed"]);
    expect(standIn.keptAmount(payment_intent)).toBe(8500);
  });
});

describe("subscriptions", () => {
  test.each([
    ["classic", ["yearly"], [10_000, 100_000], "2027-03-10T10:00:00Z"],
    ["flexible", ["yearly"], [10_000], "2027-03-01T10:00:00Z"],
    ["classic", ["nothing", "monthly"], [10_000, 10_000], "2027-03-10T10:00:00Z"],
    ["flexible", ["nothing", "monthly"], [10_000], "2027-03-01T10:00:00Z"],
  ] as const)("a %s one that moves to %j is billed %j", async (mode, prices, billed, anchor) => {
    const { swap, totals, live } = open({}, mode);
    for (const price of prices) await swap(price);
    expect([await totals(), (await live()).billing_cycle_anchor]).toEqual([billed, seconds(anchor)]);
  });

  test.each(["classic", "flexible"] as const)("a trial puts off a %s one's new interval", async (mode) => {
    const { standIn, swap, totals } = open({}, mode);
    expect(await swap("yearly", { trial_end: APRIL })).toMatchObject({ status: "trialing", trial_end: APRIL });
    standIn.setClock(RENEWED);
    expect(await totals()).toEqual([10_000, 0, 100_000]);
  });

  test.each([
    ["classic", true],
    ["flexible", false],
  ] as const)("Stripe's portal cancels a %s one with cancel_at_period_end %s", async (mode, cancel_at_period_end) => {
    const { standIn, subscription, live, totals } = open({}, mode);
    standIn.cancelAtPeriodEnd(subscription);
    standIn.resume(subscription);
    expect(await live()).toMatchObject({ cancel_at: null, cancel_at_period_end: false });
    standIn.cancelAtPeriodEnd(subscription);
    expect(await live()).toMatchObject({ cancel_at: APRIL, cancel_at_period_end });
    standIn.setClock(RENEWED);
    expect([(await live()).status, await totals()]).toEqual(["canceled", [10_000]]);
  });

  test("an unpaid one leaves its renewals as drafts, and a write-off may make it active", async () => {
    const { standIn, customer, live, latest } = open({ afterRetries: "unpaid", writeOffActivates: true });
    standIn.setCardBehaviour(customer, "declines_later");
    standIn.setClock(RENEWED);
    const failed = await latest();
    standIn.setClock("2027-05-05T00:00:00Z");
    expect([(await live()).status, (await latest()).status]).toEqual(["unpaid", "draft"]);
    standIn.writeOffInvoice(failed.id);
    expect((await live()).status).toBe("active");
  });

  test("a test clock has a time of its own, and takes its customers with it", async () => {
    const { api, totals } = open();
    const clocks = api.testHelpers.testClocks;
    const { id } = await clocks.create({ frozen_time: APRIL });
    const { id: customer } = await api.customers.create({ test_clock: id });
    const card = await api.paymentMethods.attach("pm_card_visa", { customer });
    const start = { customer, items: [{ price: "monthly" }], default_payment_method: card.id };
    await api.subscriptions.create({ ...start, payment_behavior: "error_if_incomplete" });
    await expect(clocks.advance(id, { frozen_time: seconds("2027-06-02T00:00:00Z") })).rejects.toThrow("two intervals");
    await clocks.advance(id, { frozen_time: seconds("2027-05-02T00:00:00Z") });
    expect([(await clocks.retrieve(id)).status, (await clocks.retrieve(id)).status]).toEqual(["advancing", "ready"]);
    const { data } = await api.invoices.list({ customer });
    expect(data.map(({ created }) => created)).toEqual([seconds("2027-05-01T10:00:00Z"), APRIL]);
    expect(await totals()).toEqual([10_000]);
    await clocks.del(id);
    expect((await api.customers.retrieve(customer)).deleted).toBe(true);
  });
});

describe("requests", () => {
  test("a refusal is replayed under its key, unless the request was never started", async () => {
    const { standIn, api } = open();
    const create = (id: string, idempotencyKey: string) => api.products.create({ id, name: "Pro" }, { idempotencyKey });
    standIn.intercept(() => "refused");
    await expect(create("pro", "first")).rejects.toThrow("told to refuse");
    standIn.intercept(null);
    await expect(create("pro", "first")).rejects.toThrow("told to refuse");
    await expect(create("pro.v2", "second")).rejects.toMatchObject({ statusCode: 400 });
    expect((await create("pro", "second")).id).toBe("pro");
  });

  test("a lost response has done its work, and a dropped request has not", async () => {
    const { standIn, api } = open();
    for (const fault of ["down", "lose_response"] as const) {
      standIn.intercept(() => fault);
      await expect(api.customers.create({ name: fault })).rejects.toMatchObject({ type: "StripeConnectionError" });
    }
    expect(Object.values(standIn.records.customers).map(({ name }) => name)).toEqual([null, "lose_response"]);
  });

  test("every list can be probed, and a restricted key is refused by name", async () => {
    const { standIn, api } = open({ accountId: "acct_other", live: true });
    const lists = [api.customers, api.prices, api.subscriptions, api.invoices, api.paymentIntents, api.refunds];
    for (const each of [...lists, api.disputes, api.creditNotes, api.checkout.sessions, api.events]) {
      expect((await each.list({ limit: 1 })).object).toBe("list");
    }
    expect([standIn.reads(), (await api.accounts.retrieveCurrent()).id]).toEqual([10, "acct_other"]);
    expect(standIn.env.STRIPE_SECRET_KEY).toMatch(/^sk_live_/);
    standIn.denyPermission("disputes");
    standIn.denyPermission("customers", "write");
    const refusal = { type: "StripePermissionError", message: expect.stringContaining("rak_dispute_read") };
    await expect(api.disputes.list()).rejects.toMatchObject(refusal);
    await expect(api.customers.create()).rejects.toThrow("rak_customer_write");
    expect((await api.customers.list()).data).toMatchObject([{ livemode: true }]);
  });

  test("what is not simulated is refused", async () => {
    const { api, swap } = open();
    await expect(api.coupons.list()).rejects.toThrow("does not simulate");
    await expect(swap("yearly", { proration_behavior: undefined })).rejects.toThrow("not simulated");
    await expect(api.invoices.list({ due_date: 1 })).rejects.toThrow("due_date");
  });
});

test("a state file from 0.1.0 loads, with a renewal that is open and holds a debt of 24", async () => {
  const folder = mkdtempSync(join(tmpdir(), "stand-in-"));
  const stateFile = join(folder, "state.json");
  copyFileSync(new URL("testing/state-0.1.0.json", import.meta.url), stateFile);
  const standIn = await startStandIn({ stateFile, delivery: "held" });
  try {
    const api = standIn.client();
    standIn.setClock(RENEWED);
    const [renewal] = (await api.invoices.list({ status: "open" })).data;
    expect((await api.refunds.list()).data).toMatchObject([{ amount: 300, currency: "usd" }]);
    await api.invoices.voidInvoice(String(renewal?.id));
    standIn.setClock("2027-05-01T12:00:00Z");
    expect((await api.invoices.list()).data[0]).toMatchObject({ number: "SIM-0003", amount_due: 1024 });
  } finally {
    await standIn.close();
    rmSync(folder, { recursive: true });
  }
});
