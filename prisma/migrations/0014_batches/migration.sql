-- The id of a charge that is recorded after the fact is kept for longer than other idempotency keys.
ALTER TABLE idempotency_keys ADD COLUMN keep_until timestamptz(3);

-- An account's state lists only its oldest debts. The later ones are found here, in order.
CREATE INDEX entries_unpaid ON entries (account_id, seq) WHERE unpaid > 0;
