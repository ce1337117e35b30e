import { GRACE_MS } from "@/lib/billing/timeline/phases";

const PLAN_PAYMENTS = `payments p WHERE p.account_id = a.id COLLATE "default"
  AND p.kind IN ('subscription', 'rebill', 'upgrade')`;

/**
 * SQL for what the account `a` brings in a month at `time`: the price of its paid period before discounts, of which a
 * yearly one counts a twelfth. The subscription's row says so for the latest period, and the payments for earlier ones.
 * A payment counts once it is invoiced or paid, until all of it has been given back or written off.
 */
export function recurringCentsSql(time: string): string {
  const bySubscription = `SELECT s.paid_cents * CASE s.paid_interval WHEN 'year' THEN 1 ELSE 12 END
    FROM subscriptions s WHERE s.account_id = a.id COLLATE "default" AND s.since <= ${time}
      AND s.status IN ('active', 'trialing', 'past_due')
      AND (s.paid_through > ${time} OR s.paid_through > ${time} - interval '${GRACE_MS} milliseconds' AND NOT s.cancels)
      AND (SELECT true FROM ${PLAN_PAYMENTS} AND p.period_end > ${time} AND p.period_start > ${time} LIMIT 1) IS NULL`;
  const byPayments = `SELECT CASE WHEN p.kind = 'upgrade'
      THEN (p.purchase->'to'->'price'->>'cents')::bigint * CASE p.purchase->'to'->'price'->>'interval' WHEN 'year' THEN 1 ELSE 12 END
      ELSE p.cents * CASE WHEN p.period_end - p.period_start > interval '45 days' THEN 1 ELSE 12 END END
    FROM ${PLAN_PAYMENTS} AND p.period_end > ${time} AND p.period_start <= ${time} AND p.cents > 0
      AND (SELECT coalesce(sum(cents) FILTER (WHERE kind = 'payment'), sum(cents) FILTER (WHERE kind = 'invoice'))
          > coalesce(sum(cents) FILTER (WHERE kind NOT IN ('payment', 'invoice', 'dispute') AND recorded_at <= ${time}), 0)
          OR sum(cents) FILTER (WHERE kind = 'payment') = 0
        FROM money_entries WHERE payment_id = p.id)
    ORDER BY p.period_start DESC, p.position DESC LIMIT 1`;
  return `CASE WHEN a.closed_at <= ${time} THEN 0 ELSE (coalesce((${bySubscription}), (${byPayments}), 0) + 6) / 12 END`;
}
