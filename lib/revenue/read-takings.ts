import { inSnapshot } from "@/lib/kit/database/snapshot";
import { DAY_MS } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { recurringCentsSql } from "./facts/recurring";

/** The report's cash, by what it paid for: money in less money out, on the day that Farebox learnt of it. */
export interface Received {
  /** Subscriptions and upgrades. */
  planCents: bigint;
  topUpCents: bigint;
  overageCents: bigint;
}

export interface Takings extends Received {
  /** The money that went out, which is taken off the figures above. */
  refundedCents: bigint;
  /** The report's recurring revenue, as it stands now. */
  monthlyRecurringCents: bigint;
  subscribers: number;
  pastDue: number;
  /** Only the UTC days on which money moved, oldest first. */
  days: (Received & { day: Date })[];
}

const RECURRING = `SELECT coalesce(sum(cents), 0) AS cents, count(*)::int AS subscribers,
    (count(*) FILTER (WHERE status = 'past_due'))::int AS "pastDue"
  FROM (SELECT held.status, ${recurringCentsSql("$1::timestamptz")} AS cents
    FROM subscriptions held JOIN accounts a ON a.id = held.account_id OFFSET 0) each_account
  WHERE cents > 0`;

/** For the console's overview: the cash from `from` up to and including `to`, and the subscriptions as they stand now. */
export async function readTakings(runtime: Runtime, range: { from: Date; to: Date }): Promise<Takings> {
  const { prisma, clock } = runtime;
  const rows = await prisma.$queryRaw<(Received & { dayNumber: number; refundedCents: bigint })[]>`
    SELECT floor(extract(epoch FROM recorded_at) / 86400)::int AS "dayNumber",
      coalesce(sum(cash) FILTER (WHERE p.kind IN ('subscription', 'rebill', 'upgrade')), 0)::bigint AS "planCents",
      coalesce(sum(cash) FILTER (WHERE p.kind NOT IN ('subscription', 'rebill', 'upgrade', 'overage')), 0)::bigint AS "topUpCents",
      coalesce(sum(cash) FILTER (WHERE p.kind = 'overage'), 0)::bigint AS "overageCents",
      coalesce(sum(cash_cents) FILTER (WHERE m.kind <> 'payment'), 0)::bigint AS "refundedCents"
    FROM money_entries m JOIN payments p ON p.id = m.payment_id,
      LATERAL (SELECT CASE m.kind WHEN 'payment' THEN cash_cents ELSE -cash_cents END AS cash) signed
    WHERE recorded_at BETWEEN ${range.from} AND ${range.to} AND cash_cents <> 0
    GROUP BY 1 ORDER BY 1`;
  type Recurring = Pick<Takings, "subscribers" | "pastDue"> & { cents: string };
  const [recurring] = await inSnapshot(runtime, "overview", (ask) => ask<Recurring>(RECURRING, clock.date()));
  const total = (field: keyof Received | "refundedCents"): bigint => rows.reduce((sum, row) => sum + row[field], 0n);
  return {
    planCents: total("planCents"),
    topUpCents: total("topUpCents"),
    overageCents: total("overageCents"),
    refundedCents: total("refundedCents"),
    monthlyRecurringCents: BigInt(recurring?.cents ?? 0),
    subscribers: recurring?.subscribers ?? 0,
    pastDue: recurring?.pastDue ?? 0,
    days: rows.map(({ dayNumber, planCents, topUpCents, overageCents }) => {
      return { day: new Date(dayNumber * DAY_MS), planCents, topUpCents, overageCents };
    }),
  };
}
