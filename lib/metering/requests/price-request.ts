import { MAX_STORED_CHARACTERS } from "@/lib/catalog/limits";
import { hasInputs, onPlan } from "@/lib/catalog/pricing/by-plan";
import { dependsOnResponse, quote } from "@/lib/catalog/pricing/price";
import { recordInputs } from "@/lib/catalog/pricing/recorded-inputs";
import {
  bindingOmissions,
  bodyWithDefaults,
  type NewBody,
  type Omissions,
  queryWithDefaults,
} from "@/lib/catalog/request/add-defaults";
import { INCLUDE_USAGE } from "@/lib/catalog/request/ask-usage";
import { countItems } from "@/lib/catalog/request/items";
import { measures, type Params } from "@/lib/catalog/request/match-route";
import {
  type Chosen,
  choiceNeedsBody,
  needsBody,
  readChoice,
  readInputs,
  type PricedRequest as SentRequest,
} from "@/lib/catalog/request/read-inputs";
import { readShown } from "@/lib/catalog/request/read-shown";
import type { Catalog, Inputs, Operation, RouteChoice } from "@/lib/catalog/types";
import type { Call, Held } from "@/lib/ledger/commands";
import { readCallerMax } from "../price-order";
import { isSafeMethod } from "./end-call";
import { digestHeaders, fingerprintOf, replayKeyOf } from "./fingerprint";
import { checkMethod } from "./method-override";
import { asksForStream } from "./price-answer";
import { headerOf, type MeteredRequest, splitUrl } from "./request";
import type { TakenKey } from "./take-key";

export interface RoutedRequest {
  catalog: Catalog;
  operation: Operation;
  params: Params;
  request: MeteredRequest;
  taken: TakenKey;
  keyId: string | null;
  /** The account's plan, where the price reads it. */
  plan?: string | undefined;
  /** On a route with `when`. */
  chosen?: Chosen | undefined;
}

/** What a request must become, so that its API does the work that was priced. */
export interface Forwarding {
  url: string;
  /** Undefined where the caller's own body goes on. */
  newBody?: NewBody | undefined;
  /** `newBody` asks for a stream's usage and the caller did not, so that event is kept from them. */
  hidesUsage?: boolean;
}

export interface PricedRequest {
  call: Call;
  inputs: Inputs;
  forwarding: Forwarding;
  /** Replaces `forwarding` once the account's own caps are known, since a capped input must be sent its default. */
  forwardUnder?(caps: Held["inputCaps"]): Forwarding;
}

/** Reads as much of a request as its route's `when`s need, and gives its operation. Throws as `priceRequest` does. */
export async function chooseByWhen(
  choice: RouteChoice,
  params: Params,
  request: MeteredRequest,
  taken: TakenKey,
): Promise<Chosen> {
  if (request.problem) throw request.problem;
  const body = choiceNeedsBody(choice, params) ? await request.readBody() : undefined;
  return readChoice(choice, asSent(request, params, splitUrl(taken.url).query, body));
}

function asSent(
  request: MeteredRequest,
  params: Params,
  query: string,
  body?: Uint8Array,
  chosen?: Chosen,
): SentRequest {
  const { method, headers } = request;
  const [contentType, contentEncoding] = [headerOf(headers, "content-type"), headerOf(headers, "content-encoding")];
  return { method, params, query: `?${query}`, contentType, contentEncoding, body, chosen };
}

/** The call that the ledger is asked to let in. Throws where the request is too large, malformed or ambiguous. */
export async function priceRequest(routed: RoutedRequest): Promise<PricedRequest> {
  const { catalog, operation, params, request, taken, keyId, plan, chosen } = routed;
  const { method, headers } = request;
  if (request.problem) throw request.problem;
  const window = operation.duplicateWindowSeconds;
  const isRead =
    window > 0 ||
    (request.uncounted && measures(operation, "request_bytes")) ||
    needsBody(operation, method) ||
    (chosen && choiceNeedsBody(chosen.choice, params));
  const body = isRead ? await request.readBody() : undefined;
  await checkMethod(request, body);

  const { path, query } = splitUrl(taken.url);
  const sent = asSent(request, params, query, body, chosen);
  const omissions: Omissions = new Map();
  const read = readInputs(operation, sent, omissions);
  const inputs = onPlan(operation, read instanceof Promise ? await read : read, plan);
  const { max, sizes } = quote(operation, inputs);
  const items = countItems(operation, inputs);
  // A batch must not give an item a longer window than it would have alone.
  const findsRepeats = window > 0 && [...(items?.keys() ?? [])].every((own) => own.duplicateWindowSeconds >= window);
  const call: Call = {
    catalogVersion: catalog.version,
    pool: operation.pool,
    operation,
    keyId,
    units: max,
    sizes,
    items,
    inputs: hasInputs(operation) ? recordInputs(inputs, operation) : undefined,
    route: `${method} ${taken.safePath}`.slice(0, MAX_STORED_CHARACTERS),
    fingerprint: findsRepeats ? fingerprintOf({ method, path: taken.safePath, query, body, inputs }) : undefined,
    headers: findsRepeats ? digestHeaders(headers, taken.keyHeaders) : undefined,
    replayKey: replayKeyOf(operation.id, headers),
    withholdable: isSafeMethod(method) && dependsOnResponse(operation) && !asksForStream(headers),
    maxUnits: readCallerMax(headerOf(headers, "x-credits-max"), operation.pool),
  };
  if (operation.show.length > 0) {
    // A large body that the price does not need goes on unread, so nothing in it is shown.
    const small = body ?? (request.bodySize === "small" ? await request.readBody() : undefined);
    call.shown = await readShown(operation, { ...sent, body: small }, taken.key);
  }
  if (omissions.size === 0) return { call, inputs, forwarding: { url: taken.url } };
  const forward = (kept: Omissions): Forwarding => {
    const filled = queryWithDefaults(query, kept);
    return {
      url: filled === query ? taken.url : `${path}?${filled}`,
      newBody: bodyWithDefaults(operation, sent, kept, inputs),
      hidesUsage: kept.has(INCLUDE_USAGE),
    };
  };
  const planCaps = (name: string): boolean => [...catalog.plans.values()].some(({ inputCaps }) => inputCaps.has(name));
  const binding = bindingOmissions(operation, omissions, planCaps);
  const forwarding = forward(binding);
  if (binding.size === omissions.size) return { call, inputs, forwarding };
  const forwardUnder = (caps: Held["inputCaps"]): Forwarding => {
    const own = bindingOmissions(operation, omissions, (name) => caps.has(name) || planCaps(name));
    return own.size === binding.size ? forwarding : forward(own);
  };
  return { call, inputs, forwarding, forwardUnder };
}
