import { expect, it } from "vitest";
import { findStandOut } from "./stand-out";

function day(byName: Record<string, number>) {
  const groups = new Map(Object.entries(byName).map(([name, units]) => [name, { units: BigInt(units) }]));
  return { groups, units: BigInt(Object.values(byName).reduce((sum, units) => sum + units, 0)) };
}

const usual = [100, 110, 120].map((units) => day({ "search web": units }));

it("names the calls that rose, and not those that are always there", () => {
  const busy = day({ "search web": 200, "export nightly": 130 });
  expect(findStandOut([busy], usual)).toEqual({
    day: busy,
    usual: 110n,
    operation: "export",
    keyId: "nightly",
    units: 130n,
  });
});

it("needs three times a usual day, and three other days with usage", () => {
  expect(findStandOut([day({ "search web": 329 })], usual)).toBeNull();
  expect(findStandOut([day({ "search web": 9000 }), day({})], usual.slice(1))).toBeNull();
});
