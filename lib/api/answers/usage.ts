import { z } from "zod";
import { toCredits } from "@/lib/kit/amounts";
import { notFound } from "@/lib/kit/errors";
import { isoTime } from "@/lib/kit/time";
import { trialOf } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import { poolOf } from "@/lib/metering/price-order";
import type { Runtime } from "@/lib/runtime";
import { readDailyUsage, type Totals } from "@/lib/usage";
import { credits, creditsOrNull, timeOrNull, timestamp } from "../fields";

export const poolField = z.string().optional().describe("The catalog's first pool unless given.");

export const usage = z
  .object({
    credits_used: credits.meta({ type: "number", description: "What the current window was charged." }),
    credit_limit: credits
      .nullable()
      .describe("The allowance, plus grant credits that were spent in the window or are live. Null where unlimited."),
    credits_remaining: credits.nullable().describe("Less open holds, and without overage. Null where unlimited."),
    credits_held: credits,
    credits_owed: credits
      .optional()
      .describe("Only while calls that were served still owe credits. New credits pay this first."),
    resets_at: timestamp.nullable().describe("On a rolling plan, when credits next come back."),
    pool: z.string(),
    plan: z.string(),
    trial_ends_at: timestamp.optional().describe("Only during a trial."),
    overage: z
      .object({ used: credits, max: credits.nullable(), rate: z.string(), blocked: z.boolean() })
      .optional()
      .describe(
        "Only on a plan with overage. `max` is null where it has no ceiling. `blocked` is true while an invoice is unpaid, or a saved card is needed.",
      ),
    rollover: z.object({ max: credits }).optional().describe("Only on a plan with rollover."),
    credit_rate_limits: z
      .object({ second: credits.optional(), minute: credits.optional(), day: credits.optional() })
      .optional()
      .describe("Only where the pool has rate limits in credits."),
    concurrency: z.int().optional().describe("Only on a plan that limits calls in flight."),
  })
  .meta({ id: "Usage", description: "One pool of an account, now." });

export function toUsage(account: AccountView, poolId: string | undefined): z.infer<typeof usage> {
  const balance = account.balances.get(poolOf(account.catalog, poolId).id);
  if (!balance) throw notFound("pool");
  const { pool, overage } = balance;
  const { decimals } = pool;
  const { terms, timeline } = account.standing;
  const trial = trialOf(timeline);
  const [rollover, rates] = [terms.rollover.get(pool.id), terms.creditRateLimits.get(pool.id)];
  return {
    credits_used: toCredits(balance.used, decimals),
    credit_limit: creditsOrNull(balance.limit, decimals),
    credits_remaining: creditsOrNull(balance.remaining, decimals),
    credits_held: toCredits(balance.held, decimals),
    credits_owed: balance.owed > 0n ? toCredits(balance.owed, decimals) : undefined,
    resets_at: timeOrNull(balance.resetsAt),
    pool: pool.id,
    plan: balance.plan,
    trial_ends_at: trial ? isoTime(trial.end) : undefined,
    overage: overage
      ? {
          used: toCredits(overage.used, decimals),
          max: creditsOrNull(overage.max, decimals),
          rate: overage.rate,
          blocked: overage.blocked,
        }
      : undefined,
    rollover: rollover === undefined ? undefined : { max: toCredits(rollover, decimals) },
    credit_rate_limits:
      rates && Object.fromEntries(Object.entries(rates).map(([window, units]) => [window, toCredits(units, decimals)])),
    concurrency: terms.concurrency ?? undefined,
  };
}

export const dailyFields = {
  pool: poolField,
  from: z.string().optional().describe("The first day, such as 2027-04-01. Without it, 30 days are given."),
  to: z.string().optional().describe("The last day. Today unless given."),
  time_zone: z.string().optional().describe("Where the days begin, such as Asia/Kolkata. UTC unless given."),
  by: z.enum(["operation", "key"]).optional().describe("Splits each day into `groups`."),
};

const totals = { credits, calls: z.int(), failed: z.int(), duplicates: z.int() };

const day = z
  .object({
    date: z.string().meta({ format: "date" }),
    pool: z.string(),
    ...totals,
    groups: z
      .array(z.object({ id: z.string().nullable(), ...totals }))
      .optional()
      .describe("With `by`. Charges that have no operation or key are under null."),
  })
  .meta({ id: "Day", description: "Credits are net of reversals. Failed and duplicate calls are among `calls`." });

export const dayList = z
  .object({
    data: z.array(day),
    next_cursor: z.string().nullable().describe("Always null."),
    opening_balance: credits
      .optional()
      .describe("What an account that moved in during these days had used before. It is in no day."),
  })
  .meta({ id: "DayList" });

/** Newest first, as every list is. */
export async function readDays(
  runtime: Runtime,
  account: AccountView,
  query: z.infer<z.ZodObject<typeof dailyFields>>,
): Promise<z.infer<typeof dayList>> {
  const pool = poolOf(account.catalog, query.pool);
  const { days, earlierUsage } = await readDailyUsage(runtime, account.id, {
    ...query,
    pool: pool.id,
    timeZone: query.time_zone,
  });
  const toTotals = ({ units, calls, failed, duplicates }: Totals): z.infer<z.ZodObject<typeof totals>> => ({
    credits: toCredits(units, pool.decimals),
    calls,
    failed,
    duplicates,
  });
  const data = days.reverse().map((each) => ({
    date: each.date,
    pool: pool.id,
    ...toTotals(each),
    groups: query.by && [...each.groups].map(([id, group]) => ({ id: id || null, ...toTotals(group) })),
  }));
  const openingBalance = earlierUsage > 0n ? toCredits(earlierUsage, pool.decimals) : undefined;
  return { data, next_cursor: null, opening_balance: openingBalance };
}
