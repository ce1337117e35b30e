import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { SupportText } from "@/components/ui/support";
import type { MonthInWords, PlanInWords } from "@/lib/catalog/describing/mix";

export function MonthCost({ month }: { month: MonthInWords | null }): ReactNode {
  if (!month) return <Card title="Your month" description="Correct the marked line to see what the month costs." />;
  return (
    <Card flush title="Your month" description={month.summary || "Add an operation to see what a month costs."}>
      <ul aria-label="Cost on each plan" className="divide-y">
        {month.plans.map((plan) => (
          <PlanLine key={plan.id} {...plan} />
        ))}
      </ul>
    </Card>
  );
}

function PlanLine({ name, fit, cost, outlastsMonth, cheapest, contact, notes }: PlanInWords): ReactNode {
  return (
    <li className="px-4 py-3 sm:px-5">
      <div className="flex items-baseline justify-between gap-3">
        <span className="min-w-0 font-medium">
          {name} {cheapest && <Badge tone="ok">Cheapest</Badge>}
        </span>
        {cost === null ? (
          <span className="shrink-0 text-muted">
            <SupportText href={contact} text={fit === "negotiated" ? "Get in touch" : "Does not fit"} />
          </span>
        ) : (
          <span key={cost} className="shrink-0 font-semibold text-base tabular-nums">
            {cost}{" "}
            <span className="font-normal text-muted text-xs">{outlastsMonth ? "in the first month" : "a month"}</span>
          </span>
        )}
      </div>
      <div className="mt-0.5 text-[13px] text-muted">
        {notes.map((note) => (
          <p key={note}>{note}</p>
        ))}
      </div>
    </li>
  );
}
