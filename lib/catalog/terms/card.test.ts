import { expect, test } from "vitest";
import { estimateMix } from "../describing/estimate-mix";
import { publicCatalog } from "../describing/public-catalog";
import { checkCatalog, parseCatalog } from "../format/parse-catalog";
import { sourceWith } from "../testing/support";
import { fieldsOf, termValue } from "./term-fields";

const withPlan = (plan: object, parts = {}) => sourceWith({ plans: { free: { price: "0" }, it: plan }, ...parts });

test.each([
  [{ contact: "javascript:alert(1)" }, "plans.it.contact", "https:// or mailto:"],
  [{ contact: "http://example.com" }, "plans.it.contact", "https:// or mailto:"],
  [{ contact: "sales@example.com" }, "plans.it.contact", "mailto:sales@example.com"],
  [{ features: [{ Support: "email" }] }, "plans.it.features[0]", "in quotes if it has a colon"],
  [{ overage: { api: { rate: "0.1", max: "lots" } } }, "plans.it.overage.api.max", "or unlimited"],
])("%j is refused", (plan, path, message) => {
  expect(checkCatalog(withPlan(plan)).mistakes).toMatchObject([{ path, message: expect.stringContaining(message) }]);
});

test("the sign-up plan cannot be hidden", () => {
  const { mistakes } = checkCatalog(withPlan({ hidden: true }, { signup_plan: "it" }));
  expect(mistakes).toMatchObject([{ path: "plans.it.hidden" }]);
});

test("a form gives each term back as it was written", () => {
  const written = {
    ...{ description: "For production", features: ["Email support", "1,000 seats"], hidden: true },
    ...{ contact: "mailto:sales@example.com", overage: { api: { rate: "0.005", max: "unlimited" } } },
  };
  const catalog = parseCatalog(withPlan(written));
  const [, plan] = catalog.plans.values();
  const fields = fieldsOf(plan, catalog);
  expect(Object.fromEntries(Object.keys(written).map((key) => [key, termValue(key, fields)]))).toEqual(written);
});

test("visitors see neither a hidden plan nor what only it has, and the calculator has no ceiling for overage", () => {
  const plans = {
    free: { price: "0" },
    legacy: { price: "1.00", allowance: { api: "unlimited" }, hidden: true },
    pro: { price: "49.00", allowance: { api: 10_000 }, overage: { api: { rate: "0.005", max: "unlimited" } } },
  };
  const operations = { old: { price: 1, plans: ["legacy"] }, it: { price: 1, plans: ["legacy", "pro"] } };
  const catalog = parseCatalog(sourceWith({ plans, operations }));
  expect([...publicCatalog(catalog).operations.values()]).toMatchObject([{ id: "it", plans: ["pro"] }]);
  const { month } = estimateMix(catalog, JSON.stringify([{ operation: "it", calls: "1010000", values: {} }]));
  expect(month?.plans).toMatchObject([{ id: "free" }, { id: "pro", cost: "$5,049", cheapest: true }]);
});

test("hiding a plan takes its scenarios out of the guide, and says so", () => {
  const scenario = (plan: string) => ({ name: plan, plan, calls: [{ operation: "it", count: 1 }] });
  const plans = { free: { price: "0", allowance: { api: 5 } }, legacy: { allowance: { api: 5 }, hidden: true } };
  const parts = { plans, operations: { it: { price: 1 } }, scenarios: ["legacy", "free"].map(scenario) };
  const catalog = parseCatalog(sourceWith(parts));
  expect(publicCatalog(catalog).scenarios).toMatchObject([{ name: "free" }]);
  expect(catalog.warnings).toMatchObject([{ path: "scenarios[0].plan", message: expect.stringContaining("leaves") }]);
});
