import { DAY_MS } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { GRACE_MS } from "./timeline/phases";
import { yearlyCents } from "./timeline/prices";

/** Money received, less tax, refunds and lost disputes. A refund counts on the day of its payment. */
export interface Takings {
  /** Subscriptions and upgrades. */
  planCents: bigint;
  topUpCents: bigint;
  overageCents: bigint;
}

export interface Revenue extends Takings {
  /** What the running subscriptions were last paid at, a yearly one counting a twelfth, before discounts. */
  monthlyRecurringCents: bigint;
  subscribers: number;
  pastDue: number;
  refundedCents: bigint;
  /** Renewals and overage that are owed now, whenever they fell due. */
  unpaidCents: bigint;
  /** Only the UTC days with a payment, oldest first. */
  days: (Takings & { day: Date })[];
}

/** Takings from `from` up to and including `to`, with the subscriptions as they stand now. */
export async function readRevenue({ prisma, clock }: Runtime, range: { from: Date; to: Date }): Promise<Revenue> {
  const now = clock.date();
  const rows = await prisma.$queryRaw<(Takings & { dayNumber: number; refundedCents: bigint })[]>`
    SELECT floor(extract(epoch FROM paid_at) / 86400)::int AS "dayNumber",
      coalesce(sum(net) FILTER (WHERE kind IN ('subscription', 'rebill', 'upgrade')), 0)::bigint AS "planCents",
      coalesce(sum(net) FILTER (WHERE kind IN ('top_up', 'auto_top_up')), 0)::bigint AS "topUpCents",
      coalesce(sum(net) FILTER (WHERE kind = 'overage'), 0)::bigint AS "overageCents",
      sum(refunded_cents)::bigint AS "refundedCents"
    FROM payments, LATERAL (
      SELECT coalesce(sum(cents - tax_cents) FILTER (WHERE kind = 'payment'), 0)
          - coalesce(sum(cents - tax_cents) FILTER (WHERE kind IN ('refund', 'credit_note', 'chargeback')), 0) AS net,
        coalesce(sum(cents) FILTER (WHERE kind IN ('refund', 'credit_note')), 0) AS refunded_cents
      FROM money_entries WHERE payment_id = payments.id) money
    WHERE paid_at BETWEEN ${range.from} AND ${range.to}
    GROUP BY 1 ORDER BY 1`;
  const groups = await prisma.subscription.groupBy({
    by: ["paidInterval", "status"],
    where: {
      status: { in: ["active", "trialing", "past_due"] },
      OR: [{ paidThrough: { gt: now } }, { paidThrough: { gt: new Date(now.getTime() - GRACE_MS) }, cancels: false }],
    },
    _sum: { paidCents: true },
    _count: true,
  });
  const unpaid = await prisma.payment.aggregate({
    where: { kind: { in: ["subscription", "rebill", "overage"] }, status: { in: ["pending", "open"] } },
    _sum: { cents: true },
  });
  const total = (field: keyof Takings | "refundedCents"): bigint => rows.reduce((sum, row) => sum + row[field], 0n);
  const count = (some: typeof groups): number => some.reduce((sum, group) => sum + group._count, 0);
  const yearly = groups.reduce(
    (sum, group) => sum + yearlyCents({ cents: group._sum.paidCents ?? 0n, interval: group.paidInterval }),
    0n,
  );
  return {
    planCents: total("planCents"),
    topUpCents: total("topUpCents"),
    overageCents: total("overageCents"),
    refundedCents: total("refundedCents"),
    monthlyRecurringCents: (yearly + 6n) / 12n,
    subscribers: count(groups),
    pastDue: count(groups.filter(({ status }) => status === "past_due")),
    unpaidCents: unpaid._sum.cents ?? 0n,
    days: rows.map(({ dayNumber, planCents, topUpCents, overageCents }) => {
      return { day: new Date(dayNumber * DAY_MS), planCents, topUpCents, overageCents };
    }),
  };
}
