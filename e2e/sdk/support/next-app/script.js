// A request's X-Test-Script header says what its handler is to do, so that one test runs on every framework.
import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";

/**
 * `{ status?, headers?, visit?, throws? }` and one of: `json`; `records`, a number of them; `echo`; or `parts`, each a
 * text, `{ visit }`, `{ fill }` bytes, or "break". A URL to `visit` is fetched, so the test sees it and can hold it up.
 */
export async function begin(header, seen) {
  const script = JSON.parse(header ?? "{}");
  if (script.visit) await fetch(script.visit, { cache: "no-store" });
  if (script.throws) throw new Error("The handler failed");
  const items = Array.from({ length: script.records ?? 0 }, (_, id) => ({ id }));
  const json = script.echo ? await seen() : (script.json ?? { items, data: { incidents: items } });
  const answer = { status: script.status ?? 200, headers: script.headers ?? {} };
  if (!script.parts && !script.gzip) return { ...answer, json };
  const headers = { "content-type": "application/json", ...answer.headers };
  if (script.parts) return { ...answer, headers, chunks: chunksOf(script.parts) };
  return { ...answer, headers: { ...headers, "content-encoding": "gzip" }, chunks: [gzipSync(JSON.stringify(json))] };
}

async function* chunksOf(parts) {
  for (const part of parts) {
    if (part === "break") throw new Error("The handler broke off");
    if (typeof part === "string") yield Buffer.from(part);
    else if (part.visit) await fetch(part.visit, { cache: "no-store" });
    else for (let left = part.fill; left > 0; left -= 16_384) yield Buffer.alloc(Math.min(left, 16_384), "x");
  }
}

export function echo(url, headers, body, caller) {
  return {
    query: url.split("?")[1],
    headers,
    caller,
    bytes: body.length,
    sha: createHash("sha256").update(body).digest("hex"),
  };
}

/** The handler for Hono and Next. */
export async function respond(request, caller) {
  const seen = async () =>
    echo(request.url, Object.fromEntries(request.headers), Buffer.from(await request.arrayBuffer()), caller);
  const { json, chunks, ...init } = await begin(request.headers.get("x-test-script"), seen);
  if (init.status === 204) return new Response(null, init);
  return chunks ? new Response(ReadableStream.from(chunks), init) : Response.json(json, init);
}
