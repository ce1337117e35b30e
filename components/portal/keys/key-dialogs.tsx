"use client";

import { Plus } from "lucide-react";
import type { ReactNode, RefObject } from "react";
import { Button } from "@/components/ui/button";
import { CodeBlock } from "@/components/ui/code";
import { ConfirmDialog, Dialog } from "@/components/ui/dialog";
import { SelectField, TextField } from "@/components/ui/fields";
import type { FormAction, FormState } from "@/lib/auth/form-state";
import { EXPIRY_DAYS, type KeyRow, type OperationChoice, type OVERLAP_HOURS } from "./key-row";
import { OperationsField } from "./operations-field";

export interface KeyActions {
  create: FormAction<{ key: string | null }>;
  update: FormAction<undefined>;
  roll: FormAction<{ key: string | null }>;
  revoke: FormAction<undefined>;
}

interface DialogProps {
  actions: KeyActions;
  operations: readonly OperationChoice[];
  onNewKey: (state: FormState<{ key: string | null }>) => void;
}

const OVERLAPS: { value: (typeof OVERLAP_HOURS)[number]; label: string }[] = [
  { value: "0", label: "At once" },
  { value: "1", label: "In 1 hour" },
  { value: "24", label: "In 24 hours" },
  { value: "168", label: "In 7 days" },
];

interface CreateButton {
  createButton: RefObject<HTMLButtonElement | null>;
}

export function CreateKeyDialog({
  actions,
  operations,
  onNewKey,
  createButton,
}: DialogProps & CreateButton): ReactNode {
  return (
    <ConfirmDialog
      trigger={
        <>
          <Plus aria-hidden /> Create key
        </>
      }
      triggerProps={{ variant: "primary", ref: createButton }}
      title="Create an API key"
      description="It is shown once, so have a safe place ready for it."
      action={actions.create}
      onSuccess={onNewKey}
      confirmLabel="Create key"
    >
      <KeyFields operations={operations} />
    </ConfirmDialog>
  );
}

export function KeyButtons({ row, actions, operations, onNewKey }: DialogProps & { row: KeyRow }): ReactNode {
  const common = (verb: string) =>
    ({
      trigger: verb,
      triggerProps: { variant: "ghost", size: "sm", "aria-label": `${verb} ${row.name}` },
      title: `${verb} “${row.name}”`,
      hidden: { id: row.id },
    }) as const;
  return (
    <div className="-mr-2 flex justify-end">
      {!row.rolled && (
        <>
          <ConfirmDialog
            {...common("Edit")}
            description="The key itself stays the same."
            action={actions.update}
            confirmLabel="Save"
          >
            <KeyFields row={row} operations={operations} />
          </ConfirmDialog>
          <ConfirmDialog
            {...common("Roll")}
            description="You get a new key with the same name and limits, and what the old one has spent still counts. The old one then stops working, for good."
            action={actions.roll}
            onSuccess={onNewKey}
            confirmLabel="Roll key"
          >
            <SelectField
              name="overlap_hours"
              label="The old key stops"
              hint="Leave yourself time to deploy the new one, unless the old one has leaked."
              options={OVERLAPS}
              defaultValue="24"
            />
          </ConfirmDialog>
        </>
      )}
      <ConfirmDialog
        {...common("Revoke")}
        description="Calls with this key are refused from now on. This cannot be undone."
        action={actions.revoke}
        confirmLabel="Revoke key"
        danger
      />
    </div>
  );
}

function KeyFields({ row, operations }: { row?: KeyRow } & Pick<DialogProps, "operations">): ReactNode {
  const expiries = [
    ...(row?.expires ? [{ value: "keep", label: row.expires }] : []),
    ...(row?.mustExpire ? [] : [{ value: "never", label: "Never" }]),
    ...EXPIRY_DAYS.map((days) => ({ value: days, label: `In ${days} days` })),
  ];
  const bound = row?.highestBudget ? ` We have limited it to ${row.highestBudget}.` : "";
  return (
    <>
      <TextField
        name="name"
        label="Name"
        placeholder="Production"
        defaultValue={row?.name}
        autoComplete="off"
        required
      />
      <TextField
        name="budget"
        label="Budget"
        inputMode="decimal"
        placeholder={row?.highestBudget ? undefined : "No budget"}
        hint={`The most credits that this key may spend in a cycle, or in any 30 days on a rolling plan.${bound}`}
        defaultValue={row?.budget ?? ""}
        autoComplete="off"
      />
      <SelectField name="expires" label="Expires" options={expiries} />
      <OperationsField
        choices={operations.filter(({ id }) => row?.sellerOperations?.includes(id) ?? true)}
        chosen={row?.operations?.ids}
        mayCallAll={!row?.sellerOperations}
      />
    </>
  );
}

export function NewKeyDialog({
  secret,
  onClose,
  createButton,
}: CreateButton & { secret: string; onClose: () => void }): ReactNode {
  return (
    <Dialog
      open
      onOpenChange={onClose}
      focusAfter={createButton}
      title="Copy your new key"
      description="Only its hash is stored, so it cannot be shown again."
    >
      <CodeBlock code={secret} label="the API key" />
      <div className="mt-4 flex justify-end">
        <Button variant="primary" onClick={onClose}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}
