import type { Payment } from "../books/types";
import type { ReturnAtStripe } from "../reconcile/facts";
import { TAG } from "../stripe-tags";
import type { StripeApi } from "./client";
import { fromStripeAmount, fromStripeTime } from "./values";

const PAGE = { limit: 100 };
const ALL = { limit: 10_000 };

/** An inquiry (`warning_…`) holds no money, and a prevented dispute was settled by a refund, which counts as one. */
const HOLDS_NOTHING = /^(warning_.*|won|lost|prevented)$/;

function fact(kind: ReturnAtStripe["kind"], source: { id: string; created: number }, cents: bigint): ReturnAtStripe {
  return { kind, reference: source.id, at: fromStripeTime(source.created), cents, key: null, failedCents: 0n };
}

export async function readRefunds(
  stripe: StripeApi,
  { paymentIntentId, currency }: Payment,
): Promise<ReturnAtStripe[]> {
  if (!paymentIntentId) return [];
  const refunds = await stripe.refunds.list({ payment_intent: paymentIntentId, ...PAGE }).autoPagingToArray(ALL);
  return refunds.toReversed().map((refund) => {
    const asked = fromStripeAmount(refund.amount, currency);
    const cents = refund.status === "failed" || refund.status === "canceled" ? 0n : asked;
    const key = refund.metadata?.[TAG.request] ?? null;
    return { ...fact("refund", refund, cents), cashCents: cents, key, failedCents: asked - cents };
  });
}

/** What Farebox has put back on the customer's balance for this payment. */
export async function readBalanceRefunds(
  stripe: StripeApi,
  customerId: string,
  payment: Payment,
): Promise<ReturnAtStripe[]> {
  const transactions = await stripe.customers.listBalanceTransactions(customerId, PAGE).autoPagingToArray(ALL);
  return transactions.flatMap((each) => {
    if (each.metadata?.[TAG.payment] !== payment.id) return [];
    return {
      ...fact("refund", each, fromStripeAmount(-each.amount, payment.currency)),
      key: each.metadata[TAG.request] ?? null,
    };
  });
}

export async function readDisputes(
  stripe: StripeApi,
  { paymentIntentId, currency }: Payment,
  now: Date,
): Promise<ReturnAtStripe[]> {
  if (!paymentIntentId) return [];
  const disputes = await stripe.disputes.list({ payment_intent: paymentIntentId, ...PAGE });
  return disputes.data.flatMap((dispute) => {
    const cents = fromStripeAmount(dispute.amount, currency);
    const lost = dispute.status === "lost" ? cents : 0n;
    return [
      fact("dispute", dispute, HOLDS_NOTHING.test(dispute.status) ? 0n : cents),
      // Stripe does not say when a dispute was decided.
      { ...fact("chargeback", dispute, lost), cashCents: lost, at: now },
    ];
  });
}

/** The part of a credit note that was refunded is left out, since its refund is counted. */
export async function readCreditNotes(stripe: StripeApi, { invoiceId, currency }: Payment): Promise<ReturnAtStripe[]> {
  if (!invoiceId) return [];
  const notes = await stripe.creditNotes.list({ invoice: invoiceId, ...PAGE }).autoPagingToArray(ALL);
  return notes.toReversed().map((note) => {
    const credited = note.refunds.reduce((left, { amount_refunded }) => left - amount_refunded, note.total);
    return fact("credit_note", note, note.status === "void" ? 0n : fromStripeAmount(credited, currency));
  });
}
