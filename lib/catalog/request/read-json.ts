import { FareboxError, invalidRequest, messageOf } from "@/lib/kit/errors";
import { MAX_CONTAINERS, MAX_DEPTH } from "../limits";
import type { DottedPath, Reads } from "../types";
import { quoted } from "../words";
import { foldName, foldsTo } from "./fold-name";

export function isObject(json: unknown): json is Record<string, unknown> {
  return typeof json === "object" && json !== null && !Array.isArray(json);
}

export function isEmpty(json: unknown): boolean {
  return (
    json === undefined || json === null || json === "" || (typeof json === "object" && Object.keys(json).length === 0)
  );
}

export function childOf(json: unknown, step: string): unknown {
  if (Array.isArray(json)) return /^\d+$/.test(step) ? json[Number(step)] : undefined;
  return isObject(json) && Object.hasOwn(json, step) ? json[step] : undefined;
}

/** Parses a request's body, and refuses one in which two parsers could find different priced values. */
export function parseJsonBody(text: string, reads: Reads): unknown {
  const repeated = scanJson(text, reads);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    const position = /position \d+/.exec(messageOf(error));
    throw invalidRequest(
      "body",
      `The body is not valid JSON${position ? ` at ${position[0]}` : ""}. Correct it, or send the Content-Type that it has.`,
    );
  }
  if (repeated === "__proto__")
    throw invalidRequest(
      "body",
      'The body has a "__proto__" key, which some servers read other values from. Remove it.',
    );
  const name = repeated?.slice(0, 100);
  if (name !== undefined) throw invalidRequest(name, `${name} is in one JSON object twice. Give it once.`);
  return json;
}

/** The value at `path`, refusing another spelling of any name along it. */
export function readJsonPath(json: unknown, path: DottedPath, reads: Reads): unknown {
  let value = json;
  for (const step of path.steps) {
    if (value === undefined || value === null) return undefined;
    if (isObject(value)) {
      const folded = foldName(step);
      for (const key of Object.keys(value)) {
        if (key === step || !foldsTo(key, folded) || reads.keys.has(key)) continue;
        throw invalidRequest(
          path.text,
          `${path.text} could also be read from ${quoted(key)}. Use only the name ${quoted(step)}.`,
        );
      }
    } else if (!Array.isArray(value) || !/^\d+$/.test(step)) {
      throw invalidRequest(
        path.text,
        `${path.text} is read from a JSON object, but there is ${Array.isArray(value) ? "an array" : `a ${typeof value}`} in its place. Send an object.`,
      );
    }
    value = childOf(value, step);
  }
  return value;
}

/** Checks the nesting before anything is built, and gives a priced name that one object has twice, which JSON.parse hides. */
export function scanJson(text: string, reads?: Reads): string | null {
  const seen: (Set<string> | undefined)[] = [];
  let depth = 0;
  let containers = 0;
  let start = 0;
  let end = 0;
  let repeated: string | null = null;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      start = at;
      end = at = closingQuote(text, at);
    } else if (character === "{" || character === "[") {
      checkNesting(++depth, ++containers);
      seen[depth] = undefined;
    } else if (character === "}" || character === "]") {
      if (--depth < 0) break;
    } else if (character === ":" && repeated === null) {
      const key = decodeKey(text.slice(start + 1, end));
      start = end;
      if (key === null) break;
      if (key === "__proto__" || seen[depth]?.has(key)) repeated = key;
      else if (reads?.everyKey || reads?.keys.has(key)) seen[depth] = (seen[depth] ?? new Set<string>()).add(key);
    }
  }
  return repeated;
}

/** `containers` is how many objects and arrays the body has opened so far. */
function checkNesting(depth: number, containers: number): void {
  if (depth > MAX_DEPTH) {
    const message = `The body is nested more than ${MAX_DEPTH} deep. Flatten it.`;
    throw new FareboxError("too_large", message, { limit: MAX_DEPTH });
  }
  if (containers > MAX_CONTAINERS) {
    const message = `The body has more than ${MAX_CONTAINERS} objects and arrays. Send less in one call.`;
    throw new FareboxError("too_large", message, { limit: MAX_CONTAINERS });
  }
}

export function closingQuote(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at > 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - 1 - backslashes] === "\\") backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}

/** Null for a key that is not valid JSON; parsing then fails at the same place. */
function decodeKey(raw: string): string | null {
  try {
    return raw.includes("\\") ? JSON.parse(`"${raw}"`) : raw;
  } catch {
    return null;
  }
}
