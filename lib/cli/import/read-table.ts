import { closestName, listed, quoted } from "@/lib/catalog/words";
import { Failure } from "../failure";
import type { Problem } from "./bad-cell";
import { foldHeading, joinedAmount, readSheet, readText, tidyCell } from "./read-sheet";
import {
  customerRows,
  isStripeHeading,
  SELLERS_COLUMNS,
  type StripeColumn,
  type StripeRow,
  stripeColumns,
  stripeExportOf,
} from "./stripe-export";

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

const REQUIRED: readonly Column[] = ["external_id", "name", "plan"];
type Columns = readonly (StripeColumn | null)[];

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
  /** Whether this is one of Stripe's exports, which need neither the seller's ids nor plans. */
  fromStripe: boolean;
  required: readonly Column[];
  rows: Row[];
  /** Rows that could not be made sense of. */
  problems: Problem[];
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
  const filled = lines.flatMap(({ record, raw }, index) => {
    const values = record.map(tidyCell);
    return index <= at || values.every((value) => value === "") ? [] : [{ number: index + 1, values, raw }];
  });
  if (filled.length === 0) throw new Failure(`There are no customers below the header in row ${at + 1}.`);

  const own = ownColumns(header);
  const namesStripe = own.includes("stripe_customer") || own.includes("stripe_subscription");
  const kind = namesStripe ? null : stripeExportOf(header, records.slice(at + 1));
  const columns = kind ? stripeColumns(kind, header, own) : own;
  checkSubscriptions(header, columns, records.slice(at + 1), at + 1);
  const notices = kind ? checkStripeHeader(header, columns, at + 1) : checkHeader(header, columns, at + 1);

  const isRagged = filled.some(({ values }) => values.length < header.length);
  const rows = filled.map(({ number, values, raw }): StripeRow => {
    const cells = Object.fromEntries(
      columns.flatMap((column, place) => (column && values[place] ? [[column, values[place]]] : [])),
    );
    const spill = separator === "," ? findSpill(values, raw, columns, isRagged) : null;
    return { number, cells, surplus: Math.max(0, values.length - header.length), spill };
  });
  if (!kind) return { separator, fromStripe: false, required: REQUIRED, rows, problems: [], notices };
  const read = customerRows(rows);
  const known = `This is Stripe's export of ${kind}.`;
  return {
    separator,
    fromStripe: true,
    required: ["stripe_customer"],
    ...read,
    notices: [known, ...notices, ...read.notices],
  };
}

/**
 * Where every row has all its cells, a spill makes one too many, and `used` of 1 beside `credits` of 500 is what it
 * seems. Where rows leave their last cells out, or the next column is not imported, nothing else would show a spill.
 */
function findSpill(values: readonly string[], raw: string, columns: Columns, isRagged: boolean): Row["spill"] {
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

/** A file that began as Stripe's export may still have Stripe's heading for the owner's address. */
function ownColumns(header: readonly string[]): (Column | null)[] {
  const columns = header.map(columnOf);
  const place = header.findIndex((heading) => foldHeading(heading) === "customeremail");
  return place < 0 || columns.includes("email") ? columns : columns.with(place, "email");
}

function countColumns(cells: readonly string[]): number {
  return new Set(cells.flatMap((cell) => columnOf(cell) ?? (isStripeHeading(cell) ? foldHeading(cell) : []))).size;
}

/** A misspelt column would otherwise be dropped, and with it every customer's key or balance. */
function checkHeader(
  header: readonly string[],
  columns: Columns,
  row: number,
  { expected, required }: Record<"expected" | "required", readonly Column[]> = {
    expected: COLUMNS,
    required: REQUIRED,
  },
): string[] {
  const absent = expected.filter((column) => !columns.includes(column));
  const unknown = header.flatMap((heading, place) => (columns[place] === null && heading.trim()) || []);
  const meant = new Map(unknown.map((heading) => [heading, closestName(heading.replace(/\W+/g, "_"), absent)]));
  const twice = new Set(columns.filter((column, place) => column && columns.indexOf(column) !== place));
  const problems = [
    ...[...twice].map((column) => `the column ${column} is there twice. Remove one`),
    ...[...meant].flatMap(([heading, column]) =>
      column ? `the column ${quoted(heading)} is not known. Name it ${column}, or remove it` : [],
    ),
    ...required
      .filter((column) => absent.includes(column) && ![...meant.values()].includes(column))
      .map((column) => `the column ${column} is missing`),
  ];
  if (problems.length > 0) throw new Failure(problems.map((problem) => `Row ${row}: ${problem}.`).join("\n"));
  return unknown.length > 0 ? [`These columns are not imported: ${listed(unknown.map(quoted), "and")}.`] : [];
}

/** Stripe's exports have dozens of columns that mean nothing here, so only the seller's own additions are checked. */
function checkStripeHeader(header: readonly string[], columns: Columns, row: number): string[] {
  if (!columns.includes("stripe_customer")) {
    throw new Failure(`Row ${row}: the column "Customer ID" is missing. Export the subscriptions again with it.`);
  }
  checkHeader(header, columns, row, { expected: SELLERS_COLUMNS, required: [] });
  return columns.includes("email") ? [] : ["It has no column of addresses, so new accounts get no owner."];
}

/** Subscriptions under another heading would be left unadopted, or be taken for the seller's own ids. */
function checkSubscriptions(
  header: readonly string[],
  columns: Columns,
  records: readonly string[][],
  row: number,
): void {
  const isSuspect = (column?: StripeColumn | null): boolean =>
    column ? column === "external_id" : !columns.includes("stripe_subscription");
  const heading = header.find(
    (_, place) => isSuspect(columns[place]) && records.some((record) => /^sub_\w+$/.test(record[place]?.trim() ?? "")),
  );
  if (heading === undefined) return;
  throw new Failure(
    `Row ${row}: the column ${quoted(heading.trim())} holds Stripe's subscriptions. Name it stripe_subscription, or remove it.`,
  );
}
