import { formatCount, formatCredits, formatMoney, formatNumber } from "@/lib/kit/format";
import { describeAmount } from "../terms/per-pool";
import { describeTrial } from "../terms/trial";
import type { Catalog } from "../types";
import { type Month, type PoolCost, type PricedLine, packLasts, worthCents } from "./calculate-month";
import { describeSignupAmount } from "./describe-packs";
import { isNegotiated } from "./describe-terms";
import type { MonthInWords, PlanInWords } from "./mix";

/** A month's cost on each plan, as the calculator and the guide's scenarios word it. */
export function describeMonth(catalog: Catalog, month: Month): MonthInWords {
  const byPlan = month.lines.some(({ operation }) => operation.byPlan);
  return {
    summary: byPlan ? "These calls take more credits on some plans than on others." : describeTotal(month.lines),
    plans: month.plans.map((cost) => describePlanCost(catalog, cost)),
  };
}

/** "1,175 API credits and 2 report credits". */
export function describeTotal(lines: readonly PricedLine[]): string {
  const pools = new Set(lines.map(({ operation }) => operation.pool));
  const unitsIn = (id: string): bigint =>
    lines.reduce((total, { operation, units }) => total + (operation.pool.id === id ? units : 0n), 0n);
  return [...pools].map((pool) => describeAmount(unitsIn(pool.id), pool)).join(" and ");
}

export function describePlanCost(catalog: Catalog, cost: Month["plans"][number]): PlanInWords {
  const { plan, pools, problems, monthlyCents, yearlyCents, extraCents, cheapest, lines } = cost;
  const common = { id: plan.id, name: plan.name, cheapest, cost: null };
  // A negotiated plan's figures are only an admin's starting point, so no month is too large for it.
  if (isNegotiated(catalog, plan))
    return {
      ...common,
      fit: "negotiated",
      contact: plan.contact ?? undefined,
      notes: ["Credits and limits by agreement."],
    };
  if (problems.length > 0) return { ...common, fit: "does-not-fit", notes: problems };

  const money = (cents: bigint): string => formatMoney(cents, plan.currency, { trim: true });
  const worths = lines.flatMap(({ operation, unitsPerCall }) => {
    const cents = worthCents(plan, operation.pool, unitsPerCall);
    return cents ? `${operation.name} ${money(cents)}` : [];
  });
  // Every month is taken to be the same, so what is given only once is named and not subtracted.
  const gift = plan.id === catalog.signupPlan && describeSignupAmount(catalog);
  const notes = [
    ...pools.filter(({ over }) => over > 0n).map((pool) => describeExtra(pool, money)),
    ...pools.flatMap((pool) => {
      const lasts = packLasts(pool);
      return lasts
        ? `That pack lasts you ${formatCount(lasts.months, "month")}, which is ${money(lasts.monthlyCents)} a month.`
        : [];
    }),
    pools.every(({ over }) => over === 0n) && "Within the allowance.",
    yearlyCents !== null && `${money(yearlyCents)} a year if billed yearly.`,
    worths.length > 0 && `Each call past the allowance: ${[...new Set(worths)].join(", ")}.`,
    typeof gift === "string" && `Your first ${gift} are free when you sign up.`,
    plan.trial !== null && `${describeTrial(catalog, plan)}.`,
  ];
  return {
    ...common,
    fit: "fits",
    cost: money(monthlyCents ?? extraCents),
    outlastsMonth: pools.some((pool) => packLasts(pool)),
    notes: notes.filter((note) => note !== false),
  };
}

function describeExtra({ pool, allowance, over, topUp, overage }: PoolCost, money: (cents: bigint) => string): string {
  const ways = [
    topUp &&
      `${formatCount(topUp.blocks, topUp.pack ? `${topUp.pack.name.replace(/ pack$/i, "")} pack` : "top-up")} of ${formatNumber(topUp.blockCredits)} for ${money(topUp.cents)}`,
    overage && `${formatCredits(overage.units, pool.decimals)} as overage for ${money(overage.cents)}`,
  ];
  return `${describeAmount(over, pool)}${allowance === 0n && topUp?.pack ? " to buy" : " over"}: ${ways.filter(Boolean).join(" and ")}.`;
}
