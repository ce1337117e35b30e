import { type Actor, auditAccount } from "@/lib/audit";
import { FareboxError, notFound } from "@/lib/kit/errors";
import { isId } from "@/lib/kit/ids";
import type { Runtime } from "@/lib/runtime";
import { isAwaitingSent } from "../books/invoicing";
import { record } from "../books/record";
import type { Settlement } from "../books/types";
import { type PaymentView, viewPayment } from "../list-payments";
import { refreshBillingBriefly } from "../refresh-billing";
import { findPayment } from "../refund-payment";
import { stripeSettings } from "../stripe/client";
import { queueCheck } from "./queue-check";

const DEEDS: Record<Settlement, string> = { paid: "Marked as paid", void: "Voided", written_off: "Wrote off" };

/**
 * Marks a sent invoice as paid outside Stripe, voids it or writes it off. Asking again changes nothing. If Stripe cannot
 * be reached, the order stays in the payment's `settleAs`, and a job carries it out.
 */
export async function settleInvoice(runtime: Runtime, actor: Actor, id: string, as: Settlement): Promise<PaymentView> {
  const { prisma, ledger } = runtime;
  const found = isId("pay", id) && (await prisma.payment.findUnique({ where: { id } }));
  if (!found) throw notFound("payment");
  const { accountId } = found;
  stripeSettings(runtime);
  await ledger.transact(accountId, async (account) => {
    const payment = await findPayment(account.tx, accountId, id);
    if (payment.settleAs === as || stateOf(viewPayment(payment)) === as) return;
    if (!isAwaitingSent(payment) || payment.processing) throw refusalOf(viewPayment(payment));
    await record(account, { payment: { id, settleAs: as } });
    await queueCheck(runtime, account);
    await auditAccount(account, actor, {
      action: "payment.invoice_settled",
      summary: `${DEEDS[as]} the invoice ${payment.invoiceNumber}, for "${payment.description}"`,
      data: { payment_id: id, as },
    });
  });
  await refreshBillingBriefly(runtime, accountId);
  const after = viewPayment(await findPayment(prisma, accountId, id));
  if (stateOf(after) === as || (after.status === "open" && after.settleAs === as)) return after;
  throw refusalOf(after);
}

function stateOf({ dueAt, status, writtenOff }: PaymentView): Settlement | null {
  if (!dueAt) return null;
  return status === "paid" ? "paid" : status === "failed" ? "void" : writtenOff ? "written_off" : null;
}

function refusalOf({ dueAt, status, processing }: PaymentView): FareboxError {
  const conflict = (message: string): FareboxError => new FareboxError("conflict", message);
  if (status === "paid") return conflict("This is paid already. To give the money back, refund it.");
  if (!dueAt) return conflict("This payment has no invoice that was sent with days to pay.");
  if (status !== "open") return conflict("This invoice is void.");
  if (processing) return conflict("A bank debit for this invoice is under way. Wait for its outcome.");
  return conflict("Stripe refused the change. Open the invoice in Stripe's dashboard to see why.");
}
