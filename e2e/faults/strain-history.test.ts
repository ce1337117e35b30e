import { afterAll, beforeAll, expect, test } from "vitest";
import { expected } from "@/e2e/support/http";
import { querySql } from "@/e2e/support/postgres";
import { startFarebox, type TestFarebox } from "@/e2e/support/start-farebox";
import { ALL_JOBS } from "@/lib/jobs";
import { DAY_MS, HOUR_MS } from "@/lib/kit/time";
import { CATALOG } from "./support/catalog";

// What a long history costs: the scheduled ledger check, and the draws that are kept.

const ROLLING = `  rolling: { name: Rolling, price: "0", cycle: rolling-30d, allowance: { api: 100 } }\noperations:`;

let farebox: TestFarebox;
let now = Date.now();

beforeAll(async () => {
  const env = { FAREBOX_TEST_CLOCK: "", FAREBOX_LOG_LEVEL: "silent" };
  farebox = await startFarebox({ catalog: CATALOG.replace("operations:", ROLLING), env, timeSource: () => now });
  await farebox.worker.stop();
});

afterAll(() => farebox.stop());

const sql = (text: string, values?: unknown[]) => querySql(farebox.env.DATABASE_URL as string, text, values);
const run = (name: string) =>
  ALL_JOBS.tasks.find((task) => task.name === name).run(farebox.runtime, new AbortController().signal);
const checksOf = ({ problems }, id: string) => problems.flatMap(({ account, check }) => (account === id ? check : []));
const scheduled = async (id: string) => checksOf(await run("check_ledger"), id);

/** An account that has drawn on its allowance and a grant, has a checkpoint, and whose first rollup is then damaged. */
async function damagedBeforeCheckpoint(plan: string) {
  const customer = await farebox.customer(plan);
  expected(201, await farebox.seller("POST", `/accounts/${customer.id}/grants`, { credits: 500, reason: "Test" }));
  expected(200, await customer.call("GET", "/work"));
  now += HOUR_MS;
  const charge = expected(201, await customer.charge(150));
  now += HOUR_MS;
  expected(200, await customer.call("GET", "/work"));
  expect(await scheduled(customer.id)).toEqual([]);
  await sql("UPDATE rollups SET calls = 9 WHERE account_id = $1 AND at < $2", [
    customer.id,
    new Date(now - 1.5 * HOUR_MS),
  ]);
  return { customer, charge };
}

test.each(["small", "rolling"])(
  "on a %s plan, the scheduled check reads what is new, and /verify all",
  async (plan) => {
    const { customer, charge } = await damagedBeforeCheckpoint(plan);
    expect(await scheduled(customer.id)).toEqual([]);
    expected(200, await customer.call("GET", "/work"));
    now += HOUR_MS;
    expect((await farebox.seller("POST", `/charges/${charge.id}/reverse`, { reason: "Test" })).status).toBeLessThan(
      300,
    );
    expected(201, await customer.charge(7));
    expect(await scheduled(customer.id)).toEqual([]);

    expect(checksOf(expected(200, await farebox.seller("GET", "/verify")), customer.id)).toEqual(["rollups"]);
    expect(await scheduled(customer.id)).toEqual(["rollups"]);
  },
);

test("the scheduled check finds damage since the checkpoint at once, and older damage within 30 days", async () => {
  const [{ customer: busy }, { customer: idle }] = [
    await damagedBeforeCheckpoint("small"),
    await damagedBeforeCheckpoint("small"),
  ];
  expected(201, await busy.charge(7));
  await sql("UPDATE grants SET unspent = unspent + 1 WHERE account_id = $1", [busy.id]);
  expect([await scheduled(busy.id), await scheduled(idle.id)]).toEqual([["grants"], []]);
  now += 30 * DAY_MS + 1;
  expect(await scheduled(idle.id)).toEqual(["rollups"]);
});

test("spent draws are pruned after 400 days, but not those that an idle account's window still counts", async () => {
  const [active, idle] = [await farebox.customer("small"), await farebox.customer("rolling")];
  const charge = expected(201, await active.charge(30));
  expected(201, await idle.charge(40));
  const drawsAfter = async (days: number) => {
    now += days * DAY_MS;
    expected(201, await active.charge(1));
    await run("prune_draws");
    const rows = await sql("SELECT allowance::int FROM draws WHERE account_id = ANY ($1) ORDER BY 1", [
      [active.id, idle.id],
    ]);
    return rows.map(({ allowance }) => allowance);
  };
  expect(await drawsAfter(400)).toEqual([1, 30, 40]);
  expect(await drawsAfter(1)).toEqual([1, 1, 40]);
  expect(await idle.usage()).toMatchObject({ credits_used: 0, credits_remaining: 100 });
  expect(await drawsAfter(1)).toEqual([1, 1, 1]);
  expect((await farebox.seller("POST", `/charges/${charge.id}/reverse`, { reason: "Test" })).status).toBeLessThan(300);
  const report = expected(200, await farebox.seller("GET", "/verify"));
  expect([checksOf(report, active.id), checksOf(report, idle.id)]).toEqual([[], []]);
});
