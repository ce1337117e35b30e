import { packsFor } from "@/lib/catalog/packs";
import type { Pack, PlanTerms, Pool } from "@/lib/catalog/types";
import { maxOf, pow10 } from "@/lib/kit/amounts";
import { costCents } from "@/lib/kit/money";
import type { Instant } from "@/lib/kit/time";
import type { Interval, PhaseSource, RenewalPrice } from "@/lib/ledger/timeline";
import type { AccountView } from "@/lib/ledger/types";
import type { Runtime } from "@/lib/runtime";
import { DEFAULT_GRACE_DAYS, type Invoicing, invoicingOf, isAwaitingSent } from "./books/invoicing";
import { readBooks } from "./books/read-books";
import type { Books } from "./books/types";
import { type PaymentView, viewPayment } from "./list-payments";
import { activeSubscription, cancelPlan, choosePlan, keepPlan, offeredPrice } from "./quotes/customer-changes";
import { type Bill, nextBillOf, type Quote, quoteChange } from "./quotes/quote";
import { priceToStart } from "./reconcile/invoiced-subscription";
import { choiceOf, renews } from "./timeline/phases";
import { topUpExpiry } from "./top-up-terms";

export interface SubscriptionView {
  stripeId: string;
  /** The price at which the present period is paid, upgrades included. */
  paid: { cents: bigint; interval: Interval; through: Date };
  /** The renewal for the time after `paid.through`: being collected, or failed. Null while that time is still to come. */
  renewal: "collecting" | "failed" | null;
  /** Whether a sent invoice for the plan is unpaid. `paid.through` counts the time that such an invoice bills. */
  invoiceUnpaid: "not_due" | "overdue" | null;
  /** A period has begun whose invoice Stripe has yet to send, which takes about an hour. */
  beingInvoiced: boolean;
  /** The subscription will not renew. */
  cancelled: boolean;
  /** When the account falls to the sign-up plan unless more is paid. Null if an admin has moved it to a free plan by then. */
  fallsAt: Date | null;
  /** What the customer has asked for and can still undo. An upgrade begins when its renewal is paid. */
  change: { source: PhaseSource; at: Date; plan: PlanTerms; price: RenewalPrice | null } | null;
  /** The next renewal that Stripe has not begun to invoice. `totalCents` has the customer's balance applied. */
  nextBill: (Bill & { totalCents: bigint }) | null;
}

/** A plan at one of its prices, and what choosing it would do. */
export interface PlanOffer {
  plan: PlanTerms;
  interval: Interval;
  priceCents: bigint;
  quote: Quote;
  /** For an upgrade, the quote for starting with the next period instead. */
  later: Quote | null;
}

export interface Billing {
  /** False without Stripe's keys. */
  paymentsOn: boolean;
  /** Whether Stripe adds tax to the prices. */
  taxAdded: boolean;
  account: AccountView;
  customerId: string | null;
  /** Null where the account pays by card. */
  invoicing: Invoicing | null;
  /** How long after its due date a sent invoice ends the plan and stops overage. */
  graceDays: number;
  /** What billing the plan by invoice would cost by the month and by the year. Empty where there is nothing to start. */
  pricesToStart: RenewalPrice[];
  card: { brand: string; last4: string | null; expiry: string | null } | null;
  /** Above 0, what was too small to charge and is added to the next invoice. Below 0, a credit that is taken off it. */
  balanceCents: bigint;
  /** Why the last comparison with Stripe did not finish, and since when that has been so. A job tries again. */
  problem: { message: string; since: Date } | null;
  subscription: SubscriptionView | null;
  offers: PlanOffer[];
  /** Null where there is nothing to cancel, or nothing to undo. */
  cancel: Quote | null;
  keep: Quote | null;
  /** The pools in which the plan sells credits. */
  topUps: { pool: Pool; rate: string; blocks: { credits: number; cents: bigint }[] }[];
  /** When credits that are bought now would expire. Null means never. */
  topUpsExpireAt: Date | null;
  /** The packs that the plan may buy, each with when its credits would expire if it were bought now. */
  packs: { pack: Pack; expiresAt: Instant | null }[];
  /** Invoices that await the customer, each payable at its `invoiceUrl`. */
  unpaid: PaymentView[];
  /** Payments whose outcome Stripe has yet to give. */
  underWay: PaymentView[];
}

/** All that the Billing page shows but its list of payments. Only stored rows are read, never Stripe. */
export async function readBilling(runtime: Runtime, accountId: string): Promise<Billing> {
  const { prisma, settings } = runtime;
  const books = await readBooks(prisma, await runtime.ledger.read(accountId));
  const { account, customer } = books;
  const [cancel, keep] = [cancelPlan(books), keepPlan(books)];
  const payments = books.payments.filter(
    ({ kind, withdrawn, processing }) => (kind !== "top_up" || processing) && !withdrawn,
  );
  const expiry = topUpExpiry(account);
  return {
    paymentsOn: settings.stripe !== null,
    taxAdded: settings.stripe?.tax ?? false,
    account,
    customerId: customer?.customerId ?? null,
    invoicing: invoicingOf(customer),
    graceDays: customer?.graceDays ?? DEFAULT_GRACE_DAYS,
    pricesToStart: ["month", "year"].flatMap((interval) => {
      const price = priceToStart(books, interval);
      return price?.interval === interval ? price : [];
    }),
    card: customer?.cardId
      ? { brand: customer.cardBrand ?? "card", last4: customer.cardLast4, expiry: customer.cardExpiry }
      : null,
    balanceCents: customer?.balanceCents ?? 0n,
    problem:
      customer?.problem && customer.failingSince ? { message: customer.problem, since: customer.failingSince } : null,
    subscription: viewSubscription(books),
    offers: offersOf(books),
    cancel: cancel && quoteChange(books, cancel),
    keep: keep && quoteChange(books, keep),
    topUps: topUpsOf(account),
    topUpsExpireAt: expiry === null ? null : new Date(expiry),
    packs: packsFor(account.catalog, account.standing.terms).map((pack) => {
      return { pack, expiresAt: topUpExpiry(account, pack.expire) };
    }),
    unpaid: payments.filter(({ status }) => status === "open").map((each) => viewPayment(each, account.now)),
    underWay: payments.filter(({ status }) => status === "pending").map((each) => viewPayment(each, account.now)),
  };
}

function viewSubscription(books: Books): SubscriptionView | null {
  const { account, subscription, customer, payments } = books;
  const { timeline } = account.standing;
  if (!subscription || !timeline.present.price) return null;
  const { stripeId, paidCents, paidInterval, paidThrough } = subscription;
  const choice = choiceOf(timeline);
  const end = timeline.coming.find(({ source }) => source === "lapse" || source === "cancellation");
  const failed = payments.some(
    ({ kind, status, dueAt }) => status === "open" && !dueAt && (kind === "subscription" || kind === "rebill"),
  );
  const sent = payments.filter(isAwaitingSent).filter(({ subscriptionId }) => subscriptionId === stripeId);
  const bill = nextBillOf(books, timeline);
  return {
    stripeId,
    paid: { cents: paidCents, interval: paidInterval as Interval, through: paidThrough },
    renewal: account.now < paidThrough.getTime() ? null : failed ? "failed" : "collecting",
    invoiceUnpaid: sent.some((each) => each.dueAt.getTime() <= account.now)
      ? "overdue"
      : sent.length > 0
        ? "not_due"
        : null,
    beingInvoiced:
      invoicingOf(customer) !== null && account.now >= paidThrough.getTime() && !failed && renews(subscription),
    cancelled: choice?.source === "cancellation" || !renews(subscription),
    fallsAt: end ? new Date(end.from) : null,
    change: choice && { source: choice.source, at: new Date(choice.from), plan: choice.plan.base, price: choice.price },
    nextBill: bill && { ...bill, totalCents: maxOf(0n, bill.priceCents + (customer?.balanceCents ?? 0n)) },
  };
}

/** Every plan with a public price, and the account's own, monthly and yearly. */
function offersOf(books: Books): PlanOffer[] {
  const { account } = books;
  const { plan: own, price: paid } = account.standing.timeline.present;
  // A subscription that has ended at Stripe still gives its plan for a while, but its price is no longer on offer.
  const price = activeSubscription(books) && paid;
  const plans = new Map([
    ...account.catalog.plans,
    ...(account.catalog.plans.has(own.base.id) ? [] : [[own.base.id, own.base] as const]),
  ]);
  return [...plans.values()].flatMap((plan) =>
    (["month", "year"] as const).flatMap((interval) => {
      const paying = plan.id === own.base.id && interval === price?.interval;
      const listed = account.catalog.plans.has(plan.id) ? offeredPrice(account, plan, interval) : null;
      const priceCents = paying ? price.cents : listed;
      if (priceCents === null) return [];
      const quoteFor = (when?: "next_period"): Quote =>
        quoteChange(books, choosePlan(books, { plan: plan.id, interval, when }));
      const quote = quoteFor();
      return { plan, interval, priceCents, quote, later: quote.kind === "upgrade" ? quoteFor("next_period") : null };
    }),
  );
}

function topUpsOf({ catalog, standing }: AccountView): Billing["topUps"] {
  return [...catalog.pools.values()].flatMap((pool) => {
    const rate = standing.terms.topUpRate.get(pool.id);
    if (!rate || catalog.topUps.blocks.length === 0) return [];
    const blocks = catalog.topUps.blocks.map((credits) => ({
      credits,
      cents: costCents(BigInt(credits) * pow10(pool.decimals), pool.decimals, rate, catalog.currency),
    }));
    return [{ pool, rate, blocks }];
  });
}
