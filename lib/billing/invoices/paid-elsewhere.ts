import { newId } from "@/lib/kit/ids";
import { checkedText } from "@/lib/kit/text";
import type { InputOf, ResultOf } from "@/lib/ledger/commands";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { type NewMoney, totalsOf, unitsTakenBack } from "../books/money";
import { record } from "../books/record";
import type { Payment } from "../books/types";
import { describeCredits } from "../top-up-terms";
import { checkedAmount, requireFuture } from "./checks";

/** Money that never met Stripe, such as a bank transfer or a marketplace's payout. */
export interface PaidElsewhere {
  /** Decimal text in the catalog's currency, before tax. */
  amount: string;
  reference: string;
}

/** Grants bought credits and records their money in one commit. Stripe plays no part, so this works with payments off. */
export async function grantPaidElsewhere(
  account: LockedAccount,
  credits: Omit<InputOf<"grant">, "kind">,
  paid: PaidElsewhere,
): Promise<ResultOf<"grant"> & { paymentId: string; cents: bigint }> {
  const { catalog, now } = account;
  const { pool, units, expiresAt } = credits;
  const cents = checkedAmount("paid.amount", paid.amount, catalog.currency);
  const reference = checkedText("paid.reference", paid.reference);
  requireFuture(expiresAt, now);
  const made = await account.apply({ type: "grant", kind: "top_up", ...credits });
  const [id, at] = [newId("pay"), new Date(now)];
  await record(account, {
    newPayment: {
      id,
      kind: "elsewhere",
      cause: id,
      description: describeCredits(catalog, pool, units),
      cents,
      pool,
      units,
      creditsExpireAt: expiresAt === null ? null : new Date(expiresAt),
    },
    payment: { id, status: "paid", paidAt: at, grantId: made.grant.id },
    money: [{ kind: "payment", reference, at, cents, taxCents: 0n, cashCents: cents }],
  });
  return { ...made, paymentId: id, cents };
}

/** Records that the seller has sent some of the money back, and takes back the same share of its credits. */
export async function refundPaidElsewhere(account: LockedAccount, payment: Payment, cents: bigint): Promise<void> {
  const at = new Date(account.now);
  const refund: NewMoney = { kind: "refund", reference: newId("req"), at, cents, taxCents: 0n, cashCents: cents };
  const units = unitsTakenBack(payment.units ?? 0n, totalsOf({ money: [...payment.money, refund] }));
  const isOpen = (await account.view()).standing.closedAt === null;
  const takenBack = isOpen ? { units, reason: "Refunded" } : undefined;
  await record(account, { payment: { id: payment.id }, money: [refund], takenBack });
}
