import type { ServerResponse } from "node:http";
import { unitsToText } from "@/lib/kit/amounts";
import type { Balance } from "@/lib/ledger/types";

/** An answer in a form that suits both Node's own server and Hono. */
export interface Reply {
  status: number;
  /** In lower case, without the content's type and length. */
  headers: Record<string, string>;
  /** JSON, or empty for no content. */
  body: string;
}

const JSON_TYPE = "application/json; charset=utf-8";

export function sendReply(response: ServerResponse, { status, headers, body }: Reply): void {
  const content = body ? { "content-type": JSON_TYPE, "content-length": Buffer.byteLength(body) } : null;
  response.writeHead(status, { ...headers, ...content }).end(body);
}

export function toResponse({ status, headers, body }: Reply): Response {
  return new Response(body || null, { status, headers: body ? { ...headers, "content-type": JSON_TYPE } : headers });
}

/** The `X-Credits-*` headers of an answer to a valid key. `units` is what this call cost. */
export function creditHeaders(units: bigint, { pool, limit, remaining }: Balance): Record<string, string> {
  const headers: Record<string, string> = { "x-credits-request": unitsToText(units, pool.decimals) };
  if (limit !== null) headers["x-credits-limit"] = unitsToText(limit, pool.decimals);
  if (remaining !== null) headers["x-credits-remaining"] = unitsToText(remaining, pool.decimals);
  return headers;
}
