import { afterAll, beforeAll, expect, test } from "vitest";
import { createAccount } from "@/lib/accounts";
import { listAccountResults, readBacktest } from "@/lib/admin/backtest/read-backtest";
import { runBacktest, startBacktest } from "@/lib/admin/backtest/run-backtest";
import { readDraft, saveDraft } from "@/lib/admin/catalog/catalog-draft";
import { publishDraft } from "@/lib/admin/catalog/publish-draft";
import { adminActor } from "@/lib/audit";
import { chargeOrder } from "@/lib/metering/charge-order";
import { MEMBER } from "../support/actors";
import type { Customer } from "../support/client";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const CATALOG = `format: 1
currency: usd
pools: { api: {}, fine: { decimals: 2 } }
signup_plan: small
plans:
  small: { price: "0", allowance: { api: 1000, fine: 100 } }
  large: { allowance: unlimited }
operations:
  search:
    routes: [GET /search]
    duplicate_window_seconds: 60
    inputs: { size: { type: int, default: 10 } }
    outputs: { rows: { count: rows, at_most: size } }
    price: { base: 2, variable: rows }
  lookup:
    inputs: { depth: { type: int } }
    price: { base: 5, variable: depth }
  score: { pool: fine, price: { base: 1, multiplier: "0.25" } }
`;
const admin = adminActor({ email: "admin@example.com" });
/** More than a page of entries for one account. */
const DEPTHS = Array.from({ length: 1100 }, (_, index) => (index * 7) % 23);
const sum = (numbers: number[]) => BigInt(numbers.reduce((a, b) => a + b, 0));

let farebox: TestFarebox;
let small: Customer;
let large: Customer;

beforeAll(async () => {
  farebox = await startFarebox({ catalog: CATALOG });
  const { runtime, seller } = farebox;
  await farebox.setClock("2027-03-01T00:00:00Z");
  [small, large] = [await farebox.customer("small", { overrides: {} }), await farebox.customer("large")];
  const lookup = (accountId: string, depth: number) =>
    chargeOrder(runtime, { accountId, keyId: null }, { operation: "lookup", inputs: { depth } });
  const search = (query: string, rows: number, status = 200) =>
    small.call("GET", `/search?${query}`, { reply: { status, body: { rows: Array(rows).fill(0) } } });

  // Before the 30 days, but in a cycle that reaches into them.
  await lookup(small.id, 595);
  await farebox.setClock("2027-03-20T00:00:00Z");
  await Promise.all(DEPTHS.map((depth) => lookup(large.id, depth)));
  await seller("POST", `/charges/${(await lookup(large.id, 999)).entry.id}/reverse`);
  await large.charge(40);
  const hold = await seller("POST", "/holds", { account: large.id, operation: "search", inputs: { size: 50 } });
  await seller("POST", `/holds/${hold.json.id}/capture`, { credits: 17 });
  await search("size=90", 88);
  await search("size=90", 88);
  await search("size=3", 0, 404);
  await seller("POST", "/charges", { account: small.id, operation: "score" });
  // More than a batch of accounts, so that the two with calls are seldom all that a batch holds.
  await runtime.prisma.$transaction(async (tx) => {
    for (let index = 0; index < 200; index++) await createAccount(runtime, tx, MEMBER, { name: "Idle", plan: "small" });
  });
  await farebox.setClock("2027-04-10T00:00:00Z");
  await farebox.worker.drain();
});
afterAll(() => farebox.stop());

async function backtest(...changes: [string, string][]) {
  const { runtime, worker } = farebox;
  const draft = await readDraft(runtime);
  const source = changes.reduce((text, [from, to]) => text.replace(from, to), draft.live.source);
  await saveDraft(runtime, admin, draft, source);
  await startBacktest(runtime, admin);
  await worker.drain();
  return results();
}

async function results() {
  const { prisma } = farebox.runtime;
  const report = await readBacktest(prisma);
  if (report?.status !== "done") throw new Error(`The backtest is ${report?.status}: ${report?.error}`);
  const accounts = await listAccountResults(prisma, {
    backtestId: report.id,
    pool: "api",
    passing: false,
    offset: 0,
    limit: 9,
  });
  return {
    ...report,
    of: (operation: string, pool = "api") =>
      report.operations.find((row) => row.operation === operation && row.pool === pool),
    account: ({ id }: Customer) => accounts.find(({ accountId }) => accountId === id),
    gaps: report.gaps.map(({ operation, kind, cause, calls }) => `${operation} ${kind} ${cause} ${calls}`).sort(),
  };
}

test("the unchanged catalog gives exactly the recorded totals", async () => {
  const report = await backtest();
  const recorded = await farebox.runtime.prisma.rollup.groupBy({
    by: ["operation", "pool"],
    where: { at: { gte: report.startsAt } },
    _sum: { credits: true },
  });
  expect(recorded).toHaveLength(4);
  expect(report.operations).toHaveLength(4);
  for (const { operation, pool, _sum } of recorded) {
    expect(report.of(operation, pool)).toMatchObject({
      recorded: _sum.credits,
      live: _sum.credits,
      repriced: _sum.credits,
    });
  }
  expect(report.callsDone).toBe(1106n);
  expect(report.account(small)).toMatchObject({ calls: 3n, recorded: 90n, repriced: 90n, passes: null });
  expect(report.gaps).toEqual(["search set_amount  1"]);
});

test("a changed price gives the total that is worked out here", async () => {
  const report = await backtest(
    ["{ base: 5, variable: depth }", '{ base: 3, variable: "ceilDiv(depth, 4)", multiplier: "1.5" }'],
    ['"0.25"', '"0.4"'],
  );
  const expected = sum(DEPTHS.map((depth) => Math.ceil(((3 + Math.ceil(depth / 4)) * 3) / 2)));
  expect(report.of("lookup")).toMatchObject({ calls: 1100n, recorded: sum(DEPTHS) + 5500n, repriced: expected });
  expect(report.account(large)?.repriced).toBe(expected + 40n + 17n);
  expect(report.of("score", "fine")).toMatchObject({ recorded: 25n, repriced: 40n });
});

test("who would pass their limit counts the whole cycle, and tells prices from terms", async () => {
  // March had 600 before the 30 days, and the search would now be 2 + 5 × 88.
  const dearer = await backtest(["variable: rows", "variable: 5 * rows"]);
  expect(dearer.account(small)).toMatchObject({ repriced: 442n, passes: "at_once", excess: 42n });
  expect(dearer.account(large)?.passes).toBeNull();
  const smaller = await backtest(["api: 1000, fine: 100 }", "api: 650 }, input_caps: { size: 50 }"]);
  expect(smaller.account(small)).toMatchObject({ repriced: 90n, passes: "if_moved", excess: 40n });
  expect(smaller.gaps).toContain("search over_cap size 2");
});

test("calls that the draft's rate limits would refuse are listed, and only those made with a key", async () => {
  const overRate = async (...changes: [string, string][]) =>
    (await backtest(...changes)).gaps.filter((gap) => gap.includes("over_rate"));
  // The three searches came in one second, and cost 90, 0 and 0.
  expect(await overRate(["fine: 100 }", "fine: 100 }, rate_limits: { second: 2 }"])).toEqual([
    "search over_rate 2 calls a second 1",
  ]);
  expect(await overRate(["[GET /search]", "[GET /search]\n    rate_limits: { day: 1 }"])).toEqual([
    "search over_rate 1 call a day 2",
  ]);
  const credits: [string, string] = ["fine: 100 }", "fine: 100 }, credit_rate_limits: { api: { minute: 90 } }"];
  expect(await overRate(credits)).toEqual([]);
  expect(await overRate(credits, ["base: 2", "base: 3"])).toEqual(["search over_rate 90 credits a minute 1"]);
});

test("calls that lack an input keep their charge and are listed, and refused ones cost nothing", async () => {
  const lacking = await backtest(
    ["{ depth: { type: int } }", "{ depth: { type: int }, pages: { type: int, default: 1 } }"],
    ["variable: depth", "variable: depth * pages"],
  );
  expect(lacking.gaps).toContain("lookup not_recorded pages 1100");
  expect(lacking.of("lookup")?.repriced).toBe(sum(DEPTHS) + 5500n);

  const stricter = await backtest(["type: int }", "type: int, max: 20 }"], ["score: {", "score: { plans: [large],"]);
  const allowed = DEPTHS.filter((depth) => depth <= 20);
  expect(stricter.of("lookup")?.repriced).toBe(sum(allowed.map((depth) => depth + 5)));
  expect(stricter.gaps).toContain(`lookup refused  ${1100 - allowed.length}`);
  expect(stricter.gaps).toContain("score not_in_plan small 1");
});

test("a repeat is priced once the duplicate window is gone, and a call follows its operation's pool", async () => {
  const report = await backtest(["duplicate_window_seconds: 60", "pool: fine"]);
  expect(report.of("search", "fine")).toMatchObject({ calls: 0n, recorded: 0n, repriced: 18_000n });
  expect(report.of("search")).toMatchObject({ recorded: 107n, repriced: 17n });
});

test("a run that is cut off, or run twice at once, counts each call once", async () => {
  const { runtime } = farebox;
  const { id, operations } = await backtest();
  const { prisma } = runtime;
  const { operations: _, gaps: __, ...row } = (await readBacktest(prisma)) ?? expect.unreachable();
  await prisma.backtest.deleteMany();
  await prisma.backtest.create({ data: { ...row, status: "running", afterAccount: "", callsDone: 0 } });
  await expect(runBacktest(runtime, { id }, { signal: AbortSignal.abort(), last: true })).rejects.toThrow();
  const job = { signal: new AbortController().signal, last: false };
  await Promise.all([runBacktest(runtime, { id }, job), runBacktest(runtime, { id }, job)]);
  expect(await results()).toMatchObject({ operations, callsDone: 1106n });
});

test("progress is stored batch by batch, and a run that keeps failing says why and can be started again", async () => {
  const { runtime } = farebox;
  const { prisma } = runtime;
  const { id, operations } = await backtest();
  const { operations: _, gaps: __, ...row } = (await readBacktest(prisma)) ?? expect.unreachable();
  await prisma.backtest.deleteMany();
  await prisma.backtest.create({
    data: { ...row, status: "running", afterAccount: "", callsDone: 0, callsTotal: null },
  });
  // The database takes the first batch of accounts, and refuses the last.
  await prisma.$executeRaw`ALTER TABLE backtests ADD CONSTRAINT never_done CHECK (status <> 'done')`;
  const { signal } = new AbortController();
  await expect(runBacktest(runtime, { id }, { signal, last: false })).rejects.toThrow("never_done");
  const batch = await prisma.$queryRaw<{ id: string }[]>`SELECT id FROM accounts ORDER BY id LIMIT 200`;
  const callsOf = ({ id }: { id: string }) => (id === large.id ? 1102 : id === small.id ? 4 : 0);
  // The total also counts the charge that was reversed.
  const progress = { afterAccount: batch.at(-1)?.id, callsDone: sum(batch.map(callsOf)), callsTotal: 1107n };
  expect(await readBacktest(prisma)).toMatchObject({ status: "running", ...progress });

  await runBacktest(runtime, { id }, { signal, last: true });
  expect(await readBacktest(prisma)).toMatchObject({
    status: "failed",
    error: expect.stringMatching(/^Database error.*never_done/),
  });
  await prisma.$executeRaw`ALTER TABLE backtests DROP CONSTRAINT never_done`;
  expect(await backtest()).toMatchObject({ operations, error: null });
});

test("a price that was published since is told apart from the draft's own change", async () => {
  await backtest(["base: 5", "base: 6"]);
  const { revision } = await readDraft(farebox.runtime);
  await publishDraft(farebox.runtime, admin, { revision, liveVersion: 1 });
  const recorded = sum(DEPTHS) + 5500n;
  expect((await backtest()).of("lookup")).toMatchObject({
    recorded,
    live: recorded + 1100n,
    repriced: recorded + 1100n,
  });
});

test("a call that ran up a debt is repriced in full", async () => {
  const { seller } = farebox;
  const customer = await farebox.customer("small");
  const hold = await seller("POST", "/holds", { account: customer.id, operation: "search", inputs: { size: 10 } });
  const capture = await seller("POST", `/holds/${hold.json.id}/capture`, { outputs: { rows: 1198 } });
  expect(capture.json).toMatchObject({ unpaid: 200 });
  const repriced = async (formula: string) =>
    (await backtest(["variable: rows", `variable: "${formula}"`])).account(customer)?.repriced;
  expect(await repriced("rows")).toBe(1200n);
  expect(await repriced("ceilDiv(rows, 2)")).toBe(601n);
  expect(await repriced("ceilDiv(rows * 9, 10)")).toBe(1081n);
  expect(await repriced("rows + 50")).toBe(1250n);
});
