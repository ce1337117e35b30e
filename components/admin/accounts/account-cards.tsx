import type { ReactNode } from "react";
import { PaymentsTable } from "@/components/portal/billing/payments-table";
import { Card, Code, ConfirmDialog, Details, formatDate, formatMoney, TextField } from "@/components/ui";
import { listMembers } from "@/lib/access";
import type { Actions } from "@/lib/auth/form-state";
import { type Billing, listPayments, listStoppingDisputes, type PaymentView } from "@/lib/billing";
import { unitsToText } from "@/lib/kit/amounts";
import { newId } from "@/lib/kit/ids";
import { currencyDecimals } from "@/lib/kit/money";
import { Muted } from "../cells";
import { SettleDialog } from "../health/settle-dialog";
import { Permitted } from "../permitted";
import type { UrlFilters } from "../url-filters";
import { EditAccountDialog } from "./account-dialogs";
import type { AccountPage } from "./account-page";
import { AutoTopUpLine, DisputeLine, OverageLine } from "./spending-lines";

interface Props {
  page: AccountPage;
  billing: Billing;
}

export async function DetailsCard({
  page: { runtime, account, user },
  billing,
  allowOverage,
  resumeOverage,
  editAccount,
}: Props & Actions<"allowOverage" | "resumeOverage" | "editAccount">): Promise<ReactNode> {
  const members = await listMembers(runtime.prisma, account.id);
  const disputes = account.closedAt ? [] : await listStoppingDisputes(runtime.prisma, account.id);
  const { card, customerId } = billing;
  const ownerIsActive = members.some(({ email, signedInAt }) => email === account.email && signedInAt !== null);
  const edit = !account.closedAt && (
    <Permitted to="manage_accounts">
      <EditAccountDialog {...{ account, ownerIsActive, editAccount }} />
    </Permitted>
  );
  return (
    <Card title="Details" actions={edit}>
      <Details
        items={[
          { label: "Made", value: formatDate(account.createdAt, user.timeZone) },
          account.closedAt && { label: "Closed", value: formatDate(account.closedAt, user.timeZone) },
          account.externalId !== null && { label: "External id", value: <Code>{account.externalId}</Code> },
          { label: "Email", value: <span className="wrap-anywhere">{account.email ?? <Muted>None</Muted>}</span> },
          customerId !== null && { label: "At Stripe", value: <Code>{customerId}</Code> },
          card && { label: "Card", value: <span className="capitalize">{`${card.brand} ${card.last4 ?? ""}`}</span> },
          billing.paymentsOn && { label: "Auto top-up", value: <AutoTopUpLine view={billing.account} /> },
          billing.paymentsOn &&
            billing.account.standing.terms.overage.size > 0 && {
              label: "Overage",
              value: <OverageLine view={billing.account} allowOverage={allowOverage} />,
            },
          disputes.length > 0 && {
            label: "Dispute",
            value: <DisputeLine accountId={account.id} resumeOverage={resumeOverage} />,
          },
        ]}
      />
    </Card>
  );
}

export async function PaymentsCard({
  page,
  filters,
  cursor,
  refund,
  settleInvoice,
}: {
  page: AccountPage;
  filters: UrlFilters;
  cursor?: bigint;
} & Actions<"refund" | "settleInvoice">): Promise<ReactNode> {
  const accountId = page.account.id;
  const { payments, nextCursor } = await listPayments(page.runtime, {
    accountId,
    cursor: cursor?.toString(),
    limit: 10,
  });
  if (payments.length === 0 && !page.runtime.settings.stripe) return null;
  return (
    <Card flush title="Payments">
      <PaymentsTable
        payments={payments}
        timeZone={page.user.timeZone}
        action={(payment) => {
          const awaited = payment.owedCents > 0n && !payment.processing;
          return (
            (awaited || payment.refundableCents > 0n) && (
              <Permitted to="manage_billing">
                {awaited ? (
                  <SettleDialog {...{ payment, settleInvoice }} />
                ) : (
                  <RefundDialog {...{ accountId, payment }} refund={refund} />
                )}
              </Permitted>
            )
          );
        }}
      />
      {filters.pagination(nextCursor)}
    </Card>
  );
}

function RefundDialog({
  accountId,
  payment,
  refund,
}: { accountId: string; payment: PaymentView } & Actions<"refund">): ReactNode {
  const { id, kind, description, refundableCents, currency, grantId } = payment;
  const effect = grantId
    ? `Its credits are taken back in proportion${kind === "elsewhere" ? "" : ", and auto top-up pauses"}.`
    : kind === "overage"
      ? ""
      : "If all of the present period is refunded, the account loses the plan that it paid for.";
  return (
    <ConfirmDialog
      danger
      trigger="Refund"
      triggerProps={{ size: "sm", "aria-label": `Refund ${description}` }}
      title="Refund this payment?"
      description={`${whereRefundGoes(payment)} This cannot be undone. ${effect}`}
      confirmLabel={kind === "elsewhere" ? "Record the refund" : "Send the refund"}
      action={refund}
      hidden={{ accountId, paymentId: id, requestId: newId("req") }}
    >
      <TextField
        required
        name="amount"
        label={`Amount in ${currency.toUpperCase()}`}
        inputMode="decimal"
        defaultValue={unitsToText(refundableCents, currencyDecimals(currency))}
        hint={`Up to ${formatMoney(refundableCents, currency)}, for ${description}.`}
      />
      <TextField required name="reason" label="Reason" autoComplete="off" hint="Only staff see it." />
    </ConfirmDialog>
  );
}

function whereRefundGoes({ kind, outsideStripe, fromBalanceCents, carriedCents }: PaymentView): string {
  if (kind === "elsewhere") return "No money moves: this records a refund that you send yourself.";
  if (outsideStripe) return "It was paid outside Stripe, so the amount goes to the customer's balance at Stripe.";
  return fromBalanceCents + carriedCents > 0n
    ? "What the card paid goes back to it, and the rest to the customer's balance at Stripe."
    : "The money goes back to the card.";
}
