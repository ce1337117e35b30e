// The commands that look after an installation, and the embedded database that they start from.
import { execFileSync } from "node:child_process";
import fs, { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { findSignInLink } from "@/lib/access/sign-in-links";
import { ensureUser } from "@/lib/access/users";
import { hasHadFreeAllowance, signInUser } from "@/lib/accounts";
import { adminActor } from "@/lib/audit";
import { EMBEDDED_MAJOR } from "@/lib/kit/database/embedded-files";
import { queueMail, SEND_MAIL, unsealLetter } from "@/lib/kit/mail";
import { unseal } from "@/lib/kit/seal";
import { addEndpoint, rollEndpointSecret } from "@/lib/webhooks";
import { findPostgres } from "../../scripts/find-programs.js";
import { expected } from "../support/http";
import { createDatabase } from "../support/postgres";
import { runFarebox } from "../support/run-command";
import { startFarebox } from "../support/start-farebox";

const folder = mkdtempSync(join(tmpdir(), "farebox-installation-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const run = (line: string, env?) => runFarebox(folder, line.split(" "), env);
const admin = adminActor({ email: "admin@example.com" });

describe("the embedded database", () => {
  const FAREBOX_DATA_DIR = join(folder, "data");

  it("flushes each charge, and is exported whole as SQL that PostgreSQL loads", async () => {
    const env = { FAREBOX_DATA_DIR, FAREBOX_SECRET: "", FAREBOX_ADMIN_EMAILS: "admin@example.com" };
    const embedded = await startFarebox({ database: "embedded", env });
    onTestFinished(embedded.stop);
    const customer = await embedded.customer("standard", { name: `O'Brien \\ "鍵", (x) :y $$`, external_id: "7" });
    await Promise.all(Array.from({ length: 520 }, () => customer.charge(1)));
    await embedded.worker.drain();
    await embedded.worker.stop();
    const flush = vi.spyOn(fs, "fsyncSync");
    syncBuiltinESMExports();
    onTestFinished(() => {
      flush.mockRestore();
      syncBuiltinESMExports();
    });
    expected(201, await customer.charge(2, { "idempotency-key": "once" }));
    expect(flush).toHaveBeenCalled();

    const link = await run("sign-in-link Admin@example.com", embedded.env);
    const token = new URL(link.stdout).searchParams.get("token") ?? "";
    expect(await findSignInLink(embedded.runtime, token)).toBe("admin@example.com");
    expect(await run("sign-in-link other@example.com", embedded.env)).toMatchObject({ code: 1, stdout: "" });

    const rowsOf = async ({ runtime: { db } }) => {
      const { rows } = await db.pool.query(`SELECT tablename FROM pg_tables WHERE schemaname = 'public'
        AND tablename NOT IN ('jobs', 'task_runs', 'ledger_checks', 'reports') ORDER BY tablename::text COLLATE "C"`);
      const texts = rows.map(({ tablename }) => db.pool.query(`SELECT (t.*)::text AS row FROM ${tablename} t`));
      return (await Promise.all(texts)).map((result) => result.rows.map(({ row }) => row).sort());
    };
    const rows = await rowsOf(embedded);
    expect((await run("export", { FAREBOX_DATA_DIR })).stderr).toContain("Another Farebox is using");
    await embedded.stop();
    const DATABASE_URL = await createDatabase(process.env.TEST_POSTGRES_URL ?? "");
    const exported = await run("export farebox.sql", { FAREBOX_DATA_DIR, DATABASE_URL });
    expect(exported).toMatchObject({ code: 0, stderr: expect.stringContaining("set FAREBOX_SECRET") });
    const psql = ["--quiet", "--set", "ON_ERROR_STOP=1", "--file", join(folder, "farebox.sql"), DATABASE_URL];
    execFileSync(join(findPostgres() ?? "", "psql"), psql, { stdio: "pipe" });

    const FAREBOX_SECRET = readFileSync(join(FAREBOX_DATA_DIR, "secret"), "utf8");
    let loaded: unknown;
    const prepare = async (runtime) => {
      loaded = await rowsOf({ runtime });
    };
    const moved = await startFarebox({ env: { DATABASE_URL, FAREBOX_SECRET }, prepare });
    onTestFinished(moved.stop);
    expect(loaded).toEqual(rows);
    expect(expected(201, await moved.adopt(customer).charge(1)).remaining).toBe(1000 - 523);
    await moved.customer("standard");
    await moved.verify();
    await expect(moved.runtime.db.pool.query("DELETE FROM entries")).rejects.toThrow();
  });

  it("has the pinned major version of PostgreSQL", () => {
    // A PGlite with another one cannot open existing folders. Its release must tell users to export first.
    expect([readFileSync(join(FAREBOX_DATA_DIR, "database", "PG_VERSION"), "utf8"), EMBEDDED_MAJOR]).toEqual([
      "19\n",
      19,
    ]);
  });

  it("takes no live Stripe key", async () => {
    const live = {
      STRIPE_SECRET_KEY: "sk_live_1",
      STRIPE_WEBHOOK_SECRET: "whsec_1",
      STRIPE_API_URL: "http://127.0.0.1:9",
    };
    const { code, stderr } = await run("serve --pages off", { FAREBOX_DATA_DIR, ...live });
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^A live STRIPE_SECRET_KEY .* Set DATABASE_URL/)]);
  });

  it("names a folder that another major version made", async () => {
    writeFileSync(join(FAREBOX_DATA_DIR, "database", "PG_VERSION"), "18\n");
    const { code, stderr } = await run("serve --pages off", { FAREBOX_DATA_DIR });
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^[^\n]* PostgreSQL 18, .*`farebox export`[^\n]*\n$/)]);
  });
});

it("reads DATABASE_URL below a line of spaces in .env, and stops at a misspelling of it", async () => {
  const place = join(folder, "with-env");
  mkdirSync(place);
  const url = await createDatabase(process.env.TEST_POSTGRES_URL ?? "");
  const migrateWith = (name) => {
    writeFileSync(join(place, ".env"), `FAREBOX_SECRET=${"x".repeat(32)}\n   \n${name}=${url}\n`);
    return runFarebox(place, ["migrate"]);
  };
  expect(await migrateWith("DATABSE_URL")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("mean DATABASE_URL"),
  });
  expect((await migrateWith("DATABASE_URL")).stdout).toContain("Applied 0001_core");
  expect((await runFarebox(place, ["verify"])).stdout).toContain("The ledger at DATABASE_URL adds up");
});

it("changes the secret, and keeps queued mail, webhook secrets and claims of a free allowance", async () => {
  const first = await startFarebox();
  onTestFinished(first.stop);
  const { runtime, env } = first;
  const { DATABASE_URL } = env;
  const hook = { url: "http://127.0.0.1:9/hook", events: ["account.closed"], enabled: false };
  const endpoint = await addEndpoint(runtime, admin, hook);
  const rolled = await rollEndpointSecret(runtime, admin, endpoint.id);
  await signInUser(runtime, await ensureUser(runtime.prisma, "owner@example.com"), "a-session");
  await first.worker.stop();
  await queueMail(runtime, runtime.prisma, { to: ["owner@example.com"], subject: "Waiting", paragraphs: [] });
  await runtime.prisma.job.updateMany({ data: { runAt: new Date("2999-01-01") } });

  const [second, third, fourth] = ["2", "3", "4"].map((digit) => digit.repeat(32));
  const change = (FAREBOX_OLD_SECRET, FAREBOX_SECRET) =>
    run("secret change", { DATABASE_URL, FAREBOX_SECRET, FAREBOX_OLD_SECRET });
  expect((await change(env.FAREBOX_SECRET, second)).stderr).toContain("Stop it first");
  await first.stop();
  expect(await change(third, second)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Nothing was changed"),
  });
  expect((await change(env.FAREBOX_SECRET, second)).stdout).toContain("3 stored values moved");
  expect((await change(second, third)).code).toBe(0);

  const later = await startFarebox({ env: { DATABASE_URL, FAREBOX_SECRET: third } });
  onTestFinished(later.stop);
  const { prisma } = later.runtime;
  const { payload } = await prisma.job.findFirstOrThrow({ where: { kind: SEND_MAIL.name } });
  expect(unsealLetter(later.runtime, payload.sealed).subject).toBe("Waiting");
  const { secret, previousSecret } = await prisma.webhookEndpoint.findFirstOrThrow();
  const secrets = [secret, previousSecret].map((each) => unseal(later.runtime, "webhook", each));
  expect(secrets).toEqual([rolled.secret, endpoint.secret]);
  expect(await hasHadFreeAllowance(later.runtime, "owner@example.com")).toBe(true);
  await later.stop();

  const lost = await run("secret change --old-is-lost", { DATABASE_URL, FAREBOX_SECRET: fourth });
  expect(lost.stdout).toContain("3 values could not be read");
  await (await startFarebox({ env: { DATABASE_URL, FAREBOX_SECRET: fourth } })).stop();
});
