import { IncomingMessage } from "node:http";
import { Socket } from "node:net";
import { measures, priceReadsBody } from "@/lib/catalog/request/match-route";
import type { Operation } from "@/lib/catalog/types";
import { callErrorReply, refusalShapeOf, tooLarge } from "@/lib/http";
import { FareboxError, isFareboxError, unavailable } from "@/lib/kit/errors";
import type { Held } from "@/lib/ledger/commands";
import { type Idempotency, recallAnswer } from "@/lib/ledger/idempotency";
import { type Admission, admitRequest } from "@/lib/metering/requests/admit-request";
import { renewalSeconds } from "@/lib/metering/requests/end-call";
import { type MeteredRequest, originForm, splitUrl } from "@/lib/metering/requests/request";
import { balanceOfCall, findCall } from "@/lib/metering/requests/resume-call";
import type { Runtime } from "@/lib/runtime";
import { CUSTOMER_API, customerUrlOf } from "../customer/api";
import { serveRoute } from "../serve-route";
import { requestChanges } from "./headers";
import { answerStep, type BeginRequest, type BeginStep, BodyNotSent, bodyOf } from "./steps";

/** What is known of a request so far, which decides the shape of a refusal. */
interface Told {
  operation?: Operation | undefined;
  body?: Buffer;
}

/** Does for a middleware's request what the gateway does before it forwards one. */
export async function beginCall(runtime: Runtime, given: BeginRequest, idempotency?: Idempotency): Promise<BeginStep> {
  const request = { ...given, url: originForm(given.url) };
  const limit = runtime.settings.limits.requestBytes;
  const told: Told = {};
  const readBody = (): Buffer | undefined => {
    const body = bodyOf(request, limit);
    if (!body) throw tooLarge(limit);
    told.body = body;
    return body.length > 0 ? body : undefined;
  };
  try {
    const usageUrl = customerUrlOf(runtime.catalogs.current, request.url);
    if (usageUrl) return await answerCustomer(runtime, { ...request, url: usageUrl }, readBody());
    const bodySize = bodySizeOf(request, limit);
    const metered = { ...request, bodySize, readBody, uncounted: request.body_bytes === null };
    return serveStep(runtime, request, await admitOnce(runtime, metered, told, idempotency), told);
  } catch (error) {
    if (error instanceof BodyNotSent) return { next: "send_body", max_bytes: limit };
    // These errors go to the middleware, which retries or applies `whenUnreachable`. The others are for its caller.
    if (!isFareboxError(error) || error.code === "unavailable" || error.code === "idempotency_conflict") throw error;
    const shape = refusalShapeOf(runtime.catalogs.current, told.operation, told.body);
    return answerStep(callErrorReply(runtime, error, undefined, shape), request.headers);
  }
}

/** A "small" body is searched for `_method` here, and a "large" one by the SDK. A form is always searched here. */
function bodySizeOf({ body, body_bytes: bytes, headers }: BeginRequest, limit: number): MeteredRequest["bodySize"] {
  if (bytes === 0) return "none";
  const atHand = body !== undefined || /x-www-form-urlencoded/i.test(headers["content-type"] ?? "");
  return atHand && (bytes ?? 0) <= limit ? "small" : "large";
}

/** A repeat under the same Idempotency-Key gets the hold that was made the first time. */
async function admitOnce(
  runtime: Runtime,
  request: MeteredRequest,
  told: Told,
  given?: Idempotency,
): Promise<Admission> {
  const idempotency = given && { ...given, answer: ({ hold }: Held): string => hold.id };
  try {
    return await admitRequest(runtime, request, { transient: false, idempotency, told });
  } catch (error) {
    if (!given || !isFareboxError(error, "idempotency_conflict")) throw error;
    const holdId = await recallAnswer(runtime.prisma, given);
    if (holdId === null) throw unavailable(error);
    const call = await findCall(runtime, holdId);
    const { externalId, standing } = await runtime.ledger.read(call.accountId);
    const { concurrency, inputCaps } = standing.terms;
    const balance = await balanceOfCall(runtime, call);
    const earlier = { ...call, externalId, countsInFlight: concurrency !== null, inputCaps, balance };
    return admitRequest(runtime, request, { transient: false, earlier, told });
  }
}

function serveStep(runtime: Runtime, request: BeginRequest, admission: Admission, { body }: Told): BeginStep {
  const headers = requestChanges(request.headers, admission);
  const { query } = splitUrl(admission.url);
  const changes = {
    headers,
    query: query === splitUrl(request.url).query ? undefined : query,
    body: admission.kind === "preflight" && request.body_bytes !== 0 ? "" : admission.newBody?.bytes.toString("base64"),
  };
  if (admission.kind !== "held")
    return { next: "serve", ...changes, headers_only: admission.kind === "preflight", call: null };
  const { accountId, externalId, balance, catalog, operation, inputs, hold } = admission;
  const call = {
    id: hold.id,
    caller: { account: accountId, external_id: externalId, plan: balance.plan, operation: operation.id, inputs },
    reads_answer: catalog.responses.metadata || priceReadsBody(operation),
    counts_in_flight: admission.countsInFlight,
    measures: measures(operation) || undefined,
    hides_usage: admission.hidesUsage || undefined,
    cancels_on_hang_up: operation.onHangUp === "cancel" || undefined,
    rpc_id: refusalShapeOf(catalog, operation, body)?.rpcId,
    extend_every_seconds: renewalSeconds(runtime),
  };
  return { next: "serve", ...changes, headers_only: false, call };
}

/** Answers `/v2/usage` and the routes under it for a middleware, as the gateway does on its own port. */
async function answerCustomer(runtime: Runtime, request: BeginRequest, body?: Buffer): Promise<BeginStep> {
  const { method, url, headers } = request;
  // The socket is never connected: the customer API reads its requests as Node gives them.
  const incoming = Object.assign(new IncomingMessage(new Socket()), { method, url, headers, complete: true });
  if (body) incoming.push(body);
  incoming.push(null);

  const path = splitUrl(url).path.slice(CUSTOMER_API.prefix.length).replace(/\/$/, "");
  const asked = method === "HEAD" ? "GET" : method;
  const route = CUSTOMER_API.routes.find((each) => each.path === path && each.method === asked);
  if (!route) {
    await CUSTOMER_API.authenticate(runtime, incoming);
    const known = CUSTOMER_API.routes.map((each) => `${each.method} ${CUSTOMER_API.prefix}${each.path}`);
    throw new FareboxError("unknown_route", `There is no such route. Use one of ${known.join(", ")}.`);
  }
  const reply = await serveRoute(runtime, CUSTOMER_API, route, incoming, "");
  if (reply.status === 503) throw unavailable();
  return answerStep(reply);
}
