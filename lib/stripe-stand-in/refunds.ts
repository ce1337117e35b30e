import type { DisputeRecord, Metadata, Records, RefundRecord } from "./records";
import { renderDispute, renderRefund } from "./render";
import { renderCreditNote } from "./render-invoice";
import { metadata, page, paging, passes, type Route, route, text, whole } from "./route";
import { add, find, newId, Refusal, type World } from "./world";

/** What is left of a payment after refunds and lost disputes. */
export function keptOf(records: Records, intentId: string): number {
  const intent = find(records.intents, intentId);
  if (intent.status !== "succeeded") return 0;
  const gone = [
    ...Object.values(records.refunds).filter((refund) => refund.status === "succeeded"),
    ...Object.values(records.disputes).filter((dispute) => dispute.status === "lost"),
  ];
  return gone.reduce((left, each) => (each.intent === intentId ? left - each.amount : left), intent.amount);
}

export function createRefund(world: World, intent: string, amount?: number, metadata: Metadata = {}): RefundRecord {
  const dispute = Object.values(world.records.disputes).find(
    (each) => each.intent === intent && ["needs_response", "lost"].includes(each.status),
  );
  if (dispute) {
    const code = dispute.status === "lost" ? "charge_disputed" : "refund_disputed_payment";
    throw new Refusal(400, "This charge is disputed and cannot be refunded.", { code });
  }
  const left = keptOf(world.records, intent);
  if (left === 0) throw new Refusal(400, "This charge has been refunded.", { code: "charge_already_refunded" });
  if (amount !== undefined && amount > left) throw new Refusal(400, "The refund is more than is left of the charge.");
  const refund = add(world.records.refunds, {
    id: newId("re"),
    intent,
    amount: amount ?? left,
    status: "succeeded",
    metadata,
    created: world.now(),
    customer: find(world.records.intents, intent).customer,
  });
  world.emit("refund.created", renderRefund(world, refund));
  return refund;
}

export function failRefund(world: World, id: string): void {
  const refund = find(world.records.refunds, id);
  refund.status = "failed";
  world.emit("refund.failed", renderRefund(world, refund));
}

export interface DisputeOptions {
  /** The disputed amount, which by default is all that is left of the payment. */
  amount?: number;
  /** The bank only asks a question: no money is withdrawn, and the payment can still be refunded. */
  inquiry?: boolean;
}

export function openDispute(world: World, intent: string, options: DisputeOptions = {}): DisputeRecord {
  const left = keptOf(world.records, intent);
  const amount = options.amount ?? left;
  if (amount <= 0 || amount > left) throw new Refusal(400, `Only ${left} of this payment can be disputed.`);
  const status = options.inquiry ? "warning_needs_response" : "needs_response";
  const dispute = add(world.records.disputes, { id: newId("du"), intent, amount, status, created: world.now() });
  world.emit("charge.dispute.created", renderDispute(world, dispute));
  return dispute;
}

/** Turns an inquiry into a dispute, over no more than refunds have left. */
export function escalateInquiry(world: World, id: string): void {
  const dispute = find(world.records.disputes, id);
  const amount = Math.min(dispute.amount, keptOf(world.records, dispute.intent));
  if (dispute.status !== "warning_needs_response") throw new Refusal(400, "This is not an open inquiry.");
  if (amount === 0) throw new Refusal(400, "Nothing is left of this payment to dispute.");
  Object.assign(dispute, { status: "needs_response", amount });
  world.emit("charge.dispute.updated", renderDispute(world, dispute));
}

export function closeDispute(world: World, id: string, outcome: "won" | "lost"): void {
  const dispute = find(world.records.disputes, id);
  const inquiry = dispute.status.startsWith("warning_");
  if (inquiry && outcome === "lost") escalateInquiry(world, id);
  dispute.status = inquiry && outcome === "won" ? "warning_closed" : outcome;
  world.emit("charge.dispute.closed", renderDispute(world, dispute));
}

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
