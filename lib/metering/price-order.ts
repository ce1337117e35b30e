import { onPlan } from "@/lib/catalog/pricing/by-plan";
import { checkInputs } from "@/lib/catalog/request/check-inputs";
import { countItems } from "@/lib/catalog/request/items";
import { takeShown } from "@/lib/catalog/request/read-shown";
import type { Catalog, Inputs, Operation, Pool, Price } from "@/lib/catalog/types";
import { quoted, suggestName } from "@/lib/catalog/words";
import { isTooLarge, MAX_UNITS, minOf, parseDecimal, pow10, toUnits, type Units, unitsToText } from "@/lib/kit/amounts";
import { invalidRequest } from "@/lib/kit/errors";
import { checkedText } from "@/lib/kit/text";
import type { Instant } from "@/lib/kit/time";
import type { Call } from "@/lib/ledger/commands";
import type { Runtime } from "@/lib/runtime";
import { faultyCall, planToPrice } from "./submit-call";

/** What the seller's backend asks to be charged or held: an operation with its inputs, or plain credits. */
export interface Order {
  operation?: string;
  inputs?: unknown;
  outputs?: unknown;
  credits?: string | number;
  pool?: string;
  /** What the receipt says, in place of its own words. */
  description?: string;
  /** The request's X-Credits-Max. */
  maxCredits?: string;
  /** How long the call took, where the seller says so. */
  duration_ms?: number;
  /** The work is done already, so no limit refuses it. */
  afterTheFact?: boolean;
  occurredAt?: Instant;
}

/** Who is charged. Without a key, rate limits and `api_access` do not apply. */
export interface Payer {
  accountId: string;
  keyId: string | null;
  /** The key as it was sent, so that it can be kept out of any text that is stored. */
  secret?: string;
}

/**
 * Checks what a charge and a hold have in common, and lets `price` complete the call. An order that is at fault becomes
 * a `faultyCall`. For plain credits, `call.operation` is null and `inputs` is empty.
 */
export function priceOrder<Priced>(
  runtime: Runtime,
  catalog: Catalog,
  { accountId, keyId, secret }: Payer,
  order: Order,
  price: (call: Call, inputs: Inputs) => Priced,
): { call: Call; priced?: Priced } {
  let operation: Operation | null = null;
  let plan: string | undefined;
  try {
    operation = operationOf(catalog, order);
    plan = planToPrice(runtime, accountId, operation);
    const pool = operation?.pool ?? poolOf(catalog, order.pool);
    const maxUnits = readCallerMax(order.maxCredits, pool);
    const call: Call = { catalogVersion: catalog.version, pool, operation, keyId, units: 0n, maxUnits };
    if (!operation) return { call, priced: price(call, {}) };
    const { shown, inputs: given } = takeShown(operation, order.inputs, secret);
    if (shown) call.shown = shown;
    const inputs = onPlan(operation, checkInputs(operation, given), plan);
    if (operation.peers) call.items = countItems(operation, inputs);
    return { call, priced: price(call, inputs) };
  } catch (problem) {
    return { call: faultyCall(catalog, keyId, problem, operation, plan) };
  }
}

/** Null for an order of plain credits. */
function operationOf(catalog: Catalog, order: Order): Operation | null {
  const { operation: id, credits, pool } = order;
  if ((id === undefined) === (credits === undefined)) {
    throw invalidRequest(id === undefined ? "operation" : "credits", "Give either operation or credits.");
  }
  if (id === undefined) {
    const stray = order.inputs !== undefined ? "inputs" : order.outputs !== undefined ? "outputs" : null;
    if (stray) throw invalidRequest(stray, `${stray} go with an operation, not with credits.`);
    return null;
  }
  const operation = catalog.operations.get(id);
  if (!operation) {
    const fix = suggestName(id, catalog.operations.keys());
    throw invalidRequest("operation", `There is no operation ${quoted(id)}. ${fix}`);
  }
  if (pool !== undefined && pool !== operation.pool.id) {
    throw invalidRequest("pool", `${operation.name} draws on the pool ${quoted(operation.pool.id)}. Leave pool out.`);
  }
  return operation;
}

/** The catalog's first pool where `id` is not given. */
export function poolOf(catalog: Catalog, id: string | undefined): Pool {
  const pool = id === undefined ? catalog.defaultPool : catalog.pools.get(id);
  if (pool) return pool;
  throw invalidRequest("pool", `There is no pool ${quoted(id ?? "")}. ${suggestName(id ?? "", catalog.pools.keys())}`);
}

/** `price`, with the seller's own words on its receipt if there are any. */
export function withDescription<Priced extends Price>(price: Priced, description: string | undefined): Priced {
  if (description === undefined) return price;
  return { ...price, breakdown: { ...price.breakdown, description: checkedText("description", description) } };
}

export function plainPrice(pool: Pool, credits: string | number, description?: string): Price {
  const units = toUnits(credits, pool.decimals);
  if (units === null) {
    const form = pool.decimals === 0 ? "a whole number" : `a number with up to ${pool.decimals} decimals`;
    const isHuge = isTooLarge(credits, pool.decimals);
    throw invalidRequest("credits", `credits must be ${isHuge ? "a smaller number" : `${form}, 0 or more`}.`);
  }
  const text = unitsToText(units, pool.decimals);
  const breakdown = { base: Number(text), variable: 0, description: `Direct charge: ${text}` };
  return withDescription({ units, breakdown }, description);
}

/** Reads X-Credits-Max. A ceiling that is finer than the pool's units is rounded down. */
export function readCallerMax(text: string | undefined, { decimals }: Pool): Units | undefined {
  if (text === undefined) return undefined;
  const max = parseDecimal(text);
  if (!max) throw invalidRequest("X-Credits-Max", "X-Credits-Max must be a number of credits, 0 or more, such as 50.");
  return minOf((max.digits * pow10(decimals)) / pow10(max.scale), MAX_UNITS);
}
