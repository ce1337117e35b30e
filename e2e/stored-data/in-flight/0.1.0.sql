CREATE FUNCTION public.index_account_words() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
  IF TG_OP = 'UPDATE' THEN
    DELETE FROM account_words WHERE account_id = NEW.id;
  END IF;
  INSERT INTO account_words SELECT unnest(search_words(concat_ws(' ', NEW.name, NEW.email, NEW.external_id))), NEW.id;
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
BEGIN
  IF current_setting('server_encoding') = 'UTF8' THEN
    phrase := regexp_replace(normalize(phrase, NFKD), '[\u0300-\u036f]', '', 'g');
  END IF;
  RETURN ARRAY(
    SELECT DISTINCT left(word, 64) FROM regexp_split_to_table(lower(phrase), '[\s!-/:-@\[-`{-~]+') word WHERE word <> ''
  );
END
$$;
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
    meter text NOT NULL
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
    scheduled jsonb NOT NULL,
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
    revoked_at timestamp(3) with time zone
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
    created_at timestamp(3) with time zone NOT NULL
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
    created_at timestamp(3) with time zone NOT NULL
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
    entry_id text NOT NULL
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
    flagged boolean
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
    answer text NOT NULL
);
CREATE TABLE public.installation (
    id integer NOT NULL,
    catalog_version integer NOT NULL,
    test_clock timestamp(3) with time zone,
    clock_epoch integer NOT NULL,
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
    CONSTRAINT invitations_role_check CHECK ((role = ANY (ARRAY['owner'::text, 'member'::text])))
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
CREATE TABLE public.payments (
    id text NOT NULL,
    account_id text NOT NULL,
    kind text NOT NULL,
    cause text NOT NULL,
    status text NOT NULL,
    description text NOT NULL,
    currency text NOT NULL,
    cents bigint NOT NULL,
    paid_cents bigint DEFAULT 0 NOT NULL,
    tax_cents bigint DEFAULT 0 NOT NULL,
    refunded_cents bigint DEFAULT 0 NOT NULL,
    dispute text,
    disputed_cents bigint DEFAULT 0 NOT NULL,
    failure text,
    pool text,
    units bigint,
    grant_id text,
    upgrade jsonb,
    subscription_id text,
    period_end timestamp(3) with time zone,
    session_id text,
    invoice_id text,
    payment_intent_id text,
    invoice_number text,
    invoice_url text,
    server_errors integer DEFAULT 0 NOT NULL,
    attempted_at timestamp(3) with time zone,
    created_at timestamp(3) with time zone NOT NULL,
    paid_at timestamp(3) with time zone,
    "position" bigint NOT NULL,
    CONSTRAINT payments_check CHECK (((status = 'paid'::text) = (paid_at IS NOT NULL))),
    CONSTRAINT payments_check1 CHECK (((grant_id IS NULL) OR (status = 'paid'::text))),
    CONSTRAINT payments_dispute_check CHECK ((dispute = ANY (ARRAY['open'::text, 'won'::text, 'lost'::text]))),
    CONSTRAINT payments_kind_check CHECK ((kind = ANY (ARRAY['subscription'::text, 'upgrade'::text, 'top_up'::text, 'auto_top_up'::text, 'overage'::text]))),
    CONSTRAINT payments_status_check CHECK ((status = ANY (ARRAY['pending'::text, 'open'::text, 'paid'::text, 'failed'::text, 'abandoned'::text, 'external'::text])))
);
CREATE SEQUENCE public.payments_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.payments_position_seq OWNED BY public.payments."position";
CREATE TABLE public.refusals (
    account_id text NOT NULL COLLATE pg_catalog."C",
    at timestamp(3) with time zone NOT NULL,
    code text NOT NULL COLLATE pg_catalog."C",
    waived boolean NOT NULL,
    calls integer NOT NULL
);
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
CREATE TABLE public.service_keys (
    id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    name text NOT NULL,
    hash text NOT NULL COLLATE pg_catalog."C",
    hint text NOT NULL,
    created_at timestamp(3) with time zone NOT NULL,
    created_by text NOT NULL,
    used_at timestamp(3) with time zone,
    revoked_at timestamp(3) with time zone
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
    used boolean DEFAULT false NOT NULL
);
CREATE TABLE public.snapshots (
    name text NOT NULL,
    taken_at timestamp(3) with time zone NOT NULL,
    data text NOT NULL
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
    plan text NOT NULL,
    terms_cents bigint,
    price_id text NOT NULL,
    price_cents bigint NOT NULL,
    "interval" text NOT NULL,
    plan_since timestamp(3) with time zone NOT NULL,
    paid_through timestamp(3) with time zone NOT NULL,
    next_plan text NOT NULL,
    next_price_id text NOT NULL,
    next_price_cents bigint NOT NULL,
    next_interval text NOT NULL,
    next_from timestamp(3) with time zone NOT NULL,
    ends_at timestamp(3) with time zone,
    wanted_price_id text,
    wanted_action text,
    CONSTRAINT subscriptions_wanted_action_check CHECK ((wanted_action = ANY (ARRAY['cancel'::text, 'resume'::text])))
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
    signed_in_at timestamp(3) with time zone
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
    created_at timestamp(3) with time zone NOT NULL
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
ALTER TABLE ONLY public.ledger_checks ALTER COLUMN id SET DEFAULT nextval('public.ledger_checks_id_seq'::regclass);
ALTER TABLE ONLY public.members ALTER COLUMN "position" SET DEFAULT nextval('public.members_position_seq'::regclass);
ALTER TABLE ONLY public.payments ALTER COLUMN "position" SET DEFAULT nextval('public.payments_position_seq'::regclass);
ALTER TABLE ONLY public.service_keys ALTER COLUMN "position" SET DEFAULT nextval('public.service_keys_position_seq'::regclass);
ALTER TABLE ONLY public.webhook_deliveries ALTER COLUMN "position" SET DEFAULT nextval('public.webhook_deliveries_position_seq'::regclass);
ALTER TABLE ONLY public.webhook_endpoints ALTER COLUMN "position" SET DEFAULT nextval('public.webhook_endpoints_position_seq'::regclass);
INSERT INTO public._prisma_migrations VALUES
	('f2de540f-80d7-4d05-baa2-abbd63f84512', '06fe45330680953b326f2b598256a98514aa00a8801cdf9ee65c2415245374e3', '2026-12-31 06:29:27.965094+00', '0001_core', NULL, NULL, '2026-12-31 06:29:27.965094+00', 1),
	('0e9a3617-aea1-40dc-a67a-cd30902d9dcc', 'c0ea0cd1056e56c2c8fc36144cf9be68e888a8828666adeb499f509205f19ea0', '2026-12-31 06:29:27.965094+00', '0002_access', NULL, NULL, '2026-12-31 06:29:27.965094+00', 1),
	('4a6d43a8-c12b-496d-afc0-600e066aca25', 'ac4051ceb153f3ec764eedab06bd5a5e3f03b65c850f6bb29ffa06098835d7dd', '2026-12-31 06:29:27.965094+00', '0003_alerts', NULL, NULL, '2026-12-31 06:29:27.965094+00', 1),
	('32c6da1c-70b4-455d-9e7d-38008f7992be', 'c0ae748c510d5c6ac8d874077258c3ee7e1213860251221f133932f71e968228', '2026-12-31 06:29:27.965094+00', '0004_billing', NULL, NULL, '2026-12-31 06:29:27.965094+00', 1),
	('7586023e-6223-4a61-96d2-fe054e2b9dc4', 'ef082e0a43c671def4111f124026a9d606d6d0f344bcf340a81b71ab1114ff3a', '2026-12-31 06:29:27.965094+00', '0005_admin', NULL, NULL, '2026-12-31 06:29:27.965094+00', 1);
INSERT INTO public.account_states VALUES
	('acc_2mxf320b2a548brk', 10, '2027-04-20 10:00:00+00', '{"at":1805536800000,"clockEpoch":4,"seq":0,"billedSeq":0,"era":1,"from":1805536800000,"to":1808215200000,"cycleStart":1805536800000,"cycleEnd":1808215200000,"settledUntil":1805500800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"pools":[],"keys":[],"counters":[]}'),
	('acc_2wygzesr3vr17xa5', 9, '2027-05-04 10:00:00+00', '{"at":1805536800000,"clockEpoch":4,"seq":0,"billedSeq":0,"era":1,"from":1805536800000,"to":1808215200000,"cycleStart":1805536800000,"cycleEnd":1808215200000,"settledUntil":1805500800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"pools":[],"keys":[],"counters":[]}'),
	('acc_sf12v5td8bpxcrkk', 12, '2028-04-03 10:00:00+00', '{"at":1805536800000,"clockEpoch":4,"seq":0,"billedSeq":0,"era":1,"from":1805536800000,"to":1808215200000,"cycleStart":1805536800000,"cycleEnd":1808215200000,"settledUntil":1805500800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"pools":[],"keys":[],"counters":[]}'),
	('acc_1ghf69rreanbnddh', 12, '2027-04-15 10:00:00+00', '{"at":1806575400000,"clockEpoch":6,"seq":0,"billedSeq":0,"era":1,"from":1806573600000,"to":1809165600000,"cycleStart":1806573600000,"cycleEnd":1809165600000,"settledUntil":1806573600000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"pools":[],"keys":[],"counters":[]}'),
	('acc_6722grj0q64rt4ex', 18, '2027-04-08 10:00:00+00', '{"at":1805976000000,"clockEpoch":5,"seq":0,"billedSeq":0,"era":1,"from":1805968800000,"to":1808647200000,"cycleStart":1805968800000,"cycleEnd":1808647200000,"settledUntil":1805968800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"pools":[],"keys":[],"counters":[]}'),
	('acc_xfejbvmjkj08y9fx', 14, '2028-03-10 10:00:00+00', '{"at":1805976000000,"clockEpoch":5,"seq":1,"billedSeq":1,"era":1,"from":1805968800000,"to":1808647200000,"cycleStart":1805968800000,"cycleEnd":1808647200000,"settledUntil":1805968800000,"firstDrawAt":null,"lastDrawAt":1803549600000,"holdsDueAt":null,"inFlight":0,"pools":[{"id":"api","drawn":"0","granted":"0","overage":"0","held":"0","firstDrawnAt":null,"fired":[],"refusalAlertAt":null,"unbilled":[]}],"keys":[],"counters":[]}'),
	('acc_3ee6q4z7vy7x56ss', 10, '2028-03-15 10:00:00+00', '{"at":1806575400000,"clockEpoch":6,"seq":1,"billedSeq":1,"era":1,"from":1806573600000,"to":1809165600000,"cycleStart":1806573600000,"cycleEnd":1809165600000,"settledUntil":1806573600000,"firstDrawAt":null,"lastDrawAt":1803895200000,"holdsDueAt":null,"inFlight":0,"pools":[{"id":"api","drawn":"0","granted":"0","overage":"0","held":"0","firstDrawnAt":null,"fired":[],"refusalAlertAt":null,"unbilled":[]}],"keys":[],"counters":[]}'),
	('acc_3qem55ag4ym562js', 7, NULL, '{"at":1806575400000,"clockEpoch":6,"seq":0,"billedSeq":0,"era":1,"from":1805104800000,"to":1807783200000,"cycleStart":1805104800000,"cycleEnd":1807783200000,"settledUntil":1805104800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"pools":[],"keys":[],"counters":[]}'),
	('acc_h7t66fdttwscbqzd', 11, '2027-05-04 10:00:00+00', '{"at":1806575400000,"clockEpoch":6,"seq":1,"billedSeq":0,"era":1,"from":1805536800000,"to":1808215200000,"cycleStart":1805536800000,"cycleEnd":1808215200000,"settledUntil":1805500800000,"firstDrawAt":1806575400000,"lastDrawAt":1806575400000,"holdsDueAt":null,"inFlight":0,"pools":[{"id":"api","drawn":"4995","granted":"0","overage":"0","held":"0","firstDrawnAt":1806575400000,"fired":[80],"refusalAlertAt":null,"unbilled":[]}],"keys":[],"counters":[]}'),
	('acc_mzk9dha65xtbjd7m', 2, '2027-04-29 08:00:00+00', '{"at":1805976000000,"clockEpoch":5,"seq":0,"billedSeq":0,"era":0,"from":1805097600000,"to":1807776000000,"cycleStart":1805097600000,"cycleEnd":1807776000000,"settledUntil":1805097600000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"pools":[],"keys":[],"counters":[]}'),
	('acc_khaq4pcstypf7zen', 11, '2027-05-04 10:00:00+00', '{"at":1805536800000,"clockEpoch":4,"seq":0,"billedSeq":0,"era":1,"from":1805536800000,"to":1808215200000,"cycleStart":1805536800000,"cycleEnd":1808215200000,"settledUntil":1805500800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"pools":[],"keys":[],"counters":[]}'),
	('acc_8329yb050abexm05', 2, NULL, '{"at":1806575400000,"clockEpoch":6,"seq":0,"billedSeq":0,"era":0,"from":1806537600000,"to":1809129600000,"cycleStart":1806537600000,"cycleEnd":1809129600000,"settledUntil":1806537600000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"pools":[],"keys":[],"counters":[]}'),
	('acc_nzbhq5xmh8cfdcq7', 10, '2027-04-20 10:00:00+00', '{"at":1805536800000,"clockEpoch":4,"seq":0,"billedSeq":0,"era":1,"from":1805536800000,"to":1808215200000,"cycleStart":1805536800000,"cycleEnd":1808215200000,"settledUntil":1805500800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"pools":[],"keys":[],"counters":[]}'),
	('acc_5e9bygj4t5tmec6j', 9, '2027-05-04 10:00:00+00', '{"at":1805536800000,"clockEpoch":4,"seq":0,"billedSeq":0,"era":1,"from":1805536800000,"to":1808215200000,"cycleStart":1805536800000,"cycleEnd":1808215200000,"settledUntil":1805500800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"pools":[],"keys":[],"counters":[]}'),
	('acc_s28pb1m7g8hcccch', 2, NULL, '{"at":1806575400000,"clockEpoch":6,"seq":0,"billedSeq":0,"era":0,"from":1806537600000,"to":1809129600000,"cycleStart":1806537600000,"cycleEnd":1809129600000,"settledUntil":1806537600000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"pools":[],"keys":[],"counters":[]}'),
	('acc_3b3d9j627ypr4zm9', 11, '2027-04-20 10:00:00+00', '{"at":1805976000000,"clockEpoch":5,"seq":0,"billedSeq":0,"era":1,"from":1805536800000,"to":1808215200000,"cycleStart":1805536800000,"cycleEnd":1808215200000,"settledUntil":1805500800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"pools":[],"keys":[],"counters":[]}'),
	('acc_mvrp5f6nhv5z9syr', 21, '2027-05-04 10:00:00+00', '{"at":1805536800000,"clockEpoch":4,"seq":4,"billedSeq":0,"era":1,"from":1805536800000,"to":1808215200000,"cycleStart":1805536800000,"cycleEnd":1808215200000,"settledUntil":1805500800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"pools":[],"keys":[],"counters":[]}'),
	('acc_ercnpb0q39f9pvh1', 9, '2027-05-04 10:00:00+00', '{"at":1806575400000,"clockEpoch":6,"seq":0,"billedSeq":0,"era":1,"from":1805536800000,"to":1808215200000,"cycleStart":1805536800000,"cycleEnd":1808215200000,"settledUntil":1805500800000,"firstDrawAt":null,"lastDrawAt":null,"holdsDueAt":null,"inFlight":0,"pools":[],"keys":[],"counters":[]}');
INSERT INTO public.account_words VALUES
	('unheard', 'acc_3qem55ag4ym562js'),
	('due', 'acc_6722grj0q64rt4ex'),
	('past', 'acc_6722grj0q64rt4ex'),
	('overage', 'acc_xfejbvmjkj08y9fx'),
	('unpaid', 'acc_xfejbvmjkj08y9fx'),
	('downgraded', 'acc_1ghf69rreanbnddh'),
	('overage', 'acc_3ee6q4z7vy7x56ss'),
	('queued', 'acc_3ee6q4z7vy7x56ss'),
	('downgrading', 'acc_2mxf320b2a548brk'),
	('cancelling', 'acc_nzbhq5xmh8cfdcq7'),
	('upgrading', 'acc_5e9bygj4t5tmec6j'),
	('later', 'acc_5e9bygj4t5tmec6j'),
	('yearly', 'acc_2wygzesr3vr17xa5'),
	('going', 'acc_2wygzesr3vr17xa5'),
	('moving', 'acc_3b3d9j627ypr4zm9'),
	('authenticating', 'acc_khaq4pcstypf7zen'),
	('up', 'acc_h7t66fdttwscbqzd'),
	('topping', 'acc_h7t66fdttwscbqzd'),
	('changed', 'acc_ercnpb0q39f9pvh1'),
	('admin', 'acc_ercnpb0q39f9pvh1'),
	('by', 'acc_ercnpb0q39f9pvh1'),
	('negotiated', 'acc_sf12v5td8bpxcrkk'),
	('refunded', 'acc_mvrp5f6nhv5z9syr'),
	('adopted', 'acc_mzk9dha65xtbjd7m'),
	('at', 'acc_s28pb1m7g8hcccch'),
	('checkout', 'acc_s28pb1m7g8hcccch'),
	('buying', 'acc_8329yb050abexm05');
INSERT INTO public.accounts VALUES
	('acc_s28pb1m7g8hcccch', 17, 'at checkout', NULL, NULL, '2027-04-01 10:30:00+00', 'free', 2, '{}', '2027-04-01 00:00:00+00', false, NULL, '[]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_6722grj0q64rt4ex', 2, 'past due', NULL, NULL, '2027-02-25 10:00:00+00', 'standard', 1, '{"price": "100"}', '2027-02-25 10:00:00+00', false, NULL, '[{"at": 1807178400000, "id": "billing:end", "plan": "free", "version": 1, "overrides": {}}, {"at": 1808647200000, "id": "new_terms", "plan": "standard", "ifPlan": "standard", "version": 2}]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": true, "overageCeilings": []}'),
	('acc_3b3d9j627ypr4zm9', 10, 'moving', NULL, NULL, '2027-03-20 10:00:00+00', 'standard', 1, '{}', '2027-03-20 10:00:00+00', false, NULL, '[{"at": 1808215200000, "id": "new_terms", "plan": "standard", "ifPlan": "standard", "version": 2}, {"at": 1809424800000, "id": "billing:end", "plan": "free", "version": 1, "overrides": {}}]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_8329yb050abexm05', 18, 'buying', NULL, NULL, '2027-04-01 10:30:00+00', 'pro', 2, '{}', '2027-04-01 00:00:00+00', false, NULL, '[]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_3ee6q4z7vy7x56ss', 5, 'overage queued', NULL, NULL, '2027-03-01 10:00:00+00', 'metered', 1, '{}', '2027-03-01 10:00:00+00', false, NULL, '[{"at": 1836727200000, "id": "billing:end", "plan": "free", "version": 1, "overrides": {}}]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_5e9bygj4t5tmec6j', 8, 'upgrading later', NULL, NULL, '2027-03-20 10:00:00+00', 'starter', 1, '{}', '2027-03-20 10:00:00+00', false, NULL, '[{"at": 1809424800000, "id": "billing:end", "plan": "free", "version": 1, "overrides": {}}]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_2mxf320b2a548brk', 6, 'downgrading', NULL, NULL, '2027-03-20 10:00:00+00', 'pro', 1, '{}', '2027-03-20 10:00:00+00', false, NULL, '[{"at": 1808215200000, "id": "billing:downgrade", "plan": "starter", "version": 1, "overrides": {}}, {"at": 1809424800000, "id": "billing:end", "plan": "free", "version": 1, "overrides": {}}]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_nzbhq5xmh8cfdcq7', 7, 'cancelling', NULL, NULL, '2027-03-20 10:00:00+00', 'pro', 1, '{}', '2027-03-20 10:00:00+00', false, NULL, '[{"at": 1808215200000, "id": "billing:end", "plan": "free", "version": 1, "overrides": {}}]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_2wygzesr3vr17xa5', 9, 'going yearly', NULL, NULL, '2027-03-20 10:00:00+00', 'pro', 1, '{}', '2027-03-20 10:00:00+00', false, NULL, '[{"at": 1809424800000, "id": "billing:end", "plan": "free", "version": 1, "overrides": {}}]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_khaq4pcstypf7zen', 11, 'authenticating', NULL, NULL, '2027-03-20 10:00:00+00', 'starter', 1, '{}', '2027-03-20 10:00:00+00', false, NULL, '[{"at": 1809424800000, "id": "billing:end", "plan": "free", "version": 1, "overrides": {}}]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_h7t66fdttwscbqzd', 12, 'topping up', NULL, NULL, '2027-03-20 10:00:00+00', 'pro', 1, '{}', '2027-03-20 10:00:00+00', false, NULL, '[{"at": 1809424800000, "id": "billing:end", "plan": "free", "version": 1, "overrides": {}}]', '{"topUps": [{"at": 1806575400000, "id": "top_adxx7qpmhq8zpvkz", "pool": "api", "cents": 600, "pending": true}], "autoTopUp": {"pools": [{"pool": "api", "rate": "0.06", "blockUnits": 100, "thresholdUnits": 10}], "paused": null, "capCents": 10000}, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_mvrp5f6nhv5z9syr', 15, 'refunded', NULL, NULL, '2027-03-20 10:00:00+00', 'pro', 1, '{}', '2027-03-20 10:00:00+00', false, NULL, '[{"at": 1809424800000, "id": "billing:end", "plan": "free", "version": 1, "overrides": {}}]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_sf12v5td8bpxcrkk', 14, 'negotiated', NULL, NULL, '2027-03-20 10:00:00+00', 'pro', 1, '{"price": "220"}', '2027-03-20 10:00:00+00', false, NULL, '[{"at": 1838368800000, "id": "billing:end", "plan": "free", "version": 1, "overrides": {}}]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_xfejbvmjkj08y9fx', 3, 'overage unpaid', NULL, NULL, '2027-02-25 10:00:00+00', 'metered', 1, '{}', '2027-02-25 10:00:00+00', false, NULL, '[{"at": 1836295200000, "id": "billing:end", "plan": "free", "version": 1, "overrides": {}}]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": true, "overageCeilings": []}'),
	('acc_mzk9dha65xtbjd7m', 16, 'adopted', NULL, NULL, '2027-03-25 12:00:00+00', 'standard', 2, '{}', '2027-03-15 08:00:00+00', false, NULL, '[{"at": 1808985600000, "id": "billing:end", "plan": "free", "version": 2, "overrides": {}}]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_1ghf69rreanbnddh', 4, 'downgraded', NULL, NULL, '2027-03-01 10:00:00+00', 'starter', 1, '{}', '2027-03-01 10:00:00+00', false, NULL, '[{"at": 1807783200000, "id": "billing:end", "plan": "free", "version": 1, "overrides": {}}]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_3qem55ag4ym562js', 1, 'unheard', NULL, NULL, '2027-02-15 10:00:00+00', 'free', 1, '{}', '2027-02-15 10:00:00+00', false, NULL, '[]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}'),
	('acc_ercnpb0q39f9pvh1', 13, 'changed by admin', NULL, NULL, '2027-03-20 10:00:00+00', 'pro', 2, '{}', '2027-03-20 10:00:00+00', false, NULL, '[{"at": 1809424800000, "id": "billing:end", "plan": "free", "version": 1, "overrides": {}}]', '{"topUps": [], "autoTopUp": null, "capAlertAt": null, "thresholds": [], "overageBlocked": false, "overageCeilings": []}');
INSERT INTO public.alerts VALUES
	('acc_xfejbvmjkj08y9fx', 'alr_mbbqr3esdc4bhsy3', 1, 'threshold', 'api', 80, '{"drawn": "100", "resetsAt": 1805968800000, "allowance": "100", "remaining": "0"}', '2027-02-25 10:00:00+00', NULL, '2027-02-25 10:00:00+00'),
	('acc_xfejbvmjkj08y9fx', 'alr_a8vznhef5rfz1tec', 2, 'threshold', 'api', 100, '{"drawn": "100", "resetsAt": 1805968800000, "allowance": "100", "remaining": "0"}', '2027-02-25 10:00:00+00', NULL, '2027-02-25 10:00:00+00'),
	('acc_3ee6q4z7vy7x56ss', 'alr_gk6ps146tvtcvqp5', 3, 'threshold', 'api', 80, '{"drawn": "100", "resetsAt": 1806573600000, "allowance": "100", "remaining": "0"}', '2027-03-01 10:00:00+00', NULL, '2027-03-01 10:00:00+00'),
	('acc_3ee6q4z7vy7x56ss', 'alr_ee03f9e71gxcfjcx', 4, 'threshold', 'api', 100, '{"drawn": "100", "resetsAt": 1806573600000, "allowance": "100", "remaining": "0"}', '2027-03-01 10:00:00+00', NULL, '2027-03-01 10:00:00+00'),
	('acc_mvrp5f6nhv5z9syr', 'alr_h16p8hgg54223r6s', 5, 'top_up_bought', 'api', NULL, '{"cents": 3000, "credits": "500", "automatic": false}', '2027-03-20 10:00:00+00', NULL, '2027-03-20 10:00:00+00'),
	('acc_mvrp5f6nhv5z9syr', 'alr_wcrsk7c3ncc78wxj', 6, 'top_up_bought', 'api', NULL, '{"cents": 3000, "credits": "500", "automatic": false}', '2027-03-20 10:00:00+00', NULL, '2027-03-20 10:00:00+00'),
	('acc_xfejbvmjkj08y9fx', 'alr_v4694xmqpbag7qeq', 7, 'billing_problem', NULL, NULL, '{"title": "An overage invoice of $10.00 is unpaid", "message": "Your card was declined. Overage is stopped until you pay it or save another card on the Billing page."}', '2027-03-25 12:00:00+00', NULL, '2027-03-25 12:00:00+00'),
	('acc_6722grj0q64rt4ex', 'alr_68zzevbm5me14n5t', 8, 'billing_problem', NULL, NULL, '{"title": "Your renewal of $100.00 was not paid", "message": "Your plan stays for up to 14 days. To keep it, pay the invoice or save another card on the Billing page."}', '2027-03-25 12:00:00+00', NULL, '2027-03-25 12:00:00+00'),
	('acc_h7t66fdttwscbqzd', 'alr_mq68hd0egcn1cnsc', 9, 'threshold', 'api', 80, '{"drawn": "4995", "resetsAt": 1808215200000, "allowance": "5000", "remaining": "5"}', '2027-04-01 10:30:00+00', NULL, NULL);
INSERT INTO public.api_keys VALUES
	('key_tmee1af3sg62ay1a', 1, 'acc_3qem55ag4ym562js', 'First key', '740b59f9284fe248bce68a1de728d839bdaa73cc210f6daaf92de5b02b5a99e6', 'fbx_…8853', NULL, '2027-02-15 10:00:00+00', NULL, NULL),
	('key_r0zdyr2jwfwcnzx8', 2, 'acc_6722grj0q64rt4ex', 'First key', 'd6adb545eb1943e50e86c619f986718fb00847263442a583aac04388fd92620f', 'fbx_…c985', NULL, '2027-02-25 10:00:00+00', NULL, NULL),
	('key_ebx5whvj808x4rvg', 3, 'acc_xfejbvmjkj08y9fx', 'First key', '51876acdbd518b8c3a9fd2631d490f6516f5dbbb1c18b906d65e42dbf3c1816a', 'fbx_…67ba', NULL, '2027-02-25 10:00:00+00', NULL, NULL),
	('key_ca76qwzn8cbh59va', 4, 'acc_1ghf69rreanbnddh', 'First key', 'b4cd7a18080917228387dab6c63c273ed7d6c055030efed5922fd2959a87502c', 'fbx_…4714', NULL, '2027-03-01 10:00:00+00', NULL, NULL),
	('key_t3cym8h6x6mrmp5p', 5, 'acc_3ee6q4z7vy7x56ss', 'First key', '875a2761f740c29a1bf7b013c937972779f849ccef774d20c10c969432f88680', 'fbx_…4e15', NULL, '2027-03-01 10:00:00+00', NULL, NULL),
	('key_akaw75ja8vs7w31j', 6, 'acc_2mxf320b2a548brk', 'First key', '3d079551e5507797187a77b2bad47acdd03ff0110a7dbc3ddc9910f62c6fdf63', 'fbx_…02f1', NULL, '2027-03-20 10:00:00+00', NULL, NULL),
	('key_xx0zt6t5kg3fr5h4', 7, 'acc_nzbhq5xmh8cfdcq7', 'First key', '9b70445b5a4ecaf56a7509fb099b6a1255f3218d208f206ed1aa336909327c18', 'fbx_…25d9', NULL, '2027-03-20 10:00:00+00', NULL, NULL),
	('key_y4cjjtjfyt8za9qh', 8, 'acc_5e9bygj4t5tmec6j', 'First key', '9d1bf308c090858289f6ec418e9675c58e20c78b83eb63640190335629bffd0f', 'fbx_…24ad', NULL, '2027-03-20 10:00:00+00', NULL, NULL),
	('key_nrgyt9za3a165y9q', 9, 'acc_2wygzesr3vr17xa5', 'First key', 'a8a2a0ebf519e25b14fe7fb63ae75033362a1baf4282876a9110d43aea06ec43', 'fbx_…ad09', NULL, '2027-03-20 10:00:00+00', NULL, NULL),
	('key_62j7fdj5kwhkr8kj', 10, 'acc_3b3d9j627ypr4zm9', 'First key', '8901c982606951cb448d7f37a492eb451a8bf3d987e44b19a4753b3ca0f487c8', 'fbx_…a0ad', NULL, '2027-03-20 10:00:00+00', NULL, NULL),
	('key_vx0zy6jvbq7sf526', 11, 'acc_khaq4pcstypf7zen', 'First key', 'e4d6f741cf1098d87b9ed2df02d2957402faf3322b5ce724849ccc159a0b76f4', 'fbx_…df66', NULL, '2027-03-20 10:00:00+00', NULL, NULL),
	('key_3599278wbgbbr4wy', 12, 'acc_h7t66fdttwscbqzd', 'First key', '3edaab347ec0c1300a92111b3839dd1f81b61c574d31a050f555e36d2a08b507', 'fbx_…7053', NULL, '2027-03-20 10:00:00+00', NULL, NULL),
	('key_709m3gq79dgkxq8y', 13, 'acc_ercnpb0q39f9pvh1', 'First key', '3a6f039acfc12337a6413c7b3266c2ed6c20fd726b42b2bbd71b6283eef59024', 'fbx_…fe69', NULL, '2027-03-20 10:00:00+00', NULL, NULL),
	('key_055kkt0jpyxrr3rk', 14, 'acc_sf12v5td8bpxcrkk', 'First key', 'b31d60cfb15fc74e7f80d726cb8227b6e9d43c86bc8d6d417410b0241539d51e', 'fbx_…ff81', NULL, '2027-03-20 10:00:00+00', NULL, NULL),
	('key_05hjm3atxnzp52tv', 15, 'acc_mvrp5f6nhv5z9syr', 'First key', '5ec1dab64e7e4f0aa70e1d0786a427c07311f1e380ad5fdf38c8d248c7f64951', 'fbx_…cfcc', NULL, '2027-03-20 10:00:00+00', NULL, NULL),
	('key_78drevr91b802e51', 16, 'acc_mzk9dha65xtbjd7m', 'First key', '5de161ad81745ef01b7f8d3afa3e2fa824693d81f38e70194df2f719ec928184', 'fbx_…e5e0', NULL, '2027-03-25 12:00:00+00', NULL, NULL),
	('key_zmpz83tbw62p73xa', 17, 'acc_s28pb1m7g8hcccch', 'First key', '2f17d28fec71e2a562fa6f3f262e2d931479a204a8d5b3b7f7c8371651e4b181', 'fbx_…c3d2', NULL, '2027-04-01 10:30:00+00', NULL, NULL),
	('key_7a04bp08cxgj98s6', 18, 'acc_8329yb050abexm05', 'First key', '4f3ea4bfec049a1ac75856ea72ba45e11e104ef8f90b7da35d70a92acc0cfc3f', 'fbx_…5d17', NULL, '2027-04-01 10:30:00+00', NULL, NULL);
INSERT INTO public.audit_records VALUES
	(1, '2027-02-15 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'system.clock_set', NULL, 'Set the test clock to 2027-02-15T10:00:00Z', '{}'),
	(2, '2027-02-15 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_3qem55ag4ym562js', 'Made the account, on the plan free', '{}'),
	(3, '2027-02-15 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_3qem55ag4ym562js', 'Added the key "First key"', '{"key_id": "key_tmee1af3sg62ay1a"}'),
	(4, '2027-02-25 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'system.clock_set', NULL, 'Set the test clock to 2027-02-25T10:00:00Z', '{}'),
	(5, '2027-02-25 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_6722grj0q64rt4ex', 'Made the account, on the plan free', '{}'),
	(6, '2027-02-25 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_6722grj0q64rt4ex', 'Added the key "First key"', '{"key_id": "key_r0zdyr2jwfwcnzx8"}'),
	(7, '2027-02-25 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_xfejbvmjkj08y9fx', 'Made the account, on the plan free', '{}'),
	(8, '2027-02-25 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_xfejbvmjkj08y9fx', 'Added the key "First key"', '{"key_id": "key_ebx5whvj808x4rvg"}'),
	(9, '2027-03-01 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'system.clock_set', NULL, 'Set the test clock to 2027-03-01T10:00:00Z', '{}'),
	(10, '2027-03-01 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_1ghf69rreanbnddh', 'Made the account, on the plan free', '{}'),
	(11, '2027-03-01 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_1ghf69rreanbnddh', 'Added the key "First key"', '{"key_id": "key_ca76qwzn8cbh59va"}'),
	(12, '2027-03-01 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_3ee6q4z7vy7x56ss', 'Made the account, on the plan free', '{}'),
	(13, '2027-03-01 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_3ee6q4z7vy7x56ss', 'Added the key "First key"', '{"key_id": "key_t3cym8h6x6mrmp5p"}'),
	(14, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'system.clock_set', NULL, 'Set the test clock to 2027-03-20T10:00:00Z', '{}'),
	(15, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_2mxf320b2a548brk', 'Made the account, on the plan free', '{}'),
	(16, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_2mxf320b2a548brk', 'Added the key "First key"', '{"key_id": "key_akaw75ja8vs7w31j"}'),
	(17, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_nzbhq5xmh8cfdcq7', 'Made the account, on the plan free', '{}'),
	(18, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_nzbhq5xmh8cfdcq7', 'Added the key "First key"', '{"key_id": "key_xx0zt6t5kg3fr5h4"}'),
	(19, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_5e9bygj4t5tmec6j', 'Made the account, on the plan free', '{}'),
	(20, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_5e9bygj4t5tmec6j', 'Added the key "First key"', '{"key_id": "key_y4cjjtjfyt8za9qh"}'),
	(21, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_2wygzesr3vr17xa5', 'Made the account, on the plan free', '{}'),
	(22, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_2wygzesr3vr17xa5', 'Added the key "First key"', '{"key_id": "key_nrgyt9za3a165y9q"}'),
	(23, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_3b3d9j627ypr4zm9', 'Made the account, on the plan free', '{}'),
	(24, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_3b3d9j627ypr4zm9', 'Added the key "First key"', '{"key_id": "key_62j7fdj5kwhkr8kj"}'),
	(25, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_khaq4pcstypf7zen', 'Made the account, on the plan free', '{}'),
	(26, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_khaq4pcstypf7zen', 'Added the key "First key"', '{"key_id": "key_vx0zy6jvbq7sf526"}'),
	(27, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_h7t66fdttwscbqzd', 'Made the account, on the plan free', '{}'),
	(28, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_h7t66fdttwscbqzd', 'Added the key "First key"', '{"key_id": "key_3599278wbgbbr4wy"}'),
	(29, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_ercnpb0q39f9pvh1', 'Made the account, on the plan free', '{}'),
	(30, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_ercnpb0q39f9pvh1', 'Added the key "First key"', '{"key_id": "key_709m3gq79dgkxq8y"}'),
	(31, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_sf12v5td8bpxcrkk', 'Made the account, on the plan free', '{}'),
	(32, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_sf12v5td8bpxcrkk', 'Added the key "First key"', '{"key_id": "key_055kkt0jpyxrr3rk"}'),
	(33, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.terms_negotiated', 'acc_sf12v5td8bpxcrkk', 'Set negotiated terms: price', '{"to": {"price": "220"}, "from": {}}'),
	(34, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_mvrp5f6nhv5z9syr', 'Made the account, on the plan free', '{}'),
	(35, '2027-03-20 10:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_mvrp5f6nhv5z9syr', 'Added the key "First key"', '{"key_id": "key_05hjm3atxnzp52tv"}'),
	(36, '2027-03-25 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'system.clock_set', NULL, 'Set the test clock to 2027-03-25T12:00:00Z', '{}'),
	(37, '2027-03-25 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'catalog.published', NULL, 'Published version 2 of the catalog', '{"version": 2}'),
	(38, '2027-03-25 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.terms_negotiated', 'acc_6722grj0q64rt4ex', 'Set negotiated terms: price', '{"to": {"price": "100"}, "from": {}}'),
	(39, '2027-03-25 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_mzk9dha65xtbjd7m', 'Made the account, on the plan standard', '{}'),
	(40, '2027-03-25 12:00:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_mzk9dha65xtbjd7m', 'Added the key "First key"', '{"key_id": "key_78drevr91b802e51"}'),
	(41, '2027-04-01 10:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'system.clock_set', NULL, 'Set the test clock to 2027-04-01T10:30:00Z', '{}'),
	(42, '2027-04-01 10:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_s28pb1m7g8hcccch', 'Made the account, on the plan free', '{}'),
	(43, '2027-04-01 10:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_s28pb1m7g8hcccch', 'Added the key "First key"', '{"key_id": "key_zmpz83tbw62p73xa"}'),
	(44, '2027-04-01 10:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.created', 'acc_8329yb050abexm05', 'Made the account, on the plan pro', '{}'),
	(45, '2027-04-01 10:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'key.created', 'acc_8329yb050abexm05', 'Added the key "First key"', '{"key_id": "key_7a04bp08cxgj98s6"}'),
	(46, '2027-04-01 10:30:00+00', 'service_key', 'FAREBOX_SERVICE_KEY', NULL, 'account.plan_changed', 'acc_ercnpb0q39f9pvh1', 'Changed the plan from starter to pro', '{"to": "pro", "from": "starter", "to_version": 2, "from_version": 1}');
INSERT INTO public.billing_accounts VALUES
	('acc_3qem55ag4ym562js', 'cus_f7fd7f1afbccefa3338f06e0', 'pm_806a45c62807a24790813529', 'visa', '4242', '12/2034', NULL, NULL, NULL, '2027-02-15 10:00:00+00'),
	('acc_nzbhq5xmh8cfdcq7', 'cus_ddc0b7d2854f17986c443ddc', 'pm_2b215ee9e938278231e25fc0', 'visa', '4242', '12/2034', '2027-03-26 12:00:00+00', NULL, NULL, '2027-03-20 10:00:00+00'),
	('acc_3b3d9j627ypr4zm9', 'cus_c81903d55258199ca548b481', 'pm_6776a6fca18324526b5b4e3e', 'visa', '4242', '12/2034', '2027-03-26 12:00:00+00', NULL, NULL, '2027-03-20 10:00:00+00'),
	('acc_6722grj0q64rt4ex', 'cus_e5f8e733afe62235c7ced723', 'pm_366a190677ad72d02d9d3482', 'visa', '0341', '12/2034', '2027-03-25 13:00:00+00', NULL, NULL, '2027-02-25 10:00:00+00'),
	('acc_5e9bygj4t5tmec6j', 'cus_2d10c7602a6693121177a8b9', 'pm_84c557da77ef9f376bd5f4db', 'visa', '4242', '12/2034', '2027-03-26 12:00:00+00', NULL, NULL, '2027-03-20 10:00:00+00'),
	('acc_2wygzesr3vr17xa5', 'cus_4f95fa1d5012de6b99466683', 'pm_4d85f4907a8e4809500b33dd', 'visa', '4242', '12/2034', '2027-03-26 12:00:00+00', NULL, NULL, '2027-03-20 10:00:00+00'),
	('acc_xfejbvmjkj08y9fx', 'cus_8b10d6a754ff18597a8c1305', 'pm_3812403b620aa2d7038d1f2e', 'visa', '0341', '12/2034', '2027-03-25 12:01:00+00', NULL, NULL, '2027-02-25 10:00:00+00'),
	('acc_mvrp5f6nhv5z9syr', 'cus_a759ddce9a9d56d6979b3570', 'pm_ffd4099a86db77b14dea6e60', 'visa', '4242', '12/2034', '2027-03-26 12:00:00+00', NULL, NULL, '2027-03-20 10:00:00+00'),
	('acc_mzk9dha65xtbjd7m', 'cus_7732534d509079728fe4de5e', 'pm_5b54220acc096851c7e8ad3d', 'visa', '4242', '12/2034', '2027-03-26 12:00:00+00', NULL, NULL, '2027-03-25 12:00:00+00'),
	('acc_2mxf320b2a548brk', 'cus_272e5f095b50ac86d407aa24', 'pm_9ce21d15e0cd807dda0221e9', 'visa', '4242', '12/2034', '2027-03-26 12:00:00+00', NULL, NULL, '2027-03-20 10:00:00+00'),
	('acc_1ghf69rreanbnddh', 'cus_2350473a4f5a8cf4ff82a766', 'pm_ae14e0f3f38b311699c93eaa', 'visa', '4242', '12/2034', '2027-03-26 12:00:00+00', NULL, NULL, '2027-03-01 10:00:00+00'),
	('acc_3ee6q4z7vy7x56ss', 'cus_32890022ff32375503ca6e24', 'pm_f1162a06ffa124dedcf3d25b', 'visa', '4242', '12/2034', '2027-03-26 12:00:00+00', NULL, NULL, '2027-03-01 10:00:00+00'),
	('acc_sf12v5td8bpxcrkk', 'cus_d0cd34fa53f4c12f7774b09c', 'pm_afb5c4e84ca0cecddb70ca52', 'visa', '4242', '12/2034', '2027-03-26 12:00:00+00', NULL, NULL, '2027-03-20 10:00:00+00'),
	('acc_ercnpb0q39f9pvh1', 'cus_439ebe7b21ddb821571c759a', 'pm_85eb9ab299279f2d7290b021', 'visa', '4242', '12/2034', '2027-03-26 12:00:00+00', NULL, NULL, '2027-03-20 10:00:00+00'),
	('acc_khaq4pcstypf7zen', 'cus_52afad61f5220177fba166b9', 'pm_43b8a96f642f82388632ca88', 'visa', '3184', '12/2034', '2027-04-01 10:31:00+00', NULL, NULL, '2027-03-20 10:00:00+00'),
	('acc_s28pb1m7g8hcccch', 'cus_01b2b02ebf40e7debde2f870', NULL, NULL, NULL, NULL, '2027-04-01 10:31:00+00', NULL, NULL, '2027-04-01 10:30:00+00'),
	('acc_8329yb050abexm05', 'cus_8a46f8ccfe79af4a9eabaab1', NULL, NULL, NULL, NULL, '2027-04-01 10:31:00+00', NULL, NULL, '2027-04-01 10:30:00+00'),
	('acc_h7t66fdttwscbqzd', 'cus_2d9d20210c30994290335d6f', 'pm_aee851bc014c3f97c2adf72a', 'visa', '4242', '12/2034', '2027-04-01 10:31:00+00', NULL, NULL, '2027-03-20 10:00:00+00');
INSERT INTO public.catalog_draft VALUES
	(1, 0, NULL, NULL, NULL, NULL);
INSERT INTO public.catalog_versions VALUES
	(1, '
format: 1
currency: usd
pools:
  api: { name: API credits }
signup_plan: free
top_ups: { blocks: [100, 333, 500], expire: never }
plans:
  free: { name: Free, price: "0", allowance: { api: 100 } }
  starter: { name: Starter, price: "10", allowance: { api: 200 }, top_up_rate: { api: "0.015" } }
  metered:
    name: Metered
    price: "20"
    yearly_price: "200"
    allowance: { api: 100 }
    overage: { api: { rate: "0.008", max: 2000 } }
  standard:
    name: Standard
    price: "100"
    yearly_price: "1000"
    allowance: { api: 1000 }
    top_up_rate: { api: "0.10" }
    stripe_prices: [price_old_standard]
  pro: { name: Pro, price: "300", yearly_price: "3000", allowance: { api: 5000 }, top_up_rate: { api: "0.06" } }
  enterprise: { name: Enterprise, allowance: { api: 50000 } }
operations:
  lookup:
    name: Lookup
    routes: [GET /v1/lookup]
    inputs:
      rows: { type: int, default: 1 }
    price: { base: rows }
', '2026-12-31 06:29:28.85+00', 'FAREBOX_CATALOG', NULL),
	(2, '
format: 1
currency: usd
pools:
  api: { name: API credits }
signup_plan: free
top_ups: { blocks: [100, 333, 500], expire: never }
plans:
  free: { name: Free, price: "0", allowance: { api: 100 } }
  starter: { name: Starter, price: "10", allowance: { api: 200 }, top_up_rate: { api: "0.015" } }
  metered:
    name: Metered
    price: "20"
    yearly_price: "200"
    allowance: { api: 100 }
    overage: { api: { rate: "0.008", max: 2000 } }
  standard:
    name: Standard
    price: "120"
    yearly_price: "1000"
    allowance: { api: 1000 }
    top_up_rate: { api: "0.10" }
    stripe_prices: [price_old_standard]
  pro: { name: Pro, price: "300", yearly_price: "3000", allowance: { api: 5000 }, top_up_rate: { api: "0.06" } }
  enterprise: { name: Enterprise, allowance: { api: 50000 } }
operations:
  lookup:
    name: Lookup
    routes: [GET /v1/lookup]
    inputs:
      rows: { type: int, default: 1 }
    price: { base: rows }
', '2027-03-25 12:00:00+00', 'FAREBOX_SERVICE_KEY', NULL);
INSERT INTO public.checkouts VALUES
	('cs_test_22034279d9c5b6843b6c6560', 'acc_6722grj0q64rt4ex', 'subscription', 'standard:price_c93b2eb8ce7363e05acd8288', 'http://127.0.0.1:43095/checkout/cs_test_22034279d9c5b6843b6c6560', false, '2027-02-25 10:00:00+00'),
	('cs_test_9f4f58bb692e1d4a0028418c', 'acc_xfejbvmjkj08y9fx', 'subscription', 'metered:price_4a63000a75d2bc62fff9d287', 'http://127.0.0.1:43095/checkout/cs_test_9f4f58bb692e1d4a0028418c', false, '2027-02-25 10:00:00+00'),
	('cs_test_92a1a747333dfe66c44f48ac', 'acc_1ghf69rreanbnddh', 'subscription', 'pro:price_c917e3542a8ce747185c1114', 'http://127.0.0.1:43095/checkout/cs_test_92a1a747333dfe66c44f48ac', false, '2027-03-01 10:00:00+00'),
	('cs_test_dc44397cc3aad1501f83a78d', 'acc_3ee6q4z7vy7x56ss', 'subscription', 'metered:price_4a63000a75d2bc62fff9d287', 'http://127.0.0.1:43095/checkout/cs_test_dc44397cc3aad1501f83a78d', false, '2027-03-01 10:00:00+00'),
	('cs_test_5f768794870206570269928d', 'acc_2mxf320b2a548brk', 'subscription', 'pro:price_c917e3542a8ce747185c1114', 'http://127.0.0.1:43095/checkout/cs_test_5f768794870206570269928d', false, '2027-03-20 10:00:00+00'),
	('cs_test_e0314ef85214be1fe7df36bd', 'acc_nzbhq5xmh8cfdcq7', 'subscription', 'pro:price_c917e3542a8ce747185c1114', 'http://127.0.0.1:43095/checkout/cs_test_e0314ef85214be1fe7df36bd', false, '2027-03-20 10:00:00+00'),
	('cs_test_a70c5618a0efcdc707aa728a', 'acc_5e9bygj4t5tmec6j', 'subscription', 'starter:price_ee210ac68495b4fc59ec53f7', 'http://127.0.0.1:43095/checkout/cs_test_a70c5618a0efcdc707aa728a', false, '2027-03-20 10:00:00+00'),
	('cs_test_683af4d2f25c4fe562ac2d46', 'acc_2wygzesr3vr17xa5', 'subscription', 'pro:price_c917e3542a8ce747185c1114', 'http://127.0.0.1:43095/checkout/cs_test_683af4d2f25c4fe562ac2d46', false, '2027-03-20 10:00:00+00'),
	('cs_test_c3980566f487db68268ac183', 'acc_3b3d9j627ypr4zm9', 'subscription', 'standard:price_c93b2eb8ce7363e05acd8288', 'http://127.0.0.1:43095/checkout/cs_test_c3980566f487db68268ac183', false, '2027-03-20 10:00:00+00'),
	('cs_test_95a9f1ef9534ed691b3750a2', 'acc_khaq4pcstypf7zen', 'subscription', 'starter:price_ee210ac68495b4fc59ec53f7', 'http://127.0.0.1:43095/checkout/cs_test_95a9f1ef9534ed691b3750a2', false, '2027-03-20 10:00:00+00'),
	('cs_test_b78af04f5f7e16673a656d56', 'acc_h7t66fdttwscbqzd', 'subscription', 'pro:price_c917e3542a8ce747185c1114', 'http://127.0.0.1:43095/checkout/cs_test_b78af04f5f7e16673a656d56', false, '2027-03-20 10:00:00+00'),
	('cs_test_f647b0f2b3b3df01543554ad', 'acc_ercnpb0q39f9pvh1', 'subscription', 'starter:price_ee210ac68495b4fc59ec53f7', 'http://127.0.0.1:43095/checkout/cs_test_f647b0f2b3b3df01543554ad', false, '2027-03-20 10:00:00+00'),
	('cs_test_aec4dc6d4c78e3339fb0f163', 'acc_sf12v5td8bpxcrkk', 'subscription', 'pro:price_e80dc0ce143e69c65621eee3', 'http://127.0.0.1:43095/checkout/cs_test_aec4dc6d4c78e3339fb0f163', false, '2027-03-20 10:00:00+00'),
	('cs_test_15f2965878bf3f2a8647d5c9', 'acc_mvrp5f6nhv5z9syr', 'subscription', 'pro:price_c917e3542a8ce747185c1114', 'http://127.0.0.1:43095/checkout/cs_test_15f2965878bf3f2a8647d5c9', false, '2027-03-20 10:00:00+00'),
	('cs_test_c8726387f37e695c981c46e5', 'acc_mvrp5f6nhv5z9syr', 'payment', 'api:500:3000', 'http://127.0.0.1:43095/checkout/cs_test_c8726387f37e695c981c46e5', false, '2027-03-20 10:00:00+00'),
	('cs_test_766fb82eea5bbf9c7e876c8f', 'acc_mvrp5f6nhv5z9syr', 'payment', 'api:500:3000', 'http://127.0.0.1:43095/checkout/cs_test_766fb82eea5bbf9c7e876c8f', false, '2027-03-20 10:00:00+00'),
	('cs_test_13eadbeb90cd7547ad05ea08', 'acc_s28pb1m7g8hcccch', 'subscription', 'pro:price_c917e3542a8ce747185c1114', 'http://127.0.0.1:43095/checkout/cs_test_13eadbeb90cd7547ad05ea08', true, '2027-04-01 10:30:00+00'),
	('cs_test_567fddb0f2999cead929dc97', 'acc_8329yb050abexm05', 'payment', 'api:500:3000', 'http://127.0.0.1:43095/checkout/cs_test_567fddb0f2999cead929dc97', true, '2027-04-01 10:30:00+00');
INSERT INTO public.draws VALUES
	('2027-02-25 10:00:00+00', 100, 0, 1250, 1, 'acc_xfejbvmjkj08y9fx', 'api', ''),
	('2027-03-01 10:00:00+00', 100, 0, 1250, 1, 'acc_3ee6q4z7vy7x56ss', 'api', ''),
	('2027-04-01 10:30:00+00', 4995, 0, 0, 1, 'acc_h7t66fdttwscbqzd', 'api', '');
INSERT INTO public.entries VALUES
	('2027-02-25 10:00:00+00', 1, 1350, 100, 0, 646106399, 1, 1, NULL, 'acc_xfejbvmjkj08y9fx', 'charge', NULL, 'api', NULL, NULL, '{"base":1350,"variable":0,"description":"Direct charge: 1350","overageRate":"0.008"}', NULL, 1250, NULL, NULL, NULL, NULL),
	('2027-03-01 10:00:00+00', 1, 1350, 100, 0, 1653084435, 1, 1, NULL, 'acc_3ee6q4z7vy7x56ss', 'charge', NULL, 'api', NULL, NULL, '{"base":1350,"variable":0,"description":"Direct charge: 1350","overageRate":"0.008"}', NULL, 1250, NULL, NULL, NULL, NULL),
	('2027-03-20 10:00:00+00', 1, 500, 0, 5500, 1976150962, 1, 1, NULL, 'acc_mvrp5f6nhv5z9syr', 'grant', NULL, 'api', NULL, NULL, '{"reason":"Top-up for $30.00","grants":[{"id":"grt_31c9pq5qwwammgq2","units":500}]}', NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-20 10:00:00+00', 2, 500, 0, 6000, 1605910059, 1, 1, NULL, 'acc_mvrp5f6nhv5z9syr', 'grant', NULL, 'api', NULL, NULL, '{"reason":"Top-up for $30.00","grants":[{"id":"grt_x2kphccy3zd95kck","units":500}]}', NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-20 10:00:00+00', 3, -100, 0, 5900, 1356027151, 1, 1, NULL, 'acc_mvrp5f6nhv5z9syr', 'take_back', NULL, 'api', NULL, NULL, '{"reason":"Refunded","grants":[{"id":"grt_31c9pq5qwwammgq2","units":-100}]}', NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-03-20 10:00:00+00', 4, -500, 0, 5400, 99145350, 1, 1, NULL, 'acc_mvrp5f6nhv5z9syr', 'freeze', NULL, 'api', NULL, NULL, '{"reason":"The payment is disputed","grants":[{"id":"grt_x2kphccy3zd95kck","units":0}]}', NULL, NULL, NULL, NULL, NULL, NULL),
	('2027-04-01 10:30:00+00', 1, 4995, 4995, 5, 2019544418, 1, 2, NULL, 'acc_h7t66fdttwscbqzd', 'charge', NULL, 'api', NULL, NULL, '{"base":4995,"variable":0,"description":"Direct charge: 4995"}', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.grants VALUES
	('acc_mvrp5f6nhv5z9syr', 'grt_31c9pq5qwwammgq2', 1, 'api', 'top_up', 500, 400, 0, 100, 0, '"Top-up for $30.00"', '2027-03-20 10:00:00+00', NULL, NULL),
	('acc_mvrp5f6nhv5z9syr', 'grt_x2kphccy3zd95kck', 2, 'api', 'top_up', 500, 500, 0, 0, 0, '"Top-up for $30.00"', '2027-03-20 10:00:00+00', NULL, '2027-03-20 10:00:00+00');
INSERT INTO public.installation VALUES
	(1, 2, '2027-04-01 10:30:00+00', 6);
INSERT INTO public.jobs VALUES
	(85, 'terms_changed', '{"cause": "billing:downgrade", "accountId": "acc_1ghf69rreanbnddh"}', '2027-04-01 10:30:00+00', '1970-01-01 00:00:00+00', 0, NULL, NULL, NULL),
	(87, 'overage_due', '{"id": "ovg_mxpebnb3pnnjkxs7", "to": 1806573600000, "from": 1803895200000, "lines": [{"pool": "api", "rate": "0.008", "units": 1250}], "accountId": "acc_3ee6q4z7vy7x56ss"}', '2027-04-01 10:30:00+00', '1970-01-01 00:00:00+00', 0, NULL, NULL, NULL),
	(88, 'terms_changed', '{"cause": "billing:end", "accountId": "acc_3qem55ag4ym562js"}', '2027-04-01 10:30:00+00', '1970-01-01 00:00:00+00', 0, NULL, NULL, NULL),
	(92, 'top_up_requested', '{"id": "top_adxx7qpmhq8zpvkz", "pool": "api", "rate": "0.06", "cents": 600, "units": 100, "accountId": "acc_h7t66fdttwscbqzd"}', '2027-04-01 10:30:00+00', '1970-01-01 00:00:00+00', 0, NULL, NULL, NULL),
	(95, 'terms_changed', '{"cause": "admin", "accountId": "acc_ercnpb0q39f9pvh1"}', '2027-04-01 10:30:00+00', '1970-01-01 00:00:00+00', 0, NULL, NULL, NULL);
INSERT INTO public.ledger_checks VALUES
	(1, '2027-02-15 10:00:00+00', 0, '[]'),
	(2, '2027-02-15 10:00:00+00', 1, '[]'),
	(3, '2027-02-25 10:00:00+00', 2, '[]'),
	(4, '2027-03-01 10:00:00+00', 4, '[]'),
	(5, '2027-03-20 10:00:00+00', 6, '[]'),
	(6, '2027-03-25 12:00:00+00', 15, '[]');
INSERT INTO public.payments VALUES
	('pay_ct646n6kahf3b5sg', 'acc_3qem55ag4ym562js', 'subscription', 'in_a9133a3a1a3d53a649c52665', 'paid', 'Starter, for a month', 'usd', 1000, 1000, 0, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'sub_6470c7c3cc98a65897502fb6', '2027-03-15 10:00:00+00', NULL, 'in_a9133a3a1a3d53a649c52665', 'pi_8f4a9c70cf0ffd79b43edd93', 'SIM-0001', 'http://127.0.0.1:43095/invoice/in_a9133a3a1a3d53a649c52665', 0, '2027-02-15 10:00:00+00', '2027-02-15 10:00:00+00', '2027-02-15 10:00:00+00', 1),
	('pay_jgezrxeg6c156p9c', 'acc_6722grj0q64rt4ex', 'subscription', 'in_8618aea7b11b04675e6e1de9', 'paid', 'Standard, for a month', 'usd', 10000, 10000, 0, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'sub_34859176c9dbbba91c92b493', '2027-03-25 10:00:00+00', NULL, 'in_8618aea7b11b04675e6e1de9', 'pi_f807273511d15c6cc5bace51', 'SIM-0002', 'http://127.0.0.1:43095/invoice/in_8618aea7b11b04675e6e1de9', 0, '2027-02-25 10:00:00+00', '2027-02-25 10:00:00+00', '2027-02-25 10:00:00+00', 2),
	('pay_m4n2ygwkrgatsbjr', 'acc_xfejbvmjkj08y9fx', 'subscription', 'in_574b01f4fa656d8c3e9ea32b', 'paid', 'Metered, for a year', 'usd', 20000, 20000, 0, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'sub_37d4c856f539cfeb00a3ce09', '2028-02-25 10:00:00+00', NULL, 'in_574b01f4fa656d8c3e9ea32b', 'pi_70b5c259c4911d62271bf22c', 'SIM-0003', 'http://127.0.0.1:43095/invoice/in_574b01f4fa656d8c3e9ea32b', 0, '2027-02-25 10:00:00+00', '2027-02-25 10:00:00+00', '2027-02-25 10:00:00+00', 3),
	('pay_3vj7jp2xgasvnw2m', 'acc_1ghf69rreanbnddh', 'subscription', 'in_e5d4181a2eb15774be83b80f', 'paid', 'Pro, for a month', 'usd', 30000, 30000, 0, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'sub_805f241043c1e80338116243', '2027-04-01 10:00:00+00', NULL, 'in_e5d4181a2eb15774be83b80f', 'pi_cc933150b382cd0f73fc1c6f', 'SIM-0004', 'http://127.0.0.1:43095/invoice/in_e5d4181a2eb15774be83b80f', 0, '2027-03-01 10:00:00+00', '2027-03-01 10:00:00+00', '2027-03-01 10:00:00+00', 4),
	('pay_088dd93nr6cn5v64', 'acc_3ee6q4z7vy7x56ss', 'subscription', 'in_d28b20cf834a9775d4d8bfae', 'paid', 'Metered, for a year', 'usd', 20000, 20000, 0, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'sub_b33e8e2a09de184e916c62da', '2028-03-01 10:00:00+00', NULL, 'in_d28b20cf834a9775d4d8bfae', 'pi_44fb0262fbec7c707fcabcf6', 'SIM-0005', 'http://127.0.0.1:43095/invoice/in_d28b20cf834a9775d4d8bfae', 0, '2027-03-01 10:00:00+00', '2027-03-01 10:00:00+00', '2027-03-01 10:00:00+00', 5),
	('pay_8mdsa48mxesf3ewb', 'acc_2mxf320b2a548brk', 'subscription', 'in_41037d722f1aa2f4ff48f2c5', 'paid', 'Pro, for a month', 'usd', 30000, 30000, 0, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'sub_1f56702841198829aa36ddb1', '2027-04-20 10:00:00+00', NULL, 'in_41037d722f1aa2f4ff48f2c5', 'pi_42f91719b16af2ee56362f0a', 'SIM-0007', 'http://127.0.0.1:43095/invoice/in_41037d722f1aa2f4ff48f2c5', 0, '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', 6),
	('pay_t2pbdtf8y13rs134', 'acc_nzbhq5xmh8cfdcq7', 'subscription', 'in_0f22060a24ae91163b0c9db2', 'paid', 'Pro, for a month', 'usd', 30000, 30000, 0, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'sub_641f2b4846047b82f53c7285', '2027-04-20 10:00:00+00', NULL, 'in_0f22060a24ae91163b0c9db2', 'pi_666bf019ce9d6904e233b835', 'SIM-0008', 'http://127.0.0.1:43095/invoice/in_0f22060a24ae91163b0c9db2', 0, '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', 7),
	('pay_f9z35yhgsncssvak', 'acc_5e9bygj4t5tmec6j', 'subscription', 'in_6e2bd2ce0c17c9854b72a8c0', 'paid', 'Starter, for a month', 'usd', 1000, 1000, 0, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'sub_eb4af3528d567f0ae83c9daa', '2027-04-20 10:00:00+00', NULL, 'in_6e2bd2ce0c17c9854b72a8c0', 'pi_28fe66f7cfd206507806aacc', 'SIM-0009', 'http://127.0.0.1:43095/invoice/in_6e2bd2ce0c17c9854b72a8c0', 0, '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', 8),
	('pay_2mz2b0f8d4mmwxks', 'acc_2wygzesr3vr17xa5', 'subscription', 'in_3e3f84cd83c7fb0522fbb216', 'paid', 'Pro, for a month', 'usd', 30000, 30000, 0, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'sub_553c50cd33e3dd5bd5bfe6d1', '2027-04-20 10:00:00+00', NULL, 'in_3e3f84cd83c7fb0522fbb216', 'pi_c59e3f4e603876646c873841', 'SIM-0010', 'http://127.0.0.1:43095/invoice/in_3e3f84cd83c7fb0522fbb216', 0, '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', 9),
	('pay_9ss0fwrxpgd8exbv', 'acc_3b3d9j627ypr4zm9', 'subscription', 'in_63cf1c27bba68811a715878c', 'paid', 'Standard, for a month', 'usd', 10000, 10000, 0, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'sub_eff74f779f7f69ebd36f6d94', '2027-04-20 10:00:00+00', NULL, 'in_63cf1c27bba68811a715878c', 'pi_286cd85488c90af575cc5707', 'SIM-0012', 'http://127.0.0.1:43095/invoice/in_63cf1c27bba68811a715878c', 0, '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', 10),
	('pay_3tt1sna67yq0n247', 'acc_khaq4pcstypf7zen', 'subscription', 'in_b2a3cf5c2b6102556c542baf', 'paid', 'Starter, for a month', 'usd', 1000, 1000, 0, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'sub_71a6a8c20dafe354e4ea2de2', '2027-04-20 10:00:00+00', NULL, 'in_b2a3cf5c2b6102556c542baf', 'pi_8f142918a9658fc292e74def', 'SIM-0013', 'http://127.0.0.1:43095/invoice/in_b2a3cf5c2b6102556c542baf', 0, '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', 11),
	('pay_f96bt6krhnbbyjya', 'acc_h7t66fdttwscbqzd', 'subscription', 'in_c8844bfc3798a85c16ca8e55', 'paid', 'Pro, for a month', 'usd', 30000, 30000, 0, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'sub_be44afb98861a21803ffde91', '2027-04-20 10:00:00+00', NULL, 'in_c8844bfc3798a85c16ca8e55', 'pi_7656bbdbe6ca656f8bfd48b1', 'SIM-0014', 'http://127.0.0.1:43095/invoice/in_c8844bfc3798a85c16ca8e55', 0, '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', 12),
	('pay_yh679n9qgwgdvz4s', 'acc_ercnpb0q39f9pvh1', 'subscription', 'in_4433dedb76567153a96aaa75', 'paid', 'Starter, for a month', 'usd', 1000, 1000, 0, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'sub_c73c4bc485e66aea3d5696ef', '2027-04-20 10:00:00+00', NULL, 'in_4433dedb76567153a96aaa75', 'pi_67678c30d4a6858b5c4edd43', 'SIM-0015', 'http://127.0.0.1:43095/invoice/in_4433dedb76567153a96aaa75', 0, '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', 13),
	('pay_ebcfm3p9gfwsk7ma', 'acc_sf12v5td8bpxcrkk', 'subscription', 'in_dfa3d6de641834aed06a750d', 'paid', 'Pro, for a year', 'usd', 300000, 300000, 0, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'sub_499abcbba74d786b4d9139ae', '2028-03-20 10:00:00+00', NULL, 'in_dfa3d6de641834aed06a750d', 'pi_e43f7dc80aed5083b79f18a9', 'SIM-0016', 'http://127.0.0.1:43095/invoice/in_dfa3d6de641834aed06a750d', 0, '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', 14),
	('pay_b67cmm3hj9rbrgjw', 'acc_mvrp5f6nhv5z9syr', 'subscription', 'in_c328580513dea70fda693c57', 'paid', 'Pro, for a month', 'usd', 30000, 30000, 0, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'sub_c137a0e44369b9ac44c2f1a2', '2027-04-20 10:00:00+00', NULL, 'in_c328580513dea70fda693c57', 'pi_70a80255c4aee0a9c7f3816c', 'SIM-0017', 'http://127.0.0.1:43095/invoice/in_c328580513dea70fda693c57', 0, '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', 15),
	('pay_6s4mptxxvzzgcwcq', 'acc_mvrp5f6nhv5z9syr', 'top_up', 'two:pay_6s4mptxxvzzgcwcq', 'paid', '500 API credits', 'usd', 3000, 3000, 0, 0, 'open', 0, NULL, 'api', 500, 'grt_x2kphccy3zd95kck', NULL, NULL, NULL, 'cs_test_766fb82eea5bbf9c7e876c8f', 'in_5aa71a5e92cd82d13f39e8ae', 'pi_986bafc040bd5b5c8a551237', 'SIM-0019', 'http://127.0.0.1:43095/invoice/in_5aa71a5e92cd82d13f39e8ae', 0, NULL, '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', 17),
	('pay_eana1r6snf8kpxap', 'acc_mvrp5f6nhv5z9syr', 'top_up', 'one:pay_eana1r6snf8kpxap', 'paid', '500 API credits', 'usd', 3000, 3000, 0, 600, NULL, 0, NULL, 'api', 500, 'grt_31c9pq5qwwammgq2', NULL, NULL, NULL, 'cs_test_c8726387f37e695c981c46e5', 'in_726ce43911959b2d5f203b11', 'pi_43e896b87fdd5aee40501a38', 'SIM-0018', 'http://127.0.0.1:43095/invoice/in_726ce43911959b2d5f203b11', 0, NULL, '2027-03-20 10:00:00+00', '2027-03-20 10:00:00+00', 16),
	('pay_w0xrbynmvd2k2xpc', 'acc_xfejbvmjkj08y9fx', 'overage', 'overage:ovg_qckqkch3mzx29mrt', 'open', 'Overage from 2027-02-25 to 2027-03-25: 1,250 API credits at $0.008', 'usd', 1000, 0, 0, 0, NULL, 0, 'Your card was declined.', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'in_0ed7e1c1ee66bcd409712d58', NULL, 'SIM-0022', 'http://127.0.0.1:43095/invoice/in_0ed7e1c1ee66bcd409712d58', 0, '2027-03-25 12:00:00+00', '2027-03-25 12:00:00+00', NULL, 18),
	('pay_xx1vc4n77hq1zz1v', 'acc_6722grj0q64rt4ex', 'subscription', 'in_b2b8444ae9848938148e2976', 'open', 'Standard, for a month', 'usd', 10000, 0, 0, 0, NULL, 0, 'The renewal was not paid.', NULL, NULL, NULL, NULL, 'sub_34859176c9dbbba91c92b493', '2027-04-25 10:00:00+00', NULL, 'in_b2b8444ae9848938148e2976', NULL, 'SIM-0021', 'http://127.0.0.1:43095/invoice/in_b2b8444ae9848938148e2976', 0, '2027-03-25 12:00:00+00', '2027-03-25 10:00:00+00', NULL, 19),
	('pay_k5vt087sckgvmy8r', 'acc_mzk9dha65xtbjd7m', 'subscription', 'in_467adb5a937fec8d1f80b32c', 'paid', 'Earlier plan, for a month', 'usd', 8000, 8000, 0, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'sub_d1e87c4b368cf4686eded37d', '2027-04-15 08:00:00+00', NULL, 'in_467adb5a937fec8d1f80b32c', 'pi_3f3091a2deee00bcb8ef382c', 'SIM-0020', 'http://127.0.0.1:43095/invoice/in_467adb5a937fec8d1f80b32c', 0, '2027-03-25 12:00:00+00', '2027-03-15 08:00:00+00', '2027-03-15 08:00:00+00', 20),
	('pay_zck9g9bvm12rkzbq', 'acc_khaq4pcstypf7zen', 'upgrade', 'pay_zck9g9bvm12rkzbq', 'open', 'Upgrade to Pro', 'usd', 29000, 0, 0, 0, NULL, 0, 'Your bank asks you to confirm the payment.', NULL, NULL, NULL, '{"to": {"plan": "pro", "priceId": "price_c917e3542a8ce747185c1114", "interval": "month", "priceCents": 30000}, "from": {"plan": "starter", "priceId": "price_ee210ac68495b4fc59ec53f7", "interval": "month", "priceCents": 1000}}', 'sub_71a6a8c20dafe354e4ea2de2', '2027-04-20 10:00:00+00', NULL, 'in_5fbd7e78611bb95d7a16b8c6', NULL, 'SIM-0023', 'http://127.0.0.1:43095/invoice/in_5fbd7e78611bb95d7a16b8c6', 0, '2027-04-01 10:30:00+00', '2027-04-01 10:30:00+00', NULL, 21),
	('pay_d8gm8d6szvptwe17', 'acc_8329yb050abexm05', 'top_up', 'open:pay_d8gm8d6szvptwe17', 'pending', '500 API credits', 'usd', 3000, 0, 0, 0, NULL, 0, NULL, 'api', 500, NULL, NULL, NULL, NULL, 'cs_test_567fddb0f2999cead929dc97', NULL, NULL, NULL, NULL, 0, NULL, '2027-04-01 10:30:00+00', NULL, 22),
	('pay_1ammtm2nw1q9vemp', 'acc_h7t66fdttwscbqzd', 'auto_top_up', 'top_adxx7qpmhq8zpvkz', 'pending', '100 API credits', 'usd', 600, 0, 0, 0, NULL, 0, NULL, 'api', 100, NULL, NULL, NULL, NULL, NULL, 'in_b1c653b5ac7526903d1a263d', NULL, 'SIM-0025', 'http://127.0.0.1:43095/invoice/in_b1c653b5ac7526903d1a263d', 0, '2027-04-01 10:30:00+00', '2027-04-01 10:30:00+00', NULL, 23);
INSERT INTO public.rollups VALUES
	('2027-02-25 10:00:00+00', 1350, 1, 0, 0, 'acc_xfejbvmjkj08y9fx', 'api', '', ''),
	('2027-03-01 10:00:00+00', 1350, 1, 0, 0, 'acc_3ee6q4z7vy7x56ss', 'api', '', ''),
	('2027-04-01 10:30:00+00', 4995, 1, 0, 0, 'acc_h7t66fdttwscbqzd', 'api', '', '');
INSERT INTO public.snapshots VALUES
	('overview', '2027-03-25 12:00:00+00', '{"takenAt":1805976000000,"from":1803427200000,"accounts":{"open":15,"recent":14},"revenue":{"planCents":{"bigint":"543000"},"topUpCents":{"bigint":"5400"},"overageCents":{"bigint":"0"},"refundedCents":{"bigint":"600"},"monthlyRecurringCents":{"bigint":"229333"},"subscribers":15,"pastDue":1,"unpaidCents":{"bigint":"11000"},"days":[{"day":1803513600000,"planCents":{"bigint":"30000"},"topUpCents":{"bigint":"0"},"overageCents":{"bigint":"0"}},{"day":1803859200000,"planCents":{"bigint":"50000"},"topUpCents":{"bigint":"0"},"overageCents":{"bigint":"0"}},{"day":1805500800000,"planCents":{"bigint":"463000"},"topUpCents":{"bigint":"5400"},"overageCents":{"bigint":"0"}}]},"pools":[{"pool":"api","units":{"bigint":"2700"},"calls":{"bigint":"2"},"unspent":{"bigint":"400"},"days":[{"day":1803513600000,"units":{"bigint":"1350"}},{"day":1803859200000,"units":{"bigint":"1350"}}],"top":[{"pool":"api","id":"acc_3ee6q4z7vy7x56ss","name":"overage queued","plan":"metered","units":{"bigint":"1350"},"calls":{"bigint":"1"}},{"pool":"api","id":"acc_xfejbvmjkj08y9fx","name":"overage unpaid","plan":"metered","units":{"bigint":"1350"},"calls":{"bigint":"1"}}]}],"refusals":[],"nearLimit":[{"id":"acc_3ee6q4z7vy7x56ss","name":"overage queued","plan":"metered","pool":"api","percent":100,"remaining":{"bigint":"0"},"resetsAt":1806573600000}],"tookMs":193}');
INSERT INTO public.subscriptions VALUES
	('acc_3qem55ag4ym562js', 'sub_6470c7c3cc98a65897502fb6', 'active', '2027-02-15 10:00:00+00', 'starter', 1000, 'price_ee210ac68495b4fc59ec53f7', 1000, 'month', '2027-02-15 10:00:00+00', '2027-03-15 10:00:00+00', 'starter', 'price_ee210ac68495b4fc59ec53f7', 1000, 'month', '2027-02-15 10:00:00+00', NULL, NULL, NULL),
	('acc_ercnpb0q39f9pvh1', 'sub_c73c4bc485e66aea3d5696ef', 'active', '2027-03-20 10:00:00+00', 'starter', 1000, 'price_ee210ac68495b4fc59ec53f7', 1000, 'month', '2027-03-20 10:00:00+00', '2027-04-20 10:00:00+00', 'starter', 'price_ee210ac68495b4fc59ec53f7', 1000, 'month', '2027-03-20 10:00:00+00', NULL, NULL, NULL),
	('acc_h7t66fdttwscbqzd', 'sub_be44afb98861a21803ffde91', 'active', '2027-03-20 10:00:00+00', 'pro', 30000, 'price_c917e3542a8ce747185c1114', 30000, 'month', '2027-03-20 10:00:00+00', '2027-04-20 10:00:00+00', 'pro', 'price_c917e3542a8ce747185c1114', 30000, 'month', '2027-03-20 10:00:00+00', NULL, NULL, NULL),
	('acc_mvrp5f6nhv5z9syr', 'sub_c137a0e44369b9ac44c2f1a2', 'active', '2027-03-20 10:00:00+00', 'pro', 30000, 'price_c917e3542a8ce747185c1114', 30000, 'month', '2027-03-20 10:00:00+00', '2027-04-20 10:00:00+00', 'pro', 'price_c917e3542a8ce747185c1114', 30000, 'month', '2027-03-20 10:00:00+00', NULL, NULL, NULL),
	('acc_mzk9dha65xtbjd7m', 'sub_d1e87c4b368cf4686eded37d', 'active', '2027-03-15 08:00:00+00', 'standard', 12000, 'price_old_standard', 8000, 'month', '2027-03-15 08:00:00+00', '2027-04-15 08:00:00+00', 'standard', 'price_old_standard', 8000, 'month', '2027-03-15 08:00:00+00', NULL, NULL, NULL),
	('acc_khaq4pcstypf7zen', 'sub_71a6a8c20dafe354e4ea2de2', 'active', '2027-03-20 10:00:00+00', 'starter', 1000, 'price_ee210ac68495b4fc59ec53f7', 1000, 'month', '2027-03-20 10:00:00+00', '2027-04-20 10:00:00+00', 'starter', 'price_ee210ac68495b4fc59ec53f7', 1000, 'month', '2027-03-20 10:00:00+00', NULL, NULL, NULL),
	('acc_xfejbvmjkj08y9fx', 'sub_37d4c856f539cfeb00a3ce09', 'active', '2027-02-25 10:00:00+00', 'metered', 20000, 'price_4a63000a75d2bc62fff9d287', 20000, 'year', '2027-02-25 10:00:00+00', '2028-02-25 10:00:00+00', 'metered', 'price_4a63000a75d2bc62fff9d287', 20000, 'year', '2027-02-25 10:00:00+00', NULL, NULL, NULL),
	('acc_1ghf69rreanbnddh', 'sub_805f241043c1e80338116243', 'active', '2027-03-01 10:00:00+00', 'pro', 30000, 'price_c917e3542a8ce747185c1114', 30000, 'month', '2027-03-01 10:00:00+00', '2027-04-01 10:00:00+00', 'starter', 'price_ee210ac68495b4fc59ec53f7', 1000, 'month', '2027-04-01 10:00:00+00', NULL, NULL, NULL),
	('acc_nzbhq5xmh8cfdcq7', 'sub_641f2b4846047b82f53c7285', 'active', '2027-03-20 10:00:00+00', 'pro', 30000, 'price_c917e3542a8ce747185c1114', 30000, 'month', '2027-03-20 10:00:00+00', '2027-04-20 10:00:00+00', 'pro', 'price_c917e3542a8ce747185c1114', 30000, 'month', '2027-03-20 10:00:00+00', '2027-04-20 10:00:00+00', NULL, NULL),
	('acc_3b3d9j627ypr4zm9', 'sub_eff74f779f7f69ebd36f6d94', 'active', '2027-03-20 10:00:00+00', 'standard', 10000, 'price_c93b2eb8ce7363e05acd8288', 10000, 'month', '2027-03-20 10:00:00+00', '2027-04-20 10:00:00+00', 'standard', 'price_32665d14c592b37a1db62672', 12000, 'month', '2027-03-20 10:00:00+00', NULL, NULL, NULL),
	('acc_6722grj0q64rt4ex', 'sub_34859176c9dbbba91c92b493', 'past_due', '2027-02-25 10:00:00+00', 'standard', 10000, 'price_c93b2eb8ce7363e05acd8288', 10000, 'month', '2027-02-25 10:00:00+00', '2027-03-25 10:00:00+00', 'standard', 'price_c93b2eb8ce7363e05acd8288', 10000, 'month', '2027-02-25 10:00:00+00', NULL, NULL, NULL),
	('acc_2mxf320b2a548brk', 'sub_1f56702841198829aa36ddb1', 'active', '2027-03-20 10:00:00+00', 'pro', 30000, 'price_c917e3542a8ce747185c1114', 30000, 'month', '2027-03-20 10:00:00+00', '2027-04-20 10:00:00+00', 'starter', 'price_ee210ac68495b4fc59ec53f7', 1000, 'month', '2027-04-20 10:00:00+00', NULL, NULL, NULL),
	('acc_3ee6q4z7vy7x56ss', 'sub_b33e8e2a09de184e916c62da', 'active', '2027-03-01 10:00:00+00', 'metered', 20000, 'price_4a63000a75d2bc62fff9d287', 20000, 'year', '2027-03-01 10:00:00+00', '2028-03-01 10:00:00+00', 'metered', 'price_4a63000a75d2bc62fff9d287', 20000, 'year', '2027-03-01 10:00:00+00', NULL, NULL, NULL),
	('acc_5e9bygj4t5tmec6j', 'sub_eb4af3528d567f0ae83c9daa', 'active', '2027-03-20 10:00:00+00', 'starter', 1000, 'price_ee210ac68495b4fc59ec53f7', 1000, 'month', '2027-03-20 10:00:00+00', '2027-04-20 10:00:00+00', 'pro', 'price_c917e3542a8ce747185c1114', 30000, 'month', '2027-04-20 10:00:00+00', NULL, NULL, NULL),
	('acc_2wygzesr3vr17xa5', 'sub_553c50cd33e3dd5bd5bfe6d1', 'trialing', '2027-03-20 10:00:00+00', 'pro', 30000, 'price_c917e3542a8ce747185c1114', 30000, 'month', '2027-03-20 10:00:00+00', '2027-04-20 10:00:00+00', 'pro', 'price_e80dc0ce143e69c65621eee3', 300000, 'year', '2027-04-20 10:00:00+00', NULL, NULL, NULL),
	('acc_sf12v5td8bpxcrkk', 'sub_499abcbba74d786b4d9139ae', 'active', '2027-03-20 10:00:00+00', 'pro', 264000, 'price_29db2bae934640fa237a512b', 264000, 'year', '2027-03-20 10:00:00+00', '2028-03-20 10:00:00+00', 'pro', 'price_29db2bae934640fa237a512b', 264000, 'year', '2027-03-20 10:00:00+00', NULL, NULL, NULL);
INSERT INTO public.task_runs VALUES
	('wake_accounts', '2027-03-25 12:00:00+00'),
	('prune_ledger', '2027-03-25 12:00:00+00'),
	('check_ledger', '2027-03-25 12:00:00+00'),
	('prune-access', '2027-03-25 12:00:00+00'),
	('check_billing', '2027-03-25 12:00:00+00'),
	('fetch_missed_stripe_events', '2027-03-25 12:00:00+00'),
	('prune_billing', '2027-03-25 12:00:00+00'),
	('refresh_overview', '2027-03-25 12:00:00+00'),
	('prune_webhook_deliveries', '2027-03-25 12:00:00+00');
SELECT pg_catalog.setval('public.accounts_position_seq', 18, true);
SELECT pg_catalog.setval('public.alerts_position_seq', 9, true);
SELECT pg_catalog.setval('public.api_keys_position_seq', 18, true);
SELECT pg_catalog.setval('public.audit_records_id_seq', 46, true);
SELECT pg_catalog.setval('public.jobs_id_seq', 96, true);
SELECT pg_catalog.setval('public.ledger_checks_id_seq', 6, true);
SELECT pg_catalog.setval('public.members_position_seq', 1, false);
SELECT pg_catalog.setval('public.payments_position_seq', 23, true);
SELECT pg_catalog.setval('public.service_keys_position_seq', 1, false);
SELECT pg_catalog.setval('public.webhook_deliveries_position_seq', 1, false);
SELECT pg_catalog.setval('public.webhook_endpoints_position_seq', 1, false);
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
    ADD CONSTRAINT duplicates_pkey PRIMARY KEY (account_id, fingerprint);
ALTER TABLE ONLY public.entries
    ADD CONSTRAINT entries_pkey PRIMARY KEY (account_id, at, seq);
ALTER TABLE ONLY public.free_allowance_claims
    ADD CONSTRAINT free_allowance_claims_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.grants
    ADD CONSTRAINT grants_pkey PRIMARY KEY (account_id, id);
ALTER TABLE ONLY public.holds
    ADD CONSTRAINT holds_pkey PRIMARY KEY (account_id, id);
ALTER TABLE ONLY public.idempotency_keys
    ADD CONSTRAINT idempotency_keys_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.installation
    ADD CONSTRAINT installation_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT invitations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.ledger_checks
    ADD CONSTRAINT ledger_checks_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.members
    ADD CONSTRAINT members_pkey PRIMARY KEY (account_id, user_id);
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
ALTER TABLE ONLY public.refusals
    ADD CONSTRAINT refusals_pkey PRIMARY KEY (account_id, at, code, waived);
ALTER TABLE ONLY public.rollups
    ADD CONSTRAINT rollups_pkey PRIMARY KEY (account_id, at, pool, operation, key_id);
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
ALTER TABLE ONLY public.stripe_events
    ADD CONSTRAINT stripe_events_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.stripe_notes
    ADD CONSTRAINT stripe_notes_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.subscriptions
    ADD CONSTRAINT subscriptions_pkey PRIMARY KEY (account_id);
ALTER TABLE ONLY public.subscriptions
    ADD CONSTRAINT subscriptions_stripe_id_key UNIQUE (stripe_id);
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
CREATE INDEX accounts_by_plan ON public.accounts USING btree (plan, "position");
CREATE INDEX accounts_closed ON public.accounts USING btree ("position") WHERE (closed_at IS NOT NULL);
CREATE INDEX accounts_plan_plan_version_idx ON public.accounts USING btree (plan, plan_version);
CREATE INDEX accounts_suspended ON public.accounts USING btree ("position") WHERE suspended;
CREATE INDEX alerts_account_id_position_idx ON public.alerts USING btree (account_id, "position");
CREATE INDEX api_keys_account_id_idx ON public.api_keys USING btree (account_id);
CREATE INDEX audit_records_account_id_id_idx ON public.audit_records USING btree (account_id, id);
CREATE INDEX billing_accounts_check_at_idx ON public.billing_accounts USING btree (check_at);
CREATE INDEX checkouts_account_id_created_at_idx ON public.checkouts USING btree (account_id, created_at);
CREATE INDEX entries_flagged ON public.entries USING btree (at) WHERE flagged;
CREATE INDEX entries_not_charges ON public.entries USING btree (account_id, at, seq) WHERE (kind <> 'charge'::text);
CREATE UNIQUE INDEX entries_reversed_once ON public.entries USING btree (account_id, reverses_seq) WHERE (reverses_seq IS NOT NULL);
CREATE INDEX holds_open ON public.holds USING btree (account_id, id) WHERE (ended_at IS NULL);
CREATE INDEX invitations_account_id_idx ON public.invitations USING btree (account_id);
CREATE INDEX invitations_email_idx ON public.invitations USING btree (email);
CREATE INDEX jobs_failed ON public.jobs USING btree (failed_at) WHERE (failed_at IS NOT NULL);
CREATE INDEX jobs_waiting ON public.jobs USING btree (kind, run_at, id) WHERE (failed_at IS NULL);
CREATE INDEX members_user_id_idx ON public.members USING btree (user_id);
CREATE INDEX payments_account_id_position_idx ON public.payments USING btree (account_id, "position");
CREATE INDEX payments_paid_at_idx ON public.payments USING btree (paid_at);
CREATE INDEX refusals_waived ON public.refusals USING btree (at) WHERE waived;
CREATE INDEX sessions_user_id_idx ON public.sessions USING btree (user_id);
CREATE INDEX sign_in_links_email_idx ON public.sign_in_links USING btree (email);
CREATE INDEX stripe_events_status_received_at_idx ON public.stripe_events USING btree (status, received_at);
CREATE INDEX webhook_deliveries_created_at_idx ON public.webhook_deliveries USING btree (created_at);
CREATE INDEX webhook_deliveries_status_position_idx ON public.webhook_deliveries USING btree (status, "position");
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.audit_records FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.catalog_versions FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.entries FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_change();
CREATE TRIGGER index_words AFTER INSERT OR UPDATE OF name, email, external_id ON public.accounts FOR EACH ROW EXECUTE FUNCTION public.index_account_words();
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
ALTER TABLE ONLY public.payments
    ADD CONSTRAINT payments_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.subscriptions
    ADD CONSTRAINT subscriptions_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.billing_accounts(account_id);
ALTER TABLE ONLY public.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_endpoint_id_fkey FOREIGN KEY (endpoint_id) REFERENCES public.webhook_endpoints(id) ON DELETE CASCADE;
