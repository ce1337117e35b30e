import { invalidRequest } from "@/lib/kit/errors";
import type { Runtime } from "@/lib/runtime";
import { ownGiveBackCents, type Totals, totalsOf } from "./books/money";
import { readPayments } from "./books/read-books";
import type { Payment } from "./books/types";

type Shown = "id" | "kind" | "status" | "description" | "currency" | "cents" | "failure" | "processing";

/** A payment as pages show it. `cents` is its price, and the other amounts include tax. */
export interface PaymentView
  extends Pick<Payment, Shown | "invoiceNumber" | "grantId" | "createdAt" | "paidAt">,
    Pick<Totals, "taxCents" | "carriedCents" | "refundedCents" | "dispute"> {
  /** What the card was charged, with any earlier amount that was carried to this invoice. */
  paidCents: bigint;
  /** Paid from the customer's credit balance at Stripe. */
  fromBalanceCents: bigint;
  /** The part of the price that Farebox gives back by itself, such as for a reversed charge. */
  givenBackCents: bigint;
  refundableCents: bigint;
  /** Stripe's page for the invoice, with its PDF and receipt. An open invoice is paid there. */
  invoiceUrl: string | null;
}

export function viewPayment(payment: Payment): PaymentView {
  const { id, kind, status, description, currency, cents, failure, processing } = payment;
  const { totalCents, cashCents, taxCents, carriedCents, refundedCents, returnedCents, dispute } = totalsOf(payment);
  const fromBalanceCents = totalCents - cashCents - carriedCents;
  return {
    ...{ id, kind, status, description, currency, cents, failure, processing },
    ...{ paidCents: cashCents, taxCents, carriedCents, refundedCents, dispute },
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

export function isPaymentCursor(value: unknown): value is string {
  return typeof value === "string" && /^\d{1,18}$/.test(value);
}

/** Newest first. Checkouts that were never completed are left out. */
export async function listPayments(
  runtime: Runtime,
  { accountId, cursor, limit = 20 }: { accountId: string; cursor?: string; limit?: number },
): Promise<{ payments: PaymentView[]; nextCursor: string | null }> {
  if (cursor !== undefined && !isPaymentCursor(cursor)) throw invalidRequest("cursor", "The cursor is not valid.");
  const take = Math.min(limit, 100);
  const rows = await readPayments(runtime.prisma, {
    where: {
      accountId,
      NOT: [{ status: "abandoned" }, { status: "pending", kind: "top_up" }],
      position: cursor === undefined ? undefined : { lt: BigInt(cursor) },
    },
    orderBy: { position: "desc" },
    take: take + 1,
  });
  const last = rows.length > take ? rows[take - 1] : undefined;
  return { payments: rows.slice(0, take).map(viewPayment), nextCursor: last?.position.toString() ?? null };
}
