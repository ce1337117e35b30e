import { once } from "node:events";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { SMTPServer } from "smtp-server";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { examine } from "@/lib/doctor";
import { readSettings } from "@/lib/kit/settings";
import { type StandIn, startStandIn } from "@/lib/stripe-stand-in";
import { startPooler } from "../support/pgbouncer";
import { freePort } from "../support/ports";
import { type Cluster, createDatabase, querySql, startCluster } from "../support/postgres";
import { runFarebox } from "../support/run-command";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const SECRET = "the-secret-of-the-upstream";
const api = createServer(({ headers }, response) =>
  response.writeHead(headers["x-farebox-secret"] === SECRET ? 200 : 403).end(),
);
const mail = new SMTPServer({
  disabledCommands: ["STARTTLS"],
  allowInsecureAuth: true,
  closeTimeout: 1,
  onAuth: ({ password }, _, done) =>
    password === "right" ? done(null, { user: 1 }) : done(new Error("Wrong password")),
});
let cluster: Cluster;
let stripe: StandIn;
let farebox: TestFarebox;

beforeAll(async () => {
  [cluster, stripe] = await Promise.all([startCluster({ durable: true }), startStandIn()]);
  await Promise.all([api, mail].map((server) => once(server.listen(0, "127.0.0.1"), "listening")));
  const env = {
    ...stripe.env,
    DATABASE_URL: cluster.url,
    SMTP_URL: `smtp://user:right@127.0.0.1:${mail.server.address().port}`,
    FAREBOX_UPSTREAM_URL: `http://127.0.0.1:${api.address().port}`,
    FAREBOX_UPSTREAM_SECRET: SECRET,
  };
  farebox = await startFarebox({ env });
  stripe.sendEventsTo(`${farebox.url}/api/stripe/webhook`);
});
afterAll(async () => {
  await farebox?.stop();
  await Promise.all([cluster?.remove(), stripe?.close(), api.close(), mail.close()]);
});

/** The findings with one outcome, under the running Farebox's settings and these changes. */
async function found(env, wanted = "problem") {
  const lines: string[] = [];
  await examine(readSettings({ ...farebox.env, ...env }), (part, { outcome, message }) => {
    if (outcome === wanted) lines.push(`${part}: ${message}`);
  });
  return lines;
}
const matching = (...patterns: RegExp[]) => patterns.map((pattern) => expect.stringMatching(pattern));

it("passes a sound installation, fails another with 1, and prints no secret", async () => {
  const { code, stdout } = await runFarebox(tmpdir(), ["doctor"], farebox.env);
  expect(stdout).toMatch(
    /^Database\n.*PostgreSQL \d+.*direct.*round trip.*durable.*^Mail\n.*^Stripe\n.*^Upstream\n +ok.*^Addresses\n.*Found 0 problems/ms,
  );
  expect(code).toBe(0);
  expect(await farebox.runtime.prisma.stripeEvent.count()).toBe(0);

  const DATABASE_URL = Object.assign(new URL(cluster.url), { password: "hunter2" }).href;
  const failed = await runFarebox(tmpdir(), ["doctor"], { ...farebox.env, DATABASE_URL });
  expect(failed).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/problem .*password authentication failed.*Addresses/s),
  });
  for (const secret of ["hunter2", SECRET, "user:right", stripe.env.STRIPE_WEBHOOK_SECRET])
    expect(failed.stdout).not.toContain(secret);
});

it("names a pooler, fsync and missing migrations, and migrates nothing", async () => {
  const direct = await createDatabase(process.env.TEST_POSTGRES_URL ?? "");
  const pooler = await startPooler(direct);
  onTestFinished(pooler.stop);
  const env = { DATABASE_URL: pooler.through(direct) };
  expect(await found(env)).toEqual(matching(/^Database: .*Set fsync = on/));
  expect((await found(env, "ok")).join()).toContain("through a pooler");
  expect((await found(env, "warning")).join()).toContain("farebox migrate");
  expect(await querySql(direct, "SELECT FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
});

it("names each wrong setting", async () => {
  const nowhere = `http://127.0.0.1:${await freePort()}`;
  const cases: [object, ...RegExp[]][] = [
    [{ FAREBOX_SECRET: "x".repeat(32) }, /^Database: FAREBOX_SECRET/],
    [{ DATABASE_URL: `${cluster.url}?options=-cdefault_transaction_read_only%3Don` }, /^Database: .*read-only/],
    [{ SMTP_URL: farebox.env.SMTP_URL.replace("right", "wrong") }, /^Mail: .*Wrong password.*SMTP_URL/],
    [{ STRIPE_SECRET_KEY: "sk_test_other" }, /^Stripe: .*STRIPE_SECRET_KEY/],
    [{ STRIPE_WEBHOOK_SECRET: "whsec_other" }, /^Stripe: .*another STRIPE_WEBHOOK_SECRET/],
    [{ FAREBOX_UPSTREAM_SECRET: "another-secret-than-the-api-has" }, /^Upstream: .*403 even with the secret/],
    [{ FAREBOX_UPSTREAM_URL: nowhere }, /^Upstream: .*cannot be reached/],
    [
      { FAREBOX_UPSTREAM_URL: farebox.gatewayUrl, FAREBOX_GATEWAY_PORT: "1", FAREBOX_GATEWAY_URL: farebox.gatewayUrl },
      /^Upstream: .*leads to Farebox/,
    ],
    [{ FAREBOX_GATEWAY_URL: farebox.url }, /^Addresses: .*not from the gateway.*FAREBOX_GATEWAY_URL/],
    [{ FAREBOX_URL: nowhere }, /^Stripe: No enabled webhook/, /^Stripe: .*no answer/, /^Addresses: .*FAREBOX_URL/],
  ];
  for (const [env, ...problems] of cases) expect(await found(env)).toEqual(matching(...problems));
});

it("names an API that serves without the secret, and a permission that the key lacks", async () => {
  const warnings = await found({ FAREBOX_UPSTREAM_URL: farebox.upstream.url }, "warning");
  expect(warnings.join("\n")).toMatch(/^Upstream: .*without the secret.*X-Farebox-Secret/m);
  expect(farebox.upstream.seen.map(({ method }) => method)).toEqual(["GET"]);
  stripe.denyPermission("disputes");
  expect(await found({})).toEqual(matching(/^Stripe: .*rak_dispute_read/));
});
