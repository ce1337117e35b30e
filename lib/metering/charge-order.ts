import { hasInputs } from "@/lib/catalog/pricing/by-plan";
import { quote } from "@/lib/catalog/pricing/price";
import { priceOutputs } from "@/lib/catalog/pricing/price-outputs";
import { checkOutputs } from "@/lib/catalog/pricing/read-outputs";
import { recordInputs } from "@/lib/catalog/pricing/recorded-inputs";
import type { Catalog, Inputs } from "@/lib/catalog/types";
import type { FareboxError } from "@/lib/kit/errors";
import type { Call, Charged, Command, Cost } from "@/lib/ledger/commands";
import type { Place } from "@/lib/ledger/commits/series";
import type { Runtime } from "@/lib/runtime";
import { type Order, type Payer, plainPrice, priceOrder, withDescription } from "./price-order";
import { faultyCall, submitCall } from "./submit-call";
import { chargeOptions, type Idempotent } from "./undo-late-commit";

const NO_COST = { units: 0n, breakdown: { base: 0, variable: 0, description: "" } };

/** A charge that commits after its caller was told 503 is reversed, unless an idempotency key lets them ask again. */
export function chargeOrder(
  runtime: Runtime,
  payer: Payer,
  order: Order,
  idempotency?: Idempotent<Charged>,
  inBatch?: { place: Place; since: number },
): Promise<Charged> {
  const command = (catalog: Catalog): Command<"charge"> => {
    const { call, priced } = priceOrder(runtime, catalog, payer, order, (call, inputs) => costOf(order, call, inputs));
    if (priced) call.units = priced.units;
    if (inBatch) {
      call.afterTheFact = order.afterTheFact;
      call.occurredAt = order.occurredAt;
    }
    return { type: "charge", call, cost: priced ?? NO_COST, durationMs: order.duration_ms };
  };
  const options = inBatch ? { idempotency, place: inBatch.place } : chargeOptions(runtime, idempotency);
  return submitCall<"charge">(runtime, payer, command, options, inBatch?.since);
}

/** For an order that could not be read. Throws `problem`, unless the payer's key or account is refused first. */
export async function refuseOrder(runtime: Runtime, payer: Payer, problem: FareboxError): Promise<void> {
  await submitCall<"charge">(runtime, payer, (catalog) => ({
    type: "charge",
    call: faultyCall(catalog, payer.keyId, problem),
    cost: NO_COST,
  }));
}

/** Also gives `call` the sizes and inputs that the ledger checks and records. */
function costOf(order: Order, call: Call, inputs: Inputs): Cost {
  const { operation, pool } = call;
  if (!operation) return plainPrice(pool, order.credits ?? "", order.description);
  const read = checkOutputs(operation, order.outputs);
  const { max, breakdown, sizes } = quote(operation, inputs);
  call.sizes = sizes;
  if (hasInputs(operation)) call.inputs = recordInputs(inputs, operation);
  const price = operation.outputs.length > 0 ? priceOutputs(operation, inputs, read) : { units: max, breakdown };
  return withDescription(price, order.description);
}
