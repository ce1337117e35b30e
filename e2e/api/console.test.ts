import { parse } from "csv-parse/sync";
import { afterAll, beforeAll, expect, test } from "vitest";
import { typedTerms } from "@/components/admin/typed-terms";
import { replaceOwner } from "@/lib/accounts";
import { accountsCsv } from "@/lib/admin/accounts/export-accounts";
import { moveSelection, previewSelection } from "@/lib/admin/accounts/move-selection";
import { negotiateTerms, reviewTerms, termFieldsOf } from "@/lib/admin/accounts/negotiate-terms";
import { searchAccounts } from "@/lib/admin/accounts/search-accounts";
import { discardDraft, readDraft } from "@/lib/admin/catalog/catalog-draft";
import { orderMove } from "@/lib/admin/catalog/move-accounts";
import { publishDraft } from "@/lib/admin/catalog/publish-draft";
import { savePlan } from "@/lib/admin/catalog/save-plan";
import { readOverview } from "@/lib/admin/reports/overview";
import { prepareTestCall, readTestCall } from "@/lib/admin/reports/test-call";
import { adminActor } from "@/lib/audit";
import { changePlan, readBilling, refreshBilling } from "@/lib/billing";
import type { Runtime } from "@/lib/runtime";
import { type StandIn, startStandIn } from "@/lib/stripe-stand-in";
import { MEMBER } from "../support/actors";
import { expected, send } from "../support/http";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const admin = adminActor({ email: "admin@example.com" });

let farebox: TestFarebox;
let runtime: Runtime;
let stripe: StandIn;

beforeAll(async () => {
  stripe = await startStandIn();
  farebox = await startFarebox({ env: stripe.env });
  runtime = farebox.runtime;
  await setClocks("2027-03-01T10:00:00Z");
});
afterAll(async () => {
  await farebox.verify();
  await farebox.stop();
  await stripe.close();
});

async function setClocks(now: string) {
  stripe.setClock(now);
  await farebox.setClock(now);
}

const push = (from: string, to: string) => {
  expect(runtime.catalogs.current.source).toContain(from);
  return farebox.seller("PUT", "/catalog", runtime.catalogs.current.source.replace(from, to));
};
const find = async (text: string) => (await searchAccounts(runtime, { text, limit: 9 })).accounts.map(({ id }) => id);

async function subscriber() {
  const customer = await farebox.customer("free");
  const outcome = await changePlan(runtime, MEMBER, { accountId: customer.id, plan: "standard" });
  stripe.pay("url" in outcome ? outcome.url : "");
  await refreshBilling(runtime, customer.id);
  const { customerId } = await readBilling(runtime, customer.id);
  return { ...customer, paid: () => stripe.netAmount(customerId ?? "none") };
}

async function negotiate(id: string, changes: Record<string, string>) {
  const view = await runtime.ledger.read(id);
  const { own, seen } = termFieldsOf(view);
  const form = { seen, fields: typedTerms({ ...own, ...changes }, "usd") };
  const quote = await reviewTerms(runtime.prisma, view, form);
  await runtime.ledger.transact(id, (account) => negotiateTerms(account, admin, form, quote.id));
}

test("Setup's command is charged on a sign-up plan with no API access, and again with a new key", async () => {
  for (const remaining of ["990", "980"]) {
    const [, url = "", key] =
      /^curl -i '(.*)' \\\n {2}-H 'X-API-Key: (.*)'$/.exec(await prepareTestCall(runtime, admin)) ?? [];
    const { origin, pathname } = new URL(url);
    const answer = await send(origin, "GET", `${pathname}?try=${remaining}`, { headers: { "x-api-key": key } });
    expect(answer.headers["x-credits-remaining"]).toBe(remaining);
  }
  expect((await readTestCall(runtime))?.request).toMatchObject({ credits: 10n, operation: "flood-zone" });
});

test("the currency changes until an amount of money is kept in it", async () => {
  expected(200, await push("currency: usd", "currency: eur"));
  const { accountId = "" } = (await readTestCall(runtime)) ?? {};
  expect((await runtime.ledger.read(accountId)).standing.terms.currency).toBe("eur");
  expected(200, await push("currency: eur", "currency: usd"));
  await farebox.customer("standard");
  expect((await push("currency: usd", "currency: eur")).json.message).toContain("the accounts on Standard");
  await subscriber();
  expect((await push("currency: usd", "currency: eur")).json.message).toContain("since payments are kept in it");
});

test("the plan form reports all its mistakes at once, takes $149, and a plan with no credits is asked about", async () => {
  const save = (id: string, fields: Record<string, string>) =>
    savePlan(runtime, admin, { id, fields: typedTerms(fields, "usd") });
  const wrong = { name: "  ", price: "1.200", "allowance.api": "2.000", "overage.api.rate": "$0.01" };
  const { details } = await save("STANDARD", wrong).catch((error) => error);
  expect(details.fields).toEqual({
    name: "Give the plan a name.",
    id: "A plan has the id standard already. Choose another.",
    price: "1.200 is ambiguous. Write 1200 or 1.2.",
    "allowance.api": "2.000 is ambiguous. Write 2000 or 2.",
    "overage.api.max": "Fill this in too, such as 25000.",
  });
  await expect(save("plus", { name: "Standard", price: "50" })).rejects.toMatchObject({
    details: { parameter: "name" },
  });
  await save("plus", { name: "Plus", price: "$149" });
  const draft = await readDraft(runtime);
  expect(draft.source).toContain('price: "149"');
  const publishing = publishDraft(runtime, admin, { revision: draft.revision, liveVersion: draft.live.version });
  await expect(publishing).rejects.toMatchObject({ details: { parameter: "sellEmpty" } });
  await discardDraft(runtime, admin, draft);
});

test("negotiating one pool leaves the other to the plan, and a cap below a default is refused", async () => {
  const { id } = await farebox.customer("standard", { overrides: undefined });
  const { details } = await negotiate(id, { "input_caps.num_comps": "4", concurrency: "few" }).catch((error) => error);
  expect(Object.keys(details.fields).sort()).toEqual(["concurrency", "input_caps.num_comps"]);
  const capped = await farebox.seller("PATCH", `/accounts/${id}`, { overrides: { input_caps: { num_comps: 4 } } });
  expect(capped.json).toMatchObject({ parameter: "overrides.input_caps.num_comps" });

  await negotiate(id, { "allowance.api": "8,000", "rate_limits.day": "" });
  const { terms } = (await runtime.ledger.read(id)).standing;
  expect([Object.fromEntries(terms.allowance), terms.rateLimits]).toEqual([
    { api: 8000n, report: 10n },
    { second: 5, minute: 100 },
  ]);
  expected(200, await farebox.seller("PATCH", `/accounts/${id}`, { plan: "professional" }));
  expect(Object.fromEntries((await runtime.ledger.read(id)).standing.terms.allowance)).toEqual({
    api: 8000n,
    report: 50n,
  });
});

test("a rate is negotiated against the account's own terms, though the live plan is unlimited", async () => {
  const { id } = await farebox.customer("enterprise");
  expected(200, await push("api: 50000", "api: unlimited"));
  await negotiate(id, { "top_up_rate.api": "$0.05" });
  expect((await runtime.ledger.read(id)).standing.terms.topUpRate.get("api")).toBe("0.05");
});

test("an account's members are replaced, and it keeps an owner", async () => {
  const { id } = await farebox.customer("free", { email: "ownr@example.com" });
  const members = async () => expected(200, await farebox.seller("GET", `/accounts/${id}/members`)).data;
  await runtime.ledger.transact(id, (account) => replaceOwner(account, admin, "ownr@example.com", "Owner@example.com"));
  expect(await members()).toEqual([{ email: "owner@example.com", role: "owner" }]);
  const set = (list: unknown[]) => farebox.seller("PATCH", `/accounts/${id}`, { members: list });
  expected(200, await set(["dev@example.com", "owner@example.com"]));
  expect((await members()).map(({ role }) => role)).toEqual(["owner", "member"]);
  expect((await set(["dev@example.com"])).json).toMatchObject({ parameter: "members" });
  expected(200, await set([{ email: "dev@example.com", role: "owner" }]));
  expect(await members()).toEqual([{ email: "dev@example.com", role: "owner" }]);
});

test("search finds a key, its hint, an invoice, and names as people type them", async () => {
  const customer = await subscriber();
  const { invoiceNumber } = await runtime.prisma.payment.findFirstOrThrow({ where: { accountId: customer.id } });
  const end = customer.key.slice(-4);
  for (const text of [customer.key, customer.keyId, `fbx_…${end}`, `...${end}`, end, `${invoiceNumber}`.toLowerCase()])
    expect(await find(text), text).toContain(customer.id);
  for (const [name = "", ...texts] of [
    ["Łódź Logistyka", "lodz", "ŁÓDŹ"],
    ["O’Brien & Søn", "obrien", "o'brien", "brien son"],
    ["株式会社東京データ研究所AI", "東京", "データ", "ai", "研究 株式"],
    ["Großhandel", "grosshandel"],
  ]) {
    const { id } = await farebox.customer("free", { name });
    for (const text of texts) expect(await find(text), text).toEqual([id]);
  }
});

test("the export has a row for each account that the search finds, and no formula", async () => {
  const { id, charge } = await farebox.customer("standard", { name: '=Exported, "Ltd"' });
  await charge(40);
  let text = "";
  for await (const piece of accountsCsv(runtime, { text: "exported" })) text += piece;
  expect(parse(text, { bom: true, columns: true })).toMatchObject([
    { Id: id, Name: `'=Exported, "Ltd"`, Plan: "standard", "API credits: used": "40", "API credits: left": "960" },
  ]);
});

test("each moved account pays what its preview showed, at the new price or at its old one", async () => {
  const cases = [
    [await subscriber(), { plan: "professional", when: "now" }, 5000, 30_000n, 5000],
    [await subscriber(), { plan: "professional", when: "now", keepPrice: true }, 5000, 10_000n, 5000],
    [await subscriber(), { plan: "professional", when: "next_cycle", keepPrice: true }, 1000, 10_000n, 5000],
    [await subscriber(), { when: "next_cycle", keepPrice: false }, 1000, 12_000n, 1500],
  ] as const;
  const kept = await subscriber();
  expected(200, await push('"100.00"\n    allowance: { api: 1000', '"120.00"\n    allowance: { api: 1500'));
  for (const [customer, move, limit, cents] of cases) {
    const [{ quote }] = await previewSelection(runtime, [customer.id, "acc_none"], move);
    expect(quote.nextBill.priceCents).toBe(cents);
    expect((await moveSelection(runtime, admin, new Map([[customer.id, "stale"]]), move)).moved).toBe(0);
    expect(await moveSelection(runtime, admin, new Map([[customer.id, quote.id]]), move)).toEqual({
      moved: 1,
      refused: [],
    });
    expect((await customer.usage()).credit_limit).toBe(limit);
  }
  await orderMove(runtime, admin, { plan: "standard", version: runtime.catalogs.current.version, keepPrice: true });
  await farebox.worker.drain();

  await setClocks("2027-04-01T12:00:00Z");
  for (const [customer, , , cents, limit] of [...cases, [kept, null, 0, 10_000n, 1500] as const]) {
    await refreshBilling(runtime, customer.id);
    expect([customer.paid(), (await customer.usage()).credit_limit]).toEqual([10_000 + Number(cents), limit]);
  }

  const end = () => farebox.seller("POST", `/accounts/${kept.id}/move`, { when: "now", keep_price: false });
  expected(200, await end());
  expect((await end()).json.message).toBe("The account is on these terms already.");
  await farebox.worker.drain();
  await setClocks("2027-05-01T12:00:00Z");
  for (const { id } of [kept, cases[2][0]]) await refreshBilling(runtime, id);
  expect([kept.paid(), cases[2][0].paid()]).toEqual([32_000, 30_000]);
});

test("the overview takes any days, against as many before them", async () => {
  const { before, pools, accounts } = await readOverview(runtime, { from: Date.UTC(2027, 2, 2), days: 1 });
  expect([pools[0]?.units, accounts.recent]).toEqual([0n, 0]);
  expect(before).toMatchObject({ receivedCents: 70_000n, pools: [{ pool: "api", units: 60n, calls: 3n }] });
  expect((await readOverview(runtime, { from: Date.UTC(2027, 1, 1), days: 29 })).pools[0]?.units).toBe(60n);
});
