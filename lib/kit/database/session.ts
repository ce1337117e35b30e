import pg from "pg";

/** PostgreSQL's settings, by name. */
export type SessionSettings = Readonly<Record<string, string>>;

/** What Farebox's statements rely on. A server, a database or a role can have other defaults. */
const NEEDED: SessionSettings = {
  TimeZone: "UTC",
  DateStyle: "ISO, MDY",
  IntervalStyle: "postgres",
  client_encoding: "UTF8",
  bytea_output: "hex",
  extra_float_digits: "1",
  standard_conforming_strings: "on",
  array_nulls: "on",
  transform_null_equals: "off",
  lock_timeout: "0",
  statement_timeout: "0",
};

/** Behind a pooler these stay as the server has them, and each BEGIN names its isolation level. */
const NEEDED_BY_SESSION: SessionSettings = {
  default_transaction_isolation: "read committed",
  transaction_timeout: "0",
  idle_session_timeout: "0",
};

/** An SQL expression that makes a commit wait for the disk. Every value but `off` does, and some wait for more. */
export function durableCommit(scope: "transaction" | "session"): string {
  return `CASE WHEN current_setting('synchronous_commit') = 'off'
    THEN set_config('synchronous_commit', 'on', ${scope === "transaction"}) END`;
}

/** SQL for a connection that has a session to itself. It sets only what differs, and skips what an old server lacks. */
export function setForSession(schema: string, more: SessionSettings): string {
  const settings = Object.entries({ ...NEEDED, ...NEEDED_BY_SESSION, ...more });
  const rows = settings.map(([name, value]) => `('${name}', '${value}')`);
  return `SELECT set_config(name, value, false) FROM (VALUES ${rows}) needed (name, value)
      WHERE current_setting(name, true) <> value;
    SELECT ${durableCommit("session")};
    SELECT set_config('search_path', ${pg.escapeLiteral(pg.escapeIdentifier(schema))}, false)
      WHERE current_schema() IS DISTINCT FROM ${pg.escapeLiteral(schema)}`;
}

/** The same settings for one transaction. It has no SELECT, after which the isolation level could not be chosen. */
export function setForTransaction(schema: string, more: SessionSettings): string {
  return Object.entries({ ...NEEDED, ...more, search_path: schema })
    .map(([name, value]) => `SET LOCAL ${name} = '${value}'`)
    .join("; ");
}
