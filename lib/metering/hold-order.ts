import { quote } from "@/lib/catalog/pricing/price";
import { priceOutputs } from "@/lib/catalog/pricing/price-outputs";
import { checkOutputs } from "@/lib/catalog/pricing/read-outputs";
import { recordInputs, restoreInputs } from "@/lib/catalog/pricing/recorded-inputs";
import type { Catalog, Inputs, Operation } from "@/lib/catalog/types";
import { unitsToText } from "@/lib/kit/amounts";
import { invalidRequest, notFound } from "@/lib/kit/errors";
import { randomText } from "@/lib/kit/ids";
import { checkedText } from "@/lib/kit/text";
import { wallTime } from "@/lib/kit/time";
import type { Call, Charged, Command, Cost, Held, ResultOf } from "@/lib/ledger/commands";
import { holdId } from "@/lib/ledger/entry-id";
import type { Hold } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { type Order, type Payer, plainPrice, poolOf, priceOrder, withDescription } from "./price-order";
import { submitCall } from "./submit-call";
import { holdOptions, type Idempotent } from "./undo-late-commit";

/** What a hold keeps for its capture, beyond the inputs that its entry records. */
interface Pricing {
  inputs?: Inputs;
  description?: string;
}

export function newHoldId({ clock }: Runtime, accountId: string): string {
  return holdId(accountId, clock.now(), randomText(12));
}

/** How long a hold's call has run. It goes by the machine's clock, since the test clock stands still. */
export function durationOf({ startedAt }: Hold): number | undefined {
  return startedAt === undefined ? undefined : Math.max(0, wallTime() - startedAt);
}

export function holdOrder(
  runtime: Runtime,
  payer: Payer,
  order: Order & { ttlSeconds: number },
  idempotency?: Idempotent<Held>,
): Promise<Held> {
  const { accountId } = payer;
  const command = (catalog: Catalog): Command<"hold"> => {
    const { call, priced } = priceOrder(runtime, catalog, payer, order, (call, inputs) =>
      priceHold(order, call, inputs),
    );
    const id = newHoldId(runtime, accountId);
    return { type: "hold", id, ttlSeconds: order.ttlSeconds, call, pricing: priced, startedAt: wallTime() };
  };
  return submitCall<"hold">(runtime, payer, command, holdOptions(runtime, accountId, idempotency));
}

/** Gives `call` the most that it can cost, and returns what its capture will need. */
function priceHold({ credits = "", description }: Order, call: Call, inputs: Inputs): Pricing | undefined {
  const { operation, pool } = call;
  if (!operation) {
    call.units = plainPrice(pool, credits, description).units;
    return { description };
  }
  const { max, sizes } = quote(operation, inputs);
  Object.assign(call, { units: max, sizes, inputs: recordInputs(inputs, operation) });
  const pricing = inputsToKeep(call, inputs);
  return description === undefined ? pricing : { ...pricing, description: checkedText("description", description) };
}

/** An entry records long inputs in short form. Where that form would price differently, the hold keeps them whole. */
export function inputsToKeep({ operation, inputs: recorded = {} }: Call, inputs: Inputs): Pricing | undefined {
  return !operation || restoreInputs(operation, recorded).inputs ? undefined : { inputs };
}

/** Prices `outputs` by the catalog that the hold was made under. With neither field, it takes the whole hold. */
export async function captureHold(
  runtime: Runtime,
  id: string,
  served: Pick<Order, "outputs" | "credits">,
  idempotency?: Idempotent<Charged>,
): Promise<Charged> {
  const { accountId, hold } = await findStoredHold(runtime, id);
  const cost = costOf(await runtime.catalogs.at(hold.catalogVersion), hold, served);
  return runtime.ledger.submit(
    accountId,
    { type: "capture", hold, cost, durationMs: durationOf(hold) },
    { idempotency },
  );
}

export async function releaseHold(
  runtime: Runtime,
  id: string,
  idempotency?: (hold: Hold) => Idempotent<ResultOf<"release">>,
): Promise<ResultOf<"release"> & { hold: Hold }> {
  const { accountId, hold } = await findStoredHold(runtime, id);
  const options = { idempotency: idempotency?.(hold) };
  return { hold, ...(await runtime.ledger.submit(accountId, { type: "release", hold }, options)) };
}

/** The gateway's holds are not found here, since only the gateway may end them. */
async function findStoredHold({ ledger }: Runtime, id: string): Promise<{ accountId: string; hold: Hold }> {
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
  return withDescription(cost, pricing?.description);
}
