import type { ReactNode } from "react";
import { Swatch, seriesColor } from "@/components/charts";
import { formatCredits } from "@/components/ui";
import type { AccountView, Balance } from "@/lib/ledger/types";
import { type BalancePart, balanceParts, creditsLeft } from "@/lib/usage/balance-parts";
import { GRANT_KINDS, percentOf } from "./words";

export const PART_COLORS: Record<BalancePart["kind"], string> = {
  allowance: seriesColor(0),
  top_up: seriesColor(1),
  gift: seriesColor(2),
  rollover: seriesColor(4),
};
const PART_NAMES = { allowance: "Allowance", ...GRANT_KINDS };

/** The credits that are left, as a number and as one bar whose empty part is what has been used. */
export function BalanceBar({ view, balance }: { view: AccountView; balance: Balance }): ReactNode {
  const { pool, used, limit, held } = balance;
  const credits = (units: bigint): string => formatCredits(units, pool.decimals);
  const [left, parts] = [creditsLeft(view, balance), balanceParts(view, balance)];
  const whole = view.standing.closedAt === null ? limit : null;
  return (
    <>
      <p className="flex flex-wrap items-baseline justify-between gap-x-3 text-[13px] text-muted tabular-nums">
        <span>
          <span className="figure mr-0.5">{left === null ? "Unlimited" : credits(left)}</span> {left !== null && "left"}
        </span>{" "}
        <span>
          {credits(used)} {whole && used <= whole ? `of ${credits(whole)} ` : ""}used
          {balance.cycle === "monthly" ? "" : " in 30 days"}
        </span>
      </p>
      {whole && left !== null ? (
        // biome-ignore lint/a11y/useSemanticElements: a <meter> cannot have parts
        <div
          role="meter"
          aria-label={`${pool.name} left`}
          aria-valuemin={0}
          aria-valuemax={100}
          aria-valuenow={percentOf(left, whole)}
          aria-valuetext={`${credits(left)} of ${credits(whole)} left`}
          className="mt-2.5 flex h-2 gap-0.5 overflow-hidden rounded-full bg-line"
        >
          {parts.map(({ kind, units }) => (
            <div
              key={kind}
              className="min-w-1"
              style={{ width: `${percentOf(units * 100n, whole) / 100}%`, background: PART_COLORS[kind] }}
            />
          ))}
        </div>
      ) : null}
      {(parts.length > 0 || held > 0n) && (
        <ul className="mt-2.5 flex flex-wrap gap-x-3 gap-y-1 text-muted text-xs tabular-nums">
          {parts.map(({ kind, units }) => (
            <li key={kind} className="flex items-center gap-1.5">
              <Swatch color={PART_COLORS[kind]} />
              {PART_NAMES[kind]} <span className="font-medium text-ink">{credits(units)}</span>
            </li>
          ))}
          {held > 0n && <li>{credits(held)} held for calls in flight</li>}
        </ul>
      )}
    </>
  );
}
