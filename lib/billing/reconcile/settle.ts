import { creditsText } from "@/lib/catalog/by-id";
import { formatMoney } from "@/lib/kit/format";
import { wasGivenOnIssue } from "../books/invoicing";
import { entriesToReach, type NewMoney, totalsOf, unitsTakenBack } from "../books/money";
import type { Writes } from "../books/record";
import { type Failure, isForPeriod, type Payment, type PaymentColumns } from "../books/types";
import { type Commands, type Given, problemAlert, recording, type Step } from "./actions";
import type { Facts, InvoiceAtStripe, Receipt } from "./facts";
import { give } from "./give";
import { takePlanBack } from "./take-plan-back";

/** Records the money and what it bought. A payment that can buy nothing any more is ordered back in the same commit. */
export function settlePaid(facts: Facts, payment: Payment, receipt: Receipt, invoice?: InvoiceAtStripe): Writes {
  const { money, intentId } = receipt;
  const given: Given | null = wasGivenOnIssue(payment) ? { writes: {} } : give(facts, payment, receipt, invoice);
  const giveBacks = withUnused(payment, given ? (given.unusedCents ?? 0n) : payment.cents);
  const entries: NewMoney[] = [{ kind: "payment", ...money }, ...writtenOff(payment, [], new Date(facts.account.now))];
  const reason = payment.grantId ? "Their invoice was paid" : "A credit note changed their invoice";
  // Money that the card was not charged came from the customer's balance, or was taken off by a credit note.
  const recheck = payment.recheck || giveBacks.length > 0 || (money.cashCents ?? 0n) < money.cents;
  return {
    ...given?.writes,
    payment: {
      id: payment.id,
      status: "paid",
      paidAt: money.at,
      paymentIntentId: intentId,
      giveBacks,
      recheck,
      failure: null,
      pause: null,
      processing: false,
      ...invoiceColumns(invoice),
      ...(given ? given.writes.payment : { periodStart: null, periodEnd: null }),
    },
    money: entries,
    takenBack: creditsTakenBack(facts, payment, entries, reason),
    commands: given ? given.writes.commands : [...endTopUp(payment), ...tellOfRefund(facts, payment, money.cents)],
  };
}

/** The payment's orders to give money back, with one more for the part of its price that bought nothing. */
export function withUnused({ giveBacks }: Payment, cents: bigint): Payment["giveBacks"] {
  return cents > 0n ? [...giveBacks, { key: "unused", cents: Number(cents), by: "farebox" }] : giveBacks;
}

/** How many of a sent invoice's credits stand taken back once `money` is added, where that needs recording. */
export function creditsTakenBack(
  { account }: Facts,
  payment: Payment,
  money: readonly NewMoney[],
  reason: string,
): Writes["takenBack"] {
  if (!payment.dueAt || !payment.units || account.standing.closedAt !== null) return undefined;
  return { units: unitsTakenBack(payment.units, totalsOf({ money: [...payment.money, ...money] })), reason };
}

function tellOfRefund({ account }: Facts, { description, currency }: Payment, cents: bigint): Commands {
  if (cents === 0n || account.standing.closedAt !== null) return [];
  const title = `Your payment of ${formatMoney(cents, currency)} is being refunded`;
  const message = `Your account had changed by the time it arrived, so "${description}" could no longer be given.`;
  return [problemAlert(title, message)];
}

/** Records that a payment was not made and can no longer be, and tells the customer why. */
export function settleUnpaid(facts: Facts, payment: Payment): Writes {
  if (payment.dueAt) return settleVoided(facts, payment);
  const { account, customer } = facts;
  const { id, kind, failure, pool, units } = payment;
  const commands = endTopUp(payment);
  const { closedAt, timeline } = account.standing;
  if (closedAt === null && failure && kind === "auto_top_up" && pool) {
    commands.push({ type: "pause_top_ups", reason: payment.pause ?? "declined" });
    const credits = creditsText(account.catalog, pool, units ?? 0n);
    const data = { credits, cents: Number(payment.cents), message: failure, card: customer?.cardId ?? null };
    commands.push({ type: "alert", alert: { kind: "top_up_failed", pool, data } });
  } else if (closedAt === null && failure && kind === "upgrade" && payment.processing) {
    const message = `${failure} Your plan is unchanged.`;
    commands.push(problemAlert("The payment for your upgrade failed", message));
  } else if (closedAt === null && failure && kind === "top_up") {
    const title = `Your payment of ${formatMoney(payment.cents, payment.currency)} for ${payment.description} failed`;
    commands.push(problemAlert(title, `${failure} No credits were added.`));
  } else if (payment.status === "open" && isForPeriod(payment) && timeline.present.source === "lapse") {
    const message = `Its renewal was not paid, so you are now on ${account.standing.terms.name}.`;
    commands.push(problemAlert("Your plan has ended", message));
  }
  const invoiced = payment.money.filter((entry) => entry.kind === "invoice");
  return {
    payment: { id, status: failure || payment.status === "open" ? "failed" : "abandoned", failure, processing: false },
    money: writtenOff(payment, invoiced, new Date(account.now)),
    commands,
  };
}

/** Voiding a sent invoice ends its debt, and takes back its credits or the present period of its plan. */
function settleVoided(facts: Facts, payment: Payment): Writes {
  const invoiced = payment.money.filter((entry) => entry.kind === "invoice");
  const money = writtenOff(payment, invoiced, new Date(facts.account.now));
  const isOpen = facts.account.standing.closedAt === null;
  return {
    ...(isOpen && takePlanBack(facts, payment, totalsOf(payment))),
    payment: { id: payment.id, status: "failed", processing: false },
    money,
    takenBack: creditsTakenBack(facts, payment, money, "Their invoice was voided"),
  };
}

/** Records that an invoice awaits the customer, and tells them the first time. Null if that is recorded already. */
export function leaveOpen(
  facts: Facts,
  payment: Payment,
  invoice: InvoiceAtStripe | null,
  cause: Failure,
): Step | null {
  const { account } = facts;
  const now = new Date(account.now);
  // An upgrade that is not paid is dropped, so only the other kinds are ever owed.
  const issued = invoice && invoice.status !== "draft" && payment.kind !== "upgrade";
  const owed: NewMoney[] = issued ? [{ ...invoice.receipt.money, kind: "invoice", at: now, cashCents: 0n }] : [];
  const money = [
    ...entriesToReach(payment, ["invoice"], owed, now),
    ...writtenOff(payment, invoice?.status === "uncollectible" ? owed : [], now),
  ];
  const isNew = payment.status !== "open";
  const same =
    payment.failure === cause.message && payment.invoiceUrl === (invoice?.url ?? null) && !payment.processing;
  if (!isNew && same && money.length === 0) return null;
  const commands = isNew && account.standing.closedAt === null ? unpaidAlert(payment, invoice, cause) : [];
  // Stripe has just tried the card for this renewal, so Farebox tries again only when there is a new card.
  const tried = isNew && payment.kind === "subscription" ? { attemptedAt: now } : {};
  const open = { id: payment.id, status: "open" as const, failure: cause.message, processing: false };
  return recording({ payment: { ...open, ...tried, ...invoiceColumns(invoice) }, money, commands });
}

/** Calls stop waiting for a top-up that will take days. */
export function noteUnderWay({ id, kind, cause }: Payment, invoice: InvoiceAtStripe): Writes {
  return {
    payment: { id, status: "pending", processing: true, failure: null, ...invoiceColumns(invoice) },
    commands: kind === "auto_top_up" ? [{ type: "delay_top_up", id: cause }] : [],
  };
}

export function invoiceColumns(invoice?: InvoiceAtStripe | null): Partial<PaymentColumns> {
  if (!invoice) return {};
  const { id, number, url, balanceCents } = invoice;
  return { invoiceId: id, invoiceNumber: number, invoiceUrl: url, balanceCents };
}

function endTopUp({ kind, cause }: Payment): Commands {
  return kind === "auto_top_up" ? [{ type: "settle_top_up", id: cause, paid: false }] : [];
}

/** The entries that write off what credit notes have left of `invoiced`. With nothing invoiced, they undo a write-off. */
export function writtenOff(payment: Payment, invoiced: readonly NewMoney[], now: Date): NewMoney[] {
  const notes = payment.money.filter(({ kind }) => kind === "credit_note");
  const left = (field: "cents" | "taxCents"): bigint =>
    invoiced.reduce((sum, each) => sum + each[field], 0n) - notes.reduce((sum, each) => sum + each[field], 0n);
  const wanted = invoiced.slice(0, 1).map(({ reference }): NewMoney => {
    return { kind: "write_off", reference, cents: left("cents"), taxCents: left("taxCents"), at: now };
  });
  return entriesToReach(payment, ["write_off"], wanted, now);
}

function unpaidAlert(payment: Payment, invoice: InvoiceAtStripe | null, cause: Failure): Commands {
  if (payment.kind === "upgrade") return [];
  const cents = invoice && invoice.status !== "draft" ? invoice.dueCents : payment.cents;
  const amount = formatMoney(cents, payment.currency);
  const cure = "pay the invoice or save another card on the Billing page.";
  const [title, next] = isForPeriod(payment)
    ? [`Your renewal of ${amount} was not paid`, `Your plan stays for up to 14 days. To keep it, ${cure}`]
    : [`An overage invoice of ${amount} is unpaid`, `Overage is stopped until you ${cure}`];
  return [problemAlert(title, `${cause.message} ${next}`, payment.id)];
}
