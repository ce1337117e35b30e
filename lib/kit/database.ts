import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import { correctDefaults } from "./database-session";
import { startEmbeddedDatabase } from "./embedded-database";
import { messageOf, StartError } from "./errors";
import { type Prisma, PrismaClient } from "./generated/client";
import type { Log } from "./log";
import type { Settings } from "./settings";

/** The Prisma client inside a transaction. The client itself fits wherever this is asked for. */
export type Tx = Prisma.TransactionClient;

export interface Database {
  embedded: boolean;
  prisma: PrismaClient;
  /** Prisma's connections, for what Prisma cannot do: migrations, the export, and queries with a timeout. */
  pool: pg.Pool;
  /** The ledger's own connections, so that slow pages never hold up a charge. The same one where embedded. */
  ledgerPool: pg.Pool;
  close(): Promise<void>;
}

const LEDGER_CONNECTIONS = 4;
const OLDEST_POSTGRES = 15;
/** The system's own delay is two hours, for which a connection to a host that has vanished would stay in the pool. */
const KEEP_ALIVE = { keepAlive: true, keepAliveInitialDelayMillis: 10_000 };

// A process that freezes while it holds an account's lock must not block the others for long.
const SESSION = "SET idle_in_transaction_session_timeout = '20s'";
// The ledger only ever looks rows up by key. Without these, a plan made while a table was small scans it when large.
const LEDGER_SESSION = `${SESSION}; SET enable_seqscan = off; SET enable_bitmapscan = off; SET enable_hashjoin = off;
  SET enable_mergejoin = off; SET jit = off; SET plan_cache_mode = force_generic_plan; SET statement_timeout = '10s'`;
// PGlite has one backend, whose prepared statements outlive a connection.
const EMBEDDED_SESSION = "DEALLOCATE ALL; SET TIME ZONE 'UTC'";

export async function openDatabase(settings: Settings, log: Log): Promise<Database> {
  const embedded = settings.databaseUrl ? null : await startEmbeddedDatabase(settings.dataDir, !settings.demo);
  const schema = settings.databaseSchema;
  const server = { connectionString: settings.databaseUrl ?? undefined, application_name: "farebox", ...KEEP_ALIVE };
  const pool = embedded
    ? openPool({ host: embedded.host, port: 5432, user: "postgres", ssl: false, max: 1 }, EMBEDDED_SESSION, log)
    : openPool(
        { ...server, max: settings.databaseConnections, connectionTimeoutMillis: 10_000 },
        `${correctDefaults(schema)}; ${SESSION}`,
        log,
      );
  const ledgerPool = embedded
    ? pool
    : openPool(
        { ...server, max: LEDGER_CONNECTIONS, connectionTimeoutMillis: 5000, query_timeout: 15_000, pipeline: true },
        `${correctDefaults(schema)}; ${LEDGER_SESSION}`,
        log,
      );
  const prisma = new PrismaClient({
    adapter: new PrismaPg(pool, { schema }),
    transactionOptions: { maxWait: embedded ? 60_000 : 10_000, timeout: 30_000 },
  });
  const close = async (): Promise<void> => {
    await prisma.$disconnect();
    await Promise.all([...new Set([pool, ledgerPool])].map((each) => each.end()));
    await embedded?.stop();
  };
  try {
    await checkServer(pool);
  } catch (error) {
    await close();
    throw error;
  }
  return { embedded: embedded !== null, prisma, pool, ledgerPool, close };
}

function openPool(config: pg.PoolConfig, session: string, log: Log): pg.Pool {
  const pool = new pg.Pool({ ...config, idleTimeoutMillis: 0, onConnect: (client) => client.query(session) });
  pool.on("error", (err) => log.warn({ err }, "a database connection was lost"));
  // A client that is checked out reports a lost connection to its query. Unheard, the event would end the process.
  pool.on("connect", (client) => client.on("error", () => undefined));
  return pool;
}

async function checkServer(pool: pg.Pool): Promise<void> {
  const { rows } = await pool
    .query<{ major: number }>("SELECT current_setting('server_version_num')::int / 10000 AS major")
    .catch((error: unknown) => {
      throw new StartError(`The database at DATABASE_URL cannot be opened: ${messageOf(error)}`);
    });
  const major = rows[0]?.major ?? 0;
  if (major < OLDEST_POSTGRES) {
    throw new StartError(`DATABASE_URL is PostgreSQL ${major}. Farebox needs ${OLDEST_POSTGRES} or later.`);
  }
}
