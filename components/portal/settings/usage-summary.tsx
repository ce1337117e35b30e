import type { ReactNode } from "react";
import { ButtonLink, Card, formatCredits, formatDate, Stat, StatGroup } from "@/components/ui";
import { hasAllowance } from "@/lib/catalog/terms/per-pool";
import { trialEndOf } from "@/lib/ledger/timeline";
import type { AccountView, Balance } from "@/lib/ledger/types";

export function UsageSummary({ view, timeZone }: { view: AccountView; timeZone: string }): ReactNode {
  const { terms } = view.standing;
  const balances = [...view.balances.values()];
  const [resetsAt] = balances.flatMap((balance) => balance.resetsAt ?? []).sort((a, b) => a - b);
  const monthly = terms.cycle === "monthly";
  const reset = hasAllowance(terms) ? "Resets" : "Next cycle";
  return (
    <Card
      title={monthly ? "Usage this cycle" : "Usage in the last 30 days"}
      actions={
        <ButtonLink size="sm" href="/dashboard/usage">
          See usage
        </ButtonLink>
      }
    >
      <StatGroup bare>
        <Stat label="Plan" value={terms.name} />
        {balances.map((balance) => (
          <Stat
            key={balance.pool.id}
            label={`${balance.pool.name} used`}
            value={formatCredits(balance.used, balance.pool.decimals)}
            hint={describeRest(balance)}
          />
        ))}
        {resetsAt !== undefined && (
          <Stat
            label={trialEndOf(view.standing.timeline) ? "Trial ends" : monthly ? reset : "Credits next come back"}
            value={formatDate(resetsAt, timeZone)}
          />
        )}
      </StatGroup>
    </Card>
  );
}

function describeRest({ remaining, limit, pool }: Balance): string {
  if (remaining === null || limit === null) return "Unlimited";
  return `${formatCredits(remaining, pool.decimals)} of ${formatCredits(limit, pool.decimals)} left`;
}
