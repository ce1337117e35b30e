ALTER TABLE billing_accounts
  ADD COLUMN days_until_due integer,
  ADD COLUMN grace_days integer,
  ADD COLUMN purchase_order text,
  ADD COLUMN start_order text,
  ADD COLUMN start_interval text;

ALTER TABLE subscriptions ADD COLUMN lapses_at timestamptz(3);

-- Credits may now be given when their invoice is issued, before it is paid.
ALTER TABLE payments
  ADD COLUMN days_until_due integer,
  ADD COLUMN purchase_order text,
  ADD COLUMN grant_on text CHECK (grant_on IN ('issue', 'payment')),
  ADD COLUMN credits_expire_at timestamptz(3),
  ADD COLUMN due_at timestamptz(3),
  ADD COLUMN lateness text CHECK (lateness IN ('overdue', 'past_grace')),
  ADD COLUMN settle_as text CHECK (settle_as IN ('paid', 'void', 'written_off')),
  DROP CONSTRAINT payments_kind_check,
  ADD CONSTRAINT payments_kind_check
    CHECK (kind IN ('subscription', 'rebill', 'upgrade', 'top_up', 'auto_top_up', 'overage', 'prepaid', 'elsewhere')),
  DROP CONSTRAINT payments_check1,
  ADD CONSTRAINT payments_grant_check CHECK (grant_id IS NULL OR status = 'paid' OR due_at IS NOT NULL);
CREATE INDEX payments_status_due_at_idx ON payments (status, due_at);
CREATE INDEX payments_account_id_credits_expire_at_idx ON payments (account_id, credits_expire_at);
