import { isUnsettled, type Payment } from "../books/types";
import type { Step } from "./actions";
import { followInvoice, NO_CARD, NOT_PAID } from "./collect-invoice";
import type { Facts } from "./facts";
import { leaveOpen } from "./settle";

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
    // A new card is tried at once, where Stripe's own next try may be days away.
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
