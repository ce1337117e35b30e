import type { IncomingHttpHeaders, IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { type Incoming, type RequestChanges, withQuery } from "./meter.js";
import type { FieldFinder } from "./method-field.js";
import type { HeaderChanges } from "./protocol.js";

/** A request with what Express adds to it. */
type NodeRequest = IncomingMessage & { originalUrl?: string; query?: unknown; app?: { get(name: string): unknown } };

export function toIncoming(request: NodeRequest, response: ServerResponse): Incoming {
  const bodyBytes = request.headers["transfer-encoding"] ? null : Number(request.headers["content-length"] ?? 0);
  if (bodyBytes !== 0 && request.readableDidRead)
    throw new Error("The request's body was read before Farebox saw it. Put meter before express.json() and its like.");
  const hangUp = new AbortController();
  if (response.destroyed) hangUp.abort();
  response.once("close", () => response.writableFinished || hangUp.abort());
  return {
    method: request.method ?? "GET",
    url: request.originalUrl ?? request.url ?? "/",
    headers: flatten(request.headers),
    bodyBytes,
    readBody: (maxBytes) => peekBody(request, maxBytes),
    hungUp: hangUp.signal,
  };
}

export function changeRequest(request: NodeRequest, { headers, query, body }: RequestChanges): void {
  changeHeaders(request, headers);
  if (body) {
    if (request.readableLength > 0) request.read();
    // The new body is put in during the same tick as that read, or the stream would end.
    request.unshift(body);
  }
  if (query === undefined) return;
  request.url = withQuery(request.url ?? "/", query);
  request.originalUrl &&= withQuery(request.originalUrl, query);
  // Express 4 parses the query once, before any middleware runs.
  const parse = Object.hasOwn(request, "query") && request.app?.get("query parser fn");
  if (typeof parse === "function") Object.defineProperty(request, "query", { value: parse(query), writable: true });
}

/** Whether the body that has come so far passes `search`. If a later piece does not, the body stops there for good. */
export function searchBody(request: IncomingMessage, search: FieldFinder, onFound: () => void): boolean {
  if (request.readableLength > 0) {
    const arrived: Buffer = request.read();
    if (search(arrived)) return false;
    request.unshift(arrived);
  }
  const push = request.push.bind(request);
  let found = false;
  request.push = (chunk: Buffer | null): boolean => {
    if (!found && chunk && search(chunk)) {
      found = true;
      onFound();
    }
    return found || push(chunk);
  };
  return true;
}

/** Node has three views of a request's headers, and a handler may trust any of them. */
export function changeHeaders(request: IncomingMessage, changes: HeaderChanges): void {
  // Node builds `headers` and `headersDistinct` from `rawHeaders` on first use. HTTP/2 has no `headersDistinct`.
  const { headers, headersDistinct = {}, rawHeaders } = request;
  const kept = rawHeaders.filter((_, at) => !Object.hasOwn(changes, rawHeaders[at - (at % 2)]?.toLowerCase() ?? ""));
  rawHeaders.splice(0, rawHeaders.length, ...kept);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) {
      delete headers[name];
      delete headersDistinct[name];
    } else {
      headers[name] = value;
      headersDistinct[name] = [value];
      rawHeaders.push(name, value);
    }
  }
}

export function flatten(headers: IncomingHttpHeaders | OutgoingHttpHeaders): Record<string, string> {
  const given = Object.entries(headers).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [name, [value].flat().join(", ")]));
}

/** Reads the body and puts it back, so that a parser further on finds the request as it came. */
function peekBody(request: IncomingMessage, maxBytes: number): Promise<Buffer | null> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    const settle = (body: Buffer | null): void => {
      request.off("readable", read).off("close", broke);
      resolve(body);
    };
    const broke = (): void => settle(null);
    const read = (): boolean => {
      while (request.readableLength > 0) {
        const chunk: Buffer = request.read();
        chunks.push(chunk);
        bytes += chunk.length;
      }
      if (!request.complete && bytes <= maxBytes) return false;
      const body = Buffer.concat(chunks);
      // The body is put back in the same tick as the last read, or the stream would end.
      if (bytes > 0) request.unshift(body);
      settle(body);
      return true;
    };
    if (request.destroyed) broke();
    else if (!read()) request.on("readable", read).on("close", broke);
  });
}
