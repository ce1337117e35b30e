import { type ASTNode, parse, serialize } from "@marcbachmann/cel-js";
import { unitsToText } from "@/lib/kit/amounts";
import type { Operation } from "../types";
import { listed, poolNoun } from "../words";
import { sampleQuote } from "./sample-request";

/** An amount and what it is for, such as 2 and " per item of ids". */
interface Term {
  amount: bigint;
  per: string;
}

const COMPARISONS: Readonly<Record<string, (right: string) => string>> = {
  "==": (right) => `is ${right}`,
  "!=": (right) => `is not ${right}`,
  ">": (right) => `is above ${right}`,
  ">=": (right) => `is ${right} or more`,
  "<": (right) => `is below ${right}`,
  "<=": (right) => `is ${right} or less`,
};

/**
 * An operation's price as one sentence, such as "40 credits, plus 1 per num_comps". It is made from the formulas, so
 * it cannot go out of date as a `description` can. A formula with no plain wording is shown as it is written.
 * With `namePool`, it says which credits: "1 report credit".
 */
export function describePrice(operation: Operation, { namePool = false } = {}): string {
  const text = inCredits(operation);
  const { pool } = operation;
  if (!namePool || text === "Free") return text;
  if (!/credits$/i.test(pool.name)) return `${text} (${pool.name})`;
  return text.replace(/(?<=[\d)] )credit(s?)\b/, (_, plural) => poolNoun(pool, plural ? "many" : "1"));
}

function inCredits(operation: Operation): string {
  const { base, variable, multiplier, atMost } = operation.price;
  const fixed =
    base.names.length + variable.names.length === 0 && !atMost?.names.length && !(multiplier && "by" in multiplier);
  const units = fixed ? sampleQuote(operation)?.min : undefined;
  const each =
    operation.each &&
    (operation.each.steps.length > 0 ? `each item of ${operation.each.text}` : "each item of the body");
  if (units === 0n) return "Free";
  if (units !== undefined)
    return `${credits(unitsToText(units, operation.pool.decimals))}${each ? ` for ${each}` : ""}`;

  const parts = [base, variable]
    .filter(({ source }) => source !== "0")
    .flatMap(({ source }) => summands(parse(source).ast));
  let text = parts.map((node, index) => phrase(node, operation, index === 0)).join(", plus ") || "0 credits";
  if (multiplier) {
    const table = "by" in multiplier && [...multiplier.values].map(([value, factor]) => `${factor.text} for ${value}`);
    const factor =
      "by" in multiplier ? `a factor by ${multiplier.by} (${listed(table || [], "and")})` : multiplier.text;
    text += `${parts.length > 1 ? ", all" : ""} × ${factor}`;
  }
  if (atMost) text += `; at most ${atMost.source}`;
  return each ? `For ${each}: ${text}` : text;
}

function credits(amount: string): string {
  return `${amount} ${amount === "1" ? "credit" : "credits"}`;
}

function summands(node: ASTNode): ASTNode[] {
  return node.op === "+" ? node.args.flatMap(summands) : [node];
}

function phrase(node: ASTNode, operation: Operation, first: boolean): string {
  if (node.op === "?:") {
    const [test, whenTrue, whenFalse] = node.args;
    const otherwise =
      numberIn(whenFalse) === 0n
        ? ""
        : `, ${whenFalse.op === "?:" ? "" : "otherwise "}${phrase(whenFalse, operation, false)}`;
    return `${phrase(whenTrue, operation, first)} when ${condition(test, operation)}${otherwise}`;
  }
  const term = termOf(node, operation);
  if (!term) return first ? `(${serialize(node)}) credits` : `(${serialize(node)})`;
  return `${first ? credits(String(term.amount)) : term.amount}${term.per}`;
}

function termOf(node: ASTNode, operation: Operation): Term | null {
  const amount = numberIn(node);
  if (amount !== null) return { amount, per: "" };
  if (node.op === "*") {
    const [left, right] = numberIn(node.args[0]) === null ? [node.args[1], node.args[0]] : node.args;
    const [factor, term] = [numberIn(left), termOf(right, operation)];
    return factor !== null && term ? { amount: factor * term.amount, per: term.per } : null;
  }
  if (node.op === "call" && node.args[0] === "ceilDiv") {
    const [counted, size] = node.args[1];
    const things = counted && thingsIn(counted, operation);
    return things && numberIn(size) !== null
      ? { amount: 1n, per: ` per started ${numberIn(size)} ${things.many}` }
      : null;
  }
  if (node.op === "-" && numberIn(node.args[1]) !== null) {
    const [things, free] = [thingsIn(node.args[0], operation), numberIn(node.args[1])];
    return things?.one
      ? { amount: 1n, per: ` per ${things.one} after the first${free === 1n ? "" : ` ${free}`}` }
      : null;
  }
  const things = thingsIn(node, operation);
  return (
    things && {
      amount: 1n,
      per: things.one ? ` ${things.one.startsWith("if ") ? "" : "per "}${things.one}` : ` × ${things.many}`,
    }
  );
}

/** What a node counts. A number that the answer reports has no `one`. */
function thingsIn(node: ASTNode, operation: Operation): { one?: string; many: string } | null {
  const of = (noun: string, whole: string): { one: string; many: string } => ({
    one: `${noun} of ${whole}`,
    many: `${noun}s of ${whole}`,
  });
  const inputOf = (id: ASTNode | undefined): Operation["inputs"][number] | undefined =>
    operation.inputs.find(({ name }) => id?.op === "id" && name === id.args);
  const sized =
    node.op === "call" && node.args[0] === "size"
      ? node.args[1][0]
      : node.op === "rcall" && node.args[0] === "size"
        ? node.args[1]
        : undefined;
  if (sized) {
    const split = sized.op === "rcall" && sized.args[0] === "split";
    const input = inputOf(split ? sized.args[1] : sized);
    return input ? of(split ? "part" : input.type === "string" ? "character" : "item", input.from.text) : null;
  }
  const input = inputOf(node);
  if (input)
    return input.type === "count" ? of("item", input.from.text) : { one: input.from.text, many: input.from.text };
  const output = operation.outputs.find(({ name }) => node.op === "id" && name === node.args);
  if (!output) return null;
  const place = output.from.steps.length > 0 ? `the answer's ${output.from.text}` : "the answer";
  if (output.kind === "present") return { one: `if the answer has ${output.from.text}`, many: output.name };
  return output.kind === "count" ? of("item", place) : { many: `${output.name} reported in the answer` };
}

function condition(node: ASTNode, operation: Operation): string {
  const flag = node.op === "!_" ? node.args : node;
  const input = operation.inputs.find(({ name }) => flag.op === "id" && name === flag.args);
  if (input)
    return `${input.from.text} is ${flag === node ? "" : "not "}${input.type === "present" ? "given" : "true"}`;
  if (node.op === "&&" || node.op === "||") {
    return node.args
      .map((side) =>
        side.op === "&&" || side.op === "||" ? `(${condition(side, operation)})` : condition(side, operation),
      )
      .join(node.op === "&&" ? " and " : " or ");
  }
  if (node.op === "in") {
    const [item, list] = node.args;
    return list.op === "list"
      ? `${serialize(item)} is ${listed(list.args.map(serialize))}`
      : `${serialize(list)} has ${serialize(item)}`;
  }
  const compare = COMPARISONS[node.op];
  if (!compare || !Array.isArray(node.args)) return serialize(node);
  const [left, right] = node.args as ASTNode[];
  return left && right ? `${serialize(left)} ${compare(serialize(right))}` : serialize(node);
}

function numberIn(node: ASTNode | undefined): bigint | null {
  return node?.op === "value" && typeof node.args === "bigint" ? node.args : null;
}
