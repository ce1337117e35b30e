import type { IncomingMessage } from "node:http";
import type { Scope } from "@/lib/access/permissions";
import { BufferShare, bodySizeOf, bufferBudgetOf, errorReply, NO_BYTES, type Reply, readRequestBody } from "@/lib/http";
import { type ErrorCode, type FareboxError, invalidRequest, isFareboxError } from "@/lib/kit/errors";
import { stringifyJson } from "@/lib/kit/json";
import { type Idempotency, idempotencyOf, recallAnswer } from "@/lib/ledger/idempotency";
import type { Runtime } from "@/lib/runtime";
import { parseJson } from "./parse-json";
import type { Route } from "./route";
import { admitBody, admitKey } from "./scopes";
import { readQuery, validate } from "./validate";

/** Routes that share a prefix and a kind of key. */
export interface Api<Caller> {
  prefix: string;
  /** Who calls it, and with what, for the reference. */
  audience: string;
  routes: readonly Route<Caller>[];
  keyError: "invalid_service_key" | "invalid_api_key";
  /** What `authenticate` can refuse with, beside `keyError`. */
  errors?: readonly ErrorCode[];
  authenticate(runtime: Runtime, request: IncomingMessage): Promise<Caller>;
  /** What the caller's key may do, where routes name a scope. */
  scopesOf?(caller: Caller): readonly Scope[];
  /** Whose share of the buffers a request's body counts against. */
  ownerOf(caller: Caller): string;
  /** Turns the `{id}` that a caller wrote into the one that handlers get. */
  resolveId?(runtime: Runtime, route: Route<Caller>, id: string): string | Promise<string>;
  /** Added to every answer to a valid key. */
  headersFor?(caller: Caller, request: IncomingMessage): Record<string, string>;
  /** Throws if a malformed request also names something unknown or barred, since that refusal is given first. */
  checkTarget?(runtime: Runtime, request: MalformedRequest<Caller>): Promise<void>;
}

/** A request that was refused before it reached its route's handler. */
export interface MalformedRequest<Caller> {
  route: Route<Caller>;
  id: string;
  /** The body, if it was JSON. */
  json: unknown;
  problem: FareboxError;
}

export const MAX_IDEMPOTENCY_KEY_CHARACTERS = 256;
/** A body up to this size is not counted against the shared buffers, so that charges go on while those are full. */
const UNCOUNTED_BODY_BYTES = 8 * 1024;
const NO_SCOPES: readonly Scope[] = [];
const FRESH = { "cache-control": "no-store" };
const REPLAYED = { ...FRESH, "idempotent-replayed": "true" };

/** Takes one request from its key to its answer. It never throws. */
export async function serveRoute<Caller>(
  runtime: Runtime,
  api: Api<Caller>,
  route: Route<Caller>,
  request: IncomingMessage,
  id: string,
): Promise<Reply> {
  let caller: Caller;
  try {
    caller = await api.authenticate(runtime, request);
  } catch (error) {
    return errorReply(runtime, error);
  }
  const reply = await answerCaller(runtime, api, route, caller, request, id);
  return api.headersFor ? { ...reply, headers: { ...api.headersFor(caller, request), ...reply.headers } } : reply;
}

async function answerCaller<Caller>(
  runtime: Runtime,
  api: Api<Caller>,
  route: Route<Caller>,
  caller: Caller,
  request: IncomingMessage,
  id: string,
): Promise<Reply> {
  let idempotency: Idempotency | undefined;
  let key: string | undefined;
  let bytes = NO_BYTES;
  const asSent = (): string => requestText(route, id, bytes.toString("latin1"));
  let share: BufferShare | undefined;
  let json: unknown;
  let wellFormed = false;
  const scopes = api.scopesOf?.(caller) ?? NO_SCOPES;
  // Until the key is known to have the scopes, it gets no stored answer either, since that may hold a link or a secret.
  let permitted = false;
  try {
    permitted = !route.scope || admitKey(scopes, route.scope);
    if (route.body || route.upload) {
      const { limits } = runtime.settings;
      const limit = route.maxBodyBytes?.(limits) ?? limits.requestBytes;
      if (bodySizeOf(request, UNCOUNTED_BODY_BYTES) === "large")
        share = new BufferShare(bufferBudgetOf(runtime), api.ownerOf(caller));
      bytes = await readRequestBody(request, limit, share);
    }
    key = idempotencyKeyOf(route, request);
    if (key && !route.identity) idempotency = idempotencyOf(key, asSent());
    const earlier = permitted && idempotency && !route.replay ? await recall(runtime, route, idempotency) : null;
    if (earlier) return earlier;

    const query = route.query && validate(route.query, readQuery(request.url ?? ""), "query");
    json = route.body && parseJson(bytes);
    if (key && route.identity) {
      idempotency = idempotencyOf(key, requestText(route, id, route.identity(json)));
      idempotency.asSent = asSent;
    }
    const body = route.body && validate(route.body, json, "body");
    wellFormed = true;
    if (!permitted && route.scope) {
      admitBody(scopes, route.scope, body);
      permitted = true;
      const stored = idempotency && !route.replay ? await recall(runtime, route, idempotency) : null;
      if (stored) return stored;
    }
    const { headers } = request;
    const target = id && api.resolveId ? await api.resolveId(runtime, route, id) : id;
    const answer = await route.handle({ runtime, caller, id: target, query, body, bytes, headers, idempotency });
    const { status } = route.also && (query as Record<string, unknown>)[route.also.parameter] ? route.also : route;
    return { status, headers: FRESH, body: status === 204 ? "" : stringifyJson(answer) };
  } catch (thrown) {
    const malformed = !wellFormed && (isFareboxError(thrown, "invalid_request") || isFareboxError(thrown, "too_large"));
    const error = malformed ? await firstRefusal(runtime, api, { route, id, json, problem: thrown }) : thrown;
    // A caller who is turned away for lack of room must not cost a query, or a flood would move on to the main pool.
    const turnedAway = isFareboxError(error, "unavailable") && error.details.outcome === undefined;
    if (!key || turnedAway || !permitted) return errorReply(runtime, error);
    // If the same Idempotency-Key has succeeded before, the caller gets that answer in place of any other error.
    return recall(runtime, route, idempotency ?? idempotencyOf(key, asSent())).then(
      (earlier) => earlier ?? errorReply(runtime, error),
      (conflict: unknown) => errorReply(runtime, conflict),
    );
  } finally {
    share?.giveBack();
  }
}

async function firstRefusal<Caller>(
  runtime: Runtime,
  api: Api<Caller>,
  request: MalformedRequest<Caller>,
): Promise<unknown> {
  try {
    await api.checkTarget?.(runtime, request);
  } catch (error) {
    // If the database cannot be asked, the caller is told of the request's own fault.
    if (isFareboxError(error) && error.code !== "unavailable") return error;
  }
  return request.problem;
}

export function takesIdempotencyKey<Caller>(route: Route<Caller>): boolean {
  return route.method === "POST" && route.idempotent !== false;
}

function idempotencyKeyOf<Caller>(route: Route<Caller>, { headers }: IncomingMessage): string | undefined {
  const key = headers["idempotency-key"];
  if (typeof key !== "string" || !takesIdempotencyKey(route)) return undefined;
  if (key === "" || key.length > MAX_IDEMPOTENCY_KEY_CHARACTERS) {
    const message = `Idempotency-Key must have 1 to ${MAX_IDEMPOTENCY_KEY_CHARACTERS} characters. A UUID is a good one.`;
    throw invalidRequest("Idempotency-Key", message);
  }
  return key;
}

/** The text whose hash tells one request from another. */
export function requestText({ path }: { path: string }, id: string, body: string): string {
  return `${path} ${id}\n${body}`;
}

async function recall<Caller>(runtime: Runtime, route: Route<Caller>, idempotency: Idempotency): Promise<Reply | null> {
  const stored = await recallAnswer(runtime.prisma, idempotency);
  if (stored === null) return null;
  const body = route.replay ? stringifyJson(await route.replay(runtime, stored)) : stored;
  return { status: route.status, headers: REPLAYED, body };
}
