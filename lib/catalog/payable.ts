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
