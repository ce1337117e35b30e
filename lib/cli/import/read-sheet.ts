// Reads a CSV file as a spreadsheet or a database tool saves it, whatever its columns are.
import { CsvError, parse } from "csv-parse/sync";
import { quoted } from "@/lib/catalog/words";
import { decodeText } from "@/lib/kit/text";
import { EXIT, Failure } from "../failure";

export interface Line {
  record: string[];
  raw: string;
  /** Why the line could not be split into cells. */
  fault?: string;
}

export interface Sheet {
  separator: string;
  /** Titles and empty rows too, so that a line's place is the row that a spreadsheet shows. */
  lines: Line[];
  /** The place of the header. */
  at: number;
}

const SEPARATORS = [",", ";", "\t", "|"];
const LINE_ENDS = ["\r\n", "\n", "\r"];
const [CR, LF] = [0x0d, 0x0a];
const HEADER_WITHIN_LINES = 50;
/** How database tools write an empty cell. */
const NULL = /^(NULL|null|\\N)$/;
/** An .xlsx, .ods or .numbers file is a zip archive, and an .xls file a compound document. */
const WORKBOOK_STARTS = ["504b0304", "d0cf11e0"];
const GZIP_START = "1f8b";

export function readText(bytes: Buffer, encoding = "utf-8"): string {
  if (WORKBOOK_STARTS.includes(bytes.toString("hex", 0, 4))) {
    throw new Failure("This is a spreadsheet's own format. Save it as CSV, and import that.");
  }
  if (bytes.toString("hex", 0, 2) === GZIP_START) throw new Failure("This file is compressed. Unpack it with gunzip.");
  let text: string | null;
  try {
    text = decodeText(bytes, encoding);
  } catch {
    const message = `There is no encoding ${quoted(encoding)}. Give a name such as windows-1252, shift_jis, macintosh or utf-16le.`;
    throw new Failure(message, EXIT.usage);
  }
  if (text === null) {
    throw new Failure(
      `The file is not ${encoding.toUpperCase()} text. Save it as UTF-8, or name its encoding, as in --encoding windows-1252, shift_jis, macintosh or utf-16le.`,
    );
  }
  if (text.trim() === "") throw new Failure("The file is empty.");
  return text;
}

/** The separator and the header are those with which `countColumns` finds the most known columns. */
export function readSheet(text: string, countColumns: (cells: readonly string[]) => number, required: string): Sheet {
  const first = text.split(/\r\n|\n|\r/, HEADER_WITHIN_LINES);
  const bySeparator = SEPARATORS.map((each) => Math.max(...first.map((line) => countColumns(line.split(each)))));
  const best = Math.max(...bySeparator);
  if (best === 0) throw new Failure(`No row names the columns. Add a header with at least ${required}.`);
  const separator = SEPARATORS[bySeparator.indexOf(best)] ?? ",";
  const lines = parseLines(text, separator);
  const byLine = lines.slice(0, HEADER_WITHIN_LINES).map(({ record }) => countColumns(record));
  return { separator, lines, at: byLine.indexOf(Math.max(...byLine)) };
}

/** A line with a stray quote gets a `fault`, and reading goes on with the next line. */
function parseLines(text: string, delimiter: string): Line[] {
  const lenient = { relax_column_count: true, relax_quotes: true, ltrim: delimiter !== "\t" };
  const lines: Line[] = [];
  for (let rest: Buffer = Buffer.from(text), read = 0; ; read = 0) {
    const keep = (line: unknown, { bytes }: { bytes: number }): null => {
      lines.push(line as Line);
      read = bytes;
      return null;
    };
    try {
      // `rtrim` also refuses text after a closing quote. Otherwise a stray quote would swallow the rows up to the next.
      parse(rest, { delimiter, record_delimiter: LINE_ENDS, rtrim: true, raw: true, on_record: keep, ...lenient });
      return lines;
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      const fault =
        error.code === "CSV_QUOTE_NOT_CLOSED"
          ? "a quote is opened and never closed"
          : 'a cell starts with a quote, and does not end at the next. Close it, and write a quote inside it as ""';
      lines.push({ record: [], raw: "", fault });
      rest = afterFirstLine(rest.subarray(read));
    }
  }
}

function afterFirstLine(bytes: Buffer): Buffer {
  const end = bytes.findIndex((byte) => byte === CR || byte === LF);
  return bytes.subarray(end < 0 ? bytes.length : end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1));
}

export function tidyCell(cell: string): string {
  return cell.trim().replace(NULL, "");
}

/** A heading without its case, spaces and punctuation. */
export function foldHeading(heading: string): string {
  return heading
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** The cell at `place` and the next, where they could be one amount with a comma between its thousands and no quotes. */
export function joinedAmount(values: readonly string[], raw: string, place: number): string | null {
  const text = `${values[place]},${values[place + 1]}`;
  return /^[1-9]\d{0,2},\d{3}(\.\d+)?$/.test(text) && raw.includes(text) ? text : null;
}
