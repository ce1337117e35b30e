import { timeText } from "@/lib/api/fields";
import type { Problem } from "../import/bad-cell";
import type { DecimalMark } from "../import/read-amount";
import { type DateOrder, readDate } from "../import/read-date";

export interface PushOptions {
  encoding?: string;
  dates?: DateOrder;
  decimalMark?: DecimalMark;
}

/** One row of a file, as an item of `POST /charges/batch`. */
export interface ChargeRow {
  row: number;
  item: Record<string, unknown>;
}

/** A file is read a row at a time, and gives each row's charge or what is wrong with it. */
export interface ChargeFile {
  count: number;
  rows: Iterable<ChargeRow | Problem>;
  /** What the user should know, though it stops nothing. */
  notices: string[];
}

/** A time that the API takes is sent as it was written, so that the item is the same as one sent through the API. */
export function readTime(text: string, order?: DateOrder): string {
  return timeText.safeParse(text).success ? text : readDate(text, order);
}
