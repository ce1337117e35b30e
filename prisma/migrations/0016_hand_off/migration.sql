CREATE TABLE portal_sessions (
  link_hash text PRIMARY KEY,
  session_hash text UNIQUE,
  account_id text NOT NULL REFERENCES accounts (id),
  role text NOT NULL CHECK (role IN ('owner', 'member')),
  email text,
  page text NOT NULL,
  return_url text,
  expires_at timestamptz(3) NOT NULL
);
CREATE INDEX portal_sessions_account_id_idx ON portal_sessions (account_id);

ALTER TABLE checkouts ADD COLUMN return_url text;

ALTER TABLE api_keys ADD COLUMN end_announced boolean NOT NULL DEFAULT false;
-- Keys that ended before there was a webhook for it are not news.
UPDATE api_keys SET end_announced = true WHERE revoked_at IS NOT NULL OR expires_at <= now();
CREATE INDEX api_keys_to_expire ON api_keys (expires_at) WHERE NOT end_announced AND expires_at IS NOT NULL;
