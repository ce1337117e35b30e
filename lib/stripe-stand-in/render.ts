import type Stripe from "stripe";
import {
  CARDS,
  type CardRecord,
  type CustomerRecord,
  type DisputeRecord,
  type IntentRecord,
  type PriceRecord,
  type ProductRecord,
  type RefundRecord,
  type SessionRecord,
  type SubscriptionRecord,
} from "./records";
import { find, type World } from "./world";

/** Some of an SDK type's fields, so that the compiler checks the name and type of each one that is simulated. */
export type Sparse<T> = T extends object ? { [Key in keyof T]?: Sparse<T[Key]> } : T;

type Expand = readonly string[];

export function renderList<T>(data: T[], hasMore = false): { object: "list"; data: T[]; has_more: boolean } {
  return { object: "list", data, has_more: hasMore };
}

function renderCard(world: World, id: string | null, expanded: boolean): Sparse<Stripe.PaymentMethod> | string | null {
  return id === null || !expanded ? id : renderMethod(find(world.records.cards, id));
}

export function renderMethod({ id, customer, kind }: CardRecord): Sparse<Stripe.PaymentMethod> {
  if (kind === "bank_debit") {
    const account = { bank_name: "Simulated Bank", last4: CARDS[kind].last4 };
    return { id, object: "payment_method", type: "us_bank_account", customer, us_bank_account: account };
  }
  const card = { brand: "visa", last4: CARDS[kind].last4, exp_month: 12, exp_year: 2034 };
  return { id, object: "payment_method", type: "card", customer, card };
}

export function renderCustomer(world: World, customer: CustomerRecord, expand: Expand = []): Sparse<Stripe.Customer> {
  const { id, name, email, metadata, balance } = customer;
  const card = renderCard(world, customer.card, expand.includes("invoice_settings.default_payment_method"));
  return {
    id,
    object: "customer",
    name,
    email,
    metadata,
    balance,
    livemode: world.settings.live,
    invoice_settings: { default_payment_method: card },
    address: customer.address ?? null,
    test_clock: customer.clock ?? null,
  };
}

export function renderProduct({ id, name, archived, metadata = {} }: ProductRecord): Sparse<Stripe.Product> {
  return { id, object: "product", name, active: !archived, metadata };
}

export function renderPrice(price: PriceRecord): Sparse<Stripe.Price> {
  return {
    id: price.id,
    object: "price",
    active: !price.archived,
    product: price.product,
    currency: price.currency,
    unit_amount: price.amount,
    lookup_key: price.lookupKey,
    recurring: { interval: price.interval, interval_count: 1 },
    metadata: price.metadata,
  };
}

export function renderSession(
  world: World,
  session: SessionRecord,
  expand: Expand = [],
): Sparse<Stripe.Checkout.Session> {
  const { id, mode, status, customer, metadata, invoice, subscription } = session;
  const intentId = mode === "payment" && invoice ? find(world.records.invoices, invoice).intent : session.debit;
  const intent = intentId ? find(world.records.intents, intentId) : null;
  const withMethod = expand.includes("payment_intent.payment_method");
  const setupId = mode === "setup" ? `seti_${id.slice(-24)}` : null;
  return {
    id,
    object: "checkout.session",
    mode,
    status,
    customer,
    metadata,
    invoice,
    subscription,
    livemode: world.settings.live,
    currency: session.currency,
    amount_subtotal: session.amount,
    url: status === "open" ? `${world.url}/checkout/${id}` : null,
    payment_status: mode === "setup" ? "no_payment_required" : invoice ? "paid" : "unpaid",
    amount_total: invoice ? find(world.records.invoices, invoice).due : session.amount,
    total_details: { amount_tax: invoice ? find(world.records.invoices, invoice).tax : 0 },
    expires_at: session.expiresAt,
    payment_intent:
      intent && (withMethod || expand.includes("payment_intent"))
        ? { ...renderIntent(intent), payment_method: renderCard(world, intent.card, withMethod) }
        : (intentId ?? null),
    setup_intent:
      setupId && expand.includes("setup_intent")
        ? { id: setupId, object: "setup_intent", payment_method: session.card }
        : setupId,
  };
}

export function renderSubscription(
  world: World,
  subscription: SubscriptionRecord,
  expand: Expand = [],
): Sparse<Stripe.Subscription> {
  const { id, customer, status, created, metadata } = subscription;
  const item: Sparse<Stripe.SubscriptionItem> = {
    id: itemIdOf(id),
    object: "subscription_item",
    price: renderPrice(find(world.records.prices, subscription.price)),
    quantity: 1,
    current_period_start: subscription.periodStart,
    current_period_end: subscription.periodEnd,
  };
  return {
    id,
    object: "subscription",
    customer,
    status,
    created,
    metadata,
    livemode: world.settings.live,
    billing_mode: { type: subscription.billingMode },
    start_date: created,
    ended_at: subscription.endedAt ?? null,
    trial_start: subscription.trial?.start ?? null,
    trial_end: subscription.trial?.end ?? null,
    collection_method: subscription.daysUntilDue === undefined ? "charge_automatically" : "send_invoice",
    days_until_due: subscription.daysUntilDue ?? null,
    invoice_settings: { custom_fields: subscription.customFields?.length ? subscription.customFields : null },
    schedule: subscription.schedule ?? null,
    billing_cycle_anchor: subscription.anchor,
    cancel_at_period_end: subscription.cancelAtPeriodEnd,
    cancel_at: subscription.cancelAtPeriodEnd ? subscription.periodEnd : (subscription.cancelAt ?? null),
    default_payment_method: renderCard(world, subscription.card, expand.includes("default_payment_method")),
    default_source: subscription.source ?? null,
    items: renderList([item]),
  };
}

export function itemIdOf(subscription: string): string {
  return subscription.replace("sub_", "si_");
}

export const PAYMENT_ERRORS = {
  card_declined: "Your card was declined.",
  authentication_required: "This payment needs the customer to authenticate.",
  insufficient_funds: "The bank account has too little money to cover this payment.",
} as const;

export function renderIntent(intent: IntentRecord): Sparse<Stripe.PaymentIntent> {
  const { id, customer, amount, currency, created, status, error, metadata = {} } = intent;
  return {
    id,
    object: "payment_intent",
    customer,
    amount,
    currency,
    created,
    status,
    metadata,
    amount_received: status === "succeeded" ? amount : 0,
    payment_method: intent.card,
    last_payment_error: error ? { type: "card_error", code: error, message: PAYMENT_ERRORS[error] } : null,
  };
}

export function renderRefund(world: World, refund: RefundRecord): Sparse<Stripe.Refund> {
  const { id, customer, intent, amount, created, status, metadata } = refund;
  const { currency } = find(world.records.intents, intent);
  return { id, object: "refund", customer, payment_intent: intent, amount, currency, created, status, metadata };
}

export function renderDispute(world: World, dispute: DisputeRecord): Sparse<Stripe.Dispute> {
  const { id, intent, amount, created, status } = dispute;
  return {
    id,
    object: "dispute",
    payment_intent: intent,
    amount,
    created,
    status,
    metadata: {},
    currency: find(world.records.intents, intent).currency,
    is_charge_refundable: status !== "needs_response" && status !== "lost",
  };
}
