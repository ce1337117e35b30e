import type { ReactNode } from "react";
import { CheckField, ConfirmDialog, formatMoney } from "@/components/ui";
import type { Actions } from "@/lib/auth/form-state";
import type { PaymentView } from "@/lib/billing";

export function SettleDialog({
  payment,
  settleInvoice,
}: { payment: PaymentView } & Actions<"settleInvoice">): ReactNode {
  const { id, kind, grantId, invoiceNumber, owedCents, currency, writtenOff } = payment;
  const credits = grantId ? " Its unspent credits are taken back." : "";
  const plan = kind === "subscription" ? " If it is for the present period, the plan ends now." : "";
  const choices = [
    { value: "paid", label: "It was paid outside Stripe", hint: "For example, by a transfer to your own bank." },
    { value: "void", label: "Void it", hint: `Nothing is owed any more. This cannot be undone.${credits}${plan}` },
    {
      value: "written_off",
      label: "Write it off",
      hint: `You no longer expect the money, but it can still be paid.${credits}`,
    },
  ].filter(({ value }) => !(writtenOff && value === "written_off"));
  return (
    <ConfirmDialog
      trigger="Settle"
      triggerProps={{ size: "sm", "aria-label": `Settle invoice ${invoiceNumber}` }}
      title={`Settle invoice ${invoiceNumber}`}
      description={`${formatMoney(owedCents, currency)} is owed. To lower the amount, issue a credit note at Stripe.`}
      confirmLabel="Settle it"
      action={settleInvoice}
      hidden={{ paymentId: id }}
    >
      {choices.map((choice) => (
        <CheckField key={choice.value} required type="radio" name="as" {...choice} />
      ))}
    </ConfirmDialog>
  );
}
