import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { errorReply, sendReply } from "@/lib/http";
import { FareboxError } from "@/lib/kit/errors";
import { sha256 } from "@/lib/kit/ids";
import { confirmCatalog } from "@/lib/metering/requests/confirm-catalog";
import type { Runtime } from "@/lib/runtime";
import { type Guide, readGuide } from "./make-guide";

const FORMATS = {
  "/pricing/guide.md": { field: "markdown", type: "text/markdown; charset=utf-8" },
  "/pricing.json": { field: "json", type: "application/json; charset=utf-8" },
} as const;

/** No cookie or key is read here, so a page of any origin may ask. */
const ANY_ORIGIN = { "access-control-allow-origin": "*", "x-content-type-options": "nosniff" };
const PREFLIGHT = { "access-control-allow-methods": "GET, HEAD", "access-control-allow-headers": "*" };

type Format = (typeof FORMATS)[keyof typeof FORMATS];

/** `url` is a request's, with its query. */
export function isGuidePath(url: string): boolean {
  return url.startsWith("/pricing") && Object.hasOwn(FORMATS, url.split("?", 1)[0] ?? "");
}

/** Serves the guide as Markdown and as JSON, from bytes that are made once for a version. It needs no pages. */
export function guideListener(runtime: Runtime): RequestListener {
  const files = new WeakMap<Guide, Map<Format, { body: Buffer; etag: string }>>();

  async function serve({ method, url = "", headers }: IncomingMessage, response: ServerResponse): Promise<void> {
    if (method === "OPTIONS") return void response.writeHead(204, PREFLIGHT).end();
    if (method !== "GET" && method !== "HEAD") throw new FareboxError("unknown_route", "This path takes only GET.");
    const format = FORMATS[url.split("?", 1)[0] as keyof typeof FORMATS];
    await confirmCatalog(runtime);
    const guide = await readGuide(runtime);
    const made = files.get(guide) ?? new Map();
    const file = made.get(format) ?? {
      body: Buffer.from(guide[format.field]),
      etag: `"${sha256(guide[format.field])}"`,
    };
    files.set(guide, made.set(format, file));
    // A cache must ask each time, since a new price applies at once.
    const cached = { etag: file.etag, "cache-control": "public, no-cache" };
    if (headers["if-none-match"]?.includes(file.etag)) return void response.writeHead(304, cached).end();
    response
      .writeHead(200, { ...cached, "content-type": format.type, "content-length": file.body.length })
      .end(file.body);
  }

  return (request, response) => {
    response.setHeaders(new Map(Object.entries(ANY_ORIGIN)));
    serve(request, response).catch((error: unknown) => sendReply(response, errorReply(runtime, error)));
  };
}
