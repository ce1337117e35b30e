CREATE TABLE past_terms (
  account_id text NOT NULL,
  position bigserial NOT NULL,
  terms jsonb NOT NULL,
  PRIMARY KEY (account_id, position)
);

CREATE TABLE invoice_details (
  account_id text PRIMARY KEY,
  details jsonb NOT NULL,
  stripe_tax_id text
);
