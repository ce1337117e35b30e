import { formatCredits, formatNumber } from "@/lib/kit/format";
import type { PlanTerms } from "../types";
import { quoted } from "../words";
import {
  creditsField,
  inLimitedPools,
  isUnlimited,
  parsePerPool,
  poolSuffix,
  rollingMistake,
  unlimitedMistake,
} from "./per-pool";
import { blame, gainIn, type Term } from "./term";

export const rollover: Term<PlanTerms["rollover"]> = {
  key: "rollover",
  negotiable: true,
  depth: 2,
  parse: (field, context) =>
    parsePerPool(field, context, "{ max: 2000 }", (entry, pool) =>
      entry.allow(["max"]).need("max", "2000").credits(pool, 1n),
    ),
  check(plan, written) {
    for (const pool of plan.rollover.keys()) {
      const [place, allowance] = [written.get("rollover").get(pool), plan.allowance.get(pool)];
      if (plan.cycle === "rolling-30d") blame(place, rollingMistake("roll credits over"));
      else if (allowance === null) blame(place, unlimitedMistake(pool, "there is nothing to roll over"));
      else if (allowance === 0n || (allowance === undefined && !written.get("allowance").get(pool).given)) {
        const cause = `The pool ${quoted(pool)} has no allowance on this plan`;
        blame(place, `${cause}, so there is nothing to roll over. Remove this, or add an allowance.`);
      }
    }
  },
  trim: (plan) => (plan.cycle === "monthly" ? inLimitedPools(plan, plan.rollover) : new Map()),
  parts: (catalog) =>
    [...catalog.pools.values()].map((pool) => {
      const most = (plan: PlanTerms): bigint => plan.rollover.get(pool.id) ?? 0n;
      const credits = (plan: PlanTerms): string => formatCredits(most(plan), pool.decimals);
      return {
        path: `rollover.${pool.id}.max`,
        section: pool,
        label: "Rollover ceiling",
        title: `Rollover ceiling for ${pool.name}`,
        placeholder: "No rollover",
        hint: "Unused credits that carry over.",
        text: (plan) => creditsField(plan.rollover.get(pool.id), pool),
        format: formatNumber,
        benefits: (plan) =>
          most(plan) ? [`Up to ${credits(plan)} unused credits roll over${poolSuffix(catalog, pool)}`] : [],
        gain: (before, after) => (isUnlimited(after, pool.id) ? 0 : gainIn(most(before), most(after))),
        loss: (_, after) =>
          most(after)
            ? `At most ${credits(after)} unused ${pool.name} roll over.`
            : `Unused ${pool.name} no longer roll over.`,
      };
    }),
};
