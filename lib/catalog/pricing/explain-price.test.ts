import { expect, test } from "vitest";
import { call, catalogOf, many } from "../testing/support";

test.each([
  [{ variable: "companies" }, 10, "10 for 10 companies"],
  [{ variable: "companies" }, 1, "1 for 1 company"],
  [{ variable: "companies" }, 0, "0 for 0 companies"],
  [{ base: 2, variable: "ceilDiv(companies, 10)" }, 23, "2 base + 3 for 23 companies"],
  [{ base: 2, variable: "companies" }, 0, "2 base"],
  [{ variable: "companies + depth", multiplier: "2" }, 2, "(5 for 2 companies and depth 3) × 2"],
])("with no explain, the receipt of %j for %i found says %j", async (price, found, words) => {
  const inputs = { depth: { type: "int", default: 3 } };
  const catalog = catalogOf({ inputs, outputs: { companies: { count: "$", at_most: 50 } }, price });
  expect((await call(catalog, "GET /it", { answer: many(found, {}) })).description).toBe(`It: ${words}`);
});
