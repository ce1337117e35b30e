import { fileURLToPath } from "node:url";
import { unitsToText } from "@/lib/kit/amounts";
import { isFareboxError } from "@/lib/kit/errors";
import { checkCatalog, parseCatalog } from "../format/parse-catalog";
import { readCatalogSource } from "../presets";
import { freePrice } from "../pricing/free-when";
import { price, quote } from "../pricing/price";
import { readOutputs } from "../pricing/read-outputs";
import { matchRoute } from "../request/match-route";
import { readChoice, readInputs } from "../request/read-inputs";
import type { Catalog, Inputs, Measured, Operation } from "../types";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

export function preset(name: string): Catalog {
  return parseCatalog(readCatalogSource(name, ROOT));
}

/** A small catalog as JSON text, with `parts` in place of its own. */
export function sourceWith(parts: Record<string, unknown>): string {
  const plans = { free: { price: "0", allowance: { api: 100 } } };
  return JSON.stringify(
    { format: 1, currency: "usd", pools: { api: {} }, signup_plan: "free", plans, ...parts },
    null,
    1,
  );
}

/** A catalog whose one operation, `it`, is GET and POST /it unless `operation` says otherwise. */
export function catalogOf(operation: Record<string, unknown>, decimals = 0): Catalog {
  const routes = operation.each ? ["POST /it"] : ["GET /it", "POST /it"];
  return parseCatalog(
    sourceWith({ pools: { api: { decimals } }, operations: { it: { name: "It", routes, price: 1, ...operation } } }),
  );
}

/** The mistakes in a catalog with these operations, each as "path: message". */
export function mistakesIn(operations: Record<string, unknown>): string[] {
  return checkCatalog(sourceWith({ operations })).mistakes.map(({ path, message }) => `${path}: ${message}`);
}

export function operationOf(catalog: Catalog, id = "it"): Operation {
  const operation = catalog.operations.get(id);
  if (!operation) throw new Error(`no operation ${id}`);
  return operation;
}

export interface Call {
  /** Text and bytes are sent as they are, and anything else as JSON. */
  body?: unknown;
  type?: string;
  answer?: unknown;
  headers?: Record<string, string>;
  measured?: Measured;
}

export interface Outcome {
  operation: Operation;
  inputs: Inputs;
  held: string;
  charged: string;
  description: string;
}

/** Takes a request such as "GET /it?n=1" through the steps that the gateway takes. */
export async function call(catalog: Catalog, line: string, options: Call = {}): Promise<Outcome> {
  const [method, target] = [line.slice(0, line.indexOf(" ")), line.slice(line.indexOf(" ") + 1)];
  const match = matchRoute(catalog, method, target);
  if (match?.kind !== "operation") throw new Error(`${line} is ${match ? "public" : "not a route"}`);
  const text = typeof options.body === "string" ? options.body : JSON.stringify(options.body);
  const body = options.body instanceof Uint8Array ? options.body : new TextEncoder().encode(text);
  const query = target.includes("?") ? target.slice(target.indexOf("?")) : "";
  const sent = { method, params: match.params, query, contentType: options.type ?? "application/json", body };
  const chosen = match.choice && (await readChoice(match.choice, sent));
  const { operation } = chosen ?? match;
  const inputs = await readInputs(operation, { ...sent, chosen });
  const held = unitsToText(quote(operation, inputs).max, operation.pool.decimals);
  const { outputs, free } = readOutputs(
    operation,
    {
      json: options.answer,
      measured: options.measured,
      header: (name) => options.headers?.[name],
    },
    inputs,
  );
  const { units, breakdown } = free ? freePrice(operation, free) : price(operation, inputs, outputs);
  return {
    operation,
    inputs,
    held,
    charged: unitsToText(units, operation.pool.decimals),
    description: breakdown.description,
  };
}

/** The code, message and details of the refusal that `action` ends in. */
export async function refusal(action: () => unknown): Promise<Record<string, unknown>> {
  try {
    await action();
  } catch (error) {
    if (isFareboxError(error)) return { code: error.code, message: error.message, ...error.details };
    throw error;
  }
  throw new Error("It was not refused");
}

export function many<Item>(count: number, item: Item): Item[] {
  return Array.from({ length: count }, () => item);
}
