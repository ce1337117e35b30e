// What a key may call, its prefix, its activity and the rate headers, through every way in.
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { searchAccounts } from "@/lib/admin/accounts/search-accounts";
import { memberActor } from "@/lib/audit";
import { createKey, rollKey, updateKey } from "@/lib/keys";
import { storableLine } from "@/lib/kit/text";
import { respondOnNode, startExpress } from "../sdk/support/apps";
import { expected, send } from "../support/http";
import { SERVICE_KEY } from "../support/site";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const CATALOG = `format: 1
currency: usd
pools: { api: { decimals: 1 } }
signup_plan: basic
plans:
  basic: { price: "0", allowance: { api: 1000 } }
  paced:
    allowance: { api: 1000 }
    rate_limits: { second: 50, minute: 3 }
    credit_rate_limits: { api: { day: 100 } }
    concurrency: 2
operations:
  search: { name: Search, routes: [GET /search], price: { base: 1, multiplier: "2.5" } }
  lookup: { name: Lookup, routes: [GET /lookup], price: 1, duplicate_window_seconds: 300, rate_limits: { minute: 20 } }
  rpc: { name: Other method, routes: [POST /rpc], each: $, price: 1 }
  read: { name: Read, routes: [POST /rpc], when: { method: read }, price: 2 }
  write: { name: Write, routes: [POST /rpc], when: { method: write }, price: 9 }
`;
const MEMBER = memberActor({ email: "dev@example.com" });
let farebox: TestFarebox;
let app: Awaited<ReturnType<typeof startExpress>>;

beforeAll(async () => {
  farebox = await startFarebox({ catalog: CATALOG, env: { FAREBOX_CUSTOMER_API_PER_MINUTE: "2" } });
  app = await startExpress({ client: { url: farebox.url, serviceKey: SERVICE_KEY } });
});
beforeEach(() => farebox.setClock("2027-03-10T12:00:15Z"));
afterAll(async () => {
  await app.close();
  await farebox.verify().finally(farebox.stop);
});

async function keyWith(fields, plan = "basic") {
  const { id } = expected(201, await farebox.seller("POST", "/accounts", { name: "Limited", plan }));
  return expected(201, await farebox.seller("POST", `/accounts/${id}/keys`, { name: "Own", ...fields }));
}
const asMember = (key, work) => farebox.runtime.ledger.transact(key.account, (account) => work(account, MEMBER));
const outcome = ({ status, json }) => (status < 300 ? status : json.error);

describe.each(["gateway", "middleware"])("through the %s", (front) => {
  function call({ key }, line, { body, script = {}, headers } = {}) {
    const upstream = farebox.upstream.script((response, seen) => respondOnNode(seen, response, () => seen.body));
    return send(front === "gateway" ? farebox.gatewayUrl : app.url, ...line.split(" "), {
      body,
      headers: { ...upstream, "x-api-key": key, "x-test-script": JSON.stringify(script), ...headers },
    });
  }

  it("a key calls only its operations, item by item, and is not served another's duplicate", async () => {
    const key = await keyWith({ operations: ["search", "read"] });
    const open = expected(201, await farebox.seller("POST", `/accounts/${key.account}/keys`, { name: "Open" }));
    expect(outcome(await call(open, "GET /lookup"))).toBe(200);
    expect(await call(key, "GET /lookup")).toMatchObject({
      status: 403,
      headers: { "x-credits-request": "0", "x-credits-remaining": "999" },
      json: { error: "key_not_allowed", operations: ["search", "read"], message: expect.stringContaining("Lookup") },
    });
    const rpc = async (body) => outcome(await call(key, "POST /rpc", { body }));
    const [read, write] = [{ method: "read" }, { method: "write" }];
    expect([outcome(await call(key, "GET /search")), await rpc(read), await rpc([read, read])]).toEqual([
      200, 200, 200,
    ]);
    for (const body of [write, [read, write], [read, { method: "other" }], []])
      expect(await rpc(body)).toBe("key_not_allowed");
    expect((await call(key, "GET /v2/usage")).json.credits_remaining).toBe(1000 - 1 - 2.5 - 2 - 4);
  });

  it("an empty list leaves the usage routes, which announce their own limit", async () => {
    const key = await keyWith({ operations: [] });
    expect(outcome(await call(key, "GET /search"))).toBe("key_not_allowed");
    const answers = [
      await call(key, "GET /v2/usage"),
      await call(key, "GET /v2/usage/daily"),
      await call(key, "GET /v2/usage"),
    ];
    expect(answers.map(({ status, headers }) => [status, headers["ratelimit-policy"], headers.ratelimit])).toEqual(
      [
        [200, 1],
        [200, 0],
        [429, 0],
      ].map(([status, left]) => [status, '"usage-minute";q=2;w=60', `"usage-minute";r=${left};t=45`]),
    );
  });

  it("answers count down each rate limit, up to the 429", async () => {
    const key = await keyWith({}, "paced");
    const script = { headers: { "access-control-allow-origin": "*", ratelimit: '"own";r=70;t=9' } };
    const first = await call(key, "GET /search", { script });
    expect(first.headers).toMatchObject({
      "ratelimit-policy":
        '"second";q=50;w=1, "minute";q=3;w=60, "credits-day";q=100;w=86400;farebox-unit="credits", "concurrency";q=2;qu="concurrent-requests"',
      ratelimit: '"minute";r=2;t=45, "second";r=49;t=1, "credits-day";r=97;t=43185, "concurrency";r=2, "own";r=70;t=9',
      "access-control-expose-headers": expect.stringContaining("RateLimit, RateLimit-Policy"),
    });
    expect((await call(key, "GET /lookup")).headers.ratelimit).toMatch(
      /^"minute";r=1;t=45, .*"lookup:minute";r=19;t=45/,
    );
    expect((await call(key, "GET /search", { script: { status: 500 } })).headers.ratelimit).toMatch(
      /^"minute";r=0;t=45/,
    );
    expect(await call(key, "GET /search", { headers: { origin: "https://app.example" } })).toMatchObject({
      status: 429,
      headers: {
        "retry-after": "45",
        ratelimit: expect.stringMatching(/^"minute";r=0;t=45, "second";r=47;t=1, "credits-day";r=96;/),
        "ratelimit-policy": first.headers["ratelimit-policy"],
        "access-control-expose-headers": expect.stringContaining("RateLimit, RateLimit-Policy"),
      },
    });
    expect((await call(await keyWith({}), "GET /search")).headers).not.toHaveProperty("ratelimit");
  });
});

it("charges, holds and batches obey a key's operations, and its customer finds the refusals", async () => {
  const { key: api_key, account } = await keyWith({ operations: ["search"] });
  for (const path of ["/charges", "/holds"]) {
    const orders = [{ operation: "search" }, { operation: "lookup" }, { credits: 1 }, { operation: "serch" }];
    const outcomes = [];
    for (const order of orders) outcomes.push(outcome(await farebox.seller("POST", path, { api_key, ...order })));
    expect(outcomes).toEqual([201, "key_not_allowed", "key_not_allowed", "invalid_request"]);
  }
  const charges = ["search", "lookup"].map((operation) => ({ id: `${account} ${operation}`, api_key, operation }));
  expect((await farebox.seller("POST", "/charges/batch", { charges })).json.results).toMatchObject([
    { status: 201 },
    { status: 403, error: "key_not_allowed" },
  ]);
  await farebox.runtime.ledger.refusals.flush();
  expect((await farebox.seller("GET", `/accounts/${account}/refusals?operation=lookup`)).json.data).toMatchObject([
    { code: "key_not_allowed", calls: 3 },
  ]);
});

it("a list survives a roll, covers the old key too, and only the seller can widen the seller's", async () => {
  const old = await keyWith({ operations: ["search", "lookup"] });
  const { key, secret } = await asMember(old, (account, actor) => rollKey(account, actor, old.id, 3600));
  const limit = (operations) => asMember(old, (account, actor) => updateKey(account, actor, key.id, { operations }));
  for (const wider of [null, ["search", "read"]])
    await expect(limit(wider)).rejects.toMatchObject({ code: "forbidden" });
  await limit(["search"]);
  const lookups = () =>
    Promise.all(
      [old.key, secret].map((api_key) =>
        farebox.seller("POST", "/charges", { api_key, operation: "lookup" }).then(outcome),
      ),
    );
  expect(await lookups()).toEqual(["key_not_allowed", "key_not_allowed"]);
  expect((await farebox.seller("PATCH", `/keys/${key.id}`, { operations: ["serch"] })).json).toMatchObject({
    parameter: "operations",
    message: expect.stringContaining("search"),
  });
  expect((await farebox.seller("PATCH", `/keys/${key.id}`, { name: "Renamed" })).json.operations).toEqual(["search"]);
  expect((await farebox.seller("PATCH", `/keys/${key.id}`, { operations: null })).json.operations).toBeNull();
  expect(await lookups()).toEqual([201, 201]);
});

it("every change to a key is listed with who made it, until closing erases the members' addresses", async () => {
  const first = await keyWith({ budget: 50 });
  const { key } = await asMember(first, (account, actor) => createKey(account, actor, { name: "Mine" }));
  for (const _twice of [1, 2])
    await asMember(first, (account, actor) => updateKey(account, actor, key.id, { name: "CI", operations: [] }));
  await asMember(first, (account, actor) => rollKey(account, actor, key.id));
  await farebox.seller("DELETE", `/keys/${first.id}`);
  const list = async (query = "") =>
    expected(200, await farebox.seller("GET", `/accounts/${first.account}/key-activity${query}`));
  const page = await list("?limit=3");
  const changes = [...page.data, ...(await list(`?cursor=${page.next_cursor}`)).data];
  expect(changes.map((each) => [each.action, each.key_name, each.actor_kind, each.changes])).toEqual([
    ["revoked", "Own", "service_key", {}],
    ["rolled", "CI", "member", {}],
    ["changed", "CI", "member", { name: { from: "Mine", to: "CI" }, operations: { from: null, to: [] } }],
    ["created", "Mine", "member", {}],
    ["created", "Own", "service_key", { budget: { from: null, to: 50 } }],
  ]);
  expect(changes[1].actor).toBe("dev@example.com");
  await farebox.seller("POST", `/accounts/${first.account}/close`, {});
  expect(JSON.stringify(await list())).not.toContain("dev@example.com");
});

it("new keys take the catalog's prefix, and keys of every prefix work, are found and are hidden", async () => {
  const publish = (prefix) =>
    farebox.seller("PUT", "/catalog", `${CATALOG}key_prefix: ${prefix}`, { "content-type": "application/yaml" });
  const keys = [await keyWith({})];
  for (const prefix of ["acme_live_", "sk-", "maps"]) {
    expected(200, await publish(prefix));
    keys.push(await keyWith({}));
  }
  expect(keys.map(({ key }) => key.replace(/[0-9a-f]{64}$/, ""))).toEqual(["fbx_", "acme_live_", "sk-", "maps_"]);
  for (const { key, hint, account } of keys) {
    expect(hint).toBe(`${key.slice(0, -64)}…${key.slice(-4)}`);
    expect(outcome(await farebox.seller("POST", "/charges", { api_key: key, operation: "search" }))).toBe(201);
    expect(storableLine(`q=${key}&page=2`, 200)).toBe("q=[key]&page=2");
    for (const text of [hint, key.slice(-4)]) {
      const { accounts } = await searchAccounts(farebox.runtime, { text, limit: 10 });
      expect(accounts.map(({ id }) => id)).toContain(account);
    }
  }
  for (const prefix of ['"my key"', '""', "é_", "fbs_"]) expect(outcome(await publish(prefix))).toBe("invalid_catalog");
});
