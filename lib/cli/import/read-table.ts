import { CsvError, parse } from "csv-parse/sync";
import { closestName, listed, quoted } from "@/lib/catalog/words";
import { decodeText } from "@/lib/kit/text";
import { EXIT, Failure } from "../failure";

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

interface Line {
  record: string[];
  raw: string;
}

const SEPARATORS = [",", ";", "\t", "|"];
const LINE_ENDS = ["\r\n", "\n", "\r"];
const HEADER_WITHIN_LINES = 50;
/** How database tools write an empty cell. */
const NULL = /^(NULL|null|\\N)$/;
/** An .xlsx, .ods or .numbers file is a zip archive, and an .xls file a compound document. */
const WORKBOOK_STARTS = ["504b0304", "d0cf11e0"];

/** Finds the header in a file as a spreadsheet saves it, and gives the rows below it. */
export function readTable(bytes: Buffer, encoding = "utf-8"): Table {
  if (WORKBOOK_STARTS.includes(bytes.toString("hex", 0, 4))) {
    throw new Failure("This is a spreadsheet's own format. Save it as CSV, and import that.");
  }
  const text = decode(bytes, encoding);
  if (text.trim() === "") throw new Failure("The file is empty.");
  const separator = findSeparator(text);
  const lines = parseLines(text, separator);
  const records = lines.map(({ record }) => record);
  const scores = records.slice(0, HEADER_WITHIN_LINES).map(countColumns);
  const at = scores.indexOf(Math.max(...scores));
  const header = records[at] ?? [];
  const columns = header.map(columnOf);
  const notices = checkHeader(header, columns, at + 1);
  checkSubscriptions(header, columns, records.slice(at + 1), at + 1);

  const filled = lines.flatMap(({ record, raw }, index) => {
    const values = record.map((cell) => cell.trim().replace(NULL, ""));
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

function decode(bytes: Buffer, encoding: string): string {
  let text: string | null;
  try {
    text = decodeText(bytes, encoding);
  } catch {
    const message = `There is no encoding ${quoted(encoding)}. Give a name such as windows-1252, shift_jis, macintosh or utf-16le.`;
    throw new Failure(message, EXIT.usage);
  }
  if (text !== null) return text;
  throw new Failure(
    `The file is not ${encoding.toUpperCase()} text. Save it as UTF-8, or name its encoding, as in --encoding windows-1252, shift_jis, macintosh or utf-16le.`,
  );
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
    const [text, next] = [`${values[place]},${values[place + 1]}`, columns[place + 1]];
    if (!/^[1-9]\d{0,2},\d{3}(\.\d+)?$/.test(text) || !raw.includes(text)) continue;
    if (isRagged || !next || (next !== "external_id" && text.includes(",0"))) return { column, text };
  }
  return null;
}

function fold(heading: string): string {
  return heading
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** Stripe's own exports put "id" after its two names. */
function columnOf(heading: string): Column | null {
  const name = fold(heading).replace(/^(stripe.+)id$/, "$1");
  return COLUMNS.find((column) => fold(column) === name) ?? null;
}

function countColumns(cells: readonly string[]): number {
  return new Set(cells.flatMap((cell) => columnOf(cell) ?? [])).size;
}

function findSeparator(text: string): string {
  const lines = text.split(/\r\n|\n|\r/, HEADER_WITHIN_LINES);
  const scores = SEPARATORS.map((separator) => Math.max(...lines.map((line) => countColumns(line.split(separator)))));
  const best = Math.max(...scores);
  if (best === 0) throw new Failure(`No row names the columns. Add a header with at least ${listed(REQUIRED, "and")}.`);
  return SEPARATORS[scores.indexOf(best)] ?? ",";
}

function parseLines(text: string, delimiter: string): Line[] {
  const lenient = { relax_column_count: true, relax_quotes: true, ltrim: delimiter !== "\t" };
  try {
    // `rtrim` also refuses text after a closing quote. Otherwise a stray quote would swallow the rows up to the next.
    return parse(text, {
      delimiter,
      record_delimiter: LINE_ENDS,
      rtrim: true,
      raw: true,
      ...lenient,
    }) as unknown as Line[];
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause =
      error.code === "CSV_QUOTE_NOT_CLOSED"
        ? "a quote is opened and never closed"
        : 'a cell starts with a quote, and does not end at the next. Close it, and write a quote inside it as ""';
    throw new Failure(`Row ${Number(error.records) + 1}: ${cause}.`);
  }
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
