import { z } from "zod";
import {
  awaitInvoice,
  endInvoicing,
  invoiceCredits,
  readBilling,
  SETTLEMENTS,
  setInvoicing,
  settleInvoice,
} from "@/lib/billing";
import { MAX_DAYS } from "@/lib/billing/invoices/checks";
import { newId } from "@/lib/kit/ids";
import { rememberAnswer } from "@/lib/ledger/idempotency";
import { billing, toBilling } from "../answers/billing";
import { payment, toPayment } from "../answers/payment";
import { interval } from "../answers/quote";
import { amount, givenMoney, optional, orDigits, text, time } from "../fields";
import { sellerRoute } from "../route";

const tag = "Invoices";

const DAYS = `must be a whole number of days from 0 to ${MAX_DAYS}`;
const days = orDigits(z.int(DAYS).min(0, DAYS).max(MAX_DAYS, DAYS));

const create = sellerRoute({
  name: "createInvoice",
  method: "POST",
  path: "/accounts/{id}/invoices",
  scope: "billing",
  tag,
  summary: "Invoice prepaid credits",
  description:
    "Stripe sends the invoice, and no card is charged. With `expires_at` the credits are a commitment. " +
    "The payment is `open` once the invoice is issued. If Stripe is slow it is `pending`, and is issued later.",
  body: z.strictObject({
    credits: amount,
    amount: givenMoney,
    pool: optional(z.string().describe("The catalog's first pool unless given.")),
    expires_at: optional(time.describe("Never unless given.")),
    days_until_due: days,
    purchase_order: optional(text.describe("Printed on the invoice. The account's own unless given.")),
    grant_on: z.enum(["issue", "payment"]).describe("When the credits arrive."),
  }),
  status: 201,
  answer: payment,
  errors: ["conflict"],
  replay: async (runtime, paymentId) => toPayment(await awaitInvoice(runtime, paymentId)),
  async handle({ runtime, caller, id, body, idempotency }) {
    const paymentId = newId("pay");
    await runtime.ledger.transact(id, async (locked) => {
      await invoiceCredits(runtime, locked, caller, {
        paymentId,
        credits: body.credits,
        amount: body.amount,
        pool: body.pool,
        expiresAt: body.expires_at,
        daysUntilDue: body.days_until_due,
        purchaseOrder: body.purchase_order,
        grantOn: body.grant_on,
      });
      if (idempotency) await rememberAnswer(locked.tx, idempotency, locked.now, paymentId);
    });
    return toPayment(await awaitInvoice(runtime, paymentId));
  },
});

const settle = sellerRoute({
  name: "settleInvoice",
  method: "POST",
  path: "/payments/{id}/settle",
  scope: "billing",
  tag,
  summary: "Settle an unpaid invoice",
  description:
    "Marks a sent invoice as paid outside Stripe, voids it, or writes it off. Asking twice changes nothing. " +
    "If Stripe is slow the answer is still `open`, and the order is carried out later.",
  body: z.strictObject({ as: z.enum(SETTLEMENTS) }),
  status: 200,
  answer: payment,
  errors: ["conflict"],
  idempotent: false,
  handle: async ({ runtime, caller, id, body }) => toPayment(await settleInvoice(runtime, caller, id, body.as)),
});

const set = sellerRoute({
  name: "setInvoicing",
  method: "PUT",
  path: "/accounts/{id}/invoicing",
  scope: "billing",
  tag,
  summary: "Bill an account by invoice",
  description:
    "Its subscription and overage go out as invoices from the next one on. " +
    "If its terms have a price that no subscription bills, a subscription starts now.",
  body: z.strictObject({
    days_until_due: days,
    grace_days: optional(
      days.describe("How long after its due date an unpaid invoice ends the plan. What it was, or 14, unless given."),
    ),
    purchase_order: optional(text.describe("Printed on each invoice. None unless given.")),
    interval: optional(interval.describe("How often a subscription that starts now is billed. `month` unless given.")),
    start_subscription: optional(z.boolean().describe("False leaves an unbilled plan unbilled.")),
  }),
  status: 200,
  answer: billing,
  errors: ["conflict"],
  async handle({ runtime, caller, id, body }) {
    await setInvoicing(runtime, caller, {
      accountId: id,
      daysUntilDue: body.days_until_due,
      graceDays: body.grace_days,
      purchaseOrder: body.purchase_order,
      start: body.start_subscription === false ? null : (body.interval ?? "month"),
    });
    return toBilling(await readBilling(runtime, id));
  },
});

const end = sellerRoute({
  name: "endInvoicing",
  method: "DELETE",
  path: "/accounts/{id}/invoicing",
  scope: "billing",
  tag,
  summary: "Go back to billing by card",
  description: "The next renewal and overage are charged to the saved card. Invoices that are issued stay as they are.",
  status: 204,
  answer: z.void(),
  errors: ["conflict"],
  handle: ({ runtime, caller, id }) => endInvoicing(runtime, caller, id),
});

export const invoiceRoutes = [create, settle, set, end];
