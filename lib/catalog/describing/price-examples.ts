import { onPlan } from "../pricing/by-plan";
import { findOperation } from "../pricing/estimate";
import { quote, setsOf } from "../pricing/price";
import { priceOutputs } from "../pricing/price-outputs";
import { checkOutputs } from "../pricing/read-outputs";
import { checkInputs } from "../request/check-inputs";
import { operationOfSet, PRICED_AS } from "../request/items";
import type { Catalog, Example, Inputs, Operation, Outputs, Price, Quote, Scenario } from "../types";
import type { MixLine } from "./calculate-month";

export interface PricedExample extends Price {
  inputs: Inputs;
  outputs: Outputs;
  quote: Quote;
}

/** What `POST /charges` would charge for the example, on `plan` or else on its own. Throws as that route refuses. */
export function priceExample(operation: Operation, example: Example, plan?: string): PricedExample {
  const inputs = onPlan(operation, checkInputs(operation, example.inputs), plan ?? example.plan ?? undefined);
  const { units, breakdown, outputs = {} } = priceOutputs(operation, inputs, checkOutputs(operation, example.outputs));
  return { units, breakdown, inputs, outputs, quote: quote(operation, inputs) };
}

/**
 * A scenario's call as lines of the calculator: one line, or for a batch one for each kind of item. An output that is
 * left out and has no default is taken at its most.
 */
export function mixOf(catalog: Catalog, call: Scenario["calls"][number]): MixLine[] {
  const operation = findOperation(catalog, call.operation);
  const { outputs, gaps } = checkOutputs(operation, call.outputs);
  const known = Object.entries(outputs).filter(([name]) => !gaps.some(({ output }) => output.name === name));
  const lines = new Map<string, MixLine>();
  for (const set of setsOf(checkInputs(operation, call.inputs))) {
    const kind = JSON.stringify(set);
    const calls = (lines.get(kind)?.calls ?? 0) + call.count;
    const { [PRICED_AS]: _, ...inputs } = set;
    lines.set(kind, {
      operation: operationOfSet(operation, set).id,
      calls,
      inputs,
      outputs: Object.fromEntries(known),
    });
  }
  return [...lines.values()];
}
