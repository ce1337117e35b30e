import { pow10, unitsToText } from "@/lib/kit/amounts";
import { invalidRequest } from "@/lib/kit/errors";
import { parameterOf } from "../request/check-value";
import { couldBeReadAs, lookalike } from "../request/match-request";
import type { InputSet, Operation, Rate, RateCard, RateLine, Scope, Table } from "../types";
import { listed, quoted } from "../words";
import { PLAN, planIn } from "./by-plan";
import { SCOPE_PREFIX } from "./scope";

/** A receipt shows a column's credits to this many decimals. The charge itself is worked out exactly. */
const SHOWN_DECIMALS = 18;

/** So many of one column at one rate. */
export interface RateTerm {
  card: RateCard;
  rate: Rate;
  quantity: bigint;
}

/** The value that chooses a table's row. */
export function keyOf(operation: Operation, { by }: Table<unknown>, set: InputSet): string {
  return operation.byPlan && by === PLAN ? planIn(operation, set) : String(set[by]);
}

export function rowOf<Row>(operation: Operation, table: Table<Row>, set: InputSet): Row {
  const key = keyOf(operation, table, set);
  const row = table.values.get(key);
  if (row) return row;
  const input = operation.inputs.find(({ name }) => name === table.by);
  const name = input ? parameterOf(input) : table.by;
  if (!table.default)
    throw invalidRequest(name, `${name} cannot be ${quoted(key)}. Use ${listed(table.values.keys())}.`);
  // A lenient API would serve "Large" as "large", and the default row may be the cheaper.
  const meant = input?.type === "string" && !input.oneOf ? lookalike(key, table.values) : undefined;
  if (meant !== undefined) throw invalidRequest(name, `${name} ${couldBeReadAs(key, meant)}`);
  return table.default;
}

export function termsOf(operation: Operation, card: RateCard, set: InputSet, scope: Scope): RateTerm[] {
  const row = "by" in card.rows ? rowOf(operation, card.rows, set) : card.rows;
  return row.map((rate) => {
    const value = scope[SCOPE_PREFIX + rate.name];
    return { card, rate, quantity: typeof value === "bigint" ? value : value === true ? 1n : 0n };
  });
}

/** A batch's terms, with those of one rate added up. */
export function mergeTerms(terms: readonly RateTerm[]): RateTerm[] {
  const merged = new Map<Rate, RateTerm>();
  for (const term of terms)
    merged.set(term.rate, { ...term, quantity: term.quantity + (merged.get(term.rate)?.quantity ?? 0n) });
  return [...merged.values()];
}

export function toRateLine({ card, rate, quantity }: RateTerm): RateLine {
  const credits = unitsToText((quantity * rate.weight * pow10(SHOWN_DECIMALS)) / card.divisor, SHOWN_DECIMALS);
  return { name: rate.name, quantity: Number(quantity), rate: rate.text, per: card.per, credits };
}
