import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { listOpenDebts } from "@/lib/admin/health/open-debts";
import { DAY_MS } from "@/lib/kit/time";
import { idempotencyOf } from "@/lib/ledger/idempotency";
import { pruneLedger, wakeAccounts } from "@/lib/ledger/upkeep";
import { expected } from "../support/http";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const CATALOG = `
format: 1
currency: usd
pools: { api: {} }
signup_plan: free
plans:
  free: { price: "0", allowance: { api: 100 }, input_caps: { limit: 20 } }
  pro: { price: "10", allowance: { api: 10000 } }
operations:
  search: { inputs: { limit: { type: int, default: 10 }, page: { type: int, default: 1 } }, price: limit + page - 1 }
  flat: { price: 'plan == "pro" ? 1 : 5' }
`;
const NOW = Date.parse("2027-03-10T10:00:00Z");

let farebox: TestFarebox;
beforeAll(async () => {
  farebox = await startFarebox({ catalog: CATALOG });
});
beforeEach(() => farebox.setClock(NOW));
afterAll(() => farebox.verify().finally(farebox.stop));

const post = (body, headers?) => farebox.seller("POST", "/charges/batch", body, headers);
const batch = async (charges, more = {}) => expected(200, await post({ charges, ...more })).results;
const late = (charges) => batch(charges, { after_the_fact: true });
const item = ({ id }, credits, more = {}) => ({ id: randomUUID(), account: id, credits, ...more });
const many = (count, make) => Array.from({ length: count }, make);
const statuses = (results) => results.map(({ status }) => status);
const ledgerOf = async ({ id }) => expected(200, await farebox.seller("GET", `/accounts/${id}/ledger`)).data;
const balanceOf = async ({ id }) => (await farebox.runtime.ledger.read(id)).balances.get("api");
const grant = async ({ id }, credits) =>
  expected(201, await farebox.seller("POST", `/accounts/${id}/grants`, { credits, reason: "A gift" }));

test("each result is what the charge alone would have got, and a bad item fails alone", async () => {
  const [inBatch, alone] = [await farebox.customer("free"), await farebox.customer("free")];
  const bodies = ({ id, key }) => [
    { account: id, credits: 60 },
    { api_key: key, credits: 60 },
    { api_key: key, operation: "search", inputs: { limit: 21 } },
    { api_key: "unknown", credits: 1 },
    { api_key: "unknown", credits: 1, colour: "red" },
    { account: "acc_0000000000000000", credits: 1 },
    { account: id, operation: "serch" },
    { account: id, credits: -1 },
    { credits: 1 },
    { api_key: key, operation: "search" },
  ];
  const results = await batch(bodies(inBatch).map((body) => ({ id: randomUUID(), ...body })));
  expect(statuses(results)).toEqual([201, 402, 403, 401, 401, 404, 400, 400, 400, 201]);
  const withoutIds = ({ id: _id, request_id: _request, ...rest }) => rest;
  for (const [place, body] of bodies(alone).entries()) {
    const { status, json } = await farebox.seller("POST", "/charges", body);
    expect(withoutIds(results[place])).toEqual(withoutIds({ status, ...json }));
  }
  const odd = await batch([null, 5, [], item(inBatch, 1, { id: "" }), item(inBatch, 1, { id: "x".repeat(257) })]);
  expect(odd.map(({ parameter }) => parameter)).toEqual(["item", "item", "item", "id", "id"]);
  expect((await inBatch.usage()).credits_used).toBe(70);
});

test("takes 1 to 1,000 items, and several such batches at once", async () => {
  const customer = await farebox.customer("pro");
  const items = (count) => many(count, () => item(customer, 1));
  for (const count of [0, 1001]) expect(expected(400, await post({ charges: items(count) })).parameter).toBe("charges");
  for (const results of await Promise.all(many(3, () => batch(items(1000))))) {
    const left = results.map(({ remaining }) => remaining);
    expect([new Set(statuses(results)), left]).toEqual([new Set([201]), left.toSorted((a, b) => b - a)]);
  }
  expect((await customer.usage()).credits_used).toBe(3000);
});

test("keeps an account's order where an item must be priced again for its plan", async () => {
  const customer = await farebox.customer("pro");
  const flat = { id: randomUUID(), account: customer.id, operation: "flat" };
  const results = await batch([item(customer, 9990), flat, item(customer, 10), item(customer, 9)]);
  expect(results.map(({ status, remaining }) => [status, remaining])).toEqual([
    [201, 10],
    [201, 9],
    [402, 9],
    [201, 0],
  ]);
});

describe("an id", () => {
  test("gets its first result however the item is written, and 409 for another item", async () => {
    const { id: account, key, keyId } = await farebox.customer("free");
    const [first] = await batch([{ id: "a", api_key: key, operation: "search", inputs: { limit: 7, page: 1 } }]);
    await farebox.seller("DELETE", `/keys/${keyId}`);
    const again = `{ "charges": [ { "inputs": { "page": 1.0, "limit": 7 }, "pool": null,
      "operation": "s\\u0065arch", "api_key": "${key}", "id": "a" }, { "id": "a", "account": "${account}", "credits": 7 } ] }`;
    expect(expected(200, await post(again)).results).toEqual([
      { ...first, replayed: true },
      expect.objectContaining({ status: 409, error: "idempotency_conflict" }),
    ]);
    expect((await balanceOf({ id: account })).used).toBe(7n);
  });

  test("goes to the first item that is charged under it within one batch", async () => {
    const [one, other] = [await farebox.customer("free"), await farebox.customer("free")];
    const [twice, id] = [item(one, 5), randomUUID()];
    const results = await batch([
      item(other, 1),
      ...[twice, twice, { ...twice, account: other.id }],
      ...[item(one, 500, { id }), item(one, 6, { id }), item(one, 7, { id })],
    ]);
    expect(statuses(results)).toEqual([201, 201, 201, 409, 402, 201, 409]);
    expect(results[2]).toEqual({ ...results[1], replayed: true });
    expect([(await one.usage()).credits_used, (await other.usage()).credits_used]).toEqual([11, 1]);
  });

  test("is not remembered for a refused item, and is charged once by batches that race", async () => {
    const customer = await farebox.customer("free");
    const items = many(30, () => item(customer, 5));
    expect(statuses(await batch(items))).toEqual([...many(20, () => 201), ...many(10, () => 402)]);
    await grant(customer, 1000);
    const raced = (await Promise.all([batch(items), batch(items.toReversed()), batch(items)])).flat();
    expect([new Set(statuses(raced)), raced.filter(({ replayed }) => !replayed).length]).toEqual([new Set([201]), 10]);
    expect((await customer.usage()).credits_used).toBe(150);
  });

  test("is one set with Idempotency-Key, and a key that 0.1.0 stored still replays", async () => {
    const customer = await farebox.customer("free");
    const [byHeader, byItem] = [item(customer, 3), item(customer, 4)];
    const single = expected(201, await customer.charge(3, { "idempotency-key": byHeader.id }));
    const results = await batch([byHeader, byItem]);
    expect(results[0]).toEqual({ status: 201, ...single, replayed: true });
    const again = await customer.charge(4, { "idempotency-key": byItem.id });
    expect([again.json.id, again.headers["idempotent-replayed"]]).toEqual([results[1].id, "true"]);
    expect((await customer.charge(5, { "idempotency-key": byItem.id })).status).toBe(409);
    await farebox.seller("POST", "/holds", { account: customer.id, credits: 1 }, { "idempotency-key": "a hold" });
    expect(statuses(await batch([item(customer, 1, { id: "a hold" })]))).toEqual([409]);

    const sent = `{"credits":3,"account":"${customer.id}"}`;
    const data = { ...idempotencyOf("old", `/charges \n${sent}`), createdAt: new Date(NOW), answer: single.id };
    await farebox.runtime.prisma.idempotencyKey.create({ data });
    expect((await farebox.seller("POST", "/charges", sent, { "idempotency-key": "old" })).json).toEqual(single);
    expect(await batch([{ id: "old", ...JSON.parse(sent) }])).toEqual([results[0]]);
    expect((await customer.usage()).credits_used).toBe(7);
  });
});

describe("after the fact", () => {
  test("no rate limit or cap refuses, and what does not fit is owed until credits come", async () => {
    const customer = await farebox.customer("free", { overrides: { rate_limits: { minute: 1 } } });
    const search = () => ({ id: randomUUID(), api_key: customer.key, operation: "search", inputs: { limit: 40 } });
    const results = await late(many(4, search));
    expect(results.map(({ charged, unpaid }) => `${charged} ${unpaid}`)).toEqual(["40 0", "40 0", "20 20", "0 40"]);
    expect((await balanceOf(customer)).owed).toBe(60n);
    await grant(customer, 70);
    expect(await balanceOf(customer)).toMatchObject({ owed: 0n, remaining: 10n, used: 160n });
    const live = () => ({ id: randomUUID(), api_key: customer.key, credits: 1 });
    expect(statuses(await batch([live(), live(), { ...live(), after_the_fact: true }]))).toEqual([201, 429, 201]);
  });

  test("occurred_at is on the entry, up to 34 days ago, and the charge counts now", async () => {
    const customer = await farebox.customer("free");
    const times = [NOW - 34 * DAY_MS, NOW - 34 * DAY_MS - 1, NOW + DAY_MS].map((at) => new Date(at).toISOString());
    const results = await late([...times, "yesterday"].map((occurred_at) => item(customer, 5, { occurred_at })));
    expect(results.map(({ parameter }) => parameter)).toEqual([undefined, ...many(3, () => "occurred_at")]);
    expect(await ledgerOf(customer)).toMatchObject([
      { created_at: "2027-03-10T10:00:00Z", occurred_at: "2027-02-04T10:00:00Z" },
    ]);
    expect((await customer.usage()).credits_used).toBe(5);
  });

  test("ids are remembered for 35 days, also one that was first charged live", async () => {
    const customer = await farebox.customer("free");
    const [logged, both, live] = [
      item(customer, 1, { occurred_at: "2027-03-09" }),
      item(customer, 2),
      item(customer, 3),
    ];
    await batch([both, live]);
    await late([logged, both]);
    const replayedAfter = async (days, items) => {
      await farebox.setClock(NOW + days * DAY_MS);
      await pruneLedger(farebox.runtime);
      return (await late(items)).map(({ replayed, status }) => replayed ?? status);
    };
    expect(await replayedAfter(35, [logged, both, live])).toEqual([true, true, 201]);
    expect(await replayedAfter(36, [logged, both])).toEqual([400, 201]);
  });

  test("thousands of debts leave the account's state small, and are paid oldest first", async () => {
    const customer = await farebox.customer("free");
    await customer.charge(100);
    const results = [];
    for (const count of [1000, 1000, 200]) results.push(...(await late(many(count, () => item(customer, 2)))));
    const { prisma } = farebox.runtime;
    const accountId = customer.id;
    expect((await prisma.accountState.findFirst({ where: { accountId } })).meter.length).toBeLessThan(4000);
    expected(200, await farebox.seller("POST", `/charges/${results[30].id}/reverse`));
    expect((await listOpenDebts(farebox.runtime, 1))[0]).toEqual({ accountId, pool: "api", owed: 4398n });
    await farebox.verify();

    await grant(customer, 4301);
    await wakeAccounts(farebox.runtime);
    const payments = await prisma.entry.findMany({
      where: { accountId, kind: "debt_payment" },
      orderBy: { seq: "asc" },
    });
    const owing = results.filter((_, place) => place !== 30).map(({ id }) => id);
    expect(payments.map(({ detail }) => JSON.parse(detail).pays)).toEqual(owing.slice(0, 2151));
    expect(await balanceOf(customer)).toMatchObject({ owed: 97n, remaining: 0n });
    const forgiven = await farebox.seller("POST", `/accounts/${accountId}/debt/forgive`, { reason: "Ours" });
    expect([forgiven.json.debt, (await balanceOf(customer)).owed]).toEqual([-97, 0n]);
  });
});
