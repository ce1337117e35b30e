import Stripe from "stripe";
import { sha256 } from "@/lib/kit/ids";
import type { BareStandIn } from "@/lib/stripe-stand-in";
import type { BalanceChangeRecord, EventRecord, InvoiceRecord } from "@/lib/stripe-stand-in/records";
import { Refusal } from "@/lib/stripe-stand-in/world";
import type { Bill, StripeSide } from "../subject";

// The SDK still tries a failed call again, but with no sleep between the tries.
Object.assign(Stripe.prototype, { getInitialNetworkRetryDelay: () => 0, getMaxNetworkRetryDelay: () => 0 });

const total = <Item>(items: Item[], amount: (item: Item) => number) =>
  items.reduce((sum, item) => sum + amount(item), 0);

function allowed(act: () => unknown): boolean {
  try {
    act();
    return true;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

/** Stripe ties a credit to no invoice. Farebox names its payment, whose id is in or comes from the invoice. */
function isFor({ metadata }: BalanceChangeRecord, invoice: InvoiceRecord): boolean {
  const payment = metadata?.farebox_payment;
  return !!payment && payment === (invoice.metadata.farebox_payment ?? `pay_${sha256(invoice.id).slice(0, 16)}`);
}

export function stripeSide(standIn: BareStandIn, deliver: (event: EventRecord) => Promise<unknown>): StripeSide {
  const { records } = standIn;
  const customer = () => Object.keys(records.customers).at(-1) ?? "";
  const balance = () => records.customers[customer()]?.balance ?? 0;
  const intent = (bill: string) => records.invoices[bill]?.intent ?? "";
  const live = () => Object.values(records.subscriptions).filter(({ status }) => status !== "canceled");
  const disputes = (bill: string) => Object.values(records.disputes).filter((each) => each.intent === intent(bill));
  const openDispute = (bill: string) => disputes(bill).find(({ status }) => status === "needs_response");

  function billOf(invoice: InvoiceRecord): Bill {
    const { id, status, subscription, lines } = invoice;
    const session = Object.values(records.sessions).find((each) => each.invoice === id);
    const price = records.prices[lines[0]?.price ?? ""];
    const charged = records.intents[intent(id)]?.status === "succeeded";
    const notes = Object.values(records.creditNotes).filter((note) => note.invoice === id);
    const credited = Object.values(records.balanceChanges).filter((change) => isFor(change, invoice));
    return {
      ...{ id, status, subscription },
      checkout: session ? `${standIn.url}/checkout/${session.id}` : null,
      period:
        lines[0] && price && invoice.reason !== "subscription_update"
          ? { start: lines[0].start * 1000, end: lines[0].end * 1000, interval: price.interval }
          : null,
      cents: total(lines, ({ amount }) => amount),
      dueAt: invoice.dueAt === undefined ? null : invoice.dueAt * 1000,
      cardCents: charged || invoice.paidOutOfBand ? invoice.due : 0,
      paidAt: invoice.paidAt && invoice.paidAt * 1000,
      goneCents:
        (charged ? invoice.due - standIn.keptAmount(intent(id)) : 0) +
        total(notes, (note) => note.beforePayment + (note.refund ? 0 : note.afterPayment)) -
        total(credited, ({ amount }) => amount),
      disputed: openDispute(id) !== undefined,
      processing: records.intents[intent(id)]?.status === "processing",
    };
  }

  return {
    bills: () => Object.values(records.invoices).map(billOf),
    upcoming: () =>
      live().flatMap(({ cancelAtPeriodEnd, cancelAt = Infinity, price, periodEnd }) => {
        const { amount = 0, interval = "month" } = records.prices[price] ?? {};
        return cancelAtPeriodEnd || cancelAt <= periodEnd
          ? []
          : { cents: amount, interval, at: periodEnd * 1000, totalCents: Math.max(0, amount + balance()) };
      }),
    period() {
      const { periodEnd = 0, price = "" } = Object.values(records.subscriptions).at(-1) ?? {};
      return { end: periodEnd * 1000, interval: records.prices[price]?.interval ?? "month" };
    },
    balance,
    collected: () =>
      standIn.netAmount() +
      total(Object.values(records.invoices), ({ paidOutOfBand, due }) => (paidOutOfBand ? due : 0)),
    nextDue: () =>
      Math.min(
        ...live().map(({ periodEnd }) => periodEnd),
        ...Object.values(records.invoices).map(({ advanceAt }) => advanceAt ?? Infinity),
        ...Object.values(records.intents).map(({ clearsAt }) => clearsAt ?? Infinity),
      ) * 1000,
    pay: (url, card) => allowed(() => standIn.pay(url, card)),
    payBill: (bill) => allowed(() => standIn.pay(`/invoice/${bill}`)),
    saveCard: (card) => allowed(() => standIn.replaceCard(customer(), card)),
    breakCard: (card) => customer() !== "" && allowed(() => standIn.setCardBehaviour(customer(), card)),
    settleDebit(bill, cleared) {
      const atCheckout = Object.values(records.intents).find(({ invoice, clearsAt }) => !invoice && clearsAt);
      return allowed(() =>
        standIn.settleDebit(intent(bill) || (atCheckout?.id ?? ""), cleared ? "succeeded" : "failed"),
      );
    },
    refund: (bill, cents) => allowed(() => standIn.refund(intent(bill), cents)),
    creditNote: (bill, amount) => allowed(() => standIn.creditNote(bill, { amount })),
    dispute: (bill, amount, inquiry) =>
      disputes(bill).length === 0 && allowed(() => standIn.openDispute(intent(bill), { amount, inquiry })),
    closeDispute: (bill, won) => allowed(() => standIn.closeDispute(openDispute(bill)?.id ?? "", won ? "won" : "lost")),
    deleteDraft: (bill) => allowed(() => standIn.deleteInvoice(bill)),
    voidBill: (bill) => allowed(() => standIn.voidInvoice(bill)),
    settleBill: (bill, as) =>
      allowed(() => standIn[as === "paid" ? "payOutOfBand" : as === "void" ? "voidInvoice" : "writeOffInvoice"](bill)),
    sendsInvoices: () => live().map(({ daysUntilDue }) => daysUntilDue !== undefined),
    cancelSubscription() {
      const id = live().at(-1)?.id ?? null;
      if (id) standIn.cancelSubscription(id);
      return id;
    },
    intercept: (see) => standIn.intercept((call, _, id) => see(call.endsWith("/pay") ? id : null)),
    takeEvents: () => standIn.events.takeHeld().map((event) => async () => void (await deliver(event))),
  };
}
