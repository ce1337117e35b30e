import type { Payment } from "@/lib/kit/generated/client";
import { moneyText } from "@/lib/kit/money";
import { isoTime } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { NewMoney } from "./money";

/** Whether a payment has been tried and refused, for good or until the customer steps in. */
export function hasFailed({ status, failure }: Pick<Payment, "status" | "failure">): boolean {
  return failure !== null && (status === "open" || status === "failed");
}

/** Tells the seller's webhooks of payments and refunds above 0. A money entry is written once, so it is told once. */
export async function announceMoney(
  account: LockedAccount,
  payment: Payment,
  money: readonly NewMoney[],
): Promise<void> {
  for (const { kind, cents, taxCents } of money.filter(({ cents }) => cents > 0n)) {
    // A credit note on an unpaid invoice lowers a debt, and gives nothing back.
    const isRefund = kind === "refund" || (kind === "credit_note" && payment.status === "paid");
    if (kind !== "payment" && !isRefund) continue;
    const data = { ...describe(payment, cents), tax: moneyText(taxCents, payment.currency) };
    await account.tellSeller(isRefund ? "payment.refunded" : "payment.succeeded", data);
  }
}

export function announceFailure(account: LockedAccount, payment: Payment): Promise<void> {
  const { cents, status, failure } = payment;
  return account.tellSeller("payment.failed", { ...describe(payment, cents), status, failure });
}

/** Tells of a sent invoice that has just been issued, has become overdue, or was voided. */
export async function announceInvoice(account: LockedAccount, before: Payment, after: Payment): Promise<void> {
  const { cents, dueAt, invoiceNumber, purchaseOrder } = after;
  if (!dueAt) return;
  const terms = { invoice_number: invoiceNumber, purchase_order: purchaseOrder, due_at: isoTime(dueAt) };
  const data = { ...describe(after, cents), ...terms };
  if (!before.dueAt) await account.tellSeller("invoice.issued", data);
  if (after.lateness && !before.lateness) await account.tellSeller("invoice.overdue", data);
  if (after.status === "failed") await account.tellSeller("invoice.voided", data);
}

function describe(
  { id, kind, description, currency, status, invoiceUrl }: Payment,
  cents: bigint,
): Record<string, unknown> {
  return {
    payment_id: id,
    kind,
    description,
    amount: moneyText(cents, currency),
    currency,
    invoice_url: status === "failed" ? null : invoiceUrl,
  };
}
