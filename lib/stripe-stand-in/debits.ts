import { finishCheckoutDebit } from "./checkout";
import { markPaid } from "./invoices";
import { reportFailure } from "./payments";
import type { IntentRecord } from "./records";
import { planRetry } from "./subscriptions";
import { find, Refusal, type World } from "./world";

/** The bank's answer to a debit, which was for an invoice or for a checkout. */
export function finishDebit(world: World, intent: IntentRecord, outcome: "succeeded" | "failed"): void {
  if (intent.status !== "processing") throw new Refusal(400, `This payment is ${intent.status}, not processing.`);
  delete intent.clearsAt;
  if (outcome === "succeeded") intent.status = "succeeded";
  else Object.assign(intent, { status: "requires_payment_method", card: null, error: "insufficient_funds" });
  if (intent.invoice === null) {
    finishCheckoutDebit(world, intent);
    return;
  }
  const invoice = find(world.records.invoices, intent.invoice);
  if (outcome === "succeeded") markPaid(world, invoice);
  else reportFailure(world, invoice);
  planRetry(world, invoice);
}
