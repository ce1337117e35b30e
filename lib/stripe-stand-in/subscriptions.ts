import { draftInvoice, finalizeInvoice, isProcessing, moveSubscription } from "./invoices";
import { attemptPayment, defaultCard } from "./payments";
import type { BillingMode, CustomerRecord, InvoiceRecord, LineRecord, SubscriptionRecord } from "./records";
import { renderCustomer, renderSubscription } from "./render";
import { sendInvoice } from "./sent-invoices";
import { add, DAY, find, HOUR, newId, Refusal, type World } from "./world";

const RETRY_EVERY = 7 * DAY;
const ATTEMPTS = 4;

type Start = Pick<SubscriptionRecord, "customer" | "price" | "card" | "taxed" | "metadata"> & {
  id?: string;
  billingMode?: BillingMode;
};

/** Starts a subscription whose first invoice the customer pays on the spot. */
export function startSubscription(world: World, start: Start): { id: string; invoice: InvoiceRecord } {
  const now = world.now();
  const subscription = add(world.records.subscriptions, {
    id: newId("sub"),
    status: "active",
    created: now,
    anchor: now,
    periodStart: now,
    periodEnd: now,
    ...start,
    cancelAtPeriodEnd: false,
    billingMode: start.billingMode ?? world.settings.billingMode,
  });
  const invoice = openPeriod(world, subscription, "subscription_create");
  world.emit("customer.subscription.created", renderSubscription(world, subscription));
  collect(world, invoice, true);
  return { id: subscription.id, invoice };
}

/** Starts a subscription that is active before anything is paid. Its first invoice stays a draft for an hour. */
export function startSentSubscription(
  world: World,
  { trialEnd, ...start }: Start & Pick<SubscriptionRecord, "daysUntilDue" | "customFields"> & { trialEnd?: number },
): SubscriptionRecord {
  const now = world.now();
  if (trialEnd !== undefined && trialEnd <= now) throw new Refusal(400, "trial_end must be in the future.");
  const subscription = add(world.records.subscriptions, {
    id: newId("sub"),
    status: "active",
    created: now,
    anchor: now,
    periodStart: now,
    periodEnd: now,
    ...start,
    ...(trialEnd !== undefined && { status: "trialing", anchor: trialEnd, trial: { start: now, end: trialEnd } }),
    cancelAtPeriodEnd: false,
    billingMode: start.billingMode ?? world.settings.billingMode,
  });
  openPeriod(world, subscription, "subscription_create").advanceAt = now + HOUR;
  world.emit("customer.subscription.created", renderSubscription(world, subscription));
  return subscription;
}

export function cancelSubscription(world: World, subscription: SubscriptionRecord): void {
  if (subscription.status === "canceled") throw new Refusal(400, "This subscription is canceled already.");
  Object.assign(subscription, { status: "canceled", endedAt: world.now() });
  for (const invoice of Object.values(world.records.invoices)) {
    if (invoice.subscription === subscription.id) invoice.advanceAt = null;
  }
  world.emit("customer.subscription.deleted", renderSubscription(world, subscription));
}

/** Ends the subscription if its end has come, and otherwise starts the next period. */
export function renewOrEnd(world: World, subscription: SubscriptionRecord): void {
  if (subscription.cancelAtPeriodEnd || (subscription.cancelAt ?? Infinity) <= world.now()) {
    cancelSubscription(world, subscription);
    return;
  }
  if (subscription.status === "trialing") subscription.status = "active";
  const invoice = openPeriod(world, subscription, "subscription_cycle");
  // A renewal stays a draft for about an hour before it is charged, and for good while the subscription is unpaid.
  if (subscription.status !== "unpaid") invoice.advanceAt = world.now() + HOUR;
  world.emit("customer.subscription.updated", renderSubscription(world, subscription));
}

export function collect(world: World, invoice: InvoiceRecord, customerPresent: boolean): void {
  if (invoice.dueAt !== undefined) {
    invoice.advanceAt = null;
    sendInvoice(world, invoice);
    return;
  }
  if (invoice.status === "draft") finalizeInvoice(world, invoice);
  if (invoice.status === "open") attemptPayment(world, invoice, defaultCard(world, invoice), customerPresent);
  planRetry(world, invoice);
}

/** After a failed attempt at a subscription's invoice, sets the next attempt or gives up. */
export function planRetry(world: World, invoice: InvoiceRecord): void {
  if (!invoice.subscription || invoice.status !== "open" || isProcessing(world, invoice)) return;
  if (invoice.dueAt !== undefined) return;
  const subscription = find(world.records.subscriptions, invoice.subscription);
  if (subscription.status === "canceled") return;
  invoice.advanceAt = invoice.attempts < ATTEMPTS ? world.now() + RETRY_EVERY : null;
  if (invoice.advanceAt === null) giveUp(world, invoice, subscription);
}

/** A sent invoice makes its subscription past due on the due date. Stripe gives up at the account's deadline. */
export function passDueDate(world: World, invoice: InvoiceRecord): void {
  const subscription = find(world.records.subscriptions, invoice.subscription);
  const deadline = (invoice.dueAt ?? 0) + world.settings.deadlineDays * DAY;
  delete invoice.lateAt;
  if (invoice.status !== "open" || subscription.status === "canceled") return;
  moveSubscription(world, invoice, ["active"], "past_due");
  if (world.now() < deadline) invoice.lateAt = deadline;
  else giveUp(world, invoice, subscription);
}

function giveUp(world: World, invoice: InvoiceRecord, subscription: SubscriptionRecord): void {
  if (world.settings.afterRetries === "canceled") cancelSubscription(world, subscription);
  else if (world.settings.afterRetries === "unpaid") moveSubscription(world, invoice, ["past_due"], "unpaid");
}

/** Starts a period now, and drafts its invoice. */
export function openPeriod(
  world: World,
  subscription: SubscriptionRecord,
  reason: InvoiceRecord["reason"],
): InvoiceRecord {
  const price = find(world.records.prices, subscription.price);
  const trial = subscription.status === "trialing";
  const start = world.now();
  const end = trial ? subscription.anchor : nextBillingDate(subscription.anchor, price.interval, start);
  Object.assign(subscription, { periodStart: start, periodEnd: end });
  const description = `${find(world.records.products, price.product).name}, for a ${price.interval}`;
  const line = { amount: trial ? 0 : price.amount, description, price: price.id, start, end };
  return draftInvoice(world, {
    customer: subscription.customer,
    currency: price.currency,
    subscription: subscription.id,
    reason,
    taxed: subscription.taxed,
    dueAt: subscription.daysUntilDue === undefined ? undefined : start + subscription.daysUntilDue * DAY,
    customFields: subscription.customFields,
    lines: [...takePendingItems(world, subscription.customer), line],
  });
}

/** Newest first, as Stripe puts them on an invoice. */
function takePendingItems({ records }: World, customer: string): LineRecord[] {
  const items = Object.values(records.pendingItems).filter((item) => item.customer === customer);
  for (const { id } of items) delete records.pendingItems[id];
  return items.map(({ line }) => line).reverse();
}

/** Counted from the anchor each time, so that 31 January gives 28 February and then 31 March. */
export function nextBillingDate(anchor: number, interval: "month" | "year", after: number): number {
  const from = new Date(anchor * 1000);
  for (let months = 0; ; months += interval === "year" ? 12 : 1) {
    const [year, month] = [from.getUTCFullYear(), from.getUTCMonth() + months];
    const day = Math.min(from.getUTCDate(), new Date(Date.UTC(year, month + 1, 0)).getUTCDate());
    const date = Date.UTC(year, month, day) / 1000 + (anchor % DAY);
    if (date > after) return date;
  }
}

/** Also cancels the customer's subscriptions and detaches the cards. */
export function deleteCustomer(world: World, customer: CustomerRecord): void {
  const { cards, subscriptions } = world.records;
  Object.assign(customer, { deleted: true, card: null });
  for (const card of Object.values(cards)) if (card.customer === customer.id) card.customer = null;
  for (const each of Object.values(subscriptions)) {
    if (each.customer === customer.id && each.status !== "canceled") cancelSubscription(world, each);
  }
  world.emit("customer.deleted", renderCustomer(world, customer));
}
