import type { ReactNode } from "react";
import { Card, Code, ConfirmDialog, CopyButton, Form, SubmitButton, TextField } from "@/components/ui";
import type { Membership } from "@/lib/access";
import type { FormAction } from "@/lib/auth";

interface AccountCardProps {
  membership: Membership;
  action: FormAction<undefined>;
}

export function AccountCard({ membership, action }: AccountCardProps): ReactNode {
  const { accountId, accountName, role } = membership;
  return (
    <Card
      id="account"
      title="Account"
      description={role !== "owner" && `You are a member of ${accountName}. Its owners manage alerts and members.`}
      footer={
        <span className="-my-1 flex flex-wrap items-center gap-x-1.5">
          Account id <Code>{accountId}</Code>
          <CopyButton text={accountId} label="the account id" />
        </span>
      }
    >
      {role === "owner" && (
        <Form action={action}>
          <div className="grid gap-4 sm:grid-cols-2">
            <TextField name="name" label="Account name" defaultValue={accountName} autoComplete="off" required />
          </div>
          <SubmitButton variant="secondary">Save name</SubmitButton>
        </Form>
      )}
    </Card>
  );
}

export function CloseAccountCard({ membership, action }: AccountCardProps): ReactNode {
  return (
    <Card
      id="close"
      title="Close account"
      description="Ends the subscription and every key, and erases the keys' names and the members' details."
      actions={
        <ConfirmDialog
          trigger="Close account"
          triggerProps={{ className: "text-danger!" }}
          title="Close this account"
          description={
            <ul className="list-disc space-y-1 pt-1 pl-4">
              <li>Every API key stops working at once.</li>
              <li>The subscription ends now. Unused time and credits are not refunded, and any overage is invoiced.</li>
              <li>All members lose access, and their details are erased.</li>
              <li>This cannot be undone. Export what you need first.</li>
            </ul>
          }
          action={action}
          confirmLabel="Close account for good"
          danger
        >
          <TextField name="name" label={`Type “${membership.accountName}” to confirm`} autoComplete="off" required />
        </ConfirmDialog>
      }
    />
  );
}
