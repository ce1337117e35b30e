import { z } from "zod";
import { type FareboxError, isFareboxError } from "@/lib/kit/errors";
import { formatCredits } from "@/lib/kit/format";
import { MAX_MIX_LINES, MAX_STORED_CHARACTERS } from "../limits";
import { findOperation } from "../pricing/estimate";
import { parameterOf } from "../request/check-value";
import { describeAmount } from "../terms/per-pool";
import type { Catalog, Operation } from "../types";
import { calculateMonth, type MixLine, priceLine } from "./calculate-month";
import { describeMonth } from "./describe-month";
import type { Estimate, LineResult, TypedLine } from "./mix";
import { operationForm, toMixLine } from "./mix-form";
import { publicCatalog } from "./public-catalog";

const TEXT = z.string().max(MAX_STORED_CHARACTERS);
const MIX = z.array(z.object({ operation: TEXT, calls: TEXT, values: z.record(TEXT, TEXT) })).max(MAX_MIX_LINES);

/** The calculator's answer for the `mix` in its URL. */
export function estimateMix(whole: Catalog, query: string | null): Estimate {
  const catalog = publicCatalog(whole);
  const typed = query === null ? null : readMix(catalog, query);
  const [first] = catalog.operations.keys();
  const lines = typed ?? (first ? [{ operation: first, calls: "100", values: {} }] : []);
  const operations = lines.map((line) => findOperation(catalog, line.operation));
  const mix: MixLine[] = [];
  const results = lines.map((line): LineResult => {
    try {
      const checked = toMixLine(catalog, line);
      const { operation, units, unitsPerCall } = priceLine(catalog, checked);
      mix.push(checked);
      return {
        total: describeAmount(units, operation.pool),
        each: formatCredits(unitsPerCall, operation.pool.decimals),
      };
    } catch (error) {
      if (!isFareboxError(error)) throw error;
      return atItsField(findOperation(catalog, line.operation), error);
    }
  });
  return {
    query,
    lines,
    forms: [...new Set(operations)].map((operation) => operationForm(catalog, operation)),
    results,
    month: mix.length === lines.length ? describeMonth(catalog, calculateMonth(catalog, mix)) : null,
    mangled: query !== null && !typed,
  };
}

function readMix(catalog: Catalog, text: string): TypedLine[] | null {
  try {
    const lines = MIX.parse(JSON.parse(text));
    return lines.every((line) => catalog.operations.has(line.operation)) ? lines : null;
  } catch {
    return null;
  }
}

/** A refusal is worded for a caller, who knows an input by its parameter and a batch by its items. */
function atItsField({ inputs }: Operation, { details, message, cause }: FareboxError): LineResult {
  const parameter = String(details.parameter);
  const input = inputs.find((each) => parameterOf(each) === parameter || each.name === parameter);
  const field = input?.name ?? parameter;
  if (cause) return { field, error: "A call with these values has no price, and would be refused." };
  const text = message.replace(/^In item 1 of [^ ]+( body)?: /, "");
  return { field, error: input && text.startsWith(parameter) ? input.label + text.slice(parameter.length) : text };
}
