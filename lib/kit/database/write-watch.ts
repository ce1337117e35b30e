import { setTimeout as sleep } from "node:timers/promises";
import type pg from "pg";
import { FareboxError } from "../errors";
import type { Log } from "../log";
import { type Sql, sqlOn } from "../sql";
import { TRANSACTION_DEADLINES } from "./deadlines";
import { wasRejected, whyWritesFail } from "./errors";

const PAUSE_MS = { first: 250, most: 2000 };

/** Changes nothing, and fails on a database that is read-only. */
export const EMPTY_WRITE = "UPDATE installation SET id = id WHERE false";

type Write = (sql: Sql) => Promise<unknown>;

/**
 * Knows when the database answers but refuses writes, because it is read-only or its disk is full. Calls are then
 * turned away before they are served, since a hold may still fit on a disk where its charge would not.
 */
export class WriteWatch {
  /** Why writes fail, or null while they work. */
  problem: string | null = null;
  private refused: Write | undefined;

  constructor(
    private readonly pools: () => readonly [ledger: pg.Pool, ...others: pg.Pool[]],
    private readonly log: Log,
  ) {}

  /** Throws `unavailable` while there is a `problem`. It asks the database nothing. */
  check(): void {
    if (this.problem) throw new FareboxError("unavailable", this.problem);
  }

  /** Takes any of the database's errors. The `write` that met it is the surest test of whether writes work again. */
  note(error: unknown, write?: Write): void {
    const problem = whyWritesFail(error);
    if (!problem) return;
    this.refused = write ?? this.refused;
    if (!this.problem) {
      this.log.error({ err: error }, problem);
      void this.waitForWrites();
    }
    this.problem = problem;
  }

  private async waitForWrites(): Promise<void> {
    const [pool] = this.pools();
    for (let pauseMs = PAUSE_MS.first; ; pauseMs = Math.min(2 * pauseMs, PAUSE_MS.most)) {
      await sleep(pauseMs, null, { ref: false });
      if (pool.ending) return;
      if (await this.rehearse(pool)) break;
    }
    // A connection from before a failover may still lead to the read-only server.
    const idle = this.pools().flatMap((each) => Array.from({ length: each.idleCount }, () => each.connect()));
    await Promise.allSettled(idle.map(async (client) => (await client).release(true)));
    this.problem = null;
    this.refused = undefined;
    this.log.info("the database takes writes again");
  }

  /** Makes the refused write again and rolls it back. The connection is then closed, so the next try gets a new one. */
  private async rehearse(pool: pg.Pool): Promise<boolean> {
    let client: pg.PoolClient | undefined;
    try {
      client = await pool.connect();
      await client.query(`BEGIN; ${TRANSACTION_DEADLINES}; ${EMPTY_WRITE}`);
      await this.refused?.(sqlOn(client));
      await client.query("ROLLBACK");
      return true;
    } catch (error) {
      // Any other error from the server is the statement's own, and would never go away.
      if (wasRejected(error) && !whyWritesFail(error)) this.refused = undefined;
      return false;
    } finally {
      client?.release(true);
    }
  }
}
