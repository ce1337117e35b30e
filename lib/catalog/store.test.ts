import { expect, test } from "vitest";
import { parse } from "yaml";
import { Clock } from "@/lib/kit/clock";
import { loadCatalog } from "./format/parse-catalog";
import { CatalogStore } from "./store";

const HEAD = "format: 1\ncurrency: usd\npools: { api: { name: API } }\nsignup_plan: free\n";
const PLANS = 'plans:\n  free: { price: "0", allowance: { api: 7 } }\n';
const operations = (count, price = "1") =>
  `operations:\n${Array.from({ length: count }, (_, n) => `  op${n}: { routes: [GET /op${n}], price: ${price} }\n`).join("")}`;

function storeOf(source) {
  const reads = [];
  const store = new CatalogStore(
    async (_statement, [version]) => reads.push(Number(version)) && source,
    new Clock(false),
  );
  return { store, reads };
}

test("whole catalogs are kept by their size, while the plans of every version stay", async () => {
  const { store, reads } = storeOf(`${HEAD}${PLANS}${operations(1)}#`.padEnd(300_000, "-"));
  const versions = Array.from({ length: 12 }, (_, n) => n + 1);
  for (const version of versions) await Promise.all([store.at(version), store.plansAt(version)]);
  reads.length = 0;
  for (const version of versions) await store.plansAt(version);
  for (const version of [12, 11, 1]) await store.at(version);
  expect(reads).toEqual([1]);
});

test("a version's plans are loaded without its operations", async () => {
  const yaml = HEAD + PLANS + operations(1, "'1 +'");
  for (const source of [yaml, HEAD + operations(1, "'1 +'") + PLANS, JSON.stringify(parse(yaml), null, 2)]) {
    expect(() => loadCatalog(source)).toThrow();
    for (const text of [source, source.replaceAll("\n", "\r\n")]) {
      expect((await storeOf(text).store.plansAt(1)).plans.get("free").allowance.get("api")).toBe(7n);
    }
  }
});

test.each([
  ["an anchor among the operations", HEAD.replace("1", "&n 1") + operations(1, "&n 7") + PLANS.replace("7", "*n")],
  [
    "JSON",
    '{"format":1,"currency":"usd","pools":{"api":{"name":"API"}},"signup_plan":"free","plans":{"free":{"price":"0","allowance":{"api":7}}}}',
  ],
])("the plans of a catalog with %s are those of the whole", async (_, source) => {
  const { plans } = await storeOf(source).store.plansAt(1);
  expect([plans, plans.get("free").allowance.get("api")]).toEqual([loadCatalog(source).plans, 7n]);
});

test("other work goes on while a large catalog is judged, and its publication compiles nothing again", async () => {
  const source = HEAD + PLANS + operations(1000);
  const { store } = storeOf(source);
  let turns = 0;
  const timer = setInterval(() => turns++, 0);
  const { catalog } = await store.check(source).finally(() => clearInterval(timer));
  expect(turns).toBeGreaterThan(1);
  expect((await store.at(2)).operations).toBe(catalog.operations);
});
