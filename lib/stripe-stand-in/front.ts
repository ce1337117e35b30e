import type { IncomingMessage, ServerResponse } from "node:http";
import { json, text } from "node:stream/consumers";
import { advance } from "./advance";
import { type ApiAnswer, type ApiCall, answerApi, nameCall } from "./api";
import { answerPage } from "./hosted-pages";
import { type Denials, permissionRefusal } from "./permissions";
import { placeSubscribers, REHEARSAL_PATH } from "./rehearsal";
import { Refusal, type World } from "./world";

/**
 * How an API call goes wrong. `down` drops the connection before acting and `lose_response` after;
 * `empty_error` is a 500 with no `error` key, which the SDK takes for a success.
 * `refused` (400) and `saved_error` (500) come after work began, so the call's idempotency key replays them.
 */
export type Fault = "down" | "error" | "empty_error" | "rate_limited" | "refused" | "saved_error" | "lose_response";

/** Sees each API call by its name, such as `POST /v1/invoices/:id/pay`. It makes a call slow by taking its time. */
export type Interceptor = (
  call: string,
  form: URLSearchParams,
  id: string,
) => Fault | undefined | Promise<Fault | undefined>;

/** Takes each API call, with or without a socket, and applies the faults and permissions that a test has set. */
export interface Front {
  world: World;
  secretKey: string;
  denials: Denials;
  calls: string[];
  reads: number;
  interceptor: Interceptor | null;
}

const KEPT_CALLS = 50_000;
const SERVER_ERROR = new Refusal(500, "Something went wrong on the stand-in's end.", { type: "api_error" });

const BEFORE_WORK: Partial<Record<Fault, ApiAnswer>> = {
  error: SERVER_ERROR,
  empty_error: { status: 500, body: {} },
  rate_limited: new Refusal(429, "Too many requests.", { code: "rate_limit" }),
};

const DURING_WORK: Partial<Record<Fault, Refusal>> = {
  refused: new Refusal(400, "The stand-in was told to refuse this request."),
  saved_error: SERVER_ERROR,
};

/** Answers one API call, or gives null where the connection is to be dropped. */
export async function receive(front: Front, call: ApiCall, authorization?: string | null): Promise<ApiAnswer | null> {
  const { world, secretKey } = front;
  if (authorization !== `Bearer ${secretKey}`) return new Refusal(401, "Invalid API key.");
  const { name, id } = nameCall(call.method, call.path);
  if (front.calls.push(name) > KEPT_CALLS) front.calls.shift();
  if (call.method === "GET") front.reads += 1;
  const fault = await front.interceptor?.(name, call.form, id);
  advance(world);
  if (fault === "down") return null;
  const answer =
    (fault && BEFORE_WORK[fault]) ??
    permissionRefusal(front.denials, call, { secretKey, accountId: world.settings.accountId }) ??
    answerApi(world, call, fault && DURING_WORK[fault]);
  return fault === "lose_response" ? null : answer;
}

/** A `fetch` that reaches the API with no socket, whatever host the address names. */
export function fetchFrom(front: Front): typeof fetch {
  return async (address, init = {}) => {
    const url = new URL(String(address));
    const method = init.method ?? "GET";
    const headers = new Headers(init.headers);
    const form = method === "POST" ? new URLSearchParams(String(init.body ?? "")) : url.searchParams;
    const call = { method, path: url.pathname, form, idempotencyKey: headers.get("idempotency-key") ?? undefined };
    const answer = await receive(front, call, headers.get("authorization"));
    if (!answer) throw new TypeError("fetch failed");
    return Response.json(answer.body, { status: answer.status });
  };
}

/** Answers one HTTP request, for the API or for a page. */
export async function serve(front: Front, request: IncomingMessage, response: ServerResponse): Promise<void> {
  try {
    const { method = "GET", headers } = request;
    const { pathname: path, searchParams } = new URL(request.url ?? "/", front.world.url);
    if (method === "POST" && path === REHEARSAL_PATH) {
      if (headers.authorization !== `Bearer ${front.secretKey}`) throw new Refusal(401, "Invalid API key.");
      return send(response, { status: 200, body: placeSubscribers(front.world, await json(request)) });
    }
    const posted = method === "POST" ? new URLSearchParams(await text(request)) : null;
    if (path.startsWith("/v1/")) {
      const call = {
        method,
        path,
        form: posted ?? searchParams,
        idempotencyKey: headers["idempotency-key"]?.toString(),
      };
      const answer = await receive(front, call, headers.authorization);
      if (answer) send(response, answer);
      else response.destroy();
      return;
    }
    advance(front.world);
    const answer = answerPage(front.world, path, posted);
    if ("redirect" in answer) response.writeHead(303, { location: answer.redirect }).end();
    else response.writeHead(answer.status, { "content-type": "text/html; charset=utf-8" }).end(answer.html);
  } catch (error) {
    send(response, error instanceof Refusal ? error : new Refusal(500, String(error), { type: "api_error" }));
  }
}

function send(response: ServerResponse, { status, body }: ApiAnswer): void {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}
