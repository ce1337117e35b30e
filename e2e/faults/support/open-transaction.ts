import pg from "pg";

/** Runs `sql` in a transaction that stays open, with its locks, until `end`. */
export async function openTransaction(url: string, sql: string): Promise<{ pid: number; end(): Promise<void> }> {
  const client = new pg.Client(url);
  client.on("error", () => undefined);
  await client.connect();
  await client.query(`BEGIN; ${sql}`);
  const { rows } = await client.query("SELECT pg_backend_pid() AS pid");
  return { pid: rows[0].pid, end: () => client.end() };
}

export function lockAccount(url: string, accountId: string): ReturnType<typeof openTransaction> {
  return openTransaction(url, `SELECT FROM account_states WHERE account_id = '${accountId}' FOR UPDATE`);
}
