import { isUnsettled, type Payment } from "../books/types";
import { sameTimeline } from "../timeline/fingerprint";
import { arrange } from "../timeline/phases";
import { type Action, CARD, CUSTOMER, recording, type Step, SUBSCRIPTION } from "./actions";
import { followCheckout } from "./checkouts";
import { collectInvoice } from "./collect-invoice";
import { followCustomer, forgetDeletedCustomer, setOverageStop } from "./customer";
import type { Facts } from "./facts";
import { findPayment } from "./find-payments";
import { followRenewal } from "./renewals";
import { followReturns } from "./returns";
import { adoptListed, cancelSurplus, followStripe, tellStripe } from "./subscription";

/**
 * The next thing to do for one account so that Farebox's rows, its timeline and Stripe agree, or null once they do.
 * Events, timers and users' actions all end here. It is decided from the present state alone, so their order and number
 * do not matter. It gives one action at a time, since Stripe's answer to each is a fact for the next.
 */
export function reconcile(facts: Facts): Action | null {
  for (const [subject, decide] of agenda(facts)) {
    const step = facts.atStripe.setAside.has(subject) ? null : decide();
    if (step) return { ...step, subject };
  }
  return null;
}

/** What to look at, most urgent first. A subject that has failed is passed over, and holds up only what needs it. */
function* agenda(facts: Facts): Generator<[subject: string, decide: () => Step | null]> {
  const { atStripe, customer, checkouts, payments } = facts;
  const unsettled = (...kinds: Payment["kind"][]): Payment[] =>
    payments.filter((payment) => isUnsettled(payment) && kinds.includes(payment.kind));

  // Calls are waiting for these.
  for (const payment of unsettled("auto_top_up")) yield [payment.id, () => collectInvoice(facts, payment)];
  yield ["timeline", () => arrangeTimeline(facts)];
  for (const checkout of checkouts) yield [checkout.sessionId, () => followCheckout(facts, checkout)];

  if (customer?.customerId) {
    yield [CUSTOMER, () => (!atStripe.customer ? { do: "read_customer" } : !atStripe.listed ? { do: "list" } : null)];
  }
  if (atStripe.listed) {
    yield [CUSTOMER, () => followStripe(facts) ?? findPayment(facts)];
    for (const payment of unsettled("subscription")) yield [payment.id, () => followRenewal(facts, payment)];
    yield [CARD, () => followCustomer(facts)];
  }
  for (const payment of unsettled("top_up", "upgrade", "rebill", "overage")) {
    yield [payment.id, () => collectInvoice(facts, payment)];
  }
  for (const payment of payments) yield [payment.id, () => followReturns(facts, payment)];
  if (atStripe.listed) {
    yield [SUBSCRIPTION, () => tellStripe(facts) ?? adoptListed(facts)];
    for (const other of atStripe.listed.subscriptions) yield [other.id, () => cancelSurplus(facts, other)];
  }
  yield ["overage", () => setOverageStop(facts)];
  yield [CUSTOMER, () => forgetDeletedCustomer(facts)];
}

/** The clock begins phases without billing, after which the phases that follow from them may be out of date. */
function arrangeTimeline({ account, subscription }: Facts): Step | null {
  const timeline = arrange(account.standing.timeline, subscription, account);
  return sameTimeline(timeline, account.standing.timeline) ? null : recording({ timeline });
}
