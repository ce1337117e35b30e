import { type Units, unitsToText } from "@/lib/kit/amounts";
import { formatNumber } from "@/lib/kit/format";
import { countedAs, inSentence, labelOf, singularOf } from "../labels";
import { MAX_STORED_CHARACTERS } from "../limits";
import { isNumber, sizeOf } from "../request/check-value";
import { countItems } from "../request/items";
import type { Breakdown, InputSet, Multiplier, Operation, Outputs } from "../types";
import { listed, UNSTORABLE } from "../words";
import { PLAN, planIn } from "./by-plan";
import { keyOf, type RateTerm, toRateLine } from "./rate-card";

/** The arithmetic of one call or item, or the sums over a batch. */
export interface Sum {
  base: bigint;
  variable: bigint;
  /** Null where there is no rate card. */
  terms: readonly RateTerm[] | null;
  /** Null where there is none, and "mixed" where a batch's items differ. */
  multiplier: Multiplier | "mixed" | null;
  units: Units;
  /** Whether the price's `at_most` set the amount. */
  capped: boolean;
}

const EVERY_UNSTORABLE = new RegExp(UNSTORABLE, "gu");

export function toBreakdown(operation: Operation, sum: Sum, sets: readonly InputSet[], outputs: Outputs): Breakdown {
  const { explain } = operation.price;
  const items = countItems(operation, sets);
  let text = items
    ? mixed(operation, items, sets.length)
    : explain
      ? explain.map((part, index) => (index % 2 === 0 ? part : fill(part, operation, sum, sets, outputs))).join("")
      : plainly(operation, sum, sets, outputs);
  if (sum.capped) text += `, capped at ${unitsToText(sum.units, operation.pool.decimals)}`;
  const description = text.slice(0, MAX_STORED_CHARACTERS).replace(EVERY_UNSTORABLE, "\uFFFD");
  const [base, variable] = [Number(sum.base), Number(sum.variable)];
  const breakdown: Breakdown =
    sum.multiplier === null || sum.multiplier === "mixed"
      ? { base, variable, description }
      : { base, variable, multiplier: sum.multiplier.text, description };
  if (sum.terms) breakdown.rates = sum.terms.map(toRateLine);
  return breakdown;
}

/** "RPC, 3 items: 2 × Read and 1 × Trace" */
function mixed({ name }: Operation, items: ReadonlyMap<Operation, number>, count: number): string {
  const kinds = [...items].map(([operation, times]) => `${times} × ${operation.name}`);
  return `${name}, ${count} ${count === 1 ? "item" : "items"}: ${listed(kinds, "and")}`;
}

/** "800 input tokens at 0.15 + 50 output tokens at 0.60 per 1,000,000 for small" */
function ratesText(operation: Operation, terms: readonly RateTerm[], sets: readonly InputSet[]): string {
  const used = terms.filter(({ quantity }) => quantity > 0n);
  const parts = (used.length > 0 ? used : terms.slice(0, 1)).map(({ rate, quantity }) => {
    const label = labelOf(operation, rate.name);
    return `${formatNumber(quantity)} ${(quantity === 1n && singularOf(label)) || inSentence(label)} at ${rate.text}`;
  });
  const { per = 1, rows = [] } = operation.price.rates ?? {};
  const keys = "by" in rows ? new Set(sets.map((set) => keyOf(operation, rows, set).slice(0, 60))) : null;
  return `${parts.join(" + ")} ${per === 1 ? "each" : `per ${formatNumber(per)}`}${keys ? ` for ${listed(keys, "and")}` : ""}`;
}

function plainly(operation: Operation, sum: Sum, sets: readonly InputSet[], outputs: Outputs): string {
  const { base, variable, multiplier, units } = sum;
  const count = sets.length;
  const title = operation.each ? `${operation.name}, ${count} ${count === 1 ? "item" : "items"}` : operation.name;
  if (multiplier === "mixed") return `${title}: ${unitsToText(units, operation.pool.decimals)} in all`;
  const counted = operation.price.variable.names.flatMap((name) => countOf(name, operation, sets, outputs) ?? []);
  const reason = counted.length > 0 && variable >= 0n ? ` for ${listed(counted, "and")}` : " variable";
  const onlyBase = variable === 0n && (base !== 0n || counted.length === 0);
  const added = base === 0n ? `${variable}` : `${base} base ${variable < 0n ? `- ${-variable}` : `+ ${variable}`}`;
  const formulas = onlyBase ? `${base} base` : added + reason;
  const card = sum.terms && ratesText(operation, sum.terms, sets);
  const terms = !card ? formulas : base === 0n && variable === 0n ? card : `${formulas} + ${card}`;
  if (multiplier === null) return `${title}: ${terms}`;
  return `${title}: ${onlyBase && !card ? terms : `(${terms})`} × ${multiplier.text}`;
}

/** "10 companies" where the label is a plural, "size 10" where it is not, and null for what is no number. */
function countOf(name: string, operation: Operation, sets: readonly InputSet[], outputs: Outputs): string | null {
  const input = operation.inputs.find((candidate) => candidate.name === name);
  if (input && !isNumber(input)) return null;
  const amount = input ? sets.reduce((total, set) => total + Number(set[name]), 0) : outputs[name];
  if (amount === undefined) return null;
  return countedAs(labelOf(operation, name), String(amount));
}

/** `{rows}` gives "1", and `{rows|row|rows}` gives "1 row". */
function fill(
  placeholder: string,
  operation: Operation,
  sum: Sum,
  sets: readonly InputSet[],
  outputs: Outputs,
): string {
  if (!placeholder.includes("|")) return textOf(placeholder, operation, sum, sets, outputs);
  const [name = "", one, many] = placeholder.split("|");
  const text = textOf(name, operation, sum, sets, outputs);
  return `${text} ${text === "1" ? one : many}`;
}

function textOf(name: string, operation: Operation, sum: Sum, sets: readonly InputSet[], outputs: Outputs): string {
  if (name === "base" || name === "variable") return String(sum[name]);
  if (name === "multiplier") return sum.multiplier === "mixed" ? "various" : (sum.multiplier?.text ?? "1");
  if (operation.outputs.some((output) => output.name === name)) return String(outputs[name] ?? "?");
  const input = operation.inputs.find((candidate) => candidate.name === name);
  if (!input && name === PLAN) return planIn(operation, sets[0] ?? {});
  if (!input) return name === "count" ? String(sets.length) : unitsToText(sum.units, operation.pool.decimals);

  const values = sets.map((set) => set[name] ?? "");
  if (isNumber(input)) return String(values.reduce<bigint>((total, value) => total + BigInt(sizeOf(value) ?? 0), 0n));
  const text = [...new Set(values.flat())].slice(0, 20).join(", ");
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}
