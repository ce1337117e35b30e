// The calculator's fields for an operation, and the way from what is typed in them to a line of calls and back.

import { invalidRequest } from "@/lib/kit/errors";
import { formatNumber } from "@/lib/kit/format";
import { labelFromName, singularOf } from "../labels";
import { namesIn } from "../price-names";
import { findOperation } from "../pricing/estimate";
import { isNumber, shownParameterOf, sizeOf } from "../request/check-value";
import type { Catalog, Formula, Input, InputValue, Operation } from "../types";
import type { MixLine } from "./calculate-month";
import type { MixField, OperationForm, TypedLine } from "./mix";
import { sampleInputs } from "./sample-request";

const MAX_SIZE = 100_000;
const MAX_CHECKS = 12;

/** The fields that change an operation's price, or which plans allow the call. */
export function operationForm(catalog: Catalog, operation: Operation): OperationForm {
  const used = new Set([...formulasOf(operation).flatMap(({ names }) => names), ...namesIn(operation.price)]);
  const isCapped = (name: string): boolean => [...catalog.plans.values()].some(({ inputCaps }) => inputCaps.has(name));
  const samples = sampleInputs(operation);
  const inputs = operation.inputs
    .filter(({ name }) => used.has(name) || isCapped(name))
    .map((input) => inputField(operation, input, typedValue(input, samples[input.name] ?? "")));
  const outputs = operation.outputs
    .filter(({ priced }) => priced)
    .map(
      ({ name, label, kind }): MixField =>
        kind === "present"
          ? { name, label, kind: "choice", initial: "", options: ["", "no", "yes"], placeholder: "The dearer" }
          : { name, label, kind: "number", initial: "", placeholder: "The most" },
    );
  const items = labelFromName(operation.each?.steps.at(-1) ?? "");
  const unit = !operation.each ? "Calls" : singularOf(items) ? items : "Items";
  return { id: operation.id, unit, fields: [...inputs, ...outputs] };
}

function formulasOf({ price: { base, variable, atMost }, outputs }: Operation): Formula[] {
  return [base, variable, atMost, ...outputs.map((output) => (output.priced ? output.atMost : null))].filter(
    (formula) => formula !== null,
  );
}

function inputField(operation: Operation, input: Input, initial: string): MixField {
  const { name, type, label, oneOf, use } = input;
  const field = { name, label, parameter: shownParameterOf(input), initial };
  if (type === "bool" || type === "present") return { ...field, kind: "choice", options: ["no", "yes"] };
  if (isSized(input)) return { ...field, kind: "number", label: type === "list" ? label : `${label} (characters)` };
  if (type !== "list" && oneOf) return { ...field, kind: "choice", options: oneOf };
  if (isNumber(input)) return { ...field, kind: "number", label: label + unitOf(input) };
  const options = oneOf ?? [...new Set(use.keywords)];
  // Ticks give only the items that the price looks for, which is too little where it also counts them.
  const isCounted = formulasOf(operation).some(({ source, names }) => names.includes(name) && /size\s*\(/.test(source));
  if (type === "list" && (oneOf || !(use.content || isCounted)) && options.length <= MAX_CHECKS)
    return { ...field, kind: "checks", options };
  return { ...field, kind: "text", placeholder: options.length > 0 ? `Such as ${options[0]}` : undefined };
}

function unitOf({ type, label, scale }: Input): string {
  if (scale && scale.digits !== scale.divisor) return ` (× ${scale.text})`;
  return (type === "characters" || type === "bytes") && !label.toLowerCase().includes(type) ? ` (${type})` : "";
}

/** A text or list that is priced by its length alone is entered as that length. */
function isSized({ type, use, oneOf }: Input): boolean {
  const isRead = use.content || oneOf !== null || use.separators.length + use.keywords.length > 0;
  return (type === "string" || type === "list") && !isRead;
}

export function toMixLine(catalog: Catalog, line: TypedLine): MixLine {
  const typed = new Map(Object.entries(line.values));
  const operation = findOperation(catalog, line.operation);
  const inputs = operation.inputs.flatMap((input) => {
    const text = typed.get(input.name);
    // An empty field stands for its sample value, but an empty list is a value of its own.
    if (text === undefined || (text.trim() === "" && (input.type !== "list" || isSized(input)))) return [];
    return [[input.name, inputValue(input, text)]];
  });
  const outputs = operation.outputs.flatMap(({ name, kind }) => {
    const text = typed.get(name)?.trim();
    return text ? [[name, kind === "present" ? text === "yes" : wholeNumber(name, text)]] : [];
  });
  return {
    operation: line.operation,
    calls: wholeNumber("calls", line.calls.trim() || "0"),
    inputs: Object.fromEntries(inputs),
    outputs: Object.fromEntries(outputs),
  };
}

/** The reverse of `toMixLine`, for a line whose values have been checked. */
export function toTypedLine(catalog: Catalog, line: MixLine): TypedLine {
  const operation = findOperation(catalog, line.operation);
  const samples = sampleInputs(operation);
  const inputs = operation.inputs.flatMap((input) => {
    const sample = samples[input.name] ?? "";
    const text = typedValue(input, (line.inputs?.[input.name] as InputValue | undefined) ?? sample);
    return text === typedValue(input, sample) ? [] : [[input.name, text]];
  });
  const outputs = operation.outputs.flatMap(({ name, kind, priced }) => {
    const value = line.outputs?.[name];
    if (value === undefined || !priced) return [];
    return [[name, kind === "present" ? (value ? "yes" : "no") : String(value)]];
  });
  return { operation: line.operation, calls: String(line.calls), values: Object.fromEntries([...inputs, ...outputs]) };
}

function typedValue(input: Input, value: InputValue): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  return String(isSized(input) ? sizeOf(value) : value);
}

function inputValue(input: Input, text: string): unknown {
  if (input.type === "bool" || input.type === "present") return text === "yes";
  if (isNumber(input)) return wholeNumber(input.name, text);
  if (!isSized(input)) return text;
  const size = wholeNumber(input.name, text);
  if (size > MAX_SIZE) throw invalidRequest(input.name, `The calculator goes up to ${formatNumber(MAX_SIZE)}.`);
  return input.type === "list" ? Array.from({ length: size }, (_, index) => String(index)) : "x".repeat(size);
}

function wholeNumber(field: string, text: string): number {
  if (!/^(\d{1,12}|\d{1,3}(,\d{3}){1,3})$/.test(text.trim())) throw invalidRequest(field, "Enter a whole number.");
  return Number(text.replaceAll(",", ""));
}
