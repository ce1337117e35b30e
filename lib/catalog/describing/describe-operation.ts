import { type ASTNode, parse, serialize } from "@marcbachmann/cel-js";
import { unitsToText } from "@/lib/kit/amounts";
import { formatCredits, formatNumber } from "@/lib/kit/format";
import { capitalized, inSentence, labelFromName, labelOf, singularOf } from "../labels";
import { PLAN } from "../pricing/by-plan";
import type { Catalog, Formula, InputSet, Operation, RateCard } from "../types";
import { listed, poolNoun } from "../words";
import { credits, phrase, summands, type Wording } from "./describe-formula";
import { sampleQuote } from "./sample-request";

interface PriceOptions {
  /** Says which credits: "1 report credit". */
  namePool?: boolean;
  /** For admins: a formula with no plain wording is shown as it is written, so that no two prices read alike. */
  exact?: boolean;
  /** Gives plans their names, in place of their ids. The prices of any other plan are left out. */
  plans?: Catalog["plans"];
}

/**
 * An operation's price as one sentence, such as "40 credits, plus 1 per comp". It is made from the formulas, so it
 * cannot go out of date as a `description` can. Of a formula with no plain wording, it says what that depends on.
 */
export function describePrice(operation: Operation, options: PriceOptions = {}): string {
  const { plans } = options;
  const wording = { operation, planName: (id: string) => (plans ? plans.get(id)?.name : id) };
  const text = inCredits(wording, options.exact ?? false);
  const { pool } = operation;
  if (!options.namePool || text === "Free") return text;
  const named = text.replace(/(?<=\d )credit(s?)\b/, (_, plural) => poolNoun(pool, plural ? "many" : "1"));
  return /credits$/i.test(pool.name) && named !== text ? named : `${text} (${pool.name})`;
}

/** The price as the pricing page and the credits guide give it. */
export function describeListPrice(catalog: Catalog, operation: Operation): string {
  if (operation.priceText) return operation.priceText.replace(/\.$/, "");
  return describePrice(operation, { namePool: operation.pool.id !== catalog.defaultPool.id, plans: catalog.plans });
}

/** What one item of a batch is called, from the name of its array: "property". */
export function itemNoun({ each }: Operation): string {
  return singularOf(labelFromName(each?.steps.at(-1) ?? "")) ?? "item";
}

function inCredits(wording: Wording, exact: boolean): string {
  const { operation } = wording;
  const { base, variable, multiplier, atMost } = operation.price;
  const fixed = base.names.length + variable.names.length === 0 && !atMost?.names.length && !operation.price.rates;
  const table = multiplier && "by" in multiplier ? multiplier : null;
  const each = operation.each && `each ${itemNoun(operation)}`;
  const units = fixed && !table ? sampleQuote(operation)?.max : undefined;
  if (units === 0n) return "Free";
  if (units !== undefined)
    return `${credits(unitsToText(units, operation.pool.decimals))}${each ? ` for ${each}` : ""}`;
  const text = (fixed && !exact && listedPrices(wording)) || fromFormulas(wording, exact);
  return each ? `For ${each}: ${text}` : capitalized(text);
}

/** "by geography: 20 credits for block_group and 18 for tract", where only a multiplier's table moves the price. */
function listedPrices(wording: Wording): string | null {
  const { operation } = wording;
  const table = operation.price.multiplier;
  if (!table || !("by" in table) || table.default) return null;
  const input = operation.inputs.find(({ name }) => name === table.by);
  const values = input?.oneOf ?? operation.byPlan ?? [];
  const prices = values.flatMap((value, index) => {
    const set: InputSet = input ? { [table.by]: value } : {};
    const units = sampleQuote(operation, input ? undefined : value, set)?.max;
    if (units === undefined) return [];
    const { decimals } = operation.pool;
    return `${index === 0 ? credits(unitsToText(units, decimals)) : formatCredits(units, decimals)} for ${rowName(wording, value)}`;
  });
  if (prices.length === 0 || prices.length < values.length) return null;
  return `by ${inSentence(labelOf(operation, table.by))}: ${listed(prices, "and")}`;
}

function fromFormulas(wording: Wording, exact: boolean): string {
  const { operation } = wording;
  const { base, variable, multiplier, atMost } = operation.price;
  const dependence = (formulas: readonly Formula[]): string => {
    const labels = formulas.flatMap(({ names }) => names.map((name) => inSentence(labelOf(operation, name))));
    return labels.length > 0 ? `an amount that depends on ${listed(new Set(labels), "and")}` : "a fixed amount";
  };
  const words = (node: ASTNode, first: boolean): string | null =>
    phrase(node, wording, first) ?? (exact ? `(${serialize(node)})${first ? " credits" : ""}` : null);

  const parts: string[] = [];
  const unworded = new Set<Formula>();
  for (const formula of [base, variable].filter(({ source }) => source !== "0")) {
    for (const node of summands(parse(formula.source).ast)) {
      const part = words(node, parts.length === 0);
      if (part) parts.push(part);
      else unworded.add(formula);
    }
  }
  if (unworded.size > 0) parts.push(dependence([...unworded]));
  if (operation.price.rates) parts.push(...fromCard(operation, operation.price.rates, parts.length === 0));
  let text = parts.join(", plus ") || "0 credits";
  if (multiplier) text += `${parts.length > 1 ? ", all" : ""} × `;
  if (multiplier && "by" in multiplier) {
    const rows = [...multiplier.values].flatMap(([value, factor]) => {
      const name = rowName(wording, value);
      return name === undefined ? [] : `${factor.text} for ${name}`;
    });
    if (multiplier.default) rows.push(`${multiplier.default.text} for any other`);
    text += `a factor by ${inSentence(labelOf(operation, multiplier.by))} (${listed(rows, "and")})`;
  } else text += multiplier?.text ?? "";
  return atMost ? `${text}; at most ${words(parse(atMost.source).ast, false) ?? dependence([atMost])}` : text;
}

function rowName({ operation: { byPlan, price }, planName }: Wording, value: string): string | undefined {
  return byPlan && price.multiplier && "by" in price.multiplier && price.multiplier.by === PLAN
    ? planName(value)
    : value;
}

/** A card with one row is spelled out. One with more is shown as a table, beside these words. */
function fromCard(operation: Operation, { rows, columns, per }: RateCard, first: boolean): string[] {
  const words = (name: string): string => inSentence(labelOf(operation, name));
  const unit = per === 1 ? "in credits each" : `in credits per ${formatNumber(per)}`;
  if ("by" in rows) return [`a rate by ${words(rows.by)} for ${listed(columns.map(words), "and")}, ${unit}`];
  return rows.map(({ name, text }, index) => {
    const things = per === 1 ? (singularOf(words(name)) ?? words(name)) : `${formatNumber(per)} ${words(name)}`;
    return `${first && index === 0 ? credits(text) : formatNumber(text)} per ${things}`;
  });
}
