import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { buffer } from "node:stream/consumers";
import { type TestContext, test } from "vitest";
import { eventually } from "@/e2e/support/eventually";
import { gate, openAnswer } from "@/e2e/support/gateway";
import { expected, send } from "@/e2e/support/http";
import { querySql } from "@/e2e/support/postgres";
import { startFarebox } from "@/e2e/support/start-farebox";
import { BackingOffPool, Outage } from "@/lib/kit/database/pool";
import { withDeadline } from "@/lib/kit/sql";
import { CATALOG } from "./support/catalog";
import { METRICS_KEY, scrape } from "./support/metrics";

const PATIENTLY = { timeout: 60_000, interval: 200 };
/** PostgreSQL's own error for a full disk. Holds still fit, as they do in the pages that ended holds left free. */
const FILL_DISK = `CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql
    AS $$ BEGIN RAISE disk_full USING MESSAGE = 'could not extend file: No space left on device'; END $$;
  CREATE TRIGGER no_space BEFORE INSERT ON entries FOR EACH ROW EXECUTE FUNCTION no_space()`;

async function start({ onTestFinished }: TestContext) {
  const env = { FAREBOX_LOG_LEVEL: "silent", FAREBOX_METRICS_KEY: METRICS_KEY };
  const farebox = await startFarebox({ catalog: CATALOG, env });
  onTestFinished(farebox.stop);
  const url = farebox.env.DATABASE_URL as string;
  const name = new URL(url).pathname.slice(1);
  const customer = await farebox.customer("large");
  expected(200, await customer.call("GET", "/work"));
  return {
    ...{ farebox, customer },
    sql: (text: string) => querySql(url, text),
    health: () => send(farebox.url, "GET", "/api/health"),
    alter: (change: string) => querySql(process.env.TEST_POSTGRES_URL as string, `ALTER DATABASE ${name} ${change}`),
    disconnect: () =>
      querySql(
        process.env.TEST_POSTGRES_URL as string,
        `SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '${name}'`,
      ),
    /** A stream of 3 credits that has sent its first event. The function lets it end, and gives its text. */
    async stream(): Promise<() => Promise<string>> {
      const { opened, open } = gate();
      const script = farebox.upstream.script((response) => {
        response.writeHead(200, { "content-type": "text/event-stream" }).write('data: {"items":[1]}\n\n');
        return opened.then(() => response.end('data: {"items":[1,2]}\n\n'));
      });
      const answer = await openAnswer(farebox.gatewayUrl, "/list", { "x-api-key": customer.key, ...script });
      await once(answer, "readable");
      return async () => {
        open();
        return (await buffer(answer)).toString();
      };
    },
  };
}

test.concurrent("on a read-only database calls and health get 503, few sessions open, and service returns", async (t) => {
  const { farebox, customer, health, alter, disconnect } = await start(t);
  await alter("SET default_transaction_read_only = on");
  await disconnect();
  await t.expect.poll(async () => expected(503, await health()).message, PATIENTLY).toMatch(/read-only/);
  let sessions = 0;
  for (const pool of [farebox.runtime.db.pool, farebox.runtime.db.ledgerPool]) pool.on("connect", () => sessions++);
  const grant = () => farebox.seller("POST", `/accounts/${customer.id}/grants`, { credits: 1, reason: "Test" });
  for (let round = 0; round < 40; round++) {
    for (const answer of [
      await customer.call("GET", "/work"),
      await customer.charge(1),
      await grant(),
      await health(),
    ]) {
      t.expect([answer.status, answer.headers["retry-after"]]).toEqual([503, "1"]);
    }
  }
  t.expect(sessions).toBeLessThan(20);
  const account = await farebox.seller("POST", "/accounts", { name: "New", plan: "small" });
  t.expect(expected(503, account).message).toMatch(/read-only/);
  t.expect(await scrape(farebox)).toMatchObject({ farebox_database_up: 1, farebox_database_writable: 0 });
  t.expect(farebox.upstream.seen).toHaveLength(1);

  // The sessions that are open stay read-only, as those to a former primary would.
  await alter("RESET default_transaction_read_only");
  await eventually(async () => (await health()).status === 200);
  expected(200, await customer.call("GET", "/work"));
  expected(201, await grant());
  t.expect(await customer.usage()).toMatchObject({ credits_used: 20 });
});

test.concurrent("on a full disk nothing more is served, health says why, and a stream under way is charged later", async (t) => {
  const { farebox, customer, health, sql, stream } = await start(t);
  const endStream = await stream();
  await sql(FILL_DISK);
  t.expect(expected(503, await customer.charge(5)).message).toMatch(/disk .* is full/);
  t.expect(await endStream()).toContain("[1,2]");
  expected(503, await customer.call("GET", "/list"));
  t.expect(farebox.upstream.seen).toHaveLength(2);
  t.expect(expected(503, await health()).message).toMatch(/disk .* is full/);

  await sql("DROP TRIGGER no_space ON entries");
  await t.expect.poll(() => customer.usage(), PATIENTLY).toMatchObject({ credits_used: 13, credits_held: 0 });
  expected(200, await health());
  await farebox.verify();
});

test.concurrent("a stream that ends while the database is away is charged when the database is back", async (t) => {
  const { farebox, customer, health, alter, disconnect, stream } = await start(t);
  const endStream = await stream();
  await alter("ALLOW_CONNECTIONS false");
  await disconnect();
  t.expect(await endStream()).toContain("[1,2]");
  expected(503, await health());
  await alter("ALLOW_CONNECTIONS true");
  await t.expect.poll(() => customer.usage(), PATIENTLY).toMatchObject({ credits_used: 13, credits_held: 0 });
  await farebox.verify();
});

test.concurrent("a query past its deadline fails and takes its connection with it", async (t) => {
  const { pool } = (await start(t)).farebox.runtime.db;
  const client = await pool.connect();
  const ended = once(client, "end").catch(() => undefined);
  await t.expect(client.query(withDeadline(50, "SELECT pg_sleep(5)"))).rejects.toThrow("timeout");
  await ended;
  client.release();
  t.expect((await pool.query("SELECT 1 AS one")).rows).toEqual([{ one: 1 }]);
});

test.concurrent("a server that drops new connections is not asked again for every query", async (t) => {
  let attempts = 0;
  const server = createServer((socket) => {
    attempts++;
    socket.destroy();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const pool = new BackingOffPool({ host: "127.0.0.1", port: (server.address() as AddressInfo).port }, new Outage());
  t.onTestFinished(() => pool.end().finally(() => server.close()));
  const ask = () => pool.query("SELECT 1").catch(() => "failed");
  for (let query = 0; query < 200; query++) t.expect(await ask()).toBe("failed");
  t.expect(attempts).toBeLessThan(20);
  const before = attempts;
  await eventually(async () => (await ask()) && attempts > before);
});
