// Which calls were those, why was one refused, and what does a rolled key keep?
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { listOpenAlerts } from "@/lib/alerts";
import { pruneAlerts } from "@/lib/alerts/list-alerts";
import { DAY_MS, MINUTE_MS } from "@/lib/kit/time";
import { pruneLedger } from "@/lib/ledger/upkeep";
import { chargeOrder } from "@/lib/metering";
import { isRefused, listCalls } from "@/lib/usage/list-calls";
import type { Customer } from "../support/client";
import { expected } from "../support/http";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const CATALOG = `
format: 1
currency: usd
pools: { api: { name: API credits } }
signup_plan: free
api_key_from: [{ query: apiKey }]
plans:
  free: { name: Free, price: "0", allowance: { api: 100 } }
  rolling: { name: Rolling, price: "9", cycle: rolling-30d, allowance: { api: 100000 } }
operations:
  search:
    routes: [GET /search, "POST /search/{region}"]
    inputs: { size: { type: int, default: 1 } }
    show: [q, page, region, filter.city]
    price: { variable: size }
  plain: { routes: [GET /plain], price: { base: 1 } }
`;
const START = Date.parse("2027-03-10T14:02:30Z");
let farebox: TestFarebox;

beforeAll(async () => {
  farebox = await startFarebox({ catalog: CATALOG });
});
afterAll(() => farebox.verify().finally(farebox.stop));
beforeEach(() => farebox.setClock(START));

const listed = async (customer: Customer, path: string) =>
  expected(200, await customer.call("GET", `/v2/usage/${path}`)).data;
const last = async (customer: Customer) => (await listed(customer, "requests"))[0];

describe("shown parameters", () => {
  it("are kept from the path, the query and the body, and no others are", async () => {
    const customer = await farebox.customer("free");
    await customer.call("GET", "/search?q=roof+repair&page=2&secret=x");
    expect((await last(customer)).shown).toEqual({ q: "roof repair", page: "2" });
    await customer.call("POST", "/search/west?page=3", { body: { q: ["a", 1], filter: { city: "Łódź" }, other: 1 } });
    expect((await last(customer)).shown).toEqual({ q: "a, 1", page: "3", region: "west", "filter.city": "Łódź" });
    await customer.call("GET", "/plain?q=roof");
    expect((await last(customer)).shown).toBeNull();
    const order = { api_key: customer.key, operation: "search", inputs: { size: 2, q: "solar" }, duration_ms: 41 };
    expected(201, await farebox.seller("POST", "/charges", order));
    expect(await last(customer)).toMatchObject({ credits: 2, shown: { q: "solar" }, duration_ms: 41 });
  });

  it("are one bounded line, and never a key", async () => {
    const { id, key: other } = await farebox.customer("free");
    const key = "an-imported-key-123";
    const made = expected(201, await farebox.seller("POST", `/accounts/${id}/keys`, { name: "Old", key }));
    const customer = farebox.adopt({ id, key, keyId: made.id });
    await customer.call("GET", `/search?q=${key}%00%1f%1e${other}&page=${"9".repeat(5000)}`);
    expect((await last(customer)).shown).toEqual({ q: "[key]   [key]", page: `${"9".repeat(199)}…` });
    await customer.call("GET", `/nowhere/${key}`);
    expect((await listed(customer, "refusals"))[0].message).toContain("/nowhere/[key]");
    const yaml = { "content-type": "application/yaml" };
    const refused = await farebox.seller("PUT", "/catalog", CATALOG.replace("show: [q,", "show: [apiKey,"), yaml);
    expect([refused.status, JSON.stringify(refused.json)]).toEqual([400, expect.stringContaining("API key")]);
  });

  it("are found by any part among recent calls, and by whole words behind 10,000 others", async () => {
    const customer = await farebox.customer("rolling");
    const other = await farebox.customer("rolling");
    for (const each of [customer, other]) await each.call("GET", "/search?q=Caf%C3%A9+roofing,+100%25");
    const found = async (text: string) =>
      (await listed(customer, `requests?search=${encodeURIComponent(text)}`)).length;
    expect([await found("OOF"), await found("%"), await found("_"), await found("roofing cafe")]).toEqual([1, 1, 0, 1]);
    const payer = { accountId: customer.id, keyId: null };
    for (let batch = 0; batch < 4; batch++) {
      await Promise.all(Array.from({ length: 2500 }, () => chargeOrder(farebox.runtime, payer, { credits: 0 })));
    }
    expect([await found("roofing CAFÉ"), await found("oof"), await found("roofing tiles")]).toEqual([1, 0, 0]);
  });
});

it("a call's duration is the time that its API took, though the test clock stands still", async () => {
  const customer = await farebox.customer("free");
  await customer.call("GET", "/plain", { reply: (response) => setTimeout(() => response.end("{}"), 60) });
  expect((await last(customer)).duration_ms).toBeGreaterThanOrEqual(55);
});

it("pages hold each call and refusal once, by time or by cost", async () => {
  const customer = await farebox.customer("free");
  for (const [minute, size] of [3, 500, 9, 500, 500, 3, 20, 500].entries()) {
    await farebox.setClock(START + minute * MINUTE_MS);
    await customer.call("GET", `/search?size=${size}`);
  }
  expected(200, await farebox.seller("POST", `/charges/${(await last(customer)).id}/reverse`, {}));
  async function pages(filter: object, cursors = {}) {
    const { rows, next } = await listCalls(farebox.runtime, customer.id, { ...filter, ...cursors, limit: 2 });
    const own = rows.map((row) => (isRefused(row) ? "refused" : Number(row.credits)));
    return next ? [...own, ...(await pages(filter, next))] : own;
  }
  expect(await pages({})).toEqual(["refused", 20, 3, "refused", "refused", 9, "refused", 3]);
  expect(await pages({ sort: "cost" })).toEqual([9, 3, 3, 20]);
  expect(await pages({ outcome: "refused" })).toEqual(Array(4).fill("refused"));
});

describe("refusals", () => {
  it("are folded by minute, key, operation and code, with the last message and request id", async () => {
    const customer = await farebox.customer("free");
    const ended = expected(201, await farebox.seller("POST", `/accounts/${customer.id}/keys`, { name: "Ended" }));
    await farebox.seller("DELETE", `/keys/${ended.id}`);
    await customer.call("GET", "/search?size=101");
    const second = await customer.call("GET", "/search?size=102");
    await farebox.setClock(START + MINUTE_MS);
    const revoked = await customer.call("GET", "/plain", { headers: { "x-api-key": ended.key } });
    const rows = [
      { at: "2027-03-10T14:03:00Z", key_id: ended.id, operation: "plain", code: "invalid_api_key", calls: 1 },
      {
        at: "2027-03-10T14:02:00Z",
        key_id: customer.keyId,
        operation: "search",
        code: "insufficient_credits",
        calls: 2,
      },
    ].map((row, index) => ({ ...row, message: [revoked, second][index].json.message }));
    expect(await listed(customer, "refusals")).toEqual(rows);
    expect(expected(200, await farebox.seller("GET", `/accounts/${customer.id}/refusals`)).data).toEqual(rows);
    const { rows: shown } = await listCalls(farebox.runtime, customer.id, { limit: 9 });
    expect(shown[1]).toMatchObject({ requestId: second.headers["x-farebox-request-id"] });
  });

  it("in a flood change nothing on the account, and are all counted", async () => {
    const { id, call } = await farebox.customer("free");
    const { prisma, ledger } = farebox.runtime;
    const version = async () => (await prisma.accountState.findUniqueOrThrow({ where: { accountId: id } })).version;
    await call("GET", "/search?size=101");
    const before = await version();
    for (let size = 102; size < 152; size++) await call("GET", `/search?size=${size}`);
    expect(await version()).toBe(before);
    await ledger.refusals.flush();
    const where = { accountId: id };
    expect(await prisma.recentRefusal.findMany({ where })).toMatchObject([{ calls: 51 }]);
    expect(await prisma.refusal.findMany({ where })).toMatchObject([{ calls: 51 }]);
  });

  it("are kept for 30 days, and their counts and dismissed alerts for 400", async () => {
    const customer = await farebox.customer("free");
    const { runtime } = farebox;
    const where = { accountId: customer.id };
    await customer.charge(100);
    await customer.charge(1);
    await runtime.prisma.alert.updateMany({
      where: { ...where, kind: "threshold" },
      data: { dismissedAt: new Date(START) },
    });
    async function keptAfter(days: number) {
      await farebox.setClock(START + days * DAY_MS);
      const shown = (await listed(customer, "refusals")).length;
      await pruneLedger(runtime).then(() => pruneAlerts(runtime));
      const { recentRefusal, refusal, alert } = runtime.prisma;
      return [
        shown,
        await recentRefusal.count({ where }),
        await refusal.count({ where }),
        await alert.count({ where }),
      ];
    }
    expect([await keptAfter(30), await keptAfter(31)]).toEqual([
      [1, 1, 1, 3],
      [0, 0, 1, 3],
    ]);
    expect([await keptAfter(399), await keptAfter(401)]).toEqual([
      [0, 0, 1, 3],
      [0, 0, 0, 1],
    ]);
  });
});

describe("a key", () => {
  const roll = async (customer: Customer, overlap_seconds = 0) => {
    const { id, key } = expected(
      201,
      await farebox.seller("POST", `/keys/${customer.keyId}/roll`, { overlap_seconds }),
    );
    return farebox.adopt({ id: customer.id, key, keyId: id });
  };
  const spend = async (customer: Customer, size: number) => (await customer.call("GET", `/search?size=${size}`)).status;

  it("in its overlap cannot be rolled again or revived", async () => {
    const old = await farebox.customer("free");
    const fresh = await roll(old, 3600);
    const change = async (expires_at) => (await farebox.seller("PATCH", `/keys/${old.keyId}`, { expires_at })).status;
    expect((await farebox.seller("POST", `/keys/${old.keyId}/roll`, {})).status).toBe(409);
    expect([await change(null), await change("2027-03-11T00:00:00Z"), await change("2027-03-10T14:30:00Z")]).toEqual([
      409, 409, 200,
    ]);
    expect(expected(200, await farebox.seller("GET", `/accounts/${old.id}/keys`)).data).toMatchObject([
      { id: fresh.keyId, replaced_by: null, expires_at: null },
      { id: old.keyId, replaced_by: fresh.keyId },
    ]);
  });

  it("shares what it has spent with the keys that it is rolled into, and alerts once", async () => {
    const first = await farebox.customer("rolling");
    const open = async () => listOpenAlerts(farebox.runtime, await farebox.runtime.ledger.read(first.id));
    expected(200, await farebox.seller("PATCH", `/keys/${first.keyId}`, { budget: 10 }));
    await spend(first, 4);
    const second = await roll(first);
    const third = await roll(second, 3600);
    expect([await spend(second, 3), await spend(third, 3), await spend(second, 1), await spend(third, 1)]).toEqual([
      200, 200, 402, 402,
    ]);
    expect(await open()).toMatchObject([{ kind: "key_budget_reached", data: { keyId: third.keyId, spent: "10" } }]);
    expect(await farebox.runtime.prisma.alert.count({ where: { accountId: first.id } })).toBe(1);
    expected(200, await farebox.seller("PATCH", `/keys/${third.keyId}`, { budget: 12 }));
    expect([await open(), await spend(second, 2)]).toEqual([[], 200]);
    await farebox.setClock(START + 31 * DAY_MS);
    expect(await spend(third, 12)).toBe(200);
  });

  it("counts as used by a refused call, and by a look at the balance", async () => {
    for (const path of ["/search?size=101", "/v2/usage"]) {
      const customer = await farebox.customer("free");
      await customer.call("GET", path);
      const { meter } = await farebox.runtime.prisma.accountState.findUniqueOrThrow({
        where: { accountId: customer.id },
      });
      expect(JSON.parse(meter).keys).toMatchObject([{ id: customer.keyId, usedAt: START }]);
    }
  });
});
