import type { InputSet, Inputs, Operation } from "../types";

/** In a batch on a route with `when`, an item's set has here the id of the operation that prices it. No input has this name. */
export const PRICED_AS = "priced-as";

/** The operation that prices one set of a call to `operation`. */
export function operationOfSet(operation: Operation, set: InputSet): Operation {
  const own = operation.peers && set[PRICED_AS];
  return (own && operation.peers?.find(({ id }) => id === own)) || operation;
}

/** How many of a batch's items each operation prices. Undefined where the batch's own operation prices them all. */
export function countItems(operation: Operation, inputs: Inputs): ReadonlyMap<Operation, number> | undefined {
  if (!operation.peers || !Array.isArray(inputs)) return undefined;
  const counts = new Map<Operation, number>();
  for (const set of inputs) {
    const own = operationOfSet(operation, set);
    counts.set(own, (counts.get(own) ?? 0) + 1);
  }
  return counts.size === 1 && counts.has(operation) ? undefined : counts;
}
