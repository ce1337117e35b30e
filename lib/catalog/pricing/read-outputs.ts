import { type Decimal, parseDecimal, pow10 } from "@/lib/kit/amounts";
import { invalidRequest } from "@/lib/kit/errors";
import { findMatch } from "../request/match";
import { isInBody } from "../request/match-route";
import { childOf, isEmpty, isObject } from "../request/read-json";
import { toScaled } from "../request/scale";
import type { DottedPath, Inputs, Measured, Operation, Output, Outputs } from "../types";
import { listed, quoted, suggestName } from "../words";
import { whyFree } from "./free-when";

/** Why an output has no value: the answer lacks it, has something else there, or has a fraction and no `scale`. */
export type GapKind = "absent" | "unreadable" | "fraction";

export interface Gap {
  output: Output;
  kind: GapKind;
  /** For the seller: the cause and the cure. */
  message: string;
}

export interface ReadOutputs {
  /** An output with a gap is 0 here. */
  outputs: Outputs;
  gaps: Gap[];
  /** Why the answer costs nothing, where it matches the operation's `free_when`. */
  free?: string | undefined;
}

/** What an answer says beside its body. `header` is asked for names in lower case. */
export interface Envelope {
  header(name: string): string | undefined;
  measured?: Measured | undefined;
}

/** The value of a `header` or `measure` output. */
export function foundOutside(output: Output, { header, measured }: Envelope): unknown {
  return firstFound(output, ({ text }) => (output.kind === "header" ? header(text) : childOf(measured, text)));
}

/** The outputs of an answer. A batch's `inputs` say whose `free_when` applies. Never throws. */
export function readOutputs(operation: Operation, answer: Envelope & { json?: unknown }, inputs?: Inputs): ReadOutputs {
  const outputs: Record<string, number> = {};
  const gaps: Gap[] = [];
  for (const output of operation.outputs) {
    const found = isInBody(output)
      ? firstFound(output, ({ steps }) => valueAt(answer.json, steps))
      : foundOutside(output, answer);
    const measured = found === undefined ? "absent" : measure(output, found);
    const value = measured === "absent" ? whenAbsent(output) : measured;
    if (typeof value !== "number") gaps.push(gapOf(output, value));
    outputs[output.name] = typeof value === "number" ? value : 0;
  }
  return { outputs: subtract(operation, outputs), gaps, free: whyFree(operation, answer.json, inputs) };
}

/** The value at the first of the output's paths that has one. A null is the result only if no path has more. */
export function firstFound({ paths }: Output, read: (path: DottedPath) => unknown): unknown {
  let found: unknown;
  for (const path of paths) {
    const value = read(path);
    if (value === null) found = null;
    else if (value !== undefined) return value;
  }
  return found;
}

/** The outputs as they are priced and recorded: each less its `minus`, down to 0. */
export function subtract({ outputs }: Operation, reported: Outputs): Outputs {
  let net = reported;
  for (const { name, minus } of outputs) {
    if (minus.length === 0) continue;
    const left = minus.reduce((rest, other) => rest - (reported[other] ?? 0), reported[name] ?? 0);
    net = { ...net, [name]: Math.max(0, left) };
  }
  return net;
}

/** A null on the way, as in `{ "data": null }`, makes everything below it null. */
function valueAt(json: unknown, steps: readonly string[]): unknown {
  return steps.reduce((parent, step) => (parent === null ? null : childOf(parent, step)), json);
}

function whenAbsent(output: Output): number | "absent" {
  return output.default ?? (output.kind === "present" ? 0 : "absent");
}

/** What an answer's value at the output's place counts as. */
export function measure(output: Output, found: unknown): number | GapKind {
  const { kind, where, of } = output;
  if (found === null) return 0;
  if (kind === "present") return found === false || isEmpty(found) ? 0 : 1;
  if (kind !== "count" && kind !== "sum") return counted(output, decimalIn(found));
  if (!Array.isArray(found)) return "unreadable";
  const items = where ? found.filter((item) => findMatch(where, item)) : found;
  return of ? sumOf(output, items, of) : items.length;
}

/** An item that lacks its number counts as 0. If all lack it, the path is more likely wrong than the answer free. */
function sumOf(output: Output, items: readonly unknown[], { steps }: DottedPath): number | GapKind {
  let total: Decimal = { digits: 0n, scale: 0 };
  let anyFound = items.length === 0;
  for (const item of items) {
    const found = valueAt(item, steps);
    if (found === undefined) continue;
    anyFound = true;
    if (found === null) continue;
    const given = decimalIn(found);
    if (!given) return "unreadable";
    const scale = Math.max(total.scale, given.scale);
    total = { digits: total.digits * pow10(scale - total.scale) + given.digits * pow10(scale - given.scale), scale };
  }
  return anyFound ? counted(output, total) : "absent";
}

function decimalIn(found: unknown): Decimal | null {
  return typeof found === "string"
    ? parseDecimal(found.trim())
    : typeof found === "number"
      ? parseDecimal(found)
      : null;
}

function counted({ scale }: Output, given: Decimal | null): number | GapKind {
  if (!given) return "unreadable";
  if (!scale && given.digits % pow10(given.scale) !== 0n) return "fraction";
  return toScaled(given, scale) ?? "unreadable";
}

export function gapOf(output: Output, kind: GapKind): Gap {
  const name = quoted(output.name);
  const paths = listed(output.paths.map(({ text }) => text));
  const place =
    output.kind === "header" ? `the header ${paths}` : output.of ? `${output.of.text} in the items of ${paths}` : paths;
  const messages: Record<GapKind, string> = {
    absent:
      output.kind === "measure"
        ? `The output ${name} is measured as a call passes, and this call's ${paths} is not known. To try a price, give the operation's id and its outputs by name. Behind a middleware, upgrade farebox-sdk.`
        : `The answer lacks ${place}, which the output ${name} reads. Correct the path, give the output a default, or set when_missing on the operation.`,
    unreadable: `The output ${name} needs ${output.kind === "count" ? "an array" : "a number, 0 or more,"} at ${place}, and the answer has something else. Correct the path.`,
    fraction: `The output ${name} came as a fraction. Give it a scale: 100 counts hundredths, and 1 counts started units.`,
  };
  return { output, kind, message: messages[kind] };
}

/** Checks the seller API's `outputs`, which go by the outputs' names and are given as the seller's API reports them. */
export function checkOutputs(operation: Operation, raw: unknown): ReadOutputs {
  const given = raw ?? {};
  if (!isObject(given)) throw invalidRequest("outputs", 'outputs must be an object, such as { "items": 10 }.');
  const names = operation.outputs.map(({ name }) => name);
  for (const key of Object.keys(given)) {
    if (names.includes(key)) continue;
    const fix = suggestName(key, names, "It has none: leave outputs out.");
    throw invalidRequest(
      key.slice(0, 100),
      `The operation ${quoted(operation.id)} has no output ${quoted(key)}. ${fix}`,
    );
  }
  const outputs: Record<string, number> = {};
  const gaps: Gap[] = [];
  for (const output of operation.outputs) {
    const { name } = output;
    const json = childOf(given, name);
    const value = json === undefined ? whenAbsent(output) : checkOutput(output, json);
    const message = `${operation.name} has the output ${quoted(name)}, which was left out. Add it, such as "outputs": { "${name}": 0 }.`;
    if (value === "absent") gaps.push({ output, kind: value, message });
    outputs[name] = value === "absent" ? 0 : value;
  }
  return { outputs: subtract(operation, outputs), gaps };
}

function checkOutput(output: Output, json: unknown): number {
  const { name, kind, scale } = output;
  if (kind === "present" && typeof json === "boolean") return Number(json);
  const isList = (kind === "count" || kind === "sum") && Array.isArray(json);
  const value = measure(isList ? output : { ...output, kind: "value" }, json);
  if (typeof value === "number" && (kind !== "present" || value <= 1)) return value;
  if (value === "fraction" && kind !== "count" && kind !== "present") {
    throw invalidRequest(name, gapOf(output, value).message);
  }
  const form = kind === "present" ? "1 or 0" : `a ${scale ? "" : "whole "}number, 0 or more`;
  throw invalidRequest(name, `${name} must be ${form}.`);
}
