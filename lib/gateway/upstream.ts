import { Readable } from "node:stream";
import { type Dispatcher, Pool } from "undici";
import { brokenAnswer, type ChunkSource } from "@/lib/http";
import { FareboxError, isFareboxError } from "@/lib/kit/errors";
import { SECOND_MS } from "@/lib/kit/time";
import type { HeaderRecord } from "@/lib/metering/requests/request";
import { connector, MAX_ANSWER_HEADER_BYTES } from "./connect";
import { PublicLinks } from "./public-links";

/** The upstream's socket is not read while this much waits to be passed on. */
const HIGH_WATER_BYTES = 64 * 1024;
const CONNECT_TIMEOUT_MS = 10 * SECOND_MS;
const DROPPED = /^(UND_ERR_SOCKET|ECONNRESET|EPIPE)$/;

export interface UpstreamRequest {
  method: string;
  url: string;
  /** Names and values in turn. */
  headers: string[];
  body: Uint8Array | Readable | undefined;
}

/** The seller's API. No request can name another host, and no redirect is followed. */
export class Upstream {
  private readonly pool: Pool;
  /** Retries get a new connection each, since an upstream that has dropped one idle connection may have dropped them all. */
  private readonly retryPool: Pool;
  private readonly prefix: string;
  private readonly links: PublicLinks;

  constructor({ upstreamUrl, url }: { upstreamUrl: string; url: string }, timeoutMs: number) {
    const address = new URL(upstreamUrl);
    this.prefix = address.pathname.replace(/\/+$/, "");
    this.links = new PublicLinks(address, this.prefix, new URL(url));
    const options = {
      connect: connector(Math.min(timeoutMs, CONNECT_TIMEOUT_MS)),
      headersTimeout: timeoutMs,
      bodyTimeout: timeoutMs,
      maxHeaderSize: MAX_ANSWER_HEADER_BYTES,
    };
    this.pool = new Pool(address.origin, options);
    this.retryPool = new Pool(address.origin, { ...options, pipelining: 0 });
  }

  send({ method, url, headers, body }: UpstreamRequest): UpstreamAnswer {
    const request = { method, path: this.prefix + url, headers, body };
    // Any other method may have done its work before the connection was lost.
    const repeatable = (method === "GET" || method === "HEAD") && !(body instanceof Readable);
    const again = (): boolean => this.retryPool.dispatch(request, answer);
    const answer: UpstreamAnswer = new UpstreamAnswer(this.links, repeatable ? again : null);
    this.pool.dispatch(request, answer);
    return answer;
  }

  /** The answer to a request that cannot be sent. */
  refuse(error: FareboxError): UpstreamAnswer {
    const answer = new UpstreamAnswer(this.links, null);
    answer.onResponseError(null, error);
    return answer;
  }

  async close(): Promise<void> {
    await Promise.all([this.pool.destroy(), this.retryPool.destroy()]);
  }
}

/** An answer as it arrives, no faster than it is read. Its methods throw `upstream_error` or `upstream_timeout`. */
export class UpstreamAnswer implements Dispatcher.DispatchHandler, ChunkSource {
  /** 0 until the headers have come. */
  status = 0;
  headers: HeaderRecord = {};
  private chunks: Buffer[] = [];
  private waitingBytes = 0;
  private ended = false;
  private failure: FareboxError | null = null;
  private controller: Dispatcher.DispatchController | null = null;
  private wake: (() => void) | null = null;

  constructor(
    private readonly links: PublicLinks,
    /** Sends the request once more, if its connection is dropped before the answer has begun. */
    private again: (() => void) | null,
  ) {}

  /** Whether `next` has given the whole body. */
  get drained(): boolean {
    return this.ended && this.chunks.length === 0;
  }

  async head(): Promise<this> {
    while (this.status === 0 && !this.failure) await this.change();
    if (this.failure && this.status === 0) throw this.failure;
    return this;
  }

  /** Throws if the answer has broken off already, even where some of it is left to read. */
  checkWhole(): void {
    if (this.failure) throw this.failure;
  }

  /** The bytes that have arrived since it was last called, or null at the end. */
  next(): Promise<Buffer | null> | Buffer | null {
    const { chunks } = this;
    if (chunks.length === 0) {
      this.checkWhole();
      return this.ended ? null : this.change().then(() => this.next());
    }
    const chunk = chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks, this.waitingBytes);
    this.chunks = [];
    this.waitingBytes = 0;
    if (!this.ended && !this.failure) this.controller?.resume();
    return chunk;
  }

  /** Closes the connection, unless the answer is over. */
  abort(): void {
    if (this.ended || this.failure) return;
    const reason = brokenAnswer("The API's answer was not read to its end.");
    this.onResponseError(null, reason);
    this.controller?.abort(reason);
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    this.controller = controller;
    if (this.failure) controller.abort(this.failure);
  }

  onResponseStart(_: unknown, status: number, headers: HeaderRecord): void {
    if (status < 200) return;
    this.status = status;
    this.headers = headers;
    this.links.rewrite(headers);
    if (status === 204 || status === 304) {
      // A 204 or 304 has no body, whatever length it names, and undici would call that a broken answer.
      delete headers["content-length"];
      this.ended = true;
    }
    this.notify();
  }

  onResponseData(controller: Dispatcher.DispatchController, chunk: Buffer): void {
    if (chunk.length === 0) return;
    this.chunks.push(chunk);
    this.waitingBytes += chunk.length;
    if (this.waitingBytes >= HIGH_WATER_BYTES) controller.pause();
    this.notify();
  }

  onResponseEnd(): void {
    this.ended = true;
    this.notify();
  }

  onResponseError(_: unknown, error: Error): void {
    const { again } = this;
    this.again = null;
    if (again && this.status === 0 && !this.failure && DROPPED.test(codeOf(error))) {
      this.controller = null;
      again();
      return;
    }
    if (!this.ended) this.failure ??= toUpstreamError(error, this.status !== 0);
    this.notify();
  }

  private change(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  private notify(): void {
    this.wake?.();
    this.wake = null;
  }
}

function codeOf(error: Error): string {
  return "code" in error ? String(error.code) : "";
}

function toUpstreamError(cause: Error, begun: boolean): FareboxError {
  if (isFareboxError(cause)) return cause;
  if (codeOf(cause) === "UND_ERR_HEADERS_OVERFLOW") {
    const message = `The headers of the API's answer are larger than ${MAX_ANSWER_HEADER_BYTES} bytes. Nothing was charged. The API must send fewer.`;
    return new FareboxError("upstream_error", message, { limit: MAX_ANSWER_HEADER_BYTES }, { cause });
  }
  if (/^UND_ERR_\w+_TIMEOUT$|^ETIMEDOUT$/.test(codeOf(cause))) {
    const message = "The API took too long to answer. Nothing was charged. Try again shortly.";
    return new FareboxError("upstream_timeout", message, {}, { cause });
  }
  return brokenAnswer(begun ? "The API's answer broke off." : "The API could not be reached.", cause);
}
