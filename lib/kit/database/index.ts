// The connection to PostgreSQL or to the embedded database, with its deadlines, migrations and errors.
// It may use the rest of the kit, except mail.
import { PrismaPg } from "@prisma/adapter-pg";
import type pg from "pg";
import { messageOf, StartError } from "../errors";
import { type Prisma, PrismaClient } from "../generated/client";
import type { Log } from "../log";
import type { Settings } from "../settings";
import { readDatabaseAddress } from "./address";
import { type ClientConfig, DatabaseClient } from "./client";
import { PrismaPgWithDeadlines, QUERY_MS, TRANSACTION_DEADLINES } from "./deadlines";
import { startEmbeddedDatabase } from "./embedded";
import { BackingOffPool, Outage } from "./pool";
import type { SessionSettings } from "./session";
import { WriteWatch } from "./write-watch";

/** The Prisma client inside a transaction. The client itself fits wherever this is asked for. */
export type Tx = Prisma.TransactionClient;

export interface Database {
  embedded: boolean;
  /** Whether a pooler such as PgBouncer stands between Farebox and PostgreSQL. */
  pooled: boolean;
  /** How the connections are protected. */
  tls: "none" | "unverified" | "verified";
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
/** The server has no TLS, or its pg_hba.conf admits this client only without. */
const TLS_NOT_OFFERED = /does not support SSL|pg_hba\.conf/;
/** The system's own delay is two hours, for which a connection to a host that has vanished would stay in the pool. */
const KEEP_ALIVE = { keepAlive: true, keepAliveInitialDelayMillis: 10_000 };

// The ledger only ever looks rows up by key. Without these, a plan made while a table was small scans it when large.
const LEDGER_SESSION: SessionSettings = {
  enable_seqscan: "off",
  enable_bitmapscan: "off",
  enable_hashjoin: "off",
  enable_mergejoin: "off",
  jit: "off",
  plan_cache_mode: "force_generic_plan",
  statement_timeout: "10s",
};
// PGlite has one backend, whose prepared statements outlive a connection.
const EMBEDDED_SESSION = "DEALLOCATE ALL; SET TIME ZONE 'UTC'";

export async function openDatabase(settings: Settings, log: Log): Promise<Database> {
  const embedded = settings.databaseUrl ? null : await startEmbeddedDatabase(settings.dataDir, !settings.demo);
  const schema = settings.databaseSchema;
  const address = settings.databaseUrl ? await findServer(settings.databaseUrl, settings) : {};
  // Only in pipeline mode does `pg` close a connection whose query has timed out.
  const server = { ...address, Client: DatabaseClient, application_name: "farebox", pipeline: true, ...KEEP_ALIVE };
  let pooled = false;
  const setUpWith =
    (more: SessionSettings) =>
    async (client: pg.ClientBase): Promise<void> => {
      await (client as DatabaseClient).setUp(schema, more);
      pooled = (client as DatabaseClient).pooled;
    };
  const writes: WriteWatch = new WriteWatch(() => (embedded ? [pool] : [ledgerPool, pool]), log);
  const watchers = { log, writes, outage: new Outage() };
  const pool = embedded
    ? openPool(
        { host: embedded.host, port: 5432, user: "postgres", ssl: false, max: 1 },
        (client) => client.query(EMBEDDED_SESSION),
        watchers,
      )
    : openPool(
        { ...server, max: settings.databaseConnections, connectionTimeoutMillis: 10_000, query_timeout: QUERY_MS },
        setUpWith({}),
        watchers,
      );
  const ledgerPool = embedded
    ? pool
    : openPool(
        { ...server, max: LEDGER_CONNECTIONS, connectionTimeoutMillis: 5000, query_timeout: 15_000 },
        setUpWith(LEDGER_SESSION),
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
  const tls = typeof address.ssl === "object" ? (address.ssl.rejectUnauthorized ? "verified" : "unverified") : "none";
  return { embedded: embedded !== null, pooled, tls, prisma, pool, ledgerPool, begin, writes, close };
}

/** Where TLS is optional, one trial connection settles it for the life of the process. */
async function findServer(url: string, settings: Settings): Promise<ClientConfig> {
  const { config, tlsIsOptional } = readDatabaseAddress(url, settings.databaseTls);
  if (!tlsIsOptional) return config;
  const connect = async (tried: ClientConfig): Promise<ClientConfig> => {
    const client = new DatabaseClient({ ...tried, connectionTimeoutMillis: 10_000 }).on("error", () => undefined);
    await client.connect().finally(() => client.end());
    return tried;
  };
  return connect(config)
    .catch((error: unknown) => {
      if (!TLS_NOT_OFFERED.test(messageOf(error))) throw error;
      return connect({ ...config, ssl: false });
    })
    .catch(cannotOpen);
}

function cannotOpen(error: unknown): never {
  throw new StartError(`The database at DATABASE_URL cannot be opened: ${messageOf(error)}`);
}

function openPool(
  config: pg.PoolConfig,
  onConnect: (client: pg.ClientBase) => Promise<unknown>,
  { log, writes, outage }: { log: Log; writes: WriteWatch; outage: Outage },
): pg.Pool {
  const pool = new BackingOffPool({ ...config, idleTimeoutMillis: 0, onConnect }, outage);
  pool.on("connect", (client) => client.connection.on("errorMessage", (error) => writes.note(error)));
  pool.on("error", (err) => log.warn({ err }, "a database connection was lost"));
  // A client that is checked out reports a lost connection to its query. Unheard, the event would end the process.
  pool.on("connect", (client) => client.on("error", () => undefined));
  return pool;
}

async function checkServer(pool: pg.Pool): Promise<void> {
  const { rows } = await pool
    .query<{ major: number }>("SELECT current_setting('server_version_num')::int / 10000 AS major")
    .catch(cannotOpen);
  const major = rows[0]?.major ?? 0;
  if (major < OLDEST_POSTGRES) {
    throw new StartError(`DATABASE_URL is PostgreSQL ${major}. Farebox needs ${OLDEST_POSTGRES} or later.`);
  }
}
