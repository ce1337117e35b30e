import { z } from "zod";
import type { Bill, Billing, PaymentView, Quote, SubscriptionView } from "@/lib/billing";
import { autoTopUpState, haltSentences } from "@/lib/billing/spending/auto-top-up-state";
import { decimalsOf } from "@/lib/catalog/by-id";
import { toCredits } from "@/lib/kit/amounts";
import { moneyText } from "@/lib/kit/money";
import { isoTime } from "@/lib/kit/time";
import { trialOf } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import { credits, creditsOrNull, money, timeOrNull, timestamp } from "../fields";

export const interval = z.enum(["month", "year"]);

const bill = z.object({ at: timestamp, plan: z.string(), interval, price: money }).meta({ id: "Bill" });

function toBill({ at, plan, interval, priceCents }: Bill, currency: string): z.infer<typeof bill> {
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
    ...{ quote: id, kind, blocked, plan: terms.id, plan_name: terms.name },
    ...{ interval: price?.interval ?? null, price: price && moneyText(price.cents, currency), currency },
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

export const payment = z
  .object({
    id: z.string(),
    kind: z
      .string()
      .describe("Such as `subscription`, `upgrade`, `top_up`, `auto_top_up`, `overage`, `prepaid` or `elsewhere`."),
    status: z
      .enum(["pending", "open", "paid", "failed", "abandoned", "external"])
      .describe("`open` awaits the customer, and `external` is for you to bill, since payments were off."),
    description: z.string(),
    amount: money.describe("The price, before tax."),
    tax: money,
    paid: money.describe("What was collected, with tax."),
    refunded: money,
    currency: z.string(),
    dispute: z.enum(["open", "won", "lost"]).nullable(),
    failure: z.string().nullable().describe("Why it was not paid, in words for the customer."),
    invoice_number: z.string().nullable(),
    invoice_url: z.string().nullable().describe("Stripe's page for the invoice, where an open one is paid."),
    due_at: timestamp.nullable().describe("When a sent invoice is due. It is `failed` once it is voided."),
    written_off: z.boolean().describe("An open invoice that you no longer expect to be paid."),
    purchase_order: z.string().nullable(),
    reference: z.string().nullable().describe("Yours, for money paid elsewhere."),
    grant: z.string().nullable().describe("The grant of the credits that it bought, once they have arrived."),
    created_at: timestamp,
    paid_at: timestamp.nullable(),
  })
  .meta({ id: "Payment" });

export function toPayment(view: PaymentView): z.infer<typeof payment> {
  const { id, kind, status, description, currency, dispute, failure } = view;
  const text = (cents: bigint): string => moneyText(cents, currency);
  return {
    ...{ id, kind, status, description, amount: text(view.cents), tax: text(view.taxCents) },
    ...{ paid: text(view.paidCents), refunded: text(view.refundedCents), currency, dispute, failure },
    ...{ invoice_number: view.invoiceNumber, invoice_url: view.invoiceUrl },
    ...{ due_at: timeOrNull(view.dueAt), written_off: view.writtenOff, purchase_order: view.purchaseOrder },
    ...{ reference: view.reference, grant: view.grantId },
    ...{ created_at: isoTime(view.createdAt), paid_at: timeOrNull(view.paidAt) },
  };
}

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
    ...{ stripe_subscription: stripeId, plan: account.standing.terms.id, interval: paid.interval },
    ...{ price: moneyText(paid.cents, currency), paid_through: isoTime(paid.through), renewal, cancelled },
    ends_at: timeOrNull(view.fallsAt),
    pending_change: change && {
      ...{ kind: change.source, plan: change.plan.id },
      ...{ interval: change.price?.interval ?? null, at: isoTime(change.at) },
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
    ...{ status: state.status, reason: haltSentences(state) },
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
          ...{ id: z.string(), name: z.string(), pool: z.string(), credits, price: money },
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
    ...{ payments_on: view.paymentsOn, plan: account.standing.terms.id, currency, tax_added: view.taxAdded },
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
      ...{ plan: plan.id, plan_name: plan.name, interval, price: moneyText(priceCents, currency) },
    })),
    top_ups: view.topUps.flatMap(({ pool, blocks }) =>
      blocks.map(({ credits, cents }) => ({ pool: pool.id, credits, price: moneyText(cents, currency) })),
    ),
    packs: view.packs.map(({ pack: { id, name, pool, units, cents }, expiresAt }) => ({
      ...{ id, name, pool: pool.id, credits: toCredits(units, pool.decimals) },
      ...{ price: moneyText(cents, currency), expires_at: timeOrNull(expiresAt) },
    })),
    trial_ends_at: timeOrNull(trialOf(account.standing.timeline)?.end ?? null),
    auto_top_up: toAutoTopUp(account),
    unpaid: view.unpaid.map(toPayment),
  };
}
