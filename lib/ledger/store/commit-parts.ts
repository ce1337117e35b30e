// Each kind of row that a commit can hold is a part. Its columns here give the type of its rows, the order of their
// cells and the SQL that reads them, so none of the three can drift from the others.

interface CellTypes {
  text: string;
  /** Text that is part of a key, so null is stored as "". */
  label: string;
  uuid: string;
  jsonb: string;
  boolean: boolean;
  smallint: number;
  int: number;
  bigint: bigint | number | string;
  /** Milliseconds, stored as a timestamp. */
  time: number;
  /** Added to the stored total. A part lists these last, and its other columns are its key. */
  sum: bigint;
}

export interface Part {
  /** In camel case, and without `accountId`, which every row starts with. */
  columns: Record<string, keyof CellTypes>;
  /** Given the rows as `r`, and their columns' names in SQL. Without one, the statement's own clauses use the part. */
  write?: (rows: string, names: string[]) => string;
}

const insert =
  (table: string, onConflict = "") =>
  (rows: string, names: string[]): string =>
    `INSERT INTO ${table} AS t (${names}) SELECT * FROM ${rows} ${onConflict}`;
const adding = (key: string, ...names: string[]): string =>
  `ON CONFLICT (account_id, ${key}) DO UPDATE SET ${names.map((name) => `${name} = t.${name} + excluded.${name}`)}`;
const replacing = (key: string, ...names: string[]): string =>
  `ON CONFLICT (account_id, ${key}) DO UPDATE SET ${names.map((name) => `${name} = excluded.${name}`)}`;

export const PARTS = {
  states: { columns: { version: "bigint", wakeAt: "time", meter: "text", holdChanges: "bigint" } },
  reads: { columns: { version: "bigint" } },
  idempotency: {
    columns: { key: "uuid", fingerprint: "bigint", createdAt: "time", answer: "text", keepUntil: "time" },
    write: (rows) => `INSERT INTO idempotency_keys (key, fingerprint, created_at, answer, keep_until)
      SELECT key, fingerprint, created_at, answer, keep_until FROM ${rows} WHERE answer IS NOT NULL`,
  },
  standings: {
    columns: {
      plan: "text",
      planVersion: "int",
      overrides: "jsonb",
      anchor: "time",
      suspended: "boolean",
      closedAt: "time",
      timeline: "jsonb",
      controls: "jsonb",
    },
    write: (rows, [, ...names]) =>
      `UPDATE accounts t SET ${names.map((name) => `${name} = r.${name}`)} FROM ${rows} WHERE t.id = r.account_id`,
  },
  entries: {
    columns: {
      at: "time",
      seq: "bigint",
      commitId: "int",
      era: "int",
      kind: "text",
      outcome: "text",
      pool: "text",
      credits: "bigint",
      fromAllowance: "bigint",
      fromGrants: "bigint",
      fromOverage: "bigint",
      unpaid: "bigint",
      remaining: "bigint",
      operation: "text",
      keyId: "text",
      catalogVersion: "int",
      status: "smallint",
      reversesAt: "time",
      reversesSeq: "bigint",
      flagged: "boolean",
      detail: "text",
      shownText: "text",
    },
    write: insert("entries"),
  },
  draws: {
    columns: { era: "int", at: "time", pool: "text", keyId: "label", allowance: "sum", granted: "sum", overage: "sum" },
    write: insert("draws", adding("era, at, pool, key_id", "allowance", "granted", "overage")),
  },
  rollups: {
    columns: {
      at: "time",
      pool: "text",
      operation: "label",
      keyId: "label",
      credits: "sum",
      calls: "sum",
      failed: "sum",
      duplicates: "sum",
    },
    write: insert("rollups", adding("at, pool, operation, key_id", "credits", "calls", "failed", "duplicates")),
  },
  /** Only waived ones. A call that is really refused changes nothing, and goes to the RefusalLog. */
  refusals: {
    columns: { at: "time", code: "text", waived: "boolean", calls: "sum" },
    write: insert("refusals", adding("at, code, waived", "calls")),
  },
  grants: {
    columns: {
      id: "text",
      seq: "bigint",
      pool: "text",
      kind: "text",
      credits: "bigint",
      unspent: "bigint",
      withdrawn: "bigint",
      takenBack: "bigint",
      owed: "bigint",
      reason: "text",
      createdAt: "time",
      expiresAt: "time",
      frozenAt: "time",
    },
    write: insert("grants", replacing("id", "unspent", "withdrawn", "taken_back", "owed", "frozen_at")),
  },
  newHolds: { columns: { id: "text", detail: "text" }, write: insert("holds") },
  changedHolds: {
    columns: { id: "text", detail: "text", endedAt: "time", ending: "text" },
    write: insert("holds", replacing("id", "detail", "ended_at", "ending")),
  },
  droppedHolds: {
    columns: { id: "text" },
    // The same condition as the index of open holds, so that either index finds the row by its whole key.
    write: (rows) => `DELETE FROM holds t USING ${rows}
      WHERE t.account_id = r.account_id AND t.id = r.id AND t.ended_at IS NULL`,
  },
  holdLog: {
    columns: { slot: "int", number: "bigint", holdId: "text" },
    write: insert("hold_log", replacing("slot", "number", "hold_id")),
  },
  duplicates: {
    columns: { fingerprint: "text", vary: "text", until: "time", entryId: "text" },
    write: insert("duplicates", replacing("fingerprint, vary", "until", "entry_id")),
  },
  reversed: {
    columns: { entryId: "text" },
    write: (rows) =>
      `DELETE FROM duplicates t USING ${rows} WHERE t.account_id = r.account_id AND t.entry_id = r.entry_id`,
  },
  alerts: {
    columns: { id: "text", kind: "text", pool: "text", percent: "int", data: "jsonb", createdAt: "time" },
    write: insert("alerts"),
  },
  pastTerms: { columns: { terms: "jsonb" }, write: insert("past_terms") },
  jobs: {
    columns: { kind: "text", payload: "jsonb", createdAt: "time", runAt: "time" },
    write: (rows, [, ...names]) => `INSERT INTO jobs (${names}) SELECT ${names} FROM ${rows}`,
  },
} satisfies Record<string, Part>;

export type PartName = keyof typeof PARTS;
export const PART_NAMES = Object.keys(PARTS) as PartName[];

type Cells<Columns extends Part["columns"]> = { [Name in keyof Columns]: CellTypes[Columns[Name]] | null | undefined };

/** Every column must be given, so a new one does not compile until its rows have it. */
export type Row<Name extends PartName> = Cells<(typeof PARTS)[Name]["columns"]>;
