import { decimal, pow10, type Units, unitsToText } from "./amounts";

const NO_DECIMALS = new Set("bif clp djf gnf isk jpy kmf krw mga pyg rwf ugx vnd vuv xaf xof xpf".split(" "));
const THREE_DECIMALS = new Set("bhd jod kwd omr tnd".split(" "));

/** Stripe's largest card payment in most currencies, in minor units. */
const MAX_PAYMENT_CENTS = 99_999_999n;
const LARGER_PAYMENTS: Readonly<Record<string, bigint>> = {
  cop: 999_999_999_900n,
  huf: 999_999_999_900n,
  idr: 999_999_999_999n,
  inr: 999_999_999n,
  jpy: 9_999_999_999n,
  lbp: 9_999_999_999_900n,
};

/** The largest amount that a card can be charged, in minor units. */
export function maxPaymentCents(currency: string): bigint {
  return LARGER_PAYMENTS[currency] ?? MAX_PAYMENT_CENTS;
}

/** How many decimals the currency's minor unit has. "Cents" in names means that unit, whatever the currency. */
export function currencyDecimals(currency: string): number {
  return NO_DECIMALS.has(currency) ? 0 : THREE_DECIMALS.has(currency) ? 3 : 2;
}

/** Money as the API and webhooks write it, such as "100.00". */
export function moneyText(cents: bigint, currency: string): string {
  if (cents < 0n) return `-${moneyText(-cents, currency)}`;
  const decimals = currencyDecimals(currency);
  const [whole, fraction = ""] = unitsToText(cents, decimals).split(".");
  return decimals === 0 ? `${whole}` : `${whole}.${fraction.padEnd(decimals, "0")}`;
}

/** What every payment must be a multiple of, in minor units. Stripe wants a third decimal to be 0. */
export function paymentStep(currency: string): bigint {
  return THREE_DECIMALS.has(currency) ? 10n : 1n;
}

/** `dividend / divisor` minor units, rounded half up to an amount that can be paid. */
export function payableCents(dividend: bigint, divisor: bigint, currency: string): bigint {
  const step = paymentStep(currency);
  return ((2n * dividend + divisor * step) / (2n * divisor * step)) * step;
}

/** What `units` cost at `rate` a credit, rounded once. */
export function costCents(units: Units, poolDecimals: number, rate: string, currency: string): bigint {
  const { digits, scale } = decimal(rate);
  return payableCents(units * digits * pow10(currencyDecimals(currency)), pow10(scale + poolDecimals), currency);
}
