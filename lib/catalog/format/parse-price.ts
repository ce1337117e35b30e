import type { Field } from "../field";
import { isInSum, namesIn } from "../price-names";
import { PLAN } from "../pricing/by-plan";
import type { Input, InputType, Operation, Output, PriceRule, TextUse } from "../types";
import { quoted, suggestName } from "../words";
import { compileFormula, constant } from "./compile-formula";
import type { FormulaType, Variable } from "./inspect-formula";
import { parseOutputs } from "./parse-outputs";
import { type PlanIds, parseMultiplier, parseRates } from "./parse-tables";

const FORMULA_TYPES: Record<InputType, FormulaType> = {
  int: "int",
  count: "int",
  characters: "int",
  bytes: "int",
  bool: "bool",
  present: "bool",
  string: "string",
  list: "list<string>",
};
const ZERO = constant(0n);

/** Reads an operation's `outputs`, `price` and `explain`. */
export function parsePrice(
  operation: Field,
  inputs: readonly Input[],
  plans: PlanIds,
): Pick<Operation, "outputs" | "price" | "byPlan"> {
  const ofRequest = new Map<string, Variable>(
    inputs.map(({ name, type, use }) => [name, { type: FORMULA_TYPES[type], use }]),
  );
  const planUse: TextUse = { content: true, separators: [], keywords: [] };
  const planIsFree = !ofRequest.has(PLAN) && !operation.get("outputs").get(PLAN).given;
  if (planIsFree) ofRequest.set(PLAN, { type: "string", use: planUse });
  const outputs = parseOutputs(operation.get("outputs"), ofRequest);
  const ofCall = new Map<string, Variable>([
    ...ofRequest,
    ...outputs.map(({ name }): [string, Variable] => [name, { type: "int" }]),
  ]);

  const field = operation.need("price", "{ base: 1 }");
  const whole = field.value instanceof Map;
  if (whole) field.allow(["base", "variable", "multiplier", "at_most", "rates"]);
  if (whole && !field.get("base").given && !field.get("variable").given && !field.get("rates").given)
    field.forbid("A price needs base, variable or both. For a free operation, write base: 0.");
  const choosers = { inputs, plans: planIsFree ? plans : null };
  const price: PriceRule = {
    base: compileFormula(whole ? field.get("base") : field, ofCall) ?? ZERO,
    variable: compileFormula(field.get("variable"), ofCall) ?? ZERO,
    atMost: compileFormula(field.get("at_most"), ofRequest) ?? null,
    rates: parseRates(field.get("rates"), choosers, outputs),
    multiplier: parseMultiplier(field.get("multiplier"), choosers),
    explain: parseExplain(operation.get("explain"), ofCall, operation.get("each").given),
  };

  for (const output of outputs) {
    const entry = operation.get("outputs").get(output.name);
    output.priced = isInSum(price, output.name) || (price.rates?.columns.includes(output.name) ?? false);
    if (output.priced && output.kind !== "present" && !entry.get("at_most").given && !field.get("at_most").given) {
      entry.refuse(
        `Nothing says how large ${quoted(output.name)} can be, so a call's hold cannot be sized. Add at_most, such as at_most: 100.`,
      );
    }
  }
  for (const output of outputs)
    output.needed = output.priced || outputs.some(({ priced, minus }) => priced && minus.includes(output.name));
  for (const id of new Set(planUse.keywords)) {
    if (!plans.all.includes(id)) field.forbid(`There is no plan ${quoted(id)}. ${suggestName(id, plans.all)}`);
  }
  return { outputs, price, byPlan: planIsFree && namesUsed(price, outputs).includes(PLAN) ? plans.allowed : null };
}

function namesUsed(price: PriceRule, outputs: readonly Output[]): string[] {
  return [
    ...namesIn(price),
    ...outputs.flatMap(({ atMost, partial }) => [...(atMost?.names ?? []), ...(partial?.names ?? [])]),
    ...(price.explain ?? []).filter((_, index) => index % 2 === 1),
  ];
}

function parseExplain(field: Field, variables: ReadonlyMap<string, Variable>, batch: boolean): string[] | null {
  const parts = field.text()?.split(/\{([^{}]*)\}/);
  if (!parts) return null;
  const known = ["base", "variable", "multiplier", "total", ...(batch ? ["count"] : []), ...variables.keys()];
  for (const placeholder of parts.filter((_, index) => index % 2 === 1)) {
    const [name = "", ...nouns] = placeholder.split("|");
    if (!known.includes(name))
      field.refuse(`There is nothing called ${quoted(name)} to fill in. ${suggestName(name, known)}`);
    if (nouns.length !== 0 && nouns.length !== 2)
      field.refuse("Give a noun's two forms, such as {rows|row|rows}, or none.");
  }
  return parts;
}
