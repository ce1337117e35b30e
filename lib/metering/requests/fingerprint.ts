import { createHash, hash } from "node:crypto";
import type { Inputs } from "@/lib/catalog/types";
import type { HeaderDigests } from "@/lib/ledger/types";
import { decodePair, type HeaderRecord, headerOf } from "./request";

export interface FingerprintParts {
  method: string;
  path: string;
  query: string;
  body: Uint8Array | undefined;
  /** The same bytes can give other inputs under another Content-Type, and that is no repeat. */
  inputs: Inputs;
}

/** The same for two calls where one repeats the other. The values of a repeated name keep their order. */
export function fingerprintOf({ method, path, query, body, inputs }: FingerprintParts): string {
  const pairs = query
    .split("&")
    .filter((pair) => pair !== "")
    .map((pair) => ({ pair, name: decodePair(pair)[0] }))
    .sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0))
    .map(({ pair }) => pair);
  const sum = createHash("sha256").update(JSON.stringify([method, path, pairs, inputs]));
  if (body) sum.update(body);
  return sum.digest("hex").slice(0, 32);
}

/**
 * For comparing the headers that an answer's Vary names, which are not known until the answer comes. The API never
 * sees `keyHeaders`, and another encoding of an answer is the same answer.
 */
export function digestHeaders(headers: Readonly<HeaderRecord>, keyHeaders: readonly string[]): HeaderDigests {
  const names = Object.keys(headers).filter((name) => name !== "accept-encoding" && !keyHeaders.includes(name));
  const digest = (name: string): string => hash("sha256", headerOf(headers, name) ?? "", "base64url");
  return Object.fromEntries(names.map((name) => [name, digest(name).slice(0, 16)]));
}

/** The same for two calls to one operation under one Idempotency-Key. */
export function replayKeyOf(operationId: string, headers: Readonly<HeaderRecord>): string | undefined {
  const key = headerOf(headers, "idempotency-key");
  return key ? createHash("sha256").update(`${operationId} ${key}`).digest("hex").slice(0, 32) : undefined;
}
