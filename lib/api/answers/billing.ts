import { z } from "zod";
import type { Billing, SubscriptionView } from "@/lib/billing";
import { autoTopUpState, haltSentences } from "@/lib/billing/spending/auto-top-up-state";
import { decimalsOf } from "@/lib/catalog/by-id";
import { toCredits } from "@/lib/kit/amounts";
import { moneyText } from "@/lib/kit/money";
import { isoTime } from "@/lib/kit/time";
import { trialOf } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import { credits, creditsOrNull, money, timeOrNull, timestamp } from "../fields";
import { payment, toPayment } from "./payment";
import { bill, interval, quote, toBill, toQuote } from "./quote";

export const subscription = z
  .object({
    stripe_subscription: z.string(),
    plan: z.string(),
    interval,
    price: money.describe("What the present period is paid at."),
    paid_through: timestamp,
    renewal: z.enum(["collecting", "failed"]).nullable().describe("Null until `paid_through` has passed."),
    cancelled: z.boolean().describe("It will not renew."),
    ends_at: timestamp.nullable().describe("When the plan ends unless more is paid."),
    pending_change: z
      .object({ kind: z.string(), plan: z.string(), interval: interval.nullable(), at: timestamp })
      .nullable()
      .describe("The `upgrade`, `downgrade`, `interval` or `cancellation` that the customer has asked for."),
    next_bill: bill.nullable(),
  })
  .meta({ id: "Subscription" });

export function toSubscription(view: SubscriptionView, account: AccountView): z.infer<typeof subscription> {
  const { stripeId, paid, renewal, cancelled, change, nextBill } = view;
  const { currency } = account.catalog;
  return {
    stripe_subscription: stripeId,
    plan: account.standing.terms.id,
    interval: paid.interval,
    price: moneyText(paid.cents, currency),
    paid_through: isoTime(paid.through),
    renewal,
    cancelled,
    ends_at: timeOrNull(view.fallsAt),
    pending_change: change && {
      kind: change.source,
      plan: change.plan.id,
      interval: change.price?.interval ?? null,
      at: isoTime(change.at),
    },
    next_bill: nextBill && toBill(nextBill, currency),
  };
}

const autoTopUp = z.object({
  status: z.enum(["on", "paused", "stopped"]),
  reason: z.string().nullable().describe("Why it buys nothing, in words for the customer."),
  cap: money,
  spent: money.describe("Of the cap, in this cycle."),
  pools: z.array(
    z.object({
      pool: z.string(),
      block: credits,
      pack: z.string().optional().describe("Only where each block is a pack."),
      threshold: credits.nullable(),
    }),
  ),
});

function toAutoTopUp(account: AccountView): z.infer<typeof autoTopUp> | null {
  const { catalog, standing } = account;
  const [settings, state] = [standing.controls.autoTopUp, autoTopUpState(account)];
  if (!settings || state.status === "off") return null;
  return {
    status: state.status,
    reason: haltSentences(state),
    cap: moneyText(BigInt(settings.capCents), catalog.currency),
    spent: moneyText(account.autoTopUpSpentCents, catalog.currency),
    pools: settings.pools.map(({ pool, blockUnits, pack, thresholdUnits }) => ({
      pool,
      pack: pack?.id,
      block: toCredits(BigInt(blockUnits), decimalsOf(catalog, pool)),
      threshold: creditsOrNull(thresholdUnits === null ? null : BigInt(thresholdUnits), decimalsOf(catalog, pool)),
    })),
  };
}

export const billing = z
  .object({
    payments_on: z.boolean().describe("False without Stripe's keys. Nothing can be bought then."),
    plan: z.string(),
    currency: z.string(),
    tax_added: z.boolean().describe("Stripe adds tax to these amounts."),
    subscription: subscription.nullable(),
    card: z.object({ brand: z.string(), last4: z.string().nullable(), expiry: z.string().nullable() }).nullable(),
    invoicing: z
      .object({ days_until_due: z.int(), grace_days: z.int(), purchase_order: z.string().nullable() })
      .nullable()
      .describe("The terms of an account that is billed by invoice."),
    offers: z.array(quote).describe("What choosing each plan would do, by the month and by the year."),
    top_ups: z
      .array(z.object({ pool: z.string(), credits, price: money }))
      .describe("The blocks of credits that the plan sells."),
    packs: z
      .array(
        z.object({
          id: z.string(),
          name: z.string(),
          pool: z.string(),
          credits,
          price: money,
          expires_at: timestamp.nullable().describe("When its credits would expire if it were bought now."),
        }),
      )
      .describe("The packs that the plan may buy."),
    trial_ends_at: timestamp.nullable().describe("Null unless the account is on a trial."),
    auto_top_up: autoTopUp.nullable().describe("Null while it is off."),
    unpaid: z.array(payment).describe("Invoices that await the customer."),
  })
  .meta({ id: "Billing" });

export function toBilling(view: Billing): z.infer<typeof billing> {
  const { account, card, invoicing } = view;
  const { currency } = account.catalog;
  return {
    payments_on: view.paymentsOn,
    plan: account.standing.terms.id,
    currency,
    tax_added: view.taxAdded,
    subscription: view.subscription && toSubscription(view.subscription, account),
    card,
    invoicing: invoicing && {
      days_until_due: invoicing.daysUntilDue,
      grace_days: invoicing.graceDays,
      purchase_order: invoicing.purchaseOrder,
    },
    // The quote for a plan that costs nothing has no price or interval, so the offer gives its own.
    offers: view.offers.map(({ plan, interval, priceCents, quote }) => ({
      ...toQuote(quote),
      plan: plan.id,
      plan_name: plan.name,
      interval,
      price: moneyText(priceCents, currency),
    })),
    top_ups: view.topUps.flatMap(({ pool, blocks }) =>
      blocks.map(({ credits, cents }) => ({ pool: pool.id, credits, price: moneyText(cents, currency) })),
    ),
    packs: view.packs.map(({ pack: { id, name, pool, units, cents }, expiresAt }) => ({
      id,
      name,
      pool: pool.id,
      credits: toCredits(units, pool.decimals),
      price: moneyText(cents, currency),
      expires_at: timeOrNull(expiresAt),
    })),
    trial_ends_at: timeOrNull(trialOf(account.standing.timeline)?.end ?? null),
    auto_top_up: toAutoTopUp(account),
    unpaid: view.unpaid.map(toPayment),
  };
}
