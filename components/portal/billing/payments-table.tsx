import { ReceiptText } from "lucide-react";
import type { ReactNode } from "react";
import { Badge, type Column, EmptyState, Table, type Tone } from "@/components/ui";
import type { PaymentView } from "@/lib/billing";
import { formatDate, formatMoney } from "@/lib/kit/format";

const STATES: Record<PaymentView["status"], [Tone, string]> = {
  paid: ["ok", "Paid"],
  pending: ["info", "On its way"],
  open: ["danger", "Unpaid"],
  failed: ["danger", "Failed"],
  abandoned: ["neutral", "Withdrawn"],
  external: ["neutral", "Billed separately"],
};

interface Props {
  payments: readonly PaymentView[];
  timeZone: string;
  /** For a last column, such as an admin's refund button. */
  action?: (payment: PaymentView) => ReactNode;
}

export function PaymentsTable({ payments, timeZone, action }: Props): ReactNode {
  const columns: Column<PaymentView>[] = [
    {
      header: "For",
      cell: ({ kind, description, failure, purchaseOrder, reference }) => (
        <>
          {kind === "auto_top_up" ? `Auto top-up: ${description}` : description}
          {[
            failure,
            purchaseOrder && `Purchase order ${purchaseOrder}`,
            reference && `Paid directly, reference ${reference}`,
          ].map(
            (note) =>
              note && (
                <p key={note} className="wrap-anywhere font-normal text-muted text-xs">
                  {note}
                </p>
              ),
          )}
        </>
      ),
    },
    {
      header: "Date",
      className: "whitespace-nowrap",
      cell: ({ paidAt, createdAt }) => formatDate(paidAt ?? createdAt, timeZone),
    },
    { header: "Status", cell: (payment) => <Status payment={payment} timeZone={timeZone} /> },
    { header: "Amount", align: "right", cell: (payment) => <Amount payment={payment} /> },
    {
      header: "Invoice",
      align: "right",
      cell: ({ invoiceUrl, invoiceNumber }) =>
        invoiceUrl ? (
          <a className="link" href={invoiceUrl} target="_blank" rel="noreferrer">
            {invoiceNumber ?? "Open"}
          </a>
        ) : (
          <span className="text-muted">None</span>
        ),
    },
  ];
  const empty = (
    <EmptyState icon={ReceiptText} title="No payments yet">
      Each payment is listed here with its invoice.
    </EmptyState>
  );
  return <Table label="All payments" columns={columns} rows={payments} actions={action} empty={empty} />;
}

function Status({ payment, timeZone }: { payment: PaymentView; timeZone: string }): ReactNode {
  const { status, dispute, refundedCents, refundableCents, carriedCents, processing } = payment;
  if (payment.dueAt && status !== "paid" && !processing) {
    if (status === "failed" || payment.writtenOff) return <Badge>{status === "failed" ? "Void" : "Written off"}</Badge>;
    return payment.overdue ? (
      <Badge tone="danger">Overdue</Badge>
    ) : (
      <Badge tone="info">Due {formatDate(payment.dueAt, timeZone)}</Badge>
    );
  }
  if (payment.sending) return <Badge tone="info">Being issued</Badge>;
  if (dispute === "open") return <Badge tone="warn">Disputed</Badge>;
  if (dispute === "lost") return <Badge>Charged back</Badge>;
  if (refundedCents > payment.creditedCents)
    return <Badge>{refundableCents > 0n ? "Partly refunded" : "Refunded"}</Badge>;
  if (refundedCents > 0n && refundableCents === 0n) return <Badge>Credited</Badge>;
  if (carriedCents > 0n) return <Badge tone="info">Carried</Badge>;
  if (processing && (status === "pending" || status === "open")) return <Badge tone="info">At the bank</Badge>;
  const [tone, label] = STATES[status];
  return <Badge tone={tone}>{label}</Badge>;
}

function Amount({ payment }: { payment: PaymentView }): ReactNode {
  const { status, cents, paidCents, taxCents, refundedCents, carriedCents, fromBalanceCents, currency } = payment;
  const money = (amount: bigint): string => formatMoney(amount, currency);
  const charged = status === "paid" && carriedCents === 0n;
  const priced = charged && fromBalanceCents === 0n ? cents + taxCents : paidCents;
  const notes = [
    taxCents > 0n && `with ${money(taxCents)} tax`,
    carriedCents > 0n && "added to the next invoice",
    fromBalanceCents > 0n && `and ${money(fromBalanceCents)} from the credit balance`,
    paidCents > priced && `${money(cents)} and an amount carried from earlier`,
    paidCents < priced && `priced at ${money(cents)}`,
    payment.creditedCents > 0n && `${money(payment.creditedCents)} credited`,
    refundedCents > payment.creditedCents && `${money(refundedCents - payment.creditedCents)} refunded`,
  ].filter(Boolean);
  return (
    <>
      {money(charged ? paidCents : cents)}
      {notes.length > 0 && <p className="text-muted text-xs">{notes.join(", ")}</p>}
    </>
  );
}
