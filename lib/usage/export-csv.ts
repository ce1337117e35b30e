import { stringify } from "csv-stringify/sync";
import type { Pool } from "@/lib/catalog/types";
import { shownLine } from "@/lib/catalog/words";
import { unitsToText } from "@/lib/kit/amounts";
import type { Kit } from "@/lib/kit/kit";
import type { Runtime } from "@/lib/runtime";
import { cutSpan, localDate, localTime, offsetIfRepeated } from "./calendar";
import { listRefusals, type RefusalFilter } from "./list-refusals";
import { listRequests, type RequestEntry, type RequestFilter } from "./list-requests";
import type { Labels } from "./read-labels";
import { EARLIER_USAGE, readEarlierUsage, readSeries, type SeriesQuery, splitName } from "./read-series";

// Each export is a generator that reads its next piece only when asked, so it holds neither rows nor a connection
// while a slow reader catches up.

const REQUESTS_AT_ONCE = 500;
const BUCKETS_AT_ONCE = 24;
/** Without it, Excel reads UTF-8 in the system's code page. */
export const BYTE_ORDER_MARK = "\uFEFF";

export interface Export {
  accountId: string;
  timeZone: string;
  labels: Labels;
}

type NegativeAmount = { value: string; escape_formulas: false };

/** Text that a spreadsheet would run as a formula gets an apostrophe in front. */
export function csvLines(rows: (string | number | NegativeAmount | null | undefined)[][]): string {
  const cast = { object: (cell: object) => cell as NegativeAmount };
  return stringify(rows, { record_delimiter: "windows", escape_formulas: true, quoted_match: /[\r\n;\t]/, cast });
}

/** For an amount that may be negative, whose minus must not be taken for the start of a formula. */
export function signedCell(amount: string): string | NegativeAmount {
  return amount.startsWith("-") ? { value: amount, escape_formulas: false } : amount;
}

/** Every request that matches, newest first. The Credits column adds up to what the charts show. */
export async function* requestsCsv(kit: Kit, from: Export, filter: RequestFilter): AsyncGenerator<string> {
  const header = [
    `Time (${from.timeZone})`,
    "Request id",
    "Operation",
    "Route",
    "Key",
    "Status",
    "Outcome",
    "Pool",
    "Credits",
    "From allowance",
    "From grants",
    "From overage",
    "Reversed",
    "Left after",
    "Explanation",
    "Parameters",
    "Duration (ms)",
  ];
  yield BYTE_ORDER_MARK + csvLines([header]);
  let cursor: string | null = null;
  do {
    const page = await listRequests(kit, from.accountId, { ...filter, limit: REQUESTS_AT_ONCE, cursor });
    yield csvLines(page.items.map((request) => requestRow(request, from)));
    cursor = page.nextCursor;
  } while (cursor);
}

function requestRow(request: RequestEntry, { timeZone, labels }: Export): (string | number | null | undefined)[] {
  const { reversed, credits, remaining, detail } = request;
  const pool = labels.pool(request.pool);
  const text = (units: bigint): string => unitsToText(units, pool.decimals);
  const net = [credits, request.fromAllowance, request.fromGrants, request.fromOverage];
  return [
    localTime(request.at, timeZone) + offsetIfRepeated(request.at, timeZone),
    request.id,
    labels.operation(request.operation),
    detail.route,
    request.keyId && labels.key(request.keyId),
    request.status,
    reversed ? "reversed" : (request.outcome ?? "served"),
    pool.name,
    ...net.map((units) => text(reversed ? 0n : units)),
    text(reversed ? credits : 0n),
    remaining === null ? null : text(remaining),
    detail.description,
    detail.shown && shownLine(detail.shown),
    detail.ms,
  ];
}

/** A row for each minute, key, operation and reason, newest first. */
export async function* refusalsCsv(runtime: Runtime, from: Export, filter: RefusalFilter): AsyncGenerator<string> {
  const { accountId, timeZone, labels } = from;
  const header = [`Minute (${timeZone})`, "Operation", "Key", "Reason", "Calls", "Last message", "Last request id"];
  yield BYTE_ORDER_MARK + csvLines([header]);
  let cursor: string | null = null;
  do {
    const page = await listRefusals(runtime, accountId, { ...filter, limit: REQUESTS_AT_ONCE, cursor });
    yield csvLines(
      page.items.map(({ at, operation, keyId, code, calls, message, requestId }) => [
        localTime(at, timeZone).slice(0, 16) + offsetIfRepeated(at, timeZone),
        operation && labels.operation(operation),
        keyId && labels.key(keyId),
        code,
        calls,
        message,
        requestId,
      ]),
    );
    cursor = page.nextCursor;
  } while (cursor);
}

/** A row for each hour or day, operation and key that had usage, oldest first. An opening balance has no day. */
export async function* usageCsv(
  kit: Kit,
  { accountId, timeZone, labels }: Export,
  { pool, ...query }: Omit<SeriesQuery, "pool" | "timeZone" | "by"> & { pool: Pool },
): AsyncGenerator<string> {
  const when = `${query.step === "day" ? "Day" : "Hour"} (${timeZone})`;
  yield BYTE_ORDER_MARK + csvLines([[when, "Operation", "Key", "Pool", "Credits", "Requests", "Failed", "Duplicates"]]);
  const earlier = await readEarlierUsage(kit, accountId, { ...query, pool: pool.id });
  if (earlier > 0n)
    yield csvLines([
      [null, labels.operation(EARLIER_USAGE), null, pool.name, unitsToText(earlier, pool.decimals), 0, 0, 0],
    ]);
  const pieces = cutSpan(query, query.step, timeZone);
  for (let first = pieces[0]; first; first = pieces[0]) {
    const span = { from: first.from, to: pieces.splice(0, BUCKETS_AT_ONCE).at(-1)?.to ?? first.to };
    const buckets = await readSeries(kit, accountId, { ...query, ...span, pool: pool.id, timeZone, by: "both" });
    const rows = buckets.flatMap(({ from, groups }) => {
      const time =
        query.step === "day"
          ? localDate(from, timeZone)
          : localTime(from, timeZone).slice(0, 16) + offsetIfRepeated(from, timeZone);
      return [...groups]
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([name, { units, calls, failed, duplicates }]) => {
          const { operation, key } = splitName(name);
          const credits = unitsToText(units, pool.decimals);
          return [
            time,
            labels.operation(operation),
            key && labels.key(key),
            pool.name,
            credits,
            calls,
            failed,
            duplicates,
          ];
        });
    });
    yield csvLines(rows);
  }
}
