import { writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { ANNOUNCE_PRICES } from "@/lib/admin/catalog/schedule-catalog";
import { followCatalogFile } from "@/lib/installation/catalog-file";
import { Worker } from "@/lib/jobs/worker";
import { printedMails } from "@/lib/kit/mail/printed";
import { readSettings } from "@/lib/kit/settings";
import { DAY_MS, HOUR_MS, isoTime } from "@/lib/kit/time";
import { chargeOrder } from "@/lib/metering";
import { openRuntime } from "@/lib/server/open-runtime";
import { openTransaction } from "../faults/support/open-transaction";
import { eventually } from "../support/eventually";
import { expected } from "../support/http";
import { runFarebox } from "../support/run-command";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const CATALOG = `format: 1
currency: usd
pools:
  api: { name: API credits }
  spare: { name: Spare credits }
signup_plan: free
plans:
  free: { name: Free, price: "0", allowance: { api: 100 } }
  basic: { name: Basic, price: "10", allowance: { api: 1000 } }
  old: { name: Old, price: "5", allowance: { api: 500 } }
operations:
  search: { name: Search, routes: [GET /search], price: { base: 4 } }
  lookup: { name: Lookup, routes: [GET /lookup], price: { base: 1 } }
`;
const costing = (credits) => CATALOG.replace("base: 4", `base: ${credits}`);

let farebox: TestFarebox;
let now = Date.parse("2027-02-01T00:00:00Z");

const schedule = (source, at = now + DAY_MS) => farebox.seller("PUT", `/catalog?effective_at=${isoTime(at)}`, source);
const catalog = async () => expected(200, await farebox.seller("GET", "/catalog"));
const call = async ({ id }, operation = "search") =>
  expected(201, await farebox.seller("POST", "/charges", { account: id, operation })).charged;
const refusal = ({ status, json }) => `${status} ${json.message}`;
async function mailsTo(address) {
  await farebox.worker.drain();
  return printedMails(farebox.runtime).filter(({ to }) => to === address);
}

beforeAll(async () => {
  farebox = await startFarebox({ catalog: CATALOG });
});
beforeEach(async () => {
  await farebox.seller("DELETE", "/catalog/scheduled");
  now += 40 * DAY_MS;
  await farebox.setClock(now);
  expected(200, await farebox.seller("PUT", "/catalog", CATALOG));
});
afterAll(() => farebox.stop());

describe("FAREBOX_CATALOG", () => {
  it("publishes neither a text that waits, nor another meanwhile, nor one that was called off", async () => {
    const { version } = await catalog();
    const start = async (source) => {
      writeFileSync(farebox.env.FAREBOX_CATALOG, source);
      await followCatalogFile(farebox.runtime);
      return (await catalog()).version;
    };
    expected(202, await schedule(costing(21)));
    expect([await start(costing(21)), await start(costing(22))]).toEqual([version, version]);
    await farebox.seller("DELETE", "/catalog/scheduled");
    expect([await start(costing(21)), await start(costing(22))]).toEqual([version, version + 1]);
  });
});

describe("a scheduled catalog", () => {
  it("goes live at its instant by the test clock, and the history has that time", async () => {
    const [customer, { version }, at] = [await farebox.customer("basic"), await catalog(), now + DAY_MS];
    expect(expected(202, await schedule(costing(5)))).toMatchObject({
      version: version + 1,
      effective_at: isoTime(at),
    });
    await farebox.setClock(at - 1);
    expect([await call(customer), (await catalog()).version]).toEqual([4, version]);
    await farebox.setClock(at + HOUR_MS);
    expect([await call(customer), await catalog()]).toMatchObject([5, { version: version + 1, scheduled: null }]);
    const stored = await farebox.runtime.prisma.catalogVersion.findUnique({ where: { version: version + 1 } });
    expect(stored.publishedAt.getTime()).toBe(at);
  });

  it("goes live in processes that run no job, never heard of it, or were down", async () => {
    const settings = readSettings({ ...farebox.env, FAREBOX_TEST_CLOCK: "", FAREBOX_LOG_LEVEL: "silent" });
    let time = now;
    const open = () => openRuntime(settings, () => time);
    const [knowing, unaware] = [await open(), await open()];
    const [first, second] = [await farebox.customer("basic"), await farebox.customer("basic")];
    const charge = async (runtime, { id }) =>
      (await chargeOrder(runtime, { accountId: id, keyId: null }, { operation: "search" })).entry.credits;
    try {
      expect([await charge(knowing, first), await charge(unaware, second)]).toEqual([4n, 4n]);
      expected(202, await schedule(costing(5)));
      time = now + DAY_MS - 1;
      expect(await charge(knowing, first)).toBe(4n);
      time += 1;
      expect([await charge(unaware, second), await charge(knowing, first)]).toEqual([5n, 5n]);

      expected(202, await schedule(costing(6), time + DAY_MS));
      expect(await charge(knowing, first)).toBe(5n);
      time += DAY_MS;
      expect(await charge(knowing, first)).toBe(6n);

      expected(202, await schedule(costing(7), time + DAY_MS));
      expect(await charge(knowing, first)).toBe(6n);
      await farebox.seller("DELETE", "/catalog/scheduled");
      time += DAY_MS;
      expect(await charge(knowing, first)).toBe(6n);

      expected(202, await schedule(costing(8), time + DAY_MS));
      time += 2 * DAY_MS;
      const restarted = await open();
      expect(await charge(restarted, first).finally(restarted.close)).toBe(8n);
    } finally {
      await Promise.all([knowing.close(), unaware.close()]);
    }
  });

  it("lets no other be published while it waits, and frees its number when it is called off", async () => {
    const { version } = expected(202, await schedule(costing(5)));
    for (const answer of [await schedule(costing(6)), await farebox.seller("PUT", "/catalog", costing(6))])
      expect(refusal(answer)).toMatch(/^409 Version \d+ is scheduled for/);
    await farebox.seller("DELETE", "/catalog/scheduled");
    expect(expected(200, await farebox.seller("PUT", "/catalog", costing(6))).version).toBe(version);
    await farebox.setClock(now + 2 * DAY_MS);
    expect(await call(await farebox.customer("basic"))).toBe(6);
  });

  it("refuses a time that has passed and what cannot wait, and changes nothing", async () => {
    await farebox.customer("basic");
    expect(refusal(await schedule(costing(5), now))).toMatch(/^400 The time must be in the future. It is now .* UTC/);
    expect(refusal(await farebox.seller("PUT", "/catalog?effective_at=2031-02-30", costing(5)))).toMatch(
      /^400 effective_at/,
    );
    const withPlus = await farebox.seller("PUT", "/catalog?effective_at=2031-03-01T00:00:00+01:00", costing(5));
    expect(refusal(withPlus)).toBe("400 effective_at has a space before its offset. In an address, write + as %2B.");
    expect(refusal(await schedule(CATALOG))).toMatch(/^409 .* has this very text/);
    expect(refusal(await schedule(CATALOG.replace("usd", "eur")))).toMatch(/^400 A change of currency/);
    expect(refusal(await schedule(CATALOG.replaceAll("free", "gratis")))).toMatch(/^400 This catalog removes Free/);
    expect(refusal(await schedule(CATALOG.replace(/ {2}basic.*\n/, "")))).toMatch(/^400 .*"basic" is in use/s);
    expect((await catalog()).scheduled).toBe(null);
  });

  it("lets nobody newly take up a plan or a pool that it removes", async () => {
    const { id } = await farebox.customer("basic");
    expected(202, await schedule(CATALOG.replace(/ {2}(old|spare).*\n/g, "")));
    const tries = [
      ["Old", "POST", "/accounts", { name: "New", plan: "old" }],
      ["Old", "PATCH", `/accounts/${id}`, { plan: "old" }],
      ["Old", "POST", `/accounts/${id}/move`, { plan: "old", when: "next_cycle" }],
      ["Spare credits", "PATCH", `/accounts/${id}`, { overrides: { allowance: { spare: 5 } } }],
      ["Spare credits", "POST", `/accounts/${id}/grants`, { pool: "spare", credits: 5, reason: "Gift" }],
      ["Spare credits", "POST", "/charges", { account: id, pool: "spare", credits: 0 }],
    ];
    for (const [name, ...request] of tries)
      expect(refusal(await farebox.seller(...request))).toMatch(`400 ${name} is withdrawn on`);
  });
});

it("a large catalog is compiled by other processes before it is published, and is not in force until then", async () => {
  const other = await openRuntime(readSettings({ ...farebox.env, FAREBOX_LOG_LEVEL: "silent" }));
  onTestFinished(other.close);
  const worker = new Worker(other, { handlers: [], tasks: [] });
  onTestFinished(() => worker.stop());
  const { id } = await farebox.customer("basic");
  const charge = async () =>
    (await chargeOrder(other, { accountId: id, keyId: null }, { operation: "search" })).entry.credits;
  const [source, check] = [`${costing(5)}#`.padEnd(70_000, "-"), vi.spyOn(other.catalogs, "check")];
  const holding = await openTransaction(farebox.env.DATABASE_URL, "LOCK TABLE catalog_versions IN SHARE MODE");
  const publishing = farebox.seller("PUT", "/catalog", source);
  await eventually(async () => (await other.prisma.installation.findFirst()).comingSource !== null);
  worker.start();
  await eventually(() => check.mock.calls.length > 0);
  expect(await charge().finally(holding.end)).toBe(4n);
  expected(200, await publishing);
  expect(await charge()).toBe(5n);
  expect(other.catalogs.current.operations).toBe((await check.mock.results[0].value).catalog.operations);
});

describe("owners", () => {
  async function noticesKeptOf({ id }) {
    await catalog();
    await farebox.worker.tasks.run("prune_notices");
    return farebox.runtime.prisma.priceNotice.count({ where: { accountId: id } });
  }

  it("whose calls are affected get one mail, with their last 30 days at both prices", async () => {
    const [searcher, other] = [
      await farebox.customer("basic", { email: "searcher@example.com", members: ["member@example.com"] }),
      await farebox.customer("basic", { email: "other@example.com" }),
    ];
    for (const operation of ["search", "search", "search", "lookup"]) await call(searcher, operation);
    await call(other, "lookup");
    expected(202, await schedule(costing(6)));
    const { prisma, outbox, catalogs } = farebox.runtime;
    await outbox.enqueue(prisma, ANNOUNCE_PRICES, { id: catalogs.current.next.id });
    const mails = await mailsTo("searcher@example.com");
    expect(mails.map(({ subject }) => subject)).toEqual([expect.stringMatching(/^Prices change on /)]);
    expect(mails[0].text).toContain("Search. Now: 4 credits. Then: 6 credits.");
    expect(mails[0].text).toContain("API credits, as charged: 13\nAPI credits, at the new prices: 19");
    expect([await mailsTo("other@example.com"), await mailsTo("member@example.com")]).toEqual([[], []]);
    expect(await noticesKeptOf(searcher)).toBe(1);
    await farebox.setClock(now + DAY_MS);
    expect(await noticesKeptOf(searcher)).toBe(0);
  });

  it("get one mail about a move to new terms", async () => {
    const customer = await farebox.customer("basic", { email: "moved@example.com" });
    await call(customer);
    await farebox.seller("PUT", "/catalog", CATALOG.replace("api: 1000", "api: 800"));
    for (const _ of [1, 2])
      expected(200, await farebox.seller("POST", `/accounts/${customer.id}/move`, { when: "next_cycle" }));
    const mails = await mailsTo("moved@example.com");
    expect(mails.map(({ text }) => text)).toEqual([
      expect.stringMatching(/Now: 1,000 .* Then: 800 .*last 30 days: 4\n/s),
    ]);
    expect(await noticesKeptOf(customer)).toBe(1);
    await farebox.setClock(now + 32 * DAY_MS);
    await customer.usage();
    expect(await noticesKeptOf(customer)).toBe(0);
  });
});

it("is tried, limited, scheduled and called off from the command line", async () => {
  const file = `${farebox.env.FAREBOX_CATALOG}.new.yaml`;
  const env = { FAREBOX_URL: farebox.url, FAREBOX_SERVICE_KEY: farebox.env.FAREBOX_SERVICE_KEY };
  const run = (...words) => runFarebox(tmpdir(), ["catalog", ...words], env);
  await call(await farebox.customer("basic"));
  const { version } = await catalog();
  writeFileSync(file, costing(6));

  const tried = await run("push", file, "--dry-run", "--max-change", "50");
  expect([tried.code, tried.stdout]).toEqual([0, expect.stringContaining("Search: Price: 4 credits → 6 credits")]);
  expect(tried.stdout).toMatch(/search +api +1 +4 +4 +6 +\+50%/);
  expect(await run("push", file, "--max-change", "49.9")).toMatchObject({
    code: 1,
    stderr: "Replayed credits move by more than 49.9% for search (+50%). Nothing was published.\n",
  });
  expect(await run("push", file, "--at", "03/04/2031")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching("ambiguous"),
  });
  expect(await catalog()).toMatchObject({ version, scheduled: null });
  const scheduled = await run("push", file, "--at", "1 March 2031");
  expect(scheduled.stdout).toBe(`Scheduled version ${version + 1} for 2031-03-01T00:00:00Z.\n`);
  expect([(await run("call-off")).code, (await catalog()).scheduled]).toEqual([0, null]);
});
