import { createRefund } from "./refunds";
import { renderDispute, renderRefund } from "./render";
import { renderCreditNote } from "./render-invoice";
import { metadata, page, paging, passes, type Route, route, text, whole } from "./route";

const ofPayment = { payment_intent: text.optional(), ...paging };

/** Refunds, disputes and credit notes. */
export const refundRoutes: Record<string, Route> = {
  "POST /v1/refunds": route({ payment_intent: text, amount: whole.min(1).optional(), metadata }, (world, params) =>
    renderRefund(world, createRefund(world, params.payment_intent, params.amount, params.metadata)),
  ),
  "GET /v1/refunds": route(ofPayment, (world, params) => {
    const refunds = Object.values(world.records.refunds).filter(({ intent }) => passes(params.payment_intent, intent));
    return page(refunds, params, (refund) => renderRefund(world, refund));
  }),
  "GET /v1/disputes": route(ofPayment, (world, params) => {
    const found = Object.values(world.records.disputes).filter(({ intent }) => passes(params.payment_intent, intent));
    return page(found, params, (dispute) => renderDispute(world, dispute));
  }),
  "GET /v1/credit_notes": route({ invoice: text.optional(), ...paging }, (world, params) => {
    const notes = Object.values(world.records.creditNotes).filter(({ invoice }) => passes(params.invoice, invoice));
    return page(notes, params, (note) => renderCreditNote(world, note));
  }),
};
