import { MAX_UNITS, type Units } from "@/lib/kit/amounts";
import { formatCredits, formatNumber, formatRate } from "@/lib/kit/format";
import type { Catalog, PlanTerms, Pool } from "../types";
import {
  creditsField,
  describeAmount,
  describeRise,
  gainInRate,
  inLimitedPools,
  isUnlimited,
  parsePerPool,
  parseRate,
  poolSuffix,
  rollingMistake,
  unlimitedMistake,
} from "./per-pool";
import { blame, gainIn, numberFromText, type Term, type TermPart } from "./term";

export const overage: Term<PlanTerms["overage"]> = {
  key: "overage",
  negotiable: true,
  depth: 2,
  parse: (field, context) =>
    parsePerPool(field, context, '{ rate: "0.008", max: 25000 }', (entry, pool) => {
      const rate = parseRate(entry.allow(["rate", "max"]).need("rate", '"0.008"'));
      const ceiling = entry.need("max", "25000");
      const max = ceiling.value === "unlimited" ? null : ceiling.credits(pool, 1n, ", or unlimited");
      return rate === undefined || max === undefined ? undefined : { rate, max };
    }),
  check(plan, written) {
    for (const pool of plan.overage.keys()) {
      const place = written.get("overage").get(pool);
      if (plan.cycle === "rolling-30d") blame(place, rollingMistake("invoice overage"));
      else if (isUnlimited(plan, pool)) blame(place, unlimitedMistake(pool, "there can be no overage"));
    }
  },
  trim: (plan) => (plan.cycle === "monthly" ? inLimitedPools(plan, plan.overage) : new Map()),
  fromText: (text, path) => (path.endsWith(".rate") ? text : numberFromText(text)),
  parts: (catalog) => [...catalog.pools.values()].flatMap((pool) => partsOf(catalog, pool)),
};

/** The most overage that a plan allows in a cycle. Unlimited overage ends only where credits can no longer be counted. */
export function overageCeiling(plan: PlanTerms, pool: string): Units {
  const offered = plan.overage.get(pool);
  return offered ? (offered.max ?? MAX_UNITS) : 0n;
}

function partsOf(catalog: Catalog, pool: Pool): TermPart[] {
  const { currency } = catalog;
  const rateOf = (plan: PlanTerms): string | undefined => plan.overage.get(pool.id)?.rate;
  const most = (plan: PlanTerms): bigint => overageCeiling(plan, pool.id);
  const isEndless = (plan: PlanTerms): boolean => plan.overage.get(pool.id)?.max === null;
  const credits = (plan: PlanTerms): string =>
    isEndless(plan) ? "unlimited" : formatCredits(most(plan), pool.decimals);
  return [
    {
      path: `overage.${pool.id}.rate`,
      section: pool,
      label: "Overage rate",
      title: `Overage rate for ${pool.name}`,
      placeholder: "No overage",
      hint: `${currency.toUpperCase()} a credit, invoiced later.`,
      text: rateOf,
      format: (text) => formatRate(text, currency),
      benefits(plan) {
        const [rate, suffix] = [rateOf(plan), poolSuffix(catalog, pool)];
        const limit = isEndless(plan) ? "with no ceiling" : `up to ${credits(plan)}`;
        return rate ? [`Overage at ${formatRate(rate, currency)} a credit, ${limit}${suffix}`] : [];
      },
      gain: (before, after) => (isUnlimited(after, pool.id) ? 0 : gainInRate(rateOf(before), rateOf(after))),
      loss(before, after) {
        const rate = rateOf(after);
        return `Overage of ${pool.name} ${rate ? `costs ${describeRise(rateOf(before), rate, currency)}` : "ends"}.`;
      },
    },
    {
      path: `overage.${pool.id}.max`,
      section: pool,
      label: "Overage ceiling",
      title: `Overage ceiling for ${pool.name}`,
      placeholder: "No overage",
      hint: "Credits a cycle, or “unlimited”.",
      text: (plan) => creditsField(plan.overage.get(pool.id)?.max, pool),
      format: (text) => (text === "unlimited" ? "Unlimited" : formatNumber(text)),
      gain: (before, after) => (isUnlimited(after, pool.id) ? 0 : gainIn(most(before), most(after))),
      loss: (before, after) =>
        most(after) ? `Overage goes up to ${describeAmount(most(after), pool)}, down from ${credits(before)}.` : null,
    },
  ];
}
