import { z } from "zod";
import { cancelIntent, finalizeInvoice, markPaid, requireStatus } from "./invoices";
import type { InvoiceRecord } from "./records";
import { renderInvoice } from "./render-invoice";
import { text, whole } from "./route";
import { findCustomer, Refusal, type World } from "./world";

export const collectionMethod = z.enum(["charge_automatically", "send_invoice"]);
export const daysUntilDue = whole.optional();
/** Empty text removes the fields. */
export const customFields = z
  .array(z.strictObject({ name: text.min(1).max(40), value: text.min(1).max(140) }))
  .max(4)
  .or(z.literal("").transform(() => []))
  .optional();

/** The days to pay that a request asks for, or undefined if it asks for a card to be charged. */
export function checkedDays(
  world: World,
  customer: string,
  params: { collection_method?: z.infer<typeof collectionMethod>; days_until_due?: number },
): number | undefined {
  const sends = params.collection_method === "send_invoice";
  if (sends !== (params.days_until_due !== undefined)) {
    const message = "days_until_due is needed with collection_method=send_invoice, and is valid only with that.";
    throw new Refusal(400, message, { param: "days_until_due" });
  }
  if (sends && !findCustomer(world, customer).email) {
    throw new Refusal(400, "The customer needs an email address for invoices to be sent to.");
  }
  return params.days_until_due;
}

/** Sending a draft finalises it. No mail is simulated. */
export function sendInvoice(world: World, invoice: InvoiceRecord): void {
  if (invoice.dueAt === undefined) throw new Refusal(400, "Only an invoice with send_invoice can be sent.");
  if (invoice.status === "draft") finalizeInvoice(world, invoice);
  requireStatus(world, invoice, "open", "paid", "uncollectible");
  invoice.timesSent = (invoice.timesSent ?? 0) + 1;
  world.emit("invoice.sent", renderInvoice(world, invoice));
}

export function payOutOfBand(world: World, invoice: InvoiceRecord): void {
  requireStatus(world, invoice, "open", "uncollectible");
  invoice.paidOutOfBand = true;
  cancelIntent(world, invoice);
  markPaid(world, invoice);
}
