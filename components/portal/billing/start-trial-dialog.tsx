import type { ReactNode } from "react";
import { ConfirmDialog, Details } from "@/components/ui";
import type { FormAction } from "@/lib/auth/form-state";
import { describeAllowances, withTrialAllowance } from "@/lib/catalog/terms/trial";
import type { PlanTerms } from "@/lib/catalog/types";
import { formatDateTime } from "@/lib/kit/format";
import { DAY_MS } from "@/lib/kit/time";
import type { BillingView } from "./wording";

export interface Trials {
  /** The plans whose trial the account can start. */
  plans: readonly string[];
  /** The plan whose trial was chosen on the pricing page, so that its dialog opens. */
  chosen?: unknown;
  start: FormAction<undefined>;
}

export function StartTrialDialog({
  billing,
  timeZone,
  plan,
  trials,
}: BillingView & { plan: PlanTerms; trials: Trials }): ReactNode {
  if (!plan.trial || !trials.plans.includes(plan.id)) return null;
  const { catalog, now } = billing.account;
  const credits = describeAllowances(catalog, withTrialAllowance(plan));
  const trigger = "Start free trial";
  return (
    <ConfirmDialog
      trigger={trigger}
      triggerProps={{ "aria-label": `${trigger} of ${plan.name}` }}
      startsOpen={trials.chosen === plan.id}
      title={`Try ${plan.name} for free`}
      description="It needs no card, and nothing is charged when it ends. You get one trial, of one plan."
      confirmLabel="Start the trial"
      action={trials.start}
      hidden={{ plan: plan.id }}
    >
      <Details
        items={[
          credits !== "" && { label: "You get", value: `${credits}, for the whole trial` },
          { label: "Ends", value: formatDateTime(now + plan.trial.days * DAY_MS, timeZone) },
          { label: "Then", value: `${catalog.plans.get(catalog.signupPlan)?.name}, unless you subscribe` },
        ]}
      />
    </ConfirmDialog>
  );
}
