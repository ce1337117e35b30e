import { creditsText } from "@/lib/catalog/by-id";
import { maxOf } from "@/lib/kit/amounts";
import { formatMoney } from "@/lib/kit/format";
import type { Payment } from "../books/types";
import { arrange, replacePlan } from "../timeline/phases";
import { centsPer, upgradeCents } from "../timeline/prices";
import { canGiveCredits, canGivePlan, canGivePrepaid } from "../timeline/purchases";
import { topUpExpiry } from "../top-up-terms";
import type { Given } from "./actions";
import { type Facts, type InvoiceAtStripe, phaseOf, type Receipt } from "./facts";
import { givePeriod } from "./give-period";

/** What a paid payment gives the account. Null if it can no longer buy anything, and so must be given back. */
export function give(facts: Facts, payment: Payment, receipt: Receipt, invoice?: InvoiceAtStripe): Given | null {
  switch (payment.kind) {
    case "top_up":
    case "auto_top_up":
      return giveCredits(facts, payment, receipt);
    case "upgrade":
      return giveUpgrade(facts, payment);
    case "subscription":
    case "rebill":
      return invoice ? givePeriod(facts, payment, invoice) : null;
    case "prepaid":
      return givePrepaid(facts, payment);
    case "overage":
    case "elsewhere":
      return { writes: {} };
  }
}

/** An upgrade's price holds only within the period, and from the terms, that the price was worked out for. */
export function canUpgrade({ account, subscription }: Facts, payment: Payment): boolean {
  const { purchase, periodEnd, subscriptionId, withdrawn } = payment;
  if (!purchase || !periodEnd || withdrawn || subscription?.stripeId !== subscriptionId) return false;
  const isSubscribed = account.standing.timeline.present.price !== null;
  return isSubscribed && account.now < periodEnd.getTime() && canGivePlan(account, purchase);
}

function giveUpgrade(facts: Facts, payment: Payment): Given | null {
  const { account, subscription } = facts;
  const { timeline } = account.standing;
  const { purchase } = payment;
  const bought = purchase && phaseOf(facts, purchase.to);
  if (!purchase || !bought?.price || !timeline.present.price || !subscription || !canUpgrade(facts, payment))
    return null;
  const paid = { ...subscription, paidCents: centsPer(subscription.paidInterval, bought.price) };
  return {
    writes: {
      timeline: arrange(replacePlan(timeline, { ...bought, from: account.now }), paid, account),
      subscription: paid,
      payment: {
        id: payment.id,
        periodStart: new Date(account.now),
        purchase: { ...purchase, paidBeforeCents: Number(subscription.paidCents) },
      },
    },
    // A bank debit for a yearly upgrade may clear in a later month than the one that it was priced in.
    unusedCents: maxOf(0n, payment.cents - upgradeCents(subscription, timeline.present.price, bought.price, account)),
  };
}

function givePrepaid({ account }: Facts, payment: Payment): Given | null {
  const { pool, units, cents, currency, creditsExpireAt } = payment;
  if (!pool || !units || !canGivePrepaid(account, payment)) return null;
  const reason = `${creditsExpireAt ? "Commitment" : "Prepaid credits"} for ${formatMoney(cents, currency)}`;
  const data = { credits: creditsText(account.catalog, pool, units), cents: Number(cents), automatic: false };
  return {
    writes: {
      grant: { kind: "top_up", pool, units, reason, expiresAt: creditsExpireAt?.getTime() ?? null },
      commands: [{ type: "alert", alert: { kind: "top_up_bought", pool, data } }],
    },
  };
}

function giveCredits({ account }: Facts, payment: Payment, { money }: Receipt): Given | null {
  const { pool, units, cents, pack } = payment;
  if (!pool || !units || !canGiveCredits(account, pool)) return null;
  const automatic = payment.kind === "auto_top_up";
  const reason = `${automatic ? "Automatic top-up" : "Top-up"}${pack ? ` (${pack.name})` : ""} for ${formatMoney(cents, payment.currency)}`;
  const data = { credits: creditsText(account.catalog, pool, units), cents: Number(cents), automatic };
  // An earlier debt that Stripe collected with this payment counts against the cap too.
  const spent = Number((money.cashCents ?? 0n) - money.taxCents);
  return {
    writes: {
      grant: { kind: "top_up", pool, units, reason, expiresAt: topUpExpiry(account, pack?.expire) },
      commands: [
        ...(automatic ? [{ type: "settle_top_up" as const, id: payment.cause, paid: true, cents: spent }] : []),
        { type: "alert", alert: { kind: "top_up_bought", pool, data } },
      ],
    },
  };
}
