import { execFile } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { PGlite } from "@electric-sql/pglite";
import { afterAll, expect, test } from "vitest";
import { expected } from "@/e2e/support/http";
import { createDatabase, querySql } from "@/e2e/support/postgres";
import { type FareboxProcess, type SpawnOptions, spawnFarebox } from "@/e2e/support/spawn-farebox";
import { findPostgres } from "../../scripts/find-programs.js";
import { expectChargesToMatch } from "./support/audit";
import { CATALOG } from "./support/catalog";
import { Load, wasServed } from "./support/load";

// These follow docs/operations.md step by step.

const folder = mkdtempSync(join(tmpdir(), "farebox-backup-"));
const servers: FareboxProcess[] = [];

afterAll(async () => {
  await Promise.all(servers.map((server) => server.stop()));
  rmSync(folder, { recursive: true, force: true });
});

async function spawn(options: SpawnOptions): Promise<FareboxProcess> {
  const server = await spawnFarebox({ catalog: CATALOG, ...options });
  servers.push(server);
  return server;
}

const run = (program: string, ...args: string[]) => promisify(execFile)(join(findPostgres() ?? "", program), args);

test("a dump of PostgreSQL taken under load restores to a ledger that adds up", async () => {
  const original = await spawn({});
  const customer = await original.customer("large");
  const before = await customer.charge(7, { "idempotency-key": "before the backup" });
  const load = new Load([original], [customer]);
  await load.progress();
  const servedBefore = load.calls.filter(wasServed);
  const dump = join(folder, "farebox.dump");
  await run("pg_dump", "--format=custom", `--file=${dump}`, original.env.DATABASE_URL as string).finally(() =>
    load.stop(),
  );
  await original.kill();

  const DATABASE_URL = await createDatabase(process.env.TEST_POSTGRES_URL as string);
  await run("pg_restore", "--no-owner", "--single-transaction", `--dbname=${DATABASE_URL}`, dump);
  const restored = await spawn({ env: { DATABASE_URL } });
  await expectChargesToMatch(servedBefore, restored, (text, values) => querySql(DATABASE_URL, text, values));
  const again = restored.adopt(customer);
  expect((await again.charge(7, { "idempotency-key": "before the backup" })).text).toBe(before.text);
  expect((await again.call("GET", "/work")).charged).toBe(10);
  await expect(querySql(DATABASE_URL, "DELETE FROM entries")).rejects.toThrow("append-only");
});

test("the embedded database survives kill -9 under load, and a copy of its folder is a backup", async () => {
  const [data, copy, inspected] = ["data", "copy", "inspected"].map((name) => join(folder, name)) as [
    string,
    string,
    string,
  ];
  const original = await spawn({ database: "embedded", env: { FAREBOX_DATA_DIR: data, FAREBOX_SECRET: "" } });
  const customer = await original.customer("large");
  const load = new Load([original], [customer]);
  try {
    await load.progress();
    await original.kill("SIGKILL");
    await original.start();
    await load.progress();
  } finally {
    await load.stop();
  }
  const { credits_used } = await customer.usage();
  expected(200, await customer.call("GET", "/work"));
  expect(await original.kill("SIGTERM")).toBe(0);
  for (const target of [copy, inspected]) cpSync(data, target, { recursive: true });

  const restored = await spawn({ database: "embedded", env: { FAREBOX_DATA_DIR: copy, FAREBOX_SECRET: "" } });
  const stored = await PGlite.create(join(inspected, "database"));
  const query = async (text: string, values: unknown[]) =>
    (await stored.query<Record<string, unknown>>(text, values)).rows;
  await expectChargesToMatch(load.calls, restored, query).finally(() => stored.close());
  expected(200, await restored.adopt(customer).call("GET", "/work"));
  expect(await restored.adopt(customer).usage()).toMatchObject({ credits_used: credits_used + 20 });
  const secrets = [original, restored].map(({ upstream }) => upstream.seen.at(-1)?.headers["x-farebox-secret"]);
  expect(secrets).toEqual([expect.any(String), secrets[0]]);
});
