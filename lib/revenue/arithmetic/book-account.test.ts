import { describe, expect, it } from "vitest";
import { bookAccount } from "./book-account";
import { imbalanceOf, NO_FIGURES } from "./figures";

const day = (date) => Date.parse(`2027-${date}`);
const money = (kind, date, cents, more = {}) => {
  const cashCents = ["payment", "refund", "chargeback"].includes(kind) ? BigInt(cents) : 0n;
  return { kind, at: day(date), cents: BigInt(cents), taxCents: 0n, cashCents, period: null, ...more };
};
const credits = (units, expiry?) => ({
  sold: "credits",
  grant: { units: BigInt(units), expiresAt: expiry ? day(expiry) : null },
});
const PLAN = { sold: "plan", grant: null };
const period = { start: day("03-17"), end: day("04-17") };

/** Books one sale from March on, a month for each item, and gives each month's figures that are not 0. */
function follow(terms, ...months) {
  let [before, sale] = [NO_FIGURES, null];
  return months.map(({ money = [], used = 0, gone = used, closed = false, unbilled = 0, recurring = 0 }, index) => {
    const [start, end] = [index + 2, index + 3].map((month) => Date.UTC(2027, month));
    const facts = { paymentId: "pay", orderedBack: false, ...terms, before: sale, money };
    const sales = [{ ...facts, usedUnits: BigInt(used), goneUnits: BigInt(gone) }];
    const balances = { unbilledCents: BigInt(unbilled), recurringCents: BigInt(recurring) };
    const { figures, lines } = bookAccount({ before, isClosed: closed, sales, ...balances }, { start, end, now: end });
    expect([imbalanceOf(figures), figures.deferredOpening]).toEqual([0n, before.deferredClosing]);
    [before, sale] = [figures, lines[0].sale];
    const shown = Object.entries(figures).filter(([name, cents]) => cents !== 0n && !/Opening|^earned/.test(name));
    return Object.fromEntries(shown.map(([name, cents]) => [name, Number(cents)]));
  });
}

describe("credits", () => {
  const bought = money("payment", "03-10", 10_000);

  it("earn their price as they are drawn, and the rest when they expire", () => {
    expect(follow(credits(1000, "04-20"), { money: [bought], used: 250 }, { used: 100 })).toEqual([
      { billed: 10_000, cash: 10_000, creditsUsed: 2500, deferredClosing: 7500 },
      { creditsUsed: 1000, creditsExpired: 6500 },
    ]);
  });

  it("round the running total, so that the grant earns exactly its price", () => {
    const paid = { money: [money("payment", "03-10", 1000)], used: 1 };
    expect(follow(credits(3), paid, { used: 2 }).map((month) => month.creditsUsed)).toEqual([333, 667]);
    expect(follow(credits(3), paid, { used: 1 }, { used: 1 }).map((month) => month.creditsUsed)).toEqual([
      333, 334, 333,
    ]);
  });

  it("take a refund from what is deferred, and any more from what was earned", () => {
    const first = { money: [money("refund", "04-02", 1000)], gone: 100 };
    // Of the 400 credits that the second refund takes back, 300 are spent.
    const second = { money: [money("refund", "05-02", 4000)], gone: 100, used: -300 };
    expect(follow(credits(1000), { money: [bought], used: 800 }, first, second).slice(1)).toEqual([
      { refunded: 1000, cash: -1000, deferredClosing: 1000 },
      { refunded: 4000, cash: -4000, creditsUsed: -3000 },
    ]);
  });

  it("lower what expired before what was used, when refunded after their end", () => {
    const months = follow(
      credits(1000, "03-20"),
      { money: [bought], used: 300 },
      { money: [money("refund", "04-02", 8000)] },
    );
    expect(months[1]).toEqual({ refunded: 8000, cash: -8000, creditsExpired: -7000, creditsUsed: -1000 });
  });

  it("expire when taken back with no refund or when their account closes, and come back with a reversal", () => {
    expect(follow(credits(1000), { money: [bought], used: 200, gone: 500 }, { used: -50 }, { closed: true })).toEqual([
      { billed: 10_000, cash: 10_000, creditsUsed: 2000, creditsExpired: 3000, deferredClosing: 5000 },
      { creditsUsed: -500, deferredClosing: 5500 },
      { creditsExpired: 5500 },
    ]);
  });

  it("leave tax out of all but cash", () => {
    const paid = money("payment", "03-10", 11_000, { taxCents: 1000n });
    const refund = money("refund", "04-01", 1100, { taxCents: 100n });
    expect(follow(credits(1000), { money: [paid] }, { money: [refund], gone: 100 })).toEqual([
      { billed: 10_000, tax: 1000, cash: 11_000, deferredClosing: 10_000 },
      { refunded: 1000, tax: -100, cash: -1100, deferredClosing: 9000 },
    ]);
  });
});

describe("a subscription", () => {
  const paid = money("payment", "03-17", 31_000, { period });

  it("is earned evenly over its period", () => {
    expect(follow(PLAN, { money: [paid] }, {})).toEqual([
      { billed: 31_000, cash: 31_000, subscriptions: 15_000, deferredClosing: 16_000 },
      { subscriptions: 16_000 },
    ]);
  });

  it("spreads what a refund leaves deferred over the rest of the period", () => {
    // By the 25th, 80.00 is earned. The 115.00 that the refund leaves is spread over 23 days, 7 of them in March.
    const months = follow(PLAN, { money: [paid, money("refund", "03-25", 11_500)] }, {});
    expect(months.map((month) => month.subscriptions)).toEqual([11_500, 8000]);
  });

  it("gives up what it had earned in the month of a whole refund", () => {
    expect(follow(PLAN, { money: [paid] }, { money: [money("chargeback", "04-05", 31_000)] })[1]).toEqual({
      ...{ refunded: 31_000, cash: -31_000, subscriptions: -15_000 },
    });
  });

  it("is billed once by its invoice, and earns its past when it is paid after a write-off", () => {
    const [invoice, writeOff] = [money("invoice", "03-17", 31_000, { period }), money("write_off", "04-02", 31_000)];
    const late = [{ ...paid, at: day("05-03") }, money("write_off", "05-03", -31_000)];
    expect(follow(PLAN, { money: [invoice] }, { money: [writeOff] }, { money: late })).toEqual([
      { billed: 31_000, subscriptions: 15_000, deferredClosing: 16_000, receivableClosing: 31_000 },
      { refunded: 31_000, subscriptions: -15_000 },
      { refunded: -31_000, cash: 31_000, subscriptions: 31_000 },
    ]);
  });

  it("that bought nothing stays deferred until it is refunded", () => {
    const months = [{ money: [money("payment", "03-31", 500)] }, { money: [money("refund", "04-01", 500)] }];
    expect(follow({ ...PLAN, orderedBack: true }, ...months)).toEqual([
      { billed: 500, cash: 500, deferredClosing: 500 },
      { refunded: 500, cash: -500 },
    ]);
  });
});

it("earns overage when it is drawn, and not again when it is invoiced", () => {
  const invoiced = { money: [money("payment", "04-10", 900)], unbilled: 50 };
  expect(follow({ sold: "overage", grant: null }, { unbilled: 600 }, invoiced)).toEqual([
    { overage: 600, unbilledClosing: 600 },
    { overage: 350, billed: 900, cash: 900, unbilledClosing: 50 },
  ]);
});

it("sorts a change in recurring revenue into new, expansion, contraction and churn", () => {
  expect(follow(PLAN, ...[100, 300, 250, 0].map((recurring) => ({ recurring })))).toEqual([
    { recurringNew: 100, recurringClosing: 100 },
    { recurringExpansion: 200, recurringClosing: 300 },
    { recurringContraction: 50, recurringClosing: 250 },
    { recurringChurn: 250 },
  ]);
});
