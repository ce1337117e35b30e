-- The plan moves from two places, the account and its subscription, into one timeline, and money into append-only entries.
-- SQL cannot read a catalog, so a phase whose version is not known names the live one. Loading such a phase takes the
-- last version that had its plan.

CREATE FUNCTION pg_temp.ms(t timestamptz) RETURNS bigint LANGUAGE sql
  AS 'SELECT (extract(epoch FROM t) * 1000)::bigint';
CREATE FUNCTION pg_temp.price(cents bigint, per text) RETURNS jsonb LANGUAGE sql
  AS $$SELECT jsonb_build_object('cents', cents, 'interval', per)$$;
CREATE FUNCTION pg_temp.phase(begins bigint, plan text, version int, overrides jsonb, price jsonb, source text)
  RETURNS jsonb LANGUAGE sql AS $$SELECT jsonb_build_object('from', begins, 'plan', plan, 'version', version,
    'overrides', overrides, 'price', price, 'source', source)$$;

CREATE TEMPORARY TABLE subscribers ON COMMIT DROP AS
SELECT s.*, i.catalog_version AS live, a.plan AS account_plan, a.plan_version, a.overrides, ending, downgrade,
  -- Billing's last step leaves the schedule when the clock applies it.
  ending IS NOT NULL AND s.status <> 'ended' AS billed,
  s.status NOT IN ('canceled', 'incomplete_expired', 'ended') AS renews,
  -- The clock has applied a downgrade whose renewal is not paid yet.
  downgrade IS NULL AND a.plan = s.next_plan AND a.plan <> s.plan AS downgraded,
  EXISTS (SELECT FROM jsonb_array_elements(a.scheduled) c WHERE c->>'id' = 'new_terms') AS moving,
  pg_temp.ms(greatest(s.next_from, s.paid_through)) AS next_at
FROM subscriptions s JOIN accounts a ON a.id = s.account_id CROSS JOIN installation i
  LEFT JOIN LATERAL (SELECT c FROM jsonb_array_elements(a.scheduled) c WHERE c->>'id' = 'billing:end') e (ending) ON true
  LEFT JOIN LATERAL (SELECT c FROM jsonb_array_elements(a.scheduled) c WHERE c->>'id' = 'billing:downgrade') d (downgrade) ON true;

CREATE TEMPORARY TABLE coming ON COMMIT DROP AS
-- An admin's move, at the price that Stripe has been told of. Billing works out one that was still to be told.
SELECT a.id AS account_id, 0 AS rank, pg_temp.phase((c->>'at')::bigint, c->>'plan', (c->>'version')::int, a.overrides,
    CASE WHEN s.billed THEN pg_temp.price(CASE WHEN (s.next_plan, s.next_interval) = (s.plan, s."interval")
      THEN s.next_price_cents ELSE s.price_cents END, s."interval") END, 'move') AS phase
  FROM accounts a LEFT JOIN subscribers s ON s.account_id = a.id, jsonb_array_elements(a.scheduled) c
  WHERE c->>'id' NOT LIKE 'billing:%' AND coalesce(c->>'ifPlan', a.plan) = a.plan
UNION ALL
SELECT account_id, 1, pg_temp.phase(pg_temp.ms(greatest(ends_at, paid_through)), ending->>'plan', (ending->>'version')::int,
    '{}', NULL, 'cancellation')
  FROM subscribers WHERE billed AND renews AND ends_at IS NOT NULL
UNION ALL
SELECT account_id, 1, pg_temp.phase(next_at, next_plan,
    coalesce((downgrade->>'version')::int, CASE WHEN next_plan = account_plan THEN plan_version ELSE live END),
    CASE WHEN downgrade IS NOT NULL THEN '{}' WHEN next_plan = plan THEN overrides ELSE overrides - 'price' - 'yearly_price' END,
    pg_temp.price(next_price_cents, next_interval),
    CASE WHEN downgrade IS NOT NULL THEN 'downgrade' WHEN next_plan = plan THEN 'interval' ELSE 'upgrade' END)
  FROM subscribers WHERE billed AND renews AND ends_at IS NULL AND NOT downgraded
    AND (next_plan <> plan OR next_interval <> "interval" OR (next_price_cents <> price_cents AND NOT moving))
UNION ALL
SELECT account_id, 2, pg_temp.phase((ending->>'at')::bigint, ending->>'plan', (ending->>'version')::int, '{}', NULL, 'lapse')
  FROM subscribers WHERE billed AND NOT (renews AND ends_at IS NOT NULL AND pg_temp.ms(ends_at) <= (ending->>'at')::bigint);

ALTER TABLE accounts RENAME COLUMN scheduled TO timeline;
UPDATE accounts a SET timeline = jsonb_build_object(
  'from', pg_temp.ms(coalesce(a.closed_at, CASE WHEN s.downgraded AND s.billed THEN greatest(s.next_from, s.paid_through)
    WHEN s.billed THEN s.plan_since ELSE coalesce(s.ends_at, s.paid_through + interval '14 days') END, a.created_at)),
  'price', CASE WHEN NOT s.billed OR s.billed IS NULL THEN NULL
    WHEN s.downgraded THEN pg_temp.price(s.next_price_cents, s.next_interval)
    -- The price of an adopted subscription is the seller's own, and naming one of Farebox's does no harm.
    ELSE pg_temp.price(s.price_cents, s."interval") || jsonb_build_object('stripePrice', s.price_id) END,
  'source', CASE WHEN a.closed_at IS NOT NULL THEN 'closure' WHEN s.billed IS NULL THEN 'opening'
    WHEN s.billed THEN 'subscription' WHEN s.renews AND s.ends_at IS NULL THEN 'lapse' ELSE 'cancellation' END,
  'previous', CASE WHEN NOT s.billed AND s.renews AND s.ends_at IS NULL AND a.closed_at IS NULL
    THEN pg_temp.phase(pg_temp.ms(s.plan_since), s.next_plan, s.live, '{}', pg_temp.price(s.next_price_cents, s.next_interval), 'subscription') END,
  'coming', coalesce(c.phases, '[]'))
FROM accounts same LEFT JOIN subscribers s ON s.account_id = same.id
  LEFT JOIN (SELECT account_id, jsonb_agg(phase ORDER BY (phase->>'from')::bigint, rank) AS phases FROM coming GROUP BY 1) c
    ON c.account_id = same.id
WHERE same.id = a.id;

-- An admin's change that billing had not followed yet, or a move that begins before billing looks, has no price yet.
-- Only the catalog can give one.
INSERT INTO jobs (kind, payload, created_at, run_at)
SELECT DISTINCT ON (s.account_id) 'price_present_terms', jsonb_build_object('accountId', s.account_id,
    'plan', CASE WHEN s.downgraded THEN s.next_plan ELSE s.plan END, 'termsCents', CASE WHEN NOT s.downgraded THEN s.terms_cents END),
  now(), 'epoch'::timestamptz
FROM subscribers s LEFT JOIN jobs j ON j.kind = 'terms_changed' AND j.payload->>'accountId' = s.account_id
WHERE s.billed AND (s.moving OR j.id IS NOT NULL);

-- Overage now needs a saved card or an admin's say. An account that is not on a subscription or on the sign-up plan was
-- put on its plan by an admin.
UPDATE accounts a SET controls = controls || '{"hasCard": true}'
FROM billing_accounts b WHERE b.account_id = a.id AND b.card_id IS NOT NULL;
UPDATE accounts a SET controls = controls || '{"overageWithoutCard": true}'
WHERE NOT controls ? 'hasCard' AND closed_at IS NULL AND timeline->'price' = 'null' AND NOT EXISTS (
  SELECT FROM catalog_versions v JOIN installation i ON v.version = i.catalog_version
  WHERE substring(v.source FROM $$signup_plan["']?\s*:\s*["']?([\w.-]+)$$) = a.plan);

ALTER TABLE billing_accounts
  ADD COLUMN balance_cents bigint NOT NULL DEFAULT 0,
  ADD COLUMN invoices_read_to timestamptz(3),
  ADD COLUMN problem text,
  ADD COLUMN failing_since timestamptz(3);
-- The first check reads every invoice of the customer once.
UPDATE billing_accounts SET check_at = 'epoch' WHERE customer_id IS NOT NULL;

ALTER TABLE payments RENAME COLUMN server_errors TO tries;
ALTER TABLE payments RENAME COLUMN upgrade TO purchase;
ALTER TABLE payments
  DROP CONSTRAINT payments_kind_check,
  ADD CHECK (kind IN ('subscription', 'rebill', 'upgrade', 'top_up', 'auto_top_up', 'overage')),
  ADD COLUMN pause text,
  ADD COLUMN withdrawn boolean NOT NULL DEFAULT false,
  ADD COLUMN processing boolean NOT NULL DEFAULT false,
  ADD COLUMN recheck boolean NOT NULL DEFAULT false,
  ADD COLUMN stops_overage boolean NOT NULL DEFAULT false,
  ADD COLUMN balance_cents bigint NOT NULL DEFAULT 0,
  ADD COLUMN give_backs jsonb NOT NULL DEFAULT '[]',
  ADD COLUMN period_start timestamptz(3),
  ADD COLUMN after_seq bigint,
  ADD COLUMN through_seq bigint;

UPDATE payments p SET period_start = p.paid_at, purchase = jsonb_build_object(
  'from', pg_temp.phase(pg_temp.ms(p.created_at), p.purchase->'from'->>'plan',
    CASE WHEN p.purchase->'from'->>'plan' = a.plan THEN a.plan_version ELSE i.catalog_version END, a.overrides,
    pg_temp.price((p.purchase->'from'->>'priceCents')::bigint, p.purchase->'from'->>'interval'), 'subscription'),
  'to', pg_temp.phase(pg_temp.ms(p.created_at), p.purchase->'to'->>'plan', i.catalog_version,
    a.overrides - 'price' - 'yearly_price',
    pg_temp.price((p.purchase->'to'->>'priceCents')::bigint, p.purchase->'to'->>'interval'), 'upgrade'))
FROM accounts a, installation i WHERE a.id = p.account_id AND p.kind = 'upgrade';
-- A subscription's invoice is made when its period begins.
UPDATE payments SET period_start = created_at WHERE kind = 'subscription' AND period_end IS NOT NULL;

-- Overage was handed over in order, each time for the entries since the last. Its time stands in for its last entry.
CREATE TEMPORARY TABLE hand_overs ON COMMIT DROP AS
SELECT *, lag(through_seq, 1, 0::bigint) OVER (PARTITION BY account_id ORDER BY through_seq, job_id NULLS FIRST) AS after_seq,
  lag(handed_at) OVER (PARTITION BY account_id ORDER BY through_seq, job_id NULLS FIRST) AS previous_at
FROM (SELECT h.*, least((s.meter::json->>'billedSeq')::bigint,
    (SELECT coalesce(max(seq), 0) FROM entries e WHERE e.account_id = h.account_id AND e.at <= h.handed_at)) AS through_seq
  FROM (SELECT account_id::text COLLATE "C", id AS payment_id, NULL::bigint AS job_id, created_at AS handed_at
      FROM payments WHERE kind = 'overage'
    UNION ALL SELECT payload->>'accountId', NULL, id, to_timestamp((payload->>'to')::bigint / 1000.0)
      FROM jobs WHERE kind = 'overage_due') h
  JOIN account_states s ON s.account_id = h.account_id) numbered;
UPDATE payments p SET after_seq = h.after_seq, through_seq = h.through_seq, period_end = h.handed_at,
  period_start = greatest(h.previous_at, h.handed_at - interval '1 month'), stops_overage = coalesce(p.dispute IN ('open', 'lost'), false)
FROM hand_overs h WHERE h.payment_id = p.id;
UPDATE jobs j SET payload = payload || jsonb_build_object('afterSeq', h.after_seq, 'throughSeq', h.through_seq)
FROM hand_overs h WHERE h.job_id = j.id;

CREATE TABLE money_entries (
  id bigserial PRIMARY KEY,
  account_id text NOT NULL REFERENCES accounts (id),
  payment_id text NOT NULL REFERENCES payments (id),
  kind text NOT NULL CHECK (kind IN ('invoice', 'payment', 'refund', 'credit_note', 'dispute', 'chargeback', 'write_off')),
  reference text,
  at timestamptz(3) NOT NULL,
  recorded_at timestamptz(3) NOT NULL,
  cents bigint NOT NULL,
  tax_cents bigint NOT NULL,
  cash_cents bigint NOT NULL DEFAULT 0,
  carried_cents bigint NOT NULL DEFAULT 0,
  period_start timestamptz(3),
  period_end timestamptz(3),
  grant_id text
);
CREATE INDEX money_entries_payment_id_idx ON money_entries (payment_id);
CREATE UNIQUE INDEX money_entries_paid_once ON money_entries (payment_id) WHERE kind = 'payment';
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON money_entries
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

-- Only totals were stored, so a refund or dispute takes its payment's date. Only the card's part of a payment was stored.
-- Farebox's own invoices have no discounts, so their price and tax give the whole.
INSERT INTO money_entries (account_id, payment_id, kind, reference, at, recorded_at, cents, tax_cents, cash_cents,
  carried_cents, period_start, period_end, grant_id)
SELECT p.account_id, p.id, m.kind, CASE WHEN m.kind = 'payment' THEN coalesce(p.session_id, p.invoice_id) END, p.paid_at,
  p.paid_at, m.cents, CASE WHEN total = 0 THEN 0 ELSE round(p.tax_cents::numeric * m.cents / total) END, m.cash,
  CASE WHEN m.kind = 'payment' AND p.kind = 'overage' AND p.paid_cents = 0 THEN m.cents ELSE 0 END,
  p.period_start, p.period_end, p.grant_id
FROM payments p,
  LATERAL (SELECT CASE WHEN p.kind IN ('upgrade', 'auto_top_up', 'overage') THEN p.cents + p.tax_cents ELSE p.paid_cents END) t (total),
  LATERAL (VALUES (1, 'payment', total, p.paid_cents), (2, 'refund', p.refunded_cents, p.refunded_cents),
    (3, 'dispute', CASE WHEN p.dispute IS NOT NULL THEN p.paid_cents ELSE 0 END, 0),
    (4, 'dispute', CASE WHEN p.dispute <> 'open' THEN -p.paid_cents ELSE 0 END, 0),
    (5, 'chargeback', p.disputed_cents, p.disputed_cents)) m (rank, kind, cents, cash)
WHERE p.status = 'paid' AND (m.kind = 'payment' OR m.cents <> 0)
ORDER BY p.position, m.rank;
-- An inquiry was taken for a dispute, and a lost part of a payment for all of it. Reading them again sets that right.
UPDATE payments SET recheck = true WHERE dispute IN ('open', 'lost');
-- What was paid when it could no longer be given bought nothing, and is owed back.
UPDATE payments SET recheck = true, give_backs = jsonb_build_array(jsonb_build_object('key', 'unused', 'cents', cents, 'by', 'farebox'))
WHERE status = 'paid' AND refunded_cents = 0 AND disputed_cents = 0
  AND (kind = 'upgrade' AND period_end IS NULL OR kind IN ('top_up', 'auto_top_up') AND grant_id IS NULL);
ALTER TABLE payments DROP COLUMN paid_cents, DROP COLUMN tax_cents, DROP COLUMN refunded_cents, DROP COLUMN dispute,
  DROP COLUMN disputed_cents;
-- Each step of billing reads the few payments that still matter, from among any number of settled top-ups.
CREATE INDEX payments_account_id_status_idx ON payments (account_id, status);
CREATE INDEX payments_account_id_recheck_idx ON payments (account_id, recheck);
CREATE INDEX payments_account_id_stops_overage_idx ON payments (account_id, stops_overage);
CREATE INDEX payments_account_id_period_end_idx ON payments (account_id, period_end);

ALTER TABLE subscriptions
  ALTER COLUMN price_id DROP NOT NULL,
  ADD COLUMN paid_cents bigint,
  ADD COLUMN paid_interval text,
  ADD COLUMN period_end timestamptz(3),
  ADD COLUMN cancels boolean;
UPDATE subscriptions s SET
  -- An admin's new price replaced the paid one, which the period's payments still have.
  (paid_cents, paid_interval) = (SELECT coalesce(max(CASE WHEN p.kind = 'upgrade' THEN (p.purchase->'to'->'price'->>'cents')::bigint
        ELSE p.cents END), s.price_cents),
      CASE WHEN max(p.period_end - p.period_start) FILTER (WHERE p.kind = 'subscription') > interval '45 days' THEN 'year'
        WHEN bool_or(p.kind = 'subscription') THEN 'month' ELSE s."interval" END
    FROM payments p WHERE p.account_id = s.account_id AND p.subscription_id = s.stripe_id AND p.status = 'paid'
      AND p.period_end = s.paid_through
      AND (SELECT sum(CASE kind WHEN 'payment' THEN cents WHEN 'dispute' THEN 0 ELSE -cents END) FROM money_entries WHERE payment_id = p.id) > 0),
  status = CASE WHEN status = 'ended' THEN 'canceled' ELSE status END,
  price_id = CASE WHEN wanted_price_id IS NULL THEN next_price_id END,
  price_cents = next_price_cents,
  "interval" = next_interval,
  period_end = paid_through,
  cancels = CASE WHEN wanted_action IS NULL THEN ends_at IS NOT NULL END;
ALTER TABLE subscriptions
  ALTER COLUMN paid_cents SET NOT NULL,
  ALTER COLUMN paid_interval SET NOT NULL,
  ALTER COLUMN period_end SET NOT NULL,
  DROP COLUMN plan, DROP COLUMN terms_cents, DROP COLUMN plan_since, DROP COLUMN next_plan, DROP COLUMN next_price_id,
  DROP COLUMN next_price_cents, DROP COLUMN next_interval, DROP COLUMN next_from, DROP COLUMN ends_at,
  DROP COLUMN wanted_price_id, DROP COLUMN wanted_action;

-- The terms that an open checkout for a plan showed were not stored, so it is expired unless it has been paid.
ALTER TABLE checkouts
  ADD COLUMN purchase jsonb,
  ADD COLUMN withdrawn boolean NOT NULL DEFAULT false,
  ADD COLUMN completed boolean NOT NULL DEFAULT false;
UPDATE checkouts SET withdrawn = true WHERE open AND mode = 'subscription';

INSERT INTO stripe_notes (name, value) VALUES ('installation', left(replace(gen_random_uuid()::text, '-', ''), 12));
-- A checkout's id says which mode it was made in. Checkouts are pruned and an adopted subscriber has none, so an invoice's
-- address counts too: a live database that is taken for a sandbox's could be cleared.
INSERT INTO stripe_notes (name, value)
SELECT 'mode', CASE WHEN bool_or(live) THEN 'live' ELSE 'sandbox' END
FROM (SELECT session_id LIKE 'cs\_live\_%' FROM checkouts
  UNION ALL SELECT session_id LIKE 'cs\_live\_%' FROM payments WHERE session_id IS NOT NULL
  UNION ALL SELECT true FROM payments WHERE invoice_url LIKE '%/live\_%') known (live)
HAVING count(*) > 0;

DROP FUNCTION pg_temp.phase, pg_temp.price, pg_temp.ms;
