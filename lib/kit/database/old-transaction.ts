import type pg from "pg";
import { queryBriefly } from "../sql";

const OLD_SECONDS = 10;
/** PostgreSQL hides when another role's transaction began, so that one's age is counted in later transactions. */
const OLD_TRANSACTIONS = 2000;

export interface OldTransaction {
  pid: number;
  /** Null where PostgreSQL hides it from Farebox's role. */
  seconds: number | null;
  /** How many transactions have written since. */
  transactionsSince: number;
  /** Says what is wrong and how to end it. It names no role, host or query, since health is public. */
  message: string;
}

// A transaction that has written holds back every database of its server, and one that has only read, its own.
const OLDEST = `SELECT * FROM (
    SELECT pid, floor(extract(epoch FROM now() - xact_start))::int AS seconds,
      greatest(age(backend_xid), age(backend_xmin)) AS "transactionsSince"
    FROM pg_stat_activity WHERE usesysid IS NOT NULL AND pid <> pg_backend_pid()
      AND (backend_xid IS NOT NULL OR (backend_xmin IS NOT NULL AND datname = current_database()))) open
  WHERE coalesce(seconds >= ${OLD_SECONDS}, "transactionsSince" >= ${OLD_TRANSACTIONS})
  ORDER BY "transactionsSince" DESC LIMIT 1`;

/**
 * The oldest transaction that has stayed open for long, or null. PostgreSQL keeps every version of a row that such a
 * transaction might read, so each charge to a busy account takes longer than the last.
 */
export async function findOldTransaction(pool: pg.Pool): Promise<OldTransaction | null> {
  const [found] = (await queryBriefly<Omit<OldTransaction, "message">>(pool, OLDEST)).rows;
  if (!found) return null;
  const { pid, seconds, transactionsSince } = found;
  const age = seconds === null ? `while ${transactionsSince} others have written` : `for ${seconds} s`;
  const message = `A transaction in the database (process ${pid}) has been open ${age}, which slows charges to busy accounts. Unless it is a backup or a report that you expect, end it with SELECT pg_terminate_backend(${pid}).`;
  return { ...found, message };
}
