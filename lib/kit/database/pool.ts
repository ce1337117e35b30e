import pg from "pg";
import { elapsedMs } from "../time";

const PAUSE_MS = { least: 25, most: 1000 };

type OnConnect = (error: Error | undefined, client: pg.PoolClient | undefined, done: () => void) => void;

/** Whether the database has been turning new connections away. A process's pools share one. */
export class Outage {
  private failure: { error: Error; since: number; retryAt: number } | null = null;

  /** The last error, while it is too soon to try again. The pause grows with the length of the outage. */
  get recentError(): Error | undefined {
    return this.failure && elapsedMs() < this.failure.retryAt ? this.failure.error : undefined;
  }

  note(error: Error): void {
    const now = elapsedMs();
    const since = this.failure?.since ?? now;
    const pauseMs = Math.min(Math.max((now - since) / 4, PAUSE_MS.least), PAUSE_MS.most);
    this.failure = { error, since, retryAt: now + pauseMs };
  }

  end(): void {
    this.failure = null;
  }
}

/** A pool that fails at once during an outage, so that a database which is recovering is not flooded with attempts. */
export class BackingOffPool extends pg.Pool {
  constructor(
    config: pg.PoolConfig,
    private readonly outage: Outage,
  ) {
    super(config);
    this.on("connect", () => outage.end());
  }

  override connect(): Promise<pg.PoolClient>;
  override connect(callback: OnConnect): void;
  override connect(callback?: OnConnect): Promise<pg.PoolClient> | undefined {
    const connecting = this.idleCount > 0 || this.totalCount >= this.options.max ? super.connect() : this.open();
    if (!callback) return connecting;
    connecting.then(
      (client) => callback(undefined, client, client.release),
      (error: Error) => callback(error, undefined, () => undefined),
    );
  }

  private async open(): Promise<pg.PoolClient> {
    if (this.outage.recentError) throw this.outage.recentError;
    return super.connect().catch((error: Error) => {
      this.outage.note(error);
      throw error;
    });
  }
}
