import { type FareboxError, invalidRequest } from "@/lib/kit/errors";
import type { Input, InputType, InputValue } from "../types";
import { countCharacters, listed, quoted } from "../words";
import { couldBeReadAs } from "./match-request";
import { isBodySize } from "./place-of";
import { unscaled } from "./scale";

const UNITS: Partial<Record<InputType, string>> = { string: "character", characters: "character", bytes: "byte" };

/** The name that the caller knows the input by. */
export function parameterOf(input: Input): string {
  return input.from.steps.length > 0 ? input.from.text : input.name;
}

/** What a page shows beside an input's label. The body's size is no parameter that a caller could send. */
export function shownParameterOf(input: Input): string {
  return isBodySize(input) ? "body" : parameterOf(input);
}

/** Whether formulas see it as a whole number. */
export function isNumber({ type }: Input): boolean {
  return type === "int" || type === "count" || type === "characters" || type === "bytes";
}

export function refuseInput(input: Input, problem: string): FareboxError {
  return invalidRequest(parameterOf(input), `${parameterOf(input)} ${problem}`);
}

/** The value that `read` finds under any of the input's names. Servers differ on which name wins, so they must agree. */
export function underAnyName(input: Input, read: (spelling: Input) => InputValue | undefined): InputValue | undefined {
  let [value, name] = [read(input), input.from.text];
  for (const from of input.alsoFrom) {
    const other = read({ ...input, from });
    if (other === undefined) continue;
    if (value !== undefined && !isSame(value, other))
      throw invalidRequest(name, `${name} and ${from.text} have different values. Give only one of them.`);
    [value, name] = [other, from.text];
  }
  return value;
}

export function isSame(a: InputValue, b: InputValue | null): boolean {
  return typeof a === "object" && Array.isArray(b)
    ? a.length === b.length && a.every((item, index) => item === b[index])
    : a === b;
}

/** The value to price: the one given, if it is within the input's bounds, or else the default. */
export function settleValue(input: Input, given: InputValue | undefined): InputValue {
  // Upstreams commonly take an empty text or list for one that was left out.
  const empty = given !== undefined && input.type !== "int" && !input.where && sizeOf(given) === 0;
  if (input.default !== null && (given === undefined || empty)) return input.default;
  if (given === undefined)
    throw refuseInput(input, "is required, since the price or the plan's limits depend on it. Add it to the request.");
  checkValue(input, given);
  return given;
}

export function checkValue(input: Input, value: InputValue): void {
  const size = sizeOf(value);
  if (size !== null && (size < input.min || size > input.max)) {
    const bound = size < input.min ? input.min : input.max;
    const unit = UNITS[input.type] ?? "item";
    const limit = `at ${size < input.min ? "least" : "most"} ${unscaled(input, bound)}`;
    throw refuseInput(
      input,
      input.type === "int"
        ? `must be ${limit}, not ${unscaled(input, size)}.`
        : `must have ${limit} ${unit}${bound === 1 ? "" : "s"}, not ${size}.`,
    );
  }
  if (input.oneOf === null && input.use.keywords.length === 0) return;
  for (const text of typeof value === "object" ? new Set(value) : [String(value)]) {
    if (input.oneOf && !input.oneOf.includes(text))
      throw refuseInput(input, `cannot be ${quoted(text)}. Use ${listed(input.oneOf)}.`);
    const keyword = input.oneOf ? undefined : resembledKeyword(input, text);
    if (keyword !== undefined) throw refuseInput(input, couldBeReadAs(text, keyword));
  }
}

/** A lenient upstream would serve "Federal " as "federal", while the formula would price it as something else. */
function resembledKeyword({ type, use }: Input, text: string): string | undefined {
  if (use.keywords.includes(text)) return undefined;
  const upper = text.toUpperCase();
  if (!use.keywords.some((keyword) => upper.includes(keyword.toUpperCase()))) return undefined;
  const fold = (word: string): string => word.trim().toUpperCase();
  const readings = new Set(
    type === "list" ? text.split(/[,;|\s\0]/).map(fold) : [fold(text.split(/[;\0]/, 1)[0] ?? "")],
  ).add(fold(text));
  return use.keywords.find((keyword) => keyword !== "" && readings.has(fold(keyword)));
}

/** What `min`, `max` and a plan's cap measure: a number itself, a list's items or a string's characters. */
export function sizeOf(value: InputValue): number | null {
  if (typeof value === "boolean") return null;
  if (typeof value === "number") return value;
  return typeof value === "string" ? countCharacters(value) : value.length;
}
