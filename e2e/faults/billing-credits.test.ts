import Stripe from "stripe";
import { describe, expect, test } from "vitest";
import {
  buyCredits,
  listProblemEvents,
  openBillingPortal,
  refundPayment,
  saveCard,
  turnOffAutoTopUp,
} from "@/lib/billing";
import { fetchMissedEvents } from "@/lib/billing/events/poll";
import { stripeApi } from "@/lib/billing/stripe/client";
import { readTakings } from "@/lib/revenue";
import { find } from "@/lib/stripe-stand-in/world";
import { MEMBER } from "../support/actors";
import { eventually } from "../support/eventually";
import { send } from "../support/http";
import { type Buyer, Shop } from "../support/shop";
import { SHOP_CATALOG } from "../support/shop-catalog";

const shop = new Shop();

const PAY = "POST /v1/invoices/:id/pay";
const attempts = () => shop.stripe.calls.filter((call) => call === PAY).length;
const many = <T>(count: number, make: () => Promise<T>) => Promise.all(Array.from({ length: count }, make));
const paused = async (buyer: Buyer) => (await buyer.billing()).account.standing.controls.autoTopUp?.paused;

const customerOf = async (buyer: Buyer) => find(shop.stripe.records.customers, await buyer.stripeId());

/** On Standard, with the allowance used up and auto top-up buying 100 for $10. */
async function emptyBuyer(capCents = 20_000n) {
  const buyer = await shop.subscriber("standard");
  await buyer.use(1000);
  await buyer.autoTopUp(100, capCents);
  return buyer;
}

describe("buying credits", () => {
  test("the buy button sent twice is one payment", async () => {
    const buyer = await shop.subscriber("standard");
    const [first = "", second] = await many(2, () => buyer.order(500, "form-1"));
    expect(second).toBe(first);
    expect(await buyer.left()).toBe(1000);
    shop.stripe.pay(first);
    expect(await buyer.order(500, "form-1")).toContain("/dashboard/billing");
    await shop.settle();
    expect(await buyer.order(500, "form-1")).toContain("/dashboard/billing");
    expect(await buyer.charged()).toEqual([10_000, 5000]);
    expect(await buyer.left()).toBe(1500);
    expect(await buyer.alerts("top_up_bought")).toBe(1);
  });

  test("333 credits at $0.015 are $5.00, with an invoice", async () => {
    const buyer = await shop.subscriber("starter");
    expect((await buyer.buy(333)).invoiceUrl).toContain("/invoice/");
    expect(await buyer.charged()).toEqual([1000, 500]);
    expect(await buyer.left()).toBe(533);
  });

  test("a declined or abandoned checkout grants nothing", async () => {
    const buyer = await shop.subscriber("standard");
    const url = await buyer.order(100);
    expect(() => shop.stripe.pay(url, "declines")).toThrow("declined");
    await shop.goTo("2027-03-03T00:00:00Z");
    expect(() => shop.stripe.pay(url)).toThrow("expired");
    expect(await buyer.left()).toBe(1000);
    expect(await buyer.payments()).toEqual(["subscription paid 10000"]);
  });

  test("a wrong order is refused with its cause, and so is the eleventh payment in an hour", async () => {
    const buyer = await shop.subscriber("standard");
    const order = (more: object) =>
      buyCredits(shop.runtime, MEMBER, { accountId: buyer.id, pool: "api", block: 100, requestId: "form", ...more });
    await expect(order({ block: 7 })).rejects.toThrow("Choose a block of");
    await expect(order({ blocks: 0 })).rejects.toThrow("1 block or more");
    await expect(order({ blocks: 100_000 })).rejects.toThrow("$999,999.99 at most");
    await expect(order({ pool: "other" })).rejects.toThrow("does not offer top-ups");
    await expect(order({ shownCents: 900n })).rejects.toThrow("changed to $10.00");
    // Opening a checkout and never entering a card uses up nothing.
    for (let blocks = 1; blocks <= 11; blocks++) await order({ blocks });
    await shop.setClocks("2027-03-01T10:20:00Z");
    for (let bought = 1; bought <= 9; bought++) await buyer.buy(100);
    await expect(order({})).rejects.toMatchObject({
      code: "rate_limited",
      message: expect.stringContaining("in 40 minutes"),
    });
  });

  test("an admin's edits to a plan leave bought credits alone", async () => {
    const buyer = await shop.subscriber("standard");
    await buyer.buy(500);
    const edited = SHOP_CATALOG.replace("{ api: 1000 }", "{ api: 600 }");
    expect((await shop.publish(edited)).status).toBe(200);
    expect(await buyer.left()).toBe(1500);
    await buyer.edit({ overrides: { allowance: { api: 50 } } });
    expect(await buyer.left()).toBe(550);
    await buyer.edit({ plan: "free", overrides: {} });
    expect(await buyer.left()).toBe(600);
    expect((await shop.publish(SHOP_CATALOG)).status).toBe(200);
  });

  test("a block below Stripe's minimum charge is refused at publishing", async () => {
    const cheap = SHOP_CATALOG.replace('"0.015"', '"0.004"');
    const answer = await shop.publish(cheap);
    expect(answer.status).toBe(400);
    expect(answer.text).toContain("0.4 USD, below Stripe's minimum charge");
  });
});

describe("auto top-up", () => {
  test("is off until an owner with a card turns it on", async () => {
    const buyer = await shop.buyer("standard");
    await buyer.use(1000);
    expect((await buyer.charge(1)).status).toBe(402);
    await expect(buyer.autoTopUp(100, 5000n)).rejects.toThrow("Save a card");
    shop.stripe.pay((await saveCard(shop.runtime, MEMBER, buyer.id)).url);
    await shop.settle();
    await expect(buyer.autoTopUp(100, 999n)).rejects.toThrow("must cover one block");
    expect((await buyer.charge(1)).status).toBe(402);
    expect(await buyer.charged()).toEqual([]);
    await buyer.autoTopUp(100, 5000n);
    await eventually(async () => (await buyer.charge(1)).status === 201);
    expect(await buyer.charged()).toEqual([1000]);
    expect((await openBillingPortal(shop.runtime, buyer.id)).url).toContain("/portal/");
  });

  test("200 calls at zero while a top-up is processing are one payment", async () => {
    const buyer = await emptyBuyer();
    await buyer.autoTopUp(500, 100_000n);
    const payment = shop.stall(/pay$/);
    let answered = 0;
    const calls = many(200, () => buyer.charge(1).finally(() => answered++));
    await payment.reached();
    await eventually(() => answered + waitingCalls(buyer) === 200);
    payment.release();
    const answers = await calls;
    await shop.settle();
    const served = answers.filter(({ status }) => status === 201).length;
    // On a slow machine, the first calls' ten seconds may be up before the last have arrived.
    for (const { json } of answers.filter(({ status }) => status !== 201)) expect(json.reason).toBe("top_up_pending");
    expect(served).toBeGreaterThan(0);
    expect(await buyer.charged()).toEqual([10_000, 5000]);
    expect(await buyer.left()).toBe(500 - served);
  });

  test("a call of 450 at zero is one payment of $50, or none under a cap of $40", async () => {
    const buyer = await emptyBuyer(4000n);
    const refused = await buyer.call("GET", "/v1/lookup?rows=450");
    expect([refused.status, refused.json.reason]).toEqual([402, "spending_cap_reached"]);
    expect(await buyer.charged()).toEqual([10_000]);
    expect(await buyer.alerts("spending_cap_reached")).toBe(1);

    await buyer.autoTopUp(100, 5000n);
    const served = await buyer.call("GET", "/v1/lookup?rows=450");
    expect([served.status, served.charged]).toEqual([200, 450]);
    expect(await buyer.charged()).toEqual([10_000, 5000]);
    expect(await buyer.left()).toBe(50);
    expect((await buyer.charge(51)).json.reason).toBe("spending_cap_reached");

    await buyer.buy(100);
    expect((await buyer.billing()).account.autoTopUpSpentCents).toBe(5000n);
    await shop.goTo("2027-04-01T11:00:00Z");
    expect((await buyer.billing()).account.autoTopUpSpentCents).toBe(0n);
  });

  test("a threshold buys ahead, and the call that meets it does not wait", async () => {
    const buyer = await shop.subscriber("standard");
    await buyer.autoTopUp(100, 20_000n, "150");
    const stripe = shop.stall();
    expect((await buyer.use(980)).remaining).toBe(20);
    await stripe.reached();
    expect((await buyer.use(5)).remaining).toBe(15);
    stripe.release();
    await shop.settle();
    expect(await buyer.charged()).toEqual([10_000, 2000]);
    expect(await buyer.left()).toBe(215);
  });

  test("a declined card and 1,000 more calls are one attempt and one alert", async () => {
    const buyer = await emptyBuyer();
    await buyer.cardWill("declines");
    const before = attempts();
    for (let round = 0; round < 21; round++) {
      const answers = await many(round === 0 ? 1 : 50, () => buyer.charge(1));
      for (const { status, json } of answers) expect([status, json.reason]).toEqual([402, "top_up_failed"]);
    }
    await shop.goTo("2027-03-03T00:00:00Z");
    expect(attempts() - before).toBe(1);
    expect(await buyer.alerts("top_up_failed")).toBe(1);
    expect(await paused(buyer)).toBe("declined");

    shop.stripe.replaceCard(await buyer.stripeId(), "pays");
    await shop.settle();
    expect((await buyer.charge(1)).status).toBe(402);
    await buyer.autoTopUp(100, 20_000n);
    await buyer.use(1);
    expect(await buyer.payments()).toEqual([
      "subscription paid 10000",
      "auto_top_up failed 1000",
      "auto_top_up paid 1000",
    ]);
  });

  test("a card that needs authentication pauses it, and the invoice can no longer be paid", async () => {
    const buyer = await emptyBuyer();
    await buyer.cardWill("needs_authentication");
    expect((await buyer.charge(1)).json.reason).toBe("top_up_failed");
    expect(await paused(buyer)).toBe("authentication_required");
    expect(Object.values(shop.stripe.records.invoices).at(-1)?.status).toBe("void");
  });

  test("a debt that Stripe adds to the invoice counts against the cap, and never passes it", async () => {
    const buyer = await emptyBuyer(2050n);
    const customer = await customerOf(buyer);
    customer.balance = 40;
    await buyer.use(100);
    expect((await buyer.billing()).account.autoTopUpSpentCents).toBe(1040n);
    customer.balance = 11;
    expect((await buyer.charge(1)).json.reason).toBe("top_up_failed");
    expect([await buyer.charged(), await paused(buyer), customer.balance]).toEqual([[10_000, 1040], "debt", 11]);
  });

  test("a coupon on the customer does not make credits free", async () => {
    const buyer = await emptyBuyer();
    (await customerOf(buyer)).percentOff = 100;
    await buyer.use(1);
    expect(await buyer.charged()).toEqual([10_000, 1000]);
  });

  test("a rise in the rate pauses it", async () => {
    const buyer = await emptyBuyer();
    await buyer.edit({ overrides: { top_up_rate: { api: "0.11" } } });
    expect((await buyer.charge(1)).json.reason).toBe("top_up_failed");
    await buyer.autoTopUp(100, 20_000n);
    await buyer.use(1);
    expect(await buyer.charged()).toEqual([10_000, 1100]);
  });
});

function waitingCalls(buyer: Buyer) {
  return shop.runtime.shared("top-up-waits", () => new Map()).get(buyer.id)?.size ?? 0;
}

describe("when Stripe fails", () => {
  const STEPS = ["POST /v1/invoices", "POST /v1/invoiceitems", "POST /v1/invoices/:id/finalize", PAY];

  test.each(["down", "error", "empty_error", "rate_limited", "lose_response"] as const)(
    "%s: calls with credits go on, and each top-up is paid and granted once",
    async (fault) => {
      const stuck: Buyer[] = [];
      for (const _ of STEPS) stuck.push(await shop.subscriber("standard"));
      const customers = await Promise.all(stuck.map((buyer) => buyer.stripeId()));
      // Each account meets the fault at another step, for longer than the SDK's own three tries.
      const failures = STEPS.map(() => 0);
      shop.intercept((call, form, id) => {
        const customer = form.get("customer") ?? shop.stripe.records.invoices[id]?.customer;
        const step = STEPS.indexOf(call);
        if (step < 0 || customers[step] !== customer || (failures[step] ?? 0) >= 4) return undefined;
        failures[step] = (failures[step] ?? 0) + 1;
        return fault;
      });
      for (const buyer of stuck) {
        await buyer.autoTopUp(100, 20_000n, "10");
        await buyer.use(990);
      }
      await eventually(() => failures.every((count) => count > 0));
      for (const buyer of stuck) await buyer.use(5);
      await shop.settle();
      for (const buyer of stuck) {
        expect(await buyer.charged()).toEqual([10_000, 1000]);
        expect(await buyer.left()).toBe(105);
      }
    },
  );

  test("slow: a call that does not fit is refused as pending, and the credits come later", async () => {
    const buyer = await emptyBuyer();
    const stripe = shop.stall(/pay$/);
    const waiting = buyer.charge(10);
    await stripe.reached();
    expect((await buyer.billing()).underWay).toHaveLength(1);
    expect((await waiting).json.reason).toBe("top_up_pending");
    stripe.release();
    await shop.settle();
    expect(await buyer.charged()).toEqual([10_000, 1000]);
    expect(await buyer.left()).toBe(100);
  });

  test.each(["turned off", "suspended"])("a top-up is not charged if it was %s meanwhile", async (cause) => {
    const buyer = await shop.subscriber("standard");
    await buyer.autoTopUp(100, 20_000n, "10");
    const stripe = shop.stall(/finalize/);
    await buyer.use(990);
    await stripe.reached();
    if (cause === "turned off") await turnOffAutoTopUp(shop.runtime, MEMBER, buyer.id);
    else await shop.farebox.seller("PATCH", `/accounts/${buyer.id}`, { suspended: true });
    stripe.release();
    await shop.settle();
    expect(await buyer.charged()).toEqual([10_000]);
    await buyer.edit({ suspended: false });
    expect(await buyer.left()).toBe(10);
  });

  test("a customer is told so, and can try again", async () => {
    const buyer = await shop.subscriber("standard");
    shop.intercept(() => "empty_error");
    await expect(buyer.order(100)).rejects.toThrow("Stripe cannot be reached just now");
    shop.intercept(null);
    await buyer.buy(100);
    expect(await buyer.left()).toBe(1100);
  });

  test("the check after each test sees a request that is made inside a transaction", async () => {
    const buyer = await shop.buyer();
    await shop.runtime.ledger.transact(buyer.id, () => stripeApi(shop.runtime).prices.list({ lookup_keys: ["none"] }));
    expect(shop.sentInTransaction.splice(0)).toEqual([expect.stringContaining("/v1/prices")]);
  });
});

describe("refunds and disputes", () => {
  test("$50 for 500 credits: refunds of $10 and $15 take back 100 and 150", async () => {
    const buyer = await shop.subscriber("standard");
    const { id: paymentId, paymentIntentId } = await buyer.buy(500);
    await buyer.autoTopUp(100, 20_000n);
    const refund = (cents: bigint, requestId: string) =>
      refundPayment(shop.runtime, { accountId: buyer.id, paymentId, cents, requestId });
    await many(2, () => refund(1000n, "form-1"));
    await shop.settle();
    expect(await buyer.left()).toBe(1400);
    expect(await paused(buyer)).toBe("refund");

    const second = shop.stripe.refund(String(paymentIntentId), 1500);
    await shop.settle();
    expect(await buyer.left()).toBe(1250);
    await expect(refund(2501n, "form-2")).rejects.toThrow("at most $25.00");

    shop.stripe.failRefund(second);
    await shop.settle();
    expect(await buyer.left()).toBe(1400);
  });

  test("refunded credits that are spent are recorded as unpaid", async () => {
    const buyer = await shop.subscriber("standard");
    const { id: paymentId } = await buyer.buy(500);
    await buyer.use(1300);
    await refundPayment(shop.runtime, { accountId: buyer.id, paymentId, requestId: "form" });
    expect(await buyer.left()).toBe(0);
    const taken = await shop.runtime.prisma.entry.findMany({ where: { accountId: buyer.id, kind: "take_back" } });
    expect(taken).toMatchObject([{ credits: -200n, unpaid: 300n }]);
  });

  test.each([
    ["won", 1500],
    ["lost", 1000],
  ] as const)("a dispute freezes its credits and pauses auto top-up; %s leaves %i", async (outcome, left) => {
    const buyer = await shop.subscriber("standard");
    const { id: paymentId, paymentIntentId } = await buyer.buy(500);
    await buyer.autoTopUp(100, 20_000n);
    const dispute = shop.stripe.openDispute(String(paymentIntentId));
    await shop.settle();
    expect(await buyer.left()).toBe(1000);
    expect((await buyer.charge(1001)).json.reason).toBe("top_up_failed");
    expect([await paused(buyer), await buyer.alerts("auto_top_up_paused")]).toEqual(["dispute", 1]);
    const refund = refundPayment(shop.runtime, { accountId: buyer.id, paymentId, requestId: "form" });
    await expect(refund).rejects.toThrow("is disputed");
    shop.stripe.closeDispute(dispute, outcome);
    await shop.settle();
    expect(await buyer.left()).toBe(left);
  });

  test("revenue is what was taken, less refunds, with a twelfth of each yearly plan recurring", async () => {
    await shop.goTo("2031-01-05T00:00:00Z");
    await shop.subscriber("pro", "year");
    const buyer = await shop.subscriber("standard");
    shop.stripe.refund(String((await buyer.buy(500)).paymentIntentId), 1250);
    await shop.settle();
    const revenue = await readTakings(shop.runtime, { from: new Date("2031-01-01"), to: new Date("2031-02-01") });
    expect(revenue).toMatchObject({ planCents: 310_000n, topUpCents: 3750n, refundedCents: 1250n });
    expect(revenue).toMatchObject({ monthlyRecurringCents: 35_000n, subscribers: 2, pastDue: 0 });
    expect(revenue.days.map(({ day }) => day)).toEqual([new Date("2031-01-05")]);
  });
});

describe("events", () => {
  const post = (payload: string, secret = shop.stripe.env.STRIPE_WEBHOOK_SECRET, timestamp?: number) => {
    const headers = { "stripe-signature": Stripe.webhooks.generateTestHeaderString({ payload, secret, timestamp }) };
    return send(shop.farebox.url, "POST", "/api/stripe/webhook", { body: payload, headers });
  };
  const stranger = (id: string) =>
    JSON.stringify({ id, object: "event", type: "invoice.paid", data: { object: { id: "in_1", customer: "cus_x" } } });

  test.each([
    ["in order", <T>(events: T[]) => events],
    ["twice", <T>(events: T[]) => [...events, ...events]],
    ["in reverse", <T>(events: T[]) => events.toReversed()],
    ["never", () => []],
  ])("the end state is the same when they come %s", async (order, arrange) => {
    shop.stripe.events.delivery = "held";
    const buyer = await shop.buyer("standard");
    const checkouts = [await buyer.checkoutFor("pro"), await buyer.order(500)];
    for (const url of checkouts) shop.stripe.pay(url);
    shop.stripe.refund(String(Object.keys(shop.stripe.records.intents).at(-1)), 1000);
    shop.stripe.cancelSubscription(String((await buyer.subscriptions())[0]?.id));
    for (const event of arrange(shop.stripe.events.takeHeld())) {
      expect(await shop.stripe.events.deliver(event)).toBe(200);
      await shop.settle();
    }
    if (order === "never") await fetchMissedEvents(shop.runtime);
    await shop.settle();
    expect(await buyer.left()).toBe(5400);
    expect(await buyer.payments()).toEqual(["top_up paid 5000", "subscription paid 30000"]);
    expect((await buyer.billing()).subscription).toMatchObject({ paid: { cents: 30_000n }, cancelled: true });
    expect(await buyer.alerts("top_up_bought")).toBe(1);
  });

  test("one for an unknown customer gets 200, changes nothing, and shows to the admin", async () => {
    const counts = () => Promise.all([shop.runtime.prisma.payment.count(), shop.runtime.prisma.entry.count()]);
    const before = await counts();
    for (const _ of [1, 2]) expect((await post(stranger("evt_stranger"))).status).toBe(200);
    await shop.settle();
    expect(await counts()).toEqual(before);
    const { events } = await listProblemEvents(shop.runtime);
    expect(events).toMatchObject([{ id: "evt_stranger", status: "unknown", customerId: "cus_x" }]);
  });

  test("a wrong, old or missing signature, or a body that is no event, gets 400 and is not stored", async () => {
    const answers = [
      await post(stranger("evt_refused"), "whsec_other"),
      await post(stranger("evt_refused"), undefined, Math.floor(Date.now() / 1000) - 301),
      await send(shop.farebox.url, "POST", "/api/stripe/webhook", { body: stranger("evt_refused") }),
      await post('{"id":"evt_refused"}'),
      await post("not JSON"),
    ];
    expect(answers.map(({ status }) => status)).toEqual([400, 400, 400, 400, 400]);
    expect(await shop.runtime.prisma.stripeEvent.count({ where: { id: "evt_refused" } })).toBe(0);
  });
});
