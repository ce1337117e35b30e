import type pg from "pg";
import type { Tx } from "./database";

/** A statement that gives one cell of text. `pg` prepares it under its name. */
export interface Statement {
  name: string;
  text: string;
}

/**
 * Runs such a statement. With only text going in and out, it behaves the same on a `pg` connection and inside a
 * Prisma transaction.
 */
export type Sql = (statement: Statement, values: readonly string[]) => Promise<string | null>;

export function sqlOn(client: pg.Pool | pg.PoolClient): Sql {
  return async ({ name, text }, values) => {
    const { rows } = await client.query<[string | null]>({ name, text, values: [...values], rowMode: "array" });
    return rows[0]?.[0] ?? null;
  };
}

const BRIEF_MS = 10_000;

/** For a quick query that a loop waits on. If no answer comes, it fails and its connection leaves the pool. */
export function queryBriefly<Row extends pg.QueryResultRow>(
  pool: pg.Pool,
  text: string,
  values: readonly unknown[] = [],
): Promise<pg.QueryResult<Row>> {
  return pool.query<Row>(withDeadline(BRIEF_MS, text, values));
}

/** A query with a deadline of its own, in place of its pool's. */
export function withDeadline(ms: number, text: string, values: readonly unknown[] = []): pg.QueryConfig {
  const query = { text, values: [...values], query_timeout: ms };
  return query;
}

export function briefSqlOn(pool: pg.Pool): Sql {
  return async ({ text }, values) => Object.values((await queryBriefly(pool, text, values)).rows[0] ?? {})[0] ?? null;
}

/** Sends each step's query without waiting for the one before, where the connection can. They still run in order. */
export async function inOneFlight<Results extends unknown[]>(
  client: pg.PoolClient,
  ...steps: { [Index in keyof Results]: () => Promise<Results[Index]> }
): Promise<Results> {
  if ("pipeline" in client && client.pipeline) return (await Promise.all(steps.map((step) => step()))) as Results;
  const results = [];
  for (const step of steps) results.push(await step());
  return results as Results;
}

export function sqlIn(tx: Tx): Sql {
  return async ({ text }, values) => {
    const rows = await tx.$queryRawUnsafe<Record<string, string | null>[]>(text, ...values);
    return Object.values(rows[0] ?? {})[0] ?? null;
  };
}

/** For a statement whose cell is JSON of a known shape. */
export async function queryJson<T>(sql: Sql, statement: Statement, values: readonly string[]): Promise<T | null> {
  const text = await sql(statement, values);
  return text === null ? null : (JSON.parse(text) as T);
}

/** Ids, numbers and JSON never hold this control character, so lists of them need no escaping. */
export const SEPARATOR = "\x1f";

/** SQL that turns parameter `index`, a list joined by SEPARATOR, into an array. Empty items are null. */
export function listParameter(index: number, type = "text"): string {
  const list = `string_to_array($${index}::text, chr(31), '')`;
  return type === "text" ? list : `${list}::${type}[]`;
}

/** SQL for a timestamp's milliseconds since 1970. */
export function epochMs(column: string): string {
  return `(extract(epoch FROM ${column}) * 1000)::bigint`;
}
