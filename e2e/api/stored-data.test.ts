import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { expect, onTestFinished, test } from "vitest";
import { readFixtures } from "@/e2e/stored-data/fixture";
import { expected } from "@/e2e/support/http";
import { createDatabase, querySql } from "@/e2e/support/postgres";
import { amountsOf } from "@/e2e/support/revenue";
import { startFarebox } from "@/e2e/support/start-farebox";
import { listServiceKeys, SCOPES } from "@/lib/access";
import { upgradeScales } from "@/lib/installation/upgrade-scales";

/** These empty themselves as soon as the worker starts. */
const PASSING_TABLES = ["jobs", "sessions"];

/** Gives the settings that open the restored database. */
async function restore(dump: string): Promise<Record<string, string>> {
  const { TEST_DATABASE, TEST_POSTGRES_URL = "", TEST_POOLER_URL = "", TEST_EMBEDDED_TEMPLATE = "" } = process.env;
  if (TEST_DATABASE !== "embedded") {
    const DATABASE_URL = await createDatabase(TEST_DATABASE === "pooler" ? TEST_POOLER_URL : TEST_POSTGRES_URL);
    await querySql(DATABASE_URL, dump);
    return { DATABASE_URL };
  }
  const FAREBOX_DATA_DIR = mkdtempSync(join(tmpdir(), "farebox-"));
  onTestFinished(() => rmSync(FAREBOX_DATA_DIR, { recursive: true, force: true }));
  cpSync(TEST_EMBEDDED_TEMPLATE, FAREBOX_DATA_DIR, { recursive: true });
  const database = await PGlite.create(join(FAREBOX_DATA_DIR, "database"));
  await database.exec(dump);
  await database.close();
  return { FAREBOX_DATA_DIR };
}

test.each(readFixtures())("the data of release $release opens whole", async ({ dump, answers, rowCounts, open }) => {
  const farebox = await startFarebox({ env: await restore(dump) }).catch((cause) => {
    throw new Error(`${cause.message} Add a new migration; or, if this release is not out yet, \`npm run fixture\`.`, {
      cause,
    });
  });
  onTestFinished(farebox.stop);
  for (const [path, answer] of Object.entries(answers)) {
    expect(expected(200, await farebox.seller("GET", path)), path).toMatchObject(answer as object);
  }
  for (const [table, count] of Object.entries(rowCounts).filter(([table]) => !PASSING_TABLES.includes(table))) {
    const { rows } = await farebox.runtime.db.pool.query(`SELECT count(*)::int FROM ${table}`);
    expect(rows[0].count, table).toBeGreaterThanOrEqual(count);
  }
  expect((await listServiceKeys(farebox.runtime)).map(({ scopes }) => scopes)).toEqual([SCOPES]);
  await farebox.worker.drain();
  expect(await farebox.runtime.prisma.job.findMany({ where: { lastError: { not: null } } })).toEqual([]);

  // Every release's history has $20.00 a month from 31 January at 09:30, $10.00 of credits, and $10.00 of overage.
  const revenue = async (month) =>
    amountsOf(expected(200, await farebox.seller("GET", `/reports/revenue?month=${month}`)));
  expect(await revenue("2027-01")).toEqual({
    billed: "30.00",
    cash: "30.00",
    subscriptions: "0.43",
    deferred_closing: "29.57",
  });
  expect(await revenue("2027-02")).toMatchObject({ deferred_opening: "29.57" });
  expect(await revenue("2027-03")).toMatchObject({
    overage: "10.00",
    unbilled_closing: "10.00",
    deferred_closing: "29.29",
  });

  const customer = farebox.adopt({ id: open.account, key: open.key, keyId: "" });
  expect(expected(201, await customer.charge(4, { "idempotency-key": "fixture" })).id).toBe(open.charge);
  const captured = await farebox.seller("POST", `/holds/${open.hold}/capture`, { outputs: { items: 3 } });
  expect(expected(200, captured).charged).toBe(13);
  expected(200, await farebox.seller("POST", `/charges/${open.charge}/reverse`));
  expect((await customer.call("GET", "/search", { reply: { body: { items: [1] } } })).charged).toBe(11);
  await farebox.verify();
  await farebox.setClock("2027-03-02T00:00:00Z");
  expect(expected(200, await farebox.seller("GET", `/accounts/${open.scheduled}/usage`)).plan).toBe("free");
});

test("a live catalog of release 0.1.0 goes on rounding a fraction up, by a version that says so", async () => {
  const [{ dump }] = readFixtures().filter(({ release }) => release === "0.1.0");
  const before = dump.replaceAll("count: items,", "value: seconds,");
  expect(before).not.toBe(dump);
  const farebox = await startFarebox({ env: await restore(before) });
  onTestFinished(farebox.stop);
  const { version, source } = expected(200, await farebox.seller("GET", "/catalog"));
  expect(source).toMatch(/value: seconds,.*, scale: 1 }/);
  const customer = await farebox.customer("free");
  expect((await customer.call("GET", "/search", { reply: { body: { seconds: 2.1 } } })).charged).toBe(13);
  await upgradeScales(farebox.runtime);
  expect((await farebox.runtime.catalogs.fresh()).version).toBe(version);
  const dropped = source.replace(", scale: 1", "");
  expected(400, await farebox.seller("PUT", "/catalog", dropped, { "content-type": "application/yaml" }));
});
