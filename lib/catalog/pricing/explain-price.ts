import { type Units, unitsToText } from "@/lib/kit/amounts";
import { countedAs } from "../labels";
import { MAX_STORED_CHARACTERS } from "../limits";
import { sizeOf } from "../request/check-value";
import type { Breakdown, InputSet, Multiplier, Operation, Outputs } from "../types";
import { listed, UNSTORABLE } from "../words";
import { PLAN, planIn } from "./by-plan";

/** The arithmetic of one call or item, or the sums over a batch. */
export interface Sum {
  base: bigint;
  variable: bigint;
  /** Null where there is none, and "mixed" where a batch's items differ. */
  multiplier: Multiplier | "mixed" | null;
  units: Units;
  /** Whether the price's `at_most` set the amount. */
  capped: boolean;
}

const EVERY_UNSTORABLE = new RegExp(UNSTORABLE, "gu");

export function toBreakdown(operation: Operation, sum: Sum, sets: readonly InputSet[], outputs: Outputs): Breakdown {
  const { explain } = operation.price;
  let text = explain
    ? explain.map((part, index) => (index % 2 === 0 ? part : fill(part, operation, sum, sets, outputs))).join("")
    : plainly(operation, sum, sets, outputs);
  if (sum.capped) text += `, capped at ${unitsToText(sum.units, operation.pool.decimals)}`;
  const description = text.slice(0, MAX_STORED_CHARACTERS).replace(EVERY_UNSTORABLE, "\uFFFD");
  const [base, variable] = [Number(sum.base), Number(sum.variable)];
  return sum.multiplier === null || sum.multiplier === "mixed"
    ? { base, variable, description }
    : { base, variable, multiplier: sum.multiplier.text, description };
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
  const terms = onlyBase ? `${base} base` : added + reason;
  if (multiplier === null) return `${title}: ${terms}`;
  return `${title}: ${onlyBase ? terms : `(${terms})`} × ${multiplier.text}`;
}

/** "10 companies" where the label is a plural, "size 10" where it is not, and null for what is no number. */
function countOf(name: string, operation: Operation, sets: readonly InputSet[], outputs: Outputs): string | null {
  const input = operation.inputs.find((candidate) => candidate.name === name);
  if (input && input.type !== "int" && input.type !== "count") return null;
  const amount = input ? sets.reduce((total, set) => total + Number(set[name]), 0) : outputs[name];
  if (amount === undefined) return null;
  const { label = name } = input ?? operation.outputs.find((output) => output.name === name) ?? {};
  return countedAs(label, String(amount));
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
  if (input.type === "int" || input.type === "count")
    return String(values.reduce<bigint>((total, value) => total + BigInt(sizeOf(value) ?? 0), 0n));
  const text = [...new Set(values.flat())].slice(0, 20).join(", ");
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}
