import { parseDecimal } from "@/lib/kit/amounts";
import { isFareboxError } from "@/lib/kit/errors";
import { MAX_ITEMS } from "../limits";
import type { Input, InputValue, Match, Reads } from "../types";
import { countCharacters, quoted } from "../words";
import { refuseInput } from "./check-value";
import { matchesItem } from "./match-request";
import { isEmpty } from "./read-json";
import { toScaled } from "./scale";

/** A leading zero is allowed only where octal and decimal agree. */
const WHOLE = /^(?:0*[0-7]|[1-9]\d{0,15})(?:\.0+)?$/;

const DECIMAL = /^(?:0|[1-9]\d*)(?:\.\d+)?$/;

/** The value of a query or form parameter, which may be repeated. */
export function fromTexts(input: Input, texts: readonly string[], reads: Reads): InputValue | undefined {
  const [first] = texts;
  if (first === undefined) return undefined;
  if (input.type === "bytes") throw notAFile(input);
  if (input.type === "characters") return charactersIn(texts);
  if (input.type === "list" || input.type === "count") {
    if (input.where?.flat().some(({ path }) => path.steps.length > 0))
      throw refuseInput(input, "must be an array in a JSON body.");
    const items: string[] = [];
    for (const text of texts) addItems(input, text, items);
    return input.type === "list" ? items : countItems(input, items, reads);
  }
  const value = fromText(input, first);
  if (texts.some((text) => text !== first && fromText(input, text) !== value)) {
    throw refuseInput(input, "is given more than once, with different values. Give it once.");
  }
  return value;
}

/** The value at a place in a JSON body. Null counts as left out. */
export function fromJson(input: Input, json: unknown, reads: Reads): InputValue | undefined {
  if (json === undefined || json === null) return undefined;
  if (input.type === "count" && input.nested && input.where) return countNested(input, input.where, json, reads);
  if (typeof json === "string") return fromTexts(input, [json], reads);
  if (input.type === "bytes") throw notAFile(input);
  if (input.type === "characters") {
    if (typeof json !== "object") throw refuseInput(input, "must be text. Put it in quotes.");
    if (hasListOfNumbers(json))
      throw refuseInput(input, "is priced by its characters. Send text, not a list of numbers.");
    return charactersIn(json);
  }
  if (input.scale && typeof json === "number") return scaled(input, String(json), true);
  if (input.type === "present" && typeof json === "object") return !isEmpty(json);
  if (input.type === "count" && Array.isArray(json)) return countItems(input, json, reads);
  if (input.type === "list" && Array.isArray(json)) {
    if (json.every((item) => typeof item === "string" || typeof item === "number")) return json.map(String);
    throw refuseInput(input, "must be a list of strings.");
  }
  if (input.type === "count" || input.type === "list")
    throw refuseInput(input, "must be an array, or text with commas between its items.");
  if (typeof json === "object") throw refuseInput(input, "must be a single value, not an array or an object.");
  return fromText(input, String(json));
}

export function notAFile(input: Input): Error {
  return refuseInput(input, "is priced by its size as a file. Send it as a file in a multipart body.");
}

function countItems({ where, from }: Input, items: readonly unknown[], reads: Reads): number {
  return where ? items.filter((item) => matchesItem(where, item, from, reads)).length : items.length;
}

/** Deep inside a request there is the caller's own data, which no rule may refuse. So an object in doubt counts. */
function countNested(input: Input, where: Match, json: unknown, reads: Reads): number {
  let count = 0;
  const mayMatch = (object: object): boolean => {
    try {
      return matchesItem(where, object, input.from, reads);
    } catch (error) {
      if (!isFareboxError(error)) throw error;
      return true;
    }
  };
  for (const pending = [json]; pending.length > 0; ) {
    const value = pending.pop();
    if (typeof value !== "object" || value === null) continue;
    if (!Array.isArray(value) && mayMatch(value) && ++count > MAX_ITEMS)
      throw refuseInput(input, `must have at most ${MAX_ITEMS} items.`);
    for (const child of Object.values(value)) pending.push(child);
  }
  return count;
}

/** Many APIs take a text as the numbers of its tokens, which would count as no characters. */
function hasListOfNumbers(json: unknown): boolean {
  if (!Array.isArray(json) || json.length === 0) return false;
  return json.every((item) => typeof item === "number") || json.some(hasListOfNumbers);
}

/** The characters of every string in `json`. The names of members are not counted. */
function charactersIn(json: unknown): number {
  if (typeof json === "string") return countCharacters(json);
  if (typeof json !== "object" || json === null) return 0;
  return Object.values(json).reduce<number>((total, item) => total + charactersIn(item), 0);
}

function scaled(input: Input, text: string, isPlain: boolean): number {
  const given = isPlain ? parseDecimal(text) : null;
  const value = given && toScaled(given, input.scale);
  if (typeof value === "number") return value;
  throw refuseInput(input, `must be a number in plain digits, 0 or more, not ${quoted(text)}.`);
}

function fromText(input: Input, text: string): number | boolean | string {
  switch (input.type) {
    case "int":
      if (input.scale) return scaled(input, text, DECIMAL.test(text));
      if (WHOLE.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
      throw refuseInput(input, `must be a whole number in plain digits, 0 or more, not ${quoted(text)}.`);
    case "bool":
      if (/^(true|1)$/i.test(text)) return true;
      if (/^(false|0)$/i.test(text)) return false;
      throw refuseInput(input, `must be true or false, not ${quoted(text)}.`);
    case "present":
      if (text !== "" && text.trim() === "")
        throw refuseInput(input, "is only spaces. Give it a value, or leave it out.");
      if (/^\s*(false|[+-]?0+(\.0*)?)\s*$/i.test(text)) {
        throw refuseInput(
          input,
          `is ${quoted(text)}, which could be read as given or as left out. Give it a real value, or leave it out.`,
        );
      }
      return text !== "";
    default:
      return text;
  }
}

function addItems(input: Input, text: string, items: string[]): void {
  if (/^\s*[[{]/.test(text)) {
    throw refuseInput(
      input,
      "has JSON inside a text value. Send plain items with commas between them, or an array in a JSON body.",
    );
  }
  const parts = text.split(",", MAX_ITEMS + 1);
  if (items.length + parts.length > MAX_ITEMS) throw refuseInput(input, `must have at most ${MAX_ITEMS} items.`);
  for (const part of parts) {
    const item = part.trim();
    if (item !== "") items.push(item);
  }
}
