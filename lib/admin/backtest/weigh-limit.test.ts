import { expect, test } from "vitest";
import { parseCatalog } from "@/lib/catalog/format/parse-catalog";
import { weighLimit } from "./weigh-limit";

function plan(terms: string) {
  const source = `{format: 1, currency: usd, pools: {api: {}}, signup_plan: f, plans: {f: {price: "0"}, p: {price: "10", ${terms}}}}`;
  const found = parseCatalog(source).plans.get("p");
  if (!found) throw new Error("no plan");
  return found;
}

const use = (recorded: bigint, repriced: bigint, grants = 0n) => ({ recorded, live: recorded, repriced, grants });
const HUNDRED = plan("allowance: {api: 100}");

test("each cycle is weighed by itself, with its grants", () => {
  expect(weighLimit("api", [use(60n, 90n), use(60n, 100n)], HUNDRED, HUNDRED).passes).toBeNull();
  expect(weighLimit("api", [use(10n, 20n), use(90n, 130n, 25n)], HUNDRED, HUNDRED)).toMatchObject({
    passes: "at_once",
    excess: 5n,
  });
});

test("an account that was over its limit anyway is not blamed on the draft", () => {
  expect(weighLimit("api", [use(150n, 150n)], HUNDRED, HUNDRED).passes).toBeNull();
});

test("a lower allowance counts only once the account is moved, and an unlimited one never", () => {
  const [fifty, unlimited] = [plan("allowance: {api: 50}"), plan("allowance: unlimited")];
  expect(weighLimit("api", [use(80n, 80n)], HUNDRED, fifty)).toMatchObject({ passes: "if_moved", excess: 30n });
  expect(weighLimit("api", [use(80n, 10n ** 20n)], unlimited, unlimited).passes).toBeNull();
});

test("overage takes what passes the allowance, up to its ceiling", () => {
  const terms = plan('allowance: {api: 100}, overage: {api: {rate: "0.01", max: 40}}');
  expect(weighLimit("api", [use(110n, 140n)], terms, terms)).toEqual({
    passes: null,
    excess: 0n,
    liveOverage: 10n,
    overage: 40n,
  });
  expect(weighLimit("api", [use(110n, 141n)], terms, terms)).toMatchObject({ passes: "at_once", excess: 1n });
});

test("higher prices leave less to roll over", () => {
  const terms = plan("allowance: {api: 100}, rollover: {api: {max: 150}}");
  // 70 did roll over. At twice the price 40 would have, so the second cycle has 140 for its 160.
  expect(weighLimit("api", [use(30n, 60n), use(80n, 160n, 70n)], terms, terms)).toMatchObject({ excess: 20n });
});
