import { quoted } from "@/lib/catalog/words";
import { describeNumber, isTooLarge, toUnits, unitsToText } from "@/lib/kit/amounts";
import { BadCell } from "./bad-cell";

export type DecimalMark = "point" | "comma";

/** What is known of how a file writes its amounts. */
export interface NumberStyle {
  /** The pool's. */
  decimals: number;
  /** Null where neither the user nor the file's other amounts say. */
  mark: DecimalMark | null;
  separator: string;
}

const FORMS: Record<DecimalMark, RegExp> = {
  point: /^(\d+|[1-9]\d{0,2}(?:[, ']\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d+))?(e[+-]?\d+)?$/i,
  comma: /^(\d+|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,(\d+))?(e[+-]?\d+)?$/i,
};

/** The mark that the cells which can be read only one way agree on, if they do. */
export function findDecimalMark(cells: readonly string[]): DecimalMark | null {
  const marks = new Set<DecimalMark>();
  for (const cell of cells) {
    const [point, comma] = [readAs(cell, "point"), readAs(cell, "comma")];
    if ((point === null) !== (comma === null)) marks.add(point === null ? "comma" : "point");
  }
  return marks.size === 1 ? ([...marks][0] ?? null) : null;
}

/** Plain decimal text. */
export function readAmount(cell: string, style: NumberStyle): string {
  // A spreadsheet's accounting format, which is what its button for thousands separators sets.
  if (cell === "-") return "0";
  const text = choose(cell, style);
  const units = text === null ? null : toUnits(text, style.decimals);
  if (text === null) throw new BadCell(`${quoted(cell)} is not a number of credits, 0 or more.`);
  if (units === null) {
    const kind = describeNumber(style.decimals);
    throw new BadCell(`${quoted(cell)} must be ${isTooLarge(text, style.decimals) ? "a smaller number" : kind}.`);
  }
  // Spreadsheets shorten a long number to this form, and save only the digits that they show.
  if (/e\+?\d\d/i.test(text) && units >= 10n ** BigInt(11 + style.decimals)) {
    throw new BadCell(`${quoted(cell)} may have lost digits. Format the column as a number, and save again.`);
  }
  return unitsToText(units, style.decimals);
}

function choose(cell: string, { mark, decimals, separator }: NumberStyle): string | null {
  if (mark) return readAs(cell, mark);
  const [point, comma] = [readAs(cell, "point"), readAs(cell, "comma")];
  if (point === null || comma === null || point === comma) return point ?? comma;
  // What is left is like 1,500 or 1.500. A count in a pool with fewer places is not written with three decimals,
  // but only spreadsheets that save with semicolons put points between thousands.
  if (decimals < 3 && cell.includes(",")) return point;
  if (decimals < 3 && separator === ";") return comma;
  throw new BadCell(
    `${quoted(cell)} is ambiguous: ${point} or ${comma}? Pass --decimal-mark point or --decimal-mark comma.`,
  );
}

function readAs(cell: string, mark: DecimalMark): string | null {
  const match = FORMS[mark].exec(cell.normalize("NFKC").replace(/’/g, "'").replace(/^\+/, ""));
  if (!match) return null;
  const [, whole = "", fraction, exponent = ""] = match;
  return whole.replace(/\D/g, "") + (fraction ? `.${fraction}` : "") + exponent;
}
