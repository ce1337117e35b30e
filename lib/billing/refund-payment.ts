import { type Actor, auditAccount, type Change } from "@/lib/audit";
import type { Tx } from "@/lib/kit/database";
import { FareboxError, invalidRequest, isFareboxError, messageOf, notFound } from "@/lib/kit/errors";
import { formatMoney } from "@/lib/kit/format";
import { paymentStep } from "@/lib/kit/money";
import { checkedText } from "@/lib/kit/text";
import { doOnce } from "@/lib/ledger/do-once";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Runtime } from "@/lib/runtime";
import { converge, throwFailure } from "./apply/converge";
import { readPayments } from "./books/read-books";
import { record } from "./books/record";
import type { Payment } from "./books/types";
import { refundPaidElsewhere } from "./invoices/paid-elsewhere";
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

interface RefundForm {
  accountId: string;
  paymentId: string;
  /** Null where what was typed is no amount. */
  cents: bigint | null;
  reason: string;
  /** Made when the form is shown, so that sending it twice refunds once. */
  requestId: string;
}

/**
 * No transaction can span the call to Stripe. The order is recorded first, so that no money moves unrecorded, and
 * then what came of it.
 */
export async function refund(runtime: Runtime, actor: Actor, form: RefundForm): Promise<void> {
  const { prisma, ledger } = runtime;
  const { accountId, paymentId, cents, requestId } = form;
  const { kind, currency, description, refundableCents, dispute } = viewPayment(
    await findPayment(prisma, accountId, paymentId),
  );
  const reason = checkedText("reason", form.reason);
  const wrongAmount = (): FareboxError =>
    invalidRequest("amount", `Give an amount above 0 and at most ${formatMoney(refundableCents, currency)}.`);
  if (!cents) throw wrongAmount();
  const money = formatMoney(cents, currency);
  const order = { requestId, paymentId, cents: `${cents}` };
  const audit = (account: LockedAccount, action: Change["action"], summary: string): Promise<void> =>
    auditAccount(account, actor, { action, summary, data: { payment_id: paymentId, cents: Number(cents) } });

  if (kind === "elsewhere") {
    return ledger.transact(accountId, (account) =>
      doOnce(account, "refund", order, async () => {
        const payment = await findPayment(account.tx, accountId, paymentId);
        if (cents > viewPayment(payment).refundableCents) throw wrongAmount();
        await refundPaidElsewhere(account, payment, cents);
        await audit(account, "payment.refunded", `Recorded a refund of ${money} for "${description}": ${reason}`);
      }),
    );
  }
  await ledger.transact(accountId, (account) =>
    doOnce(account, "refund", order, () => {
      if (refundableCents === 0n) {
        const state = dispute === "open" || dispute === "lost" ? "is disputed" : "has nothing left to refund";
        throw new FareboxError("conflict", `This payment ${state}. Reload to see it.`);
      }
      if (cents > refundableCents) throw wrongAmount();
      return audit(account, "payment.refund_ordered", `Ordered a refund of ${money} for "${description}": ${reason}`);
    }),
  );
  await refundPayment(runtime, { accountId, paymentId, cents, requestId }).catch(async (error: unknown) => {
    const summary = `The refund of ${money} was not confirmed: ${messageOf(error).replace(/\.$/, "")}`;
    await ledger.transact(accountId, (account) => audit(account, "payment.refund_unconfirmed", summary));
    if (!isFareboxError(error, "unavailable")) throw error;
    const advice =
      "The refund may have been made, or may be made once Stripe answers. Send this form again as it is: it will not refund twice.";
    throw new FareboxError("unavailable", `${error.message} ${advice}`, {}, { cause: error });
  });
  await ledger.transact(accountId, (account) =>
    doOnce(account, "refunded", order, () =>
      audit(account, "payment.refunded", `Stripe confirmed the refund of ${money} for "${description}"`),
    ),
  );
}
