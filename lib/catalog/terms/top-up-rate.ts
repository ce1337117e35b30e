import { MAX_UNITS, pow10 } from "@/lib/kit/amounts";
import { formatRate } from "@/lib/kit/format";
import { costCents } from "@/lib/kit/money";
import { whyUnpayable } from "../payable";
import type { PlanTerms, Pool } from "../types";
import {
  describeRise,
  gainInRate,
  inLimitedPools,
  isUnlimited,
  parsePerPool,
  parseRate,
  poolSuffix,
  unlimitedMistake,
} from "./per-pool";
import { blame, type Term } from "./term";

export const topUpRate: Term<PlanTerms["topUpRate"]> = {
  key: "top_up_rate",
  negotiable: true,
  depth: 1,
  parse: (field, context) => parsePerPool(field, context, '"0.10"', parseRate),
  check(plan, written, { pools, topUps }) {
    for (const pool of pools.values()) {
      const [place, rate] = [written.get("top_up_rate").get(pool.id), plan.topUpRate.get(pool.id)];
      if (rate === undefined) continue;
      if (isUnlimited(plan, pool.id)) blame(place, unlimitedMistake(pool.id, "nobody needs a top-up"));
      else for (const block of topUps.blocks) blame(place, whyUnsellable(block, pool, rate, plan.currency));
    }
  },
  trim: (plan) => inLimitedPools(plan, plan.topUpRate),
  fromText: (text) => text,
  parts: (catalog) =>
    [...catalog.pools.values()].map((pool) => {
      const { currency } = catalog;
      const rateOf = (plan: PlanTerms): string | undefined => plan.topUpRate.get(pool.id);
      return {
        path: `top_up_rate.${pool.id}`,
        section: pool,
        label: "Top-up rate",
        title: `Top-up rate for ${pool.name}`,
        placeholder: "No top-ups",
        hint: `${currency.toUpperCase()} a credit.`,
        text: rateOf,
        format: (text) => formatRate(text, currency),
        benefits(plan) {
          const rate = rateOf(plan);
          return rate ? [`Top-ups at ${formatRate(rate, currency)} a credit${poolSuffix(catalog, pool)}`] : [];
        },
        // An unlimited pool sells nothing more, which is no loss.
        gain: (before, after) => (isUnlimited(after, pool.id) ? 0 : gainInRate(rateOf(before), rateOf(after))),
        loss(before, after) {
          const rate = rateOf(after);
          if (!rate) return `You can no longer buy ${pool.name}.`;
          return `Top-ups of ${pool.name} cost ${describeRise(rateOf(before), rate, currency)}.`;
        },
      };
    }),
};

function whyUnsellable(block: number, { decimals }: Pool, rate: string, currency: string): string | null {
  const [units, what] = [BigInt(block) * pow10(decimals), `A top-up block of ${block} credits`];
  if (units > MAX_UNITS) return `${what} is more than this pool can count. Make top_ups.blocks smaller.`;
  const cents = costCents(units, decimals, rate, currency);
  return whyUnpayable(`${what} at this rate`, cents, currency, "the rate or top_ups.blocks");
}
