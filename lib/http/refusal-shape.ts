import { LosslessNumber, parse } from "lossless-json";
import { MAX_STORED_CHARACTERS } from "@/lib/catalog/limits";
import { childOf } from "@/lib/catalog/request/read-json";
import type { Catalog, ErrorShape, Operation } from "@/lib/catalog/types";
import { exactNumber, stringifyJson } from "@/lib/kit/json";
import { type OwnError, shapeError } from "@/sdk/src/metering/error-shapes";

/** A refusal must stay cheap, so a larger body is not searched for its ids, and a larger batch gets one error. */
const MAX_SEARCHED_BYTES = 1024 * 1024;
const MAX_ANSWERED_CALLS = 1000;

/** How a caller expects a refusal. */
export interface RefusalShape {
  name: ErrorShape;
  /** For JSON-RPC: the request's id as JSON, or a list of them for a batch. */
  rpcId?: string | undefined;
}

/** Undefined for Farebox's own shape. `body` is the request's, if it was read. */
export function refusalShapeOf(catalog: Catalog, operation?: Operation, body?: Uint8Array): RefusalShape | undefined {
  const name = operation?.errors ?? catalog.responses.errors;
  return name ? { name, rpcId: name === "json-rpc" ? rpcIdOf(body) : undefined } : undefined;
}

/** A JSON-RPC batch gets an error for each of its calls, since its client matches answers to calls by their ids. */
export function shapedBody({ name, rpcId }: RefusalShape, status: number, error: OwnError): string {
  const id = name === "json-rpc" ? readJson(rpcId, exactNumber) : null;
  return stringifyJson(
    Array.isArray(id) ? id.map((each) => shapeError(name, status, error, each)) : shapeError(name, status, error, id),
  );
}

function rpcIdOf(body: Uint8Array | undefined): string | undefined {
  const json = body && body.length <= MAX_SEARCHED_BYTES ? readJson(new TextDecoder().decode(body)) : null;
  const ids = [json].flat().flatMap((call) => {
    const id = childOf(call, "id");
    if (typeof id === "string") return id.length <= MAX_STORED_CHARACTERS ? JSON.stringify(id) : [];
    return id instanceof LosslessNumber && /^-?[\d.]{1,80}$/.test(id.value) ? id.value : [];
  });
  if (ids.length === 0 || ids.length > MAX_ANSWERED_CALLS) return undefined;
  return Array.isArray(json) ? `[${ids}]` : ids[0];
}

/** An id may be a number that a float would round. Null for anything that is not JSON. */
function readJson(text = "null", parseNumber?: (digits: string) => unknown): unknown {
  try {
    return parse(text, null, { parseNumber });
  } catch {
    return null;
  }
}
