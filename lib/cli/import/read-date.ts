import { utc } from "@date-fns/utc";
import { format } from "date-fns/format";
import { isValid } from "date-fns/isValid";
import { parse } from "date-fns/parse";
import { quoted } from "@/lib/catalog/words";
import { isoTime, SECOND_MS } from "@/lib/kit/time";
import { BadCell } from "./bad-cell";

export type DateOrder = "dmy" | "mdy";

const UNIX_TIME = /^1\d{9}(\d{3})?$/;
const TIME = /[t, ]+(\d\d?:\d\d)(?:(:\d\d)(\.\d+)?)? ?([ap]m)? ?(?:z|utc|gmt)? ?(?:([+-](?:0\d|1[0-4])):?(\d\d)?)?$/;
/** Formats of date-fns, for a day whose separators have become spaces. `yyyy` also stands for a year of two digits. */
const DAY_FORMATS = { clear: ["yyyy M d", "do MMMM yyyy", "MMMM do yyyy"], dmy: ["d M yyyy"], mdy: ["M d yyyy"] };
/** date-fns puts a year of two digits within 50 years of this date, so in 2000 to 2099. */
const MID_CENTURY = Date.UTC(2050, 0);

/** ISO 8601 in UTC. A time without a zone is taken to be UTC. */
export function readDate(cell: string, order?: DateOrder): string {
  const refusal = (cause: string): BadCell => new BadCell(`${quoted(cell)} ${cause}.`);
  const text = cell.normalize("NFKC").toLowerCase().replace(/\s+/g, " ");
  if (UNIX_TIME.test(text)) return isoTime(Number(text) * (text.length === 10 ? SECOND_MS : 1));
  if (/^\d{5}([.,]\d+)?$/.test(text)) {
    throw refusal("is a spreadsheet's number for a day. Format the column as a date, and save again");
  }
  const [time = "", clock = "0:00", seconds = ":00", fraction = ".", half = "", hours = "+00", minutes = "00"] =
    TIME.exec(text) ?? [];
  const day = text
    .slice(0, text.length - time.length)
    .replace(/^((?:19|20)\d\d)(\d\d)(\d\d)$/, "$1 $2 $3")
    .replace(/\bsept\b/, "sep")
    // date-fns would take a lone "m" for March.
    .replace(/\b[a-z]\b/, "?")
    .replace(/[-/., ]+/g, " ");
  const hasShortYear = / \d\d$/.test(day) && !/\d{4}/.test(day);
  const read = (formats: string[]): Date | undefined =>
    formats
      .map((each) => parse(day, hasShortYear ? each.replace(" yyyy", " yy") : each, MID_CENTURY, { in: utc }))
      // `yyyy` takes 25 for a year too, and a day that did not fit has no year.
      .find((date) => date.getFullYear() > 1000);

  const [dmy, mdy] = [read(DAY_FORMATS.dmy), read(DAY_FORMATS.mdy)];
  // With a short year, the first number may be the year too.
  if (!order && dmy && hasShortYear) {
    throw refusal(
      "is ambiguous, since its year is short. Pass --dates dmy or --dates mdy, or write it like 2026-04-23",
    );
  }
  if (!order && dmy && mdy && dmy.getTime() !== mdy.getTime()) {
    throw refusal(
      `is ambiguous: ${format(dmy, "d MMMM")} or ${format(mdy, "d MMMM")}? Pass --dates dmy or --dates mdy`,
    );
  }
  const midnight = read(DAY_FORMATS.clear) ?? (order ? { dmy, mdy }[order] : (dmy ?? mdy));
  const fullTime = `${clock}${seconds}${fraction.padEnd(4, "0").slice(0, 4)}${half} ${hours}${minutes}`;
  const date = midnight && parse(fullTime, half ? "h:mm:ss.SSSa xx" : "H:mm:ss.SSS xx", midnight, { in: utc });
  if (date && isValid(date)) return isoTime(date);
  throw refusal(`is not a date ${order ? `with --dates ${order}` : "that can be read"}. Write it like 2026-04-23`);
}
