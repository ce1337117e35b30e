import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { afterAll, beforeAll, beforeEach, expect, it } from "vitest";
import { exportUsage } from "@/components/portal/usage/export-routes";
import { Filters, usageFilter } from "@/components/portal/usage/read-filters";
import { readOverview } from "@/lib/billing";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/kit/time";
import { balanceParts, creditsLeft } from "@/lib/usage/balance-parts";
import { limitUse } from "@/lib/usage/limit-use";
import { spanBefore } from "@/lib/usage/ranges";
import { readOutlook } from "@/lib/usage/read-outlook";
import { readReport } from "@/lib/usage/read-report";
import { expected } from "../support/http";
import { runs, TIMEOUT } from "../support/runs";
import { startFarebox, type TestFarebox } from "../support/start-farebox";
import { USAGE_CATALOG } from "../support/usage-catalog";

const START = Date.parse("2027-03-10T12:07:20Z");
const ZONE = "Asia/Kathmandu";
const CATALOG = USAGE_CATALOG.replace("    concurrency: 5\n", "    concurrency: 5\n    rate_limits: { minute: 500 }\n");
let farebox: TestFarebox;

beforeAll(async () => {
  farebox = await startFarebox({ catalog: CATALOG });
});
afterAll(async () => {
  await farebox.verify();
  await farebox.stop();
});
beforeEach(() => farebox.setClock(START));

const viewerOf = ({ id }) => ({ runtime: farebox.runtime, accountId: id, timeZone: ZONE, base: "/dashboard" });
const sum = (rows, read) => rows.reduce((total, row) => total + Number(read(row)), 0);
const statementsOf = async ({ id }, query = "pool=api") =>
  expected(200, await farebox.seller("GET", `/accounts/${id}/statements?${query}`));

/** As a first subscription does. */
function moveBillingDay({ id }, anchor) {
  return farebox.runtime.ledger.transact(id, async (account) => {
    const { timeline } = (await account.view()).standing;
    await account.apply({ type: "set_timeline", timeline, anchor });
  });
}

/** What the Usage page and its CSV count for a query. */
async function usageOf(customer, query = {}) {
  const filters = await Filters.read(viewerOf(customer), query);
  const filter = usageFilter(filters);
  const series = { ...filter, pool: "api", timeZone: ZONE };
  const { totals } = await readReport(farebox.runtime, filters.view, series, spanBefore(filter, filters));
  const csv = await exportUsage(viewerOf(customer), new Request(`${farebox.url}/?${new URLSearchParams(query)}`));
  return {
    page: Number(totals.units),
    csv: sum(parse(await csv.text(), { columns: true, bom: true }), (row) => row.Credits),
  };
}

/** Checks that every view of the account gives the same figures, and that its statements add up. Gives those figures. */
async function agreed(customer) {
  const usage = await customer.usage();
  const { credits_used: used, credits_remaining: left, credit_limit: limit } = usage;
  const filters = await Filters.read(viewerOf(customer), {});
  const { view } = filters;
  const balance = view.balances.get("api");
  const query = { balances: [balance], charted: balance, timeZone: ZONE, withMoney: false };
  const { chart } = await readOverview(farebox.runtime, filters, query);
  expect({ overview: Number(chart.report.totals.units), ...(await usageOf(customer)) }).toEqual({
    overview: used,
    page: used,
    csv: used,
  });
  expect(sum(balanceParts(view, balance), ({ units }) => units)).toBe(left);

  const { data: statements } = await statementsOf(customer);
  for (const [place, statement] of statements.entries()) {
    const { opening, added, used, taken_back, expired, closing } = statement;
    expect(opening + added - used - taken_back - expired).toBe(closing);
    expect(opening).toBe(statements[place + 1]?.closing ?? 0);
    expect(
      Math.min(opening, used, taken_back, expired, closing, ...Object.values(statement.added_by)),
    ).toBeGreaterThanOrEqual(0);
    expect([statement.by_key, statement.by_operation].map((rows) => sum(rows, (row) => row.credits))).toEqual([
      used,
      used,
    ]);
  }
  const [present, previous] = statements;
  expect(present.closing).toBe(left);
  if (balance.cycle === "monthly") {
    expect(present.used).toBe(used);
    if (previous?.from < previous?.to)
      expect(await usageOf(customer, { range: "last-cycle" })).toEqual({ page: previous.used, csv: previous.used });
  }
  return { used, left, limit, statements };
}

it("counts 10 after 200 were spent before subscribing, in the same quarter hour or the same instant", async () => {
  for (const pauseMs of [0, 1000, 3 * MINUTE_MS]) {
    await farebox.setClock(START);
    const customer = await farebox.customer("standard");
    await customer.charge(200);
    await farebox.setClock(START + pauseMs);
    await moveBillingDay(customer, START + pauseMs);
    await customer.charge(10);
    const { used, statements } = await agreed(customer);
    expect([used, ...statements.map((statement) => statement.used)]).toEqual([10, 10, 200]);
  }
});

it("stops counting a rolling plan's credits in the minute that they come back", async () => {
  const customer = await farebox.customer("rolling");
  await customer.charge(80);
  const view = await farebox.runtime.ledger.read(customer.id);
  expect((await readOutlook(farebox.runtime, view, view.balances.get("api"))).nextBack).toBe(80n);
  await farebox.setClock(START + 30 * DAY_MS);
  await customer.charge(100);
  const { used, statements } = await agreed(customer);
  expect(used).toBe(100);
  expect(statements).toMatchObject([
    { from: "2027-04-01T00:00:00Z", to: "2027-05-01T00:00:00Z", opening: 20, added: 80, used: 100, closing: 0 },
    { from: "2027-03-01T00:00:00Z", to: "2027-04-01T00:00:00Z", opening: 0, added: 100, used: 80, closing: 20 },
  ]);
});

it("states what was added, used, given back and expired, with the allowance that each cycle had", async () => {
  const customer = await farebox.customer("grow");
  const { id } = customer;
  await farebox.seller("POST", `/accounts/${id}/grants`, { credits: 25, reason: "Brief", expires_at: "2027-03-20" });
  await farebox.seller("POST", `/accounts/${id}/grants`, { credits: 40, reason: "Lasting" });
  await customer.charge(30);
  await farebox.seller("POST", `/charges/${(await customer.charge(7)).json.id}/reverse`);
  await farebox.setClock("2027-04-12T12:00:00Z");
  await farebox.seller("PATCH", `/accounts/${id}`, { plan: "standard" });
  await customer.call("GET", "/v1/lookup");
  expect((await agreed(customer)).statements).toMatchObject([
    {
      plan_name: "Standard",
      opening: 110,
      added: 5000,
      used: 10,
      expired: 0,
      closing: 5100,
      by_operation: [{ id: "lookup", credits: 10, calls: 1 }],
    },
    {
      plan_name: "Grow",
      added_by: { allowance: 100, gifted: 65 },
      charged: 37,
      given_back: 7,
      expired: 25,
      closing: 110,
    },
  ]);

  const first = await statementsOf(customer, "limit=3");
  const rest = await statementsOf(customer, `cursor=${first.next_cursor}`);
  expect([...first.data, ...rest.data].map(({ pool, added }) => [pool, added])).toEqual([
    ["api", 5000],
    ["audio", 10],
    ["api", 165],
    ["audio", 0],
  ]);
  for (const query of ["cursor=nonsense", "pool=nonsense"]) {
    expect((await farebox.seller("GET", `/accounts/${id}/statements?${query}`)).status).toBe(400);
  }
});

it("keeps the recent peak of each limit, and forgets it within two weeks", async () => {
  const customer = await farebox.customer("grow", { overrides: undefined });
  const peaks = async () =>
    limitUse(await farebox.runtime.ledger.read(customer.id)).map(({ label, peak }) => `${label}: ${peak}`);
  for (const [day, calls] of [
    [0, 3],
    [2, 1],
  ]) {
    await farebox.setClock(START + day * DAY_MS);
    for (let call = 0; call < calls; call++) await customer.call("GET", "/v1/lookup");
  }
  expect(await peaks()).toEqual(["Calls a minute: 3", "API credits a day: 30", "Calls in flight: 1"]);
  await farebox.setClock(START + 16 * DAY_MS);
  expect(await peaks()).toEqual(["Calls a minute: 0", "API credits a day: 0", "Calls in flight: 0"]);
});

it("keeps an opening balance out of the bars and the pace, and in every total, as it is raised and lowered", async () => {
  const customer = await farebox.customer("standard", { used: { api: 360 } });
  await customer.charge(10);
  for (const [opening, laterMs] of [
    [360, 0],
    [500, 0],
    [120, 5 * HOUR_MS],
    [0, 2 * DAY_MS],
  ]) {
    await farebox.setClock(START + laterMs);
    expected(
      200,
      await farebox.seller("POST", `/accounts/${customer.id}/import`, { used: { api: opening }, update: true }),
    );
    expect(await agreed(customer)).toMatchObject({ used: opening + 10, statements: [{ given_back: 0 }] });
    const daily = (await farebox.seller("GET", `/accounts/${customer.id}/usage/daily`)).json;
    expect([sum(daily.data, (day) => day.credits), daily.opening_balance ?? 0]).toEqual([10, opening]);
    const view = await farebox.runtime.ledger.read(customer.id);
    expect((await readOutlook(farebox.runtime, view, view.balances.get("api"))).pace.units).toBe(10n);
  }
});

it("takes a new opening balance for no spike", async () => {
  const customer = await farebox.customer("standard");
  const spikes = async () => {
    await farebox.worker.drain();
    return (await farebox.seller("GET", `/accounts/${customer.id}/alerts`)).json.data.filter(
      ({ kind }) => kind === "spike",
    );
  };
  await customer.charge(200);
  await farebox.setClock(START + 4 * DAY_MS);
  await farebox.seller("POST", `/accounts/${customer.id}/import`, { used: { api: 2000 }, update: true });
  await customer.charge(600);
  expect(await spikes()).toEqual([]);
  await customer.charge(600);
  expect(await spikes()).toHaveLength(1);
});

it("shows no credits left on a closed account", async () => {
  const customer = await farebox.customer("standard");
  await customer.charge(200);
  await farebox.seller("POST", `/accounts/${customer.id}/close`);
  await farebox.setClock(START + 70 * DAY_MS);
  const view = await farebox.runtime.ledger.read(customer.id);
  const balance = view.balances.get("api");
  expect([creditsLeft(view, balance), balanceParts(view, balance)]).toEqual([0n, []]);
  expect((await statementsOf(customer)).data).toMatchObject([{ added: 5000, used: 200, expired: 4800, closing: 0 }]);
});

it("reads swapped dates as the days between them", async () => {
  const customer = await farebox.customer("standard");
  await customer.charge(5);
  expect(await usageOf(customer, { from: "2027-03-11", to: "2027-03-01" })).toEqual({ page: 5, csv: 5 });
});

const PLANS = ["starter", "standard", "rolling", "grow"];
const WAITS = [1000, 50_000, 7 * MINUTE_MS, 5 * HOUR_MS, 11 * DAY_MS, 30 * DAY_MS - MINUTE_MS, 30 * DAY_MS];
const step = (does, value = fc.constant(0), weight = 1) => ({
  weight,
  arbitrary: fc.record({ does: fc.constant(does), value }),
});
const steps = fc.oneof(
  step("call"),
  step("charge", fc.integer({ min: 1, max: 130 }), 5),
  step("wait", fc.constantFrom(...WAITS), 5),
  step("plan", fc.constantFrom(...PLANS), 2),
  step("billing day", fc.constantFrom(0, 2000, 3 * DAY_MS)),
  step("gift", fc.constantFrom(0, HOUR_MS, 20 * DAY_MS), 2),
  step("take back"),
  step("reverse", fc.nat(), 2),
);

it("gives one figure on the overview, Usage, its CSV, the statement, /v2/usage and the headers, after any story", {
  timeout: TIMEOUT,
}, async () => {
  const seen = new Set();
  const story = fc.array(steps, { minLength: 8, maxLength: 24, size: "max" });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...PLANS), story, async (plan, told) => {
      let now = START;
      await farebox.setClock(now);
      const customer = await farebox.customer(plan);
      const account = `/accounts/${customer.id}`;
      const standing = new Map();
      const keep = ({ status, json }, credits) => status === 201 && standing.set(json.id, credits);
      let byCalls = 0;
      for (const { does, value } of told) {
        if (does === "call") byCalls += (await customer.call("GET", "/v1/lookup")).charged ?? 0;
        if (does === "charge") keep(await customer.charge(value), value);
        if (does === "plan") expected(200, await farebox.seller("PATCH", account, { plan: value }));
        if (does === "billing day") await moveBillingDay(customer, now - value);
        if (does === "take back")
          await farebox.seller("POST", `${account}/take-backs`, { credits: 9, reason: "Too many" });
        if (does === "wait") {
          now += value;
          await farebox.setClock(now);
        }
        if (does === "gift") {
          const expires_at = value ? new Date(now + value).toISOString() : null;
          expected(201, await farebox.seller("POST", `${account}/grants`, { credits: 60, reason: "Gift", expires_at }));
        }
        if (does === "reverse" && standing.size > 0) {
          const id = [...standing.keys()][value % standing.size];
          await farebox.seller("POST", `/charges/${id}/reverse`);
          standing.delete(id);
        }
      }
      const { headers, charged } = await customer.call("GET", "/v1/lookup");
      const { limit, left, statements } = await agreed(customer);
      expect([headers["x-credits-limit"], headers["x-credits-remaining"]].map(Number)).toEqual([limit, left]);
      expect(sum(statements, (statement) => statement.used)).toBe(
        sum([...standing.values(), byCalls, charged], Number),
      );
      for (const statement of statements) {
        for (const [name, credits] of Object.entries({ ...statement, ...statement.added_by }))
          if (credits > 0) seen.add(name);
      }
    }),
    runs(30),
  );
  expect([...seen]).toEqual(expect.arrayContaining(["opening", "given_back", "taken_back", "expired", "gifted"]));
});
