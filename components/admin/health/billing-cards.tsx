import type { ReactNode } from "react";
import { ActionButton, Card, Notice, Table } from "@/components/ui";
import { accountNames } from "@/lib/admin/accounts/search-accounts";
import { listFailingAccounts } from "@/lib/admin/health/billing-health";
import type { UserContext } from "@/lib/auth";
import type { Actions } from "@/lib/auth/form-state";
import { listMissingPermissions } from "@/lib/billing";
import { AccountLink, moreThanShown, When } from "../cells";
import { Permitted } from "../permitted";

const ROWS = 20;

export function CompareButton({
  accountId,
  compareWithStripe,
}: { accountId: string } & Actions<"compareWithStripe">): ReactNode {
  return (
    <Permitted to="manage_system">
      <ActionButton size="sm" action={compareWithStripe} hidden={{ accountId }}>
        Compare with Stripe
      </ActionButton>
    </Permitted>
  );
}

export async function PermissionsNotice({
  runtime,
  checkPermissions,
}: UserContext & Actions<"checkPermissions">): Promise<ReactNode> {
  const missing = await listMissingPermissions(runtime);
  if (missing.length === 0) return null;
  return (
    <Notice tone="danger" title="The Stripe key lacks a permission">
      <p>Add it to the restricted key in Stripe's dashboard. Stripe says:</p>
      <ul className="wrap-anywhere list-disc pl-5">
        {missing.map((words) => (
          <li key={words}>{words}</li>
        ))}
      </ul>
      <div className="mt-2">
        <Permitted to="manage_system">
          <ActionButton size="sm" action={checkPermissions}>
            Check the key again
          </ActionButton>
        </Permitted>
      </div>
    </Notice>
  );
}

export async function FailingBillingCard({
  runtime,
  user,
  compareWithStripe,
}: UserContext & Actions<"compareWithStripe">): Promise<ReactNode> {
  const { accounts, total } = await listFailingAccounts(runtime, ROWS);
  if (total === 0) return null;
  const names = await accountNames(runtime.prisma, accounts);
  return (
    <Card
      flush
      id="billing"
      title="Billing that is failing"
      description="The last comparison of these accounts with Stripe did not finish. Each is tried again by itself, and its calls go on."
      footer={moreThanShown(ROWS, total)}
    >
      <Table
        label="Accounts whose billing is failing"
        rows={accounts}
        rowKey={({ accountId }) => accountId}
        columns={[
          { header: "Account", cell: ({ accountId }) => <AccountLink id={accountId} name={names.get(accountId)} /> },
          { header: "Cause", cell: ({ problem }) => <span className="wrap-anywhere">{problem}</span> },
          {
            header: "Since",
            cell: ({ failingSince }) => failingSince && <When at={failingSince} timeZone={user.timeZone} />,
          },
        ]}
        actions={({ accountId }) => <CompareButton accountId={accountId} compareWithStripe={compareWithStripe} />}
      />
    </Card>
  );
}
