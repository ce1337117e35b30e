import { changeBalance } from "./balance";
import { cancelIntent, markPaid, requireStatus } from "./invoices";
import type { CreditNoteRecord, InvoiceRecord } from "./records";
import { createRefund } from "./refunds";
import { issuedNotesOf, netOf, renderCreditNote } from "./render-invoice";
import { add, find, newId, Refusal, type World } from "./world";

/** What was paid goes to the customer's balance, unless it is refunded or given back outside Stripe. */
export interface CreditNoteOptions {
  /** The amount, which by default is all that can still be credited. */
  amount?: number;
  refund?: boolean;
  outOfBand?: boolean;
}

/** A credit note first lowers what is still due, and gives the rest back. */
export function issueCreditNote(world: World, invoice: InvoiceRecord, options: CreditNoteOptions): CreditNoteRecord {
  requireStatus(world, invoice, "paid", "open", "uncollectible");
  const most = creditable(world, invoice);
  const amount = options.amount ?? most;
  if (amount <= 0 || amount > most) throw new Refusal(400, `Only ${most} of this invoice can be credited.`);
  const { customer, currency, intent } = invoice;
  const id = newId("cn");
  const beforePayment = invoice.status === "paid" ? 0 : Math.min(amount, invoice.due);
  const afterPayment = amount - beforePayment;
  const note: CreditNoteRecord = {
    id,
    invoice: invoice.id,
    created: world.now(),
    voidedAt: null,
    beforePayment,
    afterPayment,
    refund: null,
    balanceChange: null,
  };
  if (afterPayment > 0 && options.refund) {
    if (!intent) throw new Refusal(400, "This invoice has no payment to refund.");
    note.refund = createRefund(world, intent, afterPayment).id;
  } else if (afterPayment > 0 && !options.outOfBand) {
    const change = { customer, currency, amount: -afterPayment, creditNote: id };
    note.balanceChange = changeBalance(world, { type: "credit_note", ...change }).id;
  }
  add(world.records.creditNotes, note);
  world.emit("credit_note.created", renderCreditNote(world, note));
  if (beforePayment > 0) setDue(world, invoice, invoice.due - beforePayment);
  return note;
}

export function voidCreditNote(world: World, note: CreditNoteRecord): void {
  const invoice = find(world.records.invoices, note.invoice);
  if (note.voidedAt) throw new Refusal(400, "This credit note is void already.");
  // Stripe voids a credit note only while its invoice is open.
  requireStatus(world, invoice, "open");
  note.voidedAt = world.now();
  setDue(world, invoice, invoice.due + note.beforePayment);
  world.emit("credit_note.voided", renderCreditNote(world, note));
}

/** The invoice's total, less its credit notes and the refunds that were made without one. */
function creditable(world: World, invoice: InvoiceRecord): number {
  const notes = issuedNotesOf(world, invoice);
  const refunded = Object.values(world.records.refunds)
    .filter(({ intent, status }) => intent === invoice.intent && status === "succeeded")
    .filter(({ id }) => !notes.some((note) => note.refund === id))
    .reduce((sum, refund) => sum + refund.amount, 0);
  const credited = notes.reduce((sum, note) => sum + note.beforePayment + note.afterPayment, 0);
  return netOf(invoice) + invoice.tax - credited - refunded;
}

function setDue(world: World, invoice: InvoiceRecord, due: number): void {
  invoice.due = due;
  if (due > 0) {
    find(world.records.intents, invoice.intent).amount = due;
    return;
  }
  cancelIntent(world, invoice);
  markPaid(world, invoice);
}
