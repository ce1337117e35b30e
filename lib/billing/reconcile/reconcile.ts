import { type Checkout, isUnsettled, type Payment } from "../books/types";
import { sameTimeline } from "../timeline/fingerprint";
import { arrange, renews } from "../timeline/phases";
import { canGiveCredits, canGivePlan } from "../timeline/purchases";
import { type Action, CARD, CUSTOMER, INVOICING, recording, type Step, SUBSCRIPTION } from "./actions";
import { collectInvoice, followRenewal } from "./collect-invoice";
import { followCustomer, forgetDeletedCustomer, setOverageStop } from "./customer";
import type { Facts } from "./facts";
import { findPayment } from "./find-payments";
import { followGrace, startByInvoice, updateCollection } from "./invoiced-subscription";
import { followReturns } from "./returns";
import { settlePaid, settleUnpaid } from "./settle";
import { adoptListed, cancelSurplus, takeSellerChanges, updateRenewal } from "./subscription";

/**
 * The next thing to do for one account so that Farebox's rows, its timeline and Stripe agree, or null once they do.
 * Events, timers and users' actions all end here, and only the present state counts, so their order and number do not
 * matter. One action is given at a time, since Stripe's answer to each is a fact for the next.
 */
export function reconcile(facts: Facts): Action | null {
  for (const [subject, decide] of subjectsByUrgency(facts)) {
    const step = facts.atStripe.setAside.has(subject) ? null : decide();
    if (step) return { ...step, subject };
  }
  return null;
}

/** What to look at, most urgent first. A subject that has failed is passed over, and holds up only what needs it. */
function* subjectsByUrgency(facts: Facts): Generator<[subject: string, decide: () => Step | null]> {
  const { atStripe, customer, checkouts, payments } = facts;
  const unsettled = (...kinds: Payment["kind"][]): Payment[] =>
    payments.filter((payment) => isUnsettled(payment) && kinds.includes(payment.kind));

  // Automatic top-ups come first, since calls are waiting for them.
  for (const payment of unsettled("auto_top_up")) yield [payment.id, () => collectInvoice(facts, payment)];
  yield ["timeline", () => followGrace(facts) ?? arrangeTimeline(facts)];
  for (const checkout of checkouts) yield [checkout.sessionId, () => followCheckout(facts, checkout)];

  if (customer?.customerId) {
    yield [CUSTOMER, () => (!atStripe.customer ? { do: "read_customer" } : !atStripe.listed ? { do: "list" } : null)];
  }
  yield [CUSTOMER, () => takeSellerChanges(facts)];
  yield [INVOICING, () => startByInvoice(facts)];
  if (atStripe.listed) {
    yield [CUSTOMER, () => findPayment(facts)];
    for (const payment of unsettled("subscription")) yield [payment.id, () => followRenewal(facts, payment)];
    yield [CARD, () => followCustomer(facts)];
  }
  for (const payment of unsettled("top_up", "upgrade", "rebill", "overage", "prepaid")) {
    yield [payment.id, () => collectInvoice(facts, payment)];
  }
  for (const payment of payments) yield [payment.id, () => followReturns(facts, payment)];
  if (atStripe.listed) {
    yield [SUBSCRIPTION, () => updateRenewal(facts) ?? adoptListed(facts)];
    yield [INVOICING, () => updateCollection(facts)];
    for (const other of atStripe.listed.subscriptions) yield [other.id, () => cancelSurplus(facts, other)];
  }
  yield ["overage", () => setOverageStop(facts)];
  yield [CUSTOMER, () => forgetDeletedCustomer(facts)];
}

/** The ledger begins phases by the clock, which can leave a move's price or the lapse out of date. */
function arrangeTimeline({ account, subscription }: Facts): Step | null {
  const timeline = arrange(account.standing.timeline, subscription, account);
  return sameTimeline(timeline, account.standing.timeline) ? null : recording({ timeline });
}

/** Follows a checkout until it is paid or expired. A subscription is started by its first invoice, not here. */
function followCheckout(facts: Facts, checkout: Checkout): Step | null {
  const { sessionId } = checkout;
  if (!checkout.open) return null;
  const seen = facts.atStripe.checkouts.get(sessionId);
  if (!seen) return { do: "read_checkout", sessionId };
  const payment = facts.payments.find((each) => each.sessionId === sessionId && each.status === "pending");
  if (seen.status === "waiting") {
    return payment && !payment.processing ? recording({ payment: { id: payment.id, processing: true } }) : null;
  }
  if (seen.status === "open")
    return isStillOffered(facts, checkout, payment) ? null : { do: "expire_checkout", sessionId };

  if (payment && seen.status === "paid") return recording(settlePaid(facts, payment, seen.receipt));
  if (payment) return recording(settleUnpaid(facts, { ...payment, failure: seen.failure?.message ?? null }));
  // A card that has been removed since cannot be made the default, and that must not hold the checkout open.
  if (seen.cardId && !facts.atStripe.refusals.has(sessionId)) {
    return { do: "make_default_card", sessionId, cardId: seen.cardId };
  }
  return recording({ closeCheckout: { sessionId, completed: seen.status !== "expired" } });
}

function isStillOffered({ account, atStripe, subscription }: Facts, checkout: Checkout, payment?: Payment): boolean {
  if (checkout.withdrawn || account.standing.closedAt !== null || atStripe.customer?.deleted) return false;
  if (checkout.purchase) return canGivePlan(account, checkout.purchase) && !renews(subscription);
  return !payment?.pool || canGiveCredits(account, payment.pool);
}
