import type { ASTNode } from "@marcbachmann/cel-js";
import { PLAN } from "../pricing/by-plan";
import type { TextUse } from "../types";
import { closestName, quoted, suggestName } from "../words";
import { REPLACED_FUNCTIONS } from "./formula-language";

export type FormulaType = "int" | "bool" | "string" | "list<string>";

/** A name that a formula may use. `use` is filled in with what the formula does with it. */
export interface Variable {
  type: FormulaType;
  use?: TextUse;
}

export interface Inspection {
  problems: string[];
  /** Why the formula could run too long. It can be compiled all the same. */
  slow: string[];
  names: Set<string>;
  /** Where each name that takes the prefix starts in the source. */
  offsets: number[];
}

// Left out on purpose: `matches`, whose patterns can run for ever, and all that makes floats, times or bytes.
const FUNCTIONS = ["ceilDiv", "min", "max", "size", "int"];
const METHODS = ["size", "split", "contains", "startsWith", "endsWith", "lowerAscii", "upperAscii", "trim"];
const LOOPS = ["exists", "all", "filter"];
const MAX_PASSES = 16;
const MAX_LOOP_CHARACTERS = 200;

/** Holds a formula to the part of CEL that is exact and runs in time linear in its inputs, and notes what it uses. */
export function inspectFormula(root: ASTNode, variables: ReadonlyMap<string, Variable>): Inspection {
  const found: Inspection = { problems: [], slow: [], names: new Set(), offsets: [] };
  const problem = (message: string): void => void found.problems.push(message);
  const usageOf = (node: ASTNode | undefined): TextUse | undefined =>
    node?.op === "id" ? variables.get(node.args)?.use : undefined;
  const typeOf = (node: ASTNode): FormulaType | undefined =>
    node.op === "id" ? variables.get(node.args)?.type : undefined;
  const isText = (node: ASTNode): boolean => typeOf(node) === "string" || typeOf(node) === "list<string>";
  /** How often a whole text may be gone through. Comparing one, or looking at its ends, does not count. */
  let passes = 0;
  const compares = (subject: ASTNode, other: ASTNode): void =>
    void usageOf(subject)?.keywords.push(...stringsIn(other));

  /** `item` is the variable of the loop that the node is in; `measured` says that only its size is taken. */
  function walk(node: ASTNode, item: string | null, measured = false): void {
    const all = (nodes: readonly ASTNode[]): void => {
      for (const child of nodes) walk(child, item);
    };
    switch (node.op) {
      case "value":
        if (typeof node.args === "number") {
          problem(
            `Formulas work in whole numbers, and ${node.input.slice(node.start, node.end)} is not one. Put the fraction in multiplier, or use ceilDiv.`,
          );
        } else if (typeof node.args === "object") problem("Use only whole numbers, strings, true and false as values.");
        return;
      case "id":
        if (isText(node)) passes++;
        visitName(node.args, node.start, item, measured);
        return;
      case "call": {
        const [name, args] = node.args;
        if (!FUNCTIONS.includes(name)) problem(`There is no function ${quoted(name)}. ${suggestName(name, FUNCTIONS)}`);
        if (REPLACED_FUNCTIONS.includes(name)) found.offsets.push(calledAt(node, name));
        if (name === "ceilDiv") checkDivisor(args[1]);
        for (const arg of args) walk(arg, item, name === "size");
        return;
      }
      case "rcall":
        if (REPLACED_FUNCTIONS.includes(node.args[0])) found.offsets.push(calledAt(node, node.args[0]));
        visitMethod(...node.args, item, measured);
        return;
      case "list":
        all(node.args);
        return;
      case "map":
        all(node.args.flat());
        return;
      case "!_":
      case "-_":
        walk(node.args, item);
        return;
      case ".":
      case ".?":
        problem(
          `A formula cannot reach into ${quoted(`.${node.args[1]}`)}. Declare an input or output with that dotted path, and use its name.`,
        );
        return;
      default:
        if (node.op === "/" || node.op === "%") checkDivisor(node.args[1]);
        if (["==", "!=", "in", "[]"].includes(node.op)) {
          compares(node.args[0], node.args[1]);
          compares(node.args[1], node.args[0]);
          passes -= node.args.filter((side) => isText(side)).length;
        }
        if (node.op === "in" && node.args[0].op === "value" && typeOf(node.args[1]) === "list<string>") {
          walk(node.args[0], item);
          walk(node.args[1], item, true);
        } else all(node.args);
    }
  }

  function visitName(name: string, offset: number, item: string | null, measured: boolean): void {
    found.offsets.push(offset);
    if (name === item) return;
    const variable = variables.get(name);
    if (!variable) {
      problem(
        `The formula uses ${quoted(name)}, which is not declared for it. ${suggestName(
          name,
          [...variables.keys()].filter((known) => known !== PLAN || closestName(name, [PLAN])),
          "Add it under inputs.",
        )}`,
      );
      return;
    }
    found.names.add(name);
    if (variable.use && !measured) variable.use.content = true;
    if (item !== null && variable.type !== "int" && variable.type !== "bool") {
      problem(
        `Inside a loop, ${quoted(name)} would be read once for every item. Use only ${quoted(item)}, numbers and fixed values there.`,
      );
    }
  }

  function visitMethod(name: string, receiver: ASTNode, args: ASTNode[], item: string | null, measured: boolean): void {
    const [first, body] = args;
    if (name === "startsWith" || name === "endsWith") passes -= Number(isText(receiver));
    else if (receiver.op !== "id" && name !== "size" && item === null) passes++;
    if (LOOPS.includes(name)) {
      walk(receiver, item);
      if (item !== null) problem("One loop inside another could run too long. Use a single exists, all or filter.");
      else if (first?.op !== "id" || !body || args.length > 2)
        problem(`Write ${name} like include.${name}(item, item == "a").`);
      else {
        found.offsets.push(first.start);
        if (body.end - body.start > MAX_LOOP_CHARACTERS)
          found.slow.push(`A loop's test runs for every item, so keep it to ${MAX_LOOP_CHARACTERS} characters.`);
        if (body.op === "==" || body.op === "in") compares(receiver, body.args[1]);
        walk(body, first.args);
      }
      return;
    }
    if (!METHODS.includes(name))
      problem(`There is no method ${quoted(name)}. ${suggestName(name, [...METHODS, ...LOOPS])}`);
    const separator = first?.op === "value" && typeof first.args === "string" ? first.args : "";
    if (name === "split" && (!separator || args.length > 1))
      problem('Give split one fixed separator, such as split("|").');
    const countsParts = name === "split" && measured;
    if (countsParts) usageOf(receiver)?.separators.push(separator);
    walk(receiver, item, name === "size" || (countsParts && receiver.op === "id"));
    for (const arg of args) walk(arg, item);
  }

  function checkDivisor(node: ASTNode | undefined): void {
    if (node?.op === "value" && node.args === 0n) problem("The formula divides by 0. Divide by 1 or more.");
  }

  walk(root, null);
  if (passes > MAX_PASSES)
    found.slow.push(
      `The formula goes through texts or lists ${passes} times, which could run too long. Keep to ${MAX_PASSES}.`,
    );
  return found;
}

/** Where a call's own name starts. A method's comes after its receiver, and perhaps after a comment. */
function calledAt(node: ASTNode, name: string): number {
  const from = node.op === "rcall" ? node.args[1].end : node.start;
  return (
    from +
    node.input
      .slice(from)
      .replace(/\/\/.*/g, (comment) => " ".repeat(comment.length))
      .indexOf(name)
  );
}

function stringsIn(node: ASTNode): string[] {
  if (node.op === "list") return node.args.flatMap(stringsIn);
  if (node.op === "map") return node.args.flatMap(([key]) => stringsIn(key));
  return node.op === "value" && typeof node.args === "string" ? [node.args] : [];
}
