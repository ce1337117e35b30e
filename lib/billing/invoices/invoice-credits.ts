import { type Actor, auditAccount } from "@/lib/audit";
import { checkPoolStays } from "@/lib/catalog/leaving";
import { whyUnpayable } from "@/lib/catalog/payable";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import { formatDate, formatMoney } from "@/lib/kit/format";
import { type Instant, isoTime } from "@/lib/kit/time";
import { requireOpen } from "@/lib/ledger/core/checks";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { plainPrice, poolOf } from "@/lib/metering/price-order";
import type { Runtime } from "@/lib/runtime";
import { invoicingOf } from "../books/invoicing";
import { readPayments } from "../books/read-books";
import { record } from "../books/record";
import { type PaymentView, viewPayment } from "../list-payments";
import { refreshBillingBriefly } from "../refresh-billing";
import { stripeSettings } from "../stripe/client";
import { describeCredits } from "../top-up-terms";
import { checkedAmount, checkedDays, checkedPurchaseOrder, requireFuture } from "./checks";
import { queueCheck } from "./queue-check";

export interface CreditsInvoice {
  /** The new payment's id. A caller that may be repeated stores it in the same commit, and orders only once. */
  paymentId: string;
  credits: string | number;
  /** The price before tax, as decimal text. */
  amount: string;
  pool?: string;
  /** An end date makes the credits a commitment. */
  expiresAt?: Instant | null;
  daysUntilDue: number;
  /** By default, the account's. Null is none. */
  purchaseOrder?: string | null;
  grantOn: "issue" | "payment";
}

/** Orders an invoice for prepaid credits at a price that the admin sets. Call `awaitInvoice` after the commit. */
export async function invoiceCredits(
  runtime: Runtime,
  account: LockedAccount,
  actor: Actor,
  order: CreditsInvoice,
): Promise<void> {
  const { catalog, tx, id: accountId, now } = account;
  const { paymentId: id, grantOn, expiresAt = null } = order;
  const pool = poolOf(catalog, order.pool);
  checkPoolStays(catalog, pool);
  const { units } = plainPrice(pool, order.credits);
  if (units === 0n) throw invalidRequest("credits", "credits must be more than 0.");
  const cents = checkedAmount("amount", order.amount, catalog.currency);
  const unpayable = whyUnpayable("amount", cents, catalog.currency);
  if (unpayable) throw invalidRequest("amount", unpayable);
  requireFuture(expiresAt, now);
  const daysUntilDue = checkedDays("days_until_due", order.daysUntilDue);
  const terms = invoicingOf(await tx.billingAccount.findUnique({ where: { accountId } }));
  const purchaseOrder = checkedPurchaseOrder(
    order.purchaseOrder === undefined ? terms?.purchaseOrder : order.purchaseOrder,
  );
  stripeSettings(runtime);
  requireOpen((await account.view()).standing);

  const until = expiresAt === null ? "" : `, until ${formatDate(expiresAt - 1, "UTC")}`;
  const description = describeCredits(catalog, pool.id, units) + until;
  await queueCheck(runtime, account);
  await record(account, {
    newPayment: {
      id,
      kind: "prepaid",
      cause: id,
      description,
      cents,
      pool: pool.id,
      units,
      daysUntilDue,
      purchaseOrder,
      grantOn,
      creditsExpireAt: expiresAt === null ? null : new Date(expiresAt),
    },
  });
  await auditAccount(account, actor, {
    action: "payment.credits_invoiced",
    summary: `Invoiced ${formatMoney(cents, catalog.currency)} for ${description}, with credits on ${grantOn}`,
    data: {
      payment_id: id,
      cents: Number(cents),
      days_until_due: daysUntilDue,
      expires_at: expiresAt && isoTime(expiresAt),
    },
  });
}

/** Gives Stripe a few seconds to issue an ordered invoice. If it is still `pending` after that, a job issues it. */
export async function awaitInvoice(runtime: Runtime, id: string): Promise<PaymentView> {
  const { accountId, status } = await runtime.prisma.payment.findUniqueOrThrow({ where: { id } });
  if (status === "pending") await refreshBillingBriefly(runtime, accountId);
  const [payment] = await readPayments(runtime.prisma, { where: { id } });
  if (payment && !payment.withdrawn) return viewPayment(payment);
  throw new FareboxError(
    "conflict",
    `No invoice was issued. ${payment?.failure ?? "Its credits can no longer be given."}`,
  );
}
