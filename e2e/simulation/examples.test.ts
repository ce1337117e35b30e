import { describe, expect, test } from "vitest";
import type { Overrides } from "@/lib/catalog/types";
import type { Command, CommandType, ResultOf } from "@/lib/ledger/commands";
import { callOf, costOf, receiptOf } from "./commands";
import { CoreSubject } from "./core-subject";
import { changePlan } from "./plan-changes";
import { inWords } from "./subject";
import { BLOCK, type KeyId, type PlanId } from "./terms";

// Values worked out by hand from the rules. They hold the core to account where it and the model could be wrong together.

function open(plan: PlanId, start: string, overrides: Overrides = {}) {
  let now = Date.parse(start);
  const core = new CoreSubject(plan, now, overrides);
  const call = (credits: number, key: KeyId = "open") =>
    callOf(core, { operation: "search", key, credits, request: 0, max: null });
  const run = ((command) => core.run(command, now)) as <Type extends CommandType>(
    command: Command<Type> & { type: Type },
  ) => Promise<ResultOf<Type>>;
  void run({ type: "configure", hasCard: true });
  return {
    run,
    at(time: string) {
      now = Date.parse(time);
      return this;
    },
    charge: (credits: number, key?: KeyId) => run({ type: "charge", call: call(credits, key), cost: costOf(credits) }),
    hold: async (credits: number) =>
      (await run({ type: "hold", call: call(credits), id: core.newHoldId(), ttlSeconds: 300 })).hold,
    buy: async (units: bigint, expiresAt: number | null = null) =>
      (await run({ type: "grant", kind: "top_up", pool: "api", units, reason: "Bought", expiresAt })).grant,
    balance: async () => (await run({ type: "read" })).balances.get("api"),
    effects: async () => inWords(await core.takeEffects()),
  };
}

const JANUARY = "2027-01-01T00:00:00Z";

describe("cycles", () => {
  test("an anchor on the 31st resets on each month's last day", async () => {
    const account = open("monthly", "2027-01-31T15:00:00Z");
    const resets = [];
    for (const day of ["2027-02-01", "2027-02-28", "2027-03-31", "2028-02-01"]) {
      resets.push((await account.at(day).balance())?.resetsAt);
    }
    expect(resets).toEqual(["2027-02-28", "2027-03-31", "2027-04-30", "2028-02-29"].map(Date.parse));
  });

  test("rolling credits come back at the start of their minute, 30 days later", async () => {
    const account = open("rolling", "2027-03-01T10:00:45Z");
    await account.charge(60);
    await account.at("2027-03-11T00:00:00Z").charge(40);
    expect(await account.at("2027-03-31T09:59:59.999Z").balance()).toMatchObject({ remaining: 0n });
    expect(await account.at("2027-03-31T10:00:00Z").balance()).toMatchObject({ remaining: 60n });
  });

  test("three untouched cycles give one allowance", async () => {
    const account = open("monthly", JANUARY);
    await account.charge(100);
    expect(await account.at("2027-05-01").balance()).toMatchObject({ remaining: 100n, used: 0n });
  });

  test("800 of 1,000 used leaves 4,200 of 5,000, however often the plan changes", async () => {
    const account = open("monthly", JANUARY, { allowance: { api: 1000 } });
    await account.charge(800);
    const left = [];
    for (const api of [5000, 1000, 5000]) {
      await changePlan(account.run, { overrides: { allowance: { api } } });
      left.push((await account.balance())?.remaining);
    }
    expect(left).toEqual([4200n, 200n, 4200n]);
  });

  test("100 a month with a ceiling of 150 and 30 used gives 170, and never more than 250", async () => {
    const account = open("carrying", JANUARY);
    await account.charge(30);
    expect(await account.at("2027-02-01").balance()).toMatchObject({ remaining: 170n });
    expect(await account.at("2027-03-01").balance()).toMatchObject({ remaining: 250n });
    expect(await account.at("2029-03-01").balance()).toMatchObject({ remaining: 250n });
  });
});

describe("holds", () => {
  test("with 20 of allowance and 50 bought, a hold of 10 captured at 30 leaves 40 bought", async () => {
    const account = open("monthly", JANUARY, { allowance: { api: 20 } });
    await account.buy(50n);
    const { balance } = await account.run({ type: "capture", hold: await account.hold(10), cost: costOf(30) });
    expect(balance).toMatchObject({ drawn: 20n, grants: 40n, remaining: 40n });
  });

  test("what is held is collected from a grant that has expired since, and the rest is unpaid", async () => {
    const account = open("monthly", JANUARY, { allowance: { api: 0 } });
    await account.buy(50n, Date.parse("2027-01-01T00:01:00Z"));
    const hold = await account.hold(30);
    const captured = await account.at("2027-01-01T00:02:00Z").run({ type: "capture", hold, cost: costOf(45) });
    expect(captured.entry).toMatchObject({ credits: 30n, fromGrants: 30n, unpaid: 15n });
  });

  test("overage that is held is invoiced, even if the customer then lowers their ceiling to 0", async () => {
    const account = open("postpaid", JANUARY);
    const holds = [await account.hold(60), await account.hold(20)];
    await account.run({ type: "configure", overageCeilings: [{ pool: "api", units: 0 }] });
    for (const hold of holds.reverse()) await account.run({ type: "capture", hold, cost: costOf(hold.units) });
    expect(await account.balance()).toMatchObject({ drawn: 60n, overage: { used: 20n } });
    await expect(account.charge(1)).rejects.toMatchObject({ code: "insufficient_credits" });
  });

  test("a call above a whole window's credits is told that waiting will not help", async () => {
    const account = open("monthly", JANUARY, { credit_rate_limits: { api: { second: 30 } } });
    await expect(account.hold(31)).rejects.toThrow("the limit is 30 credits a second, so waiting will not help");
    await account.hold(30);
    await expect(account.hold(30)).rejects.toThrow("Try again in 1 s");
  });

  test("releasing a hold gives a rate limit back only what it had counted", async () => {
    const account = open("monthly", JANUARY, { allowance: { api: 1000 } });
    const hold = await account.hold(80);
    await changePlan(account.run, {
      overrides: { allowance: { api: 1000 }, credit_rate_limits: { api: { day: 120 } } },
    });
    await account.charge(70);
    await account.run({ type: "release", hold });
    await expect(account.charge(70)).rejects.toMatchObject({ code: "rate_limited" });
  });
});

describe("money", () => {
  test("1,250 credits of overage are handed over once, when the cycle ends", async () => {
    const account = open("postpaid", JANUARY, { overage: { api: { rate: "0.008", max: 25_000 } } });
    expect(receiptOf(await account.charge(1310))).toMatchObject({ allowance: 60, overage: 1250, remaining: 0 });
    await account.effects();
    await account.at("2027-02-01").balance();
    await account.at("2027-03-01").balance();
    expect(await account.effects()).toEqual(["invoice 1250 at 0.008"]);
  });

  test.each([
    [5000, "top_up_pending", ["buy 500 for 5000"]],
    [4000, "spending_cap_reached", ["spending_cap_reached", "calls_refused api"]],
  ])("a call of 450 at 0, with blocks of 100 at $0.10 and a cap of %i cents", async (capCents, reason, effects) => {
    const account = open("monthly", JANUARY, { allowance: { api: 0 }, top_up_rate: { api: "0.10" } });
    const pools = [{ pool: "api", blockUnits: 2 * BLOCK, thresholdUnits: null, rate: "0.10" }];
    await account.run({ type: "configure", autoTopUp: { capCents, pools, paused: null } });
    for (let call = 0; call < 3; call++)
      await expect(account.charge(450)).rejects.toMatchObject({ details: { reason } });
    expect(await account.effects()).toEqual(effects);
  });

  test("refunds of a fifth and then half of 500 credits take back 100 and then 150", async () => {
    const account = open("monthly", JANUARY);
    const { id: grantId } = await account.buy(500n);
    const refund = (takenBack: bigint) =>
      account.run({ type: "adjust_grant", grantId, takenBack, frozen: false, reason: "Refunded" });
    expect([(await refund(100n)).unspent, (await refund(250n)).unspent]).toEqual([400n, 250n]);
  });
});

test("landing on exactly 80%, with 50 more calls after it, raises one alert", async () => {
  const account = open("monthly", JANUARY, { allowance: { api: 1000 } });
  await account.charge(800);
  for (let call = 0; call < 50; call++) await account.charge(1);
  expect(await account.effects()).toEqual(["threshold api 80"]);
});

test("a reversal gives the key's budget back, once", async () => {
  const account = open("monthly", JANUARY);
  const { entry } = await account.charge(70, "budgeted");
  await expect(account.charge(1, "budgeted")).rejects.toMatchObject({ code: "key_budget_exceeded" });
  await account.run({ type: "reverse", entryId: entry.id });
  expect(await account.run({ type: "reverse", entryId: entry.id })).toMatchObject({ repeated: true });
  expect((await account.charge(70, "budgeted")).balance).toMatchObject({ used: 70n, remaining: 30n });
});

test("an account's time does not run backwards with a server's clock", async () => {
  const account = open("monthly", JANUARY);
  await account.at("2027-02-01T00:00:01Z").charge(100);
  await expect(account.at("2027-01-31T23:59:00Z").charge(1)).rejects.toMatchObject({ code: "insufficient_credits" });
});

test("a withheld answer's hold still counts against a rate limit in credits", async () => {
  const account = open("monthly", JANUARY, { credit_rate_limits: { api: { minute: 50 } } });
  const hold = await account.hold(30);
  const { entry } = await account.run({ type: "capture", hold, cost: costOf(300), withholdable: true });
  expect([entry.credits, entry.detail.withheld]).toEqual([0n, { code: "insufficient_credits", left: 100, units: 300 }]);
  await expect(account.charge(21)).rejects.toMatchObject({ code: "rate_limited" });
  expect((await account.charge(20)).entry.credits).toBe(20n);
});
