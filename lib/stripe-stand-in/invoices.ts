import { changeBalance } from "./balance";
import type { InvoiceRecord, SubscriptionRecord } from "./records";
import { renderSubscription } from "./render";
import { netOf, renderInvoice } from "./render-invoice";
import { add, find, findCustomer, newId, Refusal, type World } from "./world";

/** Stripe's smallest charge in dollars, euros and yen alike. */
export const MINIMUM_CHARGE = 50;
const TAX_PERCENT = 10;

type Draft = Pick<InvoiceRecord, "customer" | "currency"> & Partial<InvoiceRecord>;
type Status = SubscriptionRecord["status"];

export function draftInvoice(world: World, draft: Draft): InvoiceRecord {
  findCustomer(world, draft.customer);
  return add(world.records.invoices, {
    id: newId("in"),
    status: "draft",
    reason: "manual",
    subscription: null,
    created: world.now(),
    lines: [],
    taxed: false,
    tax: 0,
    due: 0,
    number: null,
    attempts: 0,
    advanceAt: null,
    paidAt: null,
    intent: null,
    metadata: {},
    ...draft,
  });
}

export function taxOn(amount: number): number {
  return Math.round((amount * TAX_PERCENT) / 100);
}

export function isProcessing(world: World, invoice: InvoiceRecord): boolean {
  return invoice.intent !== null && find(world.records.intents, invoice.intent).status === "processing";
}

/** Refuses a change to an invoice that has another status, or whose payment is with the bank. */
export function requireStatus(world: World, invoice: InvoiceRecord, ...statuses: InvoiceRecord["status"][]): void {
  if (!statuses.includes(invoice.status)) {
    throw new Refusal(400, `This invoice is ${invoice.status}, not ${statuses[0]}.`);
  }
  if (isProcessing(world, invoice)) throw new Refusal(400, "This invoice cannot change while its payment is pending.");
}

export function finalizeInvoice(world: World, invoice: InvoiceRecord, { withBalance = true } = {}): void {
  requireStatus(world, invoice, "draft");
  const { records } = world;
  const { id, customer, currency } = invoice;
  invoice.tax = invoice.taxed ? taxOn(netOf(invoice)) : 0;
  const starting = withBalance ? find(records.customers, customer).balance : 0;
  const owed = netOf(invoice) + invoice.tax + starting;
  invoice.number = `SIM-${String(++records.numbered).padStart(4, "0")}`;
  invoice.status = "open";
  invoice.finalizedAt = world.now();
  const { name, address, taxIds } = find(records.customers, customer);
  invoice.billedTo = { name, address, taxIds };
  invoice.due = owed < MINIMUM_CHARGE ? 0 : owed;
  const ending = owed - invoice.due;
  invoice.balance = { starting, ending };
  if (ending !== starting) {
    const type = ending > 0 ? "invoice_too_small" : "applied_to_invoice";
    changeBalance(world, { customer, currency, type, amount: ending - starting, invoice: id });
  }
  if (invoice.due === 0) {
    markPaid(world, invoice);
    return;
  }
  if (invoice.subscription) invoice.lateAt = invoice.dueAt;
  invoice.intent ??= add(records.intents, {
    id: newId("pi"),
    customer,
    invoice: id,
    amount: invoice.due,
    currency,
    created: world.now(),
    status: "requires_payment_method",
    card: null,
    error: null,
  }).id;
}

export function deleteInvoice(world: World, invoice: InvoiceRecord): void {
  requireStatus(world, invoice, "draft");
  if (invoice.subscription) throw new Refusal(400, "A subscription's invoice cannot be deleted, only voided.");
  delete world.records.invoices[invoice.id];
  world.emit("invoice.deleted", renderInvoice(world, invoice));
}

export function voidInvoice(world: World, invoice: InvoiceRecord): void {
  requireStatus(world, invoice, "open", "uncollectible");
  const { id, customer, currency, balance } = invoice;
  const amount = balance ? balance.starting - balance.ending : 0;
  if (amount !== 0) changeBalance(world, { customer, currency, type: "unapplied_from_invoice", amount, invoice: id });
  Object.assign(invoice, { status: "void", voidedAt: world.now(), advanceAt: null });
  cancelIntent(world, invoice);
  world.emit("invoice.voided", renderInvoice(world, invoice));
  moveSubscription(world, invoice, ["past_due", "unpaid"], "active");
}

export function cancelIntent(world: World, invoice: InvoiceRecord): void {
  Object.assign(find(world.records.intents, invoice.intent), { status: "canceled", error: null });
}

export function writeOffInvoice(world: World, invoice: InvoiceRecord): void {
  requireStatus(world, invoice, "open");
  Object.assign(invoice, { status: "uncollectible", writtenOffAt: world.now(), advanceAt: null });
  world.emit("invoice.marked_uncollectible", renderInvoice(world, invoice));
  if (world.settings.writeOffActivates) moveSubscription(world, invoice, ["past_due", "unpaid"], "active");
}

export function markPaid(world: World, invoice: InvoiceRecord): void {
  Object.assign(invoice, { status: "paid", paidAt: world.now(), advanceAt: null });
  world.emit("invoice.paid", renderInvoice(world, invoice));
  moveSubscription(world, invoice, ["past_due", "unpaid"], "active");
}

/** Changes the status of the invoice's subscription, if the invoice has one with a status in `from`. */
export function moveSubscription(world: World, invoice: InvoiceRecord, from: Status[], to: Status): void {
  const subscription = invoice.subscription ? find(world.records.subscriptions, invoice.subscription) : null;
  if (!subscription || !from.includes(subscription.status)) return;
  subscription.status = to;
  world.emit("customer.subscription.updated", renderSubscription(world, subscription));
}
