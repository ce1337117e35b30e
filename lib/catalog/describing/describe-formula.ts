// Puts the common shapes of a formula into words. Each function gives null for a shape that has no plain wording.
import type { ASTNode } from "@marcbachmann/cel-js";
import { formatNumber } from "@/lib/kit/format";
import { inSentence, labelFromName, singularOf } from "../labels";
import { PLAN } from "../pricing/by-plan";
import type { Input, Operation, Output } from "../types";
import { listed } from "../words";

export interface Wording {
  operation: Operation;
  /** Undefined for a plan that the reader must not learn of. */
  planName(id: string): string | undefined;
}

/** An amount and what it is for, such as 2 and " per row". */
interface Term {
  amount: bigint;
  per: string;
}

/** What a number counts. One that is not a count of things, such as a size, has no `one`. */
interface Things {
  one: string | null;
  many: string;
}

/** Each comparison before a plural, and after any other label. */
const COMPARISONS: Readonly<Record<string, (value: string) => [string, string]>> = {
  "==": (value) => [`exactly ${value}`, value],
  "!=": (value) => [`other than ${value}`, `other than ${value}`],
  ">": (value) => [`more than ${value}`, `above ${value}`],
  ">=": (value) => [`${value} or more`, `${value} or more`],
  "<": (value) => [`fewer than ${value}`, `below ${value}`],
  "<=": (value) => [`up to ${value}`, `up to ${value}`],
};

export function credits(amount: string): string {
  return `${formatNumber(amount)} ${amount === "1" ? "credit" : "credits"}`;
}

export function summands(node: ASTNode): ASTNode[] {
  return node.op === "+" ? node.args.flatMap(summands) : [node];
}

/** Such as "10 per unit after the first". The `first` phrase of a sentence also says "credits". */
export function phrase(node: ASTNode, wording: Wording, first: boolean): string | null {
  if (node.op === "?:") {
    const [test, whenTrue, whenFalse] = node.args;
    if (namesOnlyHiddenPlans(test, wording)) return phrase(test.op === "!=" ? whenTrue : whenFalse, wording, first);
    const [given, then] = [condition(test, wording), phrase(whenTrue, wording, first)];
    const otherwise = phrase(whenFalse, wording, false);
    // A choice inside the first branch would leave it unclear which test "otherwise" belongs to.
    if (!given || !then || !otherwise || whenTrue.op === "?:") return null;
    if (numberIn(whenFalse) === 0n) return `${then} with ${given}`;
    return `${then} with ${given}, ${whenFalse.op === "?:" ? "" : "otherwise "}${otherwise}`;
  }
  const term = termOf(node, wording.operation);
  return term && `${first ? credits(String(term.amount)) : formatNumber(term.amount)}${term.per}`;
}

/** Such a test comes out the same on every plan that the reader knows. */
function namesOnlyHiddenPlans(test: ASTNode, { operation, planName }: Wording): boolean {
  if (!operation.byPlan || (test.op !== "==" && test.op !== "!=" && test.op !== "in")) return false;
  const [subject, other] = test.args;
  if (subject.op !== "id" || subject.args !== PLAN) return false;
  const values = other.op === "list" ? other.args : [other];
  return values.every(({ op, args }) => op === "value" && planName(String(args)) === undefined);
}

function termOf(node: ASTNode, operation: Operation): Term | null {
  const amount = numberIn(node);
  if (amount !== null) return { amount, per: "" };
  if (node.op === "*") {
    const [factor, other] = numberAndOther(node.args);
    const term = factor !== null && other ? termOf(other, operation) : null;
    // A bound inside the product, as in 2 * max(1, rows), would be misread as a bound on the credits.
    return factor !== null && term && !term.per.endsWith(")") ? { amount: factor * term.amount, per: term.per } : null;
  }
  if (node.op === "call" && (node.args[0] === "min" || node.args[0] === "max") && node.args[1].length === 2) {
    const [bound, other] = numberAndOther(node.args[1]);
    const isFloor = node.args[0] === "max";
    const term = bound !== null && other ? termOf(other, operation) : null;
    if (bound === null || !term || (isFloor && bound === 0n)) return term;
    return { ...term, per: `${term.per} (at ${isFloor ? "least" : "most"} ${formatNumber(bound)})` };
  }
  const divided = node.op === "/" ? node.args : node.op === "call" && node.args[0] === "ceilDiv" ? node.args[1] : null;
  if (divided) {
    const [things, size] = [thingsIn(divided[0], operation), numberIn(divided[1])];
    if (!things || size === null) return null;
    const counted = `${formatNumber(size)} ${things.one ? "" : "of "}${things.many}`;
    return { amount: 1n, per: ` per ${node.op === "/" ? "full" : "started"} ${counted}` };
  }
  if (node.op === "-") {
    const [things, free] = [thingsIn(node.args[0], operation), numberIn(node.args[1])];
    if (!things?.one || free === null) return null;
    return { amount: 1n, per: ` per ${things.one} after the first${free === 1n ? "" : ` ${formatNumber(free)}`}` };
  }
  const found = outputIn(node, operation);
  if (found?.kind === "present") return { amount: 1n, per: ` with ${inSentence(found.label)} in the answer` };
  const things = thingsIn(node, operation);
  return things && { amount: 1n, per: things.one ? ` per ${things.one}` : ` times the ${things.many}` };
}

function thingsIn(node: ASTNode | undefined, operation: Operation): Things | null {
  const partsOf = (noun: string, { label }: Input | Output): Things => ({
    one: `${noun} of ${inSentence(label)}`,
    many: `${noun}s of ${inSentence(label)}`,
  });
  const sized = sizedIn(node);
  const split = sized?.op === "rcall" && sized.args[0] === "split" ? inputIn(sized.args[1], operation) : undefined;
  if (split) return partsOf("part", split);
  const input = inputIn(sized ?? node, operation);
  if (input?.type === "characters" || input?.type === "bytes") {
    const noun = input.type.slice(0, -1);
    if (!input.label.toLowerCase().includes(noun)) return partsOf(noun, input);
  }
  // A formula sees the scaled number, so the parameter's own name would state the price wrongly.
  const isScaled = input?.scale && input.scale.digits !== input.scale.divisor;
  if (isScaled && input.label === labelFromName(input.from.steps.at(-1) ?? ""))
    return { one: null, many: `${inSentence(input.label)} × ${input.scale?.text}` };
  if (input?.type === "string") return sized ? partsOf("character", input) : null;
  const output = outputIn(node, operation);
  const named = input ?? output;
  if (!named) return null;
  const one = singularOf(named.label);
  const isList = input ? input.type === "list" || input.type === "count" : output?.kind === "count";
  return one === null && isList ? partsOf("item", named) : { one, many: inSentence(named.label) };
}

/** The words that follow "with", such as "5 or more units". */
function condition(node: ASTNode, wording: Wording): string | null {
  const { operation } = wording;
  const flag = inputIn(node.op === "!_" ? node.args : node, operation);
  if (flag)
    return `${node.op === "!_" ? "no " : ""}${inSentence(flag.label)}${flag.type === "present" ? " given" : ""}`;
  if (node.op === "&&" || node.op === "||") {
    const sides = node.args.map((side) => {
      const words = condition(side, wording);
      return words && (side.op === "&&" || side.op === "||") && side.op !== node.op ? `(${words})` : words;
    });
    return sides.includes(null) ? null : sides.join(node.op === "&&" ? " and " : " or ");
  }
  if (node.op === "in") {
    const [item, list] = node.args;
    if (list.op === "list") return oneOf(item, list.args, wording);
    const [word, input] = [valueText(item), inputIn(list, operation)];
    return word && input ? `${word} in ${inSentence(input.label)}` : null;
  }
  const compare = COMPARISONS[node.op];
  if (!compare || !Array.isArray(node.args)) return null;
  const [left, right] = node.args as ASTNode[];
  const value = valueText(right);
  if (!left || !right || value === null) return null;
  if (numberIn(right) === null)
    return node.op === "==" || node.op === "!=" ? oneOf(left, [right], wording, node.op === "!=") : null;
  const things = thingsIn(left, operation);
  if (!things) return null;
  const [before, after] = compare(value);
  return things.one
    ? `${before} ${value === "1" && !before.endsWith("more") ? things.one : things.many}`
    : `${things.many} ${after}`;
}

function oneOf(subject: ASTNode, values: readonly ASTNode[], wording: Wording, negated = false): string | null {
  const { operation, planName } = wording;
  const texts = values.flatMap((value) => valueText(value) ?? []);
  if (texts.length < values.length) return null;
  if (operation.byPlan && subject.op === "id" && subject.args === PLAN) {
    const names = listed(values.flatMap(({ args }) => planName(String(args)) ?? []));
    if (names === "") return null;
    return negated ? `any plan but ${names}` : `the ${names} plan`;
  }
  const input = inputIn(subject, operation);
  return input ? `${inSentence(input.label)} ${negated ? "other than " : ""}${listed(texts)}` : null;
}

function sizedIn(node: ASTNode | undefined): ASTNode | undefined {
  if (node?.op === "call" && node.args[0] === "size") return node.args[1][0];
  return node?.op === "rcall" && node.args[0] === "size" ? node.args[1] : undefined;
}

function inputIn(node: ASTNode | undefined, { inputs }: Operation): Input | undefined {
  return inputs.find(({ name }) => node?.op === "id" && name === node.args);
}

function outputIn(node: ASTNode | undefined, { outputs }: Operation): Output | undefined {
  return outputs.find(({ name }) => node?.op === "id" && name === node.args);
}

function numberAndOther([left, right]: readonly ASTNode[]): [bigint | null, ASTNode | undefined] {
  return numberIn(left) === null ? [numberIn(right), left] : [numberIn(left), right];
}

function numberIn(node: ASTNode | undefined): bigint | null {
  return node?.op === "value" && typeof node.args === "bigint" ? node.args : null;
}

function valueText(node: ASTNode | undefined): string | null {
  if (node?.op !== "value") return null;
  return typeof node.args === "bigint" ? formatNumber(node.args) : JSON.stringify(node.args);
}
