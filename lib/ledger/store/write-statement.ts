import { durableCommit } from "@/lib/kit/database-session";
import type { Statement } from "@/lib/kit/sql";
import { timestampOf } from "./fragments";

// A commit is one statement. Each kind of row travels as one parameter of text: cells joined by chr(31), rows by
// chr(30), and an empty cell for null. Only ids, numbers and JSON are sent, and those never hold either character.

export const ROW_SEPARATOR = "\x1e";

interface Part {
  /** `name type`, in the order of a row's cells after the account's id. `time` is milliseconds; `label` is never null. */
  columns: string;
  /** Without one, the part is used by the statement's own clauses. */
  write?: (rows: string, names: string) => string;
}

const insert =
  (table: string, onConflict = "") =>
  (rows: string, names: string): string =>
    `INSERT INTO ${table} AS t (${names}) SELECT * FROM ${rows} ${onConflict}`;
const adding = (key: string, ...names: string[]): string =>
  `ON CONFLICT (account_id, ${key}) DO UPDATE SET ${names.map((name) => `${name} = t.${name} + excluded.${name}`)}`;
const replacing = (key: string, ...names: string[]): string =>
  `ON CONFLICT (account_id, ${key}) DO UPDATE SET ${names.map((name) => `${name} = excluded.${name}`)}`;

const PARTS = {
  states: { columns: "version bigint, wake_at time, meter text" },
  reads: { columns: "version bigint" },
  idempotency: {
    columns: "key uuid, fingerprint bigint, created_at time, answer text",
    write: (rows) => `INSERT INTO idempotency_keys (key, fingerprint, created_at, answer)
      SELECT key, fingerprint, created_at, answer FROM ${rows} WHERE answer IS NOT NULL`,
  },
  standings: {
    columns: `plan text, plan_version int, overrides jsonb, anchor time, suspended boolean, closed_at time,
      timeline jsonb, controls jsonb`,
    write: (rows) => `UPDATE accounts t SET plan = r.plan, plan_version = r.plan_version, overrides = r.overrides,
      anchor = r.anchor, suspended = r.suspended, closed_at = r.closed_at, timeline = r.timeline,
      controls = r.controls FROM ${rows} WHERE t.id = r.account_id`,
  },
  entries: {
    columns: `at time, seq bigint, commit_id int, era int, kind text, outcome text, pool text, credits bigint,
      from_allowance bigint, from_grants bigint, from_overage bigint, unpaid bigint, remaining bigint, operation text,
      key_id text, catalog_version int, status smallint, reverses_at time, reverses_seq bigint, flagged boolean,
      detail text`,
    write: insert("entries"),
  },
  draws: {
    columns: "era int, at time, pool text, key_id label, allowance bigint, granted bigint, overage bigint",
    write: insert("draws", adding("era, at, pool, key_id", "allowance", "granted", "overage")),
  },
  rollups: {
    columns: "at time, pool text, operation label, key_id label, credits bigint, calls int, failed int, duplicates int",
    write: insert("rollups", adding("at, pool, operation, key_id", "credits", "calls", "failed", "duplicates")),
  },
  refusals: {
    columns: "at time, code text, waived boolean, calls int",
    write: insert("refusals", adding("at, code, waived", "calls")),
  },
  grants: {
    columns: `id text, seq bigint, pool text, kind text, credits bigint, unspent bigint, withdrawn bigint,
      taken_back bigint, owed bigint, reason text, created_at time, expires_at time, frozen_at time`,
    write: insert("grants", replacing("id", "unspent", "withdrawn", "taken_back", "owed", "frozen_at")),
  },
  newHolds: { columns: "id text, detail text", write: insert("holds") },
  changedHolds: {
    columns: "id text, detail text, ended_at time, ending text",
    write: insert("holds", replacing("id", "detail", "ended_at", "ending")),
  },
  droppedHolds: {
    columns: "id text",
    // The same condition as the index of open holds, so that either index finds the row by its whole key.
    write: (rows) => `DELETE FROM holds t USING ${rows}
      WHERE t.account_id = r.account_id AND t.id = r.id AND t.ended_at IS NULL`,
  },
  duplicates: {
    columns: "fingerprint text, vary text, until time, entry_id text",
    write: insert("duplicates", replacing("fingerprint, vary", "until", "entry_id")),
  },
  reversed: {
    columns: "entry_id text",
    write: (rows) =>
      `DELETE FROM duplicates t USING ${rows} WHERE t.account_id = r.account_id AND t.entry_id = r.entry_id`,
  },
  alerts: {
    columns: "id text, kind text, pool text, percent int, data jsonb, created_at time",
    write: insert("alerts"),
  },
  jobs: {
    columns: "kind text, payload jsonb, created_at time, run_at time",
    write: (rows) => `INSERT INTO jobs (kind, payload, created_at, run_at)
      SELECT kind, payload, created_at, run_at FROM ${rows}`,
  },
} satisfies Record<string, Part>;

export type PartName = keyof typeof PARTS;
export const PART_NAMES = Object.keys(PARTS) as PartName[];

const statements = new Map<number, Statement>();

/**
 * The statement for just these parts, since a clause costs time even with no rows. Its parameters are the catalog
 * version and clock epoch that must be live (empty under a lock), then the parts. It gives the accounts that it applied to.
 */
export function writeStatement(parts: readonly PartName[]): Statement {
  const shape = parts.reduce((bits, part) => bits | (1 << PART_NAMES.indexOf(part)), 0);
  const statement = statements.get(shape) ?? { name: `commit-${shape}`, text: statementText(parts) };
  statements.set(shape, statement);
  return statement;
}

function columnsOf(part: PartName): { name: string; value: string }[] {
  return `account_id text, ${PARTS[part].columns}`.split(",").map((column, index) => {
    const [name = "", type = ""] = column.trim().split(" ");
    const cell = `c[${index + 1}]`;
    if (type === "time") return { name, value: timestampOf(cell) };
    return { name, value: type === "label" ? `coalesce(${cell}, '')` : `${cell}::${type}` };
  });
}

function statementText(parts: readonly PartName[]): string {
  const rows = (part: PartName, where = ""): string =>
    `(SELECT ${columnsOf(part).map(({ name, value }) => `${value} AS ${name}`)}
      FROM (SELECT string_to_array(string_to_table($${parts.indexOf(part) + 3}::text, chr(30)), chr(31), '') AS c) cells
      ${where}) r`;
  const isLive = `EXISTS (SELECT FROM installation WHERE id = 1
    AND ($1::text = '' OR (catalog_version::text = $1::text AND clock_epoch::text = $2::text)))`;
  const keysAreNew = parts.includes("idempotency")
    ? `AND r.account_id NOT IN (SELECT account_id FROM ${rows("idempotency")}
        WHERE (SELECT true FROM idempotency_keys k WHERE k.key = r.key))`
    : "";
  const clauses: string[] = [];
  const applied: string[] = [];
  if (parts.includes("states")) {
    // A row that another transaction holds is skipped like an outdated one, so no account ever waits for another.
    clauses.push(`won AS (UPDATE account_states t SET version = r.version + 1, wake_at = r.wake_at, meter = r.meter
      FROM ${rows("states")}, LATERAL (SELECT ctid FROM account_states
        WHERE account_id = r.account_id AND version = r.version FOR NO KEY UPDATE SKIP LOCKED) free
      WHERE t.ctid = free.ctid AND ${isLive} ${keysAreNew} RETURNING t.account_id)`);
    applied.push("SELECT account_id FROM won");
  }
  if (parts.includes("reads")) {
    applied.push(`SELECT account_id FROM ${rows("reads")}
      WHERE ${isLive} AND version = (SELECT version FROM account_states s WHERE s.account_id = r.account_id)`);
  }
  for (const part of parts) {
    const { write }: Part = PARTS[part];
    // IS TRUE keeps the planner from making a join of it, so each row costs one look into a hash table.
    const ofWinners = rows(part, `WHERE (c[1] COLLATE "C" IN (SELECT account_id FROM won)) IS TRUE`);
    if (write) clauses.push(`"${part}_written" AS (${write(ofWinners, `${columnsOf(part).map(({ name }) => name)}`)})`);
  }
  return `${clauses.length > 0 ? `WITH ${clauses.join(",\n")}` : ""}
    SELECT string_agg(account_id, ','), ${durableCommit("transaction")} AS durable
    FROM (${applied.join(" UNION ALL ")}) applied`;
}
