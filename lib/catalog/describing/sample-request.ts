import { isFareboxError } from "@/lib/kit/errors";
import { onPlan } from "../pricing/by-plan";
import { quote } from "../pricing/price";
import { placeOfCondition, takesArrays } from "../request/choose-operation";
import { holds } from "../request/match";
import { hasParam } from "../request/match-route";
import { type InputPlace, isBodySize, placeOf } from "../request/place-of";
import { isObject } from "../request/read-json";
import { unscaled } from "../request/scale";
import type {
  Catalog,
  Condition,
  DottedPath,
  Input,
  InputSet,
  Inputs,
  InputValue,
  Operation,
  PlanTerms,
  Quote,
  Route,
} from "../types";

/** A body's size often bounds other numbers, which 1 byte would leave no room for in the calculator. */
const SAMPLE_SIZES: Partial<Record<Input["type"], number>> = { bytes: 10_000, characters: "example".length };

export interface SampleRequest {
  method: string;
  /** With its query. */
  path: string;
  /** To be sent as JSON. */
  body?: unknown;
}

export interface SampleOptions {
  /** Fills the route's {name}s that are not inputs, such as a key in the path. */
  params?: Readonly<Record<string, string>>;
  /** Values in place of the sample ones. */
  inputs?: InputSet;
}

/** Each input's `example`, else its default, else the smallest value that makes sense. */
export function sampleInputs(operation: Operation): InputSet {
  return Object.fromEntries(operation.inputs.map((input) => [input.name, sampleValue(input)]));
}

function sampleValue(input: Input): InputValue {
  const given = input.example ?? input.default;
  if (given !== null) return given;
  const size = Math.min(Math.max(input.min, SAMPLE_SIZES[input.type] ?? 1), input.max);
  const allowed = input.oneOf?.[0];
  switch (input.type) {
    case "int":
    case "count":
    case "characters":
    case "bytes":
      return allowed === undefined ? size : Number(allowed);
    case "string":
      return allowed ?? input.use.keywords[0] ?? "example".padEnd(input.min, "s").slice(0, input.max);
    case "list":
      return Array.from({ length: size }, (_, index) => allowed ?? `item${index + 1}`);
    default:
      return allowed === "true";
  }
}

/** A request that the gateway prices as this operation, or null where it has no route or needs a file. Defaults are left out. */
export function sampleRequest(operation: Operation, options: SampleOptions = {}): SampleRequest | null {
  const route = operation.routes.find(({ method }) => method === "GET") ?? operation.routes[0];
  if (!route) return null;
  const values = { ...sampleInputs(operation), ...options.inputs };
  const params: Record<string, string> = { ...options.params };
  const query = new Map<string, string>();
  let body: unknown = {};
  const put = (place: InputPlace, { text, steps }: DottedPath, json: unknown): void => {
    if (place === "body") body = withValueAt(body, steps, json);
    else if (place === "path") params[text] = String(json ?? "") || "example";
    else query.set(text, String(json ?? ""));
  };
  for (const input of operation.inputs) {
    const value = values[input.name];
    const place = placeOf(operation, input, route.method, hasParam(route, input.from.text));
    if (value === undefined || isBodySize(input) || (place !== "path" && value === input.default)) continue;
    if (input.type === "bytes") return null;
    put(place, input.from, toJson(input, value));
  }
  // An array would go to whichever operation takes the route's batches, so one with a `when` is shown alone.
  const isBatch = operation.each && !(operation.when && takesArrays(operation));
  if (operation.each && isBatch) body = withValueAt({}, operation.each.steps, [body]);
  for (const condition of operation.when?.[0] ?? []) {
    const place = placeOfCondition(
      operation.peers ?? [],
      condition,
      route.method,
      hasParam(route, condition.path.text),
    );
    const given = operation.inputs.find(({ from }) => from.text === condition.path.text);
    const isMet = given && values[given.name] !== given.default && holds(condition, values[given.name]);
    if (!isMet && condition.test !== "absent") put(place, condition.path, meeting(condition));
  }
  const pairs = [...query].map(([name, text]) => `${encode(name)}=${encode(text)}`);
  const path = fillRoute(route, params) + (pairs.length > 0 ? `?${pairs.join("&")}` : "");
  if (operation.each) return { method: route.method, path, body };
  const hasBody = ["POST", "PUT", "PATCH"].includes(route.method) || JSON.stringify(body) !== "{}";
  return hasBody ? { method: route.method, path, body } : { method: route.method, path };
}

export interface FirstSample extends SampleRequest {
  operation: Operation;
  quote: Quote;
}

/** A first call for an account on `terms`: the catalog's first that the plan allows and pays for, a GET if there is one. */
export function firstSample(
  catalog: Catalog,
  terms: PlanTerms,
  options: Pick<SampleOptions, "params"> = {},
): FirstSample | null {
  if (!terms.apiAccess) return null;
  const samples = [...catalog.operations.values()].flatMap((operation): FirstSample[] => {
    const request = operation.hidden ? null : sampleRequest(operation, options);
    const priced = request && operation.plans?.includes(terms.id) !== false ? sampleQuote(operation, terms.id) : null;
    const withinCaps = priced && [...terms.inputCaps].every(([name, cap]) => (priced.sizes[name] ?? 0) <= cap);
    return request && withinCaps ? [{ ...request, operation, quote: priced }] : [];
  });
  const affordable = samples.filter(({ operation, quote: { max } }) => {
    const allowance = terms.allowance.get(operation.pool.id);
    return max > 0n && (allowance === null || max <= (allowance ?? 0n));
  });
  return affordable.find(({ method }) => method === "GET") ?? affordable[0] ?? samples[0] ?? null;
}

/** The price of the sample call, or null where a formula fails on it. */
export function sampleQuote(operation: Operation, plan?: string, given: InputSet = {}): Quote | null {
  const set = { ...sampleInputs(operation), ...given };
  const inputs: Inputs = operation.each ? [set] : set;
  try {
    return quote(operation, onPlan(operation, inputs, plan));
  } catch (error) {
    if (isFareboxError(error)) return null;
    throw error;
  }
}

function fillRoute(route: Route, params: Readonly<Record<string, string>>): string {
  const parts = route.segments.map((segment) => {
    if (segment.kind === "rest") return "example";
    return segment.kind === "literal"
      ? encode(segment.text)
      : encode(segment.prefix + segment.params.map(({ name, until }) => (params[name] ?? "1") + until).join(""));
  });
  return `/${parts.join("/")}${parts.length > 0 && route.path.endsWith("/") ? "/" : ""}`;
}

/** Leaves the commas and colons of lists and coordinates readable, and escapes the quote, for the sake of shells. */
function encode(text: string): string {
  return encodeURIComponent(text)
    .replace(/%2C|%3A|%40/g, decodeURIComponent)
    .replaceAll("'", "%27");
}

function toJson(input: Input, value: InputValue): unknown {
  if (input.type === "present") return value ? "example" : null;
  if (input.type === "characters") return "example ".repeat(125).slice(0, Number(value));
  if (input.type !== "count") return unscaled(input, value);
  const wanted = input.where?.[0]?.filter(({ test }) => test !== "absent");
  const matching = wanted?.reduce<unknown>((item, each) => withValueAt(item, each.path.steps, meeting(each)), {});
  return Array.from({ length: Math.min(Number(value), 1000) }, (_, index) => matching ?? String(index + 1));
}

/** A value for which the condition holds. */
function meeting({ test, values: [value = "example"] }: Condition): unknown {
  if (value === "true" || value === "false") return (value === "true") === (test === "is");
  if (test !== "is") return value === "example" && test === "not" ? "other" : "example";
  return /^(0|[1-9]\d{0,14})$/.test(value) ? Number(value) : value;
}

function withValueAt(json: unknown, [step, ...rest]: readonly string[], value: unknown): unknown {
  if (step === undefined) return value;
  if (/^\d$/.test(step)) {
    const items: unknown[] = Array.isArray(json) ? json : [];
    return Array.from({ length: Math.max(items.length, Number(step) + 1) }, (_, index) =>
      index === Number(step) ? withValueAt(items[index], rest, value) : (items[index] ?? {}),
    );
  }
  const object = isObject(json) ? json : {};
  return { ...object, [step]: withValueAt(object[step], rest, value) };
}
