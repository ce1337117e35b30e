import { invalidRequest } from "@/lib/kit/errors";
import type { Instant } from "@/lib/kit/time";
import { Field, type Reporter, toValue } from "./field";
import { checkTermsStay } from "./leaving";
import { sizeOf } from "./request/check-value";
import { checkTerms, NEGOTIABLE_KEYS, replaceTerms, trimTerms } from "./terms";
import { blame } from "./terms/term";
import { checkEnd, withoutIdleEnd } from "./terms-end";
import type { Catalog, Overrides, PlanTerms, Pool } from "./types";
import { quoted, suggestName } from "./words";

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

/** Checks an account's overrides as a plan would be checked. `base` is a live plan's id, or an older version's terms. */
export function checkOverrides(catalog: Catalog, base: string | PlanTerms, raw: unknown, now: Instant): Overrides {
  const plan = typeof base === "string" ? checkedPlan(catalog, base) : base;
  if (raw !== undefined && raw !== null) judgeOverrides(catalog, plan, raw, THROWING);
  const overrides: Overrides = JSON.parse(JSON.stringify(raw ?? {}));
  checkEnd(overrides, now);
  checkSellable(plan, overrides, catalog);
  return withoutIdleEnd(overrides);
}

/** Every mistake in an account's overrides, by its path below them. */
export function overrideMistakes(catalog: Catalog, plan: PlanTerms, raw: unknown): [path: string, message: string][] {
  const found: [string, string][] = [];
  const mistake = (path: string, message: string): void => void found.push([path.replace("overrides.", ""), message]);
  judgeOverrides(catalog, plan, raw, { ...SILENT, mistake, objection: mistake });
  return found;
}

function judgeOverrides(catalog: Catalog, plan: PlanTerms, raw: unknown, reporter: Reporter): void {
  const field = new Field(toValue(raw), "overrides", reporter).allow([...NEGOTIABLE_KEYS, "until"]);
  const terms = replaceTerms(plan, field, catalog.pools);
  checkTerms(terms, field, catalog);
  if (!field.get("input_caps").given) return;
  for (const { name: operation, plans, inputs } of catalog.operations.values()) {
    if (plans?.includes(plan.id) === false) continue;
    for (const input of inputs) {
      const size = input.default === null ? input.min : (sizeOf(input.default) ?? 0);
      if (size <= (terms.inputCaps.get(input.name) ?? Infinity)) continue;
      const what = input.default === null ? "smallest" : "default";
      const message = `The ${what} ${input.name} of ${operation} is ${size}, so ordinary calls would be refused. Write ${size} or more.`;
      blame(field.get("input_caps").get(input.name), message);
    }
  }
}

/**
 * Refuses terms that a scheduled catalog removes. Also refuses a negotiated price on a plan whose every call would be
 * refused, unless the overrides set `api_access` too.
 */
export function checkSellable(plan: PlanTerms, overrides: Overrides, catalog: Catalog): void {
  const terms = resolveTerms(plan, overrides, catalog.pools);
  checkTermsStay(catalog, terms);
  const { apiAccess, priceCents, yearlyPriceCents } = terms;
  const charged = ("price" in overrides && priceCents) || ("yearly_price" in overrides && yearlyPriceCents);
  if (apiAccess || !charged || "api_access" in overrides) return;
  refuseTerm(
    "overrides.api_access",
    `${plan.name} has no API access, so the customer would pay the negotiated price and have every call refused. Give API access in the negotiated terms too, or remove their price.`,
  );
}

/**
 * An account's terms: its plan with its overrides. Stored overrides outlive plan changes and catalog versions, so they
 * are never judged again, and what no longer applies is dropped, such as a pool that is gone or rollover on a rolling plan.
 */
export function resolveTerms(plan: PlanTerms, overrides: Overrides, pools: ReadonlyMap<string, Pool>): PlanTerms {
  if (Object.keys(overrides).length === 0) return plan;
  return trimTerms(replaceTerms(plan, new Field(toValue(overrides), "overrides", SILENT), pools));
}
