import { draftInvoice, finalizeInvoice } from "./invoices";
import { attemptPayment } from "./payments";
import type { CardKind, CardRecord, CustomerRecord, SessionRecord } from "./records";
import { renderCustomer, renderSession } from "./render";
import { startSubscription } from "./subscriptions";
import { add, find, newId, Refusal, type World } from "./world";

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
  if (kind === "bank_debit") throw new Refusal(400, "This checkout takes only cards.");
  const { customer, currency, amount, description, taxed, billingMode, price, passedMetadata: metadata } = session;
  const card = attachCard(world, customer, kind);
  session.card = card.id;
  if (price) {
    const started = startSubscription(world, { customer, price, card: card.id, taxed, billingMode, metadata });
    session.subscription = started.id;
    session.invoice = started.invoice.id;
  } else if (session.mode === "payment") {
    const lines = [{ amount, description, price: null, start: world.now(), end: world.now() }];
    const invoice = draftInvoice(world, { customer, currency, taxed, metadata, lines });
    // This invoice only documents the payment, so the customer's balance plays no part in it.
    finalizeInvoice(world, invoice, { withBalance: false });
    find(world.records.intents, invoice.intent).metadata = session.intentMetadata;
    attemptPayment(world, invoice, card, true);
    session.invoice = invoice.id;
  }
  session.status = "complete";
  world.emit("checkout.session.completed", renderSession(world, session));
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
