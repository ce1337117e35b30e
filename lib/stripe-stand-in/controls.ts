import { changeBalance } from "./balance";
import { attachCard, completeSession, setDefaultCard } from "./checkout";
import { type CreditNoteOptions, issueCreditNote, voidCreditNote } from "./credit-notes";
import { deleteCustomer } from "./customers";
import { deleteInvoice, voidInvoice, writeOffInvoice } from "./invoices";
import { attemptPayment, finishDebit } from "./payments";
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
import { updateSubscription } from "./subscription-changes";
import { cancelSubscription, planRetry, startSubscription } from "./subscriptions";
import { add, at, find, findCustomer, newId, type World } from "./world";

/** What customers, banks and the seller's staff do at Stripe, outside Farebox. Amounts are Stripe's. */
export interface Controls {
  /** Completes the Checkout page, or pays the invoice page, at `url`. Throws where the page would refuse. */
  pay(url: string, card?: CardKind): void;
  /** Saves a new default card, as the billing portal does. */
  replaceCard(customer: string, card: CardKind): void;
  /** Changes how the customer's saved cards behave from now on, with no event. */
  setCardBehaviour(customer: string, card: CardKind): void;
  refund(paymentIntent: string, amount?: number): string;
  failRefund(refund: string): void;
  /** The bank's answer to a debit that is processing. */
  settleDebit(paymentIntent: string, outcome: "succeeded" | "failed"): void;
  openDispute(paymentIntent: string, options?: DisputeOptions): string;
  escalateInquiry(dispute: string): void;
  /** An inquiry that is won becomes `warning_closed`. One that is lost first becomes a dispute. */
  closeDispute(dispute: string, outcome: "won" | "lost"): void;
  cancelSubscription(subscription: string): void;
  /** Cancels as Stripe's portal does: by `cancel_at` if flexible, and by `cancel_at_period_end` if classic. */
  cancelAtPeriodEnd(subscription: string): void;
  /** Calls off a cancellation that has not yet happened. */
  resume(subscription: string): void;
  /** Swaps the subscription's price, without proration. */
  changePrice(subscription: string, price: string): void;
  /** An extra item, which joins the customer's next invoice for a subscription. */
  addPendingItem(customer: string, item: { amount: number; description?: string }): void;
  /** Sets what the customer owes. A balance below 0 is credit. */
  setBalance(customer: string, balance: number, currency?: string): void;
  creditNote(invoice: string, options?: CreditNoteOptions): string;
  /** Voids a credit note, which Stripe allows only while the note's invoice is open. */
  voidCreditNote(creditNote: string): void;
  /** Deletes an invoice, which Stripe allows only for a draft that is not a subscription's. */
  deleteInvoice(invoice: string): void;
  voidInvoice(invoice: string): void;
  /** Marks an invoice uncollectible. The customer can still pay such an invoice. */
  writeOffInvoice(invoice: string): void;
  /** Also cancels the customer's subscriptions and detaches their cards. */
  deleteCustomer(customer: string): void;
  /** A price from before Farebox. */
  seedPrice(price: { id: string; amount: number; currency?: string; interval?: "month" | "year" }): void;
  /** A paying customer from before Farebox, whose subscription is classic unless `billingMode` is given. */
  seedSubscriber(subscriber: { price: string; since?: Date; name?: string; billingMode?: BillingMode }): {
    customer: string;
    subscription: string;
  };
  /** What is left of one payment after refunds and lost disputes. */
  keptAmount(paymentIntent: string): number;
  /** Money taken, less refunds and lost disputes: for one customer, or for all. */
  netAmount(customer?: string): number;
}

export function controlsOf(world: World): Controls {
  const { records } = world;
  return {
    pay(url, card = "pays") {
      const id = url.slice(url.lastIndexOf("/") + 1);
      if (url.includes("/checkout/")) return completeSession(world, find(records.sessions, id), card);
      const invoice = find(records.invoices, id);
      attemptPayment(world, invoice, attachCard(world, invoice.customer, card), true);
    },
    replaceCard: (customer, card) =>
      setDefaultCard(world, find(records.customers, customer), attachCard(world, customer, card).id),
    setCardBehaviour(customer, kind) {
      for (const card of Object.values(records.cards)) if (card.customer === customer) card.kind = kind;
    },
    refund: (intent, amount) => createRefund(world, intent, amount).id,
    failRefund: (id) => failRefund(world, id),
    settleDebit: (intent, outcome) => planRetry(world, finishDebit(world, find(records.intents, intent), outcome)),
    openDispute: (intent, options) => openDispute(world, intent, options).id,
    escalateInquiry: (id) => escalateInquiry(world, id),
    closeDispute: (id, outcome) => closeDispute(world, id, outcome),
    cancelSubscription: (id) => cancelSubscription(world, find(records.subscriptions, id)),
    cancelAtPeriodEnd(id) {
      const subscription = find(records.subscriptions, id);
      const { billingMode, periodEnd } = subscription;
      const change = billingMode === "flexible" ? { cancelAt: periodEnd } : { cancelAtPeriodEnd: true };
      updateSubscription(world, subscription, change);
    },
    resume: (id) => updateSubscription(world, find(records.subscriptions, id), { cancelAt: null }),
    changePrice: (id, price) => updateSubscription(world, find(records.subscriptions, id), { price }),
    addPendingItem(customer, { amount, description = "Extra item" }) {
      const line = { amount, description, price: null, start: world.now(), end: world.now() };
      add(records.pendingItems, { id: newId("ii"), customer: findCustomer(world, customer).id, line });
    },
    setBalance(customer, balance, currency = "usd") {
      const amount = balance - findCustomer(world, customer).balance;
      if (amount !== 0) changeBalance(world, { customer, currency, amount, type: "adjustment" });
    },
    creditNote: (invoice, options = {}) => issueCreditNote(world, find(records.invoices, invoice), options).id,
    voidCreditNote: (id) => voidCreditNote(world, find(records.creditNotes, id)),
    deleteInvoice: (id) => deleteInvoice(world, find(records.invoices, id)),
    voidInvoice: (id) => voidInvoice(world, find(records.invoices, id)),
    writeOffInvoice: (id) => writeOffInvoice(world, find(records.invoices, id)),
    deleteCustomer: (id) => deleteCustomer(world, find(records.customers, id)),
    seedPrice({ id, amount, currency = "usd", interval = "month" }) {
      const product = add(records.products, { id: newId("prod"), name: "Earlier plan" }).id;
      add(records.prices, { id, product, amount, currency, interval, lookupKey: null, metadata: {} });
    },
    seedSubscriber({ price, since, name = null, billingMode = "classic" }) {
      const past = { ...at(world, since ? Math.floor(since.getTime() / 1000) : world.now()), emit: () => {} };
      const customer = newId("cus");
      add(records.customers, { id: customer, name, email: null, metadata: {}, card: null, balance: 0 });
      const card = attachCard(past, customer, "pays").id;
      return {
        customer,
        subscription: startSubscription(past, { customer, price, card, taxed: false, billingMode, metadata: {} }).id,
      };
    },
    keptAmount: (intent) => keptOf(records, intent),
    netAmount: (customer) =>
      Object.values(records.intents)
        .filter((intent) => customer === undefined || intent.customer === customer)
        .reduce((sum, intent) => sum + keptOf(records, intent.id), 0),
  };
}
