import type { Kit } from "@/lib/kit/kit";
import { readPayments } from "../books/read-books";
import { type PaymentView, viewPayment } from "../list-payments";

export type OverdueInvoice = PaymentView & { accountId: string };

/** Sent invoices that are past their due date and not written off, the longest overdue first. */
export async function listOverdueInvoices(
  { prisma, clock }: Kit,
  limit: number,
): Promise<{ invoices: OverdueInvoice[]; total: number }> {
  const found = await prisma.$queryRaw<{ id: string; total: bigint }[]>`
    SELECT id, count(*) OVER () AS total FROM payments
    WHERE status = 'open' AND due_at <= ${clock.date()}
      AND NOT EXISTS (SELECT FROM money_entries WHERE payment_id = payments.id AND kind = 'write_off')
    ORDER BY due_at, position LIMIT ${limit}`;
  const where = { id: { in: found.map(({ id }) => id) } };
  const payments = await readPayments(prisma, { where, orderBy: [{ dueAt: "asc" }, { position: "asc" }] });
  const invoices = payments.map((payment) => ({ ...viewPayment(payment, clock.now()), accountId: payment.accountId }));
  return { invoices, total: Number(found[0]?.total ?? 0) };
}
