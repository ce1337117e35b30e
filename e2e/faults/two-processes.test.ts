import { once } from "node:events";
import type { ServerResponse } from "node:http";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { MEMBER } from "@/e2e/support/actors";
import type { Customer } from "@/e2e/support/client";
import { eventually } from "@/e2e/support/eventually";
import { openAnswer } from "@/e2e/support/gateway";
import { expected, send } from "@/e2e/support/http";
import { type Cluster, createDatabase, querySql, startCluster } from "@/e2e/support/postgres";
import { type FareboxProcess, type SpawnOptions, spawnFarebox } from "@/e2e/support/spawn-farebox";
import { refreshBilling, saveCard, setAutoTopUp } from "@/lib/billing";
import { readSettings } from "@/lib/kit/settings";
import type { Runtime } from "@/lib/runtime";
import { openRuntime } from "@/lib/server/open-runtime";
import { type StandIn, startStandIn } from "@/lib/stripe-stand-in";
import { expectChargesToMatch, type Query } from "./support/audit";
import { CATALOG } from "./support/catalog";
import { type Cut, type DatabaseLink, linkTo } from "./support/database-link";
import { Load, type SentCall } from "./support/load";
import { METRICS_KEY, scrape } from "./support/metrics";

const BLOCK_CENTS = 1000;
const BLOCKS_IN_CAP = 4;

let cluster: Cluster;
let databaseUrl: string;
let link: DatabaseLink;
let stripe: StandIn;
let first: FareboxProcess;
let second: FareboxProcess;
/** For what owners do in the portal. It serves nothing and runs no job. */
let portal: Runtime;

const query: Query = (text, values) => querySql(databaseUrl, text, values);

function spawn(url: string, options: SpawnOptions = {}): Promise<FareboxProcess> {
  const env = { DATABASE_URL: url, FAREBOX_METRICS_KEY: METRICS_KEY, ...stripe.env, ...options.env };
  return spawnFarebox({ catalog: CATALOG, ...options, env });
}

beforeAll(async () => {
  [cluster, stripe] = await Promise.all([startCluster({ durable: true }), startStandIn()]);
  databaseUrl = await createDatabase(cluster.url);
  link = await linkTo(databaseUrl);
  [first, second] = await Promise.all([spawn(link.url), spawn(databaseUrl)]);
  stripe.sendEventsTo(`${second.url}/api/stripe/webhook`);
  portal = await openRuntime(readSettings({ ...second.env, FAREBOX_LOG_LEVEL: "silent" }));
});

afterAll(async () => {
  await Promise.all([first?.stop(), second?.stop(), portal?.close()]);
  await Promise.all([link?.close(), stripe?.close(), cluster?.remove()]);
});

/** An account with 100 credits that buys 100 more whenever it runs out, up to its cap. */
async function buyingCustomer(): Promise<Customer> {
  const customer = await second.customer("small");
  const accountId = customer.id;
  stripe.pay((await saveCard(portal, MEMBER, accountId)).url);
  await refreshBilling(portal, accountId);
  const capCents = BigInt(BLOCKS_IN_CAP * BLOCK_CENTS);
  await setAutoTopUp(portal, MEMBER, { accountId, capCents, pools: [{ pool: "api", block: 100 }] });
  return customer;
}

/** Does harm while both processes serve a rich account and one that keeps running out, then audits everything. */
async function underLoad(harm: (load: Load) => Promise<void>, servers = [first, second]): Promise<SentCall[]> {
  const [rich, buying] = [await second.customer("large"), await buyingCustomer()];
  const paidBefore = stripe.netAmount();
  const load = new Load(servers, [rich, buying]);
  try {
    await load.progress(servers, 5);
    await harm(load);
    await load.progress();
    const capMet = "SELECT FROM alerts WHERE account_id = $1 AND kind = 'spending_cap_reached'";
    await eventually(async () => (await query(capMet, [buying.id])).length > 0, 90_000);
  } finally {
    await load.stop();
  }
  await expectChargesToMatch(load.calls, second, query);

  const { credits_used, credit_limit } = await buying.usage();
  expect(credit_limit).toBe(100 + BLOCKS_IN_CAP * 100);
  expect(credits_used).toBeLessThanOrEqual(credit_limit);
  expect(stripe.netAmount() - paidBefore).toBe(BLOCKS_IN_CAP * BLOCK_CENTS);
  const alerts =
    "SELECT concat_ws(' ', kind, percent) AS alert, count(*)::int FROM alerts WHERE account_id = $1 GROUP BY 1";
  expect(Object.fromEntries((await query(alerts, [buying.id])).map(({ alert, count }) => [alert, count]))).toEqual({
    "threshold 80": 1,
    "threshold 100": 1,
    top_up_bought: BLOCKS_IN_CAP,
    spending_cap_reached: 1,
    calls_refused: 1,
  });
  return load.calls;
}

/** Calls that have reached the upstream, which does not answer until told to. */
async function callsInFlight(server: FareboxProcess, customer: Customer, count: number) {
  const responses: ServerResponse[] = [];
  const reply = (response: ServerResponse): unknown => responses.push(response);
  const answers = Array.from({ length: count }, () =>
    server
      .adopt(customer)
      .call("GET", "/work", { reply })
      .catch(() => null),
  );
  await eventually(() => responses.length === count);
  return { responses, answers: Promise.all(answers) };
}

test("two processes that start together on an empty database migrate it and publish the catalog once", async () => {
  expect([first, second].filter(({ log }) => log.includes("the database was migrated"))).toHaveLength(1);
  expect(await query("SELECT version FROM catalog_versions", [])).toEqual([{ version: 1 }]);
});

test("of 50 calls of 10 at once over two processes, exactly 10 fit a balance of 100", async () => {
  const customer = await first.customer("small");
  const calls = Array.from({ length: 50 }, (_, n) => (n % 2 ? first : second).adopt(customer).call("GET", "/work"));
  const statuses = (await Promise.all(calls)).map(({ status }) => status).sort();
  expect(statuses).toEqual([...Array(10).fill(200), ...Array(40).fill(402)]);
  expect(await customer.usage()).toMatchObject({ credits_used: 100, credits_remaining: 0, credits_held: 0 });
});

test("a rate limit and an idempotency key hold across processes", async () => {
  const customer = await first.customer("large", { overrides: { credit_rate_limits: { api: { day: 70 } } } });
  const both = <T>(act: (each: Customer) => Promise<T>): Promise<T[]> =>
    Promise.all(Array.from({ length: 20 }, (_, n) => act((n % 2 ? first : second).adopt(customer))));
  const calls = await both((each) => each.call("GET", "/work"));
  expect(calls.filter(({ status }) => status === 200)).toHaveLength(7);
  const charges = await both((each) => each.charge(5, { "idempotency-key": customer.id }));
  expect(new Set(charges.map((answer) => expected(201, answer).id)).size).toBe(1);
  expect(await customer.usage()).toMatchObject({ credits_used: 75 });
});

describe("under load, every served call is charged once, and no payment or alert is doubled", () => {
  test("when either process is killed", async () => {
    const calls = await underLoad(async (load) => {
      for (const [victim, survivor] of [
        [first, second],
        [second, first],
      ] as const) {
        await victim.kill("SIGKILL");
        await load.progress([survivor]);
        await victim.start();
        await load.progress();
      }
    });
    expect(calls.some(({ status }) => status === null)).toBe(true);
  });

  test("when the database crashes and comes back", async () => {
    await underLoad(async (load) => {
      await cluster.crash();
      for (const server of [first, second]) {
        expect(expected(503, await send(server.url, "GET", "/api/health"))).toMatchObject({ error: "unavailable" });
        expect(await scrape(server)).toMatchObject({ farebox_database_up: 0 });
      }
      const since = load.calls.length;
      await eventually(() => load.calls.slice(since).some(({ way, status }) => way === "gateway" && status === 503));
      const forwarded = [first, second].flatMap(({ upstream }) => upstream.seen.slice(-10).map(({ url }) => url));
      const refused = load.calls.slice(since).filter(({ status }) => status === 503);
      expect(refused.filter(({ n }) => forwarded.includes(`/work?n=${n}`))).toEqual([]);
      await cluster.start();
    });
    for (const { url } of [first, second]) expected(200, await send(url, "GET", "/api/health"));
  });

  test.each<Cut>(["reply", "statement", "late statement"])("when connections are cut, with a %s lost", async (how) => {
    const doubts = async (): Promise<number> => (await scrape(first)).farebox_ledger_doubts_total ?? 0;
    const before = await doubts();
    await underLoad(async () => {
      link.cut(how, 13);
      await eventually(async () => (await doubts()) >= before + 25).finally(() => link.cut(null));
    });
  });

  test("when one process's clock is two minutes behind", async () => {
    const skew = "const { now } = Date; Date.now = () => now() - 120000;";
    const slow = await spawn(databaseUrl, {
      nodeOptions: [`--import=data:text/javascript,${encodeURIComponent(skew)}`],
    });
    try {
      expect(Date.now() - Date.parse(JSON.parse(slow.log.match(/^\{.*/m)?.[0] ?? "{}").time)).toBeGreaterThan(119_000);
      await underLoad((load) => load.progress(), [slow, second]);
    } finally {
      await slow.stop();
    }
    const backwards = `SELECT FROM (SELECT at < lag(at) OVER (PARTITION BY account_id ORDER BY seq) AS back FROM entries) e WHERE back`;
    expect(await query(backwards, [])).toEqual([]);
  });

  test("when a process is told to stop, it first finishes its calls in flight", async () => {
    const customer = await second.customer("large");
    await underLoad(async (load) => {
      const { responses, answers } = await callsInFlight(first, customer, 5);
      const exit = first.kill("SIGTERM");
      await eventually(() => first.log.includes("finishing the calls in flight"));
      await load.progress([second]);
      for (const response of responses) response.end("done");
      expect((await answers).map((answer) => [answer?.text, answer?.charged])).toEqual(Array(5).fill(["done", 10]));
      expect(await exit).toBe(0);
      await first.start();
    });
    expect(await customer.usage()).toMatchObject({ credits_used: 50, credits_held: 0 });
  });
});

// These come last, since they leave the test clock set.
test("a stream whose process dies is charged by its record, and what does not fit is owed", async () => {
  const now = Date.now() + 1000;
  await second.setClock(now);
  const customer = await second.customer("narrow");
  const script = first.upstream.script((response) =>
    response
      .writeHead(200, { "content-type": "text/event-stream" })
      .write(`data: ${JSON.stringify({ items: Array(1200).fill(0) })}\n\n`),
  );
  const answer = await openAnswer(first.gatewayUrl, "/list", { "x-api-key": customer.key, ...script });
  await once(
    answer.on("error", () => {}),
    "data",
  );
  await first.kill("SIGKILL");
  expect(await customer.usage()).toMatchObject({ credits_used: 0, credits_held: 6 });
  await second.setClock(now + 90_000);
  expect(await customer.usage()).toMatchObject({ credits_used: 1000, credits_held: 0, credits_owed: 201 });
  await second.verify();
  await first.start();
});

test("of answers that race for the last credits over two processes, each is paid in full or withheld", async () => {
  const customer = await second.customer("small");
  const reply = { body: { items: Array(29).fill(0) } };
  const calls = Array.from({ length: 10 }, (_, n) =>
    (n % 2 ? first : second).adopt(customer).call("GET", "/list?size=1", { reply }),
  );
  const statuses = (await Promise.all(calls)).map(({ status }) => status);
  expect(statuses.sort()).toEqual([200, 200, 200, ...Array(7).fill(402)]);
  const usage = await customer.usage();
  expect([usage.credits_used, usage.credits_held, usage.credits_owed]).toEqual([90, 0, undefined]);
});

test("the holds and calls in flight of a process that dies are freed at their deadline", async () => {
  const now = Date.now() + 1000;
  await second.setClock(now);
  const customer = await second.customer("narrow");
  await callsInFlight(first, customer, 2);
  await first.kill("SIGKILL");
  const [{ deadline } = {}] = await query(
    "SELECT max((detail::json->>'expiresAt')::float8) AS deadline FROM holds WHERE account_id = $1",
    [customer.id],
  );
  expect(Number(deadline) - now).toBeLessThanOrEqual(5 * 60_000);

  await second.setClock(Number(deadline) - 1);
  expect(await customer.usage()).toMatchObject({ credits_held: 20, credits_remaining: 980 });
  expect(expected(429, await customer.call("GET", "/work"))).toMatchObject({ error: "too_many_in_flight" });
  await second.setClock(Number(deadline));
  expect(await customer.usage()).toMatchObject({ credits_held: 0, credits_remaining: 1000 });
  expected(200, await customer.call("GET", "/work"));
  await second.verify();
});
