import type { ReactNode } from "react";
import { ConfirmDialog, formatDateTime, SelectField, TextField } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import { describeTrial, MAX_TRIAL_DAYS } from "@/lib/catalog/terms/trial";
import { newId } from "@/lib/kit/ids";
import { trialEndOf } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";

type Props = { view: AccountView; timeZone: string } & Actions<"startTrial" | "extendTrial">;

/** Extends the account's trial, or starts one for an account that pays nothing and has had none. */
export function TrialDialog({ view, timeZone, startTrial, extendTrial }: Props): ReactNode {
  const { id: accountId, catalog, standing } = view;
  const ending = trialEndOf(standing.timeline);
  if (ending) {
    return (
      <ConfirmDialog
        trigger="Extend the trial"
        title="Extend the trial"
        description={`It ends on ${formatDateTime(ending.from, timeZone)}. Its allowance stays as it is, so grant credits if it needs more.`}
        confirmLabel="Extend"
        action={extendTrial}
        hidden={{ accountId, requestId: newId("req") }}
      >
        <TextField
          required
          name="days"
          label="Days to add"
          type="number"
          min={1}
          max={MAX_TRIAL_DAYS}
          defaultValue="7"
        />
      </ConfirmDialog>
    );
  }
  const plans = [...catalog.plans.values()].filter(({ trial }) => trial);
  const paysNothing = standing.terms.priceCents === 0n || standing.terms.id === catalog.signupPlan;
  if (plans.length === 0 || standing.controls.hadTrial || !paysNothing || standing.timeline.present.price) return null;
  return (
    <ConfirmDialog
      trigger="Start a trial"
      title="Start a trial"
      description="The account is on the plan at once, with no card. It gets one trial, which ends on the sign-up plan."
      confirmLabel="Start the trial"
      action={startTrial}
      hidden={{ accountId }}
    >
      <SelectField
        name="plan"
        label="Plan"
        options={plans.map((plan) => ({ value: plan.id, label: `${plan.name}: ${describeTrial(catalog, plan)}` }))}
      />
    </ConfirmDialog>
  );
}
