import pg from "pg";
import { StartError } from "../errors";

// A role needs no right to change the migration history, nor to do what a table's append-only trigger refuses.
const LACKING = `SELECT c.relname AS name FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE nspname = $1 AND relname = ANY ($2) AND NOT (has_schema_privilege(n.oid, 'USAGE')
    AND has_table_privilege(c.oid, 'SELECT')
    AND (relname = '_prisma_migrations' OR has_table_privilege(c.oid, 'INSERT')
      AND NOT EXISTS (SELECT FROM (VALUES ('DELETE', 8), ('UPDATE', 16)) change (privilege, trigger_bit)
        WHERE NOT has_table_privilege(c.oid, privilege) AND NOT EXISTS (
          SELECT FROM pg_trigger WHERE tgrelid = c.oid AND tgname = 'append_only' AND tgtype & trigger_bit <> 0)))
    AND NOT EXISTS (SELECT FROM pg_depend JOIN pg_class s ON s.oid = objid
      WHERE classid = 'pg_class'::regclass AND refobjid = c.oid AND deptype = 'a'
        AND CASE WHEN s.relkind = 'S' THEN NOT has_sequence_privilege(s.oid, 'USAGE, UPDATE') END))
  ORDER BY 1`;

const IDENTITY = `SELECT quote_ident(current_user) AS role, quote_ident(current_database()) AS database,
    quote_ident($1) AS schema, to_regnamespace(quote_ident($1)) IS NOT NULL AS "hasSchema",
    has_schema_privilege(to_regnamespace(quote_ident($1)), 'CREATE')
      AND has_schema_privilege(to_regnamespace(quote_ident($1)), 'USAGE') AS "mayCreate",
    has_database_privilege(current_database(), 'CREATE') AS "mayCreateSchema",
    has_database_privilege(current_database(), 'TEMPORARY') AS "mayCreateTemporary",
    (SELECT relowner::regrole::text FROM pg_class WHERE relname = '_prisma_migrations'
      AND relnamespace = to_regnamespace(quote_ident($1)) AND NOT pg_has_role(relowner, 'USAGE')) AS "otherOwner"`;

/** Who is connected, and what that role may do. The names are quoted for SQL. */
interface Identity {
  role: string;
  database: string;
  schema: string;
  hasSchema: boolean;
  mayCreate: boolean | null;
  mayCreateSchema: boolean;
  mayCreateTemporary: boolean;
  /** The role that migrated the database, if that was another. */
  otherOwner: string | null;
}

async function readIdentity(client: pg.ClientBase, schema: string): Promise<Identity> {
  return (await client.query<Identity>(IDENTITY, [schema])).rows[0] as Identity;
}

/** Throws with the grants to make, unless the role may use those of `tables` that exist. */
export async function checkMayServe(client: pg.ClientBase, schemaName: string, tables: string[]): Promise<void> {
  const [lacking] = (await client.query<{ name: string }>(LACKING, [schemaName, tables])).rows;
  if (!lacking) return;
  const { role, schema } = await readIdentity(client, schemaName);
  const [onTables, onSequences] = ["GRANT SELECT, INSERT, UPDATE, DELETE ON", "GRANT USAGE ON"];
  const lines = [
    `The role ${role} in DATABASE_URL lacks permission on ${schema}.${pg.escapeIdentifier(lacking.name)}. As the role that runs \`farebox migrate\`, run:`,
    `GRANT USAGE ON SCHEMA ${schema} TO ${role};`,
    `${onTables} ALL TABLES IN SCHEMA ${schema} TO ${role};`,
    `${onSequences} ALL SEQUENCES IN SCHEMA ${schema} TO ${role};`,
    `ALTER DEFAULT PRIVILEGES IN SCHEMA ${schema} ${onTables} TABLES TO ${role};`,
    `ALTER DEFAULT PRIVILEGES IN SCHEMA ${schema} ${onSequences} SEQUENCES TO ${role};`,
  ];
  throw new StartError(lines.join("\n  "));
}

/** Throws with the grants to make, unless the role may make and alter tables in the schema. */
export async function checkMayMigrate(client: pg.ClientBase, schemaName: string): Promise<void> {
  const { role, database, schema, hasSchema, otherOwner, ...may } = await readIdentity(client, schemaName);
  const grants = [
    !hasSchema && !may.mayCreateSchema && `GRANT CREATE ON DATABASE ${database} TO ${role};`,
    hasSchema && !may.mayCreate && `GRANT USAGE, CREATE ON SCHEMA ${schema} TO ${role};`,
    !may.mayCreateTemporary && `GRANT TEMPORARY ON DATABASE ${database} TO ${role};`,
  ].filter(Boolean);
  const problem = `The database needs migrating, and the role ${role} in DATABASE_URL`;
  if (otherOwner) {
    throw new StartError(
      `${problem} does not own its tables. Run \`farebox migrate\` with a DATABASE_URL for ${otherOwner}.`,
    );
  }
  if (grants.length === 0) return;
  const cure = "Run `farebox migrate` with a DATABASE_URL for a role that may, or have the database's owner run:";
  throw new StartError([`${problem} may not create tables. ${cure}`, ...grants].join("\n  "));
}
