import { afterAll, beforeAll, test, vi } from "vitest";
import type { Customer } from "@/e2e/support/client";
import { eventually } from "@/e2e/support/eventually";
import { gate } from "@/e2e/support/gateway";
import { type Answer, expected, send } from "@/e2e/support/http";
import { querySql } from "@/e2e/support/postgres";
import { startFarebox, type TestFarebox } from "@/e2e/support/start-farebox";
import { readSettings } from "@/lib/kit/settings";
import { HOUR_MS, isoTime } from "@/lib/kit/time";
import { chargeOrder } from "@/lib/metering/charge-order";
import { holdOrder } from "@/lib/metering/hold-order";
import type { Runtime } from "@/lib/runtime";
import { openRuntime } from "@/lib/server/open-runtime";
import { CATALOG } from "./support/catalog";
import { METRICS_KEY, scrape } from "./support/metrics";
import { lockAccount, openTransaction } from "./support/open-transaction";

// One account's trouble stays that account's. Two servers share a database, and each has a main pool of only two.

let first: TestFarebox;
let second: TestFarebox;
let url: string;

beforeAll(async () => {
  const env = { FAREBOX_DATABASE_CONNECTIONS: "2", FAREBOX_METRICS_KEY: METRICS_KEY };
  first = await startFarebox({ catalog: CATALOG, env });
  url = first.env.DATABASE_URL as string;
  second = await startFarebox({ catalog: CATALOG, env: { ...env, DATABASE_URL: url } });
});

afterAll(() => first.verify().finally(() => Promise.all([first.stop(), second.stop()])));

const refusal = ({ status, headers }: Answer): string => `${status}, retry after ${headers["retry-after"]}`;
const payer = ({ id }: Customer) => ({ accountId: id, keyId: null });
const charge = (runtime: Runtime, customer: Customer) => chargeOrder(runtime, payer(customer), { credits: 1 });
const openAnother = () => openRuntime(readSettings({ ...first.env, FAREBOX_LOG_LEVEL: "silent" }));

/** Charges 1 credit through each server, `rounds` times, which makes both lock the account before they decide. */
async function chargeOnBoth(customer: Customer, rounds: number): Promise<void> {
  for (let round = 0; round < rounds; round++) {
    await Promise.all([first, second].map(async (server) => expected(201, await server.adopt(customer).charge(1))));
  }
}

test.concurrent("an account that stays locked gets 503 and pays nothing, and the others are served meanwhile", async (t) => {
  const [locked, other] = [await first.customer("large"), await first.customer("large")];
  for (const customer of [locked, other]) await chargeOnBoth(customer, 3);
  const lock = await lockAccount(url, locked.id);
  t.onTestFinished(lock.end);
  let answered = 0;
  const grant = () => first.seller("POST", `/accounts/${locked.id}/grants`, { credits: 1, reason: "Test" });
  const calls = [locked.charge(1), second.adopt(locked).call("GET", "/work"), ...Array.from({ length: 12 }, grant)];
  for (const call of calls) void call.then(() => answered++);

  await chargeOnBoth(other, 10);
  const newcomer = await first.customer("large");
  expected(200, await newcomer.call("GET", "/work"));
  expected(200, await send(first.url, "GET", "/api/health"));
  t.expect(answered).toBe(0);

  t.expect((await Promise.all(calls)).map(refusal)).toEqual(Array(14).fill("503, retry after 1"));
  await lock.end();
  await chargeOnBoth(locked, 1);
  t.expect(await locked.usage()).toMatchObject({ credits_used: 8, credits_held: 0, credit_limit: 100_000_000 });
  t.expect(await other.usage()).toMatchObject({ credits_used: 26 });
});

test.concurrent("a bulk reversal goes on past a locked account, and ends once that is free", async (t) => {
  const pair = [await first.customer("large"), await first.customer("large")];
  const [locked, other] = pair.sort((a, b) => (a.id < b.id ? -1 : 1));
  for (const customer of pair) expected(200, await customer.call("POST", "/batch", { body: { queries: [{}] } }));
  const lock = await lockAccount(url, locked.id);
  t.onTestFinished(lock.end);
  const order = { from: isoTime(Date.now() - HOUR_MS), to: isoTime(Date.now()), operation: "batch", reason: "Test" };
  const { id } = expected(202, await first.seller("POST", "/reversals", order));
  const report = async () => expected(200, await first.seller("GET", `/reversals/${id}`));
  await t.expect.poll(other.usage, { timeout: 60_000, interval: 250 }).toMatchObject({ credits_used: 0 });
  t.expect(await report()).toMatchObject({ status: "running", charges: 1 });
  await lock.end();
  await t.expect.poll(report, { timeout: 60_000, interval: 250 }).toMatchObject({ status: "done", charges: 2 });
  t.expect(await locked.usage()).toMatchObject({ credits_used: 0 });
});

test.concurrent("a locked account that is flooded takes half of the queue, and is charged for what it had there", async (t) => {
  const runtime = await openAnother();
  t.onTestFinished(runtime.close);
  const [flooded, other] = [await first.customer("large"), await first.customer("large")];
  const lock = await lockAccount(url, flooded.id);
  const flood = Promise.allSettled(Array.from({ length: 5100 }, () => charge(runtime, flooded)));
  await eventually(() => runtime.ledger.stats.overloads >= 2100);
  await Promise.all(Array.from({ length: 100 }, () => charge(runtime, other))).finally(lock.end);
  const served = (await flood).filter(({ status }) => status === "fulfilled").length;
  t.expect(served).toBeLessThanOrEqual(3000);
  t.expect([(await flooded.usage()).credits_used, (await other.usage()).credits_used]).toEqual([served, 100]);
});

test.concurrent.for(["a shared commit", "a transaction"])(
  "a process that freezes in %s loses its lock, and accounts that it did not hold never wait",
  async (where, t) => {
    const runtime = await openAnother();
    const [held, other] = [await first.customer("large"), await first.customer("large")];
    for (const step of [() => charge(runtime, held), () => held.charge(1), () => charge(runtime, held)]) await step();
    await chargeOnBoth(other, 3);
    const [frozen, thaw] = [gate(), gate()];
    t.onTestFinished(() => {
      thaw.open();
      return runtime.close();
    });
    // Loading an account ends with this call, which comes after its lock.
    vi.spyOn(runtime.catalogs, "follow").mockImplementationOnce(() => {
      frozen.open();
      return thaw.opened;
    });
    const grant = { type: "grant", kind: "gift", pool: "api", units: 5n, reason: "Test", expiresAt: null };
    const interrupted =
      where === "a transaction"
        ? runtime.ledger.transact(held.id, (account) => account.apply(grant))
        : charge(runtime, held);
    await frozen.opened;

    let heldIsServed = false;
    const served = eventually(async () => (heldIsServed = (await held.charge(1)).status === 201));
    await chargeOnBoth(other, 10);
    t.expect(heldIsServed).toBe(false);
    await served;
    thaw.open();
    const [{ status }] = await Promise.allSettled([interrupted]);
    const late = where === "a shared commit" && status === "fulfilled" ? 1 : 0;
    t.expect(await held.usage()).toMatchObject({ credits_used: 4 + late, credit_limit: 100_000_000 });
  },
);

test.concurrent("processes that share an account with many holds read only those that changed", async (t) => {
  const customer = await first.customer("large");
  const [one, another] = [first.runtime, second.runtime];
  const hold = async (runtime: Runtime) =>
    (await holdOrder(runtime, payer(customer), { credits: 1, ttlSeconds: 300 })).hold;
  const holds = await Promise.all(Array.from({ length: 300 }, () => hold(one)));
  await charge(another, customer);
  // A process that read this row again would fail on it.
  const spoil = (change: string) => querySql(url, `UPDATE holds SET detail = ${change} WHERE id = $1`, [holds[0].id]);
  await spoil("'spoilt' || detail");
  for (let round = 0; round < 5; round++) {
    for (const [maker, ender] of [
      [one, another],
      [another, one],
    ]) {
      await charge(maker, customer);
      const made = await hold(maker);
      await ender.ledger.submit(customer.id, { type: "release", hold: made });
      await ender.ledger.submit(customer.id, { type: "release", hold: holds.pop() });
      await maker.ledger.submit(customer.id, { type: "release", hold: made });
    }
  }
  await spoil("substr(detail, 7)");
  t.expect(await customer.usage()).toMatchObject({ credits_used: 11, credits_held: 290 });

  // These are more changes than the log keeps, so the other process reads every hold.
  const later = await Promise.all(Array.from({ length: 1100 }, () => hold(one)));
  await another.ledger.submit(customer.id, { type: "release", hold: later[0] });
  t.expect(await customer.usage()).toMatchObject({ credits_held: 1389 });
});

test.concurrent("health and the metrics name a transaction that stays open, and the process stays in service", async (t) => {
  const open = await openTransaction(url, "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ");
  t.onTestFinished(open.end);
  const warning = async () => expected(200, await send(first.url, "GET", "/api/health")).warnings?.[0];
  await t.expect.poll(warning, { timeout: 60_000, interval: 500 }).toContain(`pg_terminate_backend(${open.pid})`);
  const metrics = await scrape(first);
  t.expect(metrics.farebox_old_transaction_pid).toBe(open.pid);
  t.expect(metrics.farebox_old_transaction_seconds).toBeGreaterThanOrEqual(10);
});

test.for([
  ["revenue reports", `/reports/revenue?month=${isoTime(Date.now()).slice(0, 7)}`, "revenue_accounts"],
  ["ledger checks", "/verify", "rollups"],
])("slow %s take one connection, however many are asked for", async ([, path, table], t) => {
  const lock = await openTransaction(url, `LOCK TABLE ${table}`);
  t.onTestFinished(lock.end);
  const answers = Promise.all(Array.from({ length: 4 }, () => first.seller("GET", path)));
  await eventually(
    async () =>
      (await querySql(url, `SELECT FROM pg_locks WHERE NOT granted AND relation = '${table}'::regclass`)).length > 0,
  );
  for (let look = 0; look < 10; look++) expected(200, await send(first.url, "GET", "/api/health"));
  await lock.end();
  t.expect((await answers).map(({ status }) => status)).toEqual([200, 200, 200, 200]);
});
