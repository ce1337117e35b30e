import { createHash } from "node:crypto";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import OpenAI from "openai";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { unavailable } from "@/lib/kit/errors";
import type { Customer } from "../support/client";
import { eventually } from "../support/eventually";
import { gate, openAnswer, openGateway } from "../support/gateway";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const CATALOG = `
format: 1
currency: usd
pools: { api: { name: Tokens } }
signup_plan: basic
plans:
  basic: { name: Basic, price: "0", allowance: { api: 10000 } }
  single: { name: Single, price: "5.00", allowance: { api: 10000 }, concurrency: 1 }
operations:
  download: { name: Download, routes: [GET /v1/download], price: { base: 10 } }
  chat:
    name: Chat
    routes: [POST /v1/chat/completions, GET /v1/events]
    inputs: { max_tokens: { type: int, default: 100 } }
    outputs: { tokens: { value: usage.total_tokens, at_most: max_tokens + 400 } }
    price: { variable: tokens }
`;
const EVENTS = { "content-type": "text/event-stream; charset=utf-8" };
const event = (data) => `data: ${JSON.stringify(data)}\n\n`;
const WORD = event({ text: "Grüße", usage: null });
const usage = (tokens) => event({ usage: { total_tokens: tokens } });

let farebox: TestFarebox;
let customer: Customer;
beforeAll(async () => {
  farebox = await startFarebox({ catalog: CATALOG, env: { FAREBOX_MAX_RESPONSE_BYTES: "100000" } });
});
beforeEach(async () => {
  await farebox.setClock("2027-03-01T10:00:00Z");
  customer = await farebox.customer("basic");
});
afterEach(async () => {
  vi.restoreAllMocks();
  await idle();
  expect([farebox.gateway.stats.bufferedBytes, (await customer.usage()).credits_held]).toEqual([0, 0]);
});
afterAll(async () => {
  await farebox.verify().finally(farebox.stop);
});

const idle = (gateway = farebox.gateway) => eventually(() => gateway.stats.calls === 0);
const used = async () => (await customer.usage()).credits_used;
const open = (path, reply, url = farebox.gatewayUrl) =>
  openAnswer(url, path, { "x-api-key": customer.key, ...farebox.upstream.script(reply) });

/** A stream whose headers have reached the caller before any event, and then its first event; and its upstream's end. */
async function openEvents(url, path = "/v1/events") {
  const responses = [];
  const reply = (response) => {
    responses.push(response);
    response.writeHead(200, EVENTS).flushHeaders();
  };
  const answer = await open(path, reply, url);
  const [upstream] = responses;
  upstream.write(WORD);
  await once(answer, "readable");
  expect(answer.read().toString()).toBe(WORD);
  return { answer, upstream };
}

describe("a stream that is priced by its events", () => {
  it("streams to the official openai client, which is charged the tokens that it is told", async () => {
    const words = ["Hello", " from", " a", " sample"];
    const received = words.map(gate);
    const script = farebox.upstream.script(async (response, { body }) => {
      const { model, stream } = JSON.parse(body);
      const reported = { prompt_tokens: 9, completion_tokens: 4, total_tokens: 13 };
      if (!stream)
        return response.setHeader("content-type", "application/json").end(JSON.stringify({ usage: reported }));
      const chunk = (fields) => event({ id: "chat-1", object: "chat.completion.chunk", model, ...fields });
      response.writeHead(200, EVENTS);
      for (const [index, content] of words.entries()) {
        response.write(chunk({ choices: [{ index: 0, delta: { content } }], usage: null }));
        // The next word is sent only when the client has this one, so a gateway that gathered them would hang.
        await received[index].opened;
      }
      response.end(`${chunk({ choices: [], usage: reported })}data: [DONE]\n\n`);
    });
    const openai = new OpenAI({ apiKey: customer.key, baseURL: `${farebox.gatewayUrl}/v1`, defaultHeaders: script });
    const ask = { model: "sample", max_tokens: 50, messages: [{ role: "user", content: "Say hello" }] };

    const streaming = openai.chat.completions.create({ ...ask, stream: true, stream_options: { include_usage: true } });
    const { data: stream, response } = await streaming.withResponse();
    const heard = [];
    let tokens = 0;
    for await (const { choices, usage } of stream) {
      if (choices[0]) received[heard.push(choices[0].delta.content) - 1].open();
      tokens = usage?.total_tokens;
    }
    await idle();
    expect([heard, tokens, await used()]).toEqual([words, 13, 13]);
    expect(response.headers.get("x-credits-request")).toBe("450");
    expect(farebox.upstream.seen.at(-1).headers.authorization).toBeUndefined();

    await openai.chat.completions.create(ask);
    expect(await used()).toBe(26);
    await expect(openai.chat.completions.create({ ...ask, max_tokens: 10_000 })).rejects.toMatchObject({ status: 402 });
  });

  it("holds while it runs, and has been charged when it ends", async () => {
    const { answer, upstream } = await openEvents();
    expect(answer.headers).toMatchObject({ "x-credits-request": "500", "x-credits-remaining": "9500" });
    expect(await customer.usage()).toMatchObject({ credits_used: 0, credits_held: 500 });
    upstream.end(usage(42));
    expect(await text(answer)).toBe(usage(42));
    await idle();
    const [entry] = (await farebox.seller("GET", `/accounts/${customer.id}/ledger`)).json.data;
    const { detail, credits } = (await farebox.runtime.ledger.findEntry(entry.id)).entry;
    expect([credits, detail.outputs, detail.hold]).toEqual([
      42n,
      { tokens: 42 },
      answer.headers["x-farebox-request-id"],
    ]);
  });

  it.each([
    ["the last of several reports", usage(5) + usage(9) + WORD, 9],
    ["comments, names and CRLF", ': ping\r\n\r\nevent: end\r\ndata:{"usage":\r\ndata: {"total_tokens":7}}\r\n\r\n', 7],
    ["a last event with no blank line", usage(8).trim(), 8],
    ["a report after a malformed event", `data: {oops\n\n${usage(6)}`, 6],
    ["a report after an event too large to keep", `${event({ image: "x".repeat(400_000) })}${usage(4)}`, 4],
    ["a report above the hold", usage(700), 700],
    ["a report of 0", usage(0), 0],
    ["no report", `${WORD}data: [DONE]\n\n`, 500],
    ["no event", "", 0],
    ["a malformed report", `${usage(0)}data: {"usage":{"total_tokens":9\n\n`, 500],
    ["a report that is no number", usage("many"), 500],
    ["a negative report", usage(-5), 500],
    ["no events at all, but JSON", '{"usage":{"total_tokens":1}}', 1],
  ])("charges for %s", async (_, body, charged) => {
    const answer = await customer.call("GET", "/v1/events", { reply: { headers: EVENTS, body } });
    await idle();
    expect([answer.text === body, await used()]).toEqual([true, charged]);
  });

  it("counts the prompt against the buffers for as long as it runs", async () => {
    const body = JSON.stringify({ prompt: "x".repeat(50_000) });
    const { opened, open } = gate();
    const script = farebox.upstream.script((response) => {
      response.writeHead(200, EVENTS).write(WORD);
      return opened.then(() => response.end(usage(3)));
    });
    const headers = { "x-api-key": customer.key, "content-type": "application/json", ...script };
    const answer = await fetch(`${farebox.gatewayUrl}/v1/chat/completions`, { method: "POST", headers, body });
    expect(farebox.gateway.stats.bufferedBytes).toBe(body.length);
    open();
    await answer.text();
  });

  it("reverses a flat price for a compressed stream that has only errors", async () => {
    for (const text of [event({ error: "Down" }), WORD]) {
      const reply = { headers: { ...EVENTS, "content-encoding": "gzip" }, body: gzipSync(text) };
      expect((await customer.call("GET", "/v1/download", { reply })).bytes).toEqual(reply.body);
      await idle();
      expect(await used()).toBe(text === WORD ? 10 : 0);
    }
  });

  it("reads a compressed stream", async () => {
    const reply = { headers: { ...EVENTS, "content-encoding": "gzip" }, body: gzipSync(WORD + usage(11)) };
    expect((await customer.call("GET", "/v1/events", { reply })).text).toBe(WORD + usage(11));
    await idle();
    expect(await used()).toBe(11);
  });

  it("charges nothing for a stream with a status that is not charged", async () => {
    const answer = await customer.call("GET", "/v1/events", {
      reply: { status: 429, headers: EVENTS, body: usage(9) },
    });
    expect([answer.status, answer.charged, await used()]).toEqual([429, 0, 0]);
  });

  it.each([
    ["before its report", WORD, 2],
    ["inside its report", usage(123).slice(0, -5), 1],
    ["after a report of 0", usage(0), 0],
    ["after its report", usage(30), 30],
  ])("charges a stream that is cut off %s, and lets the caller see the break", async (_, last, charged) => {
    const { answer, upstream } = await openEvents();
    upstream.socket.end(`${Buffer.byteLength(last).toString(16)}\r\n${last}\r\n`);
    await expect(text(answer)).rejects.toThrow("aborted");
    await idle();
    expect(await used()).toBe(charged);
  });

  it("reads on for the report when the caller hangs up", async () => {
    const { answer, upstream } = await openEvents();
    answer.destroy();
    expect((await customer.usage()).credits_held).toBe(500);
    upstream.end(WORD.repeat(10_000) + usage(77));
    await idle();
    expect(await used()).toBe(77);
  });

  it("charges by its events a stream that falls silent, or never ends after its caller has gone", async () => {
    const { url, gateway, close } = await openGateway(farebox.runtime, { limits: { upstreamTimeoutSeconds: 2 } });
    onTestFinished(() => close());
    const [silent, endless] = [await openEvents(url), await openEvents(url)];
    const ticker = setInterval(() => endless.upstream.write(WORD), 100);
    onTestFinished(() => clearInterval(ticker));
    endless.answer.destroy();
    await expect(text(silent.answer)).rejects.toThrow("aborted");
    await idle(gateway);
    const [ofEndless, ofSilent] = (await farebox.seller("GET", `/accounts/${customer.id}/ledger`)).json.data;
    expect([ofSilent.credits, ofEndless.credits > 10, ofEndless.credits < 200]).toEqual([1, true, true]);
  });

  it("charges a stream that is still open when the gateway closes", async () => {
    const { url, close } = await openGateway(farebox.runtime, {});
    (await openEvents(url)).answer.on("error", () => undefined);
    await close();
    expect(await customer.usage()).toMatchObject({ credits_used: 1, credits_held: 0 });
  });

  it("charges once when the first try fails and the second's reply is lost", async () => {
    const { answer, upstream } = await openEvents();
    const { ledger } = farebox.runtime;
    const submit = ledger.submit.bind(ledger);
    let captures = 0;
    vi.spyOn(ledger, "submit").mockImplementation(async (accountId, command, options) => {
      if (command.type !== "capture" || ++captures > 2) return submit(accountId, command, options);
      if (captures === 2) await submit(accountId, command, options);
      throw unavailable();
    });
    upstream.end(usage(42));
    await text(answer);
    await idle();
    expect([captures, await used()]).toEqual([3, 42]);
  });

  it("keeps its hold, and the record of its cost, up to date for as long as it runs", async () => {
    const { answer, upstream } = await openEvents();
    upstream.write(usage(25));
    await once(answer, "readable");
    const holdId = answer.headers["x-farebox-request-id"];
    await farebox.setClock("2027-03-01T10:01:20Z");
    const now = performance.now.bind(performance);
    vi.spyOn(performance, "now").mockImplementation(() => now() + 80_000);
    const deadline = async () => (await farebox.runtime.ledger.findHold(holdId)).hold.expiresAt;
    await eventually(async () => (await deadline()) === Date.parse("2027-03-01T10:02:50Z"));
    expect((await farebox.runtime.ledger.findHold(holdId)).hold.record.units).toBe(25);
    await farebox.setClock("2027-03-01T10:02:00Z");
    expect((await customer.usage()).credits_held).toBe(500);
    upstream.end(usage(1));
    await text(answer);
  });
});

describe("a download", () => {
  const BLOCK = Buffer.alloc(64 * 1024, "0123456789abcdef-");
  const BLOCKS = 2048;

  /** Writes 128 MiB, as fast as it is taken. */
  function download(progress, { framing }) {
    return async (response) => {
      const target = framing === "close" ? response.socket : response;
      if (framing === "close") target.write("HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n");
      response.on("close", () => (progress.closed = true));
      for (; progress.blocks < BLOCKS; progress.blocks++) if (!target.write(BLOCK)) await once(target, "drain");
      target.end();
    };
  }

  it.each(["chunks", "close"])("is charged first, and taken only as fast as it is read (%s)", async (framing) => {
    const progress = { blocks: 0 };
    const answer = await open("/v1/download", download(progress, { framing }));
    expect([answer.headers["x-credits-request"], await used()]).toEqual(["10", 10]);
    const counts = [];
    await eventually(() => counts.push(progress.blocks) > 3 && counts.at(-4) === progress.blocks);
    expect(progress.blocks).toBeLessThan(BLOCKS / 2);

    const [got, sent] = [createHash("sha1"), createHash("sha1")];
    for await (const chunk of answer) got.update(chunk);
    for (let block = 0; block < BLOCKS; block++) sent.update(BLOCK);
    expect(got.digest("hex")).toBe(sent.digest("hex"));
  });

  it("ends when its caller stops reading for too long", async () => {
    const { url, gateway, close } = await openGateway(farebox.runtime, { limits: { upstreamTimeoutSeconds: 2 } });
    onTestFinished(() => close());
    const progress = { blocks: 0 };
    const answer = await open("/v1/download", download(progress, { framing: "chunks" }), url);
    answer.on("error", () => undefined);
    await idle(gateway);
    await eventually(() => progress.closed);
    expect(progress.blocks).toBeLessThan(BLOCKS);
  });

  it("shows the caller that it broke off", async () => {
    const { answer, upstream } = await openEvents(undefined, "/v1/download");
    upstream.destroy();
    await expect(text(answer)).rejects.toThrow("aborted");
  });
});

it.each(["/v1/download", "/v1/events"])("counts %s as in flight until its last byte", async (path) => {
  customer = await farebox.customer("single");
  for (const finish of [
    ({ upstream }) => upstream.end(),
    ({ answer, upstream }) => answer.destroy() && upstream.end(),
  ]) {
    const running = await openEvents(undefined, path);
    const refused = { status: 429, json: { error: "too_many_in_flight", limit: 1 } };
    expect(await customer.call("GET", "/v1/download")).toMatchObject(refused);
    running.answer.resume();
    finish(running);
    await idle();
    expect((await customer.call("GET", "/v1/download")).status).toBe(200);
  }
});
