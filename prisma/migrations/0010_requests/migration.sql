ALTER TABLE api_keys ADD COLUMN line text COLLATE "C", ADD COLUMN replaced_by text COLLATE "C";

-- Only calls to an operation with `show` are in this index, so it slows no other charge.
-- lib/usage/search-requests.ts repeats the expression.
ALTER TABLE entries ADD COLUMN shown_text text;
CREATE INDEX entries_shown_words ON entries
  USING gin ((regexp_split_to_array(shown_text, '[ -/:-@\[-`{-~]+') || account_id::text) COLLATE "C") WHERE shown_text IS NOT NULL;

CREATE TABLE recent_refusals (
  account_id text COLLATE "C" NOT NULL,
  at timestamptz(3) NOT NULL,
  key_id text COLLATE "C" NOT NULL,
  operation text COLLATE "C" NOT NULL,
  code text COLLATE "C" NOT NULL,
  pool text NOT NULL,
  calls integer NOT NULL,
  last_at timestamptz(3) NOT NULL,
  message text NOT NULL,
  request_id text COLLATE "C" NOT NULL,
  PRIMARY KEY (account_id, at, key_id, operation, code)
) WITH (fillfactor = 90);
