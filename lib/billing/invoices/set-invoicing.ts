import { type Actor, auditAccount } from "@/lib/audit";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import { formatMoney } from "@/lib/kit/format";
import { newId } from "@/lib/kit/ids";
import { requireOpen } from "@/lib/ledger/core/checks";
import type { Interval } from "@/lib/ledger/timeline";
import type { Runtime } from "@/lib/runtime";
import { DEFAULT_GRACE_DAYS, invoicingOf } from "../books/invoicing";
import { readBooks } from "../books/read-books";
import { priceToStart } from "../reconcile/invoiced-subscription";
import { refreshBillingBriefly } from "../refresh-billing";
import { stripeSettings } from "../stripe/client";
import { checkedDays, checkedPurchaseOrder } from "./checks";
import { queueCheck } from "./queue-check";

export interface InvoicingOrder {
  accountId: string;
  daysUntilDue: number;
  /** By default what the account had, or 14. */
  graceDays?: number;
  purchaseOrder?: string | null;
  /** Where the plan has a price that nothing bills: how often to bill it from now on. Null leaves it unbilled. */
  start: Interval | null;
  /** The price that the admin was shown for `start`. */
  shownCents?: bigint;
}

/** Bills an account by invoice, or changes its terms. A running subscription follows from its next invoice. */
export async function setInvoicing(runtime: Runtime, actor: Actor, order: InvoicingOrder): Promise<void> {
  const { accountId, start, shownCents } = order;
  await runtime.ledger.transact(accountId, async (account) => {
    stripeSettings(runtime);
    const books = await readBooks(account.tx, await account.view());
    requireOpen(books.account.standing);
    const terms = {
      daysUntilDue: checkedDays("days_until_due", order.daysUntilDue),
      graceDays: checkedDays("grace_days", order.graceDays ?? books.customer?.graceDays ?? DEFAULT_GRACE_DAYS),
      purchaseOrder: checkedPurchaseOrder(order.purchaseOrder),
    };
    if (!(await account.tx.account.findUniqueOrThrow({ where: { id: accountId } })).email) {
      throw new FareboxError("conflict", "Invoices are sent to the account's email address. Give it one first.");
    }
    const price = start && priceToStart(books, start);
    if (shownCents !== undefined && shownCents !== price?.cents) {
      throw new FareboxError(
        "conflict",
        "The plan or its price has changed since it was shown. Reload and look again.",
      );
    }
    if (price && start === "year" && price.interval !== start) {
      throw invalidRequest("interval", "The account's terms have no yearly price.");
    }
    const startOrder = price && (books.customer?.startOrder ?? newId("req"));
    await queueCheck(runtime, account, { ...terms, startOrder, startInterval: price?.interval ?? null });
    await account.apply({ type: "configure", byInvoice: true });
    const plan = price
      ? `, and billed its plan at ${formatMoney(price.cents, account.catalog.currency)} a ${price.interval}`
      : "";
    await auditAccount(account, actor, {
      action: "payment.invoicing_set",
      summary: `Set billing by invoice, with ${terms.daysUntilDue} days to pay and ${terms.graceDays} of grace${plan}`,
      data: { days_until_due: terms.daysUntilDue, grace_days: terms.graceDays, purchase_order: terms.purchaseOrder },
    });
  });
  await refreshBillingBriefly(runtime, accountId);
}

/** Goes back to charging the card. Invoices that are issued stay as they are, with their grace. */
export async function endInvoicing(runtime: Runtime, actor: Actor, accountId: string): Promise<void> {
  await runtime.ledger.transact(accountId, async (account) => {
    if (!invoicingOf(await account.tx.billingAccount.findUnique({ where: { accountId } }))) return;
    requireOpen((await account.view()).standing);
    await queueCheck(runtime, account, {
      daysUntilDue: null,
      purchaseOrder: null,
      startOrder: null,
      startInterval: null,
    });
    await account.apply({ type: "configure", byInvoice: false });
    await auditAccount(account, actor, { action: "payment.invoicing_ended", summary: "Went back to billing by card" });
  });
  await refreshBillingBriefly(runtime, accountId);
}
