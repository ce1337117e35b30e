import type { ReactNode } from "react";
import { ConfirmDialog, SelectField, TextField } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import type { AccountView } from "@/lib/ledger/types";
import { planOptions } from "./account-dialogs";

export function AdoptDialog({ account, adopt }: { account: AccountView } & Actions<"adopt">): ReactNode {
  return (
    <ConfirmDialog
      trigger="Adopt a subscription"
      triggerProps={{ size: "sm" }}
      title="Adopt a Stripe subscription"
      description="For a customer who already pays you at Stripe. Nothing is charged now, and it renews on its own day at its own price. The account keeps its usage and credits."
      confirmLabel="Adopt it"
      action={adopt}
      hidden={{ accountId: account.id }}
    >
      <TextField required name="stripe_subscription" label="Subscription id" placeholder="sub_…" autoComplete="off" />
      <SelectField
        name="plan"
        label="Plan that it pays for"
        hint="Choose one only if no plan in the catalog lists the subscription's price."
        options={[{ value: "", label: "The plan that its price means" }, ...planOptions(account.catalog)]}
      />
    </ConfirmDialog>
  );
}
