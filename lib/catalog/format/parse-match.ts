import { type Field, Numeral } from "../field";
import { MAX_CONDITIONS } from "../limits";
import type { Condition, Match } from "../types";

const EXAMPLE = "{ status: valid }";

/** Reads a `where`, `free_when` or `when`. */
export function parseMatch(field: Field): Match | null {
  if (!field.given) return null;
  const items = field.items();
  if (items.length === 0) field.refuse(`An empty list never matches. Write a match, such as ${EXAMPLE}, or remove it.`);
  const match = items.map((item) => {
    if (item.value instanceof Map && item.value.size === 0)
      item.refuse(`An empty match holds for everything. Add a condition, such as ${EXAMPLE}, or remove it.`);
    return item.entries(EXAMPLE).flatMap(([key, entry]) => parseCondition(key, entry) ?? []);
  });
  if (match.flat().length > MAX_CONDITIONS)
    field.forbid(
      `There are more than ${MAX_CONDITIONS} conditions here. List one path's values together, as in [a, b].`,
    );
  return match;
}

function parseCondition(key: string, field: Field): Condition | undefined {
  const path = field.pathIn(key);
  if (!path) return undefined;
  if (!(field.value instanceof Map)) return { path, test: "is", values: parseValues(field) };
  const [test, ...others] = field.value.keys();
  if (test === "not" && others.length === 0) return { path, test, values: parseValues(field.get("not")) };
  if (test === "present" && others.length === 0)
    return { path, test: field.get("present").bool() === false ? "absent" : "present", values: [] };
  return field.refuse(
    "A condition is a value, a list of values, { not: [a, b] } or { present: true }. For a value further in, write a dotted path, such as data.status: valid.",
  );
}

function parseValues(field: Field): string[] {
  if (field.items().length === 0) field.refuse("The list is empty. Add a value.");
  return field.items().flatMap((item) => {
    if (item.value === null) return item.refuse("For a value that is null or missing, write { present: false }.") ?? [];
    if (typeof item.value === "string" && /\w[_/.-]?\*$/.test(item.value))
      item.warn("Text is compared exactly, so * is no wildcard. List each value, as in [a, b].");
    // A number is compared as JSON prints it, so 200.0 is 200. One with a leading zero is a code, and stays as written.
    if (item.value instanceof Numeral && /^-?(0|[1-9]\d{0,14})\.\d+$/.test(item.value.text))
      return String(Number(item.value.text));
    return item.value === "" ? "" : (item.text() ?? []);
  });
}
