import type { ReactNode } from "react";
import { CommitmentMeters } from "@/components/portal/billing/commitments-card";
import { Card, Details, formatCount } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import { type Billing, readCommitments } from "@/lib/billing";
import { Muted } from "../cells";
import { Permitted } from "../permitted";
import type { AccountPage } from "./account-page";
import { EndInvoicingDialog, InvoiceCreditsDialog, InvoicingDialog, RecordPaymentDialog } from "./invoice-dialogs";

type Props = { page: AccountPage; billing: Billing } & Actions<
  "setInvoicing" | "endInvoicing" | "invoiceCredits" | "recordPayment"
>;

export async function InvoicingCard({ page, billing, ...actions }: Props): Promise<ReactNode> {
  const { invoicing, paymentsOn, account } = billing;
  if (account.standing.closedAt !== null) return null;
  const commitments = await readCommitments(page.runtime, account);
  const sell = (
    <Permitted to="manage_billing">
      <RecordPaymentDialog billing={billing} recordPayment={actions.recordPayment} />
      {paymentsOn && <InvoiceCreditsDialog billing={billing} invoiceCredits={actions.invoiceCredits} />}
    </Permitted>
  );
  const method = (
    <div className="flex flex-wrap items-center gap-2">
      <span className="mr-1">{invoicing ? "By invoice" : "By card"}</span>
      <Permitted to="manage_billing">
        <InvoicingDialog billing={billing} setInvoicing={actions.setInvoicing} />
        {invoicing && <EndInvoicingDialog billing={billing} endInvoicing={actions.endInvoicing} />}
      </Permitted>
    </div>
  );
  return (
    <Card title="Invoicing" actions={sell}>
      <Details
        items={[
          { label: "Pays", value: paymentsOn ? method : <Muted>Outside Farebox, since payments are off</Muted> },
          invoicing && {
            label: "Terms",
            value: `${formatCount(invoicing.daysUntilDue, "day")} to pay, then ${formatCount(invoicing.graceDays, "day")} of grace`,
          },
          !!invoicing?.purchaseOrder && {
            label: "Purchase order",
            value: <span className="wrap-anywhere">{invoicing.purchaseOrder}</span>,
          },
        ]}
      />
      {commitments.length > 0 && (
        <div className="mt-4 border-t pt-4">
          <CommitmentMeters commitments={commitments} timeZone={page.user.timeZone} />
        </div>
      )}
    </Card>
  );
}
