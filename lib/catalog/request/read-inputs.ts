import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import { MAX_ITEMS, MAX_SHARED_CHARACTERS } from "../limits";
import type { Input, InputSet, Inputs, InputValue, Operation } from "../types";
import type { Omissions } from "./add-defaults";
import { refuseInput, settleValue } from "./check-value";
import { fromJson, fromTexts } from "./convert-value";
import { foldName } from "./fold-name";
import { hasParam } from "./match-route";
import { type Body, NO_BODY, parseBody } from "./parse-body";
import { type InputPlace, placeOf } from "./place-of";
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
}

const NO_INPUTS: InputSet = Object.freeze({});

/**
 * Whether a body, if the request has one, must be read before pricing. That holds for a GET with inputs too:
 * they are not read from its body, but some upstreams would.
 */
export function needsBody(operation: Operation, method: string): boolean {
  if (operation.each) return true;
  const routes = operation.routes.filter(
    (route) => route.method === method || (method === "HEAD" && route.method === "GET"),
  );
  return operation.inputs.some(
    (input) => input.in === "body" || (input.in === null && !routes.every((route) => hasParam(route, input.from.text))),
  );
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
  const query = request.query.startsWith("?") ? request.query.slice(1) : request.query;
  if (operation.inputs.length === 0 && !operation.each) {
    if (/_method|%5f/i.test(query)) parseFields(query, operation);
    return NO_INPUTS;
  }
  if (query.includes("#"))
    throw invalidRequest("query", 'The query has a "#", after which servers stop reading. Write it as %23.');
  const fields = parseFields(query, operation);
  if (!request.body?.length || !needsBody(operation, request.method))
    return collect(operation, request, fields, NO_BODY, omissions);

  if (request.contentEncoding && request.contentEncoding.toLowerCase() !== "identity") {
    throw invalidRequest(
      "content-encoding",
      "This call is priced from its body, which is compressed. Send it uncompressed.",
    );
  }
  const body = parseBody(operation, request.body, request.contentType);
  return body instanceof Promise
    ? body.then((parsed) => collect(operation, request, fields, parsed, omissions))
    : collect(operation, request, fields, body, omissions);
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
  const { each } = operation;
  const sightings = operation.inputs.map((input): Sighting => {
    const param = Object.hasOwn(request.params, input.from.text) ? request.params[input.from.text] : undefined;
    const place = placeOf(operation, input, request.method, param !== undefined);
    const onlyInItems = each !== null && (each.steps.length === 0 || input.from.steps.length === 0);
    const values = {
      path: place === "path" && param !== undefined ? fromTexts(input, [param]) : undefined,
      query: input.in === "body" && input.from.steps.length === 0 ? undefined : readField(query, input, operation),
      body: onlyInItems ? undefined : readFromBody(operation, input, body, place === "body" && !each),
    };
    return { input, place, values };
  });
  if (!each) return settle(sightings, omissions, ({ place, values }) => values[place]);

  if (each.steps.length > 0 && query.some(({ readings }) => readings.includes(foldName(each.text)))) {
    throw invalidRequest(each.text, `${each.text} is read from the JSON body. Remove it from the query.`);
  }
  const found = "json" in body ? readJsonPath(body.json, each, operation) : undefined;
  if (Array.isArray(found)) checkSharedSize(sightings, found.length);
  return readItems(each, found, (item) =>
    settle(sightings, omissions, ({ input, place, values }) => {
      const own = readFromBody(operation, input, { json: item }, place === "body");
      if (place === "body") return own;
      if (own !== undefined && !isSame(own, values[place] ?? input.default)) throw misplaced(input, place, "an item");
      return values[place];
    }),
  );
}

function checkSharedSize(sightings: readonly Sighting[], items: number): void {
  const shared = sightings.flatMap(({ values }) => [values.path, values.query, values.body]);
  const characters = shared.reduce<number>((sum, value) => sum + String(value ?? "").length, 0);
  if (items > MAX_ITEMS || characters * items <= MAX_SHARED_CHARACTERS) return;
  const message = `The ${items} items share inputs of ${characters} characters, which is more than ${MAX_SHARED_CHARACTERS} for all of them. Send fewer in one call.`;
  throw new FareboxError("too_large", message, { limit: MAX_SHARED_CHARACTERS });
}

function readFromBody(operation: Operation, input: Input, body: Body, belongsThere: boolean): InputValue | undefined {
  if ("fields" in body) return readField(body.fields, input, operation);
  return belongsThere || isObject(body.json)
    ? fromJson(input, readJsonPath(body.json, input.from, operation))
    : undefined;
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

function isSame(a: InputValue, b: InputValue | null): boolean {
  return typeof a === "object" && Array.isArray(b)
    ? a.length === b.length && a.every((item, index) => item === b[index])
    : a === b;
}

function misplaced(input: Input, place: InputPlace, found: string): Error {
  if (found === `the ${place}`)
    return refuseInput(input, "is read from each item, and has another value beside them. Give it only in the items.");
  return refuseInput(
    input,
    `is read from the ${place} of this request, and has another value in ${found}. Give it only in the ${place}.`,
  );
}
