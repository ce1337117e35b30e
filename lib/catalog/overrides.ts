import { invalidRequest } from "@/lib/kit/errors";
import { Field, type Reporter, toValue } from "./field";
import { checkTerms } from "./format/check-terms";
import { replaceTerms, TERM_FIELDS } from "./format/parse-plan";
import type { Catalog, Overrides, PlanTerms, Pool } from "./types";
import { quoted, suggestName } from "./words";

export const OVERRIDE_FIELDS = TERM_FIELDS;

const SILENT: Reporter = { mistake: () => {}, objection: () => {}, warning: () => {} };
const THROWING: Reporter = { mistake: refuseTerm, objection: refuseTerm, warning: () => {} };

function refuseTerm(path: string, message: string): never {
  throw invalidRequest(path, `${path}: ${message}`);
}

export function checkedPlan(catalog: Catalog, planId: string): PlanTerms {
  const plan = catalog.plans.get(planId);
  if (plan) return plan;
  throw invalidRequest("plan", `There is no plan ${quoted(planId)}. ${suggestName(planId, catalog.plans.keys())}`);
}

/** Checks one account's terms as a plan's would be checked, on a live plan or on terms that it keeps. Null is none. */
export function checkOverrides(catalog: Catalog, base: string | PlanTerms, raw: unknown): Overrides {
  const plan = typeof base === "string" ? checkedPlan(catalog, base) : base;
  if (raw === undefined || raw === null) return {};
  const field = new Field(toValue(raw), "overrides", THROWING).allow(TERM_FIELDS);
  checkTerms(replaceTerms(plan, field, catalog.pools), field, catalog);
  const overrides: Overrides = JSON.parse(JSON.stringify(raw));
  checkSellable(plan, overrides, catalog);
  return overrides;
}

/** Refuses a negotiated price on a plan whose every call would be refused, unless the terms say that they mean it. */
export function checkSellable(plan: PlanTerms, overrides: Overrides, { pools }: Catalog): void {
  const { apiAccess, priceCents, yearlyPriceCents } = resolveTerms(plan, overrides, pools);
  const charged = ("price" in overrides && priceCents) || ("yearly_price" in overrides && yearlyPriceCents);
  if (apiAccess || !charged || "api_access" in overrides) return;
  refuseTerm(
    "overrides.api_access",
    `${plan.name} has no API access, so the customer would pay the negotiated price and have every call refused. Give API access in the negotiated terms too, or remove their price.`,
  );
}

/**
 * The terms of an account. Stored overrides are never judged again. They outlive plan changes and catalog versions, so what no longer applies is
 * dropped: a pool that is gone, rollover and overage on a rolling plan, and anything sold beyond an unlimited pool.
 */
export function resolveTerms(plan: PlanTerms, overrides: Overrides, pools: ReadonlyMap<string, Pool>): PlanTerms {
  if (Object.keys(overrides).length === 0) return plan;
  const terms = replaceTerms(plan, new Field(toValue(overrides), "overrides", SILENT), pools);
  const whereLimited = <Term>(byPool: ReadonlyMap<string, Term>, applies = true): Map<string, Term> =>
    new Map([...byPool].filter(([pool]) => applies && terms.allowance.get(pool) !== null));
  return {
    ...terms,
    topUpRate: whereLimited(terms.topUpRate),
    rollover: whereLimited(terms.rollover, terms.cycle === "monthly"),
    overage: whereLimited(terms.overage, terms.cycle === "monthly"),
  };
}
