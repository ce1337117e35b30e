// Where a caller may put a key, and the shapes of refusals, through the gateway and the middleware alike.
import { hash } from "node:crypto";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { send } from "../support/http";
import { freePort } from "../support/ports";
import { SERVICE_KEY } from "../support/site";
import { startFarebox, type TestFarebox } from "../support/start-farebox";
import { respondOnNode, startExpress, startHono } from "./support/apps";

const CATALOG = `
format: 1
currency: usd
pools: { api: {} }
signup_plan: free
usage_path: /account/usage
responses: { errors: openai, exhausted: 429 }
api_key_from: [{ scheme: Token }, { basic: username }, { basic: password }, { body: api_key }]
public_routes: [POST /open]
plans:
  free: { price: "0", allowance: { api: 100 } }
operations:
  flat: { routes: [GET /v2/usage, POST /flat], price: 1, show: [q] }
  sized: { routes: [POST /sized], inputs: { n: { type: int, default: 2 } }, price: n }
  claude: { routes: [POST /claude], errors: anthropic, price: 1, rate_limits: { second: 1 } }
  rpc: { routes: [POST /rpc], errors: json-rpc, outputs: { n: { value: result, at_most: 1 } }, price: n }
`;
const apps = {};
let farebox: TestFarebox;

beforeAll(async () => {
  farebox = await startFarebox({ catalog: CATALOG });
  await farebox.setClock("2027-03-10T12:00:00Z");
  const sdk = { client: { url: farebox.url, serviceKey: SERVICE_KEY } };
  Object.assign(apps, { express: await startExpress(sdk), hono: await startHono(sdk) });
});
afterAll(async () => {
  for (const app of Object.values(apps)) await app.close();
  await farebox.verify().finally(farebox.stop);
});

const basic = (text) => `Basic ${Buffer.from(text).toString("base64")}`;
const part = (name, value) => `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;
const FORM = "application/x-www-form-urlencoded";
const LONG = "x".repeat(200_000);

describe.each(["gateway", "express", "hono"])("through %s", (front) => {
  function call(line, { headers, body } = {}) {
    const upstream = farebox.upstream.script((response, seen) => respondOnNode(seen, response, () => seen.body));
    const all = { ...upstream, "x-test-script": '{"echo":true}', ...headers };
    return send(apps[front]?.url ?? farebox.gatewayUrl, ...line.split(" "), { headers: all, body });
  }

  it("takes a key from Authorization, which the API then does not see", async () => {
    const { key, usage } = await farebox.customer("free");
    const spellings = [`Token ${key}`, `tOKEN  ${key}`, ...[`${key}:`, `${key}:x`, `api:${key}`].map(basic)];
    for (const authorization of [...spellings, basic(`${"a".repeat(100)}@example.com:${key}`)]) {
      const { status, json } = await call("GET /v2/usage", { headers: { authorization } });
      expect([status, json.headers.authorization]).toEqual([200, undefined]);
      expect((await call("GET /account/usage/daily", { headers: { authorization } })).status).toBe(200);
    }
    expect((await usage()).credits_used).toBe(6);
    const other = await call("GET /v2/usage", { headers: { authorization: `Secret ${key}` } });
    expect([other.status, other.json.error.message]).toEqual([
      401,
      expect.stringContaining("Authorization: Token KEY"),
    ]);
  });

  it.each([
    [
      "/flat",
      "application/json",
      '{"q":1.10,"api_key":"KEY","id":12345678901234567890}',
      '{"q":1.10,"id":12345678901234567890}',
      1,
    ],
    ["/flat", "application/json", '{"api\\u005fkey":"KEY", "q":"é", "api_key":"KEY"}', '{"q":"é"}', 1],
    ["/flat", "application/json", `{"text":"${LONG}","api_key":"KEY"}`, `{"text":"${LONG}"}`, 1],
    ["/sized", "application/json", '{"api_key":"KEY"}', '{"n":2}', 2],
    ["/sized", FORM, "n=3&api_key=KEY", "n=3", 3],
    ["/flat", FORM, "api_key=KEY", "", 1],
    [
      "/sized",
      "multipart/form-data; boundary=b",
      `${part("api_key", "KEY")}${part("n", 4)}--b--\r\n`,
      `${part("n", 4)}--b--\r\n`,
      4,
    ],
    ["/open", "application/json", '{"api_key":"KEY"}', "{}", 0],
  ])("takes a key out of the body of %s in %s (%#)", async (path, type, sent, forwarded, credits) => {
    const { id, key, usage } = await farebox.customer("free");
    const body = sent.replaceAll("KEY", key);
    const { status, json } = await call(`POST ${path}`, { headers: { "content-type": type }, body });
    expect([status, json.sha, (await usage()).credits_used]).toEqual([200, hash("sha256", forwarded), credits]);
    expect((await farebox.seller("GET", `/accounts/${id}/entries`)).text).not.toContain(key);
  });

  it("takes a key out of a large body whatever the headers hold, and still looks there for _method", async () => {
    const { key } = await farebox.customer("free");
    const body = { text: LONG, api_key: key };
    const own = { authorization: "Bearer the-api's-own" };
    for (const headers of [{ "x-api-key": key }, { "x-api-key": key, "transfer-encoding": "chunked" }, own]) {
      const { json } = await call("POST /flat", { headers, body });
      expect(json.sha).toBe(hash("sha256", JSON.stringify({ text: LONG })));
      expect(json.headers.authorization).toBe(headers.authorization);
    }
    expect((await call("POST /flat", { body: { ...body, _method: "DELETE" } })).json.error.param).toBe("_method");
  });

  it("refuses in OpenAI's and Anthropic's shapes, and says when not to retry", async () => {
    const { key, charge } = await farebox.customer("free");
    const headers = { "x-api-key": key };
    expect((await call("POST /sized", { headers, body: { n: "x" } })).json).toEqual({
      error: { type: "invalid_request_error", code: "invalid_request", param: "n", message: expect.any(String) },
    });
    expect((await call("POST /none", { headers })).json.error.code).toBe("unknown_route");
    expect((await call("POST /claude")).json).toMatchObject({ type: "error", error: { type: "authentication_error" } });
    await call("POST /claude", { headers });
    const soon = await call("POST /claude", { headers });
    expect([soon.json.error.type, soon.headers["x-should-retry"]]).toEqual(["rate_limit_error", undefined]);
    await charge(99);
    const spent = await call("POST /flat", { headers });
    expect([spent.status, spent.headers["x-should-retry"]]).toEqual([429, "false"]);
    expect(spent.json.error).toMatchObject({ type: "insufficient_quota", code: "insufficient_credits", required: 1 });
  });

  it("refuses a JSON-RPC call by its id, before its answer and after it", async () => {
    const { key } = await farebox.customer("free");
    const batch = await call("POST /rpc", { body: '[{"id":12345678901234567890},{"method":"note"},{"id":"b"}]' });
    expect(batch.text).toContain('"id":12345678901234567890,');
    const error = { code: -32000, data: { error: "invalid_api_key" } };
    expect([batch.status, batch.json]).toMatchObject([401, [{ error }, { jsonrpc: "2.0", id: "b", error }]]);
    const unpriced = await call("POST /rpc", { headers: { "x-api-key": key }, body: { id: 7 } });
    expect([unpriced.status, unpriced.json]).toMatchObject([502, { id: 7, error: { code: -32603 } }]);
  });
});

it("a middleware that cannot reach Farebox refuses in the shape that it was given", async () => {
  const client = { url: `http://127.0.0.1:${await freePort()}`, serviceKey: SERVICE_KEY, retries: 0 };
  const app = await startExpress({ client, options: { errors: "anthropic" } });
  const { status, json } = await send(app.url, "GET", "/").finally(app.close);
  expect([status, json.error]).toMatchObject([503, { type: "api_error", code: "unavailable" }]);
});
