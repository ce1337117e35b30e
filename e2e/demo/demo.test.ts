import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, expect, it } from "vitest";
import { MEMBER } from "@/e2e/support/actors";
import { eventually } from "@/e2e/support/eventually";
import { freePort } from "@/e2e/support/ports";
import { collectedIn } from "@/e2e/support/revenue";
import { soaking } from "@/e2e/support/runs";
import { listOwnerEmails, SAMPLE_USERS } from "@/lib/access";
import { buyCredits, readCommitments, readOverview } from "@/lib/billing";
import { welcome } from "@/lib/demo";
import { OLDEST_DAYS } from "@/lib/demo/cast";
import { type Demo, startDemo } from "@/lib/demo/start-demo";
import { listKeys, revokeKey } from "@/lib/keys";
import { DAY_MS } from "@/lib/kit/time";
import { listRequests } from "@/lib/usage";
import { readPeriods } from "@/lib/usage/periods";

const SERVICE_KEY = "service-key-for-the-demo-test";
const FIRST_START = Date.parse("2026-06-17T12:00:00Z");
const SLOW = { timeout: 300_000 };
const folder = mkdtempSync(join(tmpdir(), "farebox-demo-"));
let demo: Demo;

afterEach(() => demo.close());
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** `firstStart` sets when the story begins. With an earlier `now`, only its first days are played. */
async function start(preset, now, firstStart = now) {
  const readings = [firstStart];
  const ports = { PORT: String(await freePort()), FAREBOX_GATEWAY_PORT: String(await freePort()) };
  // These belong to the seller's real installation, and the demo must take none of them.
  const real = {
    HOST: "localhost",
    DATABASE_URL: `postgresql://127.0.0.1:${await freePort()}/real`,
    SMTP_URL: `smtp://127.0.0.1:${await freePort()}`,
    STRIPE_SECRET_KEY: "sk_test_real",
  };
  const environment = { ...ports, ...real, FAREBOX_DATA_DIR: folder, FAREBOX_SERVICE_KEY: SERVICE_KEY };
  demo = await startDemo(environment, { preset, pages: "off", timeSource: () => readings.pop() ?? now });
}

async function seller(path) {
  const headers = { authorization: `Bearer ${SERVICE_KEY}` };
  return (await fetch(`${demo.runtime.settings.url}/api/v1${path}`, { headers })).json();
}

function printedCall() {
  const [, key, url, body] = /curl -i -H "X-API-Key: (\S+)" "(\S+)"(?:.* -d '(.*)')?/.exec(welcome(demo));
  return fetch(url, {
    method: body ? "POST" : "GET",
    headers: { "x-api-key": key, "content-type": "application/json" },
    body,
  });
}

async function overviewOf(id) {
  const view = await demo.runtime.ledger.read(id);
  const balances = [...view.balances.values()];
  const account = { view, periods: await readPeriods(demo.runtime, view) };
  return readOverview(demo.runtime, account, { balances, charted: balances[0], timeZone: "UTC", withMoney: false });
}

const showcase = async () => (await seller("/accounts?external_id=acme")).data[0];
const activeDays = async (from) =>
  (await seller(`/accounts/${(await showcase()).id}/usage/daily?from=${from}`)).data.filter(({ calls }) => calls > 0);

const SUBSCRIBED = [
  ["property-data", "professional", "42", "address", "Sample Avenue"],
  ["company-records", "business", "3", "q", "robotics"],
  ["permit-search", "growth", "3", "id", "P-1"],
  ["language-model", "scale", expect.stringMatching(/^0\.\d+$/), "model", "large"],
];
// A whole history takes half a minute, and all presets share its code. So only `npm run soak` plays it for each.
const WHOLE = soaking ? SUBSCRIBED : SUBSCRIBED.slice(0, 1);

it.each(SUBSCRIBED.slice(WHOLE.length))(
  "opens %s with a first day and a call that works",
  SLOW,
  async (preset, plan, charged, parameter) => {
    await start(preset, FIRST_START - (OLDEST_DAYS - 1) * DAY_MS, FIRST_START);
    const answer = await printedCall();
    expect([answer.status, answer.headers.get("x-credits-request")]).toEqual([200, charged]);
    const account = await showcase();
    const { items } = await listRequests(demo.runtime, account.id, { limit: 100 });
    expect([account.plan, items.some(({ detail }) => detail.shown?.[parameter])]).toEqual([plan, true]);
    expect(await seller("/verify")).toMatchObject({ ok: true, problems: [] });
  },
);

it.each(WHOLE)(
  "starts %s with history, payments and a call that works",
  SLOW,
  async (preset, plan, charged, parameter, search) => {
    await start(preset, FIRST_START);
    const { settings, prisma } = demo.runtime;
    expect(settings).toMatchObject({ demo: true, host: "127.0.0.1", databaseUrl: null, smtpUrl: null });
    expect(settings).toMatchObject({ adminEmails: [SAMPLE_USERS.admin], stripe: { secretKey: "sk_test_stand_in" } });
    expect(readdirSync(folder)).toEqual(["demo"]);

    const answer = await printedCall();
    expect([answer.status, answer.headers.get("x-credits-request")]).toEqual([200, charged]);
    expect((await seller("/accounts")).data).toHaveLength(6);
    const account = await showcase();
    expect([account.plan, await listOwnerEmails(prisma, account.id)]).toEqual([plan, [SAMPLE_USERS.customer]]);
    const days = await activeDays("2026-01-01");
    expect(days.length).toBeGreaterThan(80);
    expect(days.at(-1).date).toMatch(/^2026-03-(19|20)$/);
    expect(await prisma.payment.count({ where: { accountId: account.id, kind: "subscription", status: "paid" } })).toBe(
      4,
    );
    const { items } = await listRequests(demo.runtime, account.id, { search, limit: 5 });
    expect(items.map(({ detail }) => detail.shown[parameter])).toEqual(Array(5).fill(expect.stringContaining(search)));
    const { pools, chart } = await overviewOf(account.id);
    expect(chart.report.standOut.units).toBeGreaterThan(2n * chart.report.standOut.usual);
    if (preset === "property-data") {
      expect((await seller("/accounts?external_id=labs")).data[0].trial_ends_at).toMatch(/^2026-06-25/);
      const lending = await demo.runtime.ledger.read((await seller("/accounts?external_id=lending")).data[0].id);
      const [commitment] = await readCommitments(demo.runtime, lending);
      expect([commitment.credits, commitment.timePercent, commitment.used > 0n]).toEqual([8000n, 16, true]);
      expect(await prisma.payment.count({ where: { kind: "prepaid", status: "paid" } })).toBe(1);
      expect(pools[0].forecast.stop.cause).toBe("cap");
      expect(await prisma.refusal.count({ where: { accountId: account.id, code: "rate_limited" } })).toBeGreaterThan(0);
    }
    const collected = collectedIn(join(folder, "demo", preset, "payments.json"), "2026-05");
    expect(collected).toBeGreaterThan(0);
    expect(await seller("/reports/revenue?month=2026-05")).toMatchObject({
      closed: true,
      cash: (collected / 100).toFixed(2),
    });
    expect(await prisma.job.count({ where: { attempts: { gt: 1 } } })).toBe(0);
    expect(await seller("/verify")).toMatchObject({ ok: true, problems: [] });
  },
);

it("starts prepaid with sign-up credits and packs, and no subscription", SLOW, async () => {
  await start("prepaid", FIRST_START);
  const { prisma } = demo.runtime;
  expect((await printedCall()).headers.get("x-credits-request")).toBe("5");
  const payments = await prisma.payment.findMany({ where: { accountId: (await showcase()).id, status: "paid" } });
  expect([...new Set(payments.map(({ kind, pack }) => `${kind} ${pack.id}`))].sort()).toEqual([
    "auto_top_up starter",
    "top_up growth",
    "top_up starter",
  ]);
  expect([await prisma.subscription.count(), await prisma.grant.count({ where: { credits: 500 } })]).toEqual([0, 5]);
  expect(await seller("/verify")).toMatchObject({ ok: true, problems: [] });
});

it("reuses its data, fills the gap, and mends what a visitor broke", SLOW, async () => {
  await start("property-data", FIRST_START);
  const { id } = await showcase();
  const before = await activeDays("2026-01-01");
  await demo.runtime.ledger.transact(id, async (account) => {
    const keys = await listKeys(account.tx, id, account.now);
    await revokeKey(account, MEMBER, keys.find(({ name }) => name === "Production").id);
  });
  expect((await printedCall()).status).toBe(401);
  await demo.close();

  await start("property-data", FIRST_START + 20 * DAY_MS);
  expect([demo.daysPlayed, (await showcase()).id, (await printedCall()).status]).toEqual([20, id, 200]);
  const after = await activeDays("2026-01-01");
  expect(after.slice(1 - before.length)).toEqual(before.slice(1));
  expect(after.length - before.length).toBeGreaterThan(15);
  const { prisma } = demo.runtime;
  expect(await prisma.payment.count({ where: { accountId: id, kind: "subscription", status: "paid" } })).toBe(5);

  // Paying on the simulated page reaches Farebox as a webhook.
  const limit = (await seller(`/accounts/${id}/usage`)).credit_limit;
  const { url } = await buyCredits(demo.runtime, MEMBER, {
    accountId: id,
    pool: "api",
    block: 100,
    requestId: "visit",
  });
  await fetch(url, { method: "POST", body: new URLSearchParams({ card: "pays" }), redirect: "manual" });
  await eventually(async () => (await seller(`/accounts/${id}/usage`)).credit_limit === limit + 100);
  expect(await seller("/verify")).toMatchObject({ ok: true, problems: [] });
});
