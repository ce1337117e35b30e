import { MAX_SHOWN_CHARACTERS } from "@/lib/catalog/limits";
import type { Pool } from "@/lib/catalog/types";
import { notFound } from "@/lib/kit/errors";
import { isId } from "@/lib/kit/ids";
import { DAY_MS, type Instant, isoTime } from "@/lib/kit/time";
import { parseEntryId } from "@/lib/ledger/entry-id";
import type { AccountView, Balance } from "@/lib/ledger/types";
import { addDays, isDate, localDate, type Span, type Step, startOfDate } from "@/lib/usage/calendar";
import type { CallFilter } from "@/lib/usage/list-calls";
import { REQUEST_OUTCOMES, type RequestFilter } from "@/lib/usage/list-requests";
import { type Period, readPeriods, type UsageSpan } from "@/lib/usage/periods";
import { RANGES, type Range, spanOfRange } from "@/lib/usage/ranges";
import { MAX_DAYS } from "@/lib/usage/read-daily-usage";
import { type Labels, readLabels } from "@/lib/usage/read-labels";
import type { Grouping } from "@/lib/usage/read-series";
import type { Query, Viewer } from "./viewer";

const MAX_HOURLY_DAYS = 32;
const HOURLY_BY_DEFAULT_MS = 3 * DAY_MS;
const OPERATION_ID = /^[\w.:-]{1,64}$/;
const INSTANT = /^(2\d{3}-\d\d-\d\d)T([01]\d|2[0-3]):[0-5]\d:[0-5]\dZ$/;
/** In an address, this stands for the charges that have no key or no operation. */
export const NONE = "-";

/** Reads a page's query. A value that makes no sense is left out and noted; another account's id is not found. */
export class Filters {
  readonly problems: string[] = [];
  /** The parameters that were understood, for links that keep them. */
  readonly params: Record<string, string> = {};

  constructor(
    readonly viewer: Viewer,
    readonly view: AccountView,
    readonly labels: Labels,
    readonly periods: readonly [Period, ...Period[]],
    private readonly query: Query,
  ) {}

  static async read(viewer: Viewer, query: Query): Promise<Filters> {
    const view = await viewer.runtime.ledger.read(viewer.accountId);
    const [labels, periods] = await Promise.all([
      readLabels(viewer.runtime, view.id, view.catalog),
      readPeriods(viewer.runtime, view),
    ]);
    return new Filters(viewer, view, labels, periods, query);
  }

  /** `problem` finishes the sentence "The filter “name” …". */
  take(name: string, fits: (text: string) => boolean, problem: string): string | undefined {
    const given = this.query[name];
    if (given === undefined || given === "") return undefined;
    if (typeof given !== "string") return this.drop(name, "is given more than once");
    if (!fits(given.trim())) return this.drop(name, problem);
    this.params[name] = given.trim();
    return this.params[name];
  }

  drop(name: string, problem: string): undefined {
    this.problems.push(`The filter “${name}” ${problem}.`);
    delete this.params[name];
  }

  oneOf<Value extends string>(name: string, values: readonly Value[]): Value | undefined {
    const fits = (text: string): boolean => values.includes(text as Value);
    return this.take(name, fits, `must be one of ${values.join(", ")}`) as Value | undefined;
  }

  pool(): Pool | undefined {
    const id = this.oneOf("pool", [...this.view.catalog.pools.keys()]);
    return id === undefined ? undefined : this.labels.pool(id);
  }

  /** The cursor is not kept among the parameters, since links that change a filter must start from the first page. */
  cursor(name: string, fits = (text: string): boolean => parseEntryId(text) !== null): string | undefined {
    const cursor = this.take(name, fits, "does not lead to a page");
    delete this.params[name];
    const owner = cursor && parseEntryId(cursor)?.accountId;
    if (owner && owner !== this.view.id) throw notFound("page");
    return cursor;
  }

  keyAndOperation(): Pick<RequestFilter, "keyId" | "operation"> {
    const key = this.take("key", (text) => text === NONE || isId("key", text), "is not the id of a key");
    if (key && key !== NONE && !this.labels.keys.has(key)) throw notFound("key");
    // An operation that has left the catalog is still in the history.
    const operation = this.take("operation", (text) => OPERATION_ID.test(text), "is not the id of an operation");
    return { keyId: key === NONE ? "" : key, operation: operation === NONE ? "" : operation };
  }

  /** Dates in the viewer's time zone, both included, or the exact times that a chart's bar links to. */
  period(): (UsageSpan & { range?: Range }) | undefined {
    const { timeZone } = this.viewer;
    const fits = (text: string): boolean => isDate(INSTANT.exec(text)?.[1] ?? text);
    let [first, last] = ["from", "to"].map((name) => this.take(name, fits, "must be a date such as 2027-04-01"));
    // Two dates mean the days between them, whichever comes first.
    if (first && last && first > last && isDate(first) === isDate(last)) {
      [first, last] = [last, first];
      Object.assign(this.params, { from: first, to: last });
    }
    if (first) {
      const end = last ?? localDate(this.view.now, timeZone);
      const from = isDate(first) ? startOfDate(first, timeZone) : Date.parse(first);
      const to = isDate(end) ? startOfDate(addDays(end, 1), timeZone) : Date.parse(end);
      if (to > from) return { from, to };
      this.drop("from", last ? "must come before “to”" : "must not be in the future");
    } else if (last && !this.query.from) this.drop("to", "needs “from” beside it");
    delete this.params.to;
    const range = this.oneOf("range", RANGES);
    return range && { ...spanOfRange(range, this, timeZone), range };
  }
}

/** The pools that the account has or uses, or else the catalog's first. */
export function shownBalances({ balances }: AccountView): [Balance, ...Balance[]] {
  const all = [...balances.values()];
  const [first = all[0], ...others] = all.filter(({ limit, used, overage }) => limit !== 0n || used > 0n || overage);
  if (!first) throw new Error("A catalog has at least one pool");
  return [first, ...others];
}

export interface UsageFilter extends UsageSpan, Pick<RequestFilter, "keyId" | "operation"> {
  range?: Range;
  pool: Pool;
  step: Step;
  by: Grouping;
}

export function usageFilter(filters: Filters): UsageFilter {
  const { view, viewer } = filters;
  let period = filters.period();
  if (period && period.to - period.from > (MAX_DAYS + 1) * DAY_MS) {
    period = filters.drop("from", `must be at most ${MAX_DAYS} days before “to”`);
    delete filters.params.to;
  }
  period ??= { ...spanOfRange("cycle", filters, viewer.timeZone), range: "cycle" };
  let step = filters.oneOf("step", ["hour", "day"]);
  if (step === "hour" && !allowsHours(period)) {
    step = filters.drop("step", `can be hour only for ${MAX_HOURLY_DAYS} days or fewer`);
  }
  return {
    ...period,
    ...filters.keyAndOperation(),
    pool: filters.pool() ?? shownBalances(view)[0].pool,
    step: step ?? (period.to - period.from <= HOURLY_BY_DEFAULT_MS && period.range !== "cycle" ? "hour" : "day"),
    by: filters.oneOf("by", ["operation", "key"]) ?? "operation",
  };
}

export function allowsHours({ from, to }: Span): boolean {
  return to - from <= MAX_HOURLY_DAYS * DAY_MS;
}

export function requestFilter(filters: Filters): CallFilter {
  const { from, to } = filters.period() ?? {};
  const outcome = filters.oneOf("outcome", [...REQUEST_OUTCOMES, "refused"]);
  const sort = filters.oneOf("sort", ["cost"]);
  const search = filters.take("q", (text) => text.length <= MAX_SHOWN_CHARACTERS, "is too long to be in any call");
  return { from, to, ...filters.keyAndOperation(), pool: filters.pool()?.id, outcome, sort, search };
}

/** The parameters that `period` reads back as this span: dates where it is made of whole days. */
export function spanParams({ from, to }: Span, timeZone: string): { from: string; to: string } {
  const startsDay = (time: Instant): boolean => startOfDate(localDate(time, timeZone), timeZone) === time;
  if (!startsDay(from) || !startsDay(to)) return { from: isoTime(from), to: isoTime(to) };
  return { from: localDate(from, timeZone), to: localDate(to - 1, timeZone) };
}
