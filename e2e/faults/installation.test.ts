// What a setting, or a default of the database's server, could otherwise lose or give away.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { afterAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { createServiceKey, revokeServiceKey, SCOPES } from "@/lib/access";
import { adminActor } from "@/lib/audit";
import { findCatalogFileGap } from "@/lib/installation/catalog-file";
import { queueMail } from "@/lib/kit/mail";
import { printedMails } from "@/lib/kit/mail/printed";
import { readSettings } from "@/lib/kit/settings";
import { DAY_MS, MINUTE_MS } from "@/lib/kit/time";
import type { Runtime } from "@/lib/runtime";
import { openRuntime } from "@/lib/server/open-runtime";
import { readFixtures } from "../stored-data/fixture";
import { eventually } from "../support/eventually";
import { expected, send } from "../support/http";
import { createDatabase, querySql, startCluster } from "../support/postgres";
import { spawnFarebox } from "../support/spawn-farebox";
import { startFarebox } from "../support/start-farebox";

const folder = mkdtempSync(join(tmpdir(), "farebox-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const FAREBOX_SECRET = "a-secret-for-the-tests-and-for-nothing-else";
const newDatabase = () => createDatabase(process.env.TEST_POSTGRES_URL ?? "");

/** Starts as a server does, runs `work`, and stops. */
async function started<T>(env, work: (runtime: Runtime) => T = () => undefined as T) {
  const runtime = await openRuntime(readSettings({ FAREBOX_SECRET, FAREBOX_LOG_LEVEL: "silent", ...env }));
  try {
    return await work(runtime);
  } finally {
    await runtime.close();
  }
}

async function serving(env) {
  const farebox = await startFarebox({ catalog: "company-records", env: { FAREBOX_LOG_LEVEL: "silent", ...env } });
  onTestFinished(farebox.stop);
  return farebox;
}

describe("durability", () => {
  const live = {
    STRIPE_SECRET_KEY: "rk_live_1",
    STRIPE_WEBHOOK_SECRET: "whsec_1",
    STRIPE_API_URL: "http://127.0.0.1:9",
  };

  it("refuses a live Stripe key on a server with fsync off", async () => {
    await expect(started({ ...live, DATABASE_URL: await newDatabase() })).rejects.toThrow("Set fsync = on");
  });

  it("keeps every acknowledged write through a crash, though synchronous_commit is off", async () => {
    const cluster = await startCluster({ settings: ["wal_writer_delay = 10s"] });
    onTestFinished(cluster.remove);
    const turnOff = async () => {
      await querySql(cluster.url, "ALTER SYSTEM SET synchronous_commit = off");
      await querySql(cluster.url, "SELECT pg_reload_conf()");
      await eventually(
        async () => (await querySql(cluster.url, "SHOW synchronous_commit"))[0].synchronous_commit === "off",
      );
    };
    const crash = () => cluster.crash().then(cluster.start);
    const farebox = await serving({ DATABASE_URL: cluster.url });
    await farebox.worker.stop();
    const customer = await farebox.customer("business");
    expected(201, await customer.charge(1));
    // The connections are open already, so only the charge's own statement can ask for the flush.
    await turnOff();
    for (let call = 0; call < 5; call++) expected(201, await customer.charge(1));
    await crash();
    expect(await querySql(cluster.url, "SELECT FROM entries WHERE kind = 'charge'")).toHaveLength(6);

    await eventually(async () => (await send(farebox.url, "GET", "/api/health")).status === 200);
    expected(204, await farebox.seller("DELETE", `/keys/${customer.keyId}`));
    await crash();
    expect(await querySql(cluster.url, "SELECT FROM api_keys WHERE revoked_at IS NOT NULL")).toHaveLength(1);
  });
});

describe("the database's server", () => {
  it("changes no result by its defaults", async () => {
    const DATABASE_URL = await newDatabase();
    const defaults = ["DateStyle = German", "default_transaction_isolation = serializable", "lock_timeout = 1"];
    defaults.push("standard_conforming_strings = off", "search_path = elsewhere", "TimeZone = 'Asia/Kathmandu'");
    for (const each of defaults) {
      await querySql(DATABASE_URL, `ALTER DATABASE ${new URL(DATABASE_URL).pathname.slice(1)} SET ${each}`);
    }
    const farebox = await serving({ DATABASE_URL });
    const customer = await farebox.customer("business", { created_at: "2026-03-04T05:06:07Z" });
    const path = `/accounts/${customer.id}`;
    expect(expected(200, await farebox.seller("GET", path)).created_at).toBe("2026-03-04T05:06:07Z");
    const grant = () => farebox.seller("POST", `${path}/grants`, { credits: 5, reason: "A gift" });
    const answers = await Promise.all(Array.from({ length: 40 }, (_, n) => (n % 2 ? customer.charge(1) : grant())));
    expect(answers.map(({ status }) => status)).toEqual(Array(40).fill(201));
    await farebox.verify();
  });

  it("is refused where its encoding cannot hold every name", async () => {
    const server = process.env.TEST_POSTGRES_URL ?? "";
    await querySql(server, "CREATE DATABASE latin ENCODING LATIN1 TEMPLATE template0");
    await expect(started({ DATABASE_URL: new URL("latin", server).href })).rejects.toThrow("--encoding=UTF8");
  });

  it("is shared with another application through ?schema=, which the refusal names", async () => {
    const DATABASE_URL = await newDatabase();
    await querySql(DATABASE_URL, "CREATE TABLE accounts (theirs int)");
    await expect(started({ DATABASE_URL })).rejects.toThrow(/"accounts" already exists.*\?schema=farebox/);
    await querySql(
      DATABASE_URL,
      `CREATE TABLE _prisma_migrations AS SELECT '0_init' AS migration_name, '' AS checksum, now() AS finished_at`,
    );
    await expect(started({ DATABASE_URL })).rejects.toThrow(/^Another application .* 0_init\. .*\?schema=farebox/);

    const farebox = await serving({ DATABASE_URL: `${DATABASE_URL}?schema=farebox` });
    expected(201, await (await farebox.customer("business")).charge(3));
    await farebox.verify();
    expect(await querySql(DATABASE_URL, "SELECT credits::int FROM farebox.entries")).toEqual([{ credits: 3 }]);
    expect(await querySql(DATABASE_URL, "SELECT FROM pg_tables WHERE schemaname = 'public'")).toHaveLength(2);
  });

  it("has the tables moved that 0.1.0 made in public despite ?schema=", async () => {
    const [DATABASE_URL, { dump, rowCounts, open }] = [await newDatabase(), readFixtures()[0]];
    await querySql(DATABASE_URL, dump);
    const farebox = await serving({ DATABASE_URL: `${DATABASE_URL}?schema=Billing` });
    expect(await farebox.runtime.prisma.account.count()).toBe(rowCounts.accounts);
    expected(200, await farebox.seller("PATCH", `/accounts/${open.account}`, { name: "Renamed" }));
    await farebox.verify();
    const left = await querySql(DATABASE_URL, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'");
    expect(left).toEqual([{ tablename: "_prisma_migrations" }]);
  });
});

it("refuses another FAREBOX_SECRET, also on the data of 0.1.0", async () => {
  const [fresh, upgraded] = [await newDatabase(), await newDatabase()];
  await started({ DATABASE_URL: fresh });
  await querySql(upgraded, readFixtures()[0].dump);
  for (const DATABASE_URL of [fresh, upgraded]) {
    await expect(started({ DATABASE_URL, FAREBOX_SECRET: "x".repeat(32) })).rejects.toThrow("farebox secret change");
    await started({ DATABASE_URL });
  }
});

describe("FAREBOX_CATALOG", () => {
  const edition = (name) => `${readFileSync("catalogs/company-records.yaml", "utf8")}# ${name}\n`;
  const liveAndGap = async (runtime) => [
    runtime.catalogs.current.version,
    (await findCatalogFileGap(runtime, runtime.prisma))?.message ?? null,
  ];

  it("publishes an edit of the live file, and names any other difference", async () => {
    const env = { DATABASE_URL: await newDatabase(), FAREBOX_CATALOG: join(folder, "catalog.yaml") };
    const restartWith = (text) => {
      writeFileSync(env.FAREBOX_CATALOG, text);
      return started(env, liveAndGap);
    };
    expect(await restartWith(edition("first"))).toEqual([1, null]);
    expect(await restartWith(edition("first"))).toEqual([1, null]);
    env.FAREBOX_CATALOG = relative(".", env.FAREBOX_CATALOG);
    expect(await restartWith(edition("second"))).toEqual([2, null]);
    expect(await restartWith(edition("first"))).toEqual([2, expect.stringMatching(/version 1 again.*catalog pull/)]);
    await expect(restartWith("format: 2\n")).rejects.toThrow(/^FAREBOX_CATALOG: /);
    expect(await started({ ...env, FAREBOX_CATALOG: "permit-search" }, liveAndGap)).toEqual([2, null]);

    writeFileSync(join(folder, "other.yaml"), edition("other"));
    const other = await started({ ...env, FAREBOX_CATALOG: join(folder, "other.yaml") }, liveAndGap);
    expect(other).toEqual([2, expect.stringMatching(/other\.yaml, whose text has never been published.* version 2/)]);
    const absent = await started({ ...env, FAREBOX_CATALOG: join(folder, "absent.yaml") }, liveAndGap);
    expect(absent).toEqual([2, expect.stringMatching(/absent\.yaml" cannot be read.* version 2/)]);

    writeFileSync(env.FAREBOX_CATALOG, edition("second"));
    const farebox = await serving(env);
    expected(200, await farebox.seller("PUT", "/catalog", edition("pushed")));
    expect(await restartWith(edition("second"))).toEqual([3, null]);
    expect(await restartWith(edition("third"))).toEqual([
      3,
      expect.stringMatching(/catalog\.yaml, whose text .* version 3, published by FAREBOX_SERVICE_KEY/),
    ]);
  });
});

it("commits nothing, runs no job and is unhealthy while its clock is over 5 minutes ahead", async () => {
  const farebox = await serving({ FAREBOX_TEST_CLOCK: "" });
  const { runtime, worker } = farebox;
  const customer = await farebox.customer("business");
  expected(201, await customer.charge(7));
  const health = () => send(farebox.url, "GET", "/api/health");
  const states = () => runtime.prisma.accountState.findMany();
  const [before, realNow] = [await states(), Date.now];
  const now = vi.spyOn(Date, "now").mockImplementation(() => realNow() + 365 * DAY_MS);
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  onTestFinished(() => void vi.restoreAllMocks());

  expect(expected(503, await health()).message).toContain("clock is over 5 minutes ahead");
  expect(expected(503, await customer.charge(1)).message).toContain("clock is over 5 minutes ahead");
  expect((await customer.call("GET", "/v2/usage")).status).toBe(503);
  await expect(runtime.ledger.transact(customer.id, (account) => account.view())).rejects.toThrow("ahead");
  await queueMail(runtime, runtime.prisma, { to: ["later@example.com"], subject: "Hello", paragraphs: [] });
  await runtime.clock.compareWithDatabase(runtime.db.pool);
  await worker.drain();
  expect([await states(), printedMails(runtime)]).toEqual([before, []]);

  now.mockImplementation(() => realNow() + 4 * MINUTE_MS);
  expected(200, await health());
  expect(expected(201, await customer.charge(1)).remaining).toBe(9992);
  await worker.drain();
  write.mockRestore();
  expect(printedMails(runtime)).toHaveLength(1);
});

it("reports a service key as revoked only once no process takes it", async () => {
  const first = await serving({});
  const second = await serving({ DATABASE_URL: first.env.DATABASE_URL });
  const admin = adminActor({ email: "admin@example.com" });
  const { id, key } = await createServiceKey(first.runtime, admin, { name: "Backend", scopes: SCOPES });
  const status = async () =>
    (await second.seller("GET", "/accounts", undefined, { authorization: `Bearer ${key}` })).status;
  expect(await status()).toBe(200);
  await revokeServiceKey(first.runtime, admin, id);
  expect(await status()).toBe(401);
});

it.each([
  ["an exception", "{ throw new Error('planted') }"],
  ["a rejection", "Promise.reject(new Error('planted'))"],
])("logs %s that nothing catches, finishes its calls and exits with 1", async (_kind, fault) => {
  // The empty listeners stand for Next's, which keep a process alive.
  const script = `process.on("uncaughtException", () => {}).on("unhandledRejection", () => {}).on("SIGUSR2", () => ${fault})`;
  const farebox = await spawnFarebox({
    nodeOptions: ["--import", `data:text/javascript,${encodeURIComponent(script)}`],
  });
  onTestFinished(farebox.stop);
  const customer = await farebox.customer("standard");
  let exited: Promise<number | null> | undefined;
  const reply = async (response) => {
    exited = farebox.kill("SIGUSR2");
    await eventually(() => farebox.log.includes("finishing the calls in flight"));
    response.writeHead(200, { "content-type": "application/json" }).end("{}");
  };
  expect(await customer.call("GET", "/v1/crime-data", { reply })).toMatchObject({ status: 200, charged: 10 });
  expect(await exited).toBe(1);
  expect(farebox.log).toMatch(/"level":"error".*planted/);
});

it("takes the file and the key limits that 0.1.0's seller set as the seller's", async () => {
  const DATABASE_URL = await newDatabase();
  await querySql(DATABASE_URL, readFixtures()[0].dump);
  await querySql(DATABASE_URL, "UPDATE api_keys SET budget = '70'");
  await querySql(
    DATABASE_URL,
    `INSERT INTO api_keys (id, account_id, name, hash, hint, budget, created_at)
     SELECT 'key_of_a_member', min(id), 'Own', 'hash', 'hint', '5', now() FROM accounts`,
  );
  await started({ DATABASE_URL }, async ({ prisma }) => {
    expect(await prisma.installation.findFirst()).toMatchObject({ catalogFile: null, catalogFileVersion: 1 });
    const keys = await prisma.apiKey.findMany({ orderBy: { position: "asc" } });
    expect([keys[0].sellerBudget, keys.at(-1).sellerBudget]).toEqual(["70", null]);
  });
});
