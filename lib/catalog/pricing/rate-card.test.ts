import { describe, expect, it } from "vitest";
import { priceLine } from "../describing/calculate-month";
import { describePrice } from "../describing/describe-operation";
import { bindingOmissions, bodyWithDefaults, queryWithDefaults } from "../request/add-defaults";
import { checkInputs } from "../request/check-inputs";
import { readInputs } from "../request/read-inputs";
import { call, catalogOf, mistakesIn, operationOf, refusal } from "../testing/support";
import { withMinusOf } from "./across-versions";
import { price, quote } from "./price";
import { priceOutputs } from "./price-outputs";
import { checkOutputs } from "./read-outputs";
import { recordInputs, repriceCall } from "./recorded-inputs";

const RATES = {
  by: "model",
  per: 1_000_000,
  values: {
    small: { input: "0.15", cached: "0.075", output: "0.60" },
    large: { input: "2.50", cached: "1.25", output: "10" },
  },
};
const CHAT = {
  inputs: {
    model: { type: "string" },
    max_tokens: { type: "int", default: 4096, from: ["max_tokens", "max_completion_tokens"] },
    length: { type: "bytes" },
  },
  outputs: {
    input: { value: ["usage.prompt_tokens", "usage.input_tokens"], minus: "cached", at_most: "length" },
    cached: { value: "usage.cached", default: 0, at_most: "length" },
    output: { value: "usage.completion_tokens", at_most: "max_tokens" },
  },
  price: { rates: RATES },
};
const chat = catalogOf(CHAT, 9);
const usage = { prompt_tokens: 1000, cached: 200, completion_tokens: 50 };
const post = (catalog, body, answer?) => call(catalog, "POST /it", { body, answer });

describe("a rate card", () => {
  it("holds each column at its bound, and charges what was reported", async () => {
    // The body has 17 bytes: 17 × 0.15 + 17 × 0.075 + 4,096 × 0.60 is 2,461.425.
    expect(await post(chat, { model: "small" }, { usage })).toMatchObject({
      held: "0.002461425",
      charged: "0.000165",
      description: "It: 800 input at 0.15 + 200 cached at 0.075 + 50 output at 0.60 per 1,000,000 for small",
    });
    expect((await post(chat, { model: "large" }, { usage })).charged).toBe("0.00275");
  });

  it("is added before the multiplier and the one rounding", async () => {
    const rates = { per: 3, values: { a: "1", b: "1" } };
    const inputs = { a: { type: "int" }, b: { type: "int" } };
    const catalog = catalogOf({ inputs, price: { base: 1, rates, multiplier: "1.5" } });
    expect(await call(catalog, "GET /it?a=1&b=2")).toMatchObject({
      charged: "3",
      description: "It: (1 base + 1 a at 1 + 2 b at 1 per 3) × 1.5",
    });
    expect(describePrice(operationOf(catalog))).toBe("1 credit, plus 1 per 3 a, plus 1 per 3 b, all × 1.5");
  });

  it("costs the same through the seller API, in the calculator and in a backtest", () => {
    const operation = operationOf(chat);
    const inputs = checkInputs(operation, { model: "small", max_completion_tokens: 99, length: 4000 });
    const priced = priceOutputs(operation, inputs, checkOutputs(operation, { input: 1000, cached: 200, output: 50 }));
    expect(priced.units).toBe(165_000n);
    expect(priced.breakdown.rates[0]).toEqual({
      name: "input",
      quantity: 800,
      rate: "0.15",
      per: 1e6,
      credits: "0.00012",
    });
    const recorded = { inputs: recordInputs(inputs, operation), outputs: priced.outputs };
    expect(repriceCall(operation, recorded)).toMatchObject({ units: 165_000n });
    expect(priceLine(chat, { operation: "it", calls: 2, inputs, outputs: priced.outputs }).units).toBe(330_000n);
    const whole = operationOf(catalogOf({ ...CHAT, outputs: { ...CHAT.outputs, input: { value: "n", at_most: 1 } } }));
    expect(withMinusOf(whole, operation, priced.outputs)).toEqual({ input: 1000, cached: 200, output: 50 });
  });

  it("takes an output away down to 0, and reads the first path that is there", async () => {
    const answer = { usage: { prompt_tokens: null, input_tokens: 100, cached: 200, completion_tokens: 0 } };
    expect((await post(chat, { model: "large" }, answer)).charged).toBe("0.00025");
  });

  it("refuses a missing row, or uses the default unless the value looks like a row's", async () => {
    expect((await refusal(() => post(chat, { model: "huge" }))).message).toMatch(/Use small or large/);
    const lenient = catalogOf({ ...CHAT, price: { rates: { ...RATES, default: RATES.values.small } } }, 9);
    expect((await post(lenient, { model: "huge" }, { usage })).charged).toBe("0.000165");
    for (const model of ["Large", " large", "ｌarge", "large,x"])
      expect((await refusal(() => post(lenient, { model }))).message).toMatch(/could be read as "large"/);
  });

  it("has 16 columns, and a quote that does not try their combinations", () => {
    const names = Array.from({ length: 16 }, (_, index) => `c${index}`);
    const outputs = Object.fromEntries(names.map((name) => [name, { value: name, at_most: 10 }]));
    const values = Object.fromEntries(names.map((name) => [name, "0.5"]));
    expect(quote(operationOf(catalogOf({ outputs, price: { base: 1, rates: { values } } })), {})).toMatchObject({
      min: 1n,
      max: 81n,
    });
  });

  it("prices each item of a batch by its own row", () => {
    const rates = { by: "size", values: { s: { n: "0.4" }, l: { n: "2" } } };
    const operation = operationOf(
      catalogOf({ each: "jobs", inputs: { size: { type: "string" }, n: { type: "int" } }, price: { rates } }),
    );
    const { units, breakdown } = price(
      operation,
      [
        { size: "s", n: 1 },
        { size: "s", n: 1 },
        { size: "l", n: 3 },
      ],
      {},
    );
    expect([units, breakdown.rates.map(({ quantity }) => quantity)]).toEqual([8n, [2, 3]]);
  });

  it.each([
    [{ values: { inptu: "1" } }, /rates.values.inptu: .*Did you mean "input"/],
    [{ values: RATES.values }, /rates.values: .*Add by/],
    [{ ...RATES, per: 0 }, /rates.per: .*1 or more/],
    [{ ...RATES, values: { ...RATES.values, tiny: { input: "1", output: "1" } } }, /values.tiny: .*cached: "0"/],
    [{ values: { input: "-1" } }, /values.input: .*no sign/],
    [{ values: { model: "1" } }, /values.model: There is no input or output with a number/],
  ])("refuses %j", (rates, message) => {
    expect(mistakesIn({ it: { ...CHAT, price: { rates } } })).toEqual([expect.stringMatching(message)]);
  });

  it("refuses outputs that are taken from each other", () => {
    const outputs = { a: { value: "a", minus: "b" }, b: { value: "b", minus: ["a"] } };
    expect(mistakesIn({ it: { outputs, price: 1 } })[0]).toMatch(/a.minus: .*away from itself/);
  });
});

describe("inputs", () => {
  async function forwarded(catalog, method, query, text = "") {
    const operation = operationOf(catalog);
    const request = { method, params: {}, query, contentType: "application/json", body: Buffer.from(text) };
    const all = new Map();
    await readInputs(operation, request, all);
    const omissions = bindingOmissions(operation, all, () => false);
    return bodyWithDefaults(operation, request, omissions)?.bytes.toString() ?? queryWithDefaults(query, omissions);
  }

  it("may have several names, which must agree", async () => {
    const read = async (more) => (await post(chat, { model: "small", ...more })).inputs;
    expect(await read({ max_completion_tokens: 7 })).toMatchObject({ max_tokens: 7 });
    expect(await read({ max_completion_tokens: 7, max_tokens: "7" })).toMatchObject({ max_tokens: 7 });
    expect((await refusal(() => read({ max_completion_tokens: 7, max_tokens: 8 }))).message).toMatch(
      /different values/,
    );
    expect((await refusal(() => read({ maxCompletionTokens: 7 }))).message).toMatch(/could also be read/);
    const twice = '{"model":"small","max_completion_tokens":9,"max_completion_tokens":1}';
    expect((await refusal(() => post(chat, twice))).message).toMatch(/twice/);
  });

  it("get their default only where no name has a value", async () => {
    const inputs = { n: { type: "int", default: 5, from: ["n", "count"] } };
    expect(await forwarded(catalogOf({ each: "$", inputs, price: "n" }), "POST", "", '[{"count":2},{}]')).toBe(
      '[{"count":2},{"n":5}]',
    );
  });

  it("take fractions with a scale, and forward the default in the request's units", async () => {
    const catalog = catalogOf({ inputs: { s: { type: "int", scale: 1000, default: 1500, max: 9000 } }, price: "s" });
    expect((await call(catalog, "GET /it?s=1.0001")).charged).toBe("1001");
    expect((await post(catalog, { s: 1.1 })).charged).toBe("1100");
    expect(await forwarded(catalog, "GET", "")).toBe("s=1.5");
    expect((await refusal(() => call(catalog, "GET /it?s=9.5"))).message).toBe("s must be at most 9, not 9.5.");
    expect((await refusal(() => call(catalog, "GET /it?s=1e0"))).message).toMatch(/plain digits/);
    expect(priceLine(catalog, { operation: "it", calls: 1 }).units).toBe(1500n);
  });

  it("count the characters of every string under a path", async () => {
    const catalog = catalogOf({ inputs: { text: { type: "characters" } }, price: "text" });
    const charged = async (text) => (await post(catalog, { text })).charged;
    expect([
      await charged("a😀"),
      await charged(["ab", "c"]),
      await charged([{ role: "user", content: "hi", n: 5 }]),
    ]).toEqual(["2", "3", "6"]);
    expect((await call(catalog, "GET /it?text=ab,c&text=de")).charged).toBe("6");
    expect((await refusal(() => post(catalog, '{"text":[{"a":"long","a":""}]}'))).message).toMatch(/twice/);
    expect((await refusal(() => charged(12345))).message).toMatch(/must be text/);
  });

  it("measure a body of any type, or the files of one name", async () => {
    const whole = catalogOf({ inputs: { size: { type: "bytes" } }, price: "size" });
    expect((await call(whole, "POST /it", { body: new Uint8Array(300), type: "audio/wav" })).charged).toBe("300");
    const files = catalogOf({ inputs: { size: { type: "bytes", from: "file" } }, price: "size" });
    const form = new FormData();
    for (const [name, size] of [
      ["file", 70_000],
      ["file", 5],
      ["other", 9],
    ])
      form.append(name, new File([new Uint8Array(size)], "a"));
    const encoded = new Response(form);
    const sent = { type: encoded.headers.get("content-type"), body: new Uint8Array(await encoded.arrayBuffer()) };
    expect((await call(files, "POST /it", sent)).charged).toBe("70005");
    expect((await refusal(() => post(files, { file: "AAAA" }))).message).toMatch(/as a file/);
  });

  it("choose a multiplier, which may have a default", async () => {
    const multiplier = { by: "size", values: { 1080: "3", hd: "2" }, default: "1" };
    const catalog = catalogOf({ inputs: { size: { type: "string" } }, price: { base: 10, multiplier } });
    expect([
      (await call(catalog, "GET /it?size=hd")).charged,
      (await call(catalog, "GET /it?size=sd")).charged,
    ]).toEqual(["20", "10"]);
    for (const size of ["HD", "1080.0", "01080"])
      expect((await refusal(() => call(catalog, `GET /it?size=${size}`))).message).toMatch(/could be read as/);
  });
});
