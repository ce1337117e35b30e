import type Stripe from "stripe";
import type { CreditNoteRecord, InvoiceRecord } from "./records";
import { itemIdOf, renderList, type Sparse } from "./render";
import { find, type World } from "./world";

const EMBEDDED_LINES = 10;

export function subtotalOf(invoice: InvoiceRecord): number {
  return invoice.lines.reduce((sum, line) => sum + line.amount, 0);
}

/** The invoice's amount after its discount and before tax. */
export function netOf(invoice: InvoiceRecord): number {
  return Math.round((subtotalOf(invoice) * (100 - (invoice.percentOff ?? 0))) / 100);
}

export function issuedNotesOf(world: World, invoice: InvoiceRecord): CreditNoteRecord[] {
  return Object.values(world.records.creditNotes).filter((note) => note.invoice === invoice.id && !note.voidedAt);
}

export function renderLines({ id, lines, subscription, currency }: InvoiceRecord): Sparse<Stripe.InvoiceLineItem>[] {
  return lines.map(({ amount, description, price, start, end, metadata = {} }, place) => ({
    id: `${id.replace("in_", "il_")}${place}`,
    object: "line_item",
    amount,
    currency,
    description,
    metadata,
    period: { start, end },
    pricing: price ? { type: "price_details", price_details: { price } } : null,
    parent:
      subscription && price
        ? {
            type: "subscription_item_details",
            subscription_item_details: { subscription, subscription_item: itemIdOf(subscription), proration: false },
            invoice_item_details: null,
          }
        : {
            type: "invoice_item_details",
            subscription_item_details: null,
            invoice_item_details: { invoice_item: `${id.replace("in_", "ii_")}${place}`, proration: false },
          },
  }));
}

export function renderInvoice(
  world: World,
  invoice: InvoiceRecord,
  expand: readonly string[] = [],
): Sparse<Stripe.Invoice> {
  const { id, customer, currency, status, created, number, metadata, subscription, intent, due } = invoice;
  const { subscriptions, customers, intents } = world.records;
  const billedTo = invoice.billedTo ?? find(customers, customer);
  const lines = renderLines(invoice);
  const notes = issuedNotesOf(world, invoice);
  const paid = status === "paid" ? due : 0;
  const intentStatus = intent && find(intents, intent).status;
  const payment: Sparse<Stripe.InvoicePayment> = {
    object: "invoice_payment",
    is_default: true,
    status: intentStatus === "succeeded" ? "paid" : intentStatus === "canceled" ? "canceled" : "open",
    payment: { type: "payment_intent", payment_intent: intent ?? undefined },
  };
  return {
    id,
    object: "invoice",
    customer,
    currency,
    status,
    created,
    number,
    metadata,
    livemode: world.settings.live,
    billing_reason: invoice.reason,
    collection_method: invoice.dueAt === undefined ? "charge_automatically" : "send_invoice",
    due_date: invoice.dueAt ?? null,
    custom_fields: invoice.customFields?.length ? invoice.customFields : null,
    customer_name: billedTo.name,
    customer_address: billedTo.address ?? null,
    customer_tax_ids: (billedTo.taxIds ?? []).map(({ type, value }) => ({ type, value })),
    parent: subscription
      ? {
          type: "subscription_details",
          subscription_details: { subscription, metadata: find(subscriptions, subscription).metadata },
        }
      : null,
    lines: renderList(lines.slice(0, EMBEDDED_LINES), lines.length > EMBEDDED_LINES),
    subtotal: subtotalOf(invoice),
    total: netOf(invoice) + invoice.tax,
    total_excluding_tax: netOf(invoice),
    total_taxes: invoice.tax ? [{ amount: invoice.tax }] : [],
    starting_balance: invoice.balance?.starting ?? find(customers, customer).balance,
    ending_balance: invoice.balance?.ending ?? null,
    // Stripe's docs do not say whether `amount_paid` counts money paid out of band, so the stand-in leaves that out.
    amount_due: due,
    amount_paid: invoice.paidOutOfBand ? 0 : paid,
    amount_remaining: due - paid,
    pre_payment_credit_notes_amount: notes.reduce((sum, note) => sum + note.beforePayment, 0),
    post_payment_credit_notes_amount: notes.reduce((sum, note) => sum + note.afterPayment, 0),
    attempted: invoice.attempts > 0,
    attempt_count: invoice.attempts,
    next_payment_attempt: invoice.advanceAt,
    status_transitions: {
      finalized_at: invoice.finalizedAt ?? null,
      paid_at: invoice.paidAt,
      voided_at: invoice.voidedAt ?? null,
      marked_uncollectible_at: invoice.writtenOffAt ?? null,
    },
    hosted_invoice_url: status === "draft" ? null : `${world.url}/invoice/${id}`,
    payments: expand.includes("payments") ? renderList(intent ? [payment] : []) : undefined,
  };
}

export function renderCreditNote(world: World, note: CreditNoteRecord): Sparse<Stripe.CreditNote> {
  const { id, invoice, created, beforePayment, afterPayment, refund, balanceChange } = note;
  const { customer, currency } = find(world.records.invoices, invoice);
  const total = beforePayment + afterPayment;
  return {
    id,
    object: "credit_note",
    invoice,
    customer,
    currency,
    created,
    total,
    amount: total,
    metadata: {},
    status: note.voidedAt ? "void" : "issued",
    voided_at: note.voidedAt,
    type: afterPayment === 0 ? "pre_payment" : beforePayment === 0 ? "post_payment" : "mixed",
    pre_payment_amount: beforePayment,
    post_payment_amount: afterPayment,
    refunds: refund ? [{ type: "refund", refund, amount_refunded: afterPayment }] : [],
    customer_balance_transaction: balanceChange,
    out_of_band_amount: refund || balanceChange || afterPayment === 0 ? null : afterPayment,
  };
}
