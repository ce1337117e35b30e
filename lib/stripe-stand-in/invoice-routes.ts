import { z } from "zod";
import { maxPaymentCents } from "@/lib/kit/money";
import { deleteInvoice, draftInvoice, finalizeInvoice, requireStatus, voidInvoice, writeOffInvoice } from "./invoices";
import { attemptPayment, defaultCard } from "./payments";
import type { InvoiceRecord } from "./records";
import { renderIntent } from "./render";
import { renderInvoice, renderLines } from "./render-invoice";
import {
  enabled,
  exclusive,
  expanding,
  flag,
  metadata,
  page,
  pageInOrder,
  paging,
  passes,
  type Route,
  route,
  since,
  text,
  whole,
} from "./route";
import { checkedDays, collectionMethod, customFields, daysUntilDue, payOutOfBand, sendInvoice } from "./sent-invoices";
import { DAY, find, findCustomer, newId, Refusal, type World } from "./world";

const off = z.literal("false");
const expand = expanding("payments");

function invoiceRoute(shape: z.ZodRawShape, act: (world: World, invoice: InvoiceRecord) => void): Route {
  return route({ ...shape, expand }, (world, params, id) => {
    const invoice = find(world.records.invoices, id);
    act(world, invoice);
    return renderInvoice(world, invoice, params.expand);
  });
}

/** Invoices, their items and their payments. */
export const invoiceRoutes: Record<string, Route> = {
  "POST /v1/invoices": route(
    {
      customer: text,
      currency: text,
      metadata,
      auto_advance: off,
      automatic_tax: enabled.optional(),
      collection_method: collectionMethod,
      days_until_due: daysUntilDue,
      custom_fields: customFields,
      pending_invoice_items_behavior: z.literal("exclude"),
      discounts: z.literal("").optional(),
    },
    (world, { customer, currency, metadata, automatic_tax, discounts, ...params }) => {
      const percentOff = discounts === "" ? 0 : findCustomer(world, customer).percentOff;
      const taxed = !!automatic_tax?.enabled;
      const days = checkedDays(world, customer, params);
      const terms = { dueAt: days === undefined ? days : world.now() + days * DAY, customFields: params.custom_fields };
      return renderInvoice(world, draftInvoice(world, { customer, currency, metadata, taxed, percentOff, ...terms }));
    },
  ),
  "POST /v1/invoiceitems": route(
    {
      customer: text,
      invoice: text,
      currency: text,
      amount: whole,
      description: text,
      tax_behavior: exclusive,
      metadata,
      period: z.strictObject({ start: whole, end: whole }).optional(),
    },
    (world, { amount, description, metadata, ...params }) => {
      const invoice = find(world.records.invoices, params.invoice);
      requireStatus(world, invoice, "draft");
      if (amount > maxPaymentCents(params.currency)) {
        throw new Refusal(400, "The amount is above the currency's largest payment.", { code: "amount_too_large" });
      }
      if (invoice.customer !== params.customer || invoice.currency !== params.currency) {
        throw new Refusal(400, "The item's customer and currency must be the invoice's.");
      }
      const period = params.period ?? { start: world.now(), end: world.now() };
      invoice.lines.push({ amount, description, metadata, price: null, ...period });
      return { id: newId("ii"), object: "invoiceitem", amount };
    },
  ),
  "GET /v1/invoices/:id": invoiceRoute({}, () => {}),
  "GET /v1/invoices/:id/lines": route(paging, (world, params, id) =>
    pageInOrder(renderLines(find(world.records.invoices, id)), params, (line) => line),
  ),
  "DELETE /v1/invoices/:id": route({}, (world, _, id) => {
    deleteInvoice(world, find(world.records.invoices, id));
    return { id, object: "invoice", deleted: true };
  }),
  "POST /v1/invoices/:id/finalize": invoiceRoute({ auto_advance: off }, finalizeInvoice),
  "POST /v1/invoices/:id/void": invoiceRoute({}, voidInvoice),
  "POST /v1/invoices/:id/send": invoiceRoute({}, sendInvoice),
  "POST /v1/invoices/:id/mark_uncollectible": invoiceRoute({}, writeOffInvoice),
  "POST /v1/invoices/:id/pay": route(
    { payment_method: text.optional(), paid_out_of_band: flag.optional(), expand },
    (world, { payment_method: method, ...params }, id) => {
      const invoice = find(world.records.invoices, id);
      if (params.paid_out_of_band) payOutOfBand(world, invoice);
      else {
        const card = method ? find(world.records.cards, method) : defaultCard(world, invoice);
        const refusal = attemptPayment(world, invoice, card, false);
        if (refusal) throw refusal;
      }
      return renderInvoice(world, invoice, params.expand);
    },
  ),
  "GET /v1/invoices": route(
    {
      customer: text.optional(),
      subscription: text.optional(),
      created: since,
      ...paging,
      status: z.enum(["draft", "open", "paid", "void", "uncollectible"]).optional(),
      expand: expanding("data.payments"),
    },
    (world, params) => {
      const invoices = Object.values(world.records.invoices).filter(
        (invoice) =>
          passes(params.customer, invoice.customer) &&
          passes(params.subscription, invoice.subscription) &&
          passes(params.status, invoice.status) &&
          invoice.created >= params.created.gte,
      );
      const paths = params.expand.length > 0 ? ["payments"] : [];
      return page(invoices, params, (invoice) => renderInvoice(world, invoice, paths));
    },
  ),
  "GET /v1/payment_intents/:id": route({}, (world, _, id) => renderIntent(find(world.records.intents, id))),
  "GET /v1/payment_intents": route({ customer: text.optional(), ...paging }, (world, params) => {
    const intents = Object.values(world.records.intents).filter(({ customer }) => passes(params.customer, customer));
    return page(intents, params, renderIntent);
  }),
};
