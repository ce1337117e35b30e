// The parts of the guide that have figures: plans, limits, each operation and each scenario.

import { itemNoun } from "@/lib/catalog/describing/describe-operation";
import { describeOffer, isNegotiated, limitRows } from "@/lib/catalog/describing/describe-terms";
import { countedAs, inSentence } from "@/lib/catalog/labels";
import { namesIn } from "@/lib/catalog/price-names";
import { findOperation } from "@/lib/catalog/pricing/estimate";
import { setsOf } from "@/lib/catalog/pricing/price";
import { parameterOf } from "@/lib/catalog/request/check-value";
import { isBodySize } from "@/lib/catalog/request/place-of";
import { unscaled } from "@/lib/catalog/request/scale";
import type { Catalog, Input, InputSet, InputValue, Operation, Outputs, PlanTerms } from "@/lib/catalog/types";
import { countCharacters, listed } from "@/lib/catalog/words";
import { formatCount, formatMoney, formatNumber, formatRate } from "@/lib/kit/format";
import { type Block, joined, type Part, paragraph, type Span, type Text } from "./blocks";
import type { ExampleData, OperationData, RatesData, ScenarioData } from "./pricing-data";

const MAX_SHOWN_CHARACTERS = 40;
const SHAPES: Partial<Record<Input["type"], string>> = {
  count: "a list; ",
  list: "a list; ",
  characters: "text, counted in characters; ",
  bytes: "a file, counted in bytes; ",
};

export function plansTable(catalog: Catalog): Block {
  const rows = [...catalog.plans.values()].map((plan): Text[] => {
    const money = (cents: bigint): string => formatMoney(cents, plan.currency, { trim: true });
    const yearly = plan.yearlyPriceCents === null ? "" : `, or ${money(plan.yearlyPriceCents)} a year`;
    const price = isNegotiated(catalog, plan) ? "By agreement" : `${money(plan.priceCents ?? 0n)} a month${yearly}`;
    const priced: Text = plan.contact ? [`${price}. `, { link: "Get in touch", href: plan.contact }] : price;
    const gives = [
      plan.description ?? [],
      ...describeOffer(catalog, plan),
      ...(plan.apiAccess ? [] : ["No API access"]),
    ];
    return [
      [{ strong: plan.name }],
      priced,
      gives
        .flat()
        .map((line) => line.replace(/(?<![.!?])$/, "."))
        .join(" "),
    ];
  });
  return { kind: "table", label: "Plans", header: ["Plan", "Price", "What it gives"], rows };
}

/** Null where no plan has a limit. */
export function limitsTable(catalog: Catalog): Block | null {
  const plans = [...catalog.plans.values()].filter(({ apiAccess }) => apiAccess);
  const rows = limitRows(catalog, plans).map(({ name, values }): Text[] => {
    const [, words, parameter] = /^(.*) \((\w+)\)$/.exec(name) ?? [];
    const cells = plans.map((plan, index) => values[index] ?? (isNegotiated(catalog, plan) ? "Custom" : "No limit"));
    return [parameter ? [`${words} `, { code: parameter }] : name, ...cells];
  });
  const header = ["Limit", ...plans.map(({ name }) => name)];
  return rows.length > 0 ? { kind: "table", label: "Limits of each plan", header, rows, numbersFrom: 1 } : null;
}

export function operationPart(catalog: Catalog, data: OperationData): Part {
  const operation = findOperation(catalog, data.id);
  const notes = [data.description, ...data.conditions].filter(Boolean).join(" ");
  const blocks = [
    paragraph({ strong: `${data.price}.` }, notes && ` ${notes}`),
    data.routes.length > 0 &&
      paragraph(
        ...joined(
          data.routes.map((code) => [{ code }]),
          " ",
        ),
      ),
    data.rates && ratesTable(data.name, data.rates),
    operation.inputs.length > 0 && { kind: "list" as const, items: operation.inputs.map(describeInput) },
    examplesBlock(catalog, operation, data.examples),
  ];
  return { id: `operation-${data.id}`, title: data.name, blocks: blocks.flatMap((block) => block || []) };
}

/** The price's sentence, which stands above the table, gives its unit. */
export function ratesTable(operationName: string, { by, columns, rows }: RatesData): Block {
  return {
    kind: "table",
    label: `Rates of ${operationName}`,
    header: [by.label, ...columns.map(({ label }) => label)],
    rows: rows.map(({ value, rates }) => [value ?? "Any other", ...rates]),
    numbersFrom: 1,
  };
}

function describeInput(input: Input): Span[] {
  const { label, type, oneOf, default: fallback } = input;
  if (isBodySize(input)) return [`${label}: the size of the request's body, in bytes.`];
  const isEmpty = fallback === "" || (Array.isArray(fallback) && fallback.length === 0);
  const choices = oneOf && type !== "bool" && type !== "present" ? `${listed(oneOf)}; ` : "";
  const need =
    fallback === null
      ? "required"
      : type === "present" || isEmpty
        ? "optional"
        : `${valueText(unscaled(input, fallback))} unless given`;
  return [`${label} (`, { code: parameterOf(input) }, `): ${SHAPES[type] ?? ""}${choices}${need}.`];
}

function examplesBlock(catalog: Catalog, operation: Operation, examples: readonly ExampleData[]): Block | null {
  const money = (cost: string): string => formatRate(cost, catalog.currency);
  const plans = [...catalog.plans.values()].filter(({ id }) =>
    examples.some((example) => Object.hasOwn(example.plans, id) && (operation.byPlan || example.plans[id]?.cost)),
  );
  const cell = (example: ExampleData, { id }: PlanTerms): string => {
    const on = Object.hasOwn(example.plans, id) ? example.plans[id] : undefined;
    if (!on) return "Past its limit";
    const credits = operation.byPlan && formatCount(String(on.credits), "credit");
    return [credits, on.cost && money(on.cost)].filter(Boolean).join(", ");
  };
  const [first] = examples;
  if (!first) return null;
  if (operation.examples.length === 0 && operation.inputs.length + operation.outputs.length === 0) {
    const worths = plans.map((plan) => `${cell(first, plan)} on ${plan.name}`);
    return worths.length > 0 && String(first.credits) !== "0" ? paragraph(`That is ${listed(worths, "and")}.`) : null;
  }
  const rows = examples.map((example) => [
    example.name,
    describeValues(operation, example.inputs, example.outputs) || "The defaults",
    ...(operation.byPlan ? [] : [formatNumber(String(example.credits))]),
    ...plans.map((plan) => cell(example, plan)),
  ]);
  const header = ["Example", "With", ...(operation.byPlan ? [] : ["Credits"]), ...plans.map(({ name }) => name)];
  return {
    kind: "table",
    label: `Examples of ${operation.name}${operation.name === operation.id ? "" : ` (${operation.id})`}`,
    header,
    rows,
    numbersFrom: 2,
  };
}

/** "6 units, 5 comps". A value is named if the price reads it or it is not the default. */
function describeValues(operation: Operation, inputs: InputSet | InputSet[], outputs: Outputs): string {
  const priced = namesIn(operation.price);
  const ofSet = (set: InputSet): string[] =>
    operation.inputs.flatMap(({ name, label, type, default: fallback }) => {
      const value = set[name];
      const isRead = priced.includes(name);
      if (value === undefined || (!isRead && String(value) === String(fallback))) return [];
      if (typeof value === "boolean")
        return `${value ? "" : "no "}${inSentence(label)}${value && type === "present" ? " given" : ""}`;
      if (typeof value === "number") return countedAs(label, formatNumber(value));
      return value.length > 0 ? `${inSentence(label)}: ${valueText(value)}` : [];
    });
  const answered = operation.outputs.flatMap(({ name, label, kind, priced: isPriced, default: fallback }) => {
    const value = outputs[name];
    if (value === undefined || !isPriced || value === fallback) return [];
    return kind === "present"
      ? `${value ? "" : "no "}${inSentence(label)} in the answer`
      : countedAs(label, formatNumber(value));
  });
  const sets = setsOf(inputs).map((set) => [...ofSet(set), ...answered].join(", "));
  if (sets.length < 2) return sets.join("");
  const kinds = new Set(sets);
  const items = formatCount(sets.length, "item");
  return kinds.size === 1
    ? [items, ...kinds].filter(Boolean).join(", each with ")
    : listed(
        sets.map((set) => `(${set})`),
        "and",
      );
}

function valueText(value: InputValue): string {
  if (typeof value === "number") return formatNumber(value);
  const text = typeof value === "object" ? value.join(", ") : String(value);
  if (text.length <= MAX_SHOWN_CHARACTERS) return text;
  return typeof value === "object"
    ? formatCount(value.length, "item")
    : formatCount(countCharacters(text), "character");
}

/** `url` is this Farebox's own. Without it there is no calculator to link to. */
export function scenarioPart(catalog: Catalog, data: ScenarioData, index: number, url: string | null): Part {
  const rows = data.calls.map((call) => {
    const operation = findOperation(catalog, call.operation);
    const values = describeValues(operation, call.inputs as InputSet, call.outputs as Outputs);
    const details = [operation.each && `one ${itemNoun(operation)}`, values].filter(Boolean).join(", ");
    const figures = [call.count, call.each, call.credits].map((figure) => formatNumber(String(figure)));
    return [details ? `${operation.name} (${details})` : operation.name, ...figures];
  });
  const link: Span[] =
    url === null ? [] : [" ", { link: "Open it in the calculator", href: url + data.calculator }, "."];
  return {
    id: `scenario-${index + 1}`,
    title: data.name,
    blocks: [
      ...(data.description ? [paragraph(data.description)] : []),
      {
        kind: "table",
        label: `Scenario ${index + 1}: ${data.name}`,
        header: ["Call", "How many", "Each", "Credits"],
        rows,
        numbersFrom: 1,
      },
      paragraph(data.summary, ...link),
    ],
  };
}
