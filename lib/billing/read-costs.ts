import { maxOf } from "@/lib/kit/amounts";
import type { Kit } from "@/lib/kit/kit";
import type { Instant } from "@/lib/kit/time";
import type { Span } from "@/lib/usage/calendar";
import type { Period, UsageSpan } from "@/lib/usage/periods";
import { ownGiveBackCents, totalsOf } from "./books/money";
import { readPayments } from "./books/read-books";
import type { Payment } from "./books/types";
import { type PaymentView, viewPayment } from "./list-payments";
import type { Billing } from "./read-billing";
import { openOverageCents } from "./spending/overage";

export type CostKind = "plan" | "credits" | "overage";

/** A payment that was made or is owed, and what it comes to. */
export interface Cost {
  kind: CostKind;
  /** A plan counts on the first day that it pays for, and overage on the last. Credits count when they are bought. */
  at: Instant;
  paid: boolean;
  /** Once paid, with tax and less refunds. Until then, the price. */
  cents: bigint;
  pool: string | null;
  payment: PaymentView;
}

const KINDS: Record<Payment["kind"], CostKind> = {
  subscription: "plan",
  rebill: "plan",
  upgrade: "plan",
  top_up: "credits",
  auto_top_up: "credits",
  prepaid: "credits",
  elsewhere: "credits",
  overage: "overage",
};

/** What the account has paid or owes for a span, oldest first. The overview, Usage and statements all add these up. */
export async function readCosts({ prisma }: Kit, accountId: string, { from, to }: Span): Promise<Cost[]> {
  const within = { gte: new Date(from), lte: new Date(to) };
  const payments = await readPayments(prisma, {
    where: {
      accountId,
      status: { in: ["paid", "open", "pending", "external"] },
      OR: [{ createdAt: within }, { paidAt: within }, { periodStart: within }, { periodEnd: within }],
    },
    orderBy: { position: "asc" },
  });
  return payments.flatMap((payment) => costOf(payment) ?? []).filter(({ at }) => at >= from && at < to);
}

/** The costs of a span of usage, with what the present cycle owes and has no invoice for yet. */
export async function readSpanCosts(
  kit: Kit,
  billing: Billing,
  span: UsageSpan,
  periods: readonly Period[] = [],
): Promise<Pick<Cost, "kind" | "at" | "paid" | "cents">[]> {
  const { account: view, subscription, paymentsOn } = billing;
  const { standing, cycle, now } = view;
  const period = periods.find(
    ({ usage }) => usage.era === span.era && usage.from === span.from && usage.to === span.to,
  );
  const { from, to } = period?.money ?? span;
  const costs = await readCosts(kit, view.id, { from, to });
  const unpaid = (kind: CostKind, at: Instant, cents: bigint) => ({ kind, at, cents, paid: false });
  const owed = [unpaid("overage", now, openOverageCents(view))];
  if (!paymentsOn && standing.closedAt === null)
    owed.push(unpaid("plan", cycle.start, standing.terms.priceCents ?? 0n));
  if (subscription?.renewal === "collecting" && !subscription.cancelled) {
    const at = subscription.paid.through.getTime();
    const isInvoiced = costs.some((cost) => cost.kind === "plan" && cost.at >= at);
    if (!isInvoiced) owed.push(unpaid("plan", at, standing.timeline.present.price?.cents ?? 0n));
  }
  return [...costs, ...owed.filter(({ at, cents }) => cents > 0n && at >= from && at < to)];
}

function costOf(payment: Payment): Cost | null {
  const { kind, status, withdrawn, processing, pool } = payment;
  const paid = status === "paid";
  // A checkout or an upgrade that awaits the customer may still be dropped, so it is not owed.
  if (!paid && (withdrawn || ((kind === "top_up" || kind === "upgrade") && !processing))) return null;
  const { totalCents, returnedCents, refundedCents } = totalsOf(payment);
  const cents = paid
    ? totalCents - returnedCents
    : maxOf(0n, payment.cents - ownGiveBackCents(payment) - refundedCents);
  return { kind: KINDS[kind], at: countsAt(payment), paid, cents, pool, payment: viewPayment(payment) };
}

function countsAt({ kind, periodStart, periodEnd, paidAt, createdAt }: Payment): Instant {
  if (kind === "prepaid") return createdAt.getTime();
  if (kind === "overage" && periodEnd) return periodEnd.getTime() - 1;
  return (((kind === "subscription" || kind === "rebill") && periodStart) || paidAt || createdAt).getTime();
}

export function sumCosts(costs: readonly { cents: bigint }[]): bigint {
  return costs.reduce((sum, { cents }) => sum + cents, 0n);
}
