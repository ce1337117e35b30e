import { parseJson } from "@/lib/api/parse-json";
import type { Catalog, Input, Operation } from "@/lib/catalog/types";
import { quoted } from "@/lib/catalog/words";
import { Failure } from "../failure";
import { BadCell, type Problem } from "../import/bad-cell";
import { findDecimalMark, type NumberStyle, readAmount } from "../import/read-amount";
import { readId, readKey } from "../import/read-id";
import { foldHeading, joinedAmount, type Line, readSheet, tidyCell } from "../import/read-sheet";
import { type Column, checkHeader, columnFinder, type Field, labelOf, REQUIRED } from "./charge-columns";
import { type ChargeFile, type ChargeRow, type PushOptions, readTime } from "./charge-rows";

/** An output that the catalog scales, such as a duration in seconds, may have a fraction. */
const OUTPUT_DECIMALS = 6;

/** What is known of the whole file when one row is read. */
interface Layout {
  catalog: Catalog;
  columns: readonly (Column | null)[];
  style: Omit<NumberStyle, "decimals">;
  dates: PushOptions["dates"];
}

/** A charge on each row, below a header that names its fields, inputs and outputs. */
export function readCsv(text: string, catalog: Catalog, options: PushOptions): ChargeFile {
  const columnOf = columnFinder(catalog);
  const { separator, lines, at } = readSheet(text, (cells) => cells.filter(columnOf).length, REQUIRED);
  const header = lines[at]?.record ?? [];
  const columns = header.map(columnOf);
  const notices = checkHeader(header, columns, catalog, at + 1);
  // Files that were joined end to end have their header more than once.
  const isCharge = ({ record, fault }: Line): boolean =>
    fault !== undefined || (record.some(tidyCell) && !header.every((heading, place) => record[place] === heading));
  const places = lines.flatMap((line, place) => (place > at && isCharge(line) ? place : []));
  if (places.length === 0) throw new Failure(`There are no charges below the header in row ${at + 1}.`);

  const credits = columns.findIndex((column) => column && labelOf(column) === "credits");
  const mark = options.decimalMark ?? findDecimalMark(places.map((place) => lines[place]?.record[credits] ?? ""));
  const layout = { catalog, columns, style: { separator, mark }, dates: options.dates };
  const isRagged = places.some((place) => !lines[place]?.fault && (lines[place]?.record.length ?? 0) < header.length);
  function* rows(): ChargeFile["rows"] {
    for (const place of places) {
      const line = lines[place] as Line;
      const message = faultOf(line, layout, isRagged);
      yield message ? { row: place + 1, message } : readRow(place + 1, line.record.map(tidyCell), layout);
    }
  }
  return { count: places.length, rows: rows(), notices };
}

/** Why a row's cells may not be under their own headings. */
function faultOf({ record, raw, fault }: Line, { columns, style }: Layout, isRagged: boolean): string | null {
  const { separator } = style;
  if (fault) return `${fault.replace(/^a/, "A")}.`;
  if (record.length > columns.length) {
    return `It has more cells than the header. Put quotes around any value with ${quoted(separator)} in it.`;
  }
  const holdsRows = (cell: string): boolean => /[\r\n]/.test(cell) && cell.split(separator).length >= columns.length;
  if (record.some((cell) => holdsRows(cell) && !/^\s*[[{]/.test(cell))) {
    return "A quoted cell runs over several lines, which look like rows of their own. Check its quotes.";
  }
  // In a file whose rows all have every cell, an amount that spills makes one cell too many.
  if (separator !== "," || !isRagged) return null;
  const isAmount = (column: Column | null): boolean =>
    column !== null && ("name" in column || column.field === "credits");
  const joined = columns.map((column, place) => isAmount(column) && joinedAmount(record, raw, place)).find(Boolean);
  return joined ? `${joined} may be one amount or two cells. Put quotes around the amount.` : null;
}

function readRow(row: number, values: readonly string[], layout: Layout): ChargeRow | Problem {
  const cells = layout.columns.flatMap((column, place) => {
    const text = values[place];
    return column && text ? { column, text } : [];
  });
  const given = (field: Field): string | undefined => cells.find(({ column }) => labelOf(column) === field)?.text;
  const operation = findByName(layout.catalog.operations, given("operation"));
  const pool = findByName(layout.catalog.pools, given("pool"));
  const readers: Record<Field, (text: string) => unknown> = {
    id: readId,
    account: readId,
    api_key: readKey,
    operation: (text) => operation?.id ?? text,
    credits: (text) => readNumber(text, (pool ?? layout.catalog.defaultPool).decimals, layout),
    pool: (text) => pool?.id ?? text,
    description: (text) => text.replace(/\s+/g, " "),
    occurred_at: (text) => readTime(text, layout.dates),
    duration_ms: (text) => Math.round(Number(readNumber(text, 6, layout))),
    inputs: readJson,
    outputs: readJson,
  };
  const item: Record<string, unknown> = {};
  for (const { column, text } of cells) {
    try {
      if ("field" in column) put(item, column.field, readers[column.field](text));
      else putValue(item, column, text, operation, layout);
    } catch (error) {
      if (!(error instanceof BadCell)) throw error;
      const message =
        labelOf(column) === "credits" ? error.message : error.message.replace("a number of credits", "a number");
      return { row, column: labelOf(column), message };
    }
  }
  return { row, item };
}

function put(item: Record<string, unknown>, field: Field, value: unknown): void {
  if (field in item) throw new BadCell(`Give the ${field} as JSON or in columns of their own, not both.`);
  item[field] = value;
}

/** Adds one input or output. A log has the same columns for every operation, so a bare name that this one lacks is skipped. */
function putValue(
  item: Record<string, unknown>,
  column: Extract<Column, { name: string }>,
  text: string,
  operation: Operation | undefined,
  layout: Layout,
): void {
  const isIt = ({ name }: { name: string }): boolean => foldHeading(name) === foldHeading(column.name);
  const input = column.side === "outputs" ? undefined : operation?.inputs.find(isIt);
  const output = column.side === "inputs" ? undefined : operation?.outputs.find(isIt);
  if (input && output) throw new BadCell(`Name this column inputs.${input.name} or outputs.${output.name}.`);
  const side = column.side ?? (input ? "inputs" : output && "outputs");
  if (!side) return;
  const name = input?.name ?? output?.name ?? column.name;
  const earlier = item[side] ?? {};
  if (Array.isArray(earlier) || Object.hasOwn(earlier, name)) throw new BadCell("This row gives that value twice.");
  let value: unknown = text;
  if (input) value = readInput(input, text, layout);
  else if (output?.kind === "present") value = readFlag(text);
  else if (output) value = readNumber(text, output.scale ? OUTPUT_DECIMALS : 0, layout);
  item[side] = { ...earlier, [name]: value };
}

function readInput({ type }: Input, text: string, layout: Layout): unknown {
  if (type === "bool" || type === "present") return readFlag(text);
  if (type === "string") return text;
  if (type !== "int" && text.startsWith("[")) return readJson(text);
  return type === "list" ? text : readNumber(text, 0, layout);
}

/** Any other text is left for the server to judge. */
function readFlag(text: string): boolean | string {
  if (/^(true|yes|1)$/i.test(text)) return true;
  return /^(false|no|0)$/i.test(text) ? false : text;
}

/** A number where that is exact, since JSON has one there and the same charge must be the same item in both formats. */
function readNumber(text: string, decimals: number, { style }: Layout): number | string {
  const digits = readAmount(text, { ...style, decimals });
  return String(Number(digits)) === digits ? Number(digits) : digits;
}

function readJson(text: string): unknown {
  try {
    return parseJson(Buffer.from(text));
  } catch {
    throw new BadCell('This cell must be JSON, such as {"limit": 10}. In CSV each of its quotes is written twice.');
  }
}

/** By its id, or by its id or name in any case and spacing if only one fits. */
function findByName<Named extends { id: string; name: string }>(
  all: ReadonlyMap<string, Named>,
  text: string | undefined,
): Named | undefined {
  if (text === undefined || all.has(text)) return all.get(text ?? "");
  const folded = foldHeading(text);
  const fitting = [...all.values()].filter(
    ({ id, name }) => foldHeading(id) === folded || foldHeading(name) === folded,
  );
  return fitting.length === 1 ? fitting[0] : undefined;
}
