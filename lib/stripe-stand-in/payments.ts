import { markPaid, moveSubscription, requireStatus } from "./invoices";
import type { CardRecord, InvoiceRecord } from "./records";
import { PAYMENT_ERRORS, renderIntent } from "./render";
import { renderInvoice } from "./render-invoice";
import { DAY, find, Refusal, type World } from "./world";

/** The card that Stripe would use when none is named: the subscription's, then the customer's. */
export function defaultCard(world: World, invoice: InvoiceRecord): CardRecord | null {
  const { subscriptions, customers, cards } = world.records;
  const subscription = invoice.subscription ? find(subscriptions, invoice.subscription) : null;
  const id = subscription?.card ?? subscription?.source ?? find(customers, invoice.customer).card;
  return id ? find(cards, id) : null;
}

/** Tries the card once. Gives the refusal that the API would answer with, or null if the invoice is paid or processing. */
export function attemptPayment(
  world: World,
  invoice: InvoiceRecord,
  card: CardRecord | null,
  customerPresent: boolean,
): Refusal | null {
  requireStatus(world, invoice, "open", "uncollectible");
  if (card && card.customer !== invoice.customer) throw new Refusal(400, "The card is not this customer's.");
  const intent = find(world.records.intents, invoice.intent);
  invoice.attempts += 1;
  if (card?.kind === "bank_debit") {
    const clearsAt = world.now() + world.settings.debitDays * DAY;
    Object.assign(intent, { status: "processing", card: card.id, error: null, clearsAt });
    invoice.advanceAt = null;
    world.emit("payment_intent.processing", renderIntent(intent));
    return null;
  }
  if (card && (card.kind === "pays" || (customerPresent && card.kind !== "declines"))) {
    Object.assign(intent, { status: "succeeded", card: card.id, error: null });
    markPaid(world, invoice);
    return null;
  }
  if (card?.kind === "needs_authentication") {
    Object.assign(intent, { status: "requires_action", error: null });
    world.emit("invoice.payment_action_required", renderInvoice(world, invoice));
    reportFailure(world, invoice);
    const code = "invoice_payment_intent_requires_action";
    return new Refusal(402, PAYMENT_ERRORS.authentication_required, { type: "card_error", code });
  }
  Object.assign(intent, { status: "requires_payment_method", error: "card_declined" });
  reportFailure(world, invoice);
  return new Refusal(402, PAYMENT_ERRORS.card_declined, { type: "card_error", code: "card_declined" });
}

export function reportFailure(world: World, invoice: InvoiceRecord): void {
  world.emit("invoice.payment_failed", renderInvoice(world, invoice));
  if (invoice.dueAt === undefined) moveSubscription(world, invoice, ["active"], "past_due");
}
