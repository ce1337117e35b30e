import { invalidRequest } from "@/lib/kit/errors";
import { checkTerms } from "./format/check-terms";
import { Field, type Reporter, toValue } from "./format/field";
import { replaceTerms, TERM_FIELDS } from "./format/parse-plan";
import type { Catalog, Overrides, PlanTerms, Pool } from "./types";
import { quoted, suggestName } from "./words";

export const OVERRIDE_FIELDS = TERM_FIELDS;

const SILENT: Reporter = { mistake: () => {}, objection: () => {}, warning: () => {} };
const THROWING: Reporter = { mistake: refuseTerm, objection: refuseTerm, warning: () => {} };

function refuseTerm(path: string, message: string): never {
  throw invalidRequest(path, `${path}: ${message}`);
}

/** Checks one account's terms as a plan's would be checked. Null or undefined is no overrides. */
export function checkOverrides(catalog: Catalog, planId: string, raw: unknown): Overrides {
  const plan = catalog.plans.get(planId);
  if (!plan)
    throw invalidRequest("plan", `There is no plan ${quoted(planId)}. ${suggestName(planId, catalog.plans.keys())}`);
  if (raw === undefined || raw === null) return {};
  const field = new Field(toValue(raw), "overrides", THROWING).allow(TERM_FIELDS);
  checkTerms(replaceTerms(plan, field, catalog.pools), field, catalog);
  return JSON.parse(JSON.stringify(raw));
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
