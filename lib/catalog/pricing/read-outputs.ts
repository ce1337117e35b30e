import { ceilDiv, MAX_UNITS, parseDecimal, pow10 } from "@/lib/kit/amounts";
import { invalidRequest } from "@/lib/kit/errors";
import { isEmpty } from "../request/convert-value";
import { childOf, isObject } from "../request/read-json";
import type { Operation, Output, Outputs } from "../types";
import { quoted, suggestName } from "../words";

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
}

export type Header = (name: string) => string | undefined;

/** The outputs of an answer. `header` is asked for names in lower case. Never throws. */
export function readOutputs(operation: Operation, answer: { json?: unknown; header: Header }): ReadOutputs {
  const outputs: Record<string, number> = {};
  const gaps: Gap[] = [];
  for (const output of operation.outputs) {
    const found = output.kind === "header" ? answer.header(output.from.text) : valueAt(answer.json, output.from.steps);
    const value = found === undefined ? whenAbsent(output) : measure(output, found);
    if (typeof value !== "number") gaps.push(gapOf(output, value));
    outputs[output.name] = typeof value === "number" ? value : 0;
  }
  return { outputs, gaps };
}

/** A null on the way, as in `{ "data": null }`, makes everything below it null. */
function valueAt(json: unknown, steps: readonly string[]): unknown {
  return steps.reduce((parent, step) => (parent === null ? null : childOf(parent, step)), json);
}

function whenAbsent(output: Output): number | "absent" {
  return output.default ?? (output.kind === "present" ? 0 : "absent");
}

/** What an answer's value at the output's place counts as. */
export function measure({ kind, scale }: Output, found: unknown): number | GapKind {
  if (found === null) return 0;
  if (kind === "present") return found === false || isEmpty(found) ? 0 : 1;
  if (kind === "count") return Array.isArray(found) ? found.length : "unreadable";
  const given =
    typeof found === "string" ? parseDecimal(found.trim()) : typeof found === "number" && parseDecimal(found);
  if (!given) return "unreadable";
  const [exact, divisor] = [given.digits * (scale?.digits ?? 1n), pow10(given.scale) * (scale?.divisor ?? 1n)];
  if (!scale && exact % divisor !== 0n) return "fraction";
  const value = ceilDiv(exact, divisor);
  return value <= MAX_UNITS ? Number(value) : "unreadable";
}

export function gapOf(output: Output, kind: GapKind): Gap {
  const name = quoted(output.name);
  const place = output.kind === "header" ? `the header ${output.from.text}` : output.from.text;
  const messages: Record<GapKind, string> = {
    absent: `The answer lacks ${place}, which the output ${name} reads. Correct the path, give the output a default, or set when_missing on the operation.`,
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
  return { outputs, gaps };
}

function checkOutput(output: Output, json: unknown): number {
  const { name, kind, scale } = output;
  if (kind === "count" && Array.isArray(json)) return json.length;
  if (kind === "present" && typeof json === "boolean") return Number(json);
  const value = measure({ ...output, kind: "value" }, json);
  if (typeof value === "number" && (kind !== "present" || value <= 1)) return value;
  if (value === "fraction" && (kind === "value" || kind === "header")) {
    throw invalidRequest(name, gapOf(output, value).message);
  }
  const form = kind === "present" ? "1 or 0" : `a ${scale ? "" : "whole "}number, 0 or more`;
  throw invalidRequest(name, `${name} must be ${form}.`);
}
