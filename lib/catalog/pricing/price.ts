import { ceilDiv, MAX_UNITS, maxOf, minOf, pow10, unitsToText } from "@/lib/kit/amounts";
import { FareboxError, invalidRequest, isFareboxError } from "@/lib/kit/errors";
import { MAX_POOL_DECIMALS } from "../limits";
import { isInSum, namesIn } from "../price-names";
import { parameterOf, sizeOf } from "../request/check-value";
import { operationOfSet } from "../request/items";
import type { Formula, InputSet, Inputs, Multiplier, Operation, Outputs, Price, Quote, Scope } from "../types";
import { listed } from "../words";
import { hasInputs } from "./by-plan";
import { type Sum, toBreakdown } from "./explain-price";
import { mergeTerms, rowOf, termsOf } from "./rate-card";
import { SCOPE_PREFIX, toScope } from "./scope";

const NO_OUTPUTS: Outputs = {};
const UNITS_PER_CREDIT = Array.from({ length: MAX_POOL_DECIMALS + 1 }, (_, decimals) => pow10(decimals));
const fixedQuotes = new WeakMap<Operation, Quote>();

export function dependsOnResponse(operation: Operation): boolean {
  return operation.outputs.length > 0 || operation.freeWhen !== null;
}

export function chargesOn(operation: Operation, status: number): boolean {
  return operation.chargeOn.has(status);
}

/** The least and the most that a call can cost. Throws `invalid_request` where a formula fails on these inputs. */
export function quote(operation: Operation, inputs: Inputs): Quote {
  const known = fixedQuotes.get(operation);
  if (known) return known;
  const sets = setsOf(inputs);
  const sizes = largestSizes(operation, sets);
  if (operation.outputs.length > 0) {
    const range = quoteResponse(operation, sets[0] ?? {});
    return { ...range, min: operation.freeWhen ? 0n : range.min, sizes };
  }

  const { units, breakdown } = price(operation, inputs, NO_OUTPUTS);
  const result = { min: operation.freeWhen ? 0n : units, max: units, breakdown, sizes };
  if (!hasInputs(operation)) fixedQuotes.set(operation, result);
  return result;
}

/** What a call costs. It may be above the quote, where an output passes its `at_most`. Throws as `quote` does. */
export function price(operation: Operation, inputs: Inputs, outputs: Outputs): Price {
  const sets = setsOf(inputs);
  let total: Sum | undefined;
  for (const set of sets) {
    const own = operationOfSet(operation, set);
    const scope = toScope(own, set);
    for (const { name } of operation.outputs) scope[SCOPE_PREFIX + name] = BigInt(outputs[name] ?? 0);
    const sum = addUp(own, set, scope);
    total = total ? combine(total, sum) : sum;
  }
  if (!total) throw invalidRequest("inputs", "A batch needs at least one item.");
  checkSize(operation, total);
  return { units: total.units, breakdown: toBreakdown(operation, total, sets, outputs) };
}

export function setsOf(inputs: Inputs): readonly InputSet[] {
  return Array.isArray(inputs) ? inputs : [inputs as InputSet];
}

/**
 * Tries each output of the formulas at 0 and at its bound, in every combination, since one may lower the price. Those
 * of a rate card only raise it, so they move together.
 */
function quoteResponse(operation: Operation, set: InputSet): Omit<Quote, "sizes"> {
  const scope = toScope(operation, set);
  const bounds = operation.outputs.map(({ atMost }) => (atMost ? maxOf(0n, runFormula(operation, atMost, scope)) : 0n));
  let corners: bigint[][] = [bounds];
  const inSum = operation.outputs.map(({ name }) => isInSum(operation.price, name));
  if (operation.price.rates) corners.push(bounds.map((bound, index) => (inSum[index] ? bound : 0n)));
  for (const [index, bound] of bounds.entries()) {
    if (inSum[index] && bound !== 0n) corners = corners.flatMap((corner) => [corner, corner.with(index, 0n)]);
  }

  let min = MAX_UNITS;
  let top: { sum: Sum; corner: bigint[] } | undefined;
  for (const corner of corners) {
    const sum = addUpCorner(operation, set, scope, corner);
    min = minOf(min, sum.units);
    if (!top || sum.units > top.sum.units) top = { sum, corner };
  }
  if (!top) throw new Error("A quote has at least one corner");

  const { atMost } = operation.price;
  const open = atMost !== null && operation.outputs.some((output) => output.priced && !output.atMost);
  const max = open ? ceilingOf(operation, atMost, scope) : top.sum.units;
  checkSize(operation, { ...top.sum, units: max });
  const { corner } = top;
  const outputs = Object.fromEntries(operation.outputs.map(({ name }, index) => [name, Number(corner[index])]));
  const breakdown = toBreakdown(operation, top.sum, [set], outputs);
  if (open) breakdown.description = `${operation.name}: at most ${unitsToText(max, operation.pool.decimals)}`;
  // An upstream can return more than the bound, so a hold of 0 would let an empty account in.
  return { min, max: max === 0n && answerCanCost(operation, set, scope) ? 1n : max, breakdown };
}

/** An answer costs nothing where a formula divides by an output of 0, so the least that matters for that output is 1. */
function addUpCorner(operation: Operation, set: InputSet, scope: Scope, corner: bigint[]): Sum {
  const at = (least: bigint): Sum => {
    for (const [index, { name }] of operation.outputs.entries()) scope[SCOPE_PREFIX + name] = corner[index] || least;
    return addUp(operation, set, scope);
  };
  try {
    return at(0n);
  } catch (error) {
    if (!isFareboxError(error)) throw error;
    return at(1n);
  }
}

/** False where no answer can raise a price of 0, as with a multiplier of 0 for a test mode. */
function answerCanCost(operation: Operation, set: InputSet, scope: Scope): boolean {
  const { atMost } = operation.price;
  if (atMost && ceilingOf(operation, atMost, scope) === 0n) return false;
  const { rates } = operation.price;
  const paid = rates ? termsOf(operation, rates, set, scope).filter(({ rate }) => rate.weight > 0n) : [];
  const costs = (name: string): boolean =>
    isInSum(operation.price, name) || paid.some(({ rate }) => rate.name === name);
  return operation.outputs.some(({ name }) => costs(name)) && multiplierOf(operation, set)?.digits !== 0n;
}

function addUp(operation: Operation, set: InputSet, scope: Scope): Sum {
  const rule = operation.price;
  const base = runFormula(operation, rule.base, scope);
  const variable = runFormula(operation, rule.variable, scope);
  const multiplier = multiplierOf(operation, set);
  const terms = rule.rates && termsOf(operation, rule.rates, set, scope);
  // With a rate card, the sum is in parts of a credit, of which its divisor make one.
  const parts = rule.rates?.divisor ?? 1n;
  const sum = terms
    ? terms.reduce((total, { rate, quantity }) => total + quantity * rate.weight, (base + variable) * parts)
    : base + variable;
  const exact = maxOf(0n, sum) * unitsPerCredit(operation);
  const units =
    multiplier || terms ? ceilDiv(exact * (multiplier?.digits ?? 1n), parts * (multiplier?.divisor ?? 1n)) : exact;
  const ceiling = rule.atMost ? ceilingOf(operation, rule.atMost, scope) : units;
  return { base, variable, terms, multiplier, units: minOf(units, ceiling), capped: ceiling < units };
}

function ceilingOf(operation: Operation, atMost: Formula, scope: Scope): bigint {
  return maxOf(0n, runFormula(operation, atMost, scope)) * unitsPerCredit(operation);
}

function unitsPerCredit({ pool }: Operation): bigint {
  return UNITS_PER_CREDIT[pool.decimals] ?? pow10(pool.decimals);
}

function combine(a: Sum, b: Sum): Sum {
  return {
    base: a.base + b.base,
    variable: a.variable + b.variable,
    terms: a.terms && b.terms ? mergeTerms([...a.terms, ...b.terms]) : (a.terms ?? b.terms),
    multiplier: a.multiplier === b.multiplier ? a.multiplier : "mixed",
    units: a.units + b.units,
    capped: a.capped || b.capped,
  };
}

function multiplierOf(operation: Operation, set: InputSet): Multiplier | null {
  const rule = operation.price.multiplier;
  return rule === null || !("by" in rule) ? rule : rowOf(operation, rule, set);
}

export function runFormula(operation: Operation, formula: Formula, scope: Scope): bigint {
  try {
    return formula.evaluate(scope);
  } catch (cause) {
    const reason = cause instanceof Error ? (cause.message.split("\n", 1)[0] ?? "").replaceAll(SCOPE_PREFIX, "") : "";
    throw unpriceable(operation, formula.names, reason.slice(0, 100).toLowerCase(), cause);
  }
}

function checkSize(operation: Operation, { base, variable, units }: Sum): void {
  if (units <= MAX_UNITS && maxOf(base, variable) <= MAX_UNITS && minOf(base, variable) >= -MAX_UNITS) return;
  throw unpriceable(
    operation,
    [...operation.outputs.flatMap(({ atMost }) => atMost?.names ?? []), ...namesIn(operation.price)],
    "the amount is too large",
    new RangeError("too large"),
  );
}

function unpriceable(operation: Operation, used: readonly string[], reason: string, cause: unknown): FareboxError {
  const names = used.map((name) => {
    const input = operation.inputs.find((candidate) => candidate.name === name);
    return input ? parameterOf(input) : name;
  });
  const fix = names.length > 0 ? `Check ${listed(new Set(names), "and")}.` : "Lower its price.";
  return new FareboxError(
    "invalid_request",
    `${operation.name} cannot be priced: ${reason}. ${fix}`,
    { parameter: names[0] ?? "inputs" },
    { cause },
  );
}

function largestSizes(operation: Operation, sets: readonly InputSet[]): Record<string, number> {
  const sizes: Record<string, number> = {};
  for (const set of sets) {
    for (const { name } of operationOfSet(operation, set).inputs) {
      const size = sizeOf(set[name] ?? false);
      if (size !== null) sizes[name] = Math.max(size, sizes[name] ?? 0);
    }
  }
  return sizes;
}
