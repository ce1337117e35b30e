import { matchRoute, type RouteMatch } from "@/lib/catalog/request/match-route";
import type { Catalog, Inputs, Operation } from "@/lib/catalog/types";
import { quoted } from "@/lib/catalog/words";
import { FareboxError, isFareboxError } from "@/lib/kit/errors";
import { wallTime } from "@/lib/kit/time";
import type { Command, Held } from "@/lib/ledger/commands";
import { isRefusal, isStaleCatalog, Refusal, staleCatalog } from "@/lib/ledger/refusal";
import type { Hold } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { inputsToKeep, newHoldId } from "../hold-order";
import { faultyCall, MAX_PRICINGS, noteRefusal, planToPrice, submitCall } from "../submit-call";
import { holdOptions, type Idempotent } from "../undo-late-commit";
import { watchForBodyKey } from "./body-key";
import { confirmCatalog } from "./confirm-catalog";
import { holdTtlSeconds } from "./end-call";
import { checkMethod } from "./method-override";
import { chooseByWhen, type Forwarding, type PricedRequest, priceRequest } from "./price-request";
import { headerOf, type MeteredRequest, splitUrl } from "./request";
import { balanceOfCall } from "./resume-call";
import { identifyTaken, missingKey, type TakenKey, takeKey } from "./take-key";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS"];

export interface AdmitOptions {
  /** For a hold that this process will end itself. Otherwise it can be found by its id, in any process. */
  transient: boolean;
  idempotency?: Idempotent<Held>;
  /** The call that this very request has opened before. It is admitted again as it was then, with no new hold. */
  earlier?: OpenCall & Held;
  /** Told whose call this is, before its body is read. */
  onAccount?(accountId: string): void;
  /** Is given the request's operation as soon as that is known, since an operation can say how it is refused. */
  told?: { operation?: Operation | undefined };
}

/** A call that has been let in: all that is needed to price its answer. */
export interface OpenCall {
  accountId: string;
  hold: Hold;
  /** The version that the hold was made under. */
  catalog: Catalog;
  operation: Operation;
  inputs: Inputs;
}

/** A request that may be forwarded, to `url` and without its `keyHeaders`. */
export type Admission = Forwarding &
  Pick<TakenKey, "keyHeaders"> &
  ({ kind: "public" | "preflight"; operation?: Operation } | ({ kind: "held" } & OpenCall & Held));

/** Finds a request's key and operation, prices it and holds the most that it can cost; or throws its refusal. */
export async function admitRequest(runtime: Runtime, given: MeteredRequest, options: AdmitOptions): Promise<Admission> {
  let body: ReturnType<MeteredRequest["readBody"]>;
  const request: MeteredRequest = {
    ...given,
    url: escapeBytes(given.url),
    readBody: () => (body ??= given.readBody()),
  };
  if (options.earlier) return admitUnder(runtime, options.earlier.catalog, request, options);
  for (let pricings = 1; ; pricings++) {
    const catalog = runtime.catalogs.current;
    try {
      const admission = await admitUnder(runtime, catalog, request, options);
      if (admission.kind === "held" || (await confirmCatalog(runtime)) === catalog) return admission;
      throw staleCatalog();
    } catch (error) {
      // The ledger confirms its own refusals. Any other refusal may rest on a catalog that another process has replaced.
      const unconfirmed = isFareboxError(error) && !isRefusal(error) && error.code !== "unavailable";
      const stale = isStaleCatalog(error) || (unconfirmed && (await confirmCatalog(runtime)) !== catalog);
      if (!stale || pricings === MAX_PRICINGS) throw error;
    }
  }
}

async function admitUnder(
  runtime: Runtime,
  catalog: Catalog,
  given: MeteredRequest,
  { transient, idempotency, earlier, onAccount, told = {} }: AdmitOptions,
): Promise<Admission> {
  const inBody = watchForBodyKey(catalog, given, runtime.settings.limits.requestBytes);
  const request = inBody?.request ?? given;
  const preflight = isPreflight(request);
  const match = preflight ? matchAnyMethod(catalog, request.url) : matchRoute(catalog, request.method, request.url);
  if (match?.kind === "operation")
    told.operation = match.choice?.operations.find(({ errors }) => errors) ?? match.operation;
  let taken = takeKey(catalog, request, match?.params ?? {});
  const takeFromBody = async (): Promise<void> => {
    await request.readBody();
    taken = takeKey(catalog, request, match?.params ?? {}, inBody?.key);
  };
  const isSmall = request.bodySize === "small";
  if (inBody && !preflight && (isSmall || (match?.kind === "public" ? inBody.fits : !taken.key))) await takeFromBody();
  // A JSON-RPC refusal names the id in the body.
  else if (isSmall && (told.operation?.errors ?? catalog.responses.errors) === "json-rpc") await request.readBody();
  const { url } = taken;
  if (preflight && !match) throw unknownRoute(request);
  if (preflight || match?.kind === "public") {
    if (request.problem) throw request.problem;
    await checkMethod(request, undefined);
    const { keyHeaders } = taken;
    // A handler for every method would do the work that a preflight's query asks for.
    const operation = match?.kind === "operation" ? match.operation : undefined;
    return preflight
      ? { kind: "preflight", url: splitUrl(url).path, keyHeaders, operation }
      : { kind: "public", url, keyHeaders, newBody: inBody?.newBody };
  }

  if (!taken.key) throw missingKey(catalog);
  const identity = identifyTaken(runtime, taken);
  // A bearer token may be the API's own, beside a key in a large body that has not been read yet.
  const tryBody = async (error: unknown): Promise<Awaited<typeof identity>> => {
    if (!inBody?.fits || request.bodySize === "small" || !isFareboxError(error, "invalid_api_key")) throw error;
    await takeFromBody();
    return identifyTaken(runtime, taken);
  };
  const { accountId, keyId } = identity instanceof Promise ? await identity.catch(tryBody) : identity;
  onAccount?.(accountId);
  // Until a request has chosen its operation, it cannot be refused by the plans of any.
  let routed = match?.choice ? undefined : match?.operation;
  let plan: string | undefined;
  let priced: PricedRequest;
  try {
    if (!match) throw unknownRoute(request);
    // A client may send its key in a header and in the body too. The body is read now that it has an account's share.
    if (inBody?.fits) await request.readBody();
    const { params, choice } = match;
    const chosen = choice && (await chooseByWhen(choice, params, request, taken));
    routed = chosen?.operation ?? match.operation;
    told.operation = routed;
    plan = earlier?.balance.plan ?? planToPrice(runtime, accountId, routed);
    priced = await priceRequest({ catalog, operation: routed, params, request, taken, keyId, plan, chosen });
  } catch (problem) {
    priced = { call: faultyCall(catalog, keyId, problem, routed, plan), inputs: {}, forwarding: { url } };
  }

  const { call, inputs, forwarding, forwardUnder } = priced;
  const { operation } = call;
  const pricing = transient ? undefined : inputsToKeep(call, inputs);
  const command = (live: Catalog): Command<"hold"> => {
    // Another catalog may have another route or key for this request, so it starts again from the top.
    if (live !== catalog || planToPrice(runtime, accountId, operation) !== plan) throw staleCatalog();
    const ttlSeconds = holdTtlSeconds(runtime);
    const id = newHoldId(runtime, accountId);
    return { type: "hold", call, id, ttlSeconds, transient, pricing, startedAt: wallTime() };
  };
  const payer = { accountId, secret: taken.key };
  const held =
    earlier ?? (await submitCall<"hold">(runtime, payer, command, holdOptions(runtime, accountId, idempotency)));
  if (!operation) throw new Error("The ledger let in a call that has no operation");
  const open = { accountId, catalog, operation, inputs, ...held };
  try {
    const forwarded = forwardUnder?.(held.inputCaps) ?? forwarding;
    if (inBody) forwarded.newBody ??= inBody.newBody;
    return { kind: "held", ...forwarded, keyHeaders: taken.keyHeaders, ...open };
  } catch (problem) {
    await runtime.ledger.submit(accountId, { type: "release", hold: held.hold });
    if (!isFareboxError(problem)) throw problem;
    const balance = await balanceOfCall(runtime, open);
    const refusal = new Refusal(problem.code, problem.message, problem.details, balance);
    noteRefusal(runtime, payer, call, refusal);
    throw refusal;
  }
}

/** Servers read raw bytes in a URL by different charsets, and escaped ones as UTF-8, as the pricing does. */
function escapeBytes(url: string): string {
  return url.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
}

function isPreflight({ method, headers }: MeteredRequest): boolean {
  return method === "OPTIONS" && Boolean(headers.origin && headerOf(headers, "access-control-request-method"));
}

function matchAnyMethod(catalog: Catalog, url: string): RouteMatch | null {
  return METHODS.reduce<RouteMatch | null>((match, method) => match ?? matchRoute(catalog, method, url), null);
}

function unknownRoute({ method, url }: MeteredRequest): FareboxError {
  const route = quoted(`${method} ${splitUrl(url).path}`);
  return new FareboxError("unknown_route", `This API has no route ${route}. Check the method and the path's spelling.`);
}
