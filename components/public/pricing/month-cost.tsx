import type { ReactNode } from "react";
import { Badge, Card, formatCount, formatCredits, formatMoney, formatNumber } from "@/components/ui";
import {
  type Month,
  type PlanCost,
  type PoolCost,
  type PricedLine,
  worthCents,
} from "@/lib/catalog/describing/calculate-month";
import { describeAmount } from "@/lib/catalog/terms/per-pool";
import type { Catalog } from "@/lib/catalog/types";

export function MonthCost({ catalog, month }: { catalog: Catalog; month: Month | null }): ReactNode {
  if (!month) return <Card title="Your month" description="Correct the marked line to see what the month costs." />;
  const totals = [...catalog.pools.values()].flatMap((pool) => {
    const units = month.credits.get(pool.id);
    return units === undefined ? [] : describeAmount(units, pool);
  });
  const byPlan = month.lines.some(({ operation }) => operation.byPlan);
  const summary = byPlan ? "These calls take more credits on some plans than on others." : totals.join(" and ");
  return (
    <Card flush title="Your month" description={summary || "Add an operation to see what a month costs."}>
      <ul aria-label="Cost on each plan" className="divide-y">
        {month.plans.map((cost) => (
          <PlanLine key={cost.plan.id} cost={cost} lines={cost.lines} />
        ))}
      </ul>
    </Card>
  );
}

function PlanLine({ cost, lines }: { cost: PlanCost; lines: readonly PricedLine[] }): ReactNode {
  const { plan, pools, problems, monthlyCents, yearlyCents, extraCents, cheapest } = cost;
  const fits = problems.length === 0;
  const money = (cents: bigint): string => formatMoney(cents, plan.currency, { trim: true });
  const notes = fits ? pools.filter(({ over }) => over > 0n).map((pool) => describeExtra(pool, money)) : problems;
  const worths = lines.flatMap(({ operation, unitsPerCall }) => {
    const cents = worthCents(plan, operation.pool, unitsPerCall);
    return cents ? `${operation.name} ${money(cents)}` : [];
  });
  return (
    <li className="px-4 py-3 sm:px-5">
      <div className="flex items-baseline justify-between gap-3">
        <span className="min-w-0 font-medium">
          {plan.name} {cheapest && <Badge tone="ok">Cheapest</Badge>}
        </span>
        {fits && monthlyCents !== null ? (
          <span className="shrink-0 font-semibold text-base tabular-nums">
            {money(monthlyCents)} <span className="font-normal text-muted text-xs">a month</span>
          </span>
        ) : (
          <span className="shrink-0 text-muted">{fits ? "Negotiated" : "Does not fit"}</span>
        )}
      </div>
      <div className="mt-0.5 text-[13px] text-muted">
        {notes.map((note) => (
          <p key={note}>{note}</p>
        ))}
        {fits && extraCents === 0n && <p>Within the allowance.</p>}
        {fits && yearlyCents !== null && <p>{money(yearlyCents)} a year if billed yearly.</p>}
        {fits && worths.length > 0 && <p>Each call past the allowance: {[...new Set(worths)].join(", ")}.</p>}
      </div>
    </li>
  );
}

function describeExtra({ pool, over, topUp, overage }: PoolCost, money: (cents: bigint) => string): string {
  const ways = [
    topUp && `${formatCount(topUp.blocks, "top-up")} of ${formatNumber(topUp.blockCredits)} for ${money(topUp.cents)}`,
    overage && `${formatCredits(overage.units, pool.decimals)} as overage for ${money(overage.cents)}`,
  ];
  return `${describeAmount(over, pool)} over: ${ways.filter(Boolean).join(" and ")}.`;
}
