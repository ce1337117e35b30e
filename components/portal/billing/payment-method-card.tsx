import { CreditCard } from "lucide-react";
import type { ReactNode } from "react";
import { ActionButton, Card, formatCount } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import { type BillingView, cardText } from "./wording";

type Props = BillingView & Actions<"save" | "openPortal">;

export function PaymentMethodCard({ billing, save, openPortal }: Props): ReactNode {
  if (!billing.paymentsOn) return null;
  const { card, invoicing } = billing;
  return (
    <Card title={invoicing ? "How you pay" : "Card"}>
      {invoicing && (
        <p className="wrap-anywhere mb-4">
          Your plan and overage are billed by invoice, with {formatCount(invoicing.daysUntilDue, "day")} to pay
          {invoicing.purchaseOrder && `, under purchase order ${invoicing.purchaseOrder}`}.
        </p>
      )}
      <div className="flex items-center gap-3">
        <span className="grid h-10 w-14 shrink-0 place-items-center rounded-md border bg-subtle text-muted">
          <CreditCard aria-hidden className="size-5" />
        </span>
        <div className="min-w-0">
          <p className="font-medium first-letter:uppercase">{card ? cardText(card) : "No card is saved"}</p>
          <p className="text-[13px] text-muted">
            {card?.expiry && `Expires ${card.expiry}. `}
            {invoicing
              ? "Only auto top-up needs one."
              : card
                ? "It pays for everything here."
                : "Stripe keeps your card; we never see its number."}
          </p>
        </div>
      </div>
      <div className="mt-4 flex flex-wrap items-start gap-2">
        <ActionButton size="sm" action={save}>
          {card ? "Replace card" : "Save a card"}
        </ActionButton>
        {billing.customerId && (
          <ActionButton size="sm" action={openPortal}>
            Billing details
          </ActionButton>
        )}
      </div>
    </Card>
  );
}
