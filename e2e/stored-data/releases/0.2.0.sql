CREATE FUNCTION public.index_account_words() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
DECLARE
  joined text := regexp_replace(NEW.name, '[''&.-]', '', 'g');
BEGIN
  IF TG_OP = 'UPDATE' THEN
    DELETE FROM account_words WHERE account_id = NEW.id;
  END IF;
  IF current_setting('server_encoding') = 'UTF8' THEN
    joined := regexp_replace(joined, '[\u02bb\u02bc\u2018\u2019]', '', 'g');
  END IF;
  INSERT INTO account_words
  SELECT DISTINCT substr(word, start), NEW.id
  FROM unnest(search_words(concat_ws(' ', NEW.name, joined, NEW.email, NEW.external_id))) word,
    generate_series(1, CASE WHEN octet_length(word) > length(word) THEN length(word) ELSE 1 END) start
  WHERE start = 1 OR octet_length(substr(word, start, 1)) > 2 OR octet_length(substr(word, start - 1, 1)) > 2;
  RETURN NULL;
END
$$;
CREATE FUNCTION public.refuse_change() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
  RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;
END
$$;
CREATE FUNCTION public.search_words(phrase text) RETURNS text[]
    LANGUAGE plpgsql STABLE
    AS $$
DECLARE
  pair text[];
BEGIN
  IF current_setting('server_encoding') = 'UTF8' AND octet_length(phrase) > length(phrase) THEN
    phrase := regexp_replace(normalize(phrase, NFKD), '[\u0300-\u036f]', '', 'g');
    FOREACH pair SLICE 1 IN ARRAY ARRAY[
      ['[\u0141\u0142]', 'l'], ['[\u00d8\u00f8]', 'o'], ['[\u00d0\u00f0\u0110\u0111]', 'd'], ['[\u0126\u0127]', 'h'],
      ['\u0131', 'i'], ['[\u00df\u1e9e]', 'ss'], ['[\u00c6\u00e6]', 'ae'], ['[\u0152\u0153]', 'oe'],
      ['[\u00de\u00fe]', 'th'], ['[\u02bb\u02bc\u2018\u2019]', ''''], ['[\u2010-\u2015]', '-'],
      ['[\u201c-\u201e\u3001\u3002\u3008-\u3011\u30fb]', ' ']
    ] LOOP
      phrase := regexp_replace(phrase, pair[1], pair[2], 'g');
    END LOOP;
  END IF;
  RETURN ARRAY(
    SELECT DISTINCT left(word, 64) FROM regexp_split_to_table(lower(phrase), '[\s!-/:-@\[-`{-~]+') word WHERE word <> ''
  );
END
$$;
CREATE FUNCTION public.without_key_name(summary text) RETURNS text
    LANGUAGE sql IMMUTABLE
    AS $$ SELECT regexp_replace(summary, 'the key ".*"', 'a key') $$;
CREATE TABLE public._prisma_migrations (
    id character varying(36) NOT NULL,
    checksum character varying(64) NOT NULL,
    finished_at timestamp with time zone,
    migration_name character varying(255) NOT NULL,
    logs text,
    rolled_back_at timestamp with time zone,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    applied_steps_count integer DEFAULT 0 NOT NULL
);
CREATE TABLE public.account_states (
    account_id text NOT NULL COLLATE pg_catalog."C",
    version bigint NOT NULL,
    wake_at timestamp(3) with time zone,
    meter text NOT NULL,
    hold_changes bigint DEFAULT 0 NOT NULL
)
WITH (fillfactor='50');
CREATE TABLE public.account_words (
    word text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.accounts (
    id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    name text NOT NULL,
    email text,
    external_id text,
    created_at timestamp(3) with time zone NOT NULL,
    plan text NOT NULL,
    plan_version integer NOT NULL,
    overrides jsonb NOT NULL,
    anchor timestamp(3) with time zone NOT NULL,
    suspended boolean NOT NULL,
    closed_at timestamp(3) with time zone,
    timeline jsonb NOT NULL,
    controls jsonb NOT NULL
);
CREATE SEQUENCE public.accounts_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.accounts_position_seq OWNED BY public.accounts."position";
CREATE TABLE public.alert_addresses (
    account_id text NOT NULL COLLATE pg_catalog."C",
    email text NOT NULL
);
CREATE TABLE public.alerts (
    account_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    kind text NOT NULL,
    pool text,
    percent integer,
    data jsonb NOT NULL,
    created_at timestamp(3) with time zone NOT NULL,
    dismissed_at timestamp(3) with time zone,
    mailed_at timestamp(3) with time zone
);
CREATE SEQUENCE public.alerts_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.alerts_position_seq OWNED BY public.alerts."position";
CREATE TABLE public.api_keys (
    id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    account_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    hash text NOT NULL COLLATE pg_catalog."C",
    hint text NOT NULL,
    budget text,
    created_at timestamp(3) with time zone NOT NULL,
    expires_at timestamp(3) with time zone,
    revoked_at timestamp(3) with time zone,
    seller_budget text,
    seller_expires_at timestamp(3) with time zone,
    line text COLLATE pg_catalog."C",
    replaced_by text COLLATE pg_catalog."C",
    end_announced boolean DEFAULT false NOT NULL,
    operations jsonb,
    seller_operations jsonb
);
CREATE SEQUENCE public.api_keys_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.api_keys_position_seq OWNED BY public.api_keys."position";
CREATE TABLE public.audit_records (
    id bigint NOT NULL,
    at timestamp(3) with time zone NOT NULL,
    actor_kind text NOT NULL,
    actor text NOT NULL,
    service_key_id text,
    action text NOT NULL COLLATE pg_catalog."C",
    account_id text COLLATE pg_catalog."C",
    summary text NOT NULL,
    data jsonb NOT NULL
);
CREATE SEQUENCE public.audit_records_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.audit_records_id_seq OWNED BY public.audit_records.id;
CREATE TABLE public.backtest_accounts (
    backtest_id text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    pool text NOT NULL COLLATE pg_catalog."C",
    calls bigint NOT NULL,
    recorded numeric(40,0) NOT NULL,
    live numeric(40,0) NOT NULL,
    repriced numeric(40,0) NOT NULL,
    passes text,
    excess numeric(40,0) NOT NULL,
    live_overage numeric(40,0) NOT NULL,
    overage numeric(40,0) NOT NULL
);
CREATE TABLE public.backtest_gaps (
    backtest_id text NOT NULL COLLATE pg_catalog."C",
    operation text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL COLLATE pg_catalog."C",
    cause text NOT NULL COLLATE pg_catalog."C",
    calls bigint NOT NULL,
    example_id text NOT NULL,
    message text
);
CREATE TABLE public.backtest_operations (
    backtest_id text NOT NULL COLLATE pg_catalog."C",
    operation text NOT NULL COLLATE pg_catalog."C",
    pool text NOT NULL COLLATE pg_catalog."C",
    calls bigint NOT NULL,
    recorded numeric(40,0) NOT NULL,
    live numeric(40,0) NOT NULL,
    repriced numeric(40,0) NOT NULL
);
CREATE TABLE public.backtests (
    id text NOT NULL COLLATE pg_catalog."C",
    source text NOT NULL,
    live_version integer NOT NULL,
    starts_at timestamp(3) with time zone NOT NULL,
    ends_at timestamp(3) with time zone NOT NULL,
    started_by text NOT NULL,
    status text NOT NULL,
    error text,
    after_account text NOT NULL,
    calls_total bigint,
    calls_done bigint NOT NULL
);
CREATE TABLE public.billing_accounts (
    account_id text NOT NULL,
    customer_id text,
    card_id text,
    card_brand text,
    card_last4 text,
    card_expiry text,
    check_at timestamp(3) with time zone,
    lease_token text,
    lease_until timestamp(3) with time zone,
    created_at timestamp(3) with time zone NOT NULL,
    balance_cents bigint DEFAULT 0 NOT NULL,
    invoices_read_to timestamp(3) with time zone,
    problem text,
    failing_since timestamp(3) with time zone,
    days_until_due integer,
    grace_days integer,
    purchase_order text,
    start_order text,
    start_interval text
);
CREATE TABLE public.catalog_draft (
    id integer NOT NULL,
    revision integer NOT NULL,
    source text,
    base_version integer,
    saved_at timestamp(3) with time zone,
    saved_by text,
    CONSTRAINT catalog_draft_id_check CHECK ((id = 1))
);
CREATE TABLE public.catalog_versions (
    version integer NOT NULL,
    source text NOT NULL,
    published_at timestamp(3) with time zone NOT NULL,
    published_by text NOT NULL,
    note text
);
CREATE TABLE public.checkouts (
    session_id text NOT NULL,
    account_id text NOT NULL,
    mode text NOT NULL,
    offer text NOT NULL,
    url text NOT NULL,
    open boolean DEFAULT true NOT NULL,
    created_at timestamp(3) with time zone NOT NULL,
    purchase jsonb,
    withdrawn boolean DEFAULT false NOT NULL,
    completed boolean DEFAULT false NOT NULL,
    return_url text
);
CREATE TABLE public.draws (
    at timestamp(3) with time zone NOT NULL,
    allowance bigint NOT NULL,
    granted bigint NOT NULL,
    overage bigint NOT NULL,
    era integer NOT NULL,
    account_id text NOT NULL COLLATE pg_catalog."C",
    pool text NOT NULL COLLATE pg_catalog."C",
    key_id text NOT NULL COLLATE pg_catalog."C"
)
WITH (fillfactor='80');
CREATE TABLE public.duplicates (
    account_id text NOT NULL COLLATE pg_catalog."C",
    fingerprint text NOT NULL COLLATE pg_catalog."C",
    until timestamp(3) with time zone NOT NULL,
    entry_id text NOT NULL,
    vary text DEFAULT '{}'::text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.entries (
    at timestamp(3) with time zone NOT NULL,
    seq bigint NOT NULL,
    credits bigint NOT NULL,
    from_allowance bigint NOT NULL,
    remaining bigint,
    commit_id integer NOT NULL,
    era integer NOT NULL,
    catalog_version integer NOT NULL,
    status smallint,
    account_id text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL,
    outcome text,
    pool text NOT NULL COLLATE pg_catalog."C",
    operation text COLLATE pg_catalog."C",
    key_id text COLLATE pg_catalog."C",
    detail text NOT NULL,
    from_grants bigint,
    from_overage bigint,
    unpaid bigint,
    reverses_at timestamp(3) with time zone,
    reverses_seq bigint,
    flagged boolean,
    shown_text text
);
CREATE TABLE public.free_allowance_claims (
    hash text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.grants (
    account_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    pool text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL,
    credits bigint NOT NULL,
    unspent bigint NOT NULL,
    withdrawn bigint NOT NULL,
    taken_back bigint NOT NULL,
    owed bigint NOT NULL,
    reason text NOT NULL,
    created_at timestamp(3) with time zone NOT NULL,
    expires_at timestamp(3) with time zone,
    frozen_at timestamp(3) with time zone,
    CONSTRAINT grants_unspent_check CHECK ((unspent >= 0))
);
CREATE TABLE public.hold_log (
    account_id text NOT NULL COLLATE pg_catalog."C",
    slot integer NOT NULL,
    number bigint NOT NULL,
    hold_id text NOT NULL COLLATE pg_catalog."C"
)
WITH (fillfactor='50');
CREATE TABLE public.holds (
    account_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    detail text NOT NULL,
    ended_at timestamp(3) with time zone,
    ending text
)
WITH (autovacuum_vacuum_scale_factor='0.02');
CREATE TABLE public.idempotency_keys (
    key uuid NOT NULL,
    fingerprint bigint NOT NULL,
    created_at timestamp(3) with time zone NOT NULL,
    answer text NOT NULL,
    keep_until timestamp(3) with time zone
);
CREATE TABLE public.installation (
    id integer NOT NULL,
    catalog_version integer NOT NULL,
    test_clock timestamp(3) with time zone,
    clock_epoch integer NOT NULL,
    needs_scales boolean DEFAULT false NOT NULL,
    secret_check text,
    mailbox_key text,
    catalog_file text,
    catalog_file_version integer,
    draws_pruned_before timestamp(3) with time zone,
    scheduled_id text,
    scheduled_for timestamp(3) with time zone,
    coming_source text,
    coming_until timestamp(3) with time zone,
    CONSTRAINT installation_id_check CHECK ((id = 1))
);
CREATE TABLE public.invitations (
    id text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    email text NOT NULL,
    role text NOT NULL,
    created_at timestamp(3) with time zone NOT NULL,
    expires_at timestamp(3) with time zone NOT NULL,
    ended boolean DEFAULT false NOT NULL,
    invited_by text,
    CONSTRAINT invitations_role_check CHECK ((role = ANY (ARRAY['owner'::text, 'member'::text])))
);
CREATE TABLE public.invoice_details (
    account_id text NOT NULL,
    details jsonb NOT NULL,
    stripe_tax_id text
);
CREATE TABLE public.jobs (
    id bigint NOT NULL,
    kind text NOT NULL,
    payload jsonb NOT NULL,
    created_at timestamp(3) with time zone NOT NULL,
    run_at timestamp(3) with time zone NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    leased_until timestamp(3) with time zone,
    last_error text,
    failed_at timestamp(3) with time zone
);
CREATE SEQUENCE public.jobs_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.jobs_id_seq OWNED BY public.jobs.id;
CREATE TABLE public.key_changes (
    id bigint NOT NULL,
    account_id text NOT NULL COLLATE pg_catalog."C",
    key_id text NOT NULL COLLATE pg_catalog."C",
    at timestamp(3) with time zone NOT NULL,
    action text NOT NULL,
    actor_kind text NOT NULL,
    actor text,
    key_name text NOT NULL,
    key_hint text NOT NULL,
    changes jsonb NOT NULL
);
CREATE SEQUENCE public.key_changes_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.key_changes_id_seq OWNED BY public.key_changes.id;
CREATE TABLE public.ledger_checkpoints (
    account_id text NOT NULL COLLATE pg_catalog."C",
    version bigint NOT NULL,
    meter text NOT NULL,
    grants jsonb NOT NULL,
    full_check_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.ledger_checks (
    id bigint NOT NULL,
    at timestamp(3) with time zone NOT NULL,
    accounts integer NOT NULL,
    problems jsonb NOT NULL
);
CREATE SEQUENCE public.ledger_checks_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.ledger_checks_id_seq OWNED BY public.ledger_checks.id;
CREATE TABLE public.members (
    account_id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    role text NOT NULL,
    "position" bigint NOT NULL,
    CONSTRAINT members_role_check CHECK ((role = ANY (ARRAY['owner'::text, 'member'::text])))
);
CREATE SEQUENCE public.members_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.members_position_seq OWNED BY public.members."position";
CREATE TABLE public.money_checkpoints (
    account_id text NOT NULL,
    version bigint NOT NULL,
    money_id bigint NOT NULL,
    payment_position bigint NOT NULL,
    full_check_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.money_entries (
    id bigint NOT NULL,
    account_id text NOT NULL,
    payment_id text NOT NULL,
    kind text NOT NULL,
    reference text,
    at timestamp(3) with time zone NOT NULL,
    recorded_at timestamp(3) with time zone NOT NULL,
    cents bigint NOT NULL,
    tax_cents bigint NOT NULL,
    cash_cents bigint DEFAULT 0 NOT NULL,
    carried_cents bigint DEFAULT 0 NOT NULL,
    period_start timestamp(3) with time zone,
    period_end timestamp(3) with time zone,
    grant_id text,
    CONSTRAINT money_entries_kind_check CHECK ((kind = ANY (ARRAY['invoice'::text, 'payment'::text, 'refund'::text, 'credit_note'::text, 'dispute'::text, 'chargeback'::text, 'write_off'::text])))
);
CREATE SEQUENCE public.money_entries_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.money_entries_id_seq OWNED BY public.money_entries.id;
CREATE TABLE public.muted_mails (
    kind text NOT NULL
);
CREATE TABLE public.past_terms (
    account_id text NOT NULL,
    "position" bigint NOT NULL,
    terms jsonb NOT NULL
);
CREATE SEQUENCE public.past_terms_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.past_terms_position_seq OWNED BY public.past_terms."position";
CREATE TABLE public.payments (
    id text NOT NULL,
    account_id text NOT NULL,
    kind text NOT NULL,
    cause text NOT NULL,
    status text NOT NULL,
    description text NOT NULL,
    currency text NOT NULL,
    cents bigint NOT NULL,
    failure text,
    pool text,
    units bigint,
    grant_id text,
    purchase jsonb,
    subscription_id text,
    period_end timestamp(3) with time zone,
    session_id text,
    invoice_id text,
    payment_intent_id text,
    invoice_number text,
    invoice_url text,
    tries integer DEFAULT 0 NOT NULL,
    attempted_at timestamp(3) with time zone,
    created_at timestamp(3) with time zone NOT NULL,
    paid_at timestamp(3) with time zone,
    "position" bigint NOT NULL,
    pause text,
    withdrawn boolean DEFAULT false NOT NULL,
    processing boolean DEFAULT false NOT NULL,
    recheck boolean DEFAULT false NOT NULL,
    stops_overage boolean DEFAULT false NOT NULL,
    balance_cents bigint DEFAULT 0 NOT NULL,
    give_backs jsonb DEFAULT '[]'::jsonb NOT NULL,
    period_start timestamp(3) with time zone,
    after_seq bigint,
    through_seq bigint,
    pack jsonb,
    days_until_due integer,
    purchase_order text,
    grant_on text,
    credits_expire_at timestamp(3) with time zone,
    due_at timestamp(3) with time zone,
    lateness text,
    settle_as text,
    CONSTRAINT payments_check CHECK (((status = 'paid'::text) = (paid_at IS NOT NULL))),
    CONSTRAINT payments_grant_check CHECK (((grant_id IS NULL) OR (status = 'paid'::text) OR (due_at IS NOT NULL))),
    CONSTRAINT payments_grant_on_check CHECK ((grant_on = ANY (ARRAY['issue'::text, 'payment'::text]))),
    CONSTRAINT payments_kind_check CHECK ((kind = ANY (ARRAY['subscription'::text, 'rebill'::text, 'upgrade'::text, 'top_up'::text, 'auto_top_up'::text, 'overage'::text, 'prepaid'::text, 'elsewhere'::text]))),
    CONSTRAINT payments_lateness_check CHECK ((lateness = ANY (ARRAY['overdue'::text, 'past_grace'::text]))),
    CONSTRAINT payments_settle_as_check CHECK ((settle_as = ANY (ARRAY['paid'::text, 'void'::text, 'written_off'::text]))),
    CONSTRAINT payments_status_check CHECK ((status = ANY (ARRAY['pending'::text, 'open'::text, 'paid'::text, 'failed'::text, 'abandoned'::text, 'external'::text])))
);
CREATE SEQUENCE public.payments_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.payments_position_seq OWNED BY public.payments."position";
CREATE TABLE public.portal_sessions (
    link_hash text NOT NULL,
    session_hash text,
    account_id text NOT NULL,
    role text NOT NULL,
    email text,
    page text NOT NULL,
    return_url text,
    expires_at timestamp(3) with time zone NOT NULL,
    CONSTRAINT portal_sessions_role_check CHECK ((role = ANY (ARRAY['owner'::text, 'member'::text])))
);
CREATE TABLE public.price_notices (
    account_id text NOT NULL,
    subject text NOT NULL,
    usage jsonb NOT NULL
);
CREATE TABLE public.recent_refusals (
    account_id text NOT NULL COLLATE pg_catalog."C",
    at timestamp(3) with time zone NOT NULL,
    key_id text NOT NULL COLLATE pg_catalog."C",
    operation text NOT NULL COLLATE pg_catalog."C",
    code text NOT NULL COLLATE pg_catalog."C",
    pool text NOT NULL,
    calls integer NOT NULL,
    last_at timestamp(3) with time zone NOT NULL,
    message text NOT NULL,
    request_id text NOT NULL COLLATE pg_catalog."C"
)
WITH (fillfactor='90');
CREATE TABLE public.refusals (
    account_id text NOT NULL COLLATE pg_catalog."C",
    at timestamp(3) with time zone NOT NULL,
    code text NOT NULL COLLATE pg_catalog."C",
    waived boolean NOT NULL,
    calls integer NOT NULL
);
CREATE TABLE public.removals (
    user_id text NOT NULL,
    account_id text NOT NULL,
    account_name text NOT NULL,
    at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.revenue_accounts (
    month text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    figures jsonb NOT NULL,
    entry_at timestamp(3) with time zone NOT NULL,
    entry_seq bigint NOT NULL,
    money_id bigint NOT NULL,
    account_closed boolean NOT NULL
);
CREATE TABLE public.revenue_lines (
    month text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    payment_id text NOT NULL,
    figures jsonb NOT NULL,
    sale jsonb NOT NULL
);
CREATE TABLE public.revenue_months (
    name text NOT NULL COLLATE pg_catalog."C",
    starts_at timestamp(3) with time zone NOT NULL,
    ends_at timestamp(3) with time zone NOT NULL,
    time_zone text NOT NULL,
    currency text NOT NULL,
    figures jsonb DEFAULT '{}'::jsonb NOT NULL,
    last_account_id text DEFAULT ''::text NOT NULL,
    closed_at timestamp(3) with time zone,
    checked_at timestamp(3) with time zone
);
CREATE TABLE public.reversal_parts (
    reversal_id text NOT NULL,
    account_id text NOT NULL,
    pool text NOT NULL,
    charges integer NOT NULL,
    last_seq bigint NOT NULL,
    totals jsonb NOT NULL,
    finished boolean DEFAULT false NOT NULL
);
CREATE TABLE public.reversals (
    id text NOT NULL,
    "position" bigint NOT NULL,
    starts_at timestamp(3) with time zone NOT NULL,
    ends_at timestamp(3) with time zone NOT NULL,
    account_id text,
    key_id text,
    operation text,
    reason text NOT NULL,
    regrant boolean NOT NULL,
    created_at timestamp(3) with time zone NOT NULL,
    created_by text NOT NULL,
    expected integer,
    after_account text DEFAULT ''::text NOT NULL,
    done_at timestamp(3) with time zone
);
CREATE SEQUENCE public.reversals_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.reversals_position_seq OWNED BY public.reversals."position";
CREATE TABLE public.rollups (
    at timestamp(3) with time zone NOT NULL,
    credits bigint NOT NULL,
    calls integer NOT NULL,
    failed integer NOT NULL,
    duplicates integer NOT NULL,
    account_id text NOT NULL COLLATE pg_catalog."C",
    pool text NOT NULL COLLATE pg_catalog."C",
    operation text NOT NULL COLLATE pg_catalog."C",
    key_id text NOT NULL COLLATE pg_catalog."C"
)
WITH (fillfactor='80');
CREATE TABLE public.scheduled_catalogs (
    id text NOT NULL,
    source text NOT NULL,
    note text,
    effective_at timestamp(3) with time zone NOT NULL,
    scheduled_at timestamp(3) with time zone NOT NULL,
    scheduled_by text NOT NULL
);
CREATE TABLE public.service_keys (
    id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    name text NOT NULL,
    hash text NOT NULL COLLATE pg_catalog."C",
    hint text NOT NULL,
    created_at timestamp(3) with time zone NOT NULL,
    created_by text NOT NULL,
    used_at timestamp(3) with time zone,
    revoked_at timestamp(3) with time zone,
    scopes text[]
);
CREATE SEQUENCE public.service_keys_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.service_keys_position_seq OWNED BY public.service_keys."position";
CREATE TABLE public.sessions (
    hash text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.sign_in_links (
    hash text NOT NULL COLLATE pg_catalog."C",
    email text NOT NULL,
    created_at timestamp(3) with time zone NOT NULL,
    used boolean DEFAULT false NOT NULL,
    google_subject text,
    browser text,
    mailbox text,
    source text
);
CREATE TABLE public.snapshots (
    name text NOT NULL,
    taken_at timestamp(3) with time zone NOT NULL,
    data text NOT NULL
);
CREATE TABLE public.staff (
    email text NOT NULL,
    role text NOT NULL,
    invited_by text NOT NULL,
    invited_at timestamp(3) with time zone NOT NULL,
    joined_at timestamp(3) with time zone,
    CONSTRAINT staff_role_check CHECK ((role = ANY (ARRAY['admin'::text, 'support'::text, 'viewer'::text])))
);
CREATE TABLE public.stripe_events (
    id text NOT NULL,
    type text NOT NULL,
    object_id text,
    customer_id text,
    payment_intent_id text,
    account_id text,
    status text NOT NULL,
    error text,
    received_at timestamp(3) with time zone NOT NULL,
    CONSTRAINT stripe_events_status_check CHECK ((status = ANY (ARRAY['pending'::text, 'done'::text, 'ignored'::text, 'unknown'::text, 'failed'::text])))
);
CREATE TABLE public.stripe_notes (
    name text NOT NULL,
    value text NOT NULL
);
CREATE TABLE public.subscriptions (
    account_id text NOT NULL,
    stripe_id text NOT NULL,
    status text NOT NULL,
    since timestamp(3) with time zone NOT NULL,
    price_id text,
    price_cents bigint NOT NULL,
    "interval" text NOT NULL,
    paid_through timestamp(3) with time zone NOT NULL,
    paid_cents bigint NOT NULL,
    paid_interval text NOT NULL,
    period_end timestamp(3) with time zone NOT NULL,
    cancels boolean,
    lapses_at timestamp(3) with time zone
);
CREATE TABLE public.support_grants (
    id bigint NOT NULL,
    email text NOT NULL,
    pool text NOT NULL,
    credits text NOT NULL,
    at timestamp(3) with time zone NOT NULL
);
CREATE SEQUENCE public.support_grants_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.support_grants_id_seq OWNED BY public.support_grants.id;
CREATE TABLE public.support_limits (
    pool text NOT NULL,
    credits text NOT NULL
);
CREATE TABLE public.task_runs (
    name text NOT NULL,
    started_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.users (
    id text NOT NULL COLLATE pg_catalog."C",
    email text NOT NULL,
    name text,
    time_zone text,
    current_account_id text COLLATE pg_catalog."C",
    signed_in_at timestamp(3) with time zone,
    terms_accepted_at timestamp(3) with time zone,
    google_subject text
);
CREATE TABLE public.webhook_deliveries (
    id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    endpoint_id text NOT NULL COLLATE pg_catalog."C",
    event_id text NOT NULL COLLATE pg_catalog."C",
    type text NOT NULL,
    account_id text COLLATE pg_catalog."C",
    body text NOT NULL,
    status text NOT NULL,
    turn integer NOT NULL,
    failures integer NOT NULL,
    next_attempt_at timestamp(3) with time zone,
    attempts jsonb NOT NULL,
    created_at timestamp(3) with time zone NOT NULL
);
CREATE SEQUENCE public.webhook_deliveries_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.webhook_deliveries_position_seq OWNED BY public.webhook_deliveries."position";
CREATE TABLE public.webhook_endpoints (
    id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    url text NOT NULL,
    secret text NOT NULL,
    events text[] NOT NULL,
    enabled boolean NOT NULL,
    created_at timestamp(3) with time zone NOT NULL,
    previous_secret text,
    previous_secret_until timestamp(3) with time zone,
    paused_until timestamp(3) with time zone,
    reported_at timestamp(3) with time zone
);
CREATE SEQUENCE public.webhook_endpoints_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.webhook_endpoints_position_seq OWNED BY public.webhook_endpoints."position";
ALTER TABLE ONLY public.accounts ALTER COLUMN "position" SET DEFAULT nextval('public.accounts_position_seq'::regclass);
ALTER TABLE ONLY public.alerts ALTER COLUMN "position" SET DEFAULT nextval('public.alerts_position_seq'::regclass);
ALTER TABLE ONLY public.api_keys ALTER COLUMN "position" SET DEFAULT nextval('public.api_keys_position_seq'::regclass);
ALTER TABLE ONLY public.audit_records ALTER COLUMN id SET DEFAULT nextval('public.audit_records_id_seq'::regclass);
ALTER TABLE ONLY public.jobs ALTER COLUMN id SET DEFAULT nextval('public.jobs_id_seq'::regclass);
ALTER TABLE ONLY public.key_changes ALTER COLUMN id SET DEFAULT nextval('public.key_changes_id_seq'::regclass);
ALTER TABLE ONLY public.ledger_checks ALTER COLUMN id SET DEFAULT nextval('public.ledger_checks_id_seq'::regclass);
ALTER TABLE ONLY public.members ALTER COLUMN "position" SET DEFAULT nextval('public.members_position_seq'::regclass);
ALTER TABLE ONLY public.money_entries ALTER COLUMN id SET DEFAULT nextval('public.money_entries_id_seq'::regclass);
ALTER TABLE ONLY public.past_terms ALTER COLUMN "position" SET DEFAULT nextval('public.past_terms_position_seq'::regclass);
ALTER TABLE ONLY public.payments ALTER COLUMN "position" SET DEFAULT nextval('public.payments_position_seq'::regclass);
ALTER TABLE ONLY public.reversals ALTER COLUMN "position" SET DEFAULT nextval('public.reversals_position_seq'::regclass);
ALTER TABLE ONLY public.service_keys ALTER COLUMN "position" SET DEFAULT nextval('public.service_keys_position_seq'::regclass);
ALTER TABLE ONLY public.support_grants ALTER COLUMN id SET DEFAULT nextval('public.support_grants_id_seq'::regclass);
ALTER TABLE ONLY public.webhook_deliveries ALTER COLUMN "position" SET DEFAULT nextval('public.webhook_deliveries_position_seq'::regclass);
ALTER TABLE ONLY public.webhook_endpoints ALTER COLUMN "position" SET DEFAULT nextval('public.webhook_endpoints_position_seq'::regclass);
INSERT INTO public._prisma_migrations VALUES
	('13409b9e-2b04-4b6e-ab19-2543d3307d14', '06fe45330680953b326f2b598256a98514aa00a8801cdf9ee65c2415245374e3', '2026-12-31 12:52:02.516279+00', '0001_core', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('6a783e08-bbb2-414e-bf3a-e7f32b5322fb', 'c0ea0cd1056e56c2c8fc36144cf9be68e888a8828666adeb499f509205f19ea0', '2026-12-31 12:52:02.516279+00', '0002_access', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('ab515fc8-e4e0-4012-b071-3c39763305d9', 'ac4051ceb153f3ec764eedab06bd5a5e3f03b65c850f6bb29ffa06098835d7dd', '2026-12-31 12:52:02.516279+00', '0003_alerts', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('ab622ad3-35e9-4881-a03f-6bd447086df0', 'c0ae748c510d5c6ac8d874077258c3ee7e1213860251221f133932f71e968228', '2026-12-31 12:52:02.516279+00', '0004_billing', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('6654e680-ca65-4326-9a86-e2e99291c5f2', 'ef082e0a43c671def4111f124026a9d606d6d0f344bcf340a81b71ab1114ff3a', '2026-12-31 12:52:02.516279+00', '0005_admin', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('b2c8adb0-5dc9-487d-b7a5-2b0c0a14d7c2', 'b0ab0189f1a7784e3e32dec5a73b9140e45b3e3dcd93d6d3a198a43e3dbc9853', '2026-12-31 12:52:02.516279+00', '0006_money', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('51f1ef28-0b1b-4310-8fad-54f30afb7bbc', 'c14425ae2b0627cf5b7bc134c75a903e4d1723be1f7eb32fa2be0e8f091bbacb', '2026-12-31 12:52:02.516279+00', '0007_metering', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('50a60f0a-4495-4305-ac27-7eb205cb8262', 'aa63ccf17790eeddb9e2be4b65a97d5138882391ba12785a7920d8957c344a16', '2026-12-31 12:52:02.516279+00', '0008_installation', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('cb0b89ba-d266-46d9-9e27-5eb18ff1a5e2', '0b85f0475cf27b5e9a22a396925584ddf2bfd44bbcc620ddd639e8a0bde1fddf', '2026-12-31 12:52:02.516279+00', '0009_dashboard', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('53fc992b-8dcf-4ad0-819e-ba19fabda83d', '34fdda25ca9c5e86af6000b76cde29dba55f3131f89de4e15cf15ce69cdd43c0', '2026-12-31 12:52:02.516279+00', '0010_requests', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('f41dbd57-9d85-4d4b-8bda-59349f8d5910', '90fcf29746e8804cb825552d047cb38b07444d5962622573a4cf938f2dc3cef0', '2026-12-31 12:52:02.516279+00', '0011_sign_in', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('3f7ef0d5-1869-431b-aae0-fca69fa81055', 'a1d4e9a1b7d77de3ee0b2a955473c10c6b567a9c7eb95b170668097e60392bfe', '2026-12-31 12:52:02.516279+00', '0012_console', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('939964ff-deb3-41a1-a911-004d3de333bb', '75c37cbcca43a1357b480fbbd4fa98d1a1314d980dd5c4f967c0581dd30c8bbc', '2026-12-31 12:52:02.516279+00', '0013_strain', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('e2d7c993-d8eb-43bd-9856-e8928a10c5ad', '5397ed4bbaa84dea21ad4296f9585b5d5c9395905f4b90e52f9a1cd687e9fcdf', '2026-12-31 12:52:02.516279+00', '0014_batches', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('1a2a8e47-4f97-4fd6-9e72-e9eb116a257f', '827dbd400d41d22a4eeb237895575ab18eeae22b72517673ac83097c36d2423d', '2026-12-31 12:52:02.516279+00', '0015_staff', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('355b3e7c-bb9d-41f7-8878-a0f433d6ad7b', '39ea08273d0dea6a9ad46cb7f901128bf414a7c788948663312341c242da5b7f', '2026-12-31 12:52:02.516279+00', '0016_hand_off', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('43ffd99d-2913-49ca-831d-6c8c632b5bf6', '8b19441626b433d77b563ddfe644d044f09945ba09e0459d869a873db19134a7', '2026-12-31 12:52:02.516279+00', '0017_keys', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('adeeccbe-4ad3-4770-bb37-8fd2afc640f6', '399830786e25de2d337844c1492e272179951524887bb6dd31d200b5819a5315', '2026-12-31 12:52:02.516279+00', '0018_packs', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('7a3ea640-6194-407d-a4ad-306f87ab85c2', 'c62692ae90a3deaa91727f36e354fef0488c74645a0ecd937a72c27089d2db64', '2026-12-31 12:52:02.516279+00', '0020_invoices', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('ee2099d3-bdae-4baf-b3c0-b63fa148c726', 'ec9ac4db9ce3b547829936ada85d3c753770352757d0458285ea8b81fc0d4c87', '2026-12-31 12:52:02.516279+00', '0021_prices', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1),
	('26e035e9-897d-417a-ad24-4fc6a5fadcc6', '60496ac1823e76d8f89fdd6cb043be333bb160cc8ff9199f8b3e77c96fc34752', '2026-12-31 12:52:02.516279+00', '0022_revenue', NULL, NULL, '2026-12-31 12:52:02.516279+00', 1);
INSERT INTO public.account_states VALUES
	('acc_ctkhyeg8m8qc1prr', 40, '2027-04-14 09:30:00+00', '{"at":1803902460000,"clockEpoch":6,"seq":8,"billedSeq":0,"era":1,"from":1803807000000,"to":1806485400000,"cycleStart":1803807000000,"cycleEnd":1806485400000,"settledUntil":1803807000000,"firstDrawAt":1803902400000,"lastDrawAt":1803902460000,"holdsDueAt":1803902490000,"inFlight":0,"hasRecords":false,"pools":[{"id":"api","drawn":"82","granted":"0","overage":"0","held":"0","heldOnRoom":"0","debts":[],"firstDrawnAt":1803902400000,"fired":[10,80],"refusalAlertAt":null,"unbilled":[],"lowUnits":20,"spikeWatch":{"at":1803902400000,"spent":70,"room":null,"until":1803988800000}},{"id":"pages","drawn":"0","granted":"0","overage":"0","held":"0","heldOnRoom":"0","debts":[],"firstDrawnAt":null,"fired":[],"refusalAlertAt":null,"unbilled":[],"spikeWatch":{"at":1801387800000,"spent":25,"room":null,"until":1801387800000}}],"keys":[{"id":"key_p3t5gfecs420z7mk","pool":"api","spent":"12","held":"0","usedAt":1803902400000}],"counters":[{"name":"calls","at":1803902400000,"second":"1","minute":"1","day":"1"}]}', 8),
	('acc_s4hysxytjhwgwper', 15, NULL, '{"at":1803902400000,"clockEpoch":4,"seq":6,"billedSeq":0,"era":0,"from":1801310460000,"to":null,"cycleStart":1803772800000,"cycleEnd":1806451200000,"settledUntil":1801353600000,"firstDrawAt":1801387800000,"lastDrawAt":1803902400000,"holdsDueAt":1803902700000,"inFlight":1,"hasRecords":false,"pools":[{"id":"api","drawn":"19","granted":"0","overage":"0","held":"15","heldOnRoom":"0","debts":[],"firstDrawnAt":1801387800000,"fired":[],"refusalAlertAt":null,"unbilled":[],"lowUnits":600000000,"spikeWatch":{"at":1803902400000,"spent":0,"room":null,"until":1804161600000}}],"keys":[{"id":"key_p3f2mn7f1y5t4791","pool":"api","spent":"0","held":"0","usedAt":1803902400000},{"id":"key_ceh1mahe8j6zj7vy","pool":"api","spent":"0","held":"15","usedAt":1803902400000}],"counters":[{"name":"calls","at":1803902400000,"second":"1","minute":"1","day":"1"},{"name":"credits:api","at":1803902400000,"second":"15","minute":"15","day":"15"}],"peaks":[{"name":"credits:api day","week":1803513600000,"count":15}]}', 1),
	('acc_nfxhjr3et8vza4qf', 5, '2027-03-02 00:00:00+00', '{"at":1803902400000,"clockEpoch":4,"seq":1,"billedSeq":0,"era":0,"from":1801526400000,"to":1803945600000,"cycleStart":1801526400000,"cycleEnd":1803945600000,"settledUntil":1801526400000,"firstDrawAt":1803902400000,"lastDrawAt":1803902400000,"holdsDueAt":null,"inFlight":0,"hasRecords":false,"pools":[{"id":"api","drawn":"20","granted":"0","overage":"1250","held":"0","heldOnRoom":"0","debts":[],"firstDrawnAt":1803902400000,"fired":[80,100],"refusalAlertAt":null,"unbilled":[{"rate":"0.008","units":1250}],"spikeWatch":{"at":1803902400000,"spent":1270,"room":null,"until":1804161600000}}],"keys":[],"counters":[]}', 0),
	('acc_85nnhdx4tft8saj3', 1, NULL, '{"at":1803902460000,"clockEpoch":6,"seq":0,"billedSeq":0,"era":0,"from":1803772800000,"to":1806451200000,"cycleStart":1803772800000,"cycleEnd":1806451200000,"settledUntil":1803772800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"hasRecords":false,"pools":[],"keys":[],"counters":[]}', 0),
	('acc_a66ybm63e74ckgyh', 4, NULL, '{"at":1803902460000,"clockEpoch":6,"seq":0,"billedSeq":0,"era":0,"from":1803772800000,"to":1806451200000,"cycleStart":1803772800000,"cycleEnd":1806451200000,"settledUntil":1803772800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"hasRecords":false,"pools":[],"keys":[],"counters":[]}', 0),
	('acc_hfmvzsnh038tds0j', 29, '2027-03-15 12:00:00+00', '{"at":1803902400000,"clockEpoch":4,"seq":8,"billedSeq":0,"era":1,"from":1803902400000,"to":1805112000000,"cycleStart":1803902400000,"cycleEnd":1805112000000,"settledUntil":1801612800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"hasRecords":false,"pools":[{"id":"api","drawn":"0","granted":"0","overage":"0","held":"0","heldOnRoom":"0","debts":[],"firstDrawnAt":null,"fired":[],"refusalAlertAt":null,"unbilled":[],"lowUnits":1,"spikeWatch":{"at":1801641600000,"spent":30,"room":null,"until":1801900800000}}],"keys":[],"counters":[]}', 0);
INSERT INTO public.account_words VALUES
	('trial', 'acc_85nnhdx4tft8saj3'),
	('com', 'acc_85nnhdx4tft8saj3'),
	('examplecom', 'acc_85nnhdx4tft8saj3'),
	('example', 'acc_85nnhdx4tft8saj3'),
	('example', 'acc_ctkhyeg8m8qc1prr'),
	('com', 'acc_ctkhyeg8m8qc1prr'),
	('007', 'acc_ctkhyeg8m8qc1prr'),
	('owner', 'acc_ctkhyeg8m8qc1prr'),
	('paying', 'acc_ctkhyeg8m8qc1prr'),
	('rolling', 'acc_s4hysxytjhwgwper'),
	('example', 'acc_s4hysxytjhwgwper'),
	('postpaid', 'acc_nfxhjr3et8vza4qf'),
	('example', 'acc_nfxhjr3et8vza4qf'),
	('example', 'acc_a66ybm63e74ckgyh'),
	('closed', 'acc_a66ybm63e74ckgyh'),
	('example', 'acc_hfmvzsnh038tds0j'),
	('buyer', 'acc_hfmvzsnh038tds0j'),
	('prepaid', 'acc_hfmvzsnh038tds0j'),
	('com', 'acc_hfmvzsnh038tds0j');
INSERT INTO public.accounts VALUES
	('acc_85nnhdx4tft8saj3', 1, 'trial@example.com', 'trial@example.com', NULL, '2027-01-31 09:30:00+00', 'free', 1, '{}', '2027-01-31 00:00:00+00', false, NULL, '{"from": 1801387800000, "price": null, "coming": [], "source": "opening", "previous": null}', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "noFreeAllowance": false, "overageCeilings": []}'),
	('acc_hfmvzsnh038tds0j', 6, 'Prepaid Example', 'buyer@example.com', NULL, '2027-02-03 08:00:00+00', 'grow', 1, '{"rate_limits": {}}', '2027-02-03 00:00:00+00', false, NULL, '{"from": 1803902400000, "price": null, "coming": [{"from": 1805112000000, "plan": "free", "price": null, "source": "trial_end", "version": 1, "overrides": {"rate_limits": {}}, "trialFrom": 1803902400000}], "source": "trial", "previous": {"from": 1801641600000, "plan": "free", "price": null, "source": "opening", "version": 1, "overrides": {"rate_limits": {}}}}', '{"topUps": [], "hasCard": true, "hadTrial": true, "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_s4hysxytjhwgwper', 3, 'Rolling Example', NULL, NULL, '2027-01-31 09:30:00+00', 'rolling', 1, '{"rate_limits": {}}', '2027-01-31 00:00:00+00', false, NULL, '{"from": 1801387800000, "price": null, "coming": [], "source": "opening", "previous": null}', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_a66ybm63e74ckgyh', 5, 'Closed Example', NULL, NULL, '2027-01-31 09:30:00+00', 'free', 1, '{"rate_limits": {}}', '2027-01-31 00:00:00+00', false, '2027-01-31 09:30:00+00', '{"from": 1801387800000, "price": null, "coming": [], "source": "closure", "previous": {"from": 1801387800000, "plan": "free", "price": null, "source": "opening", "version": 1, "overrides": {"rate_limits": {}}}}', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_ctkhyeg8m8qc1prr', 2, 'Paying Example', 'owner@example.com', '007', '2027-01-31 09:30:00+00', 'grow', 1, '{"rate_limits": {}}', '2027-01-31 09:30:00+00', false, NULL, '{"from": 1801387800000, "price": {"cents": 2000, "interval": "month"}, "coming": [{"from": 1807695000000, "plan": "free", "price": null, "source": "lapse", "version": 1, "overrides": {}}], "source": "subscription", "previous": {"from": 1801387800000, "plan": "free", "price": null, "source": "opening", "version": 1, "overrides": {"rate_limits": {}}}}', '{"topUps": [], "hasCard": true, "autoTopUp": {"pools": [{"pool": "api", "rate": "0.10", "blockUnits": 100, "thresholdUnits": 5}], "paused": null, "capCents": 5000}, "capAlertAt": null, "thresholds": [10], "spikeAlertAt": 1803902400000, "overageBlocked": false, "overageCeilings": []}'),
	('acc_nfxhjr3et8vza4qf', 4, 'Postpaid Example', NULL, NULL, '2027-01-02 00:00:00+00', 'postpaid', 1, '{"rate_limits": {}}', '2027-01-02 00:00:00+00', false, NULL, '{"from": 1798848000000, "price": null, "coming": [{"from": 1803945600000, "plan": "free", "price": null, "source": "move", "version": 1, "overrides": {"rate_limits": {}}}], "source": "opening", "previous": null}', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": [], "overageWithoutCard": true}');
INSERT INTO public.alert_addresses VALUES
	('acc_ctkhyeg8m8qc1prr', 'finance@example.com');
INSERT INTO public.alerts VALUES
	('acc_ctkhyeg8m8qc1prr', 'alr_tkx1a615x69y0pnn', 1, 'top_up_bought', 'api', NULL, '{"cents": 1000, "credits": "100", "automatic": false}', '2027-01-31 09:30:00+00', NULL, '2027-01-31 09:30:00+00'),
	('acc_ctkhyeg8m8qc1prr', 'alr_cszeecm02fszxxap', 2, 'threshold', 'api', 10, '{"drawn": "12", "resetsAt": 1803807000000, "allowance": "100", "remaining": "188"}', '2027-01-31 09:30:00+00', NULL, '2027-01-31 09:30:00+00'),
	('acc_hfmvzsnh038tds0j', 'alr_hkasztsv4j4eabng', 3, 'top_up_bought', 'api', NULL, '{"cents": 600, "credits": "300", "automatic": false}', '2027-02-03 08:00:00+00', NULL, '2027-02-03 08:00:00+00'),
	('acc_hfmvzsnh038tds0j', 'alr_df2vrbjt7bh91s31', 4, 'top_up_bought', 'api', NULL, '{"cents": 4000, "credits": "500", "automatic": false}', '2027-02-03 08:00:00+00', NULL, '2027-02-03 08:00:00+00'),
	('acc_hfmvzsnh038tds0j', 'alr_f3xepcgahszjs6tm', 5, 'threshold', 'api', 80, '{"drawn": "50", "resetsAt": 1804032000000, "allowance": "50", "remaining": "930"}', '2027-02-03 08:00:00+00', NULL, '2027-02-03 08:00:00+00'),
	('acc_hfmvzsnh038tds0j', 'alr_hz49taszbd1gx64b', 6, 'threshold', 'api', 100, '{"drawn": "50", "resetsAt": 1804032000000, "allowance": "50", "remaining": "930"}', '2027-02-03 08:00:00+00', NULL, '2027-02-03 08:00:00+00'),
	('acc_ctkhyeg8m8qc1prr', 'alr_hkdj4hyy9crh2de7', 7, 'threshold', 'api', 10, '{"drawn": "12", "resetsAt": 1806485400000, "allowance": "100", "remaining": "276"}', '2027-03-01 12:00:00+00', NULL, '2027-03-01 12:00:00+00'),
	('acc_nfxhjr3et8vza4qf', 'alr_xs5sc2qc32f685xa', 8, 'threshold', 'api', 80, '{"drawn": "20", "resetsAt": 1803945600000, "allowance": "20", "remaining": "0"}', '2027-03-01 12:00:00+00', NULL, '2027-03-01 12:00:00+00'),
	('acc_nfxhjr3et8vza4qf', 'alr_g378m7jw83kdq529', 9, 'threshold', 'api', 100, '{"drawn": "20", "resetsAt": 1803945600000, "allowance": "20", "remaining": "0"}', '2027-03-01 12:00:00+00', NULL, '2027-03-01 12:00:00+00'),
	('acc_ctkhyeg8m8qc1prr', 'alr_087b6zyzy7ndg4zc', 10, 'spike', 'api', NULL, '{"at": 1803902400000, "keyId": "key_p3t5gfecs420z7mk", "keyName": "First key", "keySpent": "12", "lastHour": "12", "busiestHour": "0"}', '2027-03-01 12:00:00+00', NULL, '2027-03-01 12:00:00+00'),
	('acc_ctkhyeg8m8qc1prr', 'alr_avpfy9q99y5b00yw', 11, 'threshold', 'api', 80, '{"drawn": "82", "resetsAt": 1806485400000, "allowance": "100", "remaining": "206"}', '2027-03-01 12:01:00+00', NULL, NULL);
INSERT INTO public.api_keys VALUES
	('key_p3t5gfecs420z7mk', 1, 'acc_ctkhyeg8m8qc1prr', 'First key', '48167f48cedab3087caa97a67f4bb3455c61dc77cdb0f419e26d994a5e81d408', 'fbx_…268c', NULL, '2027-01-31 09:30:00+00', NULL, NULL, NULL, NULL, NULL, NULL, false, NULL, NULL),
	('key_p3f2mn7f1y5t4791', 2, 'acc_s4hysxytjhwgwper', 'First key', 'faddcfcbe435341e228a830505557f702d1b80836887144e1ada670568609ff3', 'fbx_…b841', NULL, '2027-01-31 09:30:00+00', NULL, NULL, NULL, NULL, NULL, NULL, false, NULL, NULL),
	('key_5pb931h76kt7n8ar', 3, 'acc_nfxhjr3et8vza4qf', 'First key', 'b83db560540466de0650456fddb87c9807284344a46630f371ef2f373982db26', 'fbx_…0479', NULL, '2027-01-31 09:30:00+00', NULL, NULL, NULL, NULL, NULL, NULL, false, NULL, NULL),
	('key_s3m089tsev2vcng3', 4, 'acc_a66ybm63e74ckgyh', 'Erased', 'cb5fa2aec582e371aa707192b8397cf1d26ba55147f918d01b2ef37556189e59', 'fbx_…4643', NULL, '2027-01-31 09:30:00+00', NULL, '2027-01-31 09:30:00+00', NULL, NULL, NULL, NULL, true, NULL, NULL),
	('key_tg6b1kmbzcjcw5kp', 5, 'acc_hfmvzsnh038tds0j', 'First key', 'be5a861ab0adb33f82636da9663dddcf7fde80cfc00fdd460281834975aea9f2', 'fbx_…3a9b', NULL, '2027-02-03 08:00:00+00', NULL, NULL, NULL, NULL, NULL, NULL, false, NULL, NULL),
	('key_ceh1mahe8j6zj7vy', 6, 'acc_s4hysxytjhwgwper', 'Brought along', '16a96ab047ebacdff72463f0aa05ccc5608dc6334894adfb41d41ae2e6caa15e', '…ebox', '80', '2027-03-01 12:00:00+00', NULL, NULL, '80', NULL, NULL, NULL, false, NULL, NULL);
INSERT INTO public.audit_records VALUES
	(1, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'system.clock_set', NULL, 'Set the test clock to 2027-01-31T09:30:00Z', '{}'),
	(2, '2027-01-31 09:30:00+00', 'admin', 'admin@example.com', NULL, 'webhook.endpoint_added', NULL, 'Added the webhook endpoint at http://127.0.0.1:34185', '{"id": "whe_0r1eh6zf7dv0wcf0", "events": ["account.created"], "enabled": true}'),
	(3, '2027-01-31 09:30:00+00', 'admin', 'admin@example.com', NULL, 'service_key.created', NULL, 'Made the service key "Backend", for read, meter, accounts, billing, catalog', '{"id": "svc_yqbwd6a4cm0cknxk", "scopes": ["read", "meter", "accounts", "billing", "catalog"]}'),
	(4, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_ctkhyeg8m8qc1prr', 'Made the account, on the plan free', '{}'),
	(5, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_ctkhyeg8m8qc1prr', 'Added the key "First key"', '{"key_id": "key_p3t5gfecs420z7mk"}'),
	(6, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_s4hysxytjhwgwper', 'Made the account, on the plan rolling', '{}'),
	(7, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_s4hysxytjhwgwper', 'Added the key "First key"', '{"key_id": "key_p3f2mn7f1y5t4791"}'),
	(8, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_nfxhjr3et8vza4qf', 'Made the account, on the plan postpaid', '{}'),
	(9, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.overage_without_card', 'acc_nfxhjr3et8vza4qf', 'Allowed overage without a saved card', '{"allowed": true}'),
	(10, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_nfxhjr3et8vza4qf', 'Added the key "First key"', '{"key_id": "key_5pb931h76kt7n8ar"}'),
	(11, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_a66ybm63e74ckgyh', 'Made the account, on the plan free', '{}'),
	(12, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_a66ybm63e74ckgyh', 'Added a key', '{"key_id": "key_s3m089tsev2vcng3"}'),
	(13, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.closed', 'acc_a66ybm63e74ckgyh', 'Closed the account', '{}'),
	(14, '2027-02-03 08:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'system.clock_set', NULL, 'Set the test clock to 2027-02-03T08:00:00Z', '{}'),
	(15, '2027-02-03 08:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_hfmvzsnh038tds0j', 'Made the account, on the plan free', '{}'),
	(16, '2027-02-03 08:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_hfmvzsnh038tds0j', 'Added the key "First key"', '{"key_id": "key_tg6b1kmbzcjcw5kp"}'),
	(17, '2027-02-03 08:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'payment.credits_invoiced', 'acc_hfmvzsnh038tds0j', 'Invoiced $40.00 for 500 API credits, until Feb 19, 2027, with credits on issue', '{"cents": 4000, "expires_at": "2027-02-20T00:00:00Z", "payment_id": "pay_x7mp2pvb84301t2j", "days_until_due": 30}'),
	(18, '2027-02-03 08:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'credits.granted', 'acc_hfmvzsnh038tds0j', 'Granted 500 api credits, paid elsewhere with $35.00: Order 1', '{"pool": "api", "cents": 3500, "credits": "500", "grant_id": "grt_z2bgg8qerqs3nfs8", "expires_at": "2027-02-20T00:00:00Z", "payment_id": "pay_03xcnn2njrz1rp2b"}'),
	(19, '2027-02-03 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'system.clock_set', NULL, 'Set the test clock to 2027-02-03T10:00:00Z', '{}'),
	(20, '2027-02-03 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'credits.charges_reversed', NULL, 'Reversed the charges from 2027-02-03T08:00:00Z to 2027-02-03T09:00:00Z: An outage', '{"to": "2027-02-03T09:00:00Z", "from": "2027-02-03T08:00:00Z", "key_id": null, "regrant": false, "operation": null, "reversal_id": "rev_ptxp7redg7wn93gn"}'),
	(21, '2027-03-01 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'system.clock_set', NULL, 'Set the test clock to 2027-03-01T12:00:00Z', '{}'),
	(22, '2027-03-01 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.trial_started', 'acc_hfmvzsnh038tds0j', 'Started a trial of grow for 14 days', '{"plan": "grow", "ends_at": "2027-03-15T12:00:00Z"}'),
	(23, '2027-03-01 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.portal_link_made', 'acc_hfmvzsnh038tds0j', 'Made a link to the portal, with the role owner', '{"role": "owner"}'),
	(24, '2027-03-01 12:00:00+00', 'admin', 'admin@example.com', NULL, 'staff.invited', NULL, 'Invited support@example.com as support', '{"role": "support", "email": "support@example.com"}'),
	(25, '2027-03-01 12:00:00+00', 'admin', 'admin@example.com', NULL, 'staff.limit_set', NULL, 'Let each person in support grant 100 api credits in 24 hours', '{"pool": "api", "credits": "100"}'),
	(26, '2027-03-01 12:00:00+00', 'admin', 'support@example.com', NULL, 'credits.granted', 'acc_hfmvzsnh038tds0j', 'Granted 5 api credits: Sorry', '{"pool": "api", "credits": "5", "grant_id": "grt_7vr75mfs3zrzn8y8", "expires_at": null}'),
	(27, '2027-03-01 12:00:00+00', 'admin', 'admin@example.com', NULL, 'system.mail_set', NULL, 'Turned the mail "Top-up bought" off', '{"kind": "top_up_bought", "sent": false}'),
	(28, '2027-03-01 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'credits.charge_reversed', 'acc_s4hysxytjhwgwper', 'Reversed a charge of 9 api credits', '{"pool": "api", "credits": "9", "entry_id": "ent_s4hysxytjhwgwper0n0p8ww003", "charge_id": "ent_s4hysxytjhwgwper0n0p8ww002", "regranted": "0"}'),
	(29, '2027-03-01 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'credits.granted', 'acc_s4hysxytjhwgwper', 'Granted 3,000,000,000 api credits: Goodwill', '{"pool": "api", "credits": "3000000000", "grant_id": "grt_kfha2bwcsaa2z79j", "expires_at": "2028-01-01T00:00:00Z"}'),
	(30, '2027-03-01 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'credits.taken_back', 'acc_s4hysxytjhwgwper', 'Took back 1 api credit: One too many', '{"pool": "api", "credits": "1", "entry_id": "ent_s4hysxytjhwgwper0n0p8ww005"}'),
	(31, '2027-03-01 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_s4hysxytjhwgwper', 'Added the key "Brought along"', '{"key_id": "key_ceh1mahe8j6zj7vy"}'),
	(32, '2027-03-01 12:00:00+00', 'admin', 'admin@example.com', NULL, 'catalog.draft_saved', NULL, 'Edited the draft as YAML', '{}'),
	(33, '2027-03-01 12:01:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'system.clock_set', NULL, 'Set the test clock to 2027-03-01T12:01:00Z', '{}'),
	(34, '2027-03-01 12:01:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'catalog.scheduled', NULL, 'Scheduled version 2 for 2027-04-01T00:00:00Z', '{"version": 2, "effective_at": "2027-04-01T00:00:00Z"}'),
	(35, '2027-03-01 12:01:00+00', 'admin', 'admin@example.com', NULL, 'webhook.endpoint_changed', NULL, 'Changed the webhook endpoint at http://127.0.0.1:34185', '{"id": "whe_0r1eh6zf7dv0wcf0", "events": ["account.created"], "enabled": false}');
INSERT INTO public.backtest_accounts VALUES
	('bkt_wbdjw2esrs6qbqnb', 'acc_ctkhyeg8m8qc1prr', 'api', 4, 24, 24, 24, NULL, 0, 0, 0),
	('bkt_wbdjw2esrs6qbqnb', 'acc_ctkhyeg8m8qc1prr', 'pages', 1, 25, 25, 25, NULL, 0, 0, 0),
	('bkt_wbdjw2esrs6qbqnb', 'acc_nfxhjr3et8vza4qf', 'api', 1, 1270, 1270, 1270, NULL, 0, 1250, 1250),
	('bkt_wbdjw2esrs6qbqnb', 'acc_s4hysxytjhwgwper', 'api', 1, 4, 4, 4, NULL, 0, 0, 0);
INSERT INTO public.backtest_gaps VALUES
	('bkt_wbdjw2esrs6qbqnb', 'search', 'not_recorded', 'depth', 2, 'ent_ctkhyeg8m8qc1prr0mzjnsa802', NULL);
INSERT INTO public.backtest_operations VALUES
	('bkt_wbdjw2esrs6qbqnb', 'search', 'api', 4, 24, 24, 24),
	('bkt_wbdjw2esrs6qbqnb', '', 'pages', 1, 25, 25, 25),
	('bkt_wbdjw2esrs6qbqnb', '', 'api', 2, 1274, 1274, 1274);
INSERT INTO public.backtests VALUES
	('bkt_wbdjw2esrs6qbqnb', '
format: 1
currency: usd
pools: { api: { name: API credits }, pages: { name: Pages, decimals: 2 } }
signup_plan: free
duplicate_window_seconds: 300
top_ups: { blocks: [100], expire: { months: 3 } }
packs: { week: { name: One week, credits: { api: 300 }, price: "6.00", expire: { days: 7 } } }
plans:
  free: { name: Free, price: "0", allowance: { api: 50 } }
  grow:
    name: Grow
    price: "20.00"
    allowance: { api: 100, pages: 10 }
    top_up_rate: { api: "0.10" }
    rollover: { api: { max: 150 } }
    trial: { days: 14, allowance: { api: 40 } }
  postpaid: { name: Postpaid, allowance: { api: 20 }, overage: { api: { rate: "0.008", max: 5000 } } }
  rolling: { name: Rolling, cycle: rolling-30d, allowance: { api: 100 }, credit_rate_limits: { api: { day: 90 } } }
operations:
  search:
    name: Search
    routes: [GET /search]
    inputs: { depth: { type: int }, size: { type: int, default: 5 } }
    outputs: { items: { count: items, at_most: size } }
    price: { base: depth, variable: items }
', 1, '2027-01-30 12:00:00+00', '2027-03-01 12:01:00+00', 'admin@example.com', 'done', NULL, 'acc_s4hysxytjhwgwper', 10, 7);
INSERT INTO public.billing_accounts VALUES
	('acc_hfmvzsnh038tds0j', 'cus_87984389beb8995b8d9acfbb', 'pm_67cd4ea1b37a14ebacca8dcf', 'visa', '4242', '12/2034', '2027-03-05 08:00:00+00', NULL, NULL, '2027-02-03 08:00:00+00', 0, '2027-02-03 08:00:00+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('acc_ctkhyeg8m8qc1prr', 'cus_73994aebb65dbe529ca6ef96', 'pm_586048adaac2cb3eb622b8d9', 'visa', '4242', '12/2034', '2027-03-01 12:01:00+00', NULL, NULL, '2027-01-31 09:30:00+00', 0, '2027-02-28 09:30:00+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.catalog_draft VALUES
	(1, 1, '
format: 1
currency: usd
pools: { api: { name: API credits }, pages: { name: Pages, decimals: 2 } }
signup_plan: free
duplicate_window_seconds: 300
top_ups: { blocks: [100], expire: { months: 3 } }
packs: { week: { name: One week, credits: { api: 300 }, price: "6.00", expire: { days: 7 } } }
plans:
  free: { name: Free, price: "0", allowance: { api: 50 } }
  grow:
    name: Grow
    price: "20.00"
    allowance: { api: 100, pages: 10 }
    top_up_rate: { api: "0.10" }
    rollover: { api: { max: 150 } }
    trial: { days: 14, allowance: { api: 40 } }
  postpaid: { name: Postpaid, allowance: { api: 20 }, overage: { api: { rate: "0.008", max: 5000 } } }
  rolling: { name: Rolling, cycle: rolling-30d, allowance: { api: 100 }, credit_rate_limits: { api: { day: 90 } } }
operations:
  search:
    name: Search
    routes: [GET /search]
    inputs: { depth: { type: int }, size: { type: int, default: 5 } }
    outputs: { items: { count: items, at_most: size } }
    price: { base: depth, variable: items }
', 1, '2027-03-01 12:00:00+00', 'admin@example.com');
INSERT INTO public.catalog_versions VALUES
	(1, '
format: 1
currency: usd
pools: { api: { name: API credits }, pages: { name: Pages, decimals: 2 } }
signup_plan: free
duplicate_window_seconds: 300
top_ups: { blocks: [100], expire: { months: 3 } }
packs: { week: { name: One week, credits: { api: 300 }, price: "6.00", expire: { days: 7 } } }
plans:
  free: { name: Free, price: "0", allowance: { api: 50 } }
  grow:
    name: Grow
    price: "20.00"
    allowance: { api: 100, pages: 10 }
    top_up_rate: { api: "0.10" }
    rollover: { api: { max: 150 } }
    trial: { days: 14, allowance: { api: 40 } }
  postpaid: { name: Postpaid, allowance: { api: 20 }, overage: { api: { rate: "0.008", max: 5000 } } }
  rolling: { name: Rolling, cycle: rolling-30d, allowance: { api: 100 }, credit_rate_limits: { api: { day: 90 } } }
operations:
  search:
    name: Search
    routes: [GET /search]
    inputs: { size: { type: int, default: 5 } }
    outputs: { items: { count: items, at_most: size } }
    price: { base: 10, variable: items }
', '2026-12-31 12:52:03.338+00', 'FAREBOX_CATALOG', 'From /tmp/farebox-Gtr2nl/catalog.yaml');
INSERT INTO public.checkouts VALUES
	('cs_test_b4654c2eb808139f75d0df9e', 'acc_ctkhyeg8m8qc1prr', 'subscription', '37f1785dc5fe632ed3c48e608706268c', 'http://127.0.0.1:37317/checkout/cs_test_b4654c2eb808139f75d0df9e', false, '2027-01-31 09:30:00+00', '{"to": {"from": 1801387800000, "plan": "grow", "price": {"cents": 2000, "interval": "month"}, "source": "subscription", "version": 1, "overrides": {"rate_limits": {}}}, "from": {"from": 1801387800000, "plan": "free", "price": null, "source": "opening", "version": 1, "overrides": {"rate_limits": {}}}}', false, true, NULL),
	('cs_test_db1e415398298e336e67c5f7', 'acc_ctkhyeg8m8qc1prr', 'payment', 'api:100:1000', 'http://127.0.0.1:37317/checkout/cs_test_db1e415398298e336e67c5f7', false, '2027-01-31 09:30:00+00', NULL, false, true, NULL),
	('cs_test_2e0444718458b0838739532b', 'acc_hfmvzsnh038tds0j', 'payment', 'api:300:600:3bcd189350c31521a6fae5c9a6feb75d', 'http://127.0.0.1:37317/checkout/cs_test_2e0444718458b0838739532b', false, '2027-02-03 08:00:00+00', NULL, false, true, NULL);
INSERT INTO public.draws VALUES
	('2027-01-31 09:30:00+00', 12, 0, 0, 1, 'acc_ctkhyeg8m8qc1prr', 'api', 'key_p3t5gfecs420z7mk'),
	('2027-01-31 09:30:00+00', 25, 0, 0, 1, 'acc_ctkhyeg8m8qc1prr', 'pages', ''),
	('2027-01-31 09:30:00+00', 15, 0, 0, 0, 'acc_s4hysxytjhwgwper', 'api', ''),
	('2027-02-03 08:00:00+00', 0, 0, 0, 0, 'acc_hfmvzsnh038tds0j', 'api', ''),
	('2027-03-01 12:00:00+00', 12, 0, 0, 1, 'acc_ctkhyeg8m8qc1prr', 'api', 'key_p3t5gfecs420z7mk'),
	('2027-03-01 12:00:00+00', 20, 0, 1250, 0, 'acc_nfxhjr3et8vza4qf', 'api', ''),
	('2027-03-01 12:00:00+00', 4, 0, 0, 0, 'acc_s4hysxytjhwgwper', 'api', ''),
	('2027-03-01 12:01:00+00', 70, 0, 0, 1, 'acc_ctkhyeg8m8qc1prr', 'api', '');
INSERT INTO public.duplicates VALUES
	('acc_ctkhyeg8m8qc1prr', 'dc20bda90617e7b9b2537266b6a5a540', '2027-03-01 12:05:00+00', 'ent_ctkhyeg8m8qc1prr0n0p8ww007', '{}');
INSERT INTO public.entries VALUES
	('2027-01-31 09:30:00+00', 1, 100, 0, 200, 221101392, 1, 1, NULL, 'acc_ctkhyeg8m8qc1prr', 'grant', NULL, 'api', NULL, NULL, '{"reason":"Top-up for $10.00","grants":[{"id":"grt_n0q9g2fdxdypyfds","units":100}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-01-31 09:30:00+00', 2, 12, 12, 188, 1852936740, 1, 1, 200, 'acc_ctkhyeg8m8qc1prr', 'charge', NULL, 'api', 'search', 'key_p3t5gfecs420z7mk', '{"base":10,"variable":2,"description":"Search: 10 base + 2 for 2 items","inputs":{"size":5},"outputs":{"items":2},"route":"GET /search","ms":10}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-01-31 09:30:00+00', 3, 0, 0, 188, 1384817882, 1, 1, 200, 'acc_ctkhyeg8m8qc1prr', 'charge', 'duplicate', 'api', 'search', 'key_p3t5gfecs420z7mk', '{"base":0,"variable":0,"description":"A repeat of a call that was just paid for: no charge","inputs":{"size":5},"outputs":{"items":2},"route":"GET /search","ms":6,"duplicateOf":"ent_ctkhyeg8m8qc1prr0mzjnsa802"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-01-31 09:30:00+00', 4, 0, 0, 188, 367798224, 1, 1, 500, 'acc_ctkhyeg8m8qc1prr', 'charge', 'failed', 'api', 'search', 'key_p3t5gfecs420z7mk', '{"base":0,"variable":0,"description":"Search: no charge for status 500","inputs":{"size":6},"route":"GET /search","ms":11}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-01-31 09:30:00+00', 5, 25, 25, 975, 1031226973, 1, 1, NULL, 'acc_ctkhyeg8m8qc1prr', 'charge', NULL, 'pages', NULL, NULL, '{"base":0.25,"variable":0,"description":"Direct charge: 0.25"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-01-31 09:30:00+00', 1, 15, 15, 85, 1570438342, 0, 1, NULL, 'acc_s4hysxytjhwgwper', 'opening', NULL, 'api', NULL, NULL, '{"reason":"Used in this cycle before the account moved here"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-02-03 08:00:00+00', 1, 300, 0, 350, 14144080, 0, 1, NULL, 'acc_hfmvzsnh038tds0j', 'grant', NULL, 'api', NULL, NULL, '{"reason":"Top-up (One week) for $6.00","grants":[{"id":"grt_8ne7b9pamgry4fkm","units":300}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-02-03 08:00:00+00', 2, 500, 0, 850, 2030857292, 0, 1, NULL, 'acc_hfmvzsnh038tds0j', 'grant', NULL, 'api', NULL, NULL, '{"reason":"Commitment for $40.00","grants":[{"id":"grt_4vjzsnrd7pnwm2w5","units":500}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-02-03 08:00:00+00', 3, 500, 0, 1350, 1908128181, 0, 1, NULL, 'acc_hfmvzsnh038tds0j', 'grant', NULL, 'api', NULL, NULL, '{"reason":"Order 1","grants":[{"id":"grt_z2bgg8qerqs3nfs8","units":500}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-02-03 08:00:00+00', 4, 420, 50, 930, 1426754275, 0, 1, NULL, 'acc_hfmvzsnh038tds0j', 'charge', NULL, 'api', NULL, NULL, '{"base":420,"variable":0,"description":"Direct charge: 420","grants":[{"id":"grt_8ne7b9pamgry4fkm","units":-300},{"id":"grt_4vjzsnrd7pnwm2w5","units":-70}]}', 370, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-02-03 08:00:00+00', 5, 30, 0, 900, 726493144, 0, 1, NULL, 'acc_hfmvzsnh038tds0j', 'charge', NULL, 'api', NULL, NULL, '{"base":30,"variable":0,"description":"Direct charge: 30","grants":[{"id":"grt_4vjzsnrd7pnwm2w5","units":-30}]}', 30, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-02-03 10:00:00+00', 6, -420, -50, 1320, 660860908, 0, 1, NULL, 'acc_hfmvzsnh038tds0j', 'reversal', NULL, 'api', NULL, NULL, '{"reason":"An outage","bulk":"rev_ptxp7redg7wn93gn","returned":{"credits":420,"ended":0,"regranted":0,"overageDropped":0,"overageRefunded":0},"grants":[{"id":"grt_8ne7b9pamgry4fkm","units":300},{"id":"grt_4vjzsnrd7pnwm2w5","units":70}]}', -370, NULL, NULL, '2027-02-03 08:00:00+00', 4, NULL, NULL),
	('2027-02-03 10:00:00+00', 7, -30, 0, 1350, 1026876174, 0, 1, NULL, 'acc_hfmvzsnh038tds0j', 'reversal', NULL, 'api', NULL, NULL, '{"reason":"An outage","bulk":"rev_ptxp7redg7wn93gn","returned":{"credits":30,"ended":0,"regranted":0,"overageDropped":0,"overageRefunded":0},"grants":[{"id":"grt_4vjzsnrd7pnwm2w5","units":30}]}', -30, NULL, NULL, '2027-02-03 08:00:00+00', 5, NULL, NULL),
	('2027-02-28 09:30:00+00', 6, 88, 0, 288, 37474564, 1, 1, NULL, 'acc_ctkhyeg8m8qc1prr', 'rollover', NULL, 'api', NULL, NULL, '{"reason":"Carried over from the last cycle","grants":[{"id":"grt_k0zps1j95taetz5n","units":88}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-01 12:00:00+00', 8, 5, 0, 45, 988174926, 1, 1, NULL, 'acc_hfmvzsnh038tds0j', 'grant', NULL, 'api', NULL, NULL, '{"reason":"Sorry","grants":[{"id":"grt_7vr75mfs3zrzn8y8","units":5}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-01 12:00:00+00', 7, 12, 12, 276, 1766478031, 1, 1, 200, 'acc_ctkhyeg8m8qc1prr', 'charge', NULL, 'api', 'search', 'key_p3t5gfecs420z7mk', '{"base":10,"variable":2,"description":"Search: 10 base + 2 for 2 items","inputs":{"size":7},"outputs":{"items":2},"route":"GET /search","ms":4}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-01 12:00:00+00', 1, 1270, 20, 0, 2085410417, 0, 1, NULL, 'acc_nfxhjr3et8vza4qf', 'charge', NULL, 'api', NULL, NULL, '{"base":1270,"variable":0,"description":"Direct charge: 1270","overageRate":"0.008"}', NULL, 1250, NULL, NULL, NULL, NULL, NULL),
	('2027-03-01 12:00:00+00', 2, 9, 9, 76, 421314183, 0, 1, NULL, 'acc_s4hysxytjhwgwper', 'charge', NULL, 'api', NULL, NULL, '{"base":9,"variable":0,"description":"Direct charge: 9"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-01 12:00:00+00', 3, -9, -9, 85, 811432158, 0, 1, NULL, 'acc_s4hysxytjhwgwper', 'reversal', NULL, 'api', NULL, NULL, '{"returned":{"credits":9,"ended":0,"regranted":0,"overageDropped":0,"overageRefunded":0}}', NULL, NULL, NULL, '2027-03-01 12:00:00+00', 2, NULL, NULL),
	('2027-03-01 12:00:00+00', 4, 3000000000, 0, 3000000085, 1090083203, 0, 1, NULL, 'acc_s4hysxytjhwgwper', 'grant', NULL, 'api', NULL, NULL, '{"reason":"Goodwill","grants":[{"id":"grt_kfha2bwcsaa2z79j","units":3000000000}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-01 12:00:00+00', 5, -1, 0, 3000000084, 1174225824, 0, 1, NULL, 'acc_s4hysxytjhwgwper', 'take_back', NULL, 'api', NULL, NULL, '{"reason":"One too many","grants":[{"id":"grt_kfha2bwcsaa2z79j","units":-1}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-01 12:00:00+00', 6, 4, 4, 3000000065, 1172531250, 0, 1, NULL, 'acc_s4hysxytjhwgwper', 'charge', NULL, 'api', NULL, NULL, '{"base":4,"variable":0,"description":"Direct charge: 4"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-01 12:01:00+00', 8, 70, 70, 206, 1931227604, 1, 1, NULL, 'acc_ctkhyeg8m8qc1prr', 'charge', NULL, 'api', NULL, NULL, '{"base":70,"variable":0,"description":"Direct charge: 70"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.free_allowance_claims VALUES
	('4f9fd88d15cb989703b09b62fa28a04372926015a5e2a4393abb2578d2053c6b'),
	('d3c1fa0d4f55eedc5d0e33799ccedcfa5a844438a3d55dc2f3078bb95069cb08');
INSERT INTO public.grants VALUES
	('acc_ctkhyeg8m8qc1prr', 'grt_n0q9g2fdxdypyfds', 1, 'api', 'top_up', 100, 100, 0, 0, 0, '"Top-up for $10.00"', '2027-01-31 09:30:00+00', '2027-04-30 09:30:00+00', NULL),
	('acc_hfmvzsnh038tds0j', 'grt_z2bgg8qerqs3nfs8', 3, 'api', 'top_up', 500, 500, 0, 0, 0, '"Order 1"', '2027-02-03 08:00:00+00', '2027-02-20 00:00:00+00', NULL),
	('acc_hfmvzsnh038tds0j', 'grt_8ne7b9pamgry4fkm', 1, 'api', 'top_up', 300, 300, 0, 0, 0, '"Top-up (One week) for $6.00"', '2027-02-03 08:00:00+00', '2027-02-10 08:00:00+00', NULL),
	('acc_hfmvzsnh038tds0j', 'grt_4vjzsnrd7pnwm2w5', 2, 'api', 'top_up', 500, 500, 0, 0, 0, '"Commitment for $40.00"', '2027-02-03 08:00:00+00', '2027-02-20 00:00:00+00', NULL),
	('acc_ctkhyeg8m8qc1prr', 'grt_k0zps1j95taetz5n', 6, 'api', 'rollover', 88, 88, 0, 0, 0, '"Carried over from the last cycle"', '2027-02-28 09:30:00+00', '2027-03-31 09:30:00+00', NULL),
	('acc_hfmvzsnh038tds0j', 'grt_7vr75mfs3zrzn8y8', 8, 'api', 'gift', 5, 5, 0, 0, 0, '"Sorry"', '2027-03-01 12:00:00+00', NULL, NULL),
	('acc_s4hysxytjhwgwper', 'grt_kfha2bwcsaa2z79j', 4, 'api', 'gift', 3000000000, 2999999999, 1, 0, 0, '"Goodwill"', '2027-03-01 12:00:00+00', '2028-01-01 00:00:00+00', NULL);
INSERT INTO public.holds VALUES
	('acc_s4hysxytjhwgwper', 'hld_s4hysxytjhwgwper0n0p8ww005yxc6t2wfhv6', '{"id":"hld_s4hysxytjhwgwper0n0p8ww005yxc6t2wfhv6","pool":"api","units":15,"createdAt":1803902400000,"expiresAt":1803902700000,"catalogVersion":1,"operation":"search","keyId":"key_ceh1mahe8j6zj7vy","inputs":{"size":5},"startedAt":1798721526780,"rated":true}', NULL, NULL);
INSERT INTO public.idempotency_keys VALUES
	('f16d05ec-6b29-248d-2c61-adb1e9263f78', 8022001104202334501, '2027-03-01 12:00:00+00', 'ent_s4hysxytjhwgwper0n0p8ww006', NULL);
INSERT INTO public.installation VALUES
	(1, 1, '2027-03-01 12:01:00+00', 6, false, 'ebe357e0a71637de212e25c42dd5120f96ed10bb3560fd64757608e6c08a5f8c', NULL, '/tmp/farebox-Gtr2nl/catalog.yaml', 1, '2026-01-25 00:00:00+00', 'sch_9ky29vw29ap80mts', '2027-04-01 00:00:00+00', NULL, NULL);
INSERT INTO public.invitations VALUES
	('inv_psq9a5zr6rfa9kgq', 'acc_ctkhyeg8m8qc1prr', 'team@example.com', 'member', '2027-03-01 12:00:00+00', '2027-03-08 12:00:00+00', false, 'owner@example.com');
INSERT INTO public.invoice_details VALUES
	('acc_hfmvzsnh038tds0j', '{"city": "Leeds", "name": "Prepaid Example Ltd", "line1": "1 Example Road", "line2": "", "state": "", "taxId": "", "country": "GB", "postalCode": "LS1 1AA"}', NULL);
INSERT INTO public.jobs VALUES
	(74, 'remind_of_trial', '{"endsAt": 1805112000000, "accountId": "acc_hfmvzsnh038tds0j"}', '2027-03-01 12:00:00+00', '2027-03-12 12:00:00+00', 0, NULL, NULL, NULL),
	(99, 'seller_event', '{"at": 1803902460000, "id": "evt_s9x6tyy34xq1bjxx", "data": {"alert_id": "alr_avpfy9q99y5b00yw"}, "type": "alert.raised", "accountId": "acc_ctkhyeg8m8qc1prr"}', '2027-03-01 12:01:00+00', '1970-01-01 00:00:00+00', 0, NULL, NULL, NULL),
	(100, 'alert_mail', '{"alertIds": ["alr_avpfy9q99y5b00yw"], "accountId": "acc_ctkhyeg8m8qc1prr"}', '2027-03-01 12:01:00+00', '1970-01-01 00:00:00+00', 0, NULL, NULL, NULL);
INSERT INTO public.key_changes VALUES
	(1, 'acc_ctkhyeg8m8qc1prr', 'key_p3t5gfecs420z7mk', '2027-01-31 09:30:00+00', 'created', 'service_key', 'FAREBOX_SERVICE_KEY', 'First key', 'fbx_…268c', '{}'),
	(2, 'acc_s4hysxytjhwgwper', 'key_p3f2mn7f1y5t4791', '2027-01-31 09:30:00+00', 'created', 'service_key', 'FAREBOX_SERVICE_KEY', 'First key', 'fbx_…b841', '{}'),
	(3, 'acc_nfxhjr3et8vza4qf', 'key_5pb931h76kt7n8ar', '2027-01-31 09:30:00+00', 'created', 'service_key', 'FAREBOX_SERVICE_KEY', 'First key', 'fbx_…0479', '{}'),
	(4, 'acc_a66ybm63e74ckgyh', 'key_s3m089tsev2vcng3', '2027-01-31 09:30:00+00', 'created', 'service_key', 'FAREBOX_SERVICE_KEY', 'Erased', 'fbx_…4643', '{}'),
	(5, 'acc_hfmvzsnh038tds0j', 'key_tg6b1kmbzcjcw5kp', '2027-02-03 08:00:00+00', 'created', 'service_key', 'FAREBOX_SERVICE_KEY', 'First key', 'fbx_…3a9b', '{}'),
	(6, 'acc_s4hysxytjhwgwper', 'key_ceh1mahe8j6zj7vy', '2027-03-01 12:00:00+00', 'created', 'service_key', 'FAREBOX_SERVICE_KEY', 'Brought along', '…ebox', '{"budget": {"to": "80", "from": null}}');
INSERT INTO public.ledger_checkpoints VALUES
	('acc_85nnhdx4tft8saj3', 0, '{"at":1801387800000,"clockEpoch":1,"seq":0,"billedSeq":0,"era":0,"from":1801353600000,"to":1803772800000,"cycleStart":1801353600000,"cycleEnd":1803772800000,"settledUntil":1801353600000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"hasRecords":false,"pools":[],"keys":[],"counters":[]}', '{}', '2027-02-03 08:00:00+00'),
	('acc_a66ybm63e74ckgyh', 3, '{"at":1801387800000,"clockEpoch":1,"seq":0,"billedSeq":0,"era":0,"from":1801353600000,"to":1803772800000,"cycleStart":1801353600000,"cycleEnd":1803772800000,"settledUntil":1801353600000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"hasRecords":false,"pools":[],"keys":[],"counters":[]}', '{}', '2027-02-03 08:00:00+00'),
	('acc_nfxhjr3et8vza4qf', 5, '{"at":1803902400000,"clockEpoch":4,"seq":1,"billedSeq":0,"era":0,"from":1801526400000,"to":1803945600000,"cycleStart":1801526400000,"cycleEnd":1803945600000,"settledUntil":1801526400000,"firstDrawAt":1803902400000,"lastDrawAt":1803902400000,"holdsDueAt":null,"inFlight":0,"hasRecords":false,"pools":[{"id":"api","drawn":"20","granted":"0","overage":"1250","held":"0","heldOnRoom":"0","debts":[],"firstDrawnAt":1803902400000,"fired":[80,100],"refusalAlertAt":null,"unbilled":[{"rate":"0.008","units":1250}],"spikeWatch":{"at":1803902400000,"spent":1270,"room":null,"until":1804161600000}}],"keys":[],"counters":[]}', '{}', '2027-03-01 12:01:00+00'),
	('acc_ctkhyeg8m8qc1prr', 39, '{"at":1803902400000,"clockEpoch":4,"seq":7,"billedSeq":0,"era":1,"from":1803807000000,"to":1806485400000,"cycleStart":1803807000000,"cycleEnd":1806485400000,"settledUntil":1803807000000,"firstDrawAt":1803902400000,"lastDrawAt":1803902400000,"holdsDueAt":1803902490000,"inFlight":0,"hasRecords":false,"pools":[{"id":"api","drawn":"12","granted":"0","overage":"0","held":"0","heldOnRoom":"0","debts":[],"firstDrawnAt":1803902400000,"fired":[10],"refusalAlertAt":null,"unbilled":[],"lowUnits":20,"spikeWatch":{"at":1803902400000,"spent":0,"room":null,"until":1803988800000}},{"id":"pages","drawn":"0","granted":"0","overage":"0","held":"0","heldOnRoom":"0","debts":[],"firstDrawnAt":null,"fired":[],"refusalAlertAt":null,"unbilled":[],"spikeWatch":{"at":1801387800000,"spent":25,"room":null,"until":1801387800000}}],"keys":[{"id":"key_p3t5gfecs420z7mk","pool":"api","spent":"12","held":"0","usedAt":1803902400000}],"counters":[{"name":"calls","at":1803902400000,"second":"1","minute":"1","day":"1"}]}', '{"grt_k0zps1j95taetz5n": 88, "grt_n0q9g2fdxdypyfds": 100}', '2027-03-01 12:00:00+00'),
	('acc_hfmvzsnh038tds0j', 29, '{"at":1803902400000,"clockEpoch":4,"seq":8,"billedSeq":0,"era":1,"from":1803902400000,"to":1805112000000,"cycleStart":1803902400000,"cycleEnd":1805112000000,"settledUntil":1801612800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"hasRecords":false,"pools":[{"id":"api","drawn":"0","granted":"0","overage":"0","held":"0","heldOnRoom":"0","debts":[],"firstDrawnAt":null,"fired":[],"refusalAlertAt":null,"unbilled":[],"lowUnits":1,"spikeWatch":{"at":1801641600000,"spent":30,"room":null,"until":1801900800000}}],"keys":[],"counters":[]}', '{"grt_4vjzsnrd7pnwm2w5": 500, "grt_7vr75mfs3zrzn8y8": 5, "grt_8ne7b9pamgry4fkm": 300, "grt_z2bgg8qerqs3nfs8": 500}', '2027-03-01 12:00:00+00'),
	('acc_s4hysxytjhwgwper', 15, '{"at":1803902400000,"clockEpoch":4,"seq":6,"billedSeq":0,"era":0,"from":1801310460000,"to":null,"cycleStart":1803772800000,"cycleEnd":1806451200000,"settledUntil":1801353600000,"firstDrawAt":1801387800000,"lastDrawAt":1803902400000,"holdsDueAt":1803902700000,"inFlight":1,"hasRecords":false,"pools":[{"id":"api","drawn":"19","granted":"0","overage":"0","held":"15","heldOnRoom":"0","debts":[],"firstDrawnAt":1801387800000,"fired":[],"refusalAlertAt":null,"unbilled":[],"lowUnits":600000000,"spikeWatch":{"at":1803902400000,"spent":0,"room":null,"until":1804161600000}}],"keys":[{"id":"key_p3f2mn7f1y5t4791","pool":"api","spent":"0","held":"0","usedAt":1803902400000},{"id":"key_ceh1mahe8j6zj7vy","pool":"api","spent":"0","held":"15","usedAt":1803902400000}],"counters":[{"name":"calls","at":1803902400000,"second":"1","minute":"1","day":"1"},{"name":"credits:api","at":1803902400000,"second":"15","minute":"15","day":"15"}],"peaks":[{"name":"credits:api day","week":1803513600000,"count":15}]}', '{"grt_kfha2bwcsaa2z79j": 2999999999}', '2027-03-01 12:01:00+00');
INSERT INTO public.ledger_checks VALUES
	(1, '2027-01-31 09:30:00+00', 0, '[]'),
	(2, '2027-02-03 08:00:00+00', 6, '[]'),
	(3, '2027-03-01 12:00:00+00', 6, '[]'),
	(4, '2027-03-01 12:01:00+00', 6, '[]'),
	(5, '2027-03-01 12:01:00+00', 6, '[]');
INSERT INTO public.members VALUES
	('acc_85nnhdx4tft8saj3', 'usr_mfh0y4ym47rrhtbb', 'owner', 1),
	('acc_ctkhyeg8m8qc1prr', 'usr_43gr0phsawsep3qp', 'owner', 2),
	('acc_hfmvzsnh038tds0j', 'usr_0zs00hgtb38q7rcw', 'owner', 3);
INSERT INTO public.money_checkpoints VALUES
	('acc_ctkhyeg8m8qc1prr', 39, 6, 6, '2027-02-03 08:00:00+00'),
	('acc_hfmvzsnh038tds0j', 29, 5, 5, '2027-02-03 08:00:00+00');
INSERT INTO public.money_entries VALUES
	(1, 'acc_ctkhyeg8m8qc1prr', 'pay_dfcc25aa123d0683', 'payment', 'in_8a1840d086b87c85cf54bc66', '2027-01-31 09:30:00+00', '2027-01-31 09:30:00+00', 2000, 0, 2000, 0, '2027-01-31 09:30:00+00', '2027-02-28 09:30:00+00', NULL),
	(2, 'acc_ctkhyeg8m8qc1prr', 'pay_w7b1czyfjkpba615', 'payment', 'cs_test_db1e415398298e336e67c5f7', '2027-01-31 09:30:00+00', '2027-01-31 09:30:00+00', 1000, 0, 1000, 0, NULL, NULL, 'grt_n0q9g2fdxdypyfds'),
	(3, 'acc_hfmvzsnh038tds0j', 'pay_ep9px39h6bm8fx3y', 'payment', 'cs_test_2e0444718458b0838739532b', '2027-02-03 08:00:00+00', '2027-02-03 08:00:00+00', 600, 0, 600, 0, NULL, NULL, 'grt_8ne7b9pamgry4fkm'),
	(4, 'acc_hfmvzsnh038tds0j', 'pay_x7mp2pvb84301t2j', 'invoice', 'in_7d554ff1b92ad83897068e13', '2027-02-03 08:00:00+00', '2027-02-03 08:00:00+00', 4000, 0, 0, 0, NULL, NULL, 'grt_4vjzsnrd7pnwm2w5'),
	(5, 'acc_hfmvzsnh038tds0j', 'pay_03xcnn2njrz1rp2b', 'payment', 'TRF-1', '2027-02-03 08:00:00+00', '2027-02-03 08:00:00+00', 3500, 0, 3500, 0, NULL, NULL, 'grt_z2bgg8qerqs3nfs8'),
	(6, 'acc_ctkhyeg8m8qc1prr', 'pay_5560cfa8ebbf3f99', 'payment', 'in_bd514cf19f4cbf2bf67f1e3c', '2027-02-28 10:30:00+00', '2027-03-01 12:00:00+00', 2000, 0, 2000, 0, '2027-02-28 09:30:00+00', '2027-03-31 09:30:00+00', NULL);
INSERT INTO public.muted_mails VALUES
	('top_up_bought');
INSERT INTO public.past_terms VALUES
	('acc_ctkhyeg8m8qc1prr', 1, '{"era": 0, "cycle": "monthly", "since": 1801387800000, "anchor": 1801353600000, "endedAt": 1801387800000, "lastSeq": 0, "planName": "Free", "allowances": [["api", 50]], "nextWindowFrom": 1801387800000}'),
	('acc_hfmvzsnh038tds0j', 2, '{"era": 0, "cycle": "monthly", "since": 1801641600000, "anchor": 1801612800000, "endedAt": 1803902400000, "lastSeq": 7, "planName": "Free", "allowances": [["api", 50]], "nextWindowFrom": 1803902400000}');
INSERT INTO public.payments VALUES
	('pay_dfcc25aa123d0683', 'acc_ctkhyeg8m8qc1prr', 'subscription', 'in_8a1840d086b87c85cf54bc66', 'paid', 'Grow, for a month', 'usd', 2000, NULL, NULL, NULL, NULL, NULL, 'sub_b20e41ff80b6cf1dafe7d6a8', '2027-02-28 09:30:00+00', NULL, 'in_8a1840d086b87c85cf54bc66', 'pi_0fe548628398b27620267407', 'SIM-0001', 'http://127.0.0.1:37317/invoice/in_8a1840d086b87c85cf54bc66', 0, NULL, '2027-01-31 09:30:00+00', '2027-01-31 09:30:00+00', 1, NULL, false, false, false, false, 0, '[]', '2027-01-31 09:30:00+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('pay_w7b1czyfjkpba615', 'acc_ctkhyeg8m8qc1prr', 'top_up', 'first:pay_w7b1czyfjkpba615', 'paid', '100 API credits', 'usd', 1000, NULL, 'api', 100, 'grt_n0q9g2fdxdypyfds', NULL, NULL, NULL, 'cs_test_db1e415398298e336e67c5f7', 'in_759b411eb2a1df964b4d8608', 'pi_4517493aae5b354067831936', 'SIM-0002', 'http://127.0.0.1:37317/invoice/in_759b411eb2a1df964b4d8608', 0, NULL, '2027-01-31 09:30:00+00', '2027-01-31 09:30:00+00', 2, NULL, false, false, false, false, 0, '[]', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('pay_ep9px39h6bm8fx3y', 'acc_hfmvzsnh038tds0j', 'top_up', 'pack:pay_ep9px39h6bm8fx3y', 'paid', 'One week: 300 API credits', 'usd', 600, NULL, 'api', 300, 'grt_8ne7b9pamgry4fkm', NULL, NULL, NULL, 'cs_test_2e0444718458b0838739532b', 'in_192f40f485df2e080ce462dc', 'pi_3c834c99a5a234f28750fe9e', 'SIM-0003', 'http://127.0.0.1:37317/invoice/in_192f40f485df2e080ce462dc', 0, NULL, '2027-02-03 08:00:00+00', '2027-02-03 08:00:00+00', 3, NULL, false, false, false, false, 0, '[]', NULL, NULL, NULL, '{"id": "week", "name": "One week", "expire": {"days": 7}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('pay_x7mp2pvb84301t2j', 'acc_hfmvzsnh038tds0j', 'prepaid', 'pay_x7mp2pvb84301t2j', 'open', '500 API credits, until Feb 19, 2027', 'usd', 4000, NULL, 'api', 500, 'grt_4vjzsnrd7pnwm2w5', NULL, NULL, NULL, NULL, 'in_7d554ff1b92ad83897068e13', NULL, 'SIM-0004', 'http://127.0.0.1:37317/invoice/in_7d554ff1b92ad83897068e13', 0, NULL, '2027-02-03 08:00:00+00', NULL, 4, NULL, false, false, false, false, 0, '[]', NULL, NULL, NULL, NULL, 30, 'PO-1', 'issue', '2027-02-20 00:00:00+00', '2027-03-05 08:00:00+00', NULL, NULL),
	('pay_03xcnn2njrz1rp2b', 'acc_hfmvzsnh038tds0j', 'elsewhere', 'pay_03xcnn2njrz1rp2b', 'paid', '500 API credits', 'usd', 3500, NULL, 'api', 500, 'grt_z2bgg8qerqs3nfs8', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, '2027-02-03 08:00:00+00', '2027-02-03 08:00:00+00', 5, NULL, false, false, false, false, 0, '[]', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2027-02-20 00:00:00+00', NULL, NULL, NULL),
	('pay_5560cfa8ebbf3f99', 'acc_ctkhyeg8m8qc1prr', 'subscription', 'in_bd514cf19f4cbf2bf67f1e3c', 'paid', 'Grow, for a month', 'usd', 2000, NULL, NULL, NULL, NULL, NULL, 'sub_b20e41ff80b6cf1dafe7d6a8', '2027-03-31 09:30:00+00', NULL, 'in_bd514cf19f4cbf2bf67f1e3c', 'pi_94c3463eb8838935e7d6d5c1', 'SIM-0005', 'http://127.0.0.1:37317/invoice/in_bd514cf19f4cbf2bf67f1e3c', 0, NULL, '2027-02-28 09:30:00+00', '2027-02-28 10:30:00+00', 6, NULL, false, false, false, false, 0, '[]', '2027-02-28 09:30:00+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.portal_sessions VALUES
	('3723e8e1954b3d85b7eacba740ad81b48e8439582ca8424cc45d6b1f18d40b7a', NULL, 'acc_hfmvzsnh038tds0j', 'owner', 'buyer@example.com', '/dashboard', NULL, '2027-03-01 12:10:00+00');
INSERT INTO public.price_notices VALUES
	('acc_nfxhjr3et8vza4qf', 'baa5c36158aeda2b33866813ea2784fd', '[]'),
	('acc_ctkhyeg8m8qc1prr', 'sch_9ky29vw29ap80mts', '[{"pool": "API credits", "charged": "24", "repriced": "28"}, {"pool": "Pages", "charged": "0.25", "repriced": "0.25"}]');
INSERT INTO public.recent_refusals VALUES
	('acc_s4hysxytjhwgwper', '2027-03-01 12:00:00+00', 'key_p3f2mn7f1y5t4791', 'search', 'rate_limited', 'api', 1, '2027-03-01 12:00:00+00', 'This call could cost 210 credits, and the limit is 90 credits a day, so waiting will not help. Ask for less, or upgrade.', 'req_93ad65ymzv8zdxc0');
INSERT INTO public.refusals VALUES
	('acc_s4hysxytjhwgwper', '2027-03-01 12:00:00+00', 'rate_limited', false, 1);
INSERT INTO public.removals VALUES
	('usr_5nmeayzn0v3zrtgm', 'acc_hfmvzsnh038tds0j', 'Prepaid Example', '2027-03-01 12:00:00+00');
INSERT INTO public.revenue_accounts VALUES
	('2027-01', 'acc_ctkhyeg8m8qc1prr', '{"cash": "3000", "billed": "3000", "earned": "43", "recurringNew": "2000", "subscriptions": "43", "deferredClosing": "2957", "recurringClosing": "2000"}', '2027-01-31 09:30:00+00', 5, 2, false),
	('2027-02', 'acc_ctkhyeg8m8qc1prr', '{"earned": "1957", "subscriptions": "1957", "deferredClosing": "1000", "deferredOpening": "2957", "recurringClosing": "2000", "recurringOpening": "2000"}', '2027-02-28 09:30:00+00', 6, 2, false),
	('2027-02', 'acc_hfmvzsnh038tds0j', '{"cash": "4100", "billed": "8100", "earned": "8100", "creditsExpired": "8100", "receivableClosing": "4000"}', '2027-02-03 10:00:00+00', 7, 5, false);
INSERT INTO public.revenue_lines VALUES
	('2027-01', 'acc_ctkhyeg8m8qc1prr', 'pay_dfcc25aa123d0683', '{"cash": "2000", "billed": "2000", "earned": "43", "subscriptions": "43", "deferredClosing": "1957"}', '{"earned": {"overage": "0", "creditsUsed": "0", "subscriptions": "43", "creditsExpired": "0"}, "isPaid": true, "period": {"end": 1803807000000, "start": 1801387800000}, "spread": null, "cashCents": "2000", "goneUnits": "0", "usedUnits": "0", "billedCents": "2000", "returnedCents": "0", "billedTaxCents": "0", "returnedTaxCents": "0"}'),
	('2027-01', 'acc_ctkhyeg8m8qc1prr', 'pay_w7b1czyfjkpba615', '{"cash": "1000", "billed": "1000", "deferredClosing": "1000"}', '{"earned": {"overage": "0", "creditsUsed": "0", "subscriptions": "0", "creditsExpired": "0"}, "isPaid": true, "period": null, "spread": null, "cashCents": "1000", "goneUnits": "0", "usedUnits": "0", "billedCents": "1000", "returnedCents": "0", "billedTaxCents": "0", "returnedTaxCents": "0"}'),
	('2027-02', 'acc_ctkhyeg8m8qc1prr', 'pay_dfcc25aa123d0683', '{"earned": "1957", "subscriptions": "1957", "deferredOpening": "1957"}', '{"earned": {"overage": "0", "creditsUsed": "0", "subscriptions": "2000", "creditsExpired": "0"}, "isPaid": true, "period": {"end": 1803807000000, "start": 1801387800000}, "spread": null, "cashCents": "2000", "goneUnits": "0", "usedUnits": "0", "billedCents": "2000", "returnedCents": "0", "billedTaxCents": "0", "returnedTaxCents": "0"}'),
	('2027-02', 'acc_ctkhyeg8m8qc1prr', 'pay_w7b1czyfjkpba615', '{"deferredClosing": "1000", "deferredOpening": "1000"}', '{"earned": {"overage": "0", "creditsUsed": "0", "subscriptions": "0", "creditsExpired": "0"}, "isPaid": true, "period": null, "spread": null, "cashCents": "1000", "goneUnits": "0", "usedUnits": "0", "billedCents": "1000", "returnedCents": "0", "billedTaxCents": "0", "returnedTaxCents": "0"}'),
	('2027-02', 'acc_hfmvzsnh038tds0j', 'pay_ep9px39h6bm8fx3y', '{"cash": "600", "billed": "600", "earned": "600", "creditsExpired": "600"}', '{"earned": {"overage": "0", "creditsUsed": "0", "subscriptions": "0", "creditsExpired": "600"}, "isPaid": true, "period": null, "spread": null, "cashCents": "600", "goneUnits": "0", "usedUnits": "0", "billedCents": "600", "returnedCents": "0", "billedTaxCents": "0", "returnedTaxCents": "0"}'),
	('2027-02', 'acc_hfmvzsnh038tds0j', 'pay_x7mp2pvb84301t2j', '{"billed": "4000", "earned": "4000", "creditsExpired": "4000", "receivableClosing": "4000"}', '{"earned": {"overage": "0", "creditsUsed": "0", "subscriptions": "0", "creditsExpired": "4000"}, "isPaid": false, "period": null, "spread": null, "cashCents": "0", "goneUnits": "0", "usedUnits": "0", "billedCents": "4000", "returnedCents": "0", "billedTaxCents": "0", "returnedTaxCents": "0"}'),
	('2027-02', 'acc_hfmvzsnh038tds0j', 'pay_03xcnn2njrz1rp2b', '{"cash": "3500", "billed": "3500", "earned": "3500", "creditsExpired": "3500"}', '{"earned": {"overage": "0", "creditsUsed": "0", "subscriptions": "0", "creditsExpired": "3500"}, "isPaid": true, "period": null, "spread": null, "cashCents": "3500", "goneUnits": "0", "usedUnits": "0", "billedCents": "3500", "returnedCents": "0", "billedTaxCents": "0", "returnedTaxCents": "0"}');
INSERT INTO public.revenue_months VALUES
	('2026-12', '2026-12-01 00:00:00+00', '2027-01-01 00:00:00+00', 'UTC', 'usd', '{}', '', '2027-01-31 09:30:00+00', '2027-02-03 08:00:00+00'),
	('2027-01', '2027-01-01 00:00:00+00', '2027-02-01 00:00:00+00', 'UTC', 'usd', '{"cash": "3000", "billed": "3000", "earned": "43", "recurringNew": "2000", "subscriptions": "43", "deferredClosing": "2957", "recurringClosing": "2000"}', 'acc_hfmvzsnh038tds0j', '2027-02-03 08:00:00+00', '2027-02-03 08:00:00+00'),
	('2027-02', '2027-02-01 00:00:00+00', '2027-03-01 00:00:00+00', 'UTC', 'usd', '{"cash": "4100", "billed": "8100", "earned": "10057", "subscriptions": "1957", "creditsExpired": "8100", "deferredClosing": "1000", "deferredOpening": "2957", "recurringClosing": "2000", "recurringOpening": "2000", "receivableClosing": "4000"}', 'acc_hfmvzsnh038tds0j', '2027-03-01 12:00:00+00', '2027-03-01 12:00:00+00');
INSERT INTO public.reversal_parts VALUES
	('rev_ptxp7redg7wn93gn', 'acc_hfmvzsnh038tds0j', 'api', 2, 7, '{"debt": 0, "unpaid": 0, "credits": -450, "returned": {"ended": 0, "credits": 450, "regranted": 0, "overageDropped": 0, "overageRefunded": 0}, "fromGrants": -400, "fromOverage": 0, "fromAllowance": -50}', true);
INSERT INTO public.reversals VALUES
	('rev_ptxp7redg7wn93gn', 1, '2027-02-03 08:00:00+00', '2027-02-03 09:00:00+00', NULL, NULL, NULL, 'An outage', false, '2027-02-03 10:00:00+00', 'FAREBOX_SERVICE_KEY', 2, 'acc_s4hysxytjhwgwper', '2027-02-03 10:00:00+00');
INSERT INTO public.rollups VALUES
	('2027-01-31 09:30:00+00', 12, 3, 1, 1, 'acc_ctkhyeg8m8qc1prr', 'api', 'search', 'key_p3t5gfecs420z7mk'),
	('2027-01-31 09:30:00+00', 25, 1, 0, 0, 'acc_ctkhyeg8m8qc1prr', 'pages', '', ''),
	('2027-02-03 08:00:00+00', 0, 2, 0, 0, 'acc_hfmvzsnh038tds0j', 'api', '', ''),
	('2027-03-01 12:00:00+00', 12, 1, 0, 0, 'acc_ctkhyeg8m8qc1prr', 'api', 'search', 'key_p3t5gfecs420z7mk'),
	('2027-03-01 12:00:00+00', 1270, 1, 0, 0, 'acc_nfxhjr3et8vza4qf', 'api', '', ''),
	('2027-03-01 12:00:00+00', 4, 2, 0, 0, 'acc_s4hysxytjhwgwper', 'api', '', ''),
	('2027-03-01 12:00:00+00', 70, 1, 0, 0, 'acc_ctkhyeg8m8qc1prr', 'api', '', '');
INSERT INTO public.scheduled_catalogs VALUES
	('sch_9ky29vw29ap80mts', '
format: 1
currency: usd
pools: { api: { name: API credits }, pages: { name: Pages, decimals: 2 } }
signup_plan: free
duplicate_window_seconds: 300
top_ups: { blocks: [100], expire: { months: 3 } }
packs: { week: { name: One week, credits: { api: 300 }, price: "6.00", expire: { days: 7 } } }
plans:
  free: { name: Free, price: "0", allowance: { api: 50 } }
  grow:
    name: Grow
    price: "20.00"
    allowance: { api: 100, pages: 10 }
    top_up_rate: { api: "0.10" }
    rollover: { api: { max: 150 } }
    trial: { days: 14, allowance: { api: 40 } }
  postpaid: { name: Postpaid, allowance: { api: 20 }, overage: { api: { rate: "0.008", max: 5000 } } }
  rolling: { name: Rolling, cycle: rolling-30d, allowance: { api: 100 }, credit_rate_limits: { api: { day: 90 } } }
operations:
  search:
    name: Search
    routes: [GET /search]
    inputs: { size: { type: int, default: 5 } }
    outputs: { items: { count: items, at_most: size } }
    price: { base: 12, variable: items }
', NULL, '2027-04-01 00:00:00+00', '2027-03-01 12:01:00+00', 'FAREBOX_SERVICE_KEY');
INSERT INTO public.service_keys VALUES
	('svc_yqbwd6a4cm0cknxk', 1, 'Backend', 'db63ab4138d59f6e6c2b9ec37d5385883d9cb183575ff6bcbb6f87c7bfd64a13', 'fbs_…e038', '2027-01-31 09:30:00+00', 'admin@example.com', NULL, NULL, '{read,meter,accounts,billing,catalog}');
INSERT INTO public.sessions VALUES
	('31bfeeae0f2019d28b6ae8b30cf73e14fc30cccab32683d4e9995f2967e0392d', 'usr_mfh0y4ym47rrhtbb', '2027-01-30 12:52:03.974+00');
INSERT INTO public.sign_in_links VALUES
	('1c3ea2aae96935976c6a53b96db17468e5e595139e0ceb60ce5c5de52361f0ac', 'owner@example.com', '2027-03-01 12:00:00+00', false, NULL, NULL, 'owner@example.com', NULL);
INSERT INTO public.snapshots VALUES
	('overview', '2027-03-01 12:01:00+00', '{"takenAt":1803902460000,"from":1801353600000,"days":30,"accounts":{"open":5,"recent":5},"revenue":{"planCents":{"bigint":"4000"},"topUpCents":{"bigint":"5100"},"overageCents":{"bigint":"0"},"refundedCents":{"bigint":"0"},"monthlyRecurringCents":{"bigint":"2000"},"subscribers":1,"pastDue":0,"days":[{"day":1801353600000,"planCents":{"bigint":"2000"},"topUpCents":{"bigint":"1000"},"overageCents":{"bigint":"0"}},{"day":1801612800000,"planCents":{"bigint":"0"},"topUpCents":{"bigint":"4100"},"overageCents":{"bigint":"0"}},{"day":1803859200000,"planCents":{"bigint":"2000"},"topUpCents":{"bigint":"0"},"overageCents":{"bigint":"0"}}]},"pools":[{"pool":"api","units":{"bigint":"1298"},"calls":{"bigint":"9"},"unspent":{"bigint":"100"},"days":[{"day":1801353600000,"units":{"bigint":"12"}},{"day":1801612800000,"units":{"bigint":"0"}},{"day":1803859200000,"units":{"bigint":"1286"}}],"top":[{"pool":"api","id":"acc_nfxhjr3et8vza4qf","name":"Postpaid Example","plan":"postpaid","units":{"bigint":"1270"},"calls":{"bigint":"1"}},{"pool":"api","id":"acc_ctkhyeg8m8qc1prr","name":"Paying Example","plan":"grow","units":{"bigint":"24"},"calls":{"bigint":"4"}},{"pool":"api","id":"acc_s4hysxytjhwgwper","name":"Rolling Example","plan":"rolling","units":{"bigint":"4"},"calls":{"bigint":"2"}}]},{"pool":"pages","units":{"bigint":"25"},"calls":{"bigint":"1"},"unspent":{"bigint":"0"},"days":[{"day":1801353600000,"units":{"bigint":"25"}}],"top":[{"pool":"pages","id":"acc_ctkhyeg8m8qc1prr","name":"Paying Example","plan":"grow","units":{"bigint":"25"},"calls":{"bigint":"1"}}]}],"refusals":[{"code":"rate_limited","waived":false,"calls":{"bigint":"1"},"accounts":1}],"nearLimit":[{"id":"acc_nfxhjr3et8vza4qf","name":"Postpaid Example","plan":"postpaid","pool":"api","percent":100,"remaining":{"bigint":"0"},"resetsAt":1803945600000}],"before":{"newAccounts":1,"receivedCents":{"bigint":"0"},"topUpCents":{"bigint":"0"},"pools":[]},"tookMs":11}');
INSERT INTO public.staff VALUES
	('support@example.com', 'support', 'admin@example.com', '2027-03-01 12:00:00+00', NULL);
INSERT INTO public.stripe_events VALUES
	('evt_27f54f418cc24cc2ec2ae968', 'customer.subscription.created', 'sub_b20e41ff80b6cf1dafe7d6a8', 'cus_73994aebb65dbe529ca6ef96', NULL, 'acc_ctkhyeg8m8qc1prr', 'done', NULL, '2027-01-31 09:30:00+00'),
	('evt_c4d54ea38b3d4613e8548b7a', 'invoice.paid', 'in_8a1840d086b87c85cf54bc66', 'cus_73994aebb65dbe529ca6ef96', NULL, 'acc_ctkhyeg8m8qc1prr', 'done', NULL, '2027-01-31 09:30:00+00'),
	('evt_1d3c4f12987d807a950ccfff', 'checkout.session.completed', 'cs_test_b4654c2eb808139f75d0df9e', 'cus_73994aebb65dbe529ca6ef96', NULL, 'acc_ctkhyeg8m8qc1prr', 'done', NULL, '2027-01-31 09:30:00+00'),
	('evt_29e64dee92c9e0eae26963ae', 'customer.updated', 'cus_73994aebb65dbe529ca6ef96', 'cus_73994aebb65dbe529ca6ef96', NULL, 'acc_ctkhyeg8m8qc1prr', 'done', NULL, '2027-01-31 09:30:00+00'),
	('evt_9cca41558c6c41fbfe3e664a', 'invoice.paid', 'in_759b411eb2a1df964b4d8608', 'cus_73994aebb65dbe529ca6ef96', NULL, 'acc_ctkhyeg8m8qc1prr', 'done', NULL, '2027-01-31 09:30:00+00'),
	('evt_84574cde963ec66105eb0c86', 'checkout.session.completed', 'cs_test_db1e415398298e336e67c5f7', 'cus_73994aebb65dbe529ca6ef96', 'pi_4517493aae5b354067831936', 'acc_ctkhyeg8m8qc1prr', 'done', NULL, '2027-01-31 09:30:00+00'),
	('evt_6d1d435080286aeb5f1dba40', 'customer.updated', 'cus_73994aebb65dbe529ca6ef96', 'cus_73994aebb65dbe529ca6ef96', NULL, 'acc_ctkhyeg8m8qc1prr', 'done', NULL, '2027-01-31 09:30:00+00'),
	('evt_66cd498a9476beaa434ac166', 'customer.subscription.updated', 'sub_b20e41ff80b6cf1dafe7d6a8', 'cus_73994aebb65dbe529ca6ef96', NULL, 'acc_ctkhyeg8m8qc1prr', 'done', NULL, '2027-01-31 09:30:00+00'),
	('evt_431d4be8a7b56e06a7fb74ee', 'customer.updated', 'cus_87984389beb8995b8d9acfbb', 'cus_87984389beb8995b8d9acfbb', NULL, 'acc_hfmvzsnh038tds0j', 'done', NULL, '2027-02-03 08:00:00+00'),
	('evt_3fa24f18ab6f9a5df3f7fcb4', 'invoice.paid', 'in_192f40f485df2e080ce462dc', 'cus_87984389beb8995b8d9acfbb', NULL, 'acc_hfmvzsnh038tds0j', 'done', NULL, '2027-02-03 08:00:00+00'),
	('evt_76bf42afae143d4af008a531', 'checkout.session.completed', 'cs_test_2e0444718458b0838739532b', 'cus_87984389beb8995b8d9acfbb', 'pi_3c834c99a5a234f28750fe9e', 'acc_hfmvzsnh038tds0j', 'done', NULL, '2027-02-03 08:00:00+00'),
	('evt_54704ac697a13d3b248e0b36', 'customer.updated', 'cus_87984389beb8995b8d9acfbb', 'cus_87984389beb8995b8d9acfbb', NULL, 'acc_hfmvzsnh038tds0j', 'done', NULL, '2027-02-03 08:00:00+00'),
	('evt_c8314788aad83c10a86124a3', 'invoice.sent', 'in_7d554ff1b92ad83897068e13', 'cus_87984389beb8995b8d9acfbb', NULL, 'acc_hfmvzsnh038tds0j', 'done', NULL, '2027-02-03 08:00:00+00'),
	('evt_c34b4d4fba2a97a74314bc02', 'customer.subscription.updated', 'sub_b20e41ff80b6cf1dafe7d6a8', 'cus_73994aebb65dbe529ca6ef96', NULL, 'acc_ctkhyeg8m8qc1prr', 'done', NULL, '2027-02-03 10:00:00+00'),
	('evt_14b74faca8aa0c79b61b99ec', 'invoice.paid', 'in_bd514cf19f4cbf2bf67f1e3c', 'cus_73994aebb65dbe529ca6ef96', NULL, 'acc_ctkhyeg8m8qc1prr', 'done', NULL, '2027-02-03 10:00:00+00');
INSERT INTO public.stripe_notes VALUES
	('installation', '6fb383ef2a83'),
	('mode', 'sandbox'),
	('account', 'acct_stand_in'),
	('key_hash', '76b750f0086b6415b1885920a08a58c4e527fa7c97f6bb7c90dd810216b94cfe'),
	('events_read_until', '1803902400');
INSERT INTO public.subscriptions VALUES
	('acc_ctkhyeg8m8qc1prr', 'sub_b20e41ff80b6cf1dafe7d6a8', 'active', '2027-01-31 09:30:00+00', 'price_6b0b4630ab669fc7b48310c6', 2000, 'month', '2027-03-31 09:30:00+00', 2000, 'month', '2027-03-31 09:30:00+00', false, NULL);
INSERT INTO public.support_grants VALUES
	(1, 'support@example.com', 'api', '5', '2027-03-01 12:00:00+00');
INSERT INTO public.support_limits VALUES
	('api', '100');
INSERT INTO public.task_runs VALUES
	('wake_accounts', '2027-03-01 12:00:00+00'),
	('announce_expired_keys', '2027-03-01 12:00:00+00'),
	('prune_ledger', '2027-03-01 12:00:00+00'),
	('prune_alerts', '2027-03-01 12:00:00+00'),
	('prune_notices', '2027-03-01 12:00:00+00'),
	('prune_draws', '2027-03-01 12:00:00+00'),
	('check_ledger', '2027-03-01 12:00:00+00'),
	('prune-access', '2027-03-01 12:00:00+00'),
	('prune_refused_mail', '2027-03-01 12:00:00+00'),
	('check_billing', '2027-03-01 12:00:00+00'),
	('fetch_missed_stripe_events', '2027-03-01 12:00:00+00'),
	('probe_stripe_permissions', '2027-03-01 12:00:00+00'),
	('prune_billing', '2027-03-01 12:00:00+00'),
	('close_months', '2027-03-01 12:00:00+00'),
	('refresh_overview', '2027-03-01 12:00:00+00'),
	('prune_webhook_deliveries', '2027-03-01 12:00:00+00');
INSERT INTO public.users VALUES
	('usr_mfh0y4ym47rrhtbb', 'trial@example.com', NULL, NULL, 'acc_85nnhdx4tft8saj3', '2027-01-31 09:30:00+00', NULL, NULL),
	('usr_43gr0phsawsep3qp', 'owner@example.com', NULL, NULL, NULL, NULL, NULL, NULL),
	('usr_0zs00hgtb38q7rcw', 'buyer@example.com', NULL, NULL, NULL, NULL, NULL, NULL),
	('usr_5nmeayzn0v3zrtgm', 'leaver@example.com', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.webhook_deliveries VALUES
	('whd_238g4067apkhthan', 1, 'whe_0r1eh6zf7dv0wcf0', 'evt_0bd0k82x62kbw88v', 'account.created', 'acc_85nnhdx4tft8saj3', '{"id":"evt_0bd0k82x62kbw88v","type":"account.created","timestamp":"2027-01-31T09:30:00Z","data":{"account":{"id":"acc_85nnhdx4tft8saj3","external_id":null,"name":"trial@example.com"},"plan":"free"}}', 'delivered', 2, 0, NULL, '[{"at": 1801387800000, "status": 200, "problem": null, "durationMs": 17}]', '2027-01-31 09:30:00+00'),
	('whd_0ak0dbgfhz581bv2', 2, 'whe_0r1eh6zf7dv0wcf0', 'evt_datvcwjsdy2zqa3x', 'account.created', 'acc_ctkhyeg8m8qc1prr', '{"id":"evt_datvcwjsdy2zqa3x","type":"account.created","timestamp":"2027-01-31T09:30:00Z","data":{"account":{"id":"acc_ctkhyeg8m8qc1prr","external_id":"007","name":"Paying Example"},"plan":"free"}}', 'delivered', 2, 0, NULL, '[{"at": 1801387800000, "status": 200, "problem": null, "durationMs": 6}]', '2027-01-31 09:30:00+00'),
	('whd_ecgbv7n0pmdvw62q', 3, 'whe_0r1eh6zf7dv0wcf0', 'evt_bvzzjgcfbb8jaq7v', 'account.created', 'acc_s4hysxytjhwgwper', '{"id":"evt_bvzzjgcfbb8jaq7v","type":"account.created","timestamp":"2027-01-31T09:30:00Z","data":{"account":{"id":"acc_s4hysxytjhwgwper","external_id":null,"name":"Rolling Example"},"plan":"rolling"}}', 'delivered', 2, 0, NULL, '[{"at": 1801387800000, "status": 200, "problem": null, "durationMs": 3}]', '2027-01-31 09:30:00+00'),
	('whd_vb6xtc59x0559w6t', 4, 'whe_0r1eh6zf7dv0wcf0', 'evt_2bs5jh1taajmdjyp', 'account.created', 'acc_nfxhjr3et8vza4qf', '{"id":"evt_2bs5jh1taajmdjyp","type":"account.created","timestamp":"2027-01-31T09:30:00Z","data":{"account":{"id":"acc_nfxhjr3et8vza4qf","external_id":null,"name":"Postpaid Example"},"plan":"postpaid"}}', 'delivered', 2, 0, NULL, '[{"at": 1801387800000, "status": 200, "problem": null, "durationMs": 2}]', '2027-01-31 09:30:00+00'),
	('whd_mrbmpy2whvtszx68', 5, 'whe_0r1eh6zf7dv0wcf0', 'evt_w6kxvwqyvsb8bzpq', 'account.created', 'acc_a66ybm63e74ckgyh', '{"id":"evt_w6kxvwqyvsb8bzpq","type":"account.created","timestamp":"2027-01-31T09:30:00Z","data":{"account":{"id":"acc_a66ybm63e74ckgyh","external_id":null,"name":"Closed Example"},"plan":"free"}}', 'delivered', 2, 0, NULL, '[{"at": 1801387800000, "status": 200, "problem": null, "durationMs": 4}]', '2027-01-31 09:30:00+00'),
	('whd_4eyn2h4q79h1pnnq', 6, 'whe_0r1eh6zf7dv0wcf0', 'evt_8wxgkfcstfqcxq20', 'account.created', 'acc_hfmvzsnh038tds0j', '{"id":"evt_8wxgkfcstfqcxq20","type":"account.created","timestamp":"2027-02-03T08:00:00Z","data":{"account":{"id":"acc_hfmvzsnh038tds0j","external_id":null,"name":"Prepaid Example"},"plan":"free"}}', 'delivered', 2, 0, NULL, '[{"at": 1801641600000, "status": 200, "problem": null, "durationMs": 4}]', '2027-02-03 08:00:00+00');
INSERT INTO public.webhook_endpoints VALUES
	('whe_0r1eh6zf7dv0wcf0', 1, 'http://127.0.0.1:34185/', 'Fu4SRAUh9Iw3hhVZdy0L6zrPd3X+xX++qAoZxxdh+bQmEFfxTbHbP59ZyYmYaIOYqynBLwvssuxBXSz+RBlmOLyu3F2ASKWc8j0hc8xm', '{account.created}', false, '2027-01-31 09:30:00+00', NULL, NULL, NULL, NULL);
SELECT pg_catalog.setval('public.accounts_position_seq', 6, true);
SELECT pg_catalog.setval('public.alerts_position_seq', 11, true);
SELECT pg_catalog.setval('public.api_keys_position_seq', 6, true);
SELECT pg_catalog.setval('public.audit_records_id_seq', 35, true);
SELECT pg_catalog.setval('public.jobs_id_seq', 100, true);
SELECT pg_catalog.setval('public.key_changes_id_seq', 6, true);
SELECT pg_catalog.setval('public.ledger_checks_id_seq', 5, true);
SELECT pg_catalog.setval('public.members_position_seq', 4, true);
SELECT pg_catalog.setval('public.money_entries_id_seq', 6, true);
SELECT pg_catalog.setval('public.past_terms_position_seq', 2, true);
SELECT pg_catalog.setval('public.payments_position_seq', 6, true);
SELECT pg_catalog.setval('public.reversals_position_seq', 1, true);
SELECT pg_catalog.setval('public.service_keys_position_seq', 1, true);
SELECT pg_catalog.setval('public.support_grants_id_seq', 1, true);
SELECT pg_catalog.setval('public.webhook_deliveries_position_seq', 6, true);
SELECT pg_catalog.setval('public.webhook_endpoints_position_seq', 1, true);
ALTER TABLE ONLY public._prisma_migrations
    ADD CONSTRAINT _prisma_migrations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.account_states
    ADD CONSTRAINT account_states_pkey PRIMARY KEY (account_id);
ALTER TABLE ONLY public.account_words
    ADD CONSTRAINT account_words_pkey PRIMARY KEY (word, account_id);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_external_id_key UNIQUE (external_id);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_position_key UNIQUE ("position");
ALTER TABLE ONLY public.alert_addresses
    ADD CONSTRAINT alert_addresses_pkey PRIMARY KEY (account_id, email);
ALTER TABLE ONLY public.alerts
    ADD CONSTRAINT alerts_pkey PRIMARY KEY (account_id, id);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_hash_key UNIQUE (hash);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.audit_records
    ADD CONSTRAINT audit_records_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.backtest_accounts
    ADD CONSTRAINT backtest_accounts_pkey PRIMARY KEY (backtest_id, account_id, pool);
ALTER TABLE ONLY public.backtest_gaps
    ADD CONSTRAINT backtest_gaps_pkey PRIMARY KEY (backtest_id, operation, kind, cause);
ALTER TABLE ONLY public.backtest_operations
    ADD CONSTRAINT backtest_operations_pkey PRIMARY KEY (backtest_id, operation, pool);
ALTER TABLE ONLY public.backtests
    ADD CONSTRAINT backtests_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.billing_accounts
    ADD CONSTRAINT billing_accounts_customer_id_key UNIQUE (customer_id);
ALTER TABLE ONLY public.billing_accounts
    ADD CONSTRAINT billing_accounts_pkey PRIMARY KEY (account_id);
ALTER TABLE ONLY public.catalog_draft
    ADD CONSTRAINT catalog_draft_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.catalog_versions
    ADD CONSTRAINT catalog_versions_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.checkouts
    ADD CONSTRAINT checkouts_pkey PRIMARY KEY (session_id);
ALTER TABLE ONLY public.draws
    ADD CONSTRAINT draws_pkey PRIMARY KEY (account_id, era, at, pool, key_id);
ALTER TABLE ONLY public.duplicates
    ADD CONSTRAINT duplicates_pkey PRIMARY KEY (account_id, fingerprint, vary);
ALTER TABLE ONLY public.entries
    ADD CONSTRAINT entries_pkey PRIMARY KEY (account_id, at, seq);
ALTER TABLE ONLY public.free_allowance_claims
    ADD CONSTRAINT free_allowance_claims_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.grants
    ADD CONSTRAINT grants_pkey PRIMARY KEY (account_id, id);
ALTER TABLE ONLY public.hold_log
    ADD CONSTRAINT hold_log_pkey PRIMARY KEY (account_id, slot);
ALTER TABLE ONLY public.holds
    ADD CONSTRAINT holds_pkey PRIMARY KEY (account_id, id);
ALTER TABLE ONLY public.idempotency_keys
    ADD CONSTRAINT idempotency_keys_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.installation
    ADD CONSTRAINT installation_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT invitations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.invoice_details
    ADD CONSTRAINT invoice_details_pkey PRIMARY KEY (account_id);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.key_changes
    ADD CONSTRAINT key_changes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.ledger_checkpoints
    ADD CONSTRAINT ledger_checkpoints_pkey PRIMARY KEY (account_id);
ALTER TABLE ONLY public.ledger_checks
    ADD CONSTRAINT ledger_checks_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.members
    ADD CONSTRAINT members_pkey PRIMARY KEY (account_id, user_id);
ALTER TABLE ONLY public.money_checkpoints
    ADD CONSTRAINT money_checkpoints_pkey PRIMARY KEY (account_id);
ALTER TABLE ONLY public.money_entries
    ADD CONSTRAINT money_entries_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.muted_mails
    ADD CONSTRAINT muted_mails_pkey PRIMARY KEY (kind);
ALTER TABLE ONLY public.past_terms
    ADD CONSTRAINT past_terms_pkey PRIMARY KEY (account_id, "position");
ALTER TABLE ONLY public.payments
    ADD CONSTRAINT payments_account_id_cause_key UNIQUE (account_id, cause);
ALTER TABLE ONLY public.payments
    ADD CONSTRAINT payments_invoice_id_key UNIQUE (invoice_id);
ALTER TABLE ONLY public.payments
    ADD CONSTRAINT payments_payment_intent_id_key UNIQUE (payment_intent_id);
ALTER TABLE ONLY public.payments
    ADD CONSTRAINT payments_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.payments
    ADD CONSTRAINT payments_session_id_key UNIQUE (session_id);
ALTER TABLE ONLY public.portal_sessions
    ADD CONSTRAINT portal_sessions_pkey PRIMARY KEY (link_hash);
ALTER TABLE ONLY public.portal_sessions
    ADD CONSTRAINT portal_sessions_session_hash_key UNIQUE (session_hash);
ALTER TABLE ONLY public.price_notices
    ADD CONSTRAINT price_notices_pkey PRIMARY KEY (account_id, subject);
ALTER TABLE ONLY public.recent_refusals
    ADD CONSTRAINT recent_refusals_pkey PRIMARY KEY (account_id, at, key_id, operation, code);
ALTER TABLE ONLY public.refusals
    ADD CONSTRAINT refusals_pkey PRIMARY KEY (account_id, at, code, waived);
ALTER TABLE ONLY public.removals
    ADD CONSTRAINT removals_pkey PRIMARY KEY (user_id, account_id);
ALTER TABLE ONLY public.revenue_accounts
    ADD CONSTRAINT revenue_accounts_pkey PRIMARY KEY (month, account_id);
ALTER TABLE ONLY public.revenue_lines
    ADD CONSTRAINT revenue_lines_pkey PRIMARY KEY (payment_id, month);
ALTER TABLE ONLY public.revenue_months
    ADD CONSTRAINT revenue_months_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.reversal_parts
    ADD CONSTRAINT reversal_parts_pkey PRIMARY KEY (reversal_id, account_id, pool);
ALTER TABLE ONLY public.reversals
    ADD CONSTRAINT reversals_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.reversals
    ADD CONSTRAINT reversals_position_key UNIQUE ("position");
ALTER TABLE ONLY public.rollups
    ADD CONSTRAINT rollups_pkey PRIMARY KEY (account_id, at, pool, operation, key_id);
ALTER TABLE ONLY public.scheduled_catalogs
    ADD CONSTRAINT scheduled_catalogs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.service_keys
    ADD CONSTRAINT service_keys_hash_key UNIQUE (hash);
ALTER TABLE ONLY public.service_keys
    ADD CONSTRAINT service_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.sign_in_links
    ADD CONSTRAINT sign_in_links_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.snapshots
    ADD CONSTRAINT snapshots_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.staff
    ADD CONSTRAINT staff_pkey PRIMARY KEY (email);
ALTER TABLE ONLY public.stripe_events
    ADD CONSTRAINT stripe_events_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.stripe_notes
    ADD CONSTRAINT stripe_notes_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.subscriptions
    ADD CONSTRAINT subscriptions_pkey PRIMARY KEY (account_id);
ALTER TABLE ONLY public.subscriptions
    ADD CONSTRAINT subscriptions_stripe_id_key UNIQUE (stripe_id);
ALTER TABLE ONLY public.support_grants
    ADD CONSTRAINT support_grants_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.support_limits
    ADD CONSTRAINT support_limits_pkey PRIMARY KEY (pool);
ALTER TABLE ONLY public.task_runs
    ADD CONSTRAINT task_runs_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_email_key UNIQUE (email);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_endpoint_id_event_id_key UNIQUE (endpoint_id, event_id);
ALTER TABLE ONLY public.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_position_key UNIQUE ("position");
ALTER TABLE ONLY public.webhook_endpoints
    ADD CONSTRAINT webhook_endpoints_pkey PRIMARY KEY (id);
CREATE INDEX account_states_waking ON public.account_states USING btree (wake_at) WHERE (wake_at IS NOT NULL);
CREATE INDEX account_words_account_id_word_idx ON public.account_words USING btree (account_id, word);
CREATE INDEX accounts_by_email ON public.accounts USING btree (email);
CREATE INDEX accounts_by_plan ON public.accounts USING btree (plan, "position");
CREATE INDEX accounts_closed ON public.accounts USING btree ("position") WHERE (closed_at IS NOT NULL);
CREATE INDEX accounts_plan_plan_version_idx ON public.accounts USING btree (plan, plan_version);
CREATE INDEX accounts_suspended ON public.accounts USING btree ("position") WHERE suspended;
CREATE INDEX accounts_terms_end ON public.accounts USING btree ("position") WHERE ((overrides -> 'until'::text) IS NOT NULL);
CREATE INDEX alerts_account_id_position_idx ON public.alerts USING btree (account_id, "position");
CREATE INDEX api_keys_account_id_idx ON public.api_keys USING btree (account_id);
CREATE INDEX api_keys_hint_end_idx ON public.api_keys USING btree ("right"(hint, 5));
CREATE INDEX api_keys_hint_idx ON public.api_keys USING btree (hint);
CREATE INDEX api_keys_to_expire ON public.api_keys USING btree (expires_at) WHERE ((NOT end_announced) AND (expires_at IS NOT NULL));
CREATE INDEX audit_records_account_id_id_idx ON public.audit_records USING btree (account_id, id);
CREATE INDEX billing_accounts_check_at_idx ON public.billing_accounts USING btree (check_at);
CREATE INDEX checkouts_account_id_created_at_idx ON public.checkouts USING btree (account_id, created_at);
CREATE INDEX entries_flagged ON public.entries USING btree (at) WHERE flagged;
CREATE INDEX entries_not_charges ON public.entries USING btree (account_id, at, seq) WHERE (kind <> 'charge'::text);
CREATE UNIQUE INDEX entries_reversed_once ON public.entries USING btree (account_id, reverses_seq) WHERE (reverses_seq IS NOT NULL);
CREATE INDEX entries_shown_words ON public.entries USING gin (((regexp_split_to_array(shown_text, '[ -/:-@\[-`{-~]+'::text) || account_id))) WHERE (shown_text IS NOT NULL);
CREATE INDEX entries_unpaid ON public.entries USING btree (account_id, seq) WHERE (unpaid > 0);
CREATE INDEX holds_open ON public.holds USING btree (account_id, id) WHERE (ended_at IS NULL);
CREATE INDEX idempotency_keys_of_keys ON public.idempotency_keys USING btree (substr(answer, 8, 20)) WHERE (answer ^@ '{"id":"key_'::text);
CREATE INDEX invitations_account_id_idx ON public.invitations USING btree (account_id);
CREATE INDEX invitations_email_idx ON public.invitations USING btree (email);
CREATE INDEX jobs_failed ON public.jobs USING btree (failed_at) WHERE (failed_at IS NOT NULL);
CREATE INDEX jobs_waiting ON public.jobs USING btree (kind, run_at, id) WHERE (failed_at IS NULL);
CREATE INDEX jobs_waiting_by_lane ON public.jobs USING btree (kind, COALESCE((payload ->> 'lane'::text), ''::text), run_at, id) WHERE (failed_at IS NULL);
CREATE INDEX key_changes_account_id_id_idx ON public.key_changes USING btree (account_id, id);
CREATE INDEX members_user_id_idx ON public.members USING btree (user_id);
CREATE INDEX money_entries_account_id_id_recorded_at_idx ON public.money_entries USING btree (account_id, id, recorded_at);
CREATE UNIQUE INDEX money_entries_paid_once ON public.money_entries USING btree (payment_id) WHERE (kind = 'payment'::text);
CREATE INDEX money_entries_payment_id_idx ON public.money_entries USING btree (payment_id);
CREATE INDEX money_entries_recorded_at_idx ON public.money_entries USING btree (recorded_at);
CREATE INDEX payments_account_id_credits_expire_at_idx ON public.payments USING btree (account_id, credits_expire_at);
CREATE INDEX payments_account_id_period_end_idx ON public.payments USING btree (account_id, period_end);
CREATE INDEX payments_account_id_position_idx ON public.payments USING btree (account_id, "position");
CREATE INDEX payments_account_id_recheck_idx ON public.payments USING btree (account_id, recheck);
CREATE INDEX payments_account_id_status_idx ON public.payments USING btree (account_id, status);
CREATE INDEX payments_account_id_stops_overage_idx ON public.payments USING btree (account_id, stops_overage);
CREATE INDEX payments_grant_id_idx ON public.payments USING btree (grant_id) WHERE (grant_id IS NOT NULL);
CREATE INDEX payments_invoice_number_idx ON public.payments USING btree (invoice_number);
CREATE INDEX payments_paid_at_idx ON public.payments USING btree (paid_at);
CREATE INDEX payments_status_due_at_idx ON public.payments USING btree (status, due_at);
CREATE INDEX portal_sessions_account_id_idx ON public.portal_sessions USING btree (account_id);
CREATE INDEX refusals_waived ON public.refusals USING btree (at) WHERE waived;
CREATE INDEX revenue_lines_month_account_id_idx ON public.revenue_lines USING btree (month, account_id);
CREATE INDEX reversal_parts_account_id_idx ON public.reversal_parts USING btree (account_id);
CREATE INDEX sessions_user_id_idx ON public.sessions USING btree (user_id);
CREATE INDEX sign_in_links_created_at_idx ON public.sign_in_links USING btree (created_at);
CREATE INDEX sign_in_links_email_idx ON public.sign_in_links USING btree (email);
CREATE INDEX stripe_events_status_received_at_idx ON public.stripe_events USING btree (status, received_at);
CREATE INDEX support_grants_email_at_idx ON public.support_grants USING btree (email, at);
CREATE INDEX webhook_deliveries_account_id_idx ON public.webhook_deliveries USING btree (account_id);
CREATE INDEX webhook_deliveries_created_at_idx ON public.webhook_deliveries USING btree (created_at);
CREATE INDEX webhook_deliveries_status_position_idx ON public.webhook_deliveries USING btree (status, "position");
CREATE TRIGGER append_only BEFORE DELETE OR TRUNCATE ON public.audit_records FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.catalog_versions FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.entries FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.money_entries FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_change();
CREATE TRIGGER index_words AFTER INSERT OR UPDATE OF name, email, external_id ON public.accounts FOR EACH ROW EXECUTE FUNCTION public.index_account_words();
CREATE TRIGGER only_erasure BEFORE UPDATE ON public.audit_records FOR EACH ROW WHEN (((new.summary <> public.without_key_name(old.summary)) OR ((to_jsonb(new.*) - 'summary'::text) <> (to_jsonb(old.*) - 'summary'::text)))) EXECUTE FUNCTION public.refuse_change();
ALTER TABLE ONLY public.account_states
    ADD CONSTRAINT account_states_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_plan_version_fkey FOREIGN KEY (plan_version) REFERENCES public.catalog_versions(version);
ALTER TABLE ONLY public.alert_addresses
    ADD CONSTRAINT alert_addresses_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.backtest_accounts
    ADD CONSTRAINT backtest_accounts_backtest_id_fkey FOREIGN KEY (backtest_id) REFERENCES public.backtests(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.backtest_gaps
    ADD CONSTRAINT backtest_gaps_backtest_id_fkey FOREIGN KEY (backtest_id) REFERENCES public.backtests(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.backtest_operations
    ADD CONSTRAINT backtest_operations_backtest_id_fkey FOREIGN KEY (backtest_id) REFERENCES public.backtests(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.billing_accounts
    ADD CONSTRAINT billing_accounts_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.checkouts
    ADD CONSTRAINT checkouts_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.billing_accounts(account_id);
ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT invitations_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.members
    ADD CONSTRAINT members_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.members
    ADD CONSTRAINT members_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.money_entries
    ADD CONSTRAINT money_entries_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.money_entries
    ADD CONSTRAINT money_entries_payment_id_fkey FOREIGN KEY (payment_id) REFERENCES public.payments(id);
ALTER TABLE ONLY public.payments
    ADD CONSTRAINT payments_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.portal_sessions
    ADD CONSTRAINT portal_sessions_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.removals
    ADD CONSTRAINT removals_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.subscriptions
    ADD CONSTRAINT subscriptions_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.billing_accounts(account_id);
ALTER TABLE ONLY public.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_endpoint_id_fkey FOREIGN KEY (endpoint_id) REFERENCES public.webhook_endpoints(id) ON DELETE CASCADE;
