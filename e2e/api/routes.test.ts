import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { takesIdempotencyKey } from "@/lib/api/serve-route";
import { bufferBudgetOf } from "@/lib/http/buffers";
import { sha256 } from "@/lib/kit/ids";
import { type StandIn, startStandIn } from "@/lib/stripe-stand-in";
import { checkedApi, ROUTES } from "../support/checked-api";
import type { Customer } from "../support/client";
import { expected, send } from "../support/http";
import { SERVICE_KEY } from "../support/site";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const CATALOG = `format: 1
currency: usd
pools: { api: { name: API credits }, fine: { name: Fine credits, decimals: 2 } }
signup_plan: free
api_key_from: [{ query: apiKey }]
plans:
  free: { name: Free, price: "0", api_access: false }
  basic: { name: Basic, price: "10.00", allowance: { api: 100, fine: 10 }, input_caps: { limit: 50 } }
  grow: { name: Grow, price: "20.00", allowance: { api: 200 }, overage: { api: { rate: "0.01", max: 50 } } }
  all: { name: All, allowance: { api: unlimited }, trial: { days: 14 } }
operations:
  search:
    name: Search
    routes: [GET /search]
    inputs: { limit: { type: int, default: 10 } }
    outputs: { items: { count: items, at_most: limit } }
    price: { base: 2, variable: items }
  verify: { name: Verify, plans: [grow], price: { base: 1 } }
`;
const LIMIT = 4096;
const PER_MINUTE = 40;

const api = checkedApi();
let farebox: TestFarebox;
let stripe: StandIn;

const seller = (method, path, body?, headers?) =>
  api.send(farebox.url, method, `/api/v1${path}`, {
    body,
    headers: { authorization: `Bearer ${SERVICE_KEY}`, ...headers },
  });
const asCustomer = (key, method, path, body?) =>
  api.send(farebox.url, method, `/v2/usage${path}`, { body, headers: { "x-api-key": key } });
const made = async (path, body?, headers?) => expected(201, await seller("POST", path, body, headers));
const got = async (path) => expected(200, await seller("GET", path));
const refusal = ({ status, json }) => [status, json.error, json.parameter].filter(Boolean);
const auditOf = async (accountId) =>
  (await farebox.runtime.prisma.auditRecord.findMany({ where: { accountId }, orderBy: { id: "asc" } })).map(
    ({ action }) => action,
  );

beforeAll(async () => {
  stripe = await startStandIn();
  const limits = {
    FAREBOX_MAX_REQUEST_BYTES: `${LIMIT}`,
    FAREBOX_MAX_CATALOG_BYTES: `${LIMIT}`,
    FAREBOX_MAX_RESPONSE_BYTES: `${LIMIT}`,
  };
  farebox = await startFarebox({
    catalog: CATALOG,
    env: { ...stripe.env, ...limits, FAREBOX_CUSTOMER_API_PER_MINUTE: `${PER_MINUTE}` },
  });
});
beforeEach(async () => void expected(200, await seller("PUT", "/clock", { now: "2027-03-10T10:00:00Z" })));
afterAll(async () => {
  await farebox?.stop();
  await stripe?.close();
});

describe("accounts", () => {
  it("are found, and take an import with a key and a subscription until they are closed", async () => {
    const { id } = await farebox.customer("free", { external_id: "moving-in" });
    stripe.setClock(farebox.runtime.clock.now());
    stripe.seedPrice({ id: "price_moving_in", amount: 700 });
    const { customer, subscription } = stripe.seedSubscriber({ price: "price_moving_in" });
    expect((await got(`/stripe-subscriptions?stripe_customer=${customer}`)).data).toEqual([
      { id: subscription, status: "active", running: true, price: "price_moving_in", plan: null },
    ]);
    const keys = [{ name: "Earlier", key: "a-key-that-moves-in" }];
    const body = { plan: "basic", stripe_subscription: subscription, keys, used: { api: 5 }, update: true };
    const importing = (more) => seller("POST", `/accounts/${id}/import`, { ...body, ...more });
    const preview = expected(200, await importing({ preview: true }));
    expect(preview.changes.map(({ field }) => field)).toEqual([
      "stripe_customer",
      "stripe_subscription",
      "plan",
      "keys",
      "used",
    ]);
    expect(expected(200, await importing({}))).toEqual(preview);
    expect(expected(200, await seller("POST", "/accounts/find", { stripe_customers: [customer] })).data).toMatchObject([
      { id, plan: "basic" },
    ]);
    expect((await got(`/accounts/${id}/key-activity`)).data).toMatchObject([
      { key_name: "Earlier" },
      { key_name: "First key" },
    ]);
    await seller("POST", `/accounts/${id}/close`);
    expect(refusal(await importing({}))).toEqual([409, "conflict"]);
  });

  it("get one trial, which can be extended", async () => {
    const { id } = await farebox.customer("free");
    const started = await made(`/accounts/${id}/trial`, { plan: "all" });
    const extended = expected(200, await seller("POST", `/accounts/${id}/trial/extend`, { days: 2 }));
    expect(Date.parse(extended.trial_ends_at) - Date.parse(started.trial_ends_at)).toBe(2 * 86_400_000);
    expect(refusal(await seller("POST", `/accounts/${id}/trial`, { plan: "all" }))).toEqual([409, "conflict"]);
  });

  it("makes one with everything that a customer brings along, in one step", async () => {
    const account = await made("/accounts", {
      ...{
        name: " Sample Maps ",
        plan: "basic",
        email: "Owner@Example.com",
        external_id: "007",
        created_at: "2026-01-31",
      },
      members: ["dev@example.com", { email: "finance@example.com", role: "owner" }],
      used: { api: 30, fine: "0.25" },
      keys: [
        { name: "Old", key: "an-old-key-0001" },
        { name: "Hashed", sha256: sha256("an-old-key-0002") },
      ],
      grants: [{ credits: 500, reason: "Carried over" }],
    });
    expect(account).toMatchObject({
      name: "Sample Maps",
      email: "owner@example.com",
      external_id: "007",
      created_at: "2026-01-31T00:00:00Z",
    });
    expect(await got(`/accounts/${account.id}`)).toEqual(account);
    expect((await got("/accounts?external_id=007")).data).toEqual([account]);
    expect((await got("/accounts?external_id=7")).data).toEqual([]);
    expect((await got("/accounts?external_id=")).data).toEqual([]);
    expect(expected(200, await asCustomer("an-old-key-0001", "GET", ""))).toEqual({
      ...{ credits_used: 30, credit_limit: 600, credits_remaining: 570, credits_held: 0 },
      ...{ resets_at: "2027-03-31T00:00:00Z", pool: "api", plan: "basic" },
    });
    expect((await asCustomer("an-old-key-0002", "GET", "?pool=fine")).json.credits_remaining).toBe(9.75);
    const members = await farebox.runtime.prisma.member.findMany({
      where: { accountId: account.id },
      include: { user: true },
    });
    expect(members.map(({ user, role }) => `${user.email} ${role}`).sort()).toEqual([
      "dev@example.com member",
      "finance@example.com owner",
      "owner@example.com owner",
    ]);
    expect(await auditOf(account.id)).toEqual(["account.created", "key.created", "key.created", "credits.granted"]);
  });

  it.each([
    [{ plan: "basci" }, [400, "invalid_request", "plan"]],
    [{ name: undefined }, [400, "invalid_request", "name"]],
    [{ name: "a\u0000b" }, [400, "invalid_request", "name"]],
    [{ name: "x".repeat(257) }, [400, "invalid_request", "name"]],
    [{ email: "not an address" }, [400, "invalid_request", "email"]],
    [{ externalId: "1" }, [400, "invalid_request", "externalId"]],
    [{ created_at: "2027-02-30" }, [400, "invalid_request", "created_at"]],
    [{ created_at: "2027-03-01T10:00:00" }, [400, "invalid_request", "created_at"]],
    [{ created_at: "2028-01-01" }, [400, "invalid_request", "created_at"]],
    [{ overrides: { allowance: { api: -1 } } }, [400, "invalid_request", "overrides.allowance.api"]],
    [{ used: { apii: 1 } }, [400, "invalid_request", "used"]],
    [{ used: { api: 0.5 } }, [400, "invalid_request", "used"]],
    [{ keys: [{ name: "No key" }] }, [400, "invalid_request", "keys.0"]],
    [{ keys: [{ name: "Taken", key: "an-old-key-0001" }] }, [409, "conflict", "keys"]],
    [{ external_id: "007" }, [409, "conflict", "external_id"]],
    [{ stripe_customer: "cus_unknown" }, [400, "invalid_request", "stripe_customer"]],
  ])("refuses %j, and stores nothing", async (fields, answer) => {
    const before = await farebox.runtime.prisma.account.count();
    const body = { name: "Sample", plan: "basic", ...fields };
    for (const path of ["/accounts", "/accounts/check"])
      expect(refusal(await seller("POST", path, body))).toEqual(answer);
    expect(await farebox.runtime.prisma.account.count()).toBe(before);
  });

  it("checks one without making it", async () => {
    const body = {
      name: "Sample",
      plan: "basic",
      external_id: "checked",
      keys: [{ name: "Old", key: "a-checked-key" }],
    };
    expected(204, await seller("POST", "/accounts/check", body));
    expect((await got("/accounts?external_id=checked")).data).toEqual([]);
    expect((await asCustomer("a-checked-key", "GET", "")).status).toBe(401);
  });

  it("says when Stripe cannot be asked about a customer", async () => {
    stripe.intercept(() => "error");
    const body = { name: "Sample", plan: "basic", stripe_customer: "cus_any" };
    const answers = await Promise.all(["/accounts", "/accounts/check"].map((path) => seller("POST", path, body)));
    stripe.intercept(null);
    expect(answers.map(({ status }) => status)).toEqual([503, 503]);
  });

  it("changes only the fields that are given, all or none", async () => {
    const { id, charge, usage } = await farebox.customer("basic", { external_id: "patched" });
    const patch = (body) => seller("PATCH", `/accounts/${id}`, body);
    await charge(80);
    expect((await patch({ plan: "grow" })).json).toMatchObject({
      plan: "grow",
      overrides: { rate_limits: {} },
      external_id: "patched",
    });
    expect(await usage()).toMatchObject({
      credits_remaining: 120,
      overage: { used: 0, max: 50, rate: "0.01", blocked: true },
    });
    expect(refusal(await patch({ suspended: true, external_id: "007" }))).toEqual([409, "conflict", "external_id"]);
    expect((await charge(1)).status).toBe(201);
    expect((await patch({ suspended: true, overrides: null, name: "Renamed" })).json).toMatchObject({
      suspended: true,
      overrides: {},
      name: "Renamed",
    });
    expect(refusal(await seller("POST", "/charges", { account: id, credits: 1 }))).toEqual([403, "account_suspended"]);
    expect((await auditOf(id)).slice(2)).toEqual([
      "account.plan_changed",
      "account.terms_negotiated",
      "account.suspended",
      "account.renamed",
    ]);
  });

  it("shows an account's own rollover and limits in its usage, pool by pool", async () => {
    const terms = { rollover: { fine: { max: 2.5 } }, credit_rate_limits: { fine: { second: 0.5 } }, concurrency: 3 };
    const { key } = await farebox.customer("basic", { overrides: terms });
    const read = async (pool: string) => {
      const { rollover, credit_rate_limits, concurrency } = (await asCustomer(key, "GET", `?pool=${pool}`)).json;
      return [rollover, credit_rate_limits, concurrency];
    };
    expect(await read("fine")).toEqual([{ max: 2.5 }, { second: 0.5 }, 3]);
    expect(await read("api")).toEqual([undefined, undefined, 3]);
  });

  it("lists one's members, and moves it at its next cycle", async () => {
    const { id } = await farebox.customer("basic", { email: "mover@example.com" });
    const members = expected(200, await seller("GET", `/accounts/${id}/members`));
    expect(members.data).toEqual([{ email: "mover@example.com", role: "owner" }]);
    const plan = [...farebox.runtime.catalogs.current.plans.keys()].find((other) => other !== "basic");
    expect(expected(200, await seller("POST", `/accounts/${id}/move`, { plan, when: "next_cycle" })).plan).toBe(
      "basic",
    );
    expect((await farebox.runtime.ledger.read(id)).standing.timeline.coming).toMatchObject([
      { plan: { base: { id: plan } } },
    ]);
  });

  it("closes one, which ends its keys", async () => {
    const { id, key } = await farebox.customer("basic");
    expect(expected(200, await seller("POST", `/accounts/${id}/close`)).closed_at).toBe("2027-03-10T10:00:00Z");
    expect((await asCustomer(key, "GET", "")).status).toBe(401);
    expect(refusal(await seller("POST", `/accounts/${id}/keys`, { name: "Late" }))).toEqual([409, "conflict"]);
  });
});

describe("keys", () => {
  it("shows a key once, and stores it nowhere", async () => {
    const { id } = await farebox.customer("basic");
    const request = [`/accounts/${id}/keys`, { name: "Server", budget: 5 }, { "idempotency-key": "key-once" }] as const;
    const { key, ...rest } = await made(...request);
    expect(await made(...request)).toEqual(rest);
    expect((await got(`/accounts/${id}/keys`)).data).toEqual([rest, expect.objectContaining({ name: "First key" })]);
    expect(expected(200, await seller("POST", "/keys/find", { key }))).toEqual(rest);
    expect(refusal(await seller("POST", "/keys/find", { key: `${key}0` }))).toEqual([404, "not_found"]);
    const stored = await farebox.runtime.prisma.idempotencyKey.count({ where: { answer: { contains: key } } });
    expect(stored).toBe(0);
  });

  it("takes a key that the customer has, once, and for one account", async () => {
    const [one, other] = [await farebox.customer("basic"), await farebox.customer("basic")];
    const body = { name: "Earlier", key: "brought-along-key" };
    const first = await made(`/accounts/${one.id}/keys`, body);
    expect(first.key).toBe(body.key);
    expect((await made(`/accounts/${one.id}/keys`, { name: "Again", sha256: sha256(body.key) })).id).toBe(first.id);
    expect(refusal(await seller("POST", `/accounts/${other.id}/keys`, body))).toEqual([409, "conflict", "key"]);
  });

  it("changes, replaces and revokes one", async () => {
    const { id, key, keyId } = await farebox.customer("basic");
    const charge = (api_key) => seller("POST", "/charges", { api_key, credits: 3 });
    expect(expected(200, await seller("PATCH", `/keys/${keyId}`, { budget: 2 })).budget).toBe(2);
    expect(refusal(await charge(key))).toEqual([402, "key_budget_exceeded"]);
    expect((await seller("PATCH", `/keys/${keyId}`, { budget: null })).json).toMatchObject({
      budget: null,
      name: "First key",
    });
    const next = await made(`/keys/${keyId}/roll`, { overlap_seconds: 60 });
    expect([(await charge(key)).status, (await charge(next.key)).status]).toEqual([201, 201]);
    await farebox.setClock("2027-03-10T10:01:00Z");
    expect(refusal(await charge(key))).toEqual([401, "invalid_api_key"]);
    for (const _twice of [1, 2]) expected(204, await seller("DELETE", `/keys/${next.id}`));
    expect(refusal(await charge(next.key))).toEqual([401, "invalid_api_key"]);
    expect(refusal(await seller("PATCH", `/keys/${next.id}`, { name: "Late" }))).toEqual([409, "conflict"]);
    expect((await auditOf(id)).slice(2)).toEqual(["key.changed", "key.changed", "key.rolled", "key.revoked"]);
  });
});

describe("charges and holds", () => {
  it("prices an operation, explains it, and reverses it once", async () => {
    const { id, usage } = await farebox.customer("basic");
    const charge = await made("/charges", {
      account: id,
      api_key: null,
      operation: "search",
      inputs: { limit: "20" },
      outputs: { items: 7 },
    });
    expect(charge).toMatchObject({ charged: 9, remaining: 91, pool: "api", breakdown: { base: 2, variable: 7 } });
    const reversal = expected(200, await seller("POST", `/charges/${charge.id}/reverse`, { reason: "Wrong data" }));
    expect(reversal).toMatchObject({
      kind: "reversal",
      credits: -9,
      remaining: 100,
      reverses: charge.id,
      reason: "Wrong data",
    });
    expect((await seller("POST", `/charges/${charge.id}/reverse`)).json).toEqual(reversal);
    expect((await usage()).credits_used).toBe(0);
    expect((await got(`/accounts/${id}/ledger`)).data).toMatchObject([
      reversal,
      { id: charge.id, inputs: { limit: 20 }, outputs: { items: 7 } },
    ]);
    expect((await auditOf(id)).slice(2)).toEqual(["credits.charge_reversed"]);
  });

  it.each(["/charges", "/holds"])(
    "%s meets the gateway's checks with a key, and fewer with an account",
    async (path) => {
      const [free, basic] = [
        await farebox.customer("free"),
        await farebox.customer("basic", { overrides: { rate_limits: { second: 1 } } }),
      ];
      const order = async (body) => refusal(await seller("POST", path, body));
      expect(await order({ api_key: "unknown", credits: -1 })).toEqual([401, "invalid_api_key"]);
      expect(await order({ account: "acc_0000000000000000", credits: 1 })).toEqual([404, "not_found"]);
      expect(await order({ api_key: free.key, credits: -1 })).toEqual([403, "plan_has_no_api_access"]);
      expect(await order({ account: free.id, credits: 0 })).toEqual([201]);
      const misspelt = async (payer) => order({ ...payer, credit: 1 });
      expect(await misspelt({ api_key: "unknown" })).toEqual([401, "invalid_api_key"]);
      expect(await misspelt({ account: "acc_0000000000000000" })).toEqual([404, "not_found"]);
      expect(await misspelt({ api_key: free.key })).toEqual([403, "plan_has_no_api_access"]);
      expect(await misspelt({ api_key: basic.key })).toEqual([400, "invalid_request", "credit"]);
      const atMost = async (max) =>
        refusal(await seller("POST", path, { api_key: basic.key, credits: 101 }, { "x-credits-max": max }));
      expect(await atMost("100")).toEqual([402, "over_max_credits"]);
      expect(await atMost("101")).toEqual([402, "insufficient_credits"]);
      expect(await atMost("many")).toEqual([400, "invalid_request", "X-Credits-Max"]);
      expect(await order({ api_key: basic.key, operation: "verify" })).toEqual([403, "operation_not_in_plan"]);
      const outputs = path === "/charges" ? { items: 1 } : undefined;
      expect(await order({ api_key: basic.key, operation: "search", inputs: { limit: 51 }, outputs })).toEqual([
        403,
        "input_cap_exceeded",
        "limit",
      ]);
      expect(await order({ api_key: basic.key, account: basic.id, credits: 1 })).toEqual([
        400,
        "invalid_request",
        "account",
      ]);
      expect(await order({ api_key: basic.key, operation: "serach" })).toEqual([400, "invalid_request", "operation"]);
      const short = await seller("POST", path, { api_key: basic.key, credits: 101 });
      expect([short.status, short.json]).toMatchObject([
        402,
        { required: 101, remaining: 100, resets_at: "2027-04-10T00:00:00Z" },
      ]);
      expect(await order({ api_key: basic.key, credits: 1 })).toEqual([201]);
      const limited = await seller("POST", path, { api_key: basic.key, credits: 1 });
      expect([limited.status, limited.json.window, limited.headers["retry-after"]]).toEqual([429, "second", "1"]);
      expect(await order({ account: basic.id, credits: 1 })).toEqual([201]);
    },
  );

  it("ends a hold once, and repeats that ending's answer", async () => {
    const { id, charge } = await farebox.customer("basic");
    const end = (hold, how, body?) => seller("POST", `/holds/${hold.id}/${how}`, body);
    const priced = await made("/holds", { account: id, operation: "search" });
    expect(priced).toMatchObject({ held: 12, remaining: 88, expires_at: "2027-03-10T10:05:00Z" });
    const captured = expected(200, await end(priced, "capture", { outputs: { items: 3 } }));
    expect(captured).toMatchObject({ charged: 5, remaining: 95, unpaid: 0 });
    const plain = await made("/holds", { account: id, credits: 10 });
    const released = expected(200, await end(plain, "release"));
    expect(released).toMatchObject({ released: 10, remaining: 95 });
    await charge(1);
    expect((await end(priced, "capture", { outputs: { items: 3 } })).json).toEqual(captured);
    expect((await end(plain, "release")).json).toEqual(released);
    expect(refusal(await end(priced, "release"))).toEqual([409, "hold_ended"]);
    expect(refusal(await end(plain, "capture"))).toEqual([409, "hold_ended"]);
    expect((await end(await made("/holds", { account: id, credits: 4 }), "capture")).json.charged).toBe(4);
    expect(
      (await end(await made("/holds", { account: id, credits: 4 }), "capture", { credits: 95 })).json,
    ).toMatchObject({ charged: 90, unpaid: 5 });
    expect((await made(`/accounts/${id}/debt/forgive`, { reason: "Goodwill" })).debt).toBe(-5);
  });

  it("lets a hold last from a second to a day", async () => {
    const { id } = await farebox.customer("basic");
    const hold = (ttl_seconds) => seller("POST", "/holds", { account: id, credits: 1, ttl_seconds });
    expect((await hold(86_400)).json.expires_at).toBe("2027-03-11T10:00:00Z");
    expect((await hold("60")).json.expires_at).toBe("2027-03-10T10:01:00Z");
    for (const ttl of [0, 86_401, 1.5, "86401", "1m", "", true])
      expect(refusal(await hold(ttl))).toEqual([400, "invalid_request", "ttl_seconds"]);
  });

  it("rounds no amount, however long", async () => {
    const { id } = await farebox.customer("basic");
    const raw = (path, credits, pool) =>
      seller(
        "POST",
        path,
        `{"credits": ${credits}, "pool": "${pool}", ${path === "/charges" ? `"account": "${id}"` : '"reason": "Large"'}}`,
      );
    // A double cannot tell this amount from its neighbour.
    const grant = await raw(`/accounts/${id}/grants`, "90071992547399.91", "fine");
    expect(grant.text).toContain('"credits":90071992547399.91,');
    expect((await raw("/charges", "0.1", "fine")).text).toContain('"charged":0.1,"remaining":90071992547409.81,');
    for (const credits of ["1.0000000000000000001", "9007199254740992", "1e400", "-1", "0.5", '"1,000"', "true"]) {
      expect(refusal(await raw("/charges", credits, "api")), credits).toEqual([400, "invalid_request", "credits"]);
    }
  });

  it("grants credits and takes them back", async () => {
    const { id } = await farebox.customer("all");
    const grant = await made(`/accounts/${id}/grants`, {
      credits: 3e9,
      reason: "Launch",
      expires_at: "2027-04-01T02:00:00+02:00",
    });
    expect(grant).toMatchObject({ credits: 3_000_000_000, remaining: null, expires_at: "2027-04-01T00:00:00Z" });
    expect(
      (await made(`/accounts/${id}/take-backs`, { credits: 5, reason: "Too many", grant: grant.id })).credits,
    ).toBe(-5);
    expect(await got(`/accounts/${id}/usage`)).toMatchObject({ credit_limit: null, credits_remaining: null });
  });
});

describe("an Idempotency-Key", () => {
  it("gives every POST its first answer again, even to requests that race", async () => {
    const { id, keyId, charge, usage } = await farebox.customer("basic");
    const hold = async () => (await made("/holds", { account: id, credits: 2 })).id;
    const requests = [
      ["/accounts", { name: "Once", plan: "basic" }],
      ["/charges", { account: id, credits: 7 }],
      ["/holds", { account: id, credits: 3 }],
      [`/holds/${await hold()}/capture`],
      [`/holds/${await hold()}/release`],
      [`/charges/${(await charge(20)).json.id}/reverse`],
      [`/accounts/${id}/grants`, { credits: 50, reason: "Once" }],
      [`/accounts/${id}/take-backs`, { credits: 10, reason: "Once" }],
      [`/keys/${keyId}/roll`],
      [`/accounts/${(await farebox.customer("basic")).id}/close`],
    ];
    for (const [path, body] of requests) {
      const again = () => seller("POST", path, body, { "idempotency-key": `race ${path}` });
      const answers = [...(await Promise.all([again(), again(), again()])), await again()];
      expect(answers[0].status, answers[0].text).toBeLessThan(300);
      expect(
        new Set(answers.map(({ status, json: { key: _key, ...rest } }) => JSON.stringify([status, rest]))).size,
      ).toBe(1);
      expect(answers.filter(({ headers }) => !headers["idempotent-replayed"])).toHaveLength(1);
    }
    expect(await usage()).toMatchObject({ credits_used: 9, credits_held: 3, credits_remaining: 128 });
    expect(await farebox.runtime.prisma.account.count({ where: { name: "Once" } })).toBe(1);
  });

  it("outranks a refusal that the repeat would now meet, and sets off no alert", async () => {
    const { id, key, keyId } = await farebox.customer("basic");
    const repeat = () => made("/charges", { api_key: key, credits: 60 }, { "idempotency-key": "outranks" });
    const first = await repeat();
    expect(await repeat()).toEqual(first);
    await seller("DELETE", `/keys/${keyId}`);
    expect(await repeat()).toEqual(first);
    expect((await got(`/accounts/${id}/alerts`)).data).toEqual([]);
    expect((await got(`/accounts/${id}/refusals`)).data).toEqual([]);
  });

  it("is not used up by a refusal", async () => {
    const { id, key, charge } = await farebox.customer("basic");
    const headers = { "idempotency-key": "after a refusal" };
    expect((await charge(101, headers)).status).toBe(402);
    expect((await asCustomer(key, "GET", "/refusals")).json.data).toMatchObject([{ key_id: null, calls: 1 }]);
    await made(`/accounts/${id}/grants`, { credits: 1, reason: "One more" });
    expect((await charge(101, headers)).json.remaining).toBe(0);
    expect((await got(`/accounts/${id}/alerts`)).data.map(({ kind, percent }) => [kind, percent])).toEqual([
      ["threshold", 100],
      ["threshold", 80],
      ["calls_refused", null],
    ]);
    expect((await got(`/accounts/${id}/statements`)).data[0]).toMatchObject({ added: 101, used: 101, closing: 0 });
    expect(refusal(await charge(0, { "idempotency-key": "k".repeat(257) }))).toEqual([
      400,
      "invalid_request",
      "Idempotency-Key",
    ]);
  });
});

describe("lists", () => {
  it("give every item once, newest first, and refuse a cursor from elsewhere", async () => {
    const [{ id, key, charge }, other] = [await farebox.customer("basic"), await farebox.customer("basic")];
    for (const credits of [1, 2, 3, 90, 4]) await charge(credits);
    for (const name of ["Second", "Third"]) await made(`/accounts/${id}/keys`, { name });
    const readers = ["/accounts", ...["ledger", "keys", "alerts"].map((list) => `/accounts/${id}/${list}`)].map(
      (path) => (query) => seller("GET", `${path}?${query}`),
    );
    readers.push((query) => asCustomer(key, "GET", `/requests?${query}`));
    for (const read of readers) {
      const whole = (await read("")).json;
      const walked = [];
      for (let cursor = ""; cursor !== null; ) {
        const page = (await read(`limit=1&cursor=${cursor}`)).json;
        walked.push(...page.data);
        cursor = page.next_cursor;
      }
      expect([walked.length > 1, walked, whole.next_cursor]).toEqual([true, whole.data, null]);
      expect(refusal(await read("cursor=%00"))).toEqual([400, "invalid_request", "cursor"]);
      for (const limit of ["0", "101", "x", "1&limit=2"])
        expect(refusal(await read(`limit=${limit}`))).toEqual([400, "invalid_request", "limit"]);
    }
    expect((await got(`/accounts/${id}/ledger`)).data.map(({ credits }) => credits)).toEqual([4, 90, 3, 2, 1]);
    const foreign = (await other.charge(1)).json.id;
    expect((await asCustomer(key, "GET", `/requests?cursor=${foreign}`)).status).toBe(404);
    expect((await seller("GET", `/accounts/${id}/keys?cursor=${other.keyId}`)).status).toBe(400);
  });
});

describe("the customer API", () => {
  it("is free at a zero balance, on both ports, with the key wherever the catalog allows", async () => {
    const { key, charge } = await farebox.customer("basic");
    await charge(100);
    for (const origin of [farebox.url, farebox.gatewayUrl]) {
      for (const [query, headers] of [
        ["", { authorization: `Bearer ${key}` }],
        [`?apiKey=${key}`, {}],
      ]) {
        const answer = await api.send(origin, "GET", `/v2/usage${query}`, { headers });
        expect([answer.json.credits_used, answer.charged, answer.headers["x-credits-remaining"]]).toEqual([
          100,
          0,
          "0",
        ]);
      }
    }
    expect(
      (await send(farebox.gatewayUrl, "GET", "/api/v1/verify", { headers: { authorization: `Bearer ${SERVICE_KEY}` } }))
        .status,
    ).toBe(401);
  });

  it("can be called from a web page on the gateway's port, and has the balance in a 404 too", async () => {
    const { key } = await farebox.customer("basic");
    const ask = (method, path, headers) =>
      send(farebox.gatewayUrl, method, path, { headers: { origin: "https://app.example", ...headers } });
    const wish = { "access-control-request-method": "GET", "access-control-request-headers": "x-api-key" };
    const open = { "access-control-allow-origin": "*" };
    expect(await ask("OPTIONS", "/v2/usage", wish)).toMatchObject({
      status: 204,
      headers: { ...open, "access-control-allow-headers": "x-api-key" },
    });
    expect(await ask("GET", "/v2/usage", {})).toMatchObject({ status: 401, headers: open });
    for (const [path, status] of Object.entries({ "/v2/usage": 200, "/v2/usage/other": 404 })) {
      const headers = { ...open, "x-credits-request": "0", "x-credits-remaining": "100" };
      expect(await ask("GET", path, { "x-api-key": key })).toMatchObject({ status, headers });
    }
  });

  it("gives days in the viewer's zone", async () => {
    const { id, key, charge } = await farebox.customer("basic");
    await farebox.setClock("2027-03-10T18:20:00Z");
    await charge(3);
    await farebox.setClock("2027-03-10T18:40:00Z");
    await charge(4);
    const query = "?from=2027-03-10&time_zone=Asia/Kolkata&by=operation";
    const { data } = expected(200, await asCustomer(key, "GET", `/daily${query}`));
    expect(data).toMatchObject([
      { date: "2027-03-11", credits: 4, groups: [{ id: null, calls: 1 }] },
      { date: "2027-03-10", credits: 3 },
    ]);
    expect((await got(`/accounts/${id}/usage/daily${query}`)).data).toEqual(data);
  });

  it("estimates a call as the gateway would price it", async () => {
    const { key } = await farebox.customer("basic");
    const estimate = (path) => asCustomer(key, "POST", "/estimate", { method: "GET", path });
    expect((await estimate("/search?limit=20")).json).toMatchObject({
      min: 2,
      max: 22,
      breakdown: { base: 2, variable: 20 },
    });
    expect(refusal(await estimate("/search?limit=x"))).toEqual([400, "invalid_request", "limit"]);
    expect(refusal(await estimate("/other"))).toEqual([404, "unknown_route"]);
  });

  it("has a rate limit of its own", async () => {
    const { key } = await farebox.customer("basic");
    const answers = await Promise.all(Array.from({ length: PER_MINUTE }, () => asCustomer(key, "GET", "")));
    expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200]));
    for (const { route } of ROUTES.filter(({ path }) => path.startsWith("/v2/"))) {
      expect((await asCustomer(key, route.method, route.path)).json).toMatchObject({
        error: "rate_limited",
        window: "minute",
        limit: PER_MINUTE,
      });
    }
    expect((await seller("POST", "/charges", { api_key: key, credits: 1 })).status).toBe(201);
  });
});

it("hands an account over until it is closed", async () => {
  const { id } = await farebox.customer("basic");
  const ask = async () => [
    (await seller("POST", `/accounts/${id}/portal-sessions`, { role: "owner" })).status,
    (await seller("POST", `/accounts/${id}/usage-tokens`)).status,
  ];
  expect(await ask()).toEqual([201, 201]);
  expect(expected(200, await seller("POST", `/accounts/${id}/portal-sessions/end`))).toEqual({ ended: 1 });
  await seller("POST", `/accounts/${id}/close`);
  expect(await ask()).toEqual([409, 409]);
});

describe("billing", () => {
  const return_url = "https://app.example.com/billing";

  it("bills by invoice, and refuses that for an account that is closed or has no address", async () => {
    const { id } = await farebox.customer("basic");
    stripe.setClock(farebox.runtime.clock.now());
    const terms = () => seller("PUT", `/accounts/${id}/invoicing`, { days_until_due: 30 });
    const order = { credits: 100, amount: "9.50", days_until_due: 30, grant_on: "issue" };
    expect(refusal(await terms())).toEqual([409, "conflict"]);
    await seller("PATCH", `/accounts/${id}`, { email: "ap@example.com" });
    expect(expected(200, await terms())).toMatchObject({
      invoicing: { grace_days: 14 },
      subscription: { price: "10.00" },
    });
    const invoice = await made(`/accounts/${id}/invoices`, order);
    const settle = (as) => seller("POST", `/payments/${invoice.id}/settle`, { as });
    expect(expected(200, await settle("void")).status).toBe("failed");
    expected(204, await seller("DELETE", `/accounts/${id}/invoicing`));
    expected(200, await terms());
    await seller("POST", `/accounts/${id}/close`);
    const late = [
      await seller("POST", `/accounts/${id}/invoices`, order),
      await seller("DELETE", `/accounts/${id}/invoicing`),
    ];
    for (const answer of [...late, await settle("paid")]) expect(refusal(answer)).toEqual([409, "conflict"]);
  });

  it("sells a plan, changes it, and refuses each change for its own cause", async () => {
    const { id } = await farebox.customer("free", { overrides: undefined });
    const checkOut = () => seller("POST", `/accounts/${id}/checkouts`, { plan: "basic", return_url });
    const change = (body, query = "") => seller("PATCH", `/accounts/${id}/subscription${query}`, body);
    const suspend = (suspended) => seller("PATCH", `/accounts/${id}`, { suspended });
    expect(refusal(await change({ plan: "basic" }))).toEqual([409, "conflict"]);
    stripe.setClock("2027-03-10T10:00:00Z");
    stripe.pay(expected(201, await checkOut()).url);
    const billing = await got(`/accounts/${id}/billing?refresh=true`);
    expect(billing).toMatchObject({ plan: "basic", subscription: { price: "10.00" } });
    expect((await got(`/accounts/${id}/payments`)).data).toMatchObject([{ status: "paid", paid: "10.00" }]);
    expect(expected(200, await change({ plan: "grow" }, "?preview=true")).due_now).toBe("10.00");

    stripe.setCardBehaviour((await got(`/accounts/${id}`)).stripe_customer, "declines");
    expect(refusal(await change({ plan: "grow" }))).toEqual([402, "payment_failed"]);
    await suspend(true);
    for (const answer of [await checkOut(), await change({ plan: "grow" })])
      expect(refusal(answer)).toEqual([403, "account_suspended"]);
    await suspend(false);

    const tried = { mode: "setup", offer: "card", url: "", open: false, completed: true };
    const other = await farebox.customer("free");
    await made(`/accounts/${other.id}/checkouts`, { plan: "grow", return_url });
    const data = [id, other.id].flatMap((accountId) =>
      Array.from({ length: 10 }, (_, n) => ({
        ...tried,
        accountId,
        sessionId: `${accountId}-${n}`,
        createdAt: farebox.runtime.clock.date(),
      })),
    );
    await farebox.runtime.prisma.checkout.createMany({ data });
    const checkout = await seller("POST", `/accounts/${other.id}/checkouts`, { plan: "basic", return_url });
    for (const answer of [checkout, await change({ plan: "grow" })])
      expect(refusal(answer)).toEqual([429, "rate_limited"]);
    expect(expected(200, await change({ cancel: true })).outcome).toBe("scheduled");
  });
});

describe("the catalog", () => {
  it("lists every mistake with its line, and stays as it was", async () => {
    const answer = await seller(
      "PUT",
      "/catalog",
      CATALOG.replace("signup_plan: free", "signup_plan: fre").replace("variable: items", "variable: item"),
    );
    expect([answer.status, answer.json.mistakes.map(({ line }) => line)]).toEqual([400, [4, 17]]);
    expect(await got("/catalog")).toMatchObject({ version: 1, source: CATALOG });
  });

  it("is published once, and not over a version that its author has not seen", async () => {
    const source = `${CATALOG}responses: { exhausted: 429 }\n`;
    const utf16 = Buffer.from(`\ufeff${source}`, "utf16le");
    expect(expected(400, await seller("PUT", "/catalog", utf16)).message).toContain("Save the file as UTF-8");
    for (const body of [`\ufeff${source}`, source])
      expect(expected(200, await seller("PUT", "/catalog?note=429", body)).version).toBe(2);
    expect(refusal(await seller("PUT", "/catalog?based_on=1", CATALOG))).toEqual([409, "conflict"]);
    expect(await farebox.runtime.prisma.auditRecord.count({ where: { action: "catalog.published" } })).toBe(1);

    const { id, charge } = await farebox.customer("basic");
    await charge(100);
    const { status, json } = await seller("POST", "/charges", { account: id, credits: 1 });
    expect([status, json]).toEqual([
      429,
      { error: "Monthly credit limit exceeded", limit: 100, used: 100, resets_at: "2027-04-10T00:00:00Z" },
    ]);
  });
});

describe("making up for an outage, and changing prices", () => {
  it("previews a reversal, carries it out, and shows it in the receipt and the audit log", async () => {
    const { id, charge } = await farebox.customer("basic");
    const charged = expected(201, await charge(7));
    const order = { from: "2027-03-10", to: "2027-03-11", reason: "Outage", account: id };
    const counts = { accounts: 1, charges: 1, credits: { api: 7 } };
    expect(expected(200, await seller("POST", "/reversals?preview=true", order))).toEqual(counts);
    const reversal = expected(202, await seller("POST", "/reversals?preview=false", order));
    await farebox.worker.drain();
    expect(await got(`/reversals/${reversal.id}`)).toMatchObject({ status: "done", ...counts });
    expect(await got(`/charges/${charged.id}`)).toMatchObject({ account: id, credits: 7, reversed: true });
    expect((await got(`/audit?account=${id}&limit=1`)).data).toMatchObject([{ action: "credits.charges_reversed" }]);
    expect(refusal(await seller("GET", "/audit?account=external:nobody"))).toEqual([404, "not_found"]);
    const nobody = { ...order, account: "nobody" };
    expect(refusal(await seller("POST", "/reversals", nobody))).toEqual([404, "not_found", "account"]);
  });

  it("previews a catalog, schedules it and calls it off", async () => {
    const dearer = CATALOG.replace("base: 2", "base: 3");
    expect(expected(200, await seller("POST", "/catalog/preview", dearer)).changes).not.toEqual([]);
    expect(refusal(await seller("POST", "/catalog/preview", "format: 1"))).toEqual([400, "invalid_catalog"]);
    const scheduled = expected(202, await seller("PUT", "/catalog?effective_at=2027-04-01", dearer));
    expect((await got("/catalog")).scheduled).toEqual(scheduled);
    expect((await seller("DELETE", "/catalog/scheduled")).status).toBe(204);
    expect(refusal(await seller("DELETE", "/catalog/scheduled"))).toEqual([404, "not_found"]);
  });
});

describe("every route", () => {
  /** Right in form, so that the id or the database is the only thing wrong. */
  const BODIES = {
    createAccount: { name: "Sample", plan: "basic" },
    checkAccount: { name: "Sample", plan: "basic" },
    createKey: { name: "Sample" },
    createPortalSession: { role: "member" },
    createCheckout: { plan: "basic", return_url: "https://app.example.com/" },
    moveAccount: { when: "now" },
    startTrial: { plan: "basic" },
    extendTrial: { days: 7 },
    findKey: { key: "a-key-never-seen" },
    createCharge: { api_key: "a-key-never-seen", credits: 1 },
    createCharges: { charges: [{ id: "one", api_key: "a-key-never-seen", credits: 1 }] },
    createHold: { api_key: "a-key-never-seen", credits: 1 },
    createGrant: { credits: 1, reason: "Sample" },
    createInvoice: { credits: 1, amount: "1.00", days_until_due: 30, grant_on: "payment" },
    settleInvoice: { as: "paid" },
    setInvoicing: { days_until_due: 30 },
    forgiveDebt: { reason: "Sample" },
    takeBackCredits: { credits: 1, reason: "Sample" },
    publishCatalog: CATALOG,
    previewCatalog: CATALOG,
    createReversal: { from: "2027-03-01", to: "2027-03-02", reason: "Sample" },
    createServiceKey: { name: "Sample", scopes: ["meter"] },
    setClock: { now: "2027-03-10" },
  };
  const QUERIES = { listStripeSubscriptions: "?stripe_customer=cus_sample", getRevenue: "?month=2027-03" };
  // The middleware's routes are tried through the middleware.
  const routes = ROUTES.filter(({ path }) => !path.startsWith("/api/v1/calls"));
  let customer: Customer;
  let ids: Record<string, string>;

  beforeAll(async () => {
    customer = await farebox.customer("basic");
    const charge = (await customer.charge(1, { "idempotency-key": "taken" })).json;
    const hold = await made("/holds", { account: customer.id, credits: 1 });
    await seller("POST", `/holds/${hold.id}/release`);
    const invoice = await made(`/accounts/${customer.id}/invoices`, BODIES.createInvoice);
    ids = { payments: invoice.id, accounts: customer.id, keys: customer.keyId, charges: charge.id, holds: hold.id };
    ids.reversals = expected(202, await seller("POST", "/reversals", BODIES.createReversal)).id;
  });

  function call(
    { route, path },
    {
      id = ids[route.path.split("/")[1]],
      query = QUERIES[route.name] ?? "",
      body = BODIES[route.name],
      headers = {},
    } = {},
  ) {
    const authorization = `Bearer ${path.startsWith("/v2/") ? customer.key : SERVICE_KEY}`;
    return api.send(farebox.url, route.method, path.replace("{id}", id) + query, {
      body,
      headers: { authorization, ...headers },
    });
  }

  it.each(routes.map((each) => [each.route.name, each]))("%s refuses what is malformed", async (_name, each) => {
    const { route, path } = each;
    const otherKind = `Bearer ${path.startsWith("/v2/") ? SERVICE_KEY : customer.key}`;
    for (const authorization of [undefined, otherKind]) {
      expect(refusal(await call(each, { headers: { authorization } }))).toEqual([401, each.api.keyError]);
    }
    for (const id of path.includes("{id}")
      ? ["%00", "%E0%A4%A", ids[route.path.split("/")[1]].replace(/_.{16}/, `_${"0".repeat(16)}`)]
      : []) {
      expect(refusal(await call(each, { id }))).toEqual([404, "not_found"]);
      const malformed = { id, query: "?limit=0", body: route.body && "{" };
      expect(refusal(await call(each, malformed))).toEqual([404, "not_found"]);
    }
    if (route.query) expect((await call(each, { query: "?pool=%00&limit=0" })).status).toBe(400);
    for (const body of route.body ? ["{", "[]", "null", '{"unknown":1}', Buffer.from([0x22, 0xff, 0x22])] : []) {
      expect((await call(each, { body })).status).toBe(400);
    }
    if (route.body)
      expect((await call(each, { body: "[".repeat(65) + "]".repeat(65) })).json).toMatchObject({
        error: "too_large",
        limit: 64,
      });
    for (const headers of route.body || route.upload ? [{}, { "transfer-encoding": "chunked" }] : []) {
      expect((await call(each, { body: " ".repeat(LIMIT + 1), headers })).json).toMatchObject({
        error: "too_large",
        limit: LIMIT,
      });
    }
    if (takesIdempotencyKey(route)) {
      expect(refusal(await call(each, { body: "{}", headers: { "idempotency-key": "taken" } }))).toEqual([
        409,
        "idempotency_conflict",
      ]);
    }
  });

  it("refuses a service key that lacks the scope", async () => {
    const keyOf = async (scope) => (await made("/service-keys", { name: scope, scopes: [scope] })).key;
    const [read, meter] = [await keyOf("read"), await keyOf("meter")];
    for (const each of routes.filter(({ route }) => route.scope)) {
      const headers = { authorization: `Bearer ${each.route.method === "GET" ? meter : read}` };
      expect(refusal(await call(each, { headers })), each.route.name).toEqual([403, "scope_missing"]);
    }
  });

  it("answers a batch as the reference says, item by item", async () => {
    const item = { account: customer.id, credits: 0 };
    const charges = [{ id: "a", ...item }, { id: "a", ...item }, { id: "b", ...item, credits: 1000 }, item];
    const { results } = expected(200, await seller("POST", "/charges/batch", { charges }));
    // The catalog says `exhausted: 429` by now.
    expect(results.map(({ status }) => status)).toEqual([201, 201, 429, 400]);
  });

  it("takes a body of exactly the limit", async () => {
    const body = JSON.stringify({ account: customer.id, credits: 0 }).padEnd(LIMIT);
    expect((await seller("POST", "/charges", body)).status).toBe(201);
  });

  it("counts a body that may be large against the memory that bodies share, and still takes small ones", async () => {
    const budget = bufferBudgetOf(farebox.runtime);
    const charge = (headers) => seller("POST", "/charges", { account: customer.id, credits: 0 }, headers);
    const chunked = { "transfer-encoding": "chunked" };
    expect([(await charge(chunked)).status, budget.usedBytes]).toEqual([201, 0]);
    // The reserve for small bodies is full too.
    budget.usedBytes = 2 * budget.maxBytes;
    const statuses = [(await charge(chunked)).status, (await charge({})).status];
    budget.usedBytes = 0;
    expect(statuses).toEqual([503, 201]);
  });

  it("reports revenue as the reference says, for an open month and a closed one", async () => {
    await seller("PUT", "/clock", { now: "2027-04-02" });
    expect(await got("/reports/revenue?month=2027-03")).toMatchObject({ closed: true, to: "2027-04-01T00:00:00Z" });
    expect((await got("/reports/revenue?month=2027-04&by=account")).next_cursor).toBeNull();
  });

  it("leaves a ledger that adds up", async () => {
    expect(await got("/verify")).toMatchObject({ ok: true, problems: [] });
  });

  it("answers 404 for the clock where it is off", async () => {
    farebox.runtime.settings.testClock = false;
    const answer = await seller("PUT", "/clock", BODIES.setClock);
    farebox.runtime.settings.testClock = true;
    expect(refusal(answer)).toEqual([404, "not_found"]);
  });

  it("answers 503 while no connection can be made to the database", async () => {
    const { pool, ledgerPool } = farebox.runtime.db;
    const lost = Object.assign(new Error("connect ECONNREFUSED"), {
      code: "ECONNREFUSED",
      syscall: "connect",
      errno: -111,
    });
    for (const each of new Set([pool, ledgerPool])) {
      vi.spyOn(each, "connect").mockRejectedValue(lost);
      vi.spyOn(each, "query").mockRejectedValue(lost);
    }
    try {
      for (const each of routes) {
        const answer = await call(each);
        expect([each.route.name, answer.status, answer.headers["retry-after"]]).toEqual([each.route.name, 503, "1"]);
      }
    } finally {
      vi.restoreAllMocks();
    }
  });

  it("has now given each status that the reference lists for it", () => {
    expect(api.unmet().filter((each) => !each.includes("/api/v1/calls"))).toEqual([]);
  });
});

it("names a wrong path or method, after the key", async () => {
  const headers = { authorization: `Bearer ${SERVICE_KEY}` };
  expect(refusal(await send(farebox.url, "GET", "/api/v1/other"))).toEqual([401, "invalid_service_key"]);
  expect(refusal(await send(farebox.url, "GET", "/api/v1/other", { headers }))).toEqual([404, "unknown_route"]);
  expect((await send(farebox.url, "GET", "/api/v1/charges", { headers })).json.message).toBe(
    "This path takes POST, not GET.",
  );
  expect(refusal(await send(farebox.url, "POST", "/api/v1/charges/?a=1", { headers }))).toEqual([
    400,
    "invalid_request",
    "account",
  ]);
});
