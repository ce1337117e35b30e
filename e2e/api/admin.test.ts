import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { addMembers, createServiceKey, revokeServiceKey, SCOPES } from "@/lib/access";
import { grantCredits } from "@/lib/accounts";
import { negotiateTerms, reviewTerms, termFieldsOf } from "@/lib/admin/accounts/negotiate-terms";
import { type AccountSearch, searchAccounts } from "@/lib/admin/accounts/search-accounts";
import { checkDraft, discardDraft, readDraft, saveDraft } from "@/lib/admin/catalog/catalog-draft";
import { compareCatalogs } from "@/lib/admin/catalog/compare-catalogs";
import { orderMove } from "@/lib/admin/catalog/move-accounts";
import { countAccountsByPlan } from "@/lib/admin/catalog/plan-counts";
import { publishDraft, rollBack } from "@/lib/admin/catalog/publish-draft";
import { removePlan, savePlan } from "@/lib/admin/catalog/save-plan";
import { exampleOf, tryRequest } from "@/lib/admin/catalog/try-request";
import { listFlagged } from "@/lib/admin/health/flagged-entries";
import { readOverview, refreshOverview } from "@/lib/admin/reports/overview";
import { adminActor, listAudit } from "@/lib/audit";
import { buyCredits, changePlan, changeTerms, listPayments, readBilling, refreshBilling, refund } from "@/lib/billing";
import { parseCatalog } from "@/lib/catalog/format/parse-catalog";
import { fieldsOf, fingerprintOf } from "@/lib/catalog/terms/term-fields";
import { createKey, revokeKey } from "@/lib/keys";
import { doOnce } from "@/lib/ledger/do-once";
import type { Runtime } from "@/lib/runtime";
import { type StandIn, startStandIn } from "@/lib/stripe-stand-in";
import { MEMBER } from "../support/actors";
import { send } from "../support/http";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const admin = adminActor({ email: "admin@example.com" });
const other = adminActor({ email: "finance@example.com" });

let farebox: TestFarebox;
let runtime: Runtime;
let stripe: StandIn;

beforeAll(async () => {
  stripe = await startStandIn();
  farebox = await startFarebox({ env: stripe.env });
  runtime = farebox.runtime;
  await setClocks("2027-03-01T10:00:00Z");
  await farebox.customer("standard");
});
afterAll(async () => {
  await farebox.verify();
  await farebox.stop();
  await stripe.close();
});
beforeEach(async () => discardDraft(runtime, admin, await readDraft(runtime)));

async function setClocks(now: string) {
  stripe.setClock(now);
  await farebox.setClock(now);
}

async function editDraft(from: string | RegExp, to: string, actor = admin) {
  const draft = await readDraft(runtime);
  expect(draft.source).toMatch(from);
  await saveDraft(runtime, actor, draft, draft.source.replace(from, to));
}

async function publish(replaceNewer = false) {
  const { revision, live } = await readDraft(runtime);
  return publishDraft(runtime, admin, { revision, liveVersion: live.version, replaceNewer });
}

async function planForm(id: string) {
  const catalog = parseCatalog((await readDraft(runtime)).source);
  const fields = fieldsOf(catalog.plans.get(id) ?? expect.unreachable(), catalog);
  return (changes = {}) => ({ id, seen: fingerprintOf(fields), fields: { ...fields, ...changes } });
}

async function subscriber(plan: string) {
  const customer = await farebox.customer("free");
  const outcome = await changePlan(runtime, MEMBER, { accountId: customer.id, plan });
  stripe.pay("url" in outcome ? outcome.url : "");
  await refreshBilling(runtime, customer.id);
  const { customerId } = await readBilling(runtime, customer.id);
  return { ...customer, paid: () => stripe.netAmount(customerId ?? "none") };
}

const audited = async (accountId: string) => (await listAudit(runtime.prisma, { accountId, limit: 99 })).reverse();

describe("the draft", () => {
  test.each([
    ["a misspelt field", "signup_plan:", "signup_plna:", "signup_plna", /Did you mean "signup_plan"/],
    ["an unknown name", "variable: census_keys", "variable: census_key", "census_key }", /census_key/],
    ["two operations on one route", "[GET /v1/storm-surge]", "[GET /v1/flood-zone] # again", "# again", /flood-zone/],
    ["a default above a cap", "num_comps: 10,", "num_comps: 4,", "num_comps: ", /default/],
    ["a changed currency", "currency: usd", "currency: eur", "currency: eur", /cannot change/],
    ["removing a plan in use", /\bstandard\b/g, "basic", "plans:", /"standard" is in use/],
    ["removing a pool in use", /\breport\b/g, "papers", "pools:", /"report" is in use/],
  ])("with %s is refused with its place and cause", async (_, from, to, place, cause) => {
    const before = runtime.catalogs.current;
    await editDraft(from, to);
    const { source } = await readDraft(runtime);
    const { mistakes } = await checkDraft(runtime, source);
    const mistake = mistakes.find(({ message }) => cause.test(message));
    expect(source.split("\n")[(mistake?.line ?? 0) - 1]).toContain(place);
    await expect(publish()).rejects.toMatchObject({ code: "invalid_catalog", details: { mistakes } });
    expect(await readDraft(runtime)).toMatchObject({
      source,
      live: { version: before.version, source: before.source },
    });
  });

  test("takes only one of two edits from the same text, and names who made it", async () => {
    const draft = await readDraft(runtime);
    const saves = await Promise.allSettled(
      [admin, other].map((by) => saveDraft(runtime, by, draft, `# ${by.name}\n${draft.source}`)),
    );
    const { source, savedBy } = await readDraft(runtime);
    expect(source).toBe(`# ${savedBy}\n${draft.source}`);
    expect(saves.flatMap((save) => (save.status === "rejected" ? save.reason.message : []))).toEqual([
      expect.stringContaining(`${savedBy} changed the draft`),
    ]);
    await expect(discardDraft(runtime, admin, draft)).rejects.toMatchObject({ code: "conflict" });
    const unseen = publishDraft(runtime, admin, { revision: draft.revision, liveVersion: draft.live.version });
    await expect(unseen).rejects.toMatchObject({ code: "conflict" });
  });

  test("does not undo a version from the seller API without being told to", async () => {
    const opened = await readDraft(runtime);
    expect((await farebox.seller("PUT", "/catalog", `# pushed\n${opened.source}`)).status).toBe(200);
    await saveDraft(runtime, admin, opened, `${opened.source}# edited\n`);
    expect((await readDraft(runtime)).behind).toBe(true);
    await expect(publish()).rejects.toMatchObject({ details: { parameter: "replaceNewer" } });
    expect((await publish(true)).source).toBe(`${opened.source}# edited\n`);
  });

  test("from Windows is the same text", async () => {
    const draft = await readDraft(runtime);
    await saveDraft(runtime, admin, draft, `\uFEFF${draft.source.replaceAll("\n", "\r\n")}`);
    expect((await readDraft(runtime)).changed).toBe(false);
  });

  test("takes forms for different plans at once, and refuses a second for the same plan", async () => {
    const [standard, professional] = [await planForm("standard"), await planForm("professional")];
    await savePlan(runtime, other, standard({ price: "110" }));
    await savePlan(runtime, admin, professional({ "rate_limits.day": "" }));
    await expect(savePlan(runtime, admin, standard({ name: "Plus" }))).rejects.toThrow("Someone changed this plan");
    const { source, live } = await readDraft(runtime);
    expect(source).toBe(live.source.replace('"100.00"', '"110"').replace(", day: 25000", ""));
  });

  test.each([
    ["allowance.api", { "allowance.api": "1.5" }],
    ["overage.api.max", { "overage.api.rate": "0.01" }],
    ["rollover.api.max", { cycle: "rolling-30d", "rollover.api.max": "10" }],
    ["top_up_rate.api", { "top_up_rate.api": "0,10" }],
    ["input_caps.num_comps", { "input_caps.num_comps": "2" }],
  ])("refuses a plan form at its field %s", async (parameter, changes) => {
    const form = (await planForm("standard"))(changes);
    await expect(savePlan(runtime, admin, form)).rejects.toMatchObject({ details: { parameter } });
    expect((await readDraft(runtime)).changed).toBe(false);
  });

  test("gives up a plan only if nobody is on it", async () => {
    await expect(removePlan(runtime, admin, (await planForm("standard"))())).rejects.toThrow("is in use");
    await expect(removePlan(runtime, admin, (await planForm("free"))())).rejects.toThrow("New accounts start");
    await removePlan(runtime, admin, (await planForm("enterprise"))());
    expect((await readDraft(runtime)).source).not.toContain("enterprise");
  });
});

test("a review names each setting, term and price that changes, in words", () => {
  const live = runtime.catalogs.current;
  const changes = [
    ["signup_plan: free", "signup_plan: free\nenforce: false\npublic_routes: [GET /health]"],
    ["allowance: { api: 5000,", "allowance: { api: 12500,"],
    ['price: "300.00"', 'price: "1200"'],
    ["[GET /v1/flood-zone]", "[GET /v2/flood-zone]\n    pool: report\n    charge_on: [200, 201, 202, 404]"],
    ["  storm-surge:", "  surge:"],
  ];
  const draft = parseCatalog(changes.reduce((text, [from = "", to = ""]) => text.replace(from, to), live.source));
  expect(compareCatalogs(live, live)).toEqual([]);
  expect(compareCatalogs(live, draft).map(({ name, what, before, after }) => [name, what, before, after])).toEqual([
    ["Whole catalog", "Limits", "Enforced", expect.stringContaining("Not enforced")],
    ["Whole catalog", "Free routes, with no key", null, "GET /health"],
    ["Professional", "Monthly price", "$300.00", "$1,200.00"],
    ["Professional", "Allowance of API credits", "5,000", "12,500"],
    ["Flood zone", "Pool", "api", "report"],
    ["Flood zone", "Routes", "GET /v1/flood-zone", "GET /v2/flood-zone"],
    ["Flood zone", "Charged statuses", "200–299", "200–202, 404"],
    ["Storm surge", "The whole operation", null, "10 credits"],
    ["Storm surge", "The whole operation", "10 credits", "Removed"],
  ]);
});

test("the request tester prices each operation's example, an answer, and what a plan refuses", () => {
  const catalog = runtime.catalogs.current;
  for (const operation of catalog.operations.values()) {
    expect(tryRequest(catalog, exampleOf(operation))).toMatchObject({ kind: "priced", operation: operation.name });
  }
  const request = "get https://api.example.com/v1/crime-data?include_crime_details=True&limit=200";
  expect(tryRequest(catalog, { request })).toMatchObject({ min: "10", max: "50", charged: null });
  expect(
    tryRequest(catalog, { request, answer: JSON.stringify({ data: { incidents: Array(11).fill(0) } }) }),
  ).toMatchObject({
    charged: "13",
    refusedOn: [{ plan: "Free" }, { plan: "Standard", reason: "limit is capped at 100" }],
  });
  expect(tryRequest(catalog, { request: "/v1/nothing" })).toMatchObject({ kind: "refused", code: "unknown_route" });
  expect(() => tryRequest(catalog, { request, answer: "{" })).toThrow("not JSON");
});

describe("accounts", () => {
  test("a change and its audit record commit together, once, and the log cannot be edited", async () => {
    const { id, usage } = await farebox.customer("standard");
    const form = { requestId: "one", credits: "25", reason: "Apology" };
    const grant = (sent = form, then = () => {}) =>
      runtime.ledger.transact(id, (account) =>
        doOnce(account, "grant", sent, () => grantCredits(account, admin, sent)).then(then),
      );
    await expect(grant(form, () => expect.unreachable())).rejects.toThrow();
    await Promise.all([grant(), grant()]);
    await expect(grant({ ...form, credits: "26" })).rejects.toThrow("was sent before");
    expect((await usage()).credit_limit).toBe(1025);
    expect((await audited(id)).map(({ actor, action }) => `${actor} ${action}`)).toEqual([
      "FAREBOX_SERVICE_KEY account.created",
      "FAREBOX_SERVICE_KEY key.created",
      "admin@example.com credits.granted",
    ]);
    await expect(runtime.prisma.auditRecord.deleteMany()).rejects.toThrow("append-only");
  });

  test("a service key's changes are recorded under its name, and its charges are not", async () => {
    const [{ id }, made] = [
      await farebox.customer("standard"),
      await createServiceKey(runtime, admin, { name: "Backend", scopes: SCOPES }),
    ];
    const headers = { authorization: `Bearer ${made.key}` };
    const charge = await farebox.seller("POST", "/charges", { account: id, credits: 5 }, headers);
    await farebox.seller("POST", `/charges/${charge.json.id}/reverse`, undefined, headers);
    expect((await audited(id)).slice(2)).toMatchObject([
      { actor: "Backend", serviceKeyId: made.id, action: "credits.charge_reversed" },
    ]);
    await revokeServiceKey(runtime, admin, made.id);
    expect((await farebox.seller("GET", "/accounts", undefined, headers)).status).toBe(401);
  });

  test("an admin revokes a key of the account in hand, once", async () => {
    const [{ id }, stranger] = [await farebox.customer("standard"), await farebox.customer("standard")];
    const { secret: key } = await runtime.ledger.transact(id, (account) =>
      createKey(account, admin, { name: "Leaked" }),
    );
    const keyId = (await farebox.seller("POST", "/keys/find", { key })).json.id;
    const withdraw = (from: string) => runtime.ledger.transact(from, (account) => revokeKey(account, admin, keyId));
    const status = async () => (await send(farebox.url, "GET", "/v2/usage", { headers: { "x-api-key": key } })).status;
    await expect(withdraw(stranger.id)).rejects.toMatchObject({ code: "not_found" });
    expect(await status()).toBe(200);
    await Promise.all([withdraw(id), withdraw(id)]);
    expect(await status()).toBe(401);
    expect((await audited(id)).slice(3).map(({ summary }) => summary)).toEqual(['Revoked the key "Leaked"']);
  });

  test("negotiated terms override only what differs, and an emptied term is taken away", async () => {
    const { id } = await farebox.customer("standard", { overrides: undefined });
    const view = await runtime.ledger.read(id);
    const { own, seen } = termFieldsOf(view);
    const fields = { ...own, "allowance.api": "unlimited", "top_up_rate.api": "", concurrency: "4" };
    const quote = await reviewTerms(runtime.prisma, view, { fields, seen });
    const negotiate = () =>
      runtime.ledger.transact(id, (account) => negotiateTerms(account, admin, { fields, seen }, quote.id));
    await negotiate();
    expect((await runtime.ledger.read(id)).standing.timeline.present.overrides).toEqual({
      allowance: { api: "unlimited", "*": "plan" },
      top_up_rate: { api: null, "*": "plan" },
      concurrency: 4,
    });
    await expect(negotiate()).rejects.toThrow("changed after you opened them");
  });

  test("search goes by the starts of words, and pages through every match once", async () => {
    const make = async (name: string, fields = {}) =>
      (await farebox.seller("POST", "/accounts", { name, plan: "free", ...fields })).json.id;
    const zurich = await make("Zürich Zinc Zone", { email: "ops@zed.example", external_id: "007_%" });
    const others = [await make("zinc & sons"), await make("Zinco", { plan: "standard" }), await make("Old Zither")];
    await farebox.seller("PATCH", `/accounts/${others[2]}`, { suspended: true, name: "New Zither" });
    const find = async (text: string, more: Partial<AccountSearch> = {}) =>
      (await searchAccounts(runtime, { text, limit: 9, ...more })).accounts.map(({ id }) => id);
    for (const text of ["ZURI", "zinc zü", "ops@zed.example", "007", ` ${zurich} `])
      expect(await find(text), text).toEqual([zurich]);
    for (const text of ["%", "inc", "old zither", "'; --", "\ud800"]) expect(await find(text), text).toEqual([]);
    expect(await find("zin", { plan: "standard" })).toEqual([others[1]]);
    expect(await find("", { state: "suspended", cursor: "mangled" })).toEqual([others[2]]);

    await addMembers(runtime.prisma, others[1], [{ email: "ops@zed.example", role: "member" }]);
    await addMembers(runtime.prisma, others[0], [{ email: "finance@sons.example", role: "member" }]);
    expect(await find("Finance@Sons.example")).toEqual([others[0]]);
    expect(await find("ops@zed.example")).toEqual([others[1], zurich]);
    expect(await find("ops@zed.example", { plan: "free" })).toEqual([zurich]);

    const seen: string[] = [];
    for (let cursor: string | null = ""; cursor !== null; ) {
      const page = await searchAccounts(runtime, { text: "z", cursor, limit: 1 });
      seen.push(...page.accounts.map(({ id }) => id));
      cursor = page.nextCursor;
    }
    expect(seen.toSorted()).toEqual([zurich, ...others].sort());
  });

  test("unpaid amounts are listed page by page, until they are reversed", async () => {
    const charges: string[] = [];
    for (const credits of [1001, 1002, 1003]) {
      const hold = await farebox.seller("POST", "/holds", {
        account: (await farebox.customer("standard")).id,
        credits: 1,
      });
      charges.push((await farebox.seller("POST", `/holds/${hold.json.id}/capture`, { credits })).json.id);
    }
    await farebox.seller("POST", `/charges/${charges[1]}/reverse`);
    const first = await listFlagged(runtime, "unpaid", { limit: 1 });
    const rest = await listFlagged(runtime, "unpaid", { before: first[0]?.id, limit: 9 });
    expect([...first, ...rest].map(({ unpaid }) => unpaid).sort()).toEqual([1n, 3n]);
  });
});

test("the overview is fresh with few accounts; with many it is a snapshot that the periodic task renews", async () => {
  const { open } = (await refreshOverview(runtime)).accounts;
  await farebox.customer("free");
  expect((await readOverview(runtime)).accounts.open).toBe(open + 1);

  await runtime.prisma.$executeRaw`SELECT setval('accounts_position_seq', 5000)`;
  const customer = await farebox.customer("standard");
  await farebox.worker.tasks.idle();
  const before = await refreshOverview(runtime);
  await customer.charge(30);
  expect(await readOverview(runtime)).toEqual(before);
  await farebox.worker.tasks.run("refresh_overview");
  expect((await readOverview(runtime)).pools[0]?.units).toBe((before.pools[0]?.units ?? 0n) + 30n);
});

describe("with Stripe", () => {
  test("a refund is made once, takes back its credits, and shows in the overview", async () => {
    const customer = await subscriber("standard");
    const accountId = customer.id;
    const before = await refreshOverview(runtime);
    stripe.pay((await buyCredits(runtime, MEMBER, { accountId, pool: "api", block: 500, requestId: "buy" })).url);
    await refreshBilling(runtime, accountId);
    const paymentId = (await listPayments(runtime, { accountId })).payments[0]?.id ?? "";
    const form = { accountId, paymentId, cents: 3000n, reason: "Bought by mistake", requestId: "refund" };
    await refund(runtime, admin, form);
    await refund(runtime, admin, form);
    await expect(refund(runtime, admin, { ...form, requestId: "more" })).rejects.toThrow("at most $20.00");
    await expect(refund(runtime, admin, { ...form, cents: 1000n })).rejects.toThrow("with other values");
    expect((await audited(accountId)).slice(2).map(({ action }) => action)).toEqual([
      "payment.refund_ordered",
      "payment.refunded",
    ]);
    await customer.charge(1050);
    expect(customer.paid()).toBe(10_000 + 2000);

    const { revenue, pools, nearLimit } = await refreshOverview(runtime);
    expect(revenue).toMatchObject({ monthlyRecurringCents: 10_000n, topUpCents: 2000n, refundedCents: 3000n });
    expect(pools[0]).toMatchObject({ unspent: 150n, units: (before.pools[0]?.units ?? 0n) + 1050n });
    expect(pools[0]?.top[0]).toMatchObject({ id: accountId, units: 1050n });
    expect(nearLimit).toContainEqual(expect.objectContaining({ id: accountId, percent: 100, remaining: 150n }));
  });

  test("a refund whose answer is lost is logged as unconfirmed, and sending it again settles it", async () => {
    const { id: accountId, paid } = await subscriber("standard");
    const paymentId = (await listPayments(runtime, { accountId })).payments[0]?.id ?? "";
    const form = { accountId, paymentId, cents: 2500n, reason: "Outage", requestId: "lost" };
    let made = false;
    stripe.intercept((call) => {
      made ||= call === "POST /v1/refunds";
      return made && call === "GET /v1/refunds" ? "empty_error" : undefined;
    });
    await expect(refund(runtime, admin, form)).rejects.toThrow("may have been made");
    stripe.intercept(null);
    await refund(runtime, admin, form);
    expect(paid()).toBe(7500);

    const { paymentIntentId } = await runtime.prisma.payment.findUniqueOrThrow({ where: { id: paymentId } });
    const dispute = stripe.openDispute(String(paymentIntentId));
    await runtime.prisma.payment.update({ where: { id: paymentId }, data: { recheck: true } });
    await refreshBilling(runtime, accountId);
    await expect(refund(runtime, admin, { ...form, requestId: "disputed" })).rejects.toThrow("is disputed");
    stripe.closeDispute(dispute, "won");
    expect((await audited(accountId)).slice(2).map(({ action }) => action)).toEqual([
      "payment.refund_ordered",
      "payment.refund_unconfirmed",
      "payment.refunded",
    ]);
  });

  test("a plan change, and a move to new terms, are billed from the next renewal", async () => {
    const [changed, moved] = [await subscriber("standard"), await subscriber("standard")];
    await runtime.ledger.transact(changed.id, (account) => changeTerms(account, admin, { plan: "professional" }));
    await savePlan(runtime, admin, (await planForm("standard"))({ price: "120.00", "allowance.api": "1500" }));
    const { version } = await publish();
    const counted = async () => (await countAccountsByPlan(runtime)).get("standard");
    const { accounts } = (await counted()) ?? expect.unreachable();
    expect(await counted()).toEqual({ accounts, onOtherTerms: accounts, moving: 0 });
    await expect(orderMove(runtime, admin, { plan: "standard", version: version - 1 })).rejects.toThrow("has changed");
    await orderMove(runtime, admin, { plan: "standard", version });
    await farebox.worker.drain();
    expect(await counted()).toEqual({ accounts, onOtherTerms: 0, moving: accounts });
    expect([(await changed.usage()).credit_limit, (await moved.usage()).credit_limit]).toEqual([5000, 1000]);
    expect([changed.paid(), moved.paid()]).toEqual([10_000, 10_000]);

    await setClocks("2027-04-01T12:00:00Z");
    for (const { id } of [changed, moved]) await refreshBilling(runtime, id);
    expect([(await changed.usage()).credit_limit, (await moved.usage()).credit_limit]).toEqual([5000, 1500]);
    expect([changed.paid(), moved.paid()]).toEqual([40_000, 22_000]);
  });

  test("after a roll-back, a move that was ordered can be called off, at Stripe too", async () => {
    const customers = [
      await subscriber("professional"),
      await subscriber("professional"),
      await subscriber("professional"),
    ];
    await savePlan(runtime, admin, (await planForm("professional"))({ price: "450.00", "allowance.api": "4000" }));
    const { version } = await publish();
    await orderMove(runtime, admin, { plan: "professional", version });
    await farebox.worker.drain();
    const back = await rollBack(runtime, admin, { version: version - 1, liveVersion: version });
    expect((await countAccountsByPlan(runtime)).get("professional")).toEqual({
      accounts: 4,
      onOtherTerms: 0,
      moving: 4,
    });
    // One by giving it the plan again, one by agreeing its price, and the rest by another move.
    for (const [index, change] of [{ plan: "professional" }, { overrides: { price: "300.00" } }].entries()) {
      await runtime.ledger.transact(customers[index]?.id ?? "", (account) => changeTerms(account, admin, change));
    }
    await orderMove(runtime, admin, { plan: "professional", version: back.version });
    await farebox.worker.drain();

    await setClocks("2027-05-01T14:00:00Z");
    for (const customer of customers) {
      await refreshBilling(runtime, customer.id);
      expect((await customer.usage()).credit_limit).toBe(5000);
      expect(customer.paid()).toBe(60_000);
    }
  });
});
