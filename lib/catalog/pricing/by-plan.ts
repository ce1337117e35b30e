import { childOf } from "../request/read-json";
import type { InputSet, Inputs, Operation } from "../types";

/** The name by which a price reads the account's plan. It is recorded among the inputs, so a hold keeps its plan. */
export const PLAN = "plan";

/** The plan that `set` is priced for. With no account, as on the pricing page, it is the first that has the operation. */
export function planIn({ byPlan }: Operation, set: InputSet): string {
  return String(set[PLAN] ?? byPlan?.[0]);
}

/** `inputs`, to be priced for an account on `plan`. */
export function onPlan(operation: Operation, inputs: Inputs, plan: string | undefined): Inputs {
  if (!operation.byPlan) return inputs;
  const withPlan = (set: InputSet): InputSet => ({ ...set, [PLAN]: plan ?? planIn(operation, set) });
  return Array.isArray(inputs) ? inputs.map(withPlan) : withPlan(inputs as InputSet);
}

/** The plan that a call was priced for, from its inputs as the ledger keeps them. */
export function recordedPlan(recorded: unknown): unknown {
  return childOf(Array.isArray(recorded) ? recorded[0] : recorded, PLAN);
}

/** False where every call to the operation is priced alike, and so has no inputs to record. */
export function hasInputs({ inputs, each, byPlan }: Operation): boolean {
  return inputs.length > 0 || each !== null || byPlan !== null;
}
