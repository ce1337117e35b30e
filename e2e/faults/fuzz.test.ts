import { brotliCompressSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import type { Customer } from "@/e2e/support/client";
import { type Answer, expected, send } from "@/e2e/support/http";
import { runs, TIMEOUT } from "@/e2e/support/runs";
import { startFarebox, type TestFarebox } from "@/e2e/support/start-farebox";
import type { Seen } from "@/e2e/support/upstream";
import { sellerRoutes } from "@/lib/api/seller/routes";
import { ERROR_STATUS } from "@/lib/kit/errors";
import { type StandIn, startStandIn } from "@/lib/stripe-stand-in";
import { awkwardText, awkwardValue, inUrl, mangled } from "./support/awkward";
import { CATALOG } from "./support/catalog";

// The parsers are fuzzed on their own beside their code. Here the same kinds of input cross a real socket.

let farebox: TestFarebox;
let stripe: StandIn;

beforeAll(async () => {
  stripe = await startStandIn();
  farebox = await startFarebox({
    catalog: CATALOG,
    env: { ...stripe.env, FAREBOX_CUSTOMER_API_PER_MINUTE: "1000000" },
  });
  await farebox.setClock("2027-03-01T12:00:00Z");
});

afterAll(() => farebox.verify().finally(farebox.stop).finally(stripe.close));

const one = fc.constantFrom;
const options = { timeout: TIMEOUT };
const unlimited = (): Promise<Customer> =>
  farebox.customer("large", { overrides: { allowance: { api: "unlimited" } } });

/** A refusal has a code that goes with its status, and is never Farebox's own fault. */
function expectCoded({ status, json }: Answer): void {
  expect([status, typeof json.message]).toEqual([ERROR_STATUS[json.error as keyof typeof ERROR_STATUS], "string"]);
  expect([500, 503]).not.toContain(status);
}

/** Checks each refusal and counts the rest, so that a test fails if Farebox turns everything down. */
function watchAnswers(successStatus = 200) {
  const watched = {
    accepted: 0,
    refused: 0,
    add(answer: Answer): void {
      if (answer.status !== successStatus) expectCoded(answer);
      watched[answer.status === successStatus ? "accepted" : "refused"]++;
    },
  };
  return watched;
}

/** The price of a request as a forgiving upstream would read it, worked out without Farebox's code. */
function owedFor({ url, body }: Seen): number {
  const path = decodeURIComponent(url.split("?")[0] ?? "")
    .toLowerCase()
    .replace(/\/+/g, "/")
    .replace(/\/$/, "");
  if (path === "/work") return 10;
  if (path === "/list") return 1;
  expect(path).toBe("/batch");
  const { queries } = JSON.parse(body.toString().replace(/^\uFEFF/, ""));
  return [queries].flat().reduce((total, { size }) => total + Number(size ?? 1), 0);
}

function owedForList(answer: string): number {
  const items = answer === "" ? [] : JSON.parse(answer.replace(/^\uFEFF/, ""))?.items;
  return 1 + (Array.isArray(items) ? items.length : 0);
}

test("whatever the request, it is charged as the upstream reads it or goes nowhere", options, async () => {
  const customer = await unlimited();
  const size = fc.oneof({ weight: 5, arbitrary: fc.nat(9) }, one("3", "03", -1, 1.5, 1e21, null, true, [2]));
  const batch = fc
    .array(fc.record({ size }, { requiredKeys: [] }), { maxLength: 4 })
    .map((queries) => JSON.stringify({ queries }));
  const requests = fc.oneof(
    fc.record({ method: one("GET"), path: one("/work?n=1", "/list?size=2").chain(mangled).map(inUrl) }),
    fc.record({
      method: one("POST"),
      path: fc.oneof({ weight: 4, arbitrary: one("/batch") }, mangled("/batch?size=4").map(inUrl)),
      body: batch.chain(mangled),
      type: fc.oneof(
        { weight: 4, arbitrary: one("application/json") },
        mangled("application/json; charset=utf-8").map(inUrl),
      ),
    }),
  );
  let [total, served] = [0, 0];
  const property = fc.asyncProperty(requests, async (request) => {
    const sending = "body" in request ? { body: request.body, headers: { "content-type": request.type } } : {};
    farebox.upstream.seen.length = 0;
    const answer = await customer.call(request.method, `/${request.path.replace(/^\//, "")}`, sending);
    const [seen] = farebox.upstream.seen;
    if (!seen) expectCoded(answer);
    expect(answer.charged).toBe(seen ? owedFor(seen) : 0);
    total += answer.charged;
    if (seen) served++;
  });
  await fc.assert(property, runs(600));
  expect(served).toBeGreaterThan(100);
  expect(await customer.usage()).toMatchObject({ credits_used: total, credits_held: 0 });
});

test("whatever the upstream answers, the caller gets it at its price or gets 502 for nothing", options, async () => {
  const customer = await unlimited();
  const packers = { identity: Buffer.from, gzip: gzipSync, br: brotliCompressSync, unknown: Buffer.from };
  const replies = fc.record({
    status: one(200, 200, 200, 201, 302, 404, 500),
    text: fc
      .array(fc.jsonValue({ maxDepth: 2 }), { maxLength: 7 })
      .chain((items) => mangled(JSON.stringify({ items }))),
    encoding: one("identity", "identity", "gzip", "br", "unknown"),
    missingBytes: one(0, 0, 0, 1, 9),
  });
  let total = 0;
  const property = fc.asyncProperty(replies, async ({ status, text, encoding, missingBytes }) => {
    const packed = (packers[encoding] as (text: string) => Buffer)(text);
    const body = packed.subarray(0, Math.max(0, packed.length - missingBytes));
    const answer = await customer.call("GET", "/list", {
      reply: { status, body, headers: { "content-encoding": encoding } },
    });
    total += answer.charged;
    if (answer.status === 502) expect([answer.json.error, answer.charged]).toEqual(["upstream_error", 0]);
    else expect([answer.status, answer.charged]).toEqual([status, status < 300 ? owedForList(answer.text) : 0]);
  });
  await fc.assert(property, runs(400));
  expect(total).toBeGreaterThan(100);
  expect(await customer.usage()).toMatchObject({ credits_used: total, credits_held: 0 });
});

async function inDebt(): Promise<string> {
  const { id } = await farebox.customer("small");
  const hold = expected(201, await farebox.seller("POST", "/holds", { account: id, credits: 5 }));
  expected(200, await farebox.seller("POST", `/holds/${hold.id}/capture`, { credits: 105 }));
  return id;
}

/** A request that each route would take, but for the fields that it does not know. */
async function soundValues(path: string): Promise<{ ids: Record<string, string>; fields: Record<string, unknown> }> {
  const customer = await unlimited();
  const order = { credits: 3, amount: "5.00", days_until_due: 30, grant_on: "issue" };
  const settles = path.startsWith("/payments");
  const invoice = settles && expected(201, await farebox.seller("POST", `/accounts/${customer.id}/invoices`, order));
  if (path.endsWith("/invoicing"))
    await farebox.seller("PATCH", `/accounts/${customer.id}`, { email: "ap@example.com" });
  const hold = expected(201, await farebox.seller("POST", "/holds", { account: customer.id, credits: 5 }));
  const charge = expected(201, await customer.charge(1));
  await customer.charge(1);
  expected(201, await farebox.seller("POST", `/accounts/${customer.id}/grants`, { credits: 500, reason: "Sound" }));
  const request = { method: "GET", url: "/work", headers: { "x-api-key": customer.key }, body_bytes: 0 };
  const { call } = expected(200, await farebox.seller("POST", "/calls", request));
  const buyer = /\/(checkouts|subscription)$/.test(path) ? await farebox.customer("small") : customer;
  const account = path.endsWith("/debt/forgive") ? await inDebt() : buyer.id;
  if (path.endsWith("/trial/extend"))
    expected(201, await farebox.seller("POST", `/accounts/${account}/trial`, { plan: "tried" }));
  const { next_cursor: cursor } = expected(200, await farebox.seller("GET", `/accounts/${customer.id}/ledger?limit=1`));
  const span = { from: "2027-01-01", to: "2027-01-02", reason: "Sound", account: customer.id };
  const reversals = path.startsWith("/reversals") && expected(202, await farebox.seller("POST", "/reversals", span)).id;
  return {
    ids: {
      reversals,
      payments: invoice.id,
      accounts: account,
      keys: customer.keyId,
      holds: hold.id,
      charges: charge.id,
      calls: call.id,
    },
    fields: {
      ...{ account: customer.id, api_key: customer.key, key: customer.key, name: "Fuzzed", plan: "small", cursor },
      ...{ credits: 3, reason: "Fuzzed", pool: "api", operation: "list", inputs: { size: 2 }, outputs: { items: 1 } },
      ...{ expires_at: "2028-01-01T00:00:00Z", created_at: "2027-01-31", from: "2027-02-20", to: "2027-03-01" },
      ...{ overrides: { allowance: { api: 5 } }, used: { api: 1 }, members: [{ email: "team@example.com" }] },
      ...{ email: "owner@example.com", time_zone: "Asia/Kolkata", limit: 2, ttl_seconds: 60, budget: 9 },
      ...{
        scopes: ["meter"],
        when: "next_cycle",
        keep_price: true,
        charges: [{ id: "fuzzed", account: customer.id, credits: 3 }],
      },
      ...{
        method: "GET",
        path: "/list?size=2",
        url: "/list?size=2",
        headers: { "x-api-key": customer.key },
        status: path.endsWith("/cancel") ? 503 : 200,
        body_bytes: 0,
      },
      ...{ return_url: "https://app.example.com/billing", role: "owner", page: "billing" },
      ...(path === "/audit" && { cursor: "99", area: "credits" }),
      ...(path === "/reversals" && { key_id: customer.keyId, regrant: true }),
      ...{ ...order, purchase_order: "PO-1", as: "paid", paid: { amount: "5.00", reference: "Fuzzed" } },
      ...(path.endsWith("/import") && { credits: { api: 3 }, update: true }),
      ...(path === "/stripe-subscriptions" && { stripe_customer: (await stripe.client().customers.create({})).id }),
      ...(path.endsWith("/checkouts") && { credits: 100, plan: undefined }),
      ...(path === "/reports/revenue" && { month: "2027-02", by: "account", cursor: customer.id }),
      ...(path.includes("/trial") && { plan: "tried", days: 3 }),
      ...(path.endsWith("/subscription") && { when: "next_period" }),
    },
  };
}

interface Shape {
  shape?: Record<string, { safeParse(value: unknown): { success: boolean } }>;
}

const FUZZED_ROUTES = sellerRoutes.filter(({ path }) => !/^\/(clock|catalog|verify)/.test(path));

test.each(FUZZED_ROUTES)("$method $path answers or refuses whatever its id, query and body", options, async (route) => {
  const { ids, fields } = await soundValues(route.path);
  const shape = ((route.body ?? route.query) as Shape | undefined)?.shape ?? {};
  const anyValue = (name: string): fc.Arbitrary<unknown> => {
    const sound = fields[name];
    const isRequired = !shape[name]?.safeParse(undefined).success;
    return fc.oneof(
      { weight: 6, arbitrary: one(sound) },
      { weight: isRequired ? 0 : 6, arbitrary: one(undefined) },
      { weight: 1, arbitrary: typeof sound === "string" ? mangled(sound) : awkwardText },
      { weight: 1, arbitrary: awkwardValue },
    );
  };
  const values = fc.record(Object.fromEntries(Object.keys(shape).map((name) => [name, anyValue(name)])));
  const soundId = ids[route.path.split("/")[1] ?? ""] ?? "";
  const id = fc.oneof(
    { weight: 3, arbitrary: one(soundId) },
    mangled(soundId).map((text) => inUrl(text.replace(/[/?#]/g, "%2F"))),
  );
  const answers = watchAnswers(route.status);
  const property = fc.asyncProperty(id, values, async (id, values) => {
    const given = Object.entries(values).filter(([, value]) => value !== undefined);
    const query = route.body
      ? ""
      : `?${given.map(([name, value]) => `${name}=${inUrl(typeof value === "string" ? value : JSON.stringify(value))}`).join("&")}`;
    const answer = await farebox.seller(
      route.method,
      route.path.replace("{id}", () => id) + query,
      route.body ? values : undefined,
    );
    answers.add(answer);
  });
  await fc.assert(property, runs(50));
  expect(answers.accepted).toBeGreaterThan(0);
});

test("the customer API answers or refuses whatever the cursor, dates and estimate", options, async () => {
  const customer = await unlimited();
  const headers = { "x-api-key": customer.key };
  for (let call = 0; call < 3; call++) await customer.call("GET", "/work");
  const { next_cursor } = expected(200, await send(farebox.url, "GET", "/v2/usage/requests?limit=1", { headers }));
  const queries = fc.oneof(
    mangled(next_cursor).map((cursor) => `/requests?cursor=${inUrl(cursor)}`),
    mangled("from=2027-02-20&to=2027-03-01&time_zone=Asia/Kolkata&pool=api").map((query) => `/daily?${inUrl(query)}`),
  );
  const estimates = fc.record({
    method: fc.oneof(one("POST"), mangled("POST")),
    path: mangled("/list?size=2"),
    body: fc.oneof(one({}), awkwardValue),
  });
  const [requests, days, prices] = [watchAnswers(), watchAnswers(), watchAnswers()];
  const property = fc.asyncProperty(queries, estimates, async (query, body) => {
    const listed = await send(farebox.url, "GET", `/v2/usage${query}`, { headers });
    const estimated = await send(farebox.url, "POST", "/v2/usage/estimate", { headers, body });
    (query.startsWith("/requests") ? requests : days).add(listed);
    prices.add(estimated);
  });
  await fc.assert(property, runs(200));
  for (const { accepted, refused } of [requests, days, prices]) expect(Math.min(accepted, refused)).toBeGreaterThan(5);
  expect(await customer.usage()).toMatchObject({ credits_used: 30 });
});

// Last, since some of these are published.
test("a mangled catalog is published whole or leaves the live one alone", options, async () => {
  const live = async () => expected(200, await farebox.seller("GET", "/catalog"));
  const answers = watchAnswers();
  let changes = 0;
  // Damage to the format is nearly always refused, so half of it goes to a name.
  const renamed = mangled("Work of a new name").map((name) => CATALOG.replace("name: Work", () => `name: ${name}`));
  const property = fc.asyncProperty(fc.oneof(mangled(CATALOG), renamed), async (source) => {
    const before = await live();
    const answer = await farebox.seller("PUT", "/catalog", source);
    answers.add(answer);
    const after = await live();
    if (answer.status !== 200) return void expect(after).toEqual(before);
    // A lone surrogate cannot be sent as UTF-8, and a byte order mark at the start is no part of the text.
    const sent = new TextDecoder().decode(Buffer.from(source));
    expect([after.version, after.source.replace(/^\uFEFF/, "")]).toEqual([answer.json.version, sent]);
    if (after.version !== before.version) changes++;
  });
  await fc.assert(property, runs(200));
  expect(Math.min(changes, answers.refused)).toBeGreaterThan(5);
});
