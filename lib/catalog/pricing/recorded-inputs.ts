import type { Units } from "@/lib/kit/amounts";
import { isFareboxError } from "@/lib/kit/errors";
import { MAX_ITEMS, MAX_STORED_CHARACTERS, MAX_STRING_INPUT_CHARACTERS } from "../limits";
import { namesIn } from "../price-names";
import { checkValue } from "../request/check-value";
import { operationOfSet, PRICED_AS } from "../request/items";
import { childOf, isObject } from "../request/read-json";
import type { Breakdown, Input, InputSet, Inputs, InputValue, Operation } from "../types";
import { countCharacters, UNSTORABLE } from "../words";
import { PLAN } from "./by-plan";
import { price, setsOf } from "./price";

/** A text or a list that is not stored: its size, a text's parts at each separator, and which keywords a list has. */
export type Measures =
  { characters: number; parts?: Record<string, number> } | { items: number; has?: Record<string, boolean> };
export type RecordedSet = Record<string, InputValue | Measures>;
export type RecordedInputs = RecordedSet | RecordedSet[];

/**
 * Inputs as the ledger keeps them. A long text or list is replaced by its measures. Given the `operation`, so is
 * any text whose content the price does not look at, such as one that is priced by the character.
 */
export function recordInputs(inputs: Inputs, operation?: Operation): RecordedInputs {
  const record = (set: InputSet): RecordedSet => {
    const recorded: RecordedSet = {};
    const own = operation && operationOfSet(operation, set);
    for (const [name, value] of Object.entries(set)) {
      recorded[name] = typeof value === "number" || typeof value === "boolean" ? value : recordText(value, own, name);
    }
    return recorded;
  };
  return Array.isArray(inputs) ? inputs.map(record) : record(inputs as InputSet);
}

function recordText(
  value: string | readonly string[],
  operation: Operation | undefined,
  name: string,
): InputValue | Measures {
  const use = operation?.inputs.find((input) => input.name === name)?.use;
  if (typeof value !== "string") {
    if (value.length <= MAX_STORED_CHARACTERS && isStorable(value.join(","))) return value;
    if (!use?.keywords.length) return { items: value.length };
    return { items: value.length, has: Object.fromEntries(use.keywords.map((word) => [word, value.includes(word)])) };
  }
  const onlyMeasured = operation && use && !use.content && isPriced(operation, name);
  if (!onlyMeasured && isStorable(value)) return value;
  const characters = countCharacters(value);
  if (!use?.separators.length) return { characters };
  return {
    characters,
    parts: Object.fromEntries(use.separators.map((separator) => [separator, value.split(separator).length])),
  };
}

function isStorable(text: string): boolean {
  return text.length <= MAX_STORED_CHARACTERS && !UNSTORABLE.test(text);
}

function isPriced({ price: rule }: Operation, name: string): boolean {
  return namesIn(rule).includes(name);
}

/** Inputs that price under `operation` as the recorded call's would, or the names of those that were not recorded. */
export function restoreInputs(
  operation: Operation,
  recorded: unknown,
  /** For a call that was recorded before its price read the plan. */
  otherwisePlan?: string,
): { inputs: Inputs; missing: [] } | { inputs: null; missing: string[] } {
  if (Array.isArray(recorded) !== (operation.each !== null) && (operation.each || operation.inputs.length > 0)) {
    return { inputs: null, missing: operation.each ? [operation.each.text] : operation.inputs.map(({ name }) => name) };
  }
  const missing = new Set<string>();
  const restore = (stored: unknown): InputSet => {
    const set: Record<string, InputValue> = {};
    const id = childOf(stored, PRICED_AS);
    if (typeof id === "string") set[PRICED_AS] = id;
    const own = operationOfSet(operation, set);
    if (id !== undefined && own.id !== id) missing.add("when");
    for (const input of own.inputs) {
      const value = restoreValue(input, childOf(stored, input.name));
      if (value !== undefined) set[input.name] = value;
      else if (input.use.content || isPriced(own, input.name)) missing.add(input.name);
    }
    const plan = operation.byPlan && (childOf(stored, PLAN) ?? otherwisePlan);
    if (typeof plan === "string") set[PLAN] = plan;
    return set;
  };
  const inputs = operation.each && Array.isArray(recorded) ? recorded.map(restore) : restore(recorded);
  return missing.size === 0 ? { inputs, missing: [] } : { inputs: null, missing: [...missing] };
}

export type Repricing =
  | { kind: "priced"; units: Units; breakdown: Breakdown }
  /** The operation needs inputs or outputs that the entry does not have. */
  | { kind: "not_recorded"; missing: string[] }
  /** The operation would have refused the call. */
  | { kind: "refused"; message: string };

/** What a recorded call would cost under `operation`, which may be a draft's. Never throws on what the ledger holds. */
export function repriceCall(
  operation: Operation,
  recorded: { inputs: unknown; outputs: unknown; plan?: string },
): Repricing {
  const restored = restoreInputs(operation, recorded.inputs ?? {}, recorded.plan);
  const missing: string[] = [...restored.missing];
  const outputs: Record<string, number> = {};
  for (const { name, priced } of operation.outputs) {
    const value = childOf(recorded.outputs, name);
    if (isCount(value, Number.MAX_SAFE_INTEGER)) outputs[name] = value;
    else if (priced) missing.push(name);
  }
  if (restored.inputs === null || missing.length > 0) return { kind: "not_recorded", missing };

  try {
    for (const set of setsOf(restored.inputs)) {
      for (const input of operationOfSet(operation, set).inputs) {
        const value = set[input.name];
        // A text that was rebuilt from its measures has no content to check.
        if (value !== undefined)
          checkValue(input.use.content || typeof value === "number" ? input : { ...input, oneOf: null }, value);
      }
    }
    return { kind: "priced", ...price(operation, restored.inputs, outputs) };
  } catch (error) {
    if (!isFareboxError(error)) throw error;
    return { kind: "refused", message: error.message };
  }
}

function isCount(value: unknown, max: number): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= max;
}

function restoreValue(input: Input, stored: unknown): InputValue | undefined {
  const items = Array.isArray(stored) ? stored.length : childOf(stored, "items");
  switch (input.type) {
    case "characters":
      if (typeof stored === "string") return countCharacters(stored);
      return [stored, childOf(stored, "characters")].find((size) => isCount(size, Number.MAX_SAFE_INTEGER));
    case "int":
    case "bytes":
    case "count":
      if (isCount(stored, Number.MAX_SAFE_INTEGER)) return stored;
      return input.type === "count" && isCount(items, MAX_ITEMS) ? items : undefined;
    case "bool":
    case "present":
      return typeof stored === "boolean" ? stored : undefined;
    case "list":
      if (Array.isArray(stored)) return stored.map(String);
      return !input.use.content && isCount(items, MAX_ITEMS)
        ? rebuildList(input, items, childOf(stored, "has"))
        : undefined;
    case "string":
      if (typeof stored === "string") return stored;
      return isObject(stored) && !input.use.content ? rebuildText(input, stored) : undefined;
  }
}

/** A list of the recorded size, with the keywords that it had. */
function rebuildList({ use }: Input, items: number, has: unknown): string[] | undefined {
  if (use.keywords.some((word) => typeof childOf(has, word) !== "boolean")) return undefined;
  const found = [...new Set(use.keywords)].filter((word) => childOf(has, word));
  return Array.from({ length: items }, (_, index) => found[index] ?? "\uFFFD");
}

/** A text with the recorded length and numbers of parts. */
function rebuildText(input: Input, { characters, parts }: Record<string, unknown>): string | undefined {
  if (!isCount(characters, MAX_STRING_INPUT_CHARACTERS)) return undefined;
  const separators = [...new Set(input.use.separators)];
  let text = "";
  for (const separator of separators) {
    const count = childOf(parts, separator);
    if (!isCount(count, characters + 1) || count === 0) return undefined;
    text += separator.repeat(count - 1);
  }
  text += "_".repeat(Math.max(0, characters - countCharacters(text)));
  const faithful =
    countCharacters(text) === characters &&
    separators.every((separator) => text.split(separator).length === childOf(parts, separator));
  return faithful ? text : undefined;
}
