import { afterAll, beforeAll, expect, test } from "vitest";
import { calculateMonth } from "@/lib/catalog/describing/calculate-month";
import { checkCatalog, parseCatalog } from "@/lib/catalog/format/parse-catalog";
import { repriceCall } from "@/lib/catalog/pricing/recorded-inputs";
import { expected } from "../support/http";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const CATALOG = `
format: 1
currency: usd
pools: { api: {} }
signup_plan: free
plans:
  free: { price: "0", allowance: { api: 100 } }
  pro: { price: "10", allowance: { api: 100 } }
operations:
  flat: { routes: [GET /flat], price: 'plan == "pro" ? 1 : 5', explain: "{total} on {plan}" }
  rows:
    routes: [GET /rows]
    outputs: { rows: { count: items, at_most: 10 } }
    price: { variable: rows, multiplier: { by: plan, values: { free: "2", pro: "1" } } }
`;

let farebox: TestFarebox;
beforeAll(async () => {
  farebox = await startFarebox({ catalog: CATALOG });
});
afterAll(() => farebox.verify().finally(farebox.stop));

const post = async (path, body, status = 201) => expected(status, await farebox.seller("POST", path, body));
const move = async ({ id }, plan) => expected(200, await farebox.seller("PATCH", `/accounts/${id}`, { plan }));

test("plan is the account's, whatever the request says, and follows a change at once", async () => {
  const customer = await farebox.customer("pro");
  for (const [plan, other, credits] of [
    ["pro", "free", 1],
    ["free", "pro", 5],
    ["pro", "free", 1],
  ]) {
    await move(customer, plan);
    const body = { method: "GET", path: `/flat?plan=${other}` };
    expect((await customer.call("POST", "/v2/usage/estimate", { body })).json.max).toBe(credits);
    expect((await customer.call("GET", body.path)).charged).toBe(credits);
  }
  await move(customer, "free");
  const order = { account: customer.id, operation: "flat" };
  expect((await post("/charges", order)).breakdown.description).toBe("5 on free");
  expect((await post("/charges", { ...order, inputs: { plan: "pro" } }, 400)).parameter).toBe("plan");
});

test("a hold keeps its plan", async () => {
  const customer = await farebox.customer("pro");
  const hold = await post("/holds", { account: customer.id, operation: "rows" });
  await move(customer, "free");
  expect([hold.held, (await post(`/holds/${hold.id}/capture`, { outputs: { rows: 3 } }, 200)).charged]).toEqual([
    10, 3,
  ]);
});

test("an operation's charge or hold has the seller's description on its receipt", async () => {
  const order = { account: (await farebox.customer("free")).id, operation: "rows", description: "Order 1042" };
  const outputs = { rows: 2 };
  const captured = await post(`/holds/${(await post("/holds", order)).id}/capture`, { outputs }, 200);
  for (const { breakdown } of [await post("/charges", { ...order, outputs }), captured])
    expect(breakdown).toEqual({ base: 0, variable: 2, multiplier: "2", description: "Order 1042" });
});

test("the calculator and a backtest price each plan by itself", () => {
  const catalog = parseCatalog(CATALOG);
  const { plans } = calculateMonth(catalog, [{ operation: "flat", calls: 50 }]);
  expect(plans.map(({ pools, cheapest }) => [pools[0].units, cheapest])).toEqual([
    [250n, false],
    [50n, true],
  ]);
  const units = (inputs) => repriceCall(catalog.operations.get("flat"), { inputs, outputs: {}, plan: "pro" }).units;
  expect([units(undefined), units({ plan: "free" })]).toEqual([1n, 5n]);
});

test("publishing refuses a plan that is misspelt or has no row, and warns of an input called plan", () => {
  const messages = (from, to) => checkCatalog(CATALOG.replace(from, to)).mistakes.map(({ message }) => message);
  expect(messages('== "pro"', '== "por"')).toEqual(['There is no plan "por". Did you mean "pro"?']);
  expect(messages('free: "2", ', "")).toEqual([expect.stringMatching(/"free" has this operation, and no row/)]);
  const own = parseCatalog(CATALOG.replace("[GET /flat],", "[GET /flat], inputs: { plan: { type: string } },"));
  expect([own.operations.get("flat").byPlan, own.warnings.length]).toEqual([null, 1]);
});
