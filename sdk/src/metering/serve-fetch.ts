import { BodyReader } from "./body-reader.js";
import type { Checkpoint } from "./call.js";
import { type Incoming, type Meter, type RequestChanges, withQuery } from "./meter.js";
import type { FieldFinder } from "./method-field.js";
import { isCorsHeader, JSON_TYPE, METHOD_FIELD } from "./own-answers.js";
import type { Answer, Caller, HeaderChanges } from "./protocol.js";

/** A request may pass several meters, and only the first has anything to do. */
const metered = new WeakMap<object, Caller | null>();

export interface Fetched<Req extends Request> {
  request: Req;
  /** The framework's own object for the call, which stays the same when other middleware replaces `request`. */
  owner?: object;
  /** `changes` are those that `request` has had. */
  handle(request: Req, caller: Caller | null, changes: RequestChanges): Response | Promise<Response>;
  /** Told of a call whose answer has been charged, before that answer is returned. */
  onCharged?(call: Checkpoint): void;
}

/** Meters one call on a framework that deals in the web's Request and Response. */
export async function serveFetch<Req extends Request>(meter: Meter, fetched: Fetched<Req>): Promise<Response> {
  let { request } = fetched;
  const { owner = request, handle } = fetched;
  const seen = [owner, request].find((each) => metered.has(each));
  if (seen) return handle(request, metered.get(seen) ?? null, { headers: {} });
  const incoming = toIncoming(request);
  const admission = await meter.admit(incoming);
  if (admission.next === "answer") {
    incoming.dropBody();
    return toResponse(admission);
  }
  const { call } = admission;
  const encodings = request.headers.get("accept-encoding");
  const caller = call?.caller ?? null;
  const searched = admission.search && searchBody(request, admission.search);
  let response: Response;
  try {
    request = changed(request, admission, searched?.body);
    if (admission.checked) metered.set(owner, caller).set(request, caller);
    response = await handle(request, caller, admission);
    if (searched?.found) throw new Error("The body names another method.");
    if (!call) return response;
    if (typeof response?.status !== "number" || response.bodyUsed || response.body?.locked)
      throw new TypeError("A metered handler must return a Response whose body has not been read.");
  } catch (error) {
    await call?.fail();
    if (searched?.found) return toResponse(meter.shaped(METHOD_FIELD));
    throw error;
  }
  // Accept-Encoding was hidden from the handler. It is put back, so that middleware in front can compress.
  change(request.headers, { "accept-encoding": encodings });
  const { status, statusText } = response;
  const headers = new Headers(response.headers);
  // The framework drops the body of the answer to HEAD without reading it.
  if (request.method === "HEAD") response.body?.cancel().catch(() => {});
  const body = request.method === "HEAD" ? null : response.body;
  const delivery = await call.finish({ status, headers: Object.fromEntries(headers), body });
  if (delivery.next === "answer") return toResponse(delivery, headers);
  change(headers, delivery.headers);
  if (call.caller) fetched.onCharged?.(call);
  return new Response(body && delivery.body, { status, statusText, headers });
}

function toIncoming(request: Request): Incoming & { dropBody(): void } {
  if (request.bodyUsed)
    throw new Error("The request's body was read before Farebox saw it. Put meter before whatever reads it.");
  const headers = Object.fromEntries(request.headers);
  const { method, url } = request;
  const declared = /^\d+$/.test(headers["content-length"] ?? "") ? Number(headers["content-length"]) : null;
  // Merely looking at `request.body` makes Hono start to read it, so the header is asked first.
  const bodyBytes = method === "GET" || method === "HEAD" ? 0 : (declared ?? (request.body ? null : 0));
  let copy: BodyReader | undefined;
  return {
    method,
    url: url.replace(/^[^/]*\/\/[^/]*/, ""),
    headers,
    bodyBytes,
    hungUp: request.signal,
    async readBody(maxBytes): Promise<Buffer | null> {
      copy ??= new BodyReader(request.clone().body);
      await copy.fill(maxBytes);
      return copy.failure ? null : copy.ahead();
    },
    // A body that is left half read would stall the connection, and with it the caller's next request.
    dropBody(): void {
      if (bodyBytes !== null && !copy) return;
      copy?.cancel();
      request.body?.pipeTo(new WritableStream()).catch(() => {});
    },
  };
}

/** The body for the handler, which fails short of the piece that `search` stops at. It is read no faster than that. */
function searchBody(request: Request, search: FieldFinder): { body: ReadableStream<Uint8Array>; found: boolean } {
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    reader ??= request.body?.getReader();
    const piece = (await reader?.read())?.value;
    if (!piece) return controller.close();
    if (!search(piece)) return controller.enqueue(piece);
    searched.found = true;
    controller.error(new Error("The body names another method."));
    reader?.releaseLock();
    request.body?.pipeTo(new WritableStream()).catch(() => {});
  };
  const body = new ReadableStream({ pull, cancel: (reason) => reader?.cancel(reason) }, { highWaterMark: 0 });
  const searched = { body, found: false };
  return searched;
}

/** A Request's URL and body cannot be changed, so where they must be it is made anew, in the framework's own class. */
function changed<Req extends Request>(
  request: Req,
  { headers, query, body: given }: RequestChanges,
  searched?: ReadableStream<Uint8Array>,
): Req {
  const body = given ?? searched;
  change(request.headers, headers);
  if (query === undefined && body === undefined) return request;
  const { method, url, signal } = request;
  const sent = method === "GET" || method === "HEAD" ? null : (body ?? request.body);
  const init = { method, headers: request.headers, signal, body: sent, duplex: "half" };
  const OwnRequest = request.constructor as new (url: string, init: RequestInit) => Req;
  return new OwnRequest(query === undefined ? url : withQuery(url, query), init);
}

function toResponse({ status, headers, json }: Answer, replaced?: Headers): Response {
  const cors = Object.fromEntries([...(replaced ?? [])].filter(([name]) => isCorsHeader(name)));
  return new Response(json || null, { status, headers: { ...headers, ...cors, "content-type": JSON_TYPE } });
}

function change(headers: Headers, changes: HeaderChanges): void {
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) headers.delete(name);
    else headers.set(name, value);
  }
}
