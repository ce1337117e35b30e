import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { messageOf, StartError } from "../errors";
import { sha256 } from "../ids";
import { withDeadline } from "../sql";
import { LONG_QUERY_MS } from "./deadlines";
import { checkMayMigrate, checkMayServe } from "./grants";

const LOCK_ID = 72_707_369; // The lock that Prisma's own tool takes.
const FIRST_MIGRATION = "0001_core";
/** Release 0.1.0 ended with this one. It ignored `?schema=`, and made its tables in `public`. */
const LAST_ALWAYS_PUBLIC = "0005_admin";
const DUPLICATE_TABLE = "42P07";
const OWN_SCHEMA =
  "Give Farebox a schema of its own by adding ?schema=farebox to DATABASE_URL, or use another database.";

export const HISTORY_TABLE = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id varchar(36) PRIMARY KEY, checksum varchar(64) NOT NULL, finished_at timestamptz,
  migration_name varchar(255) NOT NULL, logs text, rolled_back_at timestamptz,
  started_at timestamptz NOT NULL DEFAULT now(), applied_steps_count integer NOT NULL DEFAULT 0)`;

/**
 * Applies the migrations that the database lacks, all or none, and gives their names. `prisma migrate deploy` would
 * need an engine that is downloaded apart; this keeps the same history table.
 */
export async function migrate(pool: pg.Pool, root: string, schema = "public"): Promise<string[]> {
  const migrations = readMigrations(root);
  const client = await pool.connect();
  try {
    await client.query(withDeadline(LONG_QUERY_MS, `BEGIN; SELECT pg_advisory_xact_lock(${LOCK_ID})`));
    const { pending } = await compareHistory(client, schema, migrations);
    // A role that may only use the tables gets this far, as long as another role has migrated the database.
    const applied = pending.length > 0 ? await applyPending(client, schema, migrations) : [];
    await client.query("COMMIT");
    return applied;
  } catch (error) {
    await client.query("ROLLBACK").catch(() => undefined);
    throw error;
  } finally {
    client.release();
  }
}

export interface SchemaState {
  /** The migrations that the database lacks. */
  pending: string[];
  /** Those that a later release has applied. They only add, so this release serves on. */
  later: string[];
}

/** Changes nothing, and throws what would stop a start. */
export async function readSchemaState(pool: pg.Pool, root: string, schema: string): Promise<SchemaState> {
  const client = await pool.connect();
  try {
    const state = await compareHistory(client, schema, readMigrations(root));
    if (state.pending.length > 0) await checkMayMigrate(client, schema);
    return state;
  } finally {
    client.release();
  }
}

async function compareHistory(
  client: pg.PoolClient,
  schema: string,
  migrations: Map<string, string>,
): Promise<SchemaState> {
  await checkMayServe(client, schema, ["_prisma_migrations"]);
  const history = (await readHistory(client, schema)).filter(({ name }) => isNumbered(name));
  const later = history.flatMap(({ name }) => (migrations.has(name) ? [] : name));
  const pending = [...migrations.keys()].filter((name) => !history.some((applied) => applied.name === name));
  for (const { name, checksum } of history) {
    const sql = migrations.get(name);
    if (sql !== undefined && sha256(sql) !== checksum)
      throw new StartError(`Migration ${name} has changed since it was applied.`);
  }
  if (later.length > 0 && pending.length > 0 && !pending.includes(FIRST_MIGRATION)) {
    throw new StartError(
      `The database has migration ${later[0]} but lacks ${pending[0]}, so it is from another line of Farebox.`,
    );
  }
  if (pending.length === 0) {
    const tables = [...migrations.values()].join("\n").match(/(?<=^CREATE TABLE )\w+/gm) ?? [];
    await checkMayServe(client, schema, tables);
  }
  return { pending, later };
}

async function applyPending(client: pg.PoolClient, schema: string, migrations: Map<string, string>): Promise<string[]> {
  await checkMayMigrate(client, schema);
  const { rowCount } = await client.query("SELECT FROM pg_namespace WHERE nspname = $1", [schema]);
  if (rowCount === 0) await client.query(`CREATE SCHEMA ${pg.escapeIdentifier(schema)}`);
  await client.query(HISTORY_TABLE);
  if ((await readHistory(client, schema)).length === 0) await moveOutOfPublic(client, schema, migrations);
  const history = await readHistory(client, schema);
  if (!history.some(({ name }) => name === FIRST_MIGRATION)) await checkVacant(client, history);
  const pending = [...migrations].filter(([name]) => !history.some((applied) => applied.name === name));
  for (const [name, sql] of pending) await applyMigration(client, name, sql);
  return pending.map(([name]) => name);
}

interface Applied {
  name: string;
  checksum: string;
}

async function readHistory(client: pg.PoolClient, schema: string): Promise<Applied[]> {
  const table = `${pg.escapeIdentifier(schema)}._prisma_migrations`;
  const readable = await client.query(
    `SELECT FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE nspname = $1
       AND relname = '_prisma_migrations' AND has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT')`,
    [schema],
  );
  if (readable.rowCount === 0) return [];
  const text = `SELECT migration_name AS name, checksum FROM ${table} WHERE finished_at IS NOT NULL`;
  return (await client.query<Applied>(text)).rows;
}

/** Farebox's names start with four digits. Prisma's tool gives another application's a timestamp, or `0_init`. */
function isNumbered(name: string): boolean {
  return /^\d{4}_/.test(name);
}

async function checkVacant(client: pg.PoolClient, [foreign]: readonly Applied[]): Promise<void> {
  if (foreign) {
    throw new StartError(
      `Another application keeps its tables in this database: it has the Prisma migration ${foreign.name}. ${OWN_SCHEMA}`,
    );
  }
  const encoding = (await client.query<{ server_encoding: string }>("SHOW server_encoding")).rows[0]?.server_encoding;
  if (encoding === "UTF8" || encoding === "SQL_ASCII") return;
  throw new StartError(
    `The database has the encoding ${encoding}, which cannot hold every name. Make one with \`createdb --encoding=UTF8 --template=template0\`.`,
  );
}

/** Otherwise an upgrade with `?schema=` would start on an empty schema, beside its own data. */
async function moveOutOfPublic(client: pg.PoolClient, schema: string, migrations: Map<string, string>): Promise<void> {
  const own = (await readHistory(client, "public")).filter(
    ({ name, checksum }) => sha256(migrations.get(name) ?? "") === checksum,
  );
  const names = own.map(({ name }) => name).sort();
  if (names.at(-1) !== LAST_ALWAYS_PUBLIC) return;
  const sql = names.map((name) => migrations.get(name)).join("\n");
  for (const [, kind, name] of sql.matchAll(/^CREATE (TABLE|FUNCTION) (\w+)/gm)) {
    await client.query(`ALTER ${kind} public.${name} SET SCHEMA ${pg.escapeIdentifier(schema)}`);
  }
  await client.query(
    `WITH moved AS (DELETE FROM public._prisma_migrations WHERE migration_name = ANY ($1) RETURNING *)
     INSERT INTO _prisma_migrations SELECT * FROM moved`,
    [names],
  );
}

/** By name, in the order in which they apply. */
export function readMigrations(root: string): Map<string, string> {
  const folder = join(root, "prisma", "migrations");
  const names = readdirSync(folder, { withFileTypes: true }).flatMap((item) => (item.isDirectory() ? item.name : []));
  // Git on Windows may change line endings, which must not change a checksum.
  const read = (name: string): string => readFileSync(join(folder, name, "migration.sql"), "utf8").replace(/\r/g, "");
  return new Map(names.sort().map((name) => [name, read(name)]));
}

async function applyMigration(client: pg.PoolClient, name: string, sql: string): Promise<void> {
  await client.query(withDeadline(LONG_QUERY_MS, sql)).catch((error: unknown) => {
    const cure = error instanceof pg.DatabaseError && error.code === DUPLICATE_TABLE ? `. ${OWN_SCHEMA}` : "";
    throw new StartError(`Migration ${name} failed, and the database is as it was: ${messageOf(error)}${cure}`);
  });
  await client.query(
    `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
     VALUES ($1, $2, $3, now(), 1)`,
    [randomUUID(), sha256(sql), name],
  );
}
