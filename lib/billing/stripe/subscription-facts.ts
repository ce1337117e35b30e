import type Stripe from "stripe";
import type { Catalog } from "@/lib/catalog/types";
import type { Card, SubscriptionAtStripe } from "../reconcile/facts";
import { TAG } from "../stripe-tags";
import { purchaseOrderIn } from "./purchase-order";
import { fromStripeAmount, idOf } from "./values";

export interface Reader {
  catalog: Catalog;
  installation: string;
  /** The price that the account's subscription was last seen with. */
  knownPriceId?: string | null;
}

export function subscriptionFacts(found: Stripe.Subscription, reader: Reader): SubscriptionAtStripe {
  const item = planItemOf(found, reader);
  const { price } = item;
  const madeBy = price.metadata[TAG.installation] ?? reader.installation;
  const cancelAt = found.cancel_at ?? (found.cancel_at_period_end ? item.current_period_end : null);
  return {
    id: found.id,
    status: found.status,
    itemId: item.id,
    unsupported: whyUnsupported(reader.catalog, found, item),
    createdAt: found.created * 1000,
    anchor: found.billing_cycle_anchor * 1000,
    accountId: found.metadata[TAG.account] ?? null,
    quoteId: found.metadata[TAG.quote] ?? null,
    price: {
      id: price.id,
      cents: fromStripeAmount(price.unit_amount ?? 0, price.currency),
      interval: price.recurring?.interval === "year" ? "year" : "month",
      listedPlan: listedPlanOf(reader.catalog, price),
      madeForPlan: (madeBy === reader.installation && price.metadata[TAG.plan]) || null,
    },
    periodStart: item.current_period_start * 1000,
    periodEnd: item.current_period_end * 1000,
    cancelAt: cancelAt === null ? null : cancelAt * 1000,
    sent:
      found.collection_method === "send_invoice"
        ? {
            daysUntilDue: found.days_until_due ?? 0,
            purchaseOrder: purchaseOrderIn(found.invoice_settings.custom_fields),
          }
        : null,
    cancelsWithPeriod: found.cancel_at_period_end,
    cardId: idOf(found.default_payment_method) ?? (found.default_source ? "" : null),
  };
}

export function cardFacts(method: Stripe.PaymentMethod | string | null): Card {
  const expanded = typeof method === "object" ? method : null;
  const card = expanded?.card;
  return {
    cardId: idOf(method),
    cardBrand: card?.brand ?? expanded?.type ?? null,
    cardLast4: card?.last4 ?? null,
    cardExpiry: card ? `${String(card.exp_month).padStart(2, "0")}/${card.exp_year}` : null,
  };
}

function listedPlanOf(catalog: Catalog, price: Stripe.Price): string | null {
  return [...catalog.plans.values()].find((plan) => plan.stripePrices.includes(price.id))?.id ?? null;
}

/** The item that is the plan. The seller may have added others at Stripe. */
function planItemOf({ id, items }: Stripe.Subscription, { catalog, knownPriceId }: Reader): Stripe.SubscriptionItem {
  const item =
    items.data.find(({ price }) => price.id === knownPriceId) ??
    items.data.find(({ price }) => price.metadata[TAG.plan] ?? listedPlanOf(catalog, price)) ??
    items.data[0];
  if (!item) throw new Error(`The subscription ${id} has no items`);
  return item;
}

function whyUnsupported(
  catalog: Catalog,
  found: Stripe.Subscription,
  { price, quantity }: Stripe.SubscriptionItem,
): string | null {
  if (found.collection_method !== "charge_automatically") {
    return "is paid by sent invoices, which Farebox cannot take over. Leave it out, and bill the account by invoice here once it has ended.";
  }
  if (found.schedule) {
    return "is managed by a schedule, so its customer could not cancel it here. Release the schedule at Stripe first.";
  }
  if (found.items.data.length > 1 || quantity !== 1 || price.unit_amount === null) {
    return "must have one item, at a fixed price and a quantity of 1.";
  }
  if (price.recurring?.interval_count !== 1 || !["month", "year"].includes(price.recurring.interval)) {
    return "must renew every month or every year.";
  }
  return price.currency === catalog.currency
    ? null
    : `is in ${price.currency}, but the catalog is in ${catalog.currency}.`;
}
