import { type Actor, auditAccount } from "@/lib/audit";
import { FareboxError } from "@/lib/kit/errors";
import { newId } from "@/lib/kit/ids";
import { addMonths } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { type Interval, storedPhase } from "@/lib/ledger/timeline";
import type { Runtime } from "@/lib/runtime";
import { recordUnlessStale } from "./apply/apply";
import { converge, throwFailure } from "./apply/converge";
import { readBooks, readPayments } from "./books/read-books";
import type { NewPayment, Writes } from "./books/record";
import type { Books, PlanPurchase } from "./books/types";
import { cancelSubscription } from "./cancel-subscription";
import { type Lease, withLease } from "./lease";
import { openCheckout, requireCardAttempt } from "./open-checkout";
import type { Change, ChangeKind, PlanOutcome } from "./quotes/change";
import { choosePlan, type PlanChoice, keepPlan as undoChoice } from "./quotes/customer-changes";
import { describeChange } from "./quotes/describe-change";
import { type Quote, quoteChange, quoteChanged, requireQuote } from "./quotes/quote";
import { CUSTOMER, SUBSCRIPTION } from "./reconcile/actions";
import type { Facts } from "./reconcile/facts";
import { ensurePrice } from "./stripe/prices";
import { accountTags, TAG } from "./stripe-tags";
import { choiceOf } from "./timeline/phases";
import { requireActive } from "./top-up-terms";

export interface PlanOrder extends Omit<PlanChoice, "interval"> {
  accountId: string;
  interval?: Interval;
  /** The id of the quote that was shown. */
  quote?: string;
  /** Lets auto top-up go on at the quote's `effects.topUpRates`. */
  agreeToRates?: boolean;
  /** Where a first subscription's Checkout leads afterwards, in place of the Billing page. */
  returnUrl?: string;
  /** Throws for a kind of change that the caller does not mean to make. Nothing has been changed by then. */
  checkKind?(kind: ChangeKind): void;
}

/** Subscribes, upgrades, downgrades or cancels. Choosing the present plan undoes a scheduled change. */
export async function changePlan(runtime: Runtime, actor: Actor, order: PlanOrder): Promise<PlanOutcome> {
  const { accountId, plan, interval = "month", when } = order;
  const { catalog, standing } = await runtime.ledger.read(accountId);
  const leaves = plan === catalog.signupPlan && plan !== standing.terms.id && standing.timeline.present.price;
  if (leaves) {
    order.checkKind?.("cancel");
    return cancelSubscription(runtime, actor, accountId, order.quote);
  }
  const isFree = !standing.timeline.present.price && catalog.plans.get(plan)?.priceCents === 0n;
  if (isFree && plan !== standing.terms.id) return moveToFreePlan(runtime, actor, { ...order, interval });
  return confirm(runtime, actor, order, (books) => choosePlan(books, { plan, interval, when }));
}

/** No money moves, so this needs neither Stripe nor the lease. */
function moveToFreePlan({ ledger }: Runtime, actor: Actor, order: PlanOrder & PlanChoice): Promise<PlanOutcome> {
  return ledger.transact(order.accountId, async (account) => {
    const books = await readBooks(account.tx, await account.view());
    const change = choosePlan(books, order);
    const quote = quoteChange(books, change);
    order.checkKind?.(change.kind);
    requireQuote(quote, order.quote);
    if (change.kind !== "free") throw quoteChanged();
    requireActive(books.account);
    await account.apply({ type: "set_timeline", timeline: change.timeline });
    await auditAccount(account, actor, describeChange(quote));
    return { outcome: "changed" };
  });
}

/** Undoes a cancellation, or a change of plan that has not begun. */
export function keepPlan(runtime: Runtime, actor: Actor, accountId: string, quote?: string): Promise<PlanOutcome> {
  return confirm(runtime, actor, { accountId, quote }, (books) => {
    const change = undoChoice(books);
    if (change) return change;
    throw quote ? quoteChanged() : new FareboxError("conflict", "No change is to come, so there is nothing to undo.");
  });
}

/** The change is worked out from what Stripe has now, and made only if its quote is still the one that was shown. */
function confirm(
  runtime: Runtime,
  actor: Actor,
  order: Omit<PlanOrder, keyof PlanChoice>,
  workOut: (books: Books) => Change,
): Promise<PlanOutcome> {
  return withLease(runtime, order.accountId, async (lease) => {
    const facts = await converge(lease);
    throwFailure(lease, CUSTOMER, SUBSCRIPTION);
    const change = workOut(facts);
    const quote = quoteChange(facts, change);
    order.checkKind?.(change.kind);
    requireQuote(quote, order.quote);
    if (change.kind === "current") return { outcome: "changed" };
    if (change.kind !== "keep") requireActive(facts.account);
    if (change.kind === "upgrade" && quote.dueNowCents > 0n) await requireCardAttempt(lease);

    const writes = { ...writesFor(facts, change), commands: order.agreeToRates ? agreeToRates(facts, quote) : [] };
    if (change.kind === "subscribe") {
      if (!(await recordUnlessStale(lease, facts, writes))) throw quoteChanged();
      return { outcome: "redirect", url: await subscribe(lease, actor, facts, change, quote, order.returnUrl) };
    }
    const audit = (account: LockedAccount): Promise<void> => auditAccount(account, actor, describeChange(quote));
    if (!(await recordUnlessStale(lease, facts, writes, audit))) throw quoteChanged();
    await converge(lease);
    if (writes.newPayment) return outcomeOf(lease, writes.newPayment);
    return quote.startsAt === null ? { outcome: "changed" } : { outcome: "scheduled", at: new Date(quote.startsAt) };
  });
}

/** A change that costs money now reaches the timeline only when `reconcile` sees it paid. */
function writesFor(books: Books, { kind, phase, timeline, dueNowCents: cents }: Change): Writes {
  const { subscription } = books;
  if (kind === "subscribe" || !subscription) return {};
  const replacesRenewal =
    kind === "keep" && (choiceOf(books.account.standing.timeline)?.from ?? Infinity) <= books.account.now;
  if (cents === 0n && !replacesRenewal) return { timeline, withdrawUpgrades: true };
  const id = newId("pay");
  const { stripeId: subscriptionId, paidThrough } = subscription;
  const common = { id, cause: id, cents, subscriptionId };
  const { name } = phase.plan.base;
  if (kind === "upgrade") {
    const upgrade = { description: `Upgrade to ${name}`, periodEnd: paidThrough, purchase: purchaseOf(books, phase) };
    return { withdrawUpgrades: true, newPayment: { ...common, kind: "upgrade", ...upgrade } };
  }
  const interval = phase.price?.interval ?? "month";
  const periodEnd =
    interval === subscription.interval
      ? subscription.periodEnd
      : new Date(addMonths(paidThrough.getTime(), interval === "year" ? 12 : 1));
  const rebill = { description: `${name}, for a ${interval}`, periodStart: paidThrough, periodEnd };
  return { timeline, withdrawUpgrades: true, newPayment: { ...common, kind: "rebill", ...rebill } };
}

function purchaseOf({ account }: Books, phase: Change["phase"]): PlanPurchase {
  return { from: storedPhase(account.standing.timeline.present), to: storedPhase(phase) };
}

function agreeToRates({ account }: Books, { effects }: Quote): Writes["commands"] {
  const settings = account.standing.controls.autoTopUp;
  if (!settings) return [];
  const pools = settings.pools.map((own) => {
    return { ...own, rate: effects.topUpRates.find(({ pool }) => pool.id === own.pool)?.rate ?? own.rate };
  });
  return [{ type: "configure", autoTopUp: { ...settings, pools } }];
}

async function subscribe(
  lease: Lease,
  actor: Actor,
  facts: Facts,
  { phase }: Change,
  quote: Quote,
  returnUrl?: string,
): Promise<string> {
  if (!phase.price) throw new Error("A subscription needs a price");
  const metadata = { ...accountTags(lease.installation, lease.accountId), [TAG.quote]: quote.id };
  return openCheckout(lease, actor, facts, {
    mode: "subscription",
    name: quote.id,
    purchase: purchaseOf(facts, phase),
    returnUrl,
    description: `the plan ${phase.plan.base.id} by the ${phase.price.interval}`,
    params: {
      line_items: [{ price: await ensurePrice(lease, phase.plan.base, phase.price), quantity: 1 }],
      subscription_data: { metadata },
    },
  });
}

async function outcomeOf({ runtime }: Lease, { id }: NewPayment): Promise<PlanOutcome> {
  const [payment] = await readPayments(runtime.prisma, { where: { id } });
  if (payment?.status === "paid" && payment.periodEnd) return { outcome: "changed" };
  if (payment?.status === "pending" && !payment.withdrawn) return { outcome: "pending" };
  if (payment?.status === "open" && payment.invoiceUrl) return { outcome: "redirect", url: payment.invoiceUrl };
  if (payment?.failure) {
    const message = `${payment.failure} Your plan is unchanged. Save another card and try again.`;
    throw new FareboxError("payment_failed", message);
  }
  const money = payment?.status === "paid" ? "The payment is being refunded." : "Nothing was charged.";
  throw new FareboxError("conflict", `The account changed while the payment was being made. ${money}`);
}
