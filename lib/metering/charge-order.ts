import { hasInputs, onPlan } from "@/lib/catalog/pricing/by-plan";
import { quote } from "@/lib/catalog/pricing/price";
import { priceOutputs } from "@/lib/catalog/pricing/price-outputs";
import { checkOutputs } from "@/lib/catalog/pricing/read-outputs";
import { recordInputs } from "@/lib/catalog/pricing/recorded-inputs";
import { checkInputs } from "@/lib/catalog/request/check-inputs";
import type { Catalog, Operation } from "@/lib/catalog/types";
import type { FareboxError } from "@/lib/kit/errors";
import type { Call, Charged, Command } from "@/lib/ledger/commands";
import type { Runtime } from "@/lib/runtime";
import { readCallerMax } from "./caller-max";
import { described, type Order, operationOf, plainPrice, poolOf } from "./price-order";
import { planToPrice } from "./priced-plan";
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
  payer: Payer,
  order: Order,
  idempotency?: Idempotent<Charged>,
): Promise<Charged> {
  const options = chargeOptions(runtime, idempotency);
  return submitCall<"charge">(
    runtime,
    payer.accountId,
    (catalog) => chargeCommand(runtime, catalog, payer, order),
    options,
  );
}

/** For an order that could not be read. Throws `problem`, or the refusal of its payer that ranks before it. */
export async function refuseOrder(runtime: Runtime, { accountId, keyId }: Payer, problem: FareboxError): Promise<void> {
  await submitCall<"charge">(runtime, accountId, (catalog) => ({
    type: "charge",
    call: faultyCall(catalog, keyId, problem),
    cost: NO_COST,
  }));
}

function chargeCommand(
  runtime: Runtime,
  catalog: Catalog,
  { accountId, keyId }: Payer,
  order: Order,
): Command<"charge"> {
  let operation: Operation | null = null;
  let plan: string | undefined;
  try {
    operation = operationOf(catalog, order);
    plan = planToPrice(runtime, accountId, operation);
    const pool = operation?.pool ?? poolOf(catalog, order.pool);
    const maxUnits = readCallerMax(order.maxCredits, pool);
    const call: Call = { catalogVersion: catalog.version, pool, operation, keyId, units: 0n, maxUnits };
    if (!operation) {
      const cost = plainPrice(pool, order.credits ?? "", order.description);
      call.units = cost.units;
      return { type: "charge", call, cost };
    }
    const inputs = onPlan(operation, checkInputs(operation, order.inputs), plan);
    const read = checkOutputs(operation, order.outputs);
    const { max, breakdown, sizes } = quote(operation, inputs);
    const served = operation.outputs.length > 0;
    const cost = described(
      served ? priceOutputs(operation, inputs, read) : { units: max, breakdown },
      order.description,
    );
    call.units = cost.units;
    call.sizes = sizes;
    if (hasInputs(operation)) call.inputs = recordInputs(inputs, operation);
    return { type: "charge", call, cost };
  } catch (problem) {
    return { type: "charge", call: faultyCall(catalog, keyId, problem, operation, plan), cost: NO_COST };
  }
}
