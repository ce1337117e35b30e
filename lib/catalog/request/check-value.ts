import { type FareboxError, invalidRequest } from "@/lib/kit/errors";
import type { Input, InputValue } from "../types";
import { countCharacters, listed, quoted } from "../words";

/** The name that the caller knows the input by. */
export function parameterOf(input: Input): string {
  return input.from.steps.length > 0 ? input.from.text : input.name;
}

export function refuseInput(input: Input, problem: string): FareboxError {
  return invalidRequest(parameterOf(input), `${parameterOf(input)} ${problem}`);
}

/** The value to price: the one given, if it is within the input's bounds, or else the default. */
export function settleValue(input: Input, given: InputValue | undefined): InputValue {
  // Upstreams commonly take an empty text or list for one that was left out.
  const empty = given !== undefined && input.type !== "int" && sizeOf(given) === 0;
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
    const noun = `${input.type === "string" ? "character" : "item"}${bound === 1 ? "" : "s"}`;
    const limit = `at ${size < input.min ? "least" : "most"} ${bound}`;
    throw refuseInput(
      input,
      input.type === "int" ? `must be ${limit}, not ${size}.` : `must have ${limit} ${noun}, not ${size}.`,
    );
  }
  if (input.oneOf === null && input.use.keywords.length === 0) return;
  for (const text of typeof value === "object" ? new Set(value) : [String(value)]) {
    if (input.oneOf && !input.oneOf.includes(text))
      throw refuseInput(input, `cannot be ${quoted(text)}. Use ${listed(input.oneOf)}.`);
    const keyword = input.oneOf ? undefined : resembledKeyword(input, text);
    if (keyword !== undefined)
      throw refuseInput(
        input,
        `has ${quoted(text)}, which could be read as ${quoted(keyword)}. Write it exactly so, as a value of its own.`,
      );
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
