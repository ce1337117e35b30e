import type Stripe from "stripe";
import type { Failure } from "../books/types";
import type { Attempt, CheckoutAtStripe, InvoiceAtStripe } from "../reconcile/facts";
import type { StripeApi } from "./client";
import { purchaseOrderIn } from "./purchase-order";
import { fromStripeAmount, fromStripeTime, idOf } from "./values";

/** Every request for an invoice needs this option, or Stripe leaves the payment intent out. */
export const WITH_PAYMENTS = { expand: ["payments"] };

const STATUSES = ["draft", "open", "paid", "void", "uncollectible"] as const;

export async function invoiceFacts(stripe: StripeApi, invoice: Stripe.Invoice): Promise<InvoiceAtStripe> {
  const { id, currency } = invoice;
  const cents = (amount: number): bigint => fromStripeAmount(amount, currency);
  // An invoice carries only its first lines, and pending items come before the subscription's own.
  const lines = invoice.lines.has_more
    ? await stripe.invoices.listLineItems(id, { limit: 100 }).autoPagingToArray({ limit: 10_000 })
    : invoice.lines.data;
  const payment = invoice.payments?.data.find(({ status }) => status === (invoice.status === "paid" ? "paid" : "open"));
  const carried = invoice.amount_due === 0 && (invoice.ending_balance ?? 0) > 0;
  return {
    id,
    number: invoice.number,
    url: invoice.hosted_invoice_url ?? null,
    metadata: invoice.metadata ?? {},
    status: STATUSES.find((status) => status === invoice.status) ?? "draft",
    createdAt: invoice.created * 1000,
    subscriptionId: idOf(invoice.parent?.subscription_details?.subscription),
    first: invoice.billing_reason === "subscription_create",
    description: lines[0]?.description ?? null,
    hasLines: lines.length > 0,
    periods: lines.flatMap(({ parent, pricing, amount, period, description }) => {
      const item = parent?.subscription_item_details;
      if (item?.proration !== false) return [];
      const [itemId, priceId] = [item.subscription_item ?? null, idOf(pricing?.price_details?.price)];
      return { itemId, priceId, description, cents: cents(amount), start: period.start * 1000, end: period.end * 1000 };
    }),
    subtotalCents: cents(invoice.subtotal),
    dueCents: cents(invoice.amount_due),
    balanceCents: cents(invoice.starting_balance - (invoice.ending_balance ?? invoice.starting_balance)),
    attempted: invoice.attempted,
    issuedAt: (invoice.status_transitions.finalized_at ?? invoice.created) * 1000,
    dueAt: invoice.due_date ? invoice.due_date * 1000 : null,
    purchaseOrder: purchaseOrderIn(invoice.custom_fields),
    creditedCents: cents(invoice.pre_payment_credit_notes_amount),
    receipt: {
      intentId: idOf(payment?.payment.payment_intent),
      money: {
        reference: id,
        at: fromStripeTime(invoice.status_transitions.paid_at ?? invoice.created),
        cents: cents(invoice.total),
        taxCents: cents((invoice.total_taxes ?? []).reduce((sum, { amount }) => sum + amount, 0)),
        // `amount_paid` may leave out what was paid outside Stripe.
        cashCents: cents(Math.max(invoice.amount_paid, invoice.status === "paid" ? invoice.amount_due : 0)),
        carriedCents: carried ? cents(Math.min(invoice.total, invoice.ending_balance ?? 0)) : 0n,
      },
    },
  };
}

const NEEDS_AUTHENTICATION: Failure = {
  message: "Your bank asks you to confirm the payment.",
  pause: "authentication_required",
};

export function attemptFacts({ status, last_payment_error: error }: Stripe.PaymentIntent): Attempt {
  // `succeeded` counts as under way, since Stripe marks the invoice paid a moment later.
  if (status === "processing" || status === "succeeded") return { underWay: true };
  if (status === "requires_action" || error?.code === "authentication_required") {
    return { underWay: false, failure: NEEDS_AUTHENTICATION };
  }
  return {
    underWay: false,
    failure: error && { message: error.message ?? "Your card was declined.", pause: "declined" },
  };
}

export async function readCheckout(
  stripe: StripeApi,
  id: string,
  currency: string,
  now: Date,
): Promise<CheckoutAtStripe> {
  const found = await stripe.checkout.sessions.retrieve(id, {
    expand: ["payment_intent.payment_method", "setup_intent"],
  });
  const failure = found.status === "complete" && found.payment_status === "unpaid" ? delayedFailure(found) : null;
  const completed = failure ? "failed" : found.payment_status === "unpaid" ? "waiting" : "paid";
  const status = found.status === "open" ? "open" : found.status === "complete" ? completed : "expired";
  const cents = fromStripeAmount(found.amount_total ?? 0, currency);
  const taxCents = fromStripeAmount(found.total_details?.amount_tax ?? 0, currency);
  const money = { reference: id, at: now, cents, taxCents, cashCents: cents };
  const cardId = status === "paid" ? await cardOf(stripe, found) : null;
  return { status, failure, cardId, receipt: { intentId: idOf(found.payment_intent), money } };
}

/** A session stays complete and unpaid when its bank debit or voucher fails, so only its payment intent tells. */
function delayedFailure({ payment_intent: intent }: Stripe.Checkout.Session): Failure | null {
  if (!intent || typeof intent === "string" || !["requires_payment_method", "canceled"].includes(intent.status))
    return null;
  return { message: intent.last_payment_error?.message ?? "The payment did not arrive." };
}

async function cardOf(stripe: StripeApi, checkout: Stripe.Checkout.Session): Promise<string | null> {
  const intent = checkout.payment_intent ?? checkout.setup_intent;
  if (typeof intent === "string") return null;
  const method = intent?.payment_method;
  // Checkout was asked to save no other payment method than a card.
  if (intent) return typeof method === "object" && method?.type !== "card" ? null : idOf(method);
  const subscriptionId = idOf(checkout.subscription);
  return subscriptionId ? idOf((await stripe.subscriptions.retrieve(subscriptionId)).default_payment_method) : null;
}
