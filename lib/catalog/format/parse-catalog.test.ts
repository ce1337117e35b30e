import { describe, expect, it } from "vitest";
import { MAX_CATALOG_BYTES } from "../limits";
import { operationOf, refusal, sourceWith } from "../testing/support";
import { checkSuccession } from "./check-succession";
import { checkCatalog, parseCatalog } from "./parse-catalog";

const GOOD = `format: 1
currency: usd
pools:
  api: { name: API credits }
  extra: { decimals: 2 }
signup_plan: free
top_ups: { blocks: [100], expire: never }
public_routes: [GET /health]
plans:
  free:
    price: "0"
  paid:
    price: "20.00"
    cycle: monthly
    allowance: { api: 1000, extra: unlimited }
    top_up_rate: { api: "0.10" }
    input_caps: { limit: 100 }
    concurrency: 5
operations:
  find:
    routes:
      - GET /find/{id}
    inputs:
      limit: { type: int, default: 10 }
      deep: { type: bool, default: false }
      tags: { type: list, default: [] }
      area: { type: string, default: near }
    outputs:
      rows: { count: data, at_most: limit }
    price:
      base: 1
      variable: rows
      multiplier: { by: area, values: { near: "1", far: "2" } }
    explain: "{base} + {rows}"
  other:
    routes: [POST /other]
    price: { base: 2 }
`;

function edited(from, to) {
  expect(GOOD).toContain(from);
  return GOOD.replace(from, () => to);
}

/** Each row changes one place, and must give one mistake, on the line where `to` ends, or on `line`. */
const MISTAKES: [from: string, to: string, message: RegExp, line?: number][] = [
  ["format: 1", "format: 2", /Found "2". Write 1/],
  ["format: 1\n", "", /"format" is missing/, 1],
  ["currency: usd", "currency: dollars", /three-letter code/],
  ["signup_plan: free", "signup_plan: fre", /no plan "fre". Did you mean "free"\?/],
  ["signup_plan: free", "signup_plan: free\ncycle_ancor: signup", /Did you mean "cycle_anchor"/],
  ["signup_plan: free", "signup_plan: free\nenforce: no", /Write true or false/],
  ["signup_plan: free", "signup_plan: free\nresponses: { exhausted: 403 }", /Did you mean "402"/],
  ["signup_plan: free", "signup_plan: free\nduplicate_window_seconds: -1", /whole number from 0/],
  [
    "signup_plan: free",
    "signup_plan: free\napi_key_from: [{ cookie: k }]",
    /Use query, header, path, scheme, basic or body/,
  ],
  ["signup_plan: free", "signup_plan: free\napi_key_from: [{ basic: key }]", /username or password/],
  ["signup_plan: free", "signup_plan: free\nusage_path: usage", /such as \/account\/usage/],
  ["signup_plan: free", "signup_plan: free\napi_key_from: [{ header: Host }]", /header of your own/],
  ["signup_plan: free", "signup_plan: free\napi_key_from: [{ query: area }]", /stored in the ledger/, 28],
  ["decimals: 2", "decimals: 10", /from 0 to 9/],
  ["expire: never", "expire: monthly", /never, cycle-end, \{ months: 3 \} or \{ days: 90 \}/],
  ["blocks: [100]", "blocks: []", /no block to buy/],
  ["blocks: [100]", "blocks: [4]", /4 credits at this rate is 0.4 USD, below Stripe's minimum charge of 0.5 USD/, 16],
  ["blocks: [100]", "blocks: [10000000]", /above the largest card payment/, 16],
  ["  paid:", "  my plan:", /cannot be the id of a plan/],
  ["  paid:", "  free: {}\n  paid:", /"free" is given twice/, 12],
  ['price: "20.00"', 'price: "0.49"', /below Stripe's minimum/],
  ['price: "20.00"', 'price: "$20"', /no symbol/],
  ['price: "20.00"', "price: 20.001", /at most 2 decimals/],
  ["cycle: monthly", "cycle: rolling", /Use monthly or rolling-30d/],
  ["allowance:", "alowance:", /no field "alowance". Did you mean "allowance"\?/],
  ["api: 1000", "apu: 1000", /no pool "apu". Did you mean "api"\?/],
  ["api: 1000", "api: 1,000", /numbers without commas/],
  ["api: 1000", "api: 10.5", /whole credits/],
  ["api: 1000", "api: 9007199254740992", /a smaller number, or unlimited/],
  ['api: "0.10"', 'api: "0"', /a rate above 0/],
  ['api: "0.10"', 'api: "0,10"', /decimal with a point/],
  ['api: "0.10"', 'extra: "0.10"', /unlimited on this plan/],
  ["limit: 100", "limti: 100", /Did you mean "limit"/],
  ["limit: 100", "limit: 9", /default of limit is 10, above the cap of 9 on the plan "paid"/, 24],
  ["concurrency: 5", "concurrency: 0", /from 1 to 10000/],
  ["concurrency: 5", "rate_limits: { hour: 5 }", /Use second, minute or day/],
  ["concurrency: 5", "rate_limits: { second: 0 }", /1 or more/],
  ["concurrency: 5", "credit_rate_limits: { api: { second: 0.5 } }", /whole credits, 1 or more/],
  ["concurrency: 5", "stripe_prices: [price_1, price_1]", /already means the plan "paid"/],
  ["concurrency: 5", "stripe_prices: [prod_1]", /Stripe product/],
  ["concurrency: 5", "rollover: { extra: { max: 5 } }", /unlimited on this plan, so there is nothing to roll over/],
  ["concurrency: 5", "overage: { extra: { rate: 1, max: 5 } }", /unlimited on this plan, so there can be no overage/],
  ["concurrency: 5", "overage: { api: { rate: 1 } }", /"max" is missing/],
  [
    "cycle: monthly",
    "cycle: rolling-30d\n    rollover: { api: { max: 5 } }",
    /no cycle end at which to roll credits over/,
  ],
  [
    "cycle: monthly",
    "cycle: rolling-30d\n    overage: { api: { rate: 1, max: 5 } }",
    /no cycle end at which to invoice overage/,
  ],
  ['price: "0"', 'price: "0"\n    rollover: { api: { max: 5 } }', /no allowance on this plan/],
  ['price: "0"', 'yearly_price: "90"', /needs a monthly price/],
  ["GET /find/{id}", "/find/{id}", /a method and a path/],
  ["GET /find/{id}", "get /find/{id}", /Did you mean "GET"/],
  ["GET /find/{id}", "GET /find/:id", /Write \{id\}/],
  ["GET /find/{id}", "GET /find?x=1", /no query/],
  ["GET /find/{id}", "GET /find/**/x", /Put it last/],
  ["GET /find/{id}", "GET /find/*", /cannot be part of a route/],
  ["GET /find/{id}", "GET /a//b", /plain form/],
  ["GET /find/{id}", "GET /{id}/{id}", /twice/],
  ["GET /find/{id}", "HEAD /find", /no body to read outputs from/],
  ["GET /find/{id}", "GET /v2/usage", /answers \/v2\/usage/],
  ["GET /find/{id}", "GET /V2/Usage/daily", /answers \/v2\/usage/],
  ["GET /find/{id}", "GET /health/", /already a route of public_routes/],
  ["[POST /other]", '["GET /Find/{name}"]', /already a route of the operation "find"/],
  ["[POST /other]", "[POST /other]\n    pool: report", /no pool "report". Use api or extra/],
  ["[POST /other]", "[POST /other]\n    plans: [payd]", /Did you mean "paid"/],
  ["[POST /other]", "[POST /other]\n    plans: []", /No plan could use/],
  ["[POST /other]", "[POST /other]\n    charge_on: [ok]", /a class such as 2xx/],
  ["[POST /other]", "[GET /other]\n    each: items", /a GET has none/, 36],
  ["GET /find/{id}", "POST /find\n    each: items", /outputs belong to the whole answer/],
  ["    price: { base: 2 }\n", "", /"price" is missing/, 35],
  ["price: { base: 2 }", "price: {}", /needs base, variable or both/],
  ["type: int", "type: integer", /no type "integer"/],
  ["default: 10", "default: ten", /whole number/],
  ["default: 10", "default: 10, max: 5", /must be at most 5, not 10/],
  ["default: 10", "default: 10, min: 5, max: 4", /5 or more/],
  ["default: 10", "default: 10, from: 'a[0]'", /dotted path/],
  ["default: false", "default: false, min: 1", /type bool has no min/],
  ["deep:", "page-size:", /cannot be a name in a formula/],
  ["default: near", "default: mid", /cannot be "mid". Use near or far/],
  ["count: data, at_most: limit", "count: data", /hold cannot be sized/],
  ["count: data,", "count: data, value: n,", /exactly one of count, value, present, header, sum and measure/],
  ["count: data,", "header: X Rows,", /a header's name/],
  ["at_most: limit", "at_most: rows", /uses "rows", which is not declared for it/],
  ["    outputs:", "    outputs:\n      deep: { value: n }", /already the name of an input/],
  ["base: 1", "base: -1", /0 or more/],
  ["base: 1", "base: 0.25", /multiplier: "0.25"/],
  ["base: 1", 'base: "1 - 2"', /gives -1/],
  ["base: 1", 'base: "9223372036854775807 + 1"', /always fails/],
  ["variable: rows", "variable: rowz", /uses "rowz".*Did you mean "rows"/],
  ["variable: rows", "variable: rows +", /cannot be read/],
  ["variable: rows", "variable: rows + deep", /mixes types: .*int \+ bool/],
  ["variable: rows", "variable: deep", /gives a bool.*condition \? 1 : 0/],
  ["variable: rows", "variable: tags", /gives a list.*size\(x\)/],
  ["variable: rows", "variable: rows * 1.1", /1.1 is not one/],
  ["variable: rows", "variable: rows / 0", /divides by 0/],
  ["variable: rows", "variable: ceildiv(rows, 5)", /Did you mean "ceilDiv"/],
  ["variable: rows", "variable: int(double(rows))", /no function "double"/],
  ["variable: rows", "variable: area.length", /cannot reach into ".length"/],
  ["variable: rows", `variable: 'area.matches("(a+)+$") ? 1 : 0'`, /no method "matches"/],
  ["variable: rows", "variable: size(area.split(area))", /one fixed separator/],
  ["variable: rows", `variable: 'size(tags.filter(a, ["x"].exists(b, b == a)))'`, /One loop inside another/],
  ["variable: rows", "variable: size(tags.filter(a, a in tags))", /once for every item/],
  ["variable: rows", "variable: 100 / (limit - 10)", /default inputs would be refused.*division by zero/, 30],
  ["by: area", "by: aera", /Did you mean "area"/],
  ['far: "2"', 'far: "-2"', /no sign/],
  ["{base} + {rows}", "{bsae}", /Did you mean "base"/],
  ["{base} + {rows}", "{rows|row}", /two forms/],
  ["variable: rows", "variable: deep ? 1 : 0", /put quotes around a value that has ": "/],
  ["variable: rows", "variable: *formula", /no anchor "&formula"/],
  ["variable: rows", "variable: !deep", /quotes around a value that starts with "!"/],
  ["  other:", "---\n  other:", /one document/, 35],
  ["name: API credits", "name: A\0I", /Save the file as UTF-8/],
];

describe("a catalog's mistakes", () => {
  it("starts from a catalog that has none", () => {
    expect(checkCatalog(GOOD, 7)).toMatchObject({ mistakes: [], catalog: { version: 7, source: GOOD, warnings: [] } });
  });

  it.each(MISTAKES)("%j → %j", (from, to, message, line = undefined) => {
    const source = edited(from, to);
    const expected = [
      {
        line: line ?? source.slice(0, GOOD.indexOf(from) + to.length).split("\n").length,
        message: expect.stringMatching(message),
      },
    ];
    expect(checkCatalog(source)).toMatchObject({ catalog: null, mistakes: expected });
    expect(checkCatalog(`\uFEFF${source.replaceAll("\n", "\r\n")}`).mistakes).toMatchObject(expected);
  });

  it("points at a tab, and at a route with braces in a list", () => {
    expect(checkCatalog(edited("    cycle", "\tcycle")).mistakes[0]).toMatchObject({
      line: 14,
      message: expect.stringMatching(/Indent with spaces/),
    });
    expect(checkCatalog(edited("[POST /other]", "[POST /other/{id}]")).mistakes[0]).toMatchObject({
      line: 36,
      message: expect.stringMatching(/needs quotes/),
    });
  });

  it("gives them all at once, in order, with column and path", async () => {
    const source = edited("variable: rows", "variable: rowz").replace("cycle:", "cylce:").replace("usd", "us");
    const { code, message, mistakes } = await refusal(() => parseCatalog(source));
    expect(code).toBe("invalid_catalog");
    expect(message).toMatch(/has 3 mistakes:\nline 2 \(currency\): /);
    expect(mistakes.map(({ line, column, path }) => [line, column, path])).toEqual([
      [2, 1, "currency"],
      [14, 5, "plans.paid.cylce"],
      [32, 7, "operations.find.price.variable"],
    ]);
  });

  it("gives lines in JSON too", () => {
    const source = sourceWith({ enforce: "maybe" });
    expect(checkCatalog(source).mistakes).toMatchObject([{ line: source.split("\n").length - 1, path: "enforce" }]);
  });

  it.each(["", "# nothing", "[]", "hello", "null"])("says that %j is not a catalog", (source) => {
    expect(checkCatalog(source).mistakes).toMatchObject([{ line: 1, message: expect.stringMatching(/not a catalog/) }]);
  });

  it("refuses a sign-up plan that has a price", () => {
    expect(checkCatalog(edited("signup_plan: free", "signup_plan: paid")).mistakes).toMatchObject([
      { line: 6, message: expect.stringMatching(/without paying/) },
    ]);
  });

  it("lets a default pass the cap of a plan that lacks the operation", () => {
    expect(
      checkCatalog(edited("limit: 100", "limit: 9").replace("    inputs:", "    plans: [free]\n    inputs:")).mistakes,
    ).toEqual([]);
  });
});

describe("reading", () => {
  it("fills in the defaults", () => {
    const catalog = parseCatalog(sourceWith({}));
    expect(catalog).toMatchObject({
      cycleAnchor: "subscription",
      responses: { metadata: false, exhausted: 402 },
      topUps: { expire: "never" },
      enforce: true,
      apiKeyFrom: [],
    });
    expect(catalog.plans.get("free")).toMatchObject({
      name: "free",
      apiAccess: true,
      cycle: "monthly",
      concurrency: null,
    });
  });

  it("reads the terms for moving in and the further plan terms", () => {
    const terms = `yearly_price: "200"
    rollover: { api: { max: 2000 } }
    overage: { api: { rate: "0.008", max: 25000 } }
    credit_rate_limits: { extra: { second: 0.5, day: 3000 } }
    stripe_prices: [price_1]
    concurrency: 5`;
    const source = `${edited("concurrency: 5", terms)}    plans: [paid]
    rate_limits: { second: 10 }
    duplicate_window_seconds: 2592000
duplicate_window_seconds: 60
enforce: false
api_key_from: [{ query: apiKey }, { header: Xi-Api-Key }, { path: id }]`;
    const catalog = parseCatalog(source);
    expect(catalog).toMatchObject({
      enforce: false,
      apiKeyFrom: [{ query: "apiKey" }, { header: "xi-api-key" }, { path: "id" }],
    });
    expect(catalog.plans.get("paid")).toMatchObject({
      yearlyPriceCents: 20_000n,
      rollover: new Map([["api", 2000n]]),
      overage: new Map([["api", { rate: "0.008", max: 25_000n }]]),
      creditRateLimits: new Map([["extra", { second: 50n, day: 300_000n }]]),
      stripePrices: ["price_1"],
      concurrency: 5,
    });
    expect(operationOf(catalog, "other")).toMatchObject({
      plans: ["paid"],
      rateLimits: { second: 10 },
      duplicateWindowSeconds: 2_592_000,
    });
    expect(operationOf(catalog, "find")).toMatchObject({ plans: null, duplicateWindowSeconds: 60 });
  });

  it("takes decimals from the text, where a float would lose them", () => {
    const catalog = parseCatalog(
      edited('"0.10"', "0.10000000000000000001").replace("api: 1000", "api: 9007199254740991"),
    );
    expect(catalog.plans.get("paid").topUpRate.get("api")).toBe("0.10000000000000000001");
    expect(catalog.plans.get("paid").allowance.get("api")).toBe(9_007_199_254_740_991n);
  });

  it("merges anchors, and keeps the order of ids that look like numbers", () => {
    const catalog = parseCatalog(
      edited("  paid:", "  paid: &paid").replace("operations:", '  2027: { <<: *paid, price: "30" }\noperations:'),
    );
    expect([...catalog.plans.keys()]).toEqual(["free", "paid", "2027"]);
    expect(catalog.plans.get("2027")).toMatchObject({ priceCents: 3000n, concurrency: 5 });
  });

  it("makes every pool unlimited with one word", () => {
    const { allowance } = parseCatalog(
      edited('allowance: { api: 1000, extra: unlimited }\n    top_up_rate: { api: "0.10" }', "allowance: unlimited"),
    ).plans.get("paid");
    expect([...allowance]).toEqual([
      ["api", null],
      ["extra", null],
    ]);
  });

  it("takes a price and a top-up block at Stripe's minimum", () => {
    expect(checkCatalog(edited('"20.00"', '"0.50"').replace("[100]", "[5]")).mistakes).toEqual([]);
  });
});

describe("pasted text", () => {
  const causes = (source) => checkCatalog(source).mistakes.map(({ line, message }) => [line, message.split(",")[0]]);

  it("names a Markdown fence, and what else is wrong inside it", () => {
    expect(causes(`Here it is:\n\`\`\`yaml\n${GOOD}\`\`\`\nEnjoy: it`)).toEqual([[2, "This is a Markdown fence"]]);
    expect(causes(`~~~\n${GOOD.replace("format: 1", "format: 2")}~~~`)).toHaveLength(2);
  });

  it.each(["currency:\u00a0usd", "\u200bcurrency: usd"])("names the space in %j", (line) => {
    expect(causes(edited("currency: usd", line))).toEqual([[2, expect.stringMatching(/ space \(U\+(00A0|200B)\)/)]]);
  });

  it("does not blame a space in the seller's own words", () => {
    const plans = { free: { name: "Free:\u00a0small", price: "0", cycle: "weekly" } };
    expect(checkCatalog(sourceWith({ plans })).mistakes).toMatchObject([{ path: "plans.free.cycle" }]);
  });
});

it.each([
  ["huf", "1090000", 0],
  ["idr", "25000000", 0],
  ["inr", "10000000", 1],
  ["usd", "1090000", 1],
])("a yearly price in %s of %s has %i mistakes", (currency, yearly_price, count) => {
  const plans = { free: { price: "0" }, paid: { price: "109000", yearly_price } };
  expect(checkCatalog(sourceWith({ currency, plans })).mistakes).toHaveLength(count);
});

describe("limits", () => {
  const messages = (source) =>
    checkCatalog(source)
      .mistakes.map(({ message }) => message)
      .join("\n");

  it("reads 16 MiB, counted in bytes, and no more", () => {
    const full = `${GOOD}#é${"x".repeat(MAX_CATALOG_BYTES - GOOD.length - 3)}`;
    expect(messages(full)).toBe("");
    expect(messages(`${full}x`)).toMatch(/larger than 16 MiB/);
  });

  it("reads 64 levels, and no more", () => {
    const nested = (depth) => `${GOOD}deep: ${"[".repeat(depth - 1)}${"]".repeat(depth - 1)}`;
    expect(messages(nested(64))).toMatch(/^There is no field "deep"/);
    for (const depth of [65, 5000, 400_000]) expect(messages(nested(depth))).toMatch(/nested more than 64 deep/);
    expect(messages("- ".repeat(400_000))).toMatch(/nested more than 64 deep/);
  });

  it("stops aliases that multiply or contain themselves", () => {
    const levels = Array.from(
      { length: 20 },
      (_, level) => `l${level + 1}: &l${level + 1} [${`*l${level}, `.repeat(10)}]`,
    );
    expect(messages(`l0: &l0 [x]\n${levels.join("\n")}`)).toMatch(/too many values once its aliases are expanded/);
    expect(messages("a: &a [*a]")).toMatch(/alias inside its own anchor/);
    expect(messages("a: &a { <<: *a }")).toMatch(/alias inside its own anchor/);
  });

  it("takes a formula of 4,000 characters, and no more", () => {
    const formula = (length) => edited("variable: rows", `variable: "rows +${" ".repeat(length - 7)}1"`);
    expect(messages(formula(4000))).toBe("");
    expect(messages(formula(4001))).toMatch(/Keep it to 4000 characters/);
    expect(messages(edited("variable: rows", `variable: "${"(".repeat(1500)}1${")".repeat(1500)}"`))).toMatch(
      /cannot be read/,
    );
  });

  it("takes 16 passes over a text and any number of comparisons, and no more", () => {
    const repeated = (term, count) =>
      messages(edited("variable: rows", `variable: 'rows${` + ${term}`.repeat(count)}'`));
    expect(repeated('size(area.split("|"))', 16)).toBe("");
    expect(repeated('size(area.split("|"))', 17)).toMatch(/17 times, which could run too long/);
    expect(repeated('(area == "a" || area.startsWith("b") ? 1 : 0)', 40)).toBe("");
    expect(repeated(`size(tags.filter(t, ${'t == "a" || '.repeat(20)}true))`, 1)).toMatch(/keep it to 200 characters/);
  });

  it("takes six priced outputs, and no more", () => {
    const using = (count) => {
      const names = Array.from({ length: count }, (_, index) => `o${index}`);
      const outputs = Object.fromEntries(names.map((name) => [name, { value: name, at_most: 1 }]));
      return sourceWith({ operations: { it: { outputs, price: { variable: names.join("+") } } } });
    };
    expect(messages(using(6))).toBe("");
    expect(messages(using(7))).toMatch(/at most 6 outputs/);
  });

  it("stops listing at 500 mistakes", () => {
    expect(checkCatalog(Array.from({ length: 2000 }, (_, index) => `k${index}: 1`).join("\n")).mistakes).toHaveLength(
      500,
    );
  });
});

describe("one version after another", () => {
  const live = parseCatalog(GOOD);
  const inUse = { plans: new Set(["paid"]), pools: new Set(["extra"]), currency: "payments" };
  const unused = { plans: new Set(), pools: new Set(), currency: null };

  it.each([
    ["decimals: 2", "decimals: 3", 5, /decimals are fixed. Write decimals: 2/],
    [/extra/g, "bonus", 3, /pool "extra" is in use/],
    ["usd", "eur", 2, /since payments are kept in it/],
    ["  paid:", "  pro:", 9, /plan "paid" is in use/],
  ])("refuses %s → %s only while it is in use", (from, to, line, message) => {
    const next = parseCatalog(GOOD.replace(from, to));
    expect(checkSuccession(live, next, inUse)).toMatchObject([{ line, message: expect.stringMatching(message) }]);
    expect(checkSuccession(live, next, unused)).toEqual([]);
  });

  it("lets prices and terms change", () => {
    expect(
      checkSuccession(live, parseCatalog(edited("base: 2", "base: 3").replace("api: 1000", "api: 5")), inUse),
    ).toEqual([]);
  });
});
