import type { ReactNode } from "react";
import { Card, formatCredits, formatLongDay, Meter } from "@/components/ui";
import { describeLimits } from "@/lib/catalog/describing/describe-terms";
import { peaksSince } from "@/lib/ledger/core/peaks";
import type { AccountView } from "@/lib/ledger/types";
import { limitUse } from "@/lib/usage/limit-use";
import { percentOf } from "./words";

interface LimitsCardProps {
  view: AccountView;
  timeZone: string;
  /** Also lists the limits that have no peak, such as the size of an input. */
  all?: boolean;
}

/** Answers "how near my limits am I?". Nothing where the plan has none. */
export function LimitsCard({ view, timeZone, all }: LimitsCardProps): ReactNode {
  const limits = limitUse(view);
  const listed = all && view.standing.terms.apiAccess ? describeLimits(view.catalog, view.standing.terms) : [];
  const others = listed.filter(({ label }) => !limits.some((limit) => limit.label === label));
  if (limits.length + others.length === 0) return null;
  const since = formatLongDay(peaksSince(view.now), timeZone);
  return (
    <Card title="Limits" description={limits.length > 0 && `Your peak since ${since}, over all keys`}>
      <ul className="space-y-3.5 text-[13px]">
        {limits.map(({ label, limit, peak, decimals }) => {
          const [most, highest] = [formatCredits(limit, decimals), formatCredits(peak, decimals)];
          return (
            <li key={label}>
              <p className="mb-1.5 flex justify-between gap-4 tabular-nums">
                <span className="wrap-anywhere">{label}</span>{" "}
                <span className="whitespace-nowrap text-muted">
                  <span className="font-medium text-ink">{highest}</span> of {most}
                </span>
              </p>
              <Meter
                compact
                label={`Peak: ${label}`}
                percent={percentOf(peak, limit)}
                valueText={`${highest} of ${most}`}
              />
            </li>
          );
        })}
        {others.map(({ label, value }) => (
          <li key={label} className="flex justify-between gap-4 tabular-nums">
            <span className="wrap-anywhere">{label}</span> <span className="text-muted">{value}</span>
          </li>
        ))}
      </ul>
    </Card>
  );
}
