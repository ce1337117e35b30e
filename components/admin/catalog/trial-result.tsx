import type { ReactNode } from "react";
import { Badge, Details, formatCount, formatNumber, Notice } from "@/components/ui";
import type { Trial } from "@/lib/admin/catalog/try-request";

/** What a request would cost, or why it would be refused. */
export function TrialResult({ trial }: { trial: Trial }): ReactNode {
  if (trial.kind === "free") return <p>This is a public route, which is free and needs no key.</p>;
  if (trial.kind === "refused") {
    return (
      <p>
        <Badge tone="danger">{trial.code}</Badge> {trial.message}
      </p>
    );
  }
  const { charged, min, max, inputs, byPlan, refusedOn, missingOutputs } = trial;
  const isRange = charged === null && min !== max;
  return (
    <div>
      <p className="font-semibold text-2xl tabular-nums tracking-tight">
        {isRange ? `${formatNumber(min)} to ${formatCount(max, "credit")}` : formatCount(charged ?? max, "credit")}
      </p>
      <p className="mt-1 mb-4 text-muted">{isRange ? `At most: ${trial.explanation}` : trial.explanation}</p>
      <Details
        items={[
          { label: "Operation", value: trial.operation },
          { label: "Pool", value: trial.pool },
          byPlan.length > 0 && {
            label: "By plan",
            value: byPlan.map(({ plan, credits }) => (
              <p key={plan}>{`${plan}: ${charged === null ? "up to " : ""}${formatCount(credits, "credit")}`}</p>
            )),
          },
          { label: "Held first", value: formatCount(max, "credit") },
          inputs.length > 0 && {
            label: "Inputs",
            value: inputs.map(({ label, value }) => (
              <p key={label} className="wrap-anywhere">{`${label}: ${value}`}</p>
            )),
          },
          {
            label: "Refused on",
            value:
              refusedOn.length === 0
                ? "No plan"
                : refusedOn.map(({ plan, reason }) => <p key={plan}>{`${plan}: ${reason}`}</p>),
          },
        ]}
      />
      {missingOutputs.length > 0 && (
        <div className="mt-4">
          <Notice tone="warn">Not found in the answer, and counted as 0: {missingOutputs.join(", ")}.</Notice>
        </div>
      )}
    </div>
  );
}
