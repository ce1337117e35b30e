import type { InputSet, Operation, Scope } from "../types";
import { PLAN, planIn } from "./by-plan";

/** Goes before every name that CEL sees, so that an input may be called `type` or `list`, which CEL has taken. */
export const SCOPE_PREFIX = "v_";

export function toScope(operation: Operation, set: InputSet): Scope {
  const scope: Scope = {};
  for (const { name } of operation.inputs) {
    const value = set[name];
    if (value !== undefined) scope[SCOPE_PREFIX + name] = typeof value === "number" ? BigInt(value) : value;
  }
  if (operation.byPlan) scope[SCOPE_PREFIX + PLAN] = planIn(operation, set);
  return scope;
}
