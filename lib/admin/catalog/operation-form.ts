// Turns an operation's YAML into the texts of its form, and the texts that were changed back into edits of that YAML.
import { Numeral, type Value } from "@/lib/catalog/field";
import { readDocument } from "@/lib/catalog/format/read-document";
import { numberFromText } from "@/lib/catalog/terms/term";
import { whyAmbiguous } from "@/lib/kit/amounts";
import { atOnce } from "@/lib/kit/steps";
import type { SourceEdit } from "./edit-source";
import {
  type FieldSpec,
  type FormRow,
  KEY_FIELD,
  LISTS,
  type ListSpec,
  OPERATION_FIELDS,
  type OperationForm,
  rowFieldName,
  type Texts,
} from "./operation-fields";

/** Messages by the names of the form's fields. */
type Errors = Map<string, string>;

/** Every operation of a catalog's text as it is written, with its aliases expanded. */
export function writtenOperations(source: string): ReadonlyMap<string, Value> {
  const operations = valueAt(atOnce(readDocument(source)).value, "operations");
  return operations instanceof Map ? operations : new Map();
}

export function formOf(id: string, written: Value | undefined): OperationForm {
  const rows = LISTS.map((list): [string, FormRow[]] => {
    const value = valueAt(written, list.path);
    const entries = value instanceof Map || Array.isArray(value) ? [...value.entries()] : [];
    const rowOf = ([key, row]: [string | number, Value]): FormRow => {
      return { was: `${key}`, name: list.named ? `${key}` : "", texts: textsOf(list.fields, row) };
    };
    return [list.path, entries.map(rowOf)];
  });
  const short = shortPrice(written);
  const texts = { ...textsOf(OPERATION_FIELDS, written), ...(short !== null && { "price.base": short }) };
  return { id, texts, rows: Object.fromEntries(rows) };
}

/** The edits that turn `written` into what `form` says. A field that was left as it was shown is not written. */
export function editsOf(written: Value | undefined, form: OperationForm, errors: Errors): SourceEdit[] {
  const before = formOf(form.id, written);
  const own = fieldEdits(OPERATION_FIELDS, before.texts, form.texts, (path, message) => errors.set(path, message));
  const lists = LISTS.flatMap((list) =>
    listEdits(list, before.rows[list.path] ?? [], form.rows[list.path] ?? [], errors),
  );
  const price = own.filter(({ path }) => path[0] === "price");
  const others = own.filter((edit) => !price.includes(edit));
  const short = shortPrice(written);
  if (short === null || price.length === 0) return [...others, ...lists, ...price];
  // `price: 2` stays short while it has only a base, and otherwise becomes a map.
  if (price.length === 1 && price[0]?.path[1] === "base")
    return [...others, ...lists, { ...price[0], path: ["price"] }];
  return [...others, ...lists, { path: ["price"], value: { base: numberFromText(short) } }, ...price];
}

function listEdits(
  list: ListSpec,
  before: readonly FormRow[],
  after: readonly FormRow[],
  errors: Errors,
): SourceEdit[] {
  if (after.length === 0) return before.length === 0 ? [] : [{ path: [list.path] }];
  const olds = after.map(({ was }) => before.find((row) => row.was === was));
  const names = after.map(({ name }) => name.trim());
  const removals = before
    .filter((row) => !olds.includes(row))
    .map(({ was }) => ({ path: [list.path, list.named ? `${was}` : Number(was)] }));
  // Two rows may swap names, so each renamed row first takes a name that no row can have.
  const renamed = olds.flatMap((old, index) => (list.named && old && old.name !== names[index] ? { old, index } : []));
  const renames = [
    ...renamed.map(({ old, index }) => ({ path: [list.path, old.name], rename: ` ${index}` })),
    ...renamed.map(({ index }) => ({ path: [list.path, ` ${index}`], rename: names[index] })),
  ];
  const changes = after.flatMap(({ texts }, index) => {
    const refuse = (path: string, message: string): unknown => errors.set(rowFieldName(list, index, path), message);
    const name = names[index] ?? "";
    if (list.named && name === "") refuse("", `Give this ${list.noun} a name.`);
    else if (list.named && names.indexOf(name) < index) refuse("", `Another ${list.noun} has this name.`);
    const edits = fieldEdits(list.fields, olds[index]?.texts ?? {}, texts, refuse);
    if (!olds[index] && edits.length === 0) refuse(list.fields[0]?.path ?? "", "Fill this in.");
    return edits.map((edit) => ({ ...edit, path: [list.path, list.named ? name : index, ...edit.path] }));
  });
  return [...removals.reverse(), ...renames, ...changes];
}

function fieldEdits(
  specs: readonly FieldSpec[],
  before: Texts,
  after: Texts,
  refuse: (path: string, message: string) => unknown,
): SourceEdit[] {
  return specs.flatMap((spec): SourceEdit[] => {
    const [oldPath, newPath] = [before, after].map((texts) => (spec.keys ? texts[KEY_FIELD] : spec.path));
    const [oldText, text = ""] = [before, after].map((texts) => texts[spec.path]?.trim() ?? "");
    if (spec.keys && text === "") refuse(spec.path, "Fill this in.");
    if (newPath === undefined || (text === oldText && (oldPath === newPath || text === ""))) return [];
    const value = text === "" ? undefined : typedValue(spec, text, (message) => refuse(spec.path, message));
    const moved = oldPath !== undefined && oldPath !== newPath ? [{ path: [oldPath], rename: newPath }] : [];
    return [...moved, { path: newPath.split("."), value }];
  });
}

function typedValue({ kind }: FieldSpec, typed: string, refuse: (message: string) => unknown): unknown {
  const text = kind === "map" && !/^[[{]/.test(typed) ? `{ ${typed} }` : typed;
  if (kind === "text") return text;
  if (kind === "paths" && !text.startsWith("["))
    return text.includes(",") ? text.split(/\s*,\s*/).filter(Boolean) : text;
  if (kind === "lines") return text.split(/\s*[\r\n]\s*/);
  if (kind === "words" && !text.startsWith("["))
    return text
      .split(/\s*,\s*/)
      .filter(Boolean)
      .map(wholeOrText);
  const ambiguous = whyAmbiguous(text);
  if (ambiguous) refuse(ambiguous);
  if (kind === "number") return wholeOrText(/^[1-9]\d{0,2}(,\d{3})+$/.test(text) ? text.replaceAll(",", "") : text);
  if (!/^[[{"]/.test(text)) return text === "true" || text === "false" ? text === "true" : wholeOrText(text);
  const { value, mistakes } = atOnce(readDocument(text));
  if (value !== undefined && mistakes.length === 0) return plain(value);
  refuse("This cannot be read. Check its brackets, commas and quotes.");
  return text;
}

/** A decimal stays text, so that it never passes through a float. */
function wholeOrText(text: string): number | string {
  return /^(0|[1-9]\d{0,14})$/.test(text) ? Number(text) : text;
}

function plain(value: Value): unknown {
  if (value instanceof Numeral) return wholeOrText(value.text);
  if (value instanceof Map) return Object.fromEntries([...value].map(([key, item]) => [key, plain(item)]));
  return Array.isArray(value) ? value.map(plain) : value;
}

function textsOf(specs: readonly FieldSpec[], written: Value | undefined): Texts {
  const texts: Record<string, string> = {};
  for (const { path, kind, keys } of specs) {
    const key = keys && Object.keys(keys.options).find((each) => valueAt(written, each) !== undefined);
    const value = valueAt(written, key ?? path);
    if (key) texts[KEY_FIELD] = key;
    if (value === undefined) continue;
    const items = Array.isArray(value) ? value.map(textOf) : [];
    if (kind === "lines" && items.length > 0) texts[path] = items.join("\n");
    else if ((kind === "words" || kind === "paths") && items.length > 0 && !items.join("").includes(","))
      texts[path] = items.join(", ");
    else texts[path] = textOf(value);
  }
  return texts;
}

/** A value on one line, in YAML's own brackets where it has parts. */
export function textOf(value: Value): string {
  const inner = (item: Value): string =>
    typeof item === "string" && !/^[\w.][\w./ -]*$/.test(item) ? JSON.stringify(item) : textOf(item);
  if (value instanceof Map) return `{ ${[...value].map(([key, item]) => `${inner(key)}: ${inner(item)}`).join(", ")} }`;
  if (Array.isArray(value)) return `[${value.map(inner).join(", ")}]`;
  return value instanceof Numeral ? value.text : value === "" ? '""' : String(value);
}

function shortPrice(written: Value | undefined): string | null {
  const price = valueAt(written, "price");
  return price === undefined || price instanceof Map ? null : textOf(price);
}

function valueAt(value: Value | undefined, path: string): Value | undefined {
  return path.split(".").reduce((inner, step) => (inner instanceof Map ? inner.get(step) : undefined), value);
}
