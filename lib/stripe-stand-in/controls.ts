import { changeBalance } from "./balance";
import { attachCard, completeSession, setDefaultCard } from "./checkout";
import { type CreditNoteOptions, issueCreditNote, voidCreditNote } from "./credit-notes";
import { finishDebit } from "./debits";
import { deleteInvoice, voidInvoice, writeOffInvoice } from "./invoices";
import { attemptPayment } from "./payments";
import type { BillingMode, CardKind } from "./records";
import {
  closeDispute,
  createRefund,
  type DisputeOptions,
  escalateInquiry,
  failRefund,
  keptOf,
  openDispute,
} from "./refunds";
import { payOutOfBand } from "./sent-invoices";
import { updateSubscription } from "./subscription-changes";
import { cancelSubscription, deleteCustomer, startSubscription } from "./subscriptions";
import { add, at, find, findCustomer, newId, type World } from "./world";

type EarlierPrice = { id: string; amount: number; currency?: string; interval?: "month" | "year" };
type Subscriber = { price: string; since?: Date; name?: string; billingMode?: BillingMode };

export type Controls = ReturnType<typeof controlsOf>;

/** What customers, banks and the seller's staff do at Stripe, outside Farebox. Amounts are Stripe's. */
export function controlsOf(world: World) {
  const { records } = world;
  return {
    /** Completes the Checkout page, or pays the invoice page, at `url`. Throws where the page would refuse. */
    pay(url: string, card: CardKind = "pays"): void {
      const id = url.slice(url.lastIndexOf("/") + 1);
      if (url.includes("/checkout/")) completeSession(world, find(records.sessions, id), card);
      else {
        const invoice = find(records.invoices, id);
        attemptPayment(world, invoice, attachCard(world, invoice.customer, card), true);
      }
    },
    /** Saves a new default card, as the billing portal does. */
    replaceCard: (customer: string, card: CardKind): void =>
      setDefaultCard(world, find(records.customers, customer), attachCard(world, customer, card).id),
    /** Changes how the customer's saved cards behave from now on, with no event. */
    setCardBehaviour(customer: string, kind: CardKind): void {
      for (const card of Object.values(records.cards)) if (card.customer === customer) card.kind = kind;
    },
    refund: (intent: string, amount?: number): string => createRefund(world, intent, amount).id,
    failRefund: (id: string): void => failRefund(world, id),
    /** The bank's answer to a debit that is processing. */
    settleDebit: (intent: string, outcome: "succeeded" | "failed"): void =>
      finishDebit(world, find(records.intents, intent), outcome),
    openDispute: (intent: string, options?: DisputeOptions): string => openDispute(world, intent, options).id,
    escalateInquiry: (id: string): void => escalateInquiry(world, id),
    /** An inquiry that is won becomes `warning_closed`. One that is lost first becomes a dispute. */
    closeDispute: (id: string, outcome: "won" | "lost"): void => closeDispute(world, id, outcome),
    cancelSubscription: (id: string): void => cancelSubscription(world, find(records.subscriptions, id)),
    /** Cancels as Stripe's portal does: by `cancel_at` if flexible, and by `cancel_at_period_end` if classic. */
    cancelAtPeriodEnd(id: string): void {
      const subscription = find(records.subscriptions, id);
      const { billingMode, periodEnd } = subscription;
      const change = billingMode === "flexible" ? { cancelAt: periodEnd } : { cancelAtPeriodEnd: true };
      updateSubscription(world, subscription, change);
    },
    /** Calls off a cancellation that has not yet happened. */
    resume: (id: string): void => updateSubscription(world, find(records.subscriptions, id), { cancelAt: null }),
    /** Swaps the subscription's price, without proration. */
    changePrice: (id: string, price: string): void =>
      updateSubscription(world, find(records.subscriptions, id), { price }),
    /** An extra item, which joins the customer's next invoice for a subscription. */
    addPendingItem(
      customer: string,
      { amount, description = "Extra item" }: { amount: number; description?: string },
    ): void {
      const line = { amount, description, price: null, start: world.now(), end: world.now() };
      add(records.pendingItems, { id: newId("ii"), customer: findCustomer(world, customer).id, line });
    },
    /** Sets what the customer owes. A balance below 0 is credit. */
    setBalance(customer: string, balance: number, currency = "usd"): void {
      const amount = balance - findCustomer(world, customer).balance;
      if (amount !== 0) changeBalance(world, { customer, currency, amount, type: "adjustment" });
    },
    creditNote: (invoice: string, options: CreditNoteOptions = {}): string =>
      issueCreditNote(world, find(records.invoices, invoice), options).id,
    /** Voids a credit note, which Stripe allows only while the note's invoice is open. */
    voidCreditNote: (id: string): void => voidCreditNote(world, find(records.creditNotes, id)),
    /** Deletes an invoice, which Stripe allows only for a draft that is not a subscription's. */
    deleteInvoice: (id: string): void => deleteInvoice(world, find(records.invoices, id)),
    voidInvoice: (id: string): void => voidInvoice(world, find(records.invoices, id)),
    /** Marks an invoice uncollectible. The customer can still pay such an invoice. */
    writeOffInvoice: (id: string): void => writeOffInvoice(world, find(records.invoices, id)),
    /** Marks an invoice as paid outside Stripe. */
    payOutOfBand: (id: string): void => payOutOfBand(world, find(records.invoices, id)),
    deleteCustomer: (id: string): void => deleteCustomer(world, find(records.customers, id)),
    /** A price from before Farebox. */
    seedPrice({ id, amount, currency = "usd", interval = "month" }: EarlierPrice): void {
      const product = add(records.products, { id: newId("prod"), name: "Earlier plan" }).id;
      add(records.prices, { id, product, amount, currency, interval, lookupKey: null, metadata: {} });
    },
    /** A paying customer from before Farebox, whose subscription is classic unless `billingMode` is given. */
    seedSubscriber({ price, since, name, billingMode = "classic" }: Subscriber): {
      customer: string;
      subscription: string;
    } {
      const past = { ...at(world, since ? Math.floor(since.getTime() / 1000) : world.now()), emit: () => {} };
      const customer = newId("cus");
      add(records.customers, { id: customer, name: name ?? null, email: null, metadata: {}, card: null, balance: 0 });
      const card = attachCard(past, customer, "pays").id;
      const started = startSubscription(past, { customer, price, card, taxed: false, billingMode, metadata: {} });
      return { customer, subscription: started.id };
    },
    /** What is left of one payment after refunds and lost disputes. */
    keptAmount: (intent: string): number => keptOf(records, intent),
    /** Money taken, less refunds and lost disputes: for one customer, or for all. */
    netAmount: (customer?: string): number =>
      Object.values(records.intents)
        .filter((intent) => customer === undefined || intent.customer === customer)
        .reduce((sum, intent) => sum + keptOf(records, intent.id), 0),
  };
}
