import { invalidRequest } from "@/lib/kit/errors";
import { isRowNumber } from "@/lib/kit/ids";
import type { Instant } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { isAwaitingSent } from "./books/invoicing";
import { ownGiveBackCents, type Totals, totalsOf } from "./books/money";
import { readPayments } from "./books/read-books";
import type { Payment } from "./books/types";

type Shown = "id" | "kind" | "status" | "description" | "currency" | "cents" | "failure" | "processing";
type ShownIfSent = "dueAt" | "purchaseOrder" | "grantOn" | "creditsExpireAt" | "settleAs";

/** A payment as pages show it. `cents` is its price, and the other amounts include tax. */
export interface PaymentView
  extends Pick<Payment, Shown | ShownIfSent | "invoiceNumber" | "grantId" | "createdAt" | "paidAt">,
    Pick<Totals, "taxCents" | "carriedCents" | "refundedCents" | "dispute"> {
  /** What the card was charged, with any earlier amount that was carried to this invoice. */
  paidCents: bigint;
  /** Paid from the customer's credit balance at Stripe. */
  fromBalanceCents: bigint;
  /** The part of the price that Farebox gives back by itself, such as for a reversed charge. */
  givenBackCents: bigint;
  refundableCents: bigint;
  /** What an unpaid sent invoice still asks for, with tax and the balance at Stripe, and less its credit notes. */
  owedCents: bigint;
  /** What credit notes took off a sent invoice. It is a part of `refundedCents`. */
  creditedCents: bigint;
  /** Its invoice is to be sent, and is not issued yet. */
  sending: boolean;
  overdue: boolean;
  writtenOff: boolean;
  /** The seller's own reference for money paid elsewhere. */
  reference: string | null;
  /** The money went straight to the seller, so Stripe cannot send it back. */
  outsideStripe: boolean;
  /** Stripe's page for the invoice, with its PDF and receipt. An open invoice is paid there. */
  invoiceUrl: string | null;
}

/** Without `now`, an invoice is overdue once reconciliation has noted that. */
export function viewPayment(payment: Payment, now?: Instant): PaymentView {
  const { id, kind, status, description, currency, cents, failure, processing } = payment;
  const { totalCents, cashCents, taxCents, carriedCents, refundedCents, returnedCents, dispute } = totalsOf(payment);
  const { invoicedCents, writtenOffCents } = totalsOf(payment);
  const { dueAt, purchaseOrder, grantOn, creditsExpireAt, settleAs } = payment;
  // On a sent invoice, what the customer was not asked for may have been taken off by a credit note.
  const fromBalanceCents = dueAt
    ? status === "paid"
      ? -payment.balanceCents
      : 0n
    : totalCents - cashCents - carriedCents;
  return {
    dueAt,
    purchaseOrder,
    grantOn,
    creditsExpireAt,
    settleAs,
    owedCents: isAwaitingSent(payment) ? invoicedCents + payment.balanceCents - refundedCents : 0n,
    creditedCents: dueAt
      ? totalsOf({ money: payment.money.filter((entry) => entry.kind === "credit_note") }).refundedCents
      : 0n,
    sending: status === "pending" && payment.daysUntilDue !== null,
    overdue:
      isAwaitingSent(payment) && (now === undefined ? payment.lateness !== null : payment.dueAt.getTime() <= now),
    writtenOff: status === "open" && writtenOffCents > 0n,
    reference: kind === "elsewhere" ? (payment.money[0]?.reference ?? null) : null,
    outsideStripe: cashCents > 0n && payment.paymentIntentId === null,
    id,
    kind,
    status,
    description,
    currency,
    cents,
    failure,
    processing,
    paidCents: cashCents,
    taxCents,
    carriedCents,
    refundedCents,
    dispute,
    fromBalanceCents: fromBalanceCents > 0n ? fromBalanceCents : 0n,
    givenBackCents: ownGiveBackCents(payment),
    refundableCents: dispute === "open" || dispute === "lost" ? 0n : totalCents - returnedCents,
    invoiceNumber: payment.invoiceNumber,
    invoiceUrl: status === "paid" || status === "open" ? payment.invoiceUrl : null,
    grantId: payment.grantId,
    createdAt: payment.createdAt,
    paidAt: payment.paidAt,
  };
}

/** Newest first. Checkouts that were never completed are left out. */
export async function listPayments(
  runtime: Runtime,
  { accountId, cursor, limit = 20 }: { accountId: string; cursor?: string; limit?: number },
): Promise<{ payments: PaymentView[]; nextCursor: string | null }> {
  if (cursor !== undefined && !isRowNumber(cursor)) throw invalidRequest("cursor", "The cursor is not valid.");
  const take = Math.min(limit, 100);
  const rows = await readPayments(runtime.prisma, {
    where: {
      accountId,
      NOT: [{ status: "abandoned" }, { status: "pending", kind: "top_up", processing: false }],
      position: cursor === undefined ? undefined : { lt: BigInt(cursor) },
    },
    orderBy: { position: "desc" },
    take: take + 1,
  });
  const last = rows.length > take ? rows[take - 1] : undefined;
  return {
    payments: rows.slice(0, take).map((row) => viewPayment(row, runtime.clock.now())),
    nextCursor: last?.position.toString() ?? null,
  };
}
