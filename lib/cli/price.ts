import { type Estimate, estimateOperation, estimateRequest } from "@/lib/catalog/pricing/estimate";
import { priceOutputs } from "@/lib/catalog/pricing/price-outputs";
import { checkOutputs, type ReadOutputs, readOutputs } from "@/lib/catalog/pricing/read-outputs";
import type { Inputs, Operation, Quote } from "@/lib/catalog/types";
import { quoted, suggestName } from "@/lib/catalog/words";
import { toCredits, unitsToText } from "@/lib/kit/amounts";
import { stringifyJson } from "@/lib/kit/json";
import { decodeText } from "@/lib/kit/text";
import { readCatalogFile } from "./catalog";
import { EXIT, Failure } from "./failure";
import { readFile } from "./files";

export interface PriceOptions {
  catalog: string;
  /** This and `response` are text, or `@` and a file's path. */
  body?: string;
  response?: string;
  /** Each like `items=12`. */
  output?: string[];
  plan?: string;
  json?: boolean;
}

/** `words` is a path or a whole address, with or without a method before it, or else the id of an operation. */
export function priceRequest(words: readonly string[], options: PriceOptions): void {
  const catalog = readCatalogFile(options.catalog);
  const body = options.body === undefined ? undefined : textOf(options.body);
  const [, method = body === undefined ? "GET" : "POST", path = ""] =
    /^(?:([a-z]+) +)?(?:https?:\/\/[^/]*)?(.*)$/is.exec(words.join(" ").trim()) ?? [];
  const { plan } = options;
  if (plan !== undefined && !catalog.plans.has(plan))
    throw new Failure(`There is no plan ${quoted(plan)}. ${suggestName(plan, catalog.plans.keys())}`, EXIT.usage);
  const estimate = /^[\w.-]+$/.test(words.join(" "))
    ? estimateOperation(catalog, path, body === undefined ? undefined : parseOption("--body", body), plan)
    : estimateRequest(catalog, { method, path, body }, plan);
  const { min, max, breakdown } = served(estimate, options) ?? estimate.quote;
  const { id: pool, decimals } = estimate.operation?.pool ?? catalog.defaultPool;
  if (options.json) {
    const amounts = { min: toCredits(min, decimals), max: toCredits(max, decimals) };
    console.log(stringifyJson({ ...amounts, pool, operation: estimate.operation?.id ?? null, breakdown }));
    return;
  }
  const [least, most] = [unitsToText(min, decimals), unitsToText(max, decimals)];
  const amount = min === max ? most : `${least} to ${most}`;
  console.log(`${amount} ${amount === "1" ? "credit" : "credits"} from the pool ${pool}`);
  console.log(min === max ? breakdown.description : `The response decides. At most: ${breakdown.description}`);
}

/** The exact price, where the options say what the response held. */
function served({ operation, inputs }: Estimate, options: PriceOptions): Omit<Quote, "sizes"> | null {
  if (!operation || (options.response === undefined && !options.output)) return null;
  const { units, breakdown, fault } = priceOutputs(operation, inputs, outputsOf(operation, inputs, options));
  if (fault) console.error(`warning: ${fault}`);
  return { min: units, max: units, breakdown };
}

function outputsOf(operation: Operation, inputs: Inputs, { response, output = [] }: PriceOptions): ReadOutputs {
  return response === undefined
    ? checkOutputs(operation, Object.fromEntries(output.map(pairOf)))
    : readOutputs(operation, { json: parseOption("--response", textOf(response)), header: () => undefined }, inputs);
}

function pairOf(text: string): [string, string] {
  const [, name, value] = /^([^=]+)=(.*)$/.exec(text) ?? [];
  if (name === undefined || value === undefined) throw new Failure("--output must be like items=12.", EXIT.usage);
  return [name, value];
}

function parseOption(option: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Failure(`${option} must be JSON, or @ and the path of a JSON file.`);
  }
}

function textOf(option: string): string {
  const text = option.startsWith("@") ? decodeText(readFile(option.slice(1))) : option;
  if (text === null) throw new Failure(`${option.slice(1)} is not UTF-8 text. Save the file as UTF-8.`);
  return text;
}
