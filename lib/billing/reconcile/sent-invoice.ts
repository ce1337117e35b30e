import { formatDate, formatMoney } from "@/lib/kit/format";
import { DAY_MS } from "@/lib/kit/time";
import { graceEnd, wasGivenOnIssue } from "../books/invoicing";
import { entriesToReach, type NewMoney, shareOf, totalsOf } from "../books/money";
import type { Payment } from "../books/types";
import { renews } from "../timeline/phases";
import { type Commands, problemAlert, recording, type Step } from "./actions";
import { type Facts, type InvoiceAtStripe, listedSubscription } from "./facts";
import { give } from "./give";
import { planLineOf } from "./give-period";
import { creditsTakenBack, invoiceColumns, withUnused, writtenOff } from "./settle";

/** Records that a sent invoice is owed, and gives what it is for unless that waits for the payment. */
export function issueSent(facts: Facts, payment: Payment, invoice: InvoiceAtStripe): Step | null {
  const { atStripe } = facts;
  const { id: invoiceId, subscriptionId, issuedAt } = invoice;
  if (payment.withdrawn) return { do: "void", invoiceId };
  if (beginsAfterEnd(facts, invoice)) {
    // An earlier invoice that could not be read may have been paid, which would undo the lapse.
    return atStripe.setAside.size > 0 ? null : { do: "void", invoiceId };
  }
  const given = payment.grantOn === "payment" ? { writes: {} } : give(facts, payment, invoice.receipt, invoice);
  if (!given) return { do: "void", invoiceId };
  // Stripe mails a subscription's invoices by itself. An invoice whose mail is refused is owed all the same.
  const unsent =
    !subscriptionId && invoice.dueAt !== null && invoice.status === "open" && !atStripe.tried.has(invoiceId);
  if (unsent && !atStripe.refusals.has(payment.id)) return { do: "send", payment, invoiceId };

  const dueAt = new Date(invoice.dueAt ?? issuedAt + (payment.daysUntilDue ?? 0) * DAY_MS);
  const owed: NewMoney = { ...invoice.receipt.money, kind: "invoice", at: new Date(issuedAt), cashCents: 0n };
  return recording({
    ...given.writes,
    payment: {
      id: payment.id,
      status: "open",
      dueAt,
      failure: null,
      purchaseOrder: invoice.purchaseOrder,
      giveBacks: withUnused(payment, given.unusedCents ?? 0n),
      ...invoiceColumns(invoice),
      ...given.writes.payment,
    },
    money: entriesToReach(payment, ["invoice"], [owed], new Date(facts.account.now)),
  });
}

/** Stripe goes on invoicing until it is told that a plan has ended, and nobody owes for a period that begins after that. */
function beginsAfterEnd(facts: Facts, invoice: InvoiceAtStripe): boolean {
  const line = planLineOf(facts, invoice);
  if (!line) return false;
  if (invoice.subscriptionId !== facts.subscription?.stripeId) {
    return !renews(listedSubscription(facts, invoice.subscriptionId));
  }
  const { present } = facts.account.standing.timeline;
  return !present.price && present.from <= line.start;
}

/** The next step for a sent invoice that is issued and unpaid. `underWay` is whether a bank debit is paying it. */
export function followSent(
  facts: Facts,
  payment: Payment & { dueAt: Date },
  invoice: InvoiceAtStripe,
  { underWay, wanted }: { underWay: boolean; wanted: boolean },
): Step | null {
  const { id, processing } = payment;
  if (underWay !== processing) return recording({ payment: { id, processing: underWay } });
  return (
    followCreditNotes(facts, payment, invoice) ??
    followWriteOff(facts, payment, invoice) ??
    carryOutOrder(facts, payment, invoice) ??
    (wanted || underWay || facts.atStripe.refusals.has(id) ? null : { do: "void", invoiceId: invoice.id }) ??
    followLateness(facts, payment, invoice)
  );
}

function followCreditNotes(facts: Facts, payment: Payment, invoice: InvoiceAtStripe): Step | null {
  const { account, atStripe } = facts;
  if (totalsOf(payment).refundedCents === invoice.creditedCents) return null;
  const read = atStripe.returns.get(payment.id);
  if (!read) return { do: "read_returns", payment };
  const { cents: total, taxCents: tax } = invoice.receipt.money;
  const notes = read.found.flatMap(({ kind, reference, at, cents }): NewMoney[] =>
    kind === "credit_note" ? [{ kind, reference, at, cents, taxCents: shareOf(tax, cents, total) }] : [],
  );
  // A note that is newer than the reading of its invoice may have settled that invoice, so it waits for its event.
  if (notes.reduce((sum, { cents }) => sum + cents, 0n) !== invoice.creditedCents) return null;
  const money = entriesToReach(payment, ["credit_note"], notes, new Date(account.now));
  const takenBack = creditsTakenBack(facts, payment, money, "A credit note changed their invoice");
  return recording({ payment: { id: payment.id }, money, takenBack });
}

function followWriteOff(facts: Facts, payment: Payment, { status }: InvoiceAtStripe): Step | null {
  const invoiced = status === "uncollectible" ? payment.money.filter(({ kind }) => kind === "invoice") : [];
  const money = writtenOff(payment, invoiced, new Date(facts.account.now));
  if (money.length === 0) return null;
  const takenBack = creditsTakenBack(facts, payment, money, "Their invoice was not paid");
  return recording({ payment: { id: payment.id }, money, takenBack });
}

function carryOutOrder({ atStripe }: Facts, payment: Payment, { id: invoiceId, status }: InvoiceAtStripe): Step | null {
  const { id, settleAs, processing } = payment;
  if (!settleAs) return null;
  // Stripe changes no invoice while its debit is under way, and that debit may settle the invoice.
  const dropped = processing || atStripe.refusals.has(id) || (settleAs === "written_off" && status === "uncollectible");
  if (dropped) return recording({ payment: { id, settleAs: null } });
  return { do: settleAs === "paid" ? "mark_paid" : settleAs === "void" ? "void" : "write_off", invoiceId };
}

/** Lateness is judged by the due date, since Stripe's own overdue event comes only where the seller has set it up. */
function followLateness(facts: Facts, payment: Payment & { dueAt: Date }, invoice: InvoiceAtStripe): Step | null {
  const { now, standing } = facts.account;
  const { id, dueAt } = payment;
  const lateness = now >= graceEnd(facts, dueAt) ? "past_grace" : now >= dueAt.getTime() ? "overdue" : null;
  if (lateness === payment.lateness) return null;
  const isNews = payment.lateness === null || (lateness === "past_grace" && wasGivenOnIssue(payment));
  const tells = isNews && standing.closedAt === null && !(payment.processing && lateness === "overdue");
  return recording({ payment: { id, lateness }, commands: tells ? overdueAlert(facts, payment, invoice) : [] });
}

function overdueAlert(facts: Facts, payment: Payment & { dueAt: Date }, invoice: InvoiceAtStripe): Commands {
  const { now, standing } = facts.account;
  const end = graceEnd(facts, payment.dueAt);
  const forPlan = payment.subscriptionId !== null && payment.subscriptionId === facts.subscription?.stripeId;
  const owed = `Invoice ${invoice.number} for ${formatMoney(invoice.dueCents, payment.currency)}`;
  const due = `was due on ${formatDate(payment.dueAt, "UTC")}.`;
  const cure = "You can pay it from the Billing page.";
  if (forPlan && now >= end && standing.timeline.present.source === "lapse") {
    const message = `${owed} ${due} It is still unpaid, so you are now on ${standing.terms.name}. ${cure}`;
    return [problemAlert("Your plan has ended", message, payment.id)];
  }
  const loss =
    forPlan && standing.timeline.present.price ? "your plan ends" : standing.terms.overage.size > 0 && "overage stops";
  const then = !wasGivenOnIssue(payment)
    ? "The credits arrive when it is paid."
    : loss && (now < end ? `Unless it is paid by ${formatDate(end, "UTC")}, ${loss}.` : `Until it is paid, ${loss}.`);
  return [problemAlert(`${owed} is overdue`, [`It ${due}`, then, cure].filter(Boolean).join(" "), payment.id)];
}
