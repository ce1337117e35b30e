import type { ReactNode } from "react";
import { Card, Code, ConfirmDialog, formatDate, formatNumber, Table, TextField } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import { type KeyRecord, listKeys } from "@/lib/keys";
import { AllClear, Muted } from "../cells";
import { SecretDialog } from "../secret-dialog";
import type { AccountPage } from "./account-page";

export async function KeysCard({
  page: { runtime, account, user },
  issueKey,
  withdrawKey,
}: { page: AccountPage } & Actions<"issueKey", { secret: string }> & Actions<"withdrawKey">): Promise<ReactNode> {
  if (account.closedAt !== null) return null;
  const keys = await listKeys(runtime.prisma, account.id, runtime.clock.now(), { activeOnly: true });
  const date = (at: Date): string => formatDate(at, user.timeZone);
  const makeKey = (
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
    </SecretDialog>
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
          { header: "Made", cell: ({ createdAt }) => date(createdAt) },
          { header: "Expires", cell: ({ expiresAt }) => (expiresAt ? date(expiresAt) : <Muted>Never</Muted>) },
        ]}
        actions={(key) => <RevokeDialog apiKey={key} withdrawKey={withdrawKey} />}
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
      description={`Calls with "${name}" are refused at once, and this cannot be undone. Farebox does not tell the customer.`}
      confirmLabel="Revoke the key"
      action={withdrawKey}
      hidden={{ accountId, keyId: id }}
    />
  );
}
