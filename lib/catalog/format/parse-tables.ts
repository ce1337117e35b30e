// Reads the two parts of a price that have rows: a multiplier's table, and a rate card.
import { maxOf } from "@/lib/kit/amounts";
import type { Field } from "../field";
import { MAX_RATE_COLUMNS } from "../limits";
import { PLAN } from "../pricing/by-plan";
import { isNumber } from "../request/check-value";
import type { Input, Multiplier, Output, PriceRule, Rate, RateCard, Table } from "../types";
import { quoted, suggestName } from "../words";
import { parseFactor } from "./parse-inputs";

/** The catalog's plans, and those of them that have the operation. */
export interface PlanIds {
  all: readonly string[];
  allowed: readonly string[];
}

/** What may choose a table's row. `plans` is null where an input or an output named `plan` hides the account's plan. */
interface Choosers {
  inputs: readonly Input[];
  plans: PlanIds | null;
}

export function parseMultiplier(field: Field, choosers: Choosers): PriceRule["multiplier"] {
  if (!(field.value instanceof Map)) return parseFactor(field) ?? null;
  field.allow(["by", "values", "default"]);
  return parseTable(field, choosers, 'tract: "0.9"', parseFactor);
}

export function parseRates(field: Field, choosers: Choosers, outputs: readonly Output[]): RateCard | null {
  if (!field.given) return null;
  field.allow(["by", "per", "values", "default"]);
  const countable = choosers.inputs.filter(({ type }) => type !== "string" && type !== "list");
  const names = [...countable, ...outputs].map(({ name }) => name);
  const example = `{ ${names.at(-1) ?? "tokens"}: "0.15" }`;
  const written = new Map<Field, Map<string, Multiplier | undefined>>();
  const readRow = (row: Field): Field => {
    const isNested = (rate: Field): boolean => rate.value instanceof Map;
    if (row.value instanceof Map && row.entries(example).some(([, rate]) => isNested(rate))) {
      row.refuse("These are several rows. Add by, such as by: model, to say which input chooses among them.");
      return row;
    }
    const entries = row.entriesOf("input or output with a number called", names, example);
    if (row.value instanceof Map && row.value.size === 0)
      row.refuse(`The row is empty. Add its rates, such as ${example}.`);
    if (entries.length > 0) written.set(row, new Map(entries.map(([name, rate]) => [name, parseFactor(rate, "0.15")])));
    return row;
  };
  const hasRows = field.get("by").given;
  if (!hasRows && field.get("default").given)
    field.get("default").refuse("With no by, values is the only row. Add by, such as by: model, or remove default.");
  const table = hasRows ? parseTable(field, choosers, `small: ${example}`, readRow) : null;
  const only = hasRows ? null : readRow(field.need("values", example));

  const columns = [...new Set([...written.values()].flatMap((rates) => [...rates.keys()]))];
  if (columns.length > MAX_RATE_COLUMNS)
    field
      .get("values")
      .forbid(`A rate card has at most ${MAX_RATE_COLUMNS} columns. Have your API report some as one.`);
  const per = field.get("per").whole(1) ?? 1;
  const finest = [...written.values()]
    .flatMap((rates) => [...rates.values()])
    .reduce((most, rate) => maxOf(most, rate?.divisor ?? 1n), 1n);
  const ratesOf = (row: Field): Rate[] =>
    columns.map((name) => {
      const rates = written.get(row);
      if (rates && !rates.has(name))
        row.forbid(`This row has no rate for ${quoted(name)}. Add one; for no charge, write ${name}: "0".`);
      const rate = rates?.get(name);
      return { name, text: rate?.text ?? "0", weight: rate ? (rate.digits * finest) / rate.divisor : 0n };
    });
  const rows = table
    ? {
        by: table.by,
        values: new Map([...table.values].map(([key, row]) => [key, ratesOf(row)])),
        default: table.default && ratesOf(table.default),
      }
    : only && ratesOf(only);
  return rows && { per, divisor: finest * BigInt(per), columns, rows };
}

/** A table with no `default` narrows its input's `oneOf` to its rows. */
function parseTable<Row>(
  field: Field,
  { inputs, plans }: Choosers,
  example: string,
  parseRow: (row: Field) => Row | undefined,
): Table<Row> | null {
  const candidates = inputs.filter(({ type }) => type !== "list");
  const by = field
    .need("by", "geography")
    .choice([...candidates.map(({ name }) => name), ...(plans ? [PLAN] : [])], "string, number or bool input");
  const input = candidates.find(({ name }) => name === by);
  const table = field.need("values", `{ ${example} }`);
  const entries = table.entries(`{ ${example} }`);
  if (table.value instanceof Map && entries.length === 0)
    table.forbid(`The table is empty, so every call would be refused. Add a row, such as ${example}.`);

  const values = new Map<string, Row>();
  for (const [key, entry] of entries) {
    if (input && isNumber(input) && !/^(0|[1-9]\d*)$/.test(key))
      entry.forbid(`${by} is a whole number, so it is never ${quoted(key)}. Use numbers as this table's keys.`);
    if ((input?.type === "bool" || input?.type === "present") && key !== "true" && key !== "false")
      entry.forbid(`${by} is true or false, so it is never ${quoted(key)}. Use those as this table's keys.`);
    const row = parseRow(entry);
    if (row) values.set(key, row);
  }
  const hasDefault = field.get("default").given;
  const fallback = (hasDefault && parseRow(field.get("default"))) || null;
  if (plans && by === PLAN) {
    for (const [id, entry] of entries) {
      if (!plans.all.includes(id)) entry.forbid(`There is no plan ${quoted(id)}. ${suggestName(id, plans.all)}`);
    }
    for (const id of hasDefault ? [] : plans.allowed) {
      if (!table.get(id).given)
        table.forbid(`The plan ${quoted(id)} has this operation, and no row here. Add one for it.`);
    }
    return { by, values, default: fallback };
  }
  if (!input || entries.length === 0) return null;
  const keys = new Set(entries.map(([key]) => key));
  for (const value of hasDefault ? [] : (input.oneOf ?? [])) {
    if (!keys.has(value)) table.forbid(`The input allows ${quoted(value)}, which this table lacks. Add a row for it.`);
  }
  if (!hasDefault) input.oneOf ??= [...keys];
  else if (input.type === "string") input.use.keywords.push(...keys);
  input.use.content = true;
  return { by: input.name, values, default: fallback };
}
