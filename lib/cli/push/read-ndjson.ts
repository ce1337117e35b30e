import { parseJson } from "@/lib/api/parse-json";
import { isObject } from "@/lib/catalog/request/read-json";
import { isFareboxError } from "@/lib/kit/errors";
import { Failure } from "../failure";
import { BadCell, type Problem } from "../import/bad-cell";
import { type ChargeFile, type ChargeRow, type PushOptions, readTime } from "./charge-rows";

/** A file that was cut at its start has half a line first, so the second line is looked at too. */
export function looksLikeJson(text: string): boolean {
  return /^\s*(?:\[\s*[{\]]|(?:[^\r\n]*[\r\n]\s*)?\{)/.test(text);
}

/** One JSON object on each line. Empty lines count as rows, so a row's number is its line's. */
export function readNdjson(text: string, options: PushOptions): ChargeFile {
  if (/^\s*(?:\[|\{\s*[\r\n])/.test(text) && /^\s*(?:\[\s*\{|\{\s*")/.test(text)) {
    throw new Failure(
      "This JSON is an array, or is spread over lines. Put one charge on each line, as jq -c '.[]' does for an array.",
    );
  }
  const lines = text.split(/\r\n|\n|\r/);
  function* rows(): ChargeFile["rows"] {
    for (const [place, line] of lines.entries()) if (line.trim() !== "") yield readLine(line, place + 1, options);
  }
  return { count: lines.filter((line) => line.trim() !== "").length, rows: rows(), notices: [] };
}

function readLine(line: string, row: number, { dates }: PushOptions): ChargeRow | Problem {
  try {
    const item = parseJson(Buffer.from(line));
    if (!isObject(item))
      return { row, message: 'This line must be a JSON object, such as {"id": "a1", "credits": 5}.' };
    const { id, occurred_at: time } = item;
    if (Number.isSafeInteger(id)) item.id = String(id);
    if (typeof time === "string" || typeof time === "number") item.occurred_at = readTime(String(time), dates);
    return { row, item };
  } catch (error) {
    if (error instanceof BadCell) return { row, column: "occurred_at", message: error.message };
    if (!isFareboxError(error)) throw error;
    return { row, message: error.message.replace("The body", "This line").replace(" in UTF-8", "") };
  }
}
