import type { ReactNode } from "react";
import { describeOperations, operationChoices } from "@/components/portal/keys/key-operations";
import { OperationsField } from "@/components/portal/keys/operations-field";
import { Card, Code, ConfirmDialog, formatDate, formatNumber, Table, TextField } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import { type KeyRecord, listKeys } from "@/lib/keys";
import { AllClear, Muted } from "../cells";
import { Permitted } from "../permitted";
import { SecretDialog } from "../secret-dialog";
import type { AccountPage } from "./account-page";

export async function KeysCard({
  page: { runtime, account, user },
  issueKey,
  limitKey,
  withdrawKey,
}: { page: AccountPage } & Actions<"issueKey", { secret: string }> &
  Actions<"limitKey" | "withdrawKey">): Promise<ReactNode> {
  if (account.closedAt !== null) return null;
  const keys = await listKeys(runtime.prisma, account.id, runtime.clock.now(), { activeOnly: true });
  const date = (at: Date): string => formatDate(at, user.timeZone);
  const catalog = runtime.catalogs.current;
  const choices = operationChoices(catalog);
  const makeKey = (
    <Permitted to="manage_keys">
      <SecretDialog
        trigger="Make a key"
        triggerProps={{ size: "sm" }}
        title="Make an API key"
        description="Its calls are charged to this account, whose members can see and revoke it."
        confirmLabel="Make the key"
        secretName="the API key"
        action={issueKey}
        hidden={{ accountId: account.id }}
      >
        <TextField required name="name" label="Name" autoComplete="off" />
        <OperationsField choices={choices} />
      </SecretDialog>
    </Permitted>
  );
  return (
    <Card flush title="API keys" actions={makeKey}>
      <Table
        label="Active keys"
        className="sm:max-h-96"
        rows={keys}
        empty={<AllClear>No active keys.</AllClear>}
        columns={[
          { header: "Name", cell: ({ name }) => <span className="wrap-anywhere font-medium">{name}</span> },
          { header: "Key", cell: ({ hint }) => <Code>{hint}</Code> },
          {
            header: "Budget",
            cell: ({ budget }) => (budget === null ? <Muted>None</Muted> : `${formatNumber(budget)} a cycle`),
          },
          {
            header: "Allowed",
            cell: ({ operations }) =>
              operations ? (
                <span className="block first-letter:uppercase">{describeOperations(catalog, operations)}</span>
              ) : (
                <Muted>Every operation</Muted>
              ),
          },
          { header: "Made", cell: ({ createdAt }) => date(createdAt) },
          { header: "Expires", cell: ({ expiresAt }) => (expiresAt ? date(expiresAt) : <Muted>Never</Muted>) },
        ]}
        actions={(key) => (
          <Permitted to="manage_keys">
            <div className="flex justify-end gap-2">
              <ConfirmDialog
                trigger="Limit"
                triggerProps={{ size: "sm", "aria-label": `Limit ${key.name}` }}
                title="Limit this key"
                description={`Other calls with "${key.name}" are refused at once. Members can narrow the list, but not add to it.`}
                confirmLabel="Save"
                action={limitKey}
                hidden={{ accountId: account.id, keyId: key.id }}
              >
                <OperationsField choices={choices} chosen={key.operations} />
              </ConfirmDialog>
              <RevokeDialog apiKey={key} withdrawKey={withdrawKey} />
            </div>
          </Permitted>
        )}
      />
    </Card>
  );
}

function RevokeDialog({
  apiKey: { id, accountId, name },
  withdrawKey,
}: { apiKey: KeyRecord } & Actions<"withdrawKey">): ReactNode {
  return (
    <ConfirmDialog
      danger
      trigger="Revoke"
      triggerProps={{ size: "sm", "aria-label": `Revoke ${name}` }}
      title="Revoke this key?"
      description={`Calls with "${name}" are refused at once, and this cannot be undone. Farebox sends the customer no mail about it.`}
      confirmLabel="Revoke the key"
      action={withdrawKey}
      hidden={{ accountId, keyId: id }}
    />
  );
}
