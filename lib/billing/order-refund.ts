import { type Actor, auditAccount, type Change } from "@/lib/audit";
import { FareboxError, invalidRequest, isFareboxError, messageOf } from "@/lib/kit/errors";
import { formatMoney } from "@/lib/kit/format";
import { checkedText } from "@/lib/kit/text";
import { doOnce } from "@/lib/ledger/do-once";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Runtime } from "@/lib/runtime";
import { viewPayment } from "./list-payments";
import { findPayment, refundPayment } from "./refund-payment";

export interface RefundForm {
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
  const { currency, description, refundableCents, dispute } = viewPayment(
    await findPayment(prisma, accountId, paymentId),
  );
  const reason = checkedText("reason", form.reason);
  const wrongAmount = (): FareboxError =>
    invalidRequest("amount", `Give an amount above 0 and at most ${formatMoney(refundableCents, currency)}.`);
  if (!cents) throw wrongAmount();
  const money = formatMoney(cents, currency);
  const order = { requestId, paymentId, cents: `${cents}` };
  const record = (account: LockedAccount, action: Change["action"], summary: string): Promise<void> =>
    auditAccount(account, actor, { action, summary, data: { payment_id: paymentId, cents: Number(cents) } });

  await ledger.transact(accountId, (account) =>
    doOnce(account, "refund", order, () => {
      if (refundableCents === 0n) {
        const state = dispute === "open" || dispute === "lost" ? "is disputed" : "has nothing left to refund";
        throw new FareboxError("conflict", `This payment ${state}. Reload to see it.`);
      }
      if (cents > refundableCents) throw wrongAmount();
      return record(account, "payment.refund_ordered", `Ordered a refund of ${money} for "${description}": ${reason}`);
    }),
  );
  await refundPayment(runtime, { accountId, paymentId, cents, requestId }).catch(async (error: unknown) => {
    const summary = `The refund of ${money} was not confirmed: ${messageOf(error).replace(/\.$/, "")}`;
    await ledger.transact(accountId, (account) => record(account, "payment.refund_unconfirmed", summary));
    if (!isFareboxError(error, "unavailable")) throw error;
    const advice =
      "The refund may have been made, or may be made once Stripe answers. Send this form again as it is: it will not refund twice.";
    throw new FareboxError("unavailable", `${error.message} ${advice}`, {}, { cause: error });
  });
  await ledger.transact(accountId, (account) =>
    doOnce(account, "refunded", order, () =>
      record(account, "payment.refunded", `Stripe confirmed the refund of ${money} for "${description}"`),
    ),
  );
}
