import type { Input, Operation } from "../types";

export type InputPlace = "path" | "query" | "body";

/** Where an input is read from. `inPath` says whether the route has a {name} for it. */
export function placeOf(
  operation: Pick<Operation, "each">,
  input: Pick<Input, "in">,
  method: string,
  inPath: boolean,
): InputPlace {
  if (input.in) return input.in;
  if (inPath) return "path";
  return operation.each || method === "POST" || method === "PUT" || method === "PATCH" ? "body" : "query";
}

export function isBodySize({ type, from }: Input): boolean {
  return type === "bytes" && from.steps.length === 0;
}
