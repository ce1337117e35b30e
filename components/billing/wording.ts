import type { Billing } from "@/lib/billing";
import { formatDate, formatMoney } from "@/lib/kit/format";

/** What every part of the Billing page is given. */
export interface BillingView {
  billing: Billing;
  timeZone: string;
}

/** "$50", or "$50 plus tax" where Stripe adds it. */
export function priceText({ account, taxAdded }: Billing, cents: bigint): string {
  return formatMoney(cents, account.catalog.currency, { trim: true }) + (taxAdded ? " plus tax" : "");
}

/** "$100 a month". */
export function recurringText(billing: Billing, price: { priceCents: bigint; interval: string }): string {
  const money = formatMoney(price.priceCents, billing.account.catalog.currency, { trim: true });
  return `${money} a ${price.interval}${billing.taxAdded ? " plus tax" : ""}`;
}

export function planName({ account }: Billing, plan: string): string {
  return account.catalog.plans.get(plan)?.name ?? plan;
}

/** "Visa ending in 4242". */
export function cardText({ brand, last4 }: NonNullable<Billing["card"]>): string {
  const name = brand.charAt(0).toUpperCase() + brand.slice(1).replaceAll("_", " ");
  return last4 ? `${name} ending in ${last4}` : name;
}

export function endingText(billing: Billing, timeZone: string): string {
  const { catalog, now } = billing.account;
  const fallback = `moves to ${planName(billing, catalog.signupPlan)}. Credits that you bought remain.`;
  const until = billing.subscription?.paid.through;
  return until && until.getTime() > now
    ? `Your plan stays until ${formatDate(until, timeZone)}, and the account then ${fallback} You can undo this until then.`
    : `The period that you paid for is over, so its renewal is dropped and the account now ${fallback}`;
}
