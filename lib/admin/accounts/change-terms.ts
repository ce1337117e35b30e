import { isDeepStrictEqual } from "node:util";
import { type Actor, auditAccount } from "@/lib/audit";
import { applyTerms, type Quote, quoteTerms, type TermsOrder } from "@/lib/billing";
import { checkedPlan, checkOverrides, checkSellable } from "@/lib/catalog/overrides";
import type { Tx } from "@/lib/kit/database";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { AccountView } from "@/lib/ledger/types";

export interface TermsChange extends Omit<TermsOrder, "overrides"> {
  /** Unchecked. They replace the account's overrides, null clears them, and without them those stay. */
  overrides?: unknown;
  /** The id of the quote that the admin was shown. */
  quote?: string;
}

/** What `changeTerms` would do, with the next bill. It refuses what that would refuse. */
export async function previewTerms(db: Tx, account: AccountView, change: TermsChange): Promise<Quote> {
  return quoteTerms(db, account, orderOf(account, change));
}

/** Sets an account's plan and negotiated terms in one step. They apply at once, and are billed from the next renewal. */
export async function changeTerms(account: LockedAccount, actor: Actor, change: TermsChange): Promise<void> {
  const view = await account.view();
  const before = view.standing.timeline.present;
  const order = orderOf(view, change);
  const [from, to] = [before.plan.base.id, change.plan ?? before.plan.base.id];
  const overrides = order.overrides ?? before.overrides;
  const newPlan = change.plan !== undefined && (to !== from || before.plan.version !== account.catalog.version);
  const newOverrides = !isDeepStrictEqual(overrides, before.overrides);
  const aboutBilling = before.price && (change.endSubscription || change.interval || change.pendingChange === "drop");
  if (!newPlan && !newOverrides && !aboutBilling && view.standing.closedAt === null) return;

  const { effects } = await applyTerms(account, order, change.quote);
  if (newPlan) {
    await auditAccount(account, actor, {
      action: "account.plan_changed",
      summary: to === from ? `Moved to the live terms of the plan ${to}` : `Changed the plan from ${from} to ${to}`,
      data: { from, to, from_version: before.plan.version, to_version: account.catalog.version },
    });
  }
  if (newOverrides) {
    const fields = Object.keys(overrides).join(", ");
    await auditAccount(account, actor, {
      action: "account.terms_negotiated",
      summary: fields ? `Set negotiated terms: ${fields}` : "Removed the negotiated terms",
      data: { from: before.overrides, to: overrides },
    });
  }
  const summaries = [
    effects.subscriptionEnds && "Ended the subscription",
    effects.intervalBecomes && `Made the subscription renew by the ${effects.intervalBecomes}`,
    effects.drops &&
      !effects.subscriptionEnds &&
      `Dropped the customer's ${effects.drops.source === "cancellation" ? "cancellation" : "change of plan"}`,
  ];
  for (const summary of summaries) {
    if (summary) await auditAccount(account, actor, { action: "account.subscription_changed", summary });
  }
}

/** Overrides that stay are not judged again, but for a price that the new plan gives no way to use. */
function orderOf({ catalog, standing }: AccountView, { quote: _, ...change }: TermsChange): TermsOrder {
  const { plan, overrides } = standing.timeline.present;
  // A closed account may be on a plan that is gone, and billing has the better words for that.
  if (standing.closedAt !== null) return {};
  const given =
    change.overrides === undefined ? undefined : checkOverrides(catalog, change.plan ?? plan.base, change.overrides);
  if (change.plan !== undefined && !given) checkSellable(checkedPlan(catalog, change.plan), overrides, catalog);
  return { ...change, overrides: given };
}
