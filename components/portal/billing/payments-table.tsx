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
      cell: ({ kind, description, failure }) => (
        <>
          {kind === "auto_top_up" ? `Auto top-up: ${description}` : description}
          {failure && <p className="font-normal text-muted text-xs">{failure}</p>}
        </>
      ),
    },
    {
      header: "Date",
      className: "whitespace-nowrap",
      cell: ({ paidAt, createdAt }) => formatDate(paidAt ?? createdAt, timeZone),
    },
    { header: "Status", cell: (payment) => <Status payment={payment} /> },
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

function Status({ payment }: { payment: PaymentView }): ReactNode {
  const { status, dispute, refundedCents, refundableCents, carriedCents, processing } = payment;
  if (dispute === "open") return <Badge tone="warn">Disputed</Badge>;
  if (dispute === "lost") return <Badge>Charged back</Badge>;
  if (refundedCents > 0n) return <Badge>{refundableCents > 0n ? "Partly refunded" : "Refunded"}</Badge>;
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
    refundedCents > 0n && `${money(refundedCents)} refunded`,
  ].filter(Boolean);
  return (
    <>
      {money(charged ? paidCents : cents)}
      {notes.length > 0 && <p className="text-muted text-xs">{notes.join(", ")}</p>}
    </>
  );
}
