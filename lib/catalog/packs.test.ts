import { expect, test } from "vitest";
import { SELLING_CATALOG } from "@/e2e/support/selling-catalog";
import { calculateMonth } from "./describing/calculate-month";
import { describeMonth } from "./describing/describe-month";
import { describeOffer } from "./describing/describe-terms";
import { checkCatalog, parseCatalog } from "./format/parse-catalog";
import { fieldsOf, termValue } from "./terms/term-fields";

const catalog = parseCatalog(SELLING_CATALOG);

test.each([
  ["{ api: 50000 }", "{ apj: 50000 }", 9, 'no pool "apj"'],
  ["{ api: 50000 }", "{}", 9, "one pool"],
  ["{ api: 50000 }", "{ api: 0 }", 9, "1 or more"],
  ['price: "50.00"', 'price: "0"', 9, "minimum charge"],
  ['price: "50.00", ', "", 9, '"price" is missing'],
  ['"50.00", expire: { months: 6 }', '"50.00", expire: { months: 6, days: 3 }', 9, "not both"],
  ["plans: [pro]", "plans: [por]", 10, 'no plan "por"'],
  ["plans: [pro]", "plans: []", 10, "nobody could buy"],
  ["name: Bulk", "name: starter", 10, "tell them apart"],
  ["{ api: 2500 }", "{ apj: 2500 }", 7, 'no pool "apj"'],
  ["{ api: 2500 }", "{}", 7, "no credits here"],
  ["{ api: 25 }", "{ api: unlimited }", 7, "unlimited on the sign-up plan"],
  ["{ api: 25 }", "{ api: 25 }, trial: { days: 7 }", 12, "nothing to try"],
  ["days: 14", "days: 0", 17, "from 1 to 365"],
  ["days: 14, ", "", 17, '"days" is missing'],
  ["{ api: 1000 }", "{ apj: 1000 }", 17, 'no pool "apj"'],
])("%s written as %s is refused at line %i", (right, wrong, line, words) => {
  expect(checkCatalog(SELLING_CATALOG.replace(right, wrong)).mistakes).toMatchObject([
    { line, message: expect.stringContaining(words) },
  ]);
});

test("the calculator takes the cheapest way that each plan has", () => {
  const month = describeMonth(catalog, calculateMonth(catalog, [{ operation: "lookup", calls: 460_000 }]));
  expect(month.plans.map(({ cost, notes }) => [cost, notes[0]])).toEqual([
    ["$500", "459,975 API credits over: 10 Starter packs of 50,000 for $500."],
    ["$424", "450,000 API credits over: 1 Bulk pack of 500,000 for $375."],
    ["$599", "400,000 API credits over: 8 Starter packs of 50,000 for $400."],
  ]);
  expect(month.plans[0].notes.at(-1)).toBe("Your first 2,500 API credits are free when you sign up.");
});

test("a pack that outlasts the month is weighed over the months until it expires", () => {
  const [free] = describeMonth(catalog, calculateMonth(catalog, [{ operation: "lookup", calls: 100 }])).plans;
  expect(free).toMatchObject({ cost: "$50", outlastsMonth: true, cheapest: true });
  expect(free.notes[1]).toBe("That pack lasts you 6 months, which is $8.34 a month.");
});

test("the pricing cards name the sign-up credits and the trial", () => {
  expect([...catalog.plans.values()].map((plan) => describeOffer(catalog, plan).at(-1))).toEqual([
    "2,500 API credits when you sign up",
    "14-day free trial with 1,000 API credits",
    "45-day free trial with 60,000 API credits",
  ]);
});

test("a trial comes back from the plan's form as it was written", () => {
  expect(termValue("trial", fieldsOf(catalog.plans.get("pro"), catalog))).toEqual({
    days: 14,
    allowance: { api: 1000 },
  });
});
