import type { ReactNode } from "react";
import { ConfirmDialog, optionsOf, SelectField, TextField } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import type { Billing } from "@/lib/billing";
import { newId } from "@/lib/kit/ids";
import { describePrice } from "./billing-words";

const USUAL_DAYS = 30;

interface Props {
  billing: Billing;
}

export function InvoicingDialog({ billing, setInvoicing }: Props & Actions<"setInvoicing">): ReactNode {
  const { account, invoicing, graceDays, pricesToStart, subscription } = billing;
  const starts = pricesToStart.map((price) => ({
    value: `${price.interval} ${price.cents}`,
    label: `Invoice ${describePrice(price, account.catalog.currency)}, ${subscription ? "from the next period" : "starting now"}`,
  }));
  return (
    <ConfirmDialog
      trigger={invoicing ? "Change the terms" : "Bill by invoice"}
      triggerProps={{ size: "sm" }}
      title={invoicing ? "Change the invoice terms" : "Bill this account by invoice"}
      description="From the next invoice on, Stripe mails the plan's and the overage's invoices to the account's address, and charges no card. The customer can cancel, but must ask you to change plan."
      confirmLabel="Save the terms"
      action={setInvoicing}
      hidden={{ accountId: account.id }}
    >
      {starts.length > 0 && (
        <SelectField
          name="start"
          label={`The plan ${account.standing.terms.name}`}
          options={[...starts, { value: "none", label: "Do not bill it" }]}
          defaultValue={invoicing ? "none" : undefined}
        />
      )}
      <TermsFields billing={billing} />
      <TextField
        required
        name="grace_days"
        label="Days of grace"
        inputMode="numeric"
        defaultValue={graceDays}
        hint="This long after its due date, an unpaid invoice stops overage, and one for the plan ends the plan."
      />
    </ConfirmDialog>
  );
}

export function EndInvoicingDialog({ billing, endInvoicing }: Props & Actions<"endInvoicing">): ReactNode {
  const next = billing.card
    ? "The next renewal and overage are charged to the saved card."
    : "No card is saved, so the next renewal fails unless the customer saves one first.";
  return (
    <ConfirmDialog
      trigger="Go back to the card"
      triggerProps={{ size: "sm" }}
      title="Go back to billing by card?"
      description={`${next} Invoices that are issued stay as they are.`}
      confirmLabel="Bill by card"
      action={endInvoicing}
      hidden={{ accountId: billing.account.id }}
    />
  );
}

export function InvoiceCreditsDialog({ billing, invoiceCredits }: Props & Actions<"invoiceCredits">): ReactNode {
  return (
    <ConfirmDialog
      trigger="Invoice credits"
      triggerProps={{ size: "sm" }}
      title="Invoice prepaid credits"
      description="Stripe issues the invoice now, and mails it if the account has an address. No card is charged."
      confirmLabel="Send the invoice"
      action={invoiceCredits}
      hidden={{ accountId: billing.account.id, requestId: newId("req") }}
    >
      <SaleFields billing={billing} />
      <TermsFields billing={billing} />
      <SelectField
        name="grant_on"
        label="The credits arrive"
        options={[
          { value: "payment", label: "When the invoice is paid" },
          { value: "issue", label: "Now, when it is issued" },
        ]}
      />
    </ConfirmDialog>
  );
}

export function RecordPaymentDialog({ billing, recordPayment }: Props & Actions<"recordPayment">): ReactNode {
  return (
    <ConfirmDialog
      trigger="Record a payment"
      triggerProps={{ size: "sm" }}
      title="Record a payment made elsewhere"
      description="For money that reached you without Stripe, such as a bank transfer. The credits arrive now, and count as bought and as revenue."
      confirmLabel="Record it"
      action={recordPayment}
      hidden={{ accountId: billing.account.id, requestId: newId("req") }}
    >
      <SaleFields billing={billing} />
      <TextField
        required
        name="reference"
        label="Reference"
        autoComplete="off"
        hint="Such as the transfer's id. The customer sees it."
      />
    </ConfirmDialog>
  );
}

function SaleFields({ billing: { account } }: Props): ReactNode {
  const { pools, currency } = account.catalog;
  const options = optionsOf(pools.values());
  return (
    <>
      {options.length > 1 && <SelectField name="pool" label="Pool" options={options} />}
      <div className="grid grid-cols-2 gap-3">
        <TextField required name="credits" label="Credits" inputMode="decimal" autoComplete="off" />
        <TextField
          required
          name="amount"
          label={`Price in ${currency.toUpperCase()}`}
          inputMode="decimal"
          autoComplete="off"
          hint="Before tax."
        />
      </div>
      <TextField
        name="expires_at"
        type="date"
        label="Last day"
        hint="Optional. It makes them a commitment, which expires when this day ends, in UTC."
      />
    </>
  );
}

function TermsFields({ billing: { invoicing } }: Props): ReactNode {
  return (
    <div className="grid grid-cols-2 gap-3">
      <TextField
        required
        name="days_until_due"
        label="Days to pay"
        inputMode="numeric"
        defaultValue={invoicing?.daysUntilDue ?? USUAL_DAYS}
      />
      <TextField
        name="purchase_order"
        label="Purchase order"
        autoComplete="off"
        defaultValue={invoicing?.purchaseOrder ?? ""}
        hint="Optional."
      />
    </div>
  );
}
