import { z } from "zod";
import { calculateMonth, type MixLine, type Month } from "@/lib/catalog/describing/calculate-month";
import { sampleInputs } from "@/lib/catalog/describing/sample-request";
import type { Catalog, Input, Operation } from "@/lib/catalog/types";
import { invalidRequest, isFareboxError } from "@/lib/kit/errors";
import { formatCredits } from "@/lib/kit/format";
import { type LineResult, MAX_LINES, type MixField, type OperationForm, type TypedLine } from "./mix";

const MAX_SIZE = 100_000;
const TEXT = z.string().max(256);
const MIX = z.array(z.object({ operation: TEXT, calls: TEXT, values: z.record(TEXT, TEXT) })).max(MAX_LINES);

export interface Estimate {
  lines: TypedLine[];
  results: LineResult[];
  /** Null while a line is wrong, since a total without it would be too low. */
  month: Month | null;
  /** The URL held a mix that could not be read. */
  mangled: boolean;
}

export function estimateMix(catalog: Catalog, query: string | string[] | undefined): Estimate {
  const typed = query === undefined ? null : readMix(catalog, String(query));
  const [first] = catalog.operations.keys();
  const lines = typed ?? (first ? [{ operation: first, calls: "100", values: {} }] : []);
  const mix: MixLine[] = [];
  const results = lines.map((line): LineResult => {
    try {
      const checked = toMixLine(catalog, line);
      const [priced] = calculateMonth(catalog, [checked]).lines;
      if (!priced) throw new Error("A line was not priced");
      mix.push(checked);
      const { decimals } = priced.operation.pool;
      return { total: formatCredits(priced.units, decimals), each: formatCredits(priced.unitsPerCall, decimals) };
    } catch (error) {
      if (!isFareboxError(error)) throw error;
      return { field: String(error.details.parameter), error: error.message };
    }
  });
  const month = mix.length === lines.length ? calculateMonth(catalog, mix) : null;
  return { lines, results, month, mangled: query !== undefined && !typed };
}

function readMix(catalog: Catalog, text: string): TypedLine[] | null {
  try {
    const lines = MIX.parse(JSON.parse(text));
    return lines.every((line) => catalog.operations.has(line.operation)) ? lines : null;
  } catch {
    return null;
  }
}

function toMixLine(catalog: Catalog, line: TypedLine): MixLine {
  const typed = new Map(Object.entries(line.values).filter(([, text]) => text.trim() !== ""));
  const operation = catalog.operations.get(line.operation);
  const inputs = (operation?.inputs ?? []).flatMap((input) => {
    const text = typed.get(input.name);
    return text === undefined ? [] : [[input.name, inputValue(input, text)]];
  });
  const outputs = (operation?.outputs ?? []).flatMap(({ name }) => {
    const text = typed.get(name);
    return text === undefined ? [] : [[name, wholeNumber(name, text)]];
  });
  return {
    operation: line.operation,
    calls: wholeNumber("calls", line.calls.trim() || "0"),
    inputs: Object.fromEntries(inputs),
    outputs: outputs.length > 0 ? Object.fromEntries(outputs) : undefined,
  };
}

function wholeNumber(field: string, text: string): number {
  if (!/^(\d{1,12}|\d{1,3}(,\d{3}){1,3})$/.test(text.trim())) throw invalidRequest(field, "Enter a whole number.");
  return Number(text.replaceAll(",", ""));
}

/** A text or list that is priced by its length is entered as that length. */
function isSized({ type, use, oneOf }: Input): boolean {
  return (type === "string" || type === "list") && !use.content && !oneOf && use.separators.length === 0;
}

function inputValue(input: Input, text: string): unknown {
  if (input.type === "bool" || input.type === "present") return text === "yes";
  if (input.type === "int" || input.type === "count") return wholeNumber(input.name, text);
  if (!isSized(input)) return input.type === "list" ? text.split(",").map((item) => item.trim()) : text;
  const size = wholeNumber(input.name, text);
  if (size > MAX_SIZE)
    throw invalidRequest(input.name, `The calculator goes up to ${MAX_SIZE.toLocaleString("en-US")}.`);
  return input.type === "list" ? Array.from({ length: size }, (_, index) => String(index)) : "x".repeat(size);
}

/** The fields that change an operation's price. */
export function operationForm(operation: Operation): OperationForm {
  const { base, variable, atMost, multiplier } = operation.price;
  const outputs = operation.outputs.filter(({ priced }) => priced);
  const used = new Set(
    [base, variable, atMost, ...outputs.map((one) => one.atMost)].flatMap((one) => one?.names ?? []),
  );
  if (multiplier && "by" in multiplier) used.add(multiplier.by);
  const samples = sampleInputs(operation);
  const fields = [
    ...operation.inputs.filter(({ name }) => used.has(name)).map((input) => inputField(input, samples[input.name])),
    ...outputs.map(({ name }) => ({
      name,
      label: `${name} in the answer`,
      initial: "",
      numeric: true,
      placeholder: "The most",
    })),
  ];
  return { id: operation.id, name: operation.name, unit: operation.each ? "Items" : "Calls", fields };
}

function inputField(input: Input, sample: unknown): MixField {
  const { name, type } = input;
  if (type === "bool" || type === "present") {
    return { name, label: name, initial: sample ? "yes" : "no", numeric: false, options: ["no", "yes"] };
  }
  if (isSized(input)) {
    const length = typeof sample === "string" || Array.isArray(sample) ? sample.length : 0;
    return {
      name,
      label: `${name} (${type === "list" ? "items" : "characters"})`,
      initial: String(length),
      numeric: true,
    };
  }
  const options = type === "list" ? undefined : (input.oneOf ?? undefined);
  const placeholder = input.use.keywords.length > 0 ? `Such as ${input.use.keywords[0]}` : undefined;
  return {
    name,
    label: name,
    initial: String(sample),
    numeric: type === "int" || type === "count",
    options,
    placeholder,
  };
}
