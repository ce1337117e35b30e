import type pg from "pg";
import type { Database } from "@/lib/kit/database";
import { LONG_QUERY_MS } from "@/lib/kit/database-deadlines";
import { withDeadline } from "@/lib/kit/sql";

/** Gives a query's rows. `pg` gives 64-bit integers as digits. */
export type Ask = <Row extends pg.QueryResultRow>(text: string, ...values: unknown[]) => Promise<Row[]>;

// A busy account's month can take longer than the usual deadline. Compiling the queries takes longer than running them.
const ONE_SNAPSHOT =
  "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY; SET LOCAL statement_timeout = 0; SET LOCAL jit = off";

/** Runs queries that all see the database as it was at one moment. They lock nothing, so they hold up no charge. */
export async function inSnapshot<T>(db: Database, work: (ask: Ask) => Promise<T>): Promise<T> {
  const client = await db.pool.connect();
  try {
    await client.query(`${db.begin}; ${ONE_SNAPSHOT}`);
    return await work(async (text, ...values) => (await client.query(withDeadline(LONG_QUERY_MS, text, values))).rows);
  } finally {
    await client.query("ROLLBACK").catch(() => undefined);
    client.release();
  }
}
