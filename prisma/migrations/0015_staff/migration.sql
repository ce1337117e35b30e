-- Keys that exist keep all their power. A new key must name its scopes, so the default does not stay.
ALTER TABLE service_keys ADD COLUMN scopes text[] DEFAULT ARRAY['read', 'meter', 'accounts', 'billing', 'catalog'];
ALTER TABLE service_keys ALTER COLUMN scopes DROP DEFAULT;

CREATE TABLE staff (
  email text PRIMARY KEY,
  role text NOT NULL CHECK (role IN ('admin', 'support', 'viewer')),
  invited_by text NOT NULL,
  invited_at timestamptz(3) NOT NULL,
  joined_at timestamptz(3)
);

CREATE TABLE support_limits (
  pool text PRIMARY KEY,
  credits text NOT NULL
);

CREATE TABLE support_grants (
  id bigserial PRIMARY KEY,
  email text NOT NULL,
  pool text NOT NULL,
  credits text NOT NULL,
  at timestamptz(3) NOT NULL
);
CREATE INDEX support_grants_email_at_idx ON support_grants (email, at);

CREATE TABLE muted_mails (
  kind text PRIMARY KEY
);
