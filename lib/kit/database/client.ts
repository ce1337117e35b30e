import pg from "pg";
import { durableCommit, type SessionSettings, setForSession, setForTransaction } from "./session";
import { nameRefusedCertificate, requireChannelBinding } from "./tls";

const BEGIN = /^\s*BEGIN\b([^;]*)/;
const END = /(?:^|;)\s*(COMMIT|ROLLBACK)\s*$/;
const DURABLE = `SELECT ${durableCommit("transaction")}`;
/** A process that freezes before its COMMIT is sent must not keep the statement's locks. */
const IDLE_DEADLINE = "SET LOCAL idle_in_transaction_session_timeout = '8s'";

type Query = pg.QueryConfig & { query_timeout?: number };
type Callback = (error: Error | null, result?: pg.QueryResult) => void;

export interface ClientConfig extends pg.PoolConfig {
  needsChannelBinding?: boolean;
  /** Whether the address is a pooler's. By default each connection finds that out. */
  pooled?: boolean;
}

/**
 * A connection to PostgreSQL, or to a pooler such as PgBouncer. A pooler lends a session for one transaction and then
 * passes it to another client, so behind one nothing is prepared by name, and every transaction brings its settings.
 */
export class DatabaseClient extends pg.Client {
  declare readonly processID: number;
  pooled = false;
  private inTransaction = false;
  private readonly checkBinding: (() => void) | undefined;

  constructor(private readonly config: ClientConfig = {}) {
    super(config);
    nameRefusedCertificate(this.connection);
    this.checkBinding = config.needsChannelBinding ? requireChannelBinding(this.connection) : undefined;
  }

  /** Call it once, before any query. */
  async setUp(schema: string, more: SessionSettings): Promise<void> {
    this.checkBinding?.();
    this.pooled = this.config.pooled ?? (await this.isBehindPooler());
    if (!this.pooled) return void (await this.query(setForSession(schema, more)));
    const settings = setForTransaction(schema, more);
    // This takes the forms of `query` that the pool, Prisma and Farebox use. A direct connection keeps `pg`'s own.
    const query = (first: string | Query, values?: unknown[], done?: Callback): Promise<pg.QueryResult> | undefined => {
      const given = typeof first === "string" ? { text: first } : first;
      const result = this.sendPooled({ ...given, values: values ?? given.values, name: undefined }, settings);
      if (!done) return result;
      result.then((answer) => done(null, answer), done);
    };
    Object.assign(this, { query });
  }

  /** PostgreSQL greets a client with its session's process id. A pooler has no session yet, and makes one up. */
  private async isBehindPooler(): Promise<boolean> {
    const { rows } = await this.query<{ pid: number }>("SELECT pg_backend_pid() AS pid");
    return rows[0]?.pid !== this.processID;
  }

  /** What is added to a query goes out in the same write, so it costs no round trip. */
  private async sendPooled(query: Query, settings: string): Promise<pg.QueryResult> {
    const begin = (mode = ""): string => `BEGIN ISOLATION LEVEL READ COMMITTED ${mode}; ${settings}`;
    const [begins, end] = [BEGIN.test(query.text), END.exec(query.text)?.[1]];
    const isAlone = !this.inTransaction && !begins && !end;
    const commits = this.inTransaction && end === "COMMIT";
    this.inTransaction = (this.inTransaction || begins) && !end;

    const send = (text: string): Promise<pg.QueryResult> =>
      super.query({ text, query_timeout: query.query_timeout } as Query);
    const { stream } = this.connection;
    stream.cork();
    const before = isAlone && send(`${begin()}; ${IDLE_DEADLINE}; ${DURABLE}`);
    // In a transaction that has failed this fails too, and the COMMIT then rolls back as it would have.
    if (commits) send(DURABLE).catch(() => undefined);
    const own = super.query({ ...query, text: query.text.replace(BEGIN, (_, mode: string) => begin(mode)) });
    const after = isAlone && send("COMMIT");
    stream.uncork();
    // A failure is reported only once the COMMIT has ended the transaction, so that the connection is fit for reuse.
    const failed = (await Promise.allSettled([before, own, after])).find(({ status }) => status === "rejected");
    if (failed?.status === "rejected") throw failed.reason;
    return own;
  }
}
