import { z } from "zod";
import type { PaymentView } from "@/lib/billing";
import { moneyText } from "@/lib/kit/money";
import { isoTime } from "@/lib/kit/time";
import { money, timeOrNull, timestamp } from "../fields";

export const payment = z
  .object({
    id: z.string(),
    kind: z
      .string()
      .describe("Such as `subscription`, `upgrade`, `top_up`, `auto_top_up`, `overage`, `prepaid` or `elsewhere`."),
    status: z
      .enum(["pending", "open", "paid", "failed", "abandoned", "external"])
      .describe("`open` awaits the customer, and `external` is for you to bill, since payments were off."),
    description: z.string(),
    amount: money.describe("The price, before tax."),
    tax: money,
    paid: money.describe("What was collected, with tax."),
    refunded: money,
    currency: z.string(),
    dispute: z.enum(["open", "won", "lost"]).nullable(),
    failure: z.string().nullable().describe("Why it was not paid, in words for the customer."),
    invoice_number: z.string().nullable(),
    invoice_url: z.string().nullable().describe("Stripe's page for the invoice, where an open one is paid."),
    due_at: timestamp.nullable().describe("When a sent invoice is due. It is `failed` once it is voided."),
    written_off: z.boolean().describe("An open invoice that you no longer expect to be paid."),
    purchase_order: z.string().nullable(),
    reference: z.string().nullable().describe("Yours, for money paid elsewhere."),
    grant: z.string().nullable().describe("The grant of the credits that it bought, once they have arrived."),
    created_at: timestamp,
    paid_at: timestamp.nullable(),
  })
  .meta({ id: "Payment" });

export function toPayment(view: PaymentView): z.infer<typeof payment> {
  const { id, kind, status, description, currency, dispute, failure } = view;
  const text = (cents: bigint): string => moneyText(cents, currency);
  return {
    id,
    kind,
    status,
    description,
    amount: text(view.cents),
    tax: text(view.taxCents),
    paid: text(view.paidCents),
    refunded: text(view.refundedCents),
    currency,
    dispute,
    failure,
    invoice_number: view.invoiceNumber,
    invoice_url: view.invoiceUrl,
    due_at: timeOrNull(view.dueAt),
    written_off: view.writtenOff,
    purchase_order: view.purchaseOrder,
    reference: view.reference,
    grant: view.grantId,
    created_at: isoTime(view.createdAt),
    paid_at: timeOrNull(view.paidAt),
  };
}
