import { formatRecurring } from "@/lib/kit/format";
import { inSentence, labelOf } from "../labels";
import { describeAmount } from "../terms/per-pool";
import type { Catalog, Operation, Pack, PlanTerms } from "../types";
import { describeListPrice, describePrice } from "./describe-operation";
import { describePack, publicPacks } from "./describe-packs";
import { describeRules } from "./describe-rules";
import { describeBenefits, describeConditions, describeLimits, describeOffer, isNegotiated } from "./describe-terms";
import { publicCatalog } from "./public-catalog";
import { sampleQuote } from "./sample-request";

/** Something that changes, in a customer's words. Each side has only the lines that the other lacks. */
export interface CustomerChange {
  kind: "operation" | "plan" | "pack" | "rules";
  id: string;
  name: string;
  before: string[];
  after: string[];
}

const described = new WeakMap<Catalog, CustomerChange[]>();

/** What the scheduled catalog changes on the pricing page. What is hidden and negotiated plans' figures stay out. */
export function describeNextCatalog(whole: Catalog): CustomerChange[] {
  if (!whole.next) return [];
  const [live, next] = [publicCatalog(whole), publicCatalog(whole.next.catalog)];
  const changes = described.get(live) ?? [
    ...changesIn("operation", live, next, ({ operations }) => operations, operationLines),
    ...unwordedChanges(live, next),
    ...changesIn("plan", live, next, ({ plans }) => plans, offerLines),
    ...changesIn("pack", live, next, packsOf, (catalog, pack) => [describePack(catalog, pack)]),
    ...changeOf({ kind: "rules", id: "", name: "General rules" }, describeRules(live), describeRules(next)),
  ];
  described.set(live, changes);
  return changes;
}

/** What an account pays and gets. A price of null means that no subscription pays for the terms. */
export interface PricedTerms {
  terms: PlanTerms;
  price: { cents: bigint; interval: string } | null;
}

/** What one account's terms lose and gain. It is empty where a customer would notice nothing. */
export function describeNewTerms(catalog: Catalog, before: PricedTerms, after: PricedTerms): CustomerChange[] {
  const lines = ({ terms, price }: PricedTerms): string[] => [
    `The ${terms.name} plan`,
    ...(price ? [formatRecurring(price.cents, terms.currency, price.interval)] : []),
    ...describeBenefits(catalog, terms),
    ...limitLines(catalog, terms),
  ];
  return changeOf({ kind: "plan", id: after.terms.id, name: after.terms.name }, lines(before), lines(after));
}

/** Such as "Search. Now: 4 credits. Then: 6 credits." */
export function changeText(change: CustomerChange): string {
  return `${change.name}. ${sidesText(change)}`;
}

export function sidesText({ before, after }: CustomerChange): string {
  const side = (lines: readonly string[]): string => lines.map((line) => line.replace(/\.$/, "")).join("; ");
  if (after.length === 0) return `No longer: ${side(before)}.`;
  return before.length === 0 ? `New: ${side(after)}.` : `Now: ${side(before)}. Then: ${side(after)}.`;
}

function changesIn<Item extends { id: string; name: string }>(
  kind: CustomerChange["kind"],
  live: Catalog,
  next: Catalog,
  itemsOf: (catalog: Catalog) => ReadonlyMap<string, Item>,
  linesOf: (catalog: Catalog, item: Item) => string[],
): CustomerChange[] {
  return [...new Map([...itemsOf(live), ...itemsOf(next)]).values()].flatMap(({ id, name }) => {
    const [old, coming] = [itemsOf(live).get(id), itemsOf(next).get(id)];
    const before = old ? linesOf(live, old) : ["Not offered"];
    return changeOf({ kind, id, name }, before, coming ? linesOf(next, coming) : ["No longer offered"]);
  });
}

/** Two prices can have the same words, as where the seller wrote those. A sample call then shows the difference. */
function unwordedChanges(live: Catalog, next: Catalog): CustomerChange[] {
  return [...next.operations.values()].flatMap((coming) => {
    const old = live.operations.get(coming.id);
    if (!old || describePrice(old, { exact: true }) === describePrice(coming, { exact: true })) return [];
    if (`${operationLines(live, old)}` !== `${operationLines(next, coming)}`) return [];
    const about = { kind: "operation" as const, id: coming.id, name: coming.name };
    const [bySample] = changeOf(about, sampleLines(old), sampleLines(coming));
    return bySample ?? { ...about, before: [], after: ["Some calls cost another amount"] };
  });
}

function sampleLines(operation: Operation): string[] {
  const units = sampleQuote(operation, operation.byPlan?.[0])?.max;
  return units === undefined ? [] : [`A sample call costs up to ${describeAmount(units, operation.pool)}`];
}

function changeOf(about: Omit<CustomerChange, "before" | "after">, was: string[], is: string[]): CustomerChange[] {
  const [old, coming] = [new Set(was), new Set(is)];
  const [before, after] = [was.filter((line) => !coming.has(line)), is.filter((line) => !old.has(line))];
  return before.length + after.length > 0 ? [{ ...about, before, after }] : [];
}

function packsOf(catalog: Catalog): Map<string, Pack> {
  return new Map(publicPacks(catalog).map((pack) => [pack.id, pack]));
}

function operationLines(catalog: Catalog, operation: Operation): string[] {
  const rows = operation.price.rates?.rows;
  const table = rows && "by" in rows ? [...rows.values, ["Any other", rows.default ?? []] as const] : [];
  const rates = table.flatMap(([value, row]) =>
    row.map(({ name, text }) => `${value}, ${inSentence(labelOf(operation, name))}: ${text}`),
  );
  return [describeListPrice(catalog, operation), ...rates, ...describeConditions(catalog, operation.id)];
}

function offerLines(catalog: Catalog, plan: PlanTerms): string[] {
  const { priceCents, yearlyPriceCents, currency } = plan;
  return [
    priceCents === null ? "Custom price" : formatRecurring(priceCents, currency, "month"),
    ...(yearlyPriceCents === null ? [] : [formatRecurring(yearlyPriceCents, currency, "year")]),
    ...describeOffer(catalog, plan),
    ...(isNegotiated(catalog, plan) ? [] : limitLines(catalog, plan)),
  ];
}

function limitLines(catalog: Catalog, terms: PlanTerms): string[] {
  if (!terms.apiAccess) return ["No API access"];
  return describeLimits(catalog, terms).map(({ label, value }) => `${label}: ${value}`);
}
