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
	('38affa8f-1df7-4bf3-bd79-b1cf9b2b63c2', '06fe45330680953b326f2b598256a98514aa00a8801cdf9ee65c2415245374e3', '2026-12-31 12:50:44.278519+00', '0001_core', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('99a816cb-97af-40b1-9752-da1711d8edd3', 'c0ea0cd1056e56c2c8fc36144cf9be68e888a8828666adeb499f509205f19ea0', '2026-12-31 12:50:44.278519+00', '0002_access', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('0768f1db-e3e4-4c8b-9f08-61e0427eb52a', 'ac4051ceb153f3ec764eedab06bd5a5e3f03b65c850f6bb29ffa06098835d7dd', '2026-12-31 12:50:44.278519+00', '0003_alerts', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('0c9f5c80-5e98-47eb-8df5-690dedf115aa', 'c0ae748c510d5c6ac8d874077258c3ee7e1213860251221f133932f71e968228', '2026-12-31 12:50:44.278519+00', '0004_billing', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('ed53ea51-2e64-4af0-836c-2bdea6721c6f', 'ef082e0a43c671def4111f124026a9d606d6d0f344bcf340a81b71ab1114ff3a', '2026-12-31 12:50:44.278519+00', '0005_admin', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('ccf985b2-1f69-4824-be5e-4ffb131916e1', 'b0ab0189f1a7784e3e32dec5a73b9140e45b3e3dcd93d6d3a198a43e3dbc9853', '2026-12-31 12:50:44.278519+00', '0006_money', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('e68cfbd3-9f42-4a43-88b0-ef80b116a670', 'c14425ae2b0627cf5b7bc134c75a903e4d1723be1f7eb32fa2be0e8f091bbacb', '2026-12-31 12:50:44.278519+00', '0007_metering', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('a5a75076-0a07-4a20-901c-7469afad0d3f', 'aa63ccf17790eeddb9e2be4b65a97d5138882391ba12785a7920d8957c344a16', '2026-12-31 12:50:44.278519+00', '0008_installation', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('090642f8-09cd-4e4a-a7ae-dfad5d2d2b27', '0b85f0475cf27b5e9a22a396925584ddf2bfd44bbcc620ddd639e8a0bde1fddf', '2026-12-31 12:50:44.278519+00', '0009_dashboard', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('14cf86b1-9efe-49e2-87bd-df02b3a3f827', '34fdda25ca9c5e86af6000b76cde29dba55f3131f89de4e15cf15ce69cdd43c0', '2026-12-31 12:50:44.278519+00', '0010_requests', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('d51e1bce-82ee-48ac-98fc-4497189e80ba', '90fcf29746e8804cb825552d047cb38b07444d5962622573a4cf938f2dc3cef0', '2026-12-31 12:50:44.278519+00', '0011_sign_in', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('b011f68b-b31f-4edf-b1da-f58f1857f4f5', 'a1d4e9a1b7d77de3ee0b2a955473c10c6b567a9c7eb95b170668097e60392bfe', '2026-12-31 12:50:44.278519+00', '0012_console', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('313fb628-125d-40fc-899b-5184487bd7be', '75c37cbcca43a1357b480fbbd4fa98d1a1314d980dd5c4f967c0581dd30c8bbc', '2026-12-31 12:50:44.278519+00', '0013_strain', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('21115b68-4da9-491e-be8c-bd18dba15d0f', '5397ed4bbaa84dea21ad4296f9585b5d5c9395905f4b90e52f9a1cd687e9fcdf', '2026-12-31 12:50:44.278519+00', '0014_batches', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('9f307088-eb9d-48be-964b-ff46ae3eae45', '827dbd400d41d22a4eeb237895575ab18eeae22b72517673ac83097c36d2423d', '2026-12-31 12:50:44.278519+00', '0015_staff', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('404025ab-9390-4f34-8d04-afbcdfd212ab', '39ea08273d0dea6a9ad46cb7f901128bf414a7c788948663312341c242da5b7f', '2026-12-31 12:50:44.278519+00', '0016_hand_off', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('50362ac7-7ea1-4628-8f9a-8b2683647097', '8b19441626b433d77b563ddfe644d044f09945ba09e0459d869a873db19134a7', '2026-12-31 12:50:44.278519+00', '0017_keys', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('b2fc0515-e5e3-49e4-bbb5-5ac06d145fb6', '399830786e25de2d337844c1492e272179951524887bb6dd31d200b5819a5315', '2026-12-31 12:50:44.278519+00', '0018_packs', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('1a6119d0-c847-4b7c-a815-9b1fa247de5f', 'c62692ae90a3deaa91727f36e354fef0488c74645a0ecd937a72c27089d2db64', '2026-12-31 12:50:44.278519+00', '0020_invoices', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('c6d24310-7475-4bd1-ba75-11aaaf4ec55f', 'ec9ac4db9ce3b547829936ada85d3c753770352757d0458285ea8b81fc0d4c87', '2026-12-31 12:50:44.278519+00', '0021_prices', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1),
	('ffa7d795-af70-4348-a027-b6bbf7bb18bb', '60496ac1823e76d8f89fdd6cb043be333bb160cc8ff9199f8b3e77c96fc34752', '2026-12-31 12:50:44.278519+00', '0022_revenue', NULL, NULL, '2026-12-31 12:50:44.278519+00', 1);
INSERT INTO public.account_states VALUES
	('acc_jxpxcjp82fsdnvx6', 40, '2027-04-14 09:30:00+00', '{"at":1803902460000,"clockEpoch":6,"seq":8,"billedSeq":0,"era":1,"from":1803807000000,"to":1806485400000,"cycleStart":1803807000000,"cycleEnd":1806485400000,"settledUntil":1803807000000,"firstDrawAt":1803902400000,"lastDrawAt":1803902460000,"holdsDueAt":1803902490000,"inFlight":0,"hasRecords":false,"pools":[{"id":"api","drawn":"82","granted":"0","overage":"0","held":"0","heldOnRoom":"0","debts":[],"firstDrawnAt":1803902400000,"fired":[10,80],"refusalAlertAt":null,"unbilled":[],"lowUnits":20,"spikeWatch":{"at":1803902400000,"spent":70,"room":null,"until":1803988800000}},{"id":"pages","drawn":"0","granted":"0","overage":"0","held":"0","heldOnRoom":"0","debts":[],"firstDrawnAt":null,"fired":[],"refusalAlertAt":null,"unbilled":[],"spikeWatch":{"at":1801387800000,"spent":25,"room":null,"until":1801387800000}}],"keys":[{"id":"key_sd6krtnhvv4v4n58","pool":"api","spent":"12","held":"0","usedAt":1803902400000}],"counters":[{"name":"calls","at":1803902400000,"second":"1","minute":"1","day":"1"}]}', 8),
	('acc_4x2ad2ywy03vtarw', 15, NULL, '{"at":1803902400000,"clockEpoch":4,"seq":6,"billedSeq":0,"era":0,"from":1801310460000,"to":null,"cycleStart":1803772800000,"cycleEnd":1806451200000,"settledUntil":1801353600000,"firstDrawAt":1801387800000,"lastDrawAt":1803902400000,"holdsDueAt":1803902700000,"inFlight":1,"hasRecords":false,"pools":[{"id":"api","drawn":"19","granted":"0","overage":"0","held":"15","heldOnRoom":"0","debts":[],"firstDrawnAt":1801387800000,"fired":[],"refusalAlertAt":null,"unbilled":[],"lowUnits":600000000,"spikeWatch":{"at":1803902400000,"spent":0,"room":null,"until":1804161600000}}],"keys":[{"id":"key_vmkcfep6rdaayjb6","pool":"api","spent":"0","held":"0","usedAt":1803902400000},{"id":"key_1anxxpn8ssk9sca9","pool":"api","spent":"0","held":"15","usedAt":1803902400000}],"counters":[{"name":"calls","at":1803902400000,"second":"1","minute":"1","day":"1"},{"name":"credits:api","at":1803902400000,"second":"15","minute":"15","day":"15"}],"peaks":[{"name":"credits:api day","week":1803513600000,"count":15}]}', 1),
	('acc_z1cthhws1dvj9kf1', 1, NULL, '{"at":1803902460000,"clockEpoch":6,"seq":0,"billedSeq":0,"era":0,"from":1803772800000,"to":1806451200000,"cycleStart":1803772800000,"cycleEnd":1806451200000,"settledUntil":1803772800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"hasRecords":false,"pools":[],"keys":[],"counters":[]}', 0),
	('acc_xkj4z4yycqdf43mx', 29, '2027-03-15 12:00:00+00', '{"at":1803902400000,"clockEpoch":4,"seq":8,"billedSeq":0,"era":1,"from":1803902400000,"to":1805112000000,"cycleStart":1803902400000,"cycleEnd":1805112000000,"settledUntil":1801612800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"hasRecords":false,"pools":[{"id":"api","drawn":"0","granted":"0","overage":"0","held":"0","heldOnRoom":"0","debts":[],"firstDrawnAt":null,"fired":[],"refusalAlertAt":null,"unbilled":[],"lowUnits":1,"spikeWatch":{"at":1801641600000,"spent":30,"room":null,"until":1801900800000}}],"keys":[],"counters":[]}', 0),
	('acc_9ce9r055q64t4v71', 5, '2027-03-31 00:00:00+00', '{"at":1803902400000,"clockEpoch":4,"seq":1,"billedSeq":0,"era":0,"from":1803772800000,"to":1806451200000,"cycleStart":1803772800000,"cycleEnd":1806451200000,"settledUntil":1803772800000,"firstDrawAt":1803902400000,"lastDrawAt":1803902400000,"holdsDueAt":null,"inFlight":0,"hasRecords":false,"pools":[{"id":"api","drawn":"20","granted":"0","overage":"1250","held":"0","heldOnRoom":"0","debts":[],"firstDrawnAt":1803902400000,"fired":[80,100],"refusalAlertAt":null,"unbilled":[{"rate":"0.008","units":1250}],"spikeWatch":{"at":1803902400000,"spent":1270,"room":null,"until":1804161600000}}],"keys":[],"counters":[]}', 0),
	('acc_6scgymycz0m9a9k2', 4, NULL, '{"at":1803902460000,"clockEpoch":6,"seq":0,"billedSeq":0,"era":0,"from":1803772800000,"to":1806451200000,"cycleStart":1803772800000,"cycleEnd":1806451200000,"settledUntil":1803772800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"hasRecords":false,"pools":[],"keys":[],"counters":[]}', 0);
INSERT INTO public.account_words VALUES
	('com', 'acc_z1cthhws1dvj9kf1'),
	('examplecom', 'acc_z1cthhws1dvj9kf1'),
	('trial', 'acc_z1cthhws1dvj9kf1'),
	('example', 'acc_z1cthhws1dvj9kf1'),
	('com', 'acc_jxpxcjp82fsdnvx6'),
	('007', 'acc_jxpxcjp82fsdnvx6'),
	('paying', 'acc_jxpxcjp82fsdnvx6'),
	('example', 'acc_jxpxcjp82fsdnvx6'),
	('owner', 'acc_jxpxcjp82fsdnvx6'),
	('rolling', 'acc_4x2ad2ywy03vtarw'),
	('example', 'acc_4x2ad2ywy03vtarw'),
	('postpaid', 'acc_9ce9r055q64t4v71'),
	('example', 'acc_9ce9r055q64t4v71'),
	('example', 'acc_6scgymycz0m9a9k2'),
	('closed', 'acc_6scgymycz0m9a9k2'),
	('prepaid', 'acc_xkj4z4yycqdf43mx'),
	('com', 'acc_xkj4z4yycqdf43mx'),
	('example', 'acc_xkj4z4yycqdf43mx'),
	('buyer', 'acc_xkj4z4yycqdf43mx');
INSERT INTO public.accounts VALUES
	('acc_z1cthhws1dvj9kf1', 1, 'trial@example.com', 'trial@example.com', NULL, '2027-01-31 09:30:00+00', 'free', 1, '{}', '2027-01-31 00:00:00+00', false, NULL, '{"from": 1801387800000, "price": null, "coming": [], "source": "opening", "previous": null}', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "noFreeAllowance": false, "overageCeilings": []}'),
	('acc_xkj4z4yycqdf43mx', 6, 'Prepaid Example', 'buyer@example.com', NULL, '2027-02-03 08:00:00+00', 'grow', 1, '{"rate_limits": {}}', '2027-02-03 00:00:00+00', false, NULL, '{"from": 1803902400000, "price": null, "coming": [{"from": 1805112000000, "plan": "free", "price": null, "source": "trial_end", "version": 1, "overrides": {"rate_limits": {}}, "trialFrom": 1803902400000}], "source": "trial", "previous": {"from": 1801641600000, "plan": "free", "price": null, "source": "opening", "version": 1, "overrides": {"rate_limits": {}}}}', '{"topUps": [], "hasCard": true, "hadTrial": true, "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_4x2ad2ywy03vtarw', 3, 'Rolling Example', NULL, NULL, '2027-01-31 09:30:00+00', 'rolling', 1, '{"rate_limits": {}}', '2027-01-31 00:00:00+00', false, NULL, '{"from": 1801387800000, "price": null, "coming": [], "source": "opening", "previous": null}', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_6scgymycz0m9a9k2', 5, 'Closed Example', NULL, NULL, '2027-01-31 09:30:00+00', 'free', 1, '{"rate_limits": {}}', '2027-01-31 00:00:00+00', false, '2027-01-31 09:30:00+00', '{"from": 1801387800000, "price": null, "coming": [], "source": "closure", "previous": {"from": 1801387800000, "plan": "free", "price": null, "source": "opening", "version": 1, "overrides": {"rate_limits": {}}}}', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_jxpxcjp82fsdnvx6', 2, 'Paying Example', 'owner@example.com', '007', '2027-01-31 09:30:00+00', 'grow', 1, '{"rate_limits": {}}', '2027-01-31 09:30:00+00', false, NULL, '{"from": 1801387800000, "price": {"cents": 2000, "interval": "month"}, "coming": [{"from": 1807695000000, "plan": "free", "price": null, "source": "lapse", "version": 1, "overrides": {}}], "source": "subscription", "previous": {"from": 1801387800000, "plan": "free", "price": null, "source": "opening", "version": 1, "overrides": {"rate_limits": {}}}}', '{"topUps": [], "hasCard": true, "autoTopUp": {"pools": [{"pool": "api", "rate": "0.10", "blockUnits": 100, "thresholdUnits": 5}], "paused": null, "capCents": 5000}, "capAlertAt": null, "thresholds": [10], "spikeAlertAt": 1803902400000, "overageBlocked": false, "overageCeilings": []}'),
	('acc_9ce9r055q64t4v71', 4, 'Postpaid Example', NULL, NULL, '2027-01-31 09:30:00+00', 'postpaid', 1, '{"rate_limits": {}}', '2027-01-31 00:00:00+00', false, NULL, '{"from": 1801387800000, "price": null, "coming": [{"from": 1806451200000, "plan": "free", "price": null, "source": "move", "version": 1, "overrides": {"rate_limits": {}}}], "source": "opening", "previous": null}', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": [], "overageWithoutCard": true}');
INSERT INTO public.alert_addresses VALUES
	('acc_jxpxcjp82fsdnvx6', 'finance@example.com');
INSERT INTO public.alerts VALUES
	('acc_jxpxcjp82fsdnvx6', 'alr_409edwxw371gc6jq', 1, 'top_up_bought', 'api', NULL, '{"cents": 1000, "credits": "100", "automatic": false}', '2027-01-31 09:30:00+00', NULL, '2027-01-31 09:30:00+00'),
	('acc_jxpxcjp82fsdnvx6', 'alr_7b1140cnf8x931sd', 2, 'threshold', 'api', 10, '{"drawn": "12", "resetsAt": 1803807000000, "allowance": "100", "remaining": "188"}', '2027-01-31 09:30:00+00', NULL, '2027-01-31 09:30:00+00'),
	('acc_xkj4z4yycqdf43mx', 'alr_v1jfqkzextg84kx2', 3, 'top_up_bought', 'api', NULL, '{"cents": 600, "credits": "300", "automatic": false}', '2027-02-03 08:00:00+00', NULL, '2027-02-03 08:00:00+00'),
	('acc_xkj4z4yycqdf43mx', 'alr_kjakt8s5zy96wbf1', 4, 'top_up_bought', 'api', NULL, '{"cents": 4000, "credits": "500", "automatic": false}', '2027-02-03 08:00:00+00', NULL, '2027-02-03 08:00:00+00'),
	('acc_xkj4z4yycqdf43mx', 'alr_gwjyj9wewhayjtnd', 5, 'threshold', 'api', 80, '{"drawn": "50", "resetsAt": 1804032000000, "allowance": "50", "remaining": "930"}', '2027-02-03 08:00:00+00', NULL, '2027-02-03 08:00:00+00'),
	('acc_xkj4z4yycqdf43mx', 'alr_9gv7z4tnbjrrge1h', 6, 'threshold', 'api', 100, '{"drawn": "50", "resetsAt": 1804032000000, "allowance": "50", "remaining": "930"}', '2027-02-03 08:00:00+00', NULL, '2027-02-03 08:00:00+00'),
	('acc_jxpxcjp82fsdnvx6', 'alr_fabw4n1kbtf7vtyk', 7, 'threshold', 'api', 10, '{"drawn": "12", "resetsAt": 1806485400000, "allowance": "100", "remaining": "276"}', '2027-03-01 12:00:00+00', NULL, '2027-03-01 12:00:00+00'),
	('acc_9ce9r055q64t4v71', 'alr_nx4x37mxphts7ma6', 9, 'threshold', 'api', 80, '{"drawn": "20", "resetsAt": 1806451200000, "allowance": "20", "remaining": "0"}', '2027-03-01 12:00:00+00', NULL, '2027-03-01 12:00:00+00'),
	('acc_9ce9r055q64t4v71', 'alr_s0j6skrtvxbhm7n7', 10, 'threshold', 'api', 100, '{"drawn": "20", "resetsAt": 1806451200000, "allowance": "20", "remaining": "0"}', '2027-03-01 12:00:00+00', NULL, '2027-03-01 12:00:00+00'),
	('acc_jxpxcjp82fsdnvx6', 'alr_nckpn5nbynsxfqms', 8, 'spike', 'api', NULL, '{"at": 1803902400000, "keyId": "key_sd6krtnhvv4v4n58", "keyName": "First key", "keySpent": "12", "lastHour": "12", "busiestHour": "0"}', '2027-03-01 12:00:00+00', NULL, '2027-03-01 12:00:00+00'),
	('acc_jxpxcjp82fsdnvx6', 'alr_95h228y1kmnb1pj4', 11, 'threshold', 'api', 80, '{"drawn": "82", "resetsAt": 1806485400000, "allowance": "100", "remaining": "206"}', '2027-03-01 12:01:00+00', NULL, NULL);
INSERT INTO public.api_keys VALUES
	('key_sd6krtnhvv4v4n58', 1, 'acc_jxpxcjp82fsdnvx6', 'First key', 'cb1f5c00bc91cb4181726202e64f88d88f64caa589772a780c8dd78f349af758', 'fbx_…9f6c', NULL, '2027-01-31 09:30:00+00', NULL, NULL, NULL, NULL, NULL, NULL, false, NULL, NULL),
	('key_vmkcfep6rdaayjb6', 2, 'acc_4x2ad2ywy03vtarw', 'First key', '10ea0896090b801dfc777a56528a4ba62e92335f666ad9eb06287b228b2f21dd', 'fbx_…4953', NULL, '2027-01-31 09:30:00+00', NULL, NULL, NULL, NULL, NULL, NULL, false, NULL, NULL),
	('key_tsn8ta6ppn4gfewb', 3, 'acc_9ce9r055q64t4v71', 'First key', 'd608b809aa6a0ed099ef0463e4807f382f0e5e8a9a31dbd435dfad427845caf8', 'fbx_…5758', NULL, '2027-01-31 09:30:00+00', NULL, NULL, NULL, NULL, NULL, NULL, false, NULL, NULL),
	('key_083zaynrb3ryg284', 4, 'acc_6scgymycz0m9a9k2', 'Erased', 'f5246e794181567597babd51d80dd16aa43f64c50168215e7baf97338707fa7a', 'fbx_…76e3', NULL, '2027-01-31 09:30:00+00', NULL, '2027-01-31 09:30:00+00', NULL, NULL, NULL, NULL, true, NULL, NULL),
	('key_xjj14fzevsh5ywy4', 5, 'acc_xkj4z4yycqdf43mx', 'First key', '68e2a3bf548cacd5a79e433250107a545232742390850ef787a7f6bb828fd032', 'fbx_…706b', NULL, '2027-02-03 08:00:00+00', NULL, NULL, NULL, NULL, NULL, NULL, false, NULL, NULL),
	('key_1anxxpn8ssk9sca9', 6, 'acc_4x2ad2ywy03vtarw', 'Brought along', '16a96ab047ebacdff72463f0aa05ccc5608dc6334894adfb41d41ae2e6caa15e', '…ebox', '80', '2027-03-01 12:00:00+00', NULL, NULL, '80', NULL, NULL, NULL, false, NULL, NULL);
INSERT INTO public.audit_records VALUES
	(1, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'system.clock_set', NULL, 'Set the test clock to 2027-01-31T09:30:00Z', '{}'),
	(2, '2027-01-31 09:30:00+00', 'admin', 'admin@example.com', NULL, 'webhook.endpoint_added', NULL, 'Added the webhook endpoint at http://127.0.0.1:39205', '{"id": "whe_464jkjmyvthpyf45", "events": ["account.created"], "enabled": true}'),
	(3, '2027-01-31 09:30:00+00', 'admin', 'admin@example.com', NULL, 'service_key.created', NULL, 'Made the service key "Backend", for read, meter, accounts, billing, catalog', '{"id": "svc_e7qf3dzzm5r6b1jp", "scopes": ["read", "meter", "accounts", "billing", "catalog"]}'),
	(4, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_jxpxcjp82fsdnvx6', 'Made the account, on the plan free', '{}'),
	(5, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_jxpxcjp82fsdnvx6', 'Added the key "First key"', '{"key_id": "key_sd6krtnhvv4v4n58"}'),
	(6, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_4x2ad2ywy03vtarw', 'Made the account, on the plan rolling', '{}'),
	(7, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_4x2ad2ywy03vtarw', 'Added the key "First key"', '{"key_id": "key_vmkcfep6rdaayjb6"}'),
	(8, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_9ce9r055q64t4v71', 'Made the account, on the plan postpaid', '{}'),
	(9, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.overage_without_card', 'acc_9ce9r055q64t4v71', 'Allowed overage without a saved card', '{"allowed": true}'),
	(10, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_9ce9r055q64t4v71', 'Added the key "First key"', '{"key_id": "key_tsn8ta6ppn4gfewb"}'),
	(11, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_6scgymycz0m9a9k2', 'Made the account, on the plan free', '{}'),
	(12, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_6scgymycz0m9a9k2', 'Added a key', '{"key_id": "key_083zaynrb3ryg284"}'),
	(13, '2027-01-31 09:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.closed', 'acc_6scgymycz0m9a9k2', 'Closed the account', '{}'),
	(14, '2027-02-03 08:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'system.clock_set', NULL, 'Set the test clock to 2027-02-03T08:00:00Z', '{}'),
	(15, '2027-02-03 08:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_xkj4z4yycqdf43mx', 'Made the account, on the plan free', '{}'),
	(16, '2027-02-03 08:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_xkj4z4yycqdf43mx', 'Added the key "First key"', '{"key_id": "key_xjj14fzevsh5ywy4"}'),
	(17, '2027-02-03 08:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'payment.credits_invoiced', 'acc_xkj4z4yycqdf43mx', 'Invoiced $40.00 for 500 API credits, until Feb 19, 2027, with credits on issue', '{"cents": 4000, "expires_at": "2027-02-20T00:00:00Z", "payment_id": "pay_e3k7vdesyjds8gzf", "days_until_due": 30}'),
	(18, '2027-02-03 08:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'credits.granted', 'acc_xkj4z4yycqdf43mx', 'Granted 500 api credits, paid elsewhere with $35.00: Order 1', '{"pool": "api", "cents": 3500, "credits": "500", "grant_id": "grt_ae74e7cj6nmhdy8a", "expires_at": "2027-02-20T00:00:00Z", "payment_id": "pay_m2aychcqwxcnvgge"}'),
	(19, '2027-02-03 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'system.clock_set', NULL, 'Set the test clock to 2027-02-03T10:00:00Z', '{}'),
	(20, '2027-02-03 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'credits.charges_reversed', NULL, 'Reversed the charges from 2027-02-03T08:00:00Z to 2027-02-03T09:00:00Z: An outage', '{"to": "2027-02-03T09:00:00Z", "from": "2027-02-03T08:00:00Z", "key_id": null, "regrant": false, "operation": null, "reversal_id": "rev_m7gbqbct5518t9tx"}'),
	(21, '2027-03-01 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'system.clock_set', NULL, 'Set the test clock to 2027-03-01T12:00:00Z', '{}'),
	(22, '2027-03-01 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.trial_started', 'acc_xkj4z4yycqdf43mx', 'Started a trial of grow for 14 days', '{"plan": "grow", "ends_at": "2027-03-15T12:00:00Z"}'),
	(23, '2027-03-01 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.portal_link_made', 'acc_xkj4z4yycqdf43mx', 'Made a link to the portal, with the role owner', '{"role": "owner"}'),
	(24, '2027-03-01 12:00:00+00', 'admin', 'admin@example.com', NULL, 'staff.invited', NULL, 'Invited support@example.com as support', '{"role": "support", "email": "support@example.com"}'),
	(25, '2027-03-01 12:00:00+00', 'admin', 'admin@example.com', NULL, 'staff.limit_set', NULL, 'Let each person in support grant 100 api credits in 24 hours', '{"pool": "api", "credits": "100"}'),
	(26, '2027-03-01 12:00:00+00', 'admin', 'support@example.com', NULL, 'credits.granted', 'acc_xkj4z4yycqdf43mx', 'Granted 5 api credits: Sorry', '{"pool": "api", "credits": "5", "grant_id": "grt_8cr4dqtrd70v3dsw", "expires_at": null}'),
	(27, '2027-03-01 12:00:00+00', 'admin', 'admin@example.com', NULL, 'system.mail_set', NULL, 'Turned the mail "Top-up bought" off', '{"kind": "top_up_bought", "sent": false}'),
	(28, '2027-03-01 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'credits.charge_reversed', 'acc_4x2ad2ywy03vtarw', 'Reversed a charge of 9 api credits', '{"pool": "api", "credits": "9", "entry_id": "ent_4x2ad2ywy03vtarw0n0p8ww003", "charge_id": "ent_4x2ad2ywy03vtarw0n0p8ww002", "regranted": "0"}'),
	(29, '2027-03-01 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'credits.granted', 'acc_4x2ad2ywy03vtarw', 'Granted 3,000,000,000 api credits: Goodwill', '{"pool": "api", "credits": "3000000000", "grant_id": "grt_4tdrewchx44s4bqy", "expires_at": "2028-01-01T00:00:00Z"}'),
	(30, '2027-03-01 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'credits.taken_back', 'acc_4x2ad2ywy03vtarw', 'Took back 1 api credit: One too many', '{"pool": "api", "credits": "1", "entry_id": "ent_4x2ad2ywy03vtarw0n0p8ww005"}'),
	(31, '2027-03-01 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_4x2ad2ywy03vtarw', 'Added the key "Brought along"', '{"key_id": "key_1anxxpn8ssk9sca9"}'),
	(32, '2027-03-01 12:00:00+00', 'admin', 'admin@example.com', NULL, 'catalog.draft_saved', NULL, 'Edited the draft as YAML', '{}'),
	(33, '2027-03-01 12:01:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'system.clock_set', NULL, 'Set the test clock to 2027-03-01T12:01:00Z', '{}'),
	(34, '2027-03-01 12:01:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'catalog.scheduled', NULL, 'Scheduled version 2 for 2027-04-01T00:00:00Z', '{"version": 2, "effective_at": "2027-04-01T00:00:00Z"}'),
	(35, '2027-03-01 12:01:00+00', 'admin', 'admin@example.com', NULL, 'webhook.endpoint_changed', NULL, 'Changed the webhook endpoint at http://127.0.0.1:39205', '{"id": "whe_464jkjmyvthpyf45", "events": ["account.created"], "enabled": false}');
INSERT INTO public.backtest_accounts VALUES
	('bkt_xkxzzzb5ewfgggjk', 'acc_4x2ad2ywy03vtarw', 'api', 1, 4, 4, 4, NULL, 0, 0, 0),
	('bkt_xkxzzzb5ewfgggjk', 'acc_9ce9r055q64t4v71', 'api', 1, 1270, 1270, 1270, NULL, 0, 1250, 1250),
	('bkt_xkxzzzb5ewfgggjk', 'acc_jxpxcjp82fsdnvx6', 'api', 4, 24, 24, 24, NULL, 0, 0, 0),
	('bkt_xkxzzzb5ewfgggjk', 'acc_jxpxcjp82fsdnvx6', 'pages', 1, 25, 25, 25, NULL, 0, 0, 0);
INSERT INTO public.backtest_gaps VALUES
	('bkt_xkxzzzb5ewfgggjk', 'search', 'not_recorded', 'depth', 2, 'ent_jxpxcjp82fsdnvx60mzjnsa802', NULL);
INSERT INTO public.backtest_operations VALUES
	('bkt_xkxzzzb5ewfgggjk', '', 'api', 2, 1274, 1274, 1274),
	('bkt_xkxzzzb5ewfgggjk', 'search', 'api', 4, 24, 24, 24),
	('bkt_xkxzzzb5ewfgggjk', '', 'pages', 1, 25, 25, 25);
INSERT INTO public.backtests VALUES
	('bkt_xkxzzzb5ewfgggjk', '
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
', 1, '2027-01-30 12:00:00+00', '2027-03-01 12:01:00+00', 'admin@example.com', 'done', NULL, 'acc_z1cthhws1dvj9kf1', 10, 7);
INSERT INTO public.billing_accounts VALUES
	('acc_xkj4z4yycqdf43mx', 'cus_28cb426e845b97642327c764', 'pm_82b244598e82ecde6d3b16af', 'visa', '4242', '12/2034', '2027-03-05 08:00:00+00', NULL, NULL, '2027-02-03 08:00:00+00', 0, '2027-02-03 08:00:00+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('acc_jxpxcjp82fsdnvx6', 'cus_318e4385a7b026bc50d20aeb', 'pm_c67a44a182009f0bbafaec02', 'visa', '4242', '12/2034', '2027-03-08 12:01:00+00', NULL, NULL, '2027-01-31 09:30:00+00', 0, '2027-02-28 09:30:00+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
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
', '2026-12-31 12:50:44.714+00', 'FAREBOX_CATALOG', 'From /tmp/farebox-ydMtjb/catalog.yaml');
INSERT INTO public.checkouts VALUES
	('cs_test_b84c47e3a303fb7a6d0140be', 'acc_jxpxcjp82fsdnvx6', 'subscription', '37f1785dc5fe632ed3c48e608706268c', 'http://127.0.0.1:44271/checkout/cs_test_b84c47e3a303fb7a6d0140be', false, '2027-01-31 09:30:00+00', '{"to": {"from": 1801387800000, "plan": "grow", "price": {"cents": 2000, "interval": "month"}, "source": "subscription", "version": 1, "overrides": {"rate_limits": {}}}, "from": {"from": 1801387800000, "plan": "free", "price": null, "source": "opening", "version": 1, "overrides": {"rate_limits": {}}}}', false, true, NULL),
	('cs_test_22b043a39cb7e806dca43688', 'acc_jxpxcjp82fsdnvx6', 'payment', 'api:100:1000', 'http://127.0.0.1:44271/checkout/cs_test_22b043a39cb7e806dca43688', false, '2027-01-31 09:30:00+00', NULL, false, true, NULL),
	('cs_test_c7754f269cf66c117998249e', 'acc_xkj4z4yycqdf43mx', 'payment', 'api:300:600:3bcd189350c31521a6fae5c9a6feb75d', 'http://127.0.0.1:44271/checkout/cs_test_c7754f269cf66c117998249e', false, '2027-02-03 08:00:00+00', NULL, false, true, NULL);
INSERT INTO public.draws VALUES
	('2027-01-31 09:30:00+00', 12, 0, 0, 1, 'acc_jxpxcjp82fsdnvx6', 'api', 'key_sd6krtnhvv4v4n58'),
	('2027-01-31 09:30:00+00', 25, 0, 0, 1, 'acc_jxpxcjp82fsdnvx6', 'pages', ''),
	('2027-01-31 09:30:00+00', 15, 0, 0, 0, 'acc_4x2ad2ywy03vtarw', 'api', ''),
	('2027-02-03 08:00:00+00', 0, 0, 0, 0, 'acc_xkj4z4yycqdf43mx', 'api', ''),
	('2027-03-01 12:00:00+00', 12, 0, 0, 1, 'acc_jxpxcjp82fsdnvx6', 'api', 'key_sd6krtnhvv4v4n58'),
	('2027-03-01 12:00:00+00', 20, 0, 1250, 0, 'acc_9ce9r055q64t4v71', 'api', ''),
	('2027-03-01 12:00:00+00', 4, 0, 0, 0, 'acc_4x2ad2ywy03vtarw', 'api', ''),
	('2027-03-01 12:01:00+00', 70, 0, 0, 1, 'acc_jxpxcjp82fsdnvx6', 'api', '');
INSERT INTO public.duplicates VALUES
	('acc_jxpxcjp82fsdnvx6', 'dc20bda90617e7b9b2537266b6a5a540', '2027-03-01 12:05:00+00', 'ent_jxpxcjp82fsdnvx60n0p8ww007', '{}');
INSERT INTO public.entries VALUES
	('2027-01-31 09:30:00+00', 1, 100, 0, 200, 1922622599, 1, 1, NULL, 'acc_jxpxcjp82fsdnvx6', 'grant', NULL, 'api', NULL, NULL, '{"reason":"Top-up for $10.00","grants":[{"id":"grt_vjswnk81nb36w0t9","units":100}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-01-31 09:30:00+00', 2, 12, 12, 188, 406454817, 1, 1, 200, 'acc_jxpxcjp82fsdnvx6', 'charge', NULL, 'api', 'search', 'key_sd6krtnhvv4v4n58', '{"base":10,"variable":2,"description":"Search: 10 base + 2 for 2 items","inputs":{"size":5},"outputs":{"items":2},"route":"GET /search","ms":15}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-01-31 09:30:00+00', 3, 0, 0, 188, 933845522, 1, 1, 200, 'acc_jxpxcjp82fsdnvx6', 'charge', 'duplicate', 'api', 'search', 'key_sd6krtnhvv4v4n58', '{"base":0,"variable":0,"description":"A repeat of a call that was just paid for: no charge","inputs":{"size":5},"outputs":{"items":2},"route":"GET /search","ms":7,"duplicateOf":"ent_jxpxcjp82fsdnvx60mzjnsa802"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-01-31 09:30:00+00', 4, 0, 0, 188, 1451669109, 1, 1, 500, 'acc_jxpxcjp82fsdnvx6', 'charge', 'failed', 'api', 'search', 'key_sd6krtnhvv4v4n58', '{"base":0,"variable":0,"description":"Search: no charge for status 500","inputs":{"size":6},"route":"GET /search","ms":15}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-01-31 09:30:00+00', 5, 25, 25, 975, 1658615798, 1, 1, NULL, 'acc_jxpxcjp82fsdnvx6', 'charge', NULL, 'pages', NULL, NULL, '{"base":0.25,"variable":0,"description":"Direct charge: 0.25"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-01-31 09:30:00+00', 1, 15, 15, 85, 791575470, 0, 1, NULL, 'acc_4x2ad2ywy03vtarw', 'opening', NULL, 'api', NULL, NULL, '{"reason":"Used in this cycle before the account moved here"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-02-03 08:00:00+00', 1, 300, 0, 350, 152734125, 0, 1, NULL, 'acc_xkj4z4yycqdf43mx', 'grant', NULL, 'api', NULL, NULL, '{"reason":"Top-up (One week) for $6.00","grants":[{"id":"grt_brvzsxepq8gapm8a","units":300}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-02-03 08:00:00+00', 2, 500, 0, 850, 129039026, 0, 1, NULL, 'acc_xkj4z4yycqdf43mx', 'grant', NULL, 'api', NULL, NULL, '{"reason":"Commitment for $40.00","grants":[{"id":"grt_qbqyy7djq043zsnb","units":500}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-02-03 08:00:00+00', 3, 500, 0, 1350, 440809331, 0, 1, NULL, 'acc_xkj4z4yycqdf43mx', 'grant', NULL, 'api', NULL, NULL, '{"reason":"Order 1","grants":[{"id":"grt_ae74e7cj6nmhdy8a","units":500}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-02-03 08:00:00+00', 4, 420, 50, 930, 275291204, 0, 1, NULL, 'acc_xkj4z4yycqdf43mx', 'charge', NULL, 'api', NULL, NULL, '{"base":420,"variable":0,"description":"Direct charge: 420","grants":[{"id":"grt_brvzsxepq8gapm8a","units":-300},{"id":"grt_qbqyy7djq043zsnb","units":-70}]}', 370, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-02-03 08:00:00+00', 5, 30, 0, 900, 1018415079, 0, 1, NULL, 'acc_xkj4z4yycqdf43mx', 'charge', NULL, 'api', NULL, NULL, '{"base":30,"variable":0,"description":"Direct charge: 30","grants":[{"id":"grt_qbqyy7djq043zsnb","units":-30}]}', 30, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-02-03 10:00:00+00', 6, -420, -50, 1320, 1619303820, 0, 1, NULL, 'acc_xkj4z4yycqdf43mx', 'reversal', NULL, 'api', NULL, NULL, '{"reason":"An outage","bulk":"rev_m7gbqbct5518t9tx","returned":{"credits":420,"ended":0,"regranted":0,"overageDropped":0,"overageRefunded":0},"grants":[{"id":"grt_brvzsxepq8gapm8a","units":300},{"id":"grt_qbqyy7djq043zsnb","units":70}]}', -370, NULL, NULL, '2027-02-03 08:00:00+00', 4, NULL, NULL),
	('2027-02-03 10:00:00+00', 7, -30, 0, 1350, 1102902297, 0, 1, NULL, 'acc_xkj4z4yycqdf43mx', 'reversal', NULL, 'api', NULL, NULL, '{"reason":"An outage","bulk":"rev_m7gbqbct5518t9tx","returned":{"credits":30,"ended":0,"regranted":0,"overageDropped":0,"overageRefunded":0},"grants":[{"id":"grt_qbqyy7djq043zsnb","units":30}]}', -30, NULL, NULL, '2027-02-03 08:00:00+00', 5, NULL, NULL),
	('2027-02-28 09:30:00+00', 6, 88, 0, 288, 699424539, 1, 1, NULL, 'acc_jxpxcjp82fsdnvx6', 'rollover', NULL, 'api', NULL, NULL, '{"reason":"Carried over from the last cycle","grants":[{"id":"grt_qgbvpnj775xv7axf","units":88}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-01 12:00:00+00', 8, 5, 0, 45, 1889843703, 1, 1, NULL, 'acc_xkj4z4yycqdf43mx', 'grant', NULL, 'api', NULL, NULL, '{"reason":"Sorry","grants":[{"id":"grt_8cr4dqtrd70v3dsw","units":5}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-01 12:00:00+00', 7, 12, 12, 276, 980111280, 1, 1, 200, 'acc_jxpxcjp82fsdnvx6', 'charge', NULL, 'api', 'search', 'key_sd6krtnhvv4v4n58', '{"base":10,"variable":2,"description":"Search: 10 base + 2 for 2 items","inputs":{"size":7},"outputs":{"items":2},"route":"GET /search","ms":4}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-01 12:00:00+00', 1, 1270, 20, 0, 891540785, 0, 1, NULL, 'acc_9ce9r055q64t4v71', 'charge', NULL, 'api', NULL, NULL, '{"base":1270,"variable":0,"description":"Direct charge: 1270","overageRate":"0.008"}', NULL, 1250, NULL, NULL, NULL, NULL, NULL),
	('2027-03-01 12:00:00+00', 2, 9, 9, 76, 862028947, 0, 1, NULL, 'acc_4x2ad2ywy03vtarw', 'charge', NULL, 'api', NULL, NULL, '{"base":9,"variable":0,"description":"Direct charge: 9"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-01 12:00:00+00', 3, -9, -9, 85, 189675129, 0, 1, NULL, 'acc_4x2ad2ywy03vtarw', 'reversal', NULL, 'api', NULL, NULL, '{"returned":{"credits":9,"ended":0,"regranted":0,"overageDropped":0,"overageRefunded":0}}', NULL, NULL, NULL, '2027-03-01 12:00:00+00', 2, NULL, NULL),
	('2027-03-01 12:00:00+00', 4, 3000000000, 0, 3000000085, 1367218188, 0, 1, NULL, 'acc_4x2ad2ywy03vtarw', 'grant', NULL, 'api', NULL, NULL, '{"reason":"Goodwill","grants":[{"id":"grt_4tdrewchx44s4bqy","units":3000000000}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-01 12:00:00+00', 5, -1, 0, 3000000084, 1799436951, 0, 1, NULL, 'acc_4x2ad2ywy03vtarw', 'take_back', NULL, 'api', NULL, NULL, '{"reason":"One too many","grants":[{"id":"grt_4tdrewchx44s4bqy","units":-1}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-01 12:00:00+00', 6, 4, 4, 3000000065, 1295546824, 0, 1, NULL, 'acc_4x2ad2ywy03vtarw', 'charge', NULL, 'api', NULL, NULL, '{"base":4,"variable":0,"description":"Direct charge: 4"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-01 12:01:00+00', 8, 70, 70, 206, 1334474250, 1, 1, NULL, 'acc_jxpxcjp82fsdnvx6', 'charge', NULL, 'api', NULL, NULL, '{"base":70,"variable":0,"description":"Direct charge: 70"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.free_allowance_claims VALUES
	('4f9fd88d15cb989703b09b62fa28a04372926015a5e2a4393abb2578d2053c6b'),
	('d3c1fa0d4f55eedc5d0e33799ccedcfa5a844438a3d55dc2f3078bb95069cb08');
INSERT INTO public.grants VALUES
	('acc_jxpxcjp82fsdnvx6', 'grt_vjswnk81nb36w0t9', 1, 'api', 'top_up', 100, 100, 0, 0, 0, '"Top-up for $10.00"', '2027-01-31 09:30:00+00', '2027-04-30 09:30:00+00', NULL),
	('acc_xkj4z4yycqdf43mx', 'grt_ae74e7cj6nmhdy8a', 3, 'api', 'top_up', 500, 500, 0, 0, 0, '"Order 1"', '2027-02-03 08:00:00+00', '2027-02-20 00:00:00+00', NULL),
	('acc_xkj4z4yycqdf43mx', 'grt_brvzsxepq8gapm8a', 1, 'api', 'top_up', 300, 300, 0, 0, 0, '"Top-up (One week) for $6.00"', '2027-02-03 08:00:00+00', '2027-02-10 08:00:00+00', NULL),
	('acc_xkj4z4yycqdf43mx', 'grt_qbqyy7djq043zsnb', 2, 'api', 'top_up', 500, 500, 0, 0, 0, '"Commitment for $40.00"', '2027-02-03 08:00:00+00', '2027-02-20 00:00:00+00', NULL),
	('acc_jxpxcjp82fsdnvx6', 'grt_qgbvpnj775xv7axf', 6, 'api', 'rollover', 88, 88, 0, 0, 0, '"Carried over from the last cycle"', '2027-02-28 09:30:00+00', '2027-03-31 09:30:00+00', NULL),
	('acc_xkj4z4yycqdf43mx', 'grt_8cr4dqtrd70v3dsw', 8, 'api', 'gift', 5, 5, 0, 0, 0, '"Sorry"', '2027-03-01 12:00:00+00', NULL, NULL),
	('acc_4x2ad2ywy03vtarw', 'grt_4tdrewchx44s4bqy', 4, 'api', 'gift', 3000000000, 2999999999, 1, 0, 0, '"Goodwill"', '2027-03-01 12:00:00+00', '2028-01-01 00:00:00+00', NULL);
INSERT INTO public.holds VALUES
	('acc_4x2ad2ywy03vtarw', 'hld_4x2ad2ywy03vtarw0n0p8ww00w1phn242mwp4', '{"id":"hld_4x2ad2ywy03vtarw0n0p8ww00w1phn242mwp4","pool":"api","units":15,"createdAt":1803902400000,"expiresAt":1803902700000,"catalogVersion":1,"operation":"search","keyId":"key_1anxxpn8ssk9sca9","inputs":{"size":5},"startedAt":1798721447625,"rated":true}', NULL, NULL);
INSERT INTO public.idempotency_keys VALUES
	('f16d05ec-6b29-248d-2c61-adb1e9263f78', -7800190031720474792, '2027-03-01 12:00:00+00', 'ent_4x2ad2ywy03vtarw0n0p8ww006', NULL);
INSERT INTO public.installation VALUES
	(1, 1, '2027-03-01 12:01:00+00', 6, false, 'ebe357e0a71637de212e25c42dd5120f96ed10bb3560fd64757608e6c08a5f8c', NULL, '/tmp/farebox-ydMtjb/catalog.yaml', 1, '2026-01-25 00:00:00+00', 'sch_rngpj9sr29x1qv9w', '2027-04-01 00:00:00+00', NULL, NULL);
INSERT INTO public.invitations VALUES
	('inv_gg5j2v2zxxvyxh0a', 'acc_jxpxcjp82fsdnvx6', 'team@example.com', 'member', '2027-03-01 12:00:00+00', '2027-03-08 12:00:00+00', false, 'owner@example.com');
INSERT INTO public.invoice_details VALUES
	('acc_xkj4z4yycqdf43mx', '{"city": "Leeds", "name": "Prepaid Example Ltd", "line1": "1 Example Road", "line2": "", "state": "", "taxId": "", "country": "GB", "postalCode": "LS1 1AA"}', NULL);
INSERT INTO public.jobs VALUES
	(74, 'remind_of_trial', '{"endsAt": 1805112000000, "accountId": "acc_xkj4z4yycqdf43mx"}', '2027-03-01 12:00:00+00', '2027-03-12 12:00:00+00', 0, NULL, NULL, NULL),
	(100, 'seller_event', '{"at": 1803902460000, "id": "evt_epdsbfa9b4d54wdh", "data": {"alert_id": "alr_95h228y1kmnb1pj4"}, "type": "alert.raised", "accountId": "acc_jxpxcjp82fsdnvx6"}', '2027-03-01 12:01:00+00', '1970-01-01 00:00:00+00', 0, NULL, NULL, NULL),
	(101, 'alert_mail', '{"alertIds": ["alr_95h228y1kmnb1pj4"], "accountId": "acc_jxpxcjp82fsdnvx6"}', '2027-03-01 12:01:00+00', '1970-01-01 00:00:00+00', 0, NULL, NULL, NULL);
INSERT INTO public.key_changes VALUES
	(1, 'acc_jxpxcjp82fsdnvx6', 'key_sd6krtnhvv4v4n58', '2027-01-31 09:30:00+00', 'created', 'service_key', 'FAREBOX_SERVICE_KEY', 'First key', 'fbx_…9f6c', '{}'),
	(2, 'acc_4x2ad2ywy03vtarw', 'key_vmkcfep6rdaayjb6', '2027-01-31 09:30:00+00', 'created', 'service_key', 'FAREBOX_SERVICE_KEY', 'First key', 'fbx_…4953', '{}'),
	(3, 'acc_9ce9r055q64t4v71', 'key_tsn8ta6ppn4gfewb', '2027-01-31 09:30:00+00', 'created', 'service_key', 'FAREBOX_SERVICE_KEY', 'First key', 'fbx_…5758', '{}'),
	(4, 'acc_6scgymycz0m9a9k2', 'key_083zaynrb3ryg284', '2027-01-31 09:30:00+00', 'created', 'service_key', 'FAREBOX_SERVICE_KEY', 'Erased', 'fbx_…76e3', '{}'),
	(5, 'acc_xkj4z4yycqdf43mx', 'key_xjj14fzevsh5ywy4', '2027-02-03 08:00:00+00', 'created', 'service_key', 'FAREBOX_SERVICE_KEY', 'First key', 'fbx_…706b', '{}'),
	(6, 'acc_4x2ad2ywy03vtarw', 'key_1anxxpn8ssk9sca9', '2027-03-01 12:00:00+00', 'created', 'service_key', 'FAREBOX_SERVICE_KEY', 'Brought along', '…ebox', '{"budget": {"to": "80", "from": null}}');
INSERT INTO public.ledger_checkpoints VALUES
	('acc_z1cthhws1dvj9kf1', 0, '{"at":1801387800000,"clockEpoch":1,"seq":0,"billedSeq":0,"era":0,"from":1801353600000,"to":1803772800000,"cycleStart":1801353600000,"cycleEnd":1803772800000,"settledUntil":1801353600000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"hasRecords":false,"pools":[],"keys":[],"counters":[]}', '{}', '2027-01-31 09:30:00+00'),
	('acc_6scgymycz0m9a9k2', 3, '{"at":1801387800000,"clockEpoch":1,"seq":0,"billedSeq":0,"era":0,"from":1801353600000,"to":1803772800000,"cycleStart":1801353600000,"cycleEnd":1803772800000,"settledUntil":1801353600000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"hasRecords":false,"pools":[],"keys":[],"counters":[]}', '{}', '2027-02-03 08:00:00+00'),
	('acc_jxpxcjp82fsdnvx6', 39, '{"at":1803902400000,"clockEpoch":4,"seq":7,"billedSeq":0,"era":1,"from":1803807000000,"to":1806485400000,"cycleStart":1803807000000,"cycleEnd":1806485400000,"settledUntil":1803807000000,"firstDrawAt":1803902400000,"lastDrawAt":1803902400000,"holdsDueAt":1803902490000,"inFlight":0,"hasRecords":false,"pools":[{"id":"api","drawn":"12","granted":"0","overage":"0","held":"0","heldOnRoom":"0","debts":[],"firstDrawnAt":1803902400000,"fired":[10],"refusalAlertAt":null,"unbilled":[],"lowUnits":20,"spikeWatch":{"at":1803902400000,"spent":0,"room":null,"until":1803988800000}},{"id":"pages","drawn":"0","granted":"0","overage":"0","held":"0","heldOnRoom":"0","debts":[],"firstDrawnAt":null,"fired":[],"refusalAlertAt":null,"unbilled":[],"spikeWatch":{"at":1801387800000,"spent":25,"room":null,"until":1801387800000}}],"keys":[{"id":"key_sd6krtnhvv4v4n58","pool":"api","spent":"12","held":"0","usedAt":1803902400000}],"counters":[{"name":"calls","at":1803902400000,"second":"1","minute":"1","day":"1"}]}', '{"grt_qgbvpnj775xv7axf": 88, "grt_vjswnk81nb36w0t9": 100}', '2027-03-01 12:01:00+00'),
	('acc_4x2ad2ywy03vtarw', 15, '{"at":1803902400000,"clockEpoch":4,"seq":6,"billedSeq":0,"era":0,"from":1801310460000,"to":null,"cycleStart":1803772800000,"cycleEnd":1806451200000,"settledUntil":1801353600000,"firstDrawAt":1801387800000,"lastDrawAt":1803902400000,"holdsDueAt":1803902700000,"inFlight":1,"hasRecords":false,"pools":[{"id":"api","drawn":"19","granted":"0","overage":"0","held":"15","heldOnRoom":"0","debts":[],"firstDrawnAt":1801387800000,"fired":[],"refusalAlertAt":null,"unbilled":[],"lowUnits":600000000,"spikeWatch":{"at":1803902400000,"spent":0,"room":null,"until":1804161600000}}],"keys":[{"id":"key_vmkcfep6rdaayjb6","pool":"api","spent":"0","held":"0","usedAt":1803902400000},{"id":"key_1anxxpn8ssk9sca9","pool":"api","spent":"0","held":"15","usedAt":1803902400000}],"counters":[{"name":"calls","at":1803902400000,"second":"1","minute":"1","day":"1"},{"name":"credits:api","at":1803902400000,"second":"15","minute":"15","day":"15"}],"peaks":[{"name":"credits:api day","week":1803513600000,"count":15}]}', '{"grt_4tdrewchx44s4bqy": 2999999999}', '2027-03-01 12:01:00+00'),
	('acc_9ce9r055q64t4v71', 5, '{"at":1803902400000,"clockEpoch":4,"seq":1,"billedSeq":0,"era":0,"from":1803772800000,"to":1806451200000,"cycleStart":1803772800000,"cycleEnd":1806451200000,"settledUntil":1803772800000,"firstDrawAt":1803902400000,"lastDrawAt":1803902400000,"holdsDueAt":null,"inFlight":0,"hasRecords":false,"pools":[{"id":"api","drawn":"20","granted":"0","overage":"1250","held":"0","heldOnRoom":"0","debts":[],"firstDrawnAt":1803902400000,"fired":[80,100],"refusalAlertAt":null,"unbilled":[{"rate":"0.008","units":1250}],"spikeWatch":{"at":1803902400000,"spent":1270,"room":null,"until":1804161600000}}],"keys":[],"counters":[]}', '{}', '2027-03-01 12:01:00+00'),
	('acc_xkj4z4yycqdf43mx', 29, '{"at":1803902400000,"clockEpoch":4,"seq":8,"billedSeq":0,"era":1,"from":1803902400000,"to":1805112000000,"cycleStart":1803902400000,"cycleEnd":1805112000000,"settledUntil":1801612800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"hasRecords":false,"pools":[{"id":"api","drawn":"0","granted":"0","overage":"0","held":"0","heldOnRoom":"0","debts":[],"firstDrawnAt":null,"fired":[],"refusalAlertAt":null,"unbilled":[],"lowUnits":1,"spikeWatch":{"at":1801641600000,"spent":30,"room":null,"until":1801900800000}}],"keys":[],"counters":[]}', '{"grt_8cr4dqtrd70v3dsw": 5, "grt_ae74e7cj6nmhdy8a": 500, "grt_brvzsxepq8gapm8a": 300, "grt_qbqyy7djq043zsnb": 500}', '2027-03-01 12:01:00+00');
INSERT INTO public.ledger_checks VALUES
	(1, '2027-01-31 09:30:00+00', 0, '[]'),
	(2, '2027-01-31 09:30:00+00', 2, '[]'),
	(3, '2027-02-03 08:00:00+00', 6, '[]'),
	(4, '2027-03-01 12:01:00+00', 6, '[]'),
	(5, '2027-03-01 12:01:00+00', 6, '[]'),
	(6, '2027-03-01 12:01:00+00', 6, '[]');
INSERT INTO public.members VALUES
	('acc_z1cthhws1dvj9kf1', 'usr_s7g9cn4k0btkcz6s', 'owner', 1),
	('acc_jxpxcjp82fsdnvx6', 'usr_gmah9g761haap54c', 'owner', 2),
	('acc_xkj4z4yycqdf43mx', 'usr_fv0awcw8jwbgrfqy', 'owner', 3);
INSERT INTO public.money_checkpoints VALUES
	('acc_jxpxcjp82fsdnvx6', 39, 6, 6, '2027-01-31 09:30:00+00'),
	('acc_xkj4z4yycqdf43mx', 29, 5, 5, '2027-02-03 08:00:00+00');
INSERT INTO public.money_entries VALUES
	(1, 'acc_jxpxcjp82fsdnvx6', 'pay_8cffdc83246c35fd', 'payment', 'in_6b0a4cab8c56f7fb254202d7', '2027-01-31 09:30:00+00', '2027-01-31 09:30:00+00', 2000, 0, 2000, 0, '2027-01-31 09:30:00+00', '2027-02-28 09:30:00+00', NULL),
	(2, 'acc_jxpxcjp82fsdnvx6', 'pay_8r7ne0b4tn6e8x3h', 'payment', 'cs_test_22b043a39cb7e806dca43688', '2027-01-31 09:30:00+00', '2027-01-31 09:30:00+00', 1000, 0, 1000, 0, NULL, NULL, 'grt_vjswnk81nb36w0t9'),
	(3, 'acc_xkj4z4yycqdf43mx', 'pay_j4x214qt9h845gzv', 'payment', 'cs_test_c7754f269cf66c117998249e', '2027-02-03 08:00:00+00', '2027-02-03 08:00:00+00', 600, 0, 600, 0, NULL, NULL, 'grt_brvzsxepq8gapm8a'),
	(4, 'acc_xkj4z4yycqdf43mx', 'pay_e3k7vdesyjds8gzf', 'invoice', 'in_942b4bd0a34fcd139a55f7ad', '2027-02-03 08:00:00+00', '2027-02-03 08:00:00+00', 4000, 0, 0, 0, NULL, NULL, 'grt_qbqyy7djq043zsnb'),
	(5, 'acc_xkj4z4yycqdf43mx', 'pay_m2aychcqwxcnvgge', 'payment', 'TRF-1', '2027-02-03 08:00:00+00', '2027-02-03 08:00:00+00', 3500, 0, 3500, 0, NULL, NULL, 'grt_ae74e7cj6nmhdy8a'),
	(6, 'acc_jxpxcjp82fsdnvx6', 'pay_0f34eb54fa6cb02b', 'payment', 'in_7fa7494c89eec1ea7a4f606a', '2027-02-28 10:30:00+00', '2027-03-01 12:00:00+00', 2000, 0, 2000, 0, '2027-02-28 09:30:00+00', '2027-03-31 09:30:00+00', NULL);
INSERT INTO public.muted_mails VALUES
	('top_up_bought');
INSERT INTO public.past_terms VALUES
	('acc_jxpxcjp82fsdnvx6', 1, '{"era": 0, "cycle": "monthly", "since": 1801387800000, "anchor": 1801353600000, "endedAt": 1801387800000, "lastSeq": 0, "planName": "Free", "allowances": [["api", 50]], "nextWindowFrom": 1801387800000}'),
	('acc_xkj4z4yycqdf43mx', 2, '{"era": 0, "cycle": "monthly", "since": 1801641600000, "anchor": 1801612800000, "endedAt": 1803902400000, "lastSeq": 7, "planName": "Free", "allowances": [["api", 50]], "nextWindowFrom": 1803902400000}');
INSERT INTO public.payments VALUES
	('pay_8cffdc83246c35fd', 'acc_jxpxcjp82fsdnvx6', 'subscription', 'in_6b0a4cab8c56f7fb254202d7', 'paid', 'Grow, for a month', 'usd', 2000, NULL, NULL, NULL, NULL, NULL, 'sub_997849719d4dc6bc4e70e232', '2027-02-28 09:30:00+00', NULL, 'in_6b0a4cab8c56f7fb254202d7', 'pi_eba04e53b777c90554bea9e6', 'SIM-0001', 'http://127.0.0.1:44271/invoice/in_6b0a4cab8c56f7fb254202d7', 0, NULL, '2027-01-31 09:30:00+00', '2027-01-31 09:30:00+00', 1, NULL, false, false, false, false, 0, '[]', '2027-01-31 09:30:00+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('pay_8r7ne0b4tn6e8x3h', 'acc_jxpxcjp82fsdnvx6', 'top_up', 'first:pay_8r7ne0b4tn6e8x3h', 'paid', '100 API credits', 'usd', 1000, NULL, 'api', 100, 'grt_vjswnk81nb36w0t9', NULL, NULL, NULL, 'cs_test_22b043a39cb7e806dca43688', 'in_5ee1453985e64707744321f4', 'pi_049f4e8c91e3d2b904e64321', 'SIM-0002', 'http://127.0.0.1:44271/invoice/in_5ee1453985e64707744321f4', 0, NULL, '2027-01-31 09:30:00+00', '2027-01-31 09:30:00+00', 2, NULL, false, false, false, false, 0, '[]', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('pay_j4x214qt9h845gzv', 'acc_xkj4z4yycqdf43mx', 'top_up', 'pack:pay_j4x214qt9h845gzv', 'paid', 'One week: 300 API credits', 'usd', 600, NULL, 'api', 300, 'grt_brvzsxepq8gapm8a', NULL, NULL, NULL, 'cs_test_c7754f269cf66c117998249e', 'in_85054267938850d67867afd5', 'pi_889742a4a895334711e09a6f', 'SIM-0003', 'http://127.0.0.1:44271/invoice/in_85054267938850d67867afd5', 0, NULL, '2027-02-03 08:00:00+00', '2027-02-03 08:00:00+00', 3, NULL, false, false, false, false, 0, '[]', NULL, NULL, NULL, '{"id": "week", "name": "One week", "expire": {"days": 7}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	('pay_e3k7vdesyjds8gzf', 'acc_xkj4z4yycqdf43mx', 'prepaid', 'pay_e3k7vdesyjds8gzf', 'open', '500 API credits, until Feb 19, 2027', 'usd', 4000, NULL, 'api', 500, 'grt_qbqyy7djq043zsnb', NULL, NULL, NULL, NULL, 'in_942b4bd0a34fcd139a55f7ad', NULL, 'SIM-0004', 'http://127.0.0.1:44271/invoice/in_942b4bd0a34fcd139a55f7ad', 0, NULL, '2027-02-03 08:00:00+00', NULL, 4, NULL, false, false, false, false, 0, '[]', NULL, NULL, NULL, NULL, 30, 'PO-1', 'issue', '2027-02-20 00:00:00+00', '2027-03-05 08:00:00+00', NULL, NULL),
	('pay_m2aychcqwxcnvgge', 'acc_xkj4z4yycqdf43mx', 'elsewhere', 'pay_m2aychcqwxcnvgge', 'paid', '500 API credits', 'usd', 3500, NULL, 'api', 500, 'grt_ae74e7cj6nmhdy8a', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, '2027-02-03 08:00:00+00', '2027-02-03 08:00:00+00', 5, NULL, false, false, false, false, 0, '[]', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2027-02-20 00:00:00+00', NULL, NULL, NULL),
	('pay_0f34eb54fa6cb02b', 'acc_jxpxcjp82fsdnvx6', 'subscription', 'in_7fa7494c89eec1ea7a4f606a', 'paid', 'Grow, for a month', 'usd', 2000, NULL, NULL, NULL, NULL, NULL, 'sub_997849719d4dc6bc4e70e232', '2027-03-31 09:30:00+00', NULL, 'in_7fa7494c89eec1ea7a4f606a', 'pi_16c24bf28c471060efe30289', 'SIM-0005', 'http://127.0.0.1:44271/invoice/in_7fa7494c89eec1ea7a4f606a', 0, NULL, '2027-02-28 09:30:00+00', '2027-02-28 10:30:00+00', 6, NULL, false, false, false, false, 0, '[]', '2027-02-28 09:30:00+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.portal_sessions VALUES
	('f2f731cddc4493da83201263b931ebdc56e52ebdfc23567b1aad9a9fdf71d6ae', NULL, 'acc_xkj4z4yycqdf43mx', 'owner', 'buyer@example.com', '/dashboard', NULL, '2027-03-01 12:10:00+00');
INSERT INTO public.price_notices VALUES
	('acc_9ce9r055q64t4v71', 'bef95e85b009bbbad3c86bb03e61ec13', '[]'),
	('acc_jxpxcjp82fsdnvx6', 'sch_rngpj9sr29x1qv9w', '[{"pool": "API credits", "charged": "24", "repriced": "28"}, {"pool": "Pages", "charged": "0.25", "repriced": "0.25"}]');
INSERT INTO public.recent_refusals VALUES
	('acc_4x2ad2ywy03vtarw', '2027-03-01 12:00:00+00', 'key_vmkcfep6rdaayjb6', 'search', 'rate_limited', 'api', 1, '2027-03-01 12:00:00+00', 'This call could cost 210 credits, and the limit is 90 credits a day, so waiting will not help. Ask for less, or upgrade.', 'req_abb6h9jf8axssweg');
INSERT INTO public.refusals VALUES
	('acc_4x2ad2ywy03vtarw', '2027-03-01 12:00:00+00', 'rate_limited', false, 1);
INSERT INTO public.removals VALUES
	('usr_4jb0p4a5dq54p899', 'acc_xkj4z4yycqdf43mx', 'Prepaid Example', '2027-03-01 12:00:00+00');
INSERT INTO public.revenue_accounts VALUES
	('2027-01', 'acc_jxpxcjp82fsdnvx6', '{"cash": "3000", "billed": "3000", "earned": "43", "recurringNew": "2000", "subscriptions": "43", "deferredClosing": "2957", "recurringClosing": "2000"}', '2027-01-31 09:30:00+00', 5, 2, false),
	('2027-02', 'acc_jxpxcjp82fsdnvx6', '{"earned": "1957", "subscriptions": "1957", "deferredClosing": "1000", "deferredOpening": "2957", "recurringClosing": "2000", "recurringOpening": "2000"}', '2027-02-28 09:30:00+00', 6, 2, false),
	('2027-02', 'acc_xkj4z4yycqdf43mx', '{"cash": "4100", "billed": "8100", "earned": "8100", "creditsExpired": "8100", "receivableClosing": "4000"}', '2027-02-03 10:00:00+00', 7, 5, false);
INSERT INTO public.revenue_lines VALUES
	('2027-01', 'acc_jxpxcjp82fsdnvx6', 'pay_8cffdc83246c35fd', '{"cash": "2000", "billed": "2000", "earned": "43", "subscriptions": "43", "deferredClosing": "1957"}', '{"earned": {"overage": "0", "creditsUsed": "0", "subscriptions": "43", "creditsExpired": "0"}, "isPaid": true, "period": {"end": 1803807000000, "start": 1801387800000}, "spread": null, "cashCents": "2000", "goneUnits": "0", "usedUnits": "0", "billedCents": "2000", "returnedCents": "0", "billedTaxCents": "0", "returnedTaxCents": "0"}'),
	('2027-01', 'acc_jxpxcjp82fsdnvx6', 'pay_8r7ne0b4tn6e8x3h', '{"cash": "1000", "billed": "1000", "deferredClosing": "1000"}', '{"earned": {"overage": "0", "creditsUsed": "0", "subscriptions": "0", "creditsExpired": "0"}, "isPaid": true, "period": null, "spread": null, "cashCents": "1000", "goneUnits": "0", "usedUnits": "0", "billedCents": "1000", "returnedCents": "0", "billedTaxCents": "0", "returnedTaxCents": "0"}'),
	('2027-02', 'acc_jxpxcjp82fsdnvx6', 'pay_8cffdc83246c35fd', '{"earned": "1957", "subscriptions": "1957", "deferredOpening": "1957"}', '{"earned": {"overage": "0", "creditsUsed": "0", "subscriptions": "2000", "creditsExpired": "0"}, "isPaid": true, "period": {"end": 1803807000000, "start": 1801387800000}, "spread": null, "cashCents": "2000", "goneUnits": "0", "usedUnits": "0", "billedCents": "2000", "returnedCents": "0", "billedTaxCents": "0", "returnedTaxCents": "0"}'),
	('2027-02', 'acc_jxpxcjp82fsdnvx6', 'pay_8r7ne0b4tn6e8x3h', '{"deferredClosing": "1000", "deferredOpening": "1000"}', '{"earned": {"overage": "0", "creditsUsed": "0", "subscriptions": "0", "creditsExpired": "0"}, "isPaid": true, "period": null, "spread": null, "cashCents": "1000", "goneUnits": "0", "usedUnits": "0", "billedCents": "1000", "returnedCents": "0", "billedTaxCents": "0", "returnedTaxCents": "0"}'),
	('2027-02', 'acc_xkj4z4yycqdf43mx', 'pay_j4x214qt9h845gzv', '{"cash": "600", "billed": "600", "earned": "600", "creditsExpired": "600"}', '{"earned": {"overage": "0", "creditsUsed": "0", "subscriptions": "0", "creditsExpired": "600"}, "isPaid": true, "period": null, "spread": null, "cashCents": "600", "goneUnits": "0", "usedUnits": "0", "billedCents": "600", "returnedCents": "0", "billedTaxCents": "0", "returnedTaxCents": "0"}'),
	('2027-02', 'acc_xkj4z4yycqdf43mx', 'pay_e3k7vdesyjds8gzf', '{"billed": "4000", "earned": "4000", "creditsExpired": "4000", "receivableClosing": "4000"}', '{"earned": {"overage": "0", "creditsUsed": "0", "subscriptions": "0", "creditsExpired": "4000"}, "isPaid": false, "period": null, "spread": null, "cashCents": "0", "goneUnits": "0", "usedUnits": "0", "billedCents": "4000", "returnedCents": "0", "billedTaxCents": "0", "returnedTaxCents": "0"}'),
	('2027-02', 'acc_xkj4z4yycqdf43mx', 'pay_m2aychcqwxcnvgge', '{"cash": "3500", "billed": "3500", "earned": "3500", "creditsExpired": "3500"}', '{"earned": {"overage": "0", "creditsUsed": "0", "subscriptions": "0", "creditsExpired": "3500"}, "isPaid": true, "period": null, "spread": null, "cashCents": "3500", "goneUnits": "0", "usedUnits": "0", "billedCents": "3500", "returnedCents": "0", "billedTaxCents": "0", "returnedTaxCents": "0"}');
INSERT INTO public.revenue_months VALUES
	('2026-12', '2026-12-01 00:00:00+00', '2027-01-01 00:00:00+00', 'UTC', 'usd', '{}', '', '2027-01-31 09:30:00+00', '2027-01-31 09:30:00+00'),
	('2027-01', '2027-01-01 00:00:00+00', '2027-02-01 00:00:00+00', 'UTC', 'usd', '{"cash": "3000", "billed": "3000", "earned": "43", "recurringNew": "2000", "subscriptions": "43", "deferredClosing": "2957", "recurringClosing": "2000"}', 'acc_xkj4z4yycqdf43mx', '2027-02-03 08:00:00+00', '2027-02-03 08:00:00+00'),
	('2027-02', '2027-02-01 00:00:00+00', '2027-03-01 00:00:00+00', 'UTC', 'usd', '{"cash": "4100", "billed": "8100", "earned": "10057", "subscriptions": "1957", "creditsExpired": "8100", "deferredClosing": "1000", "deferredOpening": "2957", "recurringClosing": "2000", "recurringOpening": "2000", "receivableClosing": "4000"}', 'acc_xkj4z4yycqdf43mx', '2027-03-01 12:01:00+00', '2027-03-01 12:01:00+00');
INSERT INTO public.reversal_parts VALUES
	('rev_m7gbqbct5518t9tx', 'acc_xkj4z4yycqdf43mx', 'api', 2, 7, '{"debt": 0, "unpaid": 0, "credits": -450, "returned": {"ended": 0, "credits": 450, "regranted": 0, "overageDropped": 0, "overageRefunded": 0}, "fromGrants": -400, "fromOverage": 0, "fromAllowance": -50}', true);
INSERT INTO public.reversals VALUES
	('rev_m7gbqbct5518t9tx', 1, '2027-02-03 08:00:00+00', '2027-02-03 09:00:00+00', NULL, NULL, NULL, 'An outage', false, '2027-02-03 10:00:00+00', 'FAREBOX_SERVICE_KEY', 2, 'acc_z1cthhws1dvj9kf1', '2027-02-03 10:00:00+00');
INSERT INTO public.rollups VALUES
	('2027-01-31 09:30:00+00', 12, 3, 1, 1, 'acc_jxpxcjp82fsdnvx6', 'api', 'search', 'key_sd6krtnhvv4v4n58'),
	('2027-01-31 09:30:00+00', 25, 1, 0, 0, 'acc_jxpxcjp82fsdnvx6', 'pages', '', ''),
	('2027-02-03 08:00:00+00', 0, 2, 0, 0, 'acc_xkj4z4yycqdf43mx', 'api', '', ''),
	('2027-03-01 12:00:00+00', 12, 1, 0, 0, 'acc_jxpxcjp82fsdnvx6', 'api', 'search', 'key_sd6krtnhvv4v4n58'),
	('2027-03-01 12:00:00+00', 1270, 1, 0, 0, 'acc_9ce9r055q64t4v71', 'api', '', ''),
	('2027-03-01 12:00:00+00', 4, 2, 0, 0, 'acc_4x2ad2ywy03vtarw', 'api', '', ''),
	('2027-03-01 12:00:00+00', 70, 1, 0, 0, 'acc_jxpxcjp82fsdnvx6', 'api', '', '');
INSERT INTO public.scheduled_catalogs VALUES
	('sch_rngpj9sr29x1qv9w', '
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
	('svc_e7qf3dzzm5r6b1jp', 1, 'Backend', '91eb955c5a2b7fad484c803fb406bc32d4fcd4709e12d65eac7f323faed033e6', 'fbs_…f3e1', '2027-01-31 09:30:00+00', 'admin@example.com', NULL, NULL, '{read,meter,accounts,billing,catalog}');
INSERT INTO public.sessions VALUES
	('31bfeeae0f2019d28b6ae8b30cf73e14fc30cccab32683d4e9995f2967e0392d', 'usr_s7g9cn4k0btkcz6s', '2027-01-30 12:50:45.297+00');
INSERT INTO public.sign_in_links VALUES
	('6f3ee664380adfaf9a6fbc1324d8816dfa08a28e9b548ce27c951d442f92fdae', 'owner@example.com', '2027-03-01 12:00:00+00', false, NULL, NULL, 'owner@example.com', NULL);
INSERT INTO public.snapshots VALUES
	('overview', '2027-03-01 12:01:00+00', '{"takenAt":1803902460000,"from":1801353600000,"days":30,"accounts":{"open":5,"recent":6},"revenue":{"planCents":{"bigint":"4000"},"topUpCents":{"bigint":"5100"},"overageCents":{"bigint":"0"},"refundedCents":{"bigint":"0"},"monthlyRecurringCents":{"bigint":"2000"},"subscribers":1,"pastDue":0,"days":[{"day":1801353600000,"planCents":{"bigint":"2000"},"topUpCents":{"bigint":"1000"},"overageCents":{"bigint":"0"}},{"day":1801612800000,"planCents":{"bigint":"0"},"topUpCents":{"bigint":"4100"},"overageCents":{"bigint":"0"}},{"day":1803859200000,"planCents":{"bigint":"2000"},"topUpCents":{"bigint":"0"},"overageCents":{"bigint":"0"}}]},"pools":[{"pool":"api","units":{"bigint":"1298"},"calls":{"bigint":"9"},"unspent":{"bigint":"100"},"days":[{"day":1801353600000,"units":{"bigint":"12"}},{"day":1801612800000,"units":{"bigint":"0"}},{"day":1803859200000,"units":{"bigint":"1286"}}],"top":[{"pool":"api","id":"acc_9ce9r055q64t4v71","name":"Postpaid Example","plan":"postpaid","units":{"bigint":"1270"},"calls":{"bigint":"1"}},{"pool":"api","id":"acc_jxpxcjp82fsdnvx6","name":"Paying Example","plan":"grow","units":{"bigint":"24"},"calls":{"bigint":"4"}},{"pool":"api","id":"acc_4x2ad2ywy03vtarw","name":"Rolling Example","plan":"rolling","units":{"bigint":"4"},"calls":{"bigint":"2"}}]},{"pool":"pages","units":{"bigint":"25"},"calls":{"bigint":"1"},"unspent":{"bigint":"0"},"days":[{"day":1801353600000,"units":{"bigint":"25"}}],"top":[{"pool":"pages","id":"acc_jxpxcjp82fsdnvx6","name":"Paying Example","plan":"grow","units":{"bigint":"25"},"calls":{"bigint":"1"}}]}],"refusals":[{"code":"rate_limited","waived":false,"calls":{"bigint":"1"},"accounts":1}],"nearLimit":[{"id":"acc_9ce9r055q64t4v71","name":"Postpaid Example","plan":"postpaid","pool":"api","percent":100,"remaining":{"bigint":"0"},"resetsAt":1806451200000}],"before":{"newAccounts":0,"receivedCents":{"bigint":"0"},"topUpCents":{"bigint":"0"},"pools":[]},"tookMs":25}');
INSERT INTO public.staff VALUES
	('support@example.com', 'support', 'admin@example.com', '2027-03-01 12:00:00+00', NULL);
INSERT INTO public.stripe_events VALUES
	('evt_c91c4d8c98bab16f7f902536', 'customer.subscription.created', 'sub_997849719d4dc6bc4e70e232', 'cus_318e4385a7b026bc50d20aeb', NULL, 'acc_jxpxcjp82fsdnvx6', 'done', NULL, '2027-01-31 09:30:00+00'),
	('evt_bd8d40e09a79031aa423cadb', 'invoice.paid', 'in_6b0a4cab8c56f7fb254202d7', 'cus_318e4385a7b026bc50d20aeb', NULL, 'acc_jxpxcjp82fsdnvx6', 'done', NULL, '2027-01-31 09:30:00+00'),
	('evt_b7034b1fa73579b366ccd5b0', 'checkout.session.completed', 'cs_test_b84c47e3a303fb7a6d0140be', 'cus_318e4385a7b026bc50d20aeb', NULL, 'acc_jxpxcjp82fsdnvx6', 'done', NULL, '2027-01-31 09:30:00+00'),
	('evt_9a874e79924d2886e086333a', 'customer.updated', 'cus_318e4385a7b026bc50d20aeb', 'cus_318e4385a7b026bc50d20aeb', NULL, 'acc_jxpxcjp82fsdnvx6', 'done', NULL, '2027-01-31 09:30:00+00'),
	('evt_edcb472ea90fdc86d8da35fc', 'checkout.session.completed', 'cs_test_22b043a39cb7e806dca43688', 'cus_318e4385a7b026bc50d20aeb', 'pi_049f4e8c91e3d2b904e64321', 'acc_jxpxcjp82fsdnvx6', 'done', NULL, '2027-01-31 09:30:00+00'),
	('evt_ab774843839ce02619cfc1cc', 'invoice.paid', 'in_5ee1453985e64707744321f4', 'cus_318e4385a7b026bc50d20aeb', NULL, 'acc_jxpxcjp82fsdnvx6', 'done', NULL, '2027-01-31 09:30:00+00'),
	('evt_01504ab1bc35ce09583ba337', 'customer.updated', 'cus_318e4385a7b026bc50d20aeb', 'cus_318e4385a7b026bc50d20aeb', NULL, 'acc_jxpxcjp82fsdnvx6', 'done', NULL, '2027-01-31 09:30:00+00'),
	('evt_a3584bb5b56c1ffb72302ba8', 'customer.subscription.updated', 'sub_997849719d4dc6bc4e70e232', 'cus_318e4385a7b026bc50d20aeb', NULL, 'acc_jxpxcjp82fsdnvx6', 'done', NULL, '2027-01-31 09:30:00+00'),
	('evt_8d214759b967d41aaf356071', 'customer.updated', 'cus_28cb426e845b97642327c764', 'cus_28cb426e845b97642327c764', NULL, 'acc_xkj4z4yycqdf43mx', 'done', NULL, '2027-02-03 08:00:00+00'),
	('evt_de95417089ba41a54b0a78bc', 'invoice.paid', 'in_85054267938850d67867afd5', 'cus_28cb426e845b97642327c764', NULL, 'acc_xkj4z4yycqdf43mx', 'done', NULL, '2027-02-03 08:00:00+00'),
	('evt_43aa45ba88fcdd459bd08aa2', 'checkout.session.completed', 'cs_test_c7754f269cf66c117998249e', 'cus_28cb426e845b97642327c764', 'pi_889742a4a895334711e09a6f', 'acc_xkj4z4yycqdf43mx', 'done', NULL, '2027-02-03 08:00:00+00'),
	('evt_01394c598566cba288356179', 'customer.updated', 'cus_28cb426e845b97642327c764', 'cus_28cb426e845b97642327c764', NULL, 'acc_xkj4z4yycqdf43mx', 'done', NULL, '2027-02-03 08:00:00+00'),
	('evt_9d874abb92c063ad140ac93b', 'invoice.sent', 'in_942b4bd0a34fcd139a55f7ad', 'cus_28cb426e845b97642327c764', NULL, 'acc_xkj4z4yycqdf43mx', 'done', NULL, '2027-02-03 08:00:00+00'),
	('evt_d1e34f7cbf1f1782b241052a', 'customer.subscription.updated', 'sub_997849719d4dc6bc4e70e232', 'cus_318e4385a7b026bc50d20aeb', NULL, 'acc_jxpxcjp82fsdnvx6', 'done', NULL, '2027-02-03 10:00:00+00'),
	('evt_11a641de83eea070d6a02d00', 'invoice.paid', 'in_7fa7494c89eec1ea7a4f606a', 'cus_318e4385a7b026bc50d20aeb', NULL, 'acc_jxpxcjp82fsdnvx6', 'done', NULL, '2027-02-03 10:00:00+00');
INSERT INTO public.stripe_notes VALUES
	('installation', 'e7d06811ed72'),
	('mode', 'sandbox'),
	('account', 'acct_stand_in'),
	('key_hash', '76b750f0086b6415b1885920a08a58c4e527fa7c97f6bb7c90dd810216b94cfe'),
	('events_read_until', '1803902400');
INSERT INTO public.subscriptions VALUES
	('acc_jxpxcjp82fsdnvx6', 'sub_997849719d4dc6bc4e70e232', 'active', '2027-01-31 09:30:00+00', 'price_fe2d48dbb28f1138b541d35b', 2000, 'month', '2027-03-31 09:30:00+00', 2000, 'month', '2027-03-31 09:30:00+00', false, NULL);
INSERT INTO public.support_grants VALUES
	(1, 'support@example.com', 'api', '5', '2027-03-01 12:00:00+00');
INSERT INTO public.support_limits VALUES
	('api', '100');
INSERT INTO public.task_runs VALUES
	('wake_accounts', '2027-03-01 12:01:00+00'),
	('announce_expired_keys', '2027-03-01 12:01:00+00'),
	('prune_ledger', '2027-03-01 12:01:00+00'),
	('prune_alerts', '2027-03-01 12:01:00+00'),
	('prune_notices', '2027-03-01 12:01:00+00'),
	('prune_draws', '2027-03-01 12:01:00+00'),
	('check_ledger', '2027-03-01 12:01:00+00'),
	('prune-access', '2027-03-01 12:01:00+00'),
	('prune_refused_mail', '2027-03-01 12:01:00+00'),
	('check_billing', '2027-03-01 12:01:00+00'),
	('fetch_missed_stripe_events', '2027-03-01 12:01:00+00'),
	('probe_stripe_permissions', '2027-03-01 12:01:00+00'),
	('prune_billing', '2027-03-01 12:01:00+00'),
	('close_months', '2027-03-01 12:01:00+00'),
	('refresh_overview', '2027-03-01 12:01:00+00'),
	('prune_webhook_deliveries', '2027-03-01 12:01:00+00');
INSERT INTO public.users VALUES
	('usr_s7g9cn4k0btkcz6s', 'trial@example.com', NULL, NULL, 'acc_z1cthhws1dvj9kf1', '2027-01-31 09:30:00+00', NULL, NULL),
	('usr_gmah9g761haap54c', 'owner@example.com', NULL, NULL, NULL, NULL, NULL, NULL),
	('usr_fv0awcw8jwbgrfqy', 'buyer@example.com', NULL, NULL, NULL, NULL, NULL, NULL),
	('usr_4jb0p4a5dq54p899', 'leaver@example.com', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.webhook_deliveries VALUES
	('whd_49abehsce4c1s5js', 1, 'whe_464jkjmyvthpyf45', 'evt_r3r1j7bp0as4jdwb', 'account.created', 'acc_z1cthhws1dvj9kf1', '{"id":"evt_r3r1j7bp0as4jdwb","type":"account.created","timestamp":"2027-01-31T09:30:00Z","data":{"account":{"id":"acc_z1cthhws1dvj9kf1","external_id":null,"name":"trial@example.com"},"plan":"free"}}', 'delivered', 2, 0, NULL, '[{"at": 1801387800000, "status": 200, "problem": null, "durationMs": 22}]', '2027-01-31 09:30:00+00'),
	('whd_29jvq4pka734pzbt', 2, 'whe_464jkjmyvthpyf45', 'evt_c5jc77x0kcft3dz1', 'account.created', 'acc_jxpxcjp82fsdnvx6', '{"id":"evt_c5jc77x0kcft3dz1","type":"account.created","timestamp":"2027-01-31T09:30:00Z","data":{"account":{"id":"acc_jxpxcjp82fsdnvx6","external_id":"007","name":"Paying Example"},"plan":"free"}}', 'delivered', 2, 0, NULL, '[{"at": 1801387800000, "status": 200, "problem": null, "durationMs": 2}]', '2027-01-31 09:30:00+00'),
	('whd_30th6kz3bjsk1ds2', 3, 'whe_464jkjmyvthpyf45', 'evt_62w7hq7dq79t3abz', 'account.created', 'acc_4x2ad2ywy03vtarw', '{"id":"evt_62w7hq7dq79t3abz","type":"account.created","timestamp":"2027-01-31T09:30:00Z","data":{"account":{"id":"acc_4x2ad2ywy03vtarw","external_id":null,"name":"Rolling Example"},"plan":"rolling"}}', 'delivered', 2, 0, NULL, '[{"at": 1801387800000, "status": 200, "problem": null, "durationMs": 2}]', '2027-01-31 09:30:00+00'),
	('whd_h55w840rqw3g9e7b', 4, 'whe_464jkjmyvthpyf45', 'evt_s5a27d5nf8mt7yde', 'account.created', 'acc_9ce9r055q64t4v71', '{"id":"evt_s5a27d5nf8mt7yde","type":"account.created","timestamp":"2027-01-31T09:30:00Z","data":{"account":{"id":"acc_9ce9r055q64t4v71","external_id":null,"name":"Postpaid Example"},"plan":"postpaid"}}', 'delivered', 2, 0, NULL, '[{"at": 1801387800000, "status": 200, "problem": null, "durationMs": 5}]', '2027-01-31 09:30:00+00'),
	('whd_kzp4893vfsazyyrv', 5, 'whe_464jkjmyvthpyf45', 'evt_tmvqgpqydfsbgr88', 'account.created', 'acc_6scgymycz0m9a9k2', '{"id":"evt_tmvqgpqydfsbgr88","type":"account.created","timestamp":"2027-01-31T09:30:00Z","data":{"account":{"id":"acc_6scgymycz0m9a9k2","external_id":null,"name":"Closed Example"},"plan":"free"}}', 'delivered', 2, 0, NULL, '[{"at": 1801387800000, "status": 200, "problem": null, "durationMs": 2}]', '2027-01-31 09:30:00+00'),
	('whd_9gbjt15xmbw5cgzm', 6, 'whe_464jkjmyvthpyf45', 'evt_sd45p4a70cmj099k', 'account.created', 'acc_xkj4z4yycqdf43mx', '{"id":"evt_sd45p4a70cmj099k","type":"account.created","timestamp":"2027-02-03T08:00:00Z","data":{"account":{"id":"acc_xkj4z4yycqdf43mx","external_id":null,"name":"Prepaid Example"},"plan":"free"}}', 'delivered', 2, 0, NULL, '[{"at": 1801641600000, "status": 200, "problem": null, "durationMs": 8}]', '2027-02-03 08:00:00+00');
INSERT INTO public.webhook_endpoints VALUES
	('whe_464jkjmyvthpyf45', 1, 'http://127.0.0.1:39205/', 'r1/6aqnIujvS8dahOVpiKxQnLdCvSTWngk7bitK0nxA95r76Vkk//Gv42CUGc24rwLmL92BjDAa6nq4GvVZchywZe2DdFYLpPfV7kg5k', '{account.created}', false, '2027-01-31 09:30:00+00', NULL, NULL, NULL, NULL);
SELECT pg_catalog.setval('public.accounts_position_seq', 6, true);
SELECT pg_catalog.setval('public.alerts_position_seq', 11, true);
SELECT pg_catalog.setval('public.api_keys_position_seq', 6, true);
SELECT pg_catalog.setval('public.audit_records_id_seq', 35, true);
SELECT pg_catalog.setval('public.jobs_id_seq', 101, true);
SELECT pg_catalog.setval('public.key_changes_id_seq', 6, true);
SELECT pg_catalog.setval('public.ledger_checks_id_seq', 6, true);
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
