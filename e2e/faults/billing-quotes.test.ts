// What is shown before a click is what happens after it, whoever else changes the account meanwhile.

import { beforeEach, describe, expect, test } from "vitest";
import { cancelSubscription, keepPlan, listPayments, refundPayment } from "@/lib/billing";
import { MEMBER } from "../support/actors";
import { type Buyer, Shop } from "../support/shop";
import { SHOP_CATALOG } from "../support/shop-catalog";

const CATALOG = SHOP_CATALOG.replace(
  "  enterprise:",
  `  lean: { name: Lean, price: "120", allowance: { api: 200 } }
  bulk: { name: Bulk, price: "820", allowance: { api: 9000 } }
  enterprise:`,
).replace("max: 2000", "max: 9000");
const NO_ACCESS = CATALOG.replace('price: "0",', 'price: "0", api_access: false,');
const without = (plan: string) => CATALOG.replace(new RegExp(`^ {2}${plan}:.*\\n`, "m"), "");

const shop = new Shop({ catalog: CATALOG });
beforeEach(async () => void (await shop.publish(CATALOG)));

const [APRIL, MAY] = ["2027-04-01T11:00:00Z", "2027-05-01T11:00:00Z"];
const STALE = "have changed since this was shown";
const kept = async (buyer: Buyer) => shop.stripe.netAmount(await buyer.stripeId());
const patch = (buyer: Buyer, fields: object) => shop.farebox.seller("PATCH", `/accounts/${buyer.id}`, fields);
const latest = async ({ id: accountId }: Buyer) => (await listPayments(shop.runtime, { accountId })).payments[0];
const allowance = async (buyer: Buyer) => (await buyer.billing()).account.balances.get("api")?.allowance;

describe("a payment that meets another writer", () => {
  test("an upgrade to a plan that has left the catalog is refunded, and holds nothing else up", async () => {
    const buyer = await shop.subscriber("standard", "month", "needs_authentication");
    const invoice = await buyer.checkoutFor("bulk");
    await shop.settle();
    expect((await shop.publish(without("bulk"))).status).toBe(200);
    shop.stripe.pay(invoice);
    await buyer.cardWill("pays");
    await shop.settle();
    expect([await buyer.plan(), await kept(buyer)]).toEqual(["standard", 10_000]);
    await shop.goTo(APRIL);
    expect(await cancelSubscription(shop.runtime, MEMBER, buyer.id)).toMatchObject({
      at: new Date("2027-05-01T10:00:00Z"),
    });
  });

  test("refunding an upgrade goes back to its plan even if that has been removed", async () => {
    const buyer = await shop.subscriber("lean");
    await buyer.choose("pro");
    expect((await shop.publish(without("lean"))).status).toBe(200);
    const order = { accountId: buyer.id, paymentId: String((await latest(buyer))?.id), requestId: "form" };
    expect(await refundPayment(shop.runtime, order)).toMatchObject({ refundedCents: 18_000n });
    await shop.goTo(APRIL);
    expect([await buyer.plan(), await kept(buyer)]).toEqual(["lean", 24_000]);
  });

  test.each([
    ["sets terms", { overrides: { allowance: { api: 1234 } } }, "standard", 1234n],
    ["moves the account", { plan: "starter" }, "starter", 200n],
  ])("an admin who %s during the pay call is not overwritten", async (_, fields, plan, credits) => {
    const buyer = await shop.subscriber("standard");
    const payment = shop.stall(/pay$/);
    const upgrade = buyer.choose("pro").catch((error) => error.message);
    await payment.reached();
    await patch(buyer, fields);
    payment.release();
    expect(await upgrade).toContain("The payment is being refunded");
    await shop.settle();
    expect([await buyer.plan(), await allowance(buyer), await kept(buyer)]).toEqual([plan, credits, 10_000]);
  });

  test("an admin's Enterprise stays: an open checkout is expired, and one just paid is refunded", async () => {
    const [slow, quick] = [await shop.buyer(), await shop.buyer()];
    const [late, inTime] = [await slow.checkoutFor("standard"), await quick.checkoutFor("standard")];
    const terms = { plan: "enterprise", overrides: { allowance: { api: 80_000 } } };
    await slow.edit(terms);
    expect(() => shop.stripe.pay(late)).toThrow("expired");
    const stripe = shop.stall();
    await patch(quick, terms);
    shop.stripe.pay(inTime);
    stripe.release();
    await shop.settle();
    await shop.goTo(APRIL);
    expect([await quick.plan(), await quick.left(), await kept(quick)]).toEqual(["enterprise", 80_000, 0]);
    expect(await quick.alerts("billing_problem")).toBe(1);
  });

  test("a checkout gives the terms that it showed, though others have been published", async () => {
    const buyer = await shop.buyer();
    const url = await buyer.checkoutFor("standard");
    await shop.publish(CATALOG.replace("{ api: 1000 }", "{ api: 500 }"));
    shop.stripe.pay(url);
    await shop.settle();
    expect(await buyer.left()).toBe(1000);
  });

  test("credits that are paid for as the account closes are refunded", async () => {
    const buyer = await shop.subscriber("standard");
    await buyer.autoTopUp(100, 5000n, "10");
    const payment = shop.stall(/pay$/);
    await buyer.use(995);
    await payment.reached();
    await shop.farebox.seller("POST", `/accounts/${buyer.id}/close`);
    payment.release();
    await shop.settle();
    expect([await buyer.charged(), await kept(buyer)]).toEqual([[10_000, 1000], 10_000]);
  });
});

describe("negotiated terms", () => {
  test("stay through subscribing and upgrading, and end with a downgrade", async () => {
    const buyer = await shop.buyer("free", { overrides: { allowance: { api: 8000 } } });
    shop.stripe.pay(await buyer.checkoutFor("standard"));
    await shop.settle();
    await buyer.use(6000);
    expect((await buyer.offer("lean")).quote.blocked).toContain("nothing that your agreed terms do not already give");
    expect((await buyer.offer("pro")).quote.terms.allowance.get("api")).toBe(8000n);
    await buyer.choose("pro");
    expect([await buyer.plan(), await buyer.left()]).toEqual(["pro", 2000]);
    expect((await buyer.offer("starter")).quote.effects.negotiatedTermsEnd).toBe(true);
    await buyer.choose("starter");
    await shop.goTo(APRIL);
    expect(await buyer.left()).toBe(200);
  });

  test("a price of 0 renews at 0, and the plan's own price returns when the terms go", async () => {
    for (const billingMode of ["classic", "flexible"] as const) {
      shop.stripe.settings.billingMode = billingMode;
      await shop.setClocks("2027-03-01T10:00:00Z");
      const buyer = await shop.subscriber("pro");
      await buyer.edit({ overrides: { price: "0" } });
      await shop.goTo(APRIL, "2027-04-20T00:00:00Z");
      await buyer.edit({ overrides: null });
      expect(await buyer.charged()).toEqual([30_000]);
      await shop.goTo(MAY);
      expect([await buyer.plan(), await buyer.charged()]).toEqual(["pro", [30_000, 30_000]]);
    }
  });

  test("Enterprise and then its price, in two steps, keep the subscription going", async () => {
    const buyer = await shop.subscriber("standard");
    await buyer.edit({ plan: "enterprise" });
    await buyer.edit({ overrides: { price: "1200" } });
    await shop.goTo(APRIL);
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["enterprise", [10_000, 120_000]]);
  });

  test("offered to keep a customer, they replace the downgrade if the admin says so", async () => {
    const buyer = await shop.subscriber("pro");
    await buyer.choose("standard");
    await buyer.edit({ overrides: { price: "200", allowance: { api: 6000 } }, pending_change: "drop" });
    await shop.goTo(APRIL);
    expect([await buyer.plan(), await buyer.left(), await buyer.charged()]).toEqual(["pro", 6000, [30_000, 20_000]]);
  });

  test("a price on a plan with no API access is refused, unless the terms give access", async () => {
    await shop.publish(NO_ACCESS);
    const [free, paying] = [await shop.buyer(), await shop.subscriber("standard")];
    const overrides = { price: "200", allowance: { api: 5000 } };
    expect((await patch(free, { overrides })).json.message).toContain("Free has no API access");
    expect((await patch(free, { overrides: { ...overrides, api_access: true } })).status).toBe(200);
    await paying.edit({ overrides });
    expect((await patch(paying, { plan: "free" })).json.message).toContain("Free has no API access");
  });

  test("a yearly subscriber is shown what was paid until the renewal, and can be put back on years", async () => {
    const buyer = await shop.subscriber("standard", "year");
    await buyer.edit({ plan: "starter" });
    const { subscription } = await buyer.billing();
    expect(subscription?.paid).toMatchObject({ cents: 100_000n, interval: "year" });
    expect(subscription?.nextBill).toMatchObject({ priceCents: 1000n, interval: "month" });
    await buyer.edit({ plan: "standard", interval: "year" });
    await shop.goTo("2028-03-01T11:00:00Z");
    expect(await buyer.charged()).toEqual([100_000, 100_000]);
  });
});

describe("a quote", () => {
  test("for an upgrade has the open overage and a carried amount, which is what the card is charged", async () => {
    const buyer = await shop.subscriber("metered", "month");
    await buyer.use(130);
    await shop.goTo(APRIL, "2027-04-01T12:00:00Z");
    shop.stripe.setBalance(await buyer.stripeId(), 24);
    await shop.settle();
    await buyer.use(5100);
    const { quote } = await buyer.offer("bulk");
    expect(quote).toMatchObject({ dueNowCents: 80_000n, overageNowCents: 4000n, chargedNowCents: 84_024n });
    const before = await kept(buyer);
    await buyer.choose("bulk", { quote: quote.id });
    await shop.settle();
    expect((await kept(buyer)) - before).toBe(84_024);
  });

  test("overage below the minimum charge shows as carried, and is in the next bill", async () => {
    const buyer = await shop.subscriber("metered", "year");
    await buyer.use(130);
    await shop.goTo(APRIL);
    expect(await latest(buyer)).toMatchObject({ kind: "overage", paidCents: 0n, carriedCents: 24n });
    expect((await buyer.billing()).subscription?.nextBill).toMatchObject({ priceCents: 20_000n, totalCents: 20_024n });
  });

  test("shows each pool before and after, and what is lost", async () => {
    const buyer = await shop.subscriber("standard");
    await buyer.use(990);
    const { quote } = await buyer.offer("lean");
    expect(quote.pools).toMatchObject([
      { allowanceBefore: 1000n, allowanceAfter: 200n, leftBefore: 10n, leftAfter: 0n },
    ]);
    expect(quote.effects.losses.map(({ term }) => term)).toEqual(["allowance", "top_up_rate"]);
  });

  test("takes a debt off the credits that an upgrade will leave", async () => {
    const buyer = await shop.subscriber("standard");
    const hold = await shop.farebox.seller("POST", "/holds", { account: buyer.id, credits: 10 });
    await shop.farebox.seller("POST", `/holds/${hold.json.id}/capture`, { credits: 1300 });
    expect((await buyer.offer("pro")).quote.pools).toMatchObject([{ leftBefore: 0n, leftAfter: 3700n }]);
    await buyer.choose("pro");
    expect(await buyer.left()).toBe(3700);
  });

  test("from another tab is refused once the plan has changed", async () => {
    const buyer = await shop.buyer();
    const { quote } = await buyer.offer("standard");
    shop.stripe.events.delivery = "held";
    shop.stripe.pay(await buyer.checkoutFor("pro"));
    await expect(buyer.choose("standard", { quote: quote.id })).rejects.toThrow(STALE);
    expect((await buyer.billing()).subscription).toMatchObject({ change: null, nextBill: { plan: "pro" } });
  });

  test("to cancel is refused after the renewal, whose new date is then shown", async () => {
    const buyer = await shop.subscriber("standard");
    const shown = (await buyer.billing()).cancel;
    await shop.goTo(APRIL);
    await expect(cancelSubscription(shop.runtime, MEMBER, buyer.id, shown?.id)).rejects.toThrow(STALE);
    expect((await buyer.billing()).cancel?.startsAt).toBe(Date.parse("2027-05-01T10:00:00Z"));
  });

  test("to cancel says that API access ends, and credits paid for after that are refunded", async () => {
    await shop.publish(NO_ACCESS);
    const buyer = await shop.subscriber("standard");
    expect((await buyer.billing()).cancel?.effects.apiAccessEnds).toBe(true);
    await cancelSubscription(shop.runtime, MEMBER, buyer.id);
    await shop.goTo("2027-04-01T09:00:00Z");
    const url = await buyer.order(500);
    const stripe = shop.stall();
    await shop.setClocks("2027-04-01T10:30:00Z");
    shop.stripe.pay(url);
    stripe.release();
    await shop.settle();
    expect([await buyer.charged(), await kept(buyer)]).toEqual([[10_000, 5000], 10_000]);
  });

  test("for a downgrade offers the higher top-up rate, and auto top-up goes on if it is agreed to", async () => {
    const buyer = await shop.subscriber("pro");
    await buyer.autoTopUp(100, 5000n);
    const { quote } = await buyer.offer("standard");
    expect(quote.effects.topUpRates).toMatchObject([{ agreed: "0.06", rate: "0.10" }]);
    await buyer.choose("standard", { quote: quote.id, agreeToRates: true });
    await shop.goTo(APRIL);
    await buyer.use(1001);
    expect(await buyer.charged()).toEqual([30_000, 10_000, 1000]);
  });

  test("for keeping the old plan, when the renewal for an upgrade has failed, bills the period at the old price", async () => {
    const buyer = await shop.subscriber("standard", "month", "declines_later");
    await buyer.choose("pro", { when: "next_period" });
    await shop.goTo(APRIL);
    const { keep } = await buyer.billing();
    expect(keep).toMatchObject({ dueNowCents: 10_000n, blocked: null });
    await buyer.cardWill("pays");
    await keepPlan(shop.runtime, MEMBER, buyer.id, keep?.id);
    await shop.goTo("2027-04-20T00:00:00Z", MAY);
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["standard", [10_000, 10_000, 10_000]]);
  });
});

describe("while Stripe is down", () => {
  test("a customer can cancel, and a renewal that Stripe then takes is refunded", async () => {
    const buyer = await shop.subscriber("standard");
    shop.stripe.events.delivery = "held";
    const stripe = shop.stall();
    await cancelSubscription(shop.runtime, MEMBER, buyer.id);
    await shop.setClocks(APRIL);
    expect(await buyer.plan()).toBe("free");
    stripe.release();
    await shop.settle();
    await shop.goTo(MAY);
    expect([await buyer.charged(), await kept(buyer)]).toEqual([[10_000, 10_000], 10_000]);
  });

  test("a lower price that Stripe could not be told in time is made good by a refund", async () => {
    const buyer = await shop.subscriber("pro");
    const stripe = shop.stall();
    await patch(buyer, { overrides: { price: "200" } });
    await shop.setClocks(APRIL);
    stripe.release();
    await shop.settle();
    await shop.goTo(MAY);
    expect([await buyer.plan(), await kept(buyer)]).toEqual(["pro", 30_000 + 20_000 + 20_000]);
  });
});
