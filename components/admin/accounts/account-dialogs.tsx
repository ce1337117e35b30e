import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import { CheckField, ConfirmDialog, SelectField, TextField } from "@/components/ui";
import type { AccountRecord } from "@/lib/accounts";
import type { Actions } from "@/lib/auth/form-state";
import type { Catalog } from "@/lib/catalog/types";
import { formatRecurring } from "@/lib/kit/format";

export function planOptions({ plans, currency }: Catalog): { value: string; label: string }[] {
  return [...plans.values()].map(({ id, name, priceCents, apiAccess }) => ({
    value: id,
    label: `${name} (${priceCents === null ? "no price" : formatRecurring(priceCents, currency, "month")}${apiAccess ? "" : ", no API access"})`,
  }));
}

export function NewAccountDialog({ catalog, openAccount }: { catalog: Catalog } & Actions<"openAccount">): ReactNode {
  return (
    <ConfirmDialog
      trigger={
        <>
          <Plus aria-hidden /> New account
        </>
      }
      triggerProps={{ variant: "primary" }}
      title="New account"
      description="Nobody is billed for the plan that you give it, whatever its price, until the customer subscribes."
      confirmLabel="Make the account"
      action={openAccount}
    >
      <TextField required name="name" label="Name" autoComplete="off" />
      <TextField
        name="email"
        type="email"
        label="Owner's email"
        autoComplete="off"
        hint="Optional. They find the account when they sign in."
      />
      <SelectField name="plan" label="Plan" options={planOptions(catalog)} defaultValue={catalog.signupPlan} />
      <TextField
        name="external_id"
        label="External id"
        autoComplete="off"
        hint="Optional. Your own id for this customer."
      />
    </ConfirmDialog>
  );
}

export function EditAccountDialog({
  account: { id, name, email, externalId },
  ownerIsActive,
  editAccount,
}: { account: AccountRecord; ownerIsActive: boolean } & Actions<"editAccount">): ReactNode {
  return (
    <ConfirmDialog
      trigger="Edit"
      triggerProps={{ size: "sm", "aria-label": "Edit the details" }}
      title="Edit the details"
      description="The customer sees the name. Only you see the external id."
      confirmLabel="Save"
      action={editAccount}
      hidden={{ accountId: id, shown_name: name, shown_email: email ?? "", shown_external_id: externalId ?? "" }}
    >
      <TextField required name="name" label="Name" autoComplete="off" defaultValue={name} />
      <TextField name="email" inputMode="email" label="Owner's email" autoComplete="off" defaultValue={email ?? ""} />
      <CheckField
        name="replace_owner"
        label="If the address changes, make the new one an owner"
        hint={email && `${email} then loses access.`}
        defaultChecked={!ownerIsActive}
      />
      <TextField name="external_id" label="External id" autoComplete="off" defaultValue={externalId ?? ""} />
    </ConfirmDialog>
  );
}

export function SuspendDialog({
  account: { id, suspended },
  suspend,
}: { account: AccountRecord } & Actions<"suspend">): ReactNode {
  return (
    <ConfirmDialog
      danger={!suspended}
      trigger={suspended ? "Lift the suspension" : "Suspend"}
      title={suspended ? "Lift the suspension?" : "Suspend this account?"}
      description={
        suspended
          ? "Its keys work again at once."
          : "Every call is refused until you lift it. Its members can still sign in, and its subscription goes on."
      }
      confirmLabel={suspended ? "Lift it" : "Suspend the account"}
      action={suspend}
      hidden={{ accountId: id, suspended: `${!suspended}` }}
    >
      <TextField name="reason" label="Reason" autoComplete="off" hint="Optional. Only staff see it." />
    </ConfirmDialog>
  );
}

export function CloseDialog({
  account: { id, name },
  closeAccount,
}: { account: AccountRecord } & Actions<"closeAccount">): ReactNode {
  return (
    <ConfirmDialog
      danger
      trigger="Close account"
      title="Close this account for good?"
      description="Its keys and subscription end, with no refund, and its keys' names and its members' details are erased. The ledger stays. This cannot be undone."
      confirmLabel="Close the account"
      action={closeAccount}
      hidden={{ accountId: id }}
    >
      <TextField required name="name" label="Type its name to confirm" autoComplete="off" hint={name} />
    </ConfirmDialog>
  );
}
