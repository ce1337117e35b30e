import { formatCount, formatNumber } from "@/lib/kit/format";
import type { Catalog, PlanTerms } from "../types";
import { listed, poolNoun } from "../words";
import { allowance } from "./allowance";
import { creditsField, describeAmount } from "./per-pool";
import { blame, type Term, type TermPart } from "./term";

export const MAX_TRIAL_DAYS = 365;
const ALLOWANCE = "trial.allowance.";

export const trial: Term<PlanTerms["trial"]> = {
  key: "trial",
  negotiable: false,
  depth: 1,
  steps: (path) => (path.startsWith(ALLOWANCE) ? ["allowance", path.slice(ALLOWANCE.length)] : ["days"]),
  parse(field, context) {
    if (!field.given || field.value === null) return null;
    const days = field.allow(["days", "allowance"]).need("days", "14").whole(1, MAX_TRIAL_DAYS);
    const own = field.get("allowance");
    const credits = own.given ? allowance.parse(own, context) : null;
    return days === undefined ? null : { days, allowance: credits };
  },
  check(plan, written, { signupPlan }) {
    if (!plan.trial || (plan.priceCents !== 0n && plan.id !== signupPlan)) return;
    blame(
      written.get("trial"),
      "This plan costs nothing, so there is nothing to try. Remove the trial, or give the plan a price.",
    );
  },
  parts: ({ pools }) => [
    {
      path: "trial.days",
      section: "trial",
      label: "Days",
      title: "Free trial",
      placeholder: "No trial",
      text: (plan) => plan.trial?.days.toString(),
      format: (text) => formatCount(text, "day"),
    },
    ...[...pools.values()].map(
      (pool): TermPart => ({
        path: ALLOWANCE + pool.id,
        section: "trial",
        label: `${pool.name} in the trial`,
        placeholder: "As the plan",
        hint: pools.size > 1 ? "Once one pool is filled in, an empty one has none." : "For the whole trial.",
        text: (plan) => creditsField(plan.trial?.allowance?.get(pool.id), pool),
        format: (text) => (text === "unlimited" ? text : formatNumber(text)),
      }),
    ),
  ],
};

/** The plan with its trial's allowance. Negotiated terms are applied to this, and `duringTrial` to their result. */
export function withTrialAllowance(plan: PlanTerms): PlanTerms {
  return { ...plan, allowance: plan.trial?.allowance ?? plan.allowance };
}

/** A trial costs nothing, and is one window with a fixed end, so nothing can roll over or be invoiced afterwards. */
export function duringTrial(terms: PlanTerms): PlanTerms {
  return {
    ...terms,
    priceCents: 0n,
    yearlyPriceCents: null,
    cycle: "monthly",
    isTrial: true,
    overage: new Map(),
    rollover: new Map(),
  };
}

/** What these terms allow, as in "1,000 API credits and unlimited report credits". Empty where they allow nothing. */
export function describeAllowances({ pools }: Catalog, { allowance }: PlanTerms): string {
  const amounts = [...pools.values()].flatMap((pool) => {
    const units = allowance.get(pool.id);
    return units === null ? `unlimited ${poolNoun(pool, "many")}` : units ? describeAmount(units, pool) : [];
  });
  return amounts.length > 0 ? listed(amounts, "and") : "";
}

/** "14-day free trial with 1,000 API credits". Null where the plan has no trial. */
export function describeTrial(catalog: Catalog, plan: PlanTerms): string | null {
  if (!plan.trial) return null;
  const credits = describeAllowances(catalog, withTrialAllowance(plan));
  return `${plan.trial.days}-day free trial${credits && ` with ${credits}`}`;
}
