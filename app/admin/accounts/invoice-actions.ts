"use server";

import { z } from "zod";
import { checkedCents } from "@/components/portal/billing/typed-amounts";
import { grantCredits } from "@/lib/accounts";
import { staffAction, type UserContext } from "@/lib/auth";
import { awaitInvoice, endInvoicing, invoiceCredits, setInvoicing } from "@/lib/billing";
import { MAX_DAYS } from "@/lib/billing/invoices/checks";
import { invalidRequest } from "@/lib/kit/errors";
import { sha256 } from "@/lib/kit/ids";
import { moneyText } from "@/lib/kit/money";
import { doOnce } from "@/lib/ledger/do-once";
import { account, creditsForm, endOfDay, text } from "./account-forms";

const DAYS = `Give a number of days from 0 to ${MAX_DAYS}.`;
const days = z.coerce.number(DAYS).int(DAYS).min(0, DAYS).max(MAX_DAYS, DAYS);
const sale = creditsForm.extend({ amount: text, expires_at: endOfDay.optional() });

function typedAmount({ runtime }: UserContext, typed: string): string {
  const { currency } = runtime.catalogs.current;
  const cents = checkedCents("amount", typed, currency);
  if (cents === 0n) throw invalidRequest("amount", "Give an amount above 0.");
  return moneyText(cents, currency);
}

/** `start` is the interval and the price that the form showed, such as "month 10000". */
export const setInvoicingAction = staffAction(
  "manage_billing",
  account.extend({
    days_until_due: days,
    grace_days: days,
    purchase_order: text.optional(),
    start: text.regex(/^(none|(month|year) \d{1,16})$/).optional(),
  }),
  (form, { runtime, actor }) => {
    const [interval, cents] = form.start?.split(" ") ?? [];
    return setInvoicing(runtime, actor, {
      accountId: form.accountId,
      daysUntilDue: form.days_until_due,
      graceDays: form.grace_days,
      purchaseOrder: form.purchase_order,
      start: interval === "month" || interval === "year" ? interval : null,
      shownCents: cents === undefined ? undefined : BigInt(cents),
    });
  },
);

export const endInvoicingAction = staffAction("manage_billing", account, ({ accountId }, { runtime, actor }) =>
  endInvoicing(runtime, actor, accountId),
);

export const invoiceCreditsAction = staffAction(
  "manage_billing",
  sale.extend({ days_until_due: days, purchase_order: text.optional(), grant_on: z.enum(["issue", "payment"]) }),
  async (form, admin) => {
    const { runtime, actor } = admin;
    // The id follows from the form's, so that a form which is sent again finds its first invoice.
    const paymentId = `pay_${sha256(`${form.accountId} ${form.requestId}`).slice(0, 16)}`;
    const order = {
      paymentId,
      credits: form.credits,
      pool: form.pool,
      amount: typedAmount(admin, form.amount),
      expiresAt: form.expires_at,
      daysUntilDue: form.days_until_due,
      grantOn: form.grant_on,
      purchaseOrder: form.purchase_order ?? null,
    };
    await runtime.ledger.transact(form.accountId, (held) =>
      doOnce(held, "invoice", form, () => invoiceCredits(runtime, held, actor, order)),
    );
    await awaitInvoice(runtime, paymentId);
  },
);

export const recordPaymentAction = staffAction("manage_billing", sale.extend({ reference: text }), (form, admin) => {
  const paid = { amount: typedAmount(admin, form.amount), reference: form.reference };
  const grant = {
    ...form,
    expiresAt: form.expires_at,
    reason: form.expires_at ? "Commitment" : "Prepaid credits",
    paid,
  };
  return admin.runtime.ledger.transact(form.accountId, (held) =>
    doOnce(held, "record_payment", form, () => grantCredits(held, admin.actor, grant)),
  );
});
