import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { MEMBER } from "@/e2e/support/actors";
import { expected } from "@/e2e/support/http";
import { amountsOf, revenueByAccount } from "@/e2e/support/revenue";
import { Shop } from "@/e2e/support/shop";
import { startFarebox } from "@/e2e/support/start-farebox";
import { cancelSubscription } from "@/lib/billing";
import { recordCheck } from "@/lib/installation/check-books";
import { TaskRunner } from "@/lib/jobs/task-runner";
import { findMonth, readAccountsBehind, readPaymentsBehind, revenueCsv } from "@/lib/revenue";

const catalog = `
format: 1
currency: usd
pools: { api: { name: API credits } }
signup_plan: free
top_ups: { blocks: [1000], expire: { months: 1 } }
plans:
  free: { name: Free, price: "0", allowance: { api: 0 }, top_up_rate: { api: "0.10" } }
  standard: { name: Standard, price: "310", allowance: { api: 10 } }
  pro: { name: Pro, price: "620", allowance: { api: 20 } }
  metered: { name: Metered, price: "31", allowance: { api: 10 }, overage: { api: { rate: "0.008", max: 9000 } } }
operations:
  lookup: { name: Lookup, routes: [GET /v1/lookup], price: { base: 1 } }
`;

// A report must not wait for a task, and the scheduled check must run only where a test runs it.
beforeAll(() => void vi.spyOn(TaskRunner.prototype, "startDue").mockResolvedValue());

describe("with payments", () => {
  const shop = new Shop({ catalog, env: { FAREBOX_LOG_LEVEL: process.env.TEST_LOG ?? "silent" } });
  const totals = async (month) => expected(200, await shop.farebox.seller("GET", `/reports/revenue?month=${month}`));
  const rowOf = async ({ id }, month) =>
    (await revenueByAccount(shop.farebox, month)).find(({ account }) => account === id);
  const amounts = async (buyer, month) => amountsOf(await rowOf(buyer, month));
  const reverse = async ({ id }) => expected(200, await shop.farebox.seller("POST", `/charges/${id}/reverse`));

  test("credits are earned as they are drawn, and an expiry needs no job", async () => {
    await shop.goTo("2027-03-20T00:00:00Z");
    const buyer = await shop.buyer("free", { name: "=1+1" });
    const payment = await buyer.buy(1000);
    await buyer.use(200);
    const [reversed, tooLate] = [await buyer.use(30), await buyer.use(20)];
    const march = { billed: "100.00", cash: "100.00", credits_used: "25.00", deferred_closing: "75.00" };
    expect(await amounts(buyer, "2027-03")).toEqual(march);

    await shop.setClocks("2027-04-19T23:59:59Z");
    await reverse(reversed);
    expect(await amounts(buyer, "2027-04")).toEqual({
      deferred_opening: "75.00",
      credits_used: "-3.00",
      deferred_closing: "78.00",
    });
    const april = await findMonth(shop.runtime, "2027-04");
    let csv = "";
    for await (const piece of revenueCsv(shop.runtime, april)) csv += piece;
    expect(parse(csv, { bom: true, columns: true })).toMatchObject([{ Name: "'=1+1", "Credits used": "-3.00" }]);
    const slice = { figure: "creditsUsed", offset: 0, limit: 5 } as const;
    expect(await readAccountsBehind(shop.runtime, april, slice)).toMatchObject({
      totalCents: -300n,
      rows: [{ id: buyer.id }],
    });
    expect(await readPaymentsBehind(shop.runtime, april, buyer.id, slice)).toMatchObject({
      restCents: 0n,
      rows: [{ id: payment.id }],
    });

    await buyer.use(130);
    await shop.setClocks("2027-04-20T00:00:00Z");
    await reverse(tooLate);
    expect(await amounts(buyer, "2027-04")).toEqual({
      deferred_opening: "75.00",
      credits_used: "10.00",
      credits_expired: "65.00",
    });
    expect(await amounts(buyer, "2027-03")).toEqual(march);
  });

  test("a subscription is earned over its period, and an upgrade over the rest of it", async () => {
    await shop.goTo("2027-03-17T00:00:00Z");
    const [steady, growing] = [await shop.subscriber("standard"), await shop.subscriber("standard")];
    await shop.goTo("2027-04-07T00:00:00Z");
    await growing.choose("pro");
    await shop.goTo("2027-04-12T00:00:00Z");
    expect(await amounts(steady, "2027-03")).toEqual({
      billed: "310.00",
      cash: "310.00",
      subscriptions: "150.00",
      deferred_closing: "160.00",
    });
    expect(await amounts(growing, "2027-04")).toMatchObject({
      billed: "310.00",
      subscriptions: "265.00",
      deferred_closing: "205.00",
    });
    await cancelSubscription(shop.runtime, MEMBER, steady.id);
    await shop.goTo("2027-04-17T02:00:00Z", "2027-05-01T00:00:00Z");
    expect(await amounts(steady, "2027-04")).toEqual({ deferred_opening: "160.00", subscriptions: "160.00" });
    expect((await totals("2027-03")).recurring).toMatchObject({ opening: "0.00", new: "620.00", closing: "620.00" });
    expect((await totals("2027-04")).recurring).toMatchObject({
      expansion: "310.00",
      churn: "310.00",
      closing: "620.00",
    });
    expect(await revenueByAccount(shop.farebox, "2027-03", 1)).toEqual(await revenueByAccount(shop.farebox, "2027-03"));
  });

  test("overage is earned when it is drawn, and is unbilled until its invoice", async () => {
    await shop.goTo("2027-03-17T00:00:00Z");
    const buyer = await shop.subscriber("metered");
    await buyer.use(1010);
    const [dropped, refunded] = [await buyer.use(250), await buyer.use(125)];
    await shop.goTo("2027-04-05T00:00:00Z");
    await reverse(dropped);
    await buyer.use(500);
    await shop.goTo("2027-04-17T02:00:00Z", "2027-05-02T00:00:00Z");
    await reverse(refunded);
    await shop.settle();
    // Going back reopens both months, so that they are closed after the invoice was made as well as before.
    for (const time of ["2027-05-02T00:00:00Z", "2027-03-31T00:00:00Z"]) {
      await shop.farebox.setClock(time);
      await shop.farebox.setClock("2027-05-02T00:00:00Z");
      expect(await amounts(buyer, "2027-03")).toMatchObject({ overage: "11.00", unbilled_closing: "11.00" });
      expect(await rowOf(buyer, "2027-04")).toMatchObject({
        billed: "44.00",
        earned: { overage: "2.00" },
        unbilled_closing: "0.00",
      });
      expect(await amounts(buyer, "2027-05")).toMatchObject({ refunded: "1.00", cash: "-1.00", overage: "-1.00" });
    }
  });

  test("an invoice is billed when it is issued, and is receivable until it is paid or written off", async () => {
    const { seller } = shop.farebox;
    const [paying, waiting, failing] = [await shop.buyer(), await shop.buyer(), await shop.buyer()];
    const invoice = async ({ id }, grant_on) =>
      expected(
        201,
        await seller("POST", `/accounts/${id}/invoices`, {
          credits: 1000,
          amount: "500.00",
          days_until_due: 60,
          grant_on,
        }),
      );
    const [first, second, third] = [
      await invoice(paying, "issue"),
      await invoice(waiting, "payment"),
      await invoice(failing, "issue"),
    ];
    for (const buyer of [paying, failing]) await buyer.use(100);
    await shop.goTo("2027-04-10T00:00:00Z");
    shop.stripe.creditNote(second.invoice_url.split("/").at(-1), { amount: 10_000 });
    await shop.settle();
    shop.stripe.pay(second.invoice_url);
    expected(200, await seller("POST", `/payments/${first.id}/settle`, { as: "paid" }));
    expected(200, await seller("POST", `/payments/${third.id}/settle`, { as: "written_off" }));
    await shop.settle();
    await waiting.use(200);

    const owed = { billed: "500.00", receivable_closing: "500.00" };
    expect(await amounts(paying, "2027-03")).toEqual({ ...owed, credits_used: "50.00", deferred_closing: "450.00" });
    expect(await amounts(waiting, "2027-03")).toEqual({ ...owed, deferred_closing: "500.00" });
    expect(await amounts(paying, "2027-04")).toEqual({
      deferred_opening: "450.00",
      cash: "500.00",
      deferred_closing: "450.00",
    });
    expect(await amounts(waiting, "2027-04")).toEqual({
      ...{
        deferred_opening: "500.00",
        refunded: "100.00",
        cash: "400.00",
        credits_used: "100.00",
        deferred_closing: "300.00",
      },
    });
    expect(await amounts(failing, "2027-04")).toEqual({
      deferred_opening: "450.00",
      refunded: "500.00",
      credits_used: "-50.00",
    });
  });

  test("a subscription that is billed by invoice earns and recurs before it is paid", async () => {
    await shop.goTo("2027-03-17T00:00:00Z");
    const buyer = await shop.buyer("standard", { email: "ap@example.com" });
    expected(200, await shop.farebox.seller("PUT", `/accounts/${buyer.id}/invoicing`, { days_until_due: 60 }));
    await shop.goTo("2027-03-17T02:00:00Z", "2027-04-17T02:00:00Z");
    // Going back reopens March, so that it is closed after the next period has begun.
    for (const time of ["2027-03-31T00:00:00Z", "2027-04-17T02:00:00Z"]) await shop.farebox.setClock(time);
    expect(await rowOf(buyer, "2027-03")).toMatchObject({
      ...{ billed: "310.00", cash: "0.00", receivable_closing: "310.00" },
      ...{ earned: { subscriptions: "150.00" }, recurring: { new: "310.00" } },
    });
    expect(await rowOf(buyer, "2027-04")).toMatchObject({ billed: "310.00", receivable_closing: "620.00" });
  });

  test("money paid elsewhere is earned at its own price, and gifts earn nothing", async () => {
    await shop.goTo("2027-03-10T00:00:00Z");
    const [large, small] = [await shop.buyer(), await shop.buyer()];
    const grant = async ({ id }, fields) =>
      expected(201, await shop.farebox.seller("POST", `/accounts/${id}/grants`, { reason: "Sold", ...fields }));
    await grant(large, {
      credits: 1000,
      expires_at: "2027-04-20",
      paid: { amount: "100.00", reference: "Transfer 1" },
    });
    await grant(small, { credits: 3, paid: { amount: "10.00", reference: "Transfer 2" } });
    await grant(small, { credits: 5, expires_at: "2027-03-20" });
    await Promise.all([large.use(250), small.use(6)]);
    await shop.goTo("2027-04-10T00:00:00Z");
    await Promise.all([large.use(100), small.use(2)]);
    await shop.setClocks("2027-05-01T00:00:00Z");
    expect(await amounts(large, "2027-03")).toEqual({
      billed: "100.00",
      cash: "100.00",
      credits_used: "25.00",
      deferred_closing: "75.00",
    });
    expect(await amounts(large, "2027-04")).toEqual({
      deferred_opening: "75.00",
      credits_used: "10.00",
      credits_expired: "65.00",
    });
    expect([await amounts(small, "2027-03"), await amounts(small, "2027-04")]).toMatchObject([
      { credits_used: "3.33" },
      { credits_used: "6.67" },
    ]);
  });

  test("what is learnt or committed late is booked in the next month", async () => {
    await shop.goTo("2027-03-31T23:59:59Z");
    const buyer = await shop.buyer();
    const { paymentIntentId } = await buyer.buy(1000);
    shop.stripe.events.delivery = "held";
    shop.stripe.refund(String(paymentIntentId), 1000);
    const { version, defaultPool } = shop.runtime.catalogs.current;
    const call = { catalogVersion: version, pool: defaultPool, operation: null, keyId: null, units: 70n };
    const cost = { units: 70n, breakdown: { base: 70, variable: 0, description: "" } };
    let march: object;
    await shop.runtime.ledger.transact(buyer.id, async (account) => {
      await account.apply({ type: "charge", call, cost } as never);
      await shop.setClocks("2027-04-01T00:00:01Z");
      march = await totals("2027-03");
    });
    await Promise.all(shop.stripe.events.takeHeld().map((event) => shop.stripe.events.deliver(event)));
    await shop.settle();
    expect(await totals("2027-03")).toEqual(march);
    expect(await amounts(buyer, "2027-03")).toEqual({ billed: "100.00", cash: "100.00", deferred_closing: "100.00" });
    expect(await amounts(buyer, "2027-04")).toMatchObject({
      credits_used: "7.00",
      refunded: "10.00",
      deferred_closing: "83.00",
    });
  });

  test("a new time zone leaves closed months alone, and loses no hour", async () => {
    await shop.goTo("2027-04-01T02:00:00Z");
    const buyer = await shop.buyer();
    await buyer.buy(1000);
    const march = await totals("2027-03");
    const { settings } = shop.runtime;
    settings.booksTimeZone = "America/New_York";
    onTestFinished(() => void Object.assign(settings, { booksTimeZone: "UTC" }));
    expect(await totals("2027-03")).toEqual(march);
    expect(await rowOf(buyer, "2027-04")).toMatchObject({
      from: march.to,
      to: "2027-05-01T04:00:00Z",
      billed: "100.00",
    });
  });

  test("the check finds a closed month that was edited", async () => {
    await shop.goTo("2027-03-20T00:00:00Z");
    const buyer = await shop.buyer();
    await buyer.buy(1000);
    await buyer.use(250);
    await shop.goTo("2027-05-02T00:00:00Z");
    await Promise.all([totals("2027-04"), totals("2027-04"), totals("2027-03")]);
    const { pool } = shop.runtime.db;
    const problemsWith = async (figures) => {
      const where = `WHERE month = '2027-03' AND account_id = '${buyer.id}'`;
      const { rows } = await pool.query(`SELECT figures FROM revenue_accounts ${where}`);
      await pool.query(`UPDATE revenue_accounts SET figures = figures || $1 ${where}`, [figures]);
      const { problems } = expected(200, await shop.farebox.seller("GET", "/verify"));
      expect((await recordCheck(shop.runtime, { fromCheckpoints: true })).problems).toEqual(problems);
      await pool.query(`UPDATE revenue_accounts SET figures = $1 ${where}`, [rows[0].figures]);
      return problems.map(({ message }) => message).join("\n");
    };
    expect((await recordCheck(shop.runtime, { fromCheckpoints: true })).ok).toBe(true);
    expect(await problemsWith({ billed: "10001" })).toMatch(
      /^2027-03: the revenue equation is out by -\$0.01;.*\n.*its accounts add up to/,
    );
    const balanced = await problemsWith({ earned: "2600", creditsUsed: "2600", deferredClosing: "7400" });
    expect(balanced).toContain('"Credits used" is stored as $26.00, but its entries give $25.00');
    expect(balanced).toContain("2027-04: it begins with $75.00 deferred, but the month before ended with $74.00");
  });

  test("the scheduled check of money reads only the payments that are new", async () => {
    const buyer = await shop.buyer();
    const [first] = [await buyer.buy(1000), await buyer.buy(1000)];
    const { prisma } = shop.runtime;
    const scheduled = async () => (await recordCheck(shop.runtime, { fromCheckpoints: true })).problems.length;
    const setUnits = ({ id }, units) => prisma.payment.update({ where: { id }, data: { units } });
    expect(await scheduled()).toBe(0);
    await setUnits(first, 999n);
    const third = await buyer.buy(1000);
    await setUnits(third, 999n);
    expect([await scheduled(), await scheduled()]).toEqual([1, 2]);
    for (const payment of [first, third]) await setUnits(payment, 1000n);
    expect(await scheduled()).toBe(0);

    await setUnits(first, 999n);
    expect([await scheduled(), (await recordCheck(shop.runtime)).problems.length, await scheduled()]).toEqual([
      0, 1, 1,
    ]);
    await setUnits(first, 1000n);
  });

  test("a month that has not begun carries today's balances", async () => {
    const buyer = await shop.buyer();
    await buyer.buy(1000);
    await buyer.use(250);
    expect(await amounts(buyer, "2027-06")).toEqual({ deferred_opening: "75.00", deferred_closing: "75.00" });
    const { deferred_closing } = await totals("2027-03");
    expect(await totals("2027-04")).toMatchObject({
      closed: false,
      deferred_opening: deferred_closing,
      billed: "0.00",
    });
  });

  test.each(["2027-13", "2027-3", "2027-03-01", "March", "", "0000-01", "9999-12"])(
    "the month %j is refused",
    async (month) => {
      const { status, json } = await shop.farebox.seller("GET", `/reports/revenue?month=${month}`);
      expect([status, json.error, json.parameter]).toEqual([400, "invalid_request", "month"]);
      expect(json.message).toMatch(/such as 2027-03/);
    },
  );
});

test("a closed month keeps its currency, and with payments off, overage is billed when it is handed to the seller", async () => {
  const farebox = await startFarebox({ catalog, env: { FAREBOX_BOOKS_TIME_ZONE: "Asia/Tokyo" } });
  onTestFinished(farebox.stop);
  const amounts = async (month) =>
    amountsOf(expected(200, await farebox.seller("GET", `/reports/revenue?month=${month}`)));
  await farebox.setClock("2027-03-31T14:59:59Z");
  const february = () => farebox.seller("GET", "/reports/revenue?month=2027-02");
  const publish = (source) => farebox.seller("PUT", "/catalog", source, { "content-type": "application/yaml" });
  const inDollars = await february();
  expected(200, await publish(catalog.replace("usd", "eur")));
  expect((await february()).json).toEqual({ ...inDollars.json, currency: "usd", closed: true });

  const customer = await farebox.customer("metered");
  await customer.charge(1010);
  await farebox.setClock("2027-03-31T15:00:00Z");
  const charge = expected(201, await customer.charge(250));
  await farebox.setClock("2027-04-30T01:00:00Z");
  await customer.usage();
  await farebox.worker.drain();
  await farebox.setClock("2027-05-02T00:00:00Z");
  expected(200, await farebox.seller("POST", `/charges/${charge.id}/reverse`));
  expect(await amounts("2027-03")).toEqual({ overage: "8.00", unbilled_closing: "8.00" });
  expect(await amounts("2027-04")).toEqual({ unbilled_opening: "8.00", overage: "2.00", billed: "10.00" });
  expect(await amounts("2027-05")).toEqual({ refunded: "2.00", overage: "-2.00" });
  await farebox.verify();
});
