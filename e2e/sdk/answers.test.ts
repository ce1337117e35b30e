import { hash } from "node:crypto";
import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { listFlagged } from "@/lib/admin/health/flagged-entries";
import { listOpenDebts } from "@/lib/admin/health/open-debts";
import { wakeAccounts } from "@/lib/ledger/upkeep";
import { eventually } from "../support/eventually";
import { openGateway } from "../support/gateway";
import { expected, send } from "../support/http";
import { SERVICE_KEY } from "../support/site";
import { startFarebox, type TestFarebox } from "../support/start-farebox";
import { ANSWER_CASES, ANSWER_CATALOG, BREAK, rows, sse, WORD } from "./support/answer-cases";
import { respondOnNode, startExpress, startHono } from "./support/apps";
import { startGates } from "./support/link";

const gates = await startGates();
const apps = {};
let farebox: TestFarebox;

beforeAll(async () => {
  farebox = await startFarebox({ catalog: ANSWER_CATALOG });
  const sdk = { client: { url: farebox.url, serviceKey: SERVICE_KEY }, options: { hangUpGraceMs: 100 } };
  Object.assign(apps, { express: await startExpress(sdk), hono: await startHono(sdk) });
});
beforeEach(() => farebox.setClock("2027-03-10T12:00:00Z"));
afterAll(async () => {
  for (const part of [...Object.values(apps), gates]) await part.close();
  await farebox.verify().finally(farebox.stop);
});

const onHealth = async (flag, { id }) =>
  (await listFlagged(farebox.runtime, flag, { limit: 500 })).filter(({ accountId }) => accountId === id);

it("pricing: forwards an operation to its own upstream", async () => {
  const otherUpstreams = new Map([["FAREBOX_UPSTREAM_URL_IMAGES", `${farebox.upstream.url}/other`]]);
  const { url, close } = await openGateway(farebox.runtime, { otherUpstreams });
  const headers = { "x-api-key": (await farebox.customer("basic")).key };
  for (const path of ["/images", "/flat"]) await send(url, "GET", path, { headers });
  await close();
  expect(farebox.upstream.seen.slice(-2).map((seen) => seen.url)).toEqual(["/other/images", "/flat"]);
});

describe.each(["gateway", "express", "hono"])("through %s", (front) => {
  async function customerOf(plan = "basic", key = {}) {
    const account = await farebox.customer(plan, { overrides: undefined });
    const made = expected(201, await farebox.seller("POST", `/accounts/${account.id}/keys`, { name: "Own", ...key }));
    const origin = apps[front]?.url ?? farebox.gatewayUrl;
    const upstream = farebox.upstream.script((response, seen) => respondOnNode(seen, response, () => seen.body));
    const headersOf = (script, headers) => ({
      ...upstream,
      "x-api-key": made.key,
      "x-test-script": JSON.stringify(script),
      ...headers,
    });
    return {
      ...account,
      call: (line, script = {}, headers = {}) =>
        send(origin, ...line.split(" "), { headers: headersOf(script, headers) }),
      /** Resolves with the answer's headers. */
      async open(line, { sent, ...script }) {
        const [method, path] = line.split(" ");
        const outgoing = httpRequest(origin, {
          method,
          path,
          headers: headersOf(script, sent && { "content-type": "application/json" }),
          agent: false,
        }).end(JSON.stringify(sent));
        const [incoming] = await once(outgoing, "response");
        return incoming.on("error", () => {});
      },
    };
  }

  it.each(ANSWER_CASES)("%s", async (_, line, script, status, used, fault) => {
    const customer = await customerOf();
    const gate = gates.make();
    const parts = script.parts?.flatMap((part) => (part === BREAK ? [{ visit: gate.visit }, part] : part));
    const answer = await customer.open(line, { ...script, parts });
    await new Promise((resolve) => answer.on("data", gate.open).on("close", resolve));
    expect([answer.statusCode, answer.complete]).toEqual([status, !parts?.includes(BREAK)]);
    // When a handler closes the connection itself, its caller hears of that before Farebox does.
    await expect.poll(customer.usage).toMatchObject({ credits_used: used, credits_held: 0 });
    const faults = (await onHealth("missing", customer)).map(({ detail }) => detail.fault);
    expect(faults).toEqual(fault ? [expect.stringMatching(fault)] : []);
  });

  it("pricing: asks a chat for its usage, and keeps that from a caller who did not", async () => {
    const customer = await customerOf();
    const usage = 'data: {"choices":[],"usage":{"tokens":7}}\n\n';
    const script = sse(WORD, usage.slice(0, 9), `${usage.slice(9)}data: [DONE]\n\n`);
    const read = async (more, sent) => text(await customer.open("POST /v1/chat/completions", { ...more, sent }));
    const asking = { stream: true, stream_options: { include_usage: true } };
    expect(await read(script, { stream: true })).toBe(`${WORD}data: [DONE]\n\n`);
    expect(await read(script, asking)).toBe(`${WORD}${usage}data: [DONE]\n\n`);
    expect((await customer.usage()).credits_used).toBe(14);
    // An error's status is not priced, so its echo comes back.
    const seen = await read({ echo: true, status: 418 }, { stream: true, stream_options: { include_usage: false } });
    expect(JSON.parse(seen).sha).toBe(hash("sha256", JSON.stringify(asking)));
  });

  it("pricing: stops a stream whose caller leaves, and charges it as broken off", async () => {
    const customer = await customerOf();
    const gate = gates.make();
    const answer = await customer.open("POST /v1/chat/completions", {
      ...sse(WORD, { visit: gate.visit }, WORD),
      sent: {},
    });
    await once(answer, "data");
    answer.destroy();
    await expect.poll(customer.usage).toMatchObject({ credits_used: 10, credits_held: 0 });
    gate.open();
  });

  it("pricing: gives 502 for an upstream that is not set, which a middleware has no use for", async () => {
    const { status, charged } = await (await customerOf()).call("GET /images");
    expect([status, charged]).toEqual(front === "gateway" ? [502, 0] : [200, 3]);
  });

  it.each([
    ["over_max_credits", "basic", {}, { "x-credits-max": "5" }],
    ["key_budget_exceeded", "basic", { budget: 10 }, {}],
    ["insufficient_credits", "tiny", {}, {}],
  ])("withholds a GET's answer for %s", async (error, plan, key, headers) => {
    const customer = await customerOf(plan, key);
    const answer = await customer.call("GET /rows", { ...rows(300), headers: { "x-total": "300" } }, headers);
    expect([answer.status, answer.charged, answer.headers["x-total"]]).toEqual([402, 0, undefined]);
    expect([answer.json, answer.text]).toMatchObject([{ error, required: 300 }, expect.not.stringContaining('"row"')]);
    expect(await customer.usage()).toMatchObject({ credits_used: 0, credits_held: 0 });
    expect(await onHealth("withheld", customer)).toMatchObject([{ operation: "rows" }]);
    expect((await customer.call("GET /rows", rows(5), headers)).charged).toBe(5);
    expect((await customer.call("GET /rows", rows(1))).status).toBe(plan === "tiny" ? 429 : 200);
  });

  it("serves other work above the balance, as a debt that the next credits pay", async () => {
    const customer = await customerOf("tiny");
    expect(await customer.call("POST /rows", rows(70))).toMatchObject({ status: 200, charged: 20 });
    expect((await customer.call("GET /v2/usage")).json).toMatchObject({ credits_remaining: 0, credits_owed: 50 });
    expect((await customer.call("GET /flat")).json.message).toContain("still owe 50");
    const grant = await farebox.seller("POST", `/accounts/${customer.id}/grants`, { credits: 15, reason: "Gift" });
    expect(grant.json.remaining).toBe(0);
    expect(await listOpenDebts(farebox.runtime, 100)).toContainEqual({
      accountId: customer.id,
      pool: "api",
      owed: 35n,
    });
    await farebox.setClock("2027-05-15T00:00:00Z");
    const usage = await customer.usage();
    expect([usage.credits_used, usage.credits_remaining, usage.credits_owed]).toEqual([15, 5, undefined]);
  });

  it("pays at once what passed X-Credits-Max, and reverses that with the charge", async () => {
    const customer = await customerOf("basic", { budget: 305 });
    const answer = await customer.call("POST /rows", rows(300), { "x-credits-max": "5" });
    expect([answer.charged, answer.headers["x-credits-remaining"]]).toEqual([5, "700"]);
    expect((await customer.call("GET /flat")).json.error).toBe("key_budget_exceeded");
    expected(200, await farebox.seller("POST", `/charges/${answer.headers["x-farebox-request-id"]}/reverse`));
    expect(await customer.usage()).toMatchObject({ credits_used: 0, credits_remaining: 1000 });
  });

  it.each(["accept-language", "cookie"])("tells repeats apart by %s where the answer varies by it", async (name) => {
    const customer = await customerOf();
    const results = [];
    for (const value of ["a=1", "a=2", "a=1", undefined, "a=2"]) {
      const headers = {
        ...(value && { [name]: value }),
        "x-trace": String(results.length),
        "x-farebox-duplicate": "1",
      };
      const { charged, json } = await customer.call("GET /repeat", { echo: true, headers: { vary: name } }, headers);
      results.push([charged, json.headers["x-farebox-duplicate"]]);
    }
    expect(results).toEqual([
      [10, undefined],
      [10, undefined],
      [0, "1"],
      [10, undefined],
      [0, "1"],
    ]);
  });

  it("has no repeats of an answer with Vary: *", async () => {
    const customer = await customerOf();
    const call = async () => (await customer.call("GET /repeat", { headers: { vary: "*" } })).charged;
    expect([await call(), await call()]).toEqual([10, 10]);
  });

  it("makes a replay free only where this account has an unreversed charge for its key", async () => {
    const [customer, other] = [await customerOf(), await customerOf()];
    const replay = async (who, key) =>
      (await who.call("POST /flat", { headers: { "idempotent-replayed": "true" } }, { "idempotency-key": key }))
        .charged;
    const first = await customer.call("POST /flat", {}, { "idempotency-key": "a" });
    expect([await replay(customer, "a"), await replay(customer, "b"), await replay(other, "a")]).toEqual([0, 10, 10]);
    expected(200, await farebox.seller("POST", `/charges/${first.headers["x-farebox-request-id"]}/reverse`));
    expect([await replay(customer, "a"), await replay(customer, "a")]).toEqual([10, 0]);
    expect((await customer.call("POST /flat", {}, { "idempotency-key": "a" })).charged).toBe(10);
  });

  it("keeps the charge of a download whose caller hangs up", async () => {
    const customer = await customerOf("single");
    const gate = gates.make();
    const answer = await customer.open("GET /flat", { parts: ["a", { visit: gate.visit }, BREAK] });
    answer.destroy();
    await eventually(async () => (await customer.call("GET /rows", rows(0))).status === 200);
    gate.open();
    expect((await customer.usage()).credits_used).toBe(10);
  });

  it("neither refuses nor counts a free call under concurrency", async () => {
    const customer = await customerOf("single");
    const gate = gates.make();
    const running = { parts: ["a", { visit: gate.visit }] };
    const answers = [await customer.open("GET /free", running), await customer.open("GET /flat", running)];
    const statuses = [(await customer.call("GET /free")).status, (await customer.call("GET /flat")).status];
    gate.open();
    expect([...answers.map((answer) => answer.resume().statusCode), ...statuses]).toEqual([200, 200, 200, 429]);
  });

  it("charges a stream by its record at the hold's deadline, and only the rest if it then ends", async () => {
    const customer = await customerOf();
    const gate = gates.make();
    const answer = await customer.open(
      "POST /chat",
      sse(WORD.repeat(3), { visit: gate.visit }, 'data: {"usage":{"tokens":9}}\n\n'),
    );
    await once(answer, "data");
    await farebox.setClock("2027-03-10T12:10:00Z");
    await wakeAccounts(farebox.runtime);
    const stored = await farebox.runtime.prisma.entry.findMany({ where: { accountId: customer.id } });
    expect(stored).toMatchObject([{ credits: 4n, at: new Date("2027-03-10T12:01:30Z") }]);
    gate.open();
    await once(answer.resume(), "end");
    expect(await customer.usage()).toMatchObject({ credits_used: 10, credits_held: 0 });
  });
});

describe("a middleware of release 0.1.0, which counts no events and reads no NDJSON", () => {
  async function begin(type) {
    const customer = await farebox.customer("basic");
    const request = { method: "POST", url: "/chat", headers: { "x-api-key": customer.key }, body_bytes: 0 };
    const { call } = expected(200, await farebox.seller("POST", "/calls", request));
    const head = { status: 200, headers: { "content-type": type }, body_bytes: null };
    expected(204, await farebox.seller("POST", `/calls/${call.id}/extend`));
    return async (more = {}) =>
      expected(200, await farebox.seller("POST", `/calls/${call.id}/end`, { ...head, ...more }));
  }

  it.each([
    [[], "0"],
    [['{"error":"Down"}'], "0"],
    [['{"text":"a"}'], "301"],
    [['{"usage":{"tokens":9}}'], "10"],
  ])("is asked for a stream's last event too, and pays for %j %s", async (events, charged) => {
    const end = await begin("text/event-stream");
    expect((await end()).paths).toEqual([["usage", "tokens"], []]);
    expect((await end({ events })).headers["x-credits-request"]).toBe(charged);
  });

  it("is asked for NDJSON whole", async () => {
    const end = await begin("application/x-ndjson");
    expect((await end()).next).toBe("send_body");
    const body = Buffer.from('{}\n{"usage":{"tokens":4}}\n').toString("base64");
    expect((await end({ body })).headers["x-credits-request"]).toBe("5");
  });
});

describe("the seller API", () => {
  it.each([
    [{ operation: "rows" }, 400, { parameter: "rows" }],
    [{ operation: "rows", outputs: { rows: null } }, 201, { charged: 0 }],
    [{ operation: "lenient" }, 201, { charged: 1 }],
    [{ operation: "whole" }, 201, { charged: 10 }],
    [{ operation: "cents", outputs: { cents: 0.07 } }, 201, { charged: 7 }],
    [{ operation: "whole", outputs: { n: 0.5 } }, 400, { message: expect.stringContaining("scale") }],
    [{ operation: "share", outputs: { n: 0 } }, 400, { message: expect.stringContaining("by zero") }],
  ])("answers a charge of %j with %i", async (order, status, json) => {
    const { id } = await farebox.customer("basic");
    expect(await farebox.seller("POST", "/charges", { account: id, ...order })).toMatchObject({ status, json });
  });

  it("forgives what a capture still owes, once", async () => {
    const customer = await farebox.customer("tiny");
    const hold = expected(201, await farebox.seller("POST", "/holds", { account: customer.id, operation: "rows" }));
    const capture = (outputs) => farebox.seller("POST", `/holds/${hold.id}/capture`, { outputs });
    expected(400, await capture({}));
    expect(expected(200, await capture({ rows: 50 }))).toMatchObject({ charged: 20, unpaid: 30 });
    const forgive = () => farebox.seller("POST", `/accounts/${customer.id}/debt/forgive`, { reason: "Our mistake" });
    expect(expected(201, await forgive())).toMatchObject({ kind: "debt_forgiven", debt: -30 });
    expected(409, await forgive());
    await farebox.setClock("2027-04-15T00:00:00Z");
    expect(await customer.usage()).toMatchObject({ credits_used: 0, credits_remaining: 20 });
  });

  it("gives each of many charges that are sent again at once its first answer", async () => {
    const customer = await farebox.customer("basic");
    const all = () =>
      Promise.all(Array.from({ length: 30 }, (_, n) => customer.charge(1, { "idempotency-key": `again-${n}` })));
    const [first, again] = [await all(), await all()];
    expect(again.map((answer) => expected(201, answer))).toEqual(first.map(({ json }) => json));
    expect((await customer.usage()).credits_used).toBe(30);
  });
});
