import { isDeepStrictEqual } from "node:util";
import type { Phase, RenewalPrice } from "@/lib/ledger/timeline";
import { graceEnd, invoicingOf, isAwaitingSent } from "../books/invoicing";
import { isWhollyReturned, totalsOf } from "../books/money";
import type { Writes } from "../books/record";
import type { Books } from "../books/types";
import { fingerprint } from "../timeline/fingerprint";
import { arrange, beforeLapse, renews, replacePlan } from "../timeline/phases";
import { listPrice, samePrice } from "../timeline/prices";
import { recording, type Step } from "./actions";
import { type Facts, listedSubscription, type SentTerms, type SubscriptionAtStripe } from "./facts";
import { subscriptionRow } from "./subscription-row";

const NO_ORDER = { startOrder: null, startInterval: null };

/**
 * What a new subscription by invoice would bill. Null where one is running, or the terms cost nothing. A plan whose
 * subscription Stripe has ended goes on at its price.
 */
export function priceToStart({ account, subscription }: Books, interval: string | null): RenewalPrice | null {
  const { closedAt, timeline } = account.standing;
  const { present } = timeline;
  if (closedAt !== null || (present.price && renews(subscription))) return null;
  const price = present.price ?? listPrice(account.catalog, present, interval === "year" ? "year" : "month");
  return price && price.cents > 0n ? price : null;
}

/** Carries out an admin's order to start a subscription by invoice, which Checkout cannot make. */
export function startByInvoice(facts: Facts): Step | null {
  const { account, customer, subscription, atStripe } = facts;
  if (!customer || (customer.customerId && !atStripe.listed) || atStripe.customer?.deleted) return null;
  const listed = atStripe.listed?.subscriptions ?? [];
  const made = listed.find(
    (each) => each.sent && each.accountId === account.id && each.id !== subscription?.stripeId && renews(each),
  );
  const sent = sentTermsOf(facts);
  if (!customer.startOrder) {
    // A subscription that a restored backup lacks is started by its first invoice, as a checkout's is.
    const unwanted =
      account.standing.closedAt !== null || renews(subscription) || (!sent && customer.graceDays !== null);
    return made && unwanted ? { do: "cancel", subscriptionId: made.id } : null;
  }
  const price = priceToStart(facts, customer.startInterval);
  if (!price || !sent) return made ? { do: "cancel", subscriptionId: made.id } : recording({ customer: NO_ORDER });
  // The last subscription is over here, and must be ended at Stripe before the next begins.
  if (renews(subscription)) return null;
  if (made)
    return samePrice(made.price, price)
      ? recording(started(facts, made, price))
      : { do: "cancel", subscriptionId: made.id };
  const { present } = account.standing.timeline;
  // The new subscription starts with a trial at Stripe, for the time that the last one has billed already.
  const trialEnd = present.price ? subscription?.paidThrough.getTime() : undefined;
  const key = fingerprint([customer.startOrder, listed.length, present.plan.base.id, price, sent, trialEnd]);
  return { do: "start_subscription", key, phase: present, price, sent, trialEnd };
}

function started({ account, subscription: before }: Facts, made: SubscriptionAtStripe, price: RenewalPrice): Writes {
  const { catalog, standing, now } = account;
  const { plan, overrides } = standing.timeline.present;
  const resumes = before && standing.timeline.present.price;
  const billed = resumes && { paidThrough: before.paidThrough, paidCents: before.paidCents };
  const subscription = { ...subscriptionRow(account.id, made, made.createdAt), ...billed };
  const phase: Phase = { from: Math.min(made.createdAt, now), plan, overrides, price, source: "subscription" };
  const timeline = arrange(replacePlan(standing.timeline, phase), subscription, account);
  const anchor = !resumes && catalog.cycleAnchor === "subscription" ? phase.from : undefined;
  return { timeline, subscription, anchor, customer: NO_ORDER };
}

function sentTermsOf({ customer }: Books): SentTerms | null {
  const terms = invoicingOf(customer);
  return terms && { daysUntilDue: terms.daysUntilDue, purchaseOrder: terms.purchaseOrder };
}

/** Makes Stripe send the subscription's next invoices, or charge the card for them, as the admin has chosen. */
export function updateCollection(facts: Facts): Step | null {
  const tracked = listedSubscription(facts, facts.subscription?.stripeId);
  // Until an admin has chosen, a seller's own change at Stripe stands.
  if (!tracked || !renews(tracked) || (facts.customer?.graceDays ?? null) === null) return null;
  const sent = sentTermsOf(facts);
  return isDeepStrictEqual(sent, tracked.sent) ? null : { do: "set_collection", subscriptionId: tracked.id, sent };
}

/**
 * Keeps the plan's lapse at the end of the grace of its oldest unpaid sent invoice. If the plan has lapsed for an
 * invoice that is then paid, voided or given more time, the plan comes back for the rest of the time that was billed.
 */
export function followGrace(facts: Facts): Step | null {
  const { account, subscription: before } = facts;
  if (!before) return null;
  const own = facts.payments.filter(({ subscriptionId }) => subscriptionId === before.stripeId);
  const ends = own.filter(isAwaitingSent).map(({ dueAt }) => graceEnd(facts, dueAt));
  const lapsesAt = ends.length > 0 ? new Date(Math.min(...ends)) : null;
  if (lapsesAt?.getTime() === before.lapsesAt?.getTime()) return null;

  const subscription = { ...before, lapsesAt };
  const { timeline, closedAt } = account.standing;
  if (closedAt !== null) return recording({ subscription });
  const periodIsVoid = own.some(
    (each) =>
      each.dueAt &&
      each.periodEnd?.getTime() === before.paidThrough.getTime() &&
      (each.status === "failed" || isWhollyReturned(totalsOf(each))),
  );
  const back = periodIsVoid ? null : arrange(beforeLapse(timeline), subscription, account);
  return recording({ subscription, timeline: back?.present.price ? back : arrange(timeline, subscription, account) });
}
