import { describe, expect, it } from "vitest";
import { parseCatalog } from "../format/parse-catalog";
import { PRESET_NAMES } from "../presets";
import { estimateRequest } from "../pricing/estimate";
import { isBodySize } from "../request/place-of";
import { catalogOf, operationOf, preset, refusal, sourceWith } from "../testing/support";
import { describeListPrice, describePrice } from "./describe-operation";
import { publicCatalog } from "./public-catalog";
import { firstSample, sampleInputs, sampleRequest } from "./sample-request";

const catalog = preset("property-data");

describe("a price in words", () => {
  it("says that an input is scaled", () => {
    const operation = operationOf(catalogOf({ inputs: { seconds: { type: "int", scale: 10 } }, price: "4 * seconds" }));
    expect(describePrice(operation)).toBe("4 credits times the seconds × 10");
  });

  it.each([
    ['plan == "deal" ? 1 : plan == "pro" ? 2 : 5', "2 credits with the Pro plan, otherwise 5"],
    ['plan != "deal" ? 5 : 1', "5 credits"],
    ['plan in ["deal", "pro"] ? 2 : 5', "2 credits with the Pro plan, otherwise 5"],
    [
      { base: 1, multiplier: { by: "plan", values: { deal: 1, pro: 2 }, default: 5 } },
      "1 credit × a factor by plan (2 for Pro and 5 for any other)",
    ],
  ])("says nothing of a hidden plan in %j", (price, words) => {
    const plans = { free: { price: "0" }, pro: { name: "Pro", price: "9" }, deal: { price: "1", hidden: true } };
    const shown = publicCatalog(parseCatalog(sourceWith({ plans, operations: { it: { price } } })));
    expect(describeListPrice(shown, operationOf(shown))).toBe(words);
  });

  it.each(
    Object.entries({
      "flood-zone": "10 credits",
      "census-data": "1 credit per census key",
      "crime-data": "10 credits, plus 1 per started 5 incidents with incident details",
      "avm-rental-units": "30 credits, plus 10 per unit after the first, plus 1 per comp",
      "avm-batch-multifamily": "For each property: 80 credits with 5 or more units, otherwise 60, plus 1 per comp",
      "natural-hazards":
        "By geography: 20 credits for block_group, 18 for tract, 16 for county_subdivision, 14 for county and 50 for all",
    }),
  )("%s", (id, words) => {
    expect(describePrice(operationOf(catalog, id))).toBe(words);
  });

  it.each([
    [0, "Free"],
    [{ base: 1, multiplier: "0.25" }, "0.25 credits"],
    [
      { base: 1, variable: "size(text)", multiplier: "0.5", at_most: 90 },
      "1 credit, plus 1 per character of text, all × 0.5; at most 90",
    ],
    ['size(text.split("|")) * 2', "2 credits per part of text"],
    ["3 * found", "3 credits with found in the answer"],
    [
      'text == "a" ? 9 : n > 2 && n <= 5 ? 4 : 1',
      '9 credits with text "a", 4 with n above 2 and n up to 5, otherwise 1',
    ],
    ["2 + n * n", "2 credits, plus an amount that depends on n"],
    ['text.startsWith("<") ? 2 : 1', "An amount that depends on text"],
    ["max(1, ceilDiv(size(text), 1000))", "1 credit per started 1,000 characters of text (at least 1)"],
    [{ variable: "n", at_most: "size(text) % 7" }, "1 credit times the n; at most an amount that depends on text"],
    [{ base: 2, multiplier: { by: "text", values: { a: "1", b: "2.5" } } }, "By text: 2 credits for a and 5 for b"],
  ])("%j", (price, words) => {
    const fields = {
      inputs: { text: { type: "string" }, n: { type: "int" } },
      outputs: price ? { found: { present: "person" } } : {},
      price,
    };
    expect(describePrice(operationOf(catalogOf(fields, 2)))).toBe(words);
  });

  it("keeps for admins a formula that has no plain wording", () => {
    const operation = operationOf(catalogOf({ inputs: { n: { type: "int" } }, price: "n * n" }));
    expect(describePrice(operation, { exact: true })).toBe("(n * n) credits");
  });
});

describe("a sample request", () => {
  it.each(PRESET_NAMES)("is priced as its own operation, for all of %s", (name) => {
    const each = preset(name);
    for (const operation of [...each.operations.values()].filter(({ routes }) => routes.length > 0)) {
      const request = sampleRequest(operation);
      const estimate = estimateRequest(each, request);
      const sizes = operation.inputs.filter(isBodySize).map(({ name }) => [name, JSON.stringify(request.body).length]);
      const inputs = { ...sampleInputs(operation), ...Object.fromEntries(sizes) };
      expect([estimate.operation.id, [estimate.inputs].flat()]).toEqual([operation.id, [inputs]]);
    }
  });

  it("fills the path, the query and the body", () => {
    const inputs = {
      size: { type: "int", min: 4 },
      q: { type: "string", in: "query", example: "it's here" },
      voice: { type: "string", from: "parts.0.voice", one_of: ["low"] },
      n: { type: "int", default: 1 },
    };
    expect(
      sampleRequest(operationOf(catalogOf({ routes: ["POST /{key}/it/{size}"], inputs })), { params: { key: "KEY" } }),
    ).toEqual({
      method: "POST",
      path: "/KEY/it/4?q=it%27s%20here",
      body: { parts: [{ voice: "low" }] },
    });
  });

  it("is one that the plan allows", () => {
    expect(firstSample(catalog, catalog.plans.get("standard"))).toMatchObject({
      method: "GET",
      path: "/v1/flood-zone",
      quote: { max: 10n },
    });
    expect(
      firstSample(catalog, { ...catalog.plans.get("standard"), allowance: new Map([["api", 5n]]) }).operation.id,
    ).toBe("census-data");
    expect(firstSample(catalog, catalog.plans.get("free"))).toBeNull();
    expect(sampleRequest(operationOf(catalog, "report"))).toBeNull();
  });
});

describe("an estimate", () => {
  it("takes the query from the path, and a body as a value or as text", () => {
    expect(
      estimateRequest(catalog, { method: "get", path: "/v1/crime-data?include_crime_details=true" }).quote,
    ).toMatchObject({ min: 10n, max: 30n });
    for (const body of [{ num_comps: 9 }, '{"num_comps":9}', "num_comps=9"]) {
      expect(estimateRequest(catalog, { method: "POST", path: "/v1/avm/property", body }).quote.max).toBe(49n);
    }
  });

  it("refuses as the gateway would", async () => {
    const refused = (path) => refusal(() => estimateRequest(catalog, { method: "GET", path }));
    expect(await refused("/v1/unlisted")).toMatchObject({ code: "unknown_route" });
    expect(await refused("/v1/avm/property?num_comps=x")).toMatchObject({
      code: "invalid_request",
      parameter: "num_comps",
    });
    expect(await refused("https://example.com/v1/flood-zone")).toMatchObject({ parameter: "path" });
  });
});
