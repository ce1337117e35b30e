import { isSafeNumber, parse as parseLosslessly } from "lossless-json";
import { MAX_DEPTH } from "@/lib/catalog/limits";
import { scanJson } from "@/lib/catalog/request/read-json";
import { FareboxError, invalidRequest, messageOf } from "@/lib/kit/errors";

const UTF8 = new TextDecoder("utf-8", { fatal: true });
const LONG_NUMBER = /(?:^|[:,[])\s*-?[\d.]{16}/;

/** Reads a body as JSON, whatever its Content-Type. A number too long for a double comes as text, so none is rounded. */
export function parseJson(bytes: Buffer): unknown {
  if (bytes.length === 0) return {};
  try {
    const text = UTF8.decode(bytes);
    if (text.length > 2 * MAX_DEPTH) scanJson(text);
    const json: unknown = JSON.parse(text);
    return LONG_NUMBER.test(text) ? parseLosslessly(text, null, readNumber) : json;
  } catch (error) {
    if (error instanceof FareboxError) throw error;
    // The parser's own message quotes the body, which may hold a key.
    const position = /at position \d+/.exec(messageOf(error));
    throw invalidRequest("body", `The body must be JSON in UTF-8${position ? `, and is wrong ${position[0]}` : ""}.`);
  }
}

function readNumber(digits: string): number | string {
  return isSafeNumber(digits) ? Number(digits) : digits;
}
