import { KeyRound, Plus } from "lucide-react";
import type { ReactNode } from "react";
import { Muted, Note } from "@/components/admin/cells";
import { SecretDialog } from "@/components/admin/secret-dialog";
import {
  ButtonLink,
  Card,
  CheckField,
  Code,
  ConfirmDialog,
  EmptyState,
  formatDate,
  formatRelative,
  Page,
  Table,
  TextField,
} from "@/components/ui";
import { listServiceKeys, SCOPE_WORDS, SCOPES } from "@/lib/access";
import { requireStaff } from "@/lib/auth";
import { createServiceKeyAction, revokeServiceKeyAction } from "./actions";

export const metadata = { title: "Service keys" };

export default async function ServiceKeysPage(): Promise<ReactNode> {
  const { runtime, user } = await requireStaff("manage_staff");
  const actions = (
    <>
      <ButtonLink plain href="/api/reference">
        API reference
      </ButtonLink>
      <SecretDialog
        trigger={
          <>
            <Plus aria-hidden /> New service key
          </>
        }
        triggerProps={{ variant: "primary" }}
        title="New service key"
        description="It can do what its scopes say, for any account. Keep it on your servers."
        confirmLabel="Make the key"
        secretName="the service key"
        action={createServiceKeyAction}
      >
        <TextField
          required
          name="name"
          label="Name"
          autoComplete="off"
          hint="Where it is used. The audit log shows it beside each change."
        />
        <fieldset className="grid gap-3">
          <legend className="mb-2 font-medium text-[13px]">Scopes</legend>
          {SCOPES.map((scope) => (
            <CheckField
              key={scope}
              name="scopes"
              value={scope}
              label={scope}
              hint={SCOPE_WORDS[scope]}
              defaultChecked={scope === "meter"}
            />
          ))}
        </fieldset>
      </SecretDialog>
    </>
  );
  const fromSettings = runtime.settings.serviceKey && (
    <>
      The key in <Code>FAREBOX_SERVICE_KEY</Code> works too, and has every scope. To end that one, unset it and restart.
    </>
  );
  return (
    <Page title="Service keys" description="What your own backend calls the seller API with." actions={actions}>
      <Card flush footer={fromSettings}>
        <Table
          label="Keys that work"
          rows={await listServiceKeys(runtime)}
          empty={
            <EmptyState icon={KeyRound} title="No service keys yet">
              Make one to charge calls, make accounts or import customers from your own code.
            </EmptyState>
          }
          columns={[
            { header: "Name", cell: ({ name }) => <span className="wrap-anywhere font-medium">{name}</span> },
            { header: "Key", cell: ({ hint }) => <Code>{hint}</Code> },
            { header: "Scopes", cell: ({ scopes }) => scopes.join(", ") },
            {
              header: "Made",
              cell: ({ createdAt, createdBy }) => (
                <>
                  {formatDate(createdAt, user.timeZone)}
                  <Note>{createdBy}</Note>
                </>
              ),
            },
            {
              header: "Last used",
              cell: ({ usedAt }) => (usedAt ? formatRelative(usedAt, runtime.clock.now()) : <Muted>Never</Muted>),
            },
          ]}
          actions={({ id, name }) => (
            <ConfirmDialog
              danger
              trigger="Revoke"
              triggerProps={{ size: "sm", "aria-label": `Revoke ${name}` }}
              title={`Revoke ${name}?`}
              description="Within a second, every call with this key is refused. This cannot be undone."
              confirmLabel="Revoke the key"
              action={revokeServiceKeyAction}
              hidden={{ id }}
            />
          )}
        />
      </Card>
    </Page>
  );
}
