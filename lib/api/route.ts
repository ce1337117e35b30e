import type { IncomingHttpHeaders } from "node:http";
import type { z } from "zod";
import type { ScopedKey } from "@/lib/access/service-keys";
import type { Tx } from "@/lib/kit/database";
import type { ErrorCode } from "@/lib/kit/errors";
import { stringifyJson } from "@/lib/kit/json";
import type { Settings } from "@/lib/kit/settings";
import { type Idempotency, rememberAnswer } from "@/lib/ledger/idempotency";
import type { AccountView } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import type { RouteScope } from "./scopes";

/** The service key that made a request. */
export type Seller = ScopedKey;

/** The API key that made a request, with its account as it stands. */
export interface Customer {
  /** Null for a usage token. */
  keyId: string | null;
  account: AccountView;
}

export interface RouteRequest<Caller, Query = unknown, Body = unknown> {
  runtime: Runtime;
  caller: Caller;
  /** The path's `{id}`, or empty. */
  id: string;
  query: Query;
  body: Body;
  /** The body as it was sent. */
  bytes: Buffer;
  headers: IncomingHttpHeaders;
  /** The handler stores this in the commit that does the work: through the ledger's options, or with `remember`. */
  idempotency: Idempotency | undefined;
}

/** One route. The same declaration checks its requests, types its handler and describes it in OpenAPI. */
export interface Route<Caller, Query = unknown, Body = unknown, Answer = unknown, Other = unknown> {
  /** OpenAPI's `operationId`. */
  name: string;
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** Below the API's prefix, with at most one parameter, `{id}`. */
  path: string;
  /** What a service key needs to call it. Every route of the seller API has this. */
  scope?: RouteScope<NoInfer<Body>>;
  tag: string;
  summary: string;
  description?: string;
  query?: z.ZodType<Query>;
  /** JSON. An empty body is read as `{}`. */
  body?: z.ZodType<Body>;
  /** For the reference, where the handler checks parts of the body itself and `body` lets them through. */
  describedBody?: z.ZodType;
  /** The media types of a body that the handler reads from `bytes` itself. */
  upload?: readonly string[];
  /** `FAREBOX_MAX_REQUEST_BYTES` unless given. */
  maxBodyBytes?(limits: Settings["limits"]): number;
  status: 200 | 201 | 202 | 204;
  answer: z.ZodType<Answer>;
  /** The answer in place of that one, where the query has `parameter` and its value is not false. */
  also?: { parameter: string; status: 200 | 202; answer: z.ZodType<Other> };
  /** The codes that it can give, beside those that follow from its key, `{id}`, query, body and method. */
  errors?: readonly ErrorCode[];
  /** False for a POST that takes no Idempotency-Key. */
  idempotent?: false;
  /**
   * For a route that stores an id in place of its answer: gives the answer again. Such a route is run before its
   * Idempotency-Key is looked up, since the commit fails if the key is taken, and so a new key costs no read.
   */
  replay?(runtime: Runtime, stored: string): Promise<NoInfer<Answer>>;
  /** With `replay`: what makes two bodies the same under one Idempotency-Key. Otherwise their bytes do. */
  identity?(json: unknown): string;
  handle(request: RouteRequest<Caller, Query, Body>): Promise<NoInfer<Answer | Other>>;
}

export function sellerRoute<Query, Body, Answer, Other = never>(
  route: Route<Seller, Query, Body, Answer, Other> & { scope: unknown },
): Route<Seller> {
  return route;
}

export function customerRoute<Query, Body, Answer>(
  route: Route<Customer, Query, Body, Answer, never>,
): Route<Customer> {
  return route;
}

/** Stores `answer` under the request's Idempotency-Key, if it has one. Call it in the transaction that does the work. */
export async function remember<Answer>(request: RouteRequest<Seller>, tx: Tx, answer: Answer): Promise<Answer> {
  const { idempotency, runtime } = request;
  if (idempotency) await rememberAnswer(tx, idempotency, runtime.clock.now(), stringifyJson(answer));
  return answer;
}
