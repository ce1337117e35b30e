ALTER TABLE account_states ADD COLUMN hold_changes bigint NOT NULL DEFAULT 0;

CREATE TABLE hold_log (
  account_id text COLLATE "C" NOT NULL,
  slot integer NOT NULL,
  number bigint NOT NULL,
  hold_id text COLLATE "C" NOT NULL,
  PRIMARY KEY (account_id, slot)
) WITH (fillfactor = 50);

CREATE TABLE ledger_checkpoints (
  account_id text COLLATE "C" PRIMARY KEY,
  version bigint NOT NULL,
  meter text NOT NULL,
  grants jsonb NOT NULL,
  full_check_at timestamptz(3) NOT NULL
);

ALTER TABLE installation ADD COLUMN draws_pruned_before timestamptz(3);

CREATE INDEX jobs_waiting_by_lane ON jobs (kind, coalesce(payload->>'lane', ''), run_at, id) WHERE failed_at IS NULL;

ALTER TABLE sign_in_links ADD COLUMN mailbox text, ADD COLUMN source text;
CREATE INDEX sign_in_links_created_at_idx ON sign_in_links (created_at);
