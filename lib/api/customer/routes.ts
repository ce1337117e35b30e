import { z } from "zod";
import { estimateRequest } from "@/lib/catalog/pricing/estimate";
import { toCredits } from "@/lib/kit/amounts";
import { invalidRequest } from "@/lib/kit/errors";
import { type Instant, isTimeZone } from "@/lib/kit/time";
import { poolOf } from "@/lib/metering/price-order";
import { listRequests, REQUEST_OUTCOMES } from "@/lib/usage";
import { startOfDate } from "@/lib/usage/calendar";
import { entry, toEntry } from "../answers/entry";
import { REFUSALS_DESCRIPTION, readRefusals, refusal, refusalFields } from "../answers/refusal";
import { dailyFields, dayList, poolField, readDays, toUsage, usage } from "../answers/usage";
import { breakdown, credits, text, timeText } from "../fields";
import { listOf, pageAnswer, pageFields } from "../paging";
import { customerRoute } from "../route";

// These queries are not strict, since the catalog may let a key travel in one.

const tag = "Customer API";

const getUsage = customerRoute({
  name: "getUsage",
  method: "GET",
  path: "",
  tag,
  summary: "Read the balance",
  query: z.object({ pool: poolField }),
  status: 200,
  answer: usage,
  handle: async ({ caller, query }) => toUsage(caller.account, query.pool),
});

const getDailyUsage = customerRoute({
  name: "getDailyUsage",
  method: "GET",
  path: "/daily",
  tag,
  summary: "Read usage by day",
  description: "Up to 400 days in one page, empty ones too.",
  query: z.object(dailyFields),
  status: 200,
  answer: dayList,
  handle: ({ runtime, caller, query }) => readDays(runtime, caller.account, query),
});

const listUsageRequests = customerRoute({
  name: "listUsageRequests",
  method: "GET",
  path: "/requests",
  tag,
  summary: "List calls with their receipts",
  description: "The calls of all the account's keys. Failed and duplicate calls are entries of 0.",
  query: z.object({
    ...pageFields,
    pool: z.string().optional().describe("Every pool unless given."),
    operation: text.optional(),
    key_id: text.optional(),
    outcome: z.enum(REQUEST_OUTCOMES).optional(),
    search: text.optional().describe("Words in the calls' `shown` parameters."),
    from: timeText.optional(),
    to: timeText.optional().describe("Not included, unlike the `to` of `/daily`. It must be after `from`."),
    time_zone: z
      .string()
      .optional()
      .describe("Where a date with no time begins, such as Asia/Kolkata. UTC unless given."),
  }),
  status: 200,
  answer: listOf(entry),
  errors: ["not_found"],
  async handle({ runtime, caller: { account }, query }) {
    const pool = query.pool === undefined ? undefined : poolOf(account.catalog, query.pool).id;
    const page = await listRequests(runtime, account.id, { ...query, ...spanOf(query), pool, keyId: query.key_id });
    return pageAnswer(page, (each) => toEntry(account.catalog, each));
  },
});

const listUsageRefusals = customerRoute({
  name: "listUsageRefusals",
  method: "GET",
  path: "/refusals",
  tag,
  summary: "List refused calls",
  description: REFUSALS_DESCRIPTION,
  query: z.object(refusalFields),
  status: 200,
  answer: listOf(refusal),
  handle: ({ runtime, caller, query }) => readRefusals(runtime, caller.account.id, query),
});

const estimateCall = customerRoute({
  name: "estimateCall",
  method: "POST",
  path: "/estimate",
  tag,
  summary: "Estimate a call",
  description: "Prices a request without sending it. `min` and `max` differ where the price depends on the response.",
  body: z.strictObject({
    method: z.string().describe("Such as `GET`."),
    path: z.string().describe("With its query, such as `/v1/search?limit=10`."),
    body: z.unknown().optional().describe("A JSON value, or the text of a form."),
  }),
  status: 200,
  answer: z.object({ min: credits, max: credits, pool: z.string(), operation: z.string().nullable(), breakdown }),
  errors: ["unknown_route"],
  idempotent: false,
  async handle({ caller: { account }, body }) {
    const { operation, quote } = estimateRequest(account.catalog, body, account.standing.terms.id);
    const { id: pool, decimals } = operation?.pool ?? account.catalog.defaultPool;
    const [min, max] = [toCredits(quote.min, decimals), toCredits(quote.max, decimals)];
    return { min, max, pool, operation: operation?.id ?? null, breakdown: quote.breakdown };
  },
});

function spanOf(query: { from?: string; to?: string; time_zone?: string }): Record<"from" | "to", Instant | undefined> {
  const { time_zone: timeZone = "UTC" } = query;
  if (!isTimeZone(timeZone)) throw invalidRequest("time_zone", "time_zone must be a name such as Europe/Berlin.");
  const [from, to] = [query.from, query.to].map((text) =>
    text === undefined ? undefined : text.includes("T") ? Date.parse(text) : startOfDate(text, timeZone),
  );
  if (from !== undefined && to !== undefined && from >= to) {
    throw invalidRequest(
      "to",
      "to must be after from, since to is not included here. For one day, give the next day as to.",
    );
  }
  return { from, to };
}

export const customerRoutes = [getUsage, getDailyUsage, listUsageRequests, listUsageRefusals, estimateCall];
