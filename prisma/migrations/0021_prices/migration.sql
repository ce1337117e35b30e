CREATE TABLE scheduled_catalogs (
  id text PRIMARY KEY,
  source text NOT NULL,
  note text,
  effective_at timestamptz(3) NOT NULL,
  scheduled_at timestamptz(3) NOT NULL,
  scheduled_by text NOT NULL
);
ALTER TABLE installation ADD COLUMN scheduled_id text, ADD COLUMN scheduled_for timestamptz(3);
ALTER TABLE installation ADD COLUMN coming_source text, ADD COLUMN coming_until timestamptz(3);

CREATE TABLE price_notices (
  account_id text NOT NULL,
  subject text NOT NULL,
  usage jsonb NOT NULL,
  PRIMARY KEY (account_id, subject)
);

CREATE INDEX accounts_terms_end ON accounts (position) WHERE overrides->'until' IS NOT NULL;

CREATE TABLE reversals (
  id text PRIMARY KEY,
  position bigserial NOT NULL UNIQUE,
  starts_at timestamptz(3) NOT NULL,
  ends_at timestamptz(3) NOT NULL,
  account_id text,
  key_id text,
  operation text,
  reason text NOT NULL,
  regrant boolean NOT NULL,
  created_at timestamptz(3) NOT NULL,
  created_by text NOT NULL,
  expected integer,
  after_account text NOT NULL DEFAULT '',
  done_at timestamptz(3)
);

CREATE TABLE reversal_parts (
  reversal_id text NOT NULL,
  account_id text NOT NULL,
  pool text NOT NULL,
  charges integer NOT NULL,
  last_seq bigint NOT NULL,
  totals jsonb NOT NULL,
  finished boolean NOT NULL DEFAULT false,
  PRIMARY KEY (reversal_id, account_id, pool)
);
CREATE INDEX reversal_parts_account_id_idx ON reversal_parts (account_id);

-- Closing an account finds the copies of its keys' names by these.
CREATE INDEX idempotency_keys_of_keys ON idempotency_keys (substr(answer, 8, 20)) WHERE answer ^@ '{"id":"key_';
CREATE INDEX webhook_deliveries_account_id_idx ON webhook_deliveries (account_id);

-- Closing an account takes its keys' names out of the audit log. That is the only change that the log allows.
DROP TRIGGER append_only ON audit_records;
CREATE TRIGGER append_only BEFORE DELETE OR TRUNCATE ON audit_records
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE FUNCTION without_key_name(summary text) RETURNS text LANGUAGE sql IMMUTABLE
  AS $$ SELECT regexp_replace(summary, 'the key ".*"', 'a key') $$;
CREATE TRIGGER only_erasure BEFORE UPDATE ON audit_records FOR EACH ROW
  WHEN (NEW.summary <> without_key_name(OLD.summary) OR to_jsonb(NEW) - 'summary' <> to_jsonb(OLD) - 'summary')
  EXECUTE FUNCTION refuse_change();
