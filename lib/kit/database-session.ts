import pg from "pg";

/** What Farebox's statements rely on. A server, a database or a role can have other defaults. */
const NEEDED = {
  TimeZone: "UTC",
  DateStyle: "ISO, MDY",
  IntervalStyle: "postgres",
  client_encoding: "UTF8",
  bytea_output: "hex",
  extra_float_digits: "1",
  standard_conforming_strings: "on",
  array_nulls: "on",
  transform_null_equals: "off",
  default_transaction_isolation: "read committed",
  lock_timeout: "0",
  statement_timeout: "0",
  transaction_timeout: "0",
  idle_session_timeout: "0",
};

/** An SQL expression that makes a commit wait for the disk. Every value but `off` does, and some wait for more. */
export function durableCommit(scope: "transaction" | "session"): string {
  return `CASE WHEN current_setting('synchronous_commit') = 'off'
    THEN set_config('synchronous_commit', 'on', ${scope === "transaction"}) END`;
}

/** Sets only what differs, so a connection to a server with the usual defaults keeps no state from this. */
export function correctDefaults(schema: string): string {
  const rows = Object.entries(NEEDED).map(([name, value]) => `('${name}', '${value}')`);
  return `SELECT set_config(name, value, false) FROM (VALUES ${rows}) needed (name, value)
      WHERE current_setting(name, true) <> value;
    SELECT ${durableCommit("session")};
    SELECT set_config('search_path', ${pg.escapeLiteral(pg.escapeIdentifier(schema))}, false)
      WHERE current_schema() IS DISTINCT FROM ${pg.escapeLiteral(schema)}`;
}
