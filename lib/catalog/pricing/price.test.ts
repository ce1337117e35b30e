import { describe, expect, it } from "vitest";
import { call, catalogOf, many, operationOf, refusal } from "../testing/support";
import { dependsOnResponse, price, quote } from "./price";

const N = { n: { type: "int" } };
const operation = (fields, decimals?) => operationOf(catalogOf(fields, decimals));

describe("arithmetic", () => {
  it.each([
    [50, "1.1", 0, 55n],
    [100, "0.07", 0, 7n],
    [3, "0.5", 0, 2n],
    [1, "0.001", 0, 1n],
    [1, "0.001", 2, 1n],
    [1, "0.25", 2, 25n],
    [7, "0", 0, 0n],
    [9_007_199_254_740_991, "1", 0, 9_007_199_254_740_991n],
  ])("%i × %s with %i decimals is %i units", (base, multiplier, decimals, units) => {
    expect(price(operation({ price: { base, multiplier } }, decimals), {}, {}).units).toBe(units);
  });

  it("rounds the sum once, and each item of a batch by itself", () => {
    expect(price(operation({ price: { base: 1, variable: 1, multiplier: "0.5" } }), {}, {}).units).toBe(1n);
    expect(price(operation({ each: "$", price: { base: 1, multiplier: "0.5" } }), many(4, {}), {}).units).toBe(4n);
  });

  it("is never negative, and one item's discount does not pay for another", () => {
    const discount = { inputs: N, price: { base: 10, variable: "-n" } };
    expect(price(operation(discount), { n: 25 }, {})).toEqual({
      units: 0n,
      breakdown: { base: 10, variable: -25, description: "It: 10 base - 25 variable" },
    });
    expect(price(operation({ ...discount, each: "$" }), [{ n: 25 }, { n: 0 }], {}).units).toBe(10n);
  });

  it.each([
    ["n * n * n", 2 ** 40],
    ["n + 1", Number.MAX_SAFE_INTEGER],
    ["-n * 4", Number.MAX_SAFE_INTEGER],
    ["10 / n", 0],
    ["ceilDiv(10, n)", 0],
    ["[1, 2][n]", 2],
  ])("refuses a call on which %s fails, with n = %i", async (formula, n) => {
    expect(await refusal(() => quote(operation({ inputs: N, price: formula }), { n }))).toMatchObject({
      code: "invalid_request",
      parameter: "n",
    });
  });

  it("refuses a batch whose sum is too large", async () => {
    expect(
      await refusal(() => quote(operation({ each: "$", inputs: N, price: "n" }), many(2, { n: 2 ** 52 }))),
    ).toMatchObject({ parameter: "n" });
  });

  it.each([
    ["size(text)", "añ😀", 3],
    ['size(text.split("|")) - 1', "a|b|c", 2],
    ['text.split(";").size()', "", 1],
    ['size(text.split(" ").filter(word, word != ""))', " two  words", 2],
    ['int(text.split("x")[0]) / 256', "1024x768", 4],
    ['text.startsWith("debug_") ? 9 : 1', "debug_trace", 9],
    ['text.lowerAscii().trim() in ["a", "b"] ? 2 : 1', " B", 2],
    ['text in {"big": 5} ? {"big": 5}[text] : 1', "big", 5],
    ["min(size(text), 9, 2) + max(1, 3)", "abcd", 5],
  ])("works out %s of %j", (formula, text, credits) => {
    expect(price(operation({ inputs: { text: { type: "string" } }, price: formula }), { text }, {}).units).toBe(
      BigInt(credits),
    );
  });

  it("takes names that CEL has uses for", () => {
    const inputs = Object.fromEntries(["type", "list", "size", "max", "int"].map((name) => [name, { type: "int" }]));
    expect(
      price(
        operation({ inputs, price: "type + list + max(size, max) + int" }),
        { type: 1, list: 2, size: 3, max: 4, int: 5 },
        {},
      ).units,
    ).toBe(12n);
  });

  it("looks a multiplier up by a number or a bool", async () => {
    const scaled = catalogOf({
      inputs: { hd: { type: "bool" } },
      price: { base: 10, multiplier: { by: "hd", values: { true: "1.5", false: "1" } } },
    });
    expect((await call(scaled, "GET /it?hd=True")).charged).toBe("15");
    const sized = catalogOf({
      inputs: N,
      price: { base: 10, multiplier: { by: "n", values: { 256: "1", 512: "3" } } },
    });
    expect((await call(sized, "GET /it?n=512")).charged).toBe("30");
    expect(await refusal(() => call(sized, "GET /it?n=300"))).toMatchObject({ parameter: "n" });
  });
});

describe("a quote", () => {
  const rows = { inputs: N, outputs: { rows: { count: "rows", at_most: "n" } } };

  it("is the price where the request settles it", () => {
    const fixed = operation({ price: 0 });
    expect([dependsOnResponse(fixed), quote(fixed, {})]).toMatchObject([false, { min: 0n, max: 0n }]);
  });

  it("runs from no output to its bound", () => {
    const priced = operation({ ...rows, price: { base: 2, variable: "3 * rows" } });
    expect([dependsOnResponse(priced), quote(priced, { n: 10 })]).toMatchObject([
      true,
      { min: 2n, max: 32n, breakdown: { base: 2, variable: 30 } },
    ]);
  });

  it("never holds 0 where the price depends on the answer", () => {
    expect(quote(operation({ ...rows, price: "rows" }), { n: 0 })).toMatchObject({ min: 0n, max: 1n });
  });

  it.each([
    ["only records its outputs", 0],
    ["has a multiplier of 0", { variable: "rows", multiplier: { by: "n", values: { 10: "0", 20: "1" } } }],
    ["has a ceiling of 0", { variable: "rows", at_most: "n - 10" }],
  ])("holds 0 for a call that %s, since it can cost nothing", (_, price) => {
    expect(quote(operation({ ...rows, price }), { n: 10 })).toMatchObject({ min: 0n, max: 0n });
  });

  it("holds enough where an output lowers the price", () => {
    const outputs = { tokens: { value: "t", at_most: 100 }, cached: { present: "c" } };
    expect(quote(operation({ outputs, price: "cached == 1 ? tokens / 10 : tokens" }), {})).toMatchObject({
      min: 0n,
      max: 100n,
    });
  });

  it("does not cap the charge, unless the price has a ceiling", () => {
    expect(price(operation({ ...rows, price: "rows" }), { n: 5 }, { rows: 8 }).units).toBe(8n);
    expect(price(operation({ ...rows, price: { variable: "rows", at_most: "n" } }), { n: 5 }, { rows: 8 }).units).toBe(
      5n,
    );
  });

  it("refuses outputs that break the formula", async () => {
    const priced = operation({ ...rows, price: "rows * 1000" });
    expect(await refusal(() => price(priced, { n: 5 }, { rows: 2 ** 52 }))).toMatchObject({ parameter: "n" });
    expect(price(priced, { n: 5 }, { rows: 2 }).units).toBe(2000n);
  });

  it("gives the largest size of each input, for the plan's caps", () => {
    const inputs = {
      ...N,
      ids: { type: "count" },
      tags: { type: "list" },
      text: { type: "string" },
      on: { type: "bool" },
    };
    const items = [
      { n: 9, ids: 1, tags: ["a", "b"], text: "😀", on: true },
      { n: 2, ids: 4, tags: [], text: "", on: true },
    ];
    expect(quote(operation({ each: "$", inputs }), items).sizes).toEqual({ n: 9, ids: 4, tags: 2, text: 1 });
  });
});

describe("the explanation", () => {
  const description = (fields, inputs) => price(operation(fields), inputs, {}).breakdown.description;

  it("shows the arithmetic where the catalog has no words for it", () => {
    expect(description({ price: 3 }, {})).toBe("It: 3 base");
    expect(description({ price: { base: 3, variable: 2, multiplier: "1.5" } }, {})).toBe(
      "It: (3 base + 2 variable) × 1.5",
    );
  });

  it("adds up a batch", () => {
    const fields = { each: "$", inputs: N, price: { base: 1, multiplier: { by: "n", values: { 1: "1", 2: "10" } } } };
    expect(description(fields, [{ n: 2 }, { n: 2 }])).toBe("It, 2 items: 2 base × 10");
    expect(description(fields, [{ n: 1 }, { n: 2 }])).toBe("It, 2 items: 11 in all");
    expect(description({ ...fields, explain: "{count|call|calls}, {n|row|rows}, {total}" }, [{ n: 1 }])).toBe(
      "1 call, 1 row, 1",
    );
    expect(description({ ...fields, explain: "{count|call|calls}, {n|row|rows}, {total}" }, [{ n: 1 }, { n: 2 }])).toBe(
      "2 calls, 3 rows, 11",
    );
  });

  it("keeps a caller's text short and storable", () => {
    const fields = { inputs: { text: { type: "string" } }, explain: "{text}".repeat(9) };
    expect(description(fields, { text: "x".repeat(5000) })).toHaveLength(256);
    expect(description({ ...fields, explain: "{text}" }, { text: "a\0\ud83d" })).toBe("a\uFFFD\uFFFD");
  });
});
