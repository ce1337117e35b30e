import { describe, expect, test } from "vitest";
import {
  describeBenefits,
  describeConditions,
  describeOffer,
  limitRows,
} from "@/lib/catalog/describing/describe-terms";
import { parseCatalog } from "@/lib/catalog/format/parse-catalog";
import { PRESET_NAMES, readCatalogSource } from "@/lib/catalog/presets";
import { packageRoot } from "@/lib/kit/environment";
import { calculateMonth } from "./calculate-month";
import { estimateMix } from "./estimate-mix";
import { operationForm, toMixLine } from "./mix-form";

const preset = (name: string) => parseCatalog(readCatalogSource(name, packageRoot()), 1);
const property = preset("property-data");
const line = (calls: number | string, operation: string, values = {}) => ({ operation, calls: `${calls}`, values });
const estimate = (lines: unknown, catalog = property) => estimateMix(catalog, JSON.stringify(lines));
const monthOf = (lines, catalog = property) =>
  calculateMonth(
    catalog,
    lines.map((one) => toMixLine(catalog, one)),
  );

describe("the totals that the seller of property data publishes", () => {
  test.each([
    ["standard", 1175n, 175n, 12_000n, [line(15, "avm-property"), line(30, "flood-zone"), line(20, "crime-data")]],
    ["standard", 1000n, 0n, 10_000n, [line(100, "flood-zone")]],
    ["standard", 730n, 0n, 10_000n, [line(20, "avm-rental"), line(10, "census-data", { census_keys: "3" })]],
    [
      "professional",
      5200n,
      200n,
      31_200n,
      [
        line(60, "avm-property"),
        line(100, "flood-zone"),
        line(50, "crime-data"),
        line(50, "socioeconomic-data", { geography: "block_group" }),
      ],
    ],
    [
      "professional",
      5250n,
      250n,
      31_800n,
      [line(30, "avm-multifamily", { unit_count: "5", num_comps: "10" }), line(30, "avm-rental-units", { units: "6" })],
    ],
    ["professional", 5000n, 0n, 30_000n, [line(500, "flood-zone")]],
  ])("%s: %d credits, %d over, %d cents", (plan, credits, over, cents, lines) => {
    const cost = monthOf(lines).plans.find((one) => one.plan.id === plan);
    expect(cost).toMatchObject({ problems: [], monthlyCents: cents, pools: [{ units: credits, over }] });
  });
});

test.each(PRESET_NAMES)("every operation of %s has a price at the values that its fields start with", (name) => {
  const catalog = preset(name);
  for (const operation of catalog.operations.values()) {
    const shown = Object.fromEntries(
      operationForm(catalog, operation).fields.map((field) => [field.name, field.initial]),
    );
    const [untouched] = estimate([line(1, operation.id)], catalog).results;
    expect(untouched, operation.id).toHaveProperty("total");
    expect(estimate([line(1, operation.id, shown)], catalog).results, operation.id).toEqual([untouched]);
  }
});

test("400 entity calls with federal records ticked need Business", () => {
  const { forms, month } = estimate([line(400, "entity", { include: "federal" })], preset("company-records"));
  expect(forms[0].fields).toMatchObject([{ label: "Extra records", kind: "checks", options: ["federal"] }]);
  expect(month.summary).toBe("1,200 API credits");
  expect(month.plans.find(({ cheapest }) => cheapest).name).toBe("Business");
});

test.each([
  [
    "company-records",
    "batch",
    [{ state: "yes" }, { state: "no" }, { state: "yes", include: "federal" }, { include: "federal" }],
    "1 5 3 7",
  ],
  ["company-records", "entity", [{ include: "" }, { include: "federal" }], "1 3"],
  ["permit-search", "permits", [{ id: "5" }, { id: "5", records: "4" }, { records: "0" }], "5 4 0"],
  [
    "property-data",
    "crime-data",
    [{}, { include_crime_details: "yes" }, { include_crime_details: "yes", incidents: "11" }],
    "10 30 13",
  ],
  ["property-data", "natural-hazards", [{ geography: "county" }, { geography: "all" }], "14 50"],
  ["property-data", "avm-batch-rental", [{ units: "6" }, { num_comps: "0" }], "85 30"],
])("the fields of %s's %s reach each of its prices", (name, id, entries, prices) => {
  const { results, forms } = estimate(
    entries.map((values) => line(1, id, values)),
    preset(name),
  );
  expect(results.map(({ each }) => each).join(" ")).toBe(prices);
  expect(forms[0].fields.map((field) => field.name)).toEqual(expect.arrayContaining(entries.flatMap(Object.keys)));
});

test("no month is too large for a negotiated plan", () => {
  expect(estimate([line("10,100", "flood-zone")]).month.plans.at(-1)).toMatchObject({
    name: "Enterprise",
    fit: "negotiated",
  });
});

test("a wrong line is named at its field, and no total is given", () => {
  const { results, month } = estimate([line("1,000", "flood-zone"), line("1.5", "flood-zone")]);
  expect(results).toEqual([
    { each: "10", total: "10,000 API credits" },
    { field: "calls", error: "Enter a whole number." },
  ]);
  expect(month).toBeNull();
  expect(estimate([line(1, "avm-multifamily", { unit_count: "1" })]).results).toMatchObject([
    { field: "unit_count", error: "Units must be at least 2, not 1." },
  ]);
});

test.each(["", "{", "null", '[{"operation":"gone","calls":"1","values":{}}]'])("the mix %j falls back", (text) => {
  expect(estimateMix(property, text)).toMatchObject({ mangled: true, lines: [{ operation: "flood-zone" }] });
});

test("rollover, overage, yearly prices and the limits of plans and operations are all stated and costed", () => {
  const catalog = parseCatalog(
    `format: 1
currency: usd
pools: { api: { name: Credits } }
signup_plan: free
plans:
  free: { name: Free, price: "0", allowance: { api: 100 } }
  grow:
    name: Grow
    price: "99.00"
    yearly_price: "990.00"
    allowance: { api: 10000 }
    rollover: { api: { max: 2000 } }
    overage: { api: { rate: "0.008", max: 25000 } }
    credit_rate_limits: { api: { second: 300 } }
    concurrency: 5
operations:
  verify: { name: Verify, routes: [GET /verify], plans: [grow], rate_limits: { second: 10 }, price: { base: 1 } }
`,
    1,
  );
  expect([...catalog.plans.values()].map((plan) => describeBenefits(catalog, plan))[1]).toEqual([
    "10,000 Credits a month",
    "Up to 2,000 unused credits roll over",
    "Overage at $0.008 a credit, up to 25,000",
  ]);
  expect(limitRows(catalog)).toEqual([
    { name: "Credits a second", values: [null, "300"] },
    { name: "Calls in flight", values: [null, "5"] },
  ]);
  expect(describeConditions(catalog, "verify")).toEqual(["Only on Grow.", "At most 10 calls a second."]);
  const [free, grow] = monthOf([line("11,250", "verify")], catalog).plans;
  expect(free?.problems).toContain("Does not include Verify.");
  expect(grow).toMatchObject({ extraCents: 1000n, monthlyCents: 10_900n, yearlyCents: 111_000n });
});

test("the pricing page names each pool's credits, and no figure of a negotiated plan", () => {
  const offers = (name) => [...preset(name).plans.values()].map((plan) => describeOffer(preset(name), plan));
  expect(offers("property-data").at(0)).toEqual(["1 report credit a month"]);
  expect(offers("property-data").at(-1)).toEqual(["Custom API credits", "Custom report credits"]);
  expect(offers("permit-search").at(-1)).toEqual(["Unlimited API credits"]);
});
