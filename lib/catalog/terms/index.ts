// The registry of plan terms, and the reading and checking of a plan by them.
// Pure: it may use the catalog's types and the kit's amounts and formats, and never the database.

import type { Field } from "../field";
import type { Catalog, PlanTerms, Pool } from "../types";
import { allowance } from "./allowance";
import { apiAccess } from "./api-access";
import { contact, description, features, hidden } from "./card";
import { cycle } from "./cycle";
import { concurrency, creditRateLimits, inputCaps, rateLimits } from "./limits";
import { name } from "./name";
import { overage } from "./overage";
import { price, yearlyPrice } from "./price";
import { rollover } from "./rollover";
import { stripePrices } from "./stripe-prices";
import type { ParseContext, Section, Term, TermPart } from "./term";
import { topUpRate } from "./top-up-rate";
import { trial } from "./trial";

/** Each term under its property of `PlanTerms`. Forms, pages and a new plan's YAML list the terms in this order. */
const REGISTRY: { [Property in Exclude<keyof PlanTerms, "id" | "currency" | "isTrial">]: Term<PlanTerms[Property]> } = {
  name,
  priceCents: price,
  yearlyPriceCents: yearlyPrice,
  cycle,
  apiAccess,
  allowance,
  rollover,
  topUpRate,
  overage,
  rateLimits,
  creditRateLimits,
  concurrency,
  inputCaps,
  description,
  contact,
  hidden,
  features,
  trial,
  stripePrices,
};

const ENTRIES: readonly [property: string, term: Term][] = Object.entries(REGISTRY);
export const TERMS: readonly Term[] = Object.values(REGISTRY);
export const NEGOTIABLE_KEYS = TERMS.flatMap(({ key, negotiable }) => (negotiable ? key : []));

/** The entry by which an override leaves the pools, windows or inputs that it does not name to the plan. */
export const [OTHERS, AS_THE_PLAN] = ["*", "plan"];

export function parsePlan(written: Field, context: ParseContext): PlanTerms {
  written.allow(TERMS.map(({ key }) => key));
  const values = ENTRIES.map(([property, term]) => [property, term.parse(written.get(term.key), context)]);
  return { id: context.id, currency: context.currency, ...Object.fromEntries(values) };
}

/** `plan` with each negotiable term that `written` gives in place of its own. */
export function replaceTerms(plan: PlanTerms, written: Field, pools: Catalog["pools"]): PlanTerms {
  const context = { id: plan.id, currency: plan.currency, pools };
  const values = ENTRIES.filter(([, { key, negotiable }]) => negotiable && written.get(key).given).map(
    ([property, term]) => [
      property,
      overridden(term, plan[property as keyof PlanTerms], written.get(term.key), context),
    ],
  );
  return { ...plan, ...Object.fromEntries(values) };
}

/** `{ api: 8000, "*": "plan" }` replaces one entry and leaves the others to the plan. There, null removes an entry. */
function overridden(term: Term, own: unknown, field: Field, context: ParseContext): unknown {
  if (!term.depth || field.get(OTHERS).value !== AS_THE_PLAN) return term.parse(field, context);
  const entriesOf = (value: unknown): [string, unknown][] =>
    value instanceof Map ? [...value] : Object.entries(value ?? {});
  const named = term.parse(
    field.only((key, value) => key !== OTHERS && value !== null),
    context,
  );
  const entries = [...entriesOf(own).filter(([key]) => !field.get(key).given), ...entriesOf(named)];
  return own instanceof Map ? new Map(entries) : Object.fromEntries(entries);
}

export function trimTerms(plan: PlanTerms): PlanTerms {
  const values = ENTRIES.flatMap(([property, term]) => (term.trim ? [[property, term.trim(plan)]] : []));
  return { ...plan, ...Object.fromEntries(values) };
}

export function checkTerms(plan: PlanTerms, written: Field, catalog: Catalog): void {
  for (const term of TERMS) term.check?.(plan, written, catalog);
}

/** The parts of every term, in the order of the plan form's cards, which keeps each pool's parts together. */
export function termParts(catalog: Catalog, plans?: readonly PlanTerms[]): (TermPart & { term: Term })[] {
  const sections: (Section | Pool)[] = [
    "plan",
    "price",
    ...catalog.pools.values(),
    "trial",
    "rates",
    "caps",
    "card",
    "stripe",
  ];
  const places = new Map(sections.map((section, place) => [section, place]));
  return TERMS.flatMap((term) => term.parts(catalog, plans).map((part) => ({ ...part, term }))).sort(
    (a, b) => (places.get(a.section) ?? 0) - (places.get(b.section) ?? 0),
  );
}
