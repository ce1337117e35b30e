import clsx from "clsx";
import type { ReactNode } from "react";
import { Badge, ButtonLink, Card, formatMoney } from "@/components/ui";
import type { PlanComparison } from "@/lib/billing";
import type { Filters } from "../read-filters";

/** Answers "am I on the right plan?". */
export function PlansCard({
  filters: { view, viewer },
  comparison,
}: {
  filters: Filters;
  comparison: PlanComparison;
}): ReactNode {
  const { prices, cheaper } = comparison;
  if (prices.length === 0) return null;
  const money = (cents: bigint): string => formatMoney(cents, view.catalog.currency);
  const offer = cheaper && (
    <div className="flex flex-wrap items-center justify-between gap-x-4 gap-y-2">
      <p className="flex-1 basis-40 text-ink">
        {cheaper.plan.name} would have been {money(cheaper.presentCents - cheaper.cents)} cheaper.
      </p>
      {viewer.role === "owner" && (
        <ButtonLink size="sm" href={`${viewer.base}/billing#plans`}>
          See {cheaper.plan.name}
        </ButtonLink>
      )}
    </div>
  );
  return (
    <Card flush title="Your last 30 days on each plan" description="With any extra credits needed" footer={offer}>
      <ul className="divide-y text-[13px]">
        {prices.map(({ plan, cents, isPresent, problems: [problem] }) => (
          <li key={plan.id} className="flex items-baseline justify-between gap-4 px-4 py-2.5 sm:px-5">
            <span className="wrap-anywhere">
              <span className="mr-1 font-medium">{plan.name}</span> {isPresent && <Badge>Your plan</Badge>}
              {plan.id === cheaper?.plan.id && <Badge tone="ok">Cheapest</Badge>}
            </span>{" "}
            <span className={clsx("text-right", problem ? "text-muted" : "font-medium tabular-nums")}>
              {problem?.replace(/\.$/, "") ?? money(cents)}
            </span>
          </li>
        ))}
      </ul>
    </Card>
  );
}
