import { once } from "node:events";
import { readFileSync } from "node:fs";
import { get } from "node:http";
import { createRequire } from "node:module";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { createGunzip, gunzipSync, gzipSync } from "node:zlib";
import { serve } from "@hono/node-server";
import express from "express";
import { Hono } from "hono";
import { compress } from "hono/compress";
import { cors } from "hono/cors";
import { etag } from "hono/etag";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { meter as expressMeter } from "@/sdk/src/express";
import { meter as honoMeter } from "@/sdk/src/hono";
import { Farebox } from "@/sdk/src/index";
import { eventually } from "../support/eventually";
import { send } from "../support/http";
import { SERVICE_KEY } from "../support/site";
import { startFarebox, type TestFarebox } from "../support/start-farebox";
import { listen } from "./support/apps";
import { CATALOG } from "./support/catalog";

// json-server brings Express 4 and the usual compression middleware with it.
const ofJsonServer = createRequire(createRequire(import.meta.url).resolve("json-server"));
const [express4, compression] = [ofJsonServer("express"), ofJsonServer("compression")];
const GZIP = { "accept-encoding": "gzip" };
const PADDING = "x".repeat(5000);

let farebox: TestFarebox;
let client: Farebox;

beforeAll(async () => {
  farebox = await startFarebox({ catalog: CATALOG });
  client = new Farebox({ url: farebox.url, serviceKey: SERVICE_KEY });
});
afterAll(() => farebox.verify().finally(farebox.stop));

async function callerOf(app) {
  const options = { hostname: "127.0.0.1", port: 0, overrideGlobalObjects: false };
  const { url, close } = await listen(
    app.listen ? app.listen(0, "127.0.0.1") : serve({ fetch: app.fetch, ...options }),
  );
  onTestFinished(close);
  const customer = await farebox.customer("basic");
  const key = { "x-api-key": customer.key };
  return {
    key: customer.key,
    usage: customer.usage,
    call: (line, headers?, body?) => send(url, ...line.split(" "), { body, headers: { ...key, ...headers } }),
    open: async (path, headers?) => (await once(get(url + path, { headers: { ...key, ...headers } }), "response"))[0],
  };
}

describe.each([
  ["Express 5", express],
  ["Express 4", express4],
])("among the usual middleware of %s", (_, framework) => {
  const metered = () => framework().use(expressMeter(client));

  it("leaves the body for express.json(), and keeps cookies", async () => {
    const app = metered()
      .use(framework.json({ limit: "1mb" }))
      .post("/text", (req, res) =>
        res.cookie("a", "1").cookie("b", "2").status(201).json({ size: req.body.text.length }),
      );
    const { call } = await callerOf(app);
    for (const size of [10, 200_000]) {
      const { status, json, headers } = await call("POST /text", {}, { text: "a".repeat(size) });
      expect([status, json.size, json.metadata.credits.charged]).toEqual([201, size, Math.ceil(size / 1000)]);
      expect(headers["set-cookie"]).toEqual(["a=1; Path=/", "b=2; Path=/"]);
    }
  });

  it("gives the handler the inputs as priced, and the same headers in every view", async () => {
    const app = framework()
      .use("/rows", expressMeter(client))
      .use("/chat", expressMeter(client), framework.json())
      .use((req, res) => {
        const { query, originalUrl, body, headers, headersDistinct, rawHeaders } = req;
        const raw = rawHeaders.flatMap((name, at) => (at % 2 ? [] : [[name.toLowerCase(), rawHeaders[at + 1]]]));
        const distinct = Object.entries(headersDistinct).map(([name, values]) => [name, values.join()]);
        const views = [{ ...headers }, Object.fromEntries(raw), Object.fromEntries(distinct)];
        res.json({ items: [], usage: { sent: 1, made: 1 }, query, originalUrl, body, views, ...req.farebox });
      });
    const { call } = await callerOf(app);
    const { json } = await call("GET /rows?q=1", { "X-Farebox-Account": "acc_forged" });
    expect(json).toMatchObject({
      query: { q: "1", limit: "50" },
      originalUrl: "/rows?q=1&limit=50",
      inputs: { limit: 50 },
    });
    expect([json.views[0]["x-api-key"], json.views[0]["x-farebox-account"]]).toEqual([undefined, json.account]);
    expect(json.views).toEqual(Array(3).fill(json.views[0]));
    for (const [body, headers] of [[{ a: 1 }], [{ a: 1 }, { "transfer-encoding": "chunked" }], []])
      expect((await call("POST /chat", headers, body)).json.body).toEqual({ ...body, max_tokens: 200 });
  });

  it("meters a request once, however many meters it passes", async () => {
    const app = metered().get("/flat", expressMeter(client), (req, res) => res.json({ plan: req.farebox.plan }));
    const { call, usage } = await callerOf(app);
    expect(await call("GET /flat")).toMatchObject({ status: 200, json: { plan: "basic" } });
    expect((await usage()).credits_used).toBe(10);
  });

  it("says so when it comes after a body parser", async () => {
    const app = framework()
      .use(framework.json(), expressMeter(client), (_req, res) => res.json({ served: true }))
      .use((error, _req, res, _next) => res.status(500).send(error.message));
    const { call } = await callerOf(app);
    expect((await call("POST /text", {}, { text: "a" })).text).toMatch(/Put meter before express.json/);
  });

  it("prices the whole path when it is mounted on a part of it", async () => {
    const app = framework()
      .use("/rows", expressMeter(client))
      .use((_req, res) => res.json({ items: [1, 2] }));
    const { call } = await callerOf(app);
    expect([(await call("GET /rows")).charged, (await call("GET /about")).charged]).toEqual([2, Number.NaN]);
  });

  it.each(["before", "after"])("works with compression %s it", async (where) => {
    const stack = [compression(), expressMeter(client)];
    const app = framework()
      .use(where === "before" ? stack : stack.reverse())
      .get("/rows", (_req, res) => res.json({ items: [1, 2, 3], PADDING }));
    const { bytes, headers } = await (await callerOf(app)).call("GET /rows", GZIP);
    expect(headers["content-encoding"]).toBe(where === "before" ? "gzip" : undefined);
    expect(JSON.parse(where === "before" ? gunzipSync(bytes) : bytes).metadata.credits.charged).toBe(3);
  });

  it.each([
    [{ error: "Down" }, 0],
    [{ text: "a" }, 10],
  ])("charges a flat stream of %j that its handler compresses %i", async (event, used) => {
    const bytes = gzipSync(`data: ${JSON.stringify(event)}\n\n`);
    const headers = { "content-type": "text/event-stream", "content-encoding": "gzip" };
    const app = metered().get("/flat", (_req, res) => res.set(headers).end(bytes));
    const { call, usage } = await callerOf(app);
    expect((await call("GET /flat", GZIP)).bytes).toEqual(bytes);
    expect((await usage()).credits_used).toBe(used);
  });

  it("sends a finished answer though the handler then fails", async () => {
    const app = metered().get("/rows", (_req, res, next) => {
      res.json({ items: [1, 2, 3] });
      setImmediate(next, new Error("The clean-up failed"));
    });
    const { call, usage } = await callerOf(app.set("env", "test"));
    expect(await call("GET /rows")).toMatchObject({ status: 200, charged: 3, json: { items: [1, 2, 3] } });
    expect((await usage()).credits_used).toBe(3);
  });

  it("reverses a download whose handler fails in the middle", async () => {
    const app = metered().get("/flat", (_req, res, next) => {
      res.type("text/csv").write("a,b\n");
      app.once("heard", () => next(new Error("The query failed")));
    });
    const { open, usage } = await callerOf(app.set("env", "test"));
    const answer = await open("/flat");
    expect((await usage()).credits_used).toBe(10);
    app.emit("heard");
    await expect(once(answer.resume(), "end")).rejects.toThrow("aborted");
    await expect.poll(usage).toMatchObject({ credits_used: 0 });
  });

  it("passes each line that a handler flushes through compression at once", async () => {
    const app = framework()
      .use(compression(), expressMeter(client))
      .get("/flat", (_req, res) => {
        const say = (line) => void [res.write(line), res.flush()];
        res.type("text/plain");
        say("first\n");
        app.once("heard", () => say("second\n")).once("done", () => res.end());
      });
    const lines = (await (await callerOf(app)).open("/flat", GZIP)).pipe(createGunzip());
    expect(String((await once(lines, "data"))[0])).toBe("first\n");
    app.emit("heard");
    expect(String((await once(lines, "data"))[0])).toBe("second\n");
    app.emit("done");
    await once(lines, "end");
  });

  it("does not let compression hold an event back", async () => {
    const app = framework()
      .use(compression(), expressMeter(client))
      .get("/rows", (_req, res) => {
        res.type("text/event-stream").write('data: {"items":[1]}\n\n');
        app.once("heard", () => res.end('data: {"items":[1,2]}\n\n'));
      });
    const { open, usage } = await callerOf(app);
    const events = (await open("/rows", GZIP)).pipe(createGunzip());
    await once(events, "data");
    app.emit("heard");
    await once(events, "end");
    expect((await usage()).credits_used).toBe(2);
  });

  it("sends files and redirects, and the error handler's answer", async () => {
    const file = fileURLToPath(new URL("../../package-lock.json", import.meta.url));
    const app = metered()
      .get("/file", (_req, res) =>
        res.sendFile(file, { dotfiles: "allow", headers: { "x-pages": 4, "content-type": "text/plain" } }),
      )
      .get("/flat", (_req, res) => res.redirect("/file"))
      .get("/rows", (_req, _res, next) => next(Object.assign(new Error("No"), { status: 418 })));
    const { call } = await callerOf(app);
    const sent = await call("GET /file");
    expect([sent.charged, sent.bytes.equals(readFileSync(file))]).toEqual([4, true]);
    expect(await call("GET /flat")).toMatchObject({ status: 302, charged: 0, headers: { location: "/file" } });
    expect(await call("GET /rows")).toMatchObject({ status: 418, charged: 0 });
  });

  it("keeps the app's CORS policy on a refusal", async () => {
    const app = framework().use(
      (_req, res, next) => res.set("access-control-allow-origin", "https://a.example") && next(),
      expressMeter(client),
    );
    const { status, headers } = await (await callerOf(app)).call("GET /premium", { origin: "https://a.example" });
    expect([status, headers["access-control-allow-origin"]]).toEqual([403, "https://a.example"]);
    expect(headers["access-control-expose-headers"]).toContain("X-Credits-Remaining");
  });
});

describe("among the usual middleware of Hono", () => {
  it.each([{}, { etag: '"own"' }])("charges nothing where etag() in front answers 304, given %j", async (headers) => {
    const app = new Hono().use(cors(), etag(), honoMeter(client)).get("/flat", (c) => c.text("The same", 200, headers));
    const { call, usage } = await callerOf(app);
    const first = await call("GET /flat", { "if-none-match": '"other"' });
    const again = await call("GET /flat", { "if-none-match": first.headers.etag });
    expect([first.charged, again.status, again.charged, (await usage()).credits_used]).toEqual([10, 304, 0, 10]);
  });

  const origin = "https://a.example";

  it("meters a request once, and hides its key from every view of it", async () => {
    const app = new Hono().use(honoMeter(client)).get("/flat", honoMeter(client), (c) =>
      c.json({
        plan: c.var.farebox.plan,
        seen: [c.req.url, c.req.header(), c.env.incoming.rawHeaders, c.env.incoming.url],
      }),
    );
    const { call, usage, key } = await callerOf(app);
    for (const answer of [await call("GET /flat"), await call(`GET /flat?apiKey=${key}`, { "x-api-key": undefined })]) {
      expect(answer).toMatchObject({ status: 200, json: { plan: "basic" } });
      expect(answer.text).not.toContain(key);
    }
    expect((await usage()).credits_used).toBe(20);
  });

  it("works with cors, compress and c.req.json()", async () => {
    const app = new Hono()
      .use(cors({ origin }), compress(), honoMeter(client))
      .post("/text", async (c) => c.json({ ...(await c.req.json()), plan: c.var.farebox.plan }))
      .get("/rows", (c) => c.text("Not JSON"));
    const { call } = await callerOf(app);
    const served = await call("POST /text", { origin, ...GZIP }, { text: PADDING });
    expect(JSON.parse(gunzipSync(served.bytes))).toMatchObject({
      text: PADDING,
      plan: "basic",
      metadata: { credits: { charged: 5 } },
    });
    const answers = [served, await call("GET /premium", { origin }), await call("GET /rows", { origin })];
    expect(answers.map(({ status, headers }) => [status, headers["access-control-allow-origin"]])).toEqual(
      [200, 403, 502].map((status) => [status, origin]),
    );
  });

  it("keeps the hold of a long call open", async () => {
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
    onTestFinished(() => vi.useRealTimers());
    let extended = 0;
    const counting = (url, init) => fetch(url, init).finally(() => url.endsWith("/extend") && extended++);
    const app = new Hono().use(honoMeter(new Farebox({ url: farebox.url, serviceKey: SERVICE_KEY, fetch: counting })));
    const { id, key, usage } = await farebox.customer("basic");
    const start = Date.now();
    await farebox.setClock(start);
    app.get("/flat", async (c) => {
      for (const turn of [1, 2, 3, 4, 5]) {
        await farebox.setClock(start + turn * 30_000);
        vi.advanceTimersByTime(30_000);
        await eventually(() => extended === turn);
      }
      return c.json({ account: c.var.farebox.account, held: (await usage()).credits_held });
    });
    expect(await (await app.request("/flat", { headers: { "x-api-key": key } })).json()).toMatchObject({
      account: id,
      held: 10,
    });
    expect(vi.getTimerCount()).toBe(0);
  });
});

it.each(["Express", "Hono"])("%s writes a download no faster than it is read", async (name) => {
  const CHUNK = 64 * 1024;
  const TOTAL = 2000 * CHUNK;
  let written = 0;
  function* chunks() {
    for (; written < TOTAL; written += CHUNK) yield Buffer.alloc(CHUNK);
  }
  const app =
    name === "Hono"
      ? new Hono().use(honoMeter(client)).get("/flat", () => new Response(ReadableStream.from(chunks())))
      : express().use(expressMeter(client), (_req, res) => pipeline(Readable.from(chunks()), res));
  const download = await (await callerOf(app)).open("/flat");
  await eventually(async () => {
    const before = written;
    await sleep(100);
    return written === before;
  });
  // What is written by now lies in the sockets' buffers.
  expect(written).toBeLessThan(TOTAL / 4);
  let read = 0;
  for await (const chunk of download) read += chunk.length;
  expect(read).toBe(TOTAL);
});
