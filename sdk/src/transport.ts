import { setTimeout as sleep } from "node:timers/promises";
import { FareboxError } from "./errors.js";

export interface FareboxOptions {
  /** Farebox's own address, not the gateway's, such as `https://billing.example.com`. */
  url: string;
  serviceKey: string;
  /** For each attempt. 15,000 by default, since a call may wait 10 seconds for an automatic top-up. */
  timeoutMs?: number;
  /** Further attempts after no answer or a 5xx. 2 by default. */
  retries?: number;
  fetch?: typeof fetch;
}

export interface RequestOptions {
  /** Made for you by default. Give your own, such as an order's id, to be safe across your own restarts too. */
  idempotencyKey?: string;
  signal?: AbortSignal;
}

export interface Sent extends RequestOptions {
  query?: object;
  /** Text is sent as it is, and anything else as JSON. */
  body?: unknown;
}

const FIRST_WAIT_MS = 100;
const MAX_WAIT_MS = 5000;

/** Sends requests to the seller API. Every attempt at one POST has the same Idempotency-Key, so it takes effect once. */
export class Transport {
  private readonly base: string;
  // Truly private, so that logging a client does not print its key.
  readonly #options: FareboxOptions;

  constructor(options: FareboxOptions) {
    const { url, serviceKey, retries = 0, timeoutMs = 1 } = options;
    if (!/^https?:\/\//i.test(url ?? "") || !URL.canParse(url))
      throw new TypeError("url must be Farebox's address, such as https://billing.example.com.");
    if (!/^[!-~]+$/.test(serviceKey?.trim() ?? ""))
      throw new TypeError("serviceKey must be a service key. Make one in Farebox's admin console.");
    if (!Number.isInteger(retries) || retries < 0) throw new TypeError("retries must be a whole number, 0 or more.");
    if (!Number.isInteger(timeoutMs) || timeoutMs < 1) throw new TypeError("timeoutMs must be a whole number above 0.");
    this.base = `${url.replace(/(\/api\/v1)?\/*$/, "")}/api/v1`;
    this.#options = { ...options, serviceKey: serviceKey.trim() };
  }

  async send<Answer>(
    method: string,
    path: string,
    { query, body, signal, idempotencyKey }: Sent = {},
  ): Promise<Answer> {
    const { serviceKey, retries = 2 } = this.#options;
    const key = method === "POST" ? (idempotencyKey ?? crypto.randomUUID()) : undefined;
    const headers = new Headers({ authorization: `Bearer ${serviceKey}` });
    if (key !== undefined) headers.set("idempotency-key", key);
    if (body !== undefined)
      headers.set("content-type", typeof body === "string" ? "application/yaml" : "application/json");
    const init = { method, headers, body: typeof body === "string" ? body : JSON.stringify(body) };

    for (let attempt = 0; ; attempt++) {
      const outcome = await this.attempt(this.base + path + toQuery(query), init, signal);
      if (!(outcome instanceof FareboxError)) return outcome.json as Answer;
      outcome.idempotencyKey = key;
      if (attempt === retries || (outcome.status !== 0 && outcome.status < 500)) throw outcome;
      const askedMs = Number(outcome.headers["retry-after"]) * 1000 || 0;
      const backoffMs = FIRST_WAIT_MS * 2 ** attempt * (1 + Math.random());
      await sleep(Math.min(Math.max(askedMs, backoffMs), MAX_WAIT_MS), undefined, { signal });
    }
  }

  private async attempt(
    url: string,
    init: RequestInit,
    given?: AbortSignal,
  ): Promise<{ json: unknown } | FareboxError> {
    const { timeoutMs = 15_000, fetch: send = fetch } = this.#options;
    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(new Error(`no answer in ${timeoutMs} ms`)), timeoutMs);
    const signal = given ? AbortSignal.any([given, timeout.signal]) : timeout.signal;
    try {
      // A redirect is not followed, so the service key goes to one address only. Next would cache without no-store.
      const response = await send(url, { ...init, signal, redirect: "manual", cache: "no-store" });
      return readAnswer(response, await response.text(), this.base);
    } catch (cause) {
      given?.throwIfAborted();
      return new FareboxError("unreachable", `Cannot reach ${this.base}: ${reasonOf(cause)}.`, 0, {}, {}, { cause });
    } finally {
      clearTimeout(timer);
    }
  }
}

function readAnswer({ ok, status, headers }: Response, text: string, base: string): { json: unknown } | FareboxError {
  if (status === 204) return { json: undefined };
  const json = parseObject(text);
  if (ok && json) return { json };
  const { error, message, ...details } = json ?? {};
  if (typeof error !== "string")
    return new FareboxError(
      "unexpected_answer",
      `${base} answered ${status}, and not as Farebox does. Check url.`,
      status,
    );
  const kept = Object.fromEntries(
    [...headers].filter(([name]) => /^(x-credits-|retry-after$|ratelimit(-policy)?$)/.test(name)),
  );
  // With `exhausted: 429`, running out of credits has a sentence in place of its code.
  if (message === undefined && status === 429)
    return new FareboxError("insufficient_credits", error, 429, details, kept);
  return new FareboxError(error, String(message ?? error), status, details, kept);
}

export function parseObject(text: string): Record<string, unknown> | null {
  try {
    const json = JSON.parse(text);
    return typeof json === "object" ? json : null;
  } catch {
    return null;
  }
}

function toQuery(query: object = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== null);
  return given.length > 0 ? `?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}` : "";
}

function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return (error.cause instanceof Error && error.cause.message) || error.message;
}
