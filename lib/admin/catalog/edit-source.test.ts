import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseCatalog } from "@/lib/catalog/format/parse-catalog";
import { PRESET_NAMES } from "@/lib/catalog/presets";
import { fieldsOf, termValue } from "@/lib/catalog/terms/term-fields";
import { editPlanSource } from "./edit-source";

const SOURCE = `# Our prices
format: 1
currency: usd
pools: {api: {name: Credits}, "v1.reports": {decimals: 2}}
signup_plan: free
top_ups: {blocks: [100,500]}

plans:
  # Everyone starts here.
  free: {price: "0"}
  team:
    price: "49.00"   # agreed in March
    allowance:
      # Enough for a small team.
      api: 1000 # was 800
      v1.reports: 2.5
    rate_limits: {second: 5}
    stripe_prices: [price_a, price_b]

# What calls cost
operations:
  search: {price: {base: 1},
           routes: [GET /search]}
`;

describe("editing a plan in the catalog's text", () => {
  test("changes only the lines that it must, and keeps their comments", () => {
    const edit = { price: "59.00", allowance: { api: 2000, "v1.reports": 2.5 }, rate_limits: undefined };
    expect(editPlanSource(SOURCE, "team", edit)).toBe(
      SOURCE.replace('"49.00"   #', '"59.00" #')
        .replace("api: 1000", "api: 2000")
        .replace("    rate_limits: {second: 5}\n", ""),
    );
  });

  test("adds a plan after the last, and removes one", () => {
    const added = editPlanSource(SOURCE, "scale", {
      name: "Scale: 10% #1",
      overage: { api: { rate: "0.008", max: 9 } },
    });
    const lines = '  scale:\n    name: "Scale: 10% #1"\n    overage: { api: { rate: "0.008", max: 9 } }\n';
    expect(added).toBe(SOURCE.replace("\n# What calls", `${lines}\n# What calls`));
    expect(editPlanSource(added, "scale", null)).toBe(SOURCE);
  });

  test.each(PRESET_NAMES)("leaves the rest of the %s preset as it is", (name) => {
    const source = readFileSync(`catalogs/${name}.yaml`, "utf8");
    const edited = editPlanSource(source, parseCatalog(source).signupPlan, { concurrency: 3 });
    expect(edited.replace("    concurrency: 3\n", "")).toBe(source);
    expect(edited).not.toBe(source);
  });

  test("keeps JSON as JSON, with its numbers as they were written", () => {
    const source = '{"plans": {"a": {"price": 1.10}, "b": {"name": "B"}}}';
    const edited = editPlanSource(source, "b", { name: undefined, concurrency: 2 });
    expect(JSON.parse(edited)).toEqual({ plans: { a: { price: 1.1 }, b: { concurrency: 2 } } });
    expect(edited).toContain("1.10");
  });

  test("never changes another plan through an anchor", () => {
    const source =
      "plans:\n  a: &a\n    allowance: &credits { api: 1 }\n  b:\n    allowance: *credits\n  c: { <<: *a }\n";
    expect(() => editPlanSource(source, "a", { allowance: { api: 2 } })).toThrow("YAML anchor");
    expect(() => editPlanSource(source, "a", null)).toThrow("YAML anchor");
    expect(() => editPlanSource(source, "c", { allowance: undefined })).toThrow("YAML anchor");
    expect(editPlanSource(source, "b", { allowance: { api: 2 } })).toBe(source.replace("*credits", "{ api: 2 }"));
    expect(editPlanSource(source, "c", { concurrency: 2 })).toContain("c: { <<: *a, concurrency: 2 }");
  });
});

test("every term of a plan survives the way through a form", () => {
  const fields = {
    name: "Grow",
    cycle: "monthly",
    api_access: "false",
    price: "99.00",
    yearly_price: "990.00",
    "allowance.api": "unlimited",
    "allowance.v1.reports": "9007199254740.99",
    "top_up_rate.v1.reports": "0.10",
    "rollover.v1.reports.max": "20.25",
    "overage.v1.reports.rate": "0.008",
    "overage.v1.reports.max": "25000",
    "credit_rate_limits.api.second": "300",
    "credit_rate_limits.api.day": "3000",
    "rate_limits.minute": "60",
    concurrency: "5",
    stripe_prices: "price_c, price_d",
  };
  const terms = new Set(Object.keys(fields).map((path) => path.split(".")[0] ?? ""));
  const edit = Object.fromEntries([...terms].map((term) => [term, termValue(term, fields)]));
  const catalog = parseCatalog(editPlanSource(SOURCE, "grow", edit));
  const plan = catalog.plans.get("grow");
  expect(plan && fieldsOf(plan, catalog)).toEqual(fields);
});

test("a scenario outlives the plan that it names", () => {
  const source = "plans:\n  a: {}\n  b: {}\nscenarios:\n  - name: One\n    plan: a\n  - name: Two\n    plan: b\n";
  expect(editPlanSource(source, "a", null)).toBe(
    "plans:\n  b: {}\nscenarios:\n  - name: One\n  - name: Two\n    plan: b\n",
  );
});
