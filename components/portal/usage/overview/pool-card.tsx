import type { ReactNode } from "react";
import { Badge, Card, formatCredits, formatDay, formatRelative, formatTime, Meter, type Tone } from "@/components/ui";
import { autoTopUpState, haltSentences } from "@/lib/billing/spending";
import { type Units, unitsToText } from "@/lib/kit/amounts";
import { formatCount } from "@/lib/kit/format";
import { DAY_MS } from "@/lib/kit/time";
import { overageRoom } from "@/lib/ledger/core/balance";
import { spentAtPace } from "@/lib/usage/forecast";
import type { Outlook } from "@/lib/usage/read-outlook";
import { OverageMeter } from "../overage-meter";
import type { Filters } from "../read-filters";
import { percentOf } from "../words";

interface PoolCardProps {
  filters: Filters;
  outlook: Outlook;
}

/** How much is left of one pool, and whether it will last. */
export function PoolCard({ filters, outlook }: PoolCardProps): ReactNode {
  const { balance, pace } = outlook;
  const { pool, allowance, drawn, remaining, grants, used, held, resetsAt } = balance;
  const { now } = filters.view;
  const topUp = autoTopUpState(filters.view, pool.id);
  const { timeZone } = filters.viewer;
  const credits = (units: Units): string => formatCredits(units, pool.decimals);
  const monthly = balance.cycle === "monthly";
  const verdict = verdictOf(filters, outlook);
  const daily = spentAtPace(pace, DAY_MS);
  const inGrants = remaining !== null && grants < remaining ? `${credits(grants)} of them` : "all";
  const drawnText = allowance ? `${credits(drawn)} of ${credits(allowance)} allowance used` : null;
  return (
    <Card className="@container" title={pool.name} actions={<Badge tone={verdict.tone}>{verdict.text}</Badge>}>
      <p className="-mt-2 text-muted">
        <span className="wrap-anywhere font-semibold text-3xl text-ink tabular-nums tracking-tight">
          {remaining === null ? "Unlimited" : credits(remaining)}
        </span>{" "}
        {remaining !== null && (grants > 0n && allowance ? `left, ${inGrants} in grants` : "left")}
      </p>
      {allowance && drawnText ? (
        <div className="mt-4">
          <p className="mb-2 flex justify-between gap-4 text-[13px] text-muted tabular-nums">
            <span>{drawnText}</span> <span className="font-medium text-ink">{percentOf(drawn, allowance)}%</span>
          </p>
          <Meter label={`${pool.name} allowance`} percent={percentOf(drawn, allowance)} valueText={drawnText} />
        </div>
      ) : null}
      <dl className="mt-3 grid @md:grid-cols-4 grid-cols-2 gap-x-4 gap-y-3 border-t pt-3">
        <Fact label="Used" value={credits(used)} hint={monthly ? "this cycle" : "in 30 days"} />
        <Fact label="Held" value={credits(held)} hint="for calls in flight" />
        <Fact
          label="Pace"
          value={daily === 0n && pace.units > 0n ? `Under ${credits(1n)}` : credits(daily)}
          hint="a day"
        />
        {resetsAt !== null && (monthly || allowance !== null) && (
          <Fact
            label={monthly ? "Resets" : "Next back"}
            value={`${formatDay(resetsAt, timeZone)}, ${formatTime(resetsAt, timeZone)}`}
            hint={formatRelative(resetsAt, now)}
          />
        )}
      </dl>
      {balance.owed > 0n && (
        <p className="mt-4 border-t pt-3 text-[13px]">
          <span className="font-medium">You owe {formatCount(unitsToText(balance.owed, pool.decimals), "credit")}</span>{" "}
          for calls that were served and cost more than you had left. Your next credits pay that first.
        </p>
      )}
      <OverageMeter view={filters.view} balance={balance} />
      {topUp.status === "stopped" && <p className="mt-4 border-t pt-3 text-[13px]">{haltSentences(topUp)}</p>}
    </Card>
  );
}

function verdictOf({ view, viewer }: Filters, { balance, pace, runsOutAt }: Outlook): { text: string; tone: Tone } {
  const overage = overageRoom(balance) > 0n;
  if (balance.remaining === null) return { text: "No limit", tone: "brand" };
  if (balance.remaining === 0n && balance.held === 0n) {
    if (overage) return { text: "In overage", tone: "warn" };
    return balance.limit === 0n ? { text: "Not in your plan", tone: "neutral" } : { text: "Used up", tone: "danger" };
  }
  if (pace.units === 0n) return { text: "No recent usage", tone: "neutral" };
  if (runsOutAt === null) {
    return { text: balance.cycle === "monthly" ? "Lasts until the reset" : "Lasts at this pace", tone: "ok" };
  }
  const day = formatDay(runsOutAt, viewer.timeZone);
  const when = day === formatDay(view.now, viewer.timeZone) ? "today" : day;
  return { text: `${overage ? "Overage starts" : "Runs out"} ${when} at this pace`, tone: "warn" };
}

function Fact({ label, value, hint }: { label: string; value: string; hint: string }): ReactNode {
  return (
    <div className="min-w-0">
      <dt className="text-muted text-xs">{label}</dt>
      <dd className="wrap-anywhere mt-0.5 font-medium tabular-nums">{value}</dd>
      <dd className="text-muted text-xs">{hint}</dd>
    </div>
  );
}
