import { formatMoney } from "@/lib/kit/format";
import { DAY_MS, HOUR_MS } from "@/lib/kit/time";
import { invoicingOf, isAwaitingSent } from "../books/invoicing";
import { type Failure, isUnsettled, type Payment } from "../books/types";
import { canGiveCredits, canGivePrepaid } from "../timeline/purchases";
import { recording, type Step } from "./actions";
import type { Attempt, Facts, InvoiceAtStripe } from "./facts";
import { canUpgrade } from "./give";
import { followSent, issueSent } from "./sent-invoice";
import { leaveOpen, noteUnderWay, settlePaid, settleUnpaid } from "./settle";

const AUTHENTICATE_WITHIN_MS = HOUR_MS;
const RETRY_EVERY_MS = 3 * DAY_MS;
const RETRY_FOR_MS = 14 * DAY_MS;

const NO_CARD: Failure = { message: "No card is saved.", pause: "no_card" };
const NOT_PAID: Failure = { message: "The payment did not go through.", pause: "declined" };
const NOT_TRIED: Attempt = { underWay: false, failure: null };

/**
 * The next step for a payment that Farebox invoices itself, from wherever an earlier try stopped. The invoice's id is
 * stored while it is an empty draft, and an invoice can be paid only once, so no repeat charges twice.
 */
export function collectInvoice(facts: Facts, payment: Payment): Step | null {
  // A purchase by hand is settled by its checkout. One that was rebuilt from its invoice has no checkout.
  if (payment.sessionId && facts.checkouts.some(({ sessionId }) => sessionId === payment.sessionId)) return null;
  if (!payment.invoiceId) return withoutInvoice(facts, payment);
  return followInvoice(facts, payment, payment.invoiceId, (invoice, attempt) =>
    collect(facts, payment, invoice, attempt),
  );
}

/** Settles a paid, void or deleted invoice, follows a sent one, and waits for a debit. `unpaid` decides the rest. */
function followInvoice(
  facts: Facts,
  payment: Payment,
  invoiceId: string,
  unpaid: (invoice: InvoiceAtStripe, failure: Failure | null) => Step | null,
): Step | null {
  const invoice = facts.atStripe.invoices.get(invoiceId);
  if (invoice === undefined) return { do: "read_invoice", invoiceId };
  if (invoice?.status === "paid") return recording(settlePaid(facts, payment, invoice.receipt, invoice));
  if (invoice === null || invoice.status === "void") return recording(settleUnpaid(facts, payment));
  const isSent = invoice.dueAt !== null || payment.daysUntilDue !== null;
  if (isSent && invoice.status !== "draft" && !payment.dueAt) return issueSent(facts, payment, invoice);
  const { intentId } = invoice.receipt;
  let attempt = NOT_TRIED;
  if (intentId && (invoice.attempted || payment.attemptedAt || payment.status === "open")) {
    const read = facts.atStripe.attempts.get(invoiceId);
    if (!read) return { do: "read_attempt", invoiceId, intentId };
    attempt = read;
  }
  if (isAwaitingSent(payment)) {
    // What was given on issue stays owed, whatever becomes of the account.
    const wanted = payment.kind === "subscription" || payment.grantId !== null || isWanted(facts, payment);
    return followSent(facts, payment, invoice, { underWay: attempt.underWay, wanted });
  }
  // An invoice can be neither paid nor voided while its debit is under way.
  if (attempt.underWay) return payment.processing ? null : recording(noteUnderWay(payment, invoice));
  return unpaid(invoice, attempt.failure);
}

function withoutInvoice(facts: Facts, payment: Payment): Step | null {
  const refusal = refusalOf(facts, payment);
  if (payment.withdrawn) return recording(settleUnpaid(facts, payment));
  const stop = withdrawIfHopeless(facts, payment, null, refusal);
  if (stop) return stop;
  if (refusal) return leaveOpen(facts, payment, null, refusal);
  if (payment.kind === "overage" || payment.kind === "rebill") {
    // Stripe's invoices are listed first, since one may be this same overage or the renewal that a rebill replaces.
    if (facts.customer?.customerId && !facts.atStripe.listed) return null;
    if (payment.kind === "rebill" && facts.payments.some((other) => isRenewalOwed(other, payment))) return null;
  }
  return deductInvoicedOverage(facts, payment) ?? takeInvoicing(facts, payment) ?? { do: "draft_invoice", payment };
}

/** Overage is billed in the way that the account pays when its invoice is drafted. */
function takeInvoicing({ customer }: Facts, payment: Payment): Step | null {
  const { daysUntilDue = null, purchaseOrder = null } = invoicingOf(customer) ?? {};
  const same = daysUntilDue === payment.daysUntilDue && purchaseOrder === payment.purchaseOrder;
  return payment.kind !== "overage" || same
    ? null
    : recording({ payment: { id: payment.id, daysUntilDue, purchaseOrder } });
}

function collect(facts: Facts, payment: Payment, invoice: InvoiceAtStripe, declined: Failure | null): Step | null {
  const { id: invoiceId, status } = invoice;
  const refusal = refusalOf(facts, payment);
  if (payment.withdrawn) return { do: status === "draft" ? "delete_draft" : "void", invoiceId };
  const stop = withdrawIfHopeless(facts, payment, invoice, refusal ?? declined);
  if (stop) return stop;
  if (refusal) return leaveOpen(facts, payment, invoice, refusal);
  if (status === "draft")
    return invoice.hasLines ? { do: "finalize", invoiceId } : { do: "add_line", payment, invoiceId };

  const cardId = facts.customer?.cardId;
  // Writing an invoice off stops the tries. Only voiding it forgives the debt.
  const mayTry = cardId && status === "open" && !facts.atStripe.tried.has(invoiceId);
  if (mayTry && (!declined || isDueAgain(facts, payment))) return { do: "pay", payment, invoiceId, cardId };
  return leaveOpen(facts, payment, invoice, declined ?? (cardId ? NOT_PAID : NO_CARD));
}

/** Withdraws a payment that is no longer wanted, or that has failed and will not wait for the customer. */
function withdrawIfHopeless(
  facts: Facts,
  payment: Payment,
  invoice: InvoiceAtStripe | null,
  failed: Failure | null,
): Step | null {
  const withdraw = (failure: Failure | null): Step => {
    const cause = { failure: failure?.message ?? null, pause: failure?.pause ?? null };
    return recording({ payment: { id: payment.id, withdrawn: true, ...cause } });
  };
  if (!isWanted(facts, payment)) return withdraw(null);
  if (payment.kind === "overage" || payment.kind === "rebill") return null;
  if (payment.kind === "prepaid") return failed && withdraw(failed);
  // The customer agreed to the invoice as it was, so one that the seller has edited or written off is withdrawn.
  if (invoice?.status === "uncollectible" || (invoice?.hasLines && invoice.subtotalCents !== payment.cents)) {
    return withdraw(null);
  }
  if (payment.kind === "upgrade") return failed && failed.pause !== "authentication_required" ? withdraw(failed) : null;
  const triedInVain = invoice && facts.atStripe.tried.has(invoice.id) ? NOT_PAID : null;
  const failure = failed ?? (facts.customer?.cardId ? (triedInVain ?? debtPastCap(facts, invoice)) : NO_CARD);
  return failure && withdraw(failure);
}

/** While Stripe was out of reach, the owner may have turned auto top-up off, or the period may have ended. */
function isWanted(facts: Facts, payment: Payment): boolean {
  const { account, subscription } = facts;
  const { standing, now, autoTopUpSpentCents } = account;
  if (payment.kind === "overage") return payment.giveBacks.reduce((sum, { cents }) => sum + cents, 0) < payment.cents;
  if (payment.kind === "prepaid") return canGivePrepaid(account, payment);
  if (payment.kind === "rebill") {
    const unpaid = subscription && payment.periodEnd && subscription.paidThrough < payment.periodEnd;
    return !!unpaid && subscription.stripeId === payment.subscriptionId && standing.timeline.present.price !== null;
  }
  if (standing.suspended) return false;
  if (payment.kind === "upgrade") {
    const inTime = payment.processing || now < payment.createdAt.getTime() + AUTHENTICATE_WITHIN_MS;
    return inTime && canUpgrade(facts, payment);
  }
  const settings = standing.controls.autoTopUp;
  if (payment.kind === "top_up" || !settings || settings.paused) return false;
  const isOn = settings.pools.some(({ pool }) => pool === payment.pool && canGiveCredits(account, pool));
  return isOn && autoTopUpSpentCents <= BigInt(settings.capCents);
}

/** Stripe adds a customer's debt to the next invoice, so a top-up fails if that debt would take it past the cap. */
function debtPastCap({ account }: Facts, invoice: InvoiceAtStripe | null): Failure | null {
  const debt = invoice?.status === "open" ? invoice.dueCents - invoice.receipt.money.cents : 0n;
  const capCents = BigInt(account.standing.controls.autoTopUp?.capCents ?? 0);
  if (debt <= 0n || account.autoTopUpSpentCents + debt <= capCents) return null;
  const owed = formatMoney(debt, account.catalog.currency);
  return { message: `With the ${owed} that you still owe, it would pass your spending cap.`, pause: "debt" };
}

/** A ledger restored from a backup hands over overage that was invoiced since, so that part is taken off. */
function deductInvoicedOverage({ payments }: Facts, payment: Payment): Step | null {
  const { id, afterSeq } = payment;
  if (afterSeq === null) return null;
  // An invoice from 0.1.0 whose entries are unknown has `throughSeq` equal to `afterSeq`, and covers nothing.
  const earlier = payments.find(
    (other) => other.invoiceId && other.afterSeq === afterSeq && other.throughSeq !== afterSeq,
  );
  if (!earlier) return null;
  const cents = payment.cents - earlier.cents;
  const description = `${payment.description}, less what was invoiced before`;
  const rest = cents > 0n ? { cents, description, afterSeq: earlier.throughSeq } : { withdrawn: true };
  return recording({ payment: { id, ...rest } });
}

function isRenewalOwed({ kind, status, periodStart }: Payment, rebill: Payment): boolean {
  const samePeriod = periodStart?.getTime() === rebill.periodStart?.getTime();
  return kind === "subscription" && (status === "open" || status === "pending") && samePeriod;
}

function refusalOf({ atStripe }: Facts, { id }: Payment): Failure | null {
  const reason = atStripe.refusals.get(id);
  return reason === undefined ? null : { message: `Stripe refused the payment: ${reason}` };
}

function isDueAgain({ account: { now } }: Facts, { kind, status, attemptedAt, createdAt }: Payment): boolean {
  if (kind === "upgrade" || status !== "open") return false;
  if (!attemptedAt) return true;
  return now - attemptedAt.getTime() >= RETRY_EVERY_MS && now - createdAt.getTime() <= RETRY_FOR_MS;
}

/** The next step for an invoice of a subscription, which Stripe makes and collects by itself. */
export function followRenewal(facts: Facts, payment: Payment): Step | null {
  const { invoiceId } = payment;
  if (!invoiceId) return null;
  return followInvoice(facts, payment, invoiceId, (invoice, failure) => {
    if (invoice.status === "draft") return null;
    // A first invoice belongs to its checkout, and Stripe voids it by itself if that is never paid.
    if (invoice.first && payment.subscriptionId !== facts.subscription?.stripeId) return null;
    if (!isStillOwed(facts, payment)) return { do: "void", invoiceId };
    if (!failure && !invoice.attempted && invoice.status === "open") return null;
    const cardId = facts.customer?.cardId;
    // A new card is tried at once, since Stripe's own next try may be days away.
    if (cardId && payment.status === "open" && !payment.attemptedAt) return { do: "pay", payment, invoiceId, cardId };
    return leaveOpen(facts, payment, invoice, failure ?? (cardId ? NOT_PAID : NO_CARD));
  });
}

/** Nobody should be able to pay for a plan that has ended, or for a period that another invoice is billing. */
function isStillOwed({ account, subscription, payments }: Facts, renewal: Payment): boolean {
  const replaced = payments.some(
    (other) =>
      other.kind === "rebill" &&
      (isUnsettled(other) || other.status === "paid") &&
      other.periodStart?.getTime() === renewal.periodStart?.getTime(),
  );
  const billed = account.standing.timeline.present.price !== null;
  return billed && !replaced && subscription?.stripeId === renewal.subscriptionId;
}
