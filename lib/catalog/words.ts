import editDistance from "damerau-levenshtein";
import type { Pool } from "./types";

/** Users' text as it is shown in a message: quoted, on one line, and short. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

/** More than any list of fields, so that a mistake's advice never hides the one that was meant. */
const MAX_LISTED = 30;

/** "a, b or c", cut short if it is very long. */
export function listed(names: Iterable<string>, conjunction = "or"): string {
  const all = [...names];
  if (all.length > MAX_LISTED)
    return `${all.slice(0, MAX_LISTED).join(", ")} ${conjunction} ${all.length - MAX_LISTED} more`;
  return all.length < 2 ? all.join("") : `${all.slice(0, -1).join(", ")} ${conjunction} ${all.at(-1)}`;
}

/** A pool's name after an amount: "API credits", "report credit". Only a name that repeats the id loses its capital. */
export function poolNoun({ id, name }: Pool, amount: string): string {
  const noun = name.replace(/^\p{Lu}\p{Ll}+\b/u, (word) => (word.toLowerCase() === id ? id : word));
  return amount === "1" ? noun.replace(/(credit)s$/i, "$1") : noun;
}

export function describeTooLarge(maxBytes: number): string {
  return `The catalog is larger than ${maxBytes} bytes. Share repeated parts with YAML anchors, or raise FAREBOX_MAX_CATALOG_BYTES.`;
}

/** The name that `written` is most likely a misspelling of. */
export function closestName(written: string, names: Iterable<string>): string | null {
  const word = written.toLowerCase();
  let best: string | null = null;
  let limit = Math.min(3, Math.floor((word.length + 1) / 3));
  for (const name of names) {
    if (Math.abs(name.length - word.length) > limit || name.length > 64) continue;
    const distance = editDistance(word, name.toLowerCase()).steps;
    if (distance <= limit) [best, limit] = [name, distance - 1];
  }
  return best;
}

/** The sentence that follows "there is no such name". */
export function suggestName(written: string, names: Iterable<string>, whenNone = "Remove it."): string {
  const all = [...names].slice(0, 200);
  const closest = closestName(written, all);
  if (closest !== null) return `Did you mean ${quoted(closest)}?`;
  return all.length === 0 ? whenNone : `Use ${listed(all)}.`;
}

/** Counts as a formula's `size` does: an emoji is one character, though JavaScript stores it as two. */
export function countCharacters(text: string): number {
  if (!/[\ud800-\udbff]/.test(text)) return text.length;
  let count = 0;
  for (const _ of text) count++;
  return count;
}

/** PostgreSQL's text and JSON take neither NUL nor half of a surrogate pair. */
export const UNSTORABLE = /[\0\p{Surrogate}]/u;

/** A call's shown parameters on one line, such as "q=roof repair; page=2". */
export function shownLine(shown: Readonly<Record<string, string>>): string {
  return Object.entries(shown)
    .map(([name, value]) => `${name}=${value}`)
    .join("; ");
}
