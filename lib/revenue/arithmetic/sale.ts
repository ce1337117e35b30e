import { shareOf } from "@/lib/billing/books/money";
import type { MoneyKind } from "@/lib/billing/books/types";
import { maxOf, minOf, type Units } from "@/lib/kit/amounts";
import type { Instant } from "@/lib/kit/time";
import { type Figures, NO_FIGURES } from "./figures";

// A sale is one payment, followed from month to month. Each month works out the sale's totals to date and books their
// change, so rounding never adds up, and whatever is learnt late falls into the month that learns it.

/** A month runs from `start` up to, but without, `end`. While it is open, its figures are those at `now`. */
export interface MonthSpan {
  start: Instant;
  end: Instant;
  now: Instant;
}

export interface MoneyFact {
  kind: MoneyKind;
  /** When Farebox learnt of it. */
  at: Instant;
  /** With `taxCents` in it. */
  cents: bigint;
  taxCents: bigint;
  cashCents: bigint;
  period: Period | null;
}

interface Period {
  start: Instant;
  end: Instant;
}

export interface SaleFacts {
  paymentId: string;
  sold: "plan" | "credits" | "overage";
  /** The payment bought nothing, wholly or in part, so its refund was ordered when it was paid. */
  orderedBack: boolean;
  grant: { units: Units; expiresAt: Instant | null } | null;
  /** The sale as the last month that booked it left it. */
  before: Sale | null;
  /** What is new since then, oldest first. */
  money: MoneyFact[];
  /** The credits drawn since then, less those that came back and those whose price was refunded after they were spent. */
  usedUnits: Units;
  /** The credits that left the grant since then, whether drawn or taken back. */
  goneUnits: Units;
}

/** A sale's totals to date. */
export interface Sale {
  isPaid: boolean;
  /** `billedCents` and `returnedCents` include their tax. */
  billedCents: bigint;
  returnedCents: bigint;
  billedTaxCents: bigint;
  returnedTaxCents: bigint;
  cashCents: bigint;
  period: Period | null;
  /** After a refund, what is still deferred is spread from that moment over the rest of the period. */
  spread: { from: Instant; earnedCents: bigint } | null;
  usedUnits: Units;
  goneUnits: Units;
  earned: Earned;
}

type Earned = Pick<Figures, "subscriptions" | "creditsUsed" | "creditsExpired" | "overage">;

const NOTHING_EARNED: Earned = { subscriptions: 0n, creditsUsed: 0n, creditsExpired: 0n, overage: 0n };
const UNSOLD: Sale = {
  isPaid: false,
  billedCents: 0n,
  returnedCents: 0n,
  billedTaxCents: 0n,
  returnedTaxCents: 0n,
  cashCents: 0n,
  period: null,
  spread: null,
  usedUnits: 0n,
  goneUnits: 0n,
  earned: NOTHING_EARNED,
};

export function hasPassed(time: Instant | null, { end, now }: MonthSpan): boolean {
  return time !== null && time < end && time <= now;
}

/** One sale in one month: its figures, and its totals for the next month. */
export function bookSale(facts: SaleFacts, month: MonthSpan, accountClosed: boolean): { sale: Sale; figures: Figures } {
  const before = facts.before ?? UNSOLD;
  const sale = { ...before };
  sale.usedUnits += facts.usedUnits;
  sale.goneUnits += facts.goneUnits;
  addMoney(sale, facts.money, month);
  sale.earned = { ...NOTHING_EARNED, ...earnedToDate(sale, facts, month, accountClosed) };

  const change = (centsOf: (sale: Sale) => bigint): bigint => centsOf(sale) - centsOf(before);
  const figures: Figures = {
    ...NO_FIGURES,
    deferredOpening: deferredOf(before),
    billed: change(priceOf),
    refunded: change(refundedOf),
    earned: change(earnedOf),
    subscriptions: change(({ earned }) => earned.subscriptions),
    creditsUsed: change(({ earned }) => earned.creditsUsed),
    creditsExpired: change(({ earned }) => earned.creditsExpired),
    overage: change(({ earned }) => earned.overage),
    deferredClosing: deferredOf(sale),
    cash: change(({ cashCents }) => cashCents),
    tax: change(({ isPaid, billedTaxCents, returnedTaxCents }) => (isPaid ? billedTaxCents - returnedTaxCents : 0n)),
    receivableClosing: sale.isPaid ? 0n : maxOf(0n, keptOf(sale)),
  };
  return { sale, figures };
}

function priceOf({ billedCents, billedTaxCents }: Sale): bigint {
  return billedCents - billedTaxCents;
}

function refundedOf({ returnedCents, returnedTaxCents }: Sale): bigint {
  return returnedCents - returnedTaxCents;
}

/** What the sale will have earned in the end. It is below 0 if a payment was both refunded and lost in a dispute. */
function keptOf(sale: Sale): bigint {
  return priceOf(sale) - refundedOf(sale);
}

function earnedOf({ earned }: Sale): bigint {
  return earned.subscriptions + earned.creditsUsed + earned.creditsExpired + earned.overage;
}

function deferredOf(sale: Sale): bigint {
  return keptOf(sale) - earnedOf(sale);
}

function addMoney(sale: Sale, money: readonly MoneyFact[], month: MonthSpan): void {
  let before = { ...sale };
  for (const [index, fact] of money.entries()) {
    addFact(sale, fact);
    // Entries of one moment count together, since one may only undo another.
    if (money[index + 1]?.at === fact.at) continue;
    if (sale.period && refundedOf(sale) !== refundedOf(before)) {
      const from = Math.max(fact.at, month.start);
      const served = earnedOverTime(before.period ? before : { ...sale, ...NOT_RETURNED }, from);
      sale.spread = refundedOf(sale) === 0n ? null : { from, earnedCents: minOf(served, keptOf(sale)) };
    }
    before = { ...sale };
  }
}

const NOT_RETURNED = { returnedCents: 0n, returnedTaxCents: 0n };

function addFact(sale: Sale, { kind, cents, taxCents, cashCents, period }: MoneyFact): void {
  if (kind === "payment") {
    // The payment of an invoice takes the invoice's place, so the two are billed once.
    Object.assign(sale, { isPaid: true, billedCents: cents, billedTaxCents: taxCents, period });
    sale.cashCents += cashCents;
  } else if (kind === "invoice") {
    if (sale.isPaid) return;
    sale.billedCents += cents;
    sale.billedTaxCents += taxCents;
    sale.period = period;
  } else if (kind !== "dispute") {
    sale.returnedCents += cents;
    sale.returnedTaxCents += taxCents;
    sale.cashCents -= cashCents;
  }
}

function earnedToDate(sale: Sale, facts: SaleFacts, month: MonthSpan, accountClosed: boolean): Partial<Earned> {
  const { sold, grant, orderedBack } = facts;
  const kept = keptOf(sale);
  // A sale that has given nothing stays deferred, until its credits arrive or its money goes back.
  const withNothingGiven = minOf(0n, kept);
  if (sold === "overage") return { overage: kept };
  if (sold === "credits") {
    if (!grant) return { creditsUsed: withNothingGiven };
    return earnedByCredits(sale, grant.units, accountClosed || hasPassed(grant.expiresAt, month));
  }
  if (sale.period) return { subscriptions: earnedOverTime(sale, Math.min(month.end, month.now)) };
  // Otherwise it is an item that the seller added at Stripe, which covers no time.
  return { subscriptions: orderedBack && sale.isPaid ? withNothingGiven : kept };
}

function earnedOverTime(sale: Sale, time: Instant): bigint {
  const { period, spread } = sale;
  const kept = keptOf(sale);
  if (!period || time >= period.end) return kept;
  const earned = minOf(spread?.earnedCents ?? 0n, kept);
  const from = Math.max(period.start, spread?.from ?? period.start);
  return time <= from ? earned : earned + shareOf(kept - earned, BigInt(time - from), BigInt(period.end - from));
}

function earnedByCredits(sale: Sale, units: Units, hasEnded: boolean): Partial<Earned> {
  const { billedCents, returnedCents, goneUnits } = sale;
  const kept = keptOf(sale);
  const worth = (some: Units): bigint => shareOf(priceOf(sale), some, units);
  const usedUnits = maxOf(0n, sale.usedUnits);
  const refundedUnits = billedCents > 0n ? (units * returnedCents) / billedCents : 0n;
  const forfeitedUnits = maxOf(0n, goneUnits - usedUnits - refundedUnits);
  const isEmpty = goneUnits >= units;
  const creditsUsed = isEmpty && forfeitedUnits === 0n ? kept : minOf(kept, worth(usedUnits));
  const rest = kept - creditsUsed;
  const forfeited = worth(usedUnits + forfeitedUnits) - worth(usedUnits);
  return { creditsUsed, creditsExpired: hasEnded || isEmpty ? rest : minOf(rest, forfeited) };
}
