import type { Billing } from "@/lib/billing";
import { formatMoney } from "@/lib/kit/format";
import type { Interval } from "@/lib/ledger/timeline";

/** What every part of the Billing page is given. */
export interface BillingView {
  billing: Billing;
  timeZone: string;
}

/** "$50". */
export function moneyText({ account }: Billing, cents: bigint): string {
  return formatMoney(cents, account.catalog.currency, { trim: true });
}

/** "$50", or "$50 plus tax" where Stripe adds it. */
export function priceText(billing: Billing, cents: bigint): string {
  return moneyText(billing, cents) + (billing.taxAdded ? " plus tax" : "");
}

/** "$100 a month". */
export function recurringText(billing: Billing, cents: bigint, interval: Interval): string {
  return `${moneyText(billing, cents)} a ${interval}${billing.taxAdded ? " plus tax" : ""}`;
}

/** "Visa ending in 4242". */
export function cardText({ brand, last4 }: NonNullable<Billing["card"]>): string {
  const name =
    brand === "us_bank_account" ? "bank account" : brand.charAt(0).toUpperCase() + brand.slice(1).replaceAll("_", " ");
  return last4 ? `${name} ending in ${last4}` : name;
}
