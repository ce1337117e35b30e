import { randomUUID } from "node:crypto";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { migrate } from "@/lib/kit/database/migrate";
import { openKit } from "@/lib/kit/kit";
import { readSettings } from "@/lib/kit/settings";
import { expected } from "../support/http";
import { createDatabase, querySql } from "../support/postgres";
import { startFarebox } from "../support/start-farebox";

async function migrateAs(DATABASE_URL: string, root = ".") {
  const { db, settings, close } = await openKit(readSettings({ DATABASE_URL, FAREBOX_SECRET: "x".repeat(32) }));
  return migrate(db.pool, root, settings.databaseSchema).finally(close);
}

/** A copy of the project whose migrations go on with `sql`. */
function laterRelease(sql: string) {
  const root = mkdtempSync(join(tmpdir(), "farebox-later-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  cpSync("prisma/migrations", join(root, "prisma/migrations"), { recursive: true });
  mkdirSync(join(root, "prisma/migrations/9000_later"));
  writeFileSync(join(root, "prisma/migrations/9000_later/migration.sql"), sql);
  return root;
}

async function twoRoles(query: string) {
  const owner = await createDatabase(process.env.TEST_POSTGRES_URL ?? "");
  const username = `app_${randomUUID().slice(0, 8)}`;
  await querySql(owner, `CREATE USER ${username} PASSWORD 'app'`);
  return { owner: owner + query, app: Object.assign(new URL(owner), { username, password: "app" }) + query, username };
}

/** Runs the statements that follow the first line of a refusal. */
async function follow(refused: Promise<unknown>, words: RegExp, asRole: string) {
  const error = await refused.catch((thrown) => thrown);
  expect(error).toMatchObject({ name: "StartError", message: expect.stringMatching(words) });
  await querySql(asRole, error.message.replace(/.*/, ""));
}

/** The preset charges nothing for a call that repeats an earlier one. */
const newCall = () => `/v1/crime-data?address=${randomUUID()}`;

async function expectToServe(farebox, customer) {
  expect(await customer.call("GET", newCall())).toMatchObject({ status: 200, charged: 10 });
  expected(201, await customer.charge(1, { "idempotency-key": randomUUID() }));
  expected(201, await farebox.seller("POST", `/accounts/${customer.id}/grants`, { credits: 5, reason: "A gift" }));
  await farebox.customer("standard");
  await farebox.worker.drain();
  await farebox.verify();
}

it.each([
  ["", /GRANT USAGE, CREATE ON SCHEMA public TO app_/],
  ["?schema=billing", /GRANT CREATE ON DATABASE test_\w+ TO app_/],
])("names the grant that a role lacks to create tables%s", async (query, grant) => {
  const { owner, app } = await twoRoles(query);
  await follow(migrateAs(app), grant, owner);
  expect(await migrateAs(app)).toContain("0001_core");
});

it.each(["", "?schema=Billing"])("serves as one role what another has migrated%s", async (query) => {
  const { owner, app, username } = await twoRoles(query);
  await migrateAs(owner);
  const start = () => startFarebox({ env: { DATABASE_URL: app } });
  await follow(start(), /lacks permission/, owner);
  await querySql(owner, `REVOKE DELETE ON ${query ? '"Billing"' : "public"}.jobs FROM ${username}`);
  await follow(start(), /lacks permission on .*jobs/, owner);
  // Closing an account takes its keys' names out of the audit log, which is append-only otherwise.
  const audit = `${query ? '"Billing"' : "public"}.audit_records`;
  await querySql(owner, `REVOKE UPDATE ON ${audit} FROM ${username}`);
  await follow(start(), /lacks permission on .*audit_records/, owner);
  await querySql(owner, `REVOKE DELETE ON ${audit} FROM ${username}`);
  const farebox = await start();
  onTestFinished(farebox.stop);
  await expectToServe(farebox, await farebox.customer("standard"));
  const later = laterRelease("CREATE TABLE added (id serial)");
  await expect(migrateAs(app, later)).rejects.toThrow("Run `farebox migrate` with a DATABASE_URL for postgres");
  await migrateAs(owner, later);
  expect(await migrateAs(app, later)).toEqual([]);
});

it("serves on, and starts again, when a later release has added a column to every table", async () => {
  const first = await startFarebox();
  onTestFinished(first.stop);
  const { DATABASE_URL } = first.env;
  const customer = await first.customer("standard");
  await expectToServe(first, customer);

  const tables = await querySql(
    DATABASE_URL,
    "SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename !~ '^_'",
  );
  const added = tables.map(({ tablename }) => `ALTER TABLE ${tablename} ADD later int NOT NULL DEFAULT 0;`);
  const job = "INSERT INTO jobs (kind, payload, run_at, created_at) VALUES ('later', '{}', 'epoch', now())";
  await first.worker.stop();
  expect(await migrateAs(DATABASE_URL, laterRelease(`${added.join("\n")} ${job}`))).toEqual(["9000_later"]);
  expect(await customer.call("GET", newCall())).toMatchObject({ status: 200, charged: 10 });

  const second = await startFarebox({ env: { DATABASE_URL } });
  onTestFinished(second.stop);
  await expectToServe(second, second.adopt(customer));
  expected(201, await customer.charge(1));
  expect(await querySql(DATABASE_URL, "SELECT attempts FROM jobs WHERE kind = 'later'")).toEqual([{ attempts: 0 }]);
});
