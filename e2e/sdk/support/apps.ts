import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { serve } from "@hono/node-server";
import express from "express";
import { Hono } from "hono";
import { meter as expressMeter } from "@/sdk/src/express";
import { meter as honoMeter } from "@/sdk/src/hono";
import { Farebox } from "@/sdk/src/index";
import { eventually } from "../../support/eventually";
import { send } from "../../support/http";
import { freePort } from "../../support/ports";
import { portUrl } from "./link";
import { begin, echo, respond } from "./next-app/script.js";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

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

/** A production build of a Next app, which has the SDK as a built package. It lies in the project, to find Next. */
export async function startNext(sdk) {
  const folder = mkdtempSync(join(ROOT, ".farebox-next-"));
  const installed = join(folder, "node_modules", "farebox-sdk");
  const next = join(ROOT, "node_modules/next/dist/bin/next");
  const env = { ...process.env, NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1", TEST_SDK: JSON.stringify(sdk) };
  const run = (...args) =>
    promisify(execFile)(process.execPath, args, { cwd: folder, env }).catch((error) => {
      rmSync(folder, { recursive: true, force: true });
      throw new Error(`${error.message}\n${error.stdout}`);
    });
  cpSync(fileURLToPath(new URL("next-app", import.meta.url)), folder, { recursive: true });
  cpSync(join(ROOT, "sdk/package.json"), join(installed, "package.json"));
  writeFileSync(join(folder, "next.config.js"), `export default ${JSON.stringify({ turbopack: { root: ROOT } })};`);
  await run(
    join(ROOT, "node_modules/typescript/bin/tsc"),
    "-p",
    join(ROOT, "sdk"),
    "--outDir",
    join(installed, "dist"),
  );
  await run(next, "build");

  const port = String(await freePort());
  const child = spawn(process.execPath, [next, "start", "-H", "127.0.0.1", "-p", port], {
    cwd: folder,
    env,
    stdio: "ignore",
  });
  const exited = once(child, "exit");
  const url = `http://127.0.0.1:${port}`;
  const close = async () => {
    child.kill("SIGKILL");
    await exited;
    rmSync(folder, { recursive: true, force: true });
  };
  await eventually(() => send(url, "GET", "/")).catch((error) => close().then(() => Promise.reject(error)));
  return { url, close };
}
