import assert from "node:assert";
import type Stripe from "stripe";
import type { LockedAccount } from "@/lib/ledger/locked-account";
import { totalsOf } from "../books/money";
import { record, type Writes } from "../books/record";
import { type Books, isUnsettled, type Payment } from "../books/types";
import type { Lease } from "../lease";
import type { Request, Step } from "../reconcile/actions";
import type { Facts } from "../reconcile/facts";
import { failureOf, hasCode, stripeSettings } from "../stripe/client";
import { resendInvoiceDetails } from "../stripe/invoice-details";
import { WITH_PAYMENTS } from "../stripe/invoice-facts";
import { ensurePrice } from "../stripe/prices";
import { cardFacts, subscriptionFacts } from "../stripe/subscription-facts";
import { toStripeAmount, toStripeTime } from "../stripe/values";
import { accountTags, paymentTags, TAG } from "../stripe-tags";
import { sameTimeline } from "../timeline/fingerprint";
import { isReading, keepInvoice, read, readerOf } from "./read";
import { collectionOf, setCollection, startSubscription } from "./send-invoices";

type RequestTo<Name extends Request["do"]> = Extract<Request, { do: Name }>;

/** Carries out one step and decides nothing. Facts that the step outdates are dropped from `lease.atStripe`. */
export async function apply(lease: Lease, facts: Facts, step: Step): Promise<void> {
  if (isReading(step)) return read(lease, facts, step);
  assertInvariants(facts, step);
  const { stripe, atStripe } = lease;
  switch (step.do) {
    case "record":
      await recordUnlessStale(lease, facts, step.writes);
      return;
    case "draft_invoice":
      return draftInvoice(lease, facts, step.payment);
    case "add_line":
      return addLine(lease, facts, step);
    case "finalize":
      return changeInvoice(lease, step.invoiceId, (id) =>
        stripe.invoices.finalizeInvoice(id, { auto_advance: false, ...WITH_PAYMENTS }),
      );
    case "pay":
      return pay(lease, facts, step);
    case "send":
      return send(lease, step);
    case "mark_paid":
      return changeInvoice(lease, step.invoiceId, (id) =>
        stripe.invoices.pay(id, { paid_out_of_band: true, ...WITH_PAYMENTS }),
      );
    case "write_off":
      return changeInvoice(lease, step.invoiceId, (id) => stripe.invoices.markUncollectible(id, WITH_PAYMENTS));
    case "void":
      return changeInvoice(lease, step.invoiceId, (id) => stripe.invoices.voidInvoice(id, WITH_PAYMENTS));
    case "delete_draft":
      atStripe.invoices.delete(step.invoiceId);
      await stripe.invoices.del(step.invoiceId);
      atStripe.invoices.set(step.invoiceId, null);
      return;
    case "give_back":
      return giveBack(lease, facts, step);
    case "expire_checkout":
      atStripe.checkouts.delete(step.sessionId);
      await stripe.checkout.sessions.expire(step.sessionId);
      return;
    case "make_default_card":
      return makeDefaultCard(lease, facts, step);
    case "set_subscription_card":
      return changeSubscription(lease, facts, () =>
        stripe.subscriptions.update(step.subscriptionId, { default_payment_method: step.cardId }),
      );
    case "set_renewal":
      return setRenewal(lease, facts, step);
    case "start_subscription":
      return startSubscription(lease, await ensureCustomer(lease, facts), step);
    case "set_collection":
      return changeSubscription(lease, facts, async () =>
        setCollection(lease, await ensureCustomer(lease, facts), step.subscriptionId, step.sent),
      );
    case "cancel":
      return changeSubscription(lease, facts, () => stripe.subscriptions.cancel(step.subscriptionId));
  }
}

/** A fault in `reconcile` must not move money. The failed step sets its own payment aside, and the others go on. */
function assertInvariants({ payments }: Facts, step: Step): void {
  if (step.do === "pay") assert(isUnsettled(step.payment), "A settled payment would be charged");
  if (step.do === "pay")
    assert(!step.payment.dueAt && step.payment.daysUntilDue === null, "A sent invoice would be charged");
  if (step.do === "give_back") {
    const { totalCents, returnedCents } = totalsOf(step.payment);
    assert(step.cents > 0n && returnedCents + step.cents <= totalCents, "A refund would exceed its payment");
  }
  if (step.do === "record" && step.writes.money?.some(({ kind }) => kind === "payment")) {
    const stored = payments.find(({ id }) => id === step.writes.payment?.id);
    assert(!stored?.money.some(({ kind }) => kind === "payment"), "A payment would be recorded twice");
  }
}

/** Stores the writes unless the timeline has changed since it was read, as an admin can do without the lease. */
export function recordUnlessStale(
  lease: Lease,
  facts: Facts,
  writes: Writes,
  audit?: (account: LockedAccount) => Promise<void>,
): Promise<boolean> {
  return lease.commit(async (account) => {
    const holds = sameTimeline((await account.view()).standing.timeline, facts.account.standing.timeline);
    if (!holds) return false;
    await record(account, writes);
    await audit?.(account);
    return true;
  });
}

async function draftInvoice(lease: Lease, facts: Facts, payment: Payment): Promise<void> {
  const customer = await ensureCustomer(lease, facts);
  const draft = await lease.stripe.invoices.create(
    {
      customer,
      currency: payment.currency,
      ...(await collectionOf(lease, customer, payment)),
      auto_advance: false,
      pending_invoice_items_behavior: "exclude",
      // A coupon on the customer, such as a free month, would otherwise apply here too.
      discounts: "",
      automatic_tax: { enabled: stripeSettings(lease.runtime).tax },
      metadata: { ...accountTags(lease.installation, lease.accountId), ...paymentTags(payment.id, payment) },
    },
    { idempotencyKey: `${payment.id}:draft:${customer}:${payment.tries}` },
  );
  await lease.commit((account) => record(account, { payment: { id: payment.id, invoiceId: draft.id } }));
  await keepInvoice(lease, draft);
}

async function addLine(lease: Lease, facts: Facts, { payment, invoiceId }: RequestTo<"add_line">): Promise<void> {
  const { invoices } = lease.atStripe;
  const { id, currency, cents, description, tries } = payment;
  const draft = invoices.get(invoiceId);
  invoices.delete(invoiceId);
  const line = { currency, amount: toStripeAmount(cents, currency), description, tax_behavior: "exclusive" as const };
  await lease.stripe.invoiceItems.create(
    { customer: await ensureCustomer(lease, facts), invoice: invoiceId, ...line },
    { idempotencyKey: `${id}:item:${tries}` },
  );
  if (draft) invoices.set(invoiceId, { ...draft, hasLines: true, subtotalCents: cents });
}

async function changeInvoice(lease: Lease, id: string, change: (id: string) => Promise<Stripe.Invoice>): Promise<void> {
  const { atStripe } = lease;
  atStripe.invoices.delete(id);
  atStripe.attempts.delete(id);
  const invoice = await change(id);
  // Finalising an invoice takes from the customer's balance or adds to it, and voiding one undoes that.
  if (invoice.starting_balance !== 0 || (invoice.ending_balance ?? 0) !== 0) atStripe.customer = undefined;
  await keepInvoice(lease, invoice);
}

/** The key keeps a repeat after a crash from mailing the invoice twice. */
async function send({ stripe, atStripe }: Lease, { payment, invoiceId }: RequestTo<"send">): Promise<void> {
  await stripe.invoices.sendInvoice(invoiceId, {}, { idempotencyKey: `${payment.id}:send:${payment.tries}` });
  atStripe.tried.add(invoiceId);
}

/** Tries the card once, without the customer present. The try is stored first, so that a crash cannot hide it. */
async function pay(lease: Lease, facts: Facts, { payment, invoiceId, cardId }: RequestTo<"pay">): Promise<void> {
  const attemptedAt = new Date(facts.account.now);
  if (!(await recordUnlessStale(lease, facts, { payment: { id: payment.id, attemptedAt } }))) return;
  lease.atStripe.tried.add(invoiceId);
  await changeInvoice(lease, invoiceId, (id) =>
    lease.stripe.invoices.pay(id, { payment_method: cardId, ...WITH_PAYMENTS }),
  ).catch((error: unknown) => {
    // A decline is not an error here. Its cause is read from the payment intent, as it would be after a crash.
    if (failureOf(error) !== "card" && !hasCode(error, "invoice_payment_intent_requires_action")) throw error;
  });
}

async function giveBack(
  lease: Lease,
  facts: Facts,
  { payment, key, cents, to }: RequestTo<"give_back">,
): Promise<void> {
  const { stripe, atStripe } = lease;
  const { id, currency, paymentIntentId, money, tries } = payment;
  const amount = toStripeAmount(cents, currency);
  const metadata = { ...accountTags(lease.installation, lease.accountId), [TAG.payment]: id, [TAG.request]: key };
  const options = { idempotencyKey: `${id}:back:${key}:${to}:${money.length}:${tries}` };
  atStripe.returns.delete(id);
  if (to === "card") {
    await stripe.refunds.create({ payment_intent: paymentIntentId ?? undefined, amount, metadata }, options);
    return;
  }
  const description = `Given back: ${payment.description}`.slice(0, 350);
  const credit = { amount: -amount, currency, description, metadata };
  await stripe.customers.createBalanceTransaction(await ensureCustomer(lease, facts), credit, options);
  atStripe.customer = undefined;
}

/** Checkout saves a card without making it the default, so invoices would otherwise not use that card. */
async function makeDefaultCard(lease: Lease, facts: Facts, step: RequestTo<"make_default_card">): Promise<void> {
  const { stripe, atStripe } = lease;
  const settings = { invoice_settings: { default_payment_method: step.cardId } };
  await stripe.customers.update(await ensureCustomer(lease, facts), settings);
  const checkout = atStripe.checkouts.get(step.sessionId);
  if (checkout) checkout.cardId = null;
  atStripe.customer = undefined;
}

async function setRenewal(lease: Lease, facts: Facts, step: RequestTo<"set_renewal">): Promise<void> {
  const { subscription: atStripe, phase, trialEnd, cancel } = step;
  const params: Stripe.SubscriptionUpdateParams = { proration_behavior: "none" };
  if (phase?.price)
    params.items = [{ id: atStripe.itemId, price: await ensurePrice(lease, phase.plan.base, phase.price) }];
  if (trialEnd) params.trial_end = toStripeTime(new Date(trialEnd));
  if (cancel) params.cancel_at_period_end = true;
  else if (cancel === false)
    Object.assign(params, atStripe.cancelsWithPeriod ? { cancel_at_period_end: false } : { cancel_at: "" });
  // The changing columns are set to null first, so that a lost answer cannot make this look like the seller's edit.
  const unknown = { ...(phase ? { priceId: null } : {}), ...(cancel === undefined ? {} : { cancels: null }) };
  const subscription = facts.subscription ? { ...facts.subscription, ...unknown } : undefined;
  if (!(await recordUnlessStale(lease, facts, { subscription }))) return;
  await changeSubscription(lease, facts, () => lease.stripe.subscriptions.update(atStripe.id, params));
}

async function changeSubscription(
  lease: Lease,
  facts: Facts,
  change: () => Promise<Stripe.Subscription>,
): Promise<void> {
  const { atStripe } = lease;
  const { listed } = atStripe;
  atStripe.listed = undefined;
  const changed = subscriptionFacts(await change(), readerOf(lease, facts));
  const subscriptions = listed?.subscriptions.map((each) => (each.id === changed.id ? changed : each));
  if (listed && subscriptions) atStripe.listed = { ...listed, subscriptions };
}

/** The account's customer at Stripe, who is made when first needed. */
export async function ensureCustomer(lease: Lease, { customer }: Books): Promise<string> {
  if (customer?.customerId) return customer.customerId;
  const { runtime, stripe, installation, accountId, atStripe } = lease;
  const { name, email } = await runtime.prisma.account.findUniqueOrThrow({ where: { id: accountId } });
  const metadata = accountTags(installation, accountId);
  const { id } = await stripe.customers.create({ name, email: email ?? undefined, metadata });
  await lease.updateCustomer({ customerId: id });
  await resendInvoiceDetails(runtime, accountId, id);
  atStripe.customer = { deleted: false, card: cardFacts(null), balanceCents: 0n };
  return id;
}
