import { markPaid, moveSubscription, requireStatus } from "./invoices";
import type { CardRecord, IntentRecord, InvoiceRecord } from "./records";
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

/** The bank's answer to a debit. Gives the debit's invoice. */
export function finishDebit(world: World, intent: IntentRecord, outcome: "succeeded" | "failed"): InvoiceRecord {
  if (intent.status !== "processing") throw new Refusal(400, `This payment is ${intent.status}, not processing.`);
  const invoice = find(world.records.invoices, intent.invoice);
  delete intent.clearsAt;
  if (outcome === "succeeded") {
    intent.status = "succeeded";
    markPaid(world, invoice);
  } else {
    Object.assign(intent, { status: "requires_payment_method", card: null, error: "insufficient_funds" });
    reportFailure(world, invoice);
  }
  return invoice;
}

function reportFailure(world: World, invoice: InvoiceRecord): void {
  world.emit("invoice.payment_failed", renderInvoice(world, invoice));
  moveSubscription(world, invoice, ["active"], "past_due");
}
