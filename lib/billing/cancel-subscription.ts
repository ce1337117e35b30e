import { type Actor, auditAccount } from "@/lib/audit";
import { FareboxError } from "@/lib/kit/errors";
import type { Runtime } from "@/lib/runtime";
import { readBooks } from "./books/read-books";
import { record } from "./books/record";
import type { PlanOutcome } from "./quotes/change";
import { cancelPlan } from "./quotes/customer-changes";
import { describeChange } from "./quotes/describe-change";
import { quoteChange, quoteChanged, requireQuote } from "./quotes/quote";
import { refreshBillingBriefly } from "./refresh-billing";
import { stripeSettings } from "./stripe/client";

/** How long the customer waits for Stripe to be told. The cancellation stands either way. */
const TELL_STRIPE_MS = 2000;

/**
 * Ends the subscription when its paid period does. A customer can always cancel, so this needs neither Stripe nor the
 * lease: the timeline changes, and Stripe is told when it can be. `shownQuote` is the id of the quote that was shown.
 */
export async function cancelSubscription(
  runtime: Runtime,
  actor: Actor,
  accountId: string,
  shownQuote?: string,
): Promise<PlanOutcome> {
  stripeSettings(runtime);
  const stored = await runtime.prisma.subscription.findUnique({ where: { accountId } });
  // The renewal may have been paid without Farebox having heard, and the plan would then stay for that period.
  if (stored && stored.paidThrough <= runtime.clock.date()) await refreshBillingBriefly(runtime, accountId);
  const at = await runtime.ledger.transact(accountId, async (account) => {
    const books = await readBooks(account.tx, await account.view());
    const change = cancelPlan(books);
    if (!change) {
      const { present, coming } = books.account.standing.timeline;
      const end = present.price && coming.find(({ price }) => price === null);
      if (end) return end.from;
      throw shownQuote ? quoteChanged() : new FareboxError("conflict", "This account has no subscription.");
    }
    const quote = quoteChange(books, change);
    requireQuote(quote, shownQuote);
    await record(account, { withdrawUpgrades: true });
    await account.apply({ type: "set_timeline", timeline: change.timeline });
    await auditAccount(account, actor, describeChange(quote));
    return change.phase.from;
  });
  await refreshBillingBriefly(runtime, accountId, TELL_STRIPE_MS);
  return { outcome: "scheduled", at: new Date(at) };
}
