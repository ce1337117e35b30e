import { beforeEach, describe, expect, test } from "vitest";
import { describeQuote } from "@/components/admin/accounts/billing-words";
import { negotiateTerms, reviewTerms, type TermsForm, termFieldsOf } from "@/lib/admin/accounts/negotiate-terms";
import { callOffMove, isMoveUnderWay, orderMove } from "@/lib/admin/catalog/move-accounts";
import { countAccountsByPlan, listPendingMoves } from "@/lib/admin/catalog/plan-counts";
import { previewMove } from "@/lib/admin/catalog/preview-move";
import { rollBack } from "@/lib/admin/catalog/publish-draft";
import { retirePlan } from "@/lib/admin/catalog/retire-plan";
import { compareWithStripe, listFailingAccounts, listUnbilledAccounts } from "@/lib/admin/health/billing-health";
import { adminActor, listAudit } from "@/lib/audit";
import { cancelSubscription, resumeOverage } from "@/lib/billing";
import { recordCheck } from "@/lib/installation/check-books";
import { MEMBER } from "../support/actors";
import { eventually } from "../support/eventually";
import { expected } from "../support/http";
import { type Buyer, Shop } from "../support/shop";
import { SHOP_CATALOG } from "../support/shop-catalog";

const CATALOG = SHOP_CATALOG.replace(
  "plans:\n",
  `plans:
  basic: { name: Basic, price: "48", yearly_price: "480", allowance: { api: 500 } }
  viewer: { name: Viewer, price: "0", api_access: false }
`,
);
const [APRIL, MAY, NEXT_MARCH] = ["2027-04-01T12:00:00Z", "2027-05-01T12:00:00Z", "2028-03-01T12:00:00Z"];

const admin = adminActor({ email: "admin@example.com" });
const shop = new Shop({ catalog: CATALOG });
beforeEach(() => publish(CATALOG));

async function publish(source: string) {
  await shop.publish(source);
  return (await shop.runtime.catalogs.fresh()).version;
}

/** Opens the terms page, types over some of its fields, and presses Review. */
async function review(buyer: Buyer, typed = {}, choices: Partial<TermsForm> = {}) {
  const billing = await buyer.billing();
  const { own, seen } = termFieldsOf(billing.account, choices);
  const form = { ...choices, seen, fields: { ...own, ...typed } };
  const quote = await reviewTerms(shop.runtime.prisma, billing.account, form);
  const { facts, warnings } = describeQuote(quote, billing, form, "UTC");
  return {
    ...{ warnings, shown: own },
    said: (label: string) => facts.find((fact) => fact.label === label)?.lines.join(" "),
    async confirm() {
      await shop.runtime.ledger.transact(buyer.id, (account) => negotiateTerms(account, admin, form, quote.id));
      await shop.settle();
    },
  };
}

const overridesOf = async (buyer: Buyer) => (await buyer.billing()).account.standing.timeline.present.overrides;

async function moved() {
  await eventually(async () => !(await isMoveUnderWay(shop.runtime)));
  await shop.settle();
}

describe("the terms form", () => {
  test("stores the yearly price that it shows", async () => {
    const buyer = await shop.subscriber("basic", "year");
    const form = await review(buyer, { price: "55" });
    expect(form.shown.yearly_price).toBe("480.00");
    expect(form.said("Next bill")).toBe("$480.00 on Mar 1, 2028, for a year of Basic");
    await form.confirm();
    expect(await overridesOf(buyer)).toEqual({ price: "55", yearly_price: "480.00" });
    await shop.goTo(NEXT_MARCH);
    expect(await buyer.charged()).toEqual([48_000, 48_000]);
  });

  test("shows the twelvefold of a price that was stored alone, and leaves it alone", async () => {
    const buyer = await shop.subscriber("basic", "year");
    await buyer.edit({ overrides: { price: "55" } });
    const form = await review(buyer, { concurrency: "3" });
    expect([form.shown.yearly_price, form.said("Next bill")]).toEqual(["660.00", expect.stringMatching(/^\$660\.00/)]);
    await form.confirm();
    expect(await overridesOf(buyer)).toEqual({ price: "55", concurrency: 3 });
  });

  test("takes a price of 0, which renews at 0 until it is removed", async () => {
    const buyer = await shop.subscriber("standard");
    await expect(review(buyer, { price: "0" })).rejects.toThrow("Make it 0 as well");
    const free = await review(buyer, { price: "0", yearly_price: "0" });
    expect(free.said("Next bill")).toMatch(/^\$0\.00 on Apr 1/);
    await free.confirm();
    await shop.goTo(APRIL);
    const back = await review(buyer, {}, { dropNegotiated: true });
    expect(back.said("Next bill")).toMatch(/^\$100\.00 on May 1/);
    await back.confirm();
    await shop.goTo(MAY);
    expect(await buyer.charged()).toEqual([10_000, 10_000]);
  });

  test("sets a plan and its price in one step, and sells nothing without API access", async () => {
    const buyer = await shop.subscriber("standard");
    expect((await review(buyer, {}, { plan: "enterprise" })).warnings).toContain(
      "These terms have no price, so the subscription goes on at $100 a month.",
    );
    await (await review(buyer, { price: "1200" }, { plan: "enterprise" })).confirm();
    await expect(review(buyer, {}, { plan: "viewer" })).rejects.toMatchObject({ details: { parameter: "api_access" } });
    await (await review(buyer, { api_access: "true", "allowance.api": "9" }, { plan: "viewer" })).confirm();
    expect((await buyer.call("GET", "/v1/lookup")).status).toBe(200);
    await shop.goTo(APRIL);

    const dropped = await review(buyer, {}, { plan: "viewer", dropNegotiated: true });
    expect([dropped.said("Next bill"), dropped.warnings[0]]).toEqual([
      "None",
      "The subscription ends now, with no refund.",
    ]);
    await dropped.confirm();
    await shop.goTo(MAY);
    expect(await buyer.charged()).toEqual([10_000, 120_000]);
  });

  test("says when the interval changes, and lets it be chosen", async () => {
    const buyer = await shop.subscriber("standard", "year");
    const away = await review(buyer, {}, { plan: "starter", interval: "year" });
    expect(away.warnings).toContain("These terms have no yearly price, so they are billed by the month.");
    await away.confirm();
    const back = await review(buyer, {}, { plan: "standard", interval: "year" });
    expect(back.said("Next bill")).toBe("$1,000.00 on Mar 1, 2028, for a year of Standard");
    await back.confirm();
    await shop.goTo(NEXT_MARCH);
    expect(await buyer.charged()).toEqual([100_000, 100_000]);
  });

  test("asks whether the customer's downgrade stands", async () => {
    const buyer = await shop.subscriber("pro");
    await buyer.choose("standard");
    const offer = { price: "200", "allowance.api": "6000" };
    await expect(review(buyer, offer)).rejects.toMatchObject({ details: { parameter: "pending_change" } });
    expect((await review(buyer, offer, { pendingChange: "keep" })).said("Next bill")).toMatch(/^\$100\.00.*Standard/);
    await (await review(buyer, offer, { pendingChange: "drop" })).confirm();
    await shop.goTo(APRIL);
    expect([await buyer.charged(), await buyer.left()]).toEqual([[30_000, 20_000], 6000]);
  });

  test("shows overage that is invoiced at once, and a review that no longer holds changes nothing", async () => {
    const buyer = await shop.subscriber("metered");
    await buyer.use(600);
    const stale = await review(buyer, {}, { plan: "standard" });
    expect(stale.said("Charged now")).toMatch(/^\$4\.00 Overage of \$4\.00 is invoiced at once/);
    await buyer.use(500);
    await expect(stale.confirm()).rejects.toMatchObject({ details: { parameter: "quote" } });
    expect(await buyer.plan()).toBe("metered");
    const fresh = await review(buyer, {}, { plan: "standard" });
    expect(fresh.said("Charged now")).toMatch(/^\$8\.00/);
    await fresh.confirm();
    expect(await buyer.charged()).toEqual([2000, 800]);
  });

  test("says that nobody is billed, and Health lists those accounts", async () => {
    const [given, ended] = [await shop.buyer(), await shop.subscriber("standard")];
    const gift = await review(given, {}, { plan: "pro" });
    expect(gift.warnings).toEqual(["Nobody is billed for Pro ($300 a month), since the account has no subscription."]);
    await gift.confirm();
    const ending = await review(ended, {}, { endSubscription: true });
    expect(ending.warnings).toContain("Nobody is billed for Standard ($100 a month).");
    await ending.confirm();
    const negotiated = await shop.buyer("enterprise", { overrides: { price: 900 } });
    await shop.buyer("pro", { overrides: { price: "0.00" } });
    await shop.buyer("pro", { overrides: { price: null } });
    await shop.subscriber("starter");

    const first = await listUnbilledAccounts(shop.runtime, { limit: 2 });
    const rest = await listUnbilledAccounts(shop.runtime, { limit: 9, after: first[1]?.position });
    expect([...first, ...rest].map(({ id, terms }) => [id, terms.priceCents])).toEqual([
      [given.id, 30_000n],
      [ended.id, 10_000n],
      [negotiated.id, 90_000n],
    ]);
  });
});

describe("retiring and moving", () => {
  const retire = (plan: string, to?: string) =>
    retirePlan(shop.runtime, admin, { plan, to, liveVersion: shop.runtime.catalogs.current.version });
  const prices = async (plan: string, to?: string) =>
    (await previewMove(shop.runtime, plan, to)).groups
      .map(({ accounts, before, after }) => `${accounts}: ${before?.cents} to ${after?.cents}`)
      .sort();

  test("a retired plan is not sold, and its subscribers go on paying, even on its live terms", async () => {
    const [buyer, newcomer] = [await shop.subscriber("standard"), await shop.buyer()];
    await expect(retire("free")).rejects.toThrow("New accounts start on this plan");
    const { version } = await retire("standard");
    await expect(newcomer.choose("standard")).rejects.toThrow("no plan");
    expect(await prices("standard", "standard")).toEqual(["1: 10000 to 10000"]);
    await orderMove(shop.runtime, admin, { plan: "standard", version });
    await moved();
    await shop.goTo(APRIL, MAY);
    expect([await buyer.plan(), await buyer.charged()]).toEqual(["standard", [10_000, 10_000, 10_000]]);
  });

  test("its subscribers move to another plan when what they paid for ends, at the previewed price", async () => {
    const [monthly, yearly] = [await shop.subscriber("basic"), await shop.subscriber("basic", "year")];
    const leaving = await shop.subscriber("basic");
    await cancelSubscription(shop.runtime, MEMBER, leaving.id);
    expect(await prices("basic", "standard")).toEqual(["1: 4800 to 10000", "1: 48000 to 100000"]);
    expect(await previewMove(shop.runtime, "basic", "standard")).toMatchObject({ accounts: 3, withOwnChange: 1 });
    const { version } = await retire("basic", "standard");
    await moved();
    // A move to the plan's own live terms leaves the move to another plan as it is.
    await orderMove(shop.runtime, admin, { plan: "basic", version });
    await moved();
    expect(await listPendingMoves(shop.runtime)).toMatchObject([{ plan: "basic", to: "standard", live: true }]);
    await shop.goTo(APRIL);
    expect([await monthly.plan(), await yearly.plan(), await leaving.plan()]).toEqual(["standard", "basic", "free"]);
    expect([await monthly.charged(), await leaving.charged()]).toEqual([[4800, 10_000], [4800]]);
    expect((await yearly.billing()).subscription?.nextBill).toMatchObject({ plan: "standard", priceCents: 100_000n });
  });

  test("a negotiated price is not moved to a plan with no API access", async () => {
    const buyer = await shop.subscriber("basic");
    await buyer.edit({ overrides: { price: "1200" } });
    expect(await previewMove(shop.runtime, "basic", "viewer")).toMatchObject({ accounts: 0, leftOut: 1 });
    await retire("basic", "viewer");
    await moved();
    expect(await listPendingMoves(shop.runtime)).toEqual([]);
  });

  test("a roll-back calls off the moves that it undoes, and the table shows those that go on", async () => {
    const [earlier, later] = [await shop.subscriber("starter"), await shop.subscriber("standard")];
    const raise = async (plan: string, source: string) => {
      const version = await publish(source);
      await orderMove(shop.runtime, admin, { plan, version });
      await moved();
      return version;
    };
    const dearer = CATALOG.replace('price: "10"', 'price: "12"');
    const first = await raise("starter", dearer);
    const second = await raise("standard", dearer.replace('price: "100"', 'price: "150"'));
    await rollBack(shop.runtime, admin, { version: first, liveVersion: second, callOffMoves: true });
    await moved();
    expect(await listPendingMoves(shop.runtime)).toMatchObject([{ plan: "starter", accounts: 1, live: true }]);

    await rollBack(shop.runtime, admin, { version: first - 1, liveVersion: second + 1 });
    expect(await listPendingMoves(shop.runtime)).toMatchObject([{ plan: "starter", version: first, live: false }]);
    expect((await countAccountsByPlan(shop.runtime)).get("starter")?.moving).toBe(1);
    await callOffMove(shop.runtime, admin, { plan: "starter", to: "starter", version: first });
    await moved();
    await shop.goTo(APRIL);
    expect([await earlier.charged(), await later.charged()]).toEqual([
      [1000, 1000],
      [10_000, 10_000],
    ]);
  });
});

describe("mending", () => {
  test("an admin lets overage go on after a disputed invoice", async () => {
    const buyer = await shop.subscriber("metered");
    await buyer.use(1100);
    await shop.goTo(APRIL);
    const invoice = await shop.runtime.prisma.payment.findFirstOrThrow({
      where: { accountId: buyer.id, kind: "overage" },
    });
    shop.stripe.openDispute(invoice.paymentIntentId ?? "");
    await shop.settle();
    expect((await buyer.charge(200)).status).toBe(402);
    const resume = () => shop.runtime.ledger.transact(buyer.id, (account) => resumeOverage(account, admin));
    await Promise.all([resume(), resume()]);
    await compareWithStripe(shop.runtime, admin, buyer.id);
    expected(201, await buyer.charge(200));
    const records = await listAudit(shop.runtime.prisma, { accountId: buyer.id, actorKind: "admin", limit: 9 });
    expect(records.map(({ action }) => action)).toEqual(["payment.compared", "account.dispute_overlooked"]);
  });

  test("a comparison with Stripe makes a refund that was owed, and names an account that fails", async () => {
    const buyer = await shop.subscriber("standard");
    const { id } = await buyer.buy(100);
    const giveBacks = [{ key: "owed", by: "farebox", cents: 400 }];
    await shop.runtime.prisma.payment.update({ where: { id }, data: { giveBacks } });
    expect((await recordCheck(shop.runtime)).problems).toMatchObject([
      { message: expect.stringContaining("still has $4.00 to be given back") },
    ]);

    shop.stripe.denyPermission("refunds", "write");
    await expect(compareWithStripe(shop.runtime, admin, buyer.id)).rejects.toThrow("key");
    expect(await listFailingAccounts(shop.runtime, 9)).toMatchObject({ total: 1, accounts: [{ accountId: buyer.id }] });
    shop.stripe.allowPermission("refunds");
    await compareWithStripe(shop.runtime, admin, buyer.id);
    expect(shop.stripe.netAmount(await buyer.stripeId())).toBe(10_600);
    expect((await listFailingAccounts(shop.runtime, 9)).total).toBe(0);
  });
});
