import pg from "pg";
import { HISTORY_TABLE, readMigrations } from "./migrate";

const ROWS_AT_ONCE = 500;

const TABLES = `SELECT oid::regclass::text AS name,
    ARRAY(SELECT confrelid::regclass::text FROM pg_constraint WHERE conrelid = c.oid AND contype = 'f') AS parents
  FROM pg_class c WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace ORDER BY oid`;
const SEQUENCES = `SELECT format('SELECT setval(%L, %s);', quote_ident(sequencename), last_value) AS line
  FROM pg_sequences WHERE schemaname = 'public' AND last_value IS NOT NULL`;

/**
 * The embedded database as one transaction of SQL. The tables come from the migrations and not from `pg_dump`, whose
 * output loads only into a PostgreSQL as new as PGlite's.
 */
export async function* exportDatabase(pool: pg.Pool, root: string): AsyncGenerator<string> {
  const migrations = readMigrations(root);
  const applied = await pool.query<{ name: string }>(
    "SELECT migration_name AS name FROM _prisma_migrations ORDER BY 1",
  );
  yield `BEGIN;\nSET LOCAL client_encoding = 'UTF8';\nSET LOCAL statement_timeout = 0;\n${HISTORY_TABLE};\n`;
  for (const { name } of applied.rows) {
    const sql = migrations.get(name);
    if (sql === undefined) throw new Error(`The database has migration ${name}. Export it with a later Farebox.`);
    yield `\n-- ${name}\n${sql}`;
  }
  const { rows: tables } = await pool.query<{ name: string; parents: string[] }>(TABLES);
  const names = parentsFirst(tables);
  // Migrations put in rows of their own, and triggers would make others a second time.
  for (const name of names) yield `ALTER TABLE ${name} DISABLE TRIGGER USER;\n`;
  yield `TRUNCATE ${names.join(", ")};\n`;
  for (const name of names) yield* insertsOf(pool, name);
  for (const name of names) yield `ALTER TABLE ${name} ENABLE TRIGGER USER;\n`;
  for (const { line } of (await pool.query<{ line: string }>(SEQUENCES)).rows) yield `${line}\n`;
  yield "COMMIT;\n";
}

function parentsFirst(tables: readonly { name: string; parents: string[] }[]): string[] {
  const [seen, ordered] = [new Set<string>(), [] as string[]];
  const visit = (name: string): void => {
    if (seen.has(name)) return;
    seen.add(name);
    for (const parent of tables.find((table) => table.name === name)?.parents ?? []) visit(parent);
    ordered.push(name);
  };
  for (const { name } of tables) visit(name);
  return ordered;
}

/** A row's own text form reads back exactly, whatever its columns' types. */
async function* insertsOf(pool: pg.Pool, table: string): AsyncGenerator<string> {
  const client = await pool.connect();
  try {
    await client.query(`BEGIN; DECLARE everything NO SCROLL CURSOR FOR SELECT (t.*)::text AS row FROM ${table} t`);
    for (;;) {
      const { rows } = await client.query<{ row: string }>(`FETCH ${ROWS_AT_ONCE} FROM everything`);
      if (rows.length === 0) return;
      const values = rows.map(({ row }) => pg.escapeLiteral(row)).join(",\n");
      yield `INSERT INTO ${table} SELECT * FROM unnest(ARRAY[\n${values}\n]::${table}[]);\n`;
    }
  } finally {
    await client.query("ROLLBACK").finally(() => client.release());
  }
}
