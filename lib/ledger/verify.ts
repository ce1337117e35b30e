import type pg from "pg";
import type { Kit } from "@/lib/kit/kit";
import { timestampOf } from "./store/fragments";

export interface LedgerProblem {
  account: string;
  check: string;
  message: string;
  /** What an admin can do about it. */
  mend?: string;
}

export interface LedgerReport {
  ok: boolean;
  accounts: number;
  /** Only the first 100 problems are listed. */
  problems: LedgerProblem[];
}

const ACCOUNTS_AT_ONCE = 200;
const MAX_PROBLEMS = 100;

const MINE = "account_id BETWEEN $1 AND $2";
const METERS = `(SELECT account_id, meter::json AS m FROM account_states WHERE ${MINE})`;
// A reversal counts at the time of its charge.
const USAGE = `(SELECT *, coalesce(reverses_at, at) AS counted_at FROM entries
  WHERE ${MINE} AND kind IN ('charge', 'reversal', 'opening', 'debt_payment'))`;
const IN_WINDOW = `(SELECT u.* FROM ${USAGE} u JOIN (
    SELECT account_id, (m->>'era')::int AS era, ${timestampOf("(m->>'from')")} AS starts,
      coalesce(${timestampOf("(m->>'to')")}, 'infinity') AS ends
    FROM ${METERS} meters OFFSET 0) w USING (account_id, era)
  WHERE counted_at >= starts AND counted_at < ends)`;
const OPEN_HOLDS = `(SELECT account_id, detail::json AS h FROM holds WHERE ${MINE} AND ended_at IS NULL)`;
const LIVE_KEYS = `(SELECT id FROM api_keys WHERE ${MINE} AND revoked_at IS NULL)`;
const DRAWN = "from_allowance, coalesce(from_grants, 0), coalesce(from_overage, 0)";
const bin = (minutes: number, time: string): string => `date_bin('${minutes} minutes', ${time}, timestamptz 'epoch')`;

/** Both queries give rows of an account, a place (such as a pool) and amounts. The sums must agree per place. */
interface Check {
  amounts: string[];
  stored: string;
  recomputed: string;
}

const CHECKS: Record<string, Check> = {
  entries: {
    amounts: ["count", "sum of numbers"],
    stored: `SELECT account_id, '', n, n * (n + 1) / 2 FROM (SELECT account_id, (m->>'seq')::numeric n FROM ${METERS} s) s`,
    recomputed: `SELECT account_id, '', count(*), sum(seq) FROM entries WHERE ${MINE} GROUP BY 1`,
  },
  sources: {
    amounts: ["credits"],
    stored: `SELECT account_id, 'entry ' || seq, credits FROM ${USAGE} u
      WHERE credits <> from_allowance + coalesce(from_grants, 0) + coalesce(from_overage, 0)`,
    recomputed: `SELECT account_id, 'entry ' || seq, from_allowance + coalesce(from_grants, 0) + coalesce(from_overage, 0)
      FROM ${USAGE} u WHERE credits <> from_allowance + coalesce(from_grants, 0) + coalesce(from_overage, 0)`,
  },
  balances: {
    amounts: ["allowance", "grants", "overage"],
    stored: `SELECT account_id, p->>'id', (p->>'drawn')::bigint, (p->>'granted')::bigint, (p->>'overage')::bigint
      FROM ${METERS} s, json_array_elements(m->'pools') p`,
    recomputed: `SELECT account_id, pool, ${DRAWN} FROM ${IN_WINDOW} u`,
  },
  keys: {
    amounts: ["spent", "held"],
    stored: `SELECT account_id, concat_ws(' ', k->>'id', k->>'pool'), (k->>'spent')::bigint, (k->>'held')::bigint
      FROM ${METERS} s, json_array_elements(m->'keys') k WHERE k->>'id' IN ${LIVE_KEYS}`,
    recomputed: `SELECT account_id, concat_ws(' ', key_id, pool), credits, 0 FROM ${IN_WINDOW} u WHERE key_id IN ${LIVE_KEYS}
      UNION ALL SELECT account_id, concat_ws(' ', h->>'keyId', h->>'pool'), 0, (h->>'units')::bigint
      FROM ${OPEN_HOLDS} h WHERE h->>'keyId' IN ${LIVE_KEYS}`,
  },
  holds: {
    amounts: ["held"],
    stored: `SELECT account_id, p->>'id', (p->>'held')::bigint FROM ${METERS} s, json_array_elements(m->'pools') p
      UNION ALL SELECT account_id, 'calls in flight', (m->>'inFlight')::bigint FROM ${METERS} s
      UNION ALL SELECT account_id, (p->>'id') || ' on room', (p->>'heldOnRoom')::bigint
      FROM ${METERS} s, json_array_elements(m->'pools') p`,
    recomputed: `SELECT account_id, h->>'pool', (h->>'units')::bigint FROM ${OPEN_HOLDS} h
      UNION ALL SELECT account_id, 'calls in flight', 1 FROM ${OPEN_HOLDS} h
      WHERE h->>'keyId' IS NOT NULL AND h->>'free' IS NULL
      UNION ALL SELECT account_id, (h->>'pool') || ' on room', (h->>'units')::bigint FROM ${OPEN_HOLDS} h
      WHERE h->>'onRoom' IS NOT NULL`,
  },
  debts: {
    amounts: ["owed"],
    stored: `SELECT account_id, p->>'id', (debt->>'units')::bigint
      FROM ${METERS} s, json_array_elements(m->'pools') p, json_array_elements(p->'debts') debt`,
    recomputed: `SELECT account_id, pool, (detail::json->>'debt')::bigint FROM entries
      WHERE ${MINE} AND (kind <> 'charge' OR unpaid IS NOT NULL)`,
  },
  overage: {
    amounts: ["not yet invoiced"],
    stored: `SELECT account_id, p->>'id', (line->>'units')::bigint
      FROM ${METERS} s, json_array_elements(m->'pools') p, json_array_elements(p->'unbilled') line`,
    recomputed: `SELECT account_id, pool, from_overage FROM ${USAGE} u JOIN ${METERS} s USING (account_id)
      WHERE from_overage IS NOT NULL AND coalesce(reverses_seq, seq) > (m->>'billedSeq')::bigint`,
  },
  grants: {
    amounts: ["unspent"],
    stored: `SELECT account_id, id, unspent FROM grants WHERE ${MINE}`,
    recomputed: `SELECT account_id, move->>'id', (move->>'units')::bigint
      FROM entries, json_array_elements(detail::json->'grants') move
      WHERE ${MINE} AND (kind <> 'charge' OR from_grants IS NOT NULL)`,
  },
  draws: {
    amounts: ["allowance", "grants", "overage"],
    stored: `SELECT account_id, concat_ws(' ', ${bin(1, "at")}, pool, nullif(key_id, '')), allowance, granted, overage
      FROM draws JOIN ${METERS} s USING (account_id) WHERE ${MINE} AND era = (m->>'era')::int`,
    recomputed: `SELECT account_id, concat_ws(' ', ${bin(1, "counted_at")}, pool, key_id), ${DRAWN}
      FROM ${USAGE} u JOIN (SELECT account_id, (m->>'era')::int AS era FROM ${METERS} s OFFSET 0) s USING (account_id, era)`,
  },
  rollups: {
    amounts: ["credits", "calls", "failed", "duplicates"],
    stored: `SELECT account_id, concat_ws(' ', at, pool, nullif(operation, ''), nullif(key_id, '')), credits, calls,
      failed, duplicates FROM rollups WHERE ${MINE}`,
    recomputed: `SELECT account_id, concat_ws(' ', ${bin(15, "counted_at")}, pool, operation, key_id), credits,
      (kind = 'charge')::int, (outcome IS NOT DISTINCT FROM 'failed')::int, (outcome IS NOT DISTINCT FROM 'duplicate')::int
      FROM ${USAGE} u`,
  },
};

/** Recomputes every stored total from the entries. It is safe under load: each check reads one snapshot. */
export async function verifyLedger({ db }: Kit, signal?: AbortSignal): Promise<LedgerReport> {
  const problems: LedgerProblem[] = [];
  let accounts = 0;
  for (let after = ""; problems.length < MAX_PROBLEMS; ) {
    const { rows } = await db.pool.query<{ id: string }>("SELECT id FROM accounts WHERE id > $1 ORDER BY id LIMIT $2", [
      after,
      ACCOUNTS_AT_ONCE,
    ]);
    const [first, last] = [rows[0]?.id, rows.at(-1)?.id];
    if (!first || !last) break;
    for (const [name, check] of Object.entries(CHECKS)) {
      signal?.throwIfAborted();
      problems.push(...(await runCheck(db.pool, name, check, [first, last])));
    }
    accounts += rows.length;
    after = last;
  }
  return { ok: problems.length === 0, accounts, problems: problems.slice(0, MAX_PROBLEMS) };
}

async function runCheck(
  pool: pg.Pool,
  check: string,
  { amounts, stored, recomputed }: Check,
  range: string[],
): Promise<LedgerProblem[]> {
  const columns = amounts.map((_, index) => `a${index}`);
  const side = (isStored: boolean, rows: string): string =>
    `SELECT ${isStored} AS stored, account_id, place COLLATE "C", ${columns.map((name) => `${name}::numeric`)}
      FROM (${rows}) side (account_id, place, ${columns})`;
  const sums = (filter: string): string =>
    `ARRAY[${columns.map((name) => `coalesce(sum(${name}) FILTER (WHERE ${filter}), 0)`)}]`;
  const { rows } = await pool.query<{ account_id: string; place: string; stored: string[]; recomputed: string[] }>(
    `SELECT account_id, place, ${sums("stored")}::text[] AS stored, ${sums("NOT stored")}::text[] AS recomputed
      FROM (${side(true, stored)} UNION ALL ${side(false, recomputed)}) sides
      GROUP BY 1, 2 HAVING ${sums("stored")} <> ${sums("NOT stored")} LIMIT ${MAX_PROBLEMS}`,
    range,
  );
  return rows.map((row) => {
    const differences = amounts.flatMap((name, index) =>
      row.stored[index] === row.recomputed[index]
        ? []
        : `${name} is stored as ${row.stored[index]}, but the ledger gives ${row.recomputed[index]}`,
    );
    return { account: row.account_id, check, message: `${row.place ? `${row.place}: ` : ""}${differences.join("; ")}` };
  });
}
