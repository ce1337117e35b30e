import { expect, test } from "vitest";
import { call, catalogOf } from "../testing/support";
import { checkCatalog, loadCatalog } from "./parse-catalog";

const source = (
  example: string,
  scenario = "{ name: A month, calls: [{ operation: rental }] }",
  base = "30",
) => `format: 1
currency: usd
pools: { api: { decimals: 1 } }
signup_plan: free
plans: { free: { price: "0", allowance: { api: 1000 } } }
operations:
  rental:
    inputs: { units: { type: count, default: 1, label: Units } }
    outputs: { comps: { count: data.comps, at_most: 9, default: 0 } }
    price: { base: "${base} + 10 * (units - 1)", variable: comps }
    examples:
      - ${example}
scenarios:
  - ${scenario}
`;
const mistakes = (...parts: Parameters<typeof source>) =>
  checkCatalog(source(...parts)).mistakes.map(({ line, message }) => `${line}: ${message}`);

test.each([
  "{ name: Six, inputs: { units: 6 }, outputs: { comps: 5 }, credits: 85 }",
  '{ name: Two, inputs: { units: [a, b] }, credits: "40.0" }',
  "{ name: Only shown, inputs: { units: 6 } }",
])("%s is right", (example) => expect(mistakes(example)).toEqual([]));

test.each([
  ["{ name: Six, inputs: { units: 6 }, credits: 85 }", /^12: .*"Six" says 85 credits, but the catalog charges 80\./],
  ["{ name: One, credits: 30.25 }", /^12: .*says 30\.25 credits, but the catalog charges 30\./],
  ["{ name: Six, inputs: { unit: 6 } }", /^12: .*no input "unit"\. Did you mean "units"/],
  ["{ name: Six, outputs: { comps: many } }", /^12: .*comps must be a whole number/],
  ["{ credits: 30 }", /"name" is missing/],
  ["Six units", /^12: .*Write a map/],
])("%s is a mistake", (example, message) => expect(mistakes(example)).toEqual([expect.stringMatching(message)]));

test.each([
  ["calls: [{ operation: rental, count: 10 }], credits: 301", /^14: .*says 301 credits, but the catalog charges 300/],
  ["calls: [{ operation: rental }], credits: { api: 3 }", /^14: .*says 3 credits, but the catalog charges 30\./],
  ["calls: [{ operation: rentl }]", /^14: .*Did you mean "rental"/],
  ["calls: [{ operation: rental, count: 0 }]", /^14: .*whole number/],
  ["calls: [{ operation: rental, outputs: { comps: 10 } }]", /^14: .*at most 9/],
  ["plan: pro, calls: [{ operation: rental }]", /^14: There is no plan "pro"/],
  ["calls: []", /^14: .*at least one call/],
])("a scenario with %s is a mistake", (fields, message) => {
  expect(mistakes("{ name: One }", `{ name: A month, ${fields} }`)).toEqual([expect.stringMatching(message)]);
});

test("a scenario that its plan cannot serve is published with a warning", () => {
  const scenario = "{ name: Busy, plan: free, calls: [{ operation: rental, count: 99 }] }";
  expect(checkCatalog(source("{ name: One }", scenario)).catalog.warnings).toMatchObject([{ line: 14 }]);
});

test("a broken price is reported once, and not again at its examples", () => {
  expect(mistakes("{ name: One, credits: 30 }", undefined, "nope")).toEqual([expect.stringMatching(/^10: /)]);
});

test("a stored catalog loads in spite of a wrong example", () => {
  expect(loadCatalog(source("{ name: One, credits: 1 }")).operations.size).toBe(1);
});

test.each([
  ["Comparable properties", 1, "It: 1 for 1 comparable property"],
  ["Months of history", 1, "It: 1 for 1 month of history"],
  ["SEC filings", 2, "It: 2 for 2 SEC filings"],
  ["Page size", 2, "It: 2 for page size 2"],
])("a receipt uses the label %s", async (label, n, description) => {
  const catalog = catalogOf({ inputs: { n: { type: "int", label } }, price: { variable: "n" } });
  expect(await call(catalog, `GET /it?n=${n}`)).toMatchObject({ description });
});
