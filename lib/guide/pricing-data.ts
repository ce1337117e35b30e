// The content of /pricing.json. Credits are JSON numbers, money is decimal text, and terms are spelled as in the catalog.

import { decimalsOf } from "@/lib/catalog/by-id";
import { calculateMonth, type Month, type PricedLine } from "@/lib/catalog/describing/calculate-month";
import { describePlanCost, describeTotal } from "@/lib/catalog/describing/describe-month";
import { describeListPrice, itemNoun } from "@/lib/catalog/describing/describe-operation";
import { describeConditions, describeOffer, isNegotiated } from "@/lib/catalog/describing/describe-terms";
import { toTypedLine } from "@/lib/catalog/describing/mix-form";
import { mixOf, type PricedExample, priceExample } from "@/lib/catalog/describing/price-examples";
import { sampleInputs } from "@/lib/catalog/describing/sample-request";
import { worthOf } from "@/lib/catalog/describing/worth";
import { labelOf } from "@/lib/catalog/labels";
import { PLAN } from "@/lib/catalog/pricing/by-plan";
import { setsOf } from "@/lib/catalog/pricing/price";
import { shownParameterOf } from "@/lib/catalog/request/check-value";
import { isObject } from "@/lib/catalog/request/read-json";
import { unscaledInputs } from "@/lib/catalog/request/scale";
import { termParts } from "@/lib/catalog/terms";
import { numberFromText, stepsOf } from "@/lib/catalog/terms/term";
import type {
  Catalog,
  Example,
  Input,
  InputSet,
  Operation,
  Outputs,
  Pack,
  PlanTerms,
  Rate,
  Scenario,
} from "@/lib/catalog/types";
import { toCredits, type Units, unitsToText } from "@/lib/kit/amounts";
import { isFareboxError } from "@/lib/kit/errors";
import { currencyDecimals } from "@/lib/kit/money";

type Credits = ReturnType<typeof toCredits>;

export interface PlanData extends Record<string, unknown> {
  id: string;
  name: string;
  negotiated: boolean;
  benefits: string[];
}

export interface OperationData {
  id: string;
  name: string;
  description: string | null;
  pool: string;
  routes: string[];
  /** The price in words. */
  price: string;
  /** Only where the price has a rate card with several rows. */
  rates?: RatesData;
  conditions: string[];
  inputs: (Pick<Input, "name" | "label" | "type" | "default"> & { parameter: string; one_of: Input["oneOf"] })[];
  outputs: { name: string; label: string }[];
  examples: ExampleData[];
}

export interface RatesData {
  by: { name: string; label: string };
  per: number;
  columns: { name: string; label: string }[];
  /** `value` is null in the row for any other value. Rates are credits as decimal text, in the order of `columns`. */
  rows: { value: string | null; rates: string[] }[];
}

export interface ExampleData {
  name: string;
  inputs: InputSet | InputSet[];
  outputs: Outputs;
  credits: Credits;
  /** What must be left for the call to start. */
  most: Credits;
  /** The example on each plan that has a public price and allows it. */
  plans: Record<string, { credits: Credits; cost: string | null }>;
}

export interface ScenarioData {
  name: string;
  description: string | null;
  plan: string | null;
  calls: { operation: string; count: number; inputs: unknown; outputs: unknown; each: Credits; credits: Credits }[];
  /** By pool. */
  credits: Record<string, Credits>;
  /** A month on `plan`, top-ups and overage included. Null where the plan is negotiated or does not fit. */
  cost: string | null;
  summary: string;
  /** The path that opens it in the calculator. */
  calculator: string;
}

/** Of a negotiated plan, only what the pricing page shows: its words, cycle and limits. Stripe's prices are never public. */
export function planData(catalog: Catalog, plan: PlanTerms): PlanData {
  const negotiated = isNegotiated(catalog, plan);
  const terms: Record<string, unknown> = { price: null };
  for (const { term, path, section, limit, text } of termParts(catalog, [plan])) {
    const value = text(plan);
    if (
      value === undefined ||
      section === "stripe" ||
      (negotiated && !limit && section !== "plan" && section !== "card")
    )
      continue;
    const steps = [term.key, ...stepsOf(term, path)];
    setAt(terms, steps, term.fromText ? (term.fromText(value, path) ?? value) : numberFromText(value));
  }
  const { id, name, apiAccess } = plan;
  return {
    id,
    name,
    negotiated,
    ...terms,
    api_access: apiAccess,
    benefits: describeOffer(catalog, plan),
  };
}

export function packData(catalog: Catalog, { id, name, pool, units, cents, expire, plans }: Pack): object {
  const price = moneyText(catalog, unitsToText(cents, currencyDecimals(catalog.currency)));
  return {
    id,
    name,
    credits: { [pool.id]: toCredits(units, pool.decimals) },
    price,
    expire,
    plans: plans?.filter((plan) => catalog.plans.has(plan)) ?? null,
  };
}

export function signupCreditsData(catalog: Catalog): object | null {
  if (!catalog.signupCredits) return null;
  const { credits, expire } = catalog.signupCredits;
  const amounts = [...credits].map(([pool, units]) => [pool, toCredits(units, decimalsOf(catalog, pool))]);
  return { credits: Object.fromEntries(amounts), expire };
}

function setAt(map: Record<string, unknown>, [step = "", ...rest]: readonly string[], value: unknown): void {
  const inner = Object.hasOwn(map, step) && isObject(map[step]) ? map[step] : {};
  if (rest.length > 0) setAt(inner, rest, value);
  map[step] = rest.length > 0 ? inner : value;
}

export function operationData(catalog: Catalog, operation: Operation): OperationData {
  const { id, name, description, pool, routes, inputs, outputs } = operation;
  const examples = operation.examples.length > 0 ? operation.examples : [sampleExample(operation)];
  return {
    id,
    name,
    description,
    pool: pool.id,
    routes: routes.map(({ method, path }) => `${method} ${path}`),
    price: describeListPrice(catalog, operation),
    rates: ratesData(catalog, operation),
    conditions: describeConditions(catalog, id),
    inputs: inputs.map((input) => ({
      name: input.name,
      label: input.label,
      parameter: shownParameterOf(input),
      type: input.type,
      default: input.default,
      one_of: input.oneOf,
    })),
    outputs: outputs.filter(({ priced }) => priced).map(({ name, label }) => ({ name, label })),
    examples: examples.flatMap((example) => unlessRefused(() => exampleData(catalog, operation, example)) ?? []),
  };
}

function ratesData(catalog: Catalog, operation: Operation): RatesData | undefined {
  const card = operation.price.rates;
  if (!card || !("by" in card.rows) || operation.priceText) return undefined;
  const { by, values, default: other } = card.rows;
  const named = (name: string): RatesData["by"] => ({ name, label: labelOf(operation, name) });
  const row = (value: string | null, rates: readonly Rate[]): RatesData["rows"][number] => ({
    value,
    rates: rates.map(({ text }) => text),
  });
  const listed = [...values].flatMap(([value, rates]) => {
    if (!operation.byPlan || by !== PLAN) return row(value, rates);
    const plan = catalog.plans.get(value);
    return !plan || isNegotiated(catalog, plan) ? [] : row(plan.name, rates);
  });
  return {
    by: named(by),
    per: card.per,
    columns: card.columns.map(named),
    rows: other ? [...listed, row(null, other)] : listed,
  };
}

/** Stands in for an operation with no examples, so that each has a price in money. Its answer has one of everything. */
function sampleExample(operation: Operation): Example {
  const set = unscaledInputs(operation, sampleInputs(operation));
  return {
    name: operation.each ? `One ${itemNoun(operation)}` : "One call",
    inputs: operation.each ? [set] : set,
    outputs: Object.fromEntries(
      operation.outputs.flatMap(({ name, needed, minus }) => (needed ? [[name, 1 + minus.length]] : [])),
    ),
    plan: null,
  };
}

function exampleData(catalog: Catalog, operation: Operation, example: Example): ExampleData {
  const priced = priceExample(operation, example);
  const credits = (units: Units): Credits => toCredits(units, operation.pool.decimals);
  const plans = [...catalog.plans.values()].flatMap((plan) => {
    if (isNegotiated(catalog, plan) || !allows(plan, operation, priced)) return [];
    const { units } = operation.byPlan ? priceExample(operation, example, plan.id) : priced;
    return [
      [plan.id, { credits: credits(units), cost: moneyText(catalog, worthOf(catalog, plan, operation.pool, units)) }],
    ];
  });
  const sets = setsOf(priced.inputs).map((set) =>
    Object.fromEntries(Object.entries(set).filter(([name]) => !operation.byPlan || name !== PLAN)),
  );
  return {
    name: example.name,
    inputs: operation.each ? sets : (sets[0] ?? {}),
    outputs: priced.outputs,
    credits: credits(priced.units),
    most: credits(priced.quote.max),
    plans: Object.fromEntries(plans),
  };
}

export function allows(plan: PlanTerms, operation: Operation, { quote }: Pick<PricedExample, "quote">): boolean {
  const hasIt = operation.plans?.includes(plan.id) !== false && (plan.apiAccess || operation.routes.length === 0);
  return hasIt && [...plan.inputCaps].every(([name, cap]) => (quote.sizes[name] ?? 0) <= cap);
}

export function scenarioData(catalog: Catalog, scenario: Scenario): ScenarioData {
  const mix = scenario.calls.flatMap((call) => mixOf(catalog, call));
  const month = calculateMonth(catalog, mix);
  const cost = month.plans.find(({ plan, cheapest }) =>
    scenario.plan === null ? cheapest : plan.id === scenario.plan,
  );
  const lines = cost?.lines ?? month.lines;
  const unitsIn = (pool: string): Units =>
    lines.reduce((total, { operation, units }) => total + (operation.pool.id === pool ? units : 0n), 0n);
  const cents = cost?.problems.length === 0 ? cost.monthlyCents : null;
  return {
    name: scenario.name,
    description: scenario.description,
    plan: cost?.plan.id ?? null,
    calls: lines.map(({ operation: { id, pool }, calls, unitsPerCall, units }, index) => ({
      operation: id,
      count: calls,
      inputs: mix[index]?.inputs,
      outputs: mix[index]?.outputs,
      each: toCredits(unitsPerCall, pool.decimals),
      credits: toCredits(units, pool.decimals),
    })),
    credits: Object.fromEntries(
      lines.map(({ operation: { pool } }) => [pool.id, toCredits(unitsIn(pool.id), pool.decimals)]),
    ),
    cost: moneyText(catalog, cents === null ? null : unitsToText(cents, currencyDecimals(catalog.currency))),
    summary: summaryOf(catalog, lines, cost),
    calculator: `/pricing?${new URLSearchParams({ mix: JSON.stringify(mix.map((line) => toTypedLine(catalog, line))) })}#calculator`,
  };
}

function summaryOf(catalog: Catalog, lines: readonly PricedLine[], cost: Month["plans"][number] | undefined): string {
  const total = `That is ${describeTotal(lines)}.`;
  if (!cost) return `${total} No plan with a public price fits.`;
  const { name, fit, cost: money, notes } = describePlanCost(catalog, cost);
  if (fit === "negotiated") return `${total} The price of ${name} is by agreement.`;
  if (fit === "does-not-fit") return `${total} ${name} does not fit. ${notes.join(" ")}`;
  const extras = notes.slice(0, cost.pools.filter(({ over }) => over > 0n).length);
  return `${total} On ${name} the month costs ${money}${extras.length > 0 ? `, ${extras[0]?.includes(" over: ") ? "as it is" : "with"} ${extras.join(" ")}` : ", within the allowance."}`;
}

/** "4.5" as "4.50". */
function moneyText({ currency }: Catalog, amount: string | null): string | null {
  if (amount === null) return null;
  const [whole, fraction = ""] = amount.split(".");
  return [whole, fraction.padEnd(currencyDecimals(currency), "0")].filter(Boolean).join(".");
}

/** A stored catalog is not judged again, so an example of it that cannot be priced is left out. */
export function unlessRefused<Result>(work: () => Result): Result | null {
  try {
    return work();
  } catch (error) {
    if (isFareboxError(error)) return null;
    throw error;
  }
}
