ALTER TABLE payments ADD COLUMN pack jsonb;
