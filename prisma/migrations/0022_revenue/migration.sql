-- A month's figures are stored when it has ended. Months from before this migration are worked out on first use.

CREATE TABLE revenue_months (
  name text COLLATE "C" PRIMARY KEY,
  starts_at timestamptz(3) NOT NULL,
  ends_at timestamptz(3) NOT NULL,
  time_zone text NOT NULL,
  currency text NOT NULL,
  figures jsonb NOT NULL DEFAULT '{}',
  last_account_id text NOT NULL DEFAULT '',
  closed_at timestamptz(3),
  checked_at timestamptz(3)
);

CREATE TABLE revenue_accounts (
  month text COLLATE "C" NOT NULL,
  account_id text COLLATE "C" NOT NULL,
  figures jsonb NOT NULL,
  entry_at timestamptz(3) NOT NULL,
  entry_seq bigint NOT NULL,
  money_id bigint NOT NULL,
  account_closed boolean NOT NULL,
  PRIMARY KEY (month, account_id)
);

CREATE TABLE revenue_lines (
  month text COLLATE "C" NOT NULL,
  account_id text COLLATE "C" NOT NULL,
  payment_id text NOT NULL,
  figures jsonb NOT NULL,
  sale jsonb NOT NULL,
  PRIMARY KEY (payment_id, month)
);
CREATE INDEX revenue_lines_month_account_id_idx ON revenue_lines (month, account_id);

CREATE TABLE money_checkpoints (
  account_id text PRIMARY KEY,
  version bigint NOT NULL,
  money_id bigint NOT NULL,
  payment_position bigint NOT NULL,
  full_check_at timestamptz(3) NOT NULL
);

CREATE INDEX money_entries_account_id_id_recorded_at_idx ON money_entries (account_id, id, recorded_at);
CREATE INDEX money_entries_recorded_at_idx ON money_entries (recorded_at);
CREATE INDEX payments_grant_id_idx ON payments (grant_id) WHERE grant_id IS NOT NULL;
