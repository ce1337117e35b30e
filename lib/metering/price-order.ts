import type { Catalog, Operation, Pool, Price } from "@/lib/catalog/types";
import { quoted, suggestName } from "@/lib/catalog/words";
import { toUnits, unitsToText } from "@/lib/kit/amounts";
import { invalidRequest } from "@/lib/kit/errors";
import { checkedText } from "@/lib/kit/text";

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
}

/** Null for an order of plain credits. */
export function operationOf(catalog: Catalog, order: Order): Operation | null {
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
export function described<Priced extends Price>(price: Priced, description: string | undefined): Priced {
  if (description === undefined) return price;
  return { ...price, breakdown: { ...price.breakdown, description: checkedText("description", description) } };
}

export function plainPrice(pool: Pool, credits: string | number, description?: string): Price {
  const units = toUnits(credits, pool.decimals);
  if (units === null) {
    const form = pool.decimals === 0 ? "a whole number" : `a number with up to ${pool.decimals} decimals`;
    const most = unitsToText(BigInt(Number.MAX_SAFE_INTEGER), pool.decimals);
    throw invalidRequest("credits", `credits must be ${form}, from 0 to ${most}.`);
  }
  const text = unitsToText(units, pool.decimals);
  const breakdown = { base: Number(text), variable: 0, description: `Direct charge: ${text}` };
  return described({ units, breakdown }, description);
}
