import { draftInvoice, finalizeInvoice, markPaid, taxOn } from "./invoices";
import { attemptPayment } from "./payments";
import type { CardKind, CardRecord, CustomerRecord, IntentRecord, InvoiceRecord, SessionRecord } from "./records";
import { renderCustomer, renderSession } from "./render";
import { startSubscription } from "./subscriptions";
import { add, DAY, find, newId, Refusal, type World } from "./world";

export function attachCard(world: World, customer: string, kind: CardKind): CardRecord {
  if (kind === "declines") throw new Refusal(402, "Your card was declined.", { type: "card_error" });
  return add(world.records.cards, { id: newId("pm"), customer, kind });
}

export function setDefaultCard(world: World, customer: CustomerRecord, cardId: string): void {
  if (find(world.records.cards, cardId).customer !== customer.id) {
    throw new Refusal(400, "The payment method is not attached to this customer.");
  }
  customer.card = cardId;
  world.emit("customer.updated", renderCustomer(world, customer));
}

/** Like Stripe's Checkout, it attaches the card to the customer without making it the default. */
export function completeSession(world: World, session: SessionRecord, kind: CardKind): void {
  requireOpen(session);
  if (kind === "bank_debit" && !session.anyMethod) throw new Refusal(400, "This checkout takes only cards.");
  const { customer, currency, amount, taxed, billingMode, price, passedMetadata: metadata } = session;
  const card = attachCard(world, customer, kind);
  session.card = card.id;
  if (price) {
    const started = startSubscription(world, { customer, price, card: card.id, taxed, billingMode, metadata });
    session.subscription = started.id;
    session.invoice = started.invoice.id;
  } else if (kind === "bank_debit") {
    // Checkout keeps only the methods that it was asked to save, and Farebox asks that of cards alone.
    card.customer = null;
    session.debit = add(world.records.intents, {
      id: newId("pi"),
      customer,
      invoice: null,
      amount: amount + (taxed ? taxOn(amount) : 0),
      currency,
      created: world.now(),
      status: "processing",
      card: card.id,
      error: null,
      metadata: session.intentMetadata,
      clearsAt: world.now() + world.settings.debitDays * DAY,
    }).id;
  } else if (session.mode === "payment") {
    const invoice = invoiceSession(world, session);
    find(world.records.intents, invoice.intent).metadata = session.intentMetadata;
    attemptPayment(world, invoice, card, true);
  }
  session.status = "complete";
  world.emit("checkout.session.completed", renderSession(world, session));
}

/** Checkout makes the invoice for a bank debit only once the debit has succeeded. */
export function finishCheckoutDebit(world: World, intent: IntentRecord): void {
  const found = Object.values(world.records.sessions).find(({ debit }) => debit === intent.id);
  const session = find(world.records.sessions, found?.id ?? null);
  if (intent.status !== "succeeded") {
    world.emit("checkout.session.async_payment_failed", renderSession(world, session));
    return;
  }
  const invoice = invoiceSession(world, session);
  intent.invoice = invoice.id;
  markPaid(world, invoice);
  world.emit("checkout.session.async_payment_succeeded", renderSession(world, session));
}

function invoiceSession(world: World, session: SessionRecord): InvoiceRecord {
  const { customer, currency, amount, description, taxed, passedMetadata: metadata, debit = null } = session;
  const lines = [{ amount, description, price: null, start: world.now(), end: world.now() }];
  const invoice = draftInvoice(world, { customer, currency, taxed, metadata, lines, intent: debit });
  // This invoice only documents the payment, so the customer's balance plays no part in it.
  finalizeInvoice(world, invoice, { withBalance: false });
  session.invoice = invoice.id;
  return invoice;
}

export function expireSession(world: World, session: SessionRecord): void {
  requireOpen(session);
  session.status = "expired";
  world.emit("checkout.session.expired", renderSession(world, session));
}

export function expireOldSessions(world: World): void {
  for (const session of Object.values(world.records.sessions)) {
    if (session.status === "open" && session.expiresAt <= world.now()) expireSession(world, session);
  }
}

function requireOpen(session: SessionRecord): void {
  if (session.status !== "open") throw new Refusal(400, `This checkout is ${session.status}.`);
}
