/** Stands for a number that a double cannot hold. `stringifyJson` writes its digits as they are. */
export interface LongNumber {
  toJSON(): string;
  toString(): string;
}

export type JsonNumber = number | LongNumber;

// Users' text cannot hold this mark, as it is random. It is global because Next bundles a second copy of this file.
const MARK_KEY = Symbol.for("farebox.longNumberMark");
const marks = globalThis as { [MARK_KEY]?: string };
marks[MARK_KEY] ??= `long-${crypto.randomUUID()}:`;
const MARK = marks[MARK_KEY];
const MARKED = new RegExp(`"${MARK}([-\\d.]+)"`, "g");

export function exactNumber(digits: string): JsonNumber {
  const number = Number(digits);
  if (digits.length <= 15 || String(number) === digits) return number;
  return { toJSON: () => MARK + digits, toString: () => digits };
}

/** JSON that PostgreSQL can read: it refuses an escaped NUL or half a surrogate pair, so those become U+FFFD. */
export function storableJson(value: unknown): string {
  const text = JSON.stringify(value);
  if (!text.includes("\\u")) return text;
  return text.replace(/\\(?:u0000|ud[89a-f]..|.)/g, (escaped) => (escaped.length === 6 ? "\ufffd" : escaped));
}

export function stringifyJson(value: unknown): string {
  const text = JSON.stringify(value);
  return text.includes(MARK) ? text.replace(MARKED, "$1") : text;
}

/** Parsed JSON with each object's keys in order. `withoutNulls` leaves out the null fields of the outermost object. */
export function sortedJson(json: unknown, { withoutNulls = false } = {}): string {
  if (typeof json !== "object" || json === null) return JSON.stringify(json);
  if (Array.isArray(json)) return `[${json.map((item) => sortedJson(item))}]`;
  let fields = "";
  for (const name of Object.keys(json).sort()) {
    const value = (json as Record<string, unknown>)[name];
    if (value !== null || !withoutNulls) fields += `${fields && ","}${JSON.stringify(name)}:${sortedJson(value)}`;
  }
  return `{${fields}}`;
}
