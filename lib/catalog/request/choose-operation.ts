// Chooses among the operations that share a route, by each one's `when`.

import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import type { Condition, Input, Operation, RouteChoice } from "../types";
import { listed } from "../words";
import { holds } from "./match";
import { matchesRequest } from "./match-request";
import type { Body } from "./parse-body";
import { type InputPlace, isBodySize, placeOf } from "./place-of";
import { type FormField, readField } from "./read-fields";
import { isObject, readJsonPath } from "./read-json";
import { unlistedInput } from "./unlisted-input";

/** A request that has been parsed. */
export interface RequestParts {
  method: string;
  params: Readonly<Record<string, string>>;
  query: readonly FormField[];
  body: Body;
}

/** The operation of a request. A JSON array goes to the one that takes batches. */
export function chooseOperation(choice: RouteChoice, parts: RequestParts): Operation {
  const json = "json" in parts.body ? parts.body.json : undefined;
  if (!Array.isArray(json)) return chooseForOne(choice, parts);
  const batches = choice.operations.filter(takesArrays);
  const [first] = batches;
  if (!first) throw invalidRequest("body", "This route takes one call at a time. Send a JSON object, not an array.");
  const plain = batches.find(({ when }) => !when);
  if (plain || !isObject(json[0])) return plain ?? first;
  const own = chooseForOne(choice, { ...parts, body: { json: json[0] } });
  return takesArrays(own) ? own : first;
}

export function takesArrays({ each }: Operation): boolean {
  return each?.steps.length === 0;
}

/** The operation that an item of `batch` would have if it were sent alone. */
export function chooseForItem(batch: Operation, choice: RouteChoice, parts: RequestParts): Operation {
  if (!("json" in parts.body && isObject(parts.body.json))) throw invalidRequest("body", "It must be a JSON object.");
  const operation = chooseForOne(choice, parts);
  // An answer's outputs, a body's size, a pool and an upstream all belong to a whole call.
  const needsOwnCall =
    operation.outputs.length > 0 ||
    operation.inputs.some(isBodySize) ||
    (operation.each && !takesArrays(operation)) ||
    operation.pool !== batch.pool ||
    operation.upstream !== batch.upstream;
  if (needsOwnCall)
    throw invalidRequest("body", `${operation.name} cannot be part of a batch. Send it in a call of its own.`);
  return operation;
}

function chooseForOne(choice: RouteChoice, parts: RequestParts): Operation {
  const { operations } = choice;
  // Most operations of a route read the same path, such as `method`.
  const known = new Map<string, { value?: unknown; error?: unknown }>();
  const read = (condition: Condition): unknown => {
    const key = isPresence(condition) ? ` ${condition.path.text}` : condition.path.text;
    let found = known.get(key);
    try {
      found ??= { value: readCondition(choice, condition, parts) };
    } catch (error) {
      found = { error };
    }
    known.set(key, found);
    if (found.error) throw found.error;
    return found.value;
  };
  const chosen =
    operations.find(({ when }) => when && matchesRequest(when, read)) ??
    operations.find((operation) => !operation.when && !takesArrays(operation)) ??
    operations.find(({ when }) => !when);
  if (chosen) return chosen;
  const names = new Set(operations.flatMap(({ when }) => when?.flat().map(({ path }) => path.text) ?? []));
  throw new FareboxError(
    "unknown_route",
    `This route has no operation for such a request. Check ${listed(names, "and")}.`,
  );
}

/** A `when` is read where an input of the same path is, so that `in` moves both. */
export function placeOfCondition(
  operations: readonly Operation[],
  { path }: Condition,
  method: string,
  inPath: boolean,
): InputPlace {
  const isMoved = (input: Input): boolean => input.in !== null && input.from.text === path.text;
  const moved = operations.find(({ inputs }) => inputs.some(isMoved))?.inputs.find(isMoved);
  return placeOf({ each: null }, { in: moved?.in ?? null }, method, inPath);
}

/** Frameworks that merge the query and the body differ on which wins, so every place must give the same result. */
function readCondition({ operations, reads }: RouteChoice, condition: Condition, parts: RequestParts): unknown {
  const { path } = condition;
  const { method, params, query, body } = parts;
  const param = Object.hasOwn(params, path.text) ? params[path.text] : undefined;
  const place = placeOfCondition(operations, condition, method, param !== undefined);
  const inFields = (fields: readonly FormField[]): unknown =>
    fields.length === 0 ? undefined : readField(fields, probeOf(condition), reads);
  const values = {
    path: param,
    query: inFields(query),
    body: "json" in body ? (readJsonPath(body.json, path, reads) ?? undefined) : inFields(body.fields),
  };
  const given = values[place];
  for (const other of ["query", "body"] as const) {
    const value = values[other];
    if (other === place || value === undefined) continue;
    const agrees = isPresence(condition)
      ? holds(condition, value) === holds(condition, given)
      : typeof value !== "object" && typeof given !== "object" && given !== undefined && `${value}` === `${given}`;
    if (agrees) continue;
    const problem = `is read from the ${place} of this request, and has another value in the ${other}`;
    throw invalidRequest(path.text, `${path.text} ${problem}. Give it only in the ${place}.`);
  }
  return given;
}

function isPresence({ test }: Condition): boolean {
  return test === "present" || test === "absent";
}

/** An input that reads a condition's value from a form. It has a default, so that no bracketed spelling is taken for it. */
function probeOf(condition: Condition): Input {
  return unlistedInput(condition.path, isPresence(condition) ? "present" : "string", true);
}
