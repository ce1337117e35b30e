import { createHash } from "node:crypto";
import type { Farebox } from "../client.js";
import { FareboxError } from "../errors.js";
import type { Transport } from "../transport.js";
import { Call, type CallHost, type Checkpoint, type Delivery } from "./call.js";
import { ERROR_SHAPES, type ErrorShape } from "./error-shapes.js";
import { type FieldFinder, methodFieldFinder } from "./method-field.js";
import { BROKEN_BODY, inShape, UNAVAILABLE } from "./own-answers.js";
import { type Answer, type BeginRequest, type BeginStep, type HeaderChanges, SMALL_BODY_BYTES } from "./protocol.js";

export interface MeterOptions {
  /**
   * What to do when Farebox or its database cannot be reached. `refuse`, the default, answers 503. `serve` runs the
   * handler for anyone, with no key checked and nothing charged.
   */
  whenUnreachable?: "refuse" | "serve";
  /** Told of every failure to meter a call. By default it is printed. */
  onError?(error: unknown): void;
  /** How long a handler may write nothing, once its caller has hung up, before the call is ended. 10,000 by default. */
  hangUpGraceMs?: number;
  /** The shape of the few refusals that are made without Farebox, such as that 503. Give the catalog's `responses.errors`. */
  errors?: ErrorShape;
}

/** A request as any framework gives it. */
export interface Incoming {
  method: string;
  /** The path and the query. */
  url: string;
  headers: Record<string, string>;
  /** Null if there is a body of unknown size. */
  bodyBytes: number | null;
  /** Leaves the body for the handler to read. It may stop once it has more than `maxBytes`; null if it broke off. */
  readBody(maxBytes: number): Promise<Buffer | null>;
  hungUp: AbortSignal;
}

/** What a request must become before its handler sees it. */
export interface RequestChanges {
  headers: HeaderChanges;
  /** With no "?". */
  query?: string | undefined;
  body?: Buffer<ArrayBuffer> | undefined;
  /** For a body that Farebox has not seen. The handler must not get the piece in which this finds `_method`. */
  search?: FieldFinder | null;
}

/** `checked` is false for a request that is served while Farebox is unreachable. */
export type Admission = Answer | ({ next: "serve"; checked: boolean; call: Checkpoint | null } & RequestChanges);

/** All that a browser reads of the answer to a preflight. */
const PREFLIGHT_HEADER = /^(access-control-|vary$|allow$)/;

const HEADERS_ONLY: Checkpoint = {
  caller: null,
  async finish({ headers, body }): Promise<Delivery> {
    body?.cancel().catch(() => {});
    const dropped = Object.keys(headers).filter((name) => !PREFLIGHT_HEADER.test(name));
    return { next: "pass", headers: Object.fromEntries(dropped.map((name) => [name, null])), body: Buffer.alloc(0) };
  },
  fail: async () => {},
  notModified: async () => {},
};

/** `url` with `query` in place of its own. */
export function withQuery(url: string, query: string): string {
  return url.replace(/\?.*/s, "") + (query === "" ? "" : `?${query}`);
}

/** The part of the middleware that is the same on every framework. */
export class Meter implements CallHost {
  readonly transport: Transport;
  readonly hangUpGraceMs: number;

  constructor(
    farebox: Farebox,
    private readonly options: MeterOptions,
  ) {
    if (!farebox?.transport) throw new TypeError("Give meter a client: new Farebox({ url, serviceKey }).");
    if (!["refuse", "serve", undefined].includes(options.whenUnreachable))
      throw new TypeError('whenUnreachable must be "refuse" or "serve".');
    if (options.errors !== undefined && !ERROR_SHAPES.includes(options.errors))
      throw new TypeError(`errors must be one of ${ERROR_SHAPES.join(", ")}.`);
    this.transport = farebox.transport;
    this.hangUpGraceMs = options.hangUpGraceMs ?? 10_000;
  }

  async admit(incoming: Incoming): Promise<Admission> {
    // A handler trusts these, so a caller must not be able to send them.
    const forged = Object.keys(incoming.headers).filter((name) => /^x[-_]farebox[-_]/.test(name));
    const removed = Object.fromEntries(forged.map((name) => [name, null]));
    try {
      const { step, sentBody, bodyBytes } = await this.begin(incoming);
      if (step.next === "answer") return step;
      const call = step.headers_only
        ? HEADERS_ONLY
        : step.call && new Call(this, step.call, incoming.hungUp, bodyBytes);
      const body = step.body === undefined ? undefined : Buffer.from(step.body, "base64");
      const framing = body && { "content-length": String(body.length), "transfer-encoding": null };
      const headers = { ...removed, ...step.headers, ...framing };
      const unseen = !sentBody && !body && incoming.bodyBytes !== 0;
      const search = unseen ? methodFieldFinder(incoming.headers["content-type"]) : null;
      return { next: "serve", checked: true, headers, query: step.query, body, search, call };
    } catch (error) {
      return this.servesDespite(error)
        ? { next: "serve", checked: false, headers: removed, call: null }
        : this.shaped(UNAVAILABLE);
    }
  }

  /** Reports the failure, and says whether the seller chose to serve calls through one of its kind. */
  servesDespite(error: unknown): boolean {
    this.report(error);
    return this.options.whenUnreachable === "serve" && error instanceof FareboxError && error.unreachable;
  }

  shaped(own: Answer): Answer {
    return inShape(own, this.options.errors);
  }

  report(error: unknown): void {
    try {
      if (this.options.onError) this.options.onError(error);
      else console.error(`farebox: ${error instanceof Error ? error.message : String(error)}`);
    } catch (failure) {
      console.error("farebox: onError threw", failure);
    }
  }

  private async begin({
    method,
    url,
    headers,
    bodyBytes,
    readBody,
  }: Incoming): Promise<{ step: Exclude<BeginStep, { next: "send_body" }>; sentBody: boolean; bodyBytes?: number }> {
    // Farebox needs only to tell one cookie from another, for an answer that varies by it.
    const shared = headers.cookie
      ? { ...headers, cookie: createHash("sha256").update(headers.cookie).digest("hex") }
      : headers;
    const request: BeginRequest = { method, url, headers: shared, body_bytes: bodyBytes };
    let maxBytes = bodyBytes && bodyBytes <= SMALL_BODY_BYTES ? SMALL_BODY_BYTES : 0;
    for (let asked = 0; asked < 3; asked++) {
      if (maxBytes > 0) {
        const body = await readBody(maxBytes);
        if (!body) return { step: this.shaped(BROKEN_BODY), sentBody: false };
        request.body_bytes = body.length;
        if (body.length <= maxBytes) request.body = body.toString("base64");
      }
      const step = await this.transport.send<BeginStep>("POST", "/calls", { body: request });
      if (step.next === "answer" || step.next === "serve")
        return { step, sentBody: request.body !== undefined, bodyBytes: request.body_bytes ?? undefined };
      maxBytes = step.max_bytes;
    }
    throw new Error("Farebox did not say what to do with the call. Check that the SDK is as new as the server.");
  }
}
