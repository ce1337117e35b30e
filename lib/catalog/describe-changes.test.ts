import { expect, test } from "vitest";
import { changeText, describeNextCatalog } from "./describing/describe-changes";
import { loadCatalog } from "./format/parse-catalog";

const LIVE = `format: 1
currency: usd
pools: { api: { name: API credits } }
signup_plan: free
plans:
  free: { name: Free, price: "0" }
  basic: { name: Basic, price: "10", allowance: { api: 100 } }
  partner: { name: Partner, price: "3", hidden: true }
  custom: { name: Custom, allowance: { api: 7000 } }
operations:
  search: { name: Search, price: { base: 4 } }
  worded: { name: Worded, price_text: A few credits, price: { base: 2 } }
  secret: { name: Secret, hidden: true, price: { base: 9 } }
`;

test.each([
  ["base: 4", "base: 5", ["Search. Now: 4 credits. Then: 5 credits."]],
  ['"10"', '"12"', ["Basic. Now: $10 a month. Then: $12 a month."]],
  [/ {2}search.*\n/, "", ["Search. Now: 4 credits. Then: No longer offered."]],
  ["base: 2", "base: 3", [expect.stringMatching(/^Worded. Now: A sample call costs up to 2 .* Then: .* up to 3 /)]],
  ["base: 9", "base: 90", []],
  ['"3"', '"30"', []],
  ["7000", "6000", []],
])("a scheduled change of %s to %s is told as customers may see it", (from, to, told) => {
  const next = { id: "sch_next", at: 1, catalog: loadCatalog(LIVE.replace(from, to)) };
  expect(describeNextCatalog({ ...loadCatalog(LIVE), next }).map(changeText)).toEqual(told);
});
