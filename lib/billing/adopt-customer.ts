import type Stripe from "stripe";
import { isUniqueViolation } from "@/lib/kit/database/errors";
import { FareboxError, invalidRequest } from "@/lib/kit/errors";
import type { BillingAccount } from "@/lib/kit/generated/client";
import { addMonths, type Instant } from "@/lib/kit/time";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import type { Runtime } from "@/lib/runtime";
import { readBooks } from "./books/read-books";
import { record } from "./books/record";
import type { Books } from "./books/types";
import { type AtStripe, type InvoiceAtStripe, nothingRead, type SubscriptionAtStripe } from "./reconcile/facts";
import { planNextCheck } from "./reconcile/next-check";
import { reconcile } from "./reconcile/reconcile";
import { adopt } from "./reconcile/subscription-row";
import { explained, hasCode, type StripeApi, stripeApi } from "./stripe/client";
import { invoiceFacts } from "./stripe/invoice-facts";
import { cardFacts, subscriptionFacts } from "./stripe/subscription-facts";
import { fromStripeAmount, idOf } from "./stripe/values";
import { installationId } from "./stripe-tags";
import { GRACE_MS } from "./timeline/phases";

export interface AdoptionRequest {
  /** The plan that the subscription pays for. Without it, the one that its price means, or else `otherwise`. */
  plan?: string;
  otherwise?: string;
  customer?: string | null;
  subscription?: string | null;
}

export interface Adoption {
  customerId: string;
  /** Null where only the customer is adopted. */
  subscription: { id: string; plan: string } | null;
  /** Where the account's cycles must count from, if they follow the subscription. */
  anchor: Instant | undefined;
  /** Stores the adoption. An account that is not new goes through `adoptInto` instead. */
  store(account: LockedAccount): Promise<void>;
}

/**
 * Checks a Stripe customer and subscription from before Farebox. Stripe is
 * only read, so nothing is charged and the subscription renews as it would have. Null if neither is given.
 */
export async function prepareAdoption(runtime: Runtime, request: AdoptionRequest): Promise<Adoption | null> {
  if (!request.customer && !request.subscription) return null;
  const parameter = request.customer ? "stripe_customer" : "stripe_subscription";
  return readStripe(runtime, parameter, (stripe) => readAdoption(runtime, stripe, request));
}

/** A Stripe customer's subscriptions that have not ended, newest first, whether or not they could be adopted. */
export function listSubscriptionsAtStripe(runtime: Runtime, customerId: string): Promise<SubscriptionAtStripe[]> {
  return readStripe(runtime, "stripe_customer", async (stripe) => {
    const reader = { catalog: await runtime.catalogs.fresh(), installation: await installationId(runtime) };
    await readCustomer(stripe, customerId);
    const found = await stripe.subscriptions
      .list({ customer: customerId, limit: 100 })
      .autoPagingToArray({ limit: 1000 });
    return found.map((each) => subscriptionFacts(each, reader));
  });
}

async function readStripe<T>(runtime: Runtime, parameter: string, read: (stripe: StripeApi) => Promise<T>): Promise<T> {
  if (!runtime.settings.stripe) {
    throw invalidRequest(parameter, "Payments are off. Set STRIPE_SECRET_KEY and STRIPE_WEBHOOK_SECRET first.");
  }
  try {
    return await read(stripeApi(runtime));
  } catch (error) {
    throw explained(error);
  }
}

async function readAdoption(runtime: Runtime, stripe: StripeApi, request: AdoptionRequest): Promise<Adoption> {
  const catalog = await runtime.catalogs.fresh();
  const now = runtime.clock.now();
  const found = request.subscription
    ? await lookUp("subscription", request.subscription, (id) =>
        stripe.subscriptions.retrieve(id, { expand: ["default_payment_method"] }),
      )
    : null;
  const customerId = request.customer || (idOf(found?.customer) ?? "");
  const customer = await readCustomer(stripe, customerId);
  const subscription = found && subscriptionFacts(found, { catalog, installation: await installationId(runtime) });
  const owner = idOf(found?.customer);
  const plan =
    request.plan ?? subscription?.price.listedPlan ?? subscription?.price.madeForPlan ?? request.otherwise ?? "";
  const problem =
    subscription &&
    (owner === customerId
      ? problemOf(subscription, plan, now)
      : `belongs to the customer ${owner}, not ${customerId}.`);
  if (problem) {
    const details = { parameter: "stripe_subscription", ...(!isRunning(subscription) && { reason: "not_running" }) };
    throw new FareboxError("invalid_request", `The subscription ${subscription.id} ${problem}`, details);
  }
  const card = cardFacts(customer.invoice_settings.default_payment_method ?? found?.default_payment_method ?? null);
  const invoices = subscription ? await invoicesOfPeriod(stripe, subscription) : [];
  // The invoices decide, since Stripe says `active` even while a renewal is a draft, a debit, or written off.
  const paid =
    subscription?.status !== "past_due" && invoices.every(({ status }) => status === "paid" || status === "void");
  const atStripe: AtStripe = {
    ...nothingRead(),
    customer: { deleted: false, card, balanceCents: fromStripeAmount(customer.balance, catalog.currency) },
    listed: subscription ? { subscriptions: [subscription], invoiceIds: invoices.map(({ id }) => id) } : undefined,
    invoices: new Map(invoices.map((invoice) => [invoice.id, invoice])),
  };

  return {
    customerId,
    subscription: subscription && { id: subscription.id, plan },
    anchor: subscription && catalog.cycleAnchor === "subscription" ? pastAnchor(subscription.anchor, now) : undefined,
    async store(account) {
      const books = await readBooks(account.tx, await account.view());
      const known = books.customer?.customerId === customerId ? books.customer : null;
      const checkAt = new Date(now);
      await claimCustomer(
        account,
        books,
        known ? { checkAt } : { customerId, ...card, checkAt, invoicesReadTo: checkAt },
      );
      const adopted = subscription && adopt(books, subscription, plan, paid);
      const overageBlocked = found?.status === "past_due" || books.account.standing.controls.overageBlocked;
      await record(account, {
        ...adopted,
        // A known customer's invoices may not have been read as far as the subscription's period.
        ...(known && Number(known.invoicesReadTo) < Number(subscription?.periodStart) && { customer: undefined }),
        commands: [{ type: "configure", hasCard: card.cardId !== null, overageBlocked }],
      });
      // The facts in hand are of this subscription alone, and an account that has dealt with Stripe may have more.
      if (!books.customer?.customerId) await recordWhatIsKnown(account, atStripe);
    },
  };
}

async function claimCustomer(account: LockedAccount, books: Books, columns: Partial<BillingAccount>): Promise<void> {
  const { tx, id: accountId, now } = account;
  const writing = books.customer
    ? tx.billingAccount.updateMany({ where: { accountId }, data: columns })
    : tx.billingAccount.createMany({ data: { accountId, createdAt: new Date(now), ...columns } });
  await writing.catch((error: unknown) => {
    if (!isUniqueViolation(error)) throw error;
    const message = `The Stripe customer ${columns.customerId} belongs to another account.`;
    throw new FareboxError("conflict", message, { parameter: "stripe_customer" });
  });
}

async function readCustomer(stripe: StripeApi, customerId: string): Promise<Stripe.Customer> {
  const customer = await lookUp("customer", customerId, (id) =>
    stripe.customers.retrieve(id, { expand: ["invoice_settings.default_payment_method"] }),
  );
  if (!customer.deleted) return customer;
  const details = { parameter: "stripe_customer", reason: "deleted" };
  throw new FareboxError("invalid_request", `The customer ${customerId} was deleted at Stripe.`, details);
}

/** Whether the subscription is in a state in which it can be adopted. */
export function isRunning({ status }: Pick<SubscriptionAtStripe, "status">): boolean {
  return ["active", "trialing", "past_due"].includes(status);
}

async function lookUp<T>(kind: "customer" | "subscription", id: string, read: (id: string) => Promise<T>): Promise<T> {
  const message = `Stripe has no such ${kind}. Check the id, and that it is from the same mode, live or test, as the key.`;
  if (!/^[\w-]{1,255}$/.test(id)) throw invalidRequest(`stripe_${kind}`, message);
  try {
    return await read(id);
  } catch (error) {
    throw hasCode(error, "resource_missing") ? invalidRequest(`stripe_${kind}`, message) : error;
  }
}

/** Oldest first. */
async function invoicesOfPeriod(
  stripe: StripeApi,
  { id, periodStart }: SubscriptionAtStripe,
): Promise<InvoiceAtStripe[]> {
  const filter = { subscription: id, created: { gte: periodStart / 1000 }, expand: ["data.payments"], limit: 100 };
  const { data } = await stripe.invoices.list(filter);
  return Promise.all(data.toReversed().map((invoice) => invoiceFacts(stripe, invoice)));
}

/** Records what follows from the facts in hand, such as the period's payment. The first check does the rest. */
async function recordWhatIsKnown(account: LockedAccount, atStripe: AtStripe): Promise<void> {
  const mentioned = { invoiceIds: [...atStripe.invoices.keys()], paymentIds: [] };
  for (;;) {
    const facts = { ...(await readBooks(account.tx, await account.view(), mentioned)), atStripe, plans: new Map() };
    const action = reconcile(facts);
    if (!action) return record(account, { customer: planNextCheck(facts, null) });
    if (action.do !== "record") return;
    await record(account, { ...action.writes, beforeAdoption: true });
  }
}

/** Why the subscription cannot be adopted. A price that no plan lists counts as a special price for `plan`. */
function problemOf(
  { status, unsupported, price, periodStart }: SubscriptionAtStripe,
  plan: string,
  now: Instant,
): string | null {
  if (!isRunning({ status })) return `is ${status}. Leave it out.`;
  if (unsupported) return unsupported;
  if (status === "past_due" && periodStart + GRACE_MS <= now) {
    return "has been unpaid for over 14 days, so Farebox would cancel it. Settle it at Stripe first.";
  }
  if (!plan)
    return `has the price ${price.id}, which no plan lists under stripe_prices. Name the plan that it pays for.`;
  const meant = price.listedPlan ?? price.madeForPlan ?? plan;
  return meant === plan ? null : `has the price ${price.id}, which means the plan "${meant}", not "${plan}".`;
}

/** Stripe anchors a trial at its end, so the anchor is moved back by whole years until it is in the past. */
function pastAnchor(anchor: Instant, now: Instant): Instant {
  let years = 0;
  while (addMonths(anchor, -12 * years) > now) years++;
  return addMonths(anchor, -12 * years);
}
