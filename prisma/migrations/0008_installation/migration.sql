ALTER TABLE installation
  ADD secret_check text,
  ADD mailbox_key text,
  ADD catalog_file text,
  ADD catalog_file_version integer;

-- Release 0.1.0 did not record which file it published. The three hashes are those of its presets.
UPDATE installation SET catalog_file_version = (
  SELECT version FROM catalog_versions WHERE version = 1 AND published_by = 'FAREBOX_CATALOG' AND md5(source) NOT IN (
    '8d6d19dd0e3927f1c8003e71ee19748a', '5344b0bab49e7ddd257686af09961e33', '86d91dcbb36ebac0697e1cf5141a7eeb'));

ALTER TABLE api_keys
  ADD seller_budget text,
  ADD seller_expires_at timestamptz(3);

-- Release 0.1.0 did not record who set a limit. Only the seller's changes to a key are in the audit log.
UPDATE api_keys SET seller_budget = budget, seller_expires_at = expires_at
WHERE (budget IS NOT NULL OR expires_at IS NOT NULL) AND id IN (
  SELECT data->>'key_id' FROM audit_records
  WHERE actor_kind = 'service_key' AND action IN ('key.created', 'key.changed', 'key.rolled'));

ALTER TABLE webhook_endpoints
  ADD previous_secret text,
  ADD previous_secret_until timestamptz(3),
  ADD paused_until timestamptz(3),
  ADD reported_at timestamptz(3);
