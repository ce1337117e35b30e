import { isDeepStrictEqual } from "node:util";
import { type Actor, auditAccount } from "@/lib/audit";
import { checkedPlan, checkOverrides, checkSellable } from "@/lib/catalog/overrides";
import { endOf, negotiatedFields } from "@/lib/catalog/terms-end";
import type { Tx } from "@/lib/kit/database";
import { isoTime } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { trialEndOf } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import { readBooks } from "./books/read-books";
import { orderMove, setTerms, type TermsOrder } from "./quotes/admin-changes";
import { type Quote, quoteChange, requireQuote } from "./quotes/quote";

export interface TermsChange extends Omit<TermsOrder, "overrides"> {
  /** As the caller gave them. They replace the account's overrides. Null clears those, and undefined keeps them. */
  overrides?: unknown;
  /** The id of the quote that the admin was shown. */
  quote?: string;
}

/** What `changeTerms` would do, with the next bill. The preview has the same refusals, and changes nothing. */
export async function previewTerms(db: Tx, account: AccountView, change: TermsChange): Promise<Quote> {
  const order = orderOf(account, change);
  const books = await readBooks(db, account);
  return quoteChange(books, setTerms(books, order));
}

/**
 * Sets an account's plan and negotiated terms in one step. They apply at once, and are billed from the next renewal.
 * The change needs neither Stripe nor the lease: the same commit queues the job that tells Stripe, and that job
 * withdraws or refunds a payment that was priced from the old terms.
 */
export async function changeTerms(account: LockedAccount, actor: Actor, change: TermsChange): Promise<void> {
  const view = await account.view();
  const before = view.standing.timeline.present;
  const order = orderOf(view, change);
  const [from, to] = [before.plan.base.id, change.plan ?? before.plan.base.id];
  const overrides = order.overrides ?? before.overrides;
  const newPlan = change.plan !== undefined && (to !== from || before.plan.version !== account.catalog.version);
  const newOverrides = !isDeepStrictEqual(overrides, before.overrides);
  const aboutBilling = before.price && (change.endSubscription || change.interval || change.pendingChange === "drop");
  const endsTrial = change.plan !== undefined && trialEndOf(view.standing.timeline) !== null;
  if (!newPlan && !newOverrides && !aboutBilling && !endsTrial && view.standing.closedAt === null) return;

  const books = await readBooks(account.tx, view);
  const planned = setTerms(books, order);
  const quote = quoteChange(books, planned);
  requireQuote(quote, change.quote);
  await account.apply({ type: "set_timeline", timeline: planned.timeline });

  const { effects } = quote;
  if (newPlan) {
    await auditAccount(account, actor, {
      action: "account.plan_changed",
      summary: to === from ? `Moved to the live terms of the plan ${to}` : `Changed the plan from ${from} to ${to}`,
      data: { from, to, from_version: before.plan.version, to_version: account.catalog.version },
    });
  }
  if (newOverrides) {
    const fields = negotiatedFields(overrides).join(", ");
    const end = endOf(overrides) === Infinity ? "" : ` (until ${isoTime(endOf(overrides))})`;
    await auditAccount(account, actor, {
      action: "account.terms_negotiated",
      summary: fields ? `Set negotiated terms: ${fields}${end}` : "Removed the negotiated terms",
      data: { from: before.overrides, to: overrides },
    });
  }
  const summaries = [
    effects.subscriptionEnds && "Ended the subscription",
    effects.trialEnds && "Ended the trial",
    effects.intervalBecomes && `Made the subscription renew by the ${effects.intervalBecomes}`,
    effects.drops &&
      !effects.subscriptionEnds &&
      `Dropped the customer's ${effects.drops.source === "cancellation" ? "cancellation" : "change of plan"}`,
  ];
  for (const summary of summaries) {
    if (summary) await auditAccount(account, actor, { action: "account.subscription_changed", summary });
  }
}

/** Orders the account's move to a plan's live terms, or with null calls its move off. */
export async function applyMove(account: LockedAccount, plan: string | null, keepPrice?: boolean): Promise<void> {
  const { timeline } = orderMove(await readBooks(account.tx, await account.view()), plan, keepPrice);
  await account.apply({ type: "set_timeline", timeline });
}

/** Checks new overrides in full. Overrides that the account keeps are only checked to be sellable on the new plan. */
function orderOf({ catalog, standing, now }: AccountView, { quote: _, ...change }: TermsChange): TermsOrder {
  const { plan, overrides } = standing.timeline.present;
  // A closed account may be on a plan that is gone, so it skips these checks, and `setTerms` refuses it as closed.
  if (standing.closedAt !== null) return {};
  // Amounts are negotiated in the live currency, so an account from before a change of currency takes the live terms.
  if (plan.base.currency !== catalog.currency) change.plan ??= plan.base.id;
  const given =
    change.overrides === undefined
      ? undefined
      : checkOverrides(catalog, change.plan ?? plan.base, change.overrides, now);
  if (change.plan !== undefined && !given) checkSellable(checkedPlan(catalog, change.plan), overrides, catalog);
  return { ...change, overrides: given };
}
