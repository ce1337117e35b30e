import type { ReactNode } from "react";
import { Card, ConfirmDialog, Table, TextField } from "@/components/ui";
import { accountNames } from "@/lib/admin/accounts/search-accounts";
import { listOpenDebts } from "@/lib/admin/health/open-debts";
import type { UserContext } from "@/lib/auth";
import type { Actions } from "@/lib/auth/form-state";
import { AccountLink, AllClear, creditsIn } from "../cells";
import { Permitted } from "../permitted";

const MOST_ACCOUNTS = 100;

export async function DebtsCard({
  admin: { runtime },
  forgiveDebt,
}: { admin: UserContext } & Actions<"forgiveDebt">): Promise<ReactNode> {
  const catalog = runtime.catalogs.current;
  const debts = await listOpenDebts(runtime, MOST_ACCOUNTS);
  const names = await accountNames(runtime.prisma, debts);
  return (
    <Card
      flush
      title="Debts"
      description={`An account's next credits pay what its calls owe. The ${MOST_ACCOUNTS} accounts that owe the most are listed.`}
    >
      <Table
        label="Accounts that owe credits"
        rows={debts}
        rowKey={({ accountId, pool }) => `${accountId} ${pool}`}
        empty={<AllClear>No account owes credits.</AllClear>}
        columns={[
          { header: "Account", cell: ({ accountId }) => <AccountLink id={accountId} name={names.get(accountId)} /> },
          { header: "Owes", align: "right", cell: ({ pool, owed }) => creditsIn(catalog, pool, owed) },
          {
            header: "Action",
            align: "right",
            cell: ({ accountId, pool, owed }) => (
              <Permitted to="manage_billing">
                <ConfirmDialog
                  trigger="Forgive"
                  triggerProps={{ size: "sm" }}
                  title={`Forgive the debt of ${names.get(accountId) ?? accountId}`}
                  description={`Credits owed: ${creditsIn(catalog, pool, owed)}. They will not be collected, and this cannot be undone.`}
                  confirmLabel="Forgive the debt"
                  action={forgiveDebt}
                  hidden={{ accountId, pool }}
                >
                  <TextField required name="reason" label="Reason" autoComplete="off" hint="The customer sees it." />
                </ConfirmDialog>
              </Permitted>
            ),
          },
        ]}
      />
    </Card>
  );
}
