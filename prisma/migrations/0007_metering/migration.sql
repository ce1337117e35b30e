-- One request can have been paid for several times, with other values in the headers that its answer varies by.
ALTER TABLE duplicates ADD COLUMN vary text COLLATE "C" NOT NULL DEFAULT '{}',
  DROP CONSTRAINT duplicates_pkey, ADD PRIMARY KEY (account_id, fingerprint, vary);

-- Release 0.1.0 counted a fraction in an output as the next whole number. Start-up publishes a version that says so.
ALTER TABLE installation ADD COLUMN needs_scales boolean NOT NULL DEFAULT false;
UPDATE installation SET needs_scales = catalog_version > 0;
