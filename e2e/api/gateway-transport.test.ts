// What a direct call to the upstream would get, the caller gets. The upstream here writes its own bytes.
import { once } from "node:events";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import type { Customer } from "../support/client";
import { eventually } from "../support/eventually";
import { openGateway } from "../support/gateway";
import { send } from "../support/http";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const CATALOG = `
format: 1
currency: usd
pools: { api: {} }
signup_plan: basic
responses: { metadata: true }
public_routes: [GET /health, POST /health]
plans: { basic: { price: "0", allowance: { api: 1000 } } }
operations:
  item: { routes: [GET /v1/item, POST /v1/item, PUT /v1/item], charge_on: [200], price: 1 }
  search:
    routes: [GET /v1/search, POST /v1/search]
    inputs: { size: { type: int, default: 50 } }
    price: size
  history:
    routes: [GET /v1/history, POST /v1/history]
    inputs: { months: { type: int, default: 6 } }
    price: 1
`;
const FORM = { "content-type": "application/x-www-form-urlencoded" };

let farebox: TestFarebox;
let customer: Customer;
beforeAll(async () => {
  farebox = await startFarebox({ catalog: CATALOG });
  customer = await farebox.customer("basic");
});
afterAll(() => farebox.verify().finally(farebox.stop));

const lastSeen = () => farebox.upstream.seen.at(-1);
const raw = (bytes) => (response) => response.socket.end(bytes);
const keyed = () => ({ "x-api-key": customer.key });

/** A gateway in front of an upstream that has this handler. */
async function gatewayTo(handler, { prefix = "", limits = {} } = {}) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  const host = `127.0.0.1:${server.address().port}`;
  const { url, close } = await openGateway(farebox.runtime, { upstreamUrl: `http://${host}${prefix}`, limits });
  onTestFinished(() => close().finally(() => server.close().closeAllConnections()));
  return { url, host, call: (method, path, body?) => send(url, method, path, { headers: keyed(), body }) };
}

function socketTo(url) {
  const socket = connect(Number(new URL(url).port), "127.0.0.1").setEncoding("latin1");
  const opened = { socket, heard: "" };
  socket.on("error", () => {}).on("data", (chunk) => Object.assign(opened, { heard: opened.heard + chunk }));
  onTestFinished(() => void socket.destroy());
  return opened;
}

describe("the answer's headers", () => {
  it("name the gateway's address in place of the upstream's", async () => {
    let headers = {};
    const { url, host, call } = await gatewayTo((_, response) => response.writeHead(307, headers).end(), {
      prefix: "/internal",
    });
    for (const [given, returned] of [
      [`http://${host}/internal/v1/items/?a=1`, `${url}/v1/items/?a=1`],
      [`https://${host}/internal?a=1`, `${url}/?a=1`],
      [`${url}/internal/v1/items/`, `${url}/v1/items/`],
      ["/internal/v1/items/", "/v1/items/"],
      ["/internal//example.com", `${url}//example.com`],
      ...["https://files.example.com/internal/a", "/internals/a", "items/2"].map((kept) => [kept, kept]),
    ]) {
      const having = (address) => ({
        location: address,
        "content-location": address,
        link: `<${address}>; rel="next", <${address}>; rel="last"`,
      });
      headers = having(given);
      expect((await call("GET", "/v1/item")).headers).toMatchObject(having(returned));
    }
  });

  it("keep a strong ETag on a body that has a receipt, and offer no ranges of it", async () => {
    const reply = { headers: { etag: '"v1"', "accept-ranges": "bytes" } };
    const { headers, json } = await customer.call("GET", "/v1/item", { reply });
    expect([json.metadata.credits.charged, headers.etag, headers["accept-ranges"]]).toEqual([1, '"v1"', undefined]);
  });

  it.each([
    [{ "cache-control": "public, max-age=60, S-Maxage=600" }, "private, max-age=60"],
    [{ "cache-control": 'private="a, b", no-cache="c, d"' }, 'private, no-cache="c, d"'],
    [{ "last-modified": "Mon, 01 Mar 2027 10:00:00 GMT" }, "private"],
    [{ "cdn-cache-control": "max-age=60", "surrogate-control": "max-age=60", "x-accel-expires": "60" }, "private"],
  ])("keep a keyed answer with %j out of shared caches", async (given, control) => {
    const { headers } = await customer.call("GET", "/v1/item", { reply: { headers: given } });
    expect(headers["cache-control"]).toBe(control);
    expect(Object.keys(headers).filter((name) => /^(cdn|surrogate|x-accel)-/.test(name))).toEqual([]);
    const open = await send(farebox.gatewayUrl, "GET", "/health", {
      headers: farebox.upstream.script({ headers: given }),
    });
    expect(open.headers).toMatchObject(given);
  });

  it("may take 20 KB, and are refused by name above 64 KiB", async () => {
    const { url } = await gatewayTo((incoming, response) =>
      response.writeHead(200, { "x-large": "a".repeat(Number(incoming.headers["x-bytes"])) }).end(),
    );
    const ask = async (bytes) => {
      const options = { headers: { ...keyed(), "x-bytes": bytes }, maxHeaderSize: 100_000 };
      return (await once(request(`${url}/v1/item`, options).end(), "response"))[0];
    };
    expect((await ask(20_000)).resume().headers["x-large"]).toHaveLength(20_000);
    expect(JSON.parse(await text(await ask(70_000)))).toMatchObject({ error: "upstream_error", limit: 65_536 });
  });
});

describe("an unusual answer", () => {
  it.each([204, 304])("%i with a length is passed on", async (status) => {
    const answer = await customer.call("GET", "/v1/item", {
      reply: raw(`HTTP/1.1 ${status} X\r\nContent-Length: 42\r\n\r\n`),
    });
    expect([answer.status, answer.text]).toEqual([status, ""]);
  });

  it.each([1000, 7])("follows interim answers that come in pieces of %i bytes", async (size) => {
    const body = "HTTP/1.1 100 Continue\r\n\r\n";
    const bytes = `${body}HTTP/1.1 103 Hints\r\nLink: </a>\r\n\r\n${body}HTTP/1.1 200 OK\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
    const reply = async ({ socket }) => {
      for (let at = 0; at < bytes.length; at += size) await sleep(1, socket.write(bytes.slice(at, at + size)));
      socket.end();
    };
    expect(await customer.call("POST", "/v1/item", { reply, body: {} })).toMatchObject({ status: 200, text: body });
  });

  it("refuses an upload and closes", async () => {
    const { call } = await gatewayTo(({ socket }) =>
      socket.write("HTTP/1.1 401 No\r\nContent-Length: 2\r\nConnection: close\r\n\r\nno", () => socket.destroy()),
    );
    const statuses = [];
    for (let tries = 0; tries < 20; tries++) statuses.push((await call("PUT", "/v1/item", Buffer.alloc(2e6))).status);
    expect(statuses).toEqual(Array(20).fill(401));
  });

  it("is asked for once more after a dropped connection, but only by GET or HEAD", async () => {
    let [asked, drops] = [0, 0];
    const { call } = await gatewayTo(({ socket }, response) => (asked++ < drops ? socket.destroy() : response.end()));
    for (const [method, dropped, status, times] of [
      ["GET", 1, 200, 2],
      ["HEAD", 1, 200, 2],
      ["GET", 2, 502, 2],
      ["POST", 1, 502, 1],
    ]) {
      [asked, drops] = [0, dropped];
      const answer = await call(method, "/v1/item");
      expect([answer.status, answer.charged, asked]).toEqual([status, status === 200 ? 1 : 0, times]);
    }
  });
});

describe("the request", () => {
  it("gets the default that was priced", async () => {
    expect((await customer.call("GET", "/v1/search?q=1")).charged).toBe(50);
    expect(lastSeen().url).toBe("/v1/search?q=1&size=50");
    for (const [body, headers, forwarded] of [
      ['{"q":1}', { "transfer-encoding": "chunked", "content-md5": "stale" }, '{"q":1,"size":50}'],
      ["q=1", FORM, "q=1&size=50"],
      [undefined, {}, '{"size":50}'],
    ]) {
      expect((await customer.call("POST", "/v1/search", { body, headers })).charged).toBe(50);
      expect([lastSeen().body.toString(), lastSeen().headers["content-md5"]]).toEqual([forwarded, undefined]);
    }
  });

  it("gets an unpriced default only for an account whose own terms cap it", async () => {
    const capped = await farebox.customer("basic", { overrides: { input_caps: { months: 6 } } });
    for (const [caller, url] of [
      [customer, "/v1/history"],
      [capped, "/v1/history?months=6"],
    ]) {
      await caller.call("GET", "/v1/history");
      expect(lastSeen().url).toBe(url);
    }
    const body = '--b\r\nContent-Disposition: form-data; name="q"\r\n\r\n1\r\n--b--\r\n';
    const answer = await capped.call("POST", "/v1/history", {
      body,
      headers: { "content-type": "multipart/form-data; boundary=b" },
    });
    expect([answer.status, answer.charged, (await capped.usage()).credits_held]).toEqual([400, 0, 0]);
  });

  it.each([0, 300_000])("is refused for a _method after %i bytes of any body", async (bytes) => {
    const pad = "x".repeat(bytes);
    const part = (name, value) => `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;
    const forwarded = farebox.upstream.seen.length;
    for (const path of ["/v1/item", "/health"]) {
      for (const [body, headers] of [
        [{ pad, _method: "DELETE" }, {}],
        [`pad=${pad}&_method=DELETE`, FORM],
        [`${part("pad", pad)}${part("_method", "DELETE")}--b--`, { "content-type": "multipart/form-data; boundary=b" }],
      ]) {
        const answer = await customer.call("POST", path, { body, headers });
        expect([answer.status, answer.json.parameter, answer.charged || 0]).toEqual([400, "_method", 0]);
      }
    }
    expect(farebox.upstream.seen.length).toBe(forwarded);
  });

  it("loses its query as a preflight, whose answer keeps only what a browser reads", async () => {
    const cors = { "access-control-allow-origin": "*", vary: "Origin", allow: "GET" };
    const script = farebox.upstream.script({ headers: { ...cors, "x-total-count": "7", etag: '"a"' } });
    const asking = { origin: "https://app.example.com", "access-control-request-method": "GET", ...script };
    const { headers } = await send(farebox.gatewayUrl, "OPTIONS", "/v1/search?q=secret", { headers: asking });
    expect([lastSeen().url, headers["x-total-count"], headers.etag]).toEqual(["/v1/search", undefined, undefined]);
    expect(headers).toMatchObject(cors);
  });

  it("is refused as a WebSocket handshake", async () => {
    const forwarded = farebox.upstream.seen.length;
    const answer = await customer.call("GET", "/v1/item", { headers: { connection: "Upgrade", upgrade: "websocket" } });
    expect([answer.status, answer.charged, farebox.upstream.seen.length]).toEqual([400, 0, forwarded]);
  });

  it("may name its target in absolute form", async () => {
    expect((await customer.call("GET", `${farebox.gatewayUrl}/v1/item?a=1`)).charged).toBe(1);
    expect(lastSeen().url).toBe("/v1/item?a=1");
    expect((await customer.call("GET", `${farebox.gatewayUrl}/v2/usage`)).status).toBe(200);
  });

  it("is asked for its body only once its key is good", async () => {
    const expecting = (key) => {
      const opened = socketTo(farebox.gatewayUrl);
      opened.socket.write(
        `PUT /v1/item HTTP/1.1\r\nHost: a\r\nX-API-Key: ${key}\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n`,
      );
      return opened;
    };
    const [bad, good] = [expecting("wrong"), expecting(customer.key)];
    await eventually(() => bad.heard !== "" && good.heard !== "");
    expect([bad.heard.slice(9, 12), good.heard.slice(9, 12)]).toEqual(["401", "100"]);
    good.socket.write("{}");
    await eventually(() => good.heard.includes("HTTP/1.1 200"));
  });

  it("may upload for longer than any timeout, but not stall", async () => {
    const limits = { upstreamTimeoutSeconds: 0.5 };
    const { url } = await gatewayTo((incoming, response) => incoming.resume().on("end", () => response.end()), {
      limits,
    });
    const [steady, stalled] = [socketTo(url), socketTo(url)];
    for (const { socket } of [steady, stalled])
      socket.write(
        `PUT /v1/item HTTP/1.1\r\nHost: a\r\nX-API-Key: ${customer.key}\r\nTransfer-Encoding: chunked\r\n\r\n`,
      );
    for (let sent = 0; sent < 30; sent++) await sleep(50, steady.socket.write("1\r\na\r\n"));
    steady.socket.write("0\r\n\r\n");
    await eventually(() => steady.heard !== "" && stalled.heard !== "");
    expect([steady.heard.slice(9, 12), stalled.heard.slice(9, 12)]).toEqual(["200", "408"]);
  });
});

describe("Farebox's own answer", () => {
  it.each([
    [400, "/v1/search?size=many", {}],
    [402, "/v1/search?size=5000", {}],
    [404, "/v1/unlisted", {}],
    [502, "/v1/item", { reply: ({ socket }) => socket.destroy() }],
  ])("%i has a receipt of 0, and is never stored", async (status, path, sending) => {
    const answer = await customer.call("GET", path, sending);
    const { credits_remaining: remaining } = await customer.usage();
    expect(answer).toMatchObject({ status, headers: { "cache-control": "no-store" } });
    expect(answer.json.metadata.credits).toMatchObject({ charged: 0, remaining, pool: "api" });
  });

  it.each([{ "x-api-key": "wrong" }, {}])("to %j says that nothing was charged", async (headers) => {
    const answer = await send(farebox.gatewayUrl, "GET", "/v1/item", { headers });
    expect([answer.status, answer.charged, answer.json.metadata]).toEqual([401, 0, undefined]);
  });
});
