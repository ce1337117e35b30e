// Matches what a caller sent. A match decides the price here, so a value that an API could read otherwise is refused.
import { type FareboxError, invalidRequest, isFareboxError } from "@/lib/kit/errors";
import type { Condition, DottedPath, Match, Reads } from "../types";
import { quoted } from "../words";
import { holds } from "./match";
import { readJsonPath } from "./read-json";

const TRUTHS = ["true", "false"];
/** Far longer than any value that a catalog lists. */
const MAX_COMPARED_CHARACTERS = 2000;

/** A value is tried on the conditions of every operation of its route in turn, so its readings are kept for the next. */
let last = { text: "", readings: readingsOf("") };
const listedReadings = new WeakMap<object, ReadonlyMap<Reading, string>>();

/** A folded text, or the number that it could be taken for. */
type Reading = string | number;

/**
 * `read` throws where a value is ambiguous. That refuses the request only if the result hangs on it: a JSON-RPC
 * method's `params` may have any shape, as long as its `method` settles the match.
 */
export function matchesRequest(match: Match, read: (condition: Condition) => unknown, within?: DottedPath): boolean {
  let doubt: FareboxError | undefined;
  for (const all of match) {
    let own: FareboxError | undefined;
    const mayHold = all.every((condition) => {
      try {
        const value = read(condition);
        checkPlain(condition, value, within);
        return holds(condition, value);
      } catch (error) {
        if (!isFareboxError(error)) throw error;
        own ??= error;
        return true;
      }
    });
    if (mayHold && !own) return true;
    if (mayHold) doubt ??= own;
  }
  if (doubt) throw doubt;
  return false;
}

/** Whether an item of the list at `list` matches. A plain value among objects has none of their members. */
export function matchesItem(match: Match, item: unknown, list: DottedPath, reads: Reads): boolean {
  const read = ({ path }: Condition): unknown =>
    typeof item !== "object" && path.steps.length > 0 ? undefined : readJsonPath(item, path, reads);
  return matchesRequest(match, read, list);
}

function checkPlain({ path, test, values }: Condition, value: unknown, within: DottedPath | undefined): void {
  if (value === undefined || value === null) return;
  const refuse = (problem: string): FareboxError => {
    const name = [...(within?.steps ?? []), ...path.steps].join(".") || "body";
    return invalidRequest(name, `${name} ${problem}`);
  };
  const asksPresence = test === "present" || test === "absent";
  if (typeof value === "object") {
    if (asksPresence) return;
    throw refuse("must be a single value, not an array or an object.");
  }
  const text = String(value);
  const looksEmpty = asksPresence
    ? value !== false && /^(\s+|\s*(false|[+-]?0+(\.0*)?)\s*)$/i.test(text)
    : test === "not" && text.trim() === "";
  if (looksEmpty && !values.includes(text))
    throw refuse(
      `is ${quoted(text)}, which could be read as given or as left out. Give it a real value, or leave it out.`,
    );
  if (asksPresence || values.includes(text)) return;
  if (values.every((each) => TRUTHS.includes(each)) && !TRUTHS.includes(text))
    throw refuse(`must be true or false, not ${quoted(text)}.`);
  const meant = lookalike(text, values);
  if (meant !== undefined) throw refuse(couldBeReadAs(text, meant));
}

export function couldBeReadAs(text: string, meant: string): string {
  return `has ${quoted(text)}, which could be read as ${quoted(meant)}. Write it exactly so, as a value of its own.`;
}

/** The one of `values` that a lenient API could take `text` for: in another case, with padding, or as the same number. */
export function lookalike(text: string, values: readonly string[] | ReadonlyMap<string, unknown>): string | undefined {
  let listed = listedReadings.get(values);
  if (!listed) {
    const readingOf = (value: string): Reading => (/^-?\d{1,15}(\.\d+)?$/.test(value) ? Number(value) : fold(value));
    listed = new Map(("has" in values ? [...values.keys()] : values).map((value) => [readingOf(value), value]));
    listedReadings.set(values, listed);
  }
  if (last.text !== text) last = { text, readings: readingsOf(text) };
  for (const reading of last.readings) if (listed.has(reading)) return listed.get(reading);
  return undefined;
}

function readingsOf(text: string): Reading[] {
  const whole = fold(text.trim().slice(0, MAX_COMPARED_CHARACTERS));
  const texts = [whole, ...whole.split(/[,;\0]/, 20).map((part) => part.trim())].filter(Boolean);
  const numbers = texts.flatMap((each) =>
    TRUTHS.includes(each) ? Number(each === "true") : [Number(each), Number.parseFloat(each)],
  );
  return [...new Set([...texts, ...numbers])];
}

function fold(text: string): string {
  return text
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .trim()
    .toUpperCase()
    .toLowerCase();
}
