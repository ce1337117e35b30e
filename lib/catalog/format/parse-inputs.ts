import { decimal, pow10 } from "@/lib/kit/amounts";
import type { Field } from "../field";
import { labelFromName } from "../labels";
import { MAX_INPUTS, MAX_ITEMS, MAX_LABEL_CHARACTERS, MAX_STRING_INPUT_CHARACTERS } from "../limits";
import type { Input, InputType, InputValue, Multiplier } from "../types";
import { countCharacters, quoted } from "../words";
import { parseMatch } from "./parse-match";

const TYPES: readonly InputType[] = ["int", "bool", "string", "list", "count", "present", "characters", "bytes"];
const SIZED: readonly InputType[] = ["int", "count", "list", "string", "characters", "bytes"];
const LARGEST: Partial<Record<InputType, number>> = { string: MAX_STRING_INPUT_CHARACTERS, list: MAX_ITEMS };

/** The entries of `inputs` or `outputs`, whose keys are names in formulas. */
export function variableEntries(field: Field, example: string): [string, Field][] {
  const entries = field.entries(example);
  if (entries.length > MAX_INPUTS)
    field.forbid(`There are more than ${MAX_INPUTS} of these. Declare only those that the price or a cap needs.`);
  return entries.filter(([name, entry]) => {
    if (/^_?[a-z]\w{0,63}$/i.test(name) && !(name in Object.prototype)) return true;
    return entry.refuse(
      `${quoted(name)} cannot be a name in a formula. Choose one of letters, digits and "_"; for an input, from: gives the request's own name.`,
    );
  });
}

export function parseLabel(name: string, field: Field): string {
  return field.get("label").text(MAX_LABEL_CHARACTERS)?.trim() ?? labelFromName(name);
}

export function parseFactor(field: Field, example = "1.5"): Multiplier | undefined {
  const text = field.decimal(example);
  if (text === undefined) return undefined;
  const { digits, scale } = decimal(text);
  return { text, digits, divisor: pow10(scale) };
}

export function parseScale(field: Field): Multiplier | null {
  const scale = parseFactor(field);
  return (scale?.digits === 0n ? field.expected("a number above 0, such as 100") : scale) ?? null;
}

export function parseInputs(field: Field): Input[] {
  return variableEntries(field, "{ limit: { type: int, default: 100 } }").map(([name, entry]) =>
    parseInput(name, entry),
  );
}

function parseInput(name: string, field: Field): Input {
  field.allow([
    "type",
    "label",
    "default",
    "min",
    "max",
    "from",
    "in",
    "one_of",
    "example",
    "forward",
    "scale",
    "where",
    "nested",
  ]);
  const declared = field.need("type", "int").choice(TYPES, "type");
  const type = declared ?? "int";
  const only = (key: string, types: readonly InputType[]): Field => {
    if (declared && field.get(key).given && !types.includes(type))
      field.get(key).forbid(`An input of type ${type} has no ${key}. Remove it.`);
    return field.get(key);
  };

  const largest = LARGEST[type] ?? Number.MAX_SAFE_INTEGER;
  const min = only("min", SIZED).whole(0, largest) ?? 0;
  const max = only("max", SIZED).whole(min, largest) ?? largest;
  const oneOf = only("one_of", ["string", "list", "int"])
    .items()
    .flatMap((item) => (type === "int" ? item.whole()?.toString() : item.text()) ?? []);
  if (type === "present" && field.get("default").given)
    field.get("default").forbid("An input of type present has no default. For a switch, write type: bool.");
  const own = type === "bytes" ? { text: "$", steps: [] } : { text: name, steps: [name] };
  const [from = own, ...alsoFrom] = field.get("from").dottedPaths();
  if (alsoFrom.length > 0 && [from, ...alsoFrom].some(({ steps }) => steps.length === 0))
    field.get("from").refuse("$ is the whole body, so it cannot be one of several names. Give it alone.");
  const place = field.get("in").choice(["query", "body"] as const, "place") ?? null;
  if (type === "bytes" && place === "query")
    field.get("in").refuse("Bytes are those of the body or its files. Remove in.");
  const [scale, where] = [parseScale(only("scale", ["int"])), parseMatch(only("where", ["count"]))];
  const nested = only("nested", ["count"]).bool() ?? false;
  if (nested && type === "count" && !field.get("where").given)
    field.get("nested").refuse("nested counts the objects that match. Add where, such as where: { type: image }.");
  return {
    name,
    label: parseLabel(name, field),
    type,
    from,
    alsoFrom,
    where: type === "count" ? where : null,
    nested,
    scale: type === "int" ? scale : null,
    in: type === "bytes" ? "body" : place,
    default: type === "present" ? false : declared ? parseValue(field.get("default"), type) : null,
    forward: (only("forward", ["int"]).bool() ?? true) && type === "int" && field.get("default").given,
    min,
    max,
    oneOf: oneOf.length > 0 ? oneOf : null,
    example: declared ? parseValue(field.get("example"), type) : null,
    use: { content: false, separators: [], keywords: [] },
  };
}

function parseValue(field: Field, type: InputType): InputValue | null {
  if (!field.given) return null;
  if (type === "characters" && typeof field.value === "string" && !/^\d+$/.test(field.value))
    return countCharacters(field.value);
  if (type === "int" || type === "count" || type === "characters" || type === "bytes") return field.whole() ?? null;
  if (type === "bool" || type === "present") return field.bool() ?? null;
  if (field.value === "") return type === "list" ? [] : "";
  if (type === "string") return field.text() ?? null;
  if (typeof field.value === "string")
    return (
      field
        .text()
        ?.split(",")
        .map((item) => item.trim()) ?? null
    );
  return field.items().flatMap((item) => item.text() ?? []);
}
