import { expect, it } from "vitest";
import { parseCatalog } from "@/lib/catalog/format/parse-catalog";
import { sourceWith } from "@/lib/catalog/testing/support";
import { tryRequest } from "./try-request";

it("prices a request on each plan where the price reads the plan", () => {
  const plans = {
    free: { name: "Free", price: "0", allowance: { api: 100 } },
    pro: { name: "Pro", price: "9.00", allowance: { api: 900 }, credit_rate_limits: { api: { second: 20 } } },
  };
  const outputs = { rows: { count: "rows", at_most: 10 } };
  const operations = { it: { routes: ["GET /it"], outputs, price: 'rows * (plan == "pro" ? 1 : 5)' } };
  const catalog = parseCatalog(sourceWith({ plans, operations }));
  expect(tryRequest(catalog, { request: "GET /it", answer: '{"rows":[1,2]}' })).toMatchObject({
    byPlan: [
      { plan: "Free", credits: "10" },
      { plan: "Pro", credits: "2" },
    ],
    refusedOn: [],
  });
});

it("lists a request's inputs under their labels", () => {
  const inputs = {
    limit: { type: "int", default: 20, label: "Rows asked for" },
    with_photos: { type: "bool", default: false },
  };
  const operations = { it: { routes: ["GET /it"], inputs, price: "limit * (with_photos ? 2 : 1)" } };
  expect(tryRequest(parseCatalog(sourceWith({ operations })), { request: "GET /it?limit=1500" })).toMatchObject({
    inputs: [
      { label: "Rows asked for", value: "1,500" },
      { label: "With photos", value: "No" },
    ],
  });
});
