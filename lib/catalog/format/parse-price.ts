import { decimal, pow10 } from "@/lib/kit/amounts";
import type { Field } from "../field";
import { PLAN } from "../pricing/by-plan";
import { EVENTS } from "../pricing/price-outputs";
import type { Input, InputType, Multiplier, Operation, Output, PriceRule, TextUse } from "../types";
import { quoted, suggestName } from "../words";
import { compileFormula, constant } from "./compile-formula";
import type { FormulaType, Variable } from "./inspect-formula";
import { parseLabel, variableEntries } from "./parse-inputs";

const FORMULA_TYPES: Record<InputType, FormulaType> = {
  int: "int",
  count: "int",
  bool: "bool",
  present: "bool",
  string: "string",
  list: "list<string>",
};
const OUTPUT_KINDS = ["count", "value", "present", "header"] as const;
const ZERO = constant(0n);
export const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

/** The catalog's plans, and those of them that have the operation. */
export interface PlanIds {
  all: readonly string[];
  allowed: readonly string[];
}

/** Reads an operation's `outputs`, `price` and `explain`. A multiplier's table narrows its input's `oneOf`. */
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
  const outputs = variableEntries(operation.get("outputs"), "{ items: { count: data.items, at_most: limit } }").flatMap(
    ([name, entry]) =>
      ofRequest.has(name)
        ? (entry.refuse(`${quoted(name)} is already the name of an input. Rename one.`) ?? [])
        : parseOutput(name, entry, ofRequest),
  );
  const ofCall = new Map<string, Variable>([
    ...ofRequest,
    ...outputs.map(({ name }): [string, Variable] => [name, { type: "int" }]),
  ]);

  const field = operation.need("price", "{ base: 1 }");
  const whole = field.value instanceof Map;
  if (whole) field.allow(["base", "variable", "multiplier", "at_most"]);
  if (whole && !field.get("base").given && !field.get("variable").given)
    field.forbid("A price needs base, variable or both. For a free operation, write base: 0.");
  const price: PriceRule = {
    base: compileFormula(whole ? field.get("base") : field, ofCall) ?? ZERO,
    variable: compileFormula(field.get("variable"), ofCall) ?? ZERO,
    atMost: compileFormula(field.get("at_most"), ofRequest) ?? null,
    multiplier: parseMultiplier(field.get("multiplier"), inputs, planIsFree ? plans : null),
    explain: parseExplain(operation.get("explain"), ofCall, operation.get("each").given),
  };

  for (const output of outputs) {
    const entry = operation.get("outputs").get(output.name);
    output.priced = price.base.names.includes(output.name) || price.variable.names.includes(output.name);
    if (output.priced && output.kind !== "present" && !entry.get("at_most").given && !field.get("at_most").given) {
      entry.refuse(
        `Nothing says how large ${quoted(output.name)} can be, so a call's hold cannot be sized. Add at_most, such as at_most: 100.`,
      );
    }
  }
  for (const id of new Set(planUse.keywords)) {
    if (!plans.all.includes(id)) field.forbid(`There is no plan ${quoted(id)}. ${suggestName(id, plans.all)}`);
  }
  return { outputs, price, byPlan: planIsFree && namesUsed(price, outputs).includes(PLAN) ? plans.allowed : null };
}

function namesUsed({ base, variable, atMost, multiplier, explain }: PriceRule, outputs: readonly Output[]): string[] {
  const formulas = [base, variable, atMost, ...outputs.flatMap((output) => [output.atMost, output.partial])];
  return [
    ...formulas.flatMap((formula) => formula?.names ?? []),
    ...(multiplier && "by" in multiplier ? [multiplier.by] : []),
    ...(explain ?? []).filter((_, index) => index % 2 === 1),
  ];
}

function parseOutput(name: string, field: Field, ofRequest: ReadonlyMap<string, Variable>): Output {
  field.allow([...OUTPUT_KINDS, "label", "default", "at_most", "scale", "partial"]);
  const kinds = OUTPUT_KINDS.filter((kind) => field.get(kind).given);
  if (kinds.length !== 1 && field.value instanceof Map)
    field.refuse("Give exactly one of count, value, present and header, such as count: data.items.");
  const kind = kinds[0] ?? "value";
  const header = kind === "header" ? field.get(kind).text() : undefined;
  if (header !== undefined && !HEADER_NAME.test(header)) field.get(kind).expected("a header's name, such as X-Rows");
  const scale = parseFactor(field.get("scale")) ?? null;
  if (scale && kind !== "value" && kind !== "header")
    field.get("scale").refuse(`A ${kind} is always whole. Remove scale, and multiply in the price.`);
  if (scale?.digits === 0n) field.get("scale").expected("a number above 0, such as 100");
  const ofStream = new Map<string, Variable>([...ofRequest, [EVENTS, { type: "int" }]]);
  const partial = compileFormula(field.get("partial"), ofStream) ?? null;
  if (ofRequest.has(EVENTS) && partial?.names.includes(EVENTS))
    field.get("partial").refuse(`Here ${EVENTS} is the number of a stream's events. Rename the input of that name.`);
  return {
    name,
    label: parseLabel(name, field),
    kind,
    scale,
    partial,
    from: (kind === "header" ? undefined : field.get(kind).dottedPath()) ?? {
      text: header?.toLowerCase() ?? name,
      steps: [],
    },
    default: field.get("default").whole(0, kind === "present" ? 1 : undefined) ?? null,
    atMost: compileFormula(field.get("at_most"), ofRequest) ?? (kind === "present" ? constant(1n) : null),
    priced: false,
  };
}

/** `plans` is null where an input or an output is itself named `plan`, which then hides the account's plan. */
function parseMultiplier(field: Field, inputs: readonly Input[], plans: PlanIds | null): PriceRule["multiplier"] {
  if (!(field.value instanceof Map)) return parseFactor(field) ?? null;
  field.allow(["by", "values"]);
  const candidates = inputs.filter(({ type }) => type !== "list");
  const by = field
    .need("by", "geography")
    .choice([...candidates.map(({ name }) => name), ...(plans ? [PLAN] : [])], "string, number or bool input");
  const input = candidates.find(({ name }) => name === by);
  const table = field.need("values", '{ tract: "0.9" }');
  const entries = table.entries('{ tract: "0.9" }');
  if (table.value instanceof Map && entries.length === 0)
    table.forbid('The table is empty, so every call would be refused. Add a row, such as tract: "0.9".');

  const values = new Map<string, Multiplier>();
  const type = input && FORMULA_TYPES[input.type];
  for (const [key, entry] of entries) {
    if (type === "int" && !/^(0|[1-9]\d*)$/.test(key))
      entry.forbid(`${by} is a whole number, so it is never ${quoted(key)}. Use numbers as this table's keys.`);
    if (type === "bool" && key !== "true" && key !== "false")
      entry.forbid(`${by} is true or false, so it is never ${quoted(key)}. Use those as this table's keys.`);
    const factor = parseFactor(entry);
    if (factor) values.set(key, factor);
  }
  if (plans && by === PLAN) {
    for (const [id, entry] of entries) {
      if (!plans.all.includes(id)) entry.forbid(`There is no plan ${quoted(id)}. ${suggestName(id, plans.all)}`);
    }
    for (const id of plans.allowed) {
      if (!table.get(id).given)
        table.forbid(`The plan ${quoted(id)} has this operation, and no row here. Add one for it.`);
    }
    return { by, values };
  }
  if (!input || entries.length === 0) return null;
  const keys = new Set(entries.map(([key]) => key));
  for (const value of input.oneOf ?? []) {
    if (!keys.has(value)) table.forbid(`The input allows ${quoted(value)}, which this table lacks. Add a row for it.`);
  }
  input.oneOf ??= [...keys];
  input.use.content = true;
  return { by: input.name, values };
}

function parseFactor(field: Field): Multiplier | undefined {
  const text = field.decimal("1.5");
  if (text === undefined) return undefined;
  const { digits, scale } = decimal(text);
  return { text, digits, divisor: pow10(scale) };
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
