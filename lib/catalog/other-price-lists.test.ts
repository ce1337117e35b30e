import { describe, expect, it } from "vitest";
import { parseCatalog } from "./format/parse-catalog";
import { chargesOn } from "./pricing/price";
import { matchRoute } from "./request/match-route";
import { call, many, operationOf, refusal } from "./testing/support";

describe("a parcel-tracking API, in euros and hundredths of a credit", () => {
  const catalog = parseCatalog(`
format: 1
currency: EUR
pools:
  lookups: { name: Look-ups, decimals: 2 }
  labels: { name: Labels }
signup_plan: trial
top_ups: { blocks: [250], expire: { months: 3 } }
public_routes: [GET /status, GET /carriers/**]
plans:
  trial: { price: 0, allowance: { lookups: 12.5 } }
  shop: { price: 19.90, allowance: { lookups: 2000, labels: 50 }, top_up_rate: { lookups: 0.0125, labels: 0.20 } }
operations:
  track:
    routes: ["GET /track/{carrier}/{number}"]
    charge_on: [200, 404]
    inputs:
      carrier: { type: string }
      history: { type: bool, default: false }
    price:
      base: 1
      variable: "history ? 2 : 0"
      multiplier: { by: carrier, values: { post: 0.25, express: 1.1, freight: 0.333 } }
  rates:
    routes: [POST /rates]
    each: shipment.parcels
    inputs:
      grams: { type: int, from: weight.grams, min: 1 }
      live: { type: bool, default: false, in: query }
    price: { base: "live ? 2 : 0", variable: "ceilDiv(grams, 5000)", multiplier: "0.5" }
  label:
    routes: [PUT /labels]
    pool: labels
    outputs:
      pages: { header: X-Label-Pages, default: 1, at_most: 4 }
    price: { variable: pages }
`);

  it("prices by the path, and rounds up to a hundredth once", async () => {
    expect((await call(catalog, "GET /track/post/RR1")).charged).toBe("0.25");
    expect((await call(catalog, "GET /track/express/RR1?history=1")).charged).toBe("3.3");
    expect((await call(catalog, "GET /track/freight/RR1")).charged).toBe("0.34");
    expect((await call(catalog, "GET /track/freight/RR1?history=true")).charged).toBe("1");
    expect(await refusal(() => call(catalog, "GET /track/pigeon/RR1"))).toMatchObject({
      code: "invalid_request",
      parameter: "carrier",
    });
  });

  it("charges for a parcel that is not found", () => {
    expect([200, 201, 404, 500].filter((status) => chargesOn(operationOf(catalog, "track"), status))).toEqual([
      200, 404,
    ]);
  });

  it("prices each parcel, with one input shared from the query", async () => {
    const body = { shipment: { parcels: [{ weight: { grams: 5000 } }, { weight: { grams: "5001" } }] } };
    expect((await call(catalog, "POST /rates", { body })).charged).toBe("1.5");
    expect((await call(catalog, "POST /rates?live=true", { body })).charged).toBe("3.5");
  });

  it("prices a label by a header of the answer", async () => {
    expect(await call(catalog, "PUT /labels", { headers: { "x-label-pages": "3" } })).toMatchObject({
      held: "4",
      charged: "3",
    });
    expect((await call(catalog, "PUT /labels")).charged).toBe("1");
  });

  it("reads unquoted decimals exactly", () => {
    expect(catalog.plans.get("trial").allowance.get("lookups")).toBe(1250n);
    expect(catalog.plans.get("shop")).toMatchObject({
      currency: "eur",
      priceCents: 1990n,
      topUpRate: new Map([
        ["lookups", "0.0125"],
        ["labels", "0.20"],
      ]),
    });
    expect(matchRoute(catalog, "GET", "/carriers/post/logo.png").kind).toBe("public");
  });
});

describe("a translation API, in yen and written as JSON", () => {
  const translate = {
    routes: ["POST /v3/translate"],
    inputs: { text: { type: "string" }, to: { type: "list", min: 1 }, type: { type: "string", default: "plain" } },
    price: { variable: 'ceilDiv(size(text), 100) * size(to) * (type == "html" ? 2 : 1)' },
  };
  const glossary = {
    routes: ["GET /v3/glossaries/{id}.csv"],
    plans: ["team"],
    outputs: { terms: { count: "$" } },
    price: { base: 5, variable: "terms / 10", at_most: 50 },
  };
  const team = {
    price: "4800",
    yearly_price: "48000",
    allowance: { api: 100_000 },
    overage: { api: { rate: "0.05", max: 500_000 } },
    input_caps: { text: 50_000 },
  };
  const document = {
    format: 1,
    currency: "jpy",
    pools: { api: {} },
    signup_plan: "free",
    plans: { free: { price: "0" }, team },
    operations: { translate, glossary },
  };
  const catalog = parseCatalog(JSON.stringify(document, null, "\t"));

  it("prices by started hundreds of characters, per language", async () => {
    const charged = async (body) => (await call(catalog, "POST /v3/translate", { body })).charged;
    expect(await charged({ text: "字".repeat(100), to: ["en"] })).toBe("1");
    expect(await charged({ text: "😀".repeat(101), to: "en,fr,de" })).toBe("6");
    expect(await charged({ text: "a".repeat(250), to: ["en", "fr"], type: "html" })).toBe("12");
  });

  it("stops at the price's ceiling", async () => {
    expect(await call(catalog, "GET /v3/glossaries/9.csv", { answer: many(129, []) })).toMatchObject({
      held: "50",
      charged: "17",
    });
    expect(await call(catalog, "GET /v3/glossaries/9.csv", { answer: many(9000, []) })).toMatchObject({
      charged: "50",
      description: "glossary: 5 base + 900 for 9000 terms, capped at 50",
    });
  });

  it("counts money in whole yen", () => {
    expect(catalog.plans.get("team")).toMatchObject({ priceCents: 4800n, yearlyPriceCents: 48_000n });
  });
});
