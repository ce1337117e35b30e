import { unitsToText } from "@/lib/kit/amounts";
import { currencyDecimals, maxPaymentCents, paymentStep } from "@/lib/kit/money";

/** Stripe's smallest charge in minor units, where it is not 50. */
const MINIMUM_CENTS: Readonly<Record<string, bigint>> = {
  aed: 200n,
  bgn: 100n,
  czk: 1500n,
  dkk: 250n,
  gbp: 30n,
  hkd: 400n,
  huf: 17_500n,
  mxn: 1000n,
  myr: 200n,
  nok: 300n,
  pln: 200n,
  ron: 200n,
  sek: 300n,
  thb: 1000n,
};

export function minimumChargeCents(currency: string): bigint {
  return MINIMUM_CENTS[currency] ?? 50n;
}

/** Why Stripe could not take this amount, or null if it could. `lever` is what the seller should change. */
export function whyUnpayable(what: string, cents: bigint, currency: string, lever = "it"): string | null {
  const money = (amount: bigint): string =>
    `${unitsToText(amount, currencyDecimals(currency))} ${currency.toUpperCase()}`;
  const least = minimumChargeCents(currency);
  if (cents < least)
    return `${what} is ${money(cents)}, below Stripe's minimum charge of ${money(least)}. Raise ${lever}.`;
  if (cents > maxPaymentCents(currency))
    return `${what} is ${money(cents)}, above the largest card payment of ${money(maxPaymentCents(currency))}. Lower ${lever}.`;
  if (cents % paymentStep(currency) !== 0n)
    return `${what} is ${money(cents)}, but Stripe charges in steps of ${money(paymentStep(currency))}. Round ${lever}.`;
  return null;
}
