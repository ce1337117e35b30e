import { CalendarDays } from "lucide-react";
import type { ReactNode } from "react";
import { formatDay, formatLongDay, formatMoney } from "@/components/ui";
import type { CycleCost } from "@/lib/billing";
import { sentences } from "@/lib/billing/spending";
import type { Filters } from "../read-filters";
import { SummaryCard } from "../summary-card";
import { COST_KINDS } from "../words";

interface CostCardProps {
  filters: Filters;
  cost: CycleCost;
  taxAdded: boolean;
}

/** Answers "what will I pay?". */
export function CostCard({ filters: { view, viewer }, cost, taxAdded }: CostCardProps): ReactNode {
  const { timeZone, runtime } = viewer;
  const { soFarCents, paidCents, comingCents, expectedCents, mostCents, parts, renewal } = cost;
  const money = (cents: bigint, trim = false): string => formatMoney(cents, view.catalog.currency, { trim });
  const kinds = COST_KINDS.filter(({ id }) => parts[id] > 0n);
  const facts = [
    ["Paid so far", paidCents],
    [expectedCents > 0n ? "Coming, about" : "Coming", comingCents],
    ["At most", mostCents],
  ] as const;
  const note = sentences(
    renewal && `Renews on ${formatLongDay(renewal.at, timeZone)} for ${money(renewal.cents, true)}.`,
    cost.billedElsewhere && `${runtime.settings.brand.name} bills you separately.`,
    taxAdded && (renewal || mostCents === null || mostCents > paidCents) && "Tax is added to what is still to come.",
  );
  const footer = (
    <p className="flex gap-2">
      <CalendarDays aria-hidden className="mt-0.5 size-4 shrink-0 text-muted" /> {note || "No renewal is due."}
    </p>
  );
  return (
    <SummaryCard
      title={view.standing.terms.cycle === "monthly" ? "Cost this cycle" : "Cost this month"}
      aside={`${formatDay(view.cycle.start, timeZone)} – ${formatDay(view.cycle.end, timeZone)}`}
      footer={footer}
      className="max-sm:*:last:hidden"
    >
      <p className="flex flex-wrap items-baseline gap-x-2 text-[13px] text-muted">
        <span className="figure">{money(soFarCents)}</span>{" "}
        {kinds.length > 1 ? kinds.map(({ id, short }) => `${money(parts[id], true)} ${short}`).join(" + ") : "so far"}
      </p>
      <dl className="mt-2 flex flex-wrap justify-between gap-x-4 gap-y-1 sm:mt-2.5">
        {facts.map(([label, cents]) => (
          <div key={label}>
            <dt className="text-muted text-xs">{label}</dt>
            <dd className="font-medium tabular-nums">{cents === null ? "No ceiling" : money(cents)}</dd>
          </div>
        ))}
      </dl>
    </SummaryCard>
  );
}
