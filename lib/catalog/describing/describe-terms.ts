import { formatCount, formatMoney } from "@/lib/kit/format";
import { inSentence } from "../labels";
import { packsFor } from "../packs";
import { namesIn } from "../price-names";
import { RATE_WINDOWS } from "../rate-windows";
import { takesArrays } from "../request/choose-operation";
import { describeMatch } from "../request/match";
import { measures } from "../request/match-route";
import { TERMS, termParts } from "../terms";
import { describeTrial } from "../terms/trial";
import type { Catalog, PlanTerms, RateLimits } from "../types";
import { poolNoun } from "../words";
import { describeSignupAmount } from "./describe-packs";

const LIST = new Intl.ListFormat("en-US");
const sharedWindows = new WeakMap<Catalog["operations"], number | null>();

/** A negotiated plan's figures are only an admin's starting point, so the pricing page does not show them. */
export function isNegotiated(catalog: Catalog, plan: PlanTerms): boolean {
  return plan.priceCents === null && plan.id !== catalog.signupPlan;
}

/** What the pricing page says that a plan gives. */
export function describeOffer(catalog: Catalog, plan: PlanTerms): string[] {
  if (!isNegotiated(catalog, plan))
    return [...describeBenefits(catalog, plan), ...plan.features, ...describeWelcome(catalog, plan)];
  const credits = [...catalog.pools.values()].flatMap((pool) => {
    const allowance = plan.allowance.get(pool.id);
    if (allowance === null) return `Unlimited ${poolNoun(pool, "many")}`;
    return allowance || pool === catalog.defaultPool ? `Custom ${poolNoun(pool, "many")}` : [];
  });
  return [...credits, ...plan.features];
}

/** What only a newcomer to the plan gets. */
export function describeWelcome(catalog: Catalog, plan: PlanTerms): string[] {
  const credits = plan.id === catalog.signupPlan && describeSignupAmount(catalog);
  return [credits && `${credits} when you sign up`, describeTrial(catalog, plan)].filter(
    (line) => typeof line === "string",
  );
}

/** What a plan gives, a line each, with the allowances first. */
export function describeBenefits(catalog: Catalog, plan: PlanTerms): string[] {
  const lines = termParts(catalog, [plan])
    .sort((a, b) => Number(b.term.key === "allowance") - Number(a.term.key === "allowance"))
    .flatMap((part) => part.benefits?.(plan) ?? []);
  const [cheapest] = packsFor(catalog, plan).sort((a, b) => Number(a.cents - b.cents));
  if (cheapest) lines.push(`Credit packs from ${formatMoney(cheapest.cents, catalog.currency, { trim: true })}`);
  return lines;
}

/** The rows of the table of limits: only those that some plan has. Null is no limit. */
export function limitRows(
  catalog: Catalog,
  plans = [...catalog.plans.values()],
): { name: string; values: (string | null)[] }[] {
  return TERMS.flatMap((term) => term.parts(catalog, plans)).flatMap(({ limit, text, format = String }) => {
    const values = plans.map(text).map((value) => (value === undefined ? null : format(value)));
    return limit && values.some((value) => value !== null) ? { name: limit, values } : [];
  });
}

/** The limits of one account, whose terms may be older than the pricing page's, or negotiated. */
export function describeLimits(catalog: Catalog, terms: PlanTerms): { label: string; value: string }[] {
  return limitRows(catalog, [terms]).map(({ name, values }) => ({ label: name, value: values.join() }));
}

/** The terms of one operation beside its price. */
export function describeConditions(catalog: Catalog, operationId: string): string[] {
  const operation = catalog.operations.get(operationId);
  if (!operation) return [];
  const plans = operation.plans?.map((id) => catalog.plans.get(id)?.name ?? id);
  const alsoCharged = [...operation.chargeOn].filter((status) => status < 200 || status > 299);
  const rates = describeRates(operation.rateLimits);
  const { when, peers, freeWhen, inputs, outputs, price } = operation;
  return [
    when && `For calls where ${describeMatch(when, "the body")}.`,
    peers && !when && "For the other calls to this route.",
    peers && takesArrays(operation) && "Each item of a batch costs what it would cost alone.",
    ...[...inputs.filter(({ name }) => namesIn(price).includes(name)), ...outputs].map(
      ({ label, where }) => where && `For ${inSentence(label)}, an item counts only if ${describeMatch(where)}.`,
    ),
    freeWhen && `Free if, in the answer, ${describeMatch(freeWhen, "the whole")}.`,
    measures(operation) && "Charged when the transfer ends.",
    operation.onHangUp === "cancel" &&
      "If you leave a stream, it stops, and you pay for an estimate of its work so far.",
    plans && `Only on ${LIST.format(plans)}.`,
    rates && `At most ${rates}.`,
    alsoCharged.length > 0 &&
      `Also charged on status ${alsoCharged.length > 4 ? `${alsoCharged[0]} to ${alsoCharged.at(-1)}` : LIST.format(alsoCharged.map(String))}.`,
    sharedWindow(catalog) === null &&
      operation.duplicateWindowSeconds > 0 &&
      `A repeat within ${describeSeconds(operation.duplicateWindowSeconds)} is free.`,
  ].filter((text): text is string => Boolean(text));
}

/** The duplicate window, where every operation has the same. */
export function sharedWindow({ operations }: Catalog): number | null {
  let window = sharedWindows.get(operations);
  if (window === undefined) {
    const windows = new Set([...operations.values()].map((operation) => operation.duplicateWindowSeconds));
    window = windows.size === 1 ? ([...windows][0] ?? null) : null;
    sharedWindows.set(operations, window);
  }
  return window;
}

function describeRates(limits: RateLimits): string {
  return LIST.format(
    RATE_WINDOWS.flatMap((window) =>
      limits[window] === undefined ? [] : `${formatCount(limits[window], "call")} a ${window}`,
    ),
  );
}

export function describeSeconds(seconds: number): string {
  const spans = [
    ["day", 86_400],
    ["hour", 3600],
    ["minute", 60],
  ] as const;
  const [unit, length] = spans.find(([, span]) => seconds % span === 0) ?? ["second", 1];
  return formatCount(seconds / length, unit);
}
