import type { Catalog } from "@/lib/catalog/types";
import { closestName, listed, quoted } from "@/lib/catalog/words";
import { Failure } from "../failure";
import { foldHeading } from "../import/read-sheet";

const FIELDS = [
  "id",
  "account",
  "api_key",
  "operation",
  "credits",
  "pool",
  "description",
  "occurred_at",
  "duration_ms",
  "inputs",
  "outputs",
] as const;
export type Field = (typeof FIELDS)[number];

export const REQUIRED = "id, account or api_key, and operation or credits";
const ONE_OF_EACH: readonly (readonly Field[])[] = [["id"], ["account", "api_key"], ["operation", "credits"]];
const PREFIXED = /^\s*(in|out)puts?\W(.+)$/i;

/** A field of a charge, or one input or output by its name. A name with no `side` is whichever the row's operation has. */
export type Column = { field: Field } | { name: string; side?: "inputs" | "outputs" };

/** Gives the function that says which column a heading names, if any. */
export function columnFinder({ operations }: Catalog): (heading: string) => Column | null {
  const names = [...operations.values()].flatMap(({ inputs, outputs }) => [...inputs, ...outputs]);
  const known = new Map<string, Column>([
    ...names.map(({ name }): [string, Column] => [foldHeading(name), { name }]),
    ...FIELDS.map((field): [string, Column] => [foldHeading(field), { field }]),
    ["accountid", { field: "account" }],
  ]);
  return (heading) => {
    const [, side, name] = PREFIXED.exec(heading) ?? [];
    if (!side || !name?.trim()) return known.get(foldHeading(heading)) ?? null;
    return { name: name.trim(), side: side.toLowerCase() === "in" ? "inputs" : "outputs" };
  };
}

export function labelOf(column: Column): string {
  return "field" in column ? column.field : column.side ? `${column.side}.${column.name}` : column.name;
}

/** A misspelt column would otherwise be dropped, and its rows charged at an input's default. Gives the notices. */
export function checkHeader(
  header: readonly string[],
  columns: readonly (Column | null)[],
  { operations }: Catalog,
  row: number,
): string[] {
  const labels = columns.flatMap((column) => (column ? labelOf(column) : []));
  const names = [...operations.values()].flatMap(({ inputs, outputs }) => [...inputs, ...outputs]);
  const absent = [...FIELDS, ...names.map(({ name }) => name)].filter((name) => !labels.includes(name));
  const unknown = header.flatMap((heading, place) => (columns[place] === null && heading.trim()) || []);
  const problems = [
    ...[...new Set(labels.filter((label, place) => labels.indexOf(label) !== place))].map(
      (label) => `the column ${label} is there twice. Remove one`,
    ),
    ...unknown.flatMap((heading) => {
      const meant = closestName(heading.replace(/\W+/g, "_"), absent);
      return meant ? `the column ${quoted(heading)} is not known. Name it ${meant}, or remove it` : [];
    }),
    ...ONE_OF_EACH.filter((fields) => !fields.some((field) => labels.includes(field))).map((fields) =>
      fields[0] === "id"
        ? "the column id is missing. Each charge needs an id of its own, so that it is never charged twice"
        : `the column ${listed(fields)} is missing`,
    ),
  ];
  if (problems.length > 0) throw new Failure(problems.map((problem) => `Row ${row}: ${problem}.`).join("\n"));
  return unknown.length > 0 ? [`These columns are not sent: ${listed(unknown.map(quoted), "and")}.`] : [];
}
