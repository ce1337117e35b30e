import { durableCommit } from "@/lib/kit/database/session";
import type { Statement } from "@/lib/kit/sql";
import { PART_NAMES, PARTS, type Part, type PartName } from "./commit-parts";
import { timestampOf } from "./fragments";

// A commit is one statement. Each kind of row travels as one parameter of text: cells joined by chr(31), rows by
// chr(30), and an empty cell for null. Only ids, numbers and JSON are sent, and those never hold either character.

export const ROW_SEPARATOR = "\x1e";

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
  return Object.entries({ accountId: "text", ...PARTS[part].columns }).map(([column, type], index) => {
    const name = column.replace(/[A-Z]/g, "_$&").toLowerCase();
    const cell = `c[${index + 1}]`;
    if (type === "time") return { name, value: timestampOf(cell) };
    return { name, value: type === "label" ? `coalesce(${cell}, '')` : `${cell}::${type === "sum" ? "bigint" : type}` };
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
    clauses.push(`won AS (UPDATE account_states t SET version = r.version + 1, wake_at = r.wake_at, meter = r.meter,
        hold_changes = r.hold_changes
      FROM ${rows("states")}, LATERAL (SELECT ctid FROM account_states
        WHERE account_id = r.account_id AND version = r.version FOR NO KEY UPDATE SKIP LOCKED) free
      WHERE t.ctid = free.ctid AND ${isLive} ${keysAreNew} RETURNING t.account_id)`);
    applied.push("SELECT account_id FROM won");
  }
  if (parts.includes("reads")) {
    applied.push(`SELECT account_id FROM ${rows("reads")}
      WHERE ${isLive} AND version = (SELECT version FROM account_states s WHERE s.account_id = r.account_id)
        ${keysAreNew}`);
  }
  // Without a changed state there is nothing to write: the idempotency keys of refused calls are only checked.
  for (const part of parts.includes("states") ? parts : []) {
    const { write }: Part = PARTS[part];
    // IS TRUE keeps the planner from turning the IN into a join, so each row costs one look into a hash table.
    const ofWinners = rows(part, `WHERE (c[1] COLLATE "C" IN (SELECT account_id FROM won)) IS TRUE`);
    const names = columnsOf(part).map(({ name }) => name);
    if (write) clauses.push(`"${part}_written" AS (${write(ofWinners, names)})`);
  }
  return `${clauses.length > 0 ? `WITH ${clauses.join(",\n")}` : ""}
    SELECT string_agg(account_id, ','), ${durableCommit("transaction")} AS durable
    FROM (${applied.join(" UNION ALL ")}) applied`;
}
