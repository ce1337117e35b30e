import { expect, test } from "vitest";
import { readFixtures } from "@/e2e/stored-data/fixture";
import { Clock } from "@/lib/kit/clock";
import { checkCatalog, loadCatalog } from "./format/parse-catalog";
import { checkOverrides, resolveTerms } from "./overrides";
import { CatalogStore } from "./store";
import { call, sourceWith } from "./testing/support";

const storing = (source: string) => new CatalogStore(async () => source, new Clock(false));

test.each(readFixtures())("every catalog that release $release stored loads", async ({ dump }) => {
  const inserts = /INSERT INTO public\.catalog_versions VALUES((?:'[^']*'|[^';])*);/g;
  const rows = [...dump.matchAll(inserts)].flatMap(([, values]) => [
    ...values.matchAll(/\t\((\d+), '((?:[^']|'')*)'/g),
  ]);
  expect(rows.length).toBeGreaterThan(0);
  for (const [, version, source] of rows) {
    const catalog = await storing(source.replaceAll("''", "'")).at(Number(version));
    expect(catalog.plans.has(catalog.signupPlan)).toBe(true);
    expect(catalog.operations.size).toBeGreaterThan(0);
  }
});

test("a stored catalog that could not be published today loads, and prices as it is written", async () => {
  const source = sourceWith({
    currency: "zzz",
    plans: { free: { name: "F".repeat(101), price: "0.10", input_caps: { n: 1, gone: 1 } } },
    operations: {
      it: { routes: ["GET /it"], inputs: { n: { type: "int", default: 5 } }, price: "2 * n" },
      usage: { routes: ["GET /v2/usage/own"], price: 1 },
    },
  });
  expect(checkCatalog(source).mistakes.map(({ path }) => path)).toEqual([
    "currency",
    "signup_plan",
    "plans.free.name",
    "plans.free.price",
    "plans.free.input_caps.gone",
    "operations.it.inputs.n.default",
    "operations.usage.routes[0]",
  ]);
  const catalog = await storing(source).at(3);
  expect(catalog).toMatchObject({ version: 3, currency: "zzz" });
  expect(catalog.plans.get("free")).toMatchObject({ name: "F".repeat(101), priceCents: 10n });
  expect((await call(catalog, "GET /it")).charged).toBe("10");
});

test("text with no meaning is not loaded as a price of 0", () => {
  expect(() => loadCatalog(sourceWith({ operations: { it: { price: "2 * unknown" } } }))).toThrow(/unknown/);
});

test("stored overrides that would be refused today are resolved as they are written", () => {
  const catalog = loadCatalog(sourceWith({}));
  const overrides = { price: "0.10", input_caps: { gone: 1 } };
  expect(() => checkOverrides(catalog, "free", overrides)).toThrow(/minimum charge/);
  expect(resolveTerms(catalog.plans.get("free"), overrides, catalog.pools)).toMatchObject({
    priceCents: 10n,
    inputCaps: new Map([["gone", 1]]),
  });
});
