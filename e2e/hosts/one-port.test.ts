import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:https";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { startDaemon } from "../support/daemon";
import { expected, send } from "../support/http";
import { freePort } from "../support/ports";
import { startFarebox, type TestFarebox } from "../support/start-farebox";
import { makeAuthority } from "./support/authority";
import { startRelay } from "./support/relay";

const authority = makeAuthority("Test Root", "DNS:api.example.com,DNS:billing.example.com");
let farebox: TestFarebox;
let tlsPort: number;
let stopNginx: () => Promise<void>;

beforeAll(async () => {
  const port = String(await freePort());
  const addresses = { FAREBOX_URL: "https://billing.example.com", FAREBOX_GATEWAY_URL: "https://api.example.com" };
  farebox = await startFarebox({
    env: { ...addresses, PORT: port, FAREBOX_GATEWAY_PORT: port, FAREBOX_KEEP_ALIVE_SECONDS: "620" },
  });
  tlsPort = await freePort();
  // The manual's own configuration, with this test's ports and certificate.
  const server = /```nginx\n(.*?)```/s
    .exec(readFileSync("docs/deployment.md", "utf8"))[1]
    .replace("listen 443", `listen 127.0.0.1:${tlsPort}`)
    .replace(":3000", `:${port}`)
    .replace(/\S+fullchain.pem/, "server.crt")
    .replace(/\S+privkey.pem/, "server.key");
  const folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`);
  const conf = `daemon off; master_process off; pid pid; events {} http { ${folders.join(" ")} ${server} }`;
  stopNginx = await startDaemon(
    "nginx",
    ["-p", ".", "-c", "nginx.conf", "-e", "log"],
    { ...authority.files, "nginx.conf": conf },
    tlsPort,
  );
});
afterAll(async () => {
  await Promise.all([stopNginx?.(), farebox?.stop()]);
  authority.remove();
});

async function throughNginx(servername: string, path: string, headers = {}) {
  const options = { host: "127.0.0.1", port: tlsPort, servername, ca: authority.root, agent: false, path };
  return (await once(request({ ...options, headers: { host: servername, ...headers } }).end(), "response"))[0];
}

it("serves both sites through nginx, each only its own paths", async () => {
  const { key, id } = await farebox.customer("standard");
  const [customer, seller] = [{ "x-api-key": key }, { authorization: `Bearer ${farebox.env.FAREBOX_SERVICE_KEY}` }];
  const call = await throughNginx("api.example.com", "/v1/crime-data", { ...customer, own_header: "kept" });
  expect([call.statusCode, call.headers["x-credits-request"]]).toEqual([200, "10"]);
  expect(farebox.upstream.seen.at(-1).headers).toMatchObject({
    "x-forwarded-host": "api.example.com",
    own_header: "kept",
  });
  const usage = `/api/v1/accounts/${id}/usage`;
  expect(JSON.parse(await text(await throughNginx("billing.example.com", usage, seller))).credits_used).toBe(10);

  expect((await throughNginx("api.example.com", usage, seller)).statusCode).toBe(401);
  expect((await throughNginx("billing.example.com", "/v1/crime-data", customer)).statusCode).toBe(404);
  expect(farebox.upstream.seen).toHaveLength(1);
});

it("passes a stream's first event through nginx before its last is written", async () => {
  const { key } = await farebox.customer("standard");
  let finish = () => undefined;
  const script = farebox.upstream.script((response) => {
    response.writeHead(200, { "content-type": "text/event-stream" }).write("data: 1\n\n");
    finish = () => response.end();
  });
  const answer = await throughNginx("api.example.com", "/v1/avm/property", { "x-api-key": key, ...script });
  expect(String((await once(answer, "data"))[0])).toBe("data: 1\n\n");
  finish();
  await once(answer, "end");
});

it.each([
  ["api.example.com", "gateway"],
  ["API.Example.com.:443", "gateway"],
  ["billing.example.com", "main"],
  ["api.example.com.example.org", "main"],
  ["10.0.0.7:3000", "main"],
])("gives a load balancer that asks for %s the health of the site %s", async (host, site) => {
  const answer = await send(farebox.url, "GET", "/.farebox/health", { headers: { host } });
  expect(expected(200, answer).ok).toBe(true);
  expect(answer.headers).toMatchObject({ "x-farebox-site": site, "keep-alive": "timeout=620" });
});

it("refuses one port without a name for the gateway", async () => {
  const env = { PORT: "3000", FAREBOX_GATEWAY_PORT: "3000", FAREBOX_URL: "https://example.com" };
  for (const FAREBOX_GATEWAY_URL of ["", "http://example.com"]) {
    await expect(startFarebox({ env: { ...env, FAREBOX_GATEWAY_URL } })).rejects.toThrow("a host name of its own");
  }
});

it("adds itself to Via, and answers 508 at no charge if its upstream leads back to it", async () => {
  const { key } = await farebox.customer("standard");
  const headers = { host: "api.example.com", "x-api-key": key, via: "1.1 cdn" };
  expected(200, await send(farebox.url, "GET", "/v1/crime-data", { headers }));
  const { via } = farebox.upstream.seen.at(-1).headers;
  expect(via).toMatch(/^1\.1 cdn, 1\.1 farebox-\w{12}$/);

  const port = await freePort();
  const relay = await startRelay(port);
  onTestFinished(relay.close);
  const looped = await startFarebox({
    env: { FAREBOX_GATEWAY_PORT: String(port), FAREBOX_UPSTREAM_URL: `http://127.0.0.1:${relay.port}` },
  });
  onTestFinished(looped.stop);
  const customer = await looped.customer("standard");
  expect(await customer.call("GET", "/v1/crime-data")).toMatchObject({
    status: 508,
    charged: 0,
    json: { error: "loop_detected" },
  });
  expect((await customer.usage()).credits_used).toBe(0);
  // Another installation's name is no loop.
  expected(401, await send(looped.gatewayUrl, "GET", "/v1/crime-data", { headers: { via } }));
  expected(200, await send(looped.gatewayUrl, "GET", "/.farebox/health"));
});
