import type { ASTNode } from "@marcbachmann/cel-js";
import { MAX_UNITS, toUnits } from "@/lib/kit/amounts";
import { type Field, Numeral } from "../field";
import { MAX_FORMULA_CHARACTERS } from "../limits";
import { SCOPE_PREFIX } from "../pricing/scope";
import type { Formula } from "../types";
import { LANGUAGE } from "./formula-language";
import { inspectFormula, type Variable } from "./inspect-formula";

export function constant(value: bigint): Formula {
  return { source: String(value), names: [], evaluate: () => value };
}

/** A whole number, or a CEL expression that gives one. */
export function compileFormula(field: Field, variables: ReadonlyMap<string, Variable>): Formula | undefined {
  if (field.value instanceof Numeral) {
    const { text } = field.value;
    if (/^\d*\.\d*[1-9]|^[\d.]+e-/i.test(text) && toUnits(text, 0) === null) {
      return field.refuse(
        `This must be a whole number. For a fraction of a credit, write base: 1 with multiplier: "${text.slice(0, 20)}", and give the pool decimals.`,
      );
    }
    const value = field.whole();
    return value === undefined ? undefined : constant(BigInt(value));
  }
  if (typeof field.value !== "string") return field.expected('a whole number or a formula, such as "2 * limit"');
  const source = field.text(MAX_FORMULA_CHARACTERS)?.trim();
  if (source === undefined) return undefined;

  let ast: ASTNode;
  try {
    ast = LANGUAGE.parse(source).ast;
  } catch (error) {
    return field.refuse(
      `The formula cannot be read: ${summaryOf(error)}. Check its brackets and operators; inside { } it needs quotes around it.`,
    );
  }
  const { problems, slow, names, offsets } = inspectFormula(ast, variables);
  for (const problem of new Set(problems)) field.refuse(problem);
  for (const reason of new Set(slow)) field.forbid(reason);
  if (problems.length > 0) return undefined;

  const environment = LANGUAGE.clone();
  for (const [name, { type }] of variables)
    if (names.has(name)) environment.registerVariable(SCOPE_PREFIX + name, type);
  const prefixed = offsets
    .toSorted((a, b) => b - a)
    .reduce((text, at) => text.slice(0, at) + SCOPE_PREFIX + text.slice(at), source);
  const evaluate = environment.parse(prefixed);
  const { valid, type, error } = evaluate.check();
  if (!valid) {
    return field.refuse(
      `The formula mixes types: ${summaryOf(error)}. Use size(x) for a list or string, and x ? 1 : 0 for a bool.`,
    );
  }
  if (type !== "int") {
    const fix = type === "bool" ? "Write condition ? 1 : 0." : "Use size(x) to count a list or string.";
    return field.refuse(`The formula gives a ${type}, and a price needs a whole number. ${fix}`);
  }
  if (names.size > 0) return { source, names: [...names], evaluate };

  try {
    const value: bigint = evaluate({});
    return value >= 0n && value <= MAX_UNITS
      ? constant(value)
      : field.refuse(`The formula gives ${value}. Keep it from 0 to ${MAX_UNITS}.`);
  } catch (failure) {
    return field.refuse(`The formula always fails: ${summaryOf(failure)}. Correct its arithmetic.`);
  }
}

function summaryOf(error: unknown): string {
  const summary = error instanceof Error ? ("summary" in error ? error.summary : error.message) : error;
  return String(summary).replaceAll(SCOPE_PREFIX, "").slice(0, 160);
}
