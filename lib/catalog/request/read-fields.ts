import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import { MAX_PARAMETERS } from "../limits";
import type { Input, InputType, InputValue, Reads } from "../types";
import { quoted } from "../words";
import { refuseInput } from "./check-value";
import { fromTexts, notAFile } from "./convert-value";
import { foldName } from "./fold-name";

const TAKE_FILES: readonly InputType[] = ["count", "present", "bytes"];
const TAKE_SEVERAL: readonly InputType[] = ["list", "count", "characters", "bytes"];

/** One parameter of a query or form. A file in a multipart body has no text. */
export interface FormField {
  name: string;
  text: string | null;
  /** A file's size. */
  bytes?: number;
  /** The folded names that some upstream would read it under. */
  readings: readonly string[];
}

export function toField(name: string, text: string | null): FormField {
  if (name === "_method")
    throw invalidRequest(
      "_method",
      "_method would change the request's method after it is priced. Use the real method.",
    );
  const readings = [foldName(name)];
  // `limit[]`, `limit[0]` and `options[limit][x]` all reach the parameter before one of their brackets.
  for (let at = name.indexOf("[", 1); at > 0 && readings.length < 8; at = name.indexOf("[", at + 1))
    readings.push(foldName(name.slice(0, at)));
  return { name, text, readings };
}

export function tooManyParameters(): FareboxError {
  const message = `The request has more than ${MAX_PARAMETERS} parameters. Put commas between a list's items, or send JSON.`;
  return new FareboxError("too_large", message, { limit: MAX_PARAMETERS });
}

/** Reads a query string or a URL-encoded body. */
export function parseFields(encoded: string, reads: Reads): FormField[] {
  if (encoded === "") return [];
  if (encoded.split("&", MAX_PARAMETERS + 1).length > MAX_PARAMETERS) throw tooManyParameters();
  // The "&" stops URLSearchParams from dropping a second "?", which upstreams keep as part of the first name.
  const fields = [...new URLSearchParams(`&${encoded}`)].map(([name, text]) => toField(name, text));
  // Older servers also split at semicolons.
  let count = fields.length;
  for (const [, name = ""] of encoded.includes(";") ? encoded.matchAll(/;([^;&=]{1,200})=/g) : []) {
    if (++count > MAX_PARAMETERS) throw tooManyParameters();
    const { readings } = toField([...new URLSearchParams(name).keys()][0] ?? "", "");
    const hidden = reads.paths.find(({ text }) => readings.includes(foldName(text)))?.text;
    if (hidden !== undefined) {
      const problem = 'follows a ";", where some servers read it and others do not. Put "&" between parameters.';
      throw invalidRequest(hidden, `${hidden} ${problem}`);
    }
  }
  return fields;
}

/** An input's value among the fields. Any other spelling of its name is refused, as an upstream might read that one. */
export function readField(fields: readonly FormField[], input: Input, reads: Reads): InputValue | undefined {
  if (fields.length === 0) return undefined;
  const folded = foldName(input.from.text);
  const texts: string[] = [];
  let spelling: string | undefined;
  let fileBytes = 0;
  for (const { name, text, bytes = 0, readings } of fields) {
    if (!readings.includes(folded)) continue;
    // PHP and qs number a list's items. With a gap or a repeat, servers differ on how many there are.
    const index = `[${texts.length}]`;
    const numbered = name.endsWith(index) && !isSpelling(input, name);
    const list = numbered ? name.slice(0, -index.length) : name;
    const style = numbered ? `${list}[0]` : name;
    if (isSpelling(input, numbered ? `${list}[]` : name) && (spelling ?? style) === style) {
      if (input.type === "bytes" && text !== null) throw notAFile(input);
      if (text === null && (input.where || !TAKE_FILES.includes(input.type)))
        throw refuseInput(input, "is sent as a file. Send it as a text field.");
      spelling = style;
      fileBytes += bytes;
      texts.push(text ?? "file");
    } else if (name === input.from.text || !reads.paths.some((other) => other.text === name)) {
      const odd = name === input.from.text ? (spelling ?? name) : name;
      throw refuseInput(input, `could also be read from ${quoted(odd)}. Use only the name ${quoted(input.from.text)}.`);
    }
  }
  return input.type === "bytes" && texts.length > 0 ? fileBytes : fromTexts(input, texts, reads);
}

function isSpelling(input: Input, name: string): boolean {
  const { text, steps } = input.from;
  if (name === text) return true;
  // An upstream that does not know a bracketed spelling uses the default, which may cost more than what was given.
  const { default: fallback } = input;
  if (
    fallback !== null &&
    fallback !== 0 &&
    fallback !== false &&
    !(typeof fallback === "object" && fallback.length === 0)
  )
    return false;
  const nested = steps.map((step, index) => (index === 0 ? step : `[${step}]`)).join("");
  return name === nested || (TAKE_SEVERAL.includes(input.type) && name === `${nested}[]`);
}
