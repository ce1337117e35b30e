/** These currencies have no minor unit, yet Stripe counts them in hundredths. */
const SENT_IN_HUNDREDTHS = new Set(["isk", "ugx"]);

export function toStripeAmount(cents: bigint, currency: string): number {
  return Number(SENT_IN_HUNDREDTHS.has(currency) ? cents * 100n : cents);
}

export function fromStripeAmount(amount: number, currency: string): bigint {
  return SENT_IN_HUNDREDTHS.has(currency) ? BigInt(amount) / 100n : BigInt(amount);
}

export function toStripeTime(time: Date): number {
  return Math.floor(time.getTime() / 1000);
}

export function fromStripeTime(seconds: number): Date {
  return new Date(seconds * 1000);
}

/** The id in a field that Stripe may or may not have expanded. */
export function idOf(field: string | { id: string } | null | undefined): string | null {
  return typeof field === "string" ? field : (field?.id ?? null);
}
