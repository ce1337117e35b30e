import type { ReactNode } from "react";
import { Badge, formatCredits, formatMoney, formatRate, Meter } from "@/components/ui";
import { openOverageCents, overageHalt } from "@/lib/billing/spending";
import type { AccountView, Balance } from "@/lib/ledger/types";
import { percentOf } from "./words";

/** Nothing where the plan has no overage. */
export function OverageMeter({ view, balance }: { view: AccountView; balance: Balance }): ReactNode {
  const { overage, pool } = balance;
  if (!overage) return null;
  const { used, max, rate, blocked, unbilled } = overage;
  const { currency } = view.catalog;
  const text = `${formatCredits(used, pool.decimals)} ${max === null ? "used" : `of ${formatCredits(max, pool.decimals)}`}`;
  const owed = formatMoney(openOverageCents(view, pool.id), currency);
  const atRate = `${formatRate(rate, currency)} a credit`;
  const cost = unbilled.some((line) => line.rate !== rate) ? `${owed} so far, now at` : `${owed} so far, at`;
  return (
    <div className="mt-3 space-y-2 border-t pt-3 text-[13px]">
      <p className="flex flex-wrap items-center justify-between gap-x-4 gap-y-1 tabular-nums">
        <span className="font-medium">
          Overage: {text} {blocked && <Badge tone="danger">Stopped</Badge>}
        </span>
        <span className="text-muted">
          {unbilled.length > 0 && cost} {atRate}, invoiced after the cycle
        </span>
      </p>
      {max !== null && (
        <Meter compact label={`Overage of ${pool.name}`} percent={percentOf(used, max)} valueText={text} />
      )}
      {blocked && <p>{overageHalt(balance)}</p>}
    </div>
  );
}
