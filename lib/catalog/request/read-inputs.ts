import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import { MAX_ITEMS, MAX_SHARED_CHARACTERS } from "../limits";
import type { Condition, Input, InputSet, Inputs, InputValue, Operation, Reads, RouteChoice } from "../types";
import type { Omissions } from "./add-defaults";
import { INCLUDE_USAGE, streamsWithoutUsage } from "./ask-usage";
import { isSame, refuseInput, settleValue, underAnyName } from "./check-value";
import { chooseForItem, chooseOperation, placeOfCondition, type RequestParts } from "./choose-operation";
import { fromJson, fromTexts } from "./convert-value";
import { foldName } from "./fold-name";
import { PRICED_AS } from "./items";
import { hasParam } from "./match-route";
import { type Body, NO_BODY, parseBody } from "./parse-body";
import { type InputPlace, isBodySize, placeOf } from "./place-of";
import { type FormField, parseFields, readField } from "./read-fields";
import { readItems } from "./read-items";
import { isObject, readJsonPath } from "./read-json";

export interface PricedRequest {
  method: string;
  /** From `matchRoute`. */
  params: Readonly<Record<string, string>>;
  /** As it will be forwarded, with or without its "?". */
  query: string;
  contentType?: string | undefined;
  /** A compressed body is refused where the price needs it. */
  contentEncoding?: string | undefined;
  body?: Uint8Array | undefined;
  /** From `readChoice`, so that the request is not parsed again. */
  chosen?: Chosen | undefined;
}

/** The operation that a request chose on a route with `when`. */
export interface Chosen {
  operation: Operation;
  choice: RouteChoice;
  parts: RequestParts;
}

const NO_INPUTS: InputSet = Object.freeze({});

/**
 * Whether a body, if the request has one, must be read before pricing. That holds for a GET with inputs too:
 * they are not read from its body, but some upstreams would.
 */
export function needsBody(operation: Operation, method: string): boolean {
  return parsesBody(operation, method) || operation.inputs.some(isBodySize);
}

function parsesBody(operation: Operation, method: string): boolean {
  if (operation.each || operation.askUsage) return true;
  const routes = operation.routes.filter(
    (route) => route.method === method || (method === "HEAD" && route.method === "GET"),
  );
  return operation.inputs.some((input) =>
    input.in === null
      ? input.alsoFrom.length > 0 || !routes.every((route) => hasParam(route, input.from.text))
      : input.in === "body" && !isBodySize(input),
  );
}

/** As `needsBody`, for choosing among the operations of a route. */
export function choiceNeedsBody({ operations }: RouteChoice, params: PricedRequest["params"]): boolean {
  const mayBeInBody = (condition: Condition): boolean =>
    placeOfCondition(operations, condition, "POST", Object.hasOwn(params, condition.path.text)) === "body";
  return operations.some(({ each, when }) => each || when?.flat().some(mayBeInBody));
}

/** Chooses a request's operation on a route with `when`. Refuses a request that could be taken for another's. */
export function readChoice(choice: RouteChoice, request: PricedRequest): Promise<Chosen> | Chosen {
  const { method, params } = request;
  const query = queryOf(request, choice.reads);
  return withBody(choiceNeedsBody(choice, params) ? bodyOf(request, choice.reads) : NO_BODY, (body) => {
    const parts = { method, params, query, body };
    return { operation: chooseOperation(choice, parts), choice, parts };
  });
}

/**
 * A request's priced inputs. Refuses a request in which an upstream could find other values than these. The defaults
 * that must be forwarded are noted in `omissions`.
 */
export function readInputs(
  operation: Operation,
  request: PricedRequest,
  omissions?: Omissions,
): Promise<Inputs> | Inputs {
  const { reads } = operation;
  if (operation.inputs.length === 0 && !operation.each && !operation.askUsage) {
    if (/_method|%5f/i.test(request.query)) parseFields(request.query.replace(/^\?/, ""), reads);
    return NO_INPUTS;
  }
  const { chosen } = request;
  const query = chosen?.parts.query ?? queryOf(request, reads);
  const parsed = chosen?.parts.body ?? NO_BODY;
  if (chosen && "json" in parsed && Array.isArray(parsed.json))
    return collectMixed(chosen, request, parsed.json, omissions);
  if (operation.inputs.some(isBodySize)) checkUncompressed(request);
  const isUnread = parsed === NO_BODY && request.body?.length && parsesBody(operation, request.method);
  return withBody(isUnread ? bodyOf(request, reads) : parsed, (body) => {
    if (operation.askUsage && streamsWithoutUsage(body, reads)) omissions?.set(INCLUDE_USAGE, "body");
    return collect(operation, request, query, body, omissions);
  });
}

function queryOf({ query }: PricedRequest, reads: Reads): FormField[] {
  if (query.includes("#"))
    throw invalidRequest("query", 'The query has a "#", after which servers stop reading. Write it as %23.');
  return parseFields(query.startsWith("?") ? query.slice(1) : query, reads);
}

function bodyOf(request: PricedRequest, reads: Reads): Promise<Body> | Body {
  checkUncompressed(request);
  return request.body?.length ? parseBody(reads, request.body, request.contentType) : NO_BODY;
}

function withBody<Result>(body: Promise<Body> | Body, use: (body: Body) => Result): Promise<Result> | Result {
  return body instanceof Promise ? body.then(use) : use(body);
}

function checkUncompressed({ body, contentEncoding }: PricedRequest): void {
  if (!body?.length || !contentEncoding || contentEncoding.toLowerCase() === "identity") return;
  throw invalidRequest(
    "content-encoding",
    "This call is priced from its body, which is compressed. Send it uncompressed.",
  );
}

/** A batch on a route with `when`: each item is read as the call that it would be alone. */
function collectMixed(
  { operation, choice, parts }: Chosen,
  request: PricedRequest,
  items: readonly unknown[],
  omissions: Omissions | undefined,
): Inputs {
  checkSharedSize(request.query.length, items.length);
  return readItems({ text: "$", steps: [] }, items, (json) => {
    const body = { json };
    const own = chooseForItem(operation, choice, { ...parts, body });
    const set = collect({ ...own, each: null }, request, parts.query, body, omissions) as InputSet;
    return own === operation ? set : { [PRICED_AS]: own.id, ...set };
  });
}

/** An input's value in each place where it might be, apart from a batch's items. */
interface Sighting {
  input: Input;
  place: InputPlace;
  values: Record<InputPlace, InputValue | undefined>;
}

function collect(
  operation: Operation,
  request: PricedRequest,
  query: readonly FormField[],
  body: Body,
  omissions: Omissions | undefined,
): Inputs {
  const { each, reads } = operation;
  const { params } = request;
  const sightings = operation.inputs.map((input): Sighting => {
    if (isBodySize(input))
      return { input, place: "body", values: { path: undefined, query: undefined, body: request.body?.length ?? 0 } };
    const path = input.in ? undefined : underAnyName(input, (named) => readParam(params, named, reads));
    const place = placeOf(operation, input, request.method, path !== undefined);
    const isRoot = input.from.steps.length === 0;
    const onlyInItems = each !== null && (each.steps.length === 0 || isRoot);
    const values = {
      path,
      query: input.in === "body" && isRoot ? undefined : underAnyName(input, (named) => readField(query, named, reads)),
      body: onlyInItems ? undefined : readFromBody(reads, input, body, place === "body" && !each),
    };
    return { input, place, values };
  });
  if (!each) return settle(sightings, omissions, ({ place, values }) => values[place]);

  if (each.steps.length > 0 && query.some(({ readings }) => readings.includes(foldName(each.text)))) {
    throw invalidRequest(each.text, `${each.text} is read from the JSON body. Remove it from the query.`);
  }
  const found = "json" in body ? readJsonPath(body.json, each, reads) : undefined;
  const shared = sightings.flatMap(({ values }) => [values.path, values.query, values.body]);
  if (Array.isArray(found)) checkSharedSize(shared.join("").length, found.length);
  return readItems(each, found, (item) =>
    settle(sightings, omissions, ({ input, place, values }) => {
      const own = readFromBody(reads, input, { json: item }, place === "body");
      if (place === "body") return own;
      if (own !== undefined && !isSame(own, values[place] ?? input.default)) throw misplaced(input, place, "an item");
      return values[place];
    }),
  );
}

function checkSharedSize(characters: number, items: number): void {
  if (items > MAX_ITEMS || characters * items <= MAX_SHARED_CHARACTERS) return;
  const message = `The ${items} items share inputs of ${characters} characters, which is more than ${MAX_SHARED_CHARACTERS} for all of them. Send fewer in one call.`;
  throw new FareboxError("too_large", message, { limit: MAX_SHARED_CHARACTERS });
}

function readParam(params: PricedRequest["params"], input: Input, reads: Reads): InputValue | undefined {
  const param = Object.hasOwn(params, input.from.text) ? params[input.from.text] : undefined;
  return param === undefined ? undefined : fromTexts(input, [param], reads);
}

function readFromBody(reads: Reads, input: Input, body: Body, belongsThere: boolean): InputValue | undefined {
  if ("fields" in body) {
    if (input.type === "characters" && input.from.steps.length === 0 && body.fields.length > 0)
      throw invalidRequest("body", "This call is priced by the text in its JSON body. Send it as JSON.");
    return underAnyName(input, (named) => readField(body.fields, named, reads));
  }
  if (!belongsThere && !isObject(body.json)) return undefined;
  return underAnyName(input, (named) => fromJson(named, readJsonPath(body.json, named.from, reads), reads));
}

/** Frameworks that merge the query and the body differ on which wins, so every place must agree with the one that is priced. */
function settle(
  sightings: readonly Sighting[],
  omissions: Omissions | undefined,
  read: (sighting: Sighting) => InputValue | undefined,
): InputSet {
  const set: Record<string, InputValue> = {};
  for (const sighting of sightings) {
    const { input, place, values } = sighting;
    const given = read(sighting);
    for (const other of ["query", "body"] as const) {
      const value = values[other];
      if (value !== undefined && value !== given && !isSame(value, given ?? input.default))
        throw misplaced(input, place, `the ${other}`);
    }
    set[input.name] = settleValue(input, given);
    if (given === undefined && input.forward) omissions?.set(input, place);
  }
  return set;
}

function misplaced(input: Input, place: InputPlace, found: string): Error {
  if (found === `the ${place}`)
    return refuseInput(input, "is read from each item, and has another value beside them. Give it only in the items.");
  return refuseInput(
    input,
    `is read from the ${place} of this request, and has another value in ${found}. Give it only in the ${place}.`,
  );
}
