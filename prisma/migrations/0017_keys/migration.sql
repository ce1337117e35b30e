ALTER TABLE api_keys ADD COLUMN operations jsonb, ADD COLUMN seller_operations jsonb;
-- The console finds a key by its last four characters, whatever prefix it was made with.
CREATE INDEX api_keys_hint_end_idx ON api_keys (right(hint, 5));

CREATE TABLE key_changes (
  id bigserial PRIMARY KEY,
  account_id text COLLATE "C" NOT NULL,
  key_id text COLLATE "C" NOT NULL,
  at timestamptz(3) NOT NULL,
  action text NOT NULL,
  actor_kind text NOT NULL,
  actor text,
  key_name text NOT NULL,
  key_hint text NOT NULL,
  changes jsonb NOT NULL
);
CREATE INDEX key_changes_account_id_id_idx ON key_changes (account_id, id);

-- Until now only the seller's changes were recorded, and without the values.
INSERT INTO key_changes (account_id, key_id, at, action, actor_kind, actor, key_name, key_hint, changes)
SELECT k.account_id, k.id, r.at, substr(r.action, 5), r.actor_kind, r.actor, k.name, k.hint, '{}'
FROM audit_records r JOIN api_keys k ON k.id = r.data->>'key_id'
WHERE r.action IN ('key.created', 'key.changed', 'key.rolled', 'key.revoked') ORDER BY r.id;

-- The importer finds an account by its address.
CREATE INDEX accounts_by_email ON accounts (email);

-- An opening balance is no day's usage, so it leaves the rollups. One that was reversed has cancelled out already.
UPDATE rollups r SET credits = r.credits - o.credits
FROM (
  SELECT account_id, date_bin('15 minutes', at, 'epoch') AS at, pool, sum(credits) AS credits FROM entries e
  WHERE kind <> 'charge' AND kind = 'opening'
    AND NOT EXISTS (SELECT FROM entries WHERE account_id = e.account_id AND reverses_seq = e.seq)
  GROUP BY 1, 2, 3) o
WHERE (r.account_id, r.at, r.pool, r.operation, r.key_id) = (o.account_id, o.at, o.pool, '', '');
