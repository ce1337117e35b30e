import { closestName, listed, quoted } from "@/lib/catalog/words";
import { Failure } from "../failure";
import { foldHeading, joinedAmount, readSheet, readText, tidyCell } from "./read-sheet";

export const COLUMNS = [
  "external_id",
  "name",
  "email",
  "plan",
  "created_at",
  "api_key",
  "used",
  "credits",
  "stripe_customer",
  "stripe_subscription",
] as const;

export type Column = (typeof COLUMNS)[number];

export const REQUIRED: readonly Column[] = ["external_id", "name", "plan"];

export interface Row {
  /** As a spreadsheet numbers it: titles and empty rows count. */
  number: number;
  /** Trimmed, and without the empty ones. */
  cells: Partial<Record<Column, string>>;
  /** Cells beyond the header's last. A separator in a value that lacks quotes has then moved others along. */
  surplus: number;
  /** Two cells, such as 1 and 500, that may be one amount with a comma between its thousands and no quotes. */
  spill: { column: Column; text: string } | null;
}

export interface Table {
  separator: string;
  rows: Row[];
  /** What the user should know, though it stops nothing. */
  notices: string[];
}

/** Finds the header in a file as a spreadsheet saves it, and gives the rows below it. */
export function readTable(bytes: Buffer, encoding = "utf-8"): Table {
  const { separator, lines, at } = readSheet(readText(bytes, encoding), countColumns, listed(REQUIRED, "and"));
  const broken = lines.findIndex(({ fault }) => fault);
  if (broken >= 0) throw new Failure(`Row ${broken + 1}: ${lines[broken]?.fault}.`);
  const records = lines.map(({ record }) => record);
  const header = records[at] ?? [];
  const columns = header.map(columnOf);
  const notices = checkHeader(header, columns, at + 1);
  checkSubscriptions(header, columns, records.slice(at + 1), at + 1);

  const filled = lines.flatMap(({ record, raw }, index) => {
    const values = record.map(tidyCell);
    return index <= at || values.every((value) => value === "") ? [] : [{ number: index + 1, values, raw }];
  });
  const isRagged = filled.some(({ values }) => values.length < header.length);
  const rows = filled.map(({ number, values, raw }): Row => {
    const cells = Object.fromEntries(
      columns.flatMap((column, place) => (column && values[place] ? [[column, values[place]]] : [])),
    );
    const spill = separator === "," ? findSpill(values, raw, columns, isRagged) : null;
    return { number, cells, surplus: Math.max(0, values.length - header.length), spill };
  });
  if (rows.length === 0) throw new Failure(`There are no customers below the header in row ${at + 1}.`);
  return { separator, rows, notices };
}

/**
 * Where every row has all its cells, a spill makes one too many, and `used` of 1 beside `credits` of 500 is what it
 * seems. Where rows leave their last cells out, or the next column is not imported, nothing else would show a spill.
 */
function findSpill(
  values: readonly string[],
  raw: string,
  columns: readonly (Column | null)[],
  isRagged: boolean,
): Row["spill"] {
  for (const column of ["used", "credits"] as const) {
    const place = columns.indexOf(column);
    const [text, next] = [joinedAmount(values, raw, place), columns[place + 1]];
    if (text === null) continue;
    if (isRagged || !next || (next !== "external_id" && text.includes(",0"))) return { column, text };
  }
  return null;
}

/** Stripe's own exports put "id" after its two names. */
function columnOf(heading: string): Column | null {
  const name = foldHeading(heading).replace(/^(stripe.+)id$/, "$1");
  return COLUMNS.find((column) => foldHeading(column) === name) ?? null;
}

function countColumns(cells: readonly string[]): number {
  return new Set(cells.flatMap((cell) => columnOf(cell) ?? [])).size;
}

/** A misspelt column would otherwise be dropped, and with it every customer's key or balance. */
function checkHeader(header: readonly string[], columns: readonly (Column | null)[], row: number): string[] {
  const absent = COLUMNS.filter((column) => !columns.includes(column));
  const unknown = header.flatMap((heading, place) => (columns[place] === null && heading.trim()) || []);
  const meant = new Map(unknown.map((heading) => [heading, closestName(heading.replace(/\W+/g, "_"), absent)]));
  const twice = new Set(columns.filter((column, place) => column && columns.indexOf(column) !== place));
  const problems = [
    ...[...twice].map((column) => `the column ${column} is there twice. Remove one`),
    ...[...meant].flatMap(([heading, column]) =>
      column ? `the column ${quoted(heading)} is not known. Name it ${column}, or remove it` : [],
    ),
    ...REQUIRED.filter((column) => absent.includes(column) && ![...meant.values()].includes(column)).map(
      (column) => `the column ${column} is missing`,
    ),
  ];
  if (problems.length > 0) throw new Failure(problems.map((problem) => `Row ${row}: ${problem}.`).join("\n"));
  return unknown.length > 0 ? [`These columns are not imported: ${listed(unknown.map(quoted), "and")}.`] : [];
}

/** A second run can add a key or credits that the first one left out, but not a subscription. */
function checkSubscriptions(
  header: readonly string[],
  columns: readonly (Column | null)[],
  records: readonly string[][],
  row: number,
): void {
  if (columns.includes("stripe_subscription")) return;
  const heading = header.find(
    (_, place) => !columns[place] && records.some((record) => /^sub_\w+$/.test(record[place]?.trim() ?? "")),
  );
  if (heading === undefined) return;
  throw new Failure(
    `Row ${row}: the column ${quoted(heading.trim())} holds Stripe's subscriptions. Name it stripe_subscription, or remove it.`,
  );
}
