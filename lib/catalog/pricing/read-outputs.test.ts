import { describe, expect, it } from "vitest";
import { priceReadsBody } from "../request/match-route";
import { catalogOf, operationOf, refusal } from "../testing/support";
import { checkOutputs, readOutputs } from "./read-outputs";

function withOutputs(outputs) {
  return operationOf(catalogOf({ outputs, price: { variable: Object.keys(outputs).join(" + "), at_most: 1000 } }));
}
const read = (output, json, header?) =>
  readOutputs(withOutputs({ n: output }), { json, header: (name) => (name === "x-rows" ? header : undefined) });

describe("an answer's outputs", () => {
  it.each([
    [{ count: "$" }, [1, 2], 2],
    [{ count: "data.items" }, { data: { items: [] } }, 0],
    [{ count: "items", default: 3 }, { items: null }, 0],
    [{ count: "items", default: 3 }, {}, 3],
    [{ value: "$.pages.1.n" }, { pages: [{}, { n: 7 }] }, 7],
    [{ value: "n" }, { n: "12" }, 12],
    [{ value: "seconds", scale: 1 }, { seconds: 12.1 }, 13],
    [{ value: "dollars", scale: 100 }, { dollars: 0.07 }, 7],
    [{ value: "ms", scale: "0.001" }, { ms: 2001 }, 3],
    ...[{ name: "x" }, "x", 0, true].map((person) => [{ present: "person" }, { person }, 1]),
    ...[undefined, null, "", [], {}, false].map((person) => [{ present: "person" }, { person }, 0]),
  ])("reads %j of %j as %i", (output, json, n) => {
    expect(read(output, json)).toEqual({ outputs: { n }, gaps: [] });
  });

  it.each([
    [{ count: "items" }, {}],
    [{ count: "items" }, undefined],
    [{ count: "items" }, { items: "abc" }],
    [{ count: "items", default: 0 }, { items: 4 }],
    [{ value: "n" }, { n: -1 }],
    [{ value: "n" }, { n: 0.5 }],
    [{ value: "n" }, { n: 1e30 }],
    [{ value: "items.length" }, { items: [1] }],
    [{ value: "constructor" }, {}],
  ])("flags %j of %j", (output, json) => {
    expect(read(output, json)).toMatchObject({ outputs: { n: 0 }, gaps: [{ output: { name: "n" } }] });
  });

  it("reads a header, which needs no body", () => {
    expect(read({ header: "X-Rows" }, undefined, "42")).toEqual({ outputs: { n: 42 }, gaps: [] });
    expect(read({ header: "X-Rows" }, undefined, "1, 2").gaps).toMatchObject([{ kind: "unreadable" }]);
    expect([
      priceReadsBody(withOutputs({ n: { header: "X-Rows" } })),
      priceReadsBody(withOutputs({ n: { count: "$" } })),
    ]).toEqual([false, true]);
  });
});

describe("the seller API's outputs", () => {
  const operation = withOutputs({
    rows: { count: "data" },
    found: { present: "x" },
    pages: { value: "p", default: 1 },
  });

  it("go by name", () => {
    expect(checkOutputs(operation, { rows: ["a", "b"], found: true, pages: "3" })).toEqual({
      outputs: { rows: 2, found: 1, pages: 3 },
      gaps: [],
    });
    expect(checkOutputs(operation, undefined)).toMatchObject({
      outputs: { rows: 0, found: 0, pages: 1 },
      gaps: [{ output: { name: "rows" } }],
    });
  });

  it.each([
    [{ row: 1 }, "row"],
    [{ rows: -1 }, "rows"],
    [{ rows: 1.5 }, "rows"],
    [{ rows: 2 ** 53 }, "rows"],
    [{ found: 2 }, "found"],
    [[1], "outputs"],
  ])("refuse %j", async (raw, parameter) => {
    expect(await refusal(() => checkOutputs(operation, raw))).toMatchObject({ code: "invalid_request", parameter });
  });
});
