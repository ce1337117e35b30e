import { expect, test } from "vitest";
import { checkCatalog, loadCatalog, parseCatalog } from "@/lib/catalog/format/parse-catalog";
import { compareCatalogs } from "./compare-catalogs";
import { swapPlans } from "./edit-source";
import { newlyEmptyPlans } from "./publish-draft";

const SOURCE = `format: 1
currency: usd
pools: { api: { name: API credits } }
signup_plan: free
plans:
  # Everyone starts here.
  free: { name: Free, price: "0" }
  # Most buy this.
  standard:
    name: Standard
    price: "49.00"
    allowance: { api: 1000 }
operations:
  search:
    routes: [POST /search]
    inputs: { comps: { type: int, default: 5 } }
    outputs: { rows: { count: items, at_most: 10 } }
    price: { base: 40, variable: comps + rows }
`;
const live = parseCatalog(SOURCE);
const rowsOf = (source) =>
  compareCatalogs(live, parseCatalog(source)).map(({ what, before, after }) => [what, before, after]);
const withPlan = (line) => SOURCE.replace("operations:", `  ${line}\noperations:`);

test.each([
  ["default: 5", "default: 9", ["Default of comps", "5", "9"]],
  ["default: 5", "default: 9", ["A sample call", "45 to 55 credits", "49 to 59 credits"]],
  ["default: 5", "default: 5, forward: false", ["Default of comps", "5", "5, not forwarded"]],
  ["default: 5", "default: 5, max: 8", ["Allowed for comps", "0 or more", "0 to 8"]],
  ["type: int", "type: count, from: ids", ["Input comps", "int, from comps", "count, from ids"]],
  ["count: items", "count: pages", ["Output rows", "count at items", "count at pages"]],
  ["at_most: 10", "at_most: 20", ["Bound on rows", "10", "20"]],
  ["at_most: 10", "at_most: 10, default: 3", ["Default of rows", null, "3"]],
  ["API credits }", "API credits, decimals: 2 }", ["Decimals of api", "0", "2"]],
])("the review lists %s → %s", (from, to, row) => {
  expect(rowsOf(SOURCE.replace(from, to))).toContainEqual(row);
});

test("the review says what a new plan gives, and asks about one that gives nothing", () => {
  const source = withPlan('plus: { name: Plus, price: "50" }');
  expect(rowsOf(source)).toEqual([["The whole plan", null, "$50 a month\nNo credits"]]);
  expect(newlyEmptyPlans(live, parseCatalog(source)).map(({ id }) => id)).toEqual(["plus"]);
  expect(newlyEmptyPlans(parseCatalog(source), parseCatalog(source))).toEqual([]);
});

test("plans change places with their comments, and the review says so", () => {
  const swapped = swapPlans(SOURCE, "free", "standard");
  const free = '  # Everyone starts here.\n  free: { name: Free, price: "0" }\n';
  expect(swapped).toBe(SOURCE.replace(free, "").replace("operations:", `${free}operations:`));
  expect(rowsOf(swapped)).toEqual([["Order of the plans", "Free, Standard", "Standard, Free"]]);
});

test.each([
  ['plus: { name: " standard", price: "50" }', /could not tell them apart/],
  ['STANDARD: { name: Other, price: "50" }', /only in its capitals/],
  ['plus: { name: "\\u200b" }', /show as nothing/],
  ['plus: { price: "1.200" }', /1.200 is ambiguous. Write 1200 or 1.2/],
  ["plus: { allowance: { api: 2.000 } }", /Write 2000 or 2\./],
])("%s cannot be published, though a stored catalog with it loads", (line, message) => {
  expect(checkCatalog(withPlan(line)).mistakes).toMatchObject([{ line: 13, message: expect.stringMatching(message) }]);
  expect(loadCatalog(withPlan(line)).plans.size).toBe(3);
});

test("a plan that is not sold may share a name", () => {
  expect(parseCatalog(withPlan("old: { name: Standard }")).warnings).toMatchObject([{ path: "plans.old.name" }]);
});
