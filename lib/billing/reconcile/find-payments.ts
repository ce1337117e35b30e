import { sha256 } from "@/lib/kit/ids";
import type { NewPayment } from "../books/record";
import { isUnsettled } from "../books/types";
import { paymentFromTags, TAG } from "../stripe-tags";
import { recording, type Step } from "./actions";
import { type Facts, type InvoiceAtStripe, listedSubscription } from "./facts";
import { planLineOf } from "./give-period";
import { invoiceColumns } from "./settle";

/**
 * Stores a payment for the next of the account's invoices that has none. That is a subscription's invoice, which Stripe
 * makes by itself, or one that Farebox made and has lost, as after a backup was restored.
 */
export function findPayment(facts: Facts): Step | null {
  for (const id of facts.atStripe.listed?.invoiceIds ?? []) {
    const invoice = facts.atStripe.invoices.get(id);
    const step = invoice && invoice.status !== "draft" ? rowFor(facts, invoice) : null;
    if (step) return step;
  }
  return null;
}

function rowFor(facts: Facts, invoice: InvoiceAtStripe): Step | null {
  const known = facts.payments.find(({ invoiceId }) => invoiceId === invoice.id);
  if (known) {
    const paidAfterAll = invoice.status === "paid" && (known.status === "failed" || known.status === "abandoned");
    return paidAfterAll ? recording({ payment: { id: known.id, status: "pending" } }) : null;
  }
  if (invoice.status === "void") return null;
  const common = { id: `pay_${sha256(invoice.id).slice(0, 16)}`, cause: invoice.id, cents: invoice.subtotalCents };
  const row = { ...common, createdAt: new Date(invoice.createdAt), ...invoiceColumns(invoice) };
  if (invoice.subscriptionId) {
    const renewal = renewalOf(facts, invoice);
    return renewal && recording({ newPayment: { ...row, ...renewal } });
  }
  if (invoice.metadata[TAG.account] !== facts.account.id) return null;

  // Checkout makes a purchase's invoice a little after its payment.
  const named = facts.payments.find(({ id }) => id === invoice.metadata[TAG.payment]);
  if (named && !named.invoiceId && (named.sessionId || isUnsettled(named))) {
    return recording({ payment: { id: named.id, ...invoiceColumns(invoice) } });
  }
  const description = invoice.description ?? "Payment";
  const bought = paymentFromTags(invoice.metadata);
  // `readBooks` keeps a settled payment only if it has a period, and `deductInvoicedOverage` must find this one.
  const periodEnd = bought.kind === "overage" ? row.createdAt : null;
  return recording({ newPayment: { ...row, ...bought, description, periodEnd, recheck: true } });
}

type Renewal = Pick<NewPayment, "kind" | "description" | "subscriptionId" | "periodStart" | "periodEnd">;

function renewalOf(facts: Facts, invoice: InvoiceAtStripe): Renewal | null {
  const { subscriptionId } = invoice;
  const line = planLineOf(facts, invoice);
  const tracked = facts.subscription?.stripeId === subscriptionId ? facts.subscription : null;
  const ours = listedSubscription(facts, subscriptionId)?.accountId === facts.account.id;
  // An adopted subscription's earlier invoices were paid before Farebox.
  if (!ours && !(tracked && (line?.end ?? invoice.createdAt) > tracked.since.getTime())) return null;
  // The trial that carries a change of interval has an invoice of 0, for time that is paid for already.
  const buysTime = tracked && line && line.end > tracked.paidThrough.getTime();
  if (invoice.subtotalCents === 0n && invoice.dueCents === 0n && !buysTime) return null;
  return {
    kind: "subscription",
    subscriptionId,
    description: line?.description ?? "Subscription",
    ...(line && { periodStart: new Date(line.start), periodEnd: new Date(line.end) }),
  };
}
