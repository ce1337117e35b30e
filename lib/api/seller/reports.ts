import { z } from "zod";
import { type Alert, keyOfAlert, listAlerts } from "@/lib/alerts";
import { isoTime } from "@/lib/kit/time";
import { listEntries } from "@/lib/usage";
import { entry, toEntry } from "../answers/entry";
import { REFUSALS_DESCRIPTION, readRefusals, refusal, refusalFields } from "../answers/refusal";
import { dailyFields, dayList, poolField, readDays, toUsage, usage } from "../answers/usage";
import { spanFields, timeOrNull, timestamp } from "../fields";
import { listOf, pageAnswer, pageFields } from "../paging";
import { sellerRoute } from "../route";

const tag = "Usage";

const alert = z
  .object({
    id: z.string(),
    kind: z.enum([
      "threshold",
      "credits_low",
      "calls_refused",
      "top_up_bought",
      "top_up_failed",
      "spending_cap_reached",
      "auto_top_up_paused",
      "billing_problem",
      "trial_ending",
      "trial_ended",
      "key_budget_reached",
      "spike",
    ]),
    pool: z.string().nullable(),
    percent: z.int().nullable().describe("For a threshold: the share of the allowance."),
    key_id: z.string().nullable().describe("For a spent budget or a spike: the key behind it."),
    key_name: z.string().nullable(),
    created_at: timestamp,
    dismissed_at: timestamp.nullable(),
  })
  .meta({ id: "Alert" });

const getUsage = sellerRoute({
  name: "getAccountUsage",
  method: "GET",
  path: "/accounts/{id}/usage",
  scope: "read",
  tag,
  summary: "Read an account's balance",
  query: z.strictObject({ pool: poolField }),
  status: 200,
  answer: usage,
  handle: async ({ runtime, id, query }) => toUsage(await runtime.ledger.read(id), query.pool),
});

const getDailyUsage = sellerRoute({
  name: "getAccountDailyUsage",
  method: "GET",
  path: "/accounts/{id}/usage/daily",
  scope: "read",
  tag,
  summary: "Read an account's usage by day",
  query: z.strictObject(dailyFields),
  status: 200,
  answer: dayList,
  handle: async ({ runtime, id, query }) => readDays(runtime, await runtime.ledger.read(id), query),
});

const listLedger = sellerRoute({
  name: "listEntries",
  method: "GET",
  path: "/accounts/{id}/ledger",
  scope: "read",
  tag,
  summary: "List an account's ledger",
  query: z.strictObject({
    ...pageFields,
    ...spanFields,
    charges: z
      .enum(["true", "false"])
      .optional()
      .describe("`false` gives the credit history: no charges, and one line in each pool for a bulk reversal."),
  }),
  status: 200,
  answer: listOf(entry),
  async handle({ runtime, id, query }) {
    const { catalog } = await runtime.ledger.read(id);
    const page = await listEntries(runtime, id, { ...query, withoutCharges: query.charges === "false" });
    return pageAnswer(page, (each) => toEntry(catalog, each));
  },
});

const listAccountRefusals = sellerRoute({
  name: "listRefusals",
  method: "GET",
  path: "/accounts/{id}/refusals",
  scope: "read",
  tag,
  summary: "List an account's refused calls",
  description: REFUSALS_DESCRIPTION,
  query: z.strictObject(refusalFields),
  status: 200,
  answer: listOf(refusal),
  async handle({ runtime, id, query }) {
    await runtime.ledger.read(id);
    return readRefusals(runtime, id, query);
  },
});

const listAccountAlerts = sellerRoute({
  name: "listAlerts",
  method: "GET",
  path: "/accounts/{id}/alerts",
  scope: "read",
  tag,
  summary: "List an account's alerts",
  query: z.strictObject(pageFields),
  status: 200,
  answer: listOf(alert),
  async handle({ runtime, id, query }) {
    await runtime.ledger.read(id);
    return pageAnswer(await listAlerts(runtime, id, query), toAlert);
  },
});

function toAlert(stored: Alert): z.infer<typeof alert> {
  return {
    id: stored.id,
    kind: stored.kind,
    pool: stored.pool ?? null,
    percent: stored.kind === "threshold" ? stored.percent : null,
    ...keyOfAlert(stored),
    created_at: isoTime(stored.createdAt),
    dismissed_at: timeOrNull(stored.dismissedAt),
  };
}

export const reportRoutes = [getUsage, getDailyUsage, listLedger, listAccountRefusals, listAccountAlerts];
