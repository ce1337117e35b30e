import type { OutgoingHttpHeader, OutgoingHttpHeaders, ServerResponse } from "node:http";
import type { Delivery, Outgoing } from "./call.js";
import { guardConnection } from "./guard-connection.js";
import { flatten } from "./node-request.js";
import { isCorsHeader, JSON_TYPE } from "./own-answers.js";
import type { Answer } from "./protocol.js";

/** A handler is asked to wait once this much of its answer has not been passed on. */
const HIGH_WATER_BYTES = 64 * 1024;

type Writer = Pick<ServerResponse, "writeHead" | "write" | "end" | "flushHeaders">;

export function sendAnswer(
  response: ServerResponse,
  { status, headers, json }: Answer,
  writer: Writer = response,
): void {
  // The app's own CORS policy comes first.
  const added = Object.fromEntries(
    Object.entries(headers).filter(([name]) => !(isCorsHeader(name) && response.hasHeader(name))),
  );
  writer.writeHead(status, { ...added, "content-type": JSON_TYPE, "content-length": Buffer.byteLength(json) });
  writer.end(json);
}

/** Keeps what a handler writes from the caller, gives it to `finish`, and sends what that returns. */
export function holdResponse(
  response: ServerResponse & { flush?(): void },
  finish: (outgoing: Outgoing) => Promise<Delivery>,
): void {
  const real: Writer = {
    writeHead: response.writeHead.bind(response),
    write: response.write.bind(response),
    end: response.end.bind(response),
    flushHeaders: response.flushHeaders.bind(response),
  };
  let begun = false;
  let open = true;
  let waiting = false;
  let finished = false;
  let flushes = false;
  let queue!: ReadableStreamDefaultController<Uint8Array>;
  const drain = (): void => {
    if (waiting) process.nextTick(() => response.emit("drain"));
    waiting = false;
  };
  const body = new ReadableStream<Uint8Array>(
    {
      start(controller): void {
        queue = controller;
      },
      pull: drain,
      cancel(): void {
        open = false;
        drain();
      },
    },
    { highWaterMark: HIGH_WATER_BYTES, size: (chunk) => chunk.length },
  );
  guardConnection(response, {
    isFinished: () => finished,
    onBroken(cause): void {
      if (open && begun) queue.error(cause);
      open &&= !begun;
    },
  });
  // The handler's own call to compression's flush comes before what it wrote has been passed on.
  const flush = response.flush?.bind(response);
  if (flush)
    response.flush = (): void => {
      flushes = true;
      flush();
    };

  function writeHead(status: number, ...rest: unknown[]): ServerResponse {
    if (begun) return response;
    if (!Number.isInteger(status) || status < 100 || status > 999)
      throw new RangeError(`Invalid status code: ${status}`);
    for (const given of rest) {
      if (typeof given === "string") response.statusMessage = given;
      else if (given) setHeaders(response, given as OutgoingHttpHeaders | OutgoingHttpHeader[]);
    }
    begun = true;
    response.statusCode = status;
    const headers = response.getHeaders();
    // Express goes by this to tell whether an error can still be answered.
    Object.defineProperty(response, "headersSent", { value: true, configurable: true });
    finish({ status, headers: flatten(headers), body })
      .then((delivery) =>
        deliver(response, real, status, headers, delivery, () => {
          if (flushes || String(headers["content-type"]).startsWith("text/event-stream")) flush?.();
        }),
      )
      .catch((error: Error) => response.req.socket.destroy(error));
    return response;
  }

  /** Calls `response.writeHead`, as Node itself would, since later middleware may have wrapped it. */
  const begin = (): void => void (begun || response.writeHead(response.statusCode));

  function add(chunk: unknown, encoding: unknown): void {
    if (typeof chunk !== "string" && !(chunk instanceof Uint8Array))
      throw new TypeError("A response takes a string, a Buffer or a Uint8Array.");
    const named = typeof encoding === "string" ? (encoding as BufferEncoding) : undefined;
    // Copied, since the handler may use its buffer again as soon as it is called back.
    const bytes = typeof chunk === "string" ? Buffer.from(chunk, named) : Buffer.from(chunk);
    begin();
    if (open && bytes.length > 0) queue.enqueue(bytes);
  }

  Object.assign(response, {
    writeHead,
    flushHeaders: begin,
    write(...args: unknown[]): boolean {
      add(args[0], args[1]);
      const full = open && (queue.desiredSize ?? 0) <= 0;
      waiting ||= full;
      const callback = args.find(isCallback);
      if (callback && full) response.once("drain", callback);
      else if (callback) process.nextTick(callback);
      return !full;
    },
    end(...args: unknown[]): ServerResponse {
      add(isCallback(args[0]) ? "" : (args[0] ?? ""), args[1]);
      if (open) queue.close();
      finished ||= open;
      open = false;
      const callback = args.find(isCallback);
      if (callback) response.once("finish", callback);
      return response;
    },
  });
}

async function deliver(
  response: ServerResponse,
  real: Writer,
  status: number,
  headers: OutgoingHttpHeaders,
  delivery: Delivery,
  afterWrite: () => void,
): Promise<void> {
  // Headers go out as they were priced, whatever the handler has done to them since.
  for (const name of response.getHeaderNames()) if (!(name in headers)) response.removeHeader(name);
  for (const [name, value] of Object.entries(
    delivery.next === "pass" ? { ...headers, ...delivery.headers } : headers,
  )) {
    const dropped = delivery.next === "answer" && !isCorsHeader(name);
    if (value === null || value === undefined || dropped) response.removeHeader(name);
    else if (value !== response.getHeader(name)) response.setHeader(name, value);
  }
  if (delivery.next === "answer") {
    response.statusMessage = "";
    return sendAnswer(response, delivery, real);
  }
  real.writeHead(status);
  if (delivery.body instanceof Uint8Array) return void real.end(delivery.body);

  real.flushHeaders();
  const reader = delivery.body.getReader();
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    const room = real.write(read.value);
    afterWrite();
    if (!room) await drained(response);
  }
  real.end();
}

function drained(response: ServerResponse): Promise<void> {
  return new Promise((resolve) => {
    const check = (): void => {
      // The "drain" that tells the handler to go on is heard here too.
      if (response.writableNeedDrain && !response.destroyed) return;
      response.off("drain", check).off("close", check);
      resolve();
    };
    if (response.destroyed) resolve();
    else response.on("drain", check).on("close", check);
  });
}

function setHeaders(response: ServerResponse, headers: OutgoingHttpHeaders | OutgoingHttpHeader[]): void {
  if (!Array.isArray(headers)) {
    for (const [name, value] of Object.entries(headers)) if (value !== undefined) response.setHeader(name, value);
    return;
  }
  const flat = Array.isArray(headers[0]) ? headers.flat() : headers;
  for (let at = 0; at < flat.length; at += 2) response.removeHeader(String(flat[at]));
  for (let at = 0; at < flat.length; at += 2)
    response.appendHeader(String(flat[at]), [flat[at + 1]].flat().map(String));
}

function isCallback(value: unknown): value is () => void {
  return typeof value === "function";
}
