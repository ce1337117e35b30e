import { describe, expect, it } from "vitest";
import { parseCatalog } from "../format/parse-catalog";
import { preset, refusal, sourceWith } from "../testing/support";
import { calculateMonth, worthCents } from "./calculate-month";

const catalog = preset("property-data");
const on = (month, id) => month.plans.find(({ plan }) => plan.id === id);
const line = (operation, calls, inputs?) => ({ operation, calls, inputs });

describe("the published totals", () => {
  it.each([
    ["standard", [line("avm-property", 15), line("flood-zone", 30), line("crime-data", 20)], 1175n, 175n, 12_000n],
    ["standard", [line("flood-zone", 100)], 1000n, 0n, 10_000n],
    ["standard", [line("avm-rental", 20), line("census-data", 10, { census_keys: 3 })], 730n, 0n, 10_000n],
    [
      "professional",
      [line("avm-property", 60), line("flood-zone", 100), line("crime-data", 50), line("socioeconomic-data", 50)],
      5200n,
      200n,
      31_200n,
    ],
    [
      "professional",
      [line("avm-multifamily", 30, { unit_count: 5, num_comps: 10 }), line("avm-rental-units", 30, { units: 6 })],
      5250n,
      250n,
      31_800n,
    ],
    ["professional", [line("flood-zone", 500)], 5000n, 0n, 30_000n],
  ])("%s, mix %#", (plan, mix, credits, over, monthlyCents) => {
    const month = calculateMonth(catalog, mix);
    expect(month.credits.get("api")).toBe(credits);
    expect(on(month, plan)).toMatchObject({ pools: [{ over, short: 0n }], monthlyCents, problems: [] });
  });

  it("buys 175 credits as two blocks of 100", () => {
    expect(
      on(calculateMonth(catalog, [line("census-data", 1175, { census_keys: 1 })]), "standard").pools[0].topUp,
    ).toEqual({ blocks: 2n, blockCredits: 100, cents: 2000n });
  });

  it("gives a call's worth at each plan's rate", () => {
    expect(
      ["standard", "professional", "enterprise"].map((id) =>
        worthCents(catalog.plans.get(id), catalog.defaultPool, 45n),
      ),
    ).toEqual([450n, 270n, null]);
  });
});

describe("choosing a plan", () => {
  const cheapest = (mix) =>
    calculateMonth(catalog, mix)
      .plans.filter((cost) => cost.cheapest)
      .map(({ plan }) => plan.id);

  it("marks the cheapest that serves the mix", () => {
    expect(cheapest([line("flood-zone", 290)])).toEqual(["standard"]);
    expect(cheapest([line("flood-zone", 310)])).toEqual(["professional"]);
    expect(cheapest([line("report", 1)])).toEqual(["free"]);
    expect(cheapest([line("report", 51)])).toEqual([]);
  });

  it("says why a plan does not", () => {
    const month = calculateMonth(catalog, [line("avm-property", 1, { num_comps: 12 }), line("report", 11)]);
    expect(month.plans.map(({ problems }) => problems)).toEqual([
      ["Has no API access."],
      ["Allows comps up to 10.", "Has too few Report credits."],
      [],
      [],
    ]);
    expect(on(month, "enterprise").monthlyCents).toBeNull();
    expect(on(calculateMonth(catalog, [line("flood-zone", 155_001)]), "standard").problems).toEqual([
      "Allows 5,000 calls a day.",
    ]);
  });

  it("takes the most that a call can cost unless its outputs are given", () => {
    const permits = preset("permit-search");
    expect(calculateMonth(permits, [line("permits-search", 10)]).credits.get("api")).toBe(500n);
    expect(
      calculateMonth(permits, [{ ...line("permits-search", 10), outputs: { records: 7 } }]).credits.get("api"),
    ).toBe(70n);
    expect(on(calculateMonth(permits, [line("permits-search", 1e9)]), "unlimited").pools).toMatchObject([
      { allowance: null, over: 0n },
    ]);
  });

  it("refuses an output above its bound", async () => {
    const crime = { ...line("crime-data", 1, { include_crime_details: true }), outputs: { incidents: 5000 } };
    expect(await refusal(() => calculateMonth(catalog, [crime]))).toMatchObject({
      parameter: "incidents",
      message: "Incidents can be at most 100 in a call like this.",
    });
  });

  it.each([
    [10, 500, "growth"],
    [21, 50, "trial"],
    [22, 50, "growth"],
  ])("needs room for the last call's hold: %d searches of size %d that return 10", (calls, size, plan) => {
    const mix = [{ ...line("permits-search", calls, { size }), outputs: { records: 10 } }];
    expect(calculateMonth(preset("permit-search"), mix).plans.find((cost) => cost.cheapest).plan.id).toBe(plan);
  });

  it.each([
    [line("flood", 1), "operation"],
    [line("flood-zone", -1), "calls"],
    [line("flood-zone", 1.5), "calls"],
    [line("avm-property", 1, { num_comps: "x" }), "num_comps"],
  ])("refuses %j", async (bad, parameter) => {
    expect(await refusal(() => calculateMonth(catalog, [bad]))).toMatchObject({ code: "invalid_request", parameter });
  });
});

describe("overage and yearly prices", () => {
  const grow = {
    price: "99",
    yearly_price: "990",
    allowance: { api: 1000 },
    overage: { api: { rate: "0.008", max: 2000 } },
  };
  const plans = { free: { price: "0" }, grow, both: { ...grow, top_up_rate: { api: "0.005" } } };
  const metered = parseCatalog(
    sourceWith({ plans, top_ups: { blocks: [1000] }, operations: { it: { price: 1, plans: ["grow", "both"] } } }),
  );
  const cost = (plan, calls) => on(calculateMonth(metered, [line("it", calls)]), plan);

  it("adds 1,250 overage credits as $10.00, to the month and twelve times to the year", () => {
    expect(cost("grow", 2250)).toMatchObject({
      pools: [{ overage: { units: 1250n, cents: 1000n } }],
      monthlyCents: 10_900n,
      yearlyCents: 111_000n,
    });
  });

  it("stops at the overage ceiling", () => {
    expect(cost("grow", 3000).problems).toEqual([]);
    expect(cost("grow", 3001)).toMatchObject({ pools: [{ short: 1n }], problems: [expect.stringMatching(/too few/)] });
    expect(cost("free", 1).problems).toContain("Does not include it.");
  });

  it("mixes top-ups and overage as cheaply as it can", () => {
    expect(cost("both", 1100).pools).toMatchObject([{ topUp: null, overage: { cents: 80n } }]);
    expect(cost("both", 2100).pools).toMatchObject([{ topUp: { blocks: 1n }, overage: { cents: 80n } }]);
    expect(cost("both", 2900).pools).toMatchObject([{ topUp: { blocks: 2n, cents: 1000n }, overage: null }]);
  });
});

describe("rate limits", () => {
  const plans = {
    free: { price: "0", allowance: "unlimited", credit_rate_limits: { api: { minute: 8, day: 800 } } },
    pro: { price: "79", allowance: "unlimited", rate_limits: { minute: 100 } },
  };
  const operations = {
    quote: { routes: ["GET /quote"], inputs: { symbols: { type: "int" } }, price: "symbols" },
    slow: { routes: ["GET /slow"], rate_limits: { day: 10 }, price: 1 },
    rows: { routes: ["GET /rows"], outputs: { rows: { count: "$", at_most: 9 } }, price: "rows" },
  };
  const limited = parseCatalog(sourceWith({ plans, operations }));
  const problems = (...mix) => calculateMonth(limited, mix).plans.map((cost) => cost.problems.join(" "));

  it.each([
    [line("quote", 3100, { symbols: 8 }), ["", ""]],
    [line("quote", 3101, { symbols: 8 }), ["Allows 800 credits a day.", ""]],
    [line("quote", 4_464_000, { symbols: 0 }), ["", ""]],
    [line("quote", 4_464_001, { symbols: 0 }), ["", "Allows 100 calls a minute."]],
    [line("quote", 1, { symbols: 9 }), ["Allows 8 credits a minute, less than one call to quote needs.", ""]],
    [
      { ...line("rows", 1), outputs: { rows: 1 } },
      ["Allows 8 credits a minute, less than one call to rows needs.", ""],
    ],
  ])("%j", (mix, expected) => expect(problems(mix)).toEqual(expected));

  it("adds up the lines of one operation for its own limit", () => {
    expect(problems(line("slow", 300), line("slow", 10))).toEqual(["", ""]);
    expect(problems(line("slow", 300), line("slow", 11))[1]).toBe("Allows 10 calls to slow a day.");
  });

  it("warns at publishing of an operation that a plan can never call", () => {
    expect(limited.warnings).toMatchObject([{ message: expect.stringMatching(/"free" allows 8 credits a minute/) }]);
  });
});
