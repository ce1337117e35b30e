import type Stripe from "stripe";
import { HOUR_MS } from "@/lib/kit/time";
import type { MoneyKind, Payment } from "../books/types";
import type { Lease } from "../lease";
import type { Reading, Step } from "../reconcile/actions";
import type { Facts, ReturnAtStripe } from "../reconcile/facts";
import { unreadReturns } from "../reconcile/returns";
import { failureOf, hasCode } from "../stripe/client";
import { attemptFacts, invoiceFacts, readCheckout, WITH_PAYMENTS } from "../stripe/invoice-facts";
import { notePermission } from "../stripe/permissions";
import { readBalanceRefunds, readCreditNotes, readDisputes, readRefunds } from "../stripe/return-facts";
import { cardFacts, type Reader, subscriptionFacts } from "../stripe/subscription-facts";
import { fromStripeAmount, idOf, toStripeTime } from "../stripe/values";

/** Each reading overlaps the one before, since Stripe's list can show an invoice a little after later ones. */
const OVERLAP_MS = HOUR_MS;

export function isReading(step: Step): step is Reading {
  return step.do === "list" || step.do.startsWith("read_");
}

/** Adds to `lease.atStripe` the fact that `reconcile` has asked for. */
export async function read(lease: Lease, facts: Facts, reading: Reading): Promise<void> {
  const { stripe, atStripe } = lease;
  switch (reading.do) {
    case "read_customer":
      return readCustomer(lease, facts);
    case "list":
      return list(lease, facts);
    case "read_invoice":
      return readInvoice(lease, facts, reading.invoiceId);
    case "read_attempt":
      atStripe.attempts.set(reading.invoiceId, attemptFacts(await stripe.paymentIntents.retrieve(reading.intentId)));
      return;
    case "read_checkout": {
      const { catalog, now } = facts.account;
      const checkout = await readCheckout(stripe, reading.sessionId, catalog.currency, new Date(now));
      atStripe.checkouts.set(reading.sessionId, checkout);
      // What the checkout made may be newer than the lists that were read.
      if (checkout.status === "paid") atStripe.listed = undefined;
      return;
    }
    case "read_returns":
      return readReturns(lease, facts, reading.payment);
  }
}

export function readerOf({ installation }: Lease, { account, subscription }: Facts): Reader {
  return { catalog: account.catalog, installation, knownPriceId: subscription?.priceId };
}

export async function keepInvoice({ stripe, atStripe }: Lease, invoice: Stripe.Invoice): Promise<void> {
  atStripe.invoices.set(invoice.id, await invoiceFacts(stripe, invoice));
}

async function readCustomer({ stripe, atStripe }: Lease, { customer, subscription, account }: Facts): Promise<void> {
  const expand = ["invoice_settings.default_payment_method"];
  const found = await stripe.customers.retrieve(customer?.customerId ?? "", { expand });
  if (found.deleted) {
    atStripe.customer = { deleted: true, card: cardFacts(null), balanceCents: 0n };
    return;
  }
  let method = found.invoice_settings.default_payment_method;
  // An adopted customer's only card may be on the subscription, and overage needs that card even after its end.
  const own = !method && subscription ? await stripe.subscriptions.retrieve(subscription.stripeId) : null;
  const otherId = (own?.status !== "canceled" && idOf(own?.default_payment_method)) || customer?.cardId;
  if (!method && otherId) {
    const other = await stripe.paymentMethods.retrieve(otherId);
    if (idOf(other.customer) === found.id) method = other;
  }
  const balanceCents = fromStripeAmount(found.balance, account.catalog.currency);
  atStripe.customer = { deleted: false, card: cardFacts(method), balanceCents };
}

/** Subscriptions are read first, so that each one's first invoice is among the invoices. */
async function list(lease: Lease, facts: Facts): Promise<void> {
  const { stripe, atStripe } = lease;
  const customer = facts.customer?.customerId ?? "";
  const tracked = facts.subscription?.stripeId;
  const deleted = atStripe.customer?.deleted;
  // A deleted customer's lists can no longer be read, though the subscription and its invoices can.
  const found = deleted
    ? await Promise.all(tracked ? [stripe.subscriptions.retrieve(tracked)] : [])
    : await stripe.subscriptions.list({ customer, status: "all", limit: 100 }).autoPagingToArray({ limit: 10_000 });
  const since = facts.customer?.invoicesReadTo;
  const filter = {
    ...(deleted ? { subscription: tracked } : { customer }),
    created: since ? { gte: toStripeTime(new Date(since.getTime() - OVERLAP_MS)) } : undefined,
    expand: ["data.payments"],
    limit: 100,
  };
  const settled = since ? new Set() : await paidTopUpInvoices(lease);
  const invoiceIds: string[] = [];
  for await (const invoice of deleted && !tracked ? [] : stripe.invoices.list(filter)) {
    // The newest invoice is always kept, since the next reading starts from its time.
    if (invoiceIds.length > 0 && settled.has(invoice.id)) continue;
    await keepInvoice(lease, invoice);
    invoiceIds.push(invoice.id);
  }
  const subscriptions = found.toReversed().map((each) => subscriptionFacts(each, readerOf(lease, facts)));
  atStripe.listed = { subscriptions, invoiceIds: invoiceIds.toReversed() };
}

/** A first reading lists every invoice. Paid top-ups are left out, or each step would load all their payments. */
async function paidTopUpInvoices({ runtime, accountId }: Lease): Promise<Set<string | null>> {
  const where = { accountId, kind: "auto_top_up", status: "paid" };
  const rows = await runtime.prisma.payment.findMany({ where, select: { invoiceId: true } });
  return new Set(rows.map(({ invoiceId }) => invoiceId));
}

async function readInvoice(lease: Lease, facts: Facts, invoiceId: string): Promise<void> {
  try {
    await keepInvoice(lease, await lease.stripe.invoices.retrieve(invoiceId, WITH_PAYMENTS));
  } catch (error) {
    if (!hasCode(error, "resource_missing")) throw error;
    // A key for another Stripe account finds no invoice either, so the customer is read to make such a key fail.
    if (!lease.atStripe.customer && facts.customer?.customerId) await readCustomer(lease, facts);
    lease.atStripe.invoices.set(invoiceId, null);
  }
}

async function readReturns(lease: Lease, facts: Facts, payment: Payment): Promise<void> {
  const { stripe, atStripe, runtime } = lease;
  const customerId = atStripe.customer?.deleted ? null : facts.customer?.customerId;
  const kinds: MoneyKind[] = ["refund"];
  const found = await readRefunds(stripe, payment);
  if (customerId && payment.giveBacks.length > 0)
    found.push(...(await readBalanceRefunds(stripe, customerId, payment)));
  const others: [MoneyKind[], () => Promise<ReturnAtStripe[]>][] = [
    [["dispute", "chargeback"], () => readDisputes(stripe, payment, new Date(facts.account.now))],
    [["credit_note"], () => readCreditNotes(stripe, payment)],
  ];
  for (const [more, readMore] of others) {
    try {
      found.push(...(await readMore()));
      kinds.push(...more);
    } catch (error) {
      // A key that may not read disputes must not keep a refund from taking its credits back.
      if (failureOf(error) !== "forbidden") throw error;
      await notePermission(runtime, error);
      atStripe.setAside.set(unreadReturns(payment), error);
    }
  }
  atStripe.returns.set(payment.id, { kinds, found });
}
