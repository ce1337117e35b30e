import type { Units } from "@/lib/kit/amounts";
import { formatCredits, formatNumber } from "@/lib/kit/format";
import type { PlanTerms } from "../types";
import { poolNoun } from "../words";
import { creditsField, describeAmount, isUnlimited, parsePerPool } from "./per-pool";
import { gainIn, type Term } from "./term";

export const allowance: Term<PlanTerms["allowance"]> = {
  key: "allowance",
  negotiable: true,
  depth: 1,
  parse(field, context) {
    if (field.value === "unlimited") return new Map([...context.pools.keys()].map((id) => [id, null]));
    return parsePerPool(field, context, "1000", (entry, pool) =>
      entry.value === "unlimited" ? null : entry.credits(pool, 0n, ", or unlimited"),
    );
  },
  parts: ({ pools }) =>
    [...pools.values()].map((pool) => {
      const unitsOf = (plan: PlanTerms): Units | null =>
        isUnlimited(plan, pool.id) ? null : (plan.allowance.get(pool.id) ?? 0n);
      const credits = (units: Units | null): string =>
        units === null ? "unlimited" : formatCredits(units, pool.decimals);
      return {
        path: `allowance.${pool.id}`,
        section: pool,
        label: "Allowance",
        title: `Allowance of ${pool.name}`,
        placeholder: "0",
        hint: "Credits a cycle, or “unlimited”.",
        text: (plan) => creditsField(plan.allowance.get(pool.id), pool),
        format: (text) => (text === "unlimited" ? text : formatNumber(text)),
        benefits(plan) {
          const units = unitsOf(plan);
          if (units === null) return [`Unlimited ${poolNoun(pool, "many")}`];
          return units
            ? [
                `${describeAmount(units, pool)} ${plan.isTrial ? "for the trial" : plan.cycle === "monthly" ? "a month" : "in any 30 days"}`,
              ]
            : [];
        },
        gain: (before, after) => gainIn(unitsOf(before), unitsOf(after)),
        loss: (before, after) =>
          `Your allowance of ${pool.name} falls from ${credits(unitsOf(before))} to ${credits(unitsOf(after))}.`,
      };
    }),
};
