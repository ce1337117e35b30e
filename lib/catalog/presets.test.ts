import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { describePrice } from "./describing/describe-operation";
import { parseCatalog } from "./format/parse-catalog";
import { PRESET_NAMES, readCatalogSource } from "./presets";
import { chargesOn, price } from "./pricing/price";
import { call, many, operationOf, preset, ROOT, refusal } from "./testing/support";

const charged = async (catalog, line, options?) => Number((await call(catalog, line, options)).charged);
const planTable = (catalog, read) =>
  Object.fromEntries([...catalog.plans.values()].map((plan) => [plan.id, read(plan)]));

describe("property-data", () => {
  const catalog = preset("property-data");

  it("has the published plans", () => {
    const caps = ["num_comps", "limit", "census_keys", "units", "lookback_months"];
    expect(
      planTable(catalog, (plan) => [
        plan.priceCents,
        plan.apiAccess,
        plan.allowance.get("api"),
        plan.allowance.get("report"),
        plan.topUpRate.get("api"),
      ]),
    ).toEqual({
      free: [0n, false, undefined, 1n, undefined],
      standard: [10_000n, true, 1000n, 10n, "0.10"],
      professional: [30_000n, true, 5000n, 50n, "0.06"],
      enterprise: [null, true, 50_000n, 500n, undefined],
    });
    expect(
      planTable(catalog, (plan) => [
        Object.values(plan.rateLimits),
        caps.flatMap((name) => plan.inputCaps.get(name) ?? []),
      ]),
    ).toEqual({
      free: [[], []],
      standard: [
        [5, 100, 5000],
        [10, 100, 5, 10, 6],
      ],
      professional: [
        [15, 500, 25_000],
        [15, 500, 10, 10, 18],
      ],
      enterprise: [[], [30, 1000, 50, 200, 36]],
    });
    expect(catalog).toMatchObject({
      signupPlan: "free",
      responses: { metadata: true, exhausted: 402 },
      topUps: { blocks: [100, 500, 1000], expire: "cycle-end" },
    });
    expect(operationOf(catalog, "flood-zone").duplicateWindowSeconds).toBe(300);
  });

  it("splits a rental's price as it is published, and names the report's pool", () => {
    expect(price(operationOf(catalog, "avm-rental-units"), { units: 6, num_comps: 5 }, {}).breakdown).toEqual({
      base: 80,
      variable: 5,
      description: "Rental valuation: 80 base for 6 units + 5 comps",
    });
    expect(describePrice(operationOf(catalog, "report"), { namePool: true })).toBe("1 report credit");
  });

  it.each(["flood-zone", "storm-surge", "fire-risk", "sinkhole-risk"])("charges 10 for %s", async (name) => {
    expect(await charged(catalog, `GET /v1/${name}?lat=27.9&lon=-82.4`)).toBe(10);
  });

  it("charges 1 per census key", async () => {
    expect(await charged(catalog, "GET /v1/census-data?census_keys=age,income")).toBe(2);
    expect(await charged(catalog, "POST /v1/census-data", { body: { census_keys: many(10, "age") } })).toBe(10);
    expect(await charged(catalog, "POST /v1/census-data/by-geoid", { body: { census_keys: many(3, "age") } })).toBe(3);
    expect(await refusal(() => call(catalog, "GET /v1/census-data?census_keys="))).toMatchObject({
      parameter: "census_keys",
    });
  });

  it.each(Object.entries({ block_group: 20, tract: 18, county_subdivision: 16, county: 14, all: 50, "": 20 }))(
    "prices the geography '%s' at %i",
    async (geography, credits) => {
      for (const path of ["socioeconomic-data", "socioeconomic-data/by-geoid", "natural-hazards"]) {
        expect(await charged(catalog, `GET /v1/${path}${geography && `?geography=${geography}`}`)).toBe(credits);
      }
      expect(await charged(catalog, "POST /v1/socioeconomic-data", { body: { geography } })).toBe(credits);
    },
  );

  it.each([
    [0, 10],
    [1, 11],
    [5, 11],
    [6, 12],
    [10, 12],
    [11, 13],
    [20, 14],
    [50, 20],
    [100, 30],
  ])("charges %i incidents at %i, on a hold of 30", async (count, credits) => {
    const answer = { data: { incidents: many(count, {}) } };
    const expected = { held: "30", charged: String(credits) };
    expect(await call(catalog, "GET /v1/crime-data?include_crime_details=true", { answer })).toMatchObject(expected);
    expect(await call(catalog, "POST /v1/crime-data", { body: { include_crime_details: true }, answer })).toMatchObject(
      expected,
    );
    expect(await call(catalog, "GET /v1/crime-data", { answer })).toMatchObject({ held: "10", charged: "10" });
  });

  it.each([
    ["GET /v1/avm/property", undefined, 45],
    ["GET /v1/avm/property?num_comps=0", undefined, 40],
    ["GET /v1/avm/property?num_comps=15", undefined, 55],
    ["POST /v1/avm/property", { num_comps: 10 }, 50],
    ["GET /v1/avm/rental", undefined, 35],
    ["POST /v1/avm/rental", { units: [] }, 35],
    ["POST /v1/avm/rental", { units: many(1, {}) }, 35],
    ["POST /v1/avm/rental", { units: many(2, {}) }, 45],
    ["POST /v1/avm/rental", { units: many(6, {}) }, 85],
    ["POST /v1/avm/rental", { units: many(10, {}) }, 125],
    ["GET /v1/avm/multifamily?unit_count=2", undefined, 65],
    ["GET /v1/avm/multifamily?unit_count=4", undefined, 65],
    ["GET /v1/avm/multifamily?unit_count=5", undefined, 85],
    ["POST /v1/avm/multifamily", { unit_count: 40, num_comps: 10 }, 90],
    ["POST /v1/avm/batch/property", { properties: many(10, {}) }, 450],
    ["POST /v1/avm/batch/rental", { properties: [{}, { units: many(6, {}) }] }, 120],
    ["POST /v1/avm/batch/multifamily", { properties: [{ unit_count: 4 }, { unit_count: 5, num_comps: 10 }] }, 155],
  ])("prices %s %j at %i", async (line, body, credits) => {
    expect(await charged(catalog, line, { body })).toBe(credits);
  });

  it("explains a valuation", () => {
    expect(price(operationOf(catalog, "avm-property"), { num_comps: 5 }, {}).breakdown).toStrictEqual({
      base: 40,
      variable: 5,
      description: "Property valuation: 40 base + 5 comps",
    });
  });

  it("takes a report from its own pool, with no route", () => {
    const report = operationOf(catalog, "report");
    expect([report.pool.id, report.routes, price(report, {}, {}).units]).toEqual(["report", [], 1n]);
  });
});

describe("company-records", () => {
  const catalog = preset("company-records");

  it("has the published plans", () => {
    expect(
      planTable(catalog, (plan) => [
        plan.priceCents,
        plan.allowance.get("api"),
        plan.rateLimits.minute,
        plan.topUpRate.size,
      ]),
    ).toEqual({
      free: [0n, 100n, 10, 0],
      developer: [2900n, 1000n, 60, 0],
      business: [9900n, 10_000n, 120, 0],
      scale: [29_900n, 50_000n, 300, 0],
      enterprise: [null, 250_000n, undefined, 0],
    });
    expect(catalog).toMatchObject({ cycleAnchor: "signup", responses: { metadata: false, exhausted: 429 } });
  });

  it.each(
    Object.entries({
      "search?q=bakery": 1,
      "entity/7": 1,
      "entity/7?include=officers": 1,
      "entity/7?include=officers,federal": 3,
      "sec/search": 2,
      "lobbying/search": 2,
      "contracts/search": 2,
    }),
  )("prices %s at %i", async (path, credits) => {
    expect(await charged(catalog, `GET /v1/${path}`)).toBe(credits);
  });

  it("prices each query of a batch", async () => {
    const queries = [{ state: "OH" }, { state: "" }, { state: "OH", include: "federal" }, { include: ["federal"] }];
    for (const [index, credits] of [1, 5, 3, 7].entries()) {
      expect(await charged(catalog, "POST /v1/batch", { body: { queries: [queries[index]] } })).toBe(credits);
    }
    expect(await charged(catalog, "POST /v1/batch", { body: { queries } })).toBe(16);
  });

  it("does not charge failed calls", () => {
    expect(
      [200, 204, 299, 301, 404, 500].filter((status) => chargesOn(operationOf(catalog, "search"), status)),
    ).toEqual([200, 204, 299]);
  });
});

describe("permit-search", () => {
  const catalog = preset("permit-search");

  it("has the published plans", () => {
    expect(
      planTable(catalog, (plan) => [plan.priceCents, plan.cycle, plan.allowance.get("api"), plan.topUpRate.get("api")]),
    ).toEqual({
      trial: [0n, "rolling-30d", 250n, undefined],
      growth: [19_900n, "rolling-30d", 25_000n, "0.01"],
      unlimited: [null, "rolling-30d", null, undefined],
    });
    expect(catalog.topUps.blocks).toEqual([1000, 5000]);
  });

  it.each(["permits", "contractors"])("holds what %s could return, and charges what it does", async (kind) => {
    const returning = (count) => ({ answer: { items: many(count, {}) } });
    expect(await call(catalog, `GET /v2/${kind}/search?size=100`, returning(47))).toMatchObject({
      held: "100",
      charged: "47",
    });
    expect(await call(catalog, `GET /v2/${kind}/search`, returning(0))).toMatchObject({ held: "50", charged: "0" });
    expect(await call(catalog, `GET /v2/${kind}?id=a,b&id=c`, returning(2))).toMatchObject({ held: "3", charged: "2" });
    expect(await refusal(() => call(catalog, `GET /v2/${kind}/search?size=0`))).toMatchObject({ parameter: "size" });
  });
});

describe("reading a catalog's source", () => {
  it.each(PRESET_NAMES)("finds nothing odd in %s", (name) => {
    expect(preset(name).warnings).toEqual([]);
  });

  it("reads UTF-8 as Windows saves it, and guesses no other encoding", () => {
    const folder = mkdtempSync(join(tmpdir(), "catalog-"));
    const text = `\uFEFF${readCatalogSource("permit-search", ROOT).replace("Growth", "Größer").replaceAll("\n", "\r\n")}`;
    const utf16 = Buffer.from(text, "utf16le");
    const read = (bytes) => {
      writeFileSync(join(folder, "prices.yaml"), bytes);
      return parseCatalog(readCatalogSource(join(folder, "prices.yaml"), ROOT)).plans.get("growth").name;
    };
    expect(read(Buffer.from(text))).toBe("Größer");
    for (const bytes of [utf16, utf16.subarray(2), Buffer.from(text.slice(1), "latin1")]) {
      expect(() => read(bytes)).toThrow("prices.yaml: The catalog is not UTF-8 text. Save the file as UTF-8.");
    }
    rmSync(folder, { recursive: true });
  });

  it("names the presets when there is no such file", async () => {
    expect((await refusal(() => readCatalogSource("property", ROOT))).message).toMatch(
      /no such file.*property-data, company-records, permit-search.* prepaid/,
    );
  });
});
