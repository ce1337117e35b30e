import type { ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { type TestContext, test } from "vitest";
import { eventually } from "@/e2e/support/eventually";
import { expected, send } from "@/e2e/support/http";
import { createDatabase, querySql } from "@/e2e/support/postgres";
import { startFarebox } from "@/e2e/support/start-farebox";
import { SELLER_EVENT } from "@/lib/ledger/events";
import { holdOrder } from "@/lib/metering/hold-order";
import { CATALOG } from "./support/catalog";
import { linkTo } from "./support/database-link";
import { lockAccount } from "./support/open-transaction";

// Commits whose outcome is unknown. In most, the database stays out of reach until Farebox has answered 503.

const PATIENTLY = { timeout: 60_000 };

async function start({ onTestFinished }: TestContext, env: Record<string, string> = {}) {
  const databaseUrl = await createDatabase(process.env.TEST_POSTGRES_URL as string);
  const link = await linkTo(databaseUrl);
  const farebox = await startFarebox({
    catalog: CATALOG,
    env: { DATABASE_URL: link.url, FAREBOX_LOG_LEVEL: "silent", ...env },
  });
  onTestFinished(() => {
    link.freeze(false);
    return farebox.stop().finally(link.close);
  });
  const customer = await farebox.customer("large");
  // With the account cached, the next thing sent for it is the commit itself.
  expected(201, await customer.charge(1));
  const entries = async () =>
    (await querySql(databaseUrl, "SELECT credits::int FROM entries ORDER BY seq")).map(({ credits }) => credits);
  const inDoubt = () => eventually(() => farebox.runtime.ledger.stats.doubts > 0);
  return { databaseUrl, link, farebox, customer, entries, inDoubt };
}

test.concurrent("a charge is reversed", async (context) => {
  const { link, farebox, customer, entries } = await start(context);
  link.cut("reply");
  context.expect(expected(503, await customer.charge(10)).outcome).toBe("unknown");
  link.cut(null);
  await context.expect.poll(entries, PATIENTLY).toEqual([1, 10, -10]);
  await farebox.verify();
});

// A 503 could be charged for, since the process may die before it can reverse the charge.
test.concurrent.for(["reply", "statement"])(
  "a gateway call whose capture loses its %s is served, and charged once",
  async (lost, context) => {
    const { link, farebox, customer, entries } = await start(context);
    const reply = (response: ServerResponse): void => {
      link.cut(lost);
      response.end("Served");
    };
    context
      .expect(await customer.call("GET", "/work", { reply }))
      .toMatchObject({ status: 200, text: "Served", charged: 10 });
    link.cut(null);
    await context.expect.poll(() => customer.usage(), PATIENTLY).toMatchObject({ credits_used: 11, credits_held: 0 });
    context.expect(await entries()).toEqual([1, 10]);
    await farebox.verify();
  },
);

test.concurrent("a charge with an idempotency key stands, and its retry finds it", async (context) => {
  const { link, customer, entries } = await start(context);
  const charge = () => customer.charge(10, { "idempotency-key": "once" });
  link.cut("reply");
  expected(503, await charge());
  link.cut(null);
  await context.expect.poll(async () => (await charge()).headers["idempotent-replayed"], PATIENTLY).toBe("true");
  context.expect(await customer.usage()).toMatchObject({ credits_used: 11 });
  context.expect(await entries()).toEqual([1, 10]);
});

test.concurrent("a charge whose second attempt is under way when its caller gets 503 is reversed", async (context) => {
  const { databaseUrl, link, farebox, customer, inDoubt } = await start(context);
  const blocker = new pg.Client(databaseUrl);
  await blocker.connect();
  await blocker.query("BEGIN; LOCK TABLE entries IN SHARE MODE");
  link.cut("statement");
  const answer = customer.charge(10);
  await inDoubt();
  // Each attempt waits 10 s for the table. This puts the 503, at 20 s, in the middle of the second.
  await sleep(5000);
  link.cut(null);
  expected(503, await answer);
  await blocker.end();
  await context.expect.poll(() => customer.usage(), PATIENTLY).toMatchObject({ credits_used: 1 });
  await farebox.verify();
});

test.concurrent("a reversal that fails is tried again", async (context) => {
  const { databaseUrl, link, customer, entries } = await start(context);
  // A sequence is not rolled back, so only the first reversal fails.
  await querySql(
    databaseUrl,
    "CREATE SEQUENCE tries; ALTER TABLE entries ADD CHECK (CASE kind WHEN 'reversal' THEN nextval('tries') > 1 END)",
  );
  link.cut("reply");
  expected(503, await customer.charge(10));
  link.cut(null);
  await context.expect.poll(entries, PATIENTLY).toEqual([1, 10, -10]);
});

test.concurrent("a served call whose charge is in doubt is charged, also after a long wait for a lock", async (context) => {
  const { databaseUrl, link, customer, entries, inDoubt } = await start(context);
  const reply = (response: ServerResponse): void => {
    link.cut("statement");
    response.end("Served");
  };
  const answer = customer.call("GET", "/work", { reply });
  await inDoubt();
  const lock = await lockAccount(databaseUrl, customer.id);
  link.cut(null);
  context.expect((await answer).status).toBe(200);
  await lock.end();
  await context.expect.poll(entries, PATIENTLY).toEqual([1, 10]);
});

test.concurrent("a commit that is answered with a panic is not made again", async (context) => {
  const { link, customer, entries, inDoubt } = await start(context);
  link.cut("panic");
  const answer = customer.charge(10);
  await Promise.race([answer, inDoubt()]);
  link.cut(null);
  expected(201, await answer);
  context.expect(await entries()).toEqual([1, 10]);
});

test.concurrent("of holds that were lost together and are retried apart, each one that is granted is stored", async (context) => {
  const { databaseUrl, link, farebox, customer, inDoubt } = await start(context);
  // One that the database turns down makes each be tried alone.
  await querySql(databaseUrl, "ALTER TABLE holds ADD CHECK (detail::json->>'units' <> '7')");
  link.cut("statement");
  const payer = { accountId: customer.id, keyId: null };
  const holds = Promise.allSettled(
    [10, 20, 7].map((credits) => holdOrder(farebox.runtime, payer, { credits, ttlSeconds: 300 })),
  );
  await inDoubt();
  link.cut(null);
  context.expect((await holds).map(({ status }) => status)).toEqual(["fulfilled", "fulfilled", "rejected"]);
  context.expect(await customer.usage()).toMatchObject({ credits_held: 30 });
  await farebox.verify();
});

test.concurrent("connections that go silent are given up, so health and jobs return", async (context) => {
  const { databaseUrl, link, farebox, customer } = await start(context, { FAREBOX_DATABASE_CONNECTIONS: "2" });
  const jobs = () => querySql(databaseUrl, "SELECT kind FROM jobs");
  const health = async () => (await send(farebox.url, "GET", "/api/health")).status;
  // The queries of start-up's periodic tasks may take a minute, and two of them would keep the whole pool.
  for (let pass = 0; pass < 2; pass++) {
    await farebox.worker.tasks.startDue();
    await farebox.worker.tasks.idle();
  }
  await context.expect.poll(jobs, PATIENTLY).toEqual([]);
  link.strand();
  context.expect(await health()).toBe(503);
  const event = { id: "evt_late", type: "account.closed", accountId: customer.id, at: Date.now(), data: {} };
  const addJob = "INSERT INTO jobs (kind, payload, created_at, run_at) VALUES ($1, $2, now(), now())";
  await querySql(databaseUrl, addJob, [SELLER_EVENT.name, event]);
  await context.expect.poll(health, PATIENTLY).toBe(200);
  await context.expect.poll(jobs, PATIENTLY).toEqual([]);
});
