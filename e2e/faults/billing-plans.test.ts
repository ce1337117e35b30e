import { beforeEach, describe, expect, test } from "vitest";
import { moveAccounts } from "@/lib/admin/catalog/move-accounts";
import {
  cancelSubscription,
  comparePlans,
  keepPlan,
  refreshBilling,
  refundPayment,
  setOverageCeiling,
} from "@/lib/billing";
import { chargeOrder } from "@/lib/metering/charge-order";
import { find } from "@/lib/stripe-stand-in/world";
import { MEMBER } from "../support/actors";
import { type Buyer, Shop, START } from "../support/shop";
import { SHOP_CATALOG } from "../support/shop-catalog";

const shop = new Shop();
beforeEach(async () => void (await shop.publish(SHOP_CATALOG)));

const [APRIL, MAY, JUNE] = ["2027-04-01T11:00:00Z", "2027-05-01T11:00:00Z", "2027-06-01T11:00:00Z"];
const statuses = async (buyer: Buyer) => (await buyer.subscriptions()).map(({ status }) => status);
const lastInvoice = () => String(Object.keys(shop.stripe.records.invoices).at(-1));
const refundLast = async ({ id: accountId }: Buyer, kind: string, cents?: bigint) => {
  const where = { accountId, kind };
  const { id } = await shop.runtime.prisma.payment.findFirstOrThrow({ where, orderBy: { position: "desc" } });
  await refundPayment(shop.runtime, { accountId, paymentId: id, cents, requestId: `form-${cents}` });
  await shop.settle();
};

describe("subscribing", () => {
  test("a plan starts when it is paid for, with an unused window, and renews", async () => {
    const buyer = await shop.buyer();
    await buyer.use(60);
    const url = await buyer.checkoutFor("standard");
    await shop.settle();
    expect(await buyer.plan()).toBe("free");
    shop.stripe.pay(url);
    await shop.settle();
    expect(await buyer.usage()).toMatchObject({ credits_remaining: 1000, resets_at: "2027-04-01T10:00:00Z" });
    await shop.goTo(APRIL, MAY);
    expect(await buyer.charged()).toEqual([10_000, 10_000, 10_000]);
    expect(await buyer.plan()).toBe("standard");
  });

  test("of two checkout tabs only one can be completed", async () => {
    const buyer = await shop.buyer();
    const [first, again] = await Promise.all([buyer.checkoutFor("standard"), buyer.checkoutFor("standard")]);
    expect(again).toBe(first);
    const second = await buyer.checkoutFor("pro");
    shop.stripe.pay(second);
    expect(() => shop.stripe.pay(first)).toThrow("expired");
    expect(() => shop.stripe.pay(second)).toThrow("complete");
    await shop.settle();
    expect([await buyer.plan(), await statuses(buyer), await buyer.charged()]).toEqual(["pro", ["active"], [30_000]]);
  });

  test("if two tabs are both completed all the same, one subscription is kept and paid for", async () => {
    const buyer = await shop.buyer();
    const tabs = [await buyer.checkoutFor("standard"), await buyer.checkoutFor("pro")];
    for (const url of tabs) {
      Object.assign(shop.stripe.records.sessions[url.split("/").at(-1) ?? ""] ?? {}, { status: "open" });
      shop.stripe.pay(url);
    }
    await shop.settle();
    expect([await buyer.plan(), await statuses(buyer)]).toEqual(["standard", ["active", "canceled"]]);
    expect(shop.stripe.netAmount(await buyer.stripeId())).toBe(10_000);
  });

  test("a plan that is not on sale, or at another price than was shown, is refused", async () => {
    const buyer = await shop.buyer();
    await expect(buyer.choose("enterprise")).rejects.toThrow('no plan "enterprise"');
    await expect(buyer.choose("starter", { interval: "year" })).rejects.toThrow("sold by the year");
    const { quote } = await buyer.offer("pro");
    await shop.publish(SHOP_CATALOG.replace('price: "300"', 'price: "310"'));
    await expect(buyer.choose("pro", { quote: quote.id })).rejects.toThrow("have changed since this was shown");
    await buyer.edit({ suspended: true });
    await expect(buyer.choose("pro")).rejects.toMatchObject({ code: "account_suspended" });
  });

  test("a first invoice that is older than its subscription still pays for the plan", async () => {
    const buyer = await shop.buyer();
    shop.stripe.pay(await buyer.checkoutFor("standard"));
    Object.assign(shop.stripe.records.invoices[lastInvoice()] ?? {}, { created: Date.parse(START) / 1000 - 5 });
    await shop.settle();
    expect(await buyer.plan()).toBe("standard");
  });

  test("a customer who is deleted at Stripe keeps the paid period, and can buy again", async () => {
    const buyer = await shop.subscriber("standard");
    await buyer.order(100);
    shop.stripe.deleteCustomer(await buyer.stripeId());
    await shop.settle();
    expect(await buyer.billing()).toMatchObject({ card: null, subscription: { cancelled: true } });
    await buyer.buy(100);
    expect(await buyer.left()).toBe(1100);
    await shop.goTo(APRIL);
    expect(await buyer.plan()).toBe("free");
    shop.stripe.pay(await buyer.checkoutFor("pro"));
    await shop.settle();
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["pro", [1000, 30_000]]);
  });

  test("a refund still takes back the credits of a customer who is deleted at Stripe", async () => {
    const buyer = await shop.buyer("standard");
    const { paymentIntentId } = await buyer.buy(100);
    shop.stripe.deleteCustomer(await buyer.stripeId());
    await shop.settle();
    shop.stripe.refund(String(paymentIntentId), 400);
    await shop.settle();
    expect(await buyer.left()).toBe(1060);
  });

  test("a surplus subscription whose payment is disputed is cancelled all the same", async () => {
    const buyer = await shop.subscriber("standard");
    const [first] = await buyer.subscriptions();
    const session = Object.values(shop.stripe.records.sessions).find((each) => each.subscription === first?.id);
    const stripe = shop.stall();
    Object.assign(session ?? {}, { status: "open" });
    shop.stripe.pay(`/checkout/${session?.id}`);
    shop.stripe.openDispute(String(shop.stripe.records.invoices[lastInvoice()]?.intent));
    stripe.release();
    await shop.settle();
    expect([await buyer.plan(), await statuses(buyer)]).toEqual(["standard", ["active", "canceled"]]);
  });

  test("renewals that were paid while Farebox heard nothing are found", async () => {
    const buyer = await shop.subscriber("standard");
    shop.stripe.events.delivery = "held";
    await shop.goTo(JUNE);
    expect(await buyer.plan()).toBe("standard");
    expect(await buyer.payments()).toHaveLength(4);
  });

  const hint = async (buyer: Buyer) => (await comparePlans(shop.runtime, await buyer.billing())).cheaper;

  test("a hint names the plan that would have been cheaper for the last 30 days", async () => {
    const [light, steady] = [await shop.subscriber("standard"), await shop.subscriber("pro")];
    await shop.goTo("2027-03-10T00:00:00Z");
    await light.use(300);
    await steady.use(5000);
    expect(await hint(light)).toBeNull();
    await shop.goTo(APRIL);
    expect(await hint(light)).toMatchObject({ plan: { id: "starter" }, cents: 1150n, presentCents: 10_000n });
    expect(await hint(steady)).toMatchObject({ plan: { id: "starter" }, cents: 8200n });
    await light.choose("starter");
    expect(await hint(light)).toBeNull();
  });

  test("no plan is called cheaper for calls whose price depends on the plan", async () => {
    await shop.publish(SHOP_CATALOG.replace("{ base: rows }", `{ base: 'plan == "standard" ? rows : 50 * rows' }`));
    const [byPlan, plain] = [await shop.subscriber("standard"), await shop.subscriber("standard")];
    await shop.goTo("2027-03-10T00:00:00Z");
    const order = { operation: "lookup", inputs: { rows: 300 } };
    await chargeOrder(shop.runtime, { accountId: byPlan.id, keyId: null }, order);
    await plain.use(300);
    await shop.goTo(APRIL);
    expect(await hint(byPlan)).toBeNull();
    expect(await hint(plain)).toMatchObject({ plan: { id: "starter" } });
  });
});

describe("changing plan", () => {
  test("800 of 1,000 used, then up, down and up: 4,200 left each time and one upgrade paid", async () => {
    const buyer = await shop.subscriber("standard");
    await buyer.use(800);
    await shop.goTo("2027-03-10T00:00:00Z");
    for (const plan of ["pro", "standard", "pro"]) {
      await Promise.all([buyer.choose(plan), buyer.choose(plan)]);
      await shop.settle();
      expect([await buyer.plan(), await buyer.left()]).toEqual(["pro", 4200]);
    }
    expect(await buyer.charged()).toEqual([10_000, 20_000]);
    await shop.goTo(APRIL);
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["pro", [10_000, 20_000, 30_000]]);
  });

  test("a downgrade on day 3 whose events are three hours late applies when the period ends", async () => {
    const buyer = await shop.subscriber("pro");
    const deliverLate = async () => {
      for (const event of shop.stripe.events.takeHeld().toReversed()) await shop.stripe.events.deliver(event);
      await shop.settle();
    };
    await shop.goTo("2027-03-03T10:00:00Z");
    shop.stripe.events.delivery = "held";
    expect(await buyer.choose("standard")).toEqual({ outcome: "scheduled", at: new Date("2027-04-01T10:00:00Z") });
    await shop.goTo("2027-03-03T13:00:00Z");
    await deliverLate();
    await shop.goTo("2027-04-01T09:59:59Z");
    expect(await buyer.plan()).toBe("pro");

    const stripe = shop.stall();
    await shop.setClocks("2027-04-01T10:00:00Z");
    expect([await buyer.plan(), await buyer.left()]).toEqual(["standard", 1000]);
    await shop.setClocks("2027-04-01T13:00:00Z");
    stripe.release();
    await deliverLate();
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["standard", [30_000, 10_000]]);
  });

  test("an upgrade for the next period costs nothing now and starts when it is paid for", async () => {
    const buyer = await shop.subscriber("standard");
    await buyer.choose("pro", { when: "next_period" });
    await shop.goTo("2027-04-01T10:30:00Z");
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["standard", [10_000]]);
    await shop.goTo(APRIL);
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["pro", [10_000, 30_000]]);
  });

  test("a declined upgrade changes nothing", async () => {
    const buyer = await shop.subscriber("standard", "month", "declines_later");
    await expect(buyer.choose("pro")).rejects.toThrow("Your card was declined. Your plan is unchanged.");
    await buyer.cardWill("pays");
    await shop.goTo(APRIL);
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["standard", [10_000, 10_000]]);
  });

  test("an upgrade that needs authentication applies once confirmed, and lapses if not", async () => {
    const buyer = await shop.subscriber("standard", "month", "needs_authentication");
    const lapsed = await buyer.checkoutFor("pro");
    await shop.goTo("2027-03-01T12:00:00Z");
    expect(() => shop.stripe.pay(lapsed)).toThrow("void");
    const invoice = await buyer.checkoutFor("pro");
    expect(await buyer.plan()).toBe("standard");
    shop.stripe.pay(invoice, "needs_authentication");
    await shop.settle();
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["pro", [10_000, 20_000]]);
  });

  test.each(["pro", "enterprise"])("an upgrade is withdrawn when an admin moves the account to %s", async (plan) => {
    const buyer = await shop.subscriber("standard", "month", "needs_authentication");
    const invoice = await buyer.checkoutFor("pro");
    await buyer.edit({ plan });
    expect(() => shop.stripe.pay(invoice)).toThrow("void");
    expect([await buyer.plan(), await buyer.charged()]).toEqual([plan, [10_000]]);
  });

  test("what is paid in the moment that it can no longer be given is refunded", async () => {
    const [closing, moved] = [
      await shop.buyer("standard"),
      await shop.subscriber("standard", "month", "needs_authentication"),
    ];
    const pages = [await closing.order(100), await moved.checkoutFor("pro")];
    await shop.settle();
    const stripe = shop.stall();
    await shop.runtime.ledger.transact(closing.id, (account) => account.apply({ type: "close" }));
    await shop.farebox.seller("PATCH", `/accounts/${moved.id}`, { plan: "enterprise" });
    for (const url of pages) shop.stripe.pay(url);
    stripe.release();
    await shop.settle();
    expect(shop.stripe.netAmount(await closing.stripeId())).toBe(0);
    expect([await moved.plan(), shop.stripe.netAmount(await moved.stripeId())]).toEqual(["enterprise", 10_000]);
  });

  test("refunding an upgrade leaves the downgrade that the customer has asked for", async () => {
    const buyer = await shop.subscriber("standard");
    await buyer.choose("pro");
    await buyer.choose("starter");
    await refundLast(buyer, "upgrade");
    expect(await buyer.plan()).toBe("standard");
    await shop.goTo(APRIL);
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["starter", [10_000, 20_000, 1000]]);
  });

  test("renewals are still recorded while Stripe refuses a change of price", async () => {
    const buyer = await shop.subscriber("standard");
    shop.stripe.events.delivery = "held";
    shop.intercept((call) => (call === "POST /v1/subscriptions/:id" ? "refused" : undefined));
    await buyer.choose("pro");
    await shop.setClocks(APRIL);
    await expect(refreshBilling(shop.runtime, buyer.id)).rejects.toThrow("Stripe refused");
    expect((await buyer.billing()).subscription?.paid.through).toEqual(new Date("2027-05-01T10:00:00Z"));
    shop.intercept(null);
    await refreshBilling(shop.runtime, buyer.id);
    await shop.farebox.verify();
  });

  test("a cancellation can be undone, and otherwise applies when the period ends", async () => {
    const buyer = await shop.subscriber("standard");
    await buyer.buy(100);
    await cancelSubscription(shop.runtime, MEMBER, buyer.id);
    await keepPlan(shop.runtime, MEMBER, buyer.id);
    await shop.goTo(APRIL);
    await buyer.choose("free");
    await shop.goTo("2027-05-01T09:59:59Z");
    expect(await buyer.plan()).toBe("standard");
    await shop.goTo("2027-05-01T10:00:00Z");
    expect([await buyer.plan(), await buyer.left(), await statuses(buyer)]).toEqual(["free", 200, ["canceled"]]);
    await shop.goTo(MAY);
    shop.stripe.pay(await buyer.checkoutFor("pro"));
    await shop.settle();
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["pro", [10_000, 1000, 10_000, 30_000]]);
  });

  test("closing an account ends its subscription at Stripe, and its open checkout", async () => {
    const buyer = await shop.subscriber("standard");
    const url = await buyer.order(100);
    await shop.runtime.ledger.transact(buyer.id, (account) => account.apply({ type: "close" }));
    await shop.settle();
    expect(await statuses(buyer)).toEqual(["canceled"]);
    expect(() => shop.stripe.pay(url)).toThrow("expired");
    await shop.goTo(APRIL);
    expect(await buyer.charged()).toEqual([10_000]);
  });

  test("an admin's change is billed from the next period, and the subscription ends only if the admin says so", async () => {
    const buyer = await shop.subscriber("standard");
    await buyer.edit({ plan: "pro" });
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["pro", [10_000]]);
    await shop.goTo(APRIL);
    await buyer.edit({ overrides: { price: "250.00" } });
    await shop.goTo(MAY);
    await buyer.edit({ plan: "enterprise", overrides: {} });
    await shop.goTo(JUNE);
    await buyer.edit({ subscription: "end" });
    await shop.goTo("2027-07-01T11:00:00Z", "2027-08-01T00:00:00Z");
    expect(await buyer.charged()).toEqual([10_000, 30_000, 25_000, 25_000]);
    expect([await buyer.plan(), await statuses(buyer)]).toEqual(["enterprise", ["canceled"]]);
  });

  test("a new price is billed only to subscribers whom an admin moves to it, from their next period", async () => {
    const buyer = await shop.subscriber("standard");
    const { version } = (await shop.publish(SHOP_CATALOG.replace('price: "100"', 'price: "120"'))).json;
    await shop.goTo(APRIL);
    await moveAccounts(shop.runtime, { plan: "standard", version }, new AbortController().signal);
    await shop.settle();
    await shop.goTo(MAY, JUNE);
    expect(await buyer.charged()).toEqual([10_000, 10_000, 12_000, 12_000]);
  });

  test("a plan cannot be removed while someone is about to pay for it", async () => {
    const buyer = await shop.buyer();
    const remove = () => shop.publish(SHOP_CATALOG.replace(/^ {2}pro:.*\n/m, ""));
    await buyer.checkoutFor("pro");
    expect((await remove()).status).toBe(400);
    shop.stripe.pay(await buyer.checkoutFor("standard"));
    await buyer.choose("pro", { when: "next_period" });
    expect((await remove()).status).toBe(400);
    await keepPlan(shop.runtime, MEMBER, buyer.id);
    expect((await remove()).status).toBe(200);
  });

  test("a whole refund undoes an upgrade or ends the plan, and a partial one does not", async () => {
    const buyer = await shop.subscriber("standard");
    await buyer.choose("pro");
    await refundLast(buyer, "upgrade");
    expect(await buyer.plan()).toBe("standard");
    await shop.goTo(APRIL);
    await refundLast(buyer, "subscription", 4000n);
    expect(await buyer.plan()).toBe("standard");
    await refundLast(buyer, "subscription");
    expect([await buyer.plan(), await statuses(buyer)]).toEqual(["free", ["canceled"]]);
    expect(await buyer.charged()).toEqual([10_000, 20_000, 10_000]);
  });
});

describe("a failed renewal", () => {
  async function pastDue() {
    const buyer = await shop.subscriber("standard", "month", "declines_later");
    await shop.goTo(APRIL);
    return buyer;
  }

  test("keeps the plan for 14 days, with one warning and no upgrades", async () => {
    const buyer = await pastDue();
    await expect(buyer.choose("pro")).rejects.toThrow("not paid yet");
    await shop.goTo("2027-04-15T09:59:59Z");
    expect([await buyer.plan(), await buyer.alerts("billing_problem")]).toEqual(["standard", 1]);
    await shop.goTo("2027-04-15T10:00:00Z");
    expect([await buyer.plan(), await statuses(buyer)]).toEqual(["free", ["canceled"]]);
    expect(await buyer.payments()).toEqual(["subscription paid 10000", "subscription failed 10000"]);
  });

  test("is paid at once with a new card, which then pays later renewals", async () => {
    const buyer = await pastDue();
    shop.stripe.replaceCard(await buyer.stripeId(), "pays");
    await shop.settle();
    expect((await buyer.billing()).subscription).toMatchObject({ renewal: null });
    await shop.goTo(MAY);
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["standard", [10_000, 10_000, 10_000]]);
  });

  test.each(["Stripe gives up", "the customer cancels"])("ends the plan when %s", async (cause) => {
    const buyer = await pastDue();
    if (cause === "the customer cancels") await cancelSubscription(shop.runtime, MEMBER, buyer.id);
    else shop.stripe.cancelSubscription(String((await buyer.subscriptions())[0]?.id));
    await shop.settle();
    expect(await buyer.plan()).toBe("free");
    await buyer.cardWill("pays");
    await shop.goTo("2027-04-10T00:00:00Z");
    expect([await buyer.charged(), (await buyer.billing()).unpaid]).toEqual([[10_000], []]);
  });

  test("that Stripe wrote off is still asked for, and a new card pays it", async () => {
    const buyer = await pastDue();
    shop.stripe.writeOffInvoice(lastInvoice());
    await shop.settle();
    expect((await buyer.billing()).unpaid).toMatchObject([{ kind: "subscription", cents: 10_000n }]);
    shop.stripe.replaceCard(await buyer.stripeId(), "pays");
    await shop.settle();
    await shop.goTo("2027-04-15T10:00:00Z");
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["standard", [10_000, 10_000]]);
  });

  test("that Stripe wrote off cannot be paid once the plan has ended", async () => {
    const buyer = await pastDue();
    const url = String((await buyer.billing()).unpaid[0]?.invoiceUrl);
    shop.stripe.writeOffInvoice(lastInvoice());
    await shop.goTo("2027-04-15T10:00:00Z");
    expect(await buyer.plan()).toBe("free");
    expect(() => shop.stripe.pay(url)).toThrow("void");
  });

  test("lets a downgrade wait for the end of the unpaid period", async () => {
    const buyer = await pastDue();
    const at = new Date("2027-05-01T10:00:00Z");
    expect((await buyer.offer("starter")).quote.startsAt).toBe(at.getTime());
    expect(await buyer.choose("starter")).toEqual({ outcome: "scheduled", at });
    await keepPlan(shop.runtime, MEMBER, buyer.id);
    expect((await buyer.billing()).subscription?.nextBill?.plan).toBe("standard");
  });

  test("that the seller voided leaves no second subscription, and no refund, when the customer returns", async () => {
    const buyer = await pastDue();
    shop.stripe.voidInvoice(lastInvoice());
    await shop.goTo("2027-04-20T00:00:00Z");
    shop.stripe.pay(await buyer.checkoutFor("pro"));
    await shop.goTo(MAY);
    expect(await statuses(buyer)).toEqual(["canceled", "active"]);
    expect(shop.stripe.netAmount(await buyer.stripeId())).toBe(40_000);
  });
});

describe("yearly plans", () => {
  test("are paid once a year and give credits each month; an upgrade pays for the months left", async () => {
    const buyer = await shop.subscriber("standard", "year");
    await buyer.use(1000);
    await shop.goTo("2027-09-10T00:00:00Z");
    expect([await buyer.left(), await buyer.charged()]).toEqual([1000, [100_000]]);
    const { quote } = await buyer.offer("pro", "year");
    expect(quote.dueNowCents).toBe(100_000n);
    await buyer.choose("pro", { interval: "year", quote: quote.id });
    await shop.goTo("2028-03-01T11:00:00Z");
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["pro", [100_000, 100_000, 300_000]]);
  });

  test("renew at a negotiated yearly price, or else at twelve negotiated months", async () => {
    const [byYear, byMonth] = [await shop.subscriber("standard", "year"), await shop.subscriber("standard", "year")];
    const switching = await shop.subscriber("standard");
    await switching.choose("standard", { interval: "year" });
    for (const buyer of [byYear, switching]) await buyer.edit({ overrides: { yearly_price: "850" } });
    await byMonth.edit({ overrides: { price: "70" } });
    await shop.goTo(APRIL, "2028-03-01T11:00:00Z");
    expect(await byYear.charged()).toEqual([100_000, 85_000]);
    expect(await byMonth.charged()).toEqual([100_000, 84_000]);
    expect(await switching.charged()).toEqual([10_000, 85_000]);
  });

  test("an unpaid year cannot be had for nothing by changing back to monthly", async () => {
    const [undoing, moved] = [
      await shop.subscriber("standard", "month", "declines_later"),
      await shop.subscriber("standard", "month", "declines_later"),
    ];
    for (const buyer of [undoing, moved]) await buyer.choose("standard", { interval: "year" });
    await shop.goTo(APRIL);
    await expect(keepPlan(shop.runtime, MEMBER, undoing.id)).rejects.toThrow("nothing to undo");
    await expect(undoing.choose("standard")).rejects.toThrow("not paid yet");
    await expect(undoing.choose("starter")).rejects.toThrow("not paid yet");
    await moved.edit({ plan: "starter" });
    await shop.goTo("2027-04-15T10:00:00Z");
    expect([await undoing.plan(), await moved.plan()]).toEqual(["free", "free"]);
  });

  test("a change between monthly and yearly waits for the paid period, and can be undone", async () => {
    const buyer = await shop.subscriber("standard");
    await shop.goTo("2027-03-10T00:00:00Z");
    await buyer.choose("standard", { interval: "year" });
    await keepPlan(shop.runtime, MEMBER, buyer.id);
    await shop.goTo(APRIL);
    await buyer.choose("standard", { interval: "year" });
    expect(await buyer.charged()).toEqual([10_000, 10_000]);
    await shop.goTo(MAY);
    await buyer.choose("starter");
    await shop.goTo("2028-05-01T09:00:00Z");
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["standard", [10_000, 10_000, 100_000]]);
    await shop.goTo("2028-05-01T11:00:00Z");
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["starter", [10_000, 10_000, 100_000, 1000]]);
  });
});

describe("overage", () => {
  const invoices = async (buyer: Buyer) => (await buyer.payments()).filter((line) => line.startsWith("overage"));

  test.each(["month", "year"] as const)("1,250 credits at $0.008 are one invoice of $10.00, by the %s", async (by) => {
    const buyer = await shop.subscriber("metered", by);
    await buyer.use(1350);
    await shop.goTo("2027-04-01T09:59:59Z");
    expect(await invoices(buyer)).toEqual([]);
    await shop.goTo(APRIL, MAY);
    expect(await invoices(buyer)).toEqual(["overage paid 1000"]);
  });

  test("is invoiced at a cancellation and when the account is closed", async () => {
    const [leaving, closing] = [await shop.subscriber("metered"), await shop.subscriber("metered")];
    for (const buyer of [leaving, closing]) await buyer.use(1350);
    await cancelSubscription(shop.runtime, MEMBER, leaving.id);
    await shop.runtime.ledger.transact(closing.id, (account) => account.apply({ type: "close" }));
    await shop.settle();
    expect(await closing.charged()).toEqual([2000, 1000]);
    await shop.goTo(APRIL);
    expect([await leaving.plan(), await leaving.charged()]).toEqual(["free", [2000, 1000]]);
    expect(await closing.charged()).toEqual([2000, 1000]);
  });

  test("that a call in flight draws after the account is closed is invoiced when the cycle ends", async () => {
    const buyer = await shop.subscriber("metered");
    const hold = await shop.farebox.seller("POST", "/holds", { account: buyer.id, credits: 1350 });
    await shop.farebox.seller("POST", `/accounts/${buyer.id}/close`);
    await shop.settle();
    expect((await shop.farebox.seller("POST", `/holds/${hold.json.id}/capture`)).json.charged).toBe(1350);
    await shop.goTo(APRIL);
    expect(await buyer.charged()).toEqual([2000, 1000]);
  });

  test("stops while its invoice is unpaid, and at the customer's own ceiling", async () => {
    const buyer = await shop.subscriber("metered", "year", "declines_later");
    await buyer.use(1350);
    await shop.goTo(APRIL);
    await buyer.use(100);
    expect((await buyer.charge(1)).json.message).toContain("Overage is stopped");
    await shop.goTo("2027-04-05T00:00:00Z");
    expect([await invoices(buyer), await buyer.alerts("billing_problem")]).toEqual([["overage open 1000"], 1]);

    shop.stripe.pay(String((await buyer.billing()).unpaid[0]?.invoiceUrl));
    await shop.settle();
    const ceiling = (credits: string) =>
      setOverageCeiling(shop.runtime, MEMBER, { accountId: buyer.id, pool: "api", credits });
    await expect(ceiling("2001")).rejects.toThrow("from 0 to 2,000.");
    await ceiling("300");
    await buyer.use(300);
    expect(await buyer.charge(1)).toMatchObject({
      status: 402,
      json: { message: expect.stringContaining("ceiling of 300.") },
    });
    expect(await buyer.charged()).toEqual([20_000, 1000]);
  });

  test("that the seller wrote off is not tried again, and stops overage until it is voided", async () => {
    const buyer = await shop.subscriber("metered", "year", "declines_later");
    await buyer.use(1350);
    await shop.goTo(APRIL);
    shop.stripe.writeOffInvoice(lastInvoice());
    await buyer.cardWill("pays");
    await shop.goTo("2027-04-05T00:00:00Z");
    expect([(await buyer.charge(101)).status, await buyer.charged()]).toEqual([402, [20_000]]);
    shop.stripe.voidInvoice(lastInvoice());
    await shop.settle();
    await buyer.use(101);
  });

  test("below the minimum charge is carried to the next invoice", async () => {
    const buyer = await shop.subscriber("metered");
    await buyer.use(125);
    await shop.goTo("2027-04-01T10:00:00Z", APRIL);
    expect(await buyer.charged()).toEqual([2000, 2020]);
  });

  test("that Stripe refuses to invoice stays owed, and holds up no renewal", async () => {
    const buyer = await shop.subscriber("metered");
    await buyer.use(1350);
    shop.intercept((call) => (call.endsWith("finalize") ? "refused" : undefined));
    await shop.goTo(APRIL, "2027-04-20T00:00:00Z");
    expect([await buyer.plan(), await invoices(buyer)]).toEqual(["metered", ["overage open 1000"]]);
    expect((await buyer.charge(101)).status).toBe(402);
    shop.intercept(null);
    await shop.goTo("2027-04-20T02:00:00Z");
    expect(await buyer.charged()).toEqual([2000, 2000, 1000]);
    await buyer.use(101);
  });
});

describe("adoption", () => {
  function seed(price: string, amount: number) {
    shop.stripe.seedPrice({ id: price, amount });
    const { customer, subscription } = shop.stripe.seedSubscriber({ price, since: new Date("2027-02-15T08:00:00Z") });
    return { stripe_customer: customer, stripe_subscription: subscription };
  }

  test("only reads from Stripe, and the subscription renews on its old day at its old price", async () => {
    const ids = seed("price_old_standard", 8000);
    const before = shop.stripe.calls.length;
    const buyer = await shop.buyer("standard", { ...ids, used: { api: 400 } });
    await shop.goTo("2027-03-03T00:00:00Z");
    expect(shop.stripe.calls.slice(before).filter((call) => !call.startsWith("GET"))).toEqual([]);
    expect(await buyer.usage()).toMatchObject({ credits_remaining: 600, resets_at: "2027-03-15T08:00:00Z" });
    await shop.goTo("2027-03-15T09:00:00Z", "2027-04-05T00:00:00Z");
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["standard", [8000, 8000]]);
    await buyer.choose("pro");
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["pro", [8000, 8000, 22_000]]);
  });

  test("the subscription's own card still pays for overage after the subscription has ended", async () => {
    const buyer = await shop.buyer("metered", seed("price_special", 1500));
    await buyer.use(1350);
    await cancelSubscription(shop.runtime, MEMBER, buyer.id);
    shop.intercept((call) => (call.endsWith("finalize") ? "refused" : undefined));
    await shop.goTo("2027-03-15T09:00:00Z");
    shop.intercept(null);
    await shop.goTo("2027-03-15T11:00:00Z");
    expect(await buyer.charged()).toEqual([1500, 1000]);
  });

  test("a subscription that is found through its customer keeps the usage that was brought along", async () => {
    const { stripe_customer } = seed("price_old_standard", 8000);
    const buyer = await shop.buyer("standard", { stripe_customer, used: { api: 400 } });
    await shop.goTo("2027-03-03T00:00:00Z");
    expect([(await buyer.billing()).subscription?.paid.cents, await buyer.left()]).toEqual([8000n, 600]);
  });

  test("a new card replaces a subscription's legacy source", async () => {
    const ids = seed("price_old_standard", 8000);
    const subscription = find(shop.stripe.records.subscriptions, ids.stripe_subscription);
    Object.assign(subscription, { source: subscription.card, card: null });
    const buyer = await shop.buyer("standard", ids);
    await buyer.cardWill("declines");
    shop.stripe.replaceCard(ids.stripe_customer, "pays");
    await shop.goTo("2027-03-03T00:00:00Z", "2027-03-15T09:00:00Z");
    expect(await buyer.charged()).toEqual([8000, 8000]);
  });

  test("a subscriber can go back to an old price that is archived", async () => {
    const buyer = await shop.buyer("standard", seed("price_archived", 8000));
    Object.assign(shop.stripe.records.prices.price_archived ?? {}, { archived: true });
    await buyer.choose("starter");
    await keepPlan(shop.runtime, MEMBER, buyer.id);
    await buyer.choose("pro");
    await refundLast(buyer, "upgrade");
    await shop.goTo("2027-03-15T09:00:00Z");
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["standard", [8000, 22_000, 8000]]);
  });

  test.each([
    ["sent invoices", { daysUntilDue: 30 }],
    ["a schedule", { schedule: "sub_sched_1" }],
  ])("a subscription with %s is refused, and is not taken over along with its customer", async (cause, fields) => {
    const ids = seed("price_old_standard", 8000);
    Object.assign(shop.stripe.records.subscriptions[ids.stripe_subscription] ?? {}, fields);
    const refusal = await shop.farebox.seller("POST", "/accounts", { name: "Moved", plan: "standard", ...ids });
    expect(refusal.json.message).toContain(cause);
    const buyer = await shop.buyer("standard", { stripe_customer: ids.stripe_customer });
    await shop.goTo("2027-03-03T00:00:00Z");
    expect((await buyer.billing()).subscription).toBeNull();
    shop.stripe.cancelSubscription(ids.stripe_subscription);
    // The seller bills this one, so its money is none of Farebox's.
    const { intents } = shop.stripe.records;
    for (const { id, customer } of Object.values(intents)) if (customer === ids.stripe_customer) delete intents[id];
  });

  test("wrong ids are refused with their cause, and no account is made", async () => {
    const [ids, other] = [seed("price_old_standard", 8000), seed("price_old_standard", 8000)];
    await shop.buyer("standard", other);
    const accounts = await shop.runtime.prisma.account.count();
    const cause = async (fields: object) =>
      (await shop.farebox.seller("POST", "/accounts", { name: "Moved", plan: "standard", ...fields })).json.message;
    expect(await cause({ stripe_customer: "cus_missing" })).toContain("no such customer");
    expect(await cause({ ...ids, stripe_customer: other.stripe_customer })).toContain("belongs to the customer");
    expect(await cause({ ...ids, plan: "pro" })).toContain('means the plan "standard"');
    expect(await cause(other)).toContain("belongs to another account");
    expect(await shop.runtime.prisma.account.count()).toBe(accounts);
    await shop.buyer("standard", { stripe_subscription: ids.stripe_subscription });
  });
});

test("a second plan at $0 is taken at once from the sign-up plan, and by a subscriber when the paid month ends", async () => {
  await shop.publish(
    SHOP_CATALOG.replace("plans:", 'plans:\n  hobby: { name: Hobby, price: "0", allowance: { api: 50 } }'),
  );
  const buyer = await shop.buyer();
  await buyer.choose("hobby");
  expect([await buyer.plan(), await buyer.left()]).toEqual(["hobby", 50]);
  await buyer.choose("free");
  expect(await buyer.plan()).toBe("free");
  shop.stripe.pay(await buyer.checkoutFor("standard"));
  await shop.settle();
  await buyer.choose("hobby");
  expect(await buyer.plan()).toBe("standard");
  await shop.goTo(APRIL);
  expect([await buyer.plan(), await statuses(buyer)]).toEqual(["hobby", ["canceled"]]);
  expect(shop.stripe.netAmount(await buyer.stripeId())).toBe(10_000);
});
