import { describe, expect, it } from "vitest";
import { checkOverrides, resolveTerms } from "./overrides";
import { preset, refusal } from "./testing/support";

const catalog = preset("property-data");
const standard = catalog.plans.get("standard");
const resolved = (raw) => resolveTerms(standard, checkOverrides(catalog, "standard", raw), catalog.pools);

describe("overrides", () => {
  it("replace whole fields and leave the others", () => {
    expect(
      resolved({
        allowance: { api: 3_000_000_000 },
        rate_limits: {},
        input_caps: { num_comps: 7 },
        top_up_rate: { api: 0.05 },
        price: "1200.50",
      }),
    ).toEqual({
      ...standard,
      allowance: new Map([["api", 3_000_000_000n]]),
      rateLimits: {},
      inputCaps: new Map([["num_comps", 7]]),
      topUpRate: new Map([["api", "0.05"]]),
      priceCents: 120_050n,
    });
  });

  it("take the further plan terms", () => {
    const raw = {
      yearly_price: "990",
      rollover: { api: { max: 150 } },
      overage: { api: { rate: "0.008", max: 25_000 } },
      credit_rate_limits: { api: { second: 300 } },
      concurrency: 5,
    };
    expect(checkOverrides(catalog, "standard", raw)).toEqual(raw);
    expect(resolved(raw)).toMatchObject({
      yearlyPriceCents: 99_000n,
      rollover: new Map([["api", 150n]]),
      overage: new Map([["api", { rate: "0.008", max: 25_000n }]]),
      creditRateLimits: new Map([["api", { second: 300n }]]),
      concurrency: 5,
    });
  });

  it.each([undefined, null, {}])("change nothing when they are %j", (raw) => {
    expect(resolved(raw)).toBe(standard);
  });

  it.each([
    [[], "overrides"],
    ["none", "overrides"],
    [{ alowance: {} }, "overrides.alowance"],
    [{ cycle: "rolling-30d" }, "overrides.cycle"],
    [{ allowance: 5 }, "overrides.allowance"],
    [{ allowance: { gold: 5 } }, "overrides.allowance.gold"],
    [{ allowance: { api: -1 } }, "overrides.allowance.api"],
    [{ allowance: { api: 0.5 } }, "overrides.allowance.api"],
    [{ allowance: { api: 2 ** 53 } }, "overrides.allowance.api"],
    [{ allowance: { api: null } }, "overrides.allowance.api"],
    [{ rate_limits: { hour: 1 } }, "overrides.rate_limits.hour"],
    [{ input_caps: { comps: 1 } }, "overrides.input_caps.comps"],
    [{ top_up_rate: { api: "0.001" } }, "overrides.top_up_rate.api"],
    [{ price: "0.10" }, "overrides.price"],
    [{ allowance: "unlimited", overage: { api: { rate: "1", max: 5 } } }, "overrides.overage.api"],
  ])("refuse %j at %s", async (raw, parameter) => {
    expect(await refusal(() => resolved(raw))).toMatchObject({ code: "invalid_request", parameter });
  });

  it("name an unknown plan", async () => {
    expect(await refusal(() => checkOverrides(catalog, "standrad", {}))).toMatchObject({
      parameter: "plan",
      message: expect.stringContaining('"standard"'),
    });
  });

  it("drop the plan's top-ups for a pool that they make unlimited", () => {
    expect(resolved({ allowance: { api: "unlimited" } })).toMatchObject({
      allowance: new Map([["api", null]]),
      topUpRate: new Map(),
    });
  });

  it("outlive a removed pool and a move to a rolling plan", () => {
    const stored = checkOverrides(catalog, "standard", {
      allowance: { api: 7, report: 2 },
      rollover: { api: { max: 5 } },
      overage: { api: { rate: "1", max: 5 } },
    });
    const later = preset("permit-search");
    expect(resolveTerms(later.plans.get("growth"), stored, later.pools)).toMatchObject({
      allowance: new Map([["api", 7n]]),
      rollover: new Map(),
      overage: new Map(),
    });
  });
});
