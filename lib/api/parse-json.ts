import type { IncomingMessage } from "node:http";
import { isSafeNumber, parse as parseLosslessly } from "lossless-json";
import { MAX_DEPTH } from "@/lib/catalog/limits";
import { checkNesting } from "@/lib/catalog/request/check-nesting";
import { FareboxError, invalidRequest, messageOf } from "@/lib/kit/errors";

export const NO_BYTES: Buffer = Buffer.alloc(0);
const SMALL_BODY_BYTES = 8 * 1024;
const UTF8 = new TextDecoder("utf-8", { fatal: true });
const LONG_NUMBER = /[\d.]{16}/;

/** Whether the body is known to be so small that it need not count against the memory that bodies share. */
export function isSmall({ headers }: IncomingMessage, limit: number): boolean {
  const length = headers["content-length"];
  return length === undefined ? !headers["transfer-encoding"] : Number(length) <= Math.min(limit, SMALL_BODY_BYTES);
}

/** For a body that `isSmall`, which nearly always comes as one chunk. */
export function readSmallBody(request: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    if (request.destroyed) throw cutOff();
    let bytes = NO_BYTES;
    request.on("data", (chunk: Buffer) => {
      bytes = bytes.length === 0 ? chunk : Buffer.concat([bytes, chunk]);
    });
    request.on("end", () => resolve(bytes));
    request.on("error", () => reject(cutOff()));
  });
}

/** Whatever the Content-Type says. A number that a double cannot hold comes as text, so that no amount is rounded. */
export function parseJson(bytes: Buffer): unknown {
  if (bytes.length === 0) return {};
  try {
    const text = UTF8.decode(bytes);
    if (text.length > 2 * MAX_DEPTH) scanNesting(text);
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

function scanNesting(text: string): void {
  let depth = 0;
  let containers = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (inString) {
      if (character === "\\") at++;
      else if (character === '"') inString = false;
    } else if (character === '"') inString = true;
    else if (character === "}" || character === "]") depth--;
    else if (character === "{" || character === "[") checkNesting(++depth, ++containers);
  }
}

function cutOff(): FareboxError {
  return invalidRequest("body", "The connection ended before the body did. Send the request again.");
}
