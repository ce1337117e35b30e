import type { Tx } from "@/lib/kit/database";
import { FareboxError, invalidRequest, notFound } from "@/lib/kit/errors";
import { formatMoney } from "@/lib/kit/format";
import { paymentStep } from "@/lib/kit/money";
import type { Runtime } from "@/lib/runtime";
import { converge, throwFailure } from "./apply/converge";
import { readPayments } from "./books/read-books";
import { record } from "./books/record";
import type { Payment } from "./books/types";
import { withLease } from "./lease";
import { type PaymentView, viewPayment } from "./list-payments";

const ORDERED = "The refund is ordered, but Stripe has not confirmed it. It will be made without being ordered again.";

export interface RefundOrder {
  accountId: string;
  paymentId: string;
  /** The amount to refund, which by default is all that is left. */
  cents?: bigint;
  /** An id from the form, so that sending the form twice refunds once. */
  requestId: string;
}

/**
 * Gives money back the way it came, to the card and then to the customer's balance, and takes back what it bought in
 * proportion. An order that Stripe does not answer stays, and is carried out later. Gives the payment as it then stands.
 */
export function refundPayment(runtime: Runtime, order: RefundOrder): Promise<PaymentView> {
  const { accountId, paymentId: id, requestId } = order;
  return withLease(runtime, accountId, async (lease) => {
    if (!/^[\w-]{1,64}$/.test(requestId)) throw invalidRequest("requestId", "Reload the page and try again.");
    const key = `admin:${requestId}`;
    const isOrdered = ({ giveBacks }: Payment): boolean => giveBacks.some((each) => each.key === key);
    const catchUp = async (more: (payment: Payment) => Payment["giveBacks"]): Promise<Payment> => {
      await lease.commit(async (account) => {
        const payment = await findPayment(account.tx, accountId, id);
        await record(account, { payment: { id, recheck: true, giveBacks: [...payment.giveBacks, ...more(payment)] } });
      });
      await converge(lease);
      const payment = await findPayment(runtime.prisma, accountId, id);
      // The error must say that the order stands, or the admin would order the refund a second time.
      if (isOrdered(payment) && lease.atStripe.setAside.has(id)) throw new FareboxError("unavailable", ORDERED);
      throwFailure(lease, id);
      return payment;
    };
    // What is left to refund is known only once the refunds and disputes at Stripe have been read.
    const before = await catchUp(() => []);
    if (isOrdered(before)) return viewPayment(before);
    const after = await catchUp((payment) => [{ key, cents: Number(checkedCents(payment, order.cents)), by: "admin" }]);
    if (isOrdered(after)) return viewPayment(after);
    throw new FareboxError("conflict", `Stripe refused the refund: ${lease.atStripe.refusals.get(id)}`);
  });
}

export async function findPayment(db: Tx, accountId: string, id: string): Promise<Payment> {
  const [payment] = await readPayments(db, { where: { id, accountId } });
  if (!payment) throw notFound("payment");
  return payment;
}

function checkedCents(payment: Payment, cents?: bigint): bigint {
  const { refundableCents, dispute, currency, status } = viewPayment(payment);
  const asked = cents ?? refundableCents;
  if (refundableCents === 0n) {
    const undisputed = status === "paid" ? "has nothing left" : "was not paid";
    const state = dispute === "open" || dispute === "lost" ? "is disputed" : undisputed;
    throw new FareboxError("conflict", `This payment ${state}, so it cannot be refunded.`);
  }
  if (asked !== refundableCents && asked % paymentStep(currency) !== 0n) {
    throw invalidRequest("amount", `Stripe refunds in steps of ${formatMoney(paymentStep(currency), currency)}.`);
  }
  if (asked > 0n && asked <= refundableCents) return asked;
  throw invalidRequest("amount", `Refund more than 0 and at most ${formatMoney(refundableCents, currency)}.`);
}
