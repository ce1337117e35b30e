import { once } from "node:events";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { serve } from "@hono/node-server";
import express from "express";
import { Hono } from "hono";
import { meter as expressMeter } from "@/sdk/src/express";
import { meter as honoMeter } from "@/sdk/src/hono";
import { Farebox } from "@/sdk/src/index";
import { startNextApp } from "../../support/next-app";
import { portUrl } from "./link";
import { begin, echo, respond } from "./next-app/script.js";

export async function listen(server) {
  if (!server.listening) await once(server, "listening");
  server.keepAliveTimeout = 600_000;
  return { url: portUrl(server), close: () => void server.close().closeAllConnections() };
}

/** One meter that refuses while Farebox is unreachable, and one that serves. */
function meters(meter, { client, options }) {
  return ["refuse", "serve"].map((whenUnreachable) =>
    meter(new Farebox(client), { ...options, whenUnreachable, onError() {} }),
  );
}

/** The handler for Express, and for the gateway's upstream. */
export async function respondOnNode(request, response, readBody) {
  const seen = async () => echo(request.url, request.headers, await readBody(), request.farebox);
  const { status, headers, json, chunks } = await begin(request.headers["x-test-script"], seen);
  if (!chunks && response.json) return response.status(status).set(headers).json(json);
  response.writeHead(status, { "content-type": "application/json", ...headers });
  if (!chunks) return response.end(JSON.stringify(json));
  response.flushHeaders();
  const source = Readable.from(chunks).on("error", () => response.destroy());
  // Unlike `pipe`, this writes on after a hang-up, as a handler that does not watch for one would.
  source
    .on("data", (chunk) => response.write(chunk) || response.destroyed || source.pause())
    .on("end", () => response.end());
  response.on("drain", () => source.resume()).on("close", () => source.resume());
}

export function startExpress(sdk) {
  const [strict, lenient] = meters(expressMeter, sdk);
  const app = express()
    .use((request, response, next) => (request.get("x-test-lenient") ? lenient : strict)(request, response, next))
    .use((request, response) => respondOnNode(request, response, () => buffer(request)));
  return listen(app.listen(0, "127.0.0.1"));
}

export function startHono(sdk) {
  const [strict, lenient] = meters(honoMeter, sdk);
  const app = new Hono()
    .onError((_, c) => c.text("Failed", 500))
    .use((c, next) => (c.req.header("x-test-lenient") ? lenient : strict)(c, next))
    .all("*", (c) => respond(c.req.raw, c.var.farebox));
  return listen(serve({ fetch: app.fetch, hostname: "127.0.0.1", port: 0, overrideGlobalObjects: false }));
}

export function startNext(sdk) {
  return startNextApp("e2e/sdk/support/next-app", { TEST_SDK: JSON.stringify(sdk) });
}
