import { epochMs, listParameter, queryJson, SEPARATOR, type Sql, type Statement } from "@/lib/kit/sql";
import { BACKLOG_PAGE } from "../core/backlog";
import type { DrawQuery, DrawTotals, DuplicateMark, HoldEnding } from "../core/decision";
import { type EntryAddress, parseEntryId } from "../entry-id";
import { type EntryRow, entryFromRow, type GrantRow, grantFromRow } from "../rows";
import type { Entry, Grant, Hold } from "../types";
import { ENTRY_JSON, GRANT_JSON, timestampOf } from "./fragments";

const OF_ERA = "account_id = $1 AND era = $2::text::int";
const FIRST_DRAW = `SELECT ${epochMs("at")} FROM draws WHERE ${OF_ERA} AND at >= ${timestampOf("$5::text")}`;
const DRAWS: Statement = {
  name: "sum-draws",
  text: `SELECT json_build_object(
    'sums', (SELECT coalesce(json_agg(sums), '[]') FROM (
      SELECT pool, nullif(key_id, '') AS "keyId", sum(allowance)::text AS allowance, sum(granted)::text AS granted,
        sum(overage)::text AS overage
      FROM draws WHERE ${OF_ERA} AND at >= ${timestampOf("$3::text")}
        AND at < coalesce(${timestampOf("nullif($4::text, '')")}, 'infinity')
      GROUP BY pool, key_id) sums),
    'firstDrawAt', (${FIRST_DRAW} ORDER BY at LIMIT 1),
    'firstDrawnAt', (SELECT coalesce(json_agg(json_build_object('pool', id,
      'at', (${FIRST_DRAW} AND pool = id AND allowance > 0 ORDER BY at LIMIT 1))), '[]')
      FROM unnest(${listParameter(6)}) pools (id)))::text`,
};

interface DrawsJson extends Omit<DrawTotals, "sums"> {
  sums: { pool: string; keyId: string | null; allowance: string; granted: string; overage: string }[];
}

export async function sumDraws(sql: Sql, accountId: string, query: DrawQuery): Promise<DrawTotals> {
  const values = [accountId, query.era, query.from, query.to ?? "", query.firstFrom, query.pools.join(SEPARATOR)];
  const found = await queryJson<DrawsJson>(sql, DRAWS, values.map(String));
  if (!found) throw new Error("The sum of draws gave no row");
  const sums = found.sums.map(({ pool, keyId, allowance, granted, overage }) => ({
    pool,
    keyId,
    allowance: BigInt(allowance),
    granted: BigInt(granted),
    overage: BigInt(overage),
  }));
  return { ...found, sums };
}

/** One request may have many paid answers that differ by Vary. Only the latest this many count as duplicates. */
const MAX_VARIANTS = 100;
const DUPLICATES: Statement = {
  name: "find-duplicates",
  text: `SELECT json_agg((SELECT json_agg(json_build_object('until', ${epochMs("until")}, 'entryId', entry_id, 'vary', vary::json))
      FROM (SELECT * FROM duplicates d WHERE d.account_id = wanted.account_id AND d.fingerprint = wanted.fingerprint
        ORDER BY until DESC LIMIT ${MAX_VARIANTS}) latest) ORDER BY place)::text
    FROM unnest(${listParameter(1)}, ${listParameter(2)}) WITH ORDINALITY wanted (account_id, fingerprint, place)`,
};

/** The duplicate marks of each fingerprint, in the order of `wanted`. */
export async function findDuplicates(
  sql: Sql,
  wanted: readonly { accountId: string; fingerprint: string }[],
): Promise<(DuplicateMark[] | null)[]> {
  const lists = [wanted.map(({ accountId }) => accountId), wanted.map(({ fingerprint }) => fingerprint)];
  const values = lists.map((list) => list.join(SEPARATOR));
  return (await queryJson<(DuplicateMark[] | null)[]>(sql, DUPLICATES, values)) ?? [];
}

const HOLD: Statement = {
  name: "find-hold",
  text: `SELECT json_build_object('hold', detail::json, 'ending', ending::json)::text
    FROM holds WHERE account_id = $1 AND id = $2`,
};

export function findHold(
  sql: Sql,
  accountId: string,
  id: string,
): Promise<{ hold: Hold; ending: HoldEnding | null } | null> {
  return queryJson(sql, HOLD, [accountId, id]);
}

const AT_ADDRESS = `e.account_id = $1 AND e.at = ${timestampOf("$2::text")} AND e.seq = $3::text::bigint`;
const ENTRY: Statement = {
  name: "find-entry",
  text: `SELECT json_build_array(${ENTRY_JSON},
      (SELECT ${ENTRY_JSON} FROM entries e WHERE e.account_id = $1 AND e.reverses_seq = $3::text::bigint))::text
    FROM entries e WHERE ${AT_ADDRESS}`,
};

function addressValues({ accountId, at, seq }: EntryAddress): string[] {
  return [accountId, String(at), String(seq)];
}

export async function findEntry(sql: Sql, id: string): Promise<{ entry: Entry; reversal: Entry | null } | null> {
  const address = parseEntryId(id);
  const rows = address && (await queryJson<[EntryRow, EntryRow | null]>(sql, ENTRY, addressValues(address)));
  return rows && { entry: entryFromRow(rows[0]), reversal: rows[1] && entryFromRow(rows[1]) };
}

const ENTRIES: Statement = {
  name: "find-entries",
  text: `SELECT json_agg((SELECT ${ENTRY_JSON} FROM entries e
      WHERE e.account_id = wanted.account_id AND e.at = ${timestampOf("wanted.at")} AND e.seq = wanted.seq))::text
    FROM unnest(${listParameter(1)}, ${listParameter(2)}, ${listParameter(3, "bigint")}) wanted (account_id, at, seq)`,
};

/** By their ids. Text that is no entry's id is left out. */
export async function findEntries(sql: Sql, ids: readonly string[]): Promise<Map<string, Entry>> {
  const addresses = ids.flatMap((id) => parseEntryId(id) ?? []).map(addressValues);
  const lists = [0, 1, 2].map((part) => addresses.map((values) => values[part]).join(SEPARATOR));
  const rows = addresses.length > 0 ? await queryJson<(EntryRow | null)[]>(sql, ENTRIES, lists) : null;
  return new Map((rows ?? []).flatMap((row) => (row ? entryFromRow(row) : [])).map((entry) => [entry.id, entry]));
}

// `kind <> 'charge'` looks redundant, but lets PostgreSQL use the partial index that has this condition.
const DEBT_PAYMENTS: Statement = {
  name: "find-debt-payments",
  text: `SELECT json_agg(${ENTRY_JSON} ORDER BY e.seq)::text FROM entries e
    WHERE e.account_id = $1 AND e.at >= ${timestampOf("$2::text")} AND e.kind = 'debt_payment' AND e.kind <> 'charge'
      AND e.detail::json->>'pays' = $3`,
};

export async function findDebtPayments(sql: Sql, { accountId, at, id }: Entry): Promise<Entry[]> {
  return ((await queryJson<EntryRow[]>(sql, DEBT_PAYMENTS, [accountId, String(at), id])) ?? []).map(entryFromRow);
}

const OWING_CHARGES: Statement = {
  name: "find-owing-charges",
  text: `SELECT json_agg(${ENTRY_JSON} ORDER BY e.seq)::text FROM (SELECT * FROM entries e
    WHERE e.account_id = $1 AND e.unpaid > 0 AND e.seq >= $3::text::bigint AND e.pool = $2 AND e.kind = 'charge'
      AND e.detail::json->>'debt' IS NOT NULL
      AND (SELECT 1 FROM entries r WHERE r.account_id = $1 AND r.reverses_seq = e.seq) IS NULL
    ORDER BY e.seq LIMIT ${BACKLOG_PAGE}) e`,
};

/** A page of the charges that left a debt and are not reversed. */
export async function findOwingCharges(sql: Sql, accountId: string, pool: string, fromSeq: number): Promise<Entry[]> {
  const rows = await queryJson<EntryRow[]>(sql, OWING_CHARGES, [accountId, pool, String(fromSeq)]);
  return (rows ?? []).map(entryFromRow);
}

const COMMIT_OF: Statement = { name: "find-commit", text: `SELECT commit_id::text FROM entries e WHERE ${AT_ADDRESS}` };

export async function findCommitId(sql: Sql, address: EntryAddress): Promise<number | null> {
  return queryJson(sql, COMMIT_OF, addressValues(address));
}

const GRANT: Statement = {
  name: "find-grant",
  text: `SELECT ${GRANT_JSON}::text FROM grants g WHERE account_id = $1 AND id = $2`,
};

export async function findGrant(sql: Sql, accountId: string, id: string): Promise<Grant | null> {
  const row = await queryJson<GrantRow>(sql, GRANT, [accountId, id]);
  return row && grantFromRow(row);
}

const TAKEN_KEYS: Statement = {
  name: "find-idempotency-keys",
  text: `SELECT json_agg(replace(key::text, '-', ''))::text FROM idempotency_keys
    WHERE key = ANY (${listParameter(1, "uuid")})`,
};

export async function findTakenKeys(sql: Sql, keys: readonly string[]): Promise<Set<string>> {
  return new Set(keys.length > 0 ? await queryJson<string[]>(sql, TAKEN_KEYS, [keys.join(SEPARATOR)]) : []);
}

const lockStatement = (name: string, ifHeld: string): Statement => ({
  name,
  text: `SELECT string_agg(account_id, ',') FROM (SELECT account_id FROM account_states
    WHERE account_id = ANY (${listParameter(1)}) ORDER BY account_id FOR NO KEY UPDATE ${ifHeld}) locked`,
});
const LOCK = { wait: lockStatement("lock-accounts", ""), skip: lockStatement("lock-free-accounts", "SKIP LOCKED") };

/** Gives the accounts that it locked. They are locked in sorted order, so that two processes cannot deadlock. */
export async function lockAccounts(sql: Sql, ids: readonly string[], ifHeld: "wait" | "skip"): Promise<Set<string>> {
  return new Set((await sql(LOCK[ifHeld], [ids.join(SEPARATOR)]))?.split(","));
}

// The deadline is for this one lock, so the statement sets it before the row is locked and lifts it afterwards.
const RAISE_VERSION: Statement = {
  name: "raise-version",
  text: `UPDATE account_states SET version = version + 1
    WHERE account_id = $1 AND set_config('lock_timeout', $2, true) IS NOT NULL
    RETURNING set_config('lock_timeout', '0', true)`,
};

/** Locks an account, or throws an error for which `isLockTimeout` holds. */
export async function lockAndRaiseVersion(sql: Sql, accountId: string, waitMs: number): Promise<void> {
  await sql(RAISE_VERSION, [accountId, String(waitMs)]);
}
