import type { ReactNode } from "react";
import { ButtonLink, Notice } from "@/components/ui";
import type { PaymentView } from "@/lib/billing";
import { sentences } from "@/lib/billing/spending";
import { formatDate, formatMoney } from "@/lib/kit/format";
import type { BillingView } from "./wording";

export function SentInvoiceNotice({ billing, timeZone, payment }: BillingView & { payment: PaymentView }): ReactNode {
  const { kind, dueAt, overdue, invoiceNumber, invoiceUrl, owedCents, currency, purchaseOrder } = payment;
  const { subscription } = billing;
  const day = dueAt && formatDate(dueAt, timeZone);
  const endsAt =
    overdue && kind === "subscription" && subscription?.invoiceUnpaid === "overdue" && subscription.fallsAt;
  const pay = invoiceUrl && (
    <ButtonLink plain size="sm" href={invoiceUrl}>
      Pay the invoice
    </ButtonLink>
  );
  return (
    <Notice
      tone={overdue ? "danger" : undefined}
      title={`Invoice ${invoiceNumber} for ${formatMoney(owedCents, currency)} is ${overdue ? "overdue" : `due on ${day}`}`}
      action={pay}
    >
      {sentences(
        `${payment.description}${purchaseOrder ? `, purchase order ${purchaseOrder}` : ""}.`,
        overdue && `It was due on ${day}.`,
        payment.grantOn === "payment" && "The credits arrive when it is paid.",
        endsAt && `Your plan stays until ${formatDate(endsAt, timeZone)}.`,
      )}
    </Notice>
  );
}
