import { describe, expect, it } from "vitest";
import { catalogOf, many, operationOf } from "../testing/support";
import { recordInputs, repriceCall } from "./recorded-inputs";

const TEXT = { text: { type: "string" } };
const operation = (fields) => operationOf(catalogOf(fields));

/** Records a call under `live`, passes it through JSON as the database does, and prices it under `draft`. */
function backtest(live, inputs, draft = live, outputs = null) {
  return repriceCall(operation(draft), {
    inputs: JSON.parse(JSON.stringify(recordInputs(inputs, operation(live)))),
    outputs,
  });
}

describe("recording", () => {
  it("keeps a string of 256 characters, and only the length of a longer one", () => {
    expect(recordInputs({ a: "x".repeat(256), b: "x".repeat(257), n: 4, on: true })).toEqual({
      a: "x".repeat(256),
      b: { characters: 257 },
      n: 4,
      on: true,
    });
  });

  it("keeps a short list, and only the size of a long one", () => {
    expect(recordInputs([{ tags: ["a", "b"] }, { tags: many(200, "ab") }])).toEqual([
      { tags: ["a", "b"] },
      { tags: { items: 200 } },
    ]);
  });

  it("keeps nothing that PostgreSQL would refuse", () => {
    expect(recordInputs({ a: "x\0", b: "\ud83d", c: ["\0"], d: "😀" })).toEqual({
      a: { characters: 2 },
      b: { characters: 1 },
      c: { items: 1 },
      d: "😀",
    });
  });

  it("never keeps a text that is only measured, however short", () => {
    expect(recordInputs({ text: "a secret" }, operation({ inputs: TEXT, price: "size(text)" }))).toEqual({
      text: { characters: 8 },
    });
  });

  it("keeps a short text that the price does not use, for later drafts to price by", () => {
    expect(recordInputs({ text: "county" }, operation({ inputs: TEXT }))).toEqual({ text: "county" });
  });
});

describe("repricing", () => {
  it("gives the same price from a long text's length and parts", () => {
    const live = {
      inputs: TEXT,
      price: 'size(text) + 1000 * size(text.split("|")) + 1000000 * text.split(", ").size()',
    };
    expect(backtest(live, { text: "😀, b|".repeat(100) })).toMatchObject({
      kind: "priced",
      units: 500n + 101_000n + 101_000_000n,
    });
  });

  it("gives the same price from a long list's size", () => {
    expect(
      backtest({ inputs: { tags: { type: "list" } }, price: "size(tags)" }, { tags: many(500, "tag") }),
    ).toMatchObject({ units: 500n });
  });

  it("gives the same price where a long list is searched for a value", () => {
    const live = { inputs: { tags: { type: "list" } }, price: '("federal" in tags ? 1000 : 0) + size(tags)' };
    expect(backtest(live, { tags: [...many(499, "tag"), "federal"] })).toMatchObject({ units: 1500n });
    expect(backtest(live, { tags: many(500, "tag") })).toMatchObject({ units: 500n });
    expect(backtest(live, { tags: many(500, "tag") }, { ...live, price: '"tag" in tags ? 1 : 0' })).toEqual({
      kind: "not_recorded",
      missing: ["tags"],
    });
  });

  it("applies a draft's formula to recorded inputs and outputs", () => {
    const live = { inputs: { n: { type: "int" } }, outputs: { rows: { count: "$", at_most: "n" } }, price: "rows" };
    expect(backtest(live, { n: 10 }, { ...live, price: "n + 2 * rows" }, { rows: 4 })).toMatchObject({ units: 18n });
    expect(backtest(live, { n: 10 })).toEqual({ kind: "not_recorded", missing: ["rows"] });
  });

  it("reprices a batch item by item", () => {
    const live = { each: "items", inputs: { n: { type: "int" } }, price: "n" };
    expect(backtest(live, [{ n: 1 }, { n: 5 }], { ...live, price: "max(n, 3)" })).toMatchObject({ units: 8n });
    expect(backtest({}, {}, live)).toEqual({ kind: "not_recorded", missing: ["items"] });
  });

  it("says which input was not recorded, and does not guess its default", () => {
    expect(backtest({}, {}, { inputs: { n: { type: "int", default: 1 } }, price: "n" })).toEqual({
      kind: "not_recorded",
      missing: ["n"],
    });
    const live = { inputs: TEXT, price: "size(text)" };
    for (const price of ['text.contains("a") ? 1 : 0', 'size(text.split(" "))']) {
      expect(backtest(live, { text: "a b" }, { inputs: TEXT, price })).toEqual({
        kind: "not_recorded",
        missing: ["text"],
      });
    }
  });

  it("does without an input that the draft only caps", () => {
    expect(backtest({}, {}, { inputs: { n: { type: "int" } }, price: 7 })).toMatchObject({ units: 7n });
  });

  it("says when the draft would refuse the call", () => {
    const live = { inputs: { n: { type: "int" } }, price: "n" };
    expect(backtest(live, { n: 9 }, { ...live, inputs: { n: { type: "int", max: 5 } } })).toEqual({
      kind: "refused",
      message: "n must be at most 5, not 9.",
    });
  });
});
