import { maxOf, minOf } from "@/lib/kit/amounts";
import type { MoneyEntry, MoneyKind, Payment } from "./types";

export type NewMoney = Pick<MoneyEntry, "kind" | "reference" | "at" | "cents" | "taxCents"> &
  Partial<Pick<MoneyEntry, "cashCents" | "carriedCents">>;

/** A payment's money entries, added up. Amounts include tax. */
export interface Totals {
  /** What the customer paid, from a card or from their balance at Stripe. */
  totalCents: bigint;
  taxCents: bigint;
  /** What the card was charged. It includes any earlier amount that was carried to this invoice. */
  cashCents: bigint;
  /** An amount too small to charge, which Stripe adds to the next invoice. */
  carriedCents: bigint;
  /** Refunds and credit notes. */
  refundedCents: bigint;
  /** Refunds, credit notes and lost disputes, up to the total. */
  returnedCents: bigint;
  /** What the card was charged and has not got back. */
  cashLeftCents: bigint;
  dispute: "open" | "won" | "lost" | null;
  /** What the invoice asked for, where it awaited its payment. */
  invoicedCents: bigint;
  writtenOffCents: bigint;
}

export function totalsOf({ money }: { money: readonly NewMoney[] }): Totals {
  const sum = (field: "cents" | "taxCents" | "cashCents" | "carriedCents", ...kinds: MoneyKind[]): bigint =>
    money.reduce((total, entry) => (kinds.includes(entry.kind) ? total + (entry[field] ?? 0n) : total), 0n);
  const [totalCents, cashCents] = [sum("cents", "payment"), sum("cashCents", "payment")];
  const [refundedCents, lostCents] = [sum("cents", "refund", "credit_note"), sum("cents", "chargeback")];
  const decided = lostCents > 0n ? "lost" : money.some(({ kind }) => kind === "dispute") ? "won" : null;
  return {
    totalCents,
    cashCents,
    refundedCents,
    invoicedCents: sum("cents", "invoice"),
    writtenOffCents: sum("cents", "write_off"),
    taxCents: sum("taxCents", "payment"),
    carriedCents: sum("carriedCents", "payment"),
    returnedCents: minOf(totalCents, refundedCents + lostCents),
    cashLeftCents: maxOf(0n, cashCents - sum("cashCents", "refund", "chargeback")),
    dispute: sum("cents", "dispute") > 0n ? "open" : decided,
  };
}

/** The part of a payment's price that Farebox has itself ordered back, such as for a reversed charge. */
export function ownGiveBackCents({ giveBacks }: Pick<Payment, "giveBacks">): bigint {
  return giveBacks.reduce((sum, { by, cents }) => sum + (by === "farebox" ? BigInt(cents) : 0n), 0n);
}

export function isWhollyReturned({ totalCents, returnedCents }: Totals): boolean {
  return totalCents > 0n && returnedCents === totalCents;
}

/**
 * How many bought credits their refunds and lost disputes take back, rounded in the customer's favour. While their
 * invoice is unpaid, its credit notes and its write-off take them back.
 */
export function unitsTakenBack(units: bigint, totals: Totals): bigint {
  const { totalCents, returnedCents, invoicedCents, refundedCents, writtenOffCents } = totals;
  if (totalCents > 0n) return (units * returnedCents) / totalCents;
  return invoicedCents > 0n ? (units * minOf(invoicedCents, refundedCents + writtenOffCents)) / invoicedCents : 0n;
}

/** `part / whole` of `cents`, rounded half up. */
export function shareOf(cents: bigint, part: bigint, whole: bigint): bigint {
  return whole === 0n ? 0n : (2n * cents * part + whole) / (2n * whole);
}

/**
 * The entries to append so that, for each of Stripe's objects, those of `kinds` add up to `wanted`. Entries never
 * change, so a refund that fails or a dispute that ends is undone by a negative entry, dated `now`.
 */
export function entriesToReach(
  { money }: Pick<Payment, "money">,
  kinds: readonly MoneyKind[],
  wanted: readonly NewMoney[],
  now: Date,
): NewMoney[] {
  const gaps = new Map(
    wanted.map((entry) => [`${entry.kind} ${entry.reference}`, { ...entry, cashCents: entry.cashCents ?? 0n }]),
  );
  for (const { kind, reference, cents, taxCents, cashCents } of money.filter(({ kind }) => kinds.includes(kind))) {
    const gap = gaps.get(`${kind} ${reference}`) ?? { kind, reference, cents: 0n, taxCents: 0n, cashCents: 0n };
    gaps.set(`${kind} ${reference}`, {
      kind,
      reference,
      at: now,
      cents: gap.cents - cents,
      taxCents: gap.taxCents - taxCents,
      cashCents: gap.cashCents - cashCents,
    });
  }
  return [...gaps.values()].filter(({ cents }) => cents !== 0n);
}
