// What only a pooler can show. The project `pooler` in vitest.config.ts also sends the API tests through one.
import { tmpdir } from "node:os";
import pg from "pg";
import { expect, it, onTestFinished } from "vitest";
import { readFixtures } from "../stored-data/fixture";
import { expected } from "../support/http";
import { startPooler } from "../support/pgbouncer";
import { createDatabase, querySql } from "../support/postgres";
import { runFarebox } from "../support/run-command";
import { startFarebox } from "../support/start-farebox";

const STATE = `SELECT pg_backend_pid() AS pid, (SELECT json_object_agg(name, setting) FROM pg_settings WHERE source <> 'default') AS settings,
  (SELECT count(*)::int FROM pg_prepared_statements) AS prepared, (SELECT count(*)::int FROM pg_cursors WHERE name <> '') AS cursors,
  (SELECT count(*)::int FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()) AS locks,
  (SELECT count(*)::int FROM pg_class WHERE relnamespace = pg_my_temp_schema()) AS temporary`;

async function pooledDatabase(sessions: number) {
  const direct = await createDatabase(process.env.TEST_POSTGRES_URL ?? "");
  const pooler = await startPooler(direct, sessions);
  onTestFinished(pooler.stop);
  return { direct, pooled: pooler.through(direct) };
}

/** The state of every session of the pooler, as other clients find it. */
async function borrowAll(url: string, sessions: number) {
  const clients = Array.from(
    { length: sessions },
    () => new pg.Client({ connectionString: url, application_name: "other" }),
  );
  for (const client of clients) await client.connect().then(() => client.query("BEGIN"));
  const states = await Promise.all(clients.map(async (client) => (await client.query(STATE)).rows[0]));
  for (const client of clients) await client.query("COMMIT").then(() => client.end());
  return states.sort((a, b) => a.pid - b.pid);
}

it("upgrades and charges in a schema of its own, on unusual defaults, and leaves every session as it was", async () => {
  const { direct, pooled } = await pooledDatabase(3);
  await querySql(direct, readFixtures()[0].dump);
  const defaults = ["DateStyle = German", "default_transaction_isolation = serializable", "synchronous_commit = off"];
  for (const each of [...defaults, "TimeZone = 'Asia/Kathmandu'", "standard_conforming_strings = off"]) {
    await querySql(direct, `ALTER DATABASE ${new URL(direct).pathname.slice(1)} SET ${each}`);
  }
  const before = await borrowAll(pooled, 3);

  const farebox = await startFarebox({
    env: { DATABASE_URL: `${pooled}?schema=Billing`, FAREBOX_URL: "https://example.com" },
  });
  try {
    const { db, prisma } = farebox.runtime;
    expect(db.pooled).toBe(true);
    // A trigger that runs at the commit sees whether that commit waits for the disk.
    await querySql(
      direct,
      `CREATE FUNCTION insist() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
         ASSERT current_setting('synchronous_commit') = 'on'; RETURN NULL; END $$;
       CREATE CONSTRAINT TRIGGER durable AFTER INSERT OR UPDATE ON "Billing".accounts INITIALLY DEFERRED
         FOR EACH ROW EXECUTE FUNCTION public.insist()`,
    );
    const plan = (await prisma.account.findFirstOrThrow({ where: { id: readFixtures()[0].open.account } })).plan;
    const customer = await farebox.customer(plan, { created_at: "2026-03-04T05:06:07Z" });
    await prisma.$executeRaw`UPDATE accounts SET name = 'Renamed' WHERE id = ${customer.id}`;
    const path = `/accounts/${customer.id}`;
    expect(expected(200, await farebox.seller("GET", path)).created_at).toBe("2026-03-04T05:06:07Z");
    const grant = () => farebox.seller("POST", `${path}/grants`, { credits: 20, reason: "A gift" });
    expected(201, await grant());
    const answers = await Promise.all(Array.from({ length: 200 }, (_, n) => (n % 10 ? customer.charge(1) : grant())));
    expect(answers.map(({ status }) => status)).toEqual(Array(200).fill(201));
    expect(await prisma.entry.count({ where: { accountId: customer.id, kind: "charge" } })).toBe(180);
    await expect(db.pool.query("SELECT 1 / 0")).rejects.toThrow("division by zero");
    await farebox.verify();
  } finally {
    await farebox.stop();
  }
  expect(await borrowAll(pooled, 3)).toEqual(before);
});

it("keeps prepared statements on a direct connection", async () => {
  const farebox = await startFarebox();
  onTestFinished(farebox.stop);
  expected(201, await (await farebox.customer("standard")).charge(1));
  const { pooled, ledgerPool } = farebox.runtime.db;
  expect(pooled).toBe(false);
  expect((await ledgerPool.query("SELECT FROM pg_prepared_statements")).rowCount).toBeGreaterThan(0);
});

it("changes the secret through a pooler only once Farebox has stopped", async () => {
  const { pooled } = await pooledDatabase(3);
  const farebox = await startFarebox({ env: { DATABASE_URL: pooled } });
  const env = { DATABASE_URL: pooled, FAREBOX_SECRET: "n".repeat(32), FAREBOX_OLD_SECRET: farebox.env.FAREBOX_SECRET };
  const change = () => runFarebox(tmpdir(), ["secret", "change"], env);
  expect(await change().finally(farebox.stop)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Stop it first"),
  });
  expect(await change()).toMatchObject({ code: 0, stdout: expect.stringContaining("The secret is changed") });
});
