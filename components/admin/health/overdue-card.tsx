import type { ReactNode } from "react";
import { Card, formatDate, formatMoney, Table } from "@/components/ui";
import { accountNames } from "@/lib/admin/accounts/search-accounts";
import type { UserContext } from "@/lib/auth";
import type { Actions } from "@/lib/auth/form-state";
import { listOverdueInvoices } from "@/lib/billing";
import { AccountLink, moreThanShown, Note } from "../cells";
import { Permitted } from "../permitted";
import { SettleDialog } from "./settle-dialog";

const ROWS = 50;

export async function OverdueInvoicesCard({
  runtime,
  user,
  settleInvoice,
}: UserContext & Actions<"settleInvoice">): Promise<ReactNode> {
  const { invoices, total } = await listOverdueInvoices(runtime, ROWS);
  if (total === 0) return null;
  const names = await accountNames(runtime.prisma, invoices);
  return (
    <Card
      flush
      id="overdue"
      title="Overdue invoices"
      description="Their accounts' owners are told by mail and in the portal. An invoice leaves this list when it is paid, voided or written off."
      footer={moreThanShown(ROWS, total)}
    >
      <Table
        label="Invoices that are overdue"
        rows={invoices}
        columns={[
          { header: "Account", cell: ({ accountId }) => <AccountLink id={accountId} name={names.get(accountId)} /> },
          {
            header: "Invoice",
            cell: ({ invoiceNumber, description, processing }) => (
              <>
                {invoiceNumber}
                <Note>{processing ? `${description}. A bank debit is under way.` : description}</Note>
              </>
            ),
          },
          {
            header: "Due",
            className: "whitespace-nowrap",
            cell: ({ dueAt }) => dueAt && formatDate(dueAt, user.timeZone),
          },
          { header: "Owed", align: "right", cell: ({ owedCents, currency }) => formatMoney(owedCents, currency) },
        ]}
        actions={(payment) =>
          !payment.processing && (
            <Permitted to="manage_billing">
              <SettleDialog {...{ payment, settleInvoice }} />
            </Permitted>
          )
        }
      />
    </Card>
  );
}
