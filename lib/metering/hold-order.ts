import { onPlan } from "@/lib/catalog/pricing/by-plan";
import { quote } from "@/lib/catalog/pricing/price";
import { priceOutputs } from "@/lib/catalog/pricing/price-outputs";
import { checkOutputs } from "@/lib/catalog/pricing/read-outputs";
import { recordInputs, restoreInputs } from "@/lib/catalog/pricing/recorded-inputs";
import { checkInputs } from "@/lib/catalog/request/check-inputs";
import type { Catalog, Inputs, Operation } from "@/lib/catalog/types";
import { unitsToText } from "@/lib/kit/amounts";
import { invalidRequest, notFound } from "@/lib/kit/errors";
import { randomText } from "@/lib/kit/ids";
import { checkedText } from "@/lib/kit/text";
import type { Call, Charged, Command, Cost, Held, ResultOf } from "@/lib/ledger/commands";
import { holdId } from "@/lib/ledger/entry-id";
import type { Hold } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { readCallerMax } from "./caller-max";
import type { Payer } from "./charge-order";
import { described, type Order, operationOf, plainPrice, poolOf } from "./price-order";
import { planToPrice } from "./priced-plan";
import { faultyCall, submitCall } from "./submit-call";
import { holdOptions, type Idempotent } from "./undo-late-commit";

/** What a hold keeps for its capture, beyond the inputs that its entry records. */
interface Pricing {
  /** Only where the recorded inputs would not give the same price. */
  inputs?: Inputs;
  description?: string;
}

export function newHoldId({ clock }: Runtime, accountId: string): string {
  return holdId(accountId, clock.now(), randomText(12));
}

export function holdOrder(
  runtime: Runtime,
  { accountId, keyId }: Payer,
  order: Order & { ttlSeconds: number },
  idempotency?: Idempotent<Held>,
): Promise<Held> {
  const command = (catalog: Catalog): Command<"hold"> => ({
    type: "hold",
    id: newHoldId(runtime, accountId),
    ttlSeconds: order.ttlSeconds,
    ...priceHold(runtime, catalog, { accountId, keyId }, order),
  });
  return submitCall<"hold">(runtime, accountId, command, holdOptions(runtime, accountId, idempotency));
}

function priceHold(
  runtime: Runtime,
  catalog: Catalog,
  { accountId, keyId }: Payer,
  order: Order,
): { call: Call; pricing?: Pricing } {
  let operation: Operation | null = null;
  let plan: string | undefined;
  try {
    operation = operationOf(catalog, order);
    plan = planToPrice(runtime, accountId, operation);
    const pool = operation?.pool ?? poolOf(catalog, order.pool);
    const maxUnits = readCallerMax(order.maxCredits, pool);
    const call = { catalogVersion: catalog.version, pool, operation, keyId, maxUnits };
    if (!operation) {
      const { units } = plainPrice(pool, order.credits ?? "", order.description);
      return { call: { ...call, units }, pricing: { description: order.description } };
    }
    const inputs = onPlan(operation, checkInputs(operation, order.inputs), plan);
    const { max, sizes } = quote(operation, inputs);
    const recorded = recordInputs(inputs, operation);
    let pricing: Pricing | undefined = restoreInputs(operation, recorded).inputs ? undefined : { inputs };
    if (order.description !== undefined)
      pricing = { ...pricing, description: checkedText("description", order.description) };
    return { call: { ...call, units: max, sizes, inputs: recorded }, pricing };
  } catch (problem) {
    return { call: faultyCall(catalog, keyId, problem, operation, plan) };
  }
}

/** Prices `outputs` by the catalog that the hold was made under. With neither field, it takes the whole hold. */
export async function captureHold(
  runtime: Runtime,
  id: string,
  served: Pick<Order, "outputs" | "credits">,
  idempotency?: Idempotent<Charged>,
): Promise<Charged> {
  const { accountId, hold } = await lastingHold(runtime, id);
  const cost = costOf(await runtime.catalogs.at(hold.catalogVersion), hold, served);
  return runtime.ledger.submit(accountId, { type: "capture", hold, cost }, { idempotency });
}

export async function releaseHold(
  runtime: Runtime,
  id: string,
  idempotency?: (hold: Hold) => Idempotent<ResultOf<"release">>,
): Promise<ResultOf<"release"> & { hold: Hold }> {
  const { accountId, hold } = await lastingHold(runtime, id);
  const options = { idempotency: idempotency?.(hold) };
  return { hold, ...(await runtime.ledger.submit(accountId, { type: "release", hold }, options)) };
}

/** The gateway's holds are its own to end. */
async function lastingHold({ ledger }: Runtime, id: string): Promise<{ accountId: string; hold: Hold }> {
  const found = await ledger.findHold(id);
  if (!found || found.hold.transient) throw notFound("hold");
  return found;
}

/** Inputs that price as those of the hold's call did. */
export function heldInputs(operation: Operation, hold: Hold): Inputs | null {
  return (hold.pricing as Pricing | undefined)?.inputs ?? restoreInputs(operation, hold.inputs ?? {}).inputs;
}

function costOf(catalog: Catalog, hold: Hold, { outputs, credits }: Pick<Order, "outputs" | "credits">): Cost {
  if (outputs !== undefined && credits !== undefined) {
    throw invalidRequest("credits", "Give outputs or credits, not both.");
  }
  const pool = poolOf(catalog, hold.pool);
  const pricing = hold.pricing as Pricing | undefined;
  const operation = catalog.operations.get(hold.operation ?? "");
  const inputs = operation && heldInputs(operation, hold);
  if (credits !== undefined || !operation || !inputs) {
    if (outputs !== undefined) throw invalidRequest("outputs", "This hold is for plain credits. Capture credits.");
    const amount = credits ?? unitsToText(BigInt(hold.units), pool.decimals);
    return plainPrice(pool, amount, pricing?.description ?? (operation && `${operation.name}: ${amount}`.slice(-256)));
  }
  const cost =
    outputs === undefined
      ? { units: BigInt(hold.units), breakdown: quote(operation, inputs).breakdown }
      : priceOutputs(operation, inputs, checkOutputs(operation, outputs));
  return described(cost, pricing?.description);
}
