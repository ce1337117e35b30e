import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { SETTING_RULES } from "@/lib/kit/setting-rules";
import { freePort } from "../support/ports";
import { createDatabase, querySql } from "../support/postgres";
import { root } from "../support/root";
import { runFarebox } from "../support/run-command";
import { SERVICE_KEY } from "../support/site";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const folder = mkdtempSync(join(tmpdir(), "farebox-commands-"));
const run = (line: string, env?) => runFarebox(folder, line.split(" "), env);
let farebox: TestFarebox;
let remote: Record<string, string>;

beforeAll(async () => {
  farebox = await startFarebox({ catalog: "company-records" });
  remote = { FAREBOX_URL: farebox.url, FAREBOX_SERVICE_KEY: SERVICE_KEY };
});
afterAll(async () => {
  await farebox?.stop();
  rmSync(folder, { recursive: true, force: true });
});

it("gives help with 0, and a wrong command line 2", async () => {
  const help = await run("--help");
  expect(help.code).toBe(0);
  const commands = [...help.stdout.matchAll(/^ {2}([a-z][a-z-]+) /gm)].map(([, name]) => name);
  expect(commands.sort()).toEqual([
    "catalog",
    "charges",
    "demo",
    "doctor",
    "export",
    "help",
    "import",
    "migrate",
    "price",
    "secret",
    "serve",
    "sign-in-link",
    "stand-in",
    "stripe",
    "verify",
  ]);
  expect(await run("imprt a.csv")).toMatchObject({ code: 2, stderr: expect.stringContaining("Did you mean import?") });
});

it("names a wrong setting, and does not start", async () => {
  expect(await run("serve", { PORT: "eighty" })).toMatchObject({
    code: 1,
    stderr: "PORT must be a whole number from 1 to 65535.\n",
  });
});

it("has every setting in its manual", () => {
  const manual = readFileSync(join(root, "docs", "settings.md"), "utf8");
  expect(Object.keys(SETTING_RULES.shape).filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

it("prices a request offline, and leaves nothing behind", async () => {
  writeFileSync(join(folder, "batch.json"), '\ufeff{"queries": [{"state": "TX"}, {"include": "federal"}]}');
  expect((await run("price GET /v1/avm/property?num_comps=3")).stdout).toBe(
    "43 credits from the pool api\nProperty valuation: 40 base + 3 comps\n",
  );
  expect((await run("price /v1/batch --body @batch.json --catalog company-records")).stdout).toMatch(/^8 credits/);
  expect((await run("price report")).stdout).toMatch(/^1 credit from the pool report/);
  expect((await run('price avm-property --body {"num_comps":3} --plan standard')).stdout).toMatch(/^43 credits/);
  const search = "price https://api.example.com/v2/permits/search?size=20 --catalog permit-search";
  expect((await run(search)).stdout).toMatch(/^0 to 20 credits/);
  expect(JSON.parse((await run(`${search} --json --response {"items":[1,2,3]}`)).stdout)).toMatchObject({
    min: 3,
    max: 3,
  });
  expect(await run(`${search} --output record=3`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('"records"?'),
  });
  expect(existsSync(join(folder, ".farebox"))).toBe(false);
});

it("pulls, checks and pushes a catalog", async () => {
  const file = join(folder, "live.yaml");
  expect((await run("catalog pull live.yaml", remote)).code).toBe(0);
  const source = readFileSync(file, "utf8");
  expect(source).toBe(readFileSync(join(root, "catalogs", "company-records.yaml"), "utf8"));

  writeFileSync(file, source.replace("signup_plan: free", "signup_plan: fre"));
  const line = source.slice(0, source.indexOf("signup_plan")).split("\n").length;
  expect(await run("catalog check live.yaml")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(`^live.yaml:${line}:\\d+: signup_plan: .*"free"`),
  });

  // Only the server knows that an account already pays in the currency.
  await farebox.customer("business");
  writeFileSync(file, source.replace("currency: usd", "currency: eur"));
  expect(await run("catalog push live.yaml", remote)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^live.yaml:\d+:\d+: currency: /),
  });

  writeFileSync(file, `${source}enforce: false\n`);
  expect(await run("catalog push live.yaml --based-on 1", remote)).toMatchObject({
    code: 0,
    stdout: "Published version 2.\n",
  });
  expect(farebox.runtime.catalogs.current.enforce).toBe(false);
});

it("gives 3 where Farebox is out of reach, is not there, or refuses the key", async () => {
  for (const [env, cause] of [
    [{ FAREBOX_URL: `http://127.0.0.1:${await freePort()}` }, "does not answer"],
    [{ FAREBOX_URL: farebox.gatewayUrl }, "Check FAREBOX_URL"],
    [{ FAREBOX_SERVICE_KEY: "not-the-service-key" }, "does not know this FAREBOX_SERVICE_KEY"],
  ]) {
    expect(await run("catalog pull", { ...remote, ...env })).toMatchObject({
      code: 3,
      stdout: "",
      stderr: expect.stringContaining(cause),
    });
  }
});

it("migrates a database once, and verifies none that has no ledger", async () => {
  const env = {
    DATABASE_URL: await createDatabase(process.env.TEST_POSTGRES_URL),
    FAREBOX_SECRET: farebox.env.FAREBOX_SECRET,
  };
  expect(await run("verify", env)).toMatchObject({ code: 3, stderr: expect.stringContaining("has no ledger") });
  expect(await run("migrate", env)).toMatchObject({ code: 0, stdout: expect.stringContaining("Applied 0001_core") });
  expect(await run("migrate", env)).toMatchObject({ code: 0, stdout: "The database is up to date.\n" });
  await querySql(env.DATABASE_URL, "ALTER TABLE installation DROP scheduled_id CASCADE");
  expect(await run("verify", env)).toMatchObject({ code: 3, stderr: expect.stringContaining("an earlier release") });
});

it("verifies the ledger through the server or in the database, and gives 1 for a wrong total", async () => {
  const { id, charge } = await farebox.customer("developer");
  await charge(5);
  expect(await run("verify", remote)).toMatchObject({ code: 0, stdout: expect.stringContaining("2 accounts checked") });
  await farebox.runtime.prisma.rollup.updateMany({ data: { credits: 6 } });
  const { DATABASE_URL, FAREBOX_SECRET } = farebox.env;
  expect(await run("verify", { DATABASE_URL, FAREBOX_SECRET })).toMatchObject({
    code: 1,
    stdout: expect.stringContaining(id),
  });
});

it("drafts a catalog from OpenAPI, or says why it cannot", async () => {
  writeFileSync(join(folder, "api.yaml"), "openapi: 3.1.0\npaths: { /pets: { get: { summary: List pets } } }\n");
  const drafted = await run("catalog from-openapi api.yaml");
  expect(drafted).toMatchObject({ code: 0, stderr: "Drafted 1 operation.\n" });
  expect(drafted.stdout).toMatch(/^# Drafted.*\nformat: 1\n.*name: List pets\n/s);
  writeFileSync(join(folder, "api.yaml"), "swagger: '2.0'");
  expect(await run("catalog from-openapi api.yaml")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Convert"),
  });
});
