import { atOnce } from "@/lib/kit/steps";
import type { Catalog, Mistake } from "../types";
import { quoted } from "../words";
import { readDocument } from "./read-document";

export interface InUse {
  plans: ReadonlySet<string>;
  pools: ReadonlySet<string>;
  /** What is kept in the live currency, such as "payments". Null where nothing is. */
  currency: string | null;
}

/** What stops `next` from following `live`, given the plans and pools that accounts use. Lines are those of `next`. */
export function checkSuccession(live: Catalog, next: Catalog, inUse: InUse): Mistake[] {
  const found: [path: string, message: string][] = [];
  if (next.currency !== live.currency && inUse.currency !== null) {
    found.push([
      "currency",
      `The currency cannot change from ${live.currency} to ${next.currency}, since ${inUse.currency} are kept in it. Write currency: ${live.currency}.`,
    ]);
  }
  for (const pool of live.pools.values()) {
    if (!inUse.pools.has(pool.id)) continue;
    const decimals = next.pools.get(pool.id)?.decimals;
    if (decimals === undefined) {
      found.push([
        `pools.${pool.id}`,
        `The pool ${quoted(pool.id)} is in use, so it cannot be removed or given another id. Put it back; its name may change.`,
      ]);
    } else if (decimals !== pool.decimals) {
      found.push([
        `pools.${pool.id}.decimals`,
        `The pool ${quoted(pool.id)} is in use, so its decimals are fixed. Write decimals: ${pool.decimals}, or add a new pool.`,
      ]);
    }
  }
  for (const id of live.plans.keys()) {
    if (!inUse.plans.has(id) || next.plans.has(id)) continue;
    found.push([
      `plans.${id}`,
      `The plan ${quoted(id)} is in use, so it cannot be removed or given another id. Put it back, and press Retire beside it in the console. That stops it being sold, and keeps its subscribers paying or moves them to another plan.`,
    ]);
  }
  for (const operation of next.operations.values()) {
    for (const { name, kind, scale } of operation.outputs) {
      const before = live.operations.get(operation.id)?.outputs.find((output) => output.name === name)?.scale;
      if (!before || scale || kind === "count" || kind === "present") continue;
      found.push([
        `operations.${operation.id}.outputs.${name}`,
        `The live catalog gives ${quoted(name)} a scale, and without one an answer with a fraction cannot be priced. Add scale: ${before.text}.`,
      ]);
    }
  }
  if (found.length === 0) return [];
  const { mistakeAt } = atOnce(readDocument(next.source));
  return found.map(([path, message]) => mistakeAt(path, message));
}
