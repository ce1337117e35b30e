import { once } from "node:events";
import { request } from "node:http";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import jsonServer from "json-server";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { publishCatalog } from "@/lib/catalog/publish-catalog";
import type { Customer } from "../support/client";
import { eventually } from "../support/eventually";
import { gate, openGateway } from "../support/gateway";
import { expected, send } from "../support/http";
import { freePort } from "../support/ports";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const CATALOG = `
format: 1
currency: usd
pools: { api: { name: API credits }, fine: { name: Fine credits, decimals: 2 } }
signup_plan: closed
responses: { metadata: true }
api_key_from: [{ query: apiKey }, { header: xi-api-key }, { path: key }]
public_routes: [GET /health, POST /v1/search]
plans:
  closed: { name: Closed, price: "0", api_access: false }
  basic: { name: Basic, price: "10.00", allowance: { api: 100, fine: 1 }, input_caps: { size: 20 } }
  large: { name: Large, price: "50.00", allowance: { api: unlimited } }
operations:
  search: { name: Search, routes: [GET /v1/search, "POST /rpc/{key}", PUT /v1/upload], price: { base: 10 } }
  lookup: { name: Lookup, routes: [GET /v1/lookup], charge_on: [200, 404], price: { base: 2 } }
  tile: { name: Tile, routes: [GET /v1/tile], pool: fine, price: { base: 1, multiplier: "0.25" } }
  verify: { name: Verify, routes: [GET /v1/verify], plans: [large], price: { base: 1 } }
  enrich:
    name: Enrich
    routes: [GET /v1/enrich, POST /v1/enrich, "GET /v1/enrich/{key}"]
    duplicate_window_seconds: 300
    price: { base: 50 }
  report:
    name: Report
    routes: [GET /v1/report, POST /v1/report]
    inputs:
      size: { type: int, default: 1 }
      details: { type: bool, default: false }
      fields: { type: count, default: 0 }
    price: { base: "details ? 5 : 0", variable: size + fields }
  records:
    name: Records
    routes: [GET /v1/records]
    outputs: { records: { count: items, at_most: 10 } }
    price: { variable: records }
  render:
    name: Render
    routes: [GET /v1/render]
    outputs: { pages: { header: x-pages, at_most: 10 } }
    price: { variable: pages }
  posts:
    name: Posts
    routes: [GET /posts]
    inputs: { limit: { type: int, from: _limit, min: 1, default: 40 } }
    outputs: { records: { count: $, at_most: limit } }
    price: { variable: records }
  post: { name: One post, routes: ["GET /posts/{id}"], price: { base: 1 } }
`;

let farebox: TestFarebox;
let customer: Customer;
beforeAll(async () => {
  const env = { FAREBOX_MAX_REQUEST_BYTES: "4096", FAREBOX_MAX_RESPONSE_BYTES: "200000" };
  farebox = await startFarebox({ catalog: CATALOG, env });
});
beforeEach(async () => {
  await farebox.setClock("2027-03-01T10:00:00Z");
  customer = await farebox.customer("basic");
});
afterEach(async () => {
  await eventually(() => farebox.gateway.stats.calls === 0);
  expect([farebox.gateway.stats.bufferedBytes, (await customer.usage()).credits_held]).toEqual([0, 0]);
});
afterAll(async () => {
  await farebox.verify().finally(farebox.stop);
});

const FORM = { "content-type": "application/x-www-form-urlencoded" };
const lastSeen = () => farebox.upstream.seen.at(-1);
const items = (count) => JSON.stringify({ items: Array(count).fill({}) });
const lastEntry = async ({ headers }) =>
  (await farebox.runtime.ledger.findEntry(headers["x-farebox-request-id"])).entry;

describe("forwarding", () => {
  it("tells the upstream who is calling, and nothing that the caller made up", async () => {
    const caller = await farebox.customer("basic", { external_id: "Müller 100%" });
    const forged = { "X-Farebox-Plan": "large", X_Farebox_Account: "other", "X-Original-URL": "/v1/verify" };
    const headers = { ...forged, authorization: "Bearer their-own", "x-credits-max": "10", connection: "x-hop" };
    await caller.call("GET", "/v1/search?q=a%20b&q=c", { headers: { ...headers, "x-hop": "1", accept: "text/csv" } });
    expect(lastSeen().url).toBe("/v1/search?q=a%20b&q=c");
    expect(lastSeen().headers).toEqual({
      host: new URL(farebox.upstream.url).host,
      connection: "keep-alive",
      accept: "text/csv",
      "accept-encoding": "identity",
      authorization: "Bearer their-own",
      "x-farebox-account": caller.id,
      "x-farebox-external-id": "M%C3%BCller 100%25",
      "x-farebox-plan": "basic",
      "x-farebox-secret": farebox.runtime.settings.upstreamSecret,
      "x-forwarded-for": "127.0.0.1",
      "x-forwarded-host": new URL(farebox.gatewayUrl).host,
      "x-forwarded-proto": "http",
      via: expect.stringMatching(/^1\.1 farebox-\w{12}$/),
    });
  });

  it.each([
    ["a bearer token", (key) => ["/v1/search?a=1", { authorization: `bearer ${key}` }]],
    ["the catalog's header", (key) => ["/v1/search?a=1", { "xi-api-key": key }]],
    ["the query", (key) => [`/v1/search?api%4Bey=${key}&a=1&apiKey=${key}`, {}]],
    [
      "three places at once",
      (key) => [`/v1/search?a=1&apiKey=${key}`, { "x-api-key": key, authorization: `Bearer ${key}` }],
    ],
  ])("takes a key from %s and removes it", async (_, place) => {
    const [path, headers] = place(customer.key);
    expect((await send(farebox.gatewayUrl, "GET", path, { headers })).charged).toBe(10);
    expect(lastSeen().url).toBe("/v1/search?a=1");
    expect(JSON.stringify(lastSeen())).not.toContain(customer.key);
  });

  it("takes a key from the path, and keeps it out of the ledger however it is spelt", async () => {
    for (const spelling of [customer.key, customer.key.replace("_", "%5F")]) {
      const answer = await send(farebox.gatewayUrl, "POST", `/rpc/${spelling}`, { body: {} });
      expect([answer.charged, lastSeen().url]).toEqual([10, `/rpc/${spelling}`]);
      expect((await lastEntry(answer)).detail.route).toBe("POST /rpc/{key}");
    }
  });

  it("strips Farebox's cookies in both directions", async () => {
    const cookie = "farebox.session=a; theme=dark; __Host-farebox.csrf=b";
    const reply = { headers: { "set-cookie": ["farebox.session=x; Path=/", "cart=1", "=farebox.session=y"] } };
    const answer = await customer.call("GET", "/v1/search", { headers: { cookie }, reply });
    expect([lastSeen().headers.cookie, answer.headers["set-cookie"]]).toEqual(["theme=dark", ["cart=1"]]);
  });

  it("forwards a public route with no key and no charge", async () => {
    const answer = await send(farebox.gatewayUrl, "GET", "/health", { headers: { "x-farebox-account": "acc_1" } });
    expect([answer.status, answer.text]).toEqual([200, '{"data":{}}']);
    expect(lastSeen().headers["x-farebox-account"]).toBeUndefined();
  });

  it("forwards a CORS preflight free, without the content that a handler for every method would give", async () => {
    const cors = { "access-control-allow-origin": "*", "access-control-allow-headers": "x-api-key" };
    const script = farebox.upstream.script({ headers: cors, body: { priced: "content" } });
    const headers = { origin: "https://app.example.com", "access-control-request-method": "GET", ...script };
    const answer = await send(farebox.gatewayUrl, "OPTIONS", "/v1/lookup", { headers });
    expect(answer).toMatchObject({ status: 200, headers: cors, text: "" });
    expect((await send(farebox.gatewayUrl, "OPTIONS", "/v1/unlisted", { headers })).status).toBe(404);
    expect((await send(farebox.gatewayUrl, "OPTIONS", "/v1/lookup")).status).toBe(401);
  });

  it("lets a page read the credit headers and the refusals", async () => {
    const headers = { origin: "https://app.example.com" };
    const reply = { headers: { "access-control-allow-origin": "*", "access-control-expose-headers": "Link" } };
    const served = await customer.call("GET", "/v1/search", { headers, reply });
    expect(served.headers["access-control-expose-headers"]).toMatch(/^Link, X-Credits-Request/);
    expect((await customer.call("GET", "/v1/unlisted", { headers })).headers["access-control-allow-origin"]).toBe("*");
  });

  it("follows no redirect", async () => {
    const forwarded = farebox.upstream.seen.length;
    const answer = await customer.call("GET", "/v1/search", {
      reply: { status: 302, headers: { location: "/health" } },
    });
    expect([answer.status, answer.headers.location, answer.charged]).toEqual([302, "/health", 0]);
    expect(farebox.upstream.seen.length).toBe(forwarded + 1);
  });

  it.each([{}, { "transfer-encoding": "chunked" }])("streams a body that the price does not need: %j", async (more) => {
    const body = Buffer.alloc(1_000_000, "upload");
    expect((await customer.call("PUT", "/v1/upload", { body, headers: more })).charged).toBe(10);
    expect(lastSeen().body.equals(body)).toBe(true);
  });

  it("puts the path of the upstream's address before each request's", async () => {
    const { url, close } = await openGateway(farebox.runtime, { upstreamUrl: `${farebox.upstream.url}/internal/` });
    onTestFinished(() => close());
    await send(url, "GET", "/v1/search?q=1", { headers: { "x-api-key": customer.key } });
    expect(lastSeen().url).toBe("/internal/v1/search?q=1");
  });

  it("answers the customer API itself", async () => {
    const forwarded = farebox.upstream.seen.length;
    expect(expected(200, await customer.call("GET", "/v2/usage")).credits_remaining).toBe(100);
    expect(farebox.upstream.seen.length).toBe(forwarded);
  });
});

describe("requests as real clients write them", () => {
  const multipart = [
    '--b\r\nContent-Disposition: form-data; name="size"\r\n\r\n7',
    '--b\r\nContent-Disposition: form-data; name="file"; filename="a.wav"\r\nContent-Type: audio/wav\r\n\r\nRIFF',
    "--b--\r\n",
  ].join("\r\n");

  it.each([
    ["Python's booleans", "GET", "?details=True&size=2", undefined, {}, 7],
    ["False", "GET", "?details=False", undefined, {}, 1],
    ["a repeated list", "GET", "?fields=a&fields=b,c", undefined, {}, 4],
    ["numbers as strings", "POST", "", '{"size":"12"}', {}, 12],
    ["a charset", "POST", "", '{"size":3}', { "content-type": "application/json; charset=UTF-8" }, 3],
    ["chunks", "POST", "", '{"size":3}', { "transfer-encoding": "chunked", expect: "100-continue" }, 3],
    ["PHP's lists", "GET", "?fields%5B0%5D=a&fields%5B1%5D=b", undefined, {}, 3],
    ["Java's offer of HTTP/2", "POST", "", '{"size":3}', { connection: "Upgrade", upgrade: "h2c" }, 3],
    ["a form", "POST", "", "size=4&details=1", FORM, 9],
    ["a multipart form", "POST", "", multipart, { "content-type": "multipart/form-data; boundary=b" }, 7],
  ])("prices %s", async (_, method, query, body, headers, charged) => {
    const answer = await customer.call(method, `/v1/report${query}`, { body, headers });
    expect([answer.status, answer.charged, lastSeen().body.toString()]).toEqual([200, charged, body ?? ""]);
  });
});

describe("refusals", () => {
  const large = JSON.stringify({ pad: "x".repeat(4087) });
  const invalid = (parameter) => [400, { error: "invalid_request", parameter }];

  it.each([
    ["an unlisted route", "GET /v1/unlisted", {}, 404, { error: "unknown_route" }],
    ["an unlisted method", "DELETE /v1/search", {}, 404, { error: "unknown_route" }],
    ["a large body", "POST /v1/report", { body: large }, 413, { error: "too_large", limit: 4096 }],
    [
      "large chunks",
      "POST /v1/report",
      { body: large, headers: { "transfer-encoding": "chunked" } },
      413,
      { limit: 4096 },
    ],
    ["a deep body", "POST /v1/report", { body: `{"a":${"[".repeat(64)}${"]".repeat(64)}}` }, 413, { limit: 64 }],
    ["another plan's operation", "GET /v1/verify", {}, 403, { error: "operation_not_in_plan" }],
    ["malformed JSON", "POST /v1/report", { body: '{"size":' }, ...invalid("body")],
    ["a negative number", "GET /v1/report?size=-1", {}, ...invalid("size")],
    ["a word for a number", "GET /v1/report?size=ten", {}, ...invalid("size")],
    ["two values", "GET /v1/report?size=1&size=20", {}, ...invalid("size")],
    ["two JSON keys", "POST /v1/report", { body: '{"size":20,"size":1}' }, ...invalid("size")],
    ["a query against a body", "POST /v1/report?size=20", { body: { size: 1 } }, ...invalid("size")],
    ["a body on a GET", "GET /v1/report", { body: { size: 20 } }, ...invalid("size")],
    ["another spelling", "GET /v1/report?Size=20", {}, ...invalid("size")],
    [
      "a compressed body",
      "POST /v1/report",
      { body: gzipSync("{}"), headers: { "content-encoding": "gzip" } },
      ...invalid("content-encoding"),
    ],
    [
      "a method in a header",
      "GET /v1/lookup",
      { headers: { "x-http-method-override": "PUT" } },
      ...invalid("x-http-method-override"),
    ],
    ["a method in the query", "GET /v1/lookup?_method=PUT", {}, ...invalid("_method")],
    ["a malformed ceiling", "GET /v1/search", { headers: { "x-credits-max": "-1" } }, ...invalid("X-Credits-Max")],
    ["an input over its cap", "GET /v1/report?size=21", {}, 403, { error: "input_cap_exceeded", limit: 20 }],
    [
      "a call over its ceiling",
      "GET /v1/search",
      { headers: { "x-credits-max": "9.99" } },
      402,
      { error: "over_max_credits", required: 10 },
    ],
  ])("refuses %s, forwards nothing and charges nothing", async (_, route, sending, status, body) => {
    const forwarded = farebox.upstream.seen.length;
    const answer = await customer.call(...route.split(" "), sending);
    const headers = { "x-credits-request": "0", "x-credits-limit": "100", "x-credits-remaining": "100" };
    expect(answer).toMatchObject({ status, headers, json: body });
    expect(farebox.upstream.seen.length).toBe(forwarded);
  });

  it.each([
    ["a URL of too many ids", `/v1/report?${"fields=a&".repeat(2000)}`, {}, 413, { error: "too_large", limit: 16_384 }],
    ["a malformed length", "/v1/search", { "content-length": "ten" }, ...invalid("request")],
  ])("gives %s, which is never parsed, a coded error", async (_, path, headers, status, json) => {
    const forwarded = farebox.upstream.seen.length;
    expect(await customer.call("GET", path, { headers })).toMatchObject({ status, json });
    expect(farebox.upstream.seen.length).toBe(forwarded);
  });

  it("reads a body of exactly the limit", async () => {
    expect((await customer.call("POST", "/v1/report", { body: large.replace("x", "") })).status).toBe(200);
  });

  it("does not let a public POST name the method of a priced route", async () => {
    const forwarded = farebox.upstream.seen.length;
    for (const [path, sending] of [
      ["/v1/search?%5Fmethod=GET", {}],
      ["/v1/search", { body: "q=1&_method=GET", headers: FORM }],
      ["/v1/search", { headers: { "x-http-method": "GET" } }],
    ]) {
      expect((await send(farebox.gatewayUrl, "POST", path, sending)).json.error).toBe("invalid_request");
    }
    expect(farebox.upstream.seen.length).toBe(forwarded);
    await send(farebox.gatewayUrl, "POST", "/v1/search", { body: "q=1", headers: FORM });
    expect(lastSeen().body.toString()).toBe("q=1");
  });

  it("checks the key, the route, the size, the account and the input in that order", async () => {
    const closed = await farebox.customer("closed");
    const codeOf = async (...call) => (await closed.call(...call)).json.error;
    expect(await codeOf("GET", "/v1/unlisted", { headers: { "x-api-key": undefined } })).toBe("invalid_api_key");
    expect(await codeOf("GET", "/v1/unlisted", { headers: { "x-api-key": "unknown" } })).toBe("invalid_api_key");
    expect(await codeOf("GET", "/v1/unlisted")).toBe("unknown_route");
    expect(await codeOf("POST", "/v1/report", { body: large })).toBe("too_large");
    expect(await codeOf("GET", "/v1/report?size=ten")).toBe("plan_has_no_api_access");
    expected(200, await farebox.seller("PATCH", `/accounts/${closed.id}`, { suspended: true }));
    expect(await codeOf("GET", "/v1/report?size=ten")).toBe("account_suspended");
    expected(204, await farebox.seller("DELETE", `/keys/${closed.keyId}`));
    expect(await codeOf("GET", "/v1/unlisted")).toBe("invalid_api_key");
  });

  it("says when to come back after a rate limit, which counts failed calls too", async () => {
    const limited = await farebox.customer("basic", { overrides: { rate_limits: { minute: 1 } } });
    await limited.call("GET", "/v1/search", { reply: { status: 500 } });
    const refused = { status: 429, headers: { "retry-after": "60" }, json: { window: "minute", limit: 1 } };
    expect(await limited.call("GET", "/v1/search")).toMatchObject(refused);
  });

  it.each([
    ["read", "POST", "/v1/report"],
    ["streamed", "PUT", "/v1/upload"],
  ])("charges nothing for a %s body that breaks off", async (_, method, path) => {
    const headers = { "x-api-key": customer.key, "content-length": 100, "content-type": "application/json" };
    const outgoing = request(farebox.gatewayUrl, { method, path, headers }).on("error", () => undefined);
    outgoing.write('{"size":');
    await eventually(() => farebox.gateway.stats.calls === 1);
    outgoing.destroy();
    await eventually(() => farebox.gateway.stats.calls === 0);
    expect((await customer.usage()).credits_used).toBe(0);
  });
});

describe("answers", () => {
  it("adds the receipt and leaves the rest byte for byte", async () => {
    const body = '{ "id": 12345678901234567890, "price": 1.10, "name": "\\u00e9é" }\n';
    const headers = { etag: '"v1"', "x-credits-remaining": "999", "x-farebox-secret": "echoed" };
    const answer = await customer.call("GET", "/v1/tile", { reply: { body, headers } });
    const breakdown = '{"base":1,"variable":0,"multiplier":"0.25","description":"Tile: 1 base × 0.25"}';
    const receipt = `"metadata":{"credits":{"charged":0.25,"remaining":0.75,"pool":"fine","breakdown":${breakdown}}}`;
    expect(answer.text).toBe(body.replace(" }", `,${receipt} }`));
    expect(answer.headers).toMatchObject({
      etag: '"v1"',
      "x-credits-request": "0.25",
      "x-credits-remaining": "0.75",
    });
    expect(answer.headers["x-farebox-secret"]).toBeUndefined();
  });

  it("leaves the limit and the remainder out where they are unlimited", async () => {
    const { headers, json } = await (await farebox.customer("large")).call("GET", "/v1/verify");
    expect(Object.keys(headers).filter((name) => name.startsWith("x-credits"))).toEqual(["x-credits-request"]);
    expect(json.metadata.credits).toMatchObject({ charged: 1, remaining: null });
  });

  it.each([
    ["an array", { body: "[1, 2]" }],
    ["broken JSON", { body: '{"a":' }],
    ["text", { body: "{}", headers: { "content-type": "text/plain" } }],
    ["JSON over the limit", { body: items(100_000) }],
    ["JSON over the limit, of a known length", { body: items(100_000), headers: { "content-length": 300_011 } }],
  ])("passes on %s untouched where the price does not need it", async (_, reply) => {
    const answer = await customer.call("GET", "/v1/search", { reply });
    expect([answer.status, answer.charged, answer.text === reply.body]).toEqual([200, 10, true]);
  });

  it.each([10, 300_000])("keeps the bytes of a file name beyond ASCII, for a file of %i bytes", async (size) => {
    const disposition = Buffer.from('attachment; filename="résumé €.pdf"').toString("latin1");
    const head = `HTTP/1.1 200 OK\r\nContent-Length: ${size}\r\nConnection: close\r\nContent-Disposition: ${disposition}\r\n\r\n`;
    const reply = (response) => response.socket.end(head + "x".repeat(size), "latin1");
    const answer = await customer.call("GET", "/v1/search", { reply });
    expect([answer.headers["content-disposition"], answer.bytes.length]).toEqual([disposition, size]);
  });

  it("charges HEAD as its GET, unless the price needs the body", async () => {
    const answer = await customer.call("HEAD", "/v1/search", { reply: { headers: { "content-length": 11 } } });
    expect([answer.charged, answer.headers["content-length"]]).toEqual([10, "11"]);
    expect((await customer.call("HEAD", "/v1/records")).status).toBe(404);
  });

  it("charges the listed statuses, and records the others as entries of 0", async () => {
    expect((await customer.call("GET", "/v1/lookup", { reply: { status: 404 } })).charged).toBe(2);
    const failed = await customer.call("GET", "/v1/lookup", { reply: { status: 500, body: { error: "theirs" } } });
    expect(failed).toMatchObject({ status: 500, json: { error: "theirs", metadata: { credits: { charged: 0 } } } });
    expect(await lastEntry(failed)).toMatchObject({ outcome: "failed", status: 500, credits: 0n, remaining: 98n });
  });

  it.each([
    ["gzip", gzipSync],
    ["deflate", deflateSync],
    ["br", brotliCompressSync],
  ])("decodes %s to count its records", async (encoding, compress) => {
    const reply = { body: compress(items(3)), headers: { "content-encoding": encoding } };
    const answer = await customer.call("GET", "/v1/records", { reply });
    expect([answer.charged, answer.json.items.length, answer.headers["content-encoding"]]).toEqual([3, 3, undefined]);
  });

  it("prices by a header", async () => {
    const reply = { body: "%PDF", headers: { "content-type": "application/pdf", "x-pages": "4" } };
    expect(await customer.call("GET", "/v1/render", { reply })).toMatchObject({ charged: 4, text: "%PDF" });
  });

  it("refuses an answer that lacks its output, and flags it", async () => {
    const answer = await customer.call("GET", "/v1/records", { reply: { body: { other: [] } } });
    expect([answer.status, answer.charged, (await lastEntry(answer)).detail.missing]).toEqual([502, 0, ["records"]]);
  });

  it("asks for the whole of an answer that it must count", async () => {
    await customer.call("GET", "/v1/records", { headers: { range: "bytes=10-" } });
    expect(lastSeen().headers.range).toBeUndefined();
  });

  const gzipped = (body) => ({ body, headers: { "content-encoding": "gzip" } });
  const breakingOff = (response) => response.writeHead(200).write('{"items":[', () => response.destroy());
  it.each([
    ["HTML", "/v1/records", { body: "<p>secret</p>", headers: { "content-type": "text/html" } }],
    ["nothing", "/v1/records", { body: "" }],
    ["too much", "/v1/records", { body: items(100_000) }],
    ["too much once it is decoded", "/v1/records", gzipped(gzipSync(items(100_000)))],
    ["half a gzip stream", "/v1/records", gzipped(gzipSync(items(9)).subarray(0, 20))],
    [
      "deflate with no zlib header",
      "/v1/records",
      { body: deflateRawSync(items(1)), headers: { "content-encoding": "deflate" } },
    ],
    ["an unknown encoding", "/v1/records", { body: items(1), headers: { "content-encoding": "zstd" } }],
    ["half an answer", "/v1/records", breakingOff],
    ["only headers", "/v1/search", (response) => response.socket.end("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n")],
    ["no HTTP", "/v1/search", (response) => response.socket.end("secret")],
  ])("answers 502 and charges 0 when the upstream gives %s", async (_, path, reply) => {
    const answer = await customer.call("GET", path, { reply });
    expect(answer).toMatchObject({ status: 502, charged: 0, json: { error: "upstream_error" } });
    expect(answer.text).not.toContain("secret");
    expect(await lastEntry(answer)).toMatchObject({ outcome: "failed", status: 502, remaining: 100n });
  });

  it("answers 502 and charges 0 when the upstream is down, also during an upload", async () => {
    const { url, close } = await openGateway(farebox.runtime, { upstreamUrl: `http://127.0.0.1:${await freePort()}` });
    onTestFinished(() => close());
    const headers = { "x-api-key": customer.key };
    expect(await send(url, "GET", "/v1/search", { headers })).toMatchObject({ status: 502, charged: 0 });
    const upload = await send(url, "PUT", "/v1/upload", { headers, body: Buffer.alloc(5_000_000) });
    expect(upload).toMatchObject({ status: 502, charged: 0 });
  });

  it("answers 504 and charges 0 when the upstream's first byte is late", async () => {
    const { url, close } = await openGateway(farebox.runtime, { limits: { upstreamTimeoutSeconds: 1 } });
    onTestFinished(() => close());
    const silences = [() => undefined, (response) => response.flushHeaders()].map((reply) =>
      send(url, "GET", "/v1/search", { headers: { "x-api-key": customer.key, ...farebox.upstream.script(reply) } }),
    );
    for (const answer of await Promise.all(silences)) {
      expect(answer).toMatchObject({ status: 504, charged: 0, json: { error: "upstream_timeout" } });
    }
  });

  it("answers 503 while the buffers are full, and serves again when they are free", async () => {
    const { url, gateway, close } = await openGateway(farebox.runtime, { limits: { bufferBytes: 200_000 } });
    onTestFinished(() => close());
    const body = JSON.stringify({ items: [1], pad: "x".repeat(150_000) });
    const call = (reply) =>
      send(url, "GET", "/v1/records", { headers: { "x-api-key": customer.key, ...farebox.upstream.script(reply) } });
    const { opened, open } = gate();
    const slow = call((response) => response.write(body, () => opened.then(() => response.end())));
    await eventually(() => gateway.stats.bufferedBytes === body.length);
    expect(await call({ body })).toMatchObject({ status: 503, charged: 0, json: { error: "unavailable" } });
    open();
    expect((await slow).charged).toBe(1);
    await eventually(() => gateway.stats.bufferedBytes === 0);
    expect((await call({ body })).charged).toBe(1);
  });

  it("charges a caller who hangs up by what the upstream then answers", async () => {
    const { opened, open } = gate();
    const script = farebox.upstream.script((response) => opened.then(() => response.end(items(6))));
    const forwarded = farebox.upstream.seen.length;
    const headers = { "x-api-key": customer.key, ...script };
    const outgoing = request(farebox.gatewayUrl, { path: "/v1/records", headers }).end();
    await eventually(() => farebox.upstream.seen.length > forwarded);
    await once(outgoing.destroy(), "error");
    expect((await customer.usage()).credits_held).toBe(10);
    open();
    await eventually(() => farebox.gateway.stats.calls === 0);
    expect((await customer.usage()).credits_used).toBe(6);
  });
});

describe("duplicates", () => {
  const charges = async (...calls) => {
    const charged = [];
    for (const [route, sending] of calls) charged.push((await customer.call(...route.split(" "), sending)).charged);
    return charged;
  };

  it("forwards a repeat free, even at a balance of 0, until the window from the charged call ends", async () => {
    const forwarded = farebox.upstream.seen.length;
    const post = ["POST /v1/enrich", { body: { id: 1 } }];
    expect(await charges(["GET /v1/enrich?a=1&b=2"], post)).toEqual([50, 50]);
    await farebox.setClock("2027-03-01T10:04:59Z");
    expect(await charges([`GET /v1/enrich?b=2&apiKey=${customer.key}&a=1`], post)).toEqual([0, 0]);
    expect(farebox.upstream.seen.length).toBe(forwarded + 4);
    expect((await customer.call("POST", "/v1/enrich", { body: { id: 2 } })).status).toBe(402);
    await farebox.setClock("2027-03-01T10:05:00Z");
    expect((await customer.call("GET", "/v1/enrich?a=1&b=2")).status).toBe(402);
  });

  it("takes neither a failed call nor another order of one name's values for a repeat", async () => {
    const failing = ["GET /v1/enrich?a=1&a=2", { reply: { status: 500 } }];
    expect(await charges(failing, ["GET /v1/enrich?a=1&a=2"], ["GET /v1/enrich?a=2&a=1"])).toEqual([0, 50, 50]);
  });

  it("charges the first to succeed of identical calls in flight", async () => {
    const { opened, open } = gate();
    const forwarded = farebox.upstream.seen.length;
    const slow = customer.call("GET", "/v1/enrich", { reply: (response) => opened.then(() => response.end()) });
    await eventually(() => farebox.upstream.seen.length > forwarded);
    expect((await customer.call("GET", "/v1/enrich")).charged).toBe(50);
    open();
    expect(await slow).toMatchObject({ status: 200, charged: 0 });
  });
});

it("meters json-server per record with nothing but a catalog", async () => {
  const posts = Array.from({ length: 30 }, (_, index) => ({ id: index + 1, topic: index < 4 ? "rare" : "common" }));
  const app = jsonServer.create().use(jsonServer.defaults({ logger: false }), jsonServer.router({ posts }));
  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");
  const { url, close } = await openGateway(farebox.runtime, {
    upstreamUrl: `http://127.0.0.1:${server.address().port}`,
  });
  onTestFinished(() => close().then(() => void server.close()));
  const get = async (path) => {
    const answer = await fetch(url + path, { headers: { "x-api-key": customer.key } });
    return [answer.status, Number(answer.headers.get("x-credits-request")), await answer.json()];
  };

  expect(await get("/posts")).toEqual([200, 30, posts]);
  expect(await get("/posts?_limit=7")).toEqual([200, 7, posts.slice(0, 7)]);
  expect(await get("/posts?topic=rare")).toEqual([200, 4, posts.slice(0, 4)]);
  expect(await get("/posts?topic=none")).toEqual([200, 0, []]);
  expect(await get("/posts/2")).toMatchObject([200, 1, posts[1]]);
  expect(await get("/posts/99")).toMatchObject([404, 0, {}]);
  expect(await get("/db")).toMatchObject([404, 0, { error: "unknown_route" }]);
  // json-server wraps its answer in a script for this parameter.
  expect(await get("/posts?callback=f")).toMatchObject([502, 0, { error: "upstream_error" }]);
  expect((await customer.usage()).credits_used).toBe(42);
});

describe("a catalog that another process has just published", () => {
  // Publishing without `catalogs.fresh()` leaves this process as unaware as another would be.
  const publish = (source) =>
    farebox.runtime.prisma.$transaction((tx) => publishCatalog(farebox.runtime, tx, { source, by: "test" }));
  afterEach(() => publish(CATALOG).then(() => farebox.runtime.catalogs.fresh()));

  it("prices the next call, whose body is read once", async () => {
    await publish(CATALOG.replace("size + fields", "size * 3"));
    expect((await customer.call("POST", "/v1/report", { body: { size: 2 } })).charged).toBe(6);
    expect(lastSeen().body.toString()).toBe('{"size":2}');
  });

  it("ends a free route, and opens a new one, at once", async () => {
    await publish(CATALOG.replace("GET /health", "GET /ready"));
    expect((await send(farebox.gatewayUrl, "GET", "/health")).status).toBe(401);
    await publish(CATALOG);
    expect((await send(farebox.gatewayUrl, "GET", "/health")).status).toBe(200);
  });

  it("with enforce: false, prices and records what it would have refused", async () => {
    await publish(`${CATALOG}enforce: false\n`);
    await customer.charge(100);
    const [short, capped] = [
      await customer.call("GET", "/v1/search"),
      await customer.call("GET", "/v1/report?size=21"),
    ];
    expect([short.status, short.charged, capped.status, capped.charged]).toEqual([200, 10, 200, 21]);
    expect((await lastEntry(short)).detail.waived).toBe("insufficient_credits");
    expect((await lastEntry(capped)).detail.waived).toBe("input_cap_exceeded");
    expect((await customer.call("GET", "/v1/unlisted")).status).toBe(404);
  });
});
