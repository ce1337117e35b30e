import { describe, expect, test } from "vitest";
import { changePlan, listPayments, readBilling, refreshBilling, refundPayment } from "@/lib/billing";
import { fromStripeAmount, toStripeAmount } from "@/lib/billing/stripe/values";
import { readTakings } from "@/lib/revenue";
import { startStandIn } from "@/lib/stripe-stand-in";
import { MEMBER } from "../support/actors";
import { send } from "../support/http";
import { Shop, START } from "../support/shop";
import { SHOP_CATALOG } from "../support/shop-catalog";
import { startFarebox } from "../support/start-farebox";

describe("in yen, with tax, tax ids and promotion codes", () => {
  const shop = new Shop({
    catalog: `
format: 1
currency: jpy
pools: { api: { name: API credits } }
signup_plan: free
top_ups: { blocks: [333], expire: cycle-end }
plans:
  free: { name: Free, price: "0" }
  standard: { name: Standard, price: "3000", allowance: { api: 1000 }, top_up_rate: { api: "1.5" } }
operations:
  lookup: { name: Lookup, routes: [GET /v1/lookup], price: { base: 1 } }
`,
    env: { FAREBOX_STRIPE_TAX: "1", FAREBOX_STRIPE_TAX_IDS: "1", FAREBOX_STRIPE_PROMOTION_CODES: "1" },
  });

  test("amounts are whole yen, the stand-in's 10% comes on top, and revenue leaves it out", async () => {
    const sent: object[] = [];
    shop.intercept((call, form) => void (call === "POST /v1/checkout/sessions" && sent.push(Object.fromEntries(form))));
    const buyer = await shop.subscriber("standard");
    const { id: paymentId } = await buyer.buy(333);
    await buyer.autoTopUp(333, 500n);
    await buyer.use(1334);
    await shop.settle();
    expect(await buyer.charged()).toEqual([3300, 550, 550]);
    const asked = { "automatic_tax[enabled]": "true", "tax_id_collection[enabled]": "true" };
    expect(sent).toMatchObject([1, 2].map(() => ({ ...asked, allow_promotion_codes: "true" })));

    await refundPayment(shop.runtime, { accountId: buyer.id, paymentId, cents: 110n, requestId: "form" });
    const revenue = await readTakings(shop.runtime, { from: new Date(START), to: new Date(START) });
    expect(revenue).toMatchObject({ planCents: 3300n, topUpCents: 990n, refundedCents: 110n });
    const report = await shop.farebox.seller("GET", "/reports/revenue?month=2027-03");
    expect(report.json).toMatchObject({ currency: "jpy", billed: "4000", refunded: "100", tax: "390", cash: "4290" });
  });

  test("credits that end with the cycle last a further one if bought in its last 24 hours", async () => {
    const buyer = await shop.subscriber("standard");
    await buyer.buy(333);
    await shop.goTo("2027-03-31T10:00:01Z");
    expect((await buyer.billing()).topUpsExpireAt).toEqual(new Date("2027-05-01T10:00:00Z"));
    await buyer.buy(333);
    expect(await buyer.left()).toBe(1666);
    await shop.goTo("2027-04-01T11:00:00Z");
    expect(await buyer.left()).toBe(1333);
  });
});

describe("in dinars, whose third decimal must be 0", () => {
  const catalog = SHOP_CATALOG.replace("currency: usd", "currency: kwd");
  const shop = new Shop({ catalog });

  test("top-ups, overage and a yearly upgrade are rounded to tens of fils", async () => {
    const [starter, metered] = [await shop.buyer("starter"), await shop.subscriber("metered", "year")];
    await starter.buy(333);
    await metered.use(223);
    await shop.goTo("2027-04-01T11:00:00Z");
    await metered.choose("standard", { interval: "year" });
    // 333 × 0.015 = 4.995; 123 × 0.008 = 0.984; (1,000 − 200) × 11 / 12 = 733.333
    expect([await starter.charged(), await metered.charged()]).toEqual([[5000], [200_000, 980, 733_330]]);
  });

  test("a price or a refund between two steps is refused", async () => {
    const published = await shop.publish(catalog.replace('price: "10"', 'price: "10.005"'));
    expect(published.text).toContain("10.005 KWD, but Stripe charges in steps of 0.01 KWD");
    const buyer = await shop.buyer("starter");
    const order = { accountId: buyer.id, paymentId: (await buyer.buy(333)).id, requestId: "form" };
    await expect(refundPayment(shop.runtime, { ...order, cents: 1005n })).rejects.toThrow(/steps of KWD.0\.010/);
    expect(await refundPayment(shop.runtime, { ...order, cents: 1000n })).toMatchObject({ refundedCents: 1000n });
  });
});

test("krónur have no decimals, yet go to Stripe in hundredths", () => {
  expect([toStripeAmount(500n, "isk"), fromStripeAmount(50_000, "isk")]).toEqual([50_000, 500n]);
});

test("with no keys nothing is sold, and overage is recorded but never charged, even once there are keys", async () => {
  const off = await startFarebox({ catalog: SHOP_CATALOG });
  const stripe = await startStandIn();
  try {
    await off.setClock(START);
    const { id: accountId, charge } = await off.customer("metered");
    expect((await readBilling(off.runtime, accountId)).paymentsOn).toBe(false);
    await expect(changePlan(off.runtime, MEMBER, { accountId, plan: "pro" })).rejects.toThrow("Payments are off");
    expect((await send(off.url, "POST", "/api/stripe/webhook", { body: {} })).status).toBe(409);
    expect((await charge(1350)).status).toBe(201);
    await off.setClock("2027-04-02T00:00:00Z");
    expect((await charge(101)).status).toBe(201);
    await off.worker.drain();

    const on = await startFarebox({ env: { ...stripe.env, DATABASE_URL: off.env.DATABASE_URL ?? "" } });
    try {
      await changePlan(on.runtime, MEMBER, { accountId, plan: "pro" });
      await refreshBilling(on.runtime, accountId);
      const { payments } = await listPayments(on.runtime, { accountId });
      expect(payments).toMatchObject([{ kind: "overage", status: "external", cents: 1000n }]);
      expect(stripe.records.invoices).toEqual({});
    } finally {
      await on.stop();
    }
  } finally {
    await off.stop();
    await stripe.close();
  }
});
