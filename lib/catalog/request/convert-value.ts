import { MAX_ITEMS } from "../limits";
import type { Input, InputValue } from "../types";
import { quoted } from "../words";
import { refuseInput } from "./check-value";

/** A leading zero is allowed only where octal and decimal agree. */
const WHOLE = /^(?:0*[0-7]|[1-9]\d{0,15})(?:\.0+)?$/;

/** The value of a query or form parameter, which may be repeated. */
export function fromTexts(input: Input, texts: readonly string[]): InputValue | undefined {
  const [first] = texts;
  if (first === undefined) return undefined;
  if (input.type === "list" || input.type === "count") {
    const items: string[] = [];
    for (const text of texts) addItems(input, text, items);
    return input.type === "list" ? items : items.length;
  }
  const value = fromText(input, first);
  if (texts.some((text) => text !== first && fromText(input, text) !== value)) {
    throw refuseInput(input, "is given more than once, with different values. Give it once.");
  }
  return value;
}

/** The value at a place in a JSON body. Null counts as left out. */
export function fromJson(input: Input, json: unknown): InputValue | undefined {
  if (json === undefined || json === null) return undefined;
  if (typeof json === "string") return fromTexts(input, [json]);
  if (input.type === "present" && typeof json === "object") return !isEmpty(json);
  if (input.type === "count" && Array.isArray(json)) return json.length;
  if (input.type === "list" && Array.isArray(json)) {
    if (json.every((item) => typeof item === "string" || typeof item === "number")) return json.map(String);
    throw refuseInput(input, "must be a list of strings.");
  }
  if (input.type === "count" || input.type === "list")
    throw refuseInput(input, "must be an array, or text with commas between its items.");
  if (typeof json === "object") throw refuseInput(input, "must be a single value, not an array or an object.");
  return fromText(input, String(json));
}

export function isEmpty(json: unknown): boolean {
  return (
    json === undefined || json === null || json === "" || (typeof json === "object" && Object.keys(json).length === 0)
  );
}

function fromText(input: Input, text: string): number | boolean | string {
  switch (input.type) {
    case "int":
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
