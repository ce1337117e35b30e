import { reversesOpening } from "./openings";
import { timestampOf } from "./store/fragments";

// Each check compares stored totals with the account's checkpoint plus its later entries. An account with no checkpoint
// starts from nothing, so the same SQL is the full check. $1 is the accounts, and $2 is the oldest checkpoint that
// counts, or null for none.

const bin = (minutes: number, time: string): string => `date_bin('${minutes} minutes', ${time}, timestamptz 'epoch')`;

/** The checkpoint `c` can be built on for the state `s`. The test clock may have taken an account back in time. */
export const CHECKPOINT_COUNTS = `c.full_check_at >= $2::timestamptz
  AND c.meter::json->>'clockEpoch' = s.meter::json->>'clockEpoch'`;

// `m` is an account's meter, and `old` is the meter at its checkpoint. A reversal counts at the time of its charge, so
// `since` goes back to the earliest 15 minutes whose totals a later entry has changed.
export const SCOPE = `WITH meters AS MATERIALIZED (
    SELECT account_id, s.meter::json AS m, (s.meter::json->>'era')::int AS present_era, c.meter::json AS old, c.grants,
      coalesce((c.meter::json->>'seq')::bigint, 0) AS old_seq,
      coalesce(${timestampOf("(c.meter::json->>'at')")}, '-infinity') AS old_at
    FROM unnest($1::text[] COLLATE "C") wanted (account_id) LEFT JOIN account_states s USING (account_id)
    LEFT JOIN LATERAL (SELECT meter, grants FROM ledger_checkpoints c
      WHERE c.account_id = s.account_id AND ${CHECKPOINT_COUNTS}) c ON true),
  spans AS MATERIALIZED (
    SELECT account_id, present_era, ${timestampOf("(m->>'from')")} AS starts,
      coalesce(${timestampOf("(m->>'to')")}, 'infinity') AS ends,
      ${bin(
        15,
        `least(old_at, (SELECT min(reverses_at) FROM entries e
          WHERE e.account_id = s.account_id AND at >= old_at AND kind <> 'charge' AND seq > old_seq))`,
      )} AS since
    FROM meters s)`;

const MINE = "account_id = ANY ($1)";
const IS_USAGE = "kind IN ('charge', 'reversal', 'opening', 'debt_payment')";
/** OFFSET 0 makes PostgreSQL read each account's part of the index, whatever it guesses of the table. */
const rowsOf = (table: string, where: string): string =>
  `LATERAL (SELECT * FROM ${table} t WHERE t.account_id = s.account_id AND ${where} OFFSET 0) r`;
const NEW = `(SELECT r.*, m FROM meters s, ${rowsOf("entries", "at >= old_at AND seq > old_seq")})`;
const RECENT_USAGE = `(SELECT r.*, coalesce(reverses_at, at) AS counted_at, present_era, starts, ends
  FROM spans s, ${rowsOf("entries", `at >= since AND coalesce(reverses_at, at) >= since AND ${IS_USAGE}`)})`;
const DRAWN = "from_allowance, coalesce(from_grants, 0), coalesce(from_overage, 0)";
// The draws from before `since` were compared with their entries by an earlier check.
const IN_WINDOW = `(SELECT account_id, pool, key_id, ${DRAWN}, credits FROM ${RECENT_USAGE} u
    WHERE era = present_era AND counted_at >= starts AND counted_at < ends
  UNION ALL SELECT s.account_id, pool, key_id, allowance, granted, overage, allowance + granted + overage
    FROM spans s, ${rowsOf("draws", "era = present_era AND at >= starts AND at < least(since, ends)")}
  ) used (account_id, pool, key_id, allowance, granted, overage, credits)`;
const OPEN_HOLDS = `(SELECT account_id, detail::json AS h FROM holds WHERE ${MINE} AND ended_at IS NULL)`;
const LIVE_KEYS = `(SELECT id FROM api_keys WHERE ${MINE} AND revoked_at IS NULL)`;
const UNPRUNED = "(SELECT coalesce(draws_pruned_before, '-infinity') FROM installation)";
const SOURCES = "from_allowance + coalesce(from_grants, 0) + coalesce(from_overage, 0)";
const linesOf = (meter: string, list: string): string => `SELECT account_id, p->>'id', (line->>'units')::bigint
  FROM meters, json_array_elements(${meter}->'pools') p, json_array_elements(p->'${list}') line`;

const debtsOf = (meter: string): string => `${linesOf(meter, "debts")} UNION ALL
  SELECT account_id, p->>'id', (p->'backlog'->>'units')::numeric
  FROM meters, json_array_elements(${meter}->'pools') p WHERE p->>'backlog' IS NOT NULL`;

/** Both queries give rows of an account, a place (such as a pool) and amounts. The sums must agree per place. */
export interface Check {
  amounts: string[];
  stored: string;
  recomputed: string;
}

export const CHECKS: Record<string, Check> = {
  entries: {
    amounts: ["count", "sum of numbers"],
    stored: "SELECT account_id, '', n, n * (n + 1) / 2 FROM (SELECT account_id, (m->>'seq')::numeric n FROM meters) s",
    recomputed: `SELECT account_id, '', count(*), sum(seq) FROM ${NEW} e GROUP BY 1
      UNION ALL SELECT account_id, '', old_seq, div(old_seq::numeric * (old_seq + 1), 2) FROM meters`,
  },
  sources: {
    amounts: ["credits"],
    stored: `SELECT account_id, 'entry ' || seq, credits FROM ${NEW} e WHERE ${IS_USAGE} AND credits <> ${SOURCES}`,
    recomputed: `SELECT account_id, 'entry ' || seq, ${SOURCES} FROM ${NEW} e WHERE ${IS_USAGE} AND credits <> ${SOURCES}`,
  },
  balances: {
    amounts: ["allowance", "grants", "overage"],
    stored: `SELECT account_id, p->>'id', (p->>'drawn')::bigint, (p->>'granted')::bigint, (p->>'overage')::bigint
      FROM meters, json_array_elements(m->'pools') p`,
    recomputed: `SELECT account_id, pool, allowance, granted, overage FROM ${IN_WINDOW}`,
  },
  keys: {
    amounts: ["spent", "held"],
    stored: `SELECT account_id, concat_ws(' ', k->>'id', k->>'pool'), (k->>'spent')::bigint, (k->>'held')::bigint
      FROM meters, json_array_elements(m->'keys') k WHERE k->>'id' IN ${LIVE_KEYS}`,
    recomputed: `SELECT account_id, concat_ws(' ', key_id, pool), credits, 0 FROM ${IN_WINDOW} WHERE key_id IN ${LIVE_KEYS}
      UNION ALL SELECT account_id, concat_ws(' ', h->>'keyId', h->>'pool'), 0, (h->>'units')::bigint
      FROM ${OPEN_HOLDS} h WHERE h->>'keyId' IN ${LIVE_KEYS}`,
  },
  holds: {
    amounts: ["held"],
    stored: `SELECT account_id, p->>'id', (p->>'held')::bigint FROM meters, json_array_elements(m->'pools') p
      UNION ALL SELECT account_id, 'calls in flight', (m->>'inFlight')::bigint FROM meters
      UNION ALL SELECT account_id, (p->>'id') || ' on room', (p->>'heldOnRoom')::bigint
      FROM meters, json_array_elements(m->'pools') p`,
    recomputed: `SELECT account_id, h->>'pool', (h->>'units')::bigint FROM ${OPEN_HOLDS} h
      UNION ALL SELECT account_id, 'calls in flight', 1 FROM ${OPEN_HOLDS} h
      WHERE h->>'keyId' IS NOT NULL AND h->>'free' IS NULL
      UNION ALL SELECT account_id, (h->>'pool') || ' on room', (h->>'units')::bigint FROM ${OPEN_HOLDS} h
      WHERE h->>'onRoom' IS NOT NULL`,
  },
  debts: {
    amounts: ["owed"],
    stored: debtsOf("m"),
    recomputed: `${debtsOf("old")} UNION ALL SELECT account_id, pool, (detail::json->>'debt')::bigint
      FROM ${NEW} e WHERE kind <> 'charge' OR unpaid IS NOT NULL`,
  },
  overage: {
    amounts: ["not yet invoiced"],
    stored: linesOf("m", "unbilled"),
    recomputed: `${linesOf("old", "unbilled")} WHERE old->>'billedSeq' = m->>'billedSeq'
      UNION ALL SELECT account_id, pool, from_overage FROM ${NEW} e
      WHERE ${IS_USAGE} AND from_overage IS NOT NULL AND coalesce(reverses_seq, seq) > (m->>'billedSeq')::bigint`,
  },
  grants: {
    amounts: ["unspent"],
    stored: `SELECT account_id, id, unspent FROM grants WHERE ${MINE}`,
    recomputed: `SELECT account_id, key, value::bigint FROM meters, jsonb_each_text(grants)
      UNION ALL SELECT account_id, move->>'id', (move->>'units')::bigint
      FROM ${NEW} e, json_array_elements(detail::json->'grants') move WHERE kind <> 'charge' OR from_grants IS NOT NULL`,
  },
  draws: {
    amounts: ["allowance", "grants", "overage"],
    stored: `SELECT s.account_id, concat_ws(' ', ${bin(1, "at")}, pool, nullif(key_id, '')), allowance, granted, overage
      FROM spans s, ${rowsOf("draws", `era = present_era AND at >= greatest(since, ${UNPRUNED})`)}`,
    recomputed: `SELECT account_id, concat_ws(' ', ${bin(1, "counted_at")}, pool, key_id), ${DRAWN}
      FROM ${RECENT_USAGE} u WHERE era = present_era AND counted_at >= ${UNPRUNED}`,
  },
  rollups: {
    amounts: ["credits", "calls", "failed", "duplicates"],
    stored: `SELECT s.account_id, concat_ws(' ', at, pool, nullif(operation, ''), nullif(key_id, '')), credits, calls,
      failed, duplicates FROM spans s, ${rowsOf("rollups", "at >= since")}`,
    recomputed: `SELECT account_id, concat_ws(' ', ${bin(15, "counted_at")}, pool, operation, key_id), credits,
      (kind = 'charge')::int, (outcome IS NOT DISTINCT FROM 'failed')::int, (outcome IS NOT DISTINCT FROM 'duplicate')::int
      FROM ${RECENT_USAGE} u WHERE kind <> 'opening' AND NOT ${reversesOpening("u")}`,
  },
};
