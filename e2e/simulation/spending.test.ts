import { describe, expect, test } from "vitest";
import { describeAlert } from "@/lib/alerts";
import {
  autoTopUpState,
  mostOverageCents,
  openOverageCents,
  overageCents,
  spendingFacts,
  topUpRules,
} from "@/lib/billing/spending";
import { quoteAutoTopUp } from "@/lib/billing/spending/quote-auto-top-up";
import type { Overrides } from "@/lib/catalog/types";
import type { Command, CommandType, ResultOf } from "@/lib/ledger/commands";
import { type AlertNotice, OVERAGE_DUE, OVERAGE_REVERSED, type OverageDue } from "@/lib/ledger/events";
import { callOf, costOf } from "./commands";
import { CoreSubject } from "./core-subject";
import { changePlan } from "./plan-changes";
import { inWords, topUpsIn } from "./subject";
import type { PlanId } from "./terms";

// What pages and mails say of money, beside what the decision core then does.

const FEBRUARY = "2027-02-01T00:00:00Z";
const overageAt = (rate: string) => ({ allowance: { api: 0 }, overage: { api: { rate, max: 10_000 } } });
const topUpsAt = (rate: string, api = 0) => ({ allowance: { api }, top_up_rate: { api: rate } });
const SPENT: AlertNotice = {
  kind: "threshold",
  pool: "api",
  percent: 100,
  data: { drawn: "1", allowance: "1", remaining: "0", resetsAt: null },
};

function open(plan: PlanId, overrides: Overrides = {}) {
  let now = Date.parse("2027-01-01T00:00:00Z");
  const core = new CoreSubject(plan, now, overrides);
  const run = ((command) => core.run(command, now)) as <Type extends CommandType>(
    command: Command<Type> & { type: Type },
  ) => Promise<ResultOf<Type>>;
  const view = () => run({ type: "read" });
  const charge = (credits: number) => {
    const call = callOf(core, { operation: "search", key: null, credits, request: 0, max: null });
    return run({ type: "charge", call, cost: costOf(credits) });
  };
  return {
    ...{ core, run, view, charge },
    at: (time: string) => (now = Date.parse(time)),
    terms: (given: Overrides) => changePlan(run, { overrides: given }),
    agree(capCents: number, blockUnits: number, thresholdUnits: number | null = null) {
      const pools = [{ pool: "api", blockUnits, thresholdUnits, rate: "0.10" }];
      return run({ type: "configure", hasCard: true, autoTopUp: { capCents, pools, paused: null } });
    },
    /** Makes a call that sets off a top-up, pays that, and spends what it bought. */
    async spendTopUp() {
      await charge(1).catch(() => {});
      const [{ id, units }] = topUpsIn(await core.takeEffects());
      await run({ type: "settle_top_up", id, paid: true });
      await run({
        type: "grant",
        kind: "top_up",
        pool: "api",
        units: BigInt(units),
        reason: "Bought",
        expiresAt: null,
      });
      await charge(units);
    },
    state: async () => autoTopUpState(await view()),
    async advice(alert = SPENT) {
      const { message, halt } = describeAlert(alert, await view());
      return halt ? `${halt} ${message}` : message;
    },
    effects: async () => inWords(await core.takeEffects()),
    jobs: async (kind: string) =>
      (await core.takeEffects()).flatMap((each) => ("kind" in each && each.kind === kind ? each.payload : [])),
  };
}

describe("overage", () => {
  test("at two rates shows the $44 that is then invoiced", async () => {
    const account = open("postpaid", overageAt("0.008"));
    await account.charge(5000);
    await account.terms(overageAt("0.004"));
    await account.charge(1000);
    const view = await account.view();
    expect([openOverageCents(view), mostOverageCents(view)]).toEqual([4400n, 6000n]);
    account.at(FEBRUARY);
    expect(openOverageCents(await account.view())).toBe(0n);
    const [due] = (await account.jobs(OVERAGE_DUE.name)) as OverageDue[];
    expect([overageCents(view.catalog, due.lines), due.afterSeq, due.throughSeq]).toEqual([4400n, 0, 2]);
  });

  test("keeps its cost under a lowered ceiling, and is no longer open once handed over", async () => {
    const account = open("postpaid", overageAt("0.008"));
    await account.charge(5000);
    await account.run({ type: "configure", overageCeilings: [{ pool: "api", units: 1000 }] });
    const view = await account.view();
    expect([openOverageCents(view), mostOverageCents(view)]).toEqual([4000n, 4000n]);
    expect(await account.advice()).toMatch(/^Overage has reached its ceiling for this cycle\. To make more calls/);
    await account.terms({ overage: {} });
    await account.terms(overageAt("0.004"));
    expect(openOverageCents(await account.view())).toBe(0n);
  });

  test("needs a card, an admin's say or negotiated terms", async () => {
    const account = open("postpaid");
    await account.charge(60);
    await expect(account.charge(1)).rejects.toThrow("Overage needs a saved card, which an owner can add");
    expect(await account.advice()).toMatch(/^Overage needs a saved card/);
    for (const control of ["hasCard", "overageWithoutCard"]) {
      await account.run({ type: "configure", [control]: true });
      await account.charge(1);
      await account.run({ type: "configure", [control]: false });
      await expect(account.charge(1)).rejects.toThrow("needs a saved card");
    }
    await account.terms(overageAt("0.008"));
    expect((await account.charge(1)).entry.fromOverage).toBe(1n);
  });

  test("is promised only where it can be drawn", async () => {
    const account = open("postpaid", overageAt("0.008"));
    expect(await account.advice()).toBe(
      "Further calls are billed as overage at $0.008 a credit, up to your ceiling of 10,000 credits ($80).",
    );
    await account.run({ type: "configure", overageBlocked: true });
    expect(await account.advice()).toMatch(/^Overage is stopped while an invoice is unpaid or disputed\./);
    await account.run({ type: "configure", overageBlocked: false, overageCeilings: [{ pool: "api", units: 0 }] });
    expect(await account.advice()).toMatch(/^To make more calls/);
  });
});

describe("auto top-up", () => {
  test("has stopped when no block fits the cap, with no card, and on a plan that sells none", async () => {
    const account = open("monthly", topUpsAt("0.10"));
    await account.agree(12_000, 500);
    await account.spendTopUp();
    expect(await account.state()).toEqual({ status: "on" });
    expect(await account.advice()).toBe("Auto top-up buys more as calls need them, up to your spending cap of $120.");
    await account.spendTopUp();
    expect(await account.state()).toMatchObject({ status: "stopped", cause: "cap" });
    expect(await account.advice()).toMatch(
      /^Auto top-up has stopped\. Another block would pass the spending cap of \$120\./,
    );
    account.at(FEBRUARY);
    expect(await account.state()).toEqual({ status: "on" });
    await account.run({ type: "configure", hasCard: false });
    expect(await account.state()).toMatchObject({ status: "stopped", cause: "no_card" });
    await changePlan(account.run, { plan: "free", overrides: {} });
    expect(await account.state()).toMatchObject({ status: "stopped", cause: "not_sold" });
  });

  test("alerts again that day for a new cap, and not for the same one", async () => {
    const account = open("monthly", topUpsAt("0.10"));
    const alertsAtCap = async () => {
      await expect(account.charge(1)).rejects.toMatchObject({ details: { reason: "spending_cap_reached" } });
      return (await account.effects()).includes("spending_cap_reached");
    };
    await account.agree(2500, 200);
    await account.spendTopUp();
    expect(await alertsAtCap()).toBe(true);
    await account.agree(2500, 200);
    expect(await alertsAtCap()).toBe(false);
    await account.agree(4000, 200);
    await account.spendTopUp();
    expect(await alertsAtCap()).toBe(true);
  });

  test("that is paused says so after a purchase by hand", async () => {
    const account = open("monthly", topUpsAt("0.10"));
    await account.agree(2500, 100);
    await account.run({ type: "pause_top_ups", reason: "declined" });
    const bought = {
      kind: "top_up_bought",
      pool: "api",
      data: { credits: "100", cents: 1000, automatic: false },
    } as const;
    expect(await account.advice(bought)).toMatch(/^Auto top-up is paused\. The last payment/);
    expect(await account.advice()).not.toContain("buys more");
  });

  test("resumes at the agreed rate, unless a refund came meanwhile", async () => {
    const account = open("monthly", topUpsAt("0.10"));
    await account.agree(2500, 100);
    await account.terms(topUpsAt("0.15"));
    expect(await account.state()).toMatchObject({ status: "paused", cause: "rate_rise" });
    await account.terms(topUpsAt("0.10"));
    expect(await account.state()).toEqual({ status: "on" });
    await account.terms(topUpsAt("0.15"));
    await account.run({ type: "pause_top_ups", reason: "refund" });
    await account.terms(topUpsAt("0.10"));
    expect(await account.state()).toMatchObject({ status: "paused", cause: "refund" });
  });

  test.each([
    { left: 50, threshold: 1000, cap: 50_000, overage: false, cents: 10_000 },
    { left: 50, threshold: 1000, cap: 4500, overage: false, cents: 4000 },
    { left: 1, threshold: 1000, cap: 50_000, overage: false, cents: 11_000 },
    { left: 0, threshold: 99, cap: 50_000, overage: false, cents: 2000 },
    { left: 0, threshold: 99, cap: 50_000, overage: true, cents: 1000 },
    { left: 0, threshold: null, cap: 50_000, overage: false, cents: 1000 },
    { left: 0, threshold: null, cap: 50_000, overage: true, cents: undefined },
    { left: 50, threshold: 10, cap: 50_000, overage: false, cents: undefined },
  ])("quotes the first purchase that the next call makes: %o", async ({ left, threshold, cap, overage, cents }) => {
    const account = open("monthly", { ...(overage && overageAt("0.008")), ...topUpsAt("0.10", left) });
    await account.agree(cap, 100, threshold);
    const view = await account.view();
    const { purchase } = quoteAutoTopUp(spendingFacts(view), topUpRules(view), BigInt(cap)).rules[0];
    await account.charge(1).catch(() => {});
    const [bought] = topUpsIn(await account.core.takeEffects());
    expect([purchase ? Number(purchase.cents) : undefined, bought?.cents]).toEqual([cents, cents]);
  });

  test("says whether overage comes first, and what the two can cost together", async () => {
    const account = open("monthly", { ...overageAt("0.008"), ...topUpsAt("0.10") });
    await account.agree(1000, 100);
    const view = await account.view();
    expect(quoteAutoTopUp(spendingFacts(view), topUpRules(view), 1000n)).toMatchObject({
      rules: [{ first: "overage" }],
      mostCents: 9000n,
    });
    expect(await account.advice()).toMatch(
      /^Further calls are first billed as overage.*\(\$80\)\. Only then.*cap of \$10\.$/,
    );
    await account.agree(1000, 100, 0);
    expect(await account.advice()).toMatch(
      /^Auto top-up buys more first, up to your spending cap of \$10\..*\(\$80\)\.$/,
    );
  });

  test("that takes days keeps no call waiting", async () => {
    const account = open("monthly", topUpsAt("0.10"));
    await account.agree(2500, 100);
    const { topUpId } = (await account.charge(1).catch((error) => error)).hints;
    await account.run({ type: "delay_top_up", id: topUpId });
    const refusal = await account.charge(1).catch((error) => error);
    expect([refusal.details.reason, refusal.hints.topUpId]).toEqual(["top_up_pending", undefined]);
  });
});

describe("reversing a charge of a cycle that has ended", () => {
  test.each([false, true])("with regrant %s tells what comes back, and owes its overage's money", async (regrant) => {
    const account = open("postpaid", { ...overageAt("0.008"), allowance: { api: 400 } });
    const { entry } = await account.charge(500);
    account.at(FEBRUARY);
    const told = { credits: 0, ended: 400, regranted: 0, overageDropped: 0, overageRefunded: 100 };
    expect(await account.run({ type: "preview_reversal", entryId: entry.id })).toEqual(told);
    const reversal = (await account.run({ type: "reverse", entryId: entry.id, regrant })).entry;
    expect(reversal.detail.returned).toEqual({ ...told, regranted: regrant ? 400 : 0 });
    expect(reversal.remaining).toBe(regrant ? 800n : 400n);
    expect(await account.jobs(OVERAGE_REVERSED.name)).toEqual([
      { accountId: entry.accountId, entryId: entry.id, seq: entry.seq, pool: "api", units: 100, rate: "0.008" },
    ]);
  });
});

describe("a command that breaks an invariant fails alone", () => {
  test("a charge below 0", async () => {
    const account = open("monthly", topUpsAt("0.10", 100));
    await expect(account.charge(-5)).rejects.toThrow("A charge drew below 0");
    expect((await account.charge(5)).balance.remaining).toBe(95n);
  });

  test("a timeline that is out of order", async () => {
    const account = open("monthly");
    const { standing, now } = await account.view();
    const coming = [2000, 1000].map((ms) => ({ ...standing.timeline.present, from: now + ms }));
    const timeline = { ...standing.timeline, coming };
    await expect(account.run({ type: "set_timeline", timeline })).rejects.toThrow("out of order");
    expect((await account.view()).standing.timeline.coming).toEqual([]);
  });
});
