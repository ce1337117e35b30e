import { invalidRequest } from "@/lib/kit/errors";
import type { DottedPath, Input, InputSet, Inputs, InputValue, Operation, Reads } from "../types";
import { quoted, suggestName } from "../words";
import { isNumber, settleValue, underAnyName } from "./check-value";
import { chooseForItem, takesArrays } from "./choose-operation";
import { fromJson } from "./convert-value";
import { foldName } from "./fold-name";
import { PRICED_AS } from "./items";
import { readItems } from "./read-items";
import { childOf, isObject } from "./read-json";

/**
 * Checks the seller API's `inputs`, which go by the inputs' names. A `count`, `characters` or `bytes` may be given as
 * its number, and a `present` as true or false. With `each`, they are the array of items, or an object that holds it as the body does.
 */
export function checkInputs(operation: Operation, raw: unknown): Inputs {
  const { each } = operation;
  if (!each) return checkSet(operation, raw ?? {}, true);
  const wrapped = each.steps.length > 0 && isObject(raw);
  const found = wrapped ? (childOf(raw, each.text) ?? each.steps.reduce(childOf, raw)) : raw;
  return readItems(each, found, (item) => {
    const own = operationOfItem(operation, item);
    const set = checkSet(own, item, false, wrapped ? raw : undefined);
    return own === operation ? set : { [PRICED_AS]: own.id, ...set };
  });
}

/** An item that has what a `when` reads is priced as the gateway would price it. */
function operationOfItem(batch: Operation, json: unknown): Operation {
  const { peers, reads } = batch;
  if (!peers || !takesArrays(batch)) return batch;
  const conditions = peers.flatMap(({ when }) => when?.flat() ?? []);
  if (conditions.every(({ path }) => path.steps.reduce(childOf, json) === undefined)) return batch;
  return chooseForItem(batch, { operations: peers, reads }, { method: "POST", params: {}, query: [], body: { json } });
}

/** A batch's items are often the caller's own, with more in them than the inputs, so they are not `strict`. */
function checkSet(operation: Operation, raw: unknown, strict: boolean, shared?: unknown): InputSet {
  const { inputs } = operation;
  if (isObject(raw)) {
    for (const key of Object.keys(raw)) {
      const isKey = ({ text, steps }: DottedPath): boolean => text === key || steps[0] === key;
      if (inputs.some(({ name, from, alsoFrom }) => name === key || isKey(from) || alsoFrom.some(isKey))) continue;
      if (!strict && !inputs.some(({ name }) => foldName(name) === foldName(key))) continue;
      const fix = suggestName(
        key,
        inputs.map(({ name }) => name),
        "It has none: leave inputs out.",
      );
      throw invalidRequest(
        key.slice(0, 100),
        `The operation ${quoted(operation.id)} has no input ${quoted(key)}. ${fix}`,
      );
    }
  } else if (strict || inputs.some(({ from }) => from.steps.length > 0 && !Array.isArray(raw))) {
    throw invalidRequest("inputs", 'inputs must be an object, such as { "limit": 10 }.');
  }

  const set: Record<string, InputValue> = {};
  for (const input of inputs) {
    const given = underAnyName(input, (named) => {
      const { text, steps } = named.from;
      const byPath = strict && steps.length === 0 ? undefined : steps.reduce(childOf, raw);
      const json = (named === input ? childOf(raw, input.name) : undefined) ?? childOf(raw, text) ?? byPath;
      return convert(named, json, operation.reads);
    });
    set[input.name] = settleValue(input, given ?? convert(input, childOf(shared, input.name), operation.reads));
  }
  return set;
}

function convert(input: Input, json: unknown, reads: Reads): InputValue | undefined {
  if (input.type === "present" && typeof json === "boolean") return json;
  const isCounted = typeof json === "number" && isNumber(input);
  return fromJson(isCounted ? { ...input, type: "int" } : input, json, reads);
}
