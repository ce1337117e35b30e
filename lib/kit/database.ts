import { PrismaPg } from "@prisma/adapter-pg";
import type pg from "pg";
import { PrismaPgWithDeadlines, QUERY_MS, TRANSACTION_DEADLINES } from "./database-deadlines";
import { BackingOffPool, Outage } from "./database-pool";
import { correctDefaults } from "./database-session";
import { startEmbeddedDatabase } from "./embedded-database";
import { messageOf, StartError } from "./errors";
import { type Prisma, PrismaClient } from "./generated/client";
import type { Log } from "./log";
import type { Settings } from "./settings";
import { WriteWatch } from "./write-watch";

/** The Prisma client inside a transaction. The client itself fits wherever this is asked for. */
export type Tx = Prisma.TransactionClient;

export interface Database {
  embedded: boolean;
  prisma: PrismaClient;
  /** Prisma's connections, for what Prisma cannot do: migrations, the export, and queries with a timeout. */
  pool: pg.Pool;
  /** The ledger's own connections, so that slow pages never hold up a charge. The same one where embedded. */
  ledgerPool: pg.Pool;
  /** SQL that opens a transaction with its deadlines, on a connection from either pool. */
  begin: string;
  writes: WriteWatch;
  close(): Promise<void>;
}

/** One for each of the ledger's three lanes, and one for looking up keys. */
const LEDGER_CONNECTIONS = 4;
const OLDEST_POSTGRES = 15;
/** The system's own delay is two hours, for which a connection to a host that has vanished would stay in the pool. */
const KEEP_ALIVE = { keepAlive: true, keepAliveInitialDelayMillis: 10_000 };

// The ledger only ever looks rows up by key. Without these, a plan made while a table was small scans it when large.
const LEDGER_SESSION = `SET enable_seqscan = off; SET enable_bitmapscan = off; SET enable_hashjoin = off;
  SET enable_mergejoin = off; SET jit = off; SET plan_cache_mode = force_generic_plan; SET statement_timeout = '10s'`;
// PGlite has one backend, whose prepared statements outlive a connection.
const EMBEDDED_SESSION = "DEALLOCATE ALL; SET TIME ZONE 'UTC'";

export async function openDatabase(settings: Settings, log: Log): Promise<Database> {
  const embedded = settings.databaseUrl ? null : await startEmbeddedDatabase(settings.dataDir, !settings.demo);
  const schema = settings.databaseSchema;
  const connectionString = settings.databaseUrl ?? undefined;
  // Only in pipeline mode does `pg` close a connection whose query has timed out.
  const server = { connectionString, application_name: "farebox", pipeline: true, ...KEEP_ALIVE };
  const writes: WriteWatch = new WriteWatch(() => (embedded ? [pool] : [ledgerPool, pool]), log);
  const watchers = { log, writes, outage: new Outage() };
  const pool = embedded
    ? openPool({ host: embedded.host, port: 5432, user: "postgres", ssl: false, max: 1 }, EMBEDDED_SESSION, watchers)
    : openPool(
        { ...server, max: settings.databaseConnections, connectionTimeoutMillis: 10_000, query_timeout: QUERY_MS },
        correctDefaults(schema),
        watchers,
      );
  const ledgerPool = embedded
    ? pool
    : openPool(
        { ...server, max: LEDGER_CONNECTIONS, connectionTimeoutMillis: 5000, query_timeout: 15_000 },
        `${correctDefaults(schema)}; ${LEDGER_SESSION}`,
        watchers,
      );
  const prisma = new PrismaClient({
    adapter: new (embedded ? PrismaPg : PrismaPgWithDeadlines)(pool, { schema }),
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
  // The embedded database has one session, which no other process waits for and no deadline may end.
  const begin = embedded ? "BEGIN" : `BEGIN; ${TRANSACTION_DEADLINES}`;
  return { embedded: embedded !== null, prisma, pool, ledgerPool, begin, writes, close };
}

function openPool(
  config: pg.PoolConfig,
  session: string,
  { log, writes, outage }: { log: Log; writes: WriteWatch; outage: Outage },
): pg.Pool {
  const pool = new BackingOffPool(
    { ...config, idleTimeoutMillis: 0, onConnect: (client) => client.query(session) },
    outage,
  );
  pool.on("connect", (client) => client.connection.on("errorMessage", (error) => writes.note(error)));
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
