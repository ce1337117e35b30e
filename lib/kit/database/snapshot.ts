import type pg from "pg";
import { overloaded } from "../errors";
import type { Kit } from "../kit";
import { withDeadline } from "../sql";
import { Turns } from "../turns";
import { LONG_QUERY_MS, QUERY_MS } from "./deadlines";

/** Gives a query's rows. `pg` gives 64-bit integers as digits. */
export type Ask = <Row extends pg.QueryResultRow>(text: string, ...values: unknown[]) => Promise<Row[]>;

/** Each of these gets one connection at a time, so that however many ask, pages and health still find one. */
export type LongWork = "full check" | "scheduled check" | "revenue" | "overview";

const MAX_WAITING = 100;
// A busy account's entries can take longer than the usual deadline. Compiling the queries takes longer than running them.
const ONE_SNAPSHOT =
  "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SET LOCAL statement_timeout = 0; SET LOCAL jit = off";

/** Runs queries that all see the database as it was at one moment. They lock no account, so they hold up no charge. */
export function inSnapshot<T>(kit: Kit, kind: LongWork, work: (ask: Ask) => Promise<T>): Promise<T> {
  const limits = { waitMs: QUERY_MS, maxWaiting: MAX_WAITING, refusal: overloaded };
  const turns = kit.shared("long-work", () => new Turns(limits));
  return turns.take(kind, async () => {
    const client = await kit.db.pool.connect();
    const ask: Ask = async (text, ...values) => (await client.query(withDeadline(LONG_QUERY_MS, text, values))).rows;
    try {
      await client.query(`${kit.db.begin}; ${ONE_SNAPSHOT}`);
      const result = await work(ask);
      await client.query("COMMIT");
      return result;
    } catch (error) {
      await client.query("ROLLBACK").catch(() => undefined);
      throw error;
    } finally {
      client.release();
    }
  });
}
