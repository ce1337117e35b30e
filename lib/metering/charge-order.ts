import { quote } from "@/lib/catalog/price";
import { priceOutputs } from "@/lib/catalog/price-outputs";
import { checkOutputs } from "@/lib/catalog/read-outputs";
import { recordInputs } from "@/lib/catalog/recorded-inputs";
import { checkInputs } from "@/lib/catalog/request/check-inputs";
import type { Catalog, Operation } from "@/lib/catalog/types";
import type { FareboxError } from "@/lib/kit/errors";
import type { Call, Charged, Command } from "@/lib/ledger/commands";
import type { Runtime } from "@/lib/runtime";
import { readCallerMax } from "./caller-max";
import { type Order, operationOf, plainPrice, poolOf } from "./price-order";
import { faultyCall, submitCall } from "./submit-call";
import { chargeOptions, type Idempotent } from "./undo-late-commit";

/** Without a key, rate limits and `api_access` do not apply. */
export interface Payer {
  accountId: string;
  keyId: string | null;
}

const NO_COST = { units: 0n, breakdown: { base: 0, variable: 0, description: "" } };

/** A charge that commits after its caller was told 503 is reversed, unless an idempotency key lets them ask again. */
export function chargeOrder(
  runtime: Runtime,
  { accountId, keyId }: Payer,
  order: Order,
  idempotency?: Idempotent<Charged>,
): Promise<Charged> {
  const options = chargeOptions(runtime, idempotency);
  return submitCall<"charge">(runtime, accountId, (catalog) => chargeCommand(catalog, keyId, order), options);
}

/** For an order that could not be read. Throws `problem`, or the refusal of its payer that ranks before it. */
export async function refuseOrder(runtime: Runtime, { accountId, keyId }: Payer, problem: FareboxError): Promise<void> {
  await submitCall<"charge">(runtime, accountId, (catalog) => ({
    type: "charge",
    call: faultyCall(catalog, keyId, problem),
    cost: NO_COST,
  }));
}

function chargeCommand(catalog: Catalog, keyId: string | null, order: Order): Command<"charge"> {
  let operation: Operation | null = null;
  try {
    operation = operationOf(catalog, order);
    const pool = operation?.pool ?? poolOf(catalog, order.pool);
    const maxUnits = readCallerMax(order.maxCredits, pool);
    const call: Call = { catalogVersion: catalog.version, pool, operation, keyId, units: 0n, maxUnits };
    if (!operation) {
      const cost = plainPrice(pool, order.credits ?? "", order.description);
      call.units = cost.units;
      return { type: "charge", call, cost };
    }
    const inputs = checkInputs(operation, order.inputs);
    const read = checkOutputs(operation, order.outputs);
    const { max, breakdown, sizes } = quote(operation, inputs);
    const served = operation.outputs.length > 0;
    const cost = served ? priceOutputs(operation, inputs, read) : { units: max, breakdown };
    call.units = cost.units;
    call.sizes = sizes;
    if (operation.inputs.length > 0 || operation.each) call.inputs = recordInputs(inputs, operation);
    return { type: "charge", call, cost };
  } catch (problem) {
    return { type: "charge", call: faultyCall(catalog, keyId, problem, operation), cost: NO_COST };
  }
}
