import { minimumChargeCents } from "@/lib/catalog/payable";
import type { PlanTerms, Pool } from "@/lib/catalog/types";
import { compareDecimals, maxOf } from "@/lib/kit/amounts";
import type { Instant } from "@/lib/kit/time";
import { termsOf } from "@/lib/ledger/core/plans";
import type { AccountView } from "@/lib/ledger/types";
import type { Billing } from "../read-billing";
import { openOverageCents } from "./overage";

/** The next overage invoice and the next renewal. Whichever comes first takes the customer's balance. */
export function comingInvoices({ account, balanceCents, subscription }: Billing): {
  overageCents: bigint;
  renewalCents: bigint;
} {
  const open = openOverageCents(account);
  const bill = subscription?.nextBill;
  // Overage is invoiced as the cycle ends, and Stripe keeps a renewal of that same moment as a draft for an hour.
  if (open === 0n || (bill && bill.at < account.cycle.end))
    return { overageCents: open, renewalCents: bill?.totalCents ?? 0n };
  const total = open + balanceCents;
  const passedOn = total < minimumChargeCents(account.catalog.currency) ? total : 0n;
  return { overageCents: maxOf(0n, total), renewalCents: maxOf(0n, (bill?.priceCents ?? 0n) + passedOn) };
}

/** The terms that are to come, soonest first. Every subscription has a lapse ahead, which only `withLapse` includes. */
export function comingTerms(
  { catalog, standing }: AccountView,
  withLapse = false,
): { from: Instant; terms: PlanTerms }[] {
  return standing.timeline.coming
    .filter(({ source }) => withLapse || source !== "lapse")
    .map(({ from, plan, overrides }) => ({ from, terms: termsOf(catalog, plan, overrides, standing.controls) }));
}

/** When the account is to move to a plan on which no call can spend credits. */
export function comingLossOfAccess({ account, subscription }: Billing): { from: Instant; terms: PlanTerms } | null {
  if (!account.standing.terms.apiAccess) return null;
  const mayLapse =
    subscription !== null &&
    (subscription.cancelled || subscription.renewal === "failed" || subscription.invoiceUnpaid === "overdue");
  return comingTerms(account, mayLapse).find(({ terms }) => !terms.apiAccess) ?? null;
}

/** The first rate to come that is above the one which the owner agreed to. Auto top-up pauses then. */
export function comingRateRise(view: AccountView): { from: Instant; pool: Pool; rate: string } | null {
  for (const { from, terms } of comingTerms(view)) {
    for (const agreed of view.standing.controls.autoTopUp?.pools ?? []) {
      const [pool, rate] = [view.catalog.pools.get(agreed.pool), terms.topUpRate.get(agreed.pool)];
      if (pool && rate && agreed.rate && compareDecimals(rate, agreed.rate) > 0) return { from, pool, rate };
    }
  }
  return null;
}
