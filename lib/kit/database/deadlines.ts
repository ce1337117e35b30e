import { PrismaPg } from "@prisma/adapter-pg";
import { HOUR_MS, SECOND_MS } from "../time";

// Deadlines are kept by the client or set for one transaction, since a pooler shares its sessions between clients.

/** When a query's answer has not come by then, the query fails and its connection is closed. */
export const QUERY_MS = 60 * SECOND_MS;
/** For work that grows with the database and holds up no caller, such as a migration or the ledger check. */
export const LONG_QUERY_MS = 6 * HOUR_MS;

/** With these, a process that freezes inside a transaction loses its locks after 8 s. */
export const TRANSACTION_DEADLINES =
  "SET LOCAL idle_in_transaction_session_timeout = '8s'; SET LOCAL statement_timeout = '30s'";

/** Gives each of Prisma's transactions the deadlines. */
export class PrismaPgWithDeadlines extends PrismaPg {
  override async connect(): ReturnType<PrismaPg["connect"]> {
    const adapter = await super.connect();
    const start = adapter.startTransaction.bind(adapter);
    adapter.startTransaction = async (level) => {
      const tx = await start(level);
      // Not awaited, so it costs no round trip. If it fails, so does the transaction's next statement.
      tx.executeRaw({ sql: TRANSACTION_DEADLINES, args: [], argTypes: [] }).catch(() => undefined);
      return tx;
    };
    return adapter;
  }
}
