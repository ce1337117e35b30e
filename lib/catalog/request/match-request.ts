// Matches what a caller sent. A match decides the price here, so a value that an API could read otherwise is refused.
import { type FareboxError, invalidRequest, isFareboxError } from "@/lib/kit/errors";
import type { Condition, DottedPath, Match, Reads } from "../types";
import { quoted } from "../words";
import { holds } from "./match";
import { readJsonPath } from "./read-json";

const TRUTHS = ["true", "false"];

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
export function lookalike(text: string, values: Iterable<string>): string | undefined {
  const whole = fold(text);
  const readings = [whole, ...whole.split(/[,;\0]/, 100).map((part) => part.trim())].filter(Boolean);
  const numbers = readings.flatMap((each) => [Number(each), Number.parseFloat(each), TRUTH_NUMBERS.get(each)]);
  for (const value of values) {
    const folded = fold(value);
    if (readings.includes(folded) || (/^-?\d+(\.\d+)?$/.test(folded) && numbers.includes(Number(folded)))) return value;
  }
  return undefined;
}

const TRUTH_NUMBERS = new Map([
  ["true", 1],
  ["false", 0],
]);

function fold(text: string): string {
  return text
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .trim()
    .toUpperCase()
    .toLowerCase();
}
