import type { Actor } from "@/lib/audit";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import type { Interval } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { readBooks } from "./books/read-books";
import { cancelSubscription } from "./cancel-subscription";
import { changePlan, keepPlan } from "./change-plan";
import type { ChangeKind, PlanOutcome } from "./quotes/change";
import { cancelPlan, choosePlan, type PlanChoice, keepPlan as undoChoice } from "./quotes/customer-changes";
import { type Quote, quoteChange, requireQuote } from "./quotes/quote";
import { choiceOf } from "./timeline/phases";
import { requireActive } from "./top-up-terms";

// The Billing page's changes of plan, as the seller's own backend asks for them.

export interface SubscriptionOrder extends Partial<PlanChoice> {
  accountId: string;
  /** False undoes a cancellation. */
  cancel?: boolean;
  /** The id of the quote that was shown. */
  quote?: string;
}

/** Gives the address of Checkout for a first subscription. It never charges a saved card. */
export async function checkOutPlan(
  runtime: Runtime,
  actor: Actor,
  order: { accountId: string; plan: string; interval?: Interval; returnUrl: string },
): Promise<{ url: string }> {
  requireActive(await runtime.ledger.read(order.accountId));
  const outcome = await changePlan(runtime, actor, { ...order, checkKind: requireFirstSubscription });
  if (outcome.outcome !== "redirect") throw new Error(`A first subscription ended as ${outcome.outcome}`);
  return { url: outcome.url };
}

/** What `changeSubscription` would do. Only stored rows are read, as on the Billing page. */
export async function previewSubscription(runtime: Runtime, order: SubscriptionOrder): Promise<Quote> {
  const books = await readBooks(runtime.prisma, await runtime.ledger.read(order.accountId));
  const { timeline } = books.account.standing;
  const choice = choiceIn(books.account, order);
  if (choice) return quoteChange(books, choosePlan(books, choice));
  if (!timeline.present.price) throw new FareboxError("conflict", "This account has no subscription.");
  const change = order.cancel ? cancelPlan(books) : isCancelled(books.account) ? undoChoice(books) : null;
  return quoteChange(
    books,
    change ?? { kind: "current", phase: timeline.present, timeline, dueNowCents: 0n, blocked: null },
  );
}

/** Changes, cancels or keeps a subscription. An upgrade that starts now is charged to the saved card. */
export async function changeSubscription(
  runtime: Runtime,
  actor: Actor,
  order: SubscriptionOrder,
): Promise<PlanOutcome> {
  const { accountId, quote } = order;
  const account = await runtime.ledger.read(accountId);
  const choice = choiceIn(account, order);
  if (choice) return changePlan(runtime, actor, { ...choice, accountId, quote, checkKind: refuseFirstSubscription });
  if (order.cancel) return cancelSubscription(runtime, actor, accountId, quote);
  if (isCancelled(account)) return keepPlan(runtime, actor, accountId, quote);
  requireQuote(await previewSubscription(runtime, order), quote);
  return { outcome: "changed" };
}

/** The plan that an order chooses, with what it leaves out filled in. Null if it is only about cancelling. */
function choiceIn({ catalog, standing }: AccountView, order: SubscriptionOrder): PlanChoice | null {
  const { plan = standing.terms.id, when, cancel } = order;
  const chooses = order.plan !== undefined || order.interval !== undefined;
  if (cancel && chooses) throw invalidRequest("cancel", "Give either cancel, or a plan or interval.");
  if (cancel && when === "now") {
    const instead = 'To end it now, send { "subscription": "end" } to PATCH /accounts/{id}.';
    throw invalidRequest("when", `A cancelled subscription ends with its paid period. ${instead}`);
  }
  if (!chooses && cancel === undefined) throw invalidRequest("plan", "Give a plan, an interval or cancel.");
  if (!chooses) return null;
  // A plan that costs nothing has no yearly price.
  const paidBy = catalog.plans.get(plan)?.priceCents === 0n ? undefined : standing.timeline.present.price?.interval;
  return { plan, interval: order.interval ?? paidBy ?? "month", when };
}

function isCancelled({ standing }: AccountView): boolean {
  return choiceOf(standing.timeline)?.source === "cancellation";
}

function requireFirstSubscription(kind: ChangeKind): void {
  if (kind === "subscribe") return;
  const message =
    "A checkout starts a paid subscription, and this account has one already or this plan costs nothing. " +
    "Use PATCH /accounts/{id}/subscription.";
  throw new FareboxError("conflict", message, { parameter: "plan" });
}

function refuseFirstSubscription(kind: ChangeKind): void {
  if (kind !== "subscribe") return;
  const message = "This account has no subscription to change. Start one with POST /accounts/{id}/checkouts.";
  throw new FareboxError("conflict", message);
}
