import clsx from "clsx";
import { CircleAlert, CircleCheck, CircleDashed, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { formatCount, formatCredits, formatMoment } from "@/components/ui";
import { autoTopUpState, type Forecast, haltSentences } from "@/lib/billing/spending";
import { unitsToText } from "@/lib/kit/amounts";
import type { Outlook } from "@/lib/usage/read-outlook";
import { BalanceBar } from "../balance-bar";
import { OverageMeter } from "../overage-meter";
import type { Filters } from "../read-filters";
import { SummaryCard } from "../summary-card";
import { resetLabel } from "../words";
import { verdictOf } from "./verdict";

const TONES = {
  ok: [CircleCheck, "text-ok"],
  info: [Info, "text-info"],
  warn: [TriangleAlert, "text-warn"],
  danger: [CircleAlert, "text-danger"],
  neutral: [CircleDashed, "text-muted"],
} as const;

interface PoolCardProps {
  filters: Filters;
  outlook: Outlook;
  forecast: Forecast | undefined;
  className?: string;
}

/** How much is left of one pool, and whether it will last. */
export function PoolCard({ filters: { view, viewer }, outlook, forecast, className }: PoolCardProps): ReactNode {
  const { balance, prospects, nextBack } = outlook;
  const { pool, resetsAt, owed } = balance;
  const { tone, text } = verdictOf(view, outlook, forecast, viewer.timeZone);
  const [Icon, color] = TONES[tone];
  const topUp = autoTopUpState(view, pool.id);
  const moment = prospects && resetsAt !== null && formatMoment(resetsAt, viewer.timeZone);
  const back = `${formatCredits(nextBack, pool.decimals)} back on`;
  const label = balance.cycle === "monthly" ? resetLabel(view, balance) : back;
  const footer = (
    <>
      <p className="flex gap-2">
        <Icon aria-hidden className={clsx("mt-0.5 size-4 shrink-0", color)} /> {text}
      </p>
      {topUp.status === "stopped" && <p className="pl-6 text-muted">{haltSentences(topUp)}</p>}
    </>
  );
  return (
    <SummaryCard title={pool.name} aside={moment && label && `${label} ${moment}`} {...{ footer, className }}>
      <BalanceBar view={view} balance={balance} />
      {owed > 0n && (
        <p className="mt-3 border-t pt-3 text-[13px]">
          <span className="font-medium">You owe {formatCount(unitsToText(owed, pool.decimals), "credit")}</span> for
          calls that were served and cost more than you had left. Your next credits pay that first.
        </p>
      )}
      {balance.overage?.used || balance.overage?.blocked ? <OverageMeter view={view} balance={balance} /> : null}
    </SummaryCard>
  );
}
