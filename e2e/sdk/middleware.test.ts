import { createHash } from "node:crypto";
import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { eventually } from "../support/eventually";
import { send } from "../support/http";
import { SERVICE_KEY } from "../support/site";
import { startFarebox, type TestFarebox } from "../support/start-farebox";
import { respondOnNode, startExpress, startHono, startNext } from "./support/apps";
import { CATALOG } from "./support/catalog";
import { startGates, startLink } from "./support/link";
import { PRICE_CASES } from "./support/price-cases";

const MIDDLEWARE = ["express", "hono", "next"];
const FRONTS = ["gateway", ...MIDDLEWARE];
const LIMIT = 1_000_000;
const START = Date.UTC(2027, 2, 10, 12);
const SSE = { "content-type": "text/event-stream" };
const event = (json) => `data: ${JSON.stringify(json)}\n\n`;

// The first test that needs Next waits for its build.
vi.setConfig({ testTimeout: 300_000 });

const STARTERS = { express: startExpress, hono: startHono, next: startNext };
const apps = {};
const [link, gates] = [await startLink(), await startGates()];
const sdk = { client: { url: link.url, serviceKey: SERVICE_KEY, retries: 1 }, options: { hangUpGraceMs: 3000 } };
let farebox: TestFarebox;

beforeAll(async () => {
  const env = { FAREBOX_MAX_REQUEST_BYTES: String(LIMIT), FAREBOX_MAX_RESPONSE_BYTES: String(LIMIT) };
  farebox = await startFarebox({ catalog: CATALOG, env });
  await farebox.setClock(START);
});

beforeEach(() => {
  link.mend();
  link.target = farebox.url;
});

afterAll(async () => {
  for (const part of [...Object.values(apps), link, gates]) await (await part).close();
  await farebox?.verify().finally(farebox.stop);
});

/** A new customer, who calls through one front. `script` is what the handler does. */
async function customerOf(front, plan = "basic", fields = {}, site = farebox) {
  const customer = await site.customer(plan, fields);
  if (front !== "gateway") apps[front] ??= STARTERS[front](sdk);
  const origin = front === "gateway" ? site.gatewayUrl : (await apps[front]).url;
  const upstream = site.upstream.script((response, seen) =>
    respondOnNode(seen, response, () => seen.body).catch(() => response.writeHead(500).end()),
  );
  const headersOf = (script, headers) => ({
    ...upstream,
    "x-api-key": customer.key,
    "x-test-script": JSON.stringify(script ?? {}).replace(
      /[^ -~]/g,
      (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`,
    ),
    ...headers,
  });
  return {
    ...customer,
    call: (line, script?, { body, headers } = {}) =>
      send(origin, ...line.split(" "), { body, headers: headersOf(script, headers) }),
    /** Resolves with the answer's headers. */
    async open(line, script) {
      const [method, path] = line.split(" ");
      const outgoing = httpRequest(origin, { method, path, headers: headersOf(script), agent: false }).end();
      const [incoming] = await once(outgoing, "response");
      const opened = { incoming, text: "", ended: new Promise((resolve) => incoming.on("close", resolve)) };
      incoming.on("error", () => {}).on("data", (chunk) => Object.assign(opened, { text: opened.text + chunk }));
      return opened;
    },
    hangUpAt(gate, line, script) {
      const [method, path] = line.split(" ");
      const outgoing = httpRequest(origin, { method, path, headers: headersOf(script), agent: false }).end();
      outgoing.on("error", () => {});
      return gate.reached.then(() => new Promise((resolve) => outgoing.on("close", resolve).destroy()));
    },
    entries: async () => (await site.seller("GET", `/accounts/${customer.id}/ledger`)).json.data,
    expectUsed: async (used) => expect(await customer.usage()).toMatchObject({ credits_used: used, credits_held: 0 }),
  };
}

describe.each(PRICE_CASES)("the prices of %s", (catalog, plan, cases) => {
  let site: TestFarebox;
  const receipts = {};
  beforeAll(async () => {
    site = await startFarebox({ catalog });
    return () => site.verify().finally(site.stop);
  });

  it.each(FRONTS)("through %s", async (front) => {
    link.target = site.url;
    const customer = await customerOf(front, plan, {}, site);
    const answers = [];
    for (const [line, , { body, ...script } = {}] of cases) answers.push(await customer.call(line, script, { body }));
    expect(answers.map(({ status, charged }, at) => [cases[at][0], status, charged])).toEqual(
      cases.map(([line, credits, more]) => [line, more?.status ?? 200, credits]),
    );
    await customer.expectUsed(cases.reduce((sum, [, credits]) => sum + credits, 0));

    // Whichever front comes first sets the bytes, the headers and the ledger that the others must match.
    const entries = (await customer.entries()).map(({ id, created_at, key_id, hold, duration_ms, ...same }) => same);
    const shown = answers.map(({ text, headers }) => [
      text,
      headers["x-credits-limit"],
      headers["x-credits-remaining"],
    ]);
    receipts.first ??= { shown, entries };
    expect({ shown, entries }).toEqual(receipts.first);
  });
});

describe.each(FRONTS)("through %s", (front) => {
  it("adds the receipt, and leaves the rest of the JSON as it was", async () => {
    const customer = await customerOf(front);
    const answer = await customer.call("GET /flat", { parts: ['{ "id": 12345678901234567890,', ' "é": 1.0 }'] });
    const credits = {
      charged: 10,
      remaining: 990,
      pool: "api",
      breakdown: { base: 10, variable: 0, description: "Flat: 10 base" },
    };
    expect(answer.text).toBe(`{ "id": 12345678901234567890, "é": 1.0,"metadata":${JSON.stringify({ credits })} }`);
    expect(answer.headers).toMatchObject({
      "x-credits-request": "10",
      "x-credits-limit": "1000",
      "x-credits-remaining": "990",
      "x-farebox-request-id": (await customer.entries())[0].id,
    });
  });

  it("tells the handler who is calling, and hides the key and forged headers", async () => {
    const customer = await customerOf(front, "basic", { external_id: `kund-${front}` });
    const headers = { "x-farebox-account": "acc_forged", "x-farebox-admin": "1", cookie: "session=1" };
    const { json } = await customer.call("POST /flat", { echo: true }, { headers, body: {} });
    expect(json.headers).toMatchObject({
      "x-farebox-account": customer.id,
      "x-farebox-plan": "basic",
      "x-farebox-external-id": `kund-${front}`,
      cookie: "session=1",
    });
    expect([json.headers["x-api-key"], json.headers["x-farebox-admin"]]).toEqual([undefined, undefined]);
    if (front === "gateway") return;
    expect(json.caller).toEqual({
      account: customer.id,
      external_id: `kund-${front}`,
      plan: "basic",
      operation: "flat",
      inputs: {},
    });
    expect(link.seen.map(({ path }) => path.split("/").at(-1))).toEqual(["calls", "end"]);
    expect(link.seen[0].body).not.toContain("session=1");
  });

  it.each([
    ["small", 2500, {}],
    ["large", 300_000, {}],
    ["chunked", 300_000, { "transfer-encoding": "chunked" }],
  ])("prices a %s body, which the handler still gets", async (_, characters, headers) => {
    const body = JSON.stringify({ text: "é".repeat(characters) });
    const answer = await (await customerOf(front)).call("POST /text", { echo: true }, { body, headers });
    expect([answer.charged, answer.json.sha]).toEqual([
      Math.ceil(characters / 1000),
      createHash("sha256").update(body).digest("hex"),
    ]);
  });

  it("prices forms and multipart bodies, and takes a key from the query", async () => {
    const customer = await customerOf(front);
    const form = new FormData();
    form.set("text", "a".repeat(2001));
    for (const encoded of [new Response(form), new Response(new URLSearchParams([...form]))]) {
      const headers = { "content-type": encoded.headers.get("content-type"), "x-api-key": undefined };
      const body = Buffer.from(await encoded.arrayBuffer());
      const answer = await customer.call(`POST /text?apiKey=${customer.key}`, { echo: true }, { body, headers });
      expect([answer.charged, answer.json.bytes]).toEqual([3, body.length]);
    }
  });

  it("adds a priced default to the request, and refuses a _method in its body", async () => {
    const customer = await customerOf(front);
    const filled = await customer.call("POST /sized?q=1", { echo: true }, { body: '{"a":1}' });
    const sha = createHash("sha256").update('{"a":1,"size":3}').digest("hex");
    expect([filled.charged, filled.json.sha, filled.json.query]).toEqual([5, sha, "q=1&pages=2"]);
    for (const bytes of [0, 100_000, 2 * LIMIT]) {
      const refused = await customer.call(
        "POST /flat",
        { echo: true },
        { body: { a: "x".repeat(bytes), _method: "PUT" } },
      );
      expect([refused.status, refused.charged, refused.json.parameter]).toEqual([400, 0, "_method"]);
    }
    const early = { body: { _method: "PUT" }, headers: { "transfer-encoding": "chunked" } };
    for (const path of ["/flat", "/open"])
      expect((await customer.call(`POST ${path}`, { echo: true }, early)).status).toBe(400);
    await customer.expectUsed(5);
  });

  it("searches a compressed body for _method, and passes on one that has none", async () => {
    const customer = await customerOf(front);
    const post = (encoding, body) =>
      customer.call("POST /flat", { echo: true }, { body, headers: { "content-encoding": encoding } });
    const hidden = JSON.stringify({ a: "x".repeat(100_000), _method: "DELETE" });
    const refused = [
      await post("gzip", gzipSync(hidden)),
      await post("BR", brotliCompressSync(hidden)),
      await post("zstd", Buffer.from("(")),
      await post("gzip", Buffer.from("{}")),
    ];
    expect(refused.map(({ json }) => json.parameter)).toEqual([
      "_method",
      "_method",
      "content-encoding",
      "content-encoding",
    ]);
    const body = gzipSync('{"a":1}');
    expect((await post("gzip", body)).json.sha).toBe(createHash("sha256").update(body).digest("hex"));
    await customer.expectUsed(10);
  });

  it("passes on a body above the limit where the price does not need it", async () => {
    const answer = await (await customerOf(front)).call(
      "POST /flat",
      { echo: true },
      { body: Buffer.alloc(2 * LIMIT) },
    );
    expect([answer.charged, answer.json.bytes]).toEqual([10, 2 * LIMIT]);
  });

  it("refuses without running the handler", async () => {
    const customer = await customerOf(front);
    const gate = gates.make({ open: true });
    const big = JSON.stringify({ text: "a".repeat(LIMIT) });
    for (const [line, sending, status, refusal] of [
      ["GET /flat", { headers: { "x-api-key": undefined } }, 401, { error: "invalid_api_key" }],
      ["GET /flat", { headers: { "x-api-key": "fbx_not_a_real_key" } }, 401, { error: "invalid_api_key" }],
      ["GET /other", {}, 404, { error: "unknown_route" }],
      ["GET /FLAT", {}, 404, { error: "unknown_route" }],
      ["GET /premium", {}, 403, { error: "operation_not_in_plan" }],
      ["GET /rows?limit=1&limit=99", {}, 400, { error: "invalid_request", parameter: "limit" }],
      ["POST /text", { body: "{" }, 400, { error: "invalid_request", parameter: "body" }],
      ["GET /rows?limit=101", {}, 403, { error: "input_cap_exceeded", limit: 100 }],
      ["GET /flat", { headers: { "x-credits-max": "9" } }, 402, { error: "over_max_credits", required: 10 }],
      ["POST /text", { body: big }, 413, { error: "too_large", limit: LIMIT }],
      ["POST /text", { body: big, headers: { "transfer-encoding": "chunked" } }, 413, { error: "too_large" }],
    ]) {
      const answer = await customer.call(line, { visit: gate.visit }, sending);
      expect([line, answer.status, answer.json]).toMatchObject([line, status, refusal]);
      expect(answer.headers["x-credits-remaining"]).toBe(status === 401 ? undefined : "1000");
    }
    expect(gate.visits).toBe(0);
    await customer.expectUsed(0);
  });

  it("runs out of credits, but serves a duplicate and the usage routes", async () => {
    const customer = await customerOf(front, "tiny");
    expect((await customer.call("POST /repeat?a=1&b=2", {}, { body: { n: 1 } })).charged).toBe(10);
    const again = await customer.call("POST /repeat?b=2&a=1", {}, { body: { n: 1 } });
    expect([again.status, again.json.metadata.credits.charged]).toEqual([200, 0]);
    const other = await customer.call("POST /repeat?a=1&b=2", {}, { body: { n: 2 } });
    expect([other.status, other.json]).toMatchObject([
      402,
      { error: "insufficient_credits", required: 10, remaining: 0 },
    ]);
    expect((await customer.call("GET /v2/usage")).json).toMatchObject({ credits_used: 10, credits_remaining: 0 });
    const estimate = await customer.call("POST /v2/usage/estimate", {}, { body: { method: "GET", path: "/rows" } });
    expect(estimate.json).toMatchObject({ min: 0, max: 50 });
    expect((await customer.call("GET /v2/usage/other")).status).toBe(404);
  });

  it("limits the rate", async () => {
    const customer = await customerOf(front);
    const answers = [
      await customer.call("GET /slow"),
      await customer.call("GET /slow"),
      await customer.call("GET /slow"),
    ];
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 429]);
    expect([answers[2].json.error, answers[2].headers["retry-after"]]).toEqual(["rate_limited", "60"]);
  });

  it("lets exactly as many calls through at once as the balance pays for", async () => {
    const customer = await customerOf(front, "basic", { overrides: { allowance: { api: 100 } } });
    const answers = await Promise.all(Array.from({ length: 30 }, () => customer.call("GET /flat")));
    expect(answers.map(({ status }) => status).sort()).toEqual([...Array(10).fill(200), ...Array(20).fill(402)]);
    await customer.expectUsed(100);
  });

  it("counts a call as in flight until its answer has ended", async () => {
    const customer = await customerOf(front, "single");
    const gate = gates.make();
    const parts = ["first", { visit: gate.visit }, "last"];
    const slow = await customer.open("GET /flat", {
      parts,
      headers: { "content-type": "text/plain", "content-length": "9" },
    });
    expect(slow.incoming.headers["x-credits-request"]).toBe("10");
    expect((await customer.call("GET /flat")).json.error).toBe("too_many_in_flight");
    gate.open();
    await slow.ended;
    expect(slow.text).toBe("firstlast");
    // The gateway frees the place just after the last byte.
    if (front === "gateway") await eventually(async () => (await customer.call("GET /flat")).status === 200);
    else expect((await customer.call("GET /flat")).status).toBe(200);
    expect((await customer.call("GET /flat")).status).toBe(200);
    await customer.expectUsed(30);
  });

  it("serves public routes and preflights free, the latter without a body", async () => {
    const customer = await customerOf(front);
    const headers = { "x-api-key": undefined, "x-farebox-account": "acc_forged" };
    const { json } = await customer.call("GET /health", { echo: true }, { headers });
    expect([json.headers["x-farebox-account"], json.caller ?? null, json.metadata]).toEqual([
      undefined,
      null,
      undefined,
    ]);
    const cors = { origin: "https://app.example.com", "access-control-request-method": "GET", "x-api-key": undefined };
    const preflight = await customer.call(
      "OPTIONS /rows",
      { records: 5, headers: { "access-control-allow-origin": "*", "x-total-count": "5" } },
      { headers: cors },
    );
    expect([preflight.status, preflight.text, preflight.headers["access-control-allow-origin"]]).toEqual([
      200,
      "",
      "*",
    ]);
    expect(preflight.headers["x-total-count"]).toBeUndefined();
    await customer.expectUsed(0);
  });

  it("prices by a header, a compressed answer, a long answer and none", async () => {
    const customer = await customerOf(front);
    const file = await customer.call("GET /file", {
      parts: [{ fill: 3 * LIMIT }],
      headers: { "x-pages": "7", "content-type": "application/pdf" },
    });
    expect([file.charged, file.bytes.length]).toEqual([7, 3 * LIMIT]);
    const zipped = await customer.call("GET /rows", { records: 4, gzip: true });
    expect([zipped.json.metadata.credits.charged, zipped.headers["content-encoding"]]).toEqual([4, undefined]);
    const long = await customer.call("GET /rows", { parts: ['{"pad":"', { fill: 500_000 }, '","items":[1,2]}'] });
    expect([long.json.metadata.credits.charged, long.json.pad.length]).toEqual([2, 500_000]);
    const huge = await customer.call("GET /flat", { parts: ['{"pad":"', { fill: 2 * LIMIT }, '"}'] });
    expect([huge.charged, Object.keys(huge.json), huge.json.pad.length]).toEqual([10, ["pad"], 2 * LIMIT]);
    expect(await customer.call("GET /flat", { status: 204 })).toMatchObject({ status: 204, charged: 10, text: "" });
    expect(await customer.call("HEAD /flat")).toMatchObject({ status: 200, charged: 10, text: "" });
    await customer.expectUsed(43);
  });

  it("withholds an answer that cannot be priced, and charges nothing for a failure", async () => {
    const customer = await customerOf(front);
    for (const parts of [["<secret>"], ['{"items":["secret', { fill: LIMIT }, '"]}']]) {
      const answer = await customer.call("GET /rows", { parts, headers: { "x-secret": "1" } });
      expect([answer.status, answer.json.error, answer.charged]).toEqual([502, "upstream_error", 0]);
      expect(answer.text + JSON.stringify(answer.headers)).not.toContain("secret");
    }
    expect((await customer.call("GET /flat", { throws: true })).status).toBe(500);
    // Express can only hang up on a handler that breaks off.
    const broken = await customer.call("GET /rows", { parts: ['{"items":[1', "break"] }).catch(() => null);
    expect(broken?.status).toBe(front === "express" ? undefined : 502);
    await eventually(async () => (await customer.entries()).length === 4);
    expect((await customer.entries()).map(({ outcome }) => outcome)).toEqual(Array(4).fill("failed"));
    await customer.expectUsed(0);
  });

  it("charges a caller who hangs up before the answer", async () => {
    const customer = await customerOf(front, "single");
    const gate = gates.make();
    await customer.hangUpAt(gate, "GET /rows", { visit: gate.visit, records: 6 });
    gate.open();
    await eventually(async () => (await customer.usage()).credits_used === 6);
    await eventually(async () => (await customer.call("GET /flat")).status === 200);
  });

  describe("a stream that is priced by its events", () => {
    const opening = event({ usage: { sent: 12, made: null }, text: "Hello" });
    const closing = `${event({ usage: { made: 30 } })}data: [DONE]\n\n`;

    it("arrives as it is written, and is charged before it ends", async () => {
      const customer = await customerOf(front, "single");
      const gate = gates.make();
      const parts = [opening, { visit: gate.visit }, event({ usage: { made: 9 } }), closing];
      const stream = await customer.open("POST /chat", { headers: SSE, parts });
      expect(stream.incoming.headers["x-credits-request"]).toBe("300");
      await eventually(() => stream.text === parts[0]);
      expect((await customer.usage()).credits_held).toBe(300);
      expect((await customer.call("GET /flat")).status).toBe(429);
      gate.open();
      await stream.ended;
      expect([stream.text, stream.incoming.complete]).toEqual([parts[0] + parts[2] + parts[3], true]);
      await customer.expectUsed(42);
      expect((await customer.entries())[0].hold).toBe(stream.incoming.headers["x-farebox-request-id"]);
    });

    it.each([
      ["never gives its usage", [event({ text: "a" })], true, 300],
      ["is malformed", ["data: {usage\n\n", event({ usage: { sent: 0, made: 0 } })], true, 300],
      ["is cut off", [event({ usage: { sent: 12 } }), "break"], false, 13],
    ])("is charged all the same if it %s", async (_, parts, complete, used) => {
      const customer = await customerOf(front);
      const gate = gates.make();
      const stream = await customer.open("POST /chat", {
        headers: SSE,
        parts: [": open\n\n", { visit: gate.visit }, ...parts],
      });
      gate.open();
      await stream.ended;
      expect(stream.incoming.complete).toBe(complete);
      await eventually(async () => (await customer.usage()).credits_held === 0);
      await customer.expectUsed(used);
    });

    it("is read on for its usage after its caller has hung up", async () => {
      const customer = await customerOf(front);
      const gate = gates.make();
      const parts = [event({ usage: { sent: 12 } }), { visit: gate.visit }, closing];
      const stream = await customer.open("POST /chat", { headers: SSE, parts });
      stream.incoming.destroy();
      await stream.ended;
      gate.open();
      await eventually(async () => (await customer.usage()).credits_held === 0);
      await customer.expectUsed(42);
    });
  });
});

describe.each(MIDDLEWARE)("%s, when things go wrong", (front) => {
  const lenient = { headers: { "x-test-lenient": "1", "x-farebox-account": "acc_forged" } };

  it.each(["drop", 502])("refuses while Farebox is unreachable (%s), unless told to serve", async (fault) => {
    const customer = await customerOf(front);
    const gate = gates.make({ open: true });
    link.fail(/./, fault);
    const refused = await customer.call("GET /flat", { visit: gate.visit });
    expect([refused.status, refused.json.error, gate.visits]).toEqual([503, "unavailable", 0]);
    const served = await customer.call("GET /flat", { echo: true }, lenient);
    expect([served.status, served.json.caller, served.json.headers["x-farebox-account"]]).toEqual([
      200,
      null,
      undefined,
    ]);
    await customer.expectUsed(0);
  });

  it.each([401, 404, 500])("refuses even so if Farebox answers %i", async (status) => {
    link.fail(/./, status);
    expect((await (await customerOf(front)).call("GET /flat", {}, lenient)).status).toBe(503);
  });

  it.each([/calls$/, /end$/])("holds and charges once when the reply to %s is lost", async (path) => {
    const customer = await customerOf(front, "single");
    link.fail(path, "lose-reply", 1);
    const answer = await customer.call("GET /flat", { echo: true });
    expect(answer.json).toMatchObject({
      caller: { account: customer.id },
      metadata: { credits: { charged: 10, remaining: 990 } },
    });
    expect([link.seen.length, (await customer.entries()).length]).toEqual([3, 1]);
    await customer.expectUsed(10);
  });

  it.each([
    ["drop", []],
    ["lose-reply", ["reversal", "charge"]],
  ])("withholds an answer whose charge is in doubt (%s), and it costs nothing", async (fault, kinds) => {
    const customer = await customerOf(front);
    link.fail(/end$/, fault);
    const answer = await customer.call("GET /flat", { json: { secret: 1 } });
    expect([answer.status, answer.json.secret]).toEqual([503, undefined]);
    await eventually(async () => (await customer.usage()).credits_remaining === 1000);
    expect((await customer.entries()).map(({ kind }) => kind)).toEqual(kinds);
  });

  it("gives that answer if told to serve", async () => {
    const customer = await customerOf(front);
    link.fail(/end$/, "drop");
    expect((await customer.call("GET /flat", { json: { secret: 1 } }, lenient)).json).toEqual({ secret: 1 });
    await eventually(async () => (await customer.usage()).credits_held === 0);
  });

  it("charges a stream that ended while Farebox was away, once it is back", async () => {
    const customer = await customerOf(front);
    const gate = gates.make();
    const parts = [": open\n\n", { visit: gate.visit }, event({ usage: { sent: 1, made: 2 } })];
    const stream = await customer.open("POST /chat", { headers: SSE, parts });
    link.fail(/./, "drop");
    gate.open();
    await stream.ended;
    expect([stream.incoming.complete, (await customer.usage()).credits_held]).toEqual([true, 300]);
    link.mend();
    await eventually(async () => (await customer.usage()).credits_held === 0);
    await customer.expectUsed(3);
  });

  it("ends a stream whose handler falls silent when its caller hangs up", async () => {
    const customer = await customerOf(front);
    const stream = await customer.open("POST /chat", {
      headers: SSE,
      parts: [event({ usage: { sent: 12 } }), { visit: gates.make().visit }],
    });
    await eventually(() => stream.text !== "");
    stream.incoming.destroy();
    await eventually(async () => (await customer.usage()).credits_held === 0);
    await customer.expectUsed(13);
  });

  it("charges a call whose hold expired while it was being served", async () => {
    const customer = await customerOf(front);
    const gate = gates.make();
    const answering = customer.call("GET /rows", { visit: gate.visit, records: 8 });
    await gate.reached;
    await farebox.setClock(farebox.runtime.clock.now() + 600_000);
    await customer.expectUsed(0);
    link.fail(/end$/, "lose-reply", 1);
    gate.open();
    expect((await answering).charged).toBe(8);
    await customer.expectUsed(8);
  });
});
