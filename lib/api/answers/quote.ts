import { z } from "zod";
import type { Bill, Quote } from "@/lib/billing";
import { moneyText } from "@/lib/kit/money";
import { isoTime } from "@/lib/kit/time";
import { credits, creditsOrNull, money, timeOrNull, timestamp } from "../fields";

export const interval = z.enum(["month", "year"]);

export const bill = z.object({ at: timestamp, plan: z.string(), interval, price: money }).meta({ id: "Bill" });

export function toBill({ at, plan, interval, priceCents }: Bill, currency: string): z.infer<typeof bill> {
  return { at: isoTime(at), plan, interval, price: moneyText(priceCents, currency) };
}

export const quote = z
  .object({
    quote: z.string().describe("Send this back to confirm. It changes with any amount, date or term."),
    kind: z
      .string()
      .describe(
        "`subscribe`, `upgrade`, `upgrade_later`, `downgrade`, `interval`, `cancel`, `keep`, `free`, or `current` for no change.",
      ),
    blocked: z.string().nullable().describe("Why the change cannot be made now, in words for the customer."),
    plan: z.string(),
    plan_name: z.string(),
    interval: interval.nullable(),
    price: money.nullable().describe("What each renewal will bill. Null where nothing is billed."),
    currency: z.string(),
    starts_at: timestamp.nullable().describe("Null means now, or once paid for."),
    due_now: money.describe("What the plan itself costs now."),
    charged_now: money.describe("What the card is charged, with overage that falls due and the balance at Stripe."),
    next_bill: bill.nullable(),
    pools: z
      .array(z.object({ pool: z.string(), allowance: credits.nullable(), credits_remaining: credits.nullable() }))
      .describe("Each pool when the change begins. Null is unlimited."),
    effects: z.object({
      api_access_ends: z.boolean(),
      negotiated_terms_end: z.boolean(),
      drops_pending_change: z.boolean(),
      auto_top_up_stops: z.boolean().describe("The new plan sells its credits dearer, or not at all."),
    }),
  })
  .meta({ id: "Quote", description: "What a change of plan costs and does. Amounts are before tax." });

export function toQuote(quoted: Quote): z.infer<typeof quote> {
  const { id, kind, blocked, terms, price, nextBill, effects } = quoted;
  const { currency } = terms;
  return {
    quote: id,
    kind,
    blocked,
    plan: terms.id,
    plan_name: terms.name,
    interval: price?.interval ?? null,
    price: price && moneyText(price.cents, currency),
    currency,
    starts_at: timeOrNull(quoted.startsAt),
    due_now: moneyText(quoted.dueNowCents, currency),
    charged_now: moneyText(quoted.chargedNowCents, currency),
    next_bill: nextBill && toBill(nextBill, currency),
    pools: quoted.pools.map(({ pool, allowanceAfter, leftAfter }) => ({
      pool: pool.id,
      allowance: creditsOrNull(allowanceAfter, pool.decimals),
      credits_remaining: creditsOrNull(leftAfter, pool.decimals),
    })),
    effects: {
      api_access_ends: effects.apiAccessEnds,
      negotiated_terms_end: effects.negotiatedTermsEnd,
      drops_pending_change: effects.drops !== null,
      auto_top_up_stops: effects.topUpRates.length + effects.topUpsStop.length > 0,
    },
  };
}
