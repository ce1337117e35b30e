import { resolveTerms } from "@/lib/catalog/overrides";
import { withoutIdleEnd } from "@/lib/catalog/terms-end";
import type { Catalog, Overrides } from "@/lib/catalog/types";
import { maxOf } from "@/lib/kit/amounts";
import { payableCents } from "@/lib/kit/money";
import { addMonths, type Instant } from "@/lib/kit/time";
import type { Interval, Phase, RenewalPrice } from "@/lib/ledger/timeline";
import type { Subscription } from "../books/types";

type Terms = Pick<Phase, "plan" | "overrides">;

export function hasNegotiatedPrice(overrides: Overrides): boolean {
  return "price" in overrides || "yearly_price" in overrides;
}

/** A negotiated price belongs to the plan that it was agreed for. Other negotiated terms go with the account. */
export function withoutPrices({ price: _, yearly_price: __, ...others }: Overrides): Overrides {
  return withoutIdleEnd(others);
}

export function samePrice(a: RenewalPrice | null, b: RenewalPrice | null): boolean {
  return a?.cents === b?.cents && a?.interval === b?.interval;
}

export function yearlyCents({ cents, interval }: { cents: bigint; interval: string }): bigint {
  return interval === "year" ? cents : cents * 12n;
}

/** What a price comes to in a month or a year. */
export function centsPer(interval: string, price: RenewalPrice): bigint {
  return interval === "year" ? yearlyCents(price) : yearlyCents(price) / 12n;
}

/**
 * The price of these terms by `interval`, or null where they have none. A negotiated monthly price with no yearly one
 * costs twelve times as much a year. Terms with no yearly price are billed by the month.
 */
export function listPrice(catalog: Catalog, { plan, overrides }: Terms, interval: Interval): RenewalPrice | null {
  const { priceCents, yearlyPriceCents } = resolveTerms(plan.base, overrides, catalog.pools);
  const byMonths = priceCents !== null && "price" in overrides && !("yearly_price" in overrides);
  const yearly = byMonths ? priceCents * 12n : yearlyPriceCents;
  if (interval === "year" && yearly !== null) return { cents: yearly, interval };
  return priceCents === null ? null : { cents: priceCents, interval: "month" };
}

/**
 * What a subscriber pays once an admin has put them on `next`. Terms with no price keep the earlier price, so that
 * nobody gets a plan for nothing by oversight. A plan that is itself free ends the subscription.
 */
export function priceAfter(catalog: Catalog, before: Phase, next: Terms, interval?: Interval): RenewalPrice | null {
  if (!before.price) return null;
  const listed = listPrice(catalog, next, interval ?? before.price.interval);
  if (!listed) return before.price;
  if (listed.cents === 0n && !hasNegotiatedPrice(next.overrides)) return null;
  // An adopted subscriber's old price stays for as long as the plan's own price does.
  const unchanged = samePrice(listed, listPrice(catalog, before, before.price.interval));
  return unchanged && next.plan.base.id === before.plan.base.id ? before.price : listed;
}

/**
 * Like `priceAfter`, unless the admin has said what a subscriber pays. With `keep` that is the present price. With
 * false it is the price of the new terms, which also ends an older price that was kept or adopted.
 */
export function priceAfterMove(catalog: Catalog, before: Phase, next: Terms, keep?: boolean): RenewalPrice | null {
  const price = priceAfter(catalog, before, next);
  if (!price || keep === undefined) return price;
  const listed = listPrice(catalog, next, price.interval);
  return keep ? before.price : !listed || samePrice(listed, price) ? price : listed;
}

/**
 * An upgrade gives each month's whole difference in credits, so it costs the whole difference in price for each month
 * of the paid period that it touches. What the period has already been paid at is never asked for again.
 */
export function upgradeCents(
  { paidCents, paidInterval, paidThrough }: Subscription,
  from: RenewalPrice,
  to: RenewalPrice,
  { now, catalog }: { now: Instant; catalog: Catalog },
): bigint {
  const [present, paid] = [yearlyCents(from), yearlyCents({ cents: paidCents, interval: paidInterval })];
  const difference = yearlyCents(to) - maxOf(present, paid);
  let months = 1;
  while (paidInterval === "year" && months < 12 && addMonths(paidThrough.getTime(), -months) > now) months++;
  return difference > 0n ? payableCents(difference * BigInt(months), 12n, catalog.currency) : 0n;
}
