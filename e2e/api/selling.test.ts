import { describe, expect, onTestFinished, test } from "vitest";
import { closeAccount } from "@/lib/accounts";
import { readDraft } from "@/lib/admin/catalog/catalog-draft";
import { compareCatalogs } from "@/lib/admin/catalog/compare-catalogs";
import {
  packFields,
  removePack,
  savePack,
  saveSignupCredits,
  signupCreditsFields,
} from "@/lib/admin/catalog/save-packs";
import { listUnbilledAccounts } from "@/lib/admin/health/billing-health";
import { describeAlert, listOpenAlerts } from "@/lib/alerts";
import { refundPayment, setAutoTopUp } from "@/lib/billing";
import { autoTopUpState, topUpOffers } from "@/lib/billing/spending";
import { parseCatalog } from "@/lib/catalog/format/parse-catalog";
import { fingerprintOf } from "@/lib/catalog/terms/term-fields";
import { readPeriods } from "@/lib/usage/periods";
import { readStatements } from "@/lib/usage/read-statements";
import { MEMBER } from "../support/actors";
import { eventually } from "../support/eventually";
import { expected } from "../support/http";
import { SELLING_CATALOG } from "../support/selling-catalog";
import { Shop } from "../support/shop";

const shop = new Shop({ catalog: SELLING_CATALOG });
const post = (path: string, body: object) => shop.farebox.seller("POST", path, body);
const tryPlan = ({ id }, plan = "pro") => post(`/accounts/${id}/trial`, { plan });
const statuses = async (answers) => (await Promise.all(answers)).map(({ status }) => status).sort();
const SPELLINGS = ["ann.lee@gmail.com", "AnnLee+2@gmail.com", "a.n.n.lee@googlemail.com"];

describe("a trial", () => {
  test("has its own window and no overage, is extended, and ends by the clock", async () => {
    const buyer = await shop.buyer("free", { overage_without_card: true });
    await buyer.use(20);
    const started = expected(201, await tryPlan(buyer));
    expect(started).toMatchObject({ plan: "pro", trial_ends_at: "2027-03-15T10:00:00Z", stripe_customer: null });
    await buyer.use(1000);
    expect([(await buyer.charge(1)).status, (await tryPlan(buyer, "team")).json.error]).toEqual([402, "conflict"]);

    await shop.goTo("2027-03-12T10:00:00Z");
    await eventually(async () => (await buyer.alerts("trial_ending")) === 1);
    expected(200, await post(`/accounts/${buyer.id}/trial/extend`, { days: 30 }));
    await shop.goTo("2027-04-14T09:59:59Z");
    const end = "2027-04-14T10:00:00Z";
    expect(await buyer.usage()).toMatchObject({ plan: "pro", credits_used: 1000, resets_at: end, trial_ends_at: end });
    await eventually(async () => (await buyer.alerts("trial_ending")) === 2);

    await shop.goTo(end);
    expect(await buyer.alerts("trial_ended")).toBe(1);
    const after = await buyer.usage();
    expect(after).toMatchObject({ plan: "free", credits_remaining: 25, resets_at: "2027-05-01T00:00:00Z" });
    expect(after).not.toHaveProperty("trial_ends_at");
    expect(await statuses([tryPlan(buyer), post(`/accounts/${buyer.id}/trial/extend`, { days: 1 })])).toEqual([
      409, 409,
    ]);

    const view = await shop.runtime.ledger.read(buyer.id);
    const periods = await readPeriods(shop.runtime, view);
    const statements = await readStatements(shop.runtime, view, view.catalog.defaultPool, periods);
    expect(statements.map(({ period, added, used }) => [period.terms.planName, added.allowance, used])).toEqual([
      ["Free", 25n, 0n],
      ["Pro", 1000n, 1000n],
      ["Free", 25n, 20n],
    ]);
  });

  test("ends with an unused cycle when the customer subscribes, or an admin gives the plan", async () => {
    const [buyer, given] = [await shop.buyer(), await shop.buyer()];
    for (const each of [buyer, given]) {
      expected(201, await tryPlan(each));
      await each.use(400);
    }
    await shop.goTo("2027-03-05T10:00:00Z");
    shop.stripe.pay(await buyer.checkoutFor("pro"));
    await given.edit({ overrides: { allowance: { api: 3000 } } });
    expect(await given.usage()).toMatchObject({ credits_remaining: 2600, trial_ends_at: "2027-03-15T10:00:00Z" });
    const unbilled = async () => (await listUnbilledAccounts(shop.runtime, { limit: 9 })).map(({ id }) => id);
    expect(await unbilled()).toEqual([]);
    await given.edit({ plan: "pro", overrides: null });
    expect(await unbilled()).toEqual([given.id]);
    await shop.goTo("2027-03-20T10:00:00Z");
    expect(await buyer.usage()).toMatchObject({
      plan: "pro",
      credits_remaining: 10_000,
      resets_at: "2027-04-05T10:00:00Z",
    });
    expect(await given.usage()).toMatchObject({ plan: "pro", credits_remaining: 10_000 });
    expect([await buyer.charged(), await buyer.alerts("trial_ending"), await buyer.alerts("trial_ended")]).toEqual([
      [4900],
      0,
      0,
    ]);
  });

  test("is had once, by racing requests, another spelling or a new account", async () => {
    const buyers = await Promise.all(SPELLINGS.map((email) => shop.buyer("free", { email, signup_credits: false })));
    expect(await statuses([...buyers, ...buyers].map((buyer) => tryPlan(buyer)))).toEqual([
      201, 409, 409, 409, 409, 409,
    ]);
    for (const { id } of buyers) await shop.runtime.ledger.transact(id, (account) => closeAccount(account, MEMBER));
    const again = await shop.buyer("free", { email: SPELLINGS[0], signup_credits: false });
    const paying = await shop.buyer("team");
    expect(await statuses([tryPlan(again), tryPlan(paying), tryPlan(again, "free"), tryPlan(again, "nope")])).toEqual([
      400, 400, 409, 409,
    ]);
  });
});

test("sign-up credits come once for each mailbox, and only where they are meant to", async () => {
  const left = async (fields: object, plan = "free") => (await shop.buyer(plan, fields)).left();
  expected(204, await post("/accounts/check", { name: "Checked", plan: "free", email: SPELLINGS[0] }));
  expect((await Promise.all(SPELLINGS.map((email) => left({ email })))).sort()).toEqual([25, 25, 2525]);
  expect([
    await left({ email: SPELLINGS[0], signup_credits: true }),
    await left({}),
    await left({ signup_credits: true }),
    await left({ email: "withheld@example.com", signup_credits: false }),
    await left({ email: "moved@example.com", used: { api: 5 } }),
    await left({ email: "paying@example.com" }, "pro"),
  ]).toEqual([25, 25, 2525, 25, 20, 10_000]);
  const lasting = await shop.buyer("free", { email: "lasting@example.com" });
  await shop.goTo("2027-09-01T10:00:00Z");
  expect(await lasting.left()).toBe(25);
});

test("the owners are warned once when a fifth of the granted credits is left, and again after more", async () => {
  const buyer = await shop.buyer("free", { email: "low@example.com" });
  const open = async () => {
    const view = await shop.runtime.ledger.read(buyer.id);
    const alerts = (await listOpenAlerts(shop.runtime, view)).filter(({ kind }) => kind === "credits_low");
    return alerts.map((alert) => describeAlert(alert, view).message);
  };
  await buyer.use(2024);
  expect(await open()).toEqual([]);
  await buyer.use(1);
  await buyer.use(100);
  expect(await open()).toEqual([
    "A call left you with 500 credits. With none left, calls that cost credits are refused. " +
      "To make more calls, top up, move to a larger plan or wait for the reset.",
  ]);
  expected(201, await post(`/accounts/${buyer.id}/grants`, { credits: 600, reason: "More" }));
  await buyer.use(799);
  expect(await buyer.alerts("credits_low")).toBe(1);
  await buyer.use(1);
  expect(await buyer.alerts("credits_low")).toBe(2);
});

test("a pack is sold as it was shown, tops up under the cap, pauses at a higher price, and is refunded", async () => {
  const buyer = await shop.buyer();
  const { runtime } = shop;
  const checkOut = (fields: object) =>
    post(`/accounts/${buyer.id}/checkouts`, { return_url: "https://app.example.com/", ...fields });
  expect(await statuses([{ pack: "bulk" }, { pack: "none" }, { pack: "starter", credits: 100 }].map(checkOut))).toEqual(
    [400, 400, 400],
  );
  const { url } = expected(201, await checkOut({ pack: "starter" }));
  await shop.publish(SELLING_CATALOG.replace('"50.00", expire: { months: 6 }', '"50.00", expire: { days: 10 }'));
  shop.stripe.pay(url);
  await shop.settle();
  await setAutoTopUp(runtime, MEMBER, {
    accountId: buyer.id,
    capCents: 12_000n,
    pools: [{ pool: "api", pack: "starter" }],
  });
  await buyer.use(50_025);
  await buyer.use(60_000);
  expect((await buyer.charge(40_001)).json.reason).toBe("spending_cap_reached");
  await shop.settle();
  expect(await buyer.charged()).toEqual([5000, 10_000]);
  const grants = await runtime.prisma.grant.findMany({ where: { accountId: buyer.id }, orderBy: { seq: "asc" } });
  expect(grants.map(({ kind, credits, expiresAt }) => [kind, credits, expiresAt.toISOString().slice(0, 10)])).toEqual([
    ["top_up", 50_000n, "2027-09-01"],
    ["top_up", 100_000n, "2027-03-11"],
  ]);

  await shop.publish(SELLING_CATALOG.replace("{ api: 50000 }", "{ api: 49000 }"));
  expect(autoTopUpState((await buyer.billing()).account)).toMatchObject({ status: "paused", cause: "rate_rise" });
  await shop.publish(SELLING_CATALOG);
  const { id: paymentId } = await runtime.prisma.payment.findFirstOrThrow({
    where: { accountId: buyer.id, kind: "auto_top_up" },
  });
  await refundPayment(runtime, { accountId: buyer.id, paymentId, cents: 2500n, requestId: "refund" });
  await shop.settle();
  expect(await buyer.left()).toBe(15_000);
});

test("a pack that a scheduled catalog removes is off sale, except to an auto top-up that has it", async () => {
  const [regular, newcomer] = [await shop.buyer(), await shop.buyer()];
  const checkOut = ({ id }) =>
    post(`/accounts/${id}/checkouts`, { return_url: "https://app.example.com/", pack: "starter" });
  const agree = ({ id }, capCents) =>
    setAutoTopUp(shop.runtime, MEMBER, { accountId: id, capCents, pools: [{ pool: "api", pack: "starter" }] });
  shop.stripe.pay(expected(201, await checkOut(regular)).url);
  await shop.settle();
  await agree(regular, 5000n);
  const withoutPack = SELLING_CATALOG.replace(/ {2}starter.*\n/, "");
  expected(202, await shop.farebox.seller("PUT", "/catalog?effective_at=2027-04-01", withoutPack));
  onTestFinished(async () => void (await shop.farebox.seller("DELETE", "/catalog/scheduled")));

  expect(expected(400, await checkOut(newcomer)).message).toMatch(/^Starter is withdrawn on Apr 1, 2027/);
  await expect(agree(newcomer, 5000n)).rejects.toThrow(/^Starter is withdrawn/);
  const offers = async (buyer) => topUpOffers((await buyer.billing()).account).map(({ pack }) => pack.id);
  expect([(await newcomer.billing()).packs, await offers(newcomer), await offers(regular)]).toEqual([
    [],
    [],
    ["starter"],
  ]);
  await agree(regular, 10_000n);
  await regular.use(150_000);
  await shop.settle();
  expect(await regular.charged()).toEqual([5000, 10_000]);
});

test("the console's forms write packs and sign-up credits into the draft, and the review lists them", async () => {
  const { runtime } = shop;
  const admin = { kind: "admin", name: "admin@example.com" } as const;
  const drafted = async () => parseCatalog((await readDraft(runtime)).source);
  const live = await drafted();
  for (const pack of live.packs.values())
    await removePack(runtime, admin, pack.id, fingerprintOf(packFields(live, pack)));
  await saveSignupCredits(runtime, admin, {}, fingerprintOf(signupCreditsFields(live)));
  expect(await drafted()).toMatchObject({ packs: { size: 0 }, signupCredits: null });

  const fields = {
    name: "Starter",
    pool: "api",
    credits: "50000",
    price: "60",
    expire: "days",
    lasts: "90",
    "plans.pro": "on",
  };
  await expect(savePack(runtime, admin, { id: "starter", fields: { ...fields, price: "0.10" } })).rejects.toThrow(
    "minimum charge",
  );
  await savePack(runtime, admin, { id: "starter", fields });
  await saveSignupCredits(runtime, admin, { "credits.api": "100", expire: "never" }, fingerprintOf({}));
  const changes = compareCatalogs(live, await drafted()).filter(({ after }) => after !== null);
  expect(changes.map(({ what, after }) => `${what}: ${after}`)).toEqual([
    "Sign-up credits: 100 API credits",
    "Sign-up credits expire: never",
    "Pack starter: Starter: 50,000 API credits for $60",
    "Credits of the pack starter expire: after 90 days",
    "Plans that may buy the pack starter: pro",
  ]);
});
